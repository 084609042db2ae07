"""A transfer function on the boundary of the stable region, as polynomials in x = v².

In continuous time v is ω. In discrete time z = (1 + iv)/(1 - iv) with v = tan(ωT/2), so that one
algorithm serves both, and the end v = ∞ is the Nyquist frequency.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Poly, Root, Scalar
from symlti.analysis.classical.open_loop import OpenLoop, period_of
from symlti.analysis.classical.places import RootPlace, origin, positive_places, without_scale
from symlti.systems.timebase import TimeBase


@dataclass(frozen=True)
class FarEnd:
    """The place x = ∞, for polynomials of the nominal `degree`."""

    degree: int

    def top(self, q: Poly) -> Scalar:
        return q.coeffs(self.degree + 1)[self.degree]

    def sign(self, q: Poly, prefer: int = 1) -> int:
        return self.top(q).sign(prefer)

    def is_root_of(self, q: Poly) -> bool:
        return self.top(q).is_zero()

    def ratio(self, num: Poly, den: Poly) -> sp.Expr:
        return (self.top(num) / self.top(den)).to_sympy()


Spot = RootPlace | FarEnd


@dataclass(frozen=True)
class OnBoundary:
    """L = (real + iv imaginary)/below, and |L|² = above/below."""

    real: Poly
    imaginary: Poly
    above: Poly
    below: Poly
    end: FarEnd
    timebase: TimeBase

    @staticmethod
    def of(loop: OpenLoop) -> OnBoundary:
        x = Poly.variable()
        (a, b), (c, d) = (even_and_odd(p, loop) for p in (loop.num, loop.den))
        parts = a * c + x * b * d, b * c - a * d, a * a + x * b * b, c * c + x * d * d
        return OnBoundary(*parts, FarEnd(loop.order), loop.timebase)

    @property
    def period(self) -> sp.Expr:
        return period_of(self.timebase)

    def frequency(self, spot: Spot) -> sp.Expr:
        if isinstance(spot, FarEnd):
            return sp.pi / self.period if self.timebase.discrete else sp.oo
        v = spot.square_root()
        return 2 * arctangent(v) / self.period if self.timebase.discrete else v

    def point(self, spot: Spot) -> sp.Expr:
        """Return the value of s or z."""
        if isinstance(spot, FarEnd):
            return sp.S.NegativeOne
        x, height = Poly.variable(), sp.I * spot.square_root()
        if not self.timebase.discrete:
            return height
        return spot.ratio(1 - x, 1 + x) + height * spot.ratio(Poly(2), 1 + x)

    def real_spots(self) -> list[Spot]:
        """Return both ends, and between them where the imaginary part has a zero or a pole."""
        # A gain that multiplies all of L moves none of them, so nothing is asked about it.
        shape = without_scale(self.imaginary)[1] if self.imaginary.value else self.imaginary
        inner = [] if shape.is_zero() else positive_places(shape)
        return [origin(), *inner, self.end]

    def turning(self) -> Poly:
        """Return a polynomial that vanishes where the real part of L is stationary."""
        return self.real.derivative() * self.below - self.real * self.below.derivative()


def even_and_odd(p: Poly, loop: OpenLoop) -> tuple[Poly, Poly]:
    """Return e and o with p = e(v²) + iv o(v²), times a factor that num and den share."""
    coeffs = loop.timebase.to_half_plane(p.coeffs(loop.order + 1))
    signed = [c * (-1) ** (k // 2) for k, c in enumerate(coeffs)]
    return Poly.from_coeffs(signed[::2]), Poly.from_coeffs(signed[1::2] or [0])


def arctangent(x: sp.Expr) -> sp.Expr:
    """sympy would work long on a root of a polynomial, and find nothing to simplify."""
    return sp.atan(x, evaluate=not x.has(sp.CRootOf, Root))


def angle_in_degrees(y: sp.Expr, x: sp.Expr, up: int | None, right: int | None) -> sp.Expr:
    """Return the angle of x + iy in (-180, 180], given the signs of y and x that are known."""
    degrees = 180 / sp.pi
    if up == 0 and right:
        return sp.Integer(0 if right > 0 else 180)
    if right == 0 and up:
        return sp.Integer(90 * up)
    if right == 1 or (right and up):
        return degrees * arctangent(y / x) + (0 if right == 1 else 180 * up)  # type: ignore[operator]
    if up:
        return 90 * up - degrees * arctangent(x / y)
    return degrees * sp.atan2(y, x)


def plain_sign(x: Scalar) -> int | None:
    """Return the sign that a number plainly has on the whole branch, if any. Never asks."""
    signs = x.known_signs()
    return next(iter(signs)) if len(signs) == 1 else None
