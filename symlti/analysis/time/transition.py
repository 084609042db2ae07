"""The transition matrix: e^{At}, or Aᵏ in discrete time."""

from __future__ import annotations

from typing import Literal, get_args

import sympy as sp

from symlti.analysis.signals.forward_transform import read_clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.time import transition_notes
from symlti.hints import ConditionLike, ExprLike, PeriodLike
from symlti.logic import public
from symlti.steps import noting
from symlti.systems.arguments import plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike

TransitionMethod = Literal["laplace", "cayley_hamilton", "jordan", "series"]
METHODS = get_args(TransitionMethod)


@public("Transition matrix")
def transition_matrix(
    sys: SystemLike,
    t: ExprLike | None = None,
    *,
    method: TransitionMethod = "laplace",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the transition matrix e^{At}, or Aᵏ in discrete time.

    A real matrix gives a real formula. The roots of an irreducible factor of degree 3 or more
    appear in a `RootSum`, which `evalf` takes to any precision. A zero eigenvalue in discrete time
    gives pulses δ(k - j), so the formula is right from k = 0.

    Parameters
    ----------
    sys : system or matrix
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    method : "laplace", "cayley_hamilton", "jordan" or "series"
        The route that `derive` shows. The result is the same.
    dt, assume : optional
        As for `ss`.

    Warns
    -----
    AssumptionWarning
        If the parameters decide whether a mode oscillates. The formula is for the case that it
        does, and `sweep` gives every kind of damping.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.transition_matrix("[0 1; -w^2 0]")
    Matrix([
    [   cos(t*w), sin(t*w)/w],
    [-w*sin(t*w),   cos(t*w)]])
    """
    one_of(method, "method", METHODS)
    system = plant(sys, dt=dt, assume=assume)
    clock = read_clock(t, system.timebase, backwards=True)
    result = Inversion(clock.timebase, clock.value)(expanded_resolvent(system.A))
    if noting():
        transition_notes.explain(system.A, clock, method, result)
    return result
