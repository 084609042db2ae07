"""The operands of a connection: one time base, one kind, and sizes that fit."""

from __future__ import annotations

import dataclasses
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


def common_time_base(a: Operand, b: Operand, names: tuple[str, str]) -> TimeBase:
    """A static gain fits any time base, and an unspecified period fits any period."""
    bases = [x.timebase for x in (a, b) if static_gain(x) is None]
    if len(bases) < 2:
        return bases[0] if bases else next((x.timebase for x in (a, b) if x.discrete), CONTINUOUS)
    periods = {base for base in bases if base.period is not True}
    if a.discrete != b.discrete or len(periods) > 1:
        hint = " Sample the continuous one with c2d." * (a.discrete != b.discrete)
        raise InputError(
            f"The time bases differ: {names[0]} {_time_words(a.timebase)}, and {names[1]} "
            f"{_time_words(b.timebase)}.{hint}"
        )
    return periods.pop() if periods else DISCRETE


def operands(a: Any, b: Any, names: tuple[str, str] = ("a", "b")) -> tuple[Operand, Operand]:
    """Read two systems, gains or transfer functions, and give them one time base."""
    first, second = system_or_transfer(a, names[0]), system_or_transfer(b, names[1])
    shared = common_time_base(first, second, names).adopt()
    return dataclasses.replace(first, timebase=shared), dataclasses.replace(second, timebase=shared)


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
