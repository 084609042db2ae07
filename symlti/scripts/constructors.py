"""The calls that make a system in a script: `ss`, `tf` and `zpk`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from symlti.reading.evaluation.builtins import flat
from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.scripts.workspace import Workspace

S = sp.Symbol("s")
Z = sp.Symbol("z")
_LABELS = words(
    "statename inputname outputname stateunit inputunit outputunit name notes stname inname outname"
)


class Model(NamedTuple):
    """What `ss(A, B, C, D, dt)` was given."""

    matrices: tuple[Grid, ...]
    dt: sp.Expr | bool


def is_label(property_name: str) -> bool:
    """Tell whether a property of a MATLAB system only names something."""
    return property_name.lower() in _LABELS


class ModelWorkspace(Workspace):
    """A workspace that also holds systems.

    A transfer function is an expression. The z of a discrete one is a dummy, one for each period,
    so that the period follows the value through any arithmetic.
    """

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.models: dict[str, Model] = {}
        self.periods: dict[sp.Symbol, sp.Expr | bool] = {}
        self.has_continuous_tf = False

    def lookup(self, name: str) -> Grid | None:
        if name in self.models:
            raise Fault(f"computing with the system {shorten(name)} is not supported in a script")
        return super().lookup(name)

    def period(self, value: sp.Expr) -> sp.Expr | bool:
        """Return a sampling period: 0, True for MATLAB's unspecified -1, or its value."""
        if value == -1:
            return True
        if value.is_negative or value.has(sp.I):
            raise Fault("a sampling period must be positive")
        return value

    def model(self, node: Node) -> Model | None:
        """Return the state-space system that `node` makes or names, if it does."""
        if node.kind == "name":
            self.inherit(spell(node.text))
            return self.models.get(spell(node.text))
        if node.kind != "call" or node.text != "ss" or "ss" in self.variables:
            return None
        arguments, dt = self._arguments(node, 4)
        if len(arguments) != 4:
            raise Fault("in a script ss takes A, B, C, D and perhaps a period", node.position)
        return Model(tuple(map(self.value, arguments)), dt)

    def _arguments(self, node: Node, count: int) -> tuple[list[Node], sp.Expr | bool]:
        """Return the first `count` arguments, and the period that the others give."""
        arguments, rest = list(node.parts[:count]), list(node.parts[count:])
        if rest and rest[0].kind != "string":
            rest.insert(0, Node("string", node.position, "Ts"))
        dt: sp.Expr | bool = sp.S.Zero
        if len(rest) % 2:
            raise Fault(f"a property given to {node.text} has no value", rest[-1].position)
        for key, value in zip(rest[::2], rest[1::2], strict=True):
            if key.kind == "string" and key.text.lower() == "ts":
                is_empty = value.kind == "matrix" and not value.parts
                dt = is_empty or self.period(self.scalar(value))
            elif key.kind != "string" or not is_label(key.text):
                raise Fault(f"this property of {node.text} is not supported", key.position)
        return arguments, dt

    def _variable(self, dt: sp.Expr | bool) -> sp.Symbol:
        if dt == 0:
            self.has_continuous_tf = True
            return S
        self.math.spend(len(self.periods))
        for z, period in self.periods.items():
            if period == dt and (period is True) == (dt is True):
                return z
        z = sp.Dummy("z")
        self.periods[z] = dt
        return z

    def _call(self, node: Node) -> Grid:
        if node.text not in ("tf", "zpk", "ss") or node.text in self.variables:
            return super()._call(node)
        if node.text == "ss":
            raise Fault("computing with a system from ss is not supported in a script")
        if node.parts and node.parts[0].kind == "string":
            letter, dt = node.parts[0].text, self._arguments(node, 1)[1]
            if letter not in ("s", "z") or (letter == "s" and dt != 0):
                raise Fault(f"expected {node.text}('s') or {node.text}('z', Ts)")
            return as_scalar(self._variable(True if letter == "z" and dt == 0 else dt))
        if len(node.parts) == 1:
            return self.value(node.parts[0])
        count = 2 if node.text == "tf" else 3
        arguments, dt = self._arguments(node, count)
        if len(arguments) != count:
            raise Fault(f"{node.text} needs {count} arguments")
        variable = self._variable(dt)
        if node.text == "zpk":
            return as_scalar(self._from_roots(arguments, variable))
        top, bottom = (self._polynomials(argument, variable) for argument in arguments)
        math = self.math
        return math.broadcast(math.multiply, [top, math.each(math.reciprocal, bottom)])

    def _polynomials(self, node: Node, variable: sp.Symbol) -> Grid:
        """Return the polynomial with the given coefficients, or one for each cell of `{...}`."""
        math = self.math
        if node.kind == "cells":
            rows = [[self._polynomials(x, variable) for x in row.parts] for row in node.parts]
            return math.stacked([math.beside(row) for row in rows])
        coefficients = flat(self.value(node), "a list of coefficients")
        terms = [
            math.multiply([coefficient, math.power(variable, sp.Integer(degree))])
            for degree, coefficient in enumerate(coefficients[::-1])
        ]
        return as_scalar(math.add(terms))

    def _from_roots(self, arguments: list[Node], variable: sp.Symbol) -> sp.Expr:
        math = self.math
        zeros, poles = (
            [math.add([variable, math.negate(root)]) for root in flat(self.value(x), "the roots")]
            for x in arguments[:2]
        )
        return math.multiply([self.scalar(arguments[2]), *zeros, *map(math.reciprocal, poles)])

    def _cells(self, node: Node) -> Grid:
        raise Fault("a cell array is not supported here")

    def _subs(self, node: Node) -> Grid:
        parts = tuple(x._replace(kind="matrix") if x.kind == "cells" else x for x in node.parts)
        return super()._subs(node._replace(parts=parts))

    def _transpose(self, node: Node) -> Grid:
        grid = super()._transpose(node)
        variables = [*self.periods, *([S] if self.has_continuous_tf else [])]
        if node.text == "'" and variables and any(x.has(*variables) for x in set(grid.entries)):
            raise Fault("' on a transfer function is ambiguous: for the transpose write .'")
        return grid
