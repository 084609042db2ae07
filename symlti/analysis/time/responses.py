"""Responses in closed form: to any input and initial state, to an impulse, and to a step."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symlti.algebra import Mat, hstack, vstack
from symlti.analysis.signals.forward_transform import (
    as_column,
    free_symbol,
    read_clock,
    read_signal,
    with_unit_signals,
)
from symlti.analysis.signals.inverse_transform import Inversion, impulse, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent, is_written
from symlti.analysis.signals.signal_notes import note_moment, single
from symlti.analysis.signals.switching import from_samples, stages, switched_on
from symlti.analysis.time import response_notes as notes
from symlti.errors import InputError
from symlti.hints import ConditionLike, ExprLike, MatrixLike
from symlti.logic import Result, public, reader
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import exact_matrix
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


@dataclass(frozen=True, repr=False)
class Response(Result):
    """The motion of a system from time 0 on. Each signal is a column.

    Attributes
    ----------
    x, x_zero_input, x_zero_state : sympy matrix
        The state, and its parts from the initial state and from the input. They are None for a
        transfer function.
    y, y_zero_input, y_zero_state : sympy matrix
        The same for the output. They are None for a system without C.
    t : sympy expression
        The time.
    discrete : bool
    """

    x: sp.ImmutableMatrix | None
    x_zero_input: sp.ImmutableMatrix | None
    x_zero_state: sp.ImmutableMatrix | None
    y: sp.ImmutableMatrix | None
    y_zero_input: sp.ImmutableMatrix | None
    y_zero_state: sp.ImmutableMatrix | None
    t: sp.Expr
    discrete: bool = False

    def _caption(self) -> str:
        if self.t.is_Symbol:
            return f"Response for {text(self.t)} {'= 0, 1, 2, ...' if self.discrete else '≥ 0'}"
        return f"Response at time {text(self.t)}"

    def _parts(self) -> list[tuple[str, Any]]:
        parts = [
            (name, M) for name, M in (("x", self.x), ("y", self.y)) if M is not None and len(M)
        ]
        for name, _ in parts[-1:]:
            free, forced = (getattr(self, f"{name}_zero_{kind}") for kind in ("input", "state"))
            if any(free) and any(forced):
                parts += [("its zero-input part", free), ("its zero-state part", forced)]
        return [(label, single(M)) for label, M in parts]


def transfer_matrix(system: Plant | Transfer) -> Mat:
    return (system.transfer() if isinstance(system, Plant) else system).G


def read_state(value: Any, name: str, n: int) -> Mat:
    """Read a state, as a row or a column. A lone 0 is the origin."""
    M = reader().matrix(value, name, "column")
    if M.shape == (1, 1) and M[0] == 0:
        return Mat.zeros(n, 1)
    return exact_matrix(M.T if M.shape == (1, n) else M, name, (n, 1), "one entry for each state")


def read_input(system: Plant | Transfer, u: Any) -> sp.ImmutableMatrix:
    """Read `u`, also from its samples. A system without B has no inputs, and takes only 0."""
    signal = with_unit_signals(read_signal(u, "u"), "u", system.timebase)
    if isinstance(system, Transfer):
        count = system.G.cols
    else:
        count = 0 if system.given_B is None and not any(signal) else system.B.cols
    if system.discrete and len(signal) > count > 0:
        time, table = free_symbol("k", "n"), signal if signal.rows == count else signal.T
        if table.rows == count and not signal.has(time):
            return from_samples(table.tolist(), time)
    return as_column(signal, "u", count, "input")


@public("Response")
def response(
    sys: SystemLike,
    u: MatrixLike = 0,
    x0: MatrixLike = 0,
    t: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> Response:
    """Return the state and the output, with their zero-input and zero-state parts.

    They are x(t) = e^{At}x₀ + ∫₀ᵗ e^{A(t-τ)}Bu(τ)dτ and y = Cx + Du, or the like sum in discrete
    time.

    Parameters
    ----------
    sys : system
    u : text, expression, or a list with one for each input
        From time 0 on: any sum of polynomials times exponentials and sinusoids, and of impulses
        δ(t) or δ(k - j). A constant is a step. "step", "ramp" and "impulse" are the unit ones.
        It may switch: "u(t) - u(t - 1)" is a pulse, and "t if t < 1, else 1" a ramp that levels
        off. In discrete time it may be the samples u[0], u[1], ..., with a row for each input, and
        is zero after them. A list with one entry for each input is still a step, so a single pulse
        is [1, 0].
    x0 : vector
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `u` is not of that kind, or a transfer function is given an initial state.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.response(lt.ss("[0 1; -1 0]", "[0; 1]", "[1 0]"), "2 cos(t)", "[a; 0]").y
    Matrix([[a*cos(t) + t*sin(t)]])
    """
    system = system_or_transfer(sys, assume=assume)
    if isinstance(system, Transfer) and any(given := reader().matrix(x0, "x0")):
        raise InputError(
            f"x0 is {text(single(given))}, but a transfer function has no state. "
            "Choose coordinates first, with ss(G) or from_ode."
        )
    start = read_state(x0, "x0", system.n) if isinstance(system, Plant) else Mat.zeros(0, 1)
    signal = read_input(system, u)
    clock = read_clock(t, system.timebase, signal)
    parts = stages(signal, clock, "u")
    is_static = isinstance(system, Transfer) or not system.n
    name = notes.note_transfer(system, transfer_matrix(system)) if noting() and is_static else None
    transforms = [_free(system, start), *(_forced(system, part.U) for part in parts)]

    def at(time: sp.Expr) -> sp.Matrix:
        free, first, *later = transforms
        motion = Inversion(clock.timebase, time, recorded=True)(hstack(free + first, free, first))
        for part, F in zip(parts[1:], later, strict=True):
            more = switched_on(partial(_inverted, F, clock.timebase), part.delay, time)
            motion += more * sp.Matrix([[1, 0, 1]])
        return motion

    motion, n = at(clock.value).as_immutable(), start.rows
    x = [motion[:n, j] if isinstance(system, Plant) else None for j in range(3)]
    has_output = isinstance(system, Transfer) or system.given_C is not None
    y = [motion[n:, j] if has_output else None for j in range(3)]
    if noting() and motion.rows:
        whole = motion if clock.value == clock.symbol else at(clock.symbol)
        if name is not None:
            last = notes.of_transfer(name, signal, parts, transforms[1:], clock, whole[:, 0])
        elif isinstance(system, Plant):
            states = [F[:n, :] for F in transforms]
            last = notes.of_state(system, start, signal, parts, states, clock, whole)
        note_moment(last, clock, motion[: n or None, 0])
    return Response(x[0], x[1], x[2], y[0], y[1], y[2], clock.value, clock.discrete)


def _inverted(F: Mat, timebase: TimeBase, time: sp.Expr) -> sp.Matrix:
    return Inversion(timebase, time, recorded=True)(F)


def _free(system: Plant | Transfer, start: Mat) -> Mat:
    """Return the transform of the state above that of the output, without input."""
    if isinstance(system, Transfer):
        return Mat.zeros(system.G.rows, 1)
    X = expanded_resolvent(system.A, start)
    return X if system.given_C is None else vstack(X, system.C @ X)


def _forced(system: Plant | Transfer, U: Mat) -> Mat:
    """Return the same from rest, for the input with the transform U."""
    if isinstance(system, Transfer):
        return system.G @ U
    if not is_written(U):
        return _free(system, Mat.zeros(system.n, 1))
    X = expanded_resolvent(system.A, system.B) @ U
    return X if system.given_C is None else vstack(X, system.C @ X + system.D @ U)


def _unit_response(sys: Any, t: Any, assume: Any, is_step: bool) -> sp.Matrix:
    system = system_or_transfer(sys, assume=assume)
    clock, G = read_clock(t, system.timebase), transfer_matrix(system)
    name = notes.note_transfer(system, G) if noting() else None
    F = G * (step if is_step else impulse)(clock.timebase)
    result = Inversion(clock.timebase, clock.value)(F)
    if name is not None:
        notes.unit_response(system, name, F, clock, is_step, result)
    return result


@public("Impulse response")
def impulse_response(
    sys: SystemLike, t: ExprLike | None = None, *, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return the impulse response Ce^{At}B + Dδ(t), with a column for each input.

    In discrete time it is the response to a pulse of height 1, whatever the period: D at k = 0,
    and then CAᵏ⁻¹B.

    Parameters
    ----------
    sys : system, or a transfer function as text
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.impulse_response("1/(s + a)^2")
    Matrix([[t*exp(-a*t)]])
    """
    return _unit_response(sys, t, assume, is_step=False)


@public("Step response")
def step_response(
    sys: SystemLike, t: ExprLike | None = None, *, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return the output for a unit step at time 0, from rest, with a column for each input.

    Parameters
    ----------
    sys : system, or a transfer function as text
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.step_response("K/(T*s + 1)")
    Matrix([[K - K*exp(-t/T)]])
    """
    return _unit_response(sys, t, assume, is_step=True)
