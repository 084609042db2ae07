"""Observers, by duality, and the compensator that feeds their estimate back."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from symlti.algebra import Mat, hstack, independent_columns, inverse, vstack
from symlti.design.observers import observer_notes as notes
from symlti.design.placement.gains import METHODS, PlacementMethod, placing_gain
from symlti.design.placement.place import posed
from symlti.design.placement.targets import read_target
from symlti.design.plants import feedback_gain, whole_system
from symlti.hints import ConditionLike, MatrixLike, PeriodLike, PolesLike
from symlti.logic import public, unrecorded
from symlti.logic.calls.generic import require_defined
from symlti.steps import heading, noting
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix, one_of
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.spans import span_of


def full_observer(system: Plant, L: Mat) -> Plant:
    inputs = hstack(system.B - L @ system.D, L)
    return Plant(system.A - L @ system.C, inputs, Mat.eye(system.n), None, system.timebase)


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
    in place of uncontrollable ones.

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
    sys: SystemLike, poles: PolesLike, *, assume: ConditionLike | None = None
) -> StateSpace:
    """Return the observer x̂' = Ax̂ + Bu + L(y - Cx̂ - Du), as a system from (u, y) to x̂.

    In discrete time it is the predictor: x̂(k + 1) uses y(k).

    Parameters
    ----------
    sys : system
    poles : list, text or polynomial
        Those of the error, which are the eigenvalues of A - LC, as for `observer_gain`.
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
    L = placing_gain(View(system, dual=True), read_target(poles, system.timebase)).T
    require_defined(L)
    found = full_observer(system, L)
    if noting():
        notes.full_order(system, L, found)
    return replace(found.to_system(), role="observer")


@public("Reduced-order observer")
def reduced_observer(
    sys: SystemLike, poles: PolesLike, *, assume: ConditionLike | None = None
) -> StateSpace:
    """Return an observer with n - rank C states, as a system from (u, y) to the estimate of x.

    It estimates only Rx, the states that complete the outputs to a basis. Its own state w tends to
    (R - LC)x, so that no output is differentiated. The parameters and errors are those of
    `observer`, with one pole for each of its states.

    Examples
    --------
    >>> import symlti as lt
    >>> found = lt.reduced_observer(lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0]"), "-p")
    >>> found.A.tolist(), found.B.tolist(), found.D.tolist()
    ([[-p]], [[1, -p**2]], [[0, 1], [0, p]])
    """
    system = whole_system(sys, assume)
    target = read_target(poles, system.timebase)
    with unrecorded():
        used = independent_columns(system.C.T)
        S, C, p = Mat.eye(system.C.rows)[used, :], system.C[used, :], len(used)
        R = span_of(C.T).complement().T
        T = vstack(C, R)
        T_inv = inverse(T)
    A = T @ system.A @ T_inv
    if noting():
        notes.outputs_as_states(system, S, R, T_inv, A)
    with heading("The gain"):
        rest = View(Plant(A[p:, p:], None, A[:p, p:], None, system.timebase), dual=True)
        L = placing_gain(rest, target, owner="the reduced observer").T
    F, M = A[p:, p:] - L @ A[:p, p:], R - L @ C
    G = (F @ L + A[p:, :p] - L @ A[:p, :p]) @ S
    H = (T_inv[:, :p] + T_inv[:, p:] @ L) @ S
    inputs = hstack(M @ system.B - G @ system.D, G)
    found = Plant(F, inputs, T_inv[:, p:], hstack(-H @ system.D, H), system.timebase)
    require_defined(found.A, found.B, found.C, found.D, M)
    if noting():
        notes.reduced_order(system, S, R, T_inv, A, L, found)
    return replace(found.to_system(), role="reduced observer")


@public("Observer-based compensator")
def compensator(
    sys: SystemLike, K: MatrixLike, L: MatrixLike, *, assume: ConditionLike | None = None
) -> StateSpace:
    """Return the system from y to Kx̂, which `feedback(sys, ·)` closes the loop with.

    It is (A - BK - LC + LDK, L, K, 0), and the loop supplies the minus sign of u = -Kx̂. The poles
    of the loop are those of A - BK together with those of A - LC.

    Parameters
    ----------
    sys : system
    K, L : matrix
        The gains of the feedback and of the observer.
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
    gain = feedback_gain(system, K)
    correction = exact_matrix(
        L, "L", (system.n, system.C.rows), "one row for each state and one column for each output"
    )
    A = system.A - system.B @ gain - correction @ (system.C - system.D @ gain)
    found = Plant(A, correction, gain, None, system.timebase)
    if noting():
        notes.separation(system, found)
    return replace(found.to_system(), role="compensator")
