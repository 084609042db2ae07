"""Bases that a person would pick, and the part of a system that lives on one."""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra import Mat, Scalar, completion, inverse, reachable_basis, rref, tidy_columns
from symlti.algebra.field.ring import MPoly
from symlti.logic.calls.generic import denominator
from symlti.systems.exact import Plant

_MOST_EXCHANGES = 8


@dataclass(frozen=True)
class Span:
    """A subspace, as the columns of `echelon`, whose rows `pivots` form an identity matrix."""

    echelon: Mat
    pivots: list[int]

    @staticmethod
    def whole(n: int) -> Span:
        return Span(Mat.eye(n), list(range(n)))

    @property
    def dimension(self) -> int:
        return len(self.pivots)

    @property
    def free(self) -> list[int]:
        return [i for i in range(self.echelon.rows) if i not in self.pivots]

    def basis(self) -> Mat:
        """Return the columns, cleared of denominators."""
        return self.echelon if not self.free else tidy_columns(self.echelon)

    def coordinates(self, M: Mat) -> Mat:
        """Return the X with `basis() @ X == M`, for columns that lie in this subspace."""
        return inverse(self.basis()[self.pivots, :]) @ M[self.pivots, :]

    def pair(self, A: Mat, B: Mat) -> tuple[Mat, Mat]:
        """Return A and B on this invariant subspace, with the states at `pivots` as coordinates."""
        return A[self.pivots, :] @ self.echelon, B[self.pivots, :]

    def complement(self) -> Mat:
        """Return the unit vectors that complete the basis."""
        return Mat.eye(self.echelon.rows)[:, self.free]

    def annihilator(self) -> Span:
        """Return the vectors x with xᵀv = 0 for every v in this subspace."""
        units = Mat.eye(self.echelon.rows)[:, self.pivots]
        return Span(self.complement() - units @ self.echelon[self.free, :].T, self.free)


def span_of(V: Mat) -> Span:
    """Return the span of independent columns, with the pivots that leave the least denominators."""
    if V.cols in (0, V.rows):
        return Span(Mat.eye(V.rows)[:, : V.cols], list(range(V.cols)))
    if V.numeric is not None:
        reduced, pivots = rref(V.T)
        E = reduced.T
    else:
        pivots = [i for i, row in enumerate(completion(V).tolist()) if not any(row)]
        E = V @ inverse(V[pivots, :])
    for _ in range(_MOST_EXCHANGES):
        better = [
            (_weight(x.num), i, j)
            for i, row in enumerate(E.tolist())
            for j, x in enumerate(row)
            if _is_better_pivot(x)
        ]
        if not better:
            break
        _, i, j = min(better)
        pivots[j] = i
        E = E @ inverse(E[pivots, :])
    return Span(E[:, sorted(range(V.cols), key=pivots.__getitem__)], sorted(pivots))


def _weight(p: MPoly) -> tuple[int, int, int]:
    return int(p.total_degree()), len(p), abs(int(p.leading_coefficient()))


def _is_better_pivot(x: Scalar) -> bool:
    """Taking this entry as a pivot multiplies the pivots' minor by it."""
    if x.den.is_one() or not x.is_never_zero():
        return False
    return _weight(x.num) < _weight(x.den) or not denominator(x).is_never_zero()


def reachable_span(A: Mat, B: Mat) -> Span:
    return span_of(reachable_basis(A, B))


def restricted(system: Plant, span: Span) -> Plant:
    """Return the system on an invariant subspace that holds range B, in its `basis`."""
    if not span.free:
        return system
    V = span.basis()
    C = None if system.given_C is None else system.C @ V
    A, B = span.coordinates(system.A @ V), span.coordinates(system.B)
    return Plant(A, B, C, system.given_D, system.timebase)
