"""Responses in closed form: to any input and initial state, to an impulse, and to a step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, hstack, vstack
from symlti.analysis.signals.forward_transform import (
    as_column,
    read_clock,
    read_signal,
    transform_signal,
    with_unit_signals,
)
from symlti.analysis.signals.inverse_transform import Inversion, impulse, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent, is_written
from symlti.analysis.signals.signal_notes import single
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
    """Read `u`. A system without B has no inputs, and takes only 0."""
    signal = with_unit_signals(read_signal(u, "u"), "u", system.timebase)
    if isinstance(system, Transfer):
        return as_column(signal, "u", system.G.cols, "input")
    unforced = system.given_B is None and not any(signal)
    return as_column(signal, "u", 0 if unforced else system.B.cols, "input")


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
    U = transform_signal(signal, clock, "u")
    X, Y = _transforms(system, start, U)
    parts = vstack(*[part for part in (X, Y) if part is not None])
    F = hstack(parts @ Mat.column([1, 1]), parts)
    motion = Inversion(clock.timebase, clock.value, recorded=True)(F).as_immutable()
    x, y = (
        [None if part is None else rows[:, j] for j in range(3)]
        for part, rows in ((X, motion[: start.rows, :]), (Y, motion[start.rows :, :]))
    )
    result = Response(x[0], x[1], x[2], y[0], y[1], y[2], clock.value, clock.discrete)
    if noting():
        notes.response_steps(
            system, start, signal, U, X, Y, clock, result.y if X is None else result.x
        )
    return result


def _transforms(system: Plant | Transfer, start: Mat, U: Mat) -> tuple[Mat | None, Mat | None]:
    """Return the transforms of the state and the output: zero-input beside zero-state."""
    if isinstance(system, Transfer):
        return None, hstack(Mat.zeros(system.G.rows, 1), system.G @ U)
    forced = expanded_resolvent(system.A, system.B) @ U if is_written(U) else Mat.zeros(system.n, 1)
    X = hstack(expanded_resolvent(system.A, start), forced)
    if system.given_C is None:
        return X, None
    Y = system.C @ X
    return X, Y + hstack(Mat.zeros(Y.rows, 1), system.D @ U) if is_written(U) else Y


def _unit_response(sys: Any, t: Any, assume: Any, is_step: bool) -> sp.Matrix:
    system = system_or_transfer(sys, assume=assume)
    clock, G = read_clock(t, system.timebase), transfer_matrix(system)
    F = G * (step if is_step else impulse)(clock.timebase)
    result = Inversion(clock.timebase, clock.value)(F)
    if noting():
        notes.unit_response(system, G, F, clock, is_step, result)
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
