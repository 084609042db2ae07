"""The Gramian over a finite horizon, in closed form."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Scalar, hstack, krylov_blocks
from symlti.analysis.signals.inverse_transform import MOST_SAMPLES, Inversion, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.systems.timebase import TimeBase


def accumulated(A: Mat, B: Mat, timebase: TimeBase, horizon: sp.Expr) -> sp.Matrix:
    """Return the integral of X = e^{At}BBᴴe^{Aᴴt} up to the horizon, or the like sum.

    X obeys the linear equation Ẋ = AX + XAᴴ, or X(k + 1) = AXAᴴ. So the Gramian is a step response
    of a larger system, and no product of exponentials has to be integrated.
    """
    n = A.rows
    if timebase.discrete and horizon.is_Integer and horizon <= MOST_SAMPLES:
        R = hstack(Mat.zeros(n, 0), *krylov_blocks(A, B, int(horizon)))
        return (R @ R.H).to_sympy()
    return _motion(A, B, Inversion(timebase, horizon), step(timebase))


def integrand(A: Mat, B: Mat, timebase: TimeBase, time: sp.Expr) -> sp.Matrix:
    """Return that X, with each entry as a sum of modes."""
    return _motion(A, B, Inversion(timebase, time), Scalar.of(1))


def _motion(A: Mat, B: Mat, invert: Inversion, source: Scalar) -> sp.Matrix:
    n, timebase = A.rows, invert.timebase
    symmetric = A.is_real() and B.is_real()
    places = [(i, j) for i in range(n) for j in range(i if symmetric else 0, n)]

    def listed(X: Mat) -> list[Scalar]:
        return [X[place] for place in places]

    def image(i: int, j: int) -> list[Scalar]:
        X = Mat.eye(n)[:, i] @ Mat.eye(n)[j, :]
        X = X + X.T if symmetric and i != j else X
        return listed(A @ X @ A.H if timebase.discrete else A @ X + X @ A.H)

    law = Mat([image(*place) for place in places]).T
    F = expanded_resolvent(law, Mat.column(listed(B @ B.H))) * source
    entries = dict(zip(places, invert(F), strict=True))
    return sp.Matrix(n, n, lambda i, j: entries[(i, j) if (i, j) in entries else (j, i)])
