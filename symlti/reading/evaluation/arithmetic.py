"""Arithmetic on scalars that measures each result before or as it makes it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any

import sympy as sp

from symlti.reading.grammar.input_limits import (
    MAX_BITS,
    MAX_EXPONENT,
    MAX_RADICAND_BITS,
    Budget,
    bits,
    check_size,
    power_size,
)
from symlti.reading.grammar.source import Excess, Fault

# Past this, sympy's numerical sign tests on exp(x) or sin(x) need more digits than there are.
_MAX_ARGUMENT = 10**12
_MAX_INNER_DEGREE = 100
_FUNCTION_WORK = 40
UNDEFINED = (sp.nan, sp.zoo, sp.oo, -sp.oo)


def _are_small_numbers(values: Sequence[sp.Expr]) -> bool:
    return 0 < len(values) < 5 and all(x.is_Rational and bits(x) < 500 for x in values)


class Arithmetic(Budget):
    """Sums, products, powers and functions of sympy scalars, within the limits."""

    def checked(self, value: sp.Expr) -> sp.Expr:
        self.size(value)
        return value

    def add(self, terms: Sequence[sp.Expr]) -> sp.Expr:
        if _are_small_numbers(terms):
            self.spend(0.3)
            return sum(terms[1:], terms[0])
        pieces = [piece for term in terms for piece in sp.Add.make_args(term)]
        denominators = {piece.as_coeff_Mul()[0].q for piece in pieces}
        width = sum(q.bit_length() for q in denominators)
        if width > MAX_BITS:
            raise Excess("a common denominator is over the limit of 45,000 digits")
        self.spend(len(pieces) * (1 + width / 2000) + self._sorting(terms))
        return self.checked(sp.Add(*terms))

    def multiply(self, factors: Sequence[sp.Expr]) -> sp.Expr:
        if _are_small_numbers(factors):
            self.spend(0.3)
            return prod(factors[1:], start=factors[0])
        pieces = [piece for factor in factors for piece in sp.Mul.make_args(factor)]
        width = sum(bits(piece) for piece in pieces if piece.is_Rational)
        if width > 2 * MAX_BITS:
            raise Excess("a number is over the limit of 45,000 digits")
        radicals = [x for x in pieces if x.is_Pow and x.base.is_Rational and x.exp.is_Rational]
        if len(radicals) > 1:
            order = max(radical.exp.q for radical in radicals)
            self._admit_radicand(sum(bits(radical.base) for radical in radicals), order)
        # sympy distributes a number over a sum.
        work = sum(len(piece.args) if piece.is_Add else 1 for piece in pieces)
        self.spend(work + (width / 2000) ** 2 + self._sorting(factors))
        return self.checked(sp.Mul(*factors))

    def _sorting(self, operands: Sequence[sp.Expr]) -> float:
        """Return the work of ordering operands, which sympy compares as trees."""
        return sum(self.size(operand).nodes for operand in operands if operand.args) / 10

    def negate(self, value: sp.Expr) -> sp.Expr:
        return -value if value.is_Rational else self.multiply([sp.S.NegativeOne, value])

    def reciprocal(self, value: sp.Expr) -> sp.Expr:
        return self.power(value, sp.S.NegativeOne)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base is sp.E or isinstance(base, sp.exp):
            argument = sp.S.One if base is sp.E else base.args[0]
            if exponent.is_Integer or not argument.has(sp.I):
                return self.apply(sp.exp, self.multiply([argument, exponent]))
        if base == 0 and exponent.is_negative:
            raise Fault("this divides by zero")
        self._admit_argument(exponent)
        size = self.size(base)
        # Of a symbolic exponent the numbers count, since 2^(9999999 k) is (2^9999999)^k.
        numbers = [exponent] if exponent.is_Rational else exponent.atoms(sp.Rational)
        for number in numbers:
            grown = check_size(power_size(size, -(-abs(number.p) // number.q)))
            self.spend(1 + len(base.args) + grown.bits / 2000)
            if number.q > MAX_EXPONENT:
                raise Excess(f"the order of a root is over the limit of {MAX_EXPONENT:,}")
            if number.q > 1:
                self._admit_radicand(size.bits, number.q)
        if not exponent.is_Integer:
            self.spend(_FUNCTION_WORK)
        return self._defined(sp.Pow, base, exponent)

    def apply(self, function: Callable[..., sp.Expr], argument: sp.Expr) -> sp.Expr:
        """Return a function of one scalar."""
        size = self.size(argument)
        self.spend(_FUNCTION_WORK * size.nodes + 10 * size.terms)
        if function is sp.Abs and argument.is_Rational:
            return abs(argument)
        if function is sp.Abs and not argument.is_number:
            # sympy takes a plain symbol as complex, and would answer in its two parts.
            return self.checked(sp.Abs(argument, evaluate=False))
        if size.degree > _MAX_INNER_DEGREE:
            raise Excess(f"the degree inside a function is over the limit of {_MAX_INNER_DEGREE}")
        self._admit_radicand(size.bits, 2)
        if function not in (sp.log, sp.Abs, sp.re, sp.im, sp.atan):
            self._admit_argument(argument)
        if function is sp.exp:
            # sympy turns exp(n log x) into x^n.
            for term in sp.Add.make_args(argument):
                for logarithm in term.atoms(sp.log):
                    self.power(logarithm.args[0], term.as_coeff_Mul()[0])
        return self._defined(function, argument)

    def expand(self, value: sp.Expr) -> sp.Expr:
        """Return `value` with its products and powers multiplied out."""
        size = self.size(value)
        self.spend(10 * (size.terms + size.nodes))
        return self.checked(value.expand(power_base=False, power_exp=False, log=False))

    def substitute(self, value: sp.Expr, changes: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
        """Return `value` with some of its atoms replaced."""
        self.spend(1)
        if not value.args or isinstance(value, sp.CRootOf):
            return changes.get(value, value)
        parts = [self.substitute(part, changes) for part in value.args]
        if all(new is old for new, old in zip(parts, value.args, strict=True)):
            return value
        if value.is_Add or value.is_Mul:
            return self.add(parts) if value.is_Add else self.multiply(parts)
        if value.is_Pow:
            return self.power(*parts)
        if len(parts) > 1:
            return self._defined(value.func, *parts)
        return self.apply(value.func, parts[0])

    def _admit_radicand(self, width: float, order: int) -> None:
        if width * (order - 1) > MAX_RADICAND_BITS:
            raise Excess("a number under a root or in a function is over the limit on size")
        self.spend((width * order / 40) ** 2)

    def _admit_argument(self, argument: sp.Expr) -> None:
        if argument.is_Rational:
            too_large = abs(argument.p) > _MAX_ARGUMENT * argument.q
        else:
            constants = [term for term in sp.Add.make_args(argument) if term.is_number]
            estimates = [part for term in constants for part in term.evalf(3).as_real_imag()]
            too_large = any(x.is_Float and abs(x) > _MAX_ARGUMENT for x in estimates)
        if too_large:
            raise Excess("an exponent or the argument of a function is over the limit on size")

    def _defined(self, function: Callable[..., Any], *arguments: sp.Expr) -> sp.Expr:
        value = function(*arguments)
        if not value.is_Rational and value.has(*UNDEFINED, sp.AccumBounds):
            raise Fault("this value is infinite or undefined")
        return self.checked(value)
