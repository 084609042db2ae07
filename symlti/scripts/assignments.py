"""The statements that set a variable, a part of one, or a property of a system."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import spell
from symlti.reading.grammar.source import Fault, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import (
    Token,
)
from symlti.scripts import effects
from symlti.scripts.cells import Cell
from symlti.scripts.constructors import is_label
from symlti.scripts.containers import Container
from symlti.scripts.effects import DOTTED
from symlti.scripts.script_text import ScriptText
from symlti.scripts.statements import ScriptStatement

_SYMBOLIC_FUNCTION = re.compile(r"(\w+)\s*\(\s*([sz])\s*\)")


class Assignments(ScriptText):
    """Each kind of assignment binds names to cells, and computes nothing."""

    def _assign(self, statement: ScriptStatement) -> None:
        start, end, (equals, *others) = statement
        if others:
            raise Fault("found a second =", others[0])
        left, space = self.code[start:equals].rstrip(), self.space
        if (function := _SYMBOLIC_FUNCTION.fullmatch(left)) and self._is_symbol(function[2]):
            cell = self._expression(start, equals + 1, end)
            cell.argument = function[2]
            return space.bind(spell(function[1]), cell)
        left = re.sub(r"(?i)(\.(?:num|den)\w*)\{1(?:,\s*1)?\}$", r"\1", left)
        if (part := re.fullmatch(r"\w+\.(\w+)[({].*", left)) and is_label(part[1]):
            left = left[: part.end(1)] if self._is_part_of_system(left[: part.end(1)]) else left
        if DOTTED.fullmatch(left):
            return self._assign_whole(spell(left), statement)
        if re.fullmatch(r"\[[\w\s,~.]*\]", left):
            return self._assign_several(re.findall(rf"~|{DOTTED.pattern}", left), statement)
        if not (first := DOTTED.match(left)) or self._is_part_of_system(first[0]):
            raise Fault("only a name, or entries of a matrix, can be assigned to")
        name = spell(first[0])
        before = space.variables.get(name)
        cell = self._cell(
            start, effects.mentioned(self.written(statement)), partial(self._changed, statement)
        )
        cell.is_system = self._makes_system(self.code[equals + 1 : end]) or bool(
            before and before.is_system
        )
        cell.is_private = left.endswith(")")
        return space.bind(name, cell)

    def _is_symbol(self, name: str) -> bool:
        return name not in self.space.variables or self.space.variables[name].is_system

    def _is_part_of_system(self, name: str) -> bool:
        whole = self.space.variables.get(name.partition(".")[0])
        return "." in name and whole is not None and whole.is_system

    def _assign_whole(self, name: str, statement: ScriptStatement) -> None:
        start, end, (equals,) = statement
        if self._is_part_of_system(name):
            whole, _, field = name.partition(".")
            if is_label(field):
                return None

            def changed() -> Grid:
                system = self.space.value(Node("name", start, whole))
                return self.space.with_property(
                    system, field, self._tree(self.tokens(equals + 1, end))
                )

            cell, name = self._changed_system(whole, statement, changed), whole
        elif re.match(r"\s*struct\s*\(", self._right(statement)):
            return self._assign_struct(name, statement)
        elif name == "dt" and (flag := self.code[equals + 1 : end].strip().lower()) in (
            "true",
            "false",
        ):
            cell = Cell(start, as_scalar(-1 if flag == "true" else 0))
        else:
            cell = self._expression(start, equals + 1, end)
        self.space.bind(name, cell)
        return None

    def _changed_system(
        self, name: str, statement: ScriptStatement, compute: Callable[[], Grid]
    ) -> Cell:
        before = self.space.variables[name]
        cell = self._cell(statement.start, effects.mentioned(self.written(statement)), compute)
        cell.is_system, cell.is_derived, cell.function = (
            before.is_system,
            before.is_derived,
            before.function,
        )
        return cell

    def _set_properties(self, name: str, statement: ScriptStatement) -> None:
        def changed() -> Grid:
            call = self._tree(self.tokens(statement.start, statement.end))
            keys, values = call.parts[1::2], call.parts[2::2]
            if (
                call.kind != "call"
                or not values
                or [x.kind for x in keys] != ["string"] * len(values)
            ):
                raise Fault("set takes a system, and then names and values")
            system = self.space.value(call.parts[0])
            for key, value in zip(keys, values, strict=True):
                system = self.space.with_property(system, key.text, value)
            return system

        if name not in self.space.variables:
            raise Fault("set is not run")
        self.space.bind(name, self._changed_system(name, statement, changed))

    def _assign_struct(self, name: str, statement: ScriptStatement) -> None:
        """Bind the fields of `p = struct('m', 2, 'k', 3)`."""

        def field(key: str) -> Grid:
            call = self._tree(self.tokens(statement.equals[0] + 1, statement.end))
            for named, value in zip(call.parts[::2], call.parts[1::2], strict=False):
                if (call.kind, named.kind, named.text) == ("call", "string", key):
                    return self.space.value(value)
            raise Fault(f"the field {shorten(key)} is not set")

        written = self._right(statement)
        names = effects.mentioned(written)
        keys = re.findall(r"[(,]\s*['\"](\w+)['\"]\s*(?=,)", written)
        cells = {key: self._cell(statement.start, names, partial(field, key)) for key in keys}
        self.space.unbind(name)
        for key, cell in cells.items():
            self.space.bind(f"{name}.{key}", cell)

    def _assign_several(self, names: list[str], statement: ScriptStatement) -> None:
        start, end, (equals,) = statement
        whole = self._expression(start, equals + 1, end)
        whole.compute = lambda: self.space.values(
            self._tree(self.tokens(equals + 1, end)), len(names)
        )
        for index, name in enumerate(names):
            if self._is_part_of_system(name):
                raise Fault("setting a part of a system is not supported")
            part = Cell(start, None, partial(self.space.part_of, whole, index), needs=[whole])
            part.function, part.uses_dt = whole.function, whole.uses_dt
            part.is_derived, part.is_system = whole.is_derived, whole.is_system and len(names) == 1
            if name != "~":
                self.space.bind(spell(name), part)

    def _changed(self, statement: ScriptStatement) -> Grid | Container:
        """Return the new value of A after `A(i, j) = x`, `A{i} = x` or `A += x`."""
        start, end, (equals,) = statement
        if braces := re.fullmatch(r"(\w+)\{(.+)\}\s*", self.code[start:equals]):
            inner = self.tokens(start + braces.start(2), start + braces.end(2))
            edge = Token("name", braces[1], start, False)
            target = self._indexed([edge, edge, *(x for x in inner if x.kind != "stop"), edge])
            return self.space.with_content(
                target, self.space.stored(self._tree(self.tokens(equals + 1, end)))
            )
        if "{" in self.code[start:equals].partition("(")[0]:
            raise Fault("only a whole cell of a cell array can be assigned to")
        operator = self.code[start:equals].rstrip()[-1].strip(")")
        if operator not in ("", "+", "-", "*", "/"):
            raise Fault("only a name, or entries of a matrix, can be assigned to")
        value = self._tree(self.tokens(equals + 1, end))
        last = self.code.rindex(operator, start, equals) if operator else equals
        target = self._tree(self.tokens(start, last), is_target=True)
        if operator:
            operand = Node("operand", equals, operator, (value,))
            value = Node("sum" if operator in "+-" else "product", start, "", (target, operand))
        if target.kind == "name":
            return self.space.value(value)
        if target.kind != "call":
            raise Fault("only a name, or entries of a matrix, can be assigned to")
        if value.kind == "matrix" and not value.parts:
            return self.space.without_entries(target)
        return self.space.with_entries(target, self.space.value(value))
