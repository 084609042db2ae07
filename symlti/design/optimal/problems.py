"""A quadratic problem: its matrices, its Hamiltonian, and when it has a stabilizing solution."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from symlti.algebra import Mat, Poly, block
from symlti.algebra.linalg.sparsity import diagonal_blocks
from symlti.algebra.real.spectral_quotients import left_quotient
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.reachability import fixed_modes_satisfy
from symlti.analysis.criteria.root_location import count_roots
from symlti.logic import Formula, decide
from symlti.systems.timebase import TimeBase


def off_boundary(p: Poly, timebase: TimeBase) -> Formula:
    """Return the formula that a monic `p` has no root on the boundary of the stable region."""
    return p.written_degree() < 1 or decide(lambda: not count_roots(p, timebase)[1])


@dataclass(frozen=True)
class Quadratic:
    """The least sum or integral of xᵀQx + uᵀRu + 2xᵀNu along the pair (A, B), with R invertible.

    An estimator is the `dual` one, for (Aᵀ, Cᵀ). That changes only the words.
    """

    A: Mat
    B: Mat
    Q: Mat
    R: Mat
    N: Mat
    timebase: TimeBase
    dual: bool = False

    @property
    def n(self) -> int:
        return self.A.rows

    @property
    def has_cross_term(self) -> bool:
        return any(self.N.flat())

    @cached_property
    def uncrossed(self) -> tuple[Mat, Mat, Mat]:
        """A - BR⁻¹Nᵀ, BR⁻¹Bᵀ and Q - NR⁻¹Nᵀ, which give the same P with no cross term."""
        shift = left_quotient(self.R, self.N.T)
        reach = self.B @ left_quotient(self.R, self.B.T)
        return self.A - self.B @ shift, reach, self.Q - self.N @ shift

    @cached_property
    def pencil(self) -> tuple[Mat, Mat]:
        """In discrete time, the state and its costate v = (x, Px) obey E v(k + 1) = F v(k)."""
        (A, reach, Q), eye, zero = self.uncrossed, Mat.eye(self.n), Mat.zeros(self.n, self.n)
        return block([[eye, reach], [zero, A.T]]), block([[A, zero], [-Q, eye]])

    @cached_property
    def hamiltonian(self) -> Mat:
        """The matrix whose stable invariant subspace the columns of [I; P] span.

        In discrete time it has the eigenvalue w = (z - 1)/(z + 1) for each z of the pencil. That
        needs no inverse of A, but only that -1 is no such z, which holds if there is a solution.
        """
        if self.timebase.discrete:
            E, F = self.pencil
            return left_quotient(F + E, F - E)
        A, reach, Q = self.uncrossed
        return block([[A, -reach], [-Q, -A.T]])

    def gain_terms(self, P: Mat) -> tuple[Mat, Mat]:
        """Return S and T, where SK = T."""
        if self.timebase.discrete:
            return self.R + self.B.T @ P @ self.B, self.B.T @ P @ self.A + self.N.T
        return self.R, self.B.T @ P + self.N.T

    def gain(self, P: Mat) -> Mat:
        return left_quotient(*self.gain_terms(P))

    def residual(self, P: Mat, K: Mat) -> Mat:
        """Return the left side of the Riccati equation, given the gain of `P`."""
        A = self.A
        motion = A.T @ P @ A - P if self.timebase.discrete else A.T @ P + P @ A
        return motion - self.gain_terms(P)[1].T @ K + self.Q

    def stabilizable(self) -> Formula:
        return fixed_modes_satisfy(self.A, self.B, lambda p: stable_roots(p, self.timebase))

    def sees_the_boundary(self) -> Formula:
        """Return the formula that no mode on the boundary is hidden from the cost."""
        A, _, Q = self.uncrossed
        return fixed_modes_satisfy(A.T, Q, lambda p: off_boundary(p, self.timebase))

    def blocks(self) -> list[tuple[list[int], list[int]]]:
        """Return the states and the inputs of each part that nothing ties to another."""
        ties = block([[self.A, self.B], [Mat.zeros(*self.B.T.shape), self.R]]).reduced()
        cost = block([[self.Q, self.N], [self.N.T, self.R]]).reduced()
        every = range(ties.rows)
        pattern = [[bool(ties[i, j] or ties[j, i] or cost[i, j]) for j in every] for i in every]
        return [
            ([i for i in part if i < self.n], [i - self.n for i in part if i >= self.n])
            for part in sorted(diagonal_blocks(pattern))
            if part[0] < self.n
        ]

    def part(self, states: list[int], inputs: list[int]) -> Quadratic:
        A, Q = (M[states, states].reduced() for M in (self.A, self.Q))
        B, N = (M[states, inputs].reduced() for M in (self.B, self.N))
        return replace(self, A=A, B=B, Q=Q, R=self.R[inputs, inputs].reduced(), N=N)
