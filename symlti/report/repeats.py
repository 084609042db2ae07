"""What a page has shown already, it does not show again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from sympy import MatrixBase

from symlti.steps import Display, Equation, RowOperation, Statement, Step, Term, single_displays


class _Fact(NamedTuple):
    """What a display says of a name. It is out of date once the name has another meaning."""

    subject: object
    meaning: Term | None = None
    written: Term | None = None


def without_repeats(steps: Iterable[Step]) -> list[Step]:
    """Return the steps, with `again` for each that has one and holds nothing new.

    A row operation leaves out the matrix that it starts from, if that is the last one shown.
    """
    kept: list[Step] = []
    seen: set[_Fact] = set()
    meanings: dict[object, object] = {}
    last: Term | None = None
    for step in steps:
        facts = list(_facts(step.displays)) or [_Fact((step.text, step.values))]
        is_old = all(fact in seen and meanings[fact.subject] == fact.meaning for fact in facts)
        if is_old and step.again is not None and not step.has_box():
            kept += [replace(step, text=step.again, displays=())] * bool(step.again)
            continue
        seen.update(facts)
        meanings |= {fact.subject: fact.meaning for fact in facts}
        displays = []
        for display in step.displays:
            follows = isinstance(display, RowOperation) and display.before == last
            displays.append(replace(display, continued=True) if follows else display)  # type: ignore[type-var]
            ending = _ending(display)
            if (
                ending is not None
                and ending.op == "value"
                and isinstance(ending.data[0], MatrixBase)
            ):
                last = ending
        kept.append(replace(step, displays=tuple(displays)))
    return kept


def _facts(displays: Iterable[Display]) -> Iterator[_Fact]:
    for display in single_displays(displays):
        if isinstance(display, Equation) and set(display.relations) == {"="}:
            first, last = display.sides[0], display.sides[-1]
            yield _Fact(first.data if first.op == "named" else first, first.value, last)
        else:
            # A rule reads the same in every case, though its names have other values there.
            yield _Fact(display._latex_() if isinstance(display, Statement) else display)


def _ending(display: Display) -> Term | None:
    if isinstance(display, Equation):
        return display.sides[-1]
    if isinstance(display, Statement) and len(display.values) == 1:
        return next((x for _, x in display.values if isinstance(x, Term)), None)
    return display.after if isinstance(display, RowOperation) else None
