"""Closed forms for the figures of a step, where the order is low enough to have them.

The system is num/den with a monic den and the final value 1, so that the error is e = y - 1.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from symlti.algebra import Poly, Scalar, scalar
from symlti.algebra.real.certified import proved_sign
from symlti.analysis.classical.boundary import angle_in_degrees, plain_sign
from symlti.analysis.classical.modes import logarithm
from symlti.analysis.classical.places import centre_and_square, places_of, tidy_square_root


@dataclass
class ClosedForms:
    """What is known in closed form. Each of the heights is a fraction of the final value."""

    peak_time: sp.Expr | None = None
    excess: sp.Expr | None = None
    dip: sp.Expr | None = None
    settling_time: sp.Expr | None = None
    times_to_reach: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


def first_order_forms(
    num: Poly, den: Poly, levels: tuple[sp.Expr, ...], band: sp.Expr
) -> ClosedForms:
    """The error is c exp(-pt)."""
    p, c = den.coeffs()[0].to_sympy(), num.coeffs(2)[1] - 1
    size = c * (side := c.sign(prefer=-1))

    def time_to(target: sp.Expr) -> sp.Expr:
        if (size - scalar(target)).sign() <= 0:
            return sp.S.Zero
        return sp.log(size.to_sympy() / target) / p if target else sp.oo

    return ClosedForms(
        sp.oo if side < 0 else sp.S.Zero,
        sp.S.Zero if side < 0 else c.to_sympy(),
        (size - 1).to_sympy() if side < 0 and (size - 1).sign(prefer=-1) > 0 else sp.S.Zero,
        time_to(band),
        {level: time_to(1 - level) if side < 0 else sp.S.Zero for level in levels},
    )


def sampled_lag(
    den: Poly, period: sp.Expr, levels: tuple[sp.Expr, ...], band: sp.Expr
) -> ClosedForms:
    """The system is (1 - a)/(z - a), and the error is -aᵏ."""
    pole = -den.coeffs()[0]
    if pole.sign() <= 0:
        return ClosedForms()

    def time_to(size: sp.Expr) -> sp.Expr:
        return period * sp.ceiling(sp.log(size) / logarithm(pole.to_sympy())) if size else sp.oo

    times = {level: time_to(1 - level) for level in levels}
    return ClosedForms(sp.oo, sp.S.Zero, sp.S.Zero, time_to(band), times)


def second_order_forms(num: Poly, den: Poly) -> ClosedForms:
    """The response starts from 0 with the slope `slope`, and its derivative has simple zeros."""
    stiffness, slope = num.coeffs(2)
    centre, square = centre_and_square(den)
    if square.sign(prefer=-1) < 0:
        return _swinging(-centre, -square, stiffness, slope)
    # With the poles -p and -q, and the zero -1/τ, the only top or dip is where y' = 0.
    tau = slope / stiffness
    if not (side := tau.sign()):
        return ClosedForms(sp.oo, sp.S.Zero, sp.S.Zero, times_to_reach={sp.S.One: sp.oo})
    line = Poly.variable() * tau + 1
    fast, slow = places_of(den) if square.sign() else places_of(den) * 2
    if fast.degree == 1 and fast.sign(Poly.variable() - centre, prefer=-1) > 0:
        fast, slow = slow, fast
    if side > 0 and slow.sign(line, prefer=-1) >= 0:
        return ClosedForms(sp.oo, sp.S.Zero, sp.S.Zero, times_to_reach={sp.S.One: sp.oo})
    at_fast, at_slow = (place.ratio(line, Poly(1)) for place in (fast, slow))
    if square.sign():
        time = sp.log(at_fast / at_slow) / (slow.value - fast.value)
    else:
        time = -tau.to_sympy() / at_slow
    error = -at_slow * sp.exp(slow.value * time)
    if side > 0:
        return ClosedForms(time, error, sp.S.Zero)
    return ClosedForms(sp.oo, sp.S.Zero, -error - 1, times_to_reach={sp.S.One: sp.oo})


def _swinging(decay: Scalar, square: Scalar, stiffness: Scalar, slope: Scalar) -> ClosedForms:
    """With the poles -σ ± iω, y' is a multiple of exp(-σt) sin(θ - ωt), for θ in (0, 2π)."""
    sigma, omega = decay.to_sympy(), tidy_square_root(square.to_sympy())
    side, across = slope.sign(), decay * slope - stiffness
    if not side:
        arrival = sp.pi - sp.atan(omega / sigma)
        excess = sp.exp(-sp.pi * sigma / omega)
        return ClosedForms(sp.pi / omega, excess, sp.S.Zero, None, {sp.S.One: arrival / omega})
    if right := plain_sign(across):
        degrees = angle_in_degrees((slope / across).to_sympy() * omega, sp.S.One, side, right)
    else:
        degrees = angle_in_degrees(slope.to_sympy() * omega, across.to_sympy(), side, right)
    theta = (degrees * sp.pi / 180).expand(deep=False) + (0 if side > 0 else 2 * sp.pi)
    size = tidy_square_root(((slope * slope * square + across * across) / stiffness**2).to_sympy())
    top, bottom = (size * sp.exp(-sigma * x / omega) for x in (theta, theta + side * sp.pi))
    dip = bottom - 1
    if side > 0:  # it dips below zero only after a large overshoot
        known = proved_sign(dip) if dip.is_number else None
        dip = sp.Max(dip, 0, evaluate=False) if known is None else dip if known > 0 else sp.S.Zero
    return ClosedForms(theta / omega, top, dip)


def by_radicals(num: Poly, den: Poly, time: sp.Expr, errors: tuple[sp.Expr, ...]) -> sp.Expr:
    """Return a time at which the error has one of these values, in closed form if it has one.

    For the rational poles -g and -2g, the error is a quadratic in exp(-gt).
    """
    places = places_of(den) if den.is_rational() and num.is_rational() else []
    poles = sorted((place.value for place in places if place.degree == 1), reverse=True)
    if len(poles) != 2 or den.written_degree() != 2 or poles[1] != 2 * poles[0] or time.is_Number:
        return time
    g = -poles[0]
    b, a = (num(scalar(p)).to_sympy() / (p * den.derivative()(scalar(p)).to_sympy()) for p in poles)
    for error in errors:
        square = b * b + 4 * a * error
        for side in (1, -1) if square.is_Rational and square > 0 else ():
            u = (side * sp.sqrt(square) - b) / (2 * a)
            # Two roots of the equation are far further apart than the balls are wide.
            if u.is_positive and proved_sign(-sp.log(u) / g - time) is None:
                return -sp.log(u) / g
    return time
