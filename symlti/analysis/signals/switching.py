"""Signals that switch: delayed steps and impulses, pulses, formulas by cases, and lists of samples.

In continuous time such a signal is a sum of ordinary ones, each with its delay. In discrete time a
delay is rational, so a switch is only a few pulses δ(k - j).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import Mat, Scalar, scalar
from symlti.analysis.signals.forward_transform import Clock, transform_signal
from symlti.analysis.signals.partial_fractions import is_written
from symlti.errors import InputError, LimitError
from symlti.logic import assume
from symlti.notation import text

_LATEST_SWITCH = 1000  # in discrete time


@dataclass(frozen=True)
class Stage:
    """What is switched on at the time `delay`: a signal in the time since, and its transform."""

    delay: sp.Expr
    signal: sp.ImmutableMatrix
    U: Mat


def stages(signal: sp.MatrixBase, clock: Clock, name: str) -> list[Stage]:
    """Return the stages in order of time. The first has no delay, and may be zero."""
    time = clock.symbol
    signal = signal.applyfunc(lambda x: _with_steps(x, clock, name))
    found: dict[sp.Expr, sp.Matrix] = {sp.S.Zero: sp.zeros(*signal.shape)}
    for place, entry in enumerate(signal):
        for delay, part in _by_delay(entry, time, name):
            found.setdefault(delay, sp.zeros(*signal.shape))[place] += part
    first, *later = found
    if all(delay.is_number for delay in later):
        later.sort(key=cmp_to_key(_compare))
    listed = [
        Stage(delay, found[delay].as_immutable(), transform_signal(found[delay], clock, name))
        for delay in (first, *later)
    ]
    return [listed[0], *(stage for stage in listed[1:] if is_written(stage.U))]


def switched_on(motion: Callable[[sp.Expr], sp.Matrix], delay: sp.Expr, time: sp.Expr) -> sp.Matrix:
    """Return a motion that begins at `delay`. `motion` takes the time since it began."""
    if delay == 0:
        return motion(time)
    gate = sp.Heaviside(time - delay, 1)

    def entry(x: sp.Expr) -> sp.Expr:
        smooth, impulses = x.as_independent(sp.DiracDelta, as_Add=True)
        return smooth * gate + impulses

    return motion(time - delay).applyfunc(entry)


def from_samples(rows: Sequence[Sequence[sp.Expr]], time: sp.Symbol) -> sp.ImmutableMatrix:
    """Return the column of signals that take these values from time 0 on, and then are zero."""
    pulses = [[x * sp.KroneckerDelta(time, j) for j, x in enumerate(row)] for row in rows]
    return sp.ImmutableMatrix(len(pulses), 1, [sp.Add(*row) for row in pulses])


def _with_steps(x: sp.Expr, clock: Clock, name: str) -> sp.Expr:
    """Return the signal with every switch as a rising step, or in discrete time as pulses."""

    def by_cases(*pairs: tuple[sp.Expr, Boolean]) -> sp.Expr:
        total, left = sp.S.Zero, sp.S.One
        for value, test in pairs:
            now = _indicator(test, clock, name)
            total, left = total + value * left * now, left * (1 - now)
        return total

    def step(argument: sp.Expr, *_: sp.Expr) -> sp.Expr:
        return _indicator(sp.Ge(argument, 0, evaluate=False), clock, name)

    x = x.replace(sp.Heaviside, step).replace(sp.Piecewise, by_cases)
    return _with_pulses_apart(x, clock.symbol) if clock.discrete else x


def _indicator(test: Boolean, clock: Clock, name: str) -> sp.Expr:
    """Return the signal that is 1 where a condition on the time holds, and otherwise 0."""
    if test in (sp.true, sp.false):
        return sp.Integer(bool(test))
    if isinstance(test, (sp.And, sp.Or, sp.Not)):
        parts = [_indicator(part, clock, name) for part in test.args]
        return sp.Mul(*parts) if isinstance(test, sp.And) else 1 - sp.Mul(*[1 - x for x in parts])
    if not test.is_Relational:
        raise InputError(f"In {name}, {text(test)} must be an inequality in {clock.symbol}.")
    time = clock.symbol
    slope, moment = _moment(test.lhs - test.rhs, time, name)
    if clock.discrete:
        if not moment.is_number:
            raise InputError(
                f"In {name}, a delay in discrete time is a number, not {text(moment)}."
            )
        if moment > _LATEST_SWITCH:
            raise LimitError(f"{name} may switch no later than at step {_LATEST_SWITCH}.")
        values = [bool(test.subs(time, j)) for j in range(max(0, math.floor(moment)) + 2)]
        final = int(values[-1])
        return final + from_samples([[int(x) - final for x in values]], time)[0]
    if test.rel_op in ("==", "!="):
        return sp.Integer(test.rel_op == "!=")  # one instant changes no response
    rising = sp.Heaviside(time - moment, 1) if _is_later(moment) else sp.S.One
    return rising if (slope > 0) == (">" in test.rel_op) else 1 - rising


def _moment(argument: sp.Expr, time: sp.Symbol, name: str) -> tuple[sp.Expr, sp.Expr]:
    """Return the slope of a line in the time, and when it is zero."""
    slope = argument.diff(time)
    if slope == 0 or not slope.is_number or not slope.is_real or argument.has(sp.I):
        raise InputError(
            f"{name} switches where {text(argument)} is zero. Give the moment itself, as in "
            f"u({time} - 2) or {time} < 2."
        )
    return slope, -argument.subs(time, 0) / slope


def _is_later(moment: sp.Expr) -> bool:
    """Say whether a moment is after time 0. One with a parameter is taken to be."""
    if 1 not in scalar(moment).known_signs():
        return False
    assume(sp.Gt(moment, 0, evaluate=False))
    return True


def _with_pulses_apart(x: sp.Expr, time: sp.Symbol) -> sp.Expr:
    """Return a sequence in which no pulse multiplies another."""
    if not any(
        part.has(sp.KroneckerDelta)
        and (part.is_Pow or sum(a.has(sp.KroneckerDelta) for a in part.args) > 1)
        for part in x.atoms(sp.Mul, sp.Pow)
    ):
        return x
    pulses = x.atoms(sp.KroneckerDelta)
    steady = x.xreplace(dict.fromkeys(pulses, sp.S.Zero))
    moments = {_moment(p.args[0] - p.args[1], time, "u")[1] for p in pulses}
    return steady + sp.Add(
        *[(x - steady).subs(time, j) * sp.KroneckerDelta(time, j) for j in moments]
    )


def _by_delay(x: sp.Expr, time: sp.Symbol, name: str) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Yield delays, each with a signal that is put off by so much. They add up to `x`."""
    late = [d for d in x.atoms(sp.DiracDelta) if d.args[0] != time]
    for impulse in sorted(late, key=sp.default_sort_key):
        slope, moment = _moment(impulse.args[0], time, name)
        mark, order = sp.Dummy(), sum(impulse.args[1:])
        weight = x.xreplace({impulse: mark}).diff(mark)
        if weight.has(sp.DiracDelta, mark):
            raise InputError(f"{name} holds a product of impulses, which has no meaning.")
        x = x.xreplace({impulse: sp.S.Zero})
        if moment == 0 or _is_later(moment):
            weight = _from(weight, moment, time) / (abs(slope) * slope**order)
            yield moment, weight * sp.DiracDelta(time, *impulse.args[1:])
    steps = sorted(x.atoms(sp.Heaviside), key=sp.default_sort_key)
    if not steps:
        yield sp.S.Zero, x
        return
    hidden = {step: sp.Dummy() for step in steps}
    moments = {symbol: time - step.args[0] for step, symbol in hidden.items()}
    if not (plain := x.xreplace(hidden)).is_polynomial(*moments):
        raise InputError(f"In {name}, a step must be a factor, as in sin({time})*u({time} - 1).")
    for gates, factor in _by_gates(plain, list(moments)):
        # A product of steps rises with the last of them.
        delay = max((moments[g] for g in gates), key=cmp_to_key(_compare), default=sp.S.Zero)
        yield delay, factor if delay == 0 else _from(factor, delay, time, early=True)


def _by_gates(x: sp.Expr, gates: list[sp.Symbol]) -> Iterator[tuple[list[sp.Symbol], sp.Expr]]:
    """Yield the terms of a polynomial in symbols that are each 0 or 1."""
    if not (present := [gate for gate in gates if x.has(gate)]):
        yield from [([], x)] if x != 0 else []
        return
    gate, *others = present
    closed, opened = (x.xreplace({gate: value}) for value in (sp.S.Zero, sp.S.One))
    yield from _by_gates(closed, others)
    for more, factor in _by_gates(sp.expand_mul(opened - closed), others):
        yield [gate, *more], factor


def _compare(first: sp.Expr, second: sp.Expr) -> int:
    gap: Scalar = scalar(first - second)
    return gap.sign(prefer=-1 if gap.has_minus_sign() else 1)


def _from(x: sp.Expr, moment: sp.Expr, time: sp.Symbol, early: bool = False) -> sp.Expr:
    """Return a signal in the time since a moment. With `early`, an impulse at 0 has passed."""
    if early:
        x = x.xreplace(dict.fromkeys(x.atoms(sp.DiracDelta), sp.S.Zero))
    gates = {
        step: sp.Integer(_compare(moment, time - step.args[0]) >= 0)
        for step in x.atoms(sp.Heaviside)
    }
    return x.xreplace(gates).xreplace({time: time + moment})
