"""Observers, by duality, and the compensator that feeds their estimate back."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from symlti.algebra import Mat, independent_columns, inverse, vstack
from symlti.design.loop_notes import SignedGain
from symlti.design.observers import observer_notes as notes, separation_notes
from symlti.design.observers.estimators import (
    Estimator,
    controller,
    observed_loop,
    read_estimator,
    read_observer_gain,
)
from symlti.design.placement.gains import METHODS, PlacementMethod, placing_gain
from symlti.design.placement.pairs import Pair
from symlti.design.placement.place import posed
from symlti.design.placement.targets import read_target
from symlti.design.plants import Sign, feedback_gain, whole_system
from symlti.design.slips import warn_of_gain, warn_of_sign
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike, PolesLike
from symlti.logic import public, unrecorded
from symlti.logic.calls.generic import require_defined
from symlti.steps import heading, noting
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix, one_of
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.spans import span_of


def _error_gain(view: Pair, poles: Any, L: Mat | None, owner: str) -> Mat:
    """Return the gain that was given, or the one that gives the error these poles."""
    if (poles is None) == (L is None):
        raise InputError("Give either the poles of the error, or the gain as L=.")
    if L is not None:
        if noting():
            error = view.system.A - L @ view.system.C
            notes.given_gain(view.closed(view.gain(L.T)), view.gain(L.T), error)
        return L
    try:
        target = read_target(poles, view.system.timebase)
    except InputError as error:
        if not str(error).endswith(" matrix."):
            raise
        raise InputError(f"{error} If it is the gain, pass it as L=.") from None
    warn_of_gain(poles, target, view.system)
    return placing_gain(view, target, owner=owner).T


@public("Observer gain")
def observer_gain(
    sys: SystemLike,
    C: MatrixLike | None = None,
    poles: PolesLike | None = None,
    *,
    method: PlacementMethod = "ackermann",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a gain L that gives A - LC the wanted poles. It is `place(Aᵀ, Cᵀ, poles)` transposed.

    The parameters and errors are those of `place`, with `C` in place of `B`, and unobservable modes
    in place of uncontrollable ones. There is no `sign`: the error always has the matrix A - LC.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.observer_gain("[0 1; -k 0]", "[1 0]", [-5, -5]).tolist()
    [[10], [25 - k]]
    """
    one_of(method, "method", METHODS)
    return placing_gain(*posed(sys, C, poles, dt, assume, dual=True), method).T.to_sympy()


@public("Observer")
def observer(
    sys: SystemLike,
    poles: PolesLike | None = None,
    *,
    L: MatrixLike | None = None,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the observer x̂' = Ax̂ + Bu + L(y - Cx̂ - Du), as a system from (u, y) to x̂.

    In discrete time it is the predictor: x̂(k + 1) uses y(k).

    Parameters
    ----------
    sys : system
    poles : list, text or polynomial
        Those of the error, which are the eigenvalues of A - LC, as for `observer_gain`.
    L : matrix, optional
        The gain itself, in place of the poles.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError, NoSolutionError
        As for `observer_gain`.

    Examples
    --------
    >>> import symlti as lt
    >>> found = lt.observer(lt.ss("[0 a; 0 0]", "[0; 1]", "[1 0]"), [-1, -2])
    >>> found.B.tolist(), found.assuming
    ([[0, 3], [1, 2/a]], Ne(a, 0))
    """
    system = whole_system(sys, assume)
    given = None if L is None else read_observer_gain(system, L)
    if noting():
        notes.full_order(system)
    with heading("The gain"):
        gain = _error_gain(Pair(system, dual=True), poles, given, "the system")
    require_defined(gain)
    found = Estimator.of_gain(system, gain)
    if noting():
        heading("The observer")
        notes.full_equation(system, found)
    return replace(found.as_plant(system).to_system(), role="observer")


@public("Reduced-order observer")
def reduced_observer(
    sys: SystemLike,
    poles: PolesLike | None = None,
    *,
    L: MatrixLike | None = None,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return an observer with n - rank C states, as a system from (u, y) to the estimate of x.

    It estimates only Rx, the states that complete the outputs to a basis. Its own state w tends to
    (R - LC)x, so that no output is differentiated. The parameters and errors are those of
    `observer`, with one pole for each of its states. A gain `L` has one row for each of them.

    Examples
    --------
    >>> import symlti as lt
    >>> found = lt.reduced_observer(lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0]"), "-p")
    >>> found.A.tolist(), found.B.tolist(), found.D.tolist()
    ([[-p]], [[1, -p**2]], [[0, 1], [0, p]])
    """
    system = whole_system(sys, assume)
    with unrecorded():
        used = independent_columns(system.C.T)
        S, C, p = Mat.eye(system.C.rows)[used, :], system.C[used, :], len(used)
        R = span_of(C.T).complement().T
        T = vstack(C, R)
        T_inv = inverse(T)
    A = T @ system.A @ T_inv
    if noting():
        notes.outputs_as_states(system, S, R, T_inv, A)
    why = "one row for each state that is estimated and one column for each independent output"
    given = None if L is None else exact_matrix(L, "L", (R.rows, p), why)
    with heading("The gain"):
        rest = Plant(A[p:, p:], None, A[:p, p:], None, system.timebase)
        letters = ("A", "A_{22}"), ("C", "A_{12}"), ("L", "L")
        view = Pair(rest, dual=True, letters=letters, tag="r")
        gain = _error_gain(view, poles, given, "the reduced observer")
    F, M = A[p:, p:] - gain @ A[:p, p:], R - gain @ C
    G = (F @ gain + A[p:, :p] - gain @ A[:p, :p]) @ S
    H = (T_inv[:, :p] + T_inv[:, p:] @ gain) @ S
    found = Estimator(F, M @ system.B - G @ system.D, G, T_inv[:, p:], -H @ system.D, H)
    require_defined(F, found.J, G, found.Q, H, M)
    if noting():
        notes.reduced_order(system, S, R, T_inv, A, gain, found)
    return replace(found.as_plant(system).to_system(), role="reduced observer")


@public("Observer-based compensator")
def compensator(
    sys: SystemLike,
    K: MatrixLike,
    L: MatrixLike | SystemLike,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the system from y to Kx̂, which `feedback(sys, ·)` closes the loop with.

    It is (A - BK - LC + LDK, L, K, 0), and the loop supplies the minus sign of u = -Kx̂. The poles
    of the loop are those of A - BK together with those of A - LC. In that loop the observer never
    sees the reference, so `reference_gain` does not fit it: use `observer_loop` for that.

    Parameters
    ----------
    sys : system
    K : matrix
    L : matrix or system
        The gain of a full observer, or what `observer` or `reduced_observer` returns.
    sign : -1 or 1
        With 1, the feedback is u = Kx̂, and `feedback(sys, ·, sign=1)` closes the loop.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If a gain has the wrong size.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.compensator(lt.ss("a", 1, 1), "a + 1", "a + 2"))
    G(s) = (a + 1)*(a + 2)/(s + a + 3)
    """
    system = whole_system(sys, assume)
    gain, estimator = feedback_gain(system, K, sign), read_estimator(system, L, "L")
    warn_of_sign(system, gain, sign)
    nothing, shown = Mat.zeros(gain.rows, 0), SignedGain(gain, sign)
    if noting():
        separation_notes.the_parts(system, shown, estimator)
    law = controller(system, gain, nothing, estimator)
    if noting():
        loop = observed_loop(system, gain, nothing, estimator)
        separation_notes.compensator(system, shown, estimator, law)
        heading("The loop")
        separation_notes.the_loop(system, shown, estimator, loop)
        separation_notes.separation(system, shown, estimator, loop)
    found = Plant(law.A, law.B, law.C * sign, law.D * sign, system.timebase)
    is_reduced = not estimator.is_full_observer_of(system)
    role = "positive " * (sign > 0) + "reduced " * is_reduced + "compensator"
    return replace(found.to_system(), role=role)
