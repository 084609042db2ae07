"""Determinants and minors, each by the route that suits its matrix."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations

from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import MPoly
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg import interpolation
from symlti.algebra.linalg.condensation import condense
from symlti.algebra.linalg.elimination import Elimination
from symlti.algebra.linalg.mat import Mat, cleared
from symlti.algebra.linalg.sparsity import diagonal_blocks, nonzero_diagonal, parity


def triangular_blocks(M: Mat) -> tuple[list[int] | None, list[list[int]]]:
    """Return an order of the rows with no zero on the diagonal, if any, and its diagonal blocks."""
    pattern = [[bool(x) for x in row] for row in M.tolist()]
    order = nonzero_diagonal(pattern)
    return order, [] if order is None else diagonal_blocks([pattern[i] for i in order])


def det_factors(M: Mat) -> list[Scalar]:
    """Return numbers whose product is the determinant. Never asks."""
    if M.numeric is not None:
        return [Scalar.of(M.numeric.det())]
    order, blocks = triangular_blocks(M)
    if order is None:
        return [Scalar.of(0)]
    factors = [Scalar.of(parity(order))]
    for indices in blocks:
        part = M[[order[i] for i in indices], indices]
        if part.rows == 1:
            factors.append(part[0, 0])
        elif part.numeric is not None:
            factors += det_factors(part)
        elif (found := by_interpolation(part)) is not None:
            factors.append(found[0])
        elif (step := condense(part)) is not None:
            factors += step.factors() + det_factors(step.rest)
        else:
            echelon = Elimination(part, formal=True)
            if echelon.rank < part.rows:
                return [Scalar.of(0)]
            factors += echelon.minor()
    return [factor.reduced() for factor in factors]


def by_interpolation(both: Mat) -> tuple[Scalar, MPoly, list[list[MPoly]]] | None:
    """For [M B], return det M, and a denominator and the numerators of M⁻¹B, if that pays."""
    if both.rows < interpolation.LEAST_SIZE:
        return None
    rows, scales = zip(*map(cleared, both.reduced().tolist()), strict=True)
    if (found := interpolation.cramer(rows)) is None:
        return None
    return Scalar.fraction(found[0], math.prod(scales, start=current().one)), *found


def det(M: Mat) -> Scalar:
    return math.prod(det_factors(M), start=Scalar.of(1))


def minors(M: Mat, size: int) -> Iterator[Scalar]:
    for rows in combinations(range(M.rows), size):
        for cols in combinations(range(M.cols), size):
            yield det(M[rows, cols])


def is_invertible(M: Mat) -> bool:
    return not any(factor.is_zero() for factor in det_factors(M))
