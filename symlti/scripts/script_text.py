"""From a stretch of a script to a cell, which computes its value when that is needed."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from symlti.reading.evaluation.builtins import BUILTINS
from symlti.reading.evaluation.evaluation import has_bare_e
from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.names import words
from symlti.reading.grammar.parser import Parser
from symlti.reading.grammar.source import Source
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import (
    CLOSING,
    OPENING,
    STRING,
    Dialect,
    Token,
    plain_spelling,
    tokenize,
)
from symlti.scripts import effects, user_functions
from symlti.scripts.cells import Cell, Unknown
from symlti.scripts.constructors import CONSTRUCTORS, ModelWorkspace
from symlti.scripts.effects import WORD
from symlti.scripts.statements import ScriptStatement, split_statements
from symlti.scripts.toolbox import MAKE_SYSTEMS, TOOLBOX

_DIALECT = Dialect(script=True)

_READ_ALL = words("subs eval")  # with one argument, they put in the value of every variable


class ScriptText:
    """The text of a script, and the variables among which it is read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.space = ModelWorkspace(source)
        self.code, self.statements = split_statements(plain_spelling(source.text))
        self._named: set[str] = set()  # all that assignments have mentioned
        self._own_systems: set[str] = set()  # the file's functions that may return a system
        self._in_block = False

    def written(self, statement: ScriptStatement) -> str:
        return self.code[statement.start : statement.end]

    def tokens(self, start: int, end: int, dialect: Dialect = _DIALECT) -> list[Token]:
        tokens = tokenize(self.code, dialect, self.space.names, start, end)
        self.space.bare_e = "e" in self.space.undeclared or has_bare_e(tokens)
        return self._resolved(tokens)

    def _right(self, statement: ScriptStatement) -> str:
        return self.code[statement.equals[-1] + 1 : statement.end] if statement.equals else ""

    def _resolved(self, tokens: list[Token]) -> list[Token]:
        """Make one name of `sys.A` and of `X{i}`, and put in the strings that variables hold."""
        done: list[Token] = []
        opened: list[int] = []
        for token in tokens:
            if (
                token.kind == "name"
                and not token.spaced
                and [x.kind for x in done[-2:]] == ["name", "."]
            ):
                done[-2:] = [done[-2]._replace(text=f"{done[-2].text}.{token.text}")]
                continue
            done.append(token)
            if token.kind in OPENING:
                opened.append(len(done) - 1)
            elif token.kind in CLOSING and opened:
                at = opened.pop()
                if token.kind == "}" and at and done[at - 1].kind == "name" and not done[at].spaced:
                    name = f"{done[at - 1].text}{{{done[at].position}}}"
                    value = self.space.content(self._indexed(done[at - 1 :]))
                    self.space.variables[name] = Cell(token.position, value)
                    done[at - 1 :] = [done[at - 1]._replace(text=name)]
        return list(map(self._as_string, done))

    def _as_string(self, token: Token) -> Token:
        cell = self.space.variables.get(token.text) if token.kind == "name" else None
        return (
            token
            if cell is None or cell.text is None
            else token._replace(kind="string", text=cell.text)
        )

    def _indexed(self, tokens: list[Token]) -> Node:
        """Return `X{i, j}` as the node of `X(i, j)`."""
        name, left, *inner, right = tokens
        stops = [Token("stop", "", right.position, True)] * 4
        call = [
            name._replace(text="cell"),
            left._replace(kind="("),
            *inner,
            right._replace(kind=")"),
        ]
        return self._tree([*call, *stops], is_target=True)._replace(text=name.text)

    def transfer_of(self, num: str, den: str) -> Cell:
        """Return a cell for `tf(num, den)`."""
        at = self.space.variables[den].position
        call = Node("call", at, "tf", (Node("name", at, num), Node("name", at, den)))
        return self._cell(at, {num, den}, partial(self.space.value, call))

    def content_of(self, written: str) -> Cell:
        """Return a cell for the user's `X{2}`."""
        name, _, indices = written.rstrip("}").partition("{")
        numbers = tuple(Node("number", 0, x) for x in re.findall("[0-9]+", indices))
        compute = partial(self.space.content, Node("call", 0, name, numbers))
        return self._cell(self.space.variables[name].position, {name}, compute)

    def _tree(self, tokens: list[Token], is_target: bool = False) -> Node:
        self.space.math.spend(len(tokens) / 20)
        is_factor = (lambda name: False) if is_target else self.space.is_factor
        parser = Parser(tokens, self.source, _DIALECT, is_factor)
        node = parser.expression()
        parser.expect("stop", "an operator or the end of the statement")
        return node

    def value_of(self, tokens: list[Token]) -> Grid:
        return self.space.value(self._tree(tokens))

    def set_now(self, name: str, value: Grid | Unknown, position: int) -> None:
        self.space.bind(name, Cell(position, value, is_derived=self._in_block))

    def _cell(self, position: int, names: set[str], compute: Callable[[], Any]) -> Cell:
        """Return a cell for a statement that mentions these names."""
        variables = self.space.variables
        self._named |= names
        scope = {name: variables[name] for name in sorted(names & variables.keys())}
        needs = list(scope.values())
        for name in sorted(names - scope.keys()):  # a struct may be passed on whole
            scope |= {f"{name}.{x}": cell for x, cell in self.space.fields_of(name).items()}
        if names & _READ_ALL:
            self.space.math.spend(len(variables) / 20)
            scope = dict(variables)
        for cell in scope.values():
            cell.readers += 1
        is_derived = self._in_block or any(cell.is_derived for cell in needs)
        is_derived |= any(x in TOOLBOX or "." in x for x in names - scope.keys())
        uses_dt = "dt" in names or any(cell.uses_dt for cell in needs)
        cell = Cell(position, None, compute, scope, needs, self.space.outside)
        cell.is_derived, cell.uses_dt = is_derived, uses_dt
        return cell

    def _makes_system(self, written: str) -> bool:
        variables, found = self.space.variables, False
        for name, is_called in effects.outer_names(written):
            if name in variables:
                found |= variables[name].is_system
            elif name in self.space.own_functions:
                found |= name in self._own_systems
            elif name in MAKE_SYSTEMS | CONSTRUCTORS if is_called else name in ("s", "z"):
                found = True
            elif is_called and name not in BUILTINS and not re.search(r"\b[sz]\b", written):
                return False
        return found

    def _expression(self, position: int, start: int, end: int) -> Cell:
        written = self.code[start:end]
        handle = user_functions.ANONYMOUS.match(self.code, start, end)

        def compute() -> Any:
            return self.space.stored(
                self._tree(self.tokens(handle.end() if handle else start, end))
            )

        cell = self._cell(position, effects.mentioned(written), compute)
        cell.is_system = self._makes_system(written)
        if handle:
            inputs = user_functions.listed_names(handle[1])
            cell.compute = partial(user_functions.anonymous, self.space, inputs, compute)
            cell.function = "@"
            return cell
        if STRING.fullmatch(written.strip()):
            cell.text = written.strip()[1:-1]
        outer = list(effects.outer_names(written))
        cell.function = outer[0][0] if len(outer) == 1 and outer[0][1] else ""
        if re.match(r"\s*\[\s*B[\s,]+A\s*\*\s*B\b", written):
            cell.function = "ctrb"
        elif of_a := re.fullmatch(r"\s*(det|poly)\(A\)", written):
            cell.function = of_a[1]
        elif re.match(r"\s*\{?\s*['\"]", written):
            cell.function = "text"
        spaces = [x for x in cell.needs if x.function == "ss"]
        if spaces and WORD.fullmatch(written.strip()):
            cell.function = "ss"  # another name for it
        elif spaces or (cell.function == "ss" and "," not in written):
            cell.is_derived = True
        return cell
