"""The gain for one input. It is unique, so Bass and Gura's formula gives Ackermann's result."""

from __future__ import annotations

from symlti.algebra import Mat, Poly, companion_basis, solve_square


def ackermann_gain(A: Mat, b: Mat, target: Poly) -> Mat | None:
    """Return the row K for which A - bK has the characteristic polynomial `target`.

    `target` is monic, of degree n ≥ 1. The result is None if the pair is not reachable.
    """
    # det(sI - A + bK) = p + K adj(sI - A) b. Its entries are far smaller than those of W⁻¹ φ(A).
    basis, p = companion_basis(A, b)
    shifts = Mat.column((target - p).coeffs(A.rows)[::-1])
    K = solve_square(basis.T, shifts)
    return None if K is None else K.T
