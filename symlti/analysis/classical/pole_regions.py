"""Changes of variable that turn a region for the poles into the stable region."""

from __future__ import annotations

from symlti.algebra import Poly, Scalar
from symlti.analysis.classical.open_loop import all_stable
from symlti.analysis.criteria.cancellation import written_factors
from symlti.logic import Formula, all_of, both, either, positive, zero
from symlti.systems.timebase import CONTINUOUS


def shifted(p: Poly, decay: Scalar) -> Poly:
    """Return the polynomial whose roots lie `decay` further to the right."""
    return Poly(p(Poly.variable().value - decay))


def scaled(p: Poly, radius: Scalar) -> Poly:
    """Return the polynomial whose roots are those of `p` over `radius`."""
    return Poly(p(Poly.variable().value * radius))


def turned_both_ways(p: Poly, zeta: Scalar) -> Poly:
    """Return p(ws) p(w̄s), where w has the angle asin ζ. Its roots are those of `p`, turned.

    With w = 1 + iτ, the coefficients hold only τ² = ζ²/(1 - ζ²), and no square root.
    """
    square, x = zeta * zeta * (1 - zeta * zeta).reciprocal(), Poly.variable()
    real, imaginary = Poly(0), Poly(0)  # p(ws) = real + iτ imaginary, by Horner's rule
    for c in reversed(p.coeffs()):
        real, imaginary = (real - imaginary * square) * x + c, (real + imaginary) * x
    return real * real + imaginary * imaginary * square


def is_damped(p: Poly, zeta: Scalar) -> Formula:
    """Return the formula that every root has a damping ratio above `zeta`. Never asks."""
    return both(
        all_stable(p, CONTINUOUS), all_of(_if_stable(f, zeta) for f, _ in written_factors(p))
    )


def _if_stable(f: Poly, zeta: Scalar) -> Formula:
    if f.written_degree() < 2 or not zeta:
        return True
    if f.written_degree() == 2:
        c, b, a = f.coeffs()
        return either(positive(b * b - a * c * zeta * zeta * 4), both(zero(a), zero(b)))
    return all_stable(turned_both_ways(f, zeta), CONTINUOUS)
