"""Determinants and inverses as they are worked by hand."""

from __future__ import annotations

from functools import reduce
from operator import mul

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.explaining.case_notes import fits
from symlti.notation import is_negated
from symlti.steps import Term, det, eq, group, identity, named, note, show

_MOST_EXPANDED = 4  # rows
_FEW_TERMS = 40


def times(x: sp.Expr, y: sp.Expr) -> Term:
    """Return a product as it is worked, with a negative first factor in parentheses."""
    return (group(x) if is_negated(x) else show(x)) * y


def expansion(M: sp.Matrix) -> Term | None:
    """Return the first step of det M: a product, ad - bc, or cofactors along the emptiest line."""
    n = M.rows
    if n > 1 and (M.is_upper or M.is_lower):
        return reduce(mul, (show(M[i, i]) for i in range(n)))
    if n == 2:
        return times(M[0, 0], M[1, 1]) - times(M[0, 1], M[1, 0])
    if not 2 < n <= _MOST_EXPANDED:
        return None
    lines = [[(i, j) for j in range(n)] for i in range(n)]
    lines += [[(j, i) for i, j in line] for line in lines]
    places = min(([x for x in line if M[x] != 0] for line in lines), key=len)
    terms = [show(M[i, j] * (-1) ** (i + j)) * det(M.minor_submatrix(i, j)) for i, j in places]
    return sum(terms) if terms else None


def determinant(name: Term, M: Mat, value: object) -> list[object]:
    """Return the sides of `det name = ... = value`, with the expansion if it is short."""
    middle = expansion(M.to_sympy()) if fits(M, terms=_FEW_TERMS) else None
    return [det(name), value] if middle is None else [det(name), middle, value]


def characteristic(A: Mat, label: str = "", factored: bool = True) -> Poly:
    """Note how det(sI - A) is found, under the name `label` if there is one, and return it."""
    p, x = algebra.charpoly(A), current().variable
    if not A.rows or not fits(p.coeffs(), terms=400):
        return p
    sides: list[object] = [named(label + "(@x)", p, x=x)] if label else []
    sides.append(det(x * identity(A.rows) - named("A", A)))
    if 1 < A.rows <= _MOST_EXPANDED + 1 and fits(A, terms=_FEW_TERMS):
        pencil = sp.eye(A.rows) * x - A.to_sympy()
        middle = expansion(pencil)
        sides += [det(pencil)]
        if middle is not None and not (factored and (pencil.is_upper or pencil.is_lower)):
            sides.append(middle)
    note(
        "The eigenvalues are the roots of the characteristic polynomial",
        eq(*sides, p.value if factored else p),
        again="The eigenvalues are the roots of the characteristic polynomial above.",
    )
    return p
