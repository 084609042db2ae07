"""What users may pass, as types for their editors. `SystemLike` is beside the system classes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean


class Array(Protocol):
    """A numpy array, described without importing numpy."""

    def __array__(self) -> Any: ...


class HasExpression(Protocol):
    """A `Condition`, which is defined above this module."""

    @property
    def expr(self) -> Any: ...


ExprLike: TypeAlias = str | int | float | complex | Fraction | sp.Expr
MatrixLike: TypeAlias = (
    ExprLike | sp.MatrixBase | Array | Sequence[ExprLike] | Sequence[Sequence[ExprLike]]
)
PolyLike: TypeAlias = ExprLike | sp.Poly | Array | Sequence[ExprLike]  # the highest power first
PolesLike: TypeAlias = MatrixLike | sp.Poly  # the poles, or the polynomial that has them
PeriodLike: TypeAlias = bool | ExprLike  # 0 for continuous time, True, or the sampling period
ConditionLike: TypeAlias = (
    str | bool | Boolean | HasExpression | Sequence[str | Boolean | HasExpression]
)
NamesLike: TypeAlias = str | sp.Symbol | Sequence[str | sp.Symbol]  # such as "m, l"
