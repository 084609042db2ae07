"""A whole text as a matrix, an expression, a list or a condition."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import pairwise

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.evaluation.builtins import IN_SIGNALS, IN_TEXT, flat
from symlti.reading.evaluation.doubts import (
    check_bare_list,
    check_glued_variable,
    check_lost_exponent,
    check_products,
)
from symlti.reading.evaluation.evaluation import ANSWER_CONSTANTS, Evaluator, has_bare_e
from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.names import GLUED, words
from symlti.reading.grammar.parser import Parser
from symlti.reading.grammar.signal_syntax import before_time_range, with_time_apart
from symlti.reading.grammar.source import Fault, Source
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import (
    CLOSING,
    OPENING,
    Dialect,
    Token,
    is_latex,
    plain_spelling,
    tokenize,
)
from symlti.reading.grammar.wording import read_wording
from symlti.reading.labels import Item, after_label, after_words, labelled_items
from symlti.reading.relations import ConditionParser

_BUILDERS = words("eye zeros ones diag blkdiag kron repmat horzcat vertcat")
_RELATIONS = frozenset(("=", "≠", "<", "≤", ">", "≥", "in", "∉"))


class Text:
    """One text and the user's symbols. Its methods raise Fault."""

    def __init__(self, source: Source, symbols: Mapping[str, sp.Symbol], **dialect: bool) -> None:
        self.source = source
        self.symbols = symbols
        self.text = plain_spelling(source.text)
        self.dialect = Dialect(latex=is_latex(self.text), **dialect)
        if self.dialect.signal and not self.dialect.condition:
            self.text = before_time_range(self.text)
        self.evaluator = evaluator = Evaluator(source, symbols)
        has_commands = self.dialect.latex or bool(re.search(r"\\[A-Za-z]", self.text))
        evaluator.typeset = has_commands or self.dialect.answer
        evaluator.functions = IN_SIGNALS if self.dialect.signal else IN_TEXT
        if self.dialect.answer:
            evaluator.constants = ANSWER_CONSTANTS

    def _tokenize(self, start: int, end: int) -> None:
        names = self.evaluator.names
        self.tokens = tokenize(self.text, self.dialect, names, start, end)
        if self.tokens[0].kind == "stop":
            raise Fault("the text is empty")
        self.evaluator.bare_e = has_bare_e(self.tokens)
        if self.evaluator.bare_e and not self.evaluator.is_known("e"):
            check_lost_exponent(self.text, self.tokens)

    def _parser(self, item: Item | None = None) -> Parser:
        """Return a parser for an item, or for all that follows a label such as `G(s) =`."""
        if item:
            self._tokenize(item.start, item.end)
        else:
            self._tokenize(after_label(self.text, self.dialect.listing), len(self.text))
        if len(self.tokens) > 5 and self.tokens[-5].kind == ".":  # the end of a sentence
            del self.tokens[-5]
        evaluator = self.evaluator
        return Parser(
            self.tokens, self.source, self.dialect, evaluator.is_factor, evaluator.is_known
        )

    def _items(self) -> list[Item]:
        return labelled_items(self.text, after_words(self.text, self.dialect.listing))

    def _outer_kinds(self) -> list[str]:
        """Return the kinds of the tokens outside all brackets, the outermost brackets included."""
        kinds, depth = [], 0
        for token in self.tokens:
            depth -= token.kind in CLOSING
            if depth <= 0:
                kinds.append(token.kind)
            depth += token.kind in OPENING
        while kinds and kinds[-1] in ("stop", ";"):
            kinds.pop()
        return kinds

    def _is_built(self) -> bool:
        """Tell whether the text builds its own matrix, with brackets or the likes of `eye(3)`."""
        return any(
            token.kind in ("[", "begin") or (token.text in _BUILDERS and after.kind == "(")
            for token, after in zip(self.tokens, self.tokens[1:], strict=False)
        )

    def matrix(self, is_column: bool = False, identity: int = 0) -> Grid:
        """Read a matrix. Text without brackets is bare rows.

        `k1 = 1, k2 = 2` is a row unless `is_column`. `identity` is the size of a matrix `I`.
        """
        if (items := self._items()) and all(item.count_named == 1 for item in items):
            entries = [self.evaluator.scalar(self._whole(self._parser(item))) for item in items]
            row = Grid(1, len(entries), entries)
            return row.transposed() if is_column else row
        parser = self._parser()
        self._parentheses_as_brackets()
        if identity and not self.evaluator.is_known("I"):
            self._name_identity(identity)
        tree = self._matrix_tree(parser)
        check_products(tree, self.evaluator, times="Tt")
        return self.evaluator.value(tree)

    def _parentheses_as_brackets(self) -> None:
        """Read `(1 2; 3 4)`, `((1, 2), (3, 4))` and `{{1, 2}, {3, 4}}` as matrices."""
        tokens = self.tokens
        opened: list[int] = []
        lists: set[int] = set()
        for index, token in enumerate(tokens):
            if token.kind in OPENING:
                opened.append(index)
            elif opened and token.kind in (",", ";"):
                before = tokens[opened[-1] - 1]
                is_call = opened[-1] and before.kind == "name"
                leads = opened[-1] == 0 or before.kind in ("(", "{", ",", "[")
                if not is_call and (leads or token.kind == ";"):
                    lists.add(opened[-1])
            elif opened and token.kind in CLOSING:
                start = opened.pop()
                # An answer for a scalar is never read here, so (2 -3) is a row.
                if self.dialect.answer and not start and tokens[index + 1].kind in ("stop", "'"):
                    lists.add(start)
                if start in lists and token.kind in (")", "}") and tokens[start].kind in ("(", "{"):
                    tokens[start], tokens[index] = (
                        tokens[start]._replace(kind="["),
                        token._replace(kind="]"),
                    )

    def _name_identity(self, size: int) -> None:
        """Put `eye(size)` for each `I` outside square brackets."""
        tokens: list[Token] = []
        depth = 0
        for token in self.tokens:
            depth += (token.kind in ("[", "begin")) - (token.kind in ("]", "end"))
            if token.kind == "name" and token.text in ("I", f"I{size}", f"I_{size}") and not depth:
                parts = ("(", "("), ("number", str(size)), (")", ")")
                tokens.append(token._replace(text="eye"))
                tokens += [Token(*part, token.position, False) for part in parts]
            else:
                tokens.append(token)
        self.tokens[:] = tokens

    def _matrix_tree(self, parser: Parser) -> Node:
        outer = self._outer_kinds()
        if self._is_built() and not {"\n", ";", ","} & set(outer):
            return self._whole(parser)
        if [token.kind for token in self.tokens[:3]] == ["number", "*", "\n"]:
            # MATLAB displays a common factor above the rows.
            factor = Node("number", self.tokens[0].position, self.tokens[0].text)
            parser.index = 3
            rows = Node("operand", factor.position, "*", (parser.rows("stop", factor.position),))
            return Node("product", factor.position, "", (factor, rows))
        if "\n" in outer and "[" not in outer:
            self._semicolons_as_columns()
        if "[" not in outer:
            self._tabs_as_columns()
        return parser.rows("stop", self.tokens[0].position)

    def _tabs_as_columns(self) -> None:
        """Let a tab start a cell even before a detached sign, as in `- 2`."""
        for index, token in enumerate(self.tokens):
            if token.kind in ("+", "-") and self.text.endswith("\t", 0, token.position):
                self.tokens[index + 1] = self.tokens[index + 1]._replace(spaced=False)

    def _semicolons_as_columns(self) -> None:
        """Read lines such as `0;1` as a spreadsheet saves them where the comma is the decimal."""
        tokens = self.tokens
        inner = [
            index
            for index, token in enumerate(tokens)
            if token.kind == ";" and tokens[index + 1].kind not in ("\n", "stop")
        ]
        if inner and (comma := next((token for token in tokens if token.kind == ","), None)):
            message = "commas between semicolons are ambiguous: for a decimal comma write a point"
            raise Fault(message, comma.position)
        for index in inner:
            tokens[index] = tokens[index]._replace(kind=",")
            tokens[index + 1] = tokens[index + 1]._replace(spaced=True)

    def _whole(self, parser: Parser) -> Node:
        node = parser.expression()
        if (parser.token.kind, parser.peek().kind) == ("\n", "bar"):
            # A transfer function as MATLAB and python-control display it.
            bar = parser.peek()
            parser.index += 3
            below = Node("operand", bar.position, "/", (parser.expression(),))
            node = Node("product", node.position, "", (node, below))
        is_zero = parser.peek().text == "0" and parser.token.kind == "="
        if is_zero and any(part.text in ("s", "z", "λ", "lambda", "x") for part in node.walk()):
            parser.index += 2  # a characteristic equation stands for its polynomial
        elif parser.accept("≈"):  # the digits that follow an exact value
            parser.accept("-")
            parser.expect("number", "a decimal")
        parser.accept(";")
        parser.expect("stop", "an operator or the end")
        return node

    def expressions(self, needs_variable: bool) -> Grid:
        """Read a matrix if there are brackets, and otherwise one expression."""
        parser = self._parser()
        node = self._matrix_tree(parser) if self._is_built() else self._whole(parser)
        if self.dialect.signal and not self.dialect.answer:
            if (
                node.kind == "step"
                and self.text[node.position] == "u"
                and node.parts[1].kind == "name"
            ):
                raise Fault("u(t) alone is ambiguous: for a unit step write 1", node.position)
            node = with_time_apart(node, self.evaluator.is_known)
            if GLUED.fullmatch(node.text) and node.text[-1] == "t":
                check_glued_variable(node, self.evaluator, self.dialect, needs_variable=False)
        grid = self.evaluator.value(node)
        if self.dialect.answer:
            return grid
        check_products(node, self.evaluator, times="T")
        if needs_variable and not self._is_built():
            check_bare_list(self.tokens)
        # Alone, or in a plain product such as a horizon of 2*Ts, it is surely a name.
        is_plain = not any(part.kind in ("sum", "power", "call") for part in node.walk())
        if not is_plain or (needs_variable and not GLUED.fullmatch(node.text)):
            check_glued_variable(node, self.evaluator, self.dialect, needs_variable)
        return grid

    def vector(self) -> list[sp.Expr]:
        """Read a list of scalars, in which `a ± b` stands for two."""
        items = self._items()
        if not items:
            return self._vector(self._parser())
        values = []
        for item in items:
            found = self._vector(self._parser(item))
            found *= item.count_named if len(found) == 1 else 1  # s1,2 = -1 is a double root
            if len(found) != item.count_named > 1:
                message = f"the label names {item.count_named} values, and {len(found)} follow"
                raise Fault(message, item.start)
            values += found
        return values

    def _vector(self, parser: Parser) -> list[sp.Expr]:
        kinds = self._outer_kinds()
        if kinds == ["∅"]:
            return []
        if kinds == ["{", "}"] or (kinds == ["(", ")"] and self._is_tuple()):
            opening = parser.take()
            tree = parser.rows("}" if opening.kind == "{" else ")", opening.position)
            parser.accept(";")
            parser.expect("stop", "the end")
        elif self._is_polynomial(kinds):
            tree = self._whole(parser)
        else:
            tree = self._matrix_tree(parser)
        for node in tree.walk():
            is_glued = node.kind == "name" and re.fullmatch("[ij][0-9]+", node.text)
            if is_glued and self.evaluator.names.find(node.text) is None:
                advice = f"write {node.text[1:]}{node.text[0]} for the imaginary number"
                raise Fault(f"{node.text} is ambiguous: {advice}", node.position)
        for before, token in pairwise(self.tokens):
            is_unit = token.text == "I" and before.kind in ("number", "*", "±")
            if is_unit and not (self.dialect.answer or self.evaluator.is_known("I")):
                message = "I is read as a parameter; write i or j for the imaginary unit"
                self.source.remark(message, token.position)
        has_signs = any(token.kind == "±" for token in self.tokens)
        if not (has_signs and tree.kind == "matrix"):
            return flat(self.evaluator.value(tree), "the list")
        if len(tree.parts) > 1 and any(len(row.parts) > 1 for row in tree.parts):
            raise Fault("the list must be a row or a column", tree.position)
        return [
            value
            for row in tree.parts
            for entry in row.parts
            for grid in self.evaluator.alternatives(entry)
            for value in flat(grid, "the list")
        ]

    def _is_polynomial(self, outer: list[str]) -> bool:
        """Tell whether the text is like `s^2 + 2 s + 1`, where a space must not separate."""
        has_variable = any(token.text in ("s", "z") for token in self.tokens)
        return has_variable and not {"[", "begin", ",", ";", "\n"} & set(outer)

    def _is_tuple(self) -> bool:
        return any(token.kind == "," for token in self.tokens)

    def condition(self) -> Boolean:
        """Read a condition, with any words such as "stable iff" before it."""
        claim, is_affirmed, assumed, subject = read_wording(self.text)
        condition = self._condition(*claim, subject) if claim else sp.true
        condition = condition if is_affirmed else sp.Not(condition)
        return sp.And(condition, self._condition(*assumed)) if assumed else condition

    def _condition(self, start: int, end: int, subject: tuple[int, int] | None = None) -> Boolean:
        self._tokenize(start, end)
        if not any(token.kind in _RELATIONS for token in self.tokens):
            self._supply_subject(subject)
        parser = ConditionParser(self.tokens, self.dialect, self.evaluator)
        condition = parser.condition()
        parser.accept(".")
        parser.expect("stop", "a relation, 'and', 'or' or the end")
        return condition

    def _supply_subject(self, subject: tuple[int, int] | None) -> None:
        """Make a relation of the values in "all a except 0", or of an answer like `(0, 6)`."""
        first = self.tokens[0]
        kinds = {token.kind for token in self.tokens}
        is_set = first.text in ("R", "∅") or (first.kind in "([]{" and bool(kinds & {",", ";"}))
        if subject:
            name = tokenize(self.text, self.dialect, self.evaluator.names, *subject)[:-4]
        elif is_set and self.dialect.answer and len(self.symbols) == 1 and "R" not in self.symbols:
            name = [Token("name", min(self.symbols), first.position, False)]
        else:
            return
        sign = "in" if is_set else "="
        self.tokens[:0] = [*name, Token(sign, sign, first.position, True)]
