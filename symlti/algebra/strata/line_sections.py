"""A polynomial in several variables along one line, and its values where another is zero."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import arb_poly, fmpq_poly

from symlti.algebra.field.enclosures import precision, real_roots
from symlti.algebra.field.ring import Rational

_BITS = 128


class LineSection:
    """A positive multiple of a polynomial, with all variables but one taken from a point."""

    def __init__(self, coefficients: Sequence[Any], point: Sequence[Rational]) -> None:
        """Take its coefficients in that one variable, each from `over_rationals`."""
        self._p = fmpq_poly([c(*point) for c in coefficients]).numer()

    def roots(self) -> list[Any]:
        """Return balls around the real roots, unless it is constant."""
        return real_roots(self._p.coeffs(), _BITS) if self._p.degree() > 0 else []

    def at(self, ball: Any) -> Any:
        with precision(_BITS):
            return arb_poly(self._p.coeffs())(ball)
