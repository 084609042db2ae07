"""The variables of a script: their values, their indexing, and which of them are unknown."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS, flat
from symlti.reading.evaluation.evaluation import Evaluator
from symlti.reading.evaluation.grids import Grid, as_scalar, count_entries
from symlti.reading.grammar.names import spell
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.scripts.cells import Cell, Dependence, Unknown
from symlti.scripts.containers import CellArray, Container
from symlti.scripts.effects import why_not
from symlti.scripts.script_functions import IN_SCRIPTS

_CONVERSION = re.compile("[a-z]+2[a-z]+")  # as tf2zp, which is no product
_MATLAB_CONSTANTS = {"eps": sp.Rational(1, 2**52), "true": sp.S.One, "false": sp.S.Zero}


class Workspace(Evaluator):
    """An evaluator in which a name may be a variable. One that is not is a parameter."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, {})
        self.variables: dict[str, Cell] = {}
        self.outside: Unknown | None = None  # a statement that may have set any name at all
        self.undeclared: dict[str, int] = {}  # where each parameter without `syms` was first used
        self.functions = BUILTINS | IN_SCRIPTS
        self.calls = 0  # how many of the script's own functions are running
        self._ends: list[int] = []
        self._literals: list[Grid] = []
        self._structs: set[str] = set()

    def bind(self, name: str, cell: Cell) -> None:
        cell.previous = self.variables.get(name)
        self.unbind(name)
        self.variables[name] = cell
        self._structs |= {name[:at] for at, c in enumerate(name) if c == "."}

    def unbind(self, name: str) -> None:
        """Forget a variable, and its fields."""
        self.variables.pop(name, None)
        if name in self._structs:
            self.math.spend(len(self.variables) / 50)
            for field in [x for x in self.variables if x.startswith(name + ".")]:
                del self.variables[field]

    def force(self, cell: Cell) -> Any:
        """Return the value of a cell, after computing it and whatever it needs."""
        pending = [cell]
        while pending:
            top = pending[-1]
            if needed := [x for x in top.needs if x.compute and top.compute]:
                pending += needed
            elif pending.pop().compute:
                self._compute(top)
        return cell.value

    def _compute(self, cell: Cell) -> None:
        saved = self.variables, self.outside, self.math.divisors, self._ends, self.bare_e
        self.variables, self.outside = dict(cell.scope), cell.outside
        self.math.divisors, self._ends = cell.divisors, []
        compute, cell.compute = cell.compute, None
        assert compute is not None
        try:
            cell.value = compute()
        except Dependence as fault:
            cell.value = fault.unknown
        except Fault as fault:
            fault.position = cell.position if fault.position is None else fault.position
            cell.value = Unknown(fault, cell.position)
        finally:
            self.variables, self.outside, self.math.divisors, self._ends, self.bare_e = saved

    def part_of(self, whole: Cell, key: int | str) -> Any:
        """Return one of the results of a call, or a variable that a block has left."""
        if isinstance(whole.value, Unknown):
            return whole.value
        self.math.divisors |= whole.divisors
        if isinstance(key, int):
            return whole.value[key]
        if (cell := whole.value.get(key)) is None:
            return None
        value, cell.is_private = self.force(cell), False
        self.math.divisors |= cell.divisors
        return value

    def fields_of(self, name: str) -> dict[str, Cell]:
        if name not in self._structs and not self.calls:
            return {}
        self.math.spend(len(self.variables) / 50)
        start = name + "."
        return {x[len(start) :]: cell for x, cell in self.variables.items() if x.startswith(start)}

    def stored_in(self, name: str) -> Any:
        """Return what a variable holds, which may be a container, or None if it is not set."""
        if (cell := self.variables.get(name)) is None:
            if self.fields_of(name):
                raise Fault(f"{shorten(name)} is a struct, of which only the fields can be used")
            return None
        if isinstance(value := self.force(cell), Unknown):
            raise Dependence(name, value)
        self.math.spend(len(cell.divisors) / 10)
        self.math.divisors |= cell.divisors  # the value being computed is defined only where it is
        return value

    def lookup(self, name: str) -> Grid | None:
        if isinstance(value := self.stored_in(name), Container):
            raise value.misuse(shorten(name))
        return value

    def array_in(self, node: Node) -> CellArray | None:
        """Return the cell array that a node names, if it names one."""
        cell = self.variables.get(spell(node.text)) if node.kind == "name" else None
        is_array = cell is not None and isinstance(self.force(cell), CellArray)
        return self.stored_in(spell(node.text)) if is_array else None

    def content(self, target: Node) -> Any:
        """Return `X{i, j}`. A list from `tfdata` is its own only cell."""
        array = self.array_in(target._replace(kind="name"))
        if array is None:
            name = spell(target.text)
            value = self.stored_in(name) or self.lookup(name)  # the latter knows `G.num`
            if value is None or any(x.kind != "colon" and x.text != "1" for x in target.parts):
                raise Fault(f"{shorten(target.text)} is not a cell array")
            return value
        if not (place := Workspace._read(self, array.places, target)).is_scalar:
            raise Fault("only one cell can be taken at a time")
        return array.item(place.entries[0])

    def with_content(self, target: Node, value: Any) -> CellArray:
        """Return X after `X{i, j} = value`."""
        if (array := self.array_in(target._replace(kind="name"))) is None:
            if self._target(target).entries:
                raise Fault(f"{shorten(target.text)} is not a cell array")
            array = CellArray.empty()
        self.math.spend(len(array.items) / 50)
        places = self._placed(array.places, target, as_scalar(len(array.items)), is_ours=False)
        return CellArray(places, [*array.items, value])

    def literal(self, node: Node, value: Grid) -> Node:
        """Return a node that stands for a value which is known already."""
        self._literals.append(value)
        return Node("literal", node.position, f"#{len(self._literals) - 1}")

    def _literal(self, node: Node) -> Grid:
        return self._literals[int(node.text[1:])]

    def is_factor(self, name: str) -> bool:
        if spell(name) not in self.variables:
            return not _CONVERSION.fullmatch(name) and super().is_factor(name)
        value = self.force(self.variables[spell(name)])
        is_function = bool(self.variables[spell(name)].argument)
        return isinstance(value, Grid) and value.is_scalar and not is_function

    def is_euler(self, exponent: sp.Expr) -> bool:
        return "e" not in self.variables and super().is_euler(exponent)

    def primed_symbol(self, node: Node) -> None:
        """In a script a prime always transposes."""

    def _name(self, node: Node) -> Grid:
        name = spell(node.text)
        if name == "end" and self._ends:
            return as_scalar(self._ends[-1])
        if (value := self.lookup(name)) is not None:
            self.variables.get(name, Cell(0)).is_private = False
            return value
        if name in _MATLAB_CONSTANTS and not self.outside:
            return as_scalar(_MATLAB_CONSTANTS[name])
        if name in ("rand", "randn"):
            raise Fault(why_not(name))
        value = super()._name(node)
        if value.entries[0].is_Symbol:
            if self.outside:
                raise Dependence(name, self.outside)
            self.undeclared.setdefault(name, node.position)
        return value

    def _call(self, node: Node) -> Grid:
        if (grid := self.lookup(spell(node.text))) is not None:
            if argument := self.variables.get(spell(node.text), Cell(0)).argument:
                if len(node.parts) != 1 or type(grid) is not Grid:
                    raise Fault(f"{shorten(node.text)} is not a formula in one variable")
                change = {sp.Symbol(argument): self.scalar(node.parts[0])}
                return self.math.each(lambda entry: self.math.substitute(entry, change), grid)
            return self._read(grid, node)
        if node.text in ("strcmp", "strcmpi"):
            if [part.kind for part in node.parts] != ["string"] * 2:
                raise Fault(f"{node.text} needs two known strings")
            first, second = (x.text.lower() if node.text[-1] == "i" else x.text for x in node.parts)
            return as_scalar(int(first == second))
        if node.text == "sym" and len(node.parts) == 1 and node.parts[0].kind == "string":
            return self._sym(node.parts[0].text)
        if node.text == "sym" and [x.kind == "string" for x in node.parts] == [True, False]:
            return self._numbered(node.parts[0].text, self.value(node.parts[1]))
        if node.text in ("subs", "eval"):
            return self._subs(node._replace(parts=tuple(map(self._without_braces, node.parts))))
        if node.text not in self.functions and not self.is_factor(node.text):
            raise Fault(why_not(shorten(node.text)))
        return super()._call(node)

    def _without_braces(self, node: Node) -> Node:
        if (array := self.array_in(node)) is None:
            return node._replace(kind="matrix") if node.kind == "cells" else node
        items = [array.item(place) for place in array.places.entries]
        if not all(type(item) is Grid and item.is_scalar for item in items):
            raise Fault("subs needs a list of parameters and one value for each")
        return self.literal(node, Grid(1, len(items), [item.entries[0] for item in items]))

    def _sym(self, text: str) -> Grid:
        if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", text):
            return as_scalar(sp.pi if text == "pi" else sp.Symbol(text))
        if ratio := re.fullmatch(r"(-?[0-9]+(?:\.[0-9]+)?)(?:/([0-9]+))?", text):
            denominator = self.math.reciprocal(self.number(ratio[2] or "1"))
            return as_scalar(self.math.multiply([self.number(ratio[1]), denominator]))
        raise Fault("sym takes a name or a number")

    def _numbered(self, stem: str, size: Grid) -> Grid:
        """Return `sym('x', [2 1])`, whose entries are x1 and x2, or x1_1 and so on in a matrix."""
        grid = self.functions["zeros"].run(self.math, size)
        if not self._sym(stem).entries[0].is_Symbol:
            raise Fault("sym takes a name and a size")
        self.math.spend(len(grid.entries))
        places = [divmod(k, grid.columns) for k in range(len(grid.entries))]
        is_list = 1 in (grid.rows, grid.columns)
        ends = [i + j + 1 if is_list else f"{i + 1}_{j + 1}" for i, j in places]
        return Grid(grid.rows, grid.columns, [sp.Symbol(f"{stem}{end}") for end in ends])

    def _subs(self, node: Node) -> Grid:
        if len(node.parts) not in (1, 3):
            raise Fault("subs takes one argument or three")
        grid, *lists = values = list(map(self.value, node.parts))
        if any(type(value) is not Grid for value in values):
            raise Fault("subs takes symbolic expressions, not systems")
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
        if type(grid) is not Grid or not all(x.is_Integer and x.p > 0 for x in grid.entries):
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

    def _target(self, target: Node) -> Grid:
        name = spell(target.text)
        grid = self.lookup(name) if name in self.variables else None
        if grid is None and self.outside:
            raise Dependence(name, self.outside)
        return grid or Grid(0, 0, [])

    def with_entries(self, target: Node, value: Grid) -> Grid:
        """Return A after `A(i, j) = value`, grown with zeros as MATLAB does."""
        cell = self.variables.get(spell(target.text))
        is_ours = cell is not None and cell.is_private and cell.readers == 1
        return self._placed(self._target(target), target, value, is_ours)

    def _placed(self, grid: Grid, target: Node, value: Grid, is_ours: bool) -> Grid:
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
        if not is_ours or (rows, columns) != (grid.rows, grid.columns):
            old, grid = grid, self.math.filled(rows, columns)
            for i in range(old.rows):
                grid.entries[i * columns : i * columns + old.columns] = old.row(i)
        for (i, j), entry in zip(places, entries, strict=True):
            grid.entries[i * columns + j] = entry
        return grid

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

    def without_entries(self, target: Node) -> Grid:
        """Return what `A(i, :) = []` leaves."""
        if type(grid := self._target(target)) is not Grid:
            raise Fault("deleting a part of a system is not supported")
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
