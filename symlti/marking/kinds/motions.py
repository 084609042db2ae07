"""Responses in time and in frequency, and the inputs that bring them about."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.frequency.frequency_response import FrequencyResponse
from symlti.analysis.time.reconstruction import BlockingInput
from symlti.analysis.time.responses import Response, response
from symlti.errors import InputError, SymltiError
from symlti.marking import prose
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.quantities import by_matrix
from symlti.marking.kinds.records import by_field, by_fields, in_unit
from symlti.marking.registry import marks, record
from symlti.marking.task import Task, Wrong

_SIGNALS = {
    "x": ("state",),
    "y": ("output", "total", "total response"),
    "y_zero_input": ("y_zi", "zero input", "zero input response", "free response", "y_free"),
    "y_zero_state": ("y_zs", "zero state", "zero state response", "forced response", "y_forced"),
    "x_zero_input": ("x_zi",),
    "x_zero_state": ("x_zs",),
}
_POLAR = {
    "magnitude": ("gain", "mag", "amplitude", "M", "|G|", "|H|"),
    "phase": ("angle", "arg", "phi", "φ", "∠G", "∠H", "arg G"),
}
record(Response, labels=_SIGNALS)


@marks(Response)
def _response(task: Task, key: Response, answer: Any) -> None:
    """One signal is the output, unless it is labelled x or has the size of the state."""
    if isinstance(answer, Mapping):
        return task.each(
            partial(by_field, task, key, *part)
            for part in task.fields(answer, {**_SIGNALS, "t": ()}).items()
        )
    if isinstance(answer, Response):
        answer = {name: getattr(answer, name) for name in "xy" if getattr(key, name) is not None}
        return _response(task, key, answer)
    labels = {name: others for name, others in _SIGNALS.items() if getattr(key, name) is not None}
    if isinstance(answer, str):
        before, parts = prose.labelled(prose.unframed(answer), labels)
        if len(parts) > 1 and not before:
            task.each(partial(by_field, task, key, *part) for part in parts.items())
            if (
                parts.keys() & {"x", "y"}
                or len(parts) == 2 == len({name[0] + str(len(name)) for name in parts}) + 1
            ):
                return None
            raise InputError("The answer has only a part of the response.")
    x, y = key.x, key.y
    is_state = y is None or (isinstance(answer, str) and prose.unframed(answer).startswith("x"))
    if x is not None and y is not None and not is_state and len(x) != len(y) and not key.discrete:
        with suppress(InputError):
            is_state = len(task.matrix(answer, *y.shape)) != len(y)
            task.attempt.said.pop()
    return by_field(task, key, "x" if x is not None and is_state else "y", answer)


@marks(FrequencyResponse)
def _frequency_response(task: Task, key: FrequencyResponse, answer: Any) -> None:
    """Take the complex gain, or its magnitude and its phase."""
    if isinstance(answer, str) and len(key) == 1:
        words = re.sub(
            r"(?<=[GH]) ?\((?:[ij] ?[\w.ω]+|[\w.ω]+ ?[ij]|e\^[^)]*\)?)\)",
            "",
            prose.unframed(answer),
        )
        _, parts = prose.labelled(words, _POLAR)
        if polar := re.fullmatch(r"(?:.*=)?([^=∠]+)∠([^=∠]+)", words):
            parts = parts or {"magnitude": polar[1].strip(), "phase": polar[2].strip()}
        if parts:
            units = {"magnitude": "factor", "phase": "radians"}
            task.each(
                partial(in_unit, task, getattr(key, x)[0], y, units[x]) for x, y in parts.items()
            )
            if len(parts) < 2:
                raise InputError("Give both the magnitude and the phase.")
            return
    by_matrix(task, sp.Matrix(key), answer)


@marks("steering_input")
def _steering_input(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    if not (wrong := task.failure(partial(by_matrix, task, key, answer))):
        return
    u, given = task.attempt.said[-1:], task.arguments
    arrives = False
    if u and task.attempt.rounding is None:
        with suppress(SymltiError, TypeError):
            inputs = u[0]
            if isinstance(inputs, list):
                inputs = sum(
                    x * sp.KroneckerDelta(task.named("k"), i) for i, x in enumerate(inputs)
                )
            ends = [
                task.run(partial(response, given["sys"], x, given["x0"], given["horizon"])).x
                for x in (key, inputs)
            ]
            arrives = task.fits(partial(task.equal, ends[0], ends[1]))
    if arrives:
        raise Unsettled("This input reaches the state, but not with the least energy.")
    raise wrong


@marks(BlockingInput, unique=False)
def _blocking_input(task: Task, key: BlockingInput, answer: Any) -> None:
    """Any multiple will do, and for a complex zero any phase."""
    if task.function is None:
        return by_fields(task, key, answer)
    parts = task.fields(
        answer, {"x0": ("x(0)", "x₀"), "u": (), "x": (), "zero": ()}, required=("x0", "u")
    )
    x0, u = (task.matrix(parts[name], *getattr(key, name).shape) for name in ("x0", "u"))
    if (x0.shape, u.shape) != (key.x0.shape, key.u.shape):
        raise Wrong("x0 or u has the wrong size")
    if not any(task.typed(x0)):
        raise Wrong("the initial state must not be zero")
    if key.zero.is_real is not False and key.u.rows == 1:
        mine, theirs = (sp.Matrix.vstack(*pair) for pair in ((key.x0, key.u), (x0, u)))
        at = next(i for i, entry in enumerate(key.x0) if entry != 0)
        return task.equal(
            0 * mine, mine * theirs[at] - theirs * mine[at], "the gap to a multiple of (x0, u)"
        )
    if task.unknowns(x0, u):
        raise Unsettled("The numbers are rounded, so that the output is not quite zero.")
    y: Any = task.run(lambda: response(task.plant, u, x0)).y
    return task.equal(0 * y, y, "the output")


@marks("lyap", "dlyap")
def _lyapunov(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    if wrong := task.failure(partial(by_matrix, task, key, answer)):
        with suppress(SymltiError, TypeError, AttributeError):
            A, solve = task.argument("A"), task.function
            if task.attempt.rounding is None and not A.is_symmetric():
                other = task.run(lambda: solve(A.T, task.arguments["Q"]))  # type: ignore[misc]
                if task.fits(partial(by_matrix, task, other, answer)):
                    wrong.reason += ". The answer solves the equation with A transposed"
        raise wrong
