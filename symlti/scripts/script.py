"""Going through a script, statement by statement.

An assignment only records how its value would be computed, and so does a block. Whatever a
statement may set and cannot be run for is unknown, and so is all that is computed from it. So no
statement changes the system in silence, and none that it does not need costs anything.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import sympy as sp

from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Node
from symlti.reading.grammar.tokens import (
    Dialect,
)
from symlti.reading.relations import ConditionParser
from symlti.scripts import effects, user_functions
from symlti.scripts.assignments import Assignments
from symlti.scripts.blocks import Block, chosen_branch, nested, run_block
from symlti.scripts.cells import Cell, Dependence, Unknown
from symlti.scripts.constructors import CONSTRUCTORS, is_label
from symlti.scripts.declarations import SETS, Declarations
from symlti.scripts.effects import CLEARS, EXITS, WORD
from symlti.scripts.statements import KEYWORDS, ScriptStatement, keyword_of
from symlti.scripts.system_values import is_system_value

_IN_DELAYS = words("filter freqz impz stepz")
_IN_Z = words("dstep dimpulse dlsim dbode dnyquist")
_IN_S = words(
    """step impulse lsim bode margin nyquist nichols rlocus pzmap printsys residue tf2zp stepinfo
    pole stepplot impulseplot bodeplot bodemag nyquistplot rlocusplot damp sisotool rltool freqs
    ss2tf"""
)
_SHOWS = re.compile(rf"\b(?:{'|'.join(sorted(_IN_S | _IN_Z | _IN_DELAYS))})\s*\((?=\s*[^\s)])")
_JUMPS = words("break continue")


class _Return(Exception):
    """The script, or one of its functions, stops here."""


class _Cleared(NamedTuple):
    """What a `clear` has taken away."""

    position: int
    variables: dict[str, Cell]
    outside: Unknown | None
    declared: Declarations
    skipped: list[int]
    shown: list[Cell]


class Script(Assignments):
    """The state that a script leaves behind."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.declared = Declarations(source)
        self.skipped: list[int] = []  # the statements that may have set any variable
        self.shown: list[Cell] = []  # systems that are made only as arguments, as in step(tf(...))
        self.cleared: list[_Cleared] = []
        self.undone: int | None = None  # the place of a `clear` that has been taken back
        self._globals: set[str] = set()
        self._early_exit: Unknown | None = None
        self._run_to_return(self._main(nested(self.code, self.statements)))

    def _main(self, items: list[Block | ScriptStatement]) -> list[Block | ScriptStatement]:
        """Define the functions, and return what to run. Of a file of functions, the first."""
        functions = [x for x in items if isinstance(x, Block) and x.word == "function"]
        if functions and len(functions) == len(items):
            items = (main := functions.pop(0)).body
            if head := user_functions.signature(self.written(main.head)):
                self.set_now("nargin", as_scalar(len(head.inputs)), main.head.start)
        for block in functions:
            if head := user_functions.signature(self.written(block.head)):
                run = partial(self._run_function, block)
                self.space.own_functions[head.name] = user_functions.local(self.space, head, run)
                if any(
                    self._makes_system(self._right(x)) and set(self._targets(x)) & {*head.outputs}
                    for x in list(block.statements())[1:]
                ):
                    self._own_systems.add(head.name)
        return items

    def _run_function(self, block: Block) -> None:
        if not self._only_assigns(block, but=EXITS):
            raise self._not_run(block, "it does more than assign", block.head.start)
        saved = self._early_exit, self._in_block
        self._early_exit, self._in_block = None, True
        try:
            self._run_to_return(block.body)
        finally:
            self._early_exit, self._in_block = saved

    def _run_to_return(self, items: Sequence[Block | ScriptStatement]) -> None:
        with suppress(_Return):
            self.run(items)

    def run(self, items: Sequence[Block | ScriptStatement]) -> None:
        for item in items:
            self.space.math.spend(1)
            if isinstance(item, Block):
                if item.word != "function":
                    self._block(item)
                continue
            if (word := keyword_of(self.code, item)) in EXITS:
                raise _Return
            try:
                if self._early_exit:
                    raise Dependence("the outcome of a block", self._early_exit)
                self._execute(item, word)
            except Fault as fault:
                fault.position = item.start if fault.position is None else fault.position
                own = Unknown(fault, item.start)
                self._spoil(item, fault.unknown if isinstance(fault, Dependence) else own)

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
            self._clear(re.sub("[(),'\"]", " ", written).split()[1:], statement.start)
        elif self._may_set_anything(statement):
            is_data = word == "load"
            raise Fault("it loads a data file" if is_data else "it could set any variable")
        elif statement.equals:
            self._assign(statement)
        elif word == "set" and (names := self._targets(statement)):
            self._set_properties(names[0], statement)
        elif word in CONSTRUCTORS and word not in self.space.variables:
            self.space.bind(
                "ans", self._expression(statement.start, statement.start, statement.end)
            )
        else:
            raise Fault(f"{shorten(written)} is not run")

    def _note_arguments(self, statement: ScriptStatement) -> None:
        """Keep the system of `step(tf(1, [1 1]))` or `bode(n, d)`, in case no variable has one."""
        if self.space.calls or not (
            call := _SHOWS.search(self.code, statement.start, statement.end)
        ):
            return

        def system() -> Grid:
            tree = self._tree(self.tokens(call.start(), statement.end))
            if tree.kind != "call":
                raise Fault("it defines no system")
            first, *others = tree.parts
            if is_system_value(value := self.space.value(first)):
                return value
            if not others or (
                len(self.space.value(others[0]).entries) < 2 and tree.text != "filter"
            ):
                raise Fault(f"{tree.text} is given no system that the script defines")
            are_matrices = len(others) > 2 and value.rows == value.columns > 1
            parts = tree.parts[: 4 if are_matrices else 2]
            if tree.text in _IN_Z:
                parts += (self.space.literal(tree, as_scalar(-1)),)
            maker = "ss" if are_matrices else "filt" if tree.text in _IN_DELAYS else "tf"
            return self.space.value(Node("call", first.position, maker, parts))

        names = effects.mentioned(self.code[call.start() : statement.end])
        cell = self._cell(statement.start, names, system)
        cell.needs = []  # the other arguments may be costly
        self.shown.append(cell)

    def _block(self, block: Block) -> None:
        """Let each name that the block may set be computed by running it, if it only assigns."""
        position, statements = block.head.start, list(block.statements())
        self.space.math.spend(len(statements))
        names = set().union(*(effects.mentioned(self.written(x)) for x in statements))
        if not self._early_exit and names & EXITS and block.word in ("if", "switch"):
            with suppress(Fault):  # what follows depends on the condition, so it is needed now
                return self.run(chosen_branch(self, block))
            return self._pass_over(block, "it may return, on a condition that is not known")
        if self._early_exit or not self._only_assigns(block):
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
            right = self._right(statement)
            for name in self._targets(statement):
                cell = Cell(position, None, partial(self.space.part_of, whole, name), needs=[whole])
                cell.is_derived, cell.uses_dt = True, whole.uses_dt
                before = self.space.variables.get(name)
                cell.is_system = self._makes_system(right) or bool(before and before.is_system)
                self.space.bind(name, cell)
        return None

    def _only_assigns(self, block: Block, but: frozenset[str] = frozenset()) -> bool:
        return not any(
            effects.mentioned(self.written(x)) & effects.NOT_ONLY_ASSIGNING - but
            or self._may_set_anything(x)
            for x in block.statements()
        )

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

    def undo_clear(self) -> None:
        """Go back to before the last `clear`, since no system comes after it."""
        space = self.space
        at, space.variables, space.outside, self.declared, self.skipped, self.shown = (
            self.cleared.pop()
        )
        self.undone = at

    def _clear(self, names: list[str], position: int) -> None:
        variables, declared = self.space.variables, self.declared
        if names[:1] in (["all"], ["-all"], ["classes"]):  # this alone resets the symbolic engine
            self.declared = Declarations(self.source)
        if not names or names[0] in ("all", "-all", "variables", "classes"):
            if variables or self.shown:
                kept = declared.copied()
                state = dict(variables), self.space.outside, kept, self.skipped, self.shown
                self.cleared = [*self.cleared[-50:], _Cleared(position, *state)]
            variables.clear()
            self.space.outside, self.skipped, self.shown = None, [], []
        elif not all(map(WORD.fullmatch, names)):
            raise Fault("clear takes plain names")
        for name in map(spell, names):
            self.space.unbind(name)
