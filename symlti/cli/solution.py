"""The whole worked solution of a problem, as one derivation."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from symlti.cli.topics import Answer, System, Topic
from symlti.logic import Condition
from symlti.logic.calls.frame import with_assuming
from symlti.report.derivation import Derivation, full_page
from symlti.steps import (
    DisplayRow,
    Equation,
    Statement,
    Step,
    heading,
    named,
    note,
    recording,
    replay,
    statement,
)
from symlti.steps.measured import is_measured
from symlti.systems.models import StateSpace, TransferFunction

_LONGEST_RESULT = 5000  # characters; about a page
_IMPLIED_BY = {
    "stabilizable": ("controllable", "feedback can move every unstable mode"),
    "detectable": ("observable", "the output shows every unstable mode"),
    "lyapunov_stable": ("stable", "every free motion dies out"),
    "bibo_stable": ("stable", "every pole is stable, being an eigenvalue"),
}
# The other parts draw on these.
_FIRST = ("charpoly", "tf")


class Part(NamedTuple):
    """A topic with its plain answer and its derivation. The time may have run out for either."""

    topic: Topic
    answer: Answer | None
    work: Answer | None


def worked_solution(name: str, system: System, parts: Sequence[Part], full: bool) -> Derivation:
    values = {
        part.topic.key: part.answer.value
        for part in parts
        if part.answer and _is_property(part.answer)
    }
    always = {key for key, value in values.items() if value.expr is sp.true}
    with recording() as steps:
        heading("The system")
        _state(system)
        for part in sorted(parts, key=lambda part: part.topic.function not in _FIRST):
            heading("@title", title=part.topic.title)
            stronger, reason = _IMPLIED_BY.get(part.topic.key, ("", ""))
            if {stronger, part.topic.key} <= always:
                words = f"The system is {stronger}, so {reason}. It is @result."
                note(words, result=values[part.topic.key])
            else:
                _work(part, system, full)
        heading("Summary")
        for part in parts:
            if part.answer is not None and _fits(part.answer, full) and _is_property(part.answer):
                subject = "loop" if part.topic.is_extra else "system"
                note("The @subject is @result.", subject=subject, result=part.answer.value)
    title = f"Worked solution of {name}" if name else "Worked solution"
    names = tuple(system.parameters)
    return Derivation(title, None, tuple(steps), system.assuming, names, is_measured(system))


def _state(system: System) -> None:
    if isinstance(system, TransferFunction):
        G = named("G(@x)", system._value(), x=system.variable)
        note("The system, in @time, has the transfer function", G, time=str(system._timebase))
        return
    x, u, y, step = (
        ("x_k", "u_k", "y_k", "x_{k+1}") if system.is_discrete else ("x", "u", "y", r"\dot{x}")
    )
    equations = f"{step} = A{x}" + f" + B{u}" * (system.B is not None)
    if system.C is not None:
        equations += rf", \qquad {y} = C{x}" + f" + D{u}" * (system.D is not None)
    note("The system, in @time, is", statement(equations), time=str(system._timebase))
    note("with", [named(label, matrix) for label, matrix in system._parts()])


def _is_property(answer: Answer) -> bool:
    return isinstance(answer.value, Condition)


def _fits(answer: Answer, full: bool) -> bool:
    return full or len(answer.text) <= _LONGEST_RESULT


def _bare(value: object, system: System) -> object:
    """Return a result without the assumptions that the first line of the page has stated."""
    if getattr(value, "assuming", None) != system.assuming:
        return value
    if isinstance(value, Condition):
        return dataclasses.replace(value, assuming=sp.true)
    return with_assuming(value, lambda: sp.true)


def is_derived(topic: Topic, system: System) -> bool:
    """Minimality rests on the parts before it, and a given transfer function needs no work."""
    given = topic.function == "tf" and isinstance(system, TransferFunction)
    return topic.function != "is_minimal" and not given


def _work(part: Part, system: System, full: bool) -> None:
    topic, answer, work = part
    if answer is None:
        note("This was not found within the time limit.")
    elif answer.status != "ok":
        note("@reason", reason=str(answer.value or answer.text))
    elif work is not None and work.status == "ok":
        _replay(work.value, system)
    else:
        if topic.function == "is_minimal":
            rank = "reachable" if system.is_discrete else "controllable"
            words = f"A system is minimal iff it is both {rank} and observable. By the parts above,"
            words += " this one is"
            if _fits(answer, full):
                note("@words @result.", words=words, result=answer.value)
                return
        elif not is_derived(topic, system):
            words = "In lowest terms, it is"
        else:
            reason = "is too long to print" if work and work.status == "too long" else "is missing"
            words = f"The derivation {reason}. The result is"
        if _fits(answer, full):
            note("@words", _bare(answer.value, system), words=words)
        else:
            note("@words too long to print.", words=words)


def _replay(work: Derivation, system: System) -> None:
    """Add the steps of one part. It states its assumptions only if it needs more."""
    same = work.assuming == system.assuming
    result = _bare(work.result, system)
    own = [_plainer(step, system) for step in work.steps if not _restates(step, system)]
    steps = full_page(Derivation(work.title, result, tuple(own)))
    if not same:
        note("In this part, assume @more.", more=work.assuming)
        steps = [dataclasses.replace(x, assuming=x.assuming & work.assuming) for x in steps]
    replay(steps)


def _restates(step: Step, system: System) -> bool:
    """Say whether a step only introduces the system's matrices, which the first part has done."""
    rows = (x.members if isinstance(x, DisplayRow) else (x,) for x in step.displays)
    firsts = [x.sides[0] if isinstance(x, Equation) else None for row in rows for x in row]
    labels = {x.data[0] if x is not None and x.op == "named" else None for x in firsts}
    optional = step.again == "" and isinstance(system, StateSpace)
    return optional and bool(labels) and labels <= set("ABCD")


def _plainer(step: Step, system: System) -> Step:
    """Return the step without the system's assumptions after each result that it states."""
    displays = tuple(
        dataclasses.replace(x, values=tuple((name, _bare(v, system)) for name, v in x.values))
        if isinstance(x, Statement)
        else x
        for x in step.displays
    )
    return dataclasses.replace(step, displays=displays)
