"""The syntax tree, and a cursor over tokens for the parsers that build it."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from symlti.reading.grammar.input_limits import MAX_DEPTH
from symlti.reading.grammar.source import Excess, Fault, shorten
from symlti.reading.grammar.tokens import Token


class Node(NamedTuple):
    """A piece of an expression.

    | kind | text | parts |
    |---|---|---|
    | number, imaginary, name, string, colon | as written | |
    | sum, product | | the first operand, then an `operand` for each of the others |
    | operand | its operator | the operand |
    | signed, transpose | the operator | the operand |
    | power | the operator | base and exponent |
    | tower | | the readings of `a^b^c` from the right and from the left |
    | call | the name before the parenthesis | the arguments |
    | impulse, step | the primes | the time, and the argument with its delay |
    | group | | what is in the parentheses |
    | range | | start, optional step, stop |
    | matrix, cells | | the rows |
    | row | | the entries |
    """

    kind: str
    position: int
    text: str = ""
    parts: tuple[Node, ...] = ()

    def walk(self) -> Iterator[Node]:
        """Yield this node and all those under it."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(node.parts[:1] if node.kind == "tower" else node.parts)


def joined(kind: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(kind, parts[0].position, "", tuple(parts))


def signed(signs: list[Token], node: Node) -> Node:
    if sum(sign.kind == "-" for sign in signs) % 2:
        node = Node("signed", signs[0].position, "-", (node,))
    for sign in signs:
        if sign.kind == "±":
            node = Node("signed", sign.position, "±", (node,))
    return node


def quotient(top: Node, bottom: Node) -> Node:
    product = joined("product", [top, Node("operand", bottom.position, "/", (bottom,))])
    return Node("group", top.position, "", (product,))


def bare(node: Node) -> Node:
    return bare(node.parts[0]) if node.kind == "group" else node


class Cursor:
    """A place in a list of tokens."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self.depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def peek(self, offset: int = 1) -> Token:
        return self.tokens[min(self.index + offset, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.tokens[self.index]
        self.index += token.kind != "stop"
        return token

    def accept(self, *kinds: str) -> bool:
        found = self.tokens[self.index].kind in kinds
        self.index += found
        return found

    def skip(self, *kinds: str) -> None:
        while self.accept(*kinds):
            pass

    def expect(self, kind: str, what: str = "") -> Token:
        if self.token.kind != kind:
            raise self.unexpected(what or kind)
        return self.take()

    def descend(self) -> None:
        """Count one more level of nesting. The caller lowers `depth` again."""
        self.depth += 1
        if self.depth > MAX_DEPTH + 1:
            message = f"the nesting is over the limit of {MAX_DEPTH} levels"
            raise Excess(message, self.token.position)

    def unexpected(self, expected: str) -> Fault:
        """Return the fault for finding the current token in place of what was `expected`."""
        token = self.token
        found = {"stop": "the end", "\n": "a new line", "string": "a quoted string"}.get(token.kind)
        if found is None and len(token.text) == 1 and not " " < token.text <= "~":
            name = unicodedata.name(token.text, f"U+{ord(token.text):04X}").lower()
            found = f"{shorten(token.text)} ({name})"
        found = found or f"'{shorten(token.text)}'"
        if token.kind == "," and self.is_decimal_comma():
            found += ". If that is a decimal comma, write a point instead"
        return Fault(f"expected {expected} but found {found}", token.position)

    def is_decimal_comma(self) -> bool:
        """Tell whether the current token is a comma with digits hard against it on both sides."""
        before, after = self.peek(-1), self.peek()
        return (
            self.token.kind == ","
            and before.kind == after.kind == "number"
            and before.text.isdigit()
            and "." not in after.text
            and not (self.token.spaced or after.spaced)
        )
