"""Running `for` over a fixed range, and `if` and `switch` on constants."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

import sympy as sp

from symlti.errors import InputError, UndecidedError
from symlti.logic.results.points import evaluate
from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.names import spell, words
from symlti.reading.grammar.source import Fault
from symlti.reading.grammar.tokens import CLOSING, OPENING, Token
from symlti.reading.relations import relation
from symlti.scripts.statements import OPENERS, ScriptStatement, keyword_of

CLOSERS = words(
    "end endif endfor endparfor endwhile endswitch end_try_catch end_unwind_protect endfunction "
    "until"
)
_BRANCHES = words("elseif else case otherwise")
_RELATIONS = ("=", "≠", "<", "≤", ">", "≥")
_LOOP = re.compile(r"(?:par)?for\s*(\()?\s*(\w+)\s*=")


class Block(NamedTuple):
    """The statements from an `if`, a `for` or the like up to its `end`, which is left out."""

    word: str
    head: ScriptStatement
    body: list[Block | ScriptStatement]

    def statements(self) -> Iterator[ScriptStatement]:
        pending: list[Block | ScriptStatement] = [self]
        while pending:
            item = pending.pop()
            yield item.head if isinstance(item, Block) else item
            pending += reversed(item.body) if isinstance(item, Block) else ()


def nested(code: str, statements: list[ScriptStatement]) -> list[Block | ScriptStatement]:
    """Return the statements as a tree."""
    top: list[Block | ScriptStatement] = []
    opened: list[Block] = []
    for statement in statements:
        word, body = keyword_of(code, statement), opened[-1].body if opened else top
        if word in OPENERS:
            opened.append(Block(word, statement, []))
            body.append(opened[-1])
        elif word in CLOSERS and opened:
            opened.pop()
        elif word in CLOSERS or (word in (*_BRANCHES, "catch") and not opened):
            raise Fault(f"this {word} belongs to no block", statement.start)
        else:
            body.append(statement)
    if unclosed := [block for block in opened if block.word != "function"]:
        raise Fault(f"this {unclosed[-1].word} has no end", unclosed[-1].head.start)
    if opened:  # functions without an end follow one another, and are not nested
        for outer, inner in pairwise(opened):
            outer.body.remove(inner)
            top.append(inner)
    return top


class Runner(Protocol):
    code: str

    def tokens(self, start: int, end: int) -> list[Token]: ...
    def value_of(self, tokens: list[Token]) -> Grid: ...
    def set_now(self, name: str, value: Grid, position: int) -> None: ...
    def run(self, items: Sequence[Block | ScriptStatement]) -> None: ...


def run_block(script: Runner, block: Block) -> None:
    head = block.head
    if block.word in ("for", "parfor") and (loop := _LOOP.match(script.code, head.start)):
        values = script.value_of(script.tokens(loop.end(), head.end - bool(loop[1])))
        if type(values) is not Grid:
            raise Fault("a loop cannot run over a system", head.start)
        for j in range(values.columns if values.rows else 0):
            script.set_now(spell(loop[2]), Grid(values.rows, 1, values.column(j)), head.start)
            script.run(block.body)
    elif block.word in ("if", "switch"):
        script.run(chosen_branch(script, block))
    else:
        raise Fault("only for, if and switch are run", head.start)


def chosen_branch(script: Runner, block: Block) -> list[Block | ScriptStatement]:
    """Return the body of the first branch that applies."""

    def after_keyword(statement: ScriptStatement) -> list[Token]:
        return script.tokens(statement.start, statement.end)[1:]

    branches: list[tuple[ScriptStatement, list[Block | ScriptStatement]]] = [(block.head, [])]
    for item in block.body:
        if isinstance(item, Block) or keyword_of(script.code, item) not in _BRANCHES:
            branches[-1][1].append(item)
        else:
            branches.append((item, []))
    for head, body in branches:
        word, tokens = keyword_of(script.code, head), after_keyword(head)
        if word == "case":
            subject = _bare(after_keyword(block.head))
            if any(_is_case(script, subject, option) for option in _options(_bare(tokens))):
                return body
        elif word in ("else", "otherwise") or (
            word != "switch" and _is_true(script, _bare(tokens))
        ):
            return body
    return []


def _options(tokens: list[Token]) -> Iterator[list[Token]]:
    """Yield the values of `case 1` or `case {1, 2}`."""
    if tokens and (tokens[0].kind, tokens[-1].kind) == ("{", "}"):
        tokens = tokens[1:-1]
        while parts := _split(tokens, (",",)):
            yield parts[0]
            tokens = parts[2]
    yield tokens


def _is_case(script: Runner, subject: list[Token], option: list[Token]) -> bool:
    words = [[x for x in side if x.kind not in ("(", ")")] for side in (subject, option)]
    if all([x.kind for x in side] == ["string"] for side in words):
        return words[0][0].text == words[1][0].text
    return _decided(_constant(script, subject), "=", _constant(script, option))


def _bare(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.kind != "stop"]


def _split(
    tokens: list[Token], kinds: Sequence[str]
) -> tuple[list[Token], str, list[Token]] | None:
    """Cut at the first operator of these kinds that is outside all brackets."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.kind in OPENING) - (token.kind in CLOSING)
        if depth == 0 and token.kind in kinds:
            return tokens[:index], token.kind, tokens[index + 1 :]
    return None


def _is_true(script: Runner, tokens: list[Token]) -> bool:
    if not tokens:
        raise Fault("a condition is missing")
    for kinds in (("||",), ("and",), ("|",), ("&",)):
        if parts := _split(tokens, kinds):
            join = any if "|" in parts[1] else all
            return join(_is_true(script, side) for side in (parts[0], parts[2]))
    if parts := _split(tokens, _RELATIONS):
        if parts[1] == "=" and [x.kind for x in tokens] == ["string", "=", "string"]:
            return _is_case(script, parts[0], parts[2])
        left, right = (_constant(script, side) for side in (parts[0], parts[2]))
        return _decided(left, parts[1], right)
    if tokens[0].kind == "not":
        return not _is_true(script, tokens[1:])
    if tokens[0].kind == "(" and (closed := _split(tokens, (")",))) and not closed[2]:
        return _is_true(script, tokens[1:-1])
    return _decided(_constant(script, tokens), "≠", sp.S.Zero)


def _constant(script: Runner, tokens: list[Token]) -> sp.Expr:
    if not tokens:
        raise Fault("a side of a comparison is missing")
    grid = script.value_of([*tokens, *[Token("stop", "", tokens[-1].position, True)] * 4])
    if not grid.is_scalar or not grid.entries or not grid.entries[0].is_number:
        raise Fault("its condition is not on single, known numbers", tokens[0].position)
    return grid.entries[0]


def _decided(left: sp.Expr, operator: str, right: sp.Expr) -> bool:
    try:
        return evaluate(relation(left, operator, right), {})
    except (InputError, UndecidedError):
        raise Fault("its condition cannot be decided") from None
