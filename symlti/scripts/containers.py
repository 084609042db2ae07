"""What a variable may hold besides a matrix or a system. None of these enters arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import sympy as sp

from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.source import Fault
from symlti.reading.grammar.syntax import Node


class Container:
    description: ClassVar[str]

    def misuse(self, name: str) -> Fault:
        return Fault(f"{name} is {self.description}")


@dataclass
class CellArray(Container):
    """`places` has the shape of the array, and numbers its `items`. Item 0 is an empty cell."""

    places: Grid
    items: list[Any]  # each a value, or the fault that its computation met
    description = "a cell array, of which only the entries can be used here"

    @staticmethod
    def empty(places: Grid | None = None) -> CellArray:
        return CellArray(places or Grid(0, 0, []), [Grid(0, 0, [])])

    def item(self, place: sp.Expr) -> Any:
        if isinstance(item := self.items[int(place)], Fault):
            raise item
        return item


@dataclass
class Roots(Container):
    """The roots of a monic polynomial. Floating point orders them, so only their set is known."""

    coefficients: list[sp.Expr]
    description = (
        "a list of roots, whose order is found in floats. Only zpk, zp2tf, zp2ss and poly take one"
    )


@dataclass
class UserFunction(Container):
    """`@(x) ...`, `f(s) = ...` or a function of the file. `call` gives so many results."""

    call: Callable[[Sequence[Node], int], list[Any]]
    description = "a function, which can only be called"
