"""A workspace that also holds systems: `ss`, `tf` and `zpk`, their fields, and their operators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy as sp

from symlti.reading.evaluation.builtins import flat
from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.scripts.containers import CellArray, Container, Roots, UserFunction
from symlti.scripts.system_values import (
    DELAY,
    Fraction,
    SpaceValue,
    SystemArithmetic,
    TransferValue,
    is_system_value,
    shared_period,
    variable_of,
)
from symlti.scripts.toolbox import TOOLBOX, Toolbox
from symlti.scripts.toolbox_conversions import OWN_STATES, as_period
from symlti.scripts.workspace import Workspace
from symlti.systems.timebase import Period
from symlti.variables import s

CONSTRUCTORS = words("ss tf zpk dss")
_LABELS = words(
    """statename inputname outputname stateunit inputunit outputunit name notes stname inname
    outname u y timeunit displayformat userdata statenames inputnames outputnames"""
)
_DELAYS = ("z^-1", "q^-1")
_LISTS = words("num numerator den denominator")
_SIZES = words("size length numel isempty")
_OPERATORS = words("sum product power signed transpose matrix row")


def is_label(property_name: str) -> bool:
    """Tell whether a property of a MATLAB system only names something."""
    return property_name.lower() in _LABELS


class ModelWorkspace(Workspace):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.systems = SystemArithmetic(self.math)
        self.own_functions: dict[str, UserFunction] = {}  # those that the file defines

    def lookup(self, name: str) -> Grid | None:
        whole, _, field = name.rpartition(".")
        if whole and name not in self.variables:
            if (system := self.lookup(whole)) is not None and is_system_value(system):
                return self._field(system, field.lower())
            raise Fault(f"{shorten(name)} is not set")
        return super().lookup(name)

    def _field(self, system: Grid, field: str) -> Grid:
        if field == "ts":
            period = shared_period([system])
            return as_scalar(-1 if period is True else period)
        if isinstance(system, SpaceValue) and field in tuple("abcd"):
            return self.systems.sampled(system.matrices["abcd".index(field)], system.dt)
        if isinstance(system, TransferValue) and field in _LISTS:
            coefficients = self.systems.lists(system)[field.startswith("d")]
            return self.systems.sampled(Grid(1, len(coefficients), coefficients), system.dt)
        raise Fault(f"the field {shorten(field)} of a system is not supported")

    def is_factor(self, name: str) -> bool:
        is_function = name in CONSTRUCTORS or name in TOOLBOX or name in self.own_functions
        return (
            (name in self.variables or not is_function)
            and "." not in name
            and super().is_factor(name)
        )

    def value(self, node: Node) -> Grid:
        """An operator on systems is worked out on their entries, and its result is a system."""
        if self._own_function(node):
            return self._only_grid(node)
        if node.kind == "call" and node.text not in self.variables and node.parts:
            if node.text in _SIZES and (array := self.array_in(node.parts[0])):
                return self._given(node, node.parts[:1], [array.places])
            if node.text == "poly" and len(node.parts) == 1:
                if isinstance(given := self.stored(node.parts[0]), Roots):
                    return Grid(1, len(given.coefficients), given.coefficients)
                node = node._replace(parts=(self.literal(node, self._as_grid(given, node)),))
        is_builtin = (
            node.kind == "call" and node.text in self.functions and node.text not in self.variables
        )
        if not (is_builtin or node.kind in _OPERATORS):
            return super().value(node)
        if node.kind == "row" and all(entry.kind == "number" for entry in node.parts):
            return super().value(node)
        operands = [part.parts[0] if part.kind == "operand" else part for part in node.parts]
        operands = [x for x in operands if x.kind != "string"]
        if node.kind == "power" and operands[0].text == "e" and "e" not in self.variables:
            del operands[0]
        values = [self.value(x) for x in operands]
        try:
            if any(map(is_system_value, values)) and node.text not in _SIZES:
                return self._on_systems(node, operands, values)
            return self._given(node, operands, values)
        except Fault as fault:
            fault.position = node.position if fault.position is None else fault.position
            raise

    def _given(self, node: Node, operands: Sequence[Node], values: Sequence[Grid]) -> Grid:
        """Return the value of a node whose operands have these values."""
        literals = {
            id(x): self.literal(x, value) for x, value in zip(operands, values, strict=True)
        }

        def put(part: Node) -> Node:
            if part.kind == "operand":
                return part._replace(parts=(put(part.parts[0]),))
            return literals.get(id(part), part)

        return super().value(node._replace(parts=tuple(map(put, node.parts))))

    def _on_systems(self, node: Node, operands: Sequence[Node], values: list[Grid]) -> Grid:
        if (node.kind, node.text) == ("transpose", "'"):
            raise Fault("' on a transfer function is ambiguous: for the transpose write .'")
        if node.kind == "power" and len(values) == 2 and is_system_value(values[1]):
            raise Fault("an exponent cannot be a system")
        dt = shared_period(values)
        if node.kind in ("sum", "product", "signed") and self._stays_in_state_space(node, values):
            return self._connected(node, values)
        transfers = [self.systems.transfer(x) for x in values]
        grid = self._given(node, operands, [Grid(x.rows, x.columns, x.entries) for x in transfers])
        fraction = (
            self._fraction(node, values) if all(x.is_scalar for x in (grid, *values)) else None
        )
        return TransferValue(grid.rows, grid.columns, grid.entries, dt, fraction)

    def _stays_in_state_space(self, node: Node, values: list[Grid]) -> bool:
        is_plain = all(
            part.text in ("+", "-", "*") for part in node.parts if part.kind == "operand"
        )
        return is_plain and not any(isinstance(x, TransferValue) for x in values)

    def _connected(self, node: Node, values: list[Grid]) -> Grid:
        toolbox = Toolbox(self, node)
        if node.kind == "signed":
            return toolbox.product(as_scalar(-1), values[0])
        if len(values) != len(node.parts):
            raise Fault("text cannot be combined with a system")
        total = values[0]
        for part, x in zip(node.parts[1:], values[1:], strict=True):
            x = toolbox.product(as_scalar(-1), x) if part.text == "-" else x
            total = toolbox.product(total, x) if part.text == "*" else toolbox.total(total, x)
        return total

    def _fraction(self, node: Node, values: list[Grid]) -> Fraction | None:
        """Follow MATLAB's numerator and denominator through the arithmetic."""
        if any(isinstance(x, TransferValue) and x.fraction is None for x in values):
            return None
        systems, negate = self.systems, self.math.negate
        parts = [systems.fraction(x) for x in values]
        signs = ["", *(part.text for part in node.parts[1:])]
        if len(parts) != len(node.parts) or any("\\" in sign for sign in signs):
            return None
        if node.kind in ("sum", "product"):
            changed = [
                (negate(n), d) if sign == "-" else (d, n) if sign.endswith("/") else (n, d)
                for sign, (n, d) in zip(signs, parts, strict=True)
            ]
            return reduce(
                systems.fraction_sum if node.kind == "sum" else systems.fraction_product, changed
            )
        if node.kind == "power" and (power := values[1].entries[0]).is_Integer:
            n, d = (self.math.power(p, abs(power)) for p in parts[0])
            return (n, d) if power >= 0 else (d, n)
        if node.kind == "signed":
            return negate(parts[0][0]), parts[0][1]
        return parts[0] if node.kind in ("matrix", "row") else None

    def with_entries(self, target: Node, value: Grid) -> Grid:
        old = self.lookup(spell(target.text))
        systems = [x for x in (old, value) if x is not None and is_system_value(x)]
        if isinstance(old, SpaceValue):
            raise Fault("setting a part of a state-space system is not supported")
        grid = super().with_entries(target, self.systems.transfer(value) if systems else value)
        return (
            TransferValue(grid.rows, grid.columns, grid.entries, shared_period(systems))
            if systems
            else grid
        )

    def _read(self, grid: Grid, node: Node) -> Grid:
        if isinstance(grid, SpaceValue):
            A, B, C, D = grid.matrices
            if len(node.parts) not in (1, 2):
                raise Fault("a system takes one index or two")
            every = Node("colon", node.position)
            rows, columns = node.parts if len(node.parts) == 2 else (node.parts[0], every)
            if len(node.parts) == 1 and grid.columns > 1:
                rows, columns = columns, rows
            picks = ((B, (every, columns)), (C, (rows, every)), (D, (rows, columns)))
            parts = [Workspace._read(self, M, node._replace(parts=index)) for M, index in picks]
            return SpaceValue.of([A, *parts], grid.dt)
        part = super()._read(grid, node)
        if isinstance(grid, TransferValue):
            return (
                grid
                if grid.is_scalar and part.is_scalar
                else TransferValue(part.rows, part.columns, part.entries, grid.dt)
            )
        return part

    def with_property(self, system: Grid, name: str, value: Node) -> Grid:
        """Return a system after `sys.C = value` or `set(sys, 'C', value)`."""
        name = name.lower()
        if not is_system_value(system):
            raise Fault("only a system has properties")
        if is_label(name) or name == "variable":
            return system
        if "delay" in name or name == "td":
            return self.delayed(system, self.matrix_value(value))
        if isinstance(system, SpaceValue) and name in ("ts", *"abcd"):
            matrices, dt = list(system.matrices), system.dt
            if name == "ts":
                dt = as_period(self.scalar(value))
            else:
                matrices["abcd".index(name)] = self.matrix_value(value)
            return self._state_space(matrices, dt)
        if isinstance(system, TransferValue) and name in ("ts", *_LISTS):
            dt = as_period(self.scalar(value)) if name == "ts" else system.dt
            parts = [self.systems.polynomial(p, dt) for p in self.systems.lists(system)]
            if name != "ts":
                if not (given := self._polynomials(value, dt)).is_scalar:
                    raise Fault("this needs one list of coefficients")
                parts[name.startswith("d")] = given.entries[0]
            return self.systems.ratio(parts[0], parts[1], dt)
        raise Fault(f"setting the {shorten(name)} of a system is not supported")

    def stored(self, node: Node) -> Any:
        """Return the value of a node where a container may stand, as on the right of `=`."""
        if node.kind == "name" and isinstance(held := self.stored_in(spell(node.text)), Container):
            return held
        if node.kind == "cells":
            return self._cell_array(node)
        if node.kind == "call" and node.text == "cell" and "cell" not in self.variables:
            return CellArray.empty(self.value(node._replace(text="zeros")))
        if self._own_function(node) or self._is_toolbox_call(node):
            return self.values(node, 1)[0]
        return self.value(node)

    def _cell_array(self, node: Node) -> CellArray:
        array, rows = CellArray.empty(), []
        for row in node.parts:
            places = [sp.Integer(len(array.items) + k) for k in range(len(row.parts))]
            rows.append(Grid(1, len(places), places))
            for entry in row.parts:
                try:
                    array.items.append(self.stored(entry))
                except Fault as fault:
                    array.items.append(fault)
        return CellArray(self.math.stacked(rows), array.items) if rows else array

    def _own_function(self, node: Node) -> UserFunction | None:
        name = spell(node.text)
        if node.kind == "call" and name in self.variables:
            is_function = isinstance(self.force(self.variables[name]), UserFunction)
            return self.stored_in(name) if is_function else None
        is_called = node.kind == "call" or (node.kind == "name" and name not in self.variables)
        return self.own_functions.get(name) if is_called else None

    def _is_toolbox_call(self, node: Node) -> bool:
        return node.kind == "call" and node.text in TOOLBOX and node.text not in self.variables

    def _only_grid(self, node: Node) -> Grid:
        return self._as_grid(self.values(node, 1)[0], node)

    def _as_grid(self, value: Any, node: Node) -> Grid:
        if isinstance(value, Container):
            raise Fault(value.misuse(f"the value of {shorten(node.text)}").message, node.position)
        return value

    def values(self, node: Node, count: int) -> list[Any]:
        """Return the first `count` results of a call."""
        if function := self._own_function(node):
            found = function.call(node.parts, count)
        elif self._is_toolbox_call(node):
            found = Toolbox(self, node, count).results()
        elif node.kind == "call" and node.text == "deal" and len(node.parts) in (1, count):
            found = list(map(self.stored, node.parts)) * count
        elif node.kind == "call" and node.text == "size" and count > 1:
            found = list(map(as_scalar, self.value(node).entries))
        else:
            found = [self.stored(node)]
        if len(found) < count:
            raise Fault(f"result {len(found) + 1} of {shorten(node.text)} is not supported")
        return found

    def _call(self, node: Node) -> Grid:
        if node.text in self.variables or node.text not in CONSTRUCTORS | TOOLBOX:
            return super()._call(node)
        if node.text in TOOLBOX:
            return self._only_grid(node)
        if not node.parts:
            raise Fault(f"{node.text} needs arguments")
        if node.parts[0].kind == "string" and node.text in ("tf", "zpk"):
            letter, dt = node.parts[0].text, self._arguments(node, 1)[1]
            if letter not in ("s", "z") or (letter == "s" and dt != 0):
                raise Fault(f"expected {node.text}('s') or {node.text}('z', Ts)")
            dt = True if letter == "z" and dt == 0 else dt
            return self.systems.ratio(variable_of(dt), sp.S.One, dt)
        if len(node.parts) == 1 and node.text != "dss":
            return self._converted(self.value(node.parts[0]), node)
        count = {"tf": 2, "zpk": 3, "ss": 4, "dss": 5}[node.text]
        arguments, dt, finish = self._arguments(node, count)
        if len(arguments) != count:
            raise Fault(f"{node.text} needs {count} arguments, and perhaps a period", node.position)
        if node.text == "ss":
            return finish(self._state_space([self.matrix_value(x) for x in arguments], dt))
        if node.text == "dss":
            A, B, C, D, E = map(self.matrix_value, arguments)
            A, B = (self.math.product(self.math.inverse(E), M) for M in (A, B))
            return finish(self._state_space([A, B, C, D], dt))
        if node.text == "zpk":
            if not (gain := self.matrix_value(arguments[2])).is_scalar:
                raise Fault("the gain of zpk must be one value")
            num, den = (self.systems.with_roots(self.stored(x), dt) for x in arguments[:2])
            return finish(self.systems.ratio(self.math.multiply([gain.entries[0], num]), den, dt))
        if any(part.kind == "string" and part.text in _DELAYS for part in node.parts):
            lists = [flat(self.matrix_value(x), "a list of coefficients") for x in arguments]
            return finish(self.systems.in_delays(lists[0], lists[1], dt or True))
        top, bottom = (self._polynomials(argument, dt) for argument in arguments)
        if top.is_scalar and bottom.is_scalar:
            return finish(self.systems.ratio(top.entries[0], bottom.entries[0], dt))
        grid = self.math.broadcast(
            self.math.multiply, [top, self.math.each(self.math.reciprocal, bottom)]
        )
        return finish(TransferValue(grid.rows, grid.columns, grid.entries, dt))

    def scalar(self, node: Node) -> sp.Expr:
        # A transfer function may stand where one entry does, as in e^(-s).
        if isinstance(value := self.value(node), SpaceValue):
            raise Fault("expected one value but found a system", node.position)
        return super().scalar(self.literal(node, value))

    def matrix_value(self, node: Node) -> Grid:
        if is_system_value(value := self.value(node)):
            raise Fault("expected a matrix but found a system", node.position)
        return value

    def _converted(self, value: Grid, node: Node) -> Grid:
        if node.text != "ss":
            transfer = self.systems.transfer(value)
            return (
                replace(transfer, fraction=self.systems.fraction(value))
                if value.is_scalar
                else transfer
            )
        if isinstance(value, TransferValue):
            self.source.remark(OWN_STATES, node.position)
        return self.systems.space(value)

    def _state_space(self, matrices: list[Grid], dt: Period) -> Grid:
        _, B, C, D = matrices
        if not D.entries or D.entries == [0]:
            matrices[3] = self.math.filled(C.rows, B.columns) if B.entries and C.entries else D
        return SpaceValue.of(matrices, dt)

    def _arguments(
        self, node: Node, count: int
    ) -> tuple[list[Node], Period, Callable[[Grid], Grid]]:
        """Return the first `count` arguments, the period, and what the other properties do."""
        arguments, rest = list(node.parts[:count]), list(node.parts[count:])
        if rest and rest[0].kind != "string":
            rest.insert(0, Node("string", node.position, "Ts"))
        dt: Period = 0
        delays: list[Grid] = []
        variables = ("s", "p", "z", "q", *(_DELAYS if (node.text, count) == ("tf", 2) else ()))
        if len(rest) % 2:
            raise Fault(f"a property given to {node.text} has no value", rest[-1].position)
        for key, value in zip(rest[::2], rest[1::2], strict=True):
            name = key.text.lower() if key.kind == "string" else "?"
            if name == "ts":
                is_empty = value.kind == "matrix" and not value.parts
                dt = is_empty or as_period(self.scalar(value))
            elif "delay" in name or name == "td":
                delays.append(self.matrix_value(value))
            elif not is_label(name) and not (name == "variable" and value.text in variables):
                raise Fault(f"this property of {node.text} is not supported", key.position)
        return arguments, dt, lambda system: reduce(self.delayed, delays, system)

    def delayed(self, system: Grid, delay: Grid) -> Grid:
        """Return the system after a delay, which in discrete time counts samples."""
        if all(x == 0 for x in delay.entries):
            return system
        if not delay.is_scalar or isinstance(system, SpaceValue):
            raise Fault(DELAY)
        math, dt, lag = self.math, shared_period([system]), self.math.negate(delay.entries[0])
        factor = (
            math.power(variable_of(dt), lag) if dt else math.apply(sp.exp, math.multiply([lag, s]))
        )
        grid = math.product(as_scalar(factor), system)
        return TransferValue(grid.rows, grid.columns, grid.entries, dt)

    def _polynomials(self, node: Node, dt: Period) -> Grid:
        """Return the polynomial with the given coefficients, or one for each cell of `{...}`."""
        given = self.stored(node)
        if isinstance(given, CellArray):
            places = given.places
            lists = [given.item(place) for place in places.entries]
        else:
            places, lists = as_scalar(1), [given]
        if not lists or any(type(x) is not Grid for x in lists):
            raise Fault("expected a list of coefficients", node.position)
        self.systems.sampled(lists[0], dt)
        entries = [self.systems.polynomial(flat(x, "a list of coefficients"), dt) for x in lists]
        return Grid(places.rows, places.columns, entries)

    def _cells(self, node: Node) -> Grid:
        raise Fault("a cell array is not supported here")
