"""The resolvent of a matrix, and its minimal polynomial."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, factors, minimal_factors, rank, solve
from symlti.algebra.linalg.reachable_space import krylov_blocks
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.matrices import matrix_polynomials_notes as notes
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.hints import ConditionLike, PeriodLike
from symlti.logic import public, unrecorded
from symlti.steps import noting
from symlti.systems.arguments import plant
from symlti.systems.models import SystemLike


@public("Resolvent")
def resolvent(
    sys: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return (sI - A)⁻¹, in `z` in discrete time, of a system or of `A`.

    Its derivation ends with the partial fractions that have matrices for coefficients.
    `residues` of the result lists those matrices.

    Parameters
    ----------
    sys : system or matrix
    dt, assume : optional
        As for `ss`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.resolvent("[0 1; 0 -a]").tolist()
    [[1/s, 1/(s*(a + s))], [0, 1/(a + s)]]
    """
    A = plant(sys, dt=dt, assume=assume).A
    found = expanded_resolvent(A)
    if noting() and A.rows:
        notes.inverse_and_fractions(A, found)
    return found.to_sympy()


def _is_plainly_cyclic(A: Mat) -> bool:
    """Say whether the first or the last unit vector generates everything, as in a companion."""
    ends = (Mat.eye(A.rows)[:, k] for k in (0, -1))
    return any(reachable(M, b) is True for b in ends for M in (A, A.T))


def least_annihilator(A: Mat) -> Poly:
    """Return the monic polynomial of least degree with p(A) = 0. It asks only for that degree."""
    if A.numeric is not None:
        return math.prod((f**power for f, power in minimal_factors(A)), start=Poly(1))
    if _is_plainly_cyclic(A):
        return charpoly(A)
    powers = Mat([power.flat() for power in krylov_blocks(A, Mat.eye(A.rows), A.rows)]).T
    if (degree := rank(powers)) == A.rows:
        return charpoly(A)
    with unrecorded():  # it divides the characteristic polynomial, so no new denominator is left
        weights = solve(powers[:, :degree], powers[:, degree])
    assert weights is not None
    return Poly.from_coeffs([*(-weights).flat(), 1])


@public("Minimal polynomial")
def minimal_polynomial(
    sys: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> sp.Expr:
    """Return the monic polynomial m of least degree with m(A) = 0, in `s` or in `z`, factored.

    Parameters
    ----------
    sys : system or matrix
    dt, assume : optional
        As for `ss`.

    Warns
    -----
    AssumptionWarning
        If its degree is lower at some parameter values. `sweep` gives those.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.sweep(lt.minimal_polynomial, "[1 a; 0 1]")
    ⎧ (s - 1)^2  if a ≠ 0
    ⎩ s - 1      if a = 0
    """
    A = plant(sys, dt=dt, assume=assume).A
    m = least_annihilator(A)
    result = _factored(m)
    if noting() and A.rows:
        notes.least_degree(A, m, result)
    return result


def _factored(p: Poly) -> sp.Expr:
    """Return a monic polynomial as the product of its monic factors."""
    with unrecorded():
        return sp.Mul(*[f.to_sympy() ** power for f, power in factors(p)])
