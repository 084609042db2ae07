"""The exact formulas behind the questions of rank."""

from __future__ import annotations

import math
from collections.abc import Callable

from symlti.algebra import (
    Mat,
    Poly,
    companion_basis,
    deflate,
    det,
    fixed_polynomial,
    hstack,
    krylov,
    minors,
    plainly_fixed,
    rank,
    reachability_clauses,
)
from symlti.logic import (
    Formula,
    all_of,
    all_vanish,
    both,
    decide,
    either,
    is_possible,
    negation,
    nonzero,
    shortened,
)
from symlti.logic.formulas.formula import NONZERO, ZERO, atoms, parameters_of

_LONG, _LONGEST = 18, 30  # terms and degree
_MOST_MINORS = 200  # beyond this, a rank is found by elimination on each branch


def reachable(A: Mat, B: Mat) -> Formula:
    """Return the formula that [B AB ...] has full row rank."""
    return all_of(negation(all_vanish(clause)) for clause in reachability_clauses(A, B))


def fixed_modes_satisfy(A: Mat, B: Mat, test: Callable[[Poly], Formula]) -> Formula:
    """Return the formula that the polynomial of the uncontrollable modes passes `test`.

    The test must pass 1, and every divisor of a polynomial that it passes. So only unreachable
    pairs need to be explored, and a branch ends as soon as it shows one mode that fails.
    """

    def passes() -> Formula:
        return is_possible(test(plainly_fixed(A, B))) and test(fixed_polynomial(A, B))

    full = shortened(reachable(A, B))
    if (
        is_long(full, _LONGEST)
        and (pair := deflate(A, B))[1].cols == 1
        and A.is_real()
        and B.is_real()
    ):
        return either(full, _without_cases(*pair, test))
    return either(full, decide(passes, within=negation(full)))


def is_long(formula: Formula, size: int = _LONG) -> bool:
    """Say whether cases on the zeros of these polynomials would take seconds, for little."""
    most = size if len(parameters_of(formula)) > 2 else 2 * _LONGEST
    closed = (f for atom in atoms(formula) if atom.signs in (ZERO, NONZERO) for f in atom.factors)
    return any(f.size > most and f.axis is None for f in closed)


def _without_cases(A: Mat, b: Mat, test: Callable[[Poly], Formula]) -> Formula:
    """Return the formula that the fixed modes of an unreachable real pair pass `test`. Never asks.

    The entries of adj(sI - A) b span the multiples of their gcd, which has those modes. So it is
    the last row of the echelon form of their coefficients (Barnett). The Gram matrix has the same
    rows' span, and its leading minors are nonzero up to the rank, so no pivot has to be chosen.
    """
    basis, p = companion_basis(A, b)
    gram, formula = basis.T @ basis, test(Poly(p))
    for rank_ in range(1, A.rows):
        row = [det(gram[:rank_, [*range(rank_ - 1), j]]) for j in range(rank_ - 1, A.rows)]
        if (is_reached := nonzero(row[0])) is not False:
            here = both(is_reached, test(Poly.from_coeffs(row[::-1])))
            formula = either(here, both(negation(is_reached), formula))
    return formula


def steerable_to_origin(A: Mat, B: Mat) -> Formula:
    """Return the formula for range Aⁿ ⊆ range [B AB ...]: every uncontrollable mode is zero."""
    return fixed_modes_satisfy(A, B, lambda p: all_vanish(p.coeffs()[:-1]))


def output_reachable(A: Mat, B: Mat, C: Mat, D: Mat) -> Formula:
    """Return the formula that [CB CAB ... D] has full row rank."""
    full = shortened(reachable(A, B))
    if full is True:
        return full_row_rank(hstack(C, D))
    return full_row_rank(hstack(D, C @ krylov(A, B)))


def full_row_rank(M: Mat) -> Formula:
    if M.numeric is not None:
        return rank(M) == M.rows
    if math.comb(M.cols, M.rows) <= _MOST_MINORS:
        return negation(all_vanish(minors(M, M.rows)))
    return decide(lambda: rank(M) == M.rows)
