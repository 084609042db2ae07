"""The base of systems and of results with several parts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeVar

import sympy as sp

from symlti.hints import ExprLike
from symlti.logic.results.agreement import dissect
from symlti.logic.results.points import by_name, parameters_in, read_point, substituted
from symlti.values import Record

R = TypeVar("R", bound="Result")


@dataclass(frozen=True, repr=False)
class Result(Record):
    """A record whose parameters can be given values."""

    def subs(self: R, point: Any = None, value: ExprLike | None = None, /, **values: ExprLike) -> R:
        """Return a copy with numbers or expressions put in for parameters, as in `subs(a=1)`.

        Sympy's `subs(a, 1)`, a dict and a list of pairs do too. Raises `InputError` for a value
        outside `assuming`.
        """
        names: tuple[sp.Expr, ...] = parameters_in(*dissect(self)[1], self.assuming)
        return substituted(self, read_point(names, by_name(point, value, values), {}))
