"""Going through a script, statement by statement.

An assignment only records how its value would be computed, and so does a block. Whatever a
statement may set and cannot be run for is unknown, and so is all that is computed from it. So no
statement changes the system in silence, and none that it does not need costs anything.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS
from symlti.reading.evaluation.evaluation import has_bare_e
from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.parser import Parser
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import Dialect, Token, plain_spelling, tokenize
from symlti.reading.relations import ConditionParser
from symlti.scripts import effects
from symlti.scripts.blocks import Block, nested, run_block
from symlti.scripts.cells import Cell, Dependence, Unknown
from symlti.scripts.constructors import CONSTRUCTORS, ModelWorkspace, is_label
from symlti.scripts.declarations import SETS, Declarations
from symlti.scripts.effects import CLEARS, DOTTED, EXITS, WORD
from symlti.scripts.statements import KEYWORDS, ScriptStatement, keyword_of, split_statements
from symlti.scripts.system_values import is_system_value
from symlti.scripts.toolbox import MAKE_SYSTEMS, TOOLBOX

_DIALECT = Dialect(script=True)
_READ_ALL = words("subs eval")  # with one argument, they put in the value of every variable
_SHOWS = re.compile(
    r"\b(?:step|impulse|lsim|bode|margin|nyquist|nichols|rlocus|pzmap|printsys|residue|tf2zp|"
    r"stepinfo|pole|sisotool|rltool)\s*\((?=\s*[^\s)])"
)
_JUMPS = words("break continue")


class Script:
    """The state that a script leaves behind."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.space = ModelWorkspace(source)
        self.declared = Declarations(source)
        self.skipped: list[int] = []  # the statements that may have set any variable
        self.shown: list[Cell] = []  # systems that are made only as arguments, as in step(tf(...))
        self._globals: set[str] = set()
        self._named: set[str] = set()  # all that assignments have mentioned
        self._early_exit: Unknown | None = None
        self._in_block = False
        self.code, self.statements = split_statements(plain_spelling(source.text))
        self.run(nested(self.code, self.statements))

    def run(self, items: Sequence[Block | ScriptStatement]) -> None:
        for item in items:
            self.space.math.spend(1)
            if isinstance(item, Block):
                if item.word != "function":
                    self._block(item)
                continue
            if (word := keyword_of(self.code, item)) in EXITS:
                return
            try:
                if self._early_exit:
                    raise Dependence("the outcome of a block", self._early_exit)
                self._execute(item, word)
            except Fault as fault:
                fault.position = item.start if fault.position is None else fault.position
                own = Unknown(fault, item.start)
                self._spoil(item, fault.unknown if isinstance(fault, Dependence) else own)

    def written(self, statement: ScriptStatement) -> str:
        return self.code[statement.start : statement.end]

    def tokens(self, start: int, end: int, dialect: Dialect = _DIALECT) -> list[Token]:
        tokens = tokenize(self.code, dialect, self.space.names, start, end)
        self.space.bare_e = "e" in self.space.undeclared or has_bare_e(tokens)
        return _with_fields_joined(tokens)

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
            elif name in MAKE_SYSTEMS | CONSTRUCTORS if is_called else name in ("s", "z"):
                found = True
            elif is_called and name not in BUILTINS and not re.search(r"\b[sz]\b", written):
                return False
        return found

    def _execute(self, statement: ScriptStatement, word: str) -> None:
        written = self.written(statement)
        if effects.inner_targets(self.code, statement):
            raise Fault("an assignment inside an expression is not run")
        self._note_arguments(statement)
        if word == "syms":
            self._declare(statement, written[len(word) :])
        elif word in ("assume", "assumeAlso") and not statement.equals:
            self._assume(statement, word)
        elif word in CLEARS:
            self._clear(re.sub("[(),'\"]", " ", written).split()[1:])
        elif self._may_set_anything(statement):
            is_data = word == "load"
            raise Fault("it loads a data file" if is_data else "it could set any variable")
        elif statement.equals:
            self._assign(statement)
        elif word in CONSTRUCTORS and word not in self.space.variables:
            self.space.bind(
                "ans", self._expression(statement.start, statement.start, statement.end)
            )
        else:
            raise Fault(f"{shorten(written)} is not run")

    def _note_arguments(self, statement: ScriptStatement) -> None:
        """Keep the system of `step(tf(1, [1 1]))` or `bode(n, d)`, in case no variable has one."""
        if not (call := _SHOWS.search(self.code, statement.start, statement.end)):
            return

        def system() -> Grid:
            tree = self._tree(self.tokens(call.start(), statement.end))
            if tree.kind != "call":
                raise Fault("it defines no system")
            first, *others = tree.parts
            if is_system_value(value := self.space.value(first)):
                return value
            if not others or len(self.space.value(others[0]).entries) < 2:
                raise Fault(f"{tree.text} is given no system that the script defines")
            return self.space.value(Node("call", first.position, "tf", (first, others[0])))

        names = effects.mentioned(self.code[call.start() : statement.end])
        cell = self._cell(statement.start, names, system)
        cell.needs = []  # the other arguments may be costly
        self.shown.append(cell)

    def _expression(self, position: int, start: int, end: int) -> Cell:
        written = self.code[start:end]
        cell = self._cell(
            position, effects.mentioned(written), lambda: self.value_of(self.tokens(start, end))
        )
        cell.is_system = self._makes_system(written)
        outer = list(effects.outer_names(written))
        cell.function = outer[0][0] if len(outer) == 1 and outer[0][1] else ""
        spaces = [x for x in cell.needs if x.function == "ss"]
        if spaces and WORD.fullmatch(written.strip()):
            cell.function = "ss"  # another name for it
        elif spaces or (cell.function == "ss" and "," not in written):
            cell.is_derived = True
        return cell

    def _assign(self, statement: ScriptStatement) -> None:
        start, end, (equals, *others) = statement
        if others:
            raise Fault("found a second =", others[0])
        left, space = self.code[start:equals].rstrip(), self.space
        if re.fullmatch(r"G\s*\(\s*[sz]\s*\)", left):
            left = "G"
        if DOTTED.fullmatch(left):
            return self._assign_whole(spell(left), statement)
        if re.fullmatch(r"\[[\w\s,~.]*\]", left):
            return self._assign_several(re.findall(rf"~|{DOTTED.pattern}", left), statement)
        if not (first := DOTTED.match(left)) or "{" in left or self._is_part_of_system(first[0]):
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

    def _is_part_of_system(self, name: str) -> bool:
        whole = self.space.variables.get(name.partition(".")[0])
        return "." in name and whole is not None and whole.is_system

    def _assign_whole(self, name: str, statement: ScriptStatement) -> None:
        start, end, (equals,) = statement
        if self._is_part_of_system(name):
            field = name.partition(".")[2]
            if is_label(field):
                return
            if "delay" not in field.lower():
                raise Fault(f"setting the {shorten(field)} of a system is not supported")
            whole = name.partition(".")[0]

            def delayed() -> Grid:
                delay = self.value_of(self.tokens(equals + 1, end))
                return self.space.delayed(self.space.value(Node("name", start, whole)), delay)

            cell = self._cell(start, effects.mentioned(self.written(statement)), delayed)
            cell.is_system, name = True, whole
        elif name == "dt" and (flag := self.code[equals + 1 : end].strip().lower()) in (
            "true",
            "false",
        ):
            cell = Cell(start, as_scalar(-1 if flag == "true" else 0))
        else:
            cell = self._expression(start, equals + 1, end)
        self.space.bind(name, cell)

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

    def _changed(self, statement: ScriptStatement) -> Grid:
        """Return the new value of A after `A(i, j) = x` or `A += x`."""
        start, end, (equals,) = statement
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

    def _block(self, block: Block) -> None:
        """Let each name that the block may set be computed by running it, if it only assigns."""
        position, statements = block.head.start, list(block.statements())
        self.space.math.spend(len(statements))
        names = set().union(*(effects.mentioned(self.written(x)) for x in statements))
        if (
            self._early_exit
            or names & effects.NOT_ONLY_ASSIGNING
            or any(map(self._may_set_anything, statements))
        ):
            return self._pass_over(block, "it does more than assign")

        def run() -> dict[str, Cell]:
            was_in_block, self._in_block = self._in_block, True
            try:
                if names & _JUMPS:
                    raise Fault("it has a break or a continue", position)
                run_block(self, block)
            except Fault as fault:
                cause = fault.unknown.cause if isinstance(fault, Dependence) else fault
                raise self._not_run(block, cause.message, position, type(cause)) from None
            finally:
                self._in_block = was_in_block
            return self.space.variables

        whole = self._cell(position, names, run)
        whole.needs = []  # a branch that is not taken needs nothing
        for statement in statements:
            right = self.code[statement.equals[-1] + 1 : statement.end] if statement.equals else ""
            for name in self._targets(statement):
                cell = Cell(position, None, partial(self.space.part_of, whole, name), needs=[whole])
                cell.is_derived, cell.uses_dt = True, whole.uses_dt
                before = self.space.variables.get(name)
                cell.is_system = self._makes_system(right) or bool(before and before.is_system)
                self.space.bind(name, cell)
        return None

    def _not_run(self, block: Block, why: str, position: int, kind: type[Fault] = Fault) -> Fault:
        line = self.source.line(block.head.start)
        return kind(f"the {block.word} block of line {line} is not run ({why})", position)

    def _pass_over(self, block: Block, why: str) -> None:
        for statement in block.statements():
            unknown = Unknown(self._not_run(block, why, statement.start), statement.start)
            names = effects.mentioned(self.written(statement))
            if names & EXITS:
                self._early_exit = unknown
            if keyword_of(self.code, statement) in KEYWORDS and names & effects.MAY_SET_ANYTHING:
                self._spoil_all(unknown)  # it follows on the same line, as in `if (x) load y, end`
            self._spoil(statement, unknown)

    def _targets(self, statement: ScriptStatement) -> list[str]:
        """Return the variables that a statement may change. For `sys.Ts`, that is `sys`."""
        word, written = keyword_of(self.code, statement), self.written(statement)
        names = effects.targets(self.code, statement, after_keyword=word in KEYWORDS)
        if word in ("syms", "global", "persistent", *CLEARS):
            names = WORD.findall(written)[1:]
        elif word == "set" and not statement.equals:
            names = [name for name in WORD.findall(written)[1:2] if name in self.space.variables]
            properties = re.findall(r",\s*['\"](\w+)['\"]\s*,", written)
            names = [] if properties and all(map(is_label, properties)) else names
        elif word not in effects.HARMLESS:  # any function may set a global variable
            names += [name for name in "ABCDG" if name in self._globals]
        return [x.partition(".")[0] if self._is_part_of_system(x) else x for x in names]

    def _spoil(self, statement: ScriptStatement, unknown: Unknown) -> None:
        """Make unknown whatever a statement that is not run may set."""
        word, names = keyword_of(self.code, statement), self._targets(statement)
        if word in ("assume", "assumeAlso"):
            self.declared.lost = self.declared.lost or unknown
        elif word == "global":
            self._globals.update(names)
        is_listed = re.fullmatch(r"\w+(?:\s+(?!all\b)\w+)+", self.written(statement))
        if (word in CLEARS and not is_listed) or self._may_set_anything(statement):
            self.skipped.append(statement.start)
            self._spoil_all(unknown)
        self._set_unknown(names, unknown)

    def _may_set_anything(self, statement: ScriptStatement) -> bool:
        word = "" if statement.equals else keyword_of(self.code, statement)
        return word not in KEYWORDS | CLEARS | EXITS and effects.may_set_anything(
            self.written(statement),
            word,
            lambda x: spell(x) in self.space.variables or x in self._named,
        )

    def _spoil_all(self, unknown: Unknown) -> None:
        self.space.outside = unknown
        self.space.math.spend(len(self.space.variables) / 10)
        self._set_unknown(list(self.space.variables), unknown)

    def _set_unknown(self, names: Iterable[str], unknown: Unknown) -> None:
        for name in names:
            before = self.space.variables.get(name)
            self.set_now(name, unknown, unknown.position)
            self.space.variables[name].is_system = bool(before and before.is_system)

    def _declare(self, statement: ScriptStatement, arguments: str) -> None:
        listed = re.sub("['\"]", " ", re.sub(r"^\s*\((.*)\)$", r"\1", arguments)).replace(",", " ")
        names = [spell(word) for word in listed.split() if word not in SETS]
        sets = [word for word in listed.split() if word in SETS]
        functions = [name for name in names if not WORD.fullmatch(name)]
        if any(not re.fullmatch(r"\w+\([\w\s]*\)?|\w+\)", name) for name in functions):
            raise Fault("syms takes names, and then perhaps real or positive")
        cause = Fault("a symbolic function is not supported", statement.start)
        opened = [name.partition("(")[0] for name in functions if "(" in name]
        self._set_unknown(opened, Unknown(cause, statement.start))
        symbols = [sp.Symbol(name) for name in names if WORD.fullmatch(name)]
        for symbol in symbols:
            self.set_now(symbol.name, as_scalar(symbol), statement.start)
            self.space.variables[symbol.name].is_system = symbol.name in ("s", "z")
        self.space.math.spend(len(self.declared.conditions) / 10)
        self.declared.restrict(symbols, ["clear", *sets], statement.start)

    def _assume(self, statement: ScriptStatement, word: str) -> None:
        dialect = Dialect(script=True, condition=True)
        tokens = self.tokens(statement.start + len(word), statement.end, dialect)
        if any(token.kind == "string" for token in tokens):
            call = self._tree(self.tokens(statement.start, statement.end))
            sets = [x.text for part in call.parts[1:] for x in part.walk() if x.kind == "string"]
            if call.kind != "call" or len(call.parts) != 2 or not sets:
                raise Fault("expected assume(a > 0) or assume(a, 'positive')")
            values = self.space.value(call.parts[0]).entries
            if word == "assume" and "clear" not in sets:
                self.declared.remark_if_assumed(set(values), statement.start)
            return self.declared.restrict(values, sets, statement.start)
        parser = ConditionParser(tokens, dialect, self.space)
        condition = parser.condition()
        parser.expect("stop", "the end of the statement")
        if word == "assume":
            self.declared.remark_if_assumed(condition.free_symbols, statement.start)
        return self.declared.add(condition)

    def _clear(self, names: list[str]) -> None:
        variables = self.space.variables
        if names[:1] in (["all"], ["-all"], ["classes"]):  # this alone resets the symbolic engine
            self.declared = Declarations(self.source)
        if not names or names[0] in ("all", "-all", "variables", "classes"):
            variables.clear()
            self.space.outside, self.skipped, self.shown = None, [], []
        elif not all(map(WORD.fullmatch, names)):
            raise Fault("clear takes plain names")
        for name in map(spell, names):
            self.space.unbind(name)


def _with_fields_joined(tokens: list[Token]) -> list[Token]:
    """Make one name of `sys.A`, and drop the `{1}` that takes a list out of a cell."""
    joined: list[Token] = []
    for token in tokens:
        kinds = [x.kind for x in joined[-3:]]
        if token.kind == "name" and kinds[-2:] == ["name", "."] and not token.spaced:
            joined[-2:] = [joined[-2]._replace(text=f"{joined[-2].text}.{token.text}")]
        elif token.kind == "}" and kinds[:2] == ["name", "{"] and joined[-1].text in ("1", ":"):
            del joined[-2:]
        else:
            joined.append(token)
    return joined
