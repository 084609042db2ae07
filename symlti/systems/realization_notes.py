"""The derivation of a realization."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly, current
from symlti.steps import (
    Term,
    at,
    check,
    diag,
    eq,
    hstack,
    named,
    note,
    obstacle,
    show,
)
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.spans import Span
from symlti.systems.system_notes import (
    listed,
    matrices,
    transfer_formula,
    transfer_name,
    transfer_working,
)

# The labels of a realization by columns, and of its observable part.
BY_COLUMNS = (r"\tilde{#}", "#")


def in_brief(system: Plant, G: Mat) -> None:
    name = transfer_name(G)
    note(
        "Work with a minimal realization of the transfer function.",
        eq(name, name.value, transfer_formula(system)),
        listed(system),
    )


def improper(num: Poly, den: Poly) -> None:
    obstacle(
        "As $@x$ grows, $C(@x I - A)^{-1}B + D$ tends to $D$, and so stays finite. But this "
        "function does not, for its numerator has degree @above and its denominator only @below:",
        show(num) / den if den.value != 1 else num,
        x=current().variable,
        above=num.degree(),
        below=den.degree(),
    )


def minimal_result(system: Plant, G: Mat, label: str = "#") -> None:
    if system.n:
        note(
            "The result is both @able and observable, so its order, @n, is the least possible.",
            listed(system, label),
            again="This is both @able and observable, so its order, @n, is the least possible.",
            able=View(system).words["able"],
            n=system.n,
        )
    else:
        words = "The system is a static gain, and needs no state."
        note(words, listed(system, label), again=words)
        return
    name = transfer_name(G)
    check("Check its transfer function.", *transfer_working(system, name.value, label=label))


def transposed(G: Mat) -> None:
    note("There is one output. Realize the transpose, and take the dual.", transfer_name(G))


def one_output(G: Mat, system: Plant) -> None:
    """Note how the observable form is read from a row over its denominator."""
    x, g = current().variable, transfer_name(G)
    if not system.n:
        note("This has no pole, so it goes into $D$ alone.", g)
        return
    rests = sp.Matrix([[Poly.from_coeffs(c).to_sympy() for c in system.B.T.tolist()]])
    N, d = named("n(@x)", rests, x=x), named("d(@x)", charpoly(system.A), x=x)
    note(
        "There is one output. Split off the value $D$ at infinity, and write the rest over the "
        "monic least common denominator.",
        eq(g, g.value, named("D", system.D) + N / d),
        [N, d],
    )
    note(
        "In the observable form the last column of $A$ holds the coefficients of $d$ with their "
        "signs changed, and each column of $B$ holds those of an entry of $n$, lowest power first.",
        listed(system),
    )


def division(
    name: str, column: Mat, den: Poly, part: Plant, label: str = "#", given: Term | None = None
) -> None:
    """Note how the companion form is read from a column, which may be `given` uncancelled."""
    index = name.removeprefix("G").removeprefix("g")
    g, d = transfer_name(column, name), named(f"d{index}(@x)", den, x=current().variable)
    if not part.n:
        note("This has no pole, so it goes into $D$ alone.", g)
        return
    x, single, direct = Poly.variable(), column.rows == 1, any(part.D.flat())
    rests = [Poly.from_coeffs(row).to_sympy() for row in part.C.tolist()]
    N = named(f"n{index}(@x)", rests[0] if single else sp.Matrix(rests), x=x)
    note(
        "Divide: split off the value at infinity, and write the rest over a monic denominator."
        if direct
        else "There is no direct term. Write it over a monic denominator.",
        eq(
            g,
            given or g.value,
            show(part.D[0, 0] if single else part.D) + N / d if direct else N / d,
        ),
        [N, d],
    )
    note(
        "In the controllable form the last row of $@A$ holds the coefficients of $@d$ with their "
        "signs changed, and $@C$ holds those of $@n$, lowest power first.",
        listed(part, label),
        A=matrices(part, label)["A"],
        C=matrices(part, label)["C"],
        d=d,
        n=N,
    )


def column_by_column(G: Mat, denominators: list[Poly], parts: list[Plant], whole: Plant) -> None:
    if G.cols == 1:
        division("G", G, denominators[0], whole)
        return
    words = "Realize each column over its own least common denominator."
    note(words, transfer_name(G), again=words)
    for j, (den, part) in enumerate(zip(denominators, parts, strict=True)):
        division(f"g_{{{j + 1}}}", G[:, j], den, part, f"#_{{{j + 1}}}")
    if whole.n:
        each = [matrices(part, f"#_{{{j + 1}}}") for j, part in enumerate(parts) if part.n]
        A, B, C, D = listed(whole, BY_COLUMNS[0])
        note(
            "Each input drives its own block, so every state can be reached.",
            eq(A, diag(*[part["A"] for part in each]), A.value),
            [B, D],
            eq(C, hstack(*[part["C"] for part in each]), C.value),
        )


def residues(G: Mat, D: Mat, modes: list[tuple[Scalar, Mat, Mat]]) -> None:
    x = Poly.variable()
    Rs = [named(f"R_{{{k}}}", C @ B) for k, (_, B, C) in enumerate(modes, 1)]
    fractions = [R / show(x - pole) for R, (pole, _, _) in zip(Rs, modes, strict=True)]
    name, direct = transfer_name(G), named("D", D)
    note(
        "Every pole of every entry is simple, so Gilbert's method applies. Expand in partial "
        "fractions.",
        name,
        [eq(name, sum(fractions, direct)), direct],
    )
    for k, (R, (pole, B, C)) in enumerate(zip(Rs, modes, strict=True), 1):
        note(
            "The residue at @pole has rank @r, so this pole needs @r @states. Factor it so.",
            eq(
                R,
                at(show(x - pole) * name, {current().variable: pole}),
                R.value,
                show(C) * show(B),
                named(f"C_{{{k}}}", C) * named(f"B_{{{k}}}", B),
            ),
            r=B.rows,
            states="states" if B.rows > 1 else "state",
            pole=pole,
        )
    note("Put the poles on the diagonal of $A$, stack the $B_i$, and set the $C_i$ side by side.")


@dataclass(frozen=True)
class _Labelled(View):
    """A view of a system whose matrices are not called plain A, B and C."""

    label: str = "#"

    def name(self, label: str, M: Mat, dual_label: str | None = None) -> Term:
        own = dual_label if self.dual and dual_label else label
        return super().name(self.label.replace("#", own) if own in ("A", "B", "C") else own, M)


def nothing_goes(view: View) -> None:
    view.rank_step(view.system.n)
    note("The rank is full: the system is @able, and no state goes.", **view.words)


def reduction(
    system: Plant, span: Span, part: Plant, dual: bool, labels: tuple[str, str] = BY_COLUMNS
) -> None:
    """Note how `part` is cut from `system`. `labels` names the matrices of the two."""
    view = _Labelled(system, dual, labels[0])
    old, new = matrices(system, labels[0]), matrices(part, labels[1])
    if not span.free:
        nothing_goes(view)
        return
    view.rank_step(span.dimension)
    if not span.dimension:
        note("No state is @able, so only the direct term is left.", **view.words)
        return
    V = view.name("V", span.basis(), "U")
    note(
        "Only the @able part, of dimension @r, shows in the transfer function. Take a basis of "
        "the span of the @columns.",
        V,
        r=span.dimension,
        **view.words,
    )
    near, far = "CB" if dual else "BC"
    moved = view.show(view.A @ span.basis())
    note(
        "That span is invariant under $@A$. Write these in the basis, and multiply out the last:",
        eq(view.product(old["A"], V), moved, view.product(V, new["A"])),
        eq(old[near], old[near].value, view.product(V, new[near])),
        eq(new[far], view.product(old[far], V)),
        A=old["A"],
    )
    note("So the @able part is", listed(part, labels[1]), **view.words)
