"""The order in which a book writes names, the factors of a product and the terms of a sum."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

_DIGITS = re.compile(r"([0-9]+)")
_TRANSFORM_VARIABLES = ("s", "z", "lambda")
_WRITTEN_LAST = ("s", "z", "t")
_TIMES = (("t",), ("k",))
# The kinds of factor, in the order in which they are written.
_CONSTANT, _IMAGINARY, _PARAMETER, _COEFFICIENT, _VARIABLE, _SUM = range(6)
_EXPONENTIAL, _FUNCTION, _END = range(6, 9)


def natural_key(name: str) -> tuple[Any, ...]:
    """Return a sort key under which `l2` comes before `l10`."""
    parts: list[Any] = _DIGITS.split(name)
    parts[1::2] = [(len(digits), digits) for digits in parts[1::2]]
    return tuple(parts)


class Indeterminate(sp.Symbol):
    """The letter of a polynomial, which is written in its falling powers, as in s or z."""

    __slots__ = ()


class Product(NamedTuple):
    """A term as it is written: a sign, and the factors above and below the fraction bar."""

    negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]


class _Factor(NamedTuple):
    kind: int
    rank: Any
    name: tuple[Any, ...]
    minus_power: float
    degree: float


class Ordering:
    """Sorts factors and terms. It remembers each factor, since a long sum has few distinct ones."""

    def __init__(self, spell: Callable[[sp.Basic], str]) -> None:
        self._spell = spell
        self._factors: dict[sp.Expr, _Factor] = {}

    def product(self, term: sp.Expr) -> Product:
        """Split a term into its sign, numerator and denominator."""
        coefficient, factors = _split(term)
        above, below = [], []
        for factor in sorted(factors, key=self.factor):
            if factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0:
                power = -factor.exp
                below.append(factor.base if power == 1 else sp.Pow(factor.base, power, False))
            else:
                above.append(factor)
        negative = _is_negative(coefficient)
        size = -coefficient if negative else coefficient
        if not size.is_Rational:
            return Product(negative, [size, *above], below)
        if size.p != 1 or not above:
            above.insert(0, sp.Integer(size.p))
        if size.q != 1:
            below.insert(0, sp.Integer(size.q))
        return Product(negative, above, below)

    def terms(self, total: sp.Expr) -> list[sp.Expr]:
        """Return the terms by descending powers, led by a positive one of the top degree."""
        keyed = sorted(((self._term(term), term) for term in total.args), key=lambda pair: pair[0])
        for position, (key, term) in enumerate(keyed):
            if key[:2] != keyed[0][0][:2]:
                break
            if not _is_negative(_split(term)[0]):
                keyed.insert(0, keyed.pop(position))
                break
        return [term for _, term in keyed]

    def _term(self, term: sp.Expr) -> tuple[Any, ...]:
        factors = sorted(map(self.factor, _split(term)[1]))
        functions = [f for f in factors if f.kind >= _EXPONENTIAL]
        monomial = [f for f in factors if _PARAMETER <= f.kind <= _SUM]
        # The modes of a response go up: exp(-t), then t*exp(-t).
        times = [-f.minus_power for f in monomial if functions and f.name in _TIMES]
        return (
            -sum(f.degree for f in factors),
            any(f.kind == _IMAGINARY for f in factors),
            functions,
            sum(times),
            [*monomial, (_END,)],
            [f for f in factors if f.kind == _CONSTANT],
        )

    def factor(self, factor: sp.Expr) -> _Factor:
        """Return the key by which a factor is sorted."""
        known = self._factors.get(factor)
        if known is None:
            known = self._factors[factor] = self._classify(factor)
        return known

    def _classify(self, factor: sp.Expr) -> _Factor:
        base, power = factor, 1.0
        if factor.is_Pow and factor.exp.is_Rational:
            base, power = factor.base, float(factor.exp)
        if base.is_Symbol:
            is_graded = base.name in _TRANSFORM_VARIABLES or isinstance(base, Indeterminate)
            kind = _VARIABLE if is_graded or base.name in _WRITTEN_LAST else _PARAMETER
            degree = power if is_graded else 0
            return _Factor(kind, 0, natural_key(base.name), -power, degree)
        if base is sp.I:
            return _Factor(_IMAGINARY, 0, (), 0, 0)
        if base is sp.E:
            return _Factor(_EXPONENTIAL, 0, natural_key("1"), -power, 0)
        if isinstance(base, sp.exp):
            rate, rest = base.args[0].as_coeff_Mul()
            return _Factor(_EXPONENTIAL, 0, natural_key(self._spell(rest)), -float(rate), 0)
        name = natural_key(self._spell(base))
        if isinstance(base, sp.KroneckerDelta):  # the pulses go in the order of time
            delay = next((float(x) for x in base.args if x.is_Integer), 0.0)
            return _Factor(_FUNCTION, 1 + abs(delay), name, -power, 0)
        if base.is_Add:
            degree = -min(self._term(term)[0] for term in base.args)
            varies = any(symbol.name in _WRITTEN_LAST for symbol in base.atoms(sp.Symbol))
            return _Factor(
                _SUM if varies else _COEFFICIENT,
                (degree, len(base.args)),
                name,
                -power,
                degree * power,
            )
        if base.is_Atom:
            return _Factor(_CONSTANT, not base.is_Rational, name, -power, 0)
        return _Factor(_EXPONENTIAL if base.is_Pow else _FUNCTION, 0, name, -power, 0)


def _split(term: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """Return the numerical coefficient and the other factors, also of an unevaluated product."""
    coefficient, factors = sp.S.One, []
    for factor in term.args if term.is_Mul else (term,):
        if factor.is_Mul:
            number, inner = _split(factor)
            coefficient *= number
            factors += inner
        elif factor.is_Number:
            coefficient = factor if coefficient is sp.S.One else coefficient * factor
        elif factor.is_Add:
            number, total = _content(factor)
            coefficient = coefficient if number is sp.S.One else coefficient * number
            factors.append(total)
        elif factor.is_Pow and factor.exp is sp.S.NegativeOne and _all_negative(factor.base):
            coefficient = -coefficient
            factors.append(sp.Pow(_scaled(factor.base, -1), -1, evaluate=False))
        else:
            factors.append(factor)
    return coefficient, factors


def _content(total: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return the sign and the denominator that a book takes out of a sum, and what is left."""
    scale = common_denominator(total) * (-1 if _all_negative(total) else 1)
    return (sp.S.One, total) if scale == 1 else (sp.Rational(1, scale), _scaled(total, scale))


def _scaled(total: sp.Expr, scale: int) -> sp.Expr:
    return sp.Add(*[term * scale for term in total.args])


def _all_negative(total: sp.Expr) -> bool:
    return bool(total.is_Add) and all(_is_negative(x.as_coeff_Mul()[0]) for x in total.args)


def common_denominator(total: sp.Expr) -> int:
    """Return the q with which a real sum with a square root is written (p + sqrt(d))/q, or 1."""
    denominators, surd = [], False
    for term in total.args:
        coefficient, factors = term.as_coeff_mul()
        if not coefficient.is_Rational or coefficient.q == 1:
            return 1
        denominators.append(coefficient.q)
        for factor in factors:
            base, power = factor.as_base_exp()
            if power is sp.S.Half:
                surd = True
            elif not (base.is_Symbol and power.is_Integer and power > 0):
                return 1
    varies = surd and any(symbol.name in _WRITTEN_LAST for symbol in total.free_symbols)
    shared = math.lcm(*denominators)
    return shared if surd and not varies and shared in denominators else 1


def is_negated(expr: sp.Expr) -> bool:
    """Return whether a term is written with a minus sign before all of it."""
    return not expr.is_Add and _is_negative(_split(expr)[0])


def _is_negative(number: sp.Expr) -> bool:
    return number.p < 0 if number.is_Rational else bool(number.is_extended_negative)
