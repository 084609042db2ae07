"""Poles and zeros, of state-space systems and of transfer matrices."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    block,
    charpoly,
    independent_columns,
    inverse,
    lowest_terms,
    minors,
    roots,
    vstack,
)
from symlti.analysis.criteria.common_roots import common_factor
from symlti.analysis.realization import poles_zeros_notes as notes
from symlti.analysis.realization.minimal import least_denominator
from symlti.errors import InputError
from symlti.hints import ConditionLike
from symlti.logic import all_vanish, decide, holds, is_branching, public, reader, unrecorded
from symlti.logic.calls.generic import require_defined
from symlti.logic.results.condition import problem_parameters
from symlti.steps import noting, silently
from symlti.systems.arguments import is_system, system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import SystemLike
from symlti.systems.realization import polynomial_part
from symlti.systems.spans import span_of

_MOST_MINORS = 64


def roots_of(p: Poly) -> list[sp.Expr]:
    """Return the roots of a monic polynomial. They are right wherever they evaluate."""
    with unrecorded():
        return roots(p)


def _exactly(compute: Callable[[], Poly]) -> Poly:
    """Return the generic polynomial. With one parameter, record exactly where `compute` gives it.

    With more, exploring every branch takes too long, and it records what `compute` asks.
    """
    if is_branching() or len(problem_parameters()) != 1:
        with silently():
            return compute()
    with unrecorded(), silently():
        p = compute()
    require_defined(Mat([p.coeffs()]))
    holds(decide(lambda: all_vanish([(compute() - p).value])))
    return p


def pole_polynomial(system: Transfer) -> Poly:
    if system.G.shape == (1, 1):
        return lowest_terms(system.G[0, 0])[1]
    return _exactly(lambda: least_denominator(system))


def _gcd_of_largest_minors(M: Mat, denominator: Poly) -> Poly:
    """Take the minors of the normal rank's order, written over a common denominator."""
    for order in range(min(M.shape), 0, -1):
        found = Mat([minors(M, order)])
        if not found.is_zero():
            return common_factor(
                [Poly(x) for x in polynomial_part(found * denominator.value).flat()]
            )
    return Poly(1)


def system_matrix(system: Plant) -> Mat:
    """Return Rosenbrock's [sI - A, -B; C, D]."""
    pencil = Mat.eye(system.n) * Poly.variable().value - system.A
    return block([[pencil, -system.B], [system.C, system.D]])


def _with_full_row_rank(system: Plant) -> Plant:
    """Return a system with the same finite zeros, whose D has full row rank.

    An output that D does not feed can be zero only on a subspace of the states. Restrict the state
    to it, and take the output's derivative as an output in its place.
    """
    A, B, C, D = system.A, system.B, system.C, system.D
    while True:
        image = span_of(D[:, independent_columns(D)])
        unfed = image.annihilator().echelon.T @ C
        C, D = C[image.pivots, :], D[image.pivots, :]
        seen = span_of(unfed.T[:, independent_columns(unfed.T)])
        if not seen.dimension:
            return Plant(A, B, C, D)
        kernel, H = seen.annihilator(), seen.echelon.T
        V, rows = kernel.echelon, kernel.pivots
        A, B, C, D = A[rows, :] @ V, B[rows, :], vstack(H @ A, C) @ V, vstack(H @ B, D)


def _invariant_polynomial(system: Plant) -> Poly:
    square = _with_full_row_rank(_with_full_row_rank(system).dual())
    return charpoly(square.A - square.B @ inverse(square.D) @ square.C)


def zero_polynomial(system: Plant | Transfer) -> Poly:
    """Return the monic polynomial of the zeros, and record where it is that."""
    if isinstance(system, Transfer):
        if system.G.shape == (1, 1):
            num = lowest_terms(system.G[0, 0])[0]
            return Poly(1) if num.is_zero() else num.monic()
        return _exactly(lambda: _gcd_of_largest_minors(system.G, least_denominator(system)))
    data = block([[system.A, system.B], [system.C, system.D]])
    if data.numeric is None and math.comb(max(data.shape), min(data.shape)) <= _MOST_MINORS:
        largest = Mat([minors(system_matrix(system), min(data.shape))])
        if not largest.is_zero():
            return common_factor([Poly(x) for x in largest.flat()])
    return _exactly(lambda: _invariant_polynomial(system))


def _system(sys: Any, assume: Any) -> Plant | Transfer:
    if not is_system(sys):
        written = reader().expressions(sys, "sys")
        if written.rows == written.cols > 1 and not {"s", "z"} & set(
            map(str, written.free_symbols)
        ):
            raise InputError(
                "sys is a matrix with no s or z in it. Give ss(A) for a state matrix, or tf(D) for "
                "a static gain."
            )
    return system_or_transfer(sys, assume=assume)


@public("Poles")
def poles(sys: SystemLike, *, assume: ConditionLike | None = None) -> list[sp.Expr]:
    """Return the poles, with multiplicity: the eigenvalues of A, or the poles of G.

    Those of a transfer matrix are the roots of the denominators of its Smith–McMillan form. If a
    pole cancels at some parameter values, an `AssumptionWarning` names them.

    Parameters
    ----------
    sys : system, or a transfer function as text, an expression or a matrix
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.poles(lt.ss("[0 1; 0 -a]"))
    [0, -a]
    """
    system = _system(sys, assume)
    p = charpoly(system.A) if isinstance(system, Plant) else pole_polynomial(system)
    found = roots_of(p)
    if noting():
        notes.pole_steps(system, p, found)
    return found


@public("Zeros")
def zeros(sys: SystemLike, *, assume: ConditionLike | None = None) -> list[sp.Expr]:
    """Return the finite zeros, with multiplicity. The system need not be square.

    In state space they are the invariant zeros, where [sI - A, -B; C, D] loses rank, and so may
    include hidden modes. Those of a transfer matrix are the roots of the numerators of its
    Smith–McMillan form. The parameters are those of `poles`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.zeros(lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]"))
    [-a]
    """
    system = _system(sys, assume)
    p = zero_polynomial(system)
    found = roots_of(p)
    if noting():
        if isinstance(system, Plant):
            notes.invariant_zeros(system, system_matrix(system), p, found)
        else:
            with unrecorded():
                notes.transmission_zeros(system.G, pole_polynomial(system), p, found)
    return found
