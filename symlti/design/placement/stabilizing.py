"""Gains that choose their own poles: any stable ones, or all at zero in the fewest steps."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import (
    Contradiction,
    Mat,
    Poly,
    charpoly,
    factors,
    hstack,
    independent_columns,
    inverse,
    nullspace,
)
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.design.placement import place_notes as notes, stabilizing_notes
from symlti.design.placement.gains import gain_on_part, reachable_gain, split_pair
from symlti.design.placement.obstacles import hidden_from, modes_are, settles, unstable_modes
from symlti.design.placement.pairs import Pair
from symlti.design.plants import Sign, read_sign, signed
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import is_certain, public, unrecorded
from symlti.logic.calls.generic import generically
from symlti.steps import noting, obstacle
from symlti.systems.arguments import is_system, plant
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


def stable_factor(timebase: TimeBase) -> Poly:
    """Return s + 1, or z: where a pole goes when any stable place will do."""
    return Poly.variable() + (0 if timebase.discrete else 1)


def _kept(p: Poly, timebase: TimeBase) -> Poly:
    """Return the factors that are stable throughout. Long symbolic ones are not worth a proof."""
    stable = (
        f**power
        for f, power in factors(p)
        if (f.written_degree() <= 2 or all(c.is_constant() for c in f.coeffs()))
        and is_certain(stable_roots(f, timebase))
    )
    return math.prod(stable, start=Poly(1))


def stabilizing_gain(view: Pair) -> Mat:
    """Return a gain that makes the pair stable, and record that the modes which stay are stable."""
    timebase = view.system.timebase
    if noting():
        notes.given_pair(view)
    with unrecorded():
        parts = split_pair(view)
    if parts.span.free and not settles(parts.fixed, timebase, "the part that no gain moves"):
        raise NoSolutionError(
            f"Cannot stabilize the {'observer' if view.dual else 'system'}: "
            f"{unstable_modes(parts.fixed, timebase, hidden_from(view))}."
        )
    present = charpoly(parts.part.A)
    kept = _kept(present, timebase)
    moved = parts.span.dimension - kept.written_degree()
    target = kept * stable_factor(timebase) ** moved
    if noting():
        stabilizing_notes.choice(view, parts, present, moved, target)
    with unrecorded():
        K = gain_on_part(view, parts, target) if moved else Mat.zeros(view.B.cols, view.A.rows)
        if noting():
            notes.closed_loop_check(view, K, target * parts.fixed)
    return K


@public("Stabilization")
def stabilize(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    sign: Sign = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a gain K that makes A - BK asymptotically stable. The feedback is u = -Kx.

    Factors of the characteristic polynomial that are stable at every parameter value stay. The
    other poles go to -1, or to 0 in discrete time. If an uncontrollable mode is stable only for
    some values, an `AssumptionWarning` names them.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    sign : -1 or 1
        With 1, the feedback is u = Kx, and the gain is for A + BK.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If an uncontrollable mode is not stable. The message names it.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.stabilize("[-2 0; 0 a]", "[0; 1]")
    Matrix([[0, a + 1]])
    """
    view = Pair(plant(sys, B, dt=dt, assume=assume), sign=read_sign(sign))
    return signed(stabilizing_gain(view), sign).to_sympy()


def _settling_layers(A: Mat, B: Mat) -> list[tuple[Mat, Mat]]:
    """Return, for k = 1, 2, ..., states V that need k steps to reach 0, and inputs -U for them.

    AV - BU lies in the span of the earlier layers. Every uncontrollable mode must be zero.
    """
    n, m = B.shape
    basis, layers = A[:, :0], []
    while basis.cols < n:
        # With the unknown state last, the solutions that move no state come first and are dropped.
        solutions = nullspace(hstack(-basis, -B, A))
        states, inputs = solutions[-n:, :], solutions[basis.cols : basis.cols + m, :]
        chosen = independent_columns(hstack(basis, states))
        new = [j - basis.cols for j in chosen if j >= basis.cols]
        if not new:
            raise Contradiction
        layers.append((states[:, new], inputs[:, new]))
        basis = hstack(basis, states[:, new])
    return layers


def _refuse_lasting_modes(fixed: Poly) -> None:
    coeffs = fixed.coeffs()
    if not Poly.from_coeffs(coeffs[:-1]).is_zero():
        lasting = Poly.from_coeffs(coeffs[next(k for k, c in enumerate(coeffs) if c) :])
        each = lasting.written_degree() == 1 or lasting(0).is_never_zero()
        obstacle("A mode that is not zero never comes to rest.")
        raise NoSolutionError(
            f"There is no deadbeat gain: {modes_are(lasting)} uncontrollable and not "
            f"{'' if each else 'all '}zero."
        )


def _deadbeat_gain(view: Pair) -> Mat:
    # Luenberger's blocks settle in as many steps as the largest index, and no gain does better.
    K = reachable_gain(view, Poly.variable() ** view.A.rows)
    if K is None:
        # The gain on the uncontrollable states moves no pole, but it can save steps.
        _refuse_lasting_modes(split_pair(view).fixed)
        layers = _settling_layers(view.A, view.B)
        V, U = (hstack(*side) for side in zip(*layers, strict=True))
        K = U @ inverse(V)
        if noting():
            stabilizing_notes.layers(view, layers, V, U, K)
    if noting():
        stabilizing_notes.at_rest(view, K)
    return K


@public("Deadbeat control")
def deadbeat(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    sign: Sign = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a gain K with (A - BK)ᵏ = 0 for the least possible k. The feedback is u = -Kx.

    The pair need not be reachable, if its uncontrollable modes are all zero. Bare matrices are
    taken to be discrete. At special parameter values still fewer steps may do, and `sweep` gives
    the gains for those. The parameters are those of `stabilize`.

    Raises
    ------
    InputError
        If the system is continuous.
    NoSolutionError
        If an uncontrollable mode is not zero. The message names it.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.deadbeat("[1 T; 0 1]", "[T^2/2; T]")
    Matrix([[T**(-2), 3/(2*T)]])
    """
    dt = True if dt is None and not is_system(sys) else dt
    view = Pair(plant(sys, B, dt=dt, assume=assume), sign=read_sign(sign))
    if not view.system.discrete:
        raise InputError(
            "Deadbeat control needs discrete time, and the system is continuous. Sample it with "
            "c2d, or build it with dt=True."
        )
    if noting():
        stabilizing_notes.nilpotent(view)
    return signed(generically(lambda: _deadbeat_gain(view)), sign).to_sympy()
