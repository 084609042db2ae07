"""Continuous or discrete time, as one value that an algorithm is handed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

from symlti.algebra import Poly, Scalar, current
from symlti.notation import text
from symlti.variables import s, z

Period: TypeAlias = int | bool | sp.Expr  # a user's `dt`: 0, True, or the sampling period


@dataclass(frozen=True)
class TimeBase:
    """The period, the variable of transforms, and the region in which roots are stable.

    `letter` replaces s or z for a polynomial that the user wrote in another, such as λ.
    """

    period: Period = 0
    letter: sp.Symbol | None = field(default=None, compare=False)

    def __eq__(self, other: object) -> bool:
        """Python takes True for 1, but a period that is left open is not the period 1."""
        if not isinstance(other, TimeBase) or (self.period is True) != (other.period is True):
            return False
        return bool(self.period == other.period)

    @property
    def discrete(self) -> bool:
        return self.period is True or bool(self.period != 0)

    @property
    def variable(self) -> sp.Symbol:
        if self.letter is not None:
            return self.letter
        return z if self.discrete else s

    @property
    def region(self) -> str:
        """Where a stable root lies, in words."""
        return "inside the unit circle" if self.discrete else "in the open left half plane"

    @property
    def boundary(self) -> str:
        return "unit circle" if self.discrete else "imaginary axis"

    def mirror_image(self, p: Poly) -> Poly:
        """Return the real polynomial with the roots of `p` reflected in the boundary."""
        if self.discrete:
            return Poly.from_coeffs(p.coeffs()[::-1])
        return Poly(p(-Poly.variable().value))

    def to_half_plane(self, coeffs: list[Scalar]) -> list[Scalar]:
        """Return coefficients, lowest first, whose stable region is the open left half plane.

        In discrete time that puts z = (1 + w)/(1 - w). The result has the same length, and its
        last coefficient is zero where z = -1 is a root.
        """
        if not self.discrete:
            return coeffs
        w, n = Poly.variable(), len(coeffs) - 1
        terms = ((1 + w) ** k * (1 - w) ** (n - k) * c for k, c in enumerate(coeffs))
        return sum(terms, Poly(0)).coeffs(n + 1)

    def adopt(self) -> TimeBase:
        """Have the current call print its polynomials in this variable. No decision reads it."""
        current().variable = self.variable
        return self

    def __str__(self) -> str:
        if not self.discrete:
            return "continuous time"
        return "discrete time" + (
            "" if self.period is True else f" with period {text(self.period)}"
        )


CONTINUOUS, DISCRETE = TimeBase(0), TimeBase(True)
