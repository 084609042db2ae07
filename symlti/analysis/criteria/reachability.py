"""The exact formulas behind the questions of rank."""

from __future__ import annotations

import math
from collections.abc import Callable

from symlti.algebra import (
    Mat,
    Poly,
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
    decide,
    either,
    is_possible,
    negation,
    shortened,
)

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
    return either(full, decide(passes, within=negation(full)))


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
