"""Matrices while a text is being read, and MATLAB's operators on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import mul

import sympy as sp

from symlti.errors import InputError, NoSolutionError, UndecidedError
from symlti.reading.evaluation.arithmetic import Arithmetic
from symlti.reading.grammar.input_limits import MAX_EXPONENT, check_shape
from symlti.reading.grammar.source import Excess, Fault

# Work, in the budget's units, to copy one entry and to multiply two small integers.
_COPY = 0.02
_INTEGER_PRODUCT = 0.01


@dataclass
class Grid:
    """A matrix as a flat list, row after row. A scalar is a 1×1 grid."""

    rows: int
    columns: int
    entries: list[sp.Expr]

    @property
    def shape(self) -> str:
        return f"{self.rows}×{self.columns}"

    @property
    def is_scalar(self) -> bool:
        return self.rows == self.columns == 1

    def row(self, index: int) -> list[sp.Expr]:
        return self.entries[index * self.columns : (index + 1) * self.columns]

    def column(self, index: int) -> list[sp.Expr]:
        return self.entries[index :: self.columns]

    def transposed(self) -> Grid:
        entries = list(chain.from_iterable(map(self.column, range(self.columns))))
        return Grid(self.columns, self.rows, entries)

    def to_sympy(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(self.rows, self.columns, self.entries, copy=False)


def as_scalar(value: sp.Expr | int) -> Grid:
    return Grid(1, 1, [sp.Integer(value) if isinstance(value, int) else value])


def count_entries(count: int) -> str:
    return f"{count} {'entry' if count == 1 else 'entries'}"


class GridArithmetic(Arithmetic):
    """Matrix arithmetic within the limits. `divisors` collects the determinants divided by."""

    def __init__(self, length: int = 0) -> None:
        super().__init__(length)
        self.divisors: set[sp.Expr] = set()

    def reserve(self, rows: int, columns: int) -> None:
        """Account for a new matrix."""
        check_shape(rows, columns)
        self.spend(_COPY * rows * columns + rows + columns if rows * columns != 1 else 0)

    def filled(self, rows: int, columns: int, value: sp.Expr = sp.S.Zero) -> Grid:
        self.reserve(rows, columns)
        return Grid(rows, columns, [value] * (rows * columns))

    def identity(self, rows: int, columns: int) -> Grid:
        result = self.filled(rows, columns)
        for index in range(min(rows, columns)):
            result.entries[index * (columns + 1)] = sp.S.One
        return result

    def transpose(self, grid: Grid) -> Grid:
        self.reserve(grid.rows, grid.columns)
        return grid.transposed()

    def each(self, function: Callable[[sp.Expr], sp.Expr], grid: Grid) -> Grid:
        """Apply `function` to every entry."""
        return self.broadcast(lambda entries: function(entries[0]), [grid])

    def broadcast(
        self, function: Callable[[Sequence[sp.Expr]], sp.Expr], grids: Sequence[Grid]
    ) -> Grid:
        """Combine grids entry by entry, repeating a scalar, row or column as MATLAB does."""
        if all(grid.is_scalar for grid in grids):
            return as_scalar(function([grid.entries[0] for grid in grids]))
        heights = {grid.rows for grid in grids} - {1}
        widths = {grid.columns for grid in grids} - {1}
        if len(heights) > 1 or len(widths) > 1:
            shapes = " and ".join(list(dict.fromkeys(grid.shape for grid in grids))[:4])
            raise Fault(f"the sizes {shapes} do not agree")
        rows, columns = max(heights, default=1), max(widths, default=1)
        check_shape(rows, columns)
        self.spend(5 * _COPY * rows * columns * len(grids))
        tuples = list(zip(*(_stretch(grid, rows, columns) for grid in grids), strict=True))
        results = {entries: function(entries) for entries in dict.fromkeys(tuples)}
        return Grid(rows, columns, [results[entries] for entries in tuples])

    def beside(self, blocks: Sequence[Grid]) -> Grid:
        """Join blocks from left to right."""
        blocks = [block for block in blocks if block.entries] or [
            Grid(max(block.rows for block in blocks), sum(block.columns for block in blocks), [])
        ]
        rows = blocks[0].rows
        for block in blocks:
            if block.rows != rows:
                raise Fault(
                    f"blocks side by side need the same number of rows, "
                    f"but these are {blocks[0].shape} and {block.shape}"
                )
        columns = sum(block.columns for block in blocks)
        if not blocks[0].entries and rows and columns:
            return Grid(0, 0, [])
        self.reserve(rows, columns)
        self.spend(_COPY * rows * len(blocks))
        return Grid(rows, columns, [x for i in range(rows) for b in blocks for x in b.row(i)])

    def stacked(self, blocks: Sequence[Grid], positions: Sequence[int] = ()) -> Grid:
        """Join blocks from top to bottom. `positions` says where each was written."""
        kept = [index for index, block in enumerate(blocks) if block.entries]
        if not kept:
            return blocks[0] if len(blocks) == 1 else Grid(0, 0, [])
        columns = blocks[kept[0]].columns
        for index in kept:
            if blocks[index].columns != columns:
                raise Fault(
                    f"row {index + 1} has {count_entries(blocks[index].columns)} but row "
                    f"{kept[0] + 1} has {columns}. Every row needs the same number",
                    positions[index] if positions else None,
                )
        rows = sum(blocks[index].rows for index in kept)
        self.reserve(rows, columns)
        return Grid(rows, columns, list(chain.from_iterable(block.entries for block in blocks)))

    def product(self, left: Grid, right: Grid) -> Grid:
        if left.is_scalar or right.is_scalar:
            return self.broadcast(self.multiply, [left, right])
        if left.columns != right.rows:
            raise Fault(f"a {left.shape} matrix cannot multiply a {right.shape} one")
        self.reserve(left.rows, right.columns)
        self.spend(5 * _COPY * (len(left.entries) + len(right.entries)))
        if all(x.is_Integer and abs(x.p) < 1 << 256 for x in left.entries + right.entries):
            self.spend((_INTEGER_PRODUCT * left.columns + 0.1) * left.rows * right.columns)
            rows = [[x.p for x in left.row(i)] for i in range(left.rows)]
            columns = [[x.p for x in right.column(j)] for j in range(right.columns)]
            entries = [sp.Integer(sum(map(mul, row, col))) for row in rows for col in columns]
            return Grid(left.rows, right.columns, entries)
        first, second = _nonzero_rows(left), _nonzero_rows(right)
        work = 3 * sum(len(second[k]) for row in first for k, _ in row)
        self.spend(work)
        result = self.filled(left.rows, right.columns)
        for i, row in enumerate(first):
            terms: dict[int, list[sp.Expr]] = {}
            for k, x in row:
                for j, y in second[k]:
                    terms.setdefault(j, []).append(self.multiply([x, y]))
            for j, products in terms.items():
                total = self.add(products)
                # Products of constants such as 1 + 2i would otherwise pile up in a power.
                is_constant = total.args and total.is_number
                result.entries[i * right.columns + j] = self.expand(total) if is_constant else total
        return result

    def matrix_power(self, base: Grid, exponent: sp.Expr) -> Grid:
        if base.rows != base.columns or not exponent.is_Integer:
            raise Fault("a power of a matrix needs a square matrix and an integer exponent")
        if abs(exponent.p) > MAX_EXPONENT:
            raise Excess(f"an exponent is over the limit of {MAX_EXPONENT:,}")
        base = self.inverse(base) if exponent.p < 0 else base
        result = self.identity(base.rows, base.rows)
        for bit in bin(abs(exponent.p))[2:]:
            result = self.product(result, result)
            result = self.product(result, base) if bit == "1" else result
        return result

    def inverse(self, grid: Grid) -> Grid:
        if grid.is_scalar:
            return self.each(self.reciprocal, grid)
        inverse, determinant = self._invert(grid)
        if inverse is None:
            raise Fault("this matrix is singular, so it has no inverse")
        if determinant.free_symbols:
            self.divisors.add(determinant)
        return inverse

    def determinant(self, grid: Grid) -> sp.Expr:
        return grid.entries[0] if grid.is_scalar else self._invert(grid)[1]

    def _invert(self, grid: Grid) -> tuple[Grid | None, sp.Expr]:
        from symlti.algebra import invert

        n = grid.rows
        if n != grid.columns:
            raise Fault(f"this needs a square matrix, not a {grid.shape} one")
        if n == 0:
            return grid, sp.S.One
        self.spend(20 * n + n * n * (1 + self._determinant_terms(grid)))
        try:
            inverse, determinant = invert(grid.to_sympy())
        except NoSolutionError:
            return None, sp.S.Zero
        except (InputError, UndecidedError) as error:
            raise Fault(f"this matrix cannot be inverted. {error}".rstrip(".")) from None
        return Grid(n, n, [self.checked(x) for x in inverse.flat()]), self.checked(determinant)

    def _determinant_terms(self, grid: Grid) -> float:
        """Estimate the size of a determinant, in terms with small coefficients."""
        sizes = [[self.size(x) for _, x in row] for row in _nonzero_rows(grid)]
        width = sum(max((size.bits for size in row), default=0) for row in sizes)
        terms = 1.0
        for row in sizes:
            terms = min(terms * max(1, sum(size.terms for size in row) / 2), 1e12)
        atoms = [size.atoms for row in sizes for size in row]
        if None not in atoms:
            degree = sum(max((size.degree for size in row), default=0) for row in sizes)
            monomials = 1.0
            for count in range(1, len(frozenset().union(*filter(None, atoms))) + 1):
                monomials = min(monomials * (degree + count) / count, 1e12)
            terms = min(terms, monomials) + degree + degree**2 / 4
        return terms * (1 + width / 500) / 4


def _stretch(grid: Grid, rows: int, columns: int) -> list[sp.Expr]:
    entries = grid.entries
    if grid.columns != columns:
        entries = [entry for entry in entries for _ in range(columns)]
    return entries if grid.rows == rows else entries * rows


def _nonzero_rows(grid: Grid) -> list[list[tuple[int, sp.Expr]]]:
    zero = sp.S.Zero
    return [[(j, x) for j, x in enumerate(grid.row(i)) if x is not zero] for i in range(grid.rows)]
