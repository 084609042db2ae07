"""Points whose coordinates are real algebraic numbers, and the exact signs of polynomials there.

A coordinate is a root of a polynomial in the earlier ones. No number field is built. A sign comes
from a ball, and a zero from Liouville's inequality: an algebraic number of degree D and height h
that is not zero is at least 2**(-D*h) in size (Waldschmidt, *Diophantine Approximation on Linear
Algebraic Groups*, chapter 3). Heights are logarithmic, and counted in bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz_poly

from symlti.algebra.field.enclosures import Ball, ends, integer_coefficients, precision
from symlti.algebra.field.ring import MPoly, Rational, coefficients, from_coefficients
from symlti.algebra.real.isolation import (
    Cut,
    Univariate,
    as_univariate,
    irreducible_factors,
    ordered_cuts,
    rational_cut,
    simplest_between,
)
from symlti.runtime import checkpoint

FIRST_BITS = 64


class OutOfBudget(Exception):
    """The work would pass the budget."""


class Budget:
    """Counts work in steps of some ten microseconds, the same on every machine."""

    def __init__(self, steps: int | None = None, part_of: Budget | None = None) -> None:
        self.left, self._whole = steps, part_of

    def spend(self, steps: int) -> None:
        if self.left is not None and steps > self.left:
            raise OutOfBudget
        if self._whole is None:
            checkpoint()
        else:
            self._whole.spend(steps)
        if self.left is not None:
            self.left -= steps


class Layered:
    """A polynomial in the last of its variables, with such polynomials in the earlier ones.

    `order` lists the slots of the variables, and `level` is the place of the last that occurs.
    """

    def __init__(self, poly: MPoly, order: Sequence[int]) -> None:
        self.poly, self.order = poly, order
        degrees = poly.degrees()
        self.degrees = [max(int(degrees[slot]), 0) for slot in order]
        self.uses = sum(1 << k for k, degree in enumerate(self.degrees) if degree)  # a bit mask
        self.level = self.uses.bit_length() - 1
        self.degree = self.degrees[self.level] if self.uses else 0
        self.flat: Any = None  # the same polynomial, if it has one variable or none
        if not self.uses:
            self.flat = fmpz_poly(poly.coeffs())
        elif self.uses == 1 << self.level:
            self.flat = fmpz_poly(integer_coefficients(poly, order[self.level]))

    @cached_property
    def parts(self) -> list[Layered]:
        """The coefficients, lowest power first."""
        return [Layered(c, self.order) for c in coefficients(self.poly, self.order[self.level])]

    @cached_property
    def derivative(self) -> Layered:
        return Layered(self.poly.derivative(self.order[self.level]), self.order)

    @cached_property
    def length_bits(self) -> int:
        return sum(abs(int(c)) for c in self.poly.coeffs()).bit_length()


def sign_of(x: Any) -> int:
    """Return the sign of a fraction or a ball. For a ball, 0 means that it holds zero."""
    return 1 if x > 0 else -1 if x < 0 else 0


class Real:
    """A simple root of a polynomial, and its only one between `low` and `high`.

    For a fraction, those two are equal. `degree` bounds its degree over the earlier coordinates,
    and `degree * height` the sum of the heights of its conjugates over them.
    """

    def __init__(self, low: Rational, high: Rational, degree: int, total_height: int) -> None:
        self.low, self.high, self.is_rational = low, high, low == high
        self.degree, self.height = degree, -(-total_height // degree)
        self._ball: Ball = None
        self._bits, self._guard = 0, FIRST_BITS

    def _polynomial(self, bits: int) -> Any:
        raise NotImplementedError

    @property
    def cut(self) -> Cut:
        """The same number, as a root of its minimal polynomial over the rationals."""
        raise NotImplementedError

    def to_sympy(self) -> sp.Expr:
        return self.cut.to_sympy()

    def bounds(self, bits: int = FIRST_BITS) -> tuple[Rational, Rational]:
        """Return close rational bounds."""
        if self.is_rational:
            return self.low, self.high
        with precision(bits):
            return ends(+self.ball(bits))

    def ball(self, bits: int) -> Ball:
        """Return a ball of radius at most 2**-bits, by Newton's method on intervals."""
        if self.is_rational:
            return arb(self.low)
        if self._ball is None:
            self._ball = self._first_ball()
        while self._bits < bits:
            checkpoint()
            x = self._ball
            work = min(bits, max(FIRST_BITS, 1 << self._bits.bit_length())) + self._guard
            with precision(work):
                f = self._polynomial(work)
                better = x.mid() - f(x.mid()) / f.derivative()(x)
                if better.rad() * 2 <= x.rad():
                    mantissa, exponent = better.rad().man_exp()
                    accuracy = -int(exponent) - mantissa.bit_length() if mantissa else 1 << 60
                    self._ball, self._bits = better, max(accuracy, 0)
                else:
                    self._guard *= 2
        return self._ball

    def _first_ball(self) -> Ball:
        """Halve the interval until the slope is nearly constant on it."""
        low, high = self.low, self.high
        while True:
            checkpoint()
            with precision(work := FIRST_BITS + self._guard):
                f = self._polynomial(work)
                slope, below = f.derivative(), sign_of(f(arb(low)))
                for _ in range(work if below else 0):
                    x = arb(low).union(arb(high))
                    if slope(x).rel_accuracy_bits() >= 3:
                        return x
                    middle = (low + high) / 2
                    if not (side := sign_of(f(arb(middle)))):  # it may be the root itself
                        middle = (low + middle) / 2
                        side = sign_of(f(arb(middle)))
                    if not side:
                        break
                    low, high = (middle, high) if side == below else (low, middle)
            self._guard *= 2


class PlainRoot(Real):
    """A root of an irreducible integer polynomial."""

    def __init__(self, cut: Cut) -> None:
        length = sum(map(abs, cut.minimal)).bit_length()
        super().__init__(cut.low, cut.high, len(cut.minimal) - 1, length)
        self._cut = cut

    @property
    def cut(self) -> Cut:
        return self._cut

    def _polynomial(self, bits: int) -> Any:
        return arb_poly(list(self._cut.minimal))

    def bounds(self, bits: int = FIRST_BITS) -> tuple[Rational, Rational]:
        return (self.low, self.high) if bits == FIRST_BITS else super().bounds(bits)


class RootAbove(Real):
    """A root of `f`, whose other variables are the coordinates of `base`."""

    def __init__(self, base: Place, f: Layered, degree: int, low: Rational, high: Rational) -> None:
        super().__init__(low, high, degree, base.height_of(f))
        self.base, self.f = base, f

    def _polynomial(self, bits: int) -> Any:
        return self.base.balls(self.f, bits)

    @cached_property
    def cut(self) -> Cut:
        order = self.f.order
        norm = sum(
            (
                c.poly * self.f.poly.context().gen(order[self.f.level]) ** k
                for k, c in enumerate(self.f.parts[: self.degree + 1])
            ),
            self.f.poly * 0,
        )
        for slot, x in zip(order, self.base.coordinates, strict=False):
            if norm.degrees()[slot] > 0:
                checkpoint()
                minimal = from_coefficients(x.cut.minimal, norm.context().gen(slot))
                while (reduced := norm.resultant(minimal, slot)).is_zero():
                    norm = norm / minimal
                norm = reduced
        found = ordered_cuts(irreducible_factors(as_univariate(norm, order[self.f.level])))
        for cut in found:
            if not self.base.compare(PlainRoot(cut), self):
                return cut
        raise OutOfBudget


def rational_real(x: Rational) -> Real:
    return PlainRoot(rational_cut(x))


def fraction_between(below: Real | None, above: Real | None) -> Rational:
    """Return a simple fraction between two different numbers. None is infinite."""
    bits = FIRST_BITS
    while True:
        low = None if below is None else below.bounds(bits)[1]
        high = None if above is None else above.bounds(bits)[0]
        if low is None or high is None or low < high:
            return simplest_between(low, high)
        bits *= 4


class Place:
    """A point, given by its first few coordinates. `Place(budget)` has none yet."""

    def __init__(self, budget: Budget, below: Place | None = None, last: Real | None = None):
        self.budget = budget
        self.coordinates: tuple[Real, ...] = ()
        self.prefixes: tuple[Place, ...] = ()  # by their number of coordinates
        self.irrational, self.degree = 0, 1  # a bit mask, and a bound for the field's degree
        if below is not None and last is not None:
            self.coordinates, self.prefixes = (*below.coordinates, last), (*below.prefixes, below)
            self.irrational = below.irrational | (not last.is_rational) << len(below.coordinates)
            self.degree = below.degree * last.degree
        self._known: dict[tuple[Layered, int], Any] = {}

    def at(self, x: Real) -> Place:
        return Place(self.budget, self, x)

    def height_of(self, f: Layered) -> int:
        pairs = zip(f.degrees, self.coordinates, strict=False)
        return f.length_bits + sum(degree * x.height for degree, x in pairs)

    def fractions(self, f: Layered) -> Univariate:
        """Return `f` as a polynomial in the next variable, if it meets only fractions here."""
        if (f, 0) not in self._known:
            flat = f.flat is not None
            self._known[f, 0] = fmpq_poly(f.flat if flat else [self._exact(c) for c in f.parts])
        return self._known[f, 0]

    def _exact(self, f: Layered) -> Rational:
        if not f.uses:
            return f.flat[0]
        p = f.flat if f.flat is not None else self.prefixes[f.level].fractions(f)
        return p(self.coordinates[f.level].low)

    def balls(self, f: Layered, bits: int) -> Any:
        """Return `f` as a polynomial in the next variable, with balls as its coefficients."""
        if (f, bits) not in self._known:
            self.budget.spend(len(f.parts) * (1 + bits // 2000) * (1 + bits // 100_000))
            with precision(bits):
                self._known[f, bits] = arb_poly([self.enclosure(c, bits) for c in f.parts])
        return self._known[f, bits]

    def enclosure(self, f: Layered, bits: int) -> Ball:
        """Return a ball around the value of `f`, at the current precision."""
        if not f.uses & self.irrational:
            return arb(self._exact(f))
        p = f.flat if f.flat is not None else self.prefixes[f.level].balls(f, bits)
        return p(self.coordinates[f.level].ball(bits))

    def sign(self, f: Layered) -> int:
        if not f.uses & self.irrational:
            return sign_of(self._exact(f))
        bits, enough = FIRST_BITS, None
        while True:
            self.budget.spend(1 + (f.degree + self.degree) * bits // 4000)
            with precision(bits):
                value = self.enclosure(f, bits)
                if sign := sign_of(value):
                    return sign
                enough = enough or self.degree * self.height_of(f)
                if abs(value) < arb(2) ** -enough:
                    return 0
            bits = min(8 * bits, max(enough + 256, bits + bits // 4))

    def degree_of(self, f: Layered) -> int:
        """Return the degree of `f` in the next variable, or -1 if it vanishes on that line."""
        return next((k for k in range(f.degree, -1, -1) if self.sign(f.parts[k])), -1)

    def roots(self, f: Layered, degree: int) -> list[Real]:
        """Return the distinct real roots in the next variable, of an `f` that has this degree here.

        Between two roots of its derivative, `f` is monotonic. A multiple root is one of those.
        """
        if degree < 1:
            return []
        self.budget.spend(12 * degree)
        far, lead = self._root_bound(f, degree), self.sign(f.parts[degree])
        marks: list[tuple[int, Rational, Rational, Real | None]] = []
        for turn in self.roots(f.derivative, degree - 1):
            # The sign was seen on the whole of the turn's ball, so its ends have that sign too.
            sign = self.at(turn).sign(f)
            marks.append((sign, *ends(turn.ball(FIRST_BITS)), turn))
        marks = [(lead * (-1) ** degree, -far, -far, None), *marks, (lead, far, far, None)]
        found: list[Real] = []
        for (before, _, low, _), (after, high, _, point) in pairwise(marks):
            if before * after < 0:
                found.append(RootAbove(self, f, degree, low, high))
            elif point is not None and not after:
                found.append(point)
        return found

    def _root_bound(self, f: Layered, degree: int) -> Rational:
        """Cauchy's bound, rounded up to a power of two."""
        bits = FIRST_BITS
        while not sign_of((p := self.balls(f, bits))[degree]):
            bits *= 4
        with precision(bits):
            size = sum(abs(p[k]) for k in range(degree)) / p[degree].abs_lower()
            return fmpq(4 << int(ends(size)[1].ceil()).bit_length())

    def compare(self, a: Real, b: Real) -> int:
        """Return the sign of a - b, for two values of the next variable."""
        if not isinstance(b, RootAbove):
            if isinstance(a, RootAbove):
                return -self.compare(b, a)
            if (a.cut.minimal, a.cut.index) == (b.cut.minimal, b.cut.index):
                return 0
        bits, is_root = FIRST_BITS, None
        while True:
            with precision(bits):
                x = a.ball(bits)
                if sign := sign_of(x - b.ball(bits)):
                    return sign
                if is_root is None:
                    is_root = isinstance(b, RootAbove) and not self.at(a).sign(b.f)
                if is_root and b.low < x < b.high:
                    return 0
            bits *= 4
