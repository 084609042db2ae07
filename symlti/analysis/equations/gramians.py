"""Controllability and observability Gramians, over a finite horizon or for ever."""

from __future__ import annotations

from typing import Literal

import sympy as sp

from symlti.algebra import Mat, charpoly_blocks, reachable_basis, solve
from symlti.analysis.criteria.hurwitz import stable_matrix
from symlti.analysis.equations import gramian_notes as notes
from symlti.analysis.equations.lyapunov import solve_lyapunov
from symlti.analysis.frequency.final_values import unstable_roots
from symlti.analysis.signals.forward_transform import read_clock
from symlti.analysis.time.finite_gramian import accumulated
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import holds, public, reader
from symlti.steps import noting
from symlti.systems.arguments import plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


@public("Gramian")
def gram(
    sys: SystemLike,
    kind: Literal["c", "o"] = "c",
    horizon: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the controllability Gramian ∫₀ʰ e^{At}BBᵀe^{Aᵀt} dt, or the observability one.

    The latter is ∫₀ʰ e^{Aᵀt}CᵀCe^{At} dt. In discrete time each is the sum over k = 0, ..., h - 1.
    Complex matrices take the conjugate transpose.

    Parameters
    ----------
    sys : system
    kind : "c" or "o"
    horizon : number, symbol or expression, optional
        By default it is infinite.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the horizon is infinite, and a mode that the Gramian holds is not stable.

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
    system, dual = plant(sys, assume=assume), kind == "o"
    A, B = (system.A.H, system.C.H) if dual else (system.A, system.B)
    if horizon is None or (isinstance(horizon, (float, sp.Basic)) and horizon == sp.oo):
        W = _for_ever(A, B, system.timebase)
        if noting():
            notes.infinite(A, B, W, system.timebase, dual)
        return W.to_sympy()
    clock = read_clock(reader().expression(horizon, "horizon"), system.timebase, name="horizon")
    result = accumulated(A, B, system.timebase, clock.value)
    if noting():
        notes.finite(A, B, clock, result, dual)
    return result


def _for_ever(A: Mat, B: Mat, timebase: TimeBase) -> Mat:
    if holds(stable_matrix(A, timebase)):
        return solve_lyapunov(A, B @ B.H, timebase)
    # An unstable mode does no harm if it is never excited.
    V = reachable_basis(A, B)
    part, drive = solve(V, A @ V), solve(V, B)
    assert part is not None and drive is not None
    if V.cols and not holds(stable_matrix(part, timebase)):
        raise NoSolutionError(
            "The Gramian has no limit, so give it a finite horizon. Of the modes in it, "
            f"{unstable_roots(charpoly_blocks(part), timebase)}."
        )
    return V @ solve_lyapunov(part, drive @ drive.H, timebase) @ V.H
