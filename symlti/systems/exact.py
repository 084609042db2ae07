"""Systems inside a call, with kernel matrices: what the algorithms work on."""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra import Mat, Poly, Scalar, current, lowest_terms, ratio, resolvent
from symlti.errors import InputError
from symlti.logic import unrecorded
from symlti.systems.models import StateSpace, TransferFunction
from symlti.systems.timebase import CONTINUOUS, TimeBase


@dataclass(frozen=True)
class Plant:
    """A state-space system. Asking for a matrix that was left out raises `InputError`."""

    A: Mat
    given_B: Mat | None = None
    given_C: Mat | None = None
    given_D: Mat | None = None
    timebase: TimeBase = CONTINUOUS

    @property
    def B(self) -> Mat:
        if self.given_B is None:
            raise InputError("This needs the input matrix B, and the system was given none.")
        return self.given_B

    @property
    def C(self) -> Mat:
        if self.given_C is None:
            raise InputError("This needs the output matrix C, and the system was given none.")
        return self.given_C

    @property
    def D(self) -> Mat:
        return Mat.zeros(self.C.rows, self.B.cols) if self.given_D is None else self.given_D

    @property
    def n(self) -> int:
        return self.A.rows

    @property
    def discrete(self) -> bool:
        return self.timebase.discrete

    def dual(self) -> Plant:
        B, C, D = (M if M is None else M.T for M in (self.given_C, self.given_B, self.given_D))
        return Plant(self.A.T, B, C, D, self.timebase)

    def transfer(self) -> Transfer:
        """Return C (sI - A)⁻¹ B + D. Never asks, so a factor may cancel at special values."""
        return Transfer(resolvent(self.A, self.B, self.C).transfer() + self.D, self.timebase)

    def to_system(self) -> StateSpace:
        complete = self.given_B is not None and self.given_C is not None
        parts = (self.A, self.given_B, self.given_C, self.D if complete else None)
        A, B, C, D = (M if M is None else M.to_sympy().as_immutable() for M in parts)
        return StateSpace(A, B, C, D, self.timebase.period)


@dataclass(frozen=True)
class Transfer:
    """A transfer matrix. The entries of `G` hold the variable."""

    G: Mat
    timebase: TimeBase = CONTINUOUS

    @property
    def discrete(self) -> bool:
        return self.timebase.discrete

    def fractions(self) -> list[list[tuple[Poly, Poly]]]:
        """Return each entry as a coprime numerator and monic denominator, asking as needed."""
        return [[lowest_terms(x) for x in row] for row in self.G.tolist()]

    def to_system(self) -> TransferFunction:
        variable = self.timebase.adopt().variable
        with unrecorded():  # the same function, whether or not a factor cancels
            indifferent = current().judge.is_indifferent()
        G = self.G if indifferent else self.G.map(_cancelled)
        return TransferFunction(G.to_sympy(variable).as_immutable(), self.timebase.period)


def _cancelled(x: Scalar) -> Scalar:
    """Return `x` in lowest terms, unless that formula could be 0/0 where `x` is defined."""
    with unrecorded():
        lowest = ratio(*lowest_terms(x))
    was_safe, is_safe = (Poly.fraction(y)[1].coeffs()[-1].is_never_zero() for y in (x, lowest))
    return x if was_safe and not is_safe else lowest
