"""The variables of a script: their values, their indexing, and which of them are unknown."""

from __future__ import annotations

import re
from typing import NamedTuple

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS, flat
from symlti.reading.evaluation.evaluation import Evaluator
from symlti.reading.evaluation.grids import Grid, as_scalar, count_entries
from symlti.reading.grammar.names import spell
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node


class Unknown(NamedTuple):
    """Stands for the value of a variable that a skipped statement may have set."""

    cause: Fault
    position: int  # of that statement


class Dependence(Fault):
    """A value needs a variable that is unknown."""

    def __init__(self, name: str, unknown: Unknown) -> None:
        super().__init__(f"it needs {shorten(name)}, which is unknown")
        self.unknown = unknown


class Workspace(Evaluator):
    """An evaluator in which a name may be a variable. One that is not is a parameter."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, {})
        self.variables: dict[str, Grid | Unknown] = {}
        self.outside: Unknown | None = None  # a statement that may have set any name at all
        self.undeclared: dict[str, int] = {}  # where each parameter without `syms` was first used
        self.divisors: dict[str, set[sp.Expr]] = {}  # the determinants that a variable needs
        self._unshared: set[str] = set()  # variables that can be changed in place
        self._ends: list[int] = []

    def assign(self, name: str, value: Grid | Unknown) -> None:
        self.variables[name] = value
        self.divisors[name] = self.math.divisors
        self._unshared.discard(name)

    def lookup(self, name: str) -> Grid | None:
        value = self.variables.get(name)
        if isinstance(value, Unknown):
            raise Dependence(name, value)
        self.inherit(name)
        return value

    def inherit(self, name: str) -> None:
        """Note that the value being computed is defined only where `name` is."""
        if needed := self.divisors.get(name):
            self.math.spend(len(needed) / 10)
            self.math.divisors |= needed

    def is_factor(self, name: str) -> bool:
        value = self.variables.get(spell(name))
        if value is None:
            return super().is_factor(name) and name not in ("tf", "ss")
        return isinstance(value, Grid) and value.is_scalar

    def is_euler(self, exponent: sp.Expr) -> bool:
        return "e" not in self.variables and super().is_euler(exponent)

    def primed_symbol(self, node: Node) -> None:
        """In a script a prime always transposes."""

    def _name(self, node: Node) -> Grid:
        name = spell(node.text)
        if name == "end" and self._ends:
            return as_scalar(self._ends[-1])
        if (value := self.lookup(name)) is not None:
            self._unshared.discard(name)
            return value
        value = super()._name(node)
        if value.entries[0].is_Symbol:
            if self.outside:
                raise Dependence(name, self.outside)
            self.undeclared.setdefault(name, node.position)
        return value

    def _call(self, node: Node) -> Grid:
        if (grid := self.lookup(spell(node.text))) is not None:
            return self._read(grid, node)
        if node.text == "sym" and len(node.parts) == 1 and node.parts[0].kind == "string":
            return self._sym(node.parts[0].text)
        if node.text == "subs":
            return self._subs(node)
        if node.text not in BUILTINS and not self.is_factor(node.text):
            raise Fault(f"{shorten(node.text)} is not a known function")
        return super()._call(node)

    def _sym(self, text: str) -> Grid:
        if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", text):
            return as_scalar(sp.pi if text == "pi" else sp.Symbol(text))
        if ratio := re.fullmatch(r"(-?[0-9]+(?:\.[0-9]+)?)(?:/([0-9]+))?", text):
            denominator = self.math.reciprocal(self.number(ratio[2] or "1"))
            return as_scalar(self.math.multiply([self.number(ratio[1]), denominator]))
        raise Fault("sym takes a name or a number")

    def _subs(self, node: Node) -> Grid:
        if len(node.parts) not in (1, 3):
            raise Fault("subs takes one argument or three")
        grid, *lists = map(self.value, node.parts)
        if lists:
            old, new = (part.entries for part in lists)
        else:
            self.math.spend(sum(self.math.size(entry).nodes for entry in grid.entries))
            symbols = set().union(*(entry.free_symbols for entry in grid.entries))
            old = sorted((x for x in symbols if x.name in self.variables), key=str)
            new = [self.scalar(Node("name", node.position, symbol.name)) for symbol in old]
        if len(old) != len(new) or not all(symbol.is_Symbol for symbol in old):
            raise Fault("subs needs a list of parameters and one value for each")
        changes = dict(zip(old, new, strict=True))
        return self.math.each(lambda entry: self.math.substitute(entry, changes), grid)

    def _indices(self, node: Node, extent: int) -> Grid | None:
        """Return the value of one index, or None for `:`."""
        if node.kind == "colon":
            return None
        self._ends.append(extent)
        try:
            grid = self.value(node)
        finally:
            self._ends.pop()
        self.math.spend(len(grid.entries) / 10)
        if not all(index.is_Integer and index.p > 0 for index in grid.entries):
            raise Fault("an index must be a positive integer. For a product write *", node.position)
        return grid

    def _axes(self, grid: Grid, node: Node) -> list[list[int] | None]:
        if len(node.parts) != 2:
            raise Fault("a matrix takes one index or two", node.position)
        axes = [self._indices(node.parts[0], grid.rows), self._indices(node.parts[1], grid.columns)]
        return [[x.p - 1 for x in axis.transposed().entries] if axis else None for axis in axes]

    def _read(self, grid: Grid, node: Node) -> Grid:
        outside = Fault(f"an index is outside the {grid.shape} matrix {shorten(node.text)}")
        if len(node.parts) == 1:
            where = self._indices(node.parts[0], len(grid.entries))
            if where is None:
                return Grid(len(grid.entries), 1, self.math.transpose(grid).entries)
            if any(index.p > len(grid.entries) for index in where.entries):
                raise outside
            places = (divmod(index.p - 1, grid.rows) for index in where.entries)
            entries = [grid.entries[i * grid.columns + j] for j, i in places]
            if 1 in (where.rows, where.columns) and (grid.rows == 1) != (grid.columns == 1):
                row = Grid(1, len(entries), entries)
                return row if grid.rows == 1 else row.transposed()
            return Grid(where.rows, where.columns, entries)
        first, second = self._axes(grid, node)
        rows = range(grid.rows) if first is None else first
        columns = range(grid.columns) if second is None else second
        self.math.reserve(len(rows), len(columns))
        if max(rows, default=-1) >= grid.rows or max(columns, default=-1) >= grid.columns:
            raise outside
        entries = [grid.entries[i * grid.columns + j] for i in rows for j in columns]
        return Grid(len(rows), len(columns), entries)

    def assign_entries(self, target: Node, value: Grid) -> None:
        """Carry out `A(i, j) = value`, growing the matrix with zeros as MATLAB does."""
        name = spell(target.text)
        grid = self.lookup(name)
        if grid is None and self.outside:
            raise Dependence(name, self.outside)
        grid = grid or Grid(0, 0, [])
        if not value.entries:
            return self.assign(name, self._delete(grid, target))
        if len(target.parts) == 1:
            places, entries = self._linear_places(grid, target.parts[0]), value.transposed().entries
        else:
            places, entries = self._block_places(grid, target, value), value.entries
        if value.is_scalar:
            entries = entries * len(places)
        if len(entries) != len(places):
            raise Fault(f"{count_entries(len(entries))} cannot fill {len(places)} places")
        rows = max([grid.rows, *(i + 1 for i, _ in places)])
        columns = max([grid.columns, *(j + 1 for _, j in places)])
        if name not in self._unshared or (rows, columns) != (grid.rows, grid.columns):
            old, grid = grid, self.math.filled(rows, columns)
            for i in range(old.rows):
                grid.entries[i * columns : i * columns + old.columns] = old.row(i)
        for (i, j), entry in zip(places, entries, strict=True):
            grid.entries[i * columns + j] = entry
        self.variables[name] = grid
        self.divisors[name] = self.math.divisors
        self._unshared.add(name)
        return None

    def _linear_places(self, grid: Grid, index: Node) -> list[tuple[int, int]]:
        size = len(grid.entries)
        where = self._indices(index, size)
        order = range(size) if where is None else [x.p - 1 for x in where.transposed().entries]
        self.math.spend(len(order) / 5)
        if grid.rows <= 1:
            return [(0, k) for k in order]
        if grid.columns == 1:
            return [(k, 0) for k in order]
        if max(order, default=-1) >= size:
            raise Fault(f"an index is outside the {grid.shape} matrix", index.position)
        return [(k % grid.rows, k // grid.rows) for k in order]

    def _block_places(self, grid: Grid, target: Node, value: Grid) -> list[tuple[int, int]]:
        first, second = self._axes(grid, target)
        is_new = grid.rows == grid.columns == 0
        height, width = (value.rows, value.columns) if is_new else (grid.rows, grid.columns)
        if is_new and 1 in (height, width) and 1 in (len(first or ()), len(second or ())):
            height = width = len(value.entries)
        rows = range(height) if first is None else first
        columns = range(width) if second is None else second
        shape = len(rows), len(columns)
        are_lists = 1 in shape and 1 in (value.rows, value.columns)
        if not (value.is_scalar or are_lists or shape == (value.rows, value.columns)):
            raise Fault(f"a {value.shape} matrix cannot fill {shape[0]}×{shape[1]} places")
        self.math.spend(shape[0] * shape[1] / 5)
        return [(i, j) for i in rows for j in columns]

    def _delete(self, grid: Grid, target: Node) -> Grid:
        """Return what `A(i, :) = []` leaves."""
        if len(target.parts) == 1:
            where = self._indices(target.parts[0], len(flat(grid, "what entries are deleted from")))
            listed = [x.p - 1 for x in where.entries] if where else None
            rows, columns = (None, listed) if grid.rows == 1 else (listed, None)
        else:
            rows, columns = self._axes(grid, target)
        if (rows is None) == (columns is None):
            raise Fault("only whole rows or whole columns can be deleted")
        gone = set(rows or columns or ())
        grid = self.math.transpose(grid) if rows is None else grid
        self.math.reserve(grid.rows, grid.columns)
        if max(gone, default=-1) >= grid.rows:
            raise Fault("an index is outside the matrix")
        kept = [i for i in range(grid.rows) if i not in gone]
        grid = Grid(len(kept), grid.columns, [x for i in kept for x in grid.row(i)])
        return grid.transposed() if rows is None else grid
