"""Following a constant reference under a constant disturbance that is not measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, block, charpoly, hstack, vstack
from symlti.analysis.criteria.reachability import full_row_rank
from symlti.analysis.realization.coordinates import frozen, note_system
from symlti.design.loop_notes import SignedGain
from symlti.design.observers.estimators import Estimator, controller
from symlti.design.placement.gains import placing_gain
from symlti.design.placement.obstacles import settles, unstable_modes
from symlti.design.placement.pairs import Pair
from symlti.design.placement.targets import Target, counted, read_target
from symlti.design.plants import Sign, disturbance_matrices, read_sign, signed, whole_system
from symlti.design.regulation import regulator_notes as notes, tracking_notes
from symlti.design.regulation.tracking import feedforward, reference_demand, rest_matrix
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PolesLike
from symlti.logic import Result, holds, public
from symlti.logic.calls.generic import require_defined
from symlti.steps import heading, noting
from symlti.systems.exact import Plant
from symlti.systems.models import StateSpace, SystemLike


@dataclass(frozen=True, repr=False)
class Regulator(Result):
    """The control law u = -Kx̂ + Nr + Mŵ, with an observer of the state and the disturbance.

    Attributes
    ----------
    K, N, M : sympy matrix
        The state gain, and those of `reference_gain` and `disturbance_gain`.
    L : sympy matrix
        The gain of the observer, with the rows of x and then those of w.
    controller : StateSpace
        From (r, y) to u, with the state (x̂, ŵ).
    sys : StateSpace
        The closed loop from (r, w) to y, with the state (x, x̂, ŵ).
    sign : -1 or 1
        That of the first term of the control law.
    assuming : sympy boolean
    """

    K: sp.ImmutableMatrix
    N: sp.ImmutableMatrix
    M: sp.ImmutableMatrix
    L: sp.ImmutableMatrix
    controller: StateSpace
    sys: StateSpace
    sign: int = -1

    def _caption(self) -> str:
        return f"Regulator u = {'-' * (self.sign < 0)}Kx + Nr + Mw, with x and w from an observer"

    def _parts(self) -> list[tuple[str, Any]]:
        return [(name, getattr(self, name)) for name in "KNML"]


def _with_disturbance(system: Plant, E: Mat, F: Mat) -> Plant:
    """Return the plant with the constant w as further states."""
    count = E.cols
    memory = Mat.eye(count) * int(system.discrete)
    A = block([[system.A, E], [Mat.zeros(count, system.n), memory]])
    B = vstack(system.B, Mat.zeros(count, system.B.cols))
    return Plant(A, B, hstack(system.C, F), system.D, system.timebase)


def _stable_gain(view: Pair, target: Target, owner: str, subject: str) -> Mat:
    gain = placing_gain(view, target, owner=owner)
    require_defined(gain)
    is_whole = target.count == view.system.n
    closed = target.poly if is_whole else charpoly(view.A - view.B @ gain)
    if view.system.n and not settles(closed, view.system.timebase, subject):
        modes = unstable_modes(closed, view.system.timebase)
        raise NoSolutionError(
            f"The output would not settle: {subject} must be stable, but {modes}."
        )
    return gain


def _require_visible(system: Plant, E: Mat, F: Mat) -> None:
    """The modes of w are observable iff no constant state can hide it from the output."""
    at_rest = rest_matrix(Plant(system.A, E, system.C, F, system.timebase))
    if holds(full_row_rank(at_rest.T)):
        return
    if noting():
        notes.invisible(system, at_rest)
    outputs, count = F.shape
    reason = (
        f"there are {count} disturbances and only {counted(outputs, 'output')}"
        if count > outputs
        else "at rest, some disturbance or some state gives no output"
    )
    raise NoSolutionError(
        f"No observer can estimate both x and w: {reason}. Integral action, by with_integrator, "
        "needs no estimate of w."
    )


def _closed_loop(system: Plant, E: Mat, F: Mat, law: Plant) -> Plant:
    """Return the system from (r, w) to y, for a controller in which y does not reach u at once."""
    outputs = system.C.rows
    from_r, from_y, N = law.B[:, :outputs], law.B[:, outputs:], law.D[:, :outputs]
    C, D = hstack(system.C, system.D @ law.C), hstack(system.D @ N, F)
    A = vstack(
        hstack(system.A, system.B @ law.C),
        hstack(Mat.zeros(law.n, system.n), law.A) + from_y @ C,
    )
    B = vstack(hstack(system.B @ N, E), hstack(from_r, Mat.zeros(law.n, E.cols)) + from_y @ D)
    return Plant(A, B, C, D, system.timebase)


@public("Regulator")
def regulator(
    sys: SystemLike,
    E: MatrixLike,
    F: MatrixLike,
    poles: PolesLike,
    observer_poles: PolesLike,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> Regulator:
    """Return a controller that makes y tend to any constant r, under any constant, unmeasured w.

    The plant is ẋ = Ax + Bu + Ew, y = Cx + Du + Fw. An observer estimates x and w together, and the
    control law is u = -Kx̂ + Nr + Mŵ.

    Parameters
    ----------
    sys : system
    E, F : matrix
        One column for each disturbance. Either may be 0.
    poles, observer_poles : list, text or polynomial
        Stable poles, as for `place`: one for each state, and for the observer one more for each
        disturbance.
    sign : -1 or 1
        With 1, the control law is u = Kx̂ + Nr + Mŵ.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the poles cannot be placed or are not stable, if the output does not show the
        disturbance, or as for `reference_gain`.

    Examples
    --------
    >>> import symlti as lt
    >>> design = lt.regulator(lt.ss("a", 1, 1), 1, 0, [-1], [-2, -3])
    >>> design.K, design.M, design.L.T
    (Matrix([[a + 1]]), Matrix([[-1]]), Matrix([[a + 5, 6]]))
    >>> lt.dcgain(design.sys)
    Matrix([[1, 0]])
    """
    system = whole_system(sys, assume)
    into_state, into_output = disturbance_matrices(system, E, F)
    target = read_target(poles, system.timebase)
    observer_target = read_target(observer_poles, system.timebase, "observer_poles")
    if noting():
        note_system(system)
        tracking_notes.disturbed_plant(system, into_state, into_output, "not measured")
        notes.plan(read_sign(sign))
    with heading("The state feedback"):
        K = _stable_gain(Pair(system, sign=read_sign(sign)), target, "the system", "the loop")
    with heading("The reference"):
        N = feedforward(system, K, sign, reference_demand(system), "r")
    with heading("The disturbance"):
        M = feedforward(system, K, sign, -vstack(into_state, into_output), "w")
    require_defined(N, M)
    larger = _with_disturbance(system, into_state, into_output)
    with heading("The observer"):
        if noting():
            notes.larger_plant(system, larger)
        _require_visible(system, into_state, into_output)
        view = Pair(larger, dual=True, letters=(("A", "A_a"), ("C", "C_a"), ("L", "L")), tag="a")
        L = _stable_gain(view, observer_target, "the observer of (x, w)", "the observer").T
    observer = Estimator.of_gain(larger, L)
    law = controller(larger, hstack(K, -M), N, observer)
    loop = _closed_loop(system, into_state, into_output, law)
    if noting():
        notes.whole_loop(system, SignedGain(K, sign), N, M, observer, loop)
    return Regulator(
        frozen(signed(K, sign)),
        frozen(N),
        frozen(M),
        frozen(L),
        law.to_system(),
        loop.to_system(),
        sign,
    )
