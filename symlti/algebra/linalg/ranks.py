"""Ranks and independent columns. Each asks the judge for no more than its result needs."""

from __future__ import annotations

import math

from symlti.algebra.field.generators import current
from symlti.algebra.field.scalar import Scalar, all_zero
from symlti.algebra.linalg.condensation import without_safe_pivots
from symlti.algebra.linalg.determinants import det, minors
from symlti.algebra.linalg.elimination import Elimination
from symlti.algebra.linalg.mat import Mat
from symlti.algebra.linalg.sparsity import separate_blocks

_MOST_MINORS = 64  # beyond this, some minors stand for the rank: sufficient, but not necessary


def rank(M: Mat) -> int:
    if M.numeric is not None:
        return int(M.numeric.rank())
    M = M.reduced()
    pattern = [[bool(x) for x in row] for row in M.tolist()]
    return sum(_rank_of_block(M[rows, cols]) for rows, cols in separate_blocks(pattern))


def _rank_of_block(M: Mat) -> int:
    count, rest = without_safe_pivots(M)
    if count:
        return count + rank(rest)
    written, solved = Elimination(M, formal=True), _solved_parameters()
    if all(factor.is_never_zero() for factor in written.minor()):
        return written.rank
    for size in range(written.rank, 0, -1):  # all larger minors are zero
        if not _has_few_minors(M, size):
            if size < written.rank and not all_zero(_some_minors(M, size)):
                return size
            return echelon.rank if keeps_rank(M, echelon := Elimination(M)) else rank(M)
        if not all_zero(list(minors(M, size))):
            return size
        if _solved_parameters() != solved:  # the matrix is simpler now
            return rank(M)
    return 0


def _has_few_minors(M: Mat, size: int) -> bool:
    return math.comb(M.rows, size) * math.comb(M.cols, size) <= _MOST_MINORS * (1 + (size < 4))


def _some_minors(M: Mat, size: int) -> list[Scalar]:
    """Return the minors on neighbouring rows and columns, which seldom have a common zero."""
    rows, cols = ([range(k, k + size) for k in range(n - size + 1)] for n in M.shape)
    return [det(M[i, j]) for i in rows for j in cols]


def _solved_parameters() -> list[int]:
    return [rule.slot for rule in current().equations if rule.degree == 1]


def keeps_rank(M: Mat, echelon: Elimination) -> bool:
    """Ask whether `M` has the rank that `echelon` found, through whichever minor."""
    if all(factor.is_never_zero() for factor in echelon.minor()):
        return True
    size = echelon.rank
    others = M.shape != (size, size) and _has_few_minors(M, size)
    if others and not all_zero(list(minors(M, size))):
        return True
    return echelon.is_sound()


def independent_columns(M: Mat) -> list[int]:
    """Return the columns that do not depend on those to their left."""
    if M.numeric is not None:
        return numeric_pivots(M)[1]
    if current().judge.is_reading_a_case() and _has_few_minors(M, min(M.rows // 2 + 1, M.cols)):
        return _one_by_one(M.reduced())
    while True:
        echelon = Elimination(M)
        if keeps_rank(M[:, echelon.pivots], echelon):
            return echelon.pivots


def _one_by_one(M: Mat) -> list[int]:
    """Ask only about ranks. An elimination also asks about pivots, and each is one more case."""
    chosen = Elimination(M, formal=True).pivots
    if rank(M[:, chosen]) == len(chosen):
        return chosen
    chosen = []
    for j in range(M.cols):
        if len(chosen) < M.rows and rank(M[:, [*chosen, j]]) > len(chosen):
            chosen.append(j)
    return chosen


def numeric_pivots(M: Mat) -> tuple[Mat, list[int]]:
    reduced, count = M.numeric.rref()
    pivots, j = [], 0
    for i in range(count):
        while not reduced[i, j]:
            j += 1
        pivots.append(j)
    return Mat.wrap(reduced), pivots
