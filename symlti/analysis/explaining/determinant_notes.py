"""Determinants as they are worked by hand."""

from __future__ import annotations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.explaining.case_notes import fits
from symlti.steps import Equation, Term, adj, det, eq, expansion, identity, named, note, show

_MOST_WRITTEN = 5  # rows
_FEW_TERMS = 40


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
    if 1 < A.rows <= _MOST_WRITTEN and fits(A, terms=_FEW_TERMS):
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


def inversion(name: Term, M: Mat, inverse: Mat) -> Equation:
    """Return the inverse of a small matrix as its adjugate over its determinant."""
    value = algebra.det(M)
    if not 1 < M.rows < 4 or not fits(M, terms=_FEW_TERMS):
        return eq(name.inv(), inverse)
    numbers = [show(inverse * value) / value] if value != 1 else []
    return eq(name.inv(), adj(name) / det(name), *numbers, inverse)
