"""Following a constant reference and rejecting a constant disturbance."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, block, charpoly, hstack, rank, solve, vstack
from symlti.analysis.criteria.reachability import full_row_rank
from symlti.analysis.realization.coordinates import note_system
from symlti.analysis.realization.poles_zeros import system_matrix
from symlti.design.loop_notes import SignedGain
from symlti.design.placement.obstacles import settles, unstable_modes
from symlti.design.placement.targets import counted
from symlti.design.plants import Sign, disturbance_matrices, feedback_gain, whole_system
from symlti.design.regulation import tracking_notes as notes
from symlti.design.slips import fits_other_sign, other_sign
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import holds, is_branching, is_possible, public, unrecorded
from symlti.logic.calls.generic import generically
from symlti.steps import noting, obstacle
from symlti.systems.exact import Plant
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.signal_names import named_like, with_names


def rest_matrix(system: Plant) -> Mat:
    """Return [A B; C D], with A - I in discrete time. At rest it takes (x, u) to (0, y)."""
    A = system.A - Mat.eye(system.n) if system.discrete else system.A
    return block([[A, system.B], [system.C, system.D]])


def _obstacle(system: Plant) -> str:
    """Say why the matrix of the equations of rest lacks full row rank."""
    outputs, inputs = system.D.shape
    with unrecorded():
        regular = rank(system_matrix(system))
        if rank(rest_matrix(system)) < regular:
            place = "z = 1" if system.discrete else "the origin"
            return f"the system has a zero at {place}, which no feedback moves"
    if inputs < outputs:
        return f"the system has {counted(outputs, 'output')} and only {counted(inputs, 'input')}"
    if outputs == 1:
        return "the transfer function is zero"
    return "the rows of the transfer matrix are dependent"


def reference_demand(system: Plant) -> Mat:
    return vstack(Mat.zeros(system.n, system.C.rows), Mat.eye(system.C.rows))


_FAILURES = {
    "r": "No gain makes the output follow a constant",
    "w": "No gain cancels this disturbance",
}


def feedforward(system: Plant, K: Mat, sign: int, demand: Mat, signal: str) -> Mat:
    """Solve the equations of rest for (X; U), and return U + KX: the gain of the signal r or w."""
    rest = rest_matrix(system)
    if noting():
        notes.equations_of_rest(system, rest, demand, signal)

    def solved() -> Mat:
        if (found := solve(rest, demand)) is None:
            reason = _obstacle(system)
            if noting():
                notes.no_rest(rest, demand, reason)
            raise NoSolutionError(f"{_FAILURES[signal]}: {reason}.")
        return found

    solution = generically(solved)
    forward = hstack(K, Mat.eye(K.rows)) @ solution
    if noting():
        notes.solution(system, SignedGain(K, sign), solution, forward, signal)
    return forward


def _settling_feedforward(system: Plant, K: Mat, sign: int, demand: Mat, signal: str) -> sp.Matrix:
    """The loop must be stable for the rest to be reached. That is recorded."""
    closed, shown = system.A - system.B @ K, SignedGain(K, sign)
    if noting() and system.n:
        notes.loop_poles(system, shown, closed)
    # A zero of the plant is the deeper obstacle, since no other K would help.
    with unrecorded():
        has_rest = solve(rest_matrix(system), demand) is not None
    if has_rest and system.n and not settles(p := charpoly(closed), system.timebase, "the loop"):
        hint = f" {other_sign(sign)}" * fits_other_sign(system, K)
        raise NoSolutionError(
            f"The loop does not settle with this K: in A {'-' if sign < 0 else '+'} BK, "
            f"{unstable_modes(p, system.timebase)}.{hint}"
        )
    forward = feedforward(system, K, sign, demand, signal)
    if noting():
        notes.static_gain(system, shown, forward, demand, signal)
    return forward.to_sympy()


@public("Reference gain")
def reference_gain(
    sys: SystemLike, K: MatrixLike, *, sign: Sign = -1, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return the N for which u = -Kx + Nr makes the output tend to any constant r.

    N is the inverse of the closed loop's static gain, or a right inverse if there are spare inputs.
    If A - BK is stable only for some parameter values, an `AssumptionWarning` names them.

    Parameters
    ----------
    sys : system
    K : matrix
        A gain that makes A - BK stable.
    sign : -1 or 1
        With 1, the feedback is u = Kx + ..., and A + BK must be stable.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the system has a zero at the origin (at 1 in discrete time) or fewer inputs than outputs,
        or if A - BK is not stable.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.reference_gain(lt.ss("[0 1; 0 0]", "[0; 1]", "[c 1]"), "[2 3]")
    Matrix([[2/c]])
    """
    system = whole_system(sys, assume)
    gain = feedback_gain(system, K, sign)
    if noting():
        note_system(system)
    return _settling_feedforward(system, gain, sign, reference_demand(system), "r")


@public("Disturbance gain")
def disturbance_gain(
    sys: SystemLike,
    K: MatrixLike,
    E: MatrixLike,
    F: MatrixLike = 0,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the M for which u = -Kx + Nr + Mw keeps a constant, measured w out of y at rest.

    The plant is ẋ = Ax + Bu + Ew, y = Cx + Du + Fw. The warning is as for `reference_gain`.

    Parameters
    ----------
    sys : system
    K : matrix
        A gain that makes A - BK stable.
    E, F : matrix
        One column for each disturbance. `F` is zero if it is left out.
    sign : -1 or 1
        With 1, the feedback is u = Kx + ..., and A + BK must be stable.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If no constant input cancels the disturbance, as a rule because of a zero at the origin (at
        1 in discrete time), or if A - BK is not stable.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.disturbance_gain(lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0]"), "[2 3]", "[a; 1]")
    Matrix([[-3*a - 1]])
    """
    system = whole_system(sys, assume)
    gain = feedback_gain(system, K, sign)
    into_state, into_output = disturbance_matrices(system, E, F)
    if noting():
        note_system(system)
        notes.disturbed_plant(system, into_state, into_output, "measured")
    return _settling_feedforward(system, gain, sign, -vstack(into_state, into_output), "w")


@public("Integral action")
def with_integrator(sys: SystemLike, *, assume: ConditionLike | None = None) -> StateSpace:
    """Return the plant with the integrals of its errors as further states: ξ' = r - y.

    The state is (x, ξ), the input u and the output y. The reference r enters as [0; I]. In discrete
    time ξ(k + 1) = ξ + r - y. Any gain that stabilizes the result makes y tend to a constant r,
    under any constant disturbance. `is_controllable` of the result says where that can be done.

    Raises
    ------
    NoSolutionError
        If the system has a zero at the origin (at 1 in discrete time), which would cancel the
        integrator at every parameter value, or fewer inputs than outputs.

    Examples
    --------
    >>> import symlti as lt
    >>> larger = lt.with_integrator(lt.ss("-1", "1", "c"))
    >>> larger.A.tolist(), lt.is_controllable(larger)
    ([[-1, 0], [-c, 0]], controllable iff c ≠ 0)
    """
    system = whole_system(sys, assume)
    rest, outputs = rest_matrix(system), system.C.rows
    empty = Mat.zeros(outputs, outputs)
    memory = Mat.eye(outputs) if system.discrete else empty
    A = block([[system.A, Mat.zeros(system.n, outputs)], [-system.C, memory]])
    larger = Plant(
        A, vstack(system.B, -system.D), hstack(system.C, empty), system.D, system.timebase
    )
    test = full_row_rank(rest)
    if noting():
        note_system(system)
        notes.integrator(system, rest, larger)
    # The larger system exists at every value. Assuming it controllable would beg that question.
    if not (holds if is_branching() else is_possible)(test):
        reason = _obstacle(system)
        obstacle("It has not, since @reason.", reason=reason)
        raise NoSolutionError(f"The integrator would be uncontrollable: {reason}.")
    if noting():
        notes.controllable_integrator(test)
    result = named_like(larger.to_system(), sys)
    if states := getattr(sys, "states", ()):
        integrals = [f"xi{i + 1}" if outputs > 1 else "xi" for i in range(outputs)]
        if isinstance(states, tuple) and not set(states) & set(integrals):
            result = with_names(result, states=[*states, *integrals])
    return result
