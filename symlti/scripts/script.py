"""Running a script, statement by statement.

A statement that cannot be run is skipped, and every variable that it may set becomes unknown.
Whatever is computed from an unknown variable is unknown too, so a skipped statement can never
change a value in silence.
"""

from __future__ import annotations

import re

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.evaluation.evaluation import has_bare_e
from symlti.reading.evaluation.grids import as_scalar
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.parser import Parser
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import Dialect, Token, plain_spelling, tokenize
from symlti.reading.relations import ConditionParser, relation
from symlti.scripts.constructors import ModelWorkspace, is_label
from symlti.scripts.statements import KEYWORDS, OPENERS, ScriptStatement, split_statements
from symlti.scripts.workspace import Dependence, Unknown

_WORD = re.compile(r"[^\W\d]\w*")
_CLOSERS = words(
    "end endif endfor endparfor endwhile endswitch end_try_catch end_unwind_protect endfunction "
    "until"
)
_HOUSEKEEPING = words("clc close clf format warning pkg more echo diary home")
# These have no way to set a variable, although they are called without arguments like a script.
_HARMLESS = words(
    "figure grid hold axis legend box sgrid zgrid ngrid shg cla drawnow pause tic toc who whos "
    "beep colorbar zoom pwd ls dir ver rng ans break continue try else otherwise catch do "
    "unwind_protect unwind_protect_cleanup"
)
_MAY_SET_ANYTHING = words("load run source eval evalc evalin assignin uiopen keyboard")
_CLEARS = words("clear clearvars")
_EXITS = words("return exit quit")
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": "≥", "nonpositive": "≤", "nonzero": "≠"}
_SETS = frozenset((*_SIGNS, "real", "integer", "rational", "clear"))


class Script:
    """The state that a script leaves behind."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.space = ModelWorkspace(source)
        self.assumptions: list[Boolean] = []
        self.lost_assumption: Unknown | None = None
        self.positions: dict[str, int] = {}  # where each variable was last set
        self.made_from_a: set[str] = set()  # the variables set by `ss(A, ...)`
        self.dt_is_a_step = False
        self._assumed: set[sp.Symbol] = set()
        self._globals: set[str] = set()
        self._blocks: list[tuple[str, int]] = []
        self._early_exit: Unknown | None = None
        self.code, statements = split_statements(plain_spelling(source.text))
        self._run(statements)

    def _run(self, statements: list[ScriptStatement]) -> None:
        for statement in self._main(statements):
            word = self._keyword(statement)
            if self._blocks or word in OPENERS:
                self._pass_over(statement, word)
                continue
            if word in _EXITS:
                return
            if word in _CLOSERS or word in KEYWORDS:
                raise Fault(f"this {word} belongs to no block", statement.start)
            self.space.math.divisors = set()
            try:
                if self._early_exit:
                    raise Dependence("the outcome of a block", self._early_exit)
                self._execute(statement, word)
            except Fault as fault:
                self._skip(statement, fault)
        unclosed = [block for block in self._blocks if block[0] != "function"]
        if unclosed:
            raise Fault(f"this {unclosed[-1][0]} has no end", unclosed[-1][1])

    def _main(self, statements: list[ScriptStatement]) -> list[ScriptStatement]:
        """Return the statements to run. Of a file of functions, that is the body of the first."""
        keywords = [self._keyword(statement) for statement in statements]
        if keywords[:1] != ["function"]:
            return statements
        depth, end = 0, len(statements)
        for index, word in enumerate(keywords):
            if depth == 0 and word != "function":
                return statements
            depth += (word in OPENERS) - (word in _CLOSERS)
            end = min(end, index) if depth == 0 else end
        return statements[1:end]

    def _keyword(self, statement: ScriptStatement) -> str:
        """Return the first word of a statement, unless it is assigned to, as in `do = 0.1`."""
        word = _WORD.match(self.code, statement.start)
        if not word or (statement.equals and self.code[word.end() : statement.equals[0]].isspace()):
            return ""
        return "" if statement.equals[:1] == (word.end(),) else word[0]

    def _remark_skipped(self, statement: ScriptStatement, reason: str) -> None:
        written = shorten(self.code[statement.start : statement.end])
        self.source.remark(f"skipped `{written}`: {reason}", statement.start)

    def _skip(self, statement: ScriptStatement, fault: Fault) -> None:
        self._remark_skipped(statement, fault.message)
        if fault.position is None:
            fault.position = statement.start
        own = Unknown(fault, statement.start)
        self._spoil(statement, fault.unknown if isinstance(fault, Dependence) else own)

    def _pass_over(self, statement: ScriptStatement, word: str) -> None:
        """Skip a statement of a block such as `if` or `for`."""
        if word in OPENERS:
            if not self._blocks:
                self._remark_skipped(statement, f"the {word} block is not run")
            self._blocks.append((word, statement.start))
        elif word in _CLOSERS:
            self._blocks.pop()
            return
        kind, position = self._blocks[0]
        if kind == "function":
            return
        line = self.source.line(position)
        cause = Fault(f"the {kind} block of line {line} is not run", statement.start)
        unknown = Unknown(cause, statement.start)
        written = self.code[statement.start : statement.end]
        if word in KEYWORDS:
            # A statement may follow on the same line, as in `if (x > 0) A(1) = 2; end`.
            for name in _WORD.findall(written)[1:]:
                if name in _EXITS:
                    self._early_exit = unknown
                elif name in _MAY_SET_ANYTHING:
                    self._spoil_all(unknown)
            for name in self._targets(statement, after_keyword=True):
                self._set_unknown(name, unknown)
        elif word in _EXITS:
            self._early_exit = unknown
        else:
            self._spoil(statement, unknown)

    def _targets(self, statement: ScriptStatement, after_keyword: bool = False) -> list[str]:
        """Return the names that a statement may assign to."""
        if not statement.equals:
            written = self.code[statement.start : statement.end]
            is_loop = after_keyword and written.startswith(("for", "parfor"))
            is_step = written.endswith(("++", "--")) or written.startswith(("++", "--"))
            return _WORD.findall(written)[is_loop : is_loop + 1] if is_loop or is_step else []
        names, depth = [], 0
        left = self.code[statement.start : statement.equals[-1]]
        for match in re.finditer(rf"[(){{}}]|\.?{_WORD.pattern}", left):
            depth += (match[0] in "({") - (match[0] in ")}")
            if depth == 0 and match[0][0] not in ".)}":
                names.append(spell(match[0]))
        return names[after_keyword:]

    def _spoil(self, statement: ScriptStatement, unknown: Unknown) -> None:
        """Make unknown whatever a skipped statement may set."""
        written = self.code[statement.start : statement.end]
        word = self._keyword(statement)
        names = self._targets(statement)
        if statement.equals:
            if re.compile(r"\s*ss\s*\(\s*A\s*,").match(self.code, statement.equals[-1] + 1):
                self.made_from_a.update(names)
        elif word in ("assume", "assumeAlso"):
            self.lost_assumption = self.lost_assumption or unknown
        elif word in ("syms", "global", "persistent", *_CLEARS):
            names = _WORD.findall(written)[1:]
            if word in _CLEARS and not re.fullmatch(r"\w+(?:\s+(?!all\b)\w+)+", written):
                self._spoil_all(unknown)
        elif word == "set":
            names = [name for name in _WORD.findall(written)[1:2] if self._is_set(name)]
        if word == "global":
            self._globals.update(names)
        elif self._may_set_anything(statement, word):
            self._spoil_all(unknown)
        elif word not in _HARMLESS:  # any function may set a global variable
            names += [name for name in "ABCDG" if name in self._globals]
        for name in names:
            self._set_unknown(name, unknown)

    def _is_set(self, name: str) -> bool:
        return name in self.space.variables or name in self.space.models

    def _may_set_anything(self, statement: ScriptStatement, word: str) -> bool:
        """Tell whether a statement loads variables, evaluates text, or may run another script."""
        written = self.code[statement.start : statement.end]
        if re.search(r"\b(?:eval[a-z]*|assignin)\s*\(", written):
            return True
        if statement.equals or not word or self._is_set(spell(word)):
            return False
        if word in _MAY_SET_ANYTHING:
            return True
        is_known = word in _HARMLESS or word in _HOUSEKEEPING or word in self.space.undeclared
        return not is_known and written[len(word) :].strip() in ("", "()")

    def _spoil_all(self, unknown: Unknown) -> None:
        self.space.outside = unknown
        self.space.math.spend(len(self.positions) / 10)
        for name in list(self.positions):
            self._set_unknown(name, unknown)

    def _set_unknown(self, name: str, unknown: Unknown) -> None:
        if self.space.models.pop(name, None) and name == "sys":
            self.made_from_a.add(name)
        self.space.assign(name, unknown)
        self.positions[name] = unknown.position

    def _execute(self, statement: ScriptStatement, word: str) -> None:
        written = self.code[statement.start : statement.end]
        if statement.equals:
            self._assign(statement)
        elif self._is_set(spell(written)):
            return  # it only displays a value
        elif word == "syms":
            self._declare(statement, written[len(word) :])
        elif word in ("assume", "assumeAlso"):
            self._assume(statement, word)
        elif word in _CLEARS:
            self._clear(re.sub("[(),'\"]", " ", written).split()[1:])
        elif word in ("ss", "tf", "zpk") and not self._is_set(word):
            self._store("ans", self._parse(statement.start, statement.end), statement)
        elif word not in _HOUSEKEEPING:
            could_set = self._may_set_anything(statement, word)
            raise Fault("it could set any variable" if could_set else "it defines nothing")

    def _tokens(self, start: int, end: int, dialect: Dialect) -> list[Token]:
        tokens = tokenize(self.code, dialect, self.space.names, start, end)
        self.space.bare_e = "e" in self.space.undeclared or has_bare_e(tokens)
        return tokens

    def _parse(self, start: int, end: int, is_target: bool = False) -> Node:
        dialect = Dialect(script=True)
        is_factor = (lambda name: False) if is_target else self.space.is_factor
        parser = Parser(self._tokens(start, end, dialect), self.source, dialect, is_factor)
        node = parser.expression()
        parser.expect("stop", "an operator or the end of the statement")
        return node

    def _assign(self, statement: ScriptStatement) -> None:
        start, end, (equals, *others) = statement
        if others:
            raise Fault("found a second =", others[0])
        left = self.code[start:equals].rstrip()
        if (field := re.fullmatch(r"\w+\.(\w+)", left)) and is_label(field[1]):
            return
        value = self._parse(equals + 1, end)
        operator = left[-1:] if left.endswith(("+", "-", "*", "/")) else ""
        if signal := re.fullmatch(r"G\s*\(\s*[sz]\s*\)", left):
            target = Node("name", start, signal[0][0])
        else:
            target = self._parse(start, equals - len(operator), is_target=True)
        if operator:
            operand = Node("operand", equals, operator, (value,))
            value = Node("sum" if operator in "+-" else "product", start, "", (target, operand))
        if target.kind == "name":
            self._store(spell(target.text), value, statement)
        elif target.kind == "call":
            self.space.assign_entries(target, self.space.value(value))
            self.positions[spell(target.text)] = start
        elif target.kind == "matrix" and value.kind == "call" and value.text == "size":
            names = [name for row in target.parts for name in row.parts]
            sizes = self.space.value(value).entries
            if len(names) != len(sizes) or any(name.kind != "name" for name in names):
                raise Fault("expected a name for each size")
            for name, size in zip(names, sizes, strict=True):
                self._store(spell(name.text), Node("number", start, str(size)), statement)
        else:
            raise Fault("only a name, or entries of a matrix, can be assigned to")

    def _store(self, name: str, node: Node, statement: ScriptStatement) -> None:
        space = self.space
        if node.kind == "range" and len(node.parts) == 3 and node.parts[1].text == "dt":
            self.dt_is_a_step = True
        if name == "dt" and node.kind == "name" and node.text.lower() in ("true", "false"):
            node = Node("number", node.position, "-1" if node.text.lower() == "true" else "0")
        if (model := space.model(node)) is not None:
            space.variables.pop(name, None)
            space.models[name] = model
            space.divisors[name] = space.math.divisors
            if node.parts and node.parts[0].text == "A":
                self.made_from_a.add(name)
        else:
            space.assign(name, space.value(node))
            space.models.pop(name, None)
            self.made_from_a.discard(name)
        self.positions[name] = statement.start

    def _declare(self, statement: ScriptStatement, arguments: str) -> None:
        listed = re.sub("['\"]", " ", re.sub(r"^\s*\((.*)\)$", r"\1", arguments)).replace(",", " ")
        names = [spell(word) for word in listed.split() if word not in _SETS]
        sets = [word for word in listed.split() if word in _SETS]
        functions = [name for name in names if not _WORD.fullmatch(name)]
        if any(not re.fullmatch(r"\w+\([\w\s]*\)?|\w+\)", name) for name in functions):
            raise Fault("syms takes names, and then perhaps real or positive")
        for name in functions:
            cause = Fault("a symbolic function is not supported", statement.start)
            if "(" in name:
                self._set_unknown(name.partition("(")[0], Unknown(cause, statement.start))
        symbols = [sp.Symbol(name) for name in names if _WORD.fullmatch(name)]
        for symbol in symbols:
            self.space.models.pop(symbol.name, None)
            self.space.assign(symbol.name, as_scalar(symbol))
            self.positions[symbol.name] = statement.start
        self._restrict(symbols, ["clear", *sets], statement)

    def _restrict(self, values: list[sp.Expr], sets: list[str], statement: ScriptStatement) -> None:
        for word in sets:
            if word == "clear" and self._assumed.intersection(values):
                self.space.math.spend(len(self.assumptions))
                self.assumptions = [x for x in self.assumptions if not x.has(*values)]
                self._assumed.difference_update(values)
            elif word in _SIGNS:
                for value in values:
                    self._add_assumption(relation(value, _SIGNS[word], sp.S.Zero))
            elif word in ("integer", "rational"):
                message = f"'{word}' is not used: results hold for all real values"
                self.source.remark(message, statement.start)
            elif word not in _SETS:
                raise Fault(f"the set '{shorten(word)}' is not supported")

    def _add_assumption(self, condition: Boolean) -> None:
        self.assumptions += sp.And.make_args(condition)
        self._assumed |= condition.free_symbols

    def _assume(self, statement: ScriptStatement, word: str) -> None:
        dialect = Dialect(script=True, condition=True)
        tokens = self._tokens(statement.start + len(word), statement.end, dialect)
        if any(token.kind == "string" for token in tokens):
            call = self._parse(statement.start, statement.end)
            strings = [x.text for part in call.parts[1:] for x in part.walk() if x.kind == "string"]
            if call.kind != "call" or len(call.parts) != 2 or not strings:
                raise Fault("expected assume(a > 0) or assume(a, 'positive')")
            self._restrict(self.space.value(call.parts[0]).entries, strings, statement)
            return
        parser = ConditionParser(tokens, dialect, self.space)
        condition = parser.condition()
        parser.expect("stop", "the end of the statement")
        if word == "assume" and (again := self._assumed & condition.free_symbols):
            self.source.remark(
                f"the earlier assumptions on {min(map(str, again))} are kept, although MATLAB's "
                "assume drops them. Write assumeAlso to keep them in both",
                statement.start,
            )
        self._add_assumption(condition)

    def _clear(self, names: list[str]) -> None:
        if not names or names[0] in ("all", "-all", "variables", "classes"):
            names = list(self.positions)
            self.space.outside = None
        elif not all(map(_WORD.fullmatch, names)):
            raise Fault("clear takes plain names")
        for name in map(spell, names):
            self.space.variables.pop(name, None)
            self.space.models.pop(name, None)
            self.space.divisors.pop(name, None)
            self.positions.pop(name, None)
            self.made_from_a.discard(name)
