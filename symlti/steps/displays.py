"""What a step displays between its sentences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from typing import Any

import sympy as sp

from symlti.notation import side_by_side, text
from symlti.notation.console import columns
from symlti.steps.measured import is_in_digits
from symlti.steps.templates import LINE_WIDTH, Slots, Templated, Values, freeze
from symlti.steps.terms import Term, named, show

_RELATIONS = {"=": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
_RELATIONS["~"] = r"\approx"


class Display(Templated):
    """The base of everything that stands on a line of its own."""


@dataclass(frozen=True, repr=False)
class Equation(Display):
    """A chain of terms with a relation between each two, true once `where` is put in."""

    sides: tuple[Term, ...]
    relations: tuple[str, ...]
    where: tuple[tuple[sp.Symbol, Any], ...] = ()

    def meanings(self) -> list[Any]:
        """Return the sympy value of each side."""
        return [side.meaning().subs(freeze(self.where)) for side in self.sides]

    def _template(self, slots: Slots) -> str:
        return " ".join(self._pieces(slots))

    def _pieces(self, slots: Slots) -> list[str]:
        pieces = [slots.add(self.sides[0])]
        for relation, (before, side) in zip(self.relations, pairwise(self.sides), strict=True):
            # A side that had nothing to simplify is not written again, nor are decimals.
            if relation == "~" and len(pieces) > 1 and is_in_digits(before):
                continue
            if len(pieces) == 1 or relation != "=" or before._latex_() != side._latex_():
                pieces += [_RELATIONS[relation], slots.add(side)]
        return pieces


@dataclass(frozen=True, repr=False)
class Statement(Display):
    """LaTeX with placeholders. It claims nothing that a test could check."""

    source: str
    values: Values = ()

    def _template(self, slots: Slots) -> str:
        return slots.fill(self.source, self.values)


@dataclass(frozen=True, repr=False)
class DisplayRow(Display):
    """Displays that share a line if there is room."""

    members: tuple[Display, ...]

    def _template(self, slots: Slots) -> str:
        return r", \qquad ".join(map(slots.add, self.members))

    def __str__(self) -> str:
        line = super().__str__()
        is_broken = "\n  = " in line  # in the middle of one member
        return line if _fits(line) and not is_broken else "\n\n".join(map(str, self.members))


@dataclass(frozen=True, repr=False)
class RowOperation(Display):
    """A matrix before and after elementary operations on its rows, or on its columns."""

    before: Term
    label: Statement
    after: Term
    columns: bool = False
    continued: bool = False  # from the display above, so that `before` is not written

    def _template(self, slots: Slots) -> str:
        before = "" if self.continued else slots.add(self.before) + " "
        return rf"{before}\xrightarrow{{{slots.add(self.label)}}} {slots.add(self.after)}"


@dataclass(frozen=True, repr=False)
class DisplayTable(Display):
    """Rows of values, with a label before each and a header above if they are given."""

    rows: tuple[tuple[Any, ...], ...]
    labels: tuple[Any, ...] = ()
    header: tuple[Any, ...] = ()

    def _cells(self) -> list[list[Any]]:
        rows = [list(row) for row in (self.header,) * bool(self.header) + self.rows]
        if self.labels:
            labels = (None,) * bool(self.header) + self.labels
            rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        return [list(row) for row in zip(*zip_longest(*rows), strict=True)]

    def _template(self, slots: Slots) -> str:
        cells = self._cells()
        lines = [" & ".join("" if x is None else slots.add(x) for x in row) for row in cells]
        if self.header and self.rows:
            lines[1] = r"\hline " + lines[1]
        layout = "c" * len(cells[0])
        if self.labels:
            layout = "c|" + layout[1:]
        return rf"\begin{{array}}{{{layout}}} " + r" \\ ".join(lines) + r" \end{array}"

    def __str__(self) -> str:
        rows = [["" if x is None else text(x) for x in row] for row in freeze(self)._cells()]
        blocks = []
        for number, cells in enumerate(zip(*rows, strict=True)):
            width = max(map(columns, cells))
            gap = " | " if self.labels and number == 0 else "  "
            blocks.append("\n".join(" " * (width - columns(c)) + c + gap for c in cells))
        aligned = side_by_side(blocks)
        if _fits(aligned) or not self.labels:
            return aligned
        # Too wide for columns: commas part the entries, and a long row takes a line for each.
        lines = []
        for label, (_, *row) in zip(blocks[0].split("\n"), rows, strict=True):
            entries = list(filter(None, row))
            line = label + ",   ".join(entries)
            onward = ",\n" + "| ".rjust(len(label))
            lines.append(line if _fits(line) else label + onward.join(entries))
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Boxed(Display):
    """The answer: a display, or a value in a sentence. Of a chain, only the end is in the box."""

    member: Any

    def _template(self, slots: Slots) -> str:
        member = self.member
        if isinstance(member, Equation) and set(member.relations) == {"="}:
            *working, value = member._pieces(slots)
            if len(working) > 2:
                return " ".join([*working, rf"\boxed{{{value}}}"])
        if isinstance(member, DisplayRow) and any(map(_is_chain, member.members)):
            return DisplayRow(tuple(map(Boxed, member.members)))._template(slots)
        return rf"\boxed{{{slots.add(member)}}}"

    def __str__(self) -> str:
        return str(self.member)


def _is_chain(display: Display) -> bool:
    return isinstance(display, Equation) and len(display.sides) > 2


def boxed(answer: object) -> Boxed:
    """Mark a display, or the value of a placeholder, as the answer."""
    return Boxed(answer)


def unboxed(obj: Any) -> Any:
    """Return a display or a value without its boxes."""
    if isinstance(obj, DisplayRow):
        return replace(obj, members=tuple(map(unboxed, obj.members)))
    return unboxed(obj.member) if isinstance(obj, Boxed) else obj


def single_displays(displays: Iterable[Display]) -> Iterator[Display]:
    """Yield the displays one by one, out of their rows and their boxes."""
    for display in map(unboxed, displays):
        if isinstance(display, DisplayRow):
            yield from single_displays(display.members)
        else:
            yield display


def _fits(block: str) -> bool:
    return max(map(columns, block.split("\n"))) <= LINE_WIDTH


def eq(*sides: object, where: Mapping[sp.Symbol, object] | None = None) -> Equation:
    """Return the chain of equal sides. A string between two sides is another relation."""
    terms: list[Term] = []
    relations: list[str] = []
    for side in sides:
        if isinstance(side, str) and side in _RELATIONS:
            relations.append(side)
        else:
            relations += ["="] * (len(terms) - len(relations))
            terms.append(show(side))
    if not relations or len(relations) != len(terms) - 1:
        raise TypeError("An equation needs two sides or more, with one relation between each two.")
    return Equation(tuple(terms), tuple(relations), tuple(where.items()) if where else ())


def statement(source: str, /, **values: object) -> Statement:
    """Return the display of a theorem or a definition, from math-mode LaTeX with placeholders."""
    return Statement(source, tuple(values.items()))


def row_operation(
    before: object, label: str, after: object, /, *, columns: bool = False, **values: object
) -> RowOperation:
    """Return the display of an arrow between two matrices, under LaTeX with placeholders."""
    return RowOperation(show(before), statement(label, **values), show(after), columns)


def table(
    rows: Iterable[Iterable[object]], labels: Iterable[object] = (), header: Iterable[object] = ()
) -> DisplayTable:
    """Return the display of a table. A cell is a value, a term, a string, or `None` for a gap."""
    return DisplayTable(tuple(map(tuple, rows)), tuple(labels), tuple(header))


def as_display(obj: object) -> Display:
    """Return what `note` displays for one of its arguments."""
    if isinstance(obj, Boxed):
        return Boxed(as_display(obj.member))
    if isinstance(obj, Display):
        return obj
    if isinstance(obj, str):
        raise TypeError(f"To display LaTeX, write statement({obj!r}).")
    if isinstance(obj, Term) and obj.op == "named":
        return eq(obj, obj.value)
    if isinstance(obj, Mapping):
        obj = [named(label, value) for label, value in obj.items()]
    if isinstance(obj, (list, tuple)):
        return as_display(obj[0]) if len(obj) == 1 else DisplayRow(tuple(map(as_display, obj)))
    return statement("@value", value=obj)
