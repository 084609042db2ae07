"""Linear equations and kernels. Each function asks the judge for no more than its result needs."""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import Contradiction, surely
from symlti.algebra.field.scalar import Scalar, all_zero
from symlti.algebra.linalg.condensation import Condensed, condense
from symlti.algebra.linalg.determinants import by_interpolation, triangular_blocks
from symlti.algebra.linalg.elimination import Elimination
from symlti.algebra.linalg.mat import Mat, hstack, primitive, vstack
from symlti.algebra.linalg.ranks import independent_columns, keeps_rank, numeric_pivots, rank


def _sound_elimination(M: Mat, width: int | None = None) -> Elimination:
    while not (echelon := Elimination(M, width)).is_sound():
        pass
    return echelon


def rref(M: Mat) -> tuple[Mat, list[int]]:
    """Return the reduced row echelon form and its pivot columns."""
    if M.numeric is not None:
        return numeric_pivots(M)
    echelon = _sound_elimination(M)
    columns = [
        Mat.eye(M.rows)[:, echelon.pivots.index(j)]
        if j in echelon.pivots
        else _padded([Scalar.fraction(*w) for w in echelon.combination(j)], M.rows)
        for j in range(M.cols)
    ]
    return hstack(Mat.zeros(M.rows, 0), *columns), echelon.pivots


def _padded(entries: Sequence[Scalar], length: int) -> Mat:
    return Mat.column([*entries, *[0] * (length - len(entries))])


def solve(M: Mat, B: Mat) -> Mat | None:
    """Return an X with M X = B, free unknowns set to zero, or None if there is none."""
    square = M.numeric is not None and B.numeric is not None and M.rows == M.cols
    if square and (unique := solve_square(M, B)) is not None:
        return unique
    both = hstack(M, B)
    if both.numeric is not None:
        reduced, pivots = numeric_pivots(both)
        if pivots and pivots[-1] >= M.cols:
            return None
        values = reduced[: len(pivots), M.cols :]
    else:
        echelon = _sound_elimination(both, M.cols)
        if not all_zero(echelon.residues()):
            return None
        pivots = echelon.pivots
        found = [
            [Scalar.fraction(*w) for w in echelon.combination(j)] for j in range(M.cols, both.cols)
        ]
        values = Mat(found, len(pivots)).T
    padded = vstack(values, Mat.zeros(1, B.cols))
    return padded[[pivots.index(j) if j in pivots else -1 for j in range(M.cols)], :]


def solve_square(M: Mat, B: Mat, *, asking: bool = True) -> Mat | None:
    """Return M⁻¹B, or None if the square matrix M is singular. Without `asking`, as written."""
    if not M.rows:
        return B
    if M.numeric is not None and B.numeric is not None:
        try:
            return Mat.wrap(M.numeric.solve(B.numeric))
        except ZeroDivisionError:
            return None
    order, blocks = triangular_blocks(M.reduced())
    if order is None:
        return None
    # One elimination of the whole would carry the product of the blocks' determinants along.
    solved: list[int] = []
    X = Mat.zeros(0, B.cols)
    for indices in blocks:
        rows = [order[i] for i in indices]
        part = _solve_block(M[rows, indices], B[rows, :] - M[rows, solved] @ X, asking)
        if part is None:
            return None
        solved, X = solved + indices, vstack(X, part)
    return X[[solved.index(j) for j in range(M.cols)], :]


def _solve_block(M: Mat, B: Mat, asking: bool) -> Mat | None:
    both = hstack(M, B)
    if (found := by_interpolation(both)) is not None:
        determinant, den, nums = found
        if determinant.is_zero() if asking else not determinant:
            return None
        return Mat([[Scalar.fraction(num, den) for num in row] for row in nums])
    if asking and (step := condense(M)) is not None:
        return _solve_condensed(step, B)
    while (echelon := Elimination(both, M.cols, formal=not asking)).rank == M.rows:
        if not asking or echelon.is_sound():
            columns = (echelon.combination(j) for j in range(M.cols, both.cols))
            return Mat([[Scalar.fraction(*w) for w in column] for column in columns], M.rows).T
    return None


def _solve_condensed(step: Condensed, B: Mat) -> Mat | None:
    if any(factor.is_zero() for factor in step.factors()):
        return None
    P, i, j, B = step.P, step.i, step.j, _rows_over(B, step.row_scales)
    rows, cols = ([k for k in range(P.rows) if k != used] for used in (i, j))
    Y = solve_square(step.rest, B[rows, :] * P[i, j] - P[rows, j] @ B[i, :])
    if Y is None:
        return None
    missing = (B[i, :] - P[i, cols] @ Y) / P[i, j]
    return _rows_over(vstack(Y[:j, :], missing, Y[j:, :]), step.column_scales)


def _rows_over(M: Mat, divisors: Sequence[Scalar]) -> Mat:
    return vstack(*(M[i, :] / divisor for i, divisor in enumerate(divisors)))


def inverse_or_none(M: Mat) -> Mat | None:
    """Return the inverse of a square matrix, or None if it is singular."""
    return solve_square(M, Mat.eye(M.rows))


def inverse(M: Mat) -> Mat:
    """Return the inverse of a matrix that the mathematics says is invertible."""
    # A plain call records that it is. Among cases, the one in which it is not would be empty.
    asking = not current().judge.is_reading_a_case()
    return surely(solve_square(M, Mat.eye(M.rows), asking=asking) if M.rows == M.cols else None)


def tidy_columns(M: Mat) -> Mat:
    """Scale each column to polynomials with no common factor, the first of them positive."""
    one = current().one
    columns = []
    for column in M.T.tolist():
        entries = primitive(column)[1]
        flip = next((p.leading_coefficient() < 0 for p in entries if p), False)
        columns.append([Scalar.fraction(-p if flip else p, one) for p in entries])
    return Mat(columns, M.rows).T


def nullspace(M: Mat) -> Mat:
    """Return a basis of the kernel as columns, free of denominators and common factors."""
    while True:
        if M.numeric is not None:
            reduced, pivots = numeric_pivots(M)
            free = [j for j in range(M.cols) if j not in pivots]
            weights = [reduced[: len(pivots), j].flat() for j in free]
        else:
            echelon = Elimination(M)
            pivots = echelon.pivots
            free = [j for j in range(M.cols) if j not in pivots]
            # These fractions are only cleared, so their denominators need not be nonzero.
            weights = [[Scalar(*w) for w in echelon.combination(j)] for j in free]
        vectors = [[Scalar.of(int(i == j)) for i in range(M.cols)] for j in free]
        for vector, column in zip(vectors, weights, strict=True):
            for c, weight in zip(pivots, column, strict=False):
                vector[c] = -weight
        basis = tidy_columns(Mat(vectors, M.cols).T)
        if M.numeric is not None:
            return basis
        if keeps_rank(M, echelon) and (rank(basis) == basis.cols or echelon.is_sound()):
            return basis


def completion(V: Mat) -> Mat:
    """Return unit vectors that complete independent columns to a basis, on as much as they can."""
    n = V.rows
    if V.numeric is not None:
        pivots = independent_columns(hstack(V, Mat.eye(n)))
        return Mat.eye(n)[:, [j - V.cols for j in pivots[V.cols :]]]
    if (echelon := _sound_elimination(V)).rank < V.cols:
        raise Contradiction
    taken = echelon.order[: V.cols]
    return Mat.eye(n)[:, [i for i in range(n) if i not in taken]]
