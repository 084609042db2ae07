"""The derivation of a realization."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current
from symlti.steps import diag, eq, hstack, named, note, rank, show
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.spans import Span
from symlti.systems.system_notes import listed, matrices, transfer_formula, transfer_name


def in_brief(system: Plant, G: Mat) -> None:
    name = transfer_name(G)
    note(
        "Work with a minimal realization of the transfer function.",
        eq(name, name.value, transfer_formula(system)),
        listed(system),
    )


def minimal_result(system: Plant, G: Mat) -> None:
    if system.n:
        note(
            "The result is both @able and observable, so its order, @n, is the least possible.",
            listed(system),
            again="This is both @able and observable, so its order, @n, is the least possible.",
            able=View(system).words["able"],
            n=system.n,
        )
    else:
        words = "The system is a static gain, and needs no state."
        note(words, listed(system), again=words)
    name = transfer_name(G)
    note("Check its transfer function.", eq(transfer_formula(system), name.value, name))


def transposed(G: Mat) -> None:
    note(
        "There is one output. Realize the transpose, which has one input, and take the dual "
        r"$(A^T, C^T, B^T, D^T)$ at the end: that is the observable form.",
        transfer_name(G),
    )


def division(name: str, column: Mat, den: Poly, part: Plant, label: str = "#") -> None:
    """Note how the companion form is read from a column over its denominator."""
    g, d = transfer_name(column, name), named("d(@x)", den, x=current().variable)
    if not part.n:
        note("This has no pole, so it goes into $D$ alone.", g)
        return
    x, single, direct = Poly.variable(), column.rows == 1, any(part.D.flat())
    rests = [Poly.from_coeffs(row).to_sympy() for row in part.C.tolist()]
    N = named("n(@x)", rests[0] if single else sp.Matrix(rests), x=x)
    note(
        "Divide: split off the value at infinity, and write the rest over a monic denominator."
        if direct
        else "This is strictly proper, so $D = 0$. Write it over a monic denominator.",
        eq(g, g.value, show(part.D[0, 0] if single else part.D) + N / d if direct else N / d),
        [N, d],
    )
    note(
        "In the controllable form the last row of $A$ holds the coefficients of $d$ with their "
        "signs changed, and $C$ holds those of $n$, lowest power first.",
        listed(part, label),
    )


def column_by_column(G: Mat, denominators: list[Poly], parts: list[Plant], whole: Plant) -> None:
    if G.cols == 1:
        division("G", G, denominators[0], whole)
        return
    note("Realize each column over its own least common denominator.", transfer_name(G))
    for j, (den, part) in enumerate(zip(denominators, parts, strict=True)):
        division(f"g_{{{j + 1}}}", G[:, j], den, part, f"#_{{{j + 1}}}")
    if whole.n:
        each = [matrices(part, f"#_{{{j + 1}}}") for j, part in enumerate(parts) if part.n]
        A, B, C, D = listed(whole)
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
            "Factor the residue at @pole through its rank, which is the number of its states.",
            eq(R, R.value, show(C) * show(B), named(f"C_{{{k}}}", C) * named(f"B_{{{k}}}", B)),
            eq(rank(R), B.rows),
            pole=pole,
        )
    note("Put the poles on the diagonal of $A$, stack the $B_i$, and set the $C_i$ side by side.")


def reduction(system: Plant, span: Span, part: Plant, dual: bool) -> None:
    view = View(system, dual)
    view.rank_step(span.dimension)
    if not span.free:
        note("The rank is full: the system is @able, and no state goes.", **view.words)
        return
    if not span.dimension:
        note("No state is @able, so only $D$ is left.", **view.words)
        return
    V = view.name("V", span.basis(), "U")
    note(
        "Only the @able part, of dimension @r, shows in the transfer function. Take a basis of "
        "the span of the @columns.",
        V,
        r=span.dimension,
        **view.words,
    )
    old, new = matrices(system), matrices(part, r"\bar{#}")
    near, far = "CB" if dual else "BC"
    note(
        "That span is invariant under $A$, and these equations give the system on it.",
        [
            eq(view.product(old["A"], V), view.product(V, new["A"])),
            eq(old[near], view.product(V, new[near])),
            eq(new[far], view.product(old[far], V)),
        ],
        [new["A"], new["B"], new["C"]],
    )
    note("From here on, $A$, $B$ and $C$ stand for these.")
