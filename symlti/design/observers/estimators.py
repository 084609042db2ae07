"""Any observer as one set of equations, and the loop that feeds its estimate back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symlti.algebra import Mat, block, hstack, inverse_or_none, vstack
from symlti.design.placement.targets import counted
from symlti.design.plants import with_feedback
from symlti.design.slips import warn_of_poles
from symlti.errors import InputError, NoSolutionError
from symlti.steps import det, eq, obstacle
from symlti.systems.arguments import is_system, plant
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix


@dataclass(frozen=True)
class Estimator:
    """The equations ξ' = Fξ + Ju + Gy and x̂ = Qξ + Vu + Hy. A full observer has ξ = x̂."""

    F: Mat
    J: Mat
    G: Mat
    Q: Mat
    V: Mat
    H: Mat

    @staticmethod
    def of_gain(system: Plant, L: Mat) -> Estimator:
        """Return the full observer x̂' = Ax̂ + Bu + L(y - Cx̂ - Du)."""
        F, J = system.A - L @ system.C, system.B - L @ system.D
        return Estimator(F, J, L, Mat.eye(system.n), Mat.zeros(*J.shape), Mat.zeros(*L.shape))

    def is_full_observer_of(self, system: Plant) -> bool:
        return self.F.rows == system.n and self == Estimator.of_gain(system, self.G)

    def as_plant(self, system: Plant) -> Plant:
        """Return the system from (u, y) to the estimate."""
        inputs, direct = hstack(self.J, self.G), hstack(self.V, self.H)
        return Plant(self.F, inputs, self.Q, direct, system.timebase)


def read_observer_gain(system: Plant, L: Any, name: str = "L") -> Mat:
    why = "one row for each state and one column for each output"
    return exact_matrix(L, name, (system.n, system.C.rows), why)


def read_estimator(system: Plant, observer: Any, name: str) -> Estimator:
    """Take the gain of a full observer, or a system from (u, y) to the estimate of x."""
    if not is_system(observer):
        L = read_observer_gain(system, observer, name)
        warn_of_poles(system, L, name)
        return Estimator.of_gain(system, L)
    found, (outputs, inputs) = plant(observer), system.D.shape
    system.timebase.adopt()
    periods = found.timebase.period, system.timebase.period
    unknown_period = any(period is True for period in periods)
    if found.discrete != system.discrete or not (unknown_period or periods[0] == periods[1]):
        raise InputError(f"{name} is in {found.timebase}, but the plant is in {system.timebase}.")
    if found.D.shape != (system.n, inputs + outputs):
        raise InputError(
            f"{name} has {counted(found.B.cols, 'input')} and {counted(found.C.rows, 'output')}. "
            f"An observer of this plant takes (u, y), which is {counted(inputs + outputs, 'input')}"
            f", and gives the estimate of {counted(system.n, 'state')}."
        )
    B, D = found.B, found.D
    return Estimator(found.A, B[:, :inputs], B[:, inputs:], found.C, D[:, :inputs], D[:, inputs:])


def _solved_for_input(direct: Mat, failure: str) -> Mat:
    """Return the inverse of I + `direct`, the matrix of u once it is gathered on the left."""
    if (found := inverse_or_none(Mat.eye(direct.rows) + direct)) is None:
        obstacle(
            "The estimate holds $u$ itself. With $u$ gathered on the left of the control law, its "
            "matrix has no inverse.",
            eq(det(Mat.eye(direct.rows) + direct), 0),
        )
        raise NoSolutionError(
            f"{failure}: the estimate holds u itself, and the control law cannot be solved for u."
        )
    return found


def controller(system: Plant, K: Mat, N: Mat, observer: Estimator) -> Plant:
    """Return the system from (r, y) to u, for u = -Kx̂ + Nr."""
    solved = _solved_for_input(K @ observer.V, "There is no proper controller")
    C, D = -solved @ K @ observer.Q, solved @ hstack(N, -K @ observer.H)
    B = hstack(Mat.zeros(observer.F.rows, N.cols), observer.G) + observer.J @ D
    return Plant(observer.F + observer.J @ C, B, C, D, system.timebase)


def observed_loop(system: Plant, K: Mat, N: Mat, observer: Estimator) -> Plant:
    """Return the system from r to y under u = -Kx̂ + Nr, with the state (x, ξ)."""
    A, B, C, D, order = system.A, system.B, system.C, system.D, observer.F.rows
    # With y = Cx + Du put in, u cancels from the estimate of any observer that fits the plant.
    solved = _solved_for_input(K @ (observer.V + observer.H @ D), "The loop is not well posed")
    open_loop = Plant(
        block([[A, Mat.zeros(system.n, order)], [observer.G @ C, observer.F]]),
        vstack(B, observer.J + observer.G @ D),
        hstack(C, Mat.zeros(C.rows, order)),
        D,
        system.timebase,
    )
    return with_feedback(open_loop, solved @ K @ hstack(observer.H @ C, observer.Q), solved @ N)
