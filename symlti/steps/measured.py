"""Working in decimals, for a problem whose data are decimals. The values themselves stay exact.

A rounded decimal has five digits and an ellipsis, as a long constant has. It stands for the exact
number, so an equals sign stays true.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Context, Decimal
from typing import Any

import sympy as sp
from sympy.core.expr import AtomicExpr

from symlti.notation import text
from symlti.notation.decimals import first_digits
from symlti.notation.expressions import other_ordering
from symlti.notation.ordering import Ordering, Product

_MOST_DIGITS = 7  # significant digits of a decimal that is written in full
_SIMPLE = (sp.Rational(1, 3), sp.Rational(1, 6))
_TYPED = re.compile(r"(?<![\w.])\d{0,30}\.\d{1,30}(?!\d)")
_decimal_data = ContextVar("symlti_decimal_data", default=False)


def is_measured(*data: object) -> bool:
    """Say whether some datum is a decimal such as 0.37, which nobody would write as a fraction.

    >>> is_measured("s + 0.37"), is_measured("s + 0.5"), is_measured(sp.Rational(1, 30))
    (True, False, False)
    """
    common = math.lcm(*(x.q for x in _numbers(data)))
    return common >= 10 and _terminates(sp.Rational(1, common))


@contextmanager
def working_on(*data: object) -> Iterator[None]:
    """The block records the working of a problem with these data."""
    token = _decimal_data.set(is_measured(*data))
    try:
        yield
    finally:
        _decimal_data.reset(token)


def has_decimal_data() -> bool:
    """Say whether the page that is being recorded will be written in decimals."""
    return _decimal_data.get()


def page_scale(p: Any) -> Any:
    """Return the factor that makes a polynomial monic on a page in decimals, and otherwise 1."""
    if has_decimal_data() and p.value and (lead := p.coeffs()[-1]).is_rational():
        return lead.reciprocal()
    return 1


def _numbers(data: Any) -> Iterator[sp.Rational]:
    if isinstance(data, str):
        yield from map(sp.Rational, _TYPED.findall(data))
    elif isinstance(data, (float, sp.Float)):
        yield from _numbers(repr(float(data)))
    elif isinstance(data, complex):
        yield from _numbers((data.real, data.imag))
    elif isinstance(data, (list, tuple, sp.MatrixBase, Mapping)):
        for part in data.values() if isinstance(data, Mapping) else data:
            yield from _numbers(part)
    elif isinstance(data, sp.Expr):
        yield from _coefficients(data)
    elif hasattr(data, "dtype") and hasattr(data, "tolist"):
        yield from _numbers(data.tolist())
    elif not isinstance(data, numbers.Number) and hasattr(data, "dt"):
        held = getattr(data, "__dict__", {})
        yield from _numbers([held.get(x) for x in ("matrix", "A", "B", "C", "D")])


def _coefficients(x: sp.Expr) -> Iterator[sp.Rational]:
    """A transfer function is kept with whole coefficients, so take its denominator as monic."""
    if x.is_Rational:
        yield x
    elif x.is_Pow:
        lead = _leading(x.base) if x.exp.is_negative else 1
        yield from _coefficients(x.base / lead if lead > 10 else x.base)
    elif x.is_Add or x.is_Mul:
        for part in x.args:
            yield from _coefficients(part)


def _terminates(x: sp.Rational) -> bool:
    return pow(10, x.q.bit_length(), x.q) == 0


def _in_full(x: sp.Expr) -> str | None:
    """Return all the digits of a number, if they are few."""
    if not (x.is_Rational and _terminates(x)) or max(abs(x.p), x.q) > 10**20:
        return None
    value = Context(100).divide(Decimal(x.p), Decimal(x.q))
    return format(value, "f") if len(value.as_tuple().digits) <= _MOST_DIGITS else None


def _leading(total: sp.Expr, names: tuple[str, ...] = ("s", "z")) -> int:
    """Return the leading coefficient of a polynomial in s or z, if it divides out in decimals."""
    variables = [x for x in total.free_symbols if x.name in names] if total.is_Add else []
    if len(variables) != 1 or not total.is_polynomial(*variables):
        return 1
    terms = [term.as_coeff_exponent(*variables) for term in total.args]
    highest = max(power for _, power in terms)
    lead = sp.Add(*[c for c, power in terms if power == highest])
    if not (lead.is_Integer and lead > 1):
        return 1
    return int(lead) if all(_terminates(c.as_coeff_Mul(True)[0] / lead) for c, _ in terms) else 1


def _root_of_leading(total: sp.Expr) -> int:
    """Return what comes out of the square root of a polynomial in ω, to leave it monic."""
    root = math.isqrt(lead := _leading(total, ("omega",)))
    return root if root**2 == lead else 1


class _Digits(AtomicExpr):
    """A positive number on its way to the printer."""

    __slots__ = ("value",)
    is_commutative = True
    value: sp.Expr

    def __new__(cls, value: sp.Expr) -> _Digits:
        new: _Digits = super().__new__(cls)
        new.value = value
        return new

    def _hashable_content(self) -> tuple[sp.Expr]:
        return (self.value,)

    def _rounded(self) -> tuple[str, int]:
        digits, power = first_digits(self.value)
        if "." in digits:
            return digits, power
        return f"{float(self.value.evalf(20)):.1f}", 0  # 13554… would look like a longer integer

    def _sympystr(self, printer: object) -> str:
        digits, power = self._rounded()
        return _in_full(self.value) or (f"{digits}e{power}…" if power else f"{digits}…")

    def _latex(self, printer: object) -> str:
        digits, power = self._rounded()
        scale = rf" \cdot 10^{{{power}}}" if power else ""
        return _in_full(self.value) or digits + r"{\ldots}" + scale


def _is_surd(x: sp.Expr) -> bool:
    """Say whether this is a real number with radicals, and with nothing else irrational."""
    if x.is_Atom or not x.is_number or not x.has(sp.Pow) or x.has(sp.Function):
        return False
    return all(part.is_Rational for part in x.atoms()) and bool(x.evalf(20).is_Float)


class _InDecimals(Ordering):
    """Writes each coefficient as one decimal, and makes the factors in s or z monic."""

    def product(self, term: sp.Expr) -> Product:
        exact = super().product(term)
        size, above, below = sp.S.One, list[sp.Expr](), list[sp.Expr]()
        has_surd = any(map(_is_surd, exact.above + exact.below))
        for factors, kept, side in ((exact.above, above, 1), (exact.below, below, -1)):
            for factor in factors:
                base, power = factor.as_base_exp()
                if factor.is_Rational or _is_surd(factor) or (has_surd and factor is sp.pi):
                    size *= factor**side
                elif power.is_Integer and (lead := _leading(base)) > 1:
                    size *= sp.Integer(lead) ** (power * side)
                    kept.append((base / lead) ** power)
                elif power is sp.S.Half and (root := _root_of_leading(base)) > 1:
                    size *= sp.Integer(root) ** side
                    kept.append(sp.sqrt(base / root**2))
                else:
                    kept.append(factor)
        if size.is_Rational:
            if sp.pi in above or size in _SIMPLE:  # as in pi/2 and t^3/3
                return exact
            in_frequency = size.q > 1 and any(str(x) == "omega" for x in term.free_symbols)
            takes_size = in_frequency or (below and (len(above) == 1 or size.q > 1))
            if takes_size and sum(x.is_Add for x in above) == 1:
                return Product(exact.negative, [x * size if x.is_Add else x for x in above], below)
        turned = bool(has_surd and size.evalf(20) < 0)
        if size != 1 or not above:
            above.insert(0, size if size.is_Integer else _Digits(-size if turned else size))
        return Product(exact.negative != turned, above, below)

    def terms(self, total: sp.Expr) -> list[sp.Expr]:
        """Join the terms that differ only in their numbers, such as 3 + sqrt(2)."""
        like: dict[tuple[sp.Expr, ...], list[sp.Expr]] = {}
        for term in super().terms(total):
            factors = sp.Mul.make_args(term)
            rest = tuple(x for x in factors if not (x.is_Rational or _is_surd(x)))
            like.setdefault(rest, []).append(term)
        joined = []
        for rest, terms in like.items():
            number = sp.Add(*[x / sp.Mul(*rest) for x in terms]) if terms[1:] else sp.S.One
            if _is_surd(number):
                sign = sp.S.NegativeOne if number.evalf(20) < 0 else sp.S.One
                terms = [sp.Mul(sign, _Digits(sign * number), *rest, evaluate=False)]
            joined += terms
        return joined


@contextmanager
def decimals_if(wanted: bool) -> Iterator[None]:
    """Within the block, write the numbers of every formula as decimals if that is wanted."""
    token = other_ordering.set(_InDecimals if wanted else other_ordering.get())
    try:
        yield
    finally:
        other_ordering.reset(token)


def is_in_digits(term: Any) -> bool:
    """Say whether a page in decimals leaves nothing to round in this term of a step."""
    if other_ordering.get() is None or term.op != "value":
        return False
    return not re.search(r"[a-z]{2}|\d/\d", text(term.data[0]))
