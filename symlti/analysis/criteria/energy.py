"""Stability that the energy of a mechanical system proves, with no characteristic polynomial.

The Hurwitz determinants of a few masses on springs run to pages, and no solver sees that they are
positive. The theorem of Kelvin, Tait and Chetaev needs only the minors of two small matrices.
"""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra import Mat, Scalar, det
from symlti.logic import positive
from symlti.systems.timebase import TimeBase


@dataclass(frozen=True)
class Oscillator:
    """M q'' + D q' + K q = 0, with M and K positive definite, and D so too or else zero."""

    positions: list[int]
    M: Mat
    D: Mat
    K: Mat

    @property
    def damped(self) -> bool:
        return any(self.D.flat())


def oscillator(A: Mat) -> Oscillator | None:
    """Return ẋ = Ax as such a system if it plainly is one, at every parameter value. Never asks."""
    if A.numeric is not None or A.rows < 4 or not A.is_real():
        return None
    rates = {
        i: row.index(Scalar.of(1))
        for i, row in enumerate(A.tolist())
        if [x for x in row if x] == [1]
    }
    positions, velocities = list(rates), list(rates.values())
    if sorted(positions + velocities) != list(range(A.rows)):
        return None
    K, D = -A[velocities, positions], -A[velocities, velocities]
    M = _masses(K, D)
    K, D = M @ K, M @ D
    found = Oscillator(positions, M, D, K)
    definite = (K, D, M) if found.damped else (K, M)
    return found if all(map(_is_plainly_definite, definite)) else None


def dissipates(A: Mat, timebase: TimeBase) -> bool:
    """Say whether its energy proves the system stable at every parameter value."""
    return not timebase.discrete and (found := oscillator(A)) is not None and found.damped


def _masses(*matrices: Mat) -> Mat:
    """Return the only diagonal matrix, up to scale, that may make the matrices symmetric."""
    n = matrices[0].rows
    masses: dict[int, Scalar] = {}
    pending = [(i, Scalar.of(1)) for i in reversed(range(n))]
    while pending:
        i, mass = pending.pop()
        if i not in masses:
            masses[i] = mass
            pending += [
                (j, mass * X[i, j] * X[j, i].reciprocal())
                for X in matrices
                for j in range(n)
                if j not in masses and X[j, i].is_never_zero()
            ]
    return Mat.diagonal([masses[i] for i in range(n)])


def _is_plainly_definite(X: Mat) -> bool:
    return X == X.T and all(positive(det(X[:k, :k])) is True for k in range(1, X.rows + 1))
