"""One exact number: a fraction of polynomials in the generators of the current field."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import sympy as sp
from flint import fmpq, fmpz

from symlti.algebra.field.enclosures import with_rational_constants, without_hidden_zeros
from symlti.algebra.field.generators import VARIABLE, Kind, current
from symlti.algebra.field.ring import (
    Contradiction,
    MPoly,
    Rational,
    cancelled,
    coefficients,
    factorize,
    has_variable,
    integer_content,
    is_number,
    rewrite,
    slots_of,
)
from symlti.algebra.field.to_sympy import fraction_to_sympy
from symlti.errors import LimitError

_SAFE_POWER = 1000
_MOST_BITS = 1 << 30


class Scalar:
    """A rational function of the parameters, and perhaps of the variable s or z.

    The denominator is never zero on the current branch: `/` asks the judge first. `is_zero` and
    `sign` ask too, and so may branch. `==` and `bool` never ask: they see only what is written,
    so `x == y` proves equality and `x != y` proves nothing.

    It belongs to the call that made it. In another, its generators would mean something else.
    """

    __slots__ = ("den", "field", "num")

    def __init__(self, num: MPoly, den: MPoly) -> None:
        self.num, self.den, self.field = num, den, current()

    def _operand(self, other: Scalar | int | Fraction | Rational | fmpz) -> Scalar:
        other = Scalar.of(other)
        if not self.field is other.field is current():
            raise RuntimeError("A Scalar was kept from another call. Keep its sympy value instead.")
        return other

    @staticmethod
    def of(value: Scalar | int | Fraction | Rational | fmpz) -> Scalar:
        if isinstance(value, Scalar):
            return value
        field = current()
        if isinstance(value, (int, fmpz)):
            return Scalar(field.context.constant(value), field.one)
        constant = field.context.constant
        return Scalar(constant(value.numerator), constant(value.denominator))

    @staticmethod
    def generator(slot: int) -> Scalar:
        field = current()
        return Scalar.fraction(field.gen(slot), field.one)

    @staticmethod
    def fraction(num: MPoly, den: MPoly) -> Scalar:
        """Return `num / den` in lowest terms, where `den` is known not to be zero."""
        field = current()
        if field.rules:
            num, den = _rationalized(*rewrite(num, den, field.rules))
            num, den = _without_shared_cosines(*_in_number_field(num, den))
        if den.is_one():
            return Scalar(num, den)
        if not den:
            raise Contradiction
        if not num:
            return Scalar(num, field.one)
        return Scalar(*cancelled(num, den))

    def reduced(self) -> Scalar:
        """Return the same number, rewritten by the equations of the current branch."""
        field = current()
        if not field.rules:
            return self
        x = Scalar.fraction(self.num, self.den)
        return Scalar.fraction(without_hidden_zeros(field, x.num), x.den) if field.entangled else x

    def recognized(self) -> Scalar:
        """As `reduced`, and with rational coefficients if that is what its constants come to."""
        x = self.reduced()
        plain = with_rational_constants(current(), x.num, x.den)
        return x if plain is None else Scalar.fraction(*plain)

    def __add__(self, other: Scalar | int | Fraction) -> Scalar:
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        other = self._operand(other)
        if not other.num or not self.num:
            return self if self.num else other
        if self.den == other.den:
            return Scalar.fraction(self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        num = self.num * theirs + other.num * mine
        if common.is_one() or current().rules:
            return Scalar.fraction(num, mine * other.den)
        part = Scalar.fraction(num, common)  # nothing else can cancel
        return Scalar(part.num, part.den * mine * theirs)

    __radd__ = __add__

    def __neg__(self) -> Scalar:
        return Scalar(-self.num, self.den)

    def __sub__(self, other: Scalar | int | Fraction) -> Scalar:
        return self + -other

    def __rsub__(self, other: int | Fraction) -> Scalar:
        return -self + other

    def __mul__(self, other: Scalar | int | Fraction) -> Scalar:
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        other = self._operand(other)
        if not other.num or not self.num:
            return other if self.num else self
        if self.den.is_one() and other.den.is_one():
            return Scalar.fraction(self.num * other.num, self.den)
        left, right = self.num.gcd(other.den), other.num.gcd(self.den)
        num, den = (self.num / left) * (other.num / right), (self.den / right) * (other.den / left)
        return Scalar.fraction(num, den) if current().rules else Scalar(num, den)

    __rmul__ = __mul__

    def inverse(self) -> Scalar:
        if self.is_zero():
            raise Contradiction
        return self.reciprocal()

    def reciprocal(self) -> Scalar:
        """Return 1/x without asking, for an x that the mathematics says is not zero."""
        return Scalar.fraction(self.den, self.num)

    def numerator(self) -> Scalar:
        return Scalar(self.num, current().one)

    def denominator(self) -> Scalar:
        return Scalar(self.den, current().one)

    def has_minus_sign(self) -> bool:
        """Say whether the leading term is written with a minus. It decides only how to print."""
        return bool(self.num) and self.num.leading_coefficient() < 0

    def signed_content(self) -> int:
        """Return the integer that divides the numerator and leaves it a positive leading term."""
        return int(integer_content(self.num)) * (-1 if self.has_minus_sign() else 1)

    def primitive(self) -> tuple[sp.Rational, Scalar]:
        """Return the positive fraction that divides out of the integers, and what is left."""
        (above, num), (below, den) = self.num.primitive(), self.den.primitive()
        return sp.Rational(int(above), int(below)), Scalar(num, den)

    def factored(self) -> list[tuple[Scalar, int]]:
        """Return the integers and irreducible polynomials whose powers multiply to this number."""
        one, found = current().one, []
        for p, side in ((self.num, 1), (self.den, -1)):
            content, pairs = factorize(p)
            found += [(Scalar.of(content), side), *((Scalar(f, one), side * e) for f, e in pairs)]
        return found

    def resultant(self, other: Scalar) -> Scalar:
        """Return the resultant of the two numerators, as polynomials in the variable."""
        return Scalar.fraction(self.num.resultant(other.num, VARIABLE), current().one)

    def height(self) -> int:
        """Return the sum of the sizes of the integers in the numerator."""
        return sum(abs(int(c)) for c in self.num.coeffs())

    def __truediv__(self, other: Scalar | int | Fraction) -> Scalar:
        return self * Scalar.of(other).inverse()

    def __rtruediv__(self, other: int | Fraction) -> Scalar:
        return self.inverse() * other

    def __pow__(self, power: int) -> Scalar:
        if power < 0:
            return self.inverse() ** -power
        if power > _SAFE_POWER:
            _refuse_huge_power(self.num, power)
            _refuse_huge_power(self.den, power)
        return Scalar.fraction(self.num**power, self.den**power) if power else Scalar.of(1)

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _NUMBERS):
            return NotImplemented
        other = self._operand(other)
        if not current().rules:
            return bool(self.num == other.num and self.den == other.den)
        return not (self - other).reduced()

    __hash__ = None  # type: ignore[assignment]

    def is_zero(self) -> bool:
        """Ask whether this is zero (as a function of s, if it holds s)."""
        return all_zero([self])

    def sign(self, prefer: int = 1) -> int:
        """Ask for the sign of a real number. A plain call takes `prefer` where it is possible."""
        return current().judge.sign(self.num * self.den, prefer)

    def known_signs(self) -> frozenset[int]:
        """Return a set that holds every sign that this real number takes. Never branches."""
        judge = current().judge
        below = judge.known_signs(self.den) - {0}
        return frozenset(a * b for a in judge.known_signs(self.num) for b in below)

    def is_never_zero(self) -> bool:
        """Say whether this is plainly nonzero on the whole branch. Never branches."""
        return never_zero(self.num)

    def is_rational(self) -> bool:
        return is_number(self.num) and is_number(self.den)

    def is_constant(self) -> bool:
        """Say whether this is free of parameters and of the variable."""
        field = current()
        return field.is_constant(self.num) and field.is_constant(self.den)

    def has_variable(self) -> bool:
        return has_variable(self.num) or has_variable(self.den)

    def is_real(self) -> bool:
        """Say whether this is written without the imaginary unit."""
        slot = current().imaginary
        return slot is None or (self.num.degrees()[slot] <= 0 and self.den.degrees()[slot] <= 0)

    def as_rational(self) -> Rational:
        if not self.num:
            return fmpq(0)
        return fmpq(self.num.leading_coefficient(), self.den.leading_coefficient())

    def as_fraction(self) -> Fraction:
        value = self.as_rational()
        return Fraction(int(value.p), int(value.q))

    def conjugate(self) -> Scalar:
        slot = current().imaginary
        if slot is None or self.is_real():
            return self
        return Scalar.fraction(_mirrored(self.num, slot), _mirrored(self.den, slot))

    def real_imag(self) -> tuple[Scalar, Scalar]:
        slot = current().imaginary
        if slot is None or self.is_real():
            return self, Scalar.of(0)
        mirror = self.conjugate()
        return (self + mirror) / 2, (mirror - self) * Scalar.generator(slot) / 2

    def size(self) -> tuple[int, int]:
        """Return a measure of how long this is to write, for choosing pivots."""
        degree = self.num.total_degree() + self.den.total_degree()
        return len(self.num) + len(self.den), int(degree)

    def to_sympy(self, variable: sp.Symbol | None = None) -> sp.Expr:
        """Return this number factored, as a book would print it."""
        x = self._operand(self).recognized()
        return fraction_to_sympy(x.num, x.den, variable)

    def __repr__(self) -> str:
        return f"Scalar({self.num}, {self.den})"


_NUMBERS = (Scalar, int, Fraction, fmpq, fmpz)


def _refuse_huge_power(p: MPoly, power: int) -> None:
    """FLINT cannot be interrupted, and aborts when the memory runs out."""
    bits = math.log2(max(1, sum(abs(int(c)) for c in p.coeffs())))
    terms = power if len(p) > 1 else 1
    if bits and terms * power > _MOST_BITS / bits:
        raise LimitError("A power in this problem would have hundreds of millions of digits.")


def all_zero(numbers: Sequence[Scalar]) -> bool:
    """Ask, as one question, whether all the numbers are zero."""
    return polys_vanish([x.num for x in numbers])


def branch_equations() -> list[Scalar]:
    """Return the polynomials that are zero on the current branch, and that its rules come from."""
    field = current()
    return [Scalar(rule.equation(), field.one) for rule in field.equations]


def polys_vanish(polys: Sequence[MPoly]) -> bool:
    polys = [p for p in polys if p]
    if any(is_number(p) for p in polys):
        return False
    return not polys or current().judge.all_zero(real_parts(polys))


def real_parts(polys: Sequence[MPoly]) -> list[MPoly]:
    """Return real polynomials in the parameters with the same common zeros as `polys`."""
    field = current()
    if field.imaginary is not None:
        polys = [rewrite(p, field.one, field.identities)[0] for p in polys]
    return [part for p in polys for part in field.components(p)]


def never_zero(p: MPoly) -> bool:
    if is_number(p):
        return bool(p)
    return any(0 not in current().judge.known_signs(part) for part in real_parts([p]))


def always_zero(p: MPoly) -> bool:
    """Say whether `p` is plainly zero on the whole branch. Never branches."""
    if is_number(p):
        return not p
    return all(map(current().judge.vanishes, real_parts([p])))


def _mirrored(p: MPoly, slot: int) -> MPoly:
    """Return `p`, of degree at most 1 in a square root, with that root's sign changed."""
    return 2 * coefficients(p, slot)[0] - p if p else p


def _rationalized(num: MPoly, den: MPoly) -> tuple[MPoly, MPoly]:
    """Clear i and square roots of primes from a denominator, where that adds no zero to it."""
    field = current()
    while not is_number(den):
        slots = slots_of(den)
        for slot in reversed(slots):
            generator = field.generators[slot]
            if generator.kind is Kind.IMAGINARY and VARIABLE not in slots:
                break
            if generator.kind is Kind.ROOT and _is_surd(slot):
                surds_only = not field.entangled and all(map(_is_surd, slots))
                if surds_only or not coefficients(den, slot)[0]:
                    break
        else:
            break
        mirror = _mirrored(den, slot) if coefficients(den, slot)[0] else field.gen(slot)
        num, den = rewrite(num * mirror, den * mirror, field.identities)
    return num, den


def _in_number_field(num: MPoly, den: MPoly) -> tuple[MPoly, MPoly]:
    """Clear a denominator in one algebraic number: where a² = 2, 1/(a + 1) is a - 1.

    No gcd sees what cancels modulo the equation, so such fractions would otherwise keep growing.
    """
    field = current()
    slots = [] if is_number(den) else slots_of(den)
    for rule in field.rules if len(slots) == 1 else ():
        if rule.slot == slots[0] and (inverse := rule.inverse_of(den)) is not None:
            return rewrite(num * inverse[0], inverse[1], field.rules)
    return num, den


def _without_shared_cosines(num: MPoly, den: MPoly) -> tuple[MPoly, MPoly]:
    """Cancel a cosine that the rule cos² = 1 - sin² has hidden from the gcd."""
    field = current()
    if is_number(den) or not num:
        return num, den
    for slot, generator in enumerate(field.generators):
        if generator.kind is Kind.COS:
            cosine, square = field.gen(slot), 1 - field.gen(generator.index) ** 2
            while not any((p % cosine) % square for p in (den, num)):
                num, den = (p // cosine + p % cosine / square * cosine for p in (num, den))
    return num, den


def _is_surd(slot: int) -> bool:
    generator = current().generators[slot]
    return (
        generator.kind is Kind.ROOT
        and not generator.needs
        and generator.rule is not None
        and generator.rule.degree == 2
    )
