"""The parameter values at which a rational function may cancel."""

from __future__ import annotations

from symlti.algebra.field.generators import current
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.polynomial import Poly, resultant_factors


def cancelling_factors(x: Scalar) -> list[Scalar]:
    """Return numbers with parameters, one of which vanishes wherever `x` cancels. Never asks."""
    if all(c.is_constant() for part in Poly.fraction(x) for c in part.coeffs()):
        return []
    found = (Scalar(f, current().one) for f in resultant_factors(x.num, x.den))
    return [f for f in found if not f.is_constant()]
