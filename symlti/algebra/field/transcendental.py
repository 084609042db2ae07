"""Roots, exponentials, sines and other terms that are not rational in the parameters.

Each is brought to as few generators as its identities allow: sqrt(6) is sqrt(2)*sqrt(3),
exp(2*a - b) is exp(a)**2 / exp(b), and sin(2*T) is 2*sin(T)*cos(T) once sin(T) has been seen.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import sympy as sp
from flint import arb, fmpq, fmpz, fmpz_poly

from symlti.algebra.field.enclosures import BITS, Ball, constant_sign, precision, real_roots
from symlti.algebra.field.generators import Kind, Restart, current
from symlti.algebra.field.ring import Rule, factorize, from_coefficients, is_number, slots_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.field.to_sympy import expanded, trigonometric_factors
from symlti.errors import InputError

NONZERO, NONNEGATIVE, POSITIVE = frozenset({-1, 1}), frozenset({0, 1}), frozenset({1})
# Beyond these multiples of a common unit, a generator of its own is cheaper than a high power.
_MOST_MULTIPLES = {Kind.EXP: 24, Kind.SIN: 12}


def imaginary_unit() -> Scalar:
    field = current()
    if field.imaginary is None:
        rule = Rule(field.next_slot(), field.one, (-field.one, field.zero))
        field.add("i", Kind.IMAGINARY, sp.I, rule=rule)
    return Scalar.generator(field.slots["i"])


def pi() -> Scalar:
    field = current()
    return Scalar.generator(field.slots.get("pi") or field.add("pi", Kind.PI, sp.pi))


def reciprocal(x: Scalar) -> Scalar:
    """Return 1/x for an entry of the input, taking as given that it is defined."""
    field = current()
    if not is_number(x.num) or not x.num:
        field.judge.define(field.components(x.num), NONZERO)
    return Scalar.fraction(x.den, x.num)


def _applied(kind: Kind, x: Scalar) -> Scalar:
    field = current()
    key = (kind, str(x.num), str(x.den))
    if key not in field.slots:
        expr = getattr(sp, kind.value)(x.to_sympy())
        field.add(key, kind, expr, (x.num, x.den))
    return Scalar.generator(field.slots[key])


def _root_generator(x: Scalar, degree: int, expr: sp.Expr | None = None) -> Scalar:
    field = current()
    key = (Kind.ROOT, degree, str(x.num), str(x.den))
    if key not in field.slots:
        rule = Rule(field.next_slot(), x.den, (x.num, *[field.zero] * (degree - 1)))
        if expr is None:
            expr = radicand(x) ** sp.Rational(1, degree)
        field.add(key, Kind.ROOT, expr, (x.num, x.den), rule)
        if x.is_constant() and (degree > 2 or not x.is_rational() or x.as_rational() > 1 << 32):
            field.entangled = True
    return Scalar.generator(field.slots[key])


def radicand(x: Scalar) -> sp.Expr:
    """Return sqrt's argument as 4 - c², which reads better there than (2 - c)(c + 2)."""
    factored, plain = x.to_sympy(), expanded(x.num) / expanded(x.den)
    return plain if sp.count_ops(plain) <= sp.count_ops(factored) else factored


def _integer_root(n: int, degree: int) -> Scalar:
    result = Scalar.of(1)
    for prime, power in fmpz(n).factor_smooth(32):
        whole, rest = divmod(int(power), degree)
        result *= int(prime) ** whole
        if rest:
            result *= _root_generator(Scalar.of(prime), degree) ** rest
    return result


def square_part(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return `(h, r)` with `x = h**2 * r`, the rational content left in r."""
    one = current().one
    halves, rests = [], []
    for content, powers in map(trigonometric_factors, (x.num, x.den)):
        halves.append(math.prod((f ** (e // 2) for f, e in powers), start=one))
        rests.append(math.prod((f for f, e in powers if e % 2), start=one * content))
    return Scalar.fraction(*halves), Scalar.fraction(*rests)


def root(x: Scalar, degree: int = 2) -> Scalar:
    """Return the principal root. A radicand of unknown sign is taken to be nonnegative."""
    field = current()
    x = x.reduced()
    if not x:
        return x
    if not x.is_real():
        return _complex_root(x, degree)
    if x.known_signs() <= {-1, 0}:
        turn = imaginary_unit() if degree == 2 else exp(imaginary_unit() * pi() / degree)
        return Scalar.of(0) if x.known_signs() == {0} else turn * root(-x, degree)
    if x.is_constant() and degree == 2 and not x.is_rational():
        half, rest = square_part(x)
        if rest.size() < x.size():
            return absolute(half) * root(rest)
    if x.is_constant():
        # With d > 0 as the denominator, the root is that of n dᵏ⁻¹, over d.
        sign = constant_sign(field, x.den)
        whole = Scalar.fraction(x.num * x.den ** (degree - 1) * sign**degree, field.one)
        scale = int(whole.den.leading_coefficient())  # the rules of constants divide by integers
        content, primitive = (whole.num * scale ** (degree - 1)).primitive()
        result = _integer_root(int(content), degree) / Scalar(x.den * sign * scale, field.one)
        if primitive.is_one():
            return result
        return result * _root_generator(Scalar(primitive, field.one), degree)
    field.judge.define([x.num * x.den], NONNEGATIVE)
    (above, num), (below, den) = x.num.primitive(), x.den.primitive()
    result = root(Scalar.of(fmpq(above, below)), degree)
    x = Scalar(num, den)
    if degree == 2:
        half, rest = square_part(x)
        # Where half is zero the rest may be negative, and then it has no real root.
        if half.is_never_zero() or rest.known_signs() <= NONNEGATIVE:
            result, x = result * absolute(half), rest
    return result if x == 1 else result * _root_generator(x, degree)


def _complex_root(x: Scalar, degree: int) -> Scalar:
    if degree != 2:
        raise InputError(f"Only square roots of complex numbers are supported: {x.to_sympy()}.")
    real, imaginary = x.real_imag()
    size, side = absolute(x), imaginary.sign() or 1
    return root((size + real) / 2) + imaginary_unit() * root((size - real) / 2) * side


def absolute(x: Scalar) -> Scalar:
    if not x.is_real():
        real, imaginary = x.real_imag()
        return root(real * real + imaginary * imaginary)
    signs = x.known_signs()
    if signs <= NONNEGATIVE or signs <= {-1, 0}:
        return x if signs <= NONNEGATIVE else -x
    (above, num), (below, den) = x.num.primitive(), x.den.primitive()
    x = Scalar(num if num.leading_coefficient() > 0 else -num, den)
    return _root_generator(x * x, 2, sp.Abs(x.to_sympy())) * Scalar.of(fmpq(above, below))


def _terms(x: Scalar) -> Iterator[tuple[Fraction, Scalar]]:
    """Split `x` into rational multiples of monomials over its denominator."""
    content, den = x.den.primitive()
    for powers, c in x.num.terms():
        monomial = current().context.from_dict({powers: 1})
        yield Fraction(int(c), int(content)), Scalar.fraction(monomial, den)


def _as_multiple(kind: Kind, c: Fraction, term: Scalar) -> tuple[int, Scalar]:
    """Write `c * term` as a whole multiple of the unit that this call uses for `term`."""
    units = current().plan.units
    key = (kind, term.to_sympy())
    unit = units.setdefault(key, c if kind is Kind.EXP else abs(c))
    ratio = c / unit
    if max(abs(ratio.numerator), ratio.denominator) <= _MOST_MULTIPLES[kind]:
        if ratio.denominator == 1:
            return ratio.numerator, term * unit
        first = units.setdefault((*key, "first"), unit)
        if first / unit * ratio.denominator <= _MOST_MULTIPLES[kind]:
            units[key] = unit / ratio.denominator
            raise Restart
    return (1, term * c) if c > 0 or kind is Kind.EXP else (-1, term * -c)


def _lone_generator(x: Scalar, kind: Kind) -> Scalar | None:
    """Return u if `x` is exactly the generator kind(u)."""
    field = current()
    for slot in slots_of(x.num):
        generator = field.generators[slot]
        if generator.kind is kind and x.den.is_one() and x.num == field.gen(slot):
            return Scalar(*generator.argument) if generator.argument else x
    return None


def _from_known_exponentials(x: Scalar) -> Scalar | None:
    """Write exp(p + q) by exp(p) and exp(q), which sympy has merged, for fractions p and q."""
    known = [
        (Scalar(*generator.argument).as_fraction(), slot)
        for slot, generator in enumerate(current().generators)
        if generator.kind is Kind.EXP
        and generator.argument
        and all(map(is_number, generator.argument))
    ]
    if not x.is_rational() or not 2 <= len(known) <= 6:
        return None
    wanted = x.as_fraction()
    for powers in sorted(
        product((0, 1, -1), repeat=len(known)), key=lambda p: p.count(0), reverse=True
    ):
        if sum(n * c for n, (c, _) in zip(powers, known, strict=True) if n) == wanted:
            found = Scalar.of(1)
            for n, (_, slot) in zip(powers, known, strict=True):
                base = Scalar.generator(slot)
                found *= base if n > 0 else base.reciprocal() if n else 1
            return found
    return None


def exp(x: Scalar) -> Scalar:
    real, imaginary = x.reduced().real_imag()
    result = Scalar.of(1)
    for c, term in _terms(real):
        if (base := _lone_generator(term, Kind.LOG)) is not None:
            base = base if c.denominator == 1 else root(base, c.denominator)
            multiple = c.numerator
        else:
            multiple, unit = _as_multiple(Kind.EXP, c, term)
            base = _from_known_exponentials(unit) or _applied(Kind.EXP, unit)
        result *= (base if multiple > 0 else Scalar.fraction(base.den, base.num)) ** abs(multiple)
    if imaginary:
        cosine, sine = cos_sin(imaginary)
        result *= cosine + imaginary_unit() * sine
    return result


def log(x: Scalar) -> Scalar:
    field = current()
    x = x.reduced()
    if not x.is_real():
        raise InputError(f"The logarithm of the complex number {x.to_sympy()} is not supported.")
    field.judge.define([x.num * x.den], POSITIVE)
    result = Scalar.of(0)
    for p, side in ((x.num, 1), (x.den, -1)):
        content, factors = factorize(p)
        for prime, power in fmpz(abs(content)).factor_smooth(32):
            result += _applied(Kind.LOG, Scalar.of(prime)) * (side * int(power))
        for f, power in factors:
            factor = absolute(Scalar(f, field.one))
            exponent = _lone_generator(factor, Kind.EXP)
            result += (exponent or _applied(Kind.LOG, factor)) * (side * power)
    return result


def atan(x: Scalar) -> Scalar:
    if not x.is_real():
        raise InputError(f"The arctangent of the complex number {x.to_sympy()} is not supported.")
    x = x.reduced()
    if x and x.num.leading_coefficient() < 0:
        return -atan(-x)
    known = sp.atan(x.to_sympy()) / sp.pi
    return pi() * Fraction(known.p, known.q) if known.is_Rational else _applied(Kind.ATAN, x)


def cos_sin(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return the cosine and the sine of `x`."""
    x = x.reduced()
    if not x.is_real():
        i = imaginary_unit()
        forth, back = exp(i * x), exp(-i * x)
        return (forth + back) / 2, (back - forth) * i / 2
    cosine, sine = Scalar.of(1), Scalar.of(0)
    for c, term in _terms(x):
        if _lone_generator(term, Kind.PI) is not None:
            multiple, step = 1, (_cos_of_turn(c), _cos_of_turn(Fraction(1, 2) - c))
        elif c.denominator == 1 and (slope := _lone_generator(term, Kind.ATAN)) is not None:
            length = root(slope * slope + 1)
            multiple, step = c.numerator, (1 / length, slope / length)
        else:
            multiple, unit = _as_multiple(Kind.SIN, c, term)
            step = _angle(unit)
        u, v = step[0], step[1] if multiple > 0 else -step[1]
        for _ in range(abs(multiple)):
            cosine, sine = cosine * u - sine * v, sine * u + cosine * v
    return cosine, sine


def _angle(x: Scalar) -> tuple[Scalar, Scalar]:
    field = current()
    sine = _applied(Kind.SIN, x)
    key = (Kind.COS, str(x.num), str(x.den))
    if key not in field.slots:
        slot = field.slots[(Kind.SIN, *key[1:])]
        rule = Rule(field.next_slot(), field.one, (1 - field.gen(slot) ** 2, field.zero))
        field.add(key, Kind.COS, sp.cos(x.to_sympy()), (x.num, x.den), rule, slot)
    return Scalar.generator(field.slots[key]), sine


def _cos_of_turn(c: Fraction) -> Scalar:
    """Return cos(c*pi), an algebraic number."""
    expr = sp.cos(sp.Rational(c.numerator, c.denominator) * sp.pi)
    if not expr.has(sp.cos, sp.sin):
        return _nested_roots(expr)
    doubled = fmpz_poly.cos_minpoly((c / 2).denominator)  # of 2*cos
    with precision(BITS):
        ball = arb.cos_pi_fmpq(fmpq(c.numerator, c.denominator))
    return algebraic(expr, [int(a) << k for k, a in enumerate(doubled.coeffs())], ball)


def _nested_roots(x: sp.Expr) -> Scalar:
    """Return a number that is made of fractions, sums, products and their roots."""
    if x.is_Rational:
        return Scalar.of(Fraction(x.p, x.q))
    if x.is_Pow:
        return root(_nested_roots(x.base), x.exp.q) ** x.exp.p
    parts = map(_nested_roots, x.args)
    return sum(parts, Scalar.of(0)) if x.is_Add else math.prod(parts, start=Scalar.of(1))


def algebraic(expr: sp.Expr, polynomial: list[int], ball: Ball) -> Scalar:
    """Return the one real root of `polynomial` (lowest power first) that lies in `ball`."""
    found = [
        ([int(c) for c in factor.coeffs()], index)
        for factor, _ in fmpz_poly(polynomial).factor()[1]
        for index, candidate in enumerate(real_roots(factor.coeffs(), BITS))
        if candidate.overlaps(ball)
    ]
    if len(found) != 1:
        raise InputError(f"Cannot tell {expr} from the other roots of its polynomial.")
    minimal, index = found[0]
    if len(minimal) == 2:
        return Scalar.of(Fraction(-minimal[0], minimal[1]))
    return real_algebraic(expr, minimal, index)


def real_algebraic(expr: sp.Expr, minimal: list[int], index: int) -> Scalar:
    """Return a real root of an irreducible polynomial, counted from the left."""
    field = current()
    key = (Kind.ALGEBRAIC, tuple(minimal), index)
    if key not in field.slots:
        slot = field.next_slot()
        equation = from_coefficients([field.one * c for c in minimal], field.gen(slot))
        field.add(key, Kind.ALGEBRAIC, expr, rule=Rule.solving(equation, slot), index=index)
        field.entangled = True
    return Scalar.generator(field.slots[key])


def recomputed(slot: int) -> Scalar | None:
    """Return what a generator becomes under the branch's equations, if they change it."""
    generator = current().generators[slot]
    if generator.argument is None:
        return None
    x = Scalar.fraction(*generator.argument)
    if (x.num, x.den) == generator.argument:
        return None
    if generator.kind is Kind.ROOT:
        assert generator.rule is not None
        return root(x, generator.rule.degree)
    if generator.kind in (Kind.COS, Kind.SIN):
        return cos_sin(x)[generator.kind is Kind.SIN]
    return {Kind.EXP: exp, Kind.LOG: log, Kind.ATAN: atan}[generator.kind](x)
