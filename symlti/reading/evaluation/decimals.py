"""Decimals and floats as rationals."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import sympy as sp

from symlti.reading.grammar.input_limits import MAX_DIGITS, MAX_EXPONENT
from symlti.reading.grammar.source import Excess, Fault
from symlti.sympy_internals import (
    bits_of,
)

NOT_FINITE = "NaN and infinity are not allowed"


def from_decimal(text: str) -> sp.Rational:
    """Return the rational that a decimal such as `-1.5e-3` spells."""
    if len(text) > MAX_DIGITS:
        raise Excess(f"a number is over the limit of {MAX_DIGITS:,} digits")
    if text.isdigit():
        return sp.Integer(int(text))
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    whole, _, fraction = mantissa.partition(".")
    if abs(int(exponent or 0)) > MAX_EXPONENT:
        raise Excess(f"an exponent is over the limit of {MAX_EXPONENT:,}")
    shift = int(exponent or 0) - len(fraction)
    return sp.Rational(int(whole + fraction) * 10 ** max(shift, 0), 10 ** max(-shift, 0))


def from_float(number: Any) -> tuple[sp.Rational, str | None]:
    """Return the rational that a Python, numpy or sympy float stands for.

    The second item is the float as printed if it fills all its digits and is no simple fraction.
    It is then probably a rounded value, and the user should be told.
    """
    if isinstance(number, sp.Float):
        text, precision = _print_sympy_float(number), bits_of(number)
        exact = sp.Rational(number)
        value = Fraction(exact.p, exact.q)
    else:
        if number != number or abs(number) == math.inf:
            raise Fault(NOT_FINITE)
        text = repr(float(number)) if isinstance(number, float) else str(number)
        precision = {2: 11, 4: 24}.get(getattr(number, "itemsize", 8), 53)
        value = Fraction(*number.as_integer_ratio())
    digits = len(text.lower().partition("e")[0].replace(".", "").strip("-0"))
    full = {11: 4, 24: 7}.get(precision, max(4, int((precision - 1) * math.log10(2))))
    # A fraction's nearest double may happen to print a digit or two short.
    if digits >= (full - 2 if full >= 15 else full):
        simple = _simple_fraction(value, precision)
        if simple is not None:
            return sp.Rational(simple.numerator, simple.denominator), None
    return from_decimal(text), text if digits >= full else None


def _simple_fraction(value: Fraction, precision: int) -> Fraction | None:
    """Return the fraction that rounds to `value`, if it is too simple to do so by chance."""
    bound = 1 << min(precision * 3 // 5, 64)
    fraction = value.limit_denominator(bound if abs(value) < 2**-10 else math.isqrt(bound) * 16)
    if not 0 < abs(fraction.numerator) * fraction.denominator <= bound:
        return None
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    return fraction if abs(fraction - value) <= Fraction(2) ** (exponent - precision) else None


def _print_sympy_float(number: sp.Float) -> str:
    _, _, exponent, width = number._mpf_
    if abs(exponent + width) > MAX_EXPONENT * math.log2(10) or bits_of(number) > 3 * MAX_DIGITS:
        raise Excess("a float is over the limit on exponents or digits")
    if bits_of(number) == 53 and abs(exponent + width) < 1000:
        return repr(float(number))
    return str(number)
