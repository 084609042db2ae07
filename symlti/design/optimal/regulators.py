"""The linear-quadratic regulator, the Kalman gain, and their Riccati equations."""

from __future__ import annotations

from typing import Any, Literal, get_args

import sympy as sp

from symlti.design.optimal import regulators_notes as notes
from symlti.design.optimal.designs import KalmanGain, OptimalGain
from symlti.design.optimal.existence import require_solution
from symlti.design.optimal.page import Page
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.riccati import Optimum, require_within_reach, stabilizing_solution
from symlti.design.optimal.spectra import stable_poles
from symlti.design.optimal.weights import read_weights, require_real
from symlti.design.plants import Sign, read_sign, signed
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public
from symlti.steps import noting
from symlti.systems.arguments import is_system, own_system, plant_with_state
from symlti.systems.matrix_arguments import exact_matrix, one_of
from symlti.systems.models import SystemLike

RiccatiMethod = Literal["entries", "hamiltonian", "root_locus"]


def _moved_up(*arguments: Any) -> list[Any]:
    """A system stands for several matrices, so the arguments after it come one place early."""
    listed = list(arguments)
    gap = next((k for k, x in enumerate(listed) if x is None), None)
    if gap is None:
        raise InputError("There are too many arguments. A system is followed by Q, R and N.")
    return listed[:gap] + listed[gap + 1 :]


def regulator_problem(sys: Any, B: Any, Q: Any, R: Any, N: Any, dt: Any, assume: Any) -> Quadratic:
    if is_system(sys):
        B, (Q, R, N) = None, _moved_up(B, Q, R, N)
    system = plant_with_state(sys, B, dt=dt, assume=assume)
    require_real(A=system.A, B=system.B)
    weights = read_weights(Q, R, N, system.B.shape, ("each state", "each input"))
    return Quadratic(system.A, system.B, *weights, system.timebase)


def estimator_problem(
    sys: Any, G: Any, C: Any, Q: Any, R: Any, N: Any, dt: Any, assume: Any
) -> Quadratic:
    if is_system(sys) and (C is not None or Q is None):
        G, C, (Q, R, N) = None, None, _moved_up(*_moved_up(G, C, Q, R, N))
    system = plant_with_state(sys, None, C, dt=dt, assume=assume)
    if G is None and system.given_B is None:
        raise InputError("The argument G is missing. It takes the noise into the states.")
    G = system.B if G is None else exact_matrix(G, "G", (system.n, None), "one for each state")
    require_real(A=system.A, G=G, C=system.C)
    Q, R, N = read_weights(Q, R, N, (G.cols, system.C.rows), ("each column of G", "each output"))
    if noting():
        notes.noises(system, G, Q, R, N)
    return Quadratic(system.A.T, system.C.T, G @ Q @ G.T, R, G @ N, system.timebase, dual=True)


def _solved(problem: Quadratic, method: str, sign: int = -1, *, only_P: bool = False) -> Optimum:
    one_of(method, "method", get_args(RiccatiMethod))
    require_within_reach(problem)
    if noting():
        notes.problem(problem, sign, only_P)
    require_solution(problem)
    found = stabilizing_solution(problem)
    if noting():
        notes.solution(Page(problem, found, sign, only_P), method)
    return found


@public("Linear-quadratic regulator")
def lqr(
    sys: SystemLike,
    B: MatrixLike | None = None,
    Q: MatrixLike | None = None,
    R: MatrixLike | None = None,
    N: MatrixLike | None = None,
    *,
    method: RiccatiMethod = "entries",
    sign: Sign = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> OptimalGain:
    """Return the stabilizing gain of u = -Kx with the least cost, ∫ (xᵀQx + uᵀRu + 2xᵀNu) dt.

    Call it as `lqr(A, B, Q, R)` or `lqr(sys, Q, R)`. In discrete time the cost is a sum. The result
    unpacks as `K, P, poles`, where P is that of `care` or `dare`, and the cost from x is xᵀPx.

    Parameters
    ----------
    sys, B : system, or the matrices A and B
    Q, R : matrix
        Symmetric, with R > 0 and Q - NR⁻¹Nᵀ ≥ 0. A number is that multiple of the identity.
    N : matrix, optional
        The cross term, with the shape of B.
    method : "entries", "hamiltonian" or "root_locus"
        The route that `derive` shows. The result is the same.
    sign : -1 or 1
        With 1 the gain is that of u = +Kx.
    dt, assume : optional
        As for `ss`.

    Raises
    ------
    InputError
        If a weight is not symmetric or not definite.
    NoSolutionError
        If the pair is not stabilizable, or a mode on the boundary does not show in the cost.
    LimitError
        If more than 8 states are coupled, or more than 5 with several inputs, and the spectrum does
        not factor.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.lqr("[0 1; 0 0]", "[0; 1]", "[q 0; 0 0]", 1, assume="q > 0").K
    Matrix([[sqrt(q), sqrt(2)*q**(1/4)]])
    """
    law, problem = read_sign(sign), regulator_problem(sys, B, Q, R, N, dt, assume)
    found = _solved(problem, method, law)
    K, P = (M.to_sympy().as_immutable() for M in (signed(found.K, law), found.P))
    return OptimalGain(K, P, stable_poles(found.halves, problem.timebase), law)


@public("Kalman gain")
def lqe(
    sys: SystemLike,
    G: MatrixLike | None = None,
    C: MatrixLike | None = None,
    Q: MatrixLike | None = None,
    R: MatrixLike | None = None,
    N: MatrixLike | None = None,
    *,
    method: RiccatiMethod = "entries",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> KalmanGain:
    """Return the steady Kalman gain L for ẋ = Ax + Bu + Gw, y = Cx + Du + v.

    Call it as `lqe(A, G, C, Q, R)`, or as `lqe(sys, Q, R)` for G = B. The result unpacks as
    `L, P, poles`, where P is the covariance of the error and the poles are those of A - LC. In
    discrete time it is the predictor, as in `observer`: x̂(k + 1) uses y(k).

    Parameters
    ----------
    sys, G, C : system, or the matrices A, G and C
    Q, R : matrix
        The intensities of the white noises w and v, or in discrete time their covariances.
    N : matrix, optional
        That of w with v.
    method, dt, assume : optional
        As for `lqr`.

    Raises
    ------
    InputError, NoSolutionError, LimitError
        As for `lqr`: the pair must be detectable, and the noise must drive each boundary mode.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.lqe("a", 1, 1, "q", 1, assume="q > 0").L
    Matrix([[a + sqrt(a**2 + q)]])
    """
    problem = estimator_problem(sys, G, C, Q, R, N, dt, assume)
    found = _solved(problem, method)
    L, P = (M.to_sympy().as_immutable() for M in (found.K.T, found.P))
    return KalmanGain(L, P, stable_poles(found.halves, problem.timebase))


@public("Algebraic Riccati equation")
def care(
    A: SystemLike,
    B: MatrixLike | None = None,
    Q: MatrixLike | None = None,
    R: MatrixLike | None = None,
    N: MatrixLike | None = None,
    *,
    method: RiccatiMethod = "entries",
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the stabilizing solution P of AᵀP + PA - (PB + N) R⁻¹ (BᵀP + Nᵀ) + Q = 0.

    That is the one for which K = R⁻¹(BᵀP + Nᵀ) makes A - BK stable. The parameters and errors are
    those of `lqr`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.care("a", 1, 1, 1)
    Matrix([[a + sqrt(a**2 + 1)]])
    """
    problem = regulator_problem(A, B, Q, R, N, _time_of(A, "care", False), assume)
    return _solved(problem, method, only_P=True).P.to_sympy()


@public("Discrete algebraic Riccati equation")
def dare(
    A: SystemLike,
    B: MatrixLike | None = None,
    Q: MatrixLike | None = None,
    R: MatrixLike | None = None,
    N: MatrixLike | None = None,
    *,
    method: RiccatiMethod = "entries",
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the stabilizing P with AᵀPA - P - (AᵀPB + N) (R + BᵀPB)⁻¹ (BᵀPA + Nᵀ) + Q = 0.

    `A` may be singular. The parameters and errors are those of `lqr`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.dare(1, 1, "q", 1, assume="q > 0")
    Matrix([[q/2 + sqrt(q*(q + 4))/2]])
    """
    problem = regulator_problem(A, B, Q, R, N, _time_of(A, "dare", True), assume)
    return _solved(problem, method, only_P=True).P.to_sympy()


def _time_of(sys: Any, name: str, discrete: bool) -> bool:
    if is_system(sys) and own_system(sys).is_discrete != discrete:
        kind, other = ("continuous", "care") if discrete else ("discrete", "dare")
        raise InputError(f"{name} does not fit a system in {kind} time. Use {other}.")
    return discrete
