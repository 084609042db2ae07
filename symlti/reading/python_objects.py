"""Python, numpy and sympy objects as exact sympy values."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.reading.evaluation.arithmetic import UNDEFINED
from symlti.reading.evaluation.decimals import NOT_FINITE, from_decimal, from_float
from symlti.reading.grammar.input_limits import MAX_EXPONENT, Budget
from symlti.reading.grammar.names import VARIABLES
from symlti.reading.grammar.source import Excess, Fault, shorten, warn


def describe_object(value: object) -> str:
    """Name the kind of `value` for a message."""
    return "None" if value is None else f"a value of type {type(value).__name__}"


class Exact:
    """Makes the scalars of one argument exact, and remembers the floats that looked rounded."""

    def __init__(self, symbols: Mapping[str, sp.Symbol]) -> None:
        self._symbols = symbols
        self._rounded: dict[str, None] = {}
        self._floats: dict[tuple[type, Any], sp.Rational] = {}
        self._budget = Budget()

    def scalar(self, value: Any) -> sp.Expr:
        if type(value) is int:
            return sp.Integer(value)
        if isinstance(value, sp.Poly):
            value = value.as_expr()
        if isinstance(value, sp.Expr) and not value.is_Matrix:
            return value if value.is_Rational else self.sympy(value)
        if isinstance(value, bool):
            raise Fault(f"expected a number but found {value}")
        if isinstance(value, numbers.Rational):
            return sp.Rational(int(value.numerator), int(value.denominator))
        if isinstance(value, Decimal):
            if not value.is_finite():
                raise Fault(NOT_FINITE)
            return from_decimal(str(value))
        if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
            return self.sympy(sp.Float(value.real) + sp.I * sp.Float(value.imag))
        if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
            return self._float(value)
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            return self.scalar(value.real) + sp.I * self.scalar(value.imag)
        raise Fault(f"expected a number, a symbol or text but found {describe_object(value)}")

    def _float(self, value: Any) -> sp.Rational:
        key = type(value), value
        if key not in self._floats:
            self._floats[key], rounded = from_float(value)
            if rounded:
                self._rounded[rounded] = None
        return self._floats[key]

    def sympy(self, value: sp.Basic) -> Any:
        """Return an expression or a boolean with rationals in place of its floats."""
        changes = self._inspect(value)
        if not changes:
            return value
        if isinstance(value, sp.Expr):
            value = value.xreplace(changes)
            self._inspect(value)
            return value
        if value.is_Relational:
            return value.func(*map(self.sympy, value.args), evaluate=False)
        return value.func(*map(self.sympy, value.args))

    def takes_as_they_are(self, entries: Sequence[object]) -> bool:
        """Say whether all are exact expressions. If not, reading each in turn finds the fault."""
        if not all(isinstance(x, sp.Expr) for x in entries):
            return False
        try:
            return not self._inspect(sp.Tuple(*entries, sympify=False))
        except Fault:
            return False

    def _inspect(self, value: sp.Basic) -> dict[sp.Basic, sp.Basic]:
        """Refuse what cannot be exact, and return the replacements that are needed."""
        changes = {}
        seen = set()
        pending = [value]
        while pending:
            part = pending.pop()
            if part.is_Rational or id(part) in seen:
                continue
            seen.add(id(part))
            if part.is_Float:
                changes[part] = self._float(part)
            elif part.is_Symbol:
                own = self._symbols.get(part.name, part)
                if (
                    own is not part
                    and own != part
                    and part.name not in VARIABLES
                    and part == sp.Symbol(part.name)
                ):
                    changes[part] = own
            elif part.is_Atom and part in UNDEFINED:
                raise Fault(NOT_FINITE)
            elif part.is_Relational:
                pending.extend(side for side in part.args if side not in (sp.oo, -sp.oo))
            elif isinstance(part, sp.Indexed):
                raise Fault(f"{part} is an indexed symbol. Use a plain one, such as {part.base}_1")
            elif isinstance(part, sp.MatrixExpr):
                raise Fault(f"expected scalar entries but found {describe_object(part)}")
            elif not isinstance(part, (AppliedUndef, sp.Derivative, sp.CRootOf)):
                if part.is_Pow and part.exp.is_Number and part.exp.is_finite:
                    self._check_power(part)
                pending.extend(part.args)
        return changes

    def _check_power(self, power: sp.Pow) -> None:
        if power.exp.is_Integer and abs(power.exp.p) <= 16:
            return
        if abs(power.exp) > MAX_EXPONENT:
            raise Excess(f"an exponent is over the limit of {MAX_EXPONENT:,}")
        if power.exp.is_Float and self._float(power.exp).q > MAX_EXPONENT:
            raise Excess(f"the order of a root is over the limit of {MAX_EXPONENT:,}")
        if abs(power.exp) > 16:
            self._budget.size(power)

    def report(self, name: str) -> None:
        """Warn of the floats that were taken as printed although they look rounded."""
        if self._rounded:
            first, others = shorten(next(iter(self._rounded))), len(self._rounded) - 1
            warn(
                f"In {name}, the float {first}{f' (and {others} more)' if others else ''} looks "
                "rounded, and is taken exactly as printed. For an exact value write text such as "
                "'sqrt(2)', or use sympy."
            )
