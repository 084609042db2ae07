"""Folding a long constant of the kernel into one `Constant`.

Sampling a plant of order six gives coefficients with hundreds of terms, and its Jury determinant
would have millions. Folded, each is one generator. Its sign comes from a ball, and only a number
that seems to be zero is unfolded again, to prove that it is.
"""

from __future__ import annotations

import math
from fractions import Fraction

import sympy as sp

from symlti.algebra.field.balls import ball_of, sharpened
from symlti.algebra.field.enclosures import constant_sign, ends
from symlti.algebra.field.generators import Kind, current
from symlti.algebra.field.long_constants import Constant, Terms, identity_of
from symlti.algebra.field.ring import MPoly, is_number, slots_of, split

_GUESSING_BITS = 480
_LARGEST_DENOMINATOR = 1 << 200


def is_opaque(*polys: MPoly) -> bool:
    """Say whether a polynomial holds a constant that the kernel knows only by its value."""
    field = current()
    if field.proves_zero is None:
        return False
    slots = field.closure([slot for p in polys for slot in slots_of(p)])
    generators = (field.generators[slot] for slot in slots)
    return any(g.kind is Kind.OPAQUE and g.constant for g in generators)


def by_monomial(p: MPoly) -> list[tuple[MPoly, MPoly]]:
    """Return `p` as pairs of a real constant, and a monomial in i and in all that varies."""
    field = current()
    others = [s for s in slots_of(p) if not field.generators[s].constant or s == field.imaginary]
    return [
        (c, math.prod(map(pow, map(field.gen, others), powers), start=field.one))
        for powers, c in split(p, others).items()
    ]


def as_constant(num: MPoly, den: MPoly, sealed: bool = False) -> Constant:
    """Return a real constant as it is written, whatever its sign."""
    generators = current().generators
    slots = sorted({*slots_of(num), *slots_of(den)}, key=lambda s: identity_of(generators[s].expr))

    def terms(p: MPoly) -> Terms:
        listed = ((int(c), tuple(int(powers[s]) for s in slots)) for powers, c in p.terms())
        return tuple(sorted(listed, key=lambda term: term[1]))

    return Constant(tuple(generators[s].expr for s in slots), terms(num), terms(den), sealed)


def folded(num: MPoly, den: MPoly, sealed: bool = False) -> sp.Expr:
    """Return a real constant as plus or minus a `Constant`, or as the fraction that it is."""
    field = current()
    if is_number(num) and is_number(den):
        return sp.Rational(int(num.leading_coefficient()), int(den.leading_coefficient()))
    common = num.gcd(den)
    common *= constant_sign(field, den / common)
    num, den = num / common, den / common
    if not (sign := constant_sign(field, num)):
        return sp.S.Zero
    num *= sign
    for slot in slots_of(num) if len(num) == 1 and den.is_one() else ():
        if num == field.gen(slot) and isinstance(lone := field.generators[slot].expr, Constant):
            return sign * lone
    constant = as_constant(num, den, sealed)
    # Digits only suggest a fraction, such as a DC gain that sampling has kept. It is then proved.
    (ball,) = sharpened(lambda: [ball_of(constant)], _GUESSING_BITS)
    if ball.is_finite() and ball.real > 0:
        low, high = (Fraction(int(x.p), int(x.q)) for x in ends(ball.real))
        guess = low.limit_denominator(_LARGEST_DENOMINATOR)
        p, q = guess.numerator, guess.denominator
        if low <= guess <= high and not constant_sign(field, num * q - den * p):
            return sp.Rational(sign * p, q)
    return sign * constant
