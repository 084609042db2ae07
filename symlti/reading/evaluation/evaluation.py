"""The value of a syntax tree."""

from __future__ import annotations

import re
from collections.abc import Mapping

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS, conjugate
from symlti.reading.evaluation.decimals import NOT_FINITE, from_decimal
from symlti.reading.evaluation.grids import Grid, GridArithmetic, as_scalar
from symlti.reading.grammar.input_limits import MAX_STATES
from symlti.reading.grammar.names import GREEK_NAMES, Names, spell
from symlti.reading.grammar.signal_syntax import read_impulse, read_step
from symlti.reading.grammar.source import Excess, Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import Token

INFINITIES = frozenset(("inf", "Inf", "oo", "infinity", "Infinity"))
_NOT_FINITE = INFINITIES | {"nan", "NaN", "zoo"}
_NOT_VALUES = frozenset(("None", "True", "False", "true", "false", "end", "rand", "randn"))
_CONSTANTS = {"pi": sp.pi, "i": sp.I, "j": sp.I}
# In an answer these cannot be new parameters, so they are what they are in sympy and Mathematica.
ANSWER_CONSTANTS = _CONSTANTS | {"I": sp.I, "E": sp.E, "e": sp.E, "Pi": sp.pi, "PI": sp.pi}
_WAVE = re.compile("t?(?:sin|cos)(?:[0-9]*[a-z]?t|th|theta)|t(?:sin|cos)")


def has_bare_e(tokens: list[Token]) -> bool:
    """Tell whether `e` occurs without an exponent, and so is a parameter."""
    return any(
        token.text == "e" and tokens[index + 1].kind not in ("^", "**", ".^", "raised")
        for index, token in enumerate(tokens)
    )


class Evaluator:
    """Evaluates the trees of one text, with one budget for them all."""

    def __init__(self, source: Source, symbols: Mapping[str, sp.Symbol]) -> None:
        self.source = source
        self.names = Names(symbols)
        self.math = GridArithmetic(len(source.text))
        self.typeset = False
        self.bare_e = False
        self.constants = _CONSTANTS
        self.functions = BUILTINS
        self._sign: int | None = None
        self._numbers: dict[str, sp.Expr] = {}

    def value(self, node: Node) -> Grid:
        """Return the value of `node`. A fault gets the position of the innermost node."""
        try:
            return getattr(self, "_" + node.kind)(node)
        except Fault as fault:
            if fault.position is None:
                fault.position = node.position
            raise

    def scalar(self, node: Node) -> sp.Expr:
        grid = self.value(node)
        if not grid.is_scalar:
            raise Fault(f"expected one value but found a {grid.shape} matrix", node.position)
        return grid.entries[0]

    def alternatives(self, node: Node) -> list[Grid]:
        """Return the value of `node`, or its two values if it holds a ±."""
        signs = [part for part in node.walk() if part.text == "±"]
        if len(signs) > 1:
            message = "two ± are ambiguous, since they may or may not go together: list the values"
            raise Fault(message, max(sign.position for sign in signs))
        values = []
        for self._sign in (1, -1)[: 1 + len(signs)]:
            values.append(self.value(node))
        self._sign = None
        return values

    def is_factor(self, name: str) -> bool:
        """Tell whether `name(...)` can be a product. A word that is not known is a function."""
        if self.names.find(name, self.typeset) is not None:
            return True
        stem = re.split("[_0-9]", spell(name))[0]
        return name not in self.functions and (len(stem) < 3 or stem in GREEK_NAMES)

    def is_known(self, name: str) -> bool:
        return self.names.find(name, self.typeset) is not None

    def is_euler(self, exponent: sp.Expr) -> bool:
        """Tell whether `e` with this exponent is the exponential."""
        if self.names.find("e") is None and ("e" in self.constants or not self.bare_e):
            return True
        if not exponent.is_Rational:
            raise Fault(
                "this power is ambiguous, since e is also a parameter: write exp(...) for the "
                "exponential, or (e)^(...) for a power of the parameter"
            )
        return False

    def number(self, text: str) -> sp.Expr:
        if text not in self._numbers:
            unit = sp.pi / 180 if text.endswith("°") else 1
            value = from_decimal(text.removesuffix("°"))
            self._numbers[text] = value if unit == 1 else value * unit
            self.math.spend(self.math.size(self._numbers[text]).bits / 1000)
        return self._numbers[text]

    def _number(self, node: Node) -> Grid:
        return as_scalar(self.number(node.text))

    def _imaginary(self, node: Node) -> Grid:
        return as_scalar(self.number(node.text) * sp.I)

    def _string(self, node: Node) -> Grid:
        raise Fault("expected a number or a matrix but found a quoted string")

    def _colon(self, node: Node) -> Grid:
        raise Fault("a lone : can only be an index")

    def _name(self, node: Node) -> Grid:
        symbol = self.names.find(node.text, self.typeset)
        if symbol is not None:
            return as_scalar(symbol)
        name = spell(node.text)
        if name in _NOT_FINITE:
            raise Fault(NOT_FINITE)
        if name in _NOT_VALUES:
            raise Fault(f"{name} is not a number or a parameter")
        if name in self.constants:
            return as_scalar(self.constants[name])
        if name in ("Pi", "PI") and node.text.isascii():
            self.source.remark(f"{name} is read as a parameter; write pi for π", node.position)
        elif _WAVE.fullmatch(name) and "Rational" in self.functions:  # in text, not in a script
            message = f"{name} is read as a parameter; write a function with parentheses"
            self.source.remark(message, node.position)
        return as_scalar(sp.Symbol(name))

    def _time_and_delay(self, node: Node) -> tuple[sp.Expr, sp.Expr]:
        time, argument = map(self.scalar, node.parts)
        if not time.is_Symbol or (time - argument).has(time):
            raise Fault("an impulse or a step is a function of time, as in δ(t) or u(k - 1)")
        return time, time - argument

    def _impulse(self, node: Node) -> Grid:
        return as_scalar(read_impulse(*self._time_and_delay(node), len(node.text)))

    def _step(self, node: Node) -> Grid:
        value = read_step(*self._time_and_delay(node))
        self.math.spend(40 * len(value.args))
        return as_scalar(value)

    def _group(self, node: Node) -> Grid:
        return self.value(node.parts[0])

    def _sign_of(self, operator: str, grid: Grid, position: int) -> Grid:
        if operator == "±" and self._sign is None:
            raise Fault("± gives two values where one is expected", position)
        is_negative = operator == "-" or (operator == "±" and self._sign == -1)
        return self.math.each(self.math.negate, grid) if is_negative else grid

    def _signed(self, node: Node) -> Grid:
        return self._sign_of(node.text, self.value(node.parts[0]), node.position)

    def _sum(self, node: Node) -> Grid:
        terms = [self.value(node.parts[0])]
        for term in node.parts[1:]:
            terms.append(self._sign_of(term.text, self.value(term.parts[0]), term.position))
        return self.math.broadcast(self.math.add, terms)

    def _product(self, node: Node) -> Grid:
        math = self.math
        # Scalar factors wait, so that a long product is built once and not factor by factor.
        scalars: list[Grid] = []
        result = self.value(node.parts[0])
        for factor in node.parts[1:]:
            operator, right = factor.text, self.value(factor.parts[0])
            try:
                if operator.endswith("/"):
                    self._check_division(operator, result, right)
                    right = self._inverse(right, operator)
                elif operator.endswith("\\"):
                    self._check_division(operator, right, result)
                    result, scalars = self._inverse(self._scaled(result, scalars), operator), []
                if right.is_scalar:
                    scalars.append(right)
                elif operator.startswith("."):
                    result = math.broadcast(math.multiply, [result, right])
                else:
                    result = math.product(result, right)
            except Fault as fault:
                fault.position = factor.position
                raise
        return self._scaled(result, scalars)

    def _inverse(self, grid: Grid, operator: str) -> Grid:
        if operator.startswith("."):
            return self.math.each(self.math.reciprocal, grid)
        return self.math.inverse(grid)

    def _check_division(self, operator: str, dividend: Grid, divisor: Grid) -> None:
        if operator in ("/", "\\") and dividend.is_scalar and not divisor.is_scalar:
            raise Fault(f"a scalar cannot be divided by a {divisor.shape} matrix: use inv or ./")

    def _scaled(self, grid: Grid, scalars: list[Grid]) -> Grid:
        return self.math.broadcast(self.math.multiply, [grid, *scalars]) if scalars else grid

    def _power(self, node: Node) -> Grid:
        math, (bottom, top) = self.math, node.parts
        if bottom.kind == "name" and bottom.text == "e":
            exponent = self.scalar(top)
            if self.is_euler(exponent):
                return as_scalar(math.apply(sp.exp, exponent))
            return math.each(lambda x: math.power(x, exponent), self.value(bottom))
        base = self.value(bottom)
        is_new_e = bottom.text == "E" and "E" not in self.constants and not self.is_known("E")
        if is_new_e and any(part.text == "t" for part in top.walk()):
            message = "E is read as a parameter; write e^(...) for the exponential"
            self.source.remark(message, bottom.position)
        is_t = (top.parts[0] if top.kind == "group" else top).text == "T"
        if is_t and not base.is_scalar and node.text == "^" and self.scalar(top).is_Symbol:
            return math.transpose(base)
        if bottom.kind == "name" and re.fullmatch(r"[A-Za-z][0-9]*e", bottom.text):
            self._check_glued_e(bottom, top)
        if node.text == ".^":
            return math.broadcast(lambda pair: math.power(*pair), [base, self.value(top)])
        if base.is_scalar:
            return as_scalar(math.power(base.entries[0], self.scalar(top)))
        return math.matrix_power(base, self.scalar(top))

    def _check_glued_e(self, name: Node, exponent: Node) -> None:
        if self.names.find(name.text) is None and not self.scalar(exponent).is_Rational:
            advice = f"write {name.text[:-1]}*e^(...), or ({name.text})^(...) for one parameter"
            raise Fault(f"{name.text}^ is ambiguous: {advice}", name.position)

    def _tower(self, node: Node) -> Grid:
        self.value(node.parts[0])  # a tower over the limit is refused as that
        raise Fault("a^b^c is ambiguous: MATLAB reads (a^b)^c and a book a^(b^c). Add parentheses")

    def _transpose(self, node: Node) -> Grid:
        grid = self.value(node.parts[0])
        if grid.is_scalar and grid.entries[0].is_Symbol:
            self.primed_symbol(node)
        grid = self.math.transpose(grid)
        return conjugate(self.math, grid) if node.text == "'" else grid

    def primed_symbol(self, node: Node) -> None:
        raise Fault("a prime on a name is ambiguous: it could be a derivative or a transpose")

    def _range(self, node: Node) -> Grid:
        start, *steps, stop = bounds = [self.scalar(part) for part in node.parts]
        if not all(bound.is_Rational for bound in bounds):
            raise Fault("the ends and the step of a range must be rational numbers")
        step = steps[0] if steps else sp.S.One
        count = max(0, int(sp.floor((stop - start) / step)) + 1) if step else 0
        if count > MAX_STATES:
            raise Excess(f"a range is over the limit of {MAX_STATES} values")
        self.math.spend(count * (1 + max(self.math.size(x).bits for x in bounds) / 500) ** 2)
        return Grid(1, count, [start + index * step for index in range(count)])

    def _matrix(self, node: Node) -> Grid:
        rows = [self.value(row) for row in node.parts]
        return self.math.stacked(rows, [row.position for row in node.parts])

    def _row(self, node: Node) -> Grid:
        if all(entry.kind == "number" for entry in node.parts):
            return Grid(1, len(node.parts), [self.number(entry.text) for entry in node.parts])
        return self.math.beside([self.value(entry) for entry in node.parts])

    def _call(self, node: Node) -> Grid:
        name = node.text
        if name not in self.functions:
            short = shorten(name)
            hint = "for a unit step write 1" if name in ("u", "heaviside", "step") else ""
            raise Fault(
                f"{short} is not a known function: {hint or f'for a product write {short}*(...)'}"
            )
        function = self.functions[name]
        if not function.least <= len(node.parts) <= function.most:
            raise Fault(f"{name} cannot take {len(node.parts)} arguments")
        return function.run(self.math, *map(self.value, node.parts))
