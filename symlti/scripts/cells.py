"""The value of a variable, which is not computed until the system is found to need it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from symlti.reading.grammar.source import Fault, shorten


class Unknown(NamedTuple):
    """Stands for the value of a variable that a statement which cannot be run may have set."""

    cause: Fault
    position: int  # of that statement


class Dependence(Fault):
    """A value needs a variable that is unknown."""

    def __init__(self, name: str, unknown: Unknown) -> None:
        super().__init__(f"it needs {shorten(name)}, which is unknown")
        self.unknown = unknown


@dataclass(eq=False)
class Cell:
    """What one statement assigns to one name.

    `compute` is run at most once, among the variables that the statement saw. Its value is a
    `Grid`, a `Container`, an `Unknown`, or None for a name that turns out not to be set.
    """

    position: int
    value: Any = None
    compute: Callable[[], Any] | None = None
    scope: Mapping[str, Cell] = field(default_factory=dict)
    needs: list[Cell] = field(default_factory=list)  # computed first, to keep the stack shallow
    outside: Unknown | None = None  # an earlier statement that may have set any name at all
    divisors: set[sp.Expr] = field(default_factory=set)  # it is defined where none is zero
    previous: Cell | None = None  # what the name held before
    readers: int = 0  # the statements that mention it
    is_private: bool = False  # no other cell has its grid, so its one reader may change that
    # These can be seen without computing anything.
    function: str = ""  # that the statement calls last, if it is one call
    text: str | None = None  # the string that it holds
    argument: str = ""  # the s of `G(s) = ...`
    is_system: bool = False
    is_derived: bool = False  # by the toolbox or by a block, and so less likely to be the plant
    uses_dt: bool = False
