"""Minors of a matrix in few variables, from its values on a grid of integers.

Elimination multiplies polynomials that are nearly as long as the result. Here FLINT does one small
integer problem for each term that the result can have. The degrees are bounded, so it is exact.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import compress, product
from typing import Any

from flint import fmpz_mat

from symlti.algebra.field.ring import MPoly, is_number
from symlti.runtime import checkpoint

Rows = Sequence[Sequence[MPoly]]
Block = tuple[range, range]  # rows and columns
Table = dict[tuple[int, ...], Any]  # integer matrices, by the powers that they stand at

LEAST_SIZE = 7  # for a smaller matrix, elimination is as fast
MOST_VALUES = 2_000_000
_MOST_VARIABLES = 4


class IntegerGrid:
    """Enough points to determine every minor of a matrix of polynomials.

    That still holds if numbers are added to its entries, and so for its characteristic polynomial.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._degrees = {
            (i, j): list(map(int, p.degrees()))
            for i, row in enumerate(rows)
            for j, p in enumerate(row)
            if not is_number(p)
        }
        by_slot = zip(*self._degrees.values(), strict=True)
        self.slots = [slot for slot, degrees in enumerate(by_slot) if any(degrees)]
        self.sizes = [self._degree_bound(slot) + 1 for slot in self.slots]

    def _degree_bound(self, slot: int) -> int:
        """A term of a minor takes one entry at most from each row, and from each column."""
        highest = [[0] * len(self._rows), [0] * len(self._rows[0])]
        for place, degrees in self._degrees.items():
            for side, k in zip(highest, place, strict=True):
                side[k] = max(side[k], degrees[slot])
        size = min(map(len, highest))
        return min(sum(sorted(side)[-size:]) for side in highest)

    def interpolated(self, work: Callable[..., list[Any]], blocks: Sequence[Block]) -> list[MPoly]:
        """Return the polynomials whose values `work` gives, from the blocks' values at a point."""
        axes = [range(-(size // 2), size - size // 2) for size in self.sizes]
        points = zip(*(_on_grid(self._table(*block), axes) for block in blocks), strict=True)
        values = [x for parts in points for x in work(*parts)]
        return _interpolated(values, axes, self.slots, self._rows[0][0].context())

    def _table(self, rows: range, columns: range) -> Table:
        size = len(rows) * len(columns)
        flat: Table = {(0,) * len(self.slots): [0] * size}
        (numbers,) = flat.values()
        for k, (i, j) in enumerate(product(rows, columns)):
            p = self._rows[i][j]
            if (i, j) not in self._degrees:
                numbers[k] = p.leading_coefficient() if p else 0
                continue
            for powers, c in p.terms():
                key = tuple([int(powers[slot]) for slot in self.slots])
                if key not in flat:
                    flat[key] = [0] * size
                flat[key][k] = c
        return {key: fmpz_mat(len(rows), len(columns), entries) for key, entries in flat.items()}


def cramer(rows: Rows) -> tuple[MPoly, list[list[MPoly]]] | None:
    """Return det M and the rows of adj(M) B for [M B], or None if elimination is the faster way."""
    n, width = len(rows), len(rows[0]) - len(rows)
    entries = [p for row in rows for p in row]
    if 4 * sum(map(bool, entries)) < 3 * len(entries):
        return None
    grid = IntegerGrid(rows)
    values = math.prod(grid.sizes) * (1 + n * width)
    if not 0 < len(grid.slots) <= _MOST_VARIABLES or values > MOST_VALUES:
        return None
    if _is_sparse(max(entries, key=len), grid.slots):
        return None
    determinant, *others = grid.interpolated(_cramer_at, [(range(n), range(n + width))])
    return determinant, [others[i * width : (i + 1) * width] for i in range(n)]


def _is_sparse(longest: MPoly, slots: Sequence[int]) -> bool:
    """Say whether even the longest entry has few of the terms that its degrees allow."""
    return 4 * len(longest) < math.prod(max(int(longest.degrees()[s]), 1) + 1 for s in slots)


def _on_grid(table: Table, axes: Sequence[range]) -> Iterator[Any]:
    """Yield the matrix at each point, the last variable running fastest."""
    if not axes:
        yield table[()]
        return
    checkpoint()
    for x in axes[0]:
        rest: Table = {}
        for powers, M in table.items():
            if x or not powers[0]:
                term, key = M * x ** powers[0] if powers[0] else M, powers[1:]
                rest[key] = rest[key] + term if key in rest else term
        yield from _on_grid(rest, axes[1:])


def _cramer_at(both: Any) -> list[Any]:
    n, width = both.nrows(), both.ncols()
    if n == width:
        return [both.det()]
    places = [(i, j) for i in range(n) for j in range(n, width)]
    if determinant := (both * _selection(width, tuple(range(n)))).det():
        reduced, scale, _ = both.rref()
        return [determinant, *(reduced[place] * determinant // scale for place in places)]
    columns = (tuple(j if k == i else k for k in range(n)) for i, j in places)
    return [determinant, *((both * _selection(width, chosen)).det() for chosen in columns)]


@lru_cache(maxsize=8)
def _selection(width: int, columns: tuple[int, ...]) -> Any:
    return fmpz_mat([[int(i == j) for j in columns] for i in range(width)])


@lru_cache(maxsize=8)
def _from_values(axis: range) -> tuple[Any, Any]:
    """Return the inverse of Vandermonde's matrix, as an integer matrix and its divisor."""
    inverse: Any = fmpz_mat([[x**k for k in range(len(axis))] for x in axis]).inv()
    matrix, divisor = inverse.numer_denom()
    return matrix, divisor


def _interpolated(
    values: list[Any], axes: Sequence[range], slots: Sequence[int], context: Any
) -> list[MPoly]:
    """Return the polynomials whose values at each point of the grid follow each other."""
    ranges, divisor = [range(1)] * context.nvars(), 1
    for slot, axis in zip(slots, axes, strict=True):  # solve along the first axis; move it last
        checkpoint()
        inverse, scale = _from_values(axis)
        solved = inverse * fmpz_mat(len(axis), len(values) // len(axis), values)
        values, divisor = solved.transpose().entries(), divisor * scale
        ranges[slot] = range(len(axis))
    monomials = list(product(*ranges))
    tables = (values[k : k + len(monomials)] for k in range(0, len(values), len(monomials)))
    terms = (compress(zip(monomials, table, strict=True), table) for table in tables)
    return [context.from_dict(dict(nonzero)) / divisor for nonzero in terms]
