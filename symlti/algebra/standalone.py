"""Computing with no branching: for reading scripts, and for evaluating at a point."""

from __future__ import annotations

import sympy as sp

from symlti.algebra.field.generic_judge import standalone, undefined
from symlti.algebra.linalg.determinants import det
from symlti.algebra.linalg.linear_equations import inverse_or_none
from symlti.algebra.linalg.mat import matrix
from symlti.errors import NoSolutionError

__all__ = ["invert", "standalone", "undefined"]


def invert(M: sp.MatrixBase) -> tuple[sp.Matrix, sp.Expr]:
    """Return the inverse of a square matrix, and the determinant, which must not be zero."""

    def compute() -> tuple[sp.Matrix, sp.Expr]:
        exact = matrix(M)
        found = inverse_or_none(exact)
        if found is None:
            raise NoSolutionError("The matrix is singular.")
        return found.to_sympy(), det(exact).to_sympy()

    return standalone(compute)
