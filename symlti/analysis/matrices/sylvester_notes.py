"""The derivation of Sylvester's equation."""

from __future__ import annotations

from itertools import product

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly
from symlti.analysis.explaining.case_notes import fits, unused_symbol
from symlti.logic.results.condition import problem_parameters
from symlti.steps import (
    check,
    det,
    eq,
    identity,
    named,
    note,
    obstacle,
    show,
    statement,
    trace,
    worked,
)

_MOST_UNKNOWNS = 9  # beyond this, nobody solves for the entries by hand


def equation(A: Mat, B: Mat, C: Mat) -> None:
    note(
        "The equation is",
        statement("AX + XB = C"),
        {"A": A, "B": B, "C": C} if C.flat() and fits(A, B, C) else None,
    )
    p, q, s = algebra.charpoly(A), algebra.charpoly(-B), show(Poly.variable())
    shown = [
        eq(det(s * identity(A.rows) - named("A", A)), p.value),
        eq(det(s * identity(B.rows) + named("B", B)), q.value),
    ]
    note(
        "It is linear in $X$, and has exactly one solution iff $A$ and $-B$ share no eigenvalue.",
        shown if C.flat() and fits(p.coeffs(), q.coeffs()) else None,
    )


def _by_entries(A: Mat, B: Mat, C: Mat, X: Mat) -> None:
    taken = {str(x)[0] for x in problem_parameters()}
    letter = next((x for x in "xyw" if x not in taken), "x")
    places = list(product(range(X.rows), range(X.cols)))
    pattern = sp.Matrix(*X.shape, [unused_symbol(f"{letter}_{i + 1}{j + 1}") for i, j in places])
    values = dict(zip(pattern, X.to_sympy(), strict=True))
    left = (A.to_sympy() * pattern + pattern * B.to_sympy()).applyfunc(
        lambda entry: sp.collect(entry, list(pattern))
    )
    note("Write", named("X", pattern))
    note("Each entry gives one equation.", *[eq(left[p], C[p], where=values) for p in places])


def solution(A: Mat, B: Mat, C: Mat, X: Mat) -> None:
    name = named("X", X)
    if X.rows * X.cols <= _MOST_UNKNOWNS and fits(A, B, C, X):
        _by_entries(A, B, C, X)
    if fits(X):
        note("Solve for the entries by elimination.", name)
        left = named("A", A) * name + name * named("B", B)
        check("Check by substitution: this is $C$.", worked(left, C))
    else:
        note("The entries are solved for by elimination.")


def singular(A: Mat, B: Mat, C: Mat, shared: sp.Expr, found: Mat | None, kernel: Mat) -> None:
    """`kernel` has the flat solutions of the homogeneous equation, or if none is found its dual."""
    note("They share the eigenvalue $@shared$.", shared=shared)

    def shaped(column: Mat) -> Mat:
        flat = column.flat()
        return Mat([flat[i : i + C.cols] for i in range(0, len(flat), C.cols)])

    a, b, nothing = named("A", A), named("B", B), Mat.zeros(*C.shape)
    if found is not None:
        X, Y = named("X", shaped(found)), named("Y", shaped(kernel[:, 0]))
        note("Take", [X, Y])
        obstacle(
            "Then $X$ plus any multiple of $Y$ solves the equation, so none is the only solution.",
            worked(a * X + X * b, C),
            worked(a * Y + Y * b, nothing),
        )
        return
    weights = next(y for y in kernel.columns() if not (y.T @ Mat.column(C.flat())).is_zero())
    W = shaped(weights).T
    Y = named("Y", W)
    note("Take", Y, worked(Y * a + b * Y, nothing.T))
    obstacle(
        r"Then $\operatorname{tr}(Y(AX + XB)) = \operatorname{tr}((YA + BY)X) = 0$ for every $X$, "
        "but the right side gives",
        eq(trace(Y * named("C", C)), (W @ C).trace(), "!=", 0),
    )
