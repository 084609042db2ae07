"""Elimination with pivots that are never zero, before Bareiss. Nothing here asks.

For a rank, such steps leave a smaller matrix with far fewer minors to ask about. For a determinant,
they keep it factored: in a matrix like Vandermonde's, one step leaves a factor such as a - b in a
whole row or column, and Bareiss would multiply all such factors out.
"""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import gcd_of, is_number
from symlti.algebra.field.scalar import Scalar, never_zero
from symlti.algebra.linalg.mat import Mat, cleared, primitive
from symlti.runtime import checkpoint

_LEAST_SIZE = 3
_MOST_TERMS = 20  # of a pivot whose sign is looked into


@dataclass(frozen=True)
class Condensed:
    """M = diag(row_scales) P diag(column_scales), where P[i, j] is a nonzero integer."""

    row_scales: list[Scalar]
    column_scales: list[Scalar]
    P: Mat
    i: int
    j: int
    rest: Mat  # the Schur complement of P[i, j], times P[i, j]

    def factors(self) -> list[Scalar]:
        """Return numbers whose product is det M over the determinant of `rest`."""
        pivot = self.P[self.i, self.j].as_rational()
        scale = Scalar.of((-1) ** (self.i + self.j) / pivot ** (self.rest.rows - 1))
        return [*self.row_scales, *self.column_scales, scale]


def condense(M: Mat) -> Condensed | None:
    """Eliminate with a pivot that is a number, if there is one and that brings out a factor."""
    if M.rows < _LEAST_SIZE:
        return None
    checkpoint()
    column_scales, columns = zip(*map(primitive, M.reduced().T.tolist()), strict=True)
    contents = list(map(gcd_of, zip(*columns, strict=True)))
    if not all(contents):
        return None
    rows = [[p / c for p in row] for c, *row in zip(contents, *columns, strict=True)]
    weights = [[sum(map(len, line)) for line in lines] for lines in (rows, columns)]
    places = [(i, j) for i, row in enumerate(rows) for j, p in enumerate(row) if p and is_number(p)]
    if not places:
        return None
    i, j = min(places, key=lambda place: weights[0][place[0]] * weights[1][place[1]])
    top = rows[i]
    rest = [
        [top[j] * p - row[j] * top[c] for c, p in enumerate(row) if c != j]
        for row in rows[:i] + rows[i + 1 :]
    ]
    if all(len(gcd_of(line)) < 2 for line in (*rest, *zip(*rest, strict=True))):
        return None
    one = current().one
    scales, P, smaller = (
        Mat([Scalar.fraction(p, one) for p in row] for row in part)
        for part in ([contents], rows, rest)
    )
    return Condensed(scales.flat(), list(column_scales), P, i, j, smaller)


def without_safe_pivots(M: Mat) -> tuple[int, Mat]:
    """Return k and a matrix whose rank is k less than that of M, on the whole branch."""
    one = last = current().one
    rows, count = [cleared(row)[0] for row in M.reduced().tolist()], 0
    while True:
        checkpoint()
        across, down = (
            [sum(map(len, line)) for line in x] for x in (rows, zip(*rows, strict=True))
        )
        places = sorted(
            ((across[i] - len(p)) * (down[j] - len(p)), len(p), i, j)
            for i, row in enumerate(rows)
            for j, p in enumerate(row)
            if 0 < len(p) < _MOST_TERMS
        )
        place = next(((i, j) for *_, i, j in places if never_zero(rows[i][j])), None)
        if place is None:
            return count, Mat([[Scalar.fraction(p, one) for p in row] for row in rows])
        top, j = rows.pop(place[0]), place[1]
        rows = [
            [(top[j] * p - row[j] * top[c]) / last for c, p in enumerate(row) if c != j]
            for row in rows
        ]
        count, last = count + 1, top[j]
