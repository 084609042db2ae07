"""The derivations of a companion realization, the McMillan degree and the relative degree."""

from __future__ import annotations

from symlti.algebra import Mat, Poly, current, lowest_terms
from symlti.analysis.realization.coordinates import note_system
from symlti.analysis.realization.poles_zeros_notes import pole_minors
from symlti.logic import unrecorded
from symlti.steps import boxed, check, eq, named, note, show, statement
from symlti.systems import realization_notes
from symlti.systems.duality import View
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import is_short, listed, matrices, transfer_name, transfer_working

_REARRANGEMENTS = {
    "upper": "Number the states in reverse, which brings the coefficients to the first row.",
    "right": "Take the dual: it is observable, with the coefficients in the last column.",
    "left": "Number the states in reverse and take the dual, which is observable.",
}


def companion_layout(num: Poly, den: Poly, lower: Plant, system: Plant, layout: str) -> None:
    """Note how num/den gives the form `lower`, and how that is rearranged as `system`."""
    fraction = show(num) / show(den)
    note(
        "Realize this as it stands, with nothing cancelled:",
        named("G(@x)", fraction, x=current().variable),
    )
    is_last = layout == "lower" or not system.n
    realization_notes.division(
        "G", lower.transfer().G, den.monic(), lower, "#" if is_last else "#_0", fraction
    )
    if not is_last:
        note(_REARRANGEMENTS[layout], listed(system))
    if system.n:
        check("Check the transfer function.", *transfer_working(system, fraction))


def degree_of_poles(G: Mat, p: Poly) -> None:
    """Note that the McMillan degree of a proper G is the degree of its pole polynomial `p`."""
    note("That is the number of the poles, with multiplicity.", again="")
    pole_minors(G, p)
    note(
        "The @what has degree @n.",
        what="denominator" if G.shape == (1, 1) else "pole polynomial",
        n=boxed(p.written_degree()),
    )


def meaning_of_relative_degree(system: Plant | Transfer) -> None:
    if isinstance(system, Transfer):
        note(
            "The relative degree of an output is the least excess, in its row of the transfer "
            "function, of the degree of a denominator over that of its numerator."
            if system.G.shape != (1, 1)
            else "The relative degree is the degree of the denominator less that of the numerator."
        )
        return
    note_system(system)
    note(
        "The relative degree of an output is the first power of $1/@x$ at which its row of this "
        "expansion is not zero:",
        statement(r"G(@x) = D + CB @x^{-1} + CAB @x^{-2} + \cdots", x=current().variable),
        x=current().variable,
    )


def first_coefficient(system: Plant, i: int, degree: int | None) -> None:
    """Note the coefficients of output `i` up to `degree`, or all of them if that is None."""
    terms, view, is_only = matrices(system), View(system), system.C.rows == 1
    c = terms["C"] if is_only else named(f"c_{{{i + 1}}}", system.C[i, :])
    d = terms["D"] if is_only else named(f"d_{{{i + 1}}}", system.D[i, :])
    if not is_only:
        note("Row @i of $C$ is $@c$, and that of $D$ is $@d$.", i=i + 1, c=c, d=d)
    displays: list[object] = [d]
    row = system.C[i, :]
    for k in range(system.n if degree is None else degree):
        numbers = [show(row) * system.B] if is_short(row, system.B) else []
        displays.append(eq(view.product(c, *view.powers(k), terms["B"]), *numbers, row @ system.B))
        row = row @ system.A
    note("The coefficients are", *displays)
    if degree is None:
        note("By the Cayley–Hamilton theorem all later ones vanish too, so no input acts on it.")
    else:
        _so(degree, is_only)


def excess(G: Mat, i: int, degree: int | None) -> None:
    """Note the degrees in row `i`, whose least excess is `degree`, or None for a zero row."""
    name = transfer_name(G[i, :], "G" if G.rows == 1 else f"g_{{{i + 1}}}")
    if degree is None:
        note("No input acts on output @i.", eq(name, 0), i=i + 1)
        return
    with unrecorded():
        pairs = [lowest_terms(x) for x in G[i, :].flat() if not x.is_zero()]
        degrees = [(den.degree(), num.degree()) for num, den in pairs]
    note(
        "Subtract the degrees in",
        name,
        [eq(show(below) - above, below - above) for below, above in degrees],
    )
    _so(degree, G.rows == 1)


def _so(degree: int, is_only: bool) -> None:
    note("So the relative degree is @k.", k=boxed(degree) if is_only else degree)
