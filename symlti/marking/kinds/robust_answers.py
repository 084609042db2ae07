"""Norms, and "for all" or "there exists" with the values that are offered as proof."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from symlti.logic import Condition
from symlti.logic.results.points import describe, name_of, put_in_condition
from symlti.marking.kinds.records import in_unit
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong

_VALUE = r"(?<![\w<>!=]){name} ?= ?([^,;=<>]+?)(?=\s*(?:[,;]|\band\b|\bworks\b|\.?$))"
_LINKS = (
    r"(?i)\b(?:for (?:example|instance)|e\.g\.|such as|take|with|at|for|and|works|it fails)(?!\w)"
)


@marks("norm")
def by_gain(task: Task, key: sp.Expr, answer: Any) -> None:
    if isinstance(answer, str) and "dB" in answer and key is not sp.oo:
        return in_unit(task, key, answer, "factor")
    return task.compare(key, answer)


@marks("for_all", "exists")
def by_witness(task: Task, key: Any, answer: Any) -> None:
    """With no parameter left, any values that prove the verdict will do, and no others."""
    if not isinstance(key, Condition) or key.parameters or not isinstance(answer, str):
        return task.compare(key, answer)
    assert key.decider is not None
    is_example, (variables, place) = key.decider[0], key.decider[1].args
    point, rest = {}, answer
    for x in variables:
        if found := re.search(_VALUE.format(name=re.escape(name_of(x))), rest):
            point[x] = task.typed(task.expression(found[1]))
            rest = rest.replace(found[0], "", 1)
    if not point:
        return task.compare(key, answer)
    verdict = re.sub(_LINKS, "", rest).strip(" ,;:.()")
    task.compare(key, verdict or is_example)
    if bool(key) != is_example:  # a point cannot prove this verdict, and only illustrates it
        return None
    if Condition(put_in_condition(place, point)).example() is None:
        what = "an example" if is_example else "a counterexample"
        raise Wrong(f"the verdict is right, but {describe(point)} is not {what} in the range")
    return None
