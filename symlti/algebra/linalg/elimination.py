"""Fraction-free elimination (Bareiss), which asks about its last pivot only.

The work is done on polynomials as if the generators were unrelated, so that every division is
exact. Each pivot is then a minor of the matrix, and the results are Cramer's formulas in the last
one. An earlier pivot may vanish without harm, and so never shows in an assumption.
"""

from __future__ import annotations

from typing import Any

from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import MPoly, gcd_of
from symlti.algebra.field.scalar import Scalar, always_zero, never_zero, polys_vanish
from symlti.algebra.linalg.mat import Mat, primitive
from symlti.algebra.linalg.sparsity import parity
from symlti.runtime import checkpoint


class Elimination:
    """The echelon form of a matrix, with pivots sought from the left in `width` columns.

    It holds on the current branch wherever no polynomial in `minor()` is zero. With `formal`,
    only a written zero counts as zero, which is all that a determinant needs.
    """

    def __init__(self, M: Mat, width: int | None = None, *, formal: bool = False) -> None:
        self.width = M.cols if width is None else width
        self._formal = formal
        self._matrix = M.reduced()
        while not self._run():
            pass

    def _is_void(self, p: MPoly) -> bool:
        return not p or (not self._formal and always_zero(p))

    def _scale(self) -> None:
        """Take the content out of each column and each row."""
        zero = current().zero
        self.column_scales: list[Scalar] = []
        columns = []
        for column in self._matrix.T.tolist():
            content, entries = primitive(column)
            self.column_scales.append(content)
            columns.append([zero] * len(entries) if self._is_void(content.num) else entries)
        self.row_scales: list[MPoly] = []
        self.rows: list[list[MPoly]] = []
        for row in zip(*columns, strict=True):
            common = gcd_of(row)
            self.row_scales.append(common)
            void = self._is_void(common)
            self.rows.append([zero if void else p if common.is_one() else p / common for p in row])

    def _run(self) -> bool:
        """Eliminate. Return False if a pivot turned out to be zero, and must be chosen again."""
        checkpoint()
        self._scale()
        rows = self.rows
        self.pivots: list[int] = []
        self.order = list(range(len(rows)))
        self.last = current().one
        # A row with a zero under the pivot is left alone, and catches up when it is next needed.
        self._levels = [self.last] * len(rows)
        for j in range(self.width):
            k = len(self.pivots)
            written = [i for i in range(k, len(rows)) if rows[i][j]]
            ranked = self._by_merit(written, j)
            choice = next((i for i in ranked if not self._is_void(self._entry(i, j))), None)
            if choice is None:
                # A zero that is not written as one shows a dependence only if the pivot is sound.
                if written and polys_vanish([self.last]):
                    return False
                for i in written:
                    rows[i][j] = current().zero
                continue
            lists: list[list[Any]] = [rows, self.order, self._levels]
            for items in lists:
                items[k], items[choice] = items[choice], items[k]
            self._clear_below(k, j)
            self.pivots.append(j)
        return True

    def _entry(self, i: int, j: int) -> MPoly:
        """Return an entry below the pivots as the minor that it stands for."""
        p, level = self.rows[i][j], self._levels[i]
        return p if level is self.last else p * self.last / level

    def _by_merit(self, candidates: list[int], j: int) -> list[int]:
        def cost(i: int) -> tuple[bool, int, int, int]:
            p = self.rows[i][j]
            safe = self._formal or (
                len(p) < 20 and never_zero(p) and never_zero(self.row_scales[self.order[i]])
            )
            return not safe, len(p), p.total_degree(), sum(map(len, self.rows[i]))

        return sorted(candidates, key=cost) if len(candidates) > 1 else candidates

    def _clear_below(self, k: int, j: int) -> None:
        rows, levels = self.rows, self._levels
        if levels[k] != self.last:
            rows[k] = [p * self.last / levels[k] if p else p for p in rows[k]]
        top = rows[k]
        pivot = self.last = top[j]
        for i in range(k + 1, len(rows)):
            row, level = rows[i], levels[i]
            below = row[j]
            if not below:
                continue
            row[j] = current().zero
            for c in range(j + 1, len(row)):
                checkpoint()
                entry = pivot * row[c] - below * top[c]
                row[c] = entry if level.is_one() else entry / level
            levels[i] = pivot

    @property
    def rank(self) -> int:
        return len(self.pivots)

    def minor(self) -> list[Scalar]:
        """Return factors of the minor on the pivots' rows and columns."""
        one = current().one
        polys = [
            self.last * parity(self.order),
            *[self.row_scales[i] for i in self.order[: self.rank]],
        ]
        return [Scalar(p, one) for p in polys] + [self.column_scales[j] for j in self.pivots]

    def is_sound(self) -> bool:
        """Ask whether the minor is nonzero."""
        return not any(factor.is_zero() for factor in self.minor())

    def residues(self) -> list[Scalar]:
        """Return what is left under the pivots right of `width`, each up to a nonzero factor."""
        one = current().one
        return [
            Scalar(self._entry(i, j) * self.row_scales[self.order[i]], one) * self.column_scales[j]
            for i in range(self.rank, len(self.rows))
            for j, p in enumerate(self.rows[i])
            if p
        ]

    def combination(self, j: int) -> list[tuple[MPoly, MPoly]]:
        """Return, as fractions, the weights that make column j of the pivot columns before it."""
        zero, one = current().zero, current().one
        pivots = [c for c in self.pivots if c < j]
        if not pivots:
            return []
        last = self.rows[len(pivots) - 1][pivots[-1]]
        found = [zero] * len(pivots)
        for i in reversed(range(len(pivots))):
            checkpoint()
            row = self.rows[i]
            if i == len(pivots) - 1:
                found[i] = row[j]
                continue
            known = (row[pivots[c]] * found[c] for c in range(i + 1, len(pivots)))
            found[i] = (last * row[j] - sum(known, zero)) / row[pivots[i]]
        weights = []
        for p, c in zip(found, pivots, strict=True):
            mine, theirs = self.column_scales[j], self.column_scales[c]
            num, den = p * mine.num * theirs.den, last * mine.den * theirs.num
            common = num.gcd(den)
            weights.append((num / common, den / common) if num else (zero, one))
        return weights
