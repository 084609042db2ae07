"""The input of least energy that takes a system from one state to another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    hstack,
    independent_columns,
    invert,
    krylov,
    krylov_blocks,
    matrix,
    nullspace,
    rank,
    reachable_basis,
    scalar,
    solve,
    surely,
)
from symlti.algebra.field.twins import for_arrays
from symlti.algebra.standalone import standalone
from symlti.analysis.signals.forward_transform import Clock, read_clock
from symlti.analysis.signals.inverse_transform import MOST_SAMPLES, Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.switching import from_samples
from symlti.analysis.time import steering_notes as notes
from symlti.analysis.time.finite_gramian import accumulated
from symlti.analysis.time.responses import read_state
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike, MatrixLike
from symlti.logic import assume as take_as_given, public, reader, unrecorded
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import plant
from symlti.systems.exact import Plant
from symlti.systems.models import SystemLike
from symlti.systems.timebase import CONTINUOUS, TimeBase


@public("Steering with least energy")
def steering_input(
    sys: SystemLike,
    x0: MatrixLike,
    x1: MatrixLike,
    horizon: ExprLike,
    t: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the input of least energy that takes the state from x0 at time 0 to x1 at `horizon`.

    It is u(t) = Bᵀe^{Aᵀ(h-t)} W(h)⁻¹ (x₁ - e^{Ah}x₀), with the controllability Gramian W. The
    system need not be controllable, if this x1 can be reached. In discrete time the result is a sum
    of pulses δ(k - j), one for each step. Either can go into `response`.

    Parameters
    ----------
    sys : system
    x0, x1 : vector
    horizon : number or expression
        Positive. In discrete time, the number of steps.
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If no input gets there in that time.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.steering_input(lt.ss("[0 1; 0 0]", "[0; 1]"), [0, 0], [1, 0], "T")
    Matrix([[6/T**2 - 12*t/T**3]])
    """
    system = plant(sys, assume=assume)
    start, end = read_state(x0, "x0", system.n), read_state(x1, "x1", system.n)
    length = read_horizon(horizon, system.timebase)
    clock = read_clock(t, system.timebase)
    steer = _in_steps if system.discrete else _in_time
    u = steer(system, start, end, length, clock)
    return u.xreplace({clock.symbol: clock.value})


def read_horizon(horizon: Any, timebase: TimeBase) -> sp.Expr:
    """Read a positive time, or a number of steps."""
    length = reader().expression(horizon, "horizon")
    if timebase.discrete and not (length.is_Integer and 0 < length <= MOST_SAMPLES):
        raise InputError(
            f"In discrete time the horizon is a number of steps from 1 to {MOST_SAMPLES}, and "
            f"{text(length)} is not."
        )
    if not (exact := scalar(length)).is_real() or 1 not in exact.known_signs():
        raise InputError(f"The horizon must be positive, and is {text(length)}.")
    take_as_given(sp.Gt(length, 0, evaluate=False))
    return length


def _refuse_beyond(R: Mat, gap: Mat, length: sp.Expr, explain: Callable[[], None]) -> None:
    """Refuse a change of state that is not in the range of R."""
    for normal in nullspace(R.H).columns():
        if not (miss := normal.H @ gap).is_zero():
            if noting():
                explain()
                notes.out_of_reach(R, normal, miss)
            with unrecorded():
                columns = R[:, independent_columns(R)].columns()
            span = " and ".join(text(column.to_sympy()) for column in columns)
            raise NoSolutionError(
                f"No input reaches x1 by the time {text(length)}. The input can add only "
                f"{f'multiples of {span}' if span else 'zero'} to the free motion, and x1 differs "
                "from that by something else."
            )


def _in_steps(system: Plant, start: Mat, end: Mat, length: sp.Expr, clock: Clock) -> sp.Matrix:
    steps, m = int(length), system.B.cols
    R = hstack(*reversed(krylov_blocks(system.A, system.B, steps)))
    gap = end - system.A**steps @ start
    if noting():
        notes.gap_in_steps(system, start, end, steps, R, gap)
    if rank(R) < system.n:
        _refuse_beyond(R, gap, length, lambda: None)
    with unrecorded():
        weights = surely(solve(R @ R.H, gap))
    stacked = R.H @ weights
    values = stacked.to_sympy().reshape(steps, m).T
    u = sp.Matrix(m, 1, list(from_samples(values.tolist(), clock.symbol))).applyfunc(for_arrays)
    if noting():
        notes.in_steps(system, R, gap, weights, u, clock)
    return u


def _in_time(system: Plant, start: Mat, end: Mat, length: sp.Expr, clock: Clock) -> sp.Matrix:
    """Work back from the end: then the input is Bᵀe^{-Aᵀt} times a constant vector."""
    A, B, V = system.A, system.B, Mat.eye(system.n)
    if rank(R := krylov(A, B)) < system.n:
        _refuse_unreachable(system, R, start, end, length)
        with unrecorded():
            V = reachable_basis(A, B)
    with unrecorded():  # where the modes oscillate and where they do not, one formula serves
        at_end = Inversion(CONTINUOUS, length)
        back = at_end(V.H @ expanded_resolvent(-A, end)) - (V.H @ start).to_sympy()
        W = V.H.to_sympy() * accumulated(-A, B, CONTINUOUS, length) * V.to_sympy()
    shapes = Inversion(CONTINUOUS, clock.symbol)(expanded_resolvent(-A.H, V, B.H))
    u, weights = _combined(shapes, W, back, clock.symbol)
    if noting():
        notes.in_time(system, start, end, length, clock, V, (W, back, weights), u)
    return u


def _refuse_unreachable(system: Plant, R: Mat, start: Mat, end: Mat, length: sp.Expr) -> None:
    with unrecorded():
        normals = nullspace(R.H).H
        free = Inversion(CONTINUOUS, length, explicit=True)(
            normals @ expanded_resolvent(system.A, start)
        )
        # Any state with the same products with the normals stands for the end of free motion.
        drift = surely(solve(normals, matrix(free)))
    _refuse_beyond(R, end - drift, length, lambda: notes.gap_in_time(system, start, end, length, R))


def _combined(
    shapes: sp.Matrix, W: sp.Matrix, d: sp.Matrix, time: sp.Symbol
) -> tuple[sp.Matrix, sp.Matrix]:
    """Return `shapes` times W⁻¹d, with one coefficient for each function of time, and W⁻¹d.

    W is positive definite, so nothing is asked. A sum over roots is carried along as a symbol.
    """
    sums = sorted(W.atoms(sp.RootSum) | d.atoms(sp.RootSum), key=sp.default_sort_key)
    hidden = {total: sp.Dummy(f"sum{i}") for i, total in enumerate(sums)}
    shown = {symbol: total for total, symbol in hidden.items()}
    weights = invert(W.xreplace(hidden))[0] * d.xreplace(hidden) if W.rows else d

    def tidy(x: sp.Expr) -> sp.Expr:
        return standalone(lambda: scalar(x).to_sympy()).xreplace(shown)

    entries = []
    for row in shapes.tolist():
        collected: dict[sp.Expr, sp.Expr] = defaultdict(int)
        for entry, weight in zip(row, weights, strict=True):
            for term in sp.Add.make_args(entry):
                constant, function = term.as_independent(time, as_Add=False)
                collected[function] += constant * weight
        entries.append(sp.Add(*[tidy(c) * function for function, c in collected.items()]))
    return sp.Matrix(len(entries), 1, entries), weights.applyfunc(tidy) if noting() else weights
