"""Controllability and observability Gramians, over a finite horizon or for ever."""

from __future__ import annotations

from typing import Any, Literal

import sympy as sp

from symlti.algebra import Mat, charpoly_blocks, inverse_or_none, reachable_basis, solve, surely
from symlti.analysis.criteria.hurwitz import stable_matrix
from symlti.analysis.equations import gramian_notes as notes
from symlti.analysis.equations.lyapunov import solve_lyapunov
from symlti.analysis.frequency.final_values import unstable_roots
from symlti.analysis.signals.forward_transform import read_clock
from symlti.analysis.time.finite_gramian import accumulated
from symlti.analysis.time.finite_gramian_notes import Pair
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import holds, public, reader
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


@public("Gramian")
def gram(
    sys: SystemLike,
    kind: Literal["c", "o"] = "c",
    horizon: ExprLike | tuple[ExprLike, ExprLike] | None = None,
    *,
    backward: bool = False,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the controllability Gramian ∫₀ʰ e^{At}BBᵀe^{Aᵀt} dt, or the observability one.

    The latter is ∫₀ʰ e^{Aᵀt}CᵀCe^{At} dt. In discrete time each is the sum over k = 0, ..., h - 1.
    Complex matrices take the conjugate transpose.

    Parameters
    ----------
    sys : system
    kind : "c" or "o"
    horizon : number, symbol, expression or a pair of them, optional
        By default it is infinite. A pair (t₀, t₁) gives both limits of the integral.
    backward : bool
        Give the other form, with e^{-At} for e^{At}. It is the one that steers a state to the
        origin. In discrete time it has A⁻ᵏ⁻¹ for Aᵏ.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the horizon is infinite, and a mode that the Gramian holds is not stable. Also if
        discrete time is to run backward, and A is singular.

    Warns
    -----
    AssumptionWarning
        If the horizon is infinite, and the system is stable only for some parameter values.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.gram(lt.ss("[0 1; 0 0]", "[0; 1]"), "c", horizon="T")
    Matrix([
    [T**3/3, T**2/2],
    [T**2/2,      T]])
    """
    one_of(kind, "kind", ("c", "o"))
    one_of(backward, "backward", (False, True))
    system, dual = plant(sys, assume=assume), kind == "o"
    A, B = (system.A.H, system.C.H) if dual else (system.A, system.B)
    given, timebase = Pair(A, B, system.timebase, dual, "AC" if dual else "AB"), system.timebase
    start, end = _read_limits(horizon, timebase)
    if backward:
        A, B = _reversed(given)
    pair = notes.opening(given, A, B, backward, start, end) if noting() else given
    if end is sp.oo:
        W = _for_ever(A, B, pair, backward)
        if noting():
            notes.infinite(pair, W)
        return W.to_sympy()
    result = accumulated(A, B, timebase, end)
    if start != 0:
        result = (result - accumulated(A, B, timebase, start)).applyfunc(sp.expand_mul)
    if noting():
        notes.finite(pair, start, end, result)
    return result


def _read_limits(horizon: Any, timebase: TimeBase) -> tuple[sp.Expr, sp.Expr]:
    limits = (
        list(horizon) if isinstance(horizon, (tuple, list)) and len(horizon) > 1 else [0, horizon]
    )
    if len(limits) != 2:
        raise InputError(f"horizon is one time, or a pair (t0, t1), and has {len(limits)} entries.")

    def read(time: Any, is_pair: bool) -> sp.Expr:
        value = reader().expression(time, "horizon")
        return read_clock(value, timebase, name="horizon", backwards=is_pair).value

    start, end = read(limits[0], True), limits[1]
    if end is None or (isinstance(end, (float, sp.Basic)) and end == sp.oo):
        if start != 0:
            raise InputError(f"An infinite horizon starts at 0, not at {text(start)}.")
        return start, sp.oo
    end = read(end, start != 0)
    if (end - start).is_number and end - start < 0:
        raise InputError(f"The horizon ends at {text(end)}, before it starts at {text(start)}.")
    return start, end


def _reversed(given: Pair) -> tuple[Mat, Mat]:
    """Return the pair that moves as this one does when time runs backwards."""
    if not given.timebase.discrete:
        return -given.A, given.B
    if (back := inverse_or_none(given.A)) is None:
        if noting():
            notes.irreversible(given)
        raise NoSolutionError("A is singular, so time cannot run backward. Leave backward= out.")
    return back, back @ given.B


def _for_ever(A: Mat, B: Mat, pair: Pair, backward: bool) -> Mat:
    timebase = pair.timebase
    if holds(stable_matrix(A, timebase)):
        return solve_lyapunov(A, B @ B.H, timebase)
    # An unstable mode does no harm if it is never excited.
    V = reachable_basis(A, B)
    part, drive = surely(solve(V, A @ V)), surely(solve(V, B))
    if V.cols and not holds(stable_matrix(part, timebase)):
        if noting():
            notes.diverges(pair)
        raise NoSolutionError(
            "The Gramian has no limit, so give it a finite horizon. Of the modes in it, "
            f"{'with time running backward, ' * backward}"
            f"{unstable_roots(charpoly_blocks(part), timebase)}."
        )
    return V @ solve_lyapunov(part, drive @ drive.H, timebase) @ V.H
