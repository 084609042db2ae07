"""Any record, field by field. `registry.record` gives a class its labels and units."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from symlti.errors import NoSolutionError
from symlti.logic.results.points import parameters_in
from symlti.marking import prose
from symlti.marking.answers import says_nothing
from symlti.marking.fitting import estimate
from symlti.marking.registry import labelling_of, marks
from symlti.marking.task import Task, Wrong
from symlti.values import Record, Value

_PLAIN_UNITS = r"(?<=[\d)π]) ?\(?(?:rad ?/ ?s(?:ec)?|sec(?:onds?|s)?)\b\)?"
_DEGREES = r" ?(?:°|deg(?:rees?)?\b)"


def _is_checkable(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return all(map(_is_checkable, value))
    return isinstance(value, (int, sp.Basic, sp.MatrixBase, Value, NoSolutionError))


def labels_of(key: Record) -> dict[str, tuple[str, ...]]:
    """Return the parts of a record that can be asked for, each with its other names."""
    labels = labelling_of(type(key)).labels
    names = [f.name for f in dataclasses.fields(key) if f.init and f.name != "assuming"]
    return {
        name: tuple(labels.get(name, ()))
        for name in dict.fromkeys([*names, *labels])
        if not name.startswith("_") and _is_checkable(getattr(key, name, None))
    }


@marks(Record)
def by_fields(task: Task, key: Record, answer: Any) -> None:
    labels = labels_of(key)
    required = [x for x in labelling_of(type(key)).required if x in labels] or list(labels)[:1]
    is_chosen = isinstance(answer, Mapping)  # a dict says which parts to mark
    parts = task.fields(answer, {required[0]: (), **labels})
    tests = [partial(by_field, task, key, name, part) for name, part in parts.items()]
    missing = [] if is_chosen else [name for name in required if name not in parts]
    if missing and task.attempt.counting:
        tests += [partial(_lacks, name) for name in missing]
    task.each(tests)
    if missing:  # all that it gives is right, and the question may have asked for no more
        task.fields(answer, labels, required)


def _lacks(name: str) -> None:
    raise Wrong(f"the answer has no {name}")


def by_field(task: Task, key: Record, name: str, answer: Any) -> None:
    """Compare one part of a record, in its unit."""
    labelling, value = labelling_of(type(key)), getattr(key, name)
    if isinstance(answer, str) and task.named("s") not in parameters_in(value):
        answer = re.sub(r"(?<=\d) ?s\b", "", re.sub(_PLAIN_UNITS, "", answer))
    try:
        if name in labelling.by:
            labelling.by[name](task, value, answer)
        elif name in labelling.units and isinstance(answer, str):
            in_unit(task, value, answer, labelling.units[name])
        else:
            task.compare(value, answer)
    except Wrong as wrong:
        wrong.reason = f"in {name}, {wrong.reason}"
        raise


def in_unit(task: Task, key: Any, answer: str, unit: str) -> None:
    """Compare a value, or a list of them, that may be given in another unit than `unit`."""
    is_scalar = isinstance(key, (int, sp.Expr)) and not isinstance(key, sp.MatrixBase)
    if unit == "percent":
        answer, count = re.subn(r" ?(?:%|per ?cent\b)", "", answer)
        is_fraction = not count and is_scalar and task.choose([False, True])
        return task.compare(key / 100 if is_fraction else key, answer)
    if unit == "factor":
        # Of "6 (15.6 dB)" and "6 = 15.6 dB", each is compared.
        stated = (
            prose.split(re.sub(r"\(([^()]*dB)\)", r"= \1", answer), rf"{prose.EQUALS}|\bor\b")
            if "dB" in answer
            else [answer]
        )
        for part in stated:
            bare, count = re.subn(r"(?i) ?dB\b", "", part)
            in_decibels = is_scalar and key != 0 and (count or task.choose([False, True]))
            task.compare(20 * sp.log(key) / sp.log(10) if in_decibels else key, bare)
        return None
    answer, in_degrees = re.subn(_DEGREES, "", answer)
    answer, in_radians = re.subn(r" ?rad(?:ians?|s)?\b", "", answer)
    is_degrees = bool(in_degrees) or (
        unit == "degrees" and not (in_radians or re.search("π|pi", answer))
    )
    turn = sp.Integer(360) if is_degrees else 2 * sp.pi
    scale = turn / (360 if unit == "degrees" else 2 * sp.pi)
    if is_scalar and not says_nothing(answer):
        angle = task.expression(answer)
        return task.equal(key * scale, _turned(task, angle, [key * scale], turn))
    if isinstance(key, (list, tuple)) and all(isinstance(x, (int, sp.Expr)) for x in key):
        angles = [x * scale for x in key]
        return task.same_roots(
            angles, [_turned(task, x, angles, turn) for x in task.listed(answer)]
        )
    return task.compare(key, answer)


def _turned(task: Task, angle: sp.Expr, keys: list[sp.Expr], turn: sp.Expr) -> sp.Expr:
    """Return the angle, with the whole turns added that bring it nearest to one of the keys."""
    point = dict.fromkeys(task.names, sp.Rational(7, 5))
    gaps = [
        estimate((x - task.typed(angle)) / turn, point) for x in keys if x.is_finite is not False
    ]
    turns = [gap.real for gap in gaps if gap is not None]
    return angle + turn * round(min(turns, key=lambda x: abs(x - round(x)), default=0))
