"""Steps, and the recording that collects them. Each thread and task has its own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from textwrap import indent
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.notation import latex_stack, latex_words, text
from symlti.steps.displays import Boxed, Display, as_display, unboxed
from symlti.steps.templates import PLACEHOLDER, Slots, Templated, Values, freeze
from symlti.values import Value


@dataclass(frozen=True, repr=False)
class Step(Value):
    """Prose and the displays that follow it, or a heading if `level` is 1 or more.

    `text` has placeholders for `values`. The displayed equations hold wherever `assuming` does.
    A page that has shown all this before prints only the text `again`, if there is one.
    `role` is "check" for a check of what has been found, and "obstacle" for why nothing can be.
    """

    text: str
    displays: tuple[Display, ...] = ()
    values: Values = ()
    level: int = 0
    assuming: Boolean = sp.true
    again: str | None = None
    role: str = ""

    def prose(self) -> Iterator[str | tuple[str, str]]:
        """Yield the text in runs: a string for words, and (LaTeX, text) for mathematics."""
        for number, run in enumerate(self.text.split("$")):
            if number % 2:
                yield _inline(run, self.values)
                continue
            for position, piece in enumerate(PLACEHOLDER.split(run)):
                yield from _runs(dict(self.values)[piece]) if position % 2 else [piece]

    def without_boxes(self) -> Step:
        """Return the step as a part of the working, where it gave an answer."""
        values = tuple((name, unboxed(value)) for name, value in self.values)
        return replace(self, displays=tuple(map(unboxed, self.displays)), values=values)

    def has_box(self) -> bool:
        """Say whether the step gives an answer."""
        return self.without_boxes() != self

    def templates(self) -> list[str]:
        """Return all the LaTeX of the step that is our own, without the values."""
        formulas = [Slots().fill(run, self.values) for run in self.text.split("$")[1::2]]
        terms = [Slots().add(x) for _, x in self.values if isinstance(x, Templated)]
        return formulas + terms + [Slots().add(display) for display in self.displays]

    def sentence(self) -> str:
        """Return the prose as plain text."""
        return "".join(run if isinstance(run, str) else run[1] for run in self.prose())

    def __str__(self) -> str:
        blocks = [self.sentence(), *(indent(str(display), "    ") for display in self.displays)]
        return "\n\n".join(filter(None, blocks))

    def _latex_(self) -> str:
        prose = " ".join(latex_words(r) if isinstance(r, str) else r[0] for r in self.prose())
        lines = [prose, *(r"\quad " + display._latex_() for display in self.displays)]
        return latex_stack(lines)


def _inline(source: str, values: Values) -> tuple[str, str]:
    slots = Slots()
    template = slots.fill(source, values)
    return slots.latex(template), slots.text(template, tall=False)


def _runs(value: Any) -> list[str | tuple[str, str]]:
    """Return what a placeholder outside the dollars stands for."""
    if isinstance(value, Boxed):
        runs = [(latex_words(r), r) if isinstance(r, str) else r for r in _runs(value.member)]
        return [(rf"\boxed{{{''.join(r[0] for r in runs)}}}", "".join(r[1] for r in runs))]
    if hasattr(value, "_prose_"):
        return list(value._prose_())
    members = value if type(value) is tuple else (value,)
    if all(isinstance(member, str) or _is_count(member) for member in members):
        return [", ".join(map(text, members))]
    return [_inline("@value", (("value", value),))]


def _is_count(value: object) -> bool:
    return isinstance(value, int) and 0 <= value < 10**6


@dataclass
class _Recorder:
    steps: list[Step] = field(default_factory=list)
    # The depth and the condition of the enclosing `with heading(...)` blocks.
    depth: int = 0
    enclosing: Boolean = sp.true
    # The same, with the condition of the latest heading.
    assuming: Boolean = sp.true
    titled: bool = False
    # How many public calls are under way. Only the outermost has the answer.
    calls: int = 0

    def add(self, step: Step) -> None:
        self.steps.append(step.without_boxes() if self.calls > 1 else step)


_recorder: ContextVar[_Recorder | None] = ContextVar("symlti_recorder", default=None)


def noting() -> bool:
    """Return whether a derivation is being recorded."""
    return _recorder.get() is not None


def note(
    text: str,
    /,
    *displays: object,
    assuming: Boolean = sp.true,
    again: str | None = None,
    **values: object,
) -> None:
    """Add a step to the derivation, if one is being recorded. `None` is no display."""
    recorder = _recorder.get()
    if recorder is not None:
        shown = tuple(freeze(as_display(display)) for display in displays if display is not None)
        condition = _both(recorder.assuming, assuming)
        checked = _checked(f"{text} {again or ''}", values)
        recorder.add(Step(text, shown, checked, 0, condition, again))


def check(text: str, /, *displays: object, **values: Any) -> None:
    """Note a check of what has been found. Its equations show their numbers: see `worked`."""
    _note_as("check", text, *displays, **values)


def obstacle(text: str, /, *displays: object, **values: Any) -> None:
    """Note why there is no solution, just before the error is raised, in place of its message."""
    _note_as("obstacle", text, *displays, **values)


def _note_as(role: str, text: str, /, *displays: object, **values: Any) -> None:
    if (recorder := _recorder.get()) is not None:
        # What stops an inner call stops the outer one, so an obstacle keeps its box.
        calls, recorder.calls = recorder.calls, 0
        note(text, *displays, **values)
        recorder.calls = calls
        recorder.steps[-1] = replace(recorder.steps[-1], role=role)


def no_solution(error: Exception) -> None:
    """End the working that has run into this error."""
    if (recorder := _recorder.get()) is None:
        return
    steps = recorder.steps
    if not steps or steps[-1].role != "obstacle":
        note("@reason", reason=str(error))
    steps[:-1] = [step.without_boxes() for step in steps[:-1]]
    if not steps[-1].has_box():
        obstacle("So there is @none.", none=Boxed("no solution"))


@contextmanager
def within_call() -> Iterator[None]:
    """The block is a public call. What it finds for another call is not the answer of the page."""
    recorder = _recorder.get() or _Recorder()
    recorder.calls += 1
    try:
        yield
    finally:
        recorder.calls -= 1


def has_parts() -> bool:
    """Return whether what is noted next would fall under a heading that was not meant for it."""
    recorder = _recorder.get()
    if recorder is None:
        return False
    return next((x.level for x in reversed(recorder.steps) if x.level), 0) > recorder.depth


def _checked(text: str, values: dict[str, object]) -> Values:
    if text.count("$") % 2:
        raise TypeError(f"A dollar is not closed in {text!r}.")
    if missing := set(PLACEHOLDER.findall(text)) - set(values):
        raise TypeError(f"No value is given for @{min(missing)} in {text!r}.")
    return freeze(tuple(values.items()))


def _both(first: Boolean, second: Boolean) -> Boolean:
    if first is sp.true or second is sp.true:
        return second if first is sp.true else first
    return sp.And(first, second)


class heading:
    """Start a titled part, whose equations hold where `assuming` does.

    It lasts until the next heading or, in a `with` statement, to the end of the block.
    """

    def __init__(self, text: str, /, *, assuming: Boolean = sp.true, **values: object) -> None:
        self._recorder = recorder = _recorder.get()
        if recorder is not None:
            self._before = recorder.depth, recorder.enclosing
            recorder.assuming, recorder.titled = _both(recorder.enclosing, assuming), True
            title = Step(text, (), _checked(text, values), recorder.depth + 1, recorder.assuming)
            recorder.steps.append(title)

    def __enter__(self) -> None:
        if (recorder := self._recorder) is not None:
            recorder.depth += 1
            recorder.enclosing, recorder.titled = recorder.assuming, False

    def __exit__(self, *error: object) -> None:
        if (recorder := self._recorder) is not None:
            recorder.depth, recorder.enclosing = self._before
            recorder.assuming, recorder.titled = recorder.enclosing, False


class recording:
    """Collect the steps of the block in the list that it gives. An outer recording gets none."""

    def __enter__(self) -> list[Step]:
        recorder = _Recorder()
        self._token = _recorder.set(recorder)
        return recorder.steps

    def __exit__(self, *error: object) -> None:
        _recorder.reset(self._token)


class silently:
    """Keep no notes inside the block."""

    def __enter__(self) -> None:
        self._token = _recorder.set(None)

    def __exit__(self, *error: object) -> None:
        _recorder.reset(self._token)


def replay(steps: Iterable[Step]) -> None:
    """Add the steps of another recording, under the current heading and its condition."""
    recorder = _recorder.get()
    if recorder is not None:
        for step in steps:
            level = step.level and step.level + recorder.depth + recorder.titled
            condition = _both(recorder.assuming, step.assuming)
            recorder.add(replace(step, level=level, assuming=condition))


def mark() -> Any:
    """Return the present place in the recording, for `rewind`."""
    recorder = _recorder.get()
    return recorder and (recorder, len(recorder.steps), recorder.assuming, recorder.titled)


def rewind(place: Any) -> None:
    """Drop the notes made since `mark` returned this place."""
    if place is not None:
        recorder, count, recorder.assuming, recorder.titled = place
        del recorder.steps[count:]
