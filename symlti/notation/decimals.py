"""Any result with decimals in place of its exact numbers. They are only for reading."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.errors import InputError
from symlti.sympy_internals import verbatim

DIGITS = 4
_GUARD = 20  # digits carried until the one rounding at the end
_MOST_DIGITS = 100_000
_EXACT_FIELDS = ("assuming", "dt")  # these say where a result holds, and are no part of its value
_LONG = 10**6  # an integer or a fraction with so many digits is hard to read


def in_decimals(value: Any, digits: int = DIGITS) -> Any:
    """Return a result of the same kind, with each number rounded to `digits` significant digits.

    A short integer stays as it is. A class that needs more than its fields to be rounded has a
    method `_evalf_(digits)`.

    >>> s = sp.Symbol("s")
    >>> in_decimals([sp.sqrt(2), 3, 1 / (3 * s + 1)])
    [1.414, 3, 0.3333/(s + 0.3333)]
    """
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral):
        raise InputError(f"digits is a whole number such as 4, not {type(digits).__name__}.")
    if not 1 <= int(digits) <= _MOST_DIGITS:
        raise InputError(f"digits must be from 1 to {_MOST_DIGITS:,}.")
    return _any(value, int(digits))


def _any(value: Any, digits: int) -> Any:
    if hasattr(value, "_evalf_"):
        return value._evalf_(digits)
    if isinstance(value, sp.MatrixBase):
        kind = sp.ImmutableMatrix if isinstance(value, sp.Basic) else sp.Matrix
        return kind(*value.shape, [_any(entry, digits) for entry in value])
    if isinstance(value, sp.Poly):
        return _any(value.as_expr(), digits)
    if isinstance(value, sp.Expr):
        return _rounded(_approximate(value, digits + _GUARD), digits)
    if isinstance(value, sp.Basic) and value.args:
        parts = [_any(part, digits) for part in value.args]
        is_logic = value.is_Relational or isinstance(value, (sp.And, sp.Or))
        return verbatim(type(value), parts) if is_logic else value.func(*parts)
    if isinstance(value, (tuple, list)):
        parts = [_any(part, digits) for part in value]
        return value._make(parts) if hasattr(value, "_make") else type(value)(parts)
    if isinstance(value, Mapping):
        return {key: _any(part, digits) for key, part in value.items()}
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return with_rounded_fields(value, digits)
    return value


def with_rounded_fields(value: Any, digits: int) -> Any:
    names = [f.name for f in dataclasses.fields(value) if f.init and f.name not in _EXACT_FIELDS]
    return dataclasses.replace(value, **{x: _any(getattr(value, x), digits) for x in names})


def _approximate(x: sp.Expr, digits: int) -> sp.Expr:
    """Return `x` with one float for each coefficient, and with monic factors in s or z."""
    if x.is_Symbol or x.is_Integer or x is sp.I or isinstance(x, (AppliedUndef, sp.Derivative)):
        return x
    if isinstance(x, sp.Piecewise):
        return sp.Piecewise(*[(_approximate(part, digits), when) for part, when in x.args])
    if not x.free_symbols:
        return x.evalf(digits, maxn=1000)
    if isinstance(x, sp.RootSum) or not x.args or not all(isinstance(a, sp.Expr) for a in x.args):
        return x.evalf(digits) if not x.args or isinstance(x, sp.RootSum) else x
    if x.is_Add:
        return sp.Add(*[_approximate(term, digits) for term in _with_constants_joined(x)])
    if x.is_Mul or (x.is_Pow and x.exp.is_Integer):
        return _product(x, digits)
    if x.is_Pow and x.base.is_number and x.exp.is_Mul and x.base.evalf().is_positive:
        rate, time = x.exp.as_coeff_Mul()  # 0.5^k, where sympy has 2^(-k)
        return (x.base.evalf(digits) ** rate) ** _approximate(time, digits)
    if x.is_Pow and x.exp.is_Rational:
        return _approximate(x.base, digits) ** x.exp
    return x.func(*[_approximate(part, digits) for part in x.args])


def _with_constants_joined(total: sp.Expr) -> list[sp.Expr]:
    """Add up the constants of like terms while they are exact, since they may cancel."""
    like: dict[sp.Expr, list[sp.Expr]] = {}
    for term in total.args:
        constant, rest = _constant_and_rest(term)
        like.setdefault(rest, []).append(constant)
    return [verbatim(sp.Mul, [sp.Add(*parts), rest]) for rest, parts in like.items()]


def _constant_and_rest(term: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    factors = sp.Mul.make_args(term)
    return (
        sp.Mul(*[f for f in factors if f.is_number]),
        sp.Mul(*[f for f in factors if not f.is_number]),
    )


def _product(x: sp.Expr, digits: int) -> sp.Expr:
    constant, rest = _constant_and_rest(x)
    constant, factors = _approximate(constant, digits), []
    for factor in sp.Mul.make_args(rest):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        base = _approximate(base, digits)
        if base.is_Add and (lead := _leading_number(base)) != 1:
            lead = lead.evalf(digits)
            constant, base = constant * lead**power, sp.Add(*[term / lead for term in base.args])
        factors.append(base**power)
    product = sp.Mul(constant, *factors)
    return sp.expand_mul(product, deep=False) if x.has(sp.RootSum) else product


def _leading_number(total: sp.Expr) -> sp.Expr:
    """Return the real leading coefficient of a polynomial in s or z, or 1 for any other sum."""
    variables = [x for x in total.free_symbols if getattr(x, "name", "") in ("s", "z")]
    if len(variables) != 1 or not total.is_polynomial(*variables):
        return sp.S.One
    pairs = [term.as_coeff_exponent(*variables) for term in total.args]
    highest = max(power for _, power in pairs)
    lead = sp.Add(*[c for c, power in pairs if power == highest])
    return lead if lead.is_Number else sp.S.One


def _rounded(x: sp.Expr, digits: int) -> sp.Expr:
    long = [n for n in x.atoms(sp.Integer) if abs(n) >= max(_LONG, 10**digits)]
    return x.xreplace({n: _round(n, digits) for n in [*x.atoms(sp.Float), *long]})


def _round(number: sp.Number, digits: int) -> sp.Number:
    """Round in decimal. A float that is a short integer to all its digits becomes that integer."""
    if not -10_000 < _magnitude(number) < 10_000:
        return number.evalf(digits)
    value = Decimal(str(sp.Float(number, digits + _GUARD - 4)))
    if value == value.to_integral_value() and abs(value) < max(_LONG, 10**digits):
        return sp.Integer(int(value))
    return sp.Float(str(Context(digits, ROUND_HALF_UP).plus(value)), digits)


def _magnitude(number: sp.Number) -> float:
    return float(sp.log(abs(sp.Float(number)))) / math.log(10) if number else 0.0


@lru_cache(maxsize=1024)
def first_digits(number: sp.Expr) -> tuple[str, int]:
    """Return five digits of a real number, and the power of ten that they need, if any."""
    digits, _, power = sp.sstr(number.evalf(20).evalf(5), full_prec=True).partition("e")
    return digits.rstrip("."), int(power or 0)


def needs_decimals(x: sp.Basic) -> bool:
    """Say whether a number in `x` is irrational or a long fraction, and shows no digits itself."""
    if x.is_Rational:
        return bool(x.q > 1 and max(abs(x.p), x.q) >= _LONG)
    if isinstance(x, sp.RootSum):
        return not x.poly.free_symbols
    if isinstance(x, sp.Expr) and x.is_number and not (x.is_Add or x.is_Mul):
        return bool(x.args) or x.is_NumberSymbol
    return any(map(needs_decimals, x.args))
