"""Ranks as they are found by hand: row operations, determinants and minors."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import Any

from symlti import algebra
from symlti.algebra import Mat, Scalar
from symlti.analysis.explaining.case_notes import Found, any_found, each_case, fits, verdict
from symlti.analysis.explaining.determinant_notes import determinant
from symlti.logic import Formula, all_vanish, both, is_possible, negation, nonzero, zero
from symlti.steps import Term, det, eq, named, note, rank, row_operation, show

_MOST_MINORS = 30
_MOST_BY_MINORS = 4  # rows
_MOST_TRIED = 80  # minors, in the search for one that settles the rank
_LONGEST_MINOR = 30  # terms
_FEW_TERMS = 60  # in a singular matrix that is reduced to show its rank
_MOST_LISTED = 3  # row operations over one arrow


@dataclass
class _Reduction:
    """A matrix whose first rows have pivots in `columns`, with zeros below them."""

    M: Mat
    columns: list[int] = field(default_factory=list)
    exchanges: list[str] = field(default_factory=list)  # made since the matrix `shown`
    shown: Mat | None = None

    @property
    def free(self) -> list[int]:
        return [j for j in range(self.M.cols) if j not in self.columns]

    def rest(self) -> Mat:
        """Return the block without a pivot, leaving out its zero columns."""
        block = self.M[len(self.columns) :, self.free]
        return block[:, [j for j, column in enumerate(block.T.tolist()) if any(column)]]

    def run(self, usable: Callable[[Scalar], bool]) -> None:
        self.shown = self.M
        while True:
            below = range(len(self.columns), self.M.rows)
            places = (
                (i, j)
                for j in self.free
                for i in sorted(below, key=lambda i, j=j: self.M[i, j].size())  # type: ignore[misc]
            )
            place = next((p for p in places if self.M[p] and usable(self.M[p])), None)
            if place is None:
                break
            self._pivot(*place)
        if self.exchanges:
            self._step("Exchange rows, to put the pivots in order.", [], self.M.tolist())

    def _pivot(self, i: int, j: int) -> None:
        top, rows = len(self.columns), list(self.M.reduced().tolist())
        self.columns.append(j)
        if i != top:
            rows[i], rows[top] = rows[top], rows[i]
            self.M = Mat(rows)
            self.exchanges.append(rf"R_{{{top + 1}}} \leftrightarrow R_{{{i + 1}}}")
        pivot = rows[top][j]
        ratios = {k: rows[k][j] / pivot for k in range(top + 1, len(rows)) if rows[k][j]}
        for k, ratio in ratios.items():
            rows[k] = [x - ratio * y for x, y in zip(rows[k], rows[top], strict=True)]
        if not ratios:
            return
        parts = [rf"R_i - c_i R_{{{top + 1}}}"]
        values = {}
        if len(ratios) <= _MOST_LISTED and fits(ratios.values(), terms=8):
            parts = []
            for key, (k, ratio) in zip("abc", ratios.items(), strict=False):
                adding = ratio.has_minus_sign()
                values[key] = -ratio if adding else ratio
                times = "" if values[key] == 1 else f"@{key} "
                parts.append(f"R_{{{k + 1}}} {'+' if adding else '-'} {times}R_{{{top + 1}}}")
        words = "Exchange rows, and then clear" if self.exchanges else "Clear"
        words += " column @j below the pivot $@pivot$."
        self._step(words, parts, rows, j=j + 1, pivot=pivot, **values)

    def _step(self, words: str, parts: list[str], rows: list[list[Scalar]], **values: Any) -> None:
        """Note the exchanges that are pending and the further operations, over one arrow."""
        many = len(self.exchanges) > _MOST_LISTED
        label = r",\ ".join([*([r"\text{reorder}"] if many else self.exchanges), *parts])
        before, self.M, self.exchanges = self.shown, Mat(rows), []
        self.shown = self.M
        assert before is not None
        shown = row_operation(before, label, self.M, **values) if fits(before, self.M) else None
        note(words, shown, **values)


def _finish(start: _Reduction, name: Term) -> bool:
    """Note the rank in one case, and say whether the rows are independent."""
    work = _Reduction(start.M.reduced(), list(start.columns))
    if not any(work.M.flat()):
        note("Here every entry is zero.", eq(rank(name), 0))
        return False
    note("Here the matrix is", show(work.M))
    work.run(lambda x: not x.is_zero())
    note("Count the pivots.", eq(rank(name), len(work.columns)))
    return len(work.columns) == work.M.rows


def by_row_operations(M: Mat, name: Term, *, only_full: bool = False) -> Found:
    """Note how the rank of `M` is found, or with `only_full` whether its rows are independent.

    `name` is `M` or its transpose. Pivots that are never zero come first, so that the work splits
    into cases as late as it can. Returns the formula that the rows are independent.
    """
    work = _Reduction(M.reduced())
    work.run(Scalar.is_never_zero)
    found, rest = len(work.columns), work.rest()
    if not rest.cols:
        is_plain = M.reduced() == work.M
        words = "It is in echelon form already." if is_plain else "Count the pivots."
        note("@words", eq(rank(name), found), words=words)
        return found == M.rows
    size, is_tall = min(rest.shape), rest.cols < rest.rows
    if only_full and is_tall:
        note("Too few columns are left that are not zero, so the rank is never full.")
        return False
    if size == 1:
        entries = _distinct(rest.flat())
        note(
            "The rank is @more, unless @entries @verb zero, when it is @found.",
            more=found + 1,
            found=found,
            entries=entries,
            verb="is" if len(entries) == 1 else "are all",
        )
        return not is_tall and negation(all_vanish(entries))
    R = named("S", rest)
    if found:
        note(
            "No pivot so far can vanish. The rest of the rank is that of the block $S$ below them, "
            "without its zero columns.",
            R if fits(rest) else None,
            eq(rank(name), found + rank(R)),
        )
    if rest.rows == rest.cols:
        value = algebra.det(rest)
        shown = eq(*determinant(R if found else show(rest), rest, value))
        note("The rank is full exactly where this is not zero:", shown)
        if not only_full:
            each_case(lambda: _finish(work, name), zero(value))
        return nonzero(value)
    if only_full and math.comb(rest.cols, size) <= _MOST_MINORS:
        return _by_all_minors(rest)
    return each_case(lambda: _finish(work, name))


def _by_all_minors(M: Mat) -> Formula:
    minors = _distinct(list(algebra.minors(M, M.rows)))
    note(
        "The rank is full iff some minor of order @size is not zero. "
        + ("All of them are constant multiples of" if minors else "All of them are zero."),
        *([minors] if minors and fits(minors) else []),
        size=M.rows,
    )
    return negation(all_vanish(minors))


def _distinct(numbers: list[Scalar]) -> list[Scalar]:
    """Leave out zeros, and rational multiples of an earlier number."""
    kept: list[Scalar] = []
    for x in filter(None, numbers):
        if not any((x * y.reciprocal()).is_rational() for y in kept):
            kept.append(x)
    return kept


def _telling_minor(M: Mat, full: Formula) -> tuple[tuple[int, ...], Scalar] | None:
    """Return the columns and the value of a minor that is not zero wherever the rank is `full`."""
    columns = [j for j, column in enumerate(M.T.tolist()) if any(column)]
    minors = []
    for choice in sorted(islice(combinations(columns, M.rows), _MOST_TRIED), key=max):
        value = algebra.det(M[:, list(choice)]).reduced()
        if value and fits([value], terms=_LONGEST_MINOR):
            if value.is_never_zero():
                return choice, value
            minors.append((choice, value))
    return next((x for x in minors if not is_possible(both(full, zero(x[1])))), None)


def _note_minor(M: Mat, choice: tuple[int, ...], value: Scalar, transposed: bool) -> None:
    square = M[:, list(choice)]
    square = square.T if transposed else square
    sides = determinant(show(square), square, value) if M.rows == 2 else [det(square), value]
    note(
        "Take @lines @choice. Their minor is",
        eq(*sides, *("!=", 0) * value.is_never_zero()),
        lines="rows" if transposed else "columns",
        choice=[j + 1 for j in choice],
    )


def by_minors(M: Mat, full: Formula, *, transposed: bool = False) -> Formula:
    """Note the minors that decide whether the rows of a small matrix are independent."""
    if 1 < M.rows <= _MOST_BY_MINORS and full is not False:
        found = _telling_minor(M, full)
        if found is not None and found[1].is_never_zero():
            _note_minor(M, *found, transposed)
            return True
        if math.comb(M.cols, M.rows) <= _MOST_MINORS:
            return _by_all_minors(M)
    return full


def row_rank_test(M: Mat, name: Term, full: Formula, *, transposed: bool = False) -> Found:
    """Note why the rows of `M` are independent where `full` holds, and return what is found.

    `name` is `M` or Mᵀ.
    """
    on = " on the transpose" * transposed
    if M.rows == 1:
        entries = _distinct(M.flat())
        if M.numeric is not None:
            note(
                "With one @line, its rank is",
                eq(rank(name), int(bool(entries))),
                line="column" if transposed else "row",
            )
            return bool(entries)
        return verdict(
            negation(all_vanish(entries)),
            "It has one @line, and that has an entry other than zero.",
            "It has one @line, and that has no entry other than zero.",
            line="column" if transposed else "row",
        )
    if M.rows == M.cols:
        return _by_determinant(M.T if transposed else M, name)
    if M.rows > M.cols:
        words = "Its rank is at most @most, which is less than @n."
        note(words, eq(rank(name), "<=", M.cols), most=M.cols, n=M.rows)
        return False
    if not fits(M):
        note("Its minors of order @n decide. They are too long to print.", n=M.rows)
        return None
    if (found := _telling_minor(M, full)) is None:
        note("Row operations@on keep the rank.", on=on)
        return by_row_operations(M, name, only_full=True)
    note("The rank is full if some minor of order @n is not zero.", n=M.rows)
    _note_minor(M, *found, transposed)
    if found[1].is_never_zero():
        return True
    note("Where this minor vanishes, count the pivots. Row operations@on keep the rank.", on=on)
    special = each_case(lambda: _finish(_Reduction(M), name), zero(found[1]))
    return any_found(nonzero(found[1]), special)


def _by_determinant(M: Mat, name: Term) -> Found:
    value = algebra.det(M)
    if not fits([value], terms=5000) or len(str(value.to_sympy())) >= 1500:
        note("The matrix is square, so its determinant decides. That is too long to print.")
        return None
    note(
        "The matrix is square, so its rank is full iff its determinant is not zero.",
        eq(*determinant(name, M, value), *("!=", 0) * value.is_never_zero()),
    )
    if not value and M.rows > 2 and fits(M, terms=_FEW_TERMS):
        note("To find the rank, put the matrix in echelon form.")
        by_row_operations(M, name)
    return nonzero(value)
