"""Rigorous enclosures: values of generators at a point, signs of constants, and real roots.

A ball that leaves out zero proves a sign. A ball that holds zero proves nothing, unless a
separation bound says that a nonzero value could not be so small.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq, fmpz, fmpz_poly

from symlti.algebra.field.balls import Ball, ball_of, precision
from symlti.algebra.field.generators import ALGEBRAIC_KINDS, Field, Kind
from symlti.algebra.field.ring import MPoly, Rational, slots_of, split
from symlti.errors import LimitError, UndecidedError
from symlti.runtime import checkpoint

BITS = 192
_GUESSING_BITS = 256
_MOST_BITS = 1 << 15  # where a constant with transcendental parts is given up
_UNFOLDING_BITS = 1 << 12  # where a `Constant` that seems to be zero is written out
_LARGEST_EXPONENT = 1 << 22  # of 2, in a bound that is written as a fraction


def complex_roots(coefficients: Sequence[int | fmpz]) -> list[Ball]:
    """Return disjoint balls around the distinct roots, at the current precision."""
    with_multiplicities: Any = fmpz_poly(list(coefficients)).complex_roots()
    return [root for root, _ in with_multiplicities]


def real_roots(coefficients: Sequence[int | fmpz], bits: int = 53) -> list[Ball]:
    """Return disjoint balls around the distinct real roots, in increasing order."""
    with precision(bits):
        roots = [r.real for r in complex_roots(coefficients) if r.imag == 0]
        return sorted(roots, key=lambda ball: ends(ball)[0])


def ends(ball: Ball) -> tuple[Rational, Rational]:
    """Return rational bounds of a finite ball."""
    if abs(ball).upper() < arb((1, -_LARGEST_EXPONENT)) and not ball.is_zero():
        tiny = fmpq(2) ** -_LARGEST_EXPONENT
        return _ZERO if ball > 0 else -tiny, _ZERO if ball < 0 else tiny
    middle, radius = _as_rational(ball.mid()), _as_rational(ball.rad())
    return middle - radius, middle + radius


def _as_rational(exact: Ball) -> Rational:
    mantissa, exponent = exact.man_exp()
    if abs(exponent) > 2 * _LARGEST_EXPONENT:
        raise LimitError("A number in this problem has millions of digits.")
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def integer_coefficients(p: MPoly, slot: int) -> list[int]:
    """Return the coefficients of a polynomial in one slot, lowest power first."""
    found = [0] * (int(p.degrees()[slot]) + 1)
    for powers, c in p.terms():
        found[powers[slot]] = int(c)
    return found


class Evaluation:
    """The values of polynomials at rational values of the parameters."""

    def __init__(self, field: Field, values: Mapping[int, Rational], bits: int = BITS) -> None:
        self.field, self.values, self.bits = field, values, bits
        self._balls: dict[int, Ball] = {}

    def exactly(self, p: Any, slots: Sequence[int]) -> Rational:
        """Return the value of a polynomial from `over_rationals`, in the parameters `slots`."""
        point = [_ZERO] * self.field.plan.capacity
        for slot in slots:
            point[slot] = self.values[slot]
        return p(*point)

    def ball(self, p: MPoly) -> Ball:
        with precision(self.bits):
            values = [(slot, self._generator(slot)) for slot in slots_of(p)]
            total = arb(0)
            for powers, c in p.terms():
                term = arb(c)
                for slot, value in values:
                    if powers[slot]:
                        term *= value if powers[slot] == 1 else _power(value, int(powers[slot]))
                total += term
            return total

    def _generator(self, slot: int) -> Ball:
        if slot not in self._balls:
            self._balls[slot] = self._evaluate(slot)
        return self._balls[slot]

    def _evaluate(self, slot: int) -> Ball:
        generator = self.field.generators[slot]
        if generator.kind is Kind.PARAMETER:
            return arb(self.values[slot])
        if generator.kind is Kind.SPECTRAL:
            return generator.family.balls(self)[generator.index]
        if generator.kind is Kind.PI:
            return arb.pi()
        if generator.kind is Kind.ALGEBRAIC:
            assert generator.rule is not None
            minimal = integer_coefficients(generator.rule.equation(), slot)
            return real_roots(minimal, self.bits)[generator.index]
        if generator.kind is Kind.OPAQUE:
            point = {
                self.field.generators[k].expr: acb(self._generator(k)) for k in generator.needs
            }
            return ball_of(generator.expr, point).real
        assert generator.argument is not None
        x = self.ball(generator.argument[0]) / self.ball(generator.argument[1])
        if generator.kind is Kind.ROOT:
            assert generator.rule is not None
            return x if x == 0 else x.root(generator.rule.degree) if x > 0 else arb.nan()
        return getattr(x, generator.kind.value)()


_ZERO = fmpq(0)


def _power(x: Ball, n: int) -> Ball:
    """Square and multiply: arb's own power is undefined on a ball that holds zero."""
    if n == 1:
        return x
    half = _power(x, n // 2)
    return half * half * x if n % 2 else half * half


def constant_sign(field: Field, p: MPoly) -> int:
    """Return the sign of a real polynomial in constant generators."""
    if p.is_constant():
        return 0 if not p else 1 if p.leading_coefficient() > 0 else -1
    slots = slots_of(p)
    transcendental = [s for s in slots if not _is_algebraic(field, s)]
    bits = 64
    while not transcendental or bits <= _MOST_BITS:
        checkpoint()
        ball = Evaluation(field, {}, bits).ball(p)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
        if not transcendental and ball.is_finite():
            low, high = ends(ball)
            width = high - low  # compared by its bits: the bound itself may fill the memory
            if not width or width.q.bit_length() - width.p.bit_length() > _separation_bits(
                field, p
            ):
                return 0
        if bits == 64 and transcendental and field.entangled:
            parts = split(p, transcendental).values()
            if not any(constant_sign(field, part) for part in parts):
                return 0
        if bits == _UNFOLDING_BITS and field.proves_zero and field.proves_zero(p):
            return 0
        bits *= 4
    bases = [generator.expr for generator in field.generators]
    written = sp.Add(*[sp.Mul(int(c), *map(pow, bases, map(int, e))) for e, c in p.terms()])
    raise UndecidedError(
        f"Cannot decide whether {written} is zero: it is zero to thousands of digits, but no "
        "known identity proves it. Write it in a simpler form."
    )


def _is_algebraic(field: Field, slot: int) -> bool:
    """Say whether a constant has equations over the integers, as a separation bound needs."""
    generators = [field.generators[s] for s in field.closure([slot])]
    return all(
        x.kind in ALGEBRAIC_KINDS and (x.family is None or x.family.lead.is_constant())
        for x in generators
    )


def _separation_bits(field: Field, p: MPoly) -> int:
    """Return b such that the algebraic number `p` is zero or larger than 2**-b in size.

    For an integer d, d*p is an algebraic integer. The product of its conjugates is an integer, so
    if it is not zero it is at least 1 over the product of the bounds on the other conjugates.
    """
    scale: dict[int, int] = {}  # bits of an integer that makes the generator integral
    size: dict[int, int] = {}  # bits of a bound on its conjugates

    def bounds(q: MPoly) -> tuple[int, int]:
        degrees = q.degrees()
        height = sum(abs(int(c)) for c in q.coeffs()).bit_length()
        return (
            sum(int(degrees[s]) * scale[s] for s in slots_of(q)),
            height + sum(int(degrees[s]) * size[s] for s in slots_of(q)),
        )

    degrees = []
    for slot in sorted(field.closure(slots_of(p))):
        rule, family = field.generators[slot].rule, field.generators[slot].family
        assert rule is not None and rule.lead.is_constant()
        parts = [bounds(c) for c in (rule.tail if family is None else family.numerators)]
        scale[slot] = bounds(rule.lead)[1] + sum(part[0] for part in parts)
        size[slot] = max(part[1] for part in parts) + 1
        if family is not None:  # those bound n roots, and it is a sum of their products
            scale[slot], size[slot] = len(parts) * scale[slot], len(parts) * (size[slot] + 1)
        degrees.append(rule.degree)
    return math.prod(degrees) * sum(bounds(p)) + 1


def without_hidden_zeros(field: Field, p: MPoly) -> MPoly:
    """Drop the terms of `p` whose constant coefficient is zero although no rule shows it."""
    if not field.entangled:
        return p
    slots = slots_of(p)
    others = [s for s in slots if not field.generators[s].constant or s == field.imaginary]
    if len(others) == len(slots):
        return p
    for powers, c in split(p, others).items():
        if not constant_sign(field, c):
            p = p - math.prod(
                (field.gen(s) ** e for s, e in zip(others, powers, strict=True)), start=c
            )
    return p


def with_rational_constants(field: Field, num: MPoly, den: MPoly) -> tuple[MPoly, MPoly] | None:
    """Return the fraction without its algebraic numbers, if they cancel although no rule shows it.

    The sum of the roots of a cubic is such a case. Digits only suggest a value, which is proved.
    """
    slots = sorted({*slots_of(num), *slots_of(den)}) if field.entangled else []
    others = [s for s in slots if not field.generators[s].constant or s == field.imaginary]
    if len(others) == len(slots) or not all(_is_algebraic(field, s) for s in {*slots} - {*others}):
        return None
    tables = [split(p, others) for p in (num, den)]
    unit = next(c for c in tables[1].values() if constant_sign(field, c))
    evaluation = Evaluation(field, {}, _GUESSING_BITS)
    values: list[dict[tuple[int, ...], Rational]] = [{}, {}]
    for table, found in zip(tables, values, strict=True):
        for powers, c in table.items():
            with precision(_GUESSING_BITS):
                ball = evaluation.ball(c) / evaluation.ball(unit)
            if not ball.is_finite():
                return None
            low = ends(ball)[0]
            guess = Fraction(int(low.p), int(low.q)).limit_denominator(2 ** (_GUESSING_BITS // 4))
            if constant_sign(field, c * guess.denominator - unit * guess.numerator):
                return None
            found[powers] = fmpq(guess.numerator, guess.denominator)
    scale = math.lcm(*(int(x.q) for found in values for x in found.values()))
    top, bottom = (
        sum(
            (
                math.prod(map(pow, map(field.gen, others), powers), start=field.one * (x * scale).p)
                for powers, x in found.items()
            ),
            field.zero,
        )
        for found in values
    )
    return top, bottom
