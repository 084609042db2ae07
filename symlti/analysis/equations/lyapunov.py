"""Lyapunov equations, and positive definiteness."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, det, factors, inverse_or_none, roots, surely
from symlti.analysis.equations import lyapunov_notes as notes
from symlti.analysis.explaining.case_notes import explaining
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import Condition, all_of, all_vanish, answer, both, positive, public
from symlti.logic.calls.generic import generically
from symlti.logic.calls.judge import this_run
from symlti.notation import text
from symlti.runtime import checkpoint
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.matrix_arguments import exact_matrix, square_matrix
from symlti.systems.models import SystemLike
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase


def solve_lyapunov(A: Mat, Q: Mat, timebase: TimeBase) -> Mat:
    """Return the one X with A X + X Aᴴ + Q = 0, or with A X Aᴴ - X + Q = 0. Leaves no notes.

    Raises `NoSolutionError` if there is none, or more than one.
    """
    return generically(lambda: _by_cayley_hamilton(A, Q, timebase)) if A.rows else Q


def _by_cayley_hamilton(A: Mat, Q: Mat, timebase: TimeBase) -> Mat:
    """The equation gives each AᵏX in terms of X, and p(A) = 0 then leaves X q(Aᴴ) = S.

    So one n×n matrix is inverted, where the entries of X are n² unknowns.
    """
    p, right = charpoly(A), A.H
    mirrored = timebase.mirror_image(p)
    inverse = inverse_or_none(mirrored.of_matrix(right))
    if inverse is None:
        raise NoSolutionError(_obstacle(p, timebase))
    total = partial = Mat.zeros(*A.shape)
    power = Q
    for c in p.coeffs()[1:]:
        checkpoint()
        if timebase.discrete:
            partial = A @ partial @ right + Q
            total = total @ right + partial * c
        else:
            partial, power = A @ partial + power, -power @ right
            total = total + partial * c
    return total @ inverse


def _clashing_mode(p: Poly, timebase: TimeBase) -> sp.Expr:
    common = Poly(timebase.mirror_image(p).value.conjugate()).gcd(p)
    return roots(surely(next(iter(factors(common)), None))[0])[0]


def _obstacle(p: Poly, timebase: TimeBase) -> str:
    mode = text(_clashing_mode(p, timebase))
    relation = "λμ = 1" if timebase.discrete else "λ + μ = 0"
    other = "A" if p.value.is_real() else "its conjugate transpose"
    return (
        f"The Lyapunov equation has no unique solution: A has the eigenvalue λ = {mode}, and "
        f"{other} has an eigenvalue μ with {relation}."
    )


def _solution(A: Any, Q: Any, assume: Any, timebase: TimeBase) -> sp.Matrix:
    take_assumptions(assume)
    state = square_matrix(A, "A")
    weight = exact_matrix(Q, "Q", state.shape, "it has the size of A")
    if noting():
        notes.equations(state, weight, timebase)
    try:
        X = solve_lyapunov(state, weight, timebase)
    except NoSolutionError:
        if noting():
            mode = _clashing_mode(charpoly(state), timebase)
            notes.no_unique_solution(state, weight, mode, timebase)
        raise
    if noting():
        notes.solution(state, weight, X, timebase)
    return X.to_sympy()


@public("Lyapunov equation")
def lyap(A: SystemLike, Q: MatrixLike, *, assume: ConditionLike | None = None) -> sp.Matrix:
    """Return the solution X of A X + X Aᵀ + Q = 0.

    This is MATLAB's convention: for the AᵀP + PA = -Q of many books, pass Aᵀ. A complex `A` is
    conjugated as well as transposed.

    Parameters
    ----------
    A, Q : matrix
        Square and of one size. `Q` need not be symmetric.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If two eigenvalues of `A` add up to zero, so that there is no unique solution.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.lyap("[0 1; -k -c]", "[0 0; 0 1]").tolist()
    [[1/(2*c*k), 0], [0, 1/(2*c)]]
    """
    return _solution(A, Q, assume, CONTINUOUS)


@public("Discrete Lyapunov equation")
def dlyap(A: SystemLike, Q: MatrixLike, *, assume: ConditionLike | None = None) -> sp.Matrix:
    """Return the solution X of A X Aᵀ - X + Q = 0. The parameters are those of `lyap`.

    Raises
    ------
    NoSolutionError
        If the product of two eigenvalues of `A` is 1, so that there is no unique solution.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.dlyap("[0 a; 0 0]", "[1 0; 0 1]").tolist()
    [[a**2 + 1, 0], [0, 1]]
    """
    return _solution(A, Q, assume, DISCRETE)


@public("Positive definiteness")
def is_positive_definite(M: MatrixLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which `M` is symmetric and xᵀMx > 0 for every x ≠ 0.

    A complex matrix must be Hermitian.

    Parameters
    ----------
    M : matrix
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `M` is symmetric for no parameter values. Books disagree about such a matrix.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_positive_definite("[2 a; a 2]")
    positive definite iff -2 < a < 2
    """
    take_assumptions(assume)
    exact = square_matrix(M, "M")
    symmetric = all_vanish((exact - exact.H).flat())
    if symmetric is False and this_run().needs() is True:  # on a branch of sweep, it is one case
        raise InputError(
            f"M must be {'symmetric' if exact.is_real() else 'Hermitian'}, and is not. For the "
            "sign of its quadratic form, ask about (M + M')/2."
        )
    form = (exact + exact.H) / 2
    minors = (det(form[:k, :k]) for k in range(1, form.rows + 1))
    formula = both(symmetric, all_of(map(positive, minors)))
    result = answer(formula, "positive definite", noun="the matrix is")
    if explaining(result):
        notes.definiteness(exact, form, symmetric, result)
    return result
