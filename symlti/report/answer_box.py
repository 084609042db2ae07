"""The answer of a page: boxed where the steps reach it, or else added after them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.logic import Cases, Condition
from symlti.notation import latex, text
from symlti.steps import Boxed, Display, DisplayRow, Equation, Statement, Step, statement
from symlti.steps.templates import PLACEHOLDER, unbracketed
from symlti.values import Record, Value

# A 1×1 matrix that multiplies nothing.
_ONE_ENTRY = re.compile(
    r"\\begin\{bmatrix\}((?:(?!\\\\|&|\\begin).)*?)\\end\{bmatrix\}"
    r"(?=\s*(?:[,&]|\\\\|\\right|\\end|\\q?quad|$))"
)


def with_answer(steps: Sequence[Step], result: Any, assuming: Boolean) -> list[Step]:
    """Return the steps with the result in a box, once."""
    page = boxed_in_place(steps, result, assuming)
    if page is None:
        page = [step.without_boxes() for step in steps]
        is_titled = any(step.level for step in steps)
        if is_titled:
            page.append(Step("Result", level=1))
        page.append(_closing(result, is_titled))
    return page


def boxed_in_place(steps: Sequence[Step], result: Any, assuming: Boolean) -> list[Step] | None:
    """Return the steps with a box where they give the result, or None if they do not give it."""
    if result is None:
        return list(steps)
    starts = [i for i, step in enumerate(steps) if step.level == 1 and "@number" in step.text]
    if isinstance(result, Cases) and starts and not _ends_boxed(steps, starts[-1]):
        return _in_each_case(steps, starts, result)
    if any(step.has_box() for step in steps):
        last = max(i for i, step in enumerate(steps) if step.has_box())
        # What is said of all the cases together replaces what was said in each.
        if starts and _ends_boxed(steps, starts[-1]):
            return [*(step.without_boxes() for step in steps[:last]), *steps[last:]]
        return list(steps)
    if isinstance(result, Cases) and len(result) == 1:
        result = result.generic
    if isinstance(result, Record) and result.assuming not in (sp.true, assuming):
        return None
    return _with_parts_boxed(steps, result)


def _ends_boxed(steps: Sequence[Step], last_case: int) -> bool:
    """Say whether an answer is given after the last case has ended."""
    outside = steps[0].assuming
    return any(step.has_box() and step.assuming == outside for step in steps[last_case:])


def _in_each_case(steps: Sequence[Step], starts: list[int], cases: Cases[Any]) -> list[Step] | None:
    """A summary helps where each value takes a line, but not where it takes a page."""
    values = [x for _, x in cases if not isinstance(x, Exception)]
    if not values or not all(isinstance(x, Record) and "\n" in str(x) for x in values):
        return None
    page = list(steps[: starts[0]])
    for start, end in pairwise([*starts, len(steps)]):
        case = list(steps[start:end])
        if not any(step.has_box() for step in case):
            case = next(filter(None, (_with_parts_boxed(case, x) for x in values)), [])
        if not case:
            return None
        page += case
    return page


def _with_parts_boxed(steps: Sequence[Step], result: Any) -> list[Step] | None:
    """Box the result as a whole, or else each of its parts."""
    wholes = [[result]]
    if isinstance(result, Record):
        parts = [x for label, x in result._parts() if label != "D" or any(x)]
        wholes.append([x for x in parts if not isinstance(x, str)])
    elif isinstance(result, (list, tuple)):
        wholes.append(list(result))
    for parts in filter(None, wholes):
        page, missing = list(steps), set(map(_spelling, parts))
        stated = [set() if _is_check(step) else _stated(step) for step in steps]
        if isinstance(result, (int, sp.Number)):
            # An earlier 2 need not be the result 2.
            last = [i for i, step in enumerate(steps) if not _is_check(step)][-2:]
            stated = [found if i in last else set() for i, found in enumerate(stated)]
        while any(found & missing for found in stated):
            # The data may look like a part of the answer, so the last and fullest step is taken.
            best = max(range(len(page)), key=lambda i: (len(stated[i] & missing), i))
            page[best] = _with_boxes(page[best], missing, isinstance(result, Record))
            missing -= stated[best]
        if not missing:
            return page
    return None


def _is_check(step: Step) -> bool:
    return bool(step.level) or step.role == "check" or step.text.startswith("Check")


def _stated(step: Step) -> set[str]:
    """Return the values that a step arrives at."""
    found = {_ending(x) for display in step.displays for x in _members(display)}
    return {x for x in found | set(_in_sentence(step).values()) if x is not None}


def _members(display: Display) -> tuple[Display, ...]:
    return display.members if isinstance(display, DisplayRow) else (display,)


def _ending(display: Display) -> str | None:
    value: Any = None
    if isinstance(display, Equation) and set(display.relations) == {"="}:
        value = display.sides[-1].data[0] if display.sides[-1].op == "value" else None
    elif isinstance(display, Statement) and len(display.values) == 1:
        value = display.values[0][1]
    return None if value is None else _spelling(value)


def _in_sentence(step: Step) -> dict[str, str]:
    # Numbers are left out: a 2 in a sentence need not be the result 2.
    used = PLACEHOLDER.findall(step.text)
    return {
        name: _spelling(value)
        for name, value in step.values
        if name in used and not isinstance(value, (int, str, sp.Number))
    }


def _with_boxes(step: Step, wanted: set[str], is_record: bool) -> Step:
    def box(display: Display) -> Display:
        members = _members(display)
        hits = [_ending(x) in wanted for x in members]
        # A zero D is not looked for, but it belongs with A, B and C.
        if all(hits) or (is_record and len(hits) > 2 and all(hits[:-1])):
            return Boxed(display)
        if any(hits):
            return DisplayRow(tuple(map(box, members)))
        return display

    displays = tuple(map(box, step.displays))
    shown = {_ending(x) for display in step.displays for x in _members(display)}
    names = [name for name, x in _in_sentence(step).items() if x in wanted - shown]
    values = tuple((name, Boxed(x) if name in names else x) for name, x in step.values)
    return replace(step, displays=displays, values=values)


def _spelling(value: Any) -> str:
    """Return text that is the same for a list and a tuple, and for a scalar and its matrix."""
    return text(tuple(value) if isinstance(value, list) else unbracketed(value))


def _closing(result: Any, titled: bool) -> Step:
    """Return the step that gives the result: in a sentence if it is empty or a count."""
    if isinstance(result, Cases):
        if len(result) == 1 and isinstance(result.generic, (int, tuple)):
            counts = result.generic
            if type(counts) is int or (type(counts) is tuple and counts):
                return Step("The result is @counts.", values=(("counts", Boxed(counts)),))
        # Each case has given its reason already.
        pairs = ((c, "no solution" if isinstance(x, Exception) else x) for c, x in result)
        result = replace(result, pairs=tuple(pairs))
    if isinstance(result, Condition):
        return Step("The answer is: @result.", values=(("result", Boxed(result)),))
    if isinstance(result, (list, sp.MatrixBase)) and not len(result):
        return Step("So the result is @empty.", values=(("empty", Boxed("empty")),))
    shown = Boxed(statement("@result", result=_Result(result)))
    return Step("" if titled else "The result is", (shown,))


@dataclass(frozen=True, repr=False)
class _Result(Value):
    """Any result, written as it is: a list keeps its brackets, and nothing is converted."""

    value: Any = field(hash=False)

    def __str__(self) -> str:
        if isinstance(self.value, sp.MatrixBase):
            return str(statement("@matrix", matrix=self.value))
        return text(self.value)

    def _latex_(self) -> str:
        return _ONE_ENTRY.sub(r"\1", latex(unbracketed(self.value)))
