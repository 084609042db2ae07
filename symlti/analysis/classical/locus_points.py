"""The points of a root locus that lie off the boundary: where branches meet, begin and end."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly, inverse
from symlti.algebra.field.balls import approximation
from symlti.algebra.real.certified import (
    has_constant_coefficients,
    proved_sign,
    real_value_at,
    separate_factors,
)
from symlti.analysis.classical.boundary import angle_in_degrees, plain_sign
from symlti.analysis.classical.open_loop import OpenLoop
from symlti.analysis.classical.places import (
    RootPlace,
    centre_and_square,
    places_of,
    tidy_square_root,
    without_scale,
)
from symlti.errors import UndecidedError
from symlti.logic import Formula, all_vanish, holds, negation
from symlti.logic.quantifiers import exists_between

Pairs = tuple[tuple[sp.Expr, sp.Expr], ...]


def sum_of_roots(p: Poly) -> Scalar:
    return -p.monic().coeffs()[-2] if p.degree() > 0 else Scalar.of(0)


def meeting_polynomial(loop: OpenLoop) -> Poly:
    """Return the numerator of dK/ds for K = -1/L, less the roots that repeated factors give it."""
    parts = [*separate_factors(loop.den), *((f, -k) for f, k in separate_factors(loop.num))]
    return sum(
        (
            math.prod((g for g, _ in parts if g is not f), start=f.derivative() * power)
            for f, power in parts
        ),
        Poly(0),
    )


def breakpoints(loop: OpenLoop, sign: int) -> Pairs:
    """Return the roots of dK/ds at which K is real, and has the given sign."""
    found = []
    for place in places_of(meeting_polynomial(loop)):
        if place.is_real:
            # No root is a pole or a zero, so -num den has the sign of K.
            if place.sign(-loop.num * loop.den, prefer=sign) == sign:
                found.append((place.value, place.ratio(-loop.den, loop.num)))
        # Two complex double roots take four poles.
        elif loop.order >= 4 and (real := real_ratio(place, -loop.den, loop.num)):
            found += [(place.value, real[0])] if real[1] == sign else []
    if all(point.is_number for point, _ in found):
        found.sort(key=lambda pair: complex(approximation(pair[0], 53)).real)  # only for reading
    return tuple(found)


def real_ratio(place: RootPlace, num: Poly, den: Poly) -> tuple[sp.Expr, int] | None:
    """Return num/den at a complex root, with its sign, if it is real. Asks."""
    if place.degree == 2:
        a, b = place.surd(num, den)
        return (a.to_sympy(), a.sign()) if b.is_zero() else None
    (above, top), (below, bottom) = without_scale(num), without_scale(den)
    scale = above / below
    if not has_constant_coefficients(top, bottom, place.factor):
        if holds(negation(_has_real_ratio(place.factor, top, bottom))):
            return None
    elif proved_sign(place.written(top, bottom), imaginary=True):
        return None
    elif all(p.is_rational() for p in (top, bottom, place.factor)):
        value = real_value_at(top, bottom, place.factor, place.value)
        if value is None:
            return None
        return scale.to_sympy() * value, scale.sign() * (proved_sign(value) or 0)
    raise UndecidedError(
        "The locus seems to have a special point at a complex root of a polynomial of degree "
        f"{place.degree}, which can be placed only for rational coefficients. Put in numbers."
    )


def _has_real_ratio(f: Poly, num: Poly, den: Poly) -> Formula:
    """Return a formula that holds wherever num/den is real at a complex root of `f`.

    The value at the conjugate root is then the same, so the polynomial of the values has it twice.
    """
    n, x = f.written_degree(), Poly.variable()
    shift = Mat([(x ** (k + 1) % f).coeffs(n) for k in range(n)])
    values = charpoly(num.of_matrix(shift) @ inverse(den.of_matrix(shift)))
    return exists_between(lambda y: all_vanish([values(y), values.derivative()(y)]), None, None)


def end_angles(roots: list[RootPlace], own: Poly, other: Poly, sign: int) -> Pairs:
    """Return the directions of the branches at each complex or repeated root of `own`.

    Near an m-fold pole p, (s - p)ᵐ has the angle of -K num(p)/den⁽ᵐ⁾(p). At a zero, num and den
    change places.
    """
    found = []
    for place in roots:
        if place.is_real and place.power == 1:
            continue
        m, slope = place.power, own
        for _ in range(m):
            slope = slope.derivative()
        angle, is_positive = _direction(place, other * -sign, slope)
        first = -(m // 2) + (m % 2 == 0 and not is_positive)
        found += [(place.value, (angle + 360 * k) / m) for k in range(first, first + m)]
    return tuple(found)


def _direction(place: RootPlace, num: Poly, den: Poly) -> tuple[sp.Expr, bool]:
    """Return the angle of num/den at a root. For an even multiplicity, say if it is positive."""
    if place.is_real:
        is_negative = place.sign(num * den) < 0
        return sp.Integer(180 * is_negative), is_negative
    if place.degree == 2 and (place.factor.is_rational() or not place.value.is_number):
        a, b = place.surd(num, den)
        height = tidy_square_root((-centre_and_square(place.factor)[1]).to_sympy())
        up, right = b.sign() if place.power % 2 == 0 else plain_sign(b), plain_sign(a)
        if up == 0:
            right = a.sign()
        if up is None and right == 0:
            up = b.sign()
        if up and right:
            square = (b / a) ** 2 * -centre_and_square(place.factor)[1]
            forms = (b / a).to_sympy() * height, up * right * tidy_square_root(square.to_sympy())
            angle = angle_in_degrees(min(forms, key=sp.count_ops), sp.S.One, up, right)
        else:
            angle = angle_in_degrees(b.to_sympy() * height, a.to_sympy(), up, right)
        return angle, up == 1 or (up == 0 and right == -1)
    value = place.written(num, den)
    up = proved_sign(value, imaginary=True) if value.is_number else None
    if value.is_number and not up and (real := real_ratio(place, num, den)):
        return sp.Integer(180 * (real[1] < 0)), real[1] < 0
    if not value.is_number and place.power % 2 == 0:
        raise UndecidedError("The angles at a repeated complex root of this degree need numbers.")
    return 180 * sp.arg(value, evaluate=False) / sp.pi, up == 1
