"""Marking a class: each key once, each different answer once, and all of it in workers."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError, NoSolutionError, SymltiError
from symlti.logic import boolean, execute, formula_of
from symlti.logic.results.agreement import dissect
from symlti.logic.results.points import name_of, parameters_in
from symlti.marking.fitting import estimate
from symlti.marking.pool import Lost, results_of
from symlti.marking.questions import Question
from symlti.marking.registry import load_kinds
from symlti.marking.rosters import Student
from symlti.marking.sheets import Sheet, Variant, described
from symlti.reading import warn
from symlti.systems.models import TransferFunction

Version = tuple[str, tuple[tuple[str, Any], ...]]  # a question, and the values that it depends on
FOR_THE_TEACHER = ("unreadable", "undecided")
_KEY_PATIENCE = 6  # a key gets so many times as long as an answer


class Workload(NamedTuple):
    """The processor's seconds for each answer, and how many workers there are."""

    seconds: float
    workers: int | None

    def results(self, jobs: Sequence[Any], label: str, patience: int = 1) -> list[Any]:
        return results_of(jobs, label, self.seconds * patience, self.workers)


@dataclass(frozen=True)
class Mark:
    """What one answer earns. `share` is of the question's points."""

    status: str
    feedback: str = ""
    share: float = 0.0
    value: Any = None  # the answer as a later question can use it
    likeness: Hashable = None  # the same for equivalent answers
    is_key: bool = False  # whether it is right, and nothing else would be

    def points(self, most: Decimal) -> Decimal | None:
        if self.status in FOR_THE_TEACHER:
            return None
        return most if self.share == 1 else round(most * Decimal(self.share), 2)


def version_of(sheet: Sheet, name: str, variant: Variant) -> Version:
    return name, tuple((x, variant[x]) for x in sheet.names_in(name))


def place_of_version(sheet: Sheet, version: Version) -> str:
    name, values = version
    return f"{sheet.source}, {name}" + (f", for {described(dict(values))}" if values else "")


def _key(sheet: Sheet, version: Version) -> tuple[Question | SymltiError, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found: Question | SymltiError = sheet.posed(version[0], dict(version[1]))
        except SymltiError as error:
            found = error
    return found, [str(x.message) for x in caught if issubclass(x.category, UserWarning)]


def keys_of(sheet: Sheet, versions: Iterable[Version], load: Workload) -> dict[Version, Question]:
    """Return the question for each version, or refuse the first that has no answer."""
    load_kinds()  # once, before the workers fork
    versions = list(dict.fromkeys(versions))
    found = load.results([partial(_key, sheet, x) for x in versions], "Solving", _KEY_PATIENCE)
    keys, warned = {}, set()
    for version, outcome in zip(versions, found, strict=True):
        place = place_of_version(sheet, version)
        key, messages = (outcome.reason, []) if isinstance(outcome, Lost) else outcome
        if not isinstance(key, Question):
            raise InputError(f"In {place}: {key}")
        if isinstance(key.result, NoSolutionError) and not sheet.questions[version[0]].impossible:
            advice = (
                "Rule the variant out with `require`, or set `impossible = true` if that is meant."
            )
            raise InputError(f"In {place}: there is no answer. {key.result} {advice}")
        for message in messages if version[0] not in warned else ():
            warned.add(version[0])
            warn(f"In {place}: {message}")
        keys[version] = key
    return keys


def _marked(sheet: Sheet, name: str, key: Question, answer: str) -> Mark:
    exercise = sheet.questions[name]
    verdict, share, attempt, _ = key._outcome(answer, exercise.digits, exercise.partial)
    said = attempt.said if attempt else []
    value = said[0] if said and all(x == said[0] for x in said) else None
    if isinstance(key._key, TransferFunction) and isinstance(value, sp.MatrixBase):
        value = TransferFunction(sp.ImmutableMatrix(value), key._key.dt)
    is_key = verdict.status == "right" and (attempt is None or attempt.unique)
    return Mark(
        verdict.status,
        # A message that points into the answer has lines below the first.
        verdict.reason.partition("\n")[0],
        1.0 if verdict else share * exercise.partial,
        value if type(key._key) is type(value) or not hasattr(key._key, "_parts") else None,
        _likeness(said) if verdict.status == "wrong" and said else " ".join(answer.lower().split()),
        is_key,
    )


def _likeness(value: Any) -> Hashable:
    """Return a condition in its shortest form, and anything else by its value at one point."""
    if isinstance(value, list):
        parts = [_likeness(part) for part in value]
        return tuple(
            sorted(parts, key=str) if all(isinstance(x, sp.Expr) for x in value) else parts
        )
    if isinstance(value, Boolean) and not isinstance(value, sp.Expr):
        with suppress(SymltiError):
            value = execute(lambda: boolean(formula_of(value)), value)
        return str(value)
    shape, parts = dissect(value)
    point = {x: sp.Rational(sum(map(ord, name_of(x))) % 89 + 11, 97) for x in parameters_in(*parts)}
    point |= {x: sp.Integer(7) for x in point if name_of(x) == "k"}
    numbers = [estimate(part, point) for part in parts]
    return str(shape), tuple(
        str(x) if y is None else f"{y + 0:.10g}" for x, y in zip(parts, numbers, strict=True)
    )


def _followed(
    sheet: Sheet, version: Version, key: Question, answer: str, earlier: Mapping[str, Mark]
) -> Mark:
    """Mark an answer by the key, and if that does not do, from the student's own earlier ones."""
    name = version[0]
    mark = _marked(sheet, name, key, answer)
    if not earlier or mark.share == 1 or mark.status in ("blank", "unreadable"):
        return mark
    names = " and ".join(earlier)
    if any(x.value is None for x in earlier.values()):
        return Mark(
            "undecided", f"It differs from the key, and may follow from the answer to {names}."
        )
    try:
        own = sheet.posed(name, dict(version[1]), {x: other.value for x, other in earlier.items()})
    except SymltiError:
        return mark
    other = _marked(sheet, name, own, answer)
    is_alternative = all(x.status == "right" for x in earlier.values())
    if other.share <= mark.share and not is_alternative and other.status in (mark.status, "wrong"):
        return mark
    feedback = "; ".join(filter(None, [f"marked from your own answer to {names}", other.feedback]))
    return replace(other, feedback=feedback, is_key=False)


def marks_of(
    sheet: Sheet, students: Sequence[Student], load: Workload
) -> tuple[list[dict[str, Mark]], dict[Version, Question]]:
    """Return each student's marks by question, and the keys."""
    names = {name: sheet.names_in(name) for name in sheet.questions}
    versions = [
        {name: (name, tuple((x, s.variant[x]) for x in names[name])) for name in names}
        for s in students
    ]
    keys = keys_of(sheet, (x for own in versions for x in own.values()), load)
    marks: list[dict[str, Mark]] = [{} for _ in students]
    needs = {
        name: [x for x in exercise.references() if x in names]
        for name, exercise in sheet.questions.items()
    }
    while ready := [x for x in names if x not in marks[0] and all(y in marks[0] for y in needs[x])]:
        jobs: dict[Hashable, Any] = {}
        waiting = []
        for student, own, version in zip(students, marks, versions, strict=True):
            for name in ready:
                earlier = {
                    x: own[x] for x in needs[name] if not own[x].is_key and own[x].status != "blank"
                }
                task = (
                    version[name],
                    student.answers[name],
                    tuple(student.answers[x] for x in earlier),
                    tuple(earlier),
                )
                if task not in jobs:
                    jobs[task] = partial(_followed, sheet, task[0], keys[task[0]], task[1], earlier)
                waiting.append((own, name, task))
        # Answers to one key stay together, so that a worker has what it keeps of that key at hand.
        order = sorted(jobs, key=lambda task: str(task[0]))  # type: ignore[index]
        found = dict(zip(order, load.results([jobs[x] for x in order], "Marking"), strict=True))
        for own, name, task in waiting:
            mark = found[task]
            own[name] = Mark("undecided", mark.reason) if isinstance(mark, Lost) else mark
    return [{name: own[name] for name in names} for own in marks], keys
