"""A result that takes different forms for different parameter values."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Generic, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import declare
from symlti.errors import InputError, UndecidedError
from symlti.hints import ExprLike
from symlti.logic.calls.asking import assume, formula_of, reader
from symlti.logic.calls.frame import execute, with_assuming
from symlti.logic.formulas.formula import Formula, any_of, both
from symlti.logic.results.condition import Condition, answer
from symlti.logic.results.points import (
    Point,
    assumptions_at,
    by_name,
    parameters_in,
    read_point,
    substituted,
)
from symlti.notation import (
    assumptions_latex,
    assumptions_text,
    grid,
    latex,
    latex_lines,
    latex_stack,
    text,
)
from symlti.notation.boxes import DISPLAY_ROOM, parse, width
from symlti.notation.legends import Legend, Runs, runs_latex, runs_text
from symlti.notation.legibility import beside_decimals, naming_repeats
from symlti.reading import warn
from symlti.values import Record, Value

T = TypeVar("T")
_LONGEST_LINE = 88
_LONGEST_BESIDE = 60  # of a value that has its condition on the same line


@dataclass(frozen=True, repr=False, eq=False)
class Cases(Value, Generic[T]):
    """Pairs of a `Condition` and a value. The conditions partition `assuming`.

    The generic case comes first. A single case displays as its value, and equals it.

    Examples
    --------
    >>> import symlti as lt
    >>> cases = lt.rank("[a 1; 1 a]")
    >>> cases
    ⎧ 2  if a ≠ ±1
    ⎩ 1  if a = ±1
    >>> cases.generic, cases.at(a=-1)
    (2, 1)
    """

    pairs: tuple[tuple[Condition, T], ...]
    assuming: Boolean = sp.true

    def __iter__(self) -> Iterator[tuple[Condition, T]]:
        return iter(self.pairs)

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, index: int) -> tuple[Condition, T]:
        return self.pairs[index]

    @property
    def generic(self) -> T:
        """The value of the first case."""
        return self.pairs[0][1]

    @property
    def value(self) -> T:
        """The value, if there is only one case. Otherwise raises `UndecidedError`."""
        if len(self.pairs) > 1:
            raise UndecidedError(
                f"The value depends on the parameters:\n{self}\n"
                "Use .at() for one point, or .generic for the first case."
            )
        return self.generic

    def __bool__(self) -> bool:
        return bool(self.value)

    def __index__(self) -> int:
        if not isinstance(value := self.value, int):
            raise TypeError(f"The value is a {type(value).__name__}, not a whole number.")
        return value

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Cases):
            return (self.pairs, self.assuming) == (other.pairs, other.assuming)
        if len(self.pairs) > 1 and type(other) is int:
            warn(
                f"The value depends on the parameters, so == {other} is False. For the condition, "
                f"write .equals({other})."
            )
        return len(self.pairs) == 1 and bool(self.generic == other)

    def equals(self, other: Cases[Any] | ExprLike) -> Condition | bool:
        """Return the condition for the value to be `other`, as `<`, `<=`, `>` and `>=` do."""
        return self._compared(sp.Eq, other)

    def __lt__(self, other: Cases[Any] | ExprLike) -> Condition | bool:
        return self._compared(sp.Lt, other)

    def __le__(self, other: Cases[Any] | ExprLike) -> Condition | bool:
        return self._compared(sp.Le, other)

    def __gt__(self, other: Cases[Any] | ExprLike) -> Condition | bool:
        return self._compared(sp.Gt, other)

    def __ge__(self, other: Cases[Any] | ExprLike) -> Condition | bool:
        return self._compared(sp.Ge, other)

    def _compared(self, relation: type[sp.Rel], other: Any) -> Condition | bool:
        """A case with no solution satisfies no relation. With no parameter it is True or False."""

        def holds(mine: Any, theirs: Any) -> Formula:
            if isinstance(mine, Exception) or isinstance(theirs, Exception):
                return False
            sides = [
                x if x is sp.oo else reader().expression(x, "the value") for x in (mine, theirs)
            ]
            if any(x is sp.oo for x in sides):
                return bool(relation(*[int(x is sp.oo) for x in sides]))
            return formula_of(relation(*sides, evaluate=False))

        def compute() -> Condition:
            others = other.pairs if isinstance(other, Cases) else [(Condition(sp.true), other)]
            for condition, _ in (self.pairs[0], others[0]):
                declare(condition._names())
                assume(condition.assuming)
            options = [
                (formula, here, there)
                for (here, mine), (there, theirs) in product(self.pairs, others)
                if (formula := holds(mine, theirs)) is not False
            ]
            if len(options) == 1 and options[0][0] is True and not isinstance(other, Cases):
                return options[0][1]  # as it is worded already
            return answer(
                any_of(both(f, formula_of(a.expr), formula_of(b.expr)) for f, a, b in options)
            )

        found = execute(compute, self, other)
        return found if found.parameters else bool(found)

    def __hash__(self) -> int:
        single = len(self.pairs) == 1 and isinstance(self.generic, (int, tuple))
        return hash(self.generic if single else tuple(c.expr for c, _ in self.pairs))

    def _point(self, point: Mapping[Any, Any] | None, values: Mapping[str, Any]) -> Point:
        return read_point(
            parameters_in(*self.pairs[0][0]._names(), *self.free_symbols), point, values
        )

    def at(self, point: Mapping[Any, Any] | None = None, /, **values: Any) -> T:
        """Return the value of the case that holds at a point, with the point put into it."""
        known = self._point(point, values)
        names = self.pairs[0][0]._names()
        fixed = {x: value for x, value in known.items() if x in names}
        for condition, value in self.pairs:
            if condition.at(fixed):
                return substituted(value, known)
        raise InputError(f"No case holds at {text(known)}.")

    def subs(
        self, point: Any = None, value: ExprLike | None = None, /, **values: ExprLike
    ) -> Cases[T]:
        """Return the cases that are left when some parameters are given values."""
        return self._substituted(self._point(by_name(point, value, values), {}))

    def _substituted(self, point: Point) -> Cases[T]:
        assumptions = assumptions_at(self.assuming, point)
        narrowed = [(condition._substituted(point), value) for condition, value in self.pairs]
        kept = [(c, substituted(value, point)) for c, value in narrowed if c.expr is not sp.false]
        return Cases(tuple(kept), assumptions)

    def _shown(self, write: Callable[[Any], str]) -> list[str]:
        """Write each value without the `assuming` that its case states already."""
        bare = [with_assuming(value, lambda: sp.true) for _, value in self.pairs]
        return [beside_decimals(value, write(value), write is _latex) for value in bare]

    def _legend(self) -> Legend:
        return Legend([condition.expr for condition, _ in self.pairs])

    @naming_repeats(typeset=False)
    def __str__(self) -> str:
        values = self._shown(_readable if len(self.pairs) > 1 else value_text)
        legend = self._legend()
        conditions = [condition._statement(legend) for condition, _ in self.pairs]
        if len(values) == 1:
            if isinstance(self.generic, Record):
                return str(self.generic)
            joint = "\n" if "\n" in values[0] else ", "
            assumed = f"{joint}assuming {assumptions_text(self.assuming)}"
            return values[0] if self.assuming is sp.true else values[0] + assumed
        if any("\n" in value or len(value) > _LONGEST_BESIDE for value in values):
            lines = [
                line
                for condition, value in zip(conditions, values, strict=True)
                for line in (f"if {condition}:", *(f"    {row}" for row in value.split("\n")))
            ]
        else:
            longest = max(map(len, values))
            lines = [f"{v:<{longest}}  if {c}" for v, c in zip(values, conditions, strict=True)]
        brace = ["⎧", *["⎪"] * (len(lines) - 2), "⎩"]
        if len(lines) > 2:
            brace[(len(lines) - 1) // 2] = "⎨"
        lines = [f"{piece} {line}" for piece, line in zip(brace, lines, strict=True)]
        lines += map(runs_text, _footnotes(legend))
        if self.assuming is not sp.true:
            lines.append(f"assuming {assumptions_text(self.assuming)}")
        return "\n".join(lines)

    @naming_repeats(typeset=True)
    def _latex_(self) -> str:
        if len(self.pairs) == 1 and isinstance(self.generic, Record):
            return _latex(self.generic)
        values = self._shown(_latex)
        legend = self._legend()
        tests = [rf"\text{{if }} {c._latex_statement(legend)}" for c, _ in self.pairs]
        body = _braced(values, tests, "{value} & {test}")
        if len(self.pairs) == 1:
            body = values[0]
        elif r"\begin{aligned}" in body or width(parse(body)) > DISPLAY_ROOM:
            body = _braced(values, tests, r"{test}\text{{:}} \\ \quad {value}")
        if footnotes := _footnotes(legend):
            body = latex_stack([body, *map(runs_latex, footnotes)])
        if self.assuming is sp.true:
            return body
        assumed = rf"\text{{assuming }} {assumptions_latex(self.assuming)}"
        line = rf"{body} \quad {assumed}"
        return line if width(parse(line)) <= DISPLAY_ROOM else latex_stack([body, assumed])


def _footnotes(legend: Legend) -> list[Runs]:
    named: list[Runs] = [["where ", *runs] for runs in legend.definitions()]
    return [*named, legend.rounding()] if legend.rounding() else named


def _braced(values: list[str], tests: list[str], layout: str) -> str:
    rows = (layout.format(value=v, test=t) for v, t in zip(values, tests, strict=True))
    return r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"


def value_text(value: object) -> str:
    """Return the value of a case as text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"no solution: {value}" if isinstance(value, Exception) else text(value)


def _readable(value: object) -> str:
    """Return the value in short lines. A long matrix is a grid, or else a list of its entries."""
    lines = value_text(value).split("\n")
    if isinstance(value, sp.MatrixBase) and len(value) > 1 and len(lines[0]) > _LONGEST_BESIDE:
        lines = grid(value).split("\n")
        if len(lines[0]) > _LONGEST_LINE:
            rows = enumerate(value.tolist(), 1)
            lines = [f"entry ({i}, {j}): {text(x)}" for i, r in rows for j, x in enumerate(r, 1)]
    wrapper = textwrap.TextWrapper(
        _LONGEST_LINE, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(line if len(line) <= _LONGEST_LINE else wrapper.fill(line) for line in lines)


def _latex(value: object) -> str:
    if not isinstance(value, (bool, Exception)):
        return latex(value)
    lines = latex_lines(value_text(value))
    return lines[0] if len(lines) == 1 else latex_stack(lines)
