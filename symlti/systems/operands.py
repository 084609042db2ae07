"""The operands of a connection: one time base, one kind, and sizes that fit."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from symlti.algebra import Mat
from symlti.errors import InputError, NoSolutionError
from symlti.notation import text
from symlti.steps import silently
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of
from symlti.systems.realization import realize
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase

Operand = Plant | Transfer


def size(x: Operand) -> tuple[int, int]:
    """Return the numbers of outputs and of inputs."""
    return x.G.shape if isinstance(x, Transfer) else x.D.shape


def described(x: Operand) -> str:
    outputs, inputs = size(x)
    return f"{inputs} input{'s' * (inputs != 1)} and {outputs} output{'s' * (outputs != 1)}"


def static_gain(x: Operand) -> Mat | None:
    if isinstance(x, Plant):
        return None if x.n else x.D
    return None if any(entry.has_variable() for entry in x.G.flat()) else x.G


def with_gain(x: Operand, D: Mat) -> Operand:
    """Return a static gain of the kind and time base of `x`."""
    if isinstance(x, Transfer):
        return Transfer(D, x.timebase)
    return Plant(Mat.zeros(0, 0), Mat.zeros(0, D.cols), Mat.zeros(D.rows, 0), D, x.timebase)


def widened(x: Operand, rows: int, cols: int) -> Operand:
    """Let a scalar gain k stand for kI, and 0 for any zero matrix. Anything else stays."""
    gain = static_gain(x)
    if gain is None or gain.shape != (1, 1) or (rows != cols and gain[0, 0]):
        return x
    return with_gain(x, Mat.eye(rows) * gain[0, 0] if rows == cols else Mat.zeros(rows, cols))


def _time_words(timebase: TimeBase) -> str:
    if not timebase.discrete:
        return "is continuous"
    return "is discrete" if timebase.period is True else f"has the period {text(timebase.period)}"


def common_time_base(systems: Sequence[Operand], names: Sequence[str]) -> TimeBase:
    """A static gain fits any time base, and an unspecified period fits any period."""
    named = zip(names, systems, strict=True)
    bases = {name: x.timebase for name, x in named if static_gain(x) is None}
    for (first, a), (second, b) in combinations(bases.items(), 2):
        if a.discrete != b.discrete or len({a, b} - {DISCRETE}) > 1:
            hint = " Sample the continuous one with c2d." if a.discrete != b.discrete else ""
            raise InputError(
                f"The time bases differ: {first} {_time_words(a)}, and {second} "
                f"{_time_words(b)}.{hint}"
            )
    options = list(bases.values()) or [x.timebase for x in systems if x.discrete] or [CONTINUOUS]
    return next((base for base in options if base != DISCRETE), DISCRETE)


def all_operands(given: Sequence[Any], names: Sequence[str]) -> list[Operand]:
    """Read systems, gains or transfer functions, and give them one time base."""
    systems = [system_or_transfer(x, name) for x, name in zip(given, names, strict=True)]
    shared = common_time_base(systems, names).adopt()
    return [dataclasses.replace(x, timebase=shared) for x in systems]


def operands(a: Any, b: Any, names: tuple[str, str] = ("a", "b")) -> tuple[Operand, Operand]:
    first, second = all_operands((a, b), names)
    return first, second


def as_plant(x: Operand) -> Plant:
    if isinstance(x, Plant):
        return x
    try:
        with silently():
            return realize(x)
    except NoSolutionError as error:
        raise NoSolutionError(
            f"{error} To connect it, convert the state-space system with tf."
        ) from None


def loop_operands(
    a: Any, b: Any, sign: Any, names: tuple[str, str] = ("a", "b")
) -> tuple[Operand, Operand]:
    """Read the forward and the return path of a loop."""
    one_of(sign, "sign", (-1, 1))
    forward, back = operands(a, b, names)
    back = widened(back, *size(forward)[::-1])
    forward = widened(forward, *size(back)[::-1])
    if size(back) != size(forward)[::-1]:
        raise InputError(
            f"The loop does not close: {names[0]} has {described(forward)}, and {names[1]} has "
            f"{described(back)}. Each needs one input for each output of the other."
        )
    return forward, back
