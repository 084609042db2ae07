"""The rows and entries of a matrix in text."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from functools import cached_property

from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.grammar.syntax import Cursor, Node
from symlti.reading.grammar.tokens import CLOSING, OPENING, Dialect, Token
from symlti.runtime import checkpoint


class RowParser(Cursor, ABC):
    """The part of the parser that decides where entries and rows end."""

    def __init__(self, tokens: list[Token], source: Source, dialect: Dialect) -> None:
        super().__init__(tokens)
        self.source = source
        self.dialect = dialect

    @abstractmethod
    def expression(self, split: bool = False) -> Node:
        """Parse one expression. With `split`, white space may end it."""

    @cached_property
    def _rows_with_commas(self) -> set[int]:
        """Return the positions of the tokens that stand directly in a row that has a comma."""
        rows: list[list[Token]] = [[]]
        opened = [rows[0]]
        for token in self.tokens:
            if token.kind in CLOSING and len(opened) > 1:
                opened.pop()
            opened[-1].append(token)
            if token.kind in OPENING or token.kind in (";", "\n"):
                rows.append([])
                opened[len(opened) - (token.kind not in OPENING) :] = rows[-1:]
        listed = (row for row in rows if any(token.kind == "," for token in row))
        return {token.position for row in listed for token in row}

    def has_commas(self) -> bool:
        """Tell whether commas separate the entries of this row, so that spaces need not."""
        return not self.dialect.script and self.token.position in self._rows_with_commas

    def environment(self) -> Node:
        """Parse a LaTeX matrix."""
        begin = self.take()
        rows = []
        while self.token.kind != "end":
            entries = [self.expression()]
            while self.accept("&"):
                entries.append(self.expression())
            rows.append(Node("row", entries[0].position, "", tuple(entries)))
            if not self.accept("\\\\"):
                break
        if self.token.kind != "end" or self.token.text != begin.text:
            raise self.unexpected(f"&, \\\\ or \\end{{{begin.text}}}")
        self.take()
        return Node("matrix", begin.position, "", tuple(rows))

    def rows(self, closing: str, position: int) -> Node:
        """Parse rows of entries, and the token `closing` that ends them."""
        self.descend()
        rows = []
        decimal_comma = mixed = None
        has_spaces = False
        while True:
            self.skip(";", "\n")
            if self.token.kind in (closing, "stop"):
                break
            checkpoint()
            entries = []
            comma = space = None
            while True:
                entries.append(self.simple_entry() or self.entry())
                if self.token.kind == "times":
                    entries += entries[-1:] * (int(self.take().text) - 1)
                token = self.tokens[self.index]
                if token.kind == ",":
                    comma = token
                    if not decimal_comma and self.is_decimal_comma():
                        decimal_comma = token
                    if self.is_decimal_comma() and self.is_odd_as_a_list():
                        decimal_comma, has_spaces = token, True
                    self.index += 1
                    if self.token.kind in (";", "\n", closing):
                        comma = None if len(entries) == 1 or space else comma
                        break
                elif token.kind in (";", "\n", closing, "stop"):
                    break
                elif token.spaced:
                    space = token
                    if self.peek(2).text in ("i", "j") and not self.dialect.script:
                        self.check_complex_number()
                else:
                    raise self.unexpected("an operator or the next entry")
            has_spaces |= space is not None
            mixed = mixed or (space if comma else None)
            rows.append(Node("row", entries[0].position, "", tuple(entries)))
        self.expect(closing, f"the {closing} that closes the matrix")
        self.depth -= 1
        self.check_separators(decimal_comma if has_spaces else None, mixed)
        return _matrix(position, rows, self.dialect)

    def is_odd_as_a_list(self) -> bool:
        """Tell whether the numbers around a comma are like `1,05`, `1,000` or `-0,5`."""
        is_minus_zero = self.peek(-1).text == "0" and self.peek(-2).kind == "-"
        return is_minus_zero or bool(re.match("0[0-9]", self.peek().text))

    def check_complex_number(self) -> None:
        """Refuse `[1 +2i]`, and the `[1. -2.j]` that numpy prints for one entry."""
        real, sign, imaginary, unit = (self.peek(offset) for offset in range(-1, 3))
        is_numpy = sign.kind == "-" and unit.text == "j" and "." in imaginary.text
        is_shaped = real.kind == imaginary.kind == "number" and not unit.spaced
        if is_shaped and (sign.kind == "+" or is_numpy):
            raise Fault(
                "this is ambiguous: write 1+2i without spaces for one entry, or a comma for two",
                sign.position,
            )

    def entry(self) -> Node:
        self.depth -= 1  # `rows` has counted this level
        node = self.expression(split=True)
        self.depth += 1
        return node

    def simple_entry(self) -> Node | None:
        """Parse an entry that is plainly one signed number: most entries of a large matrix."""
        tokens, index = self.tokens, self.index
        first = tokens[index]
        index += first.kind == "-"
        number, after = tokens[index], tokens[index + 1]
        if number.kind != "number":
            return None
        ends = after.kind in (",", ";", "\n", "]") or (
            after.spaced
            and not self.dialect.loose
            and (after.kind == "number" or (after.kind == "-" and not tokens[index + 2].spaced))
        )
        if not ends:
            return None
        self.index = index + 1
        return Node("number", first.position, number.text if first is number else "-" + number.text)

    def check_separators(self, decimal_comma: Token | None, mixed: Token | None) -> None:
        if decimal_comma and self.dialect.script:
            message = "a comma between digits separates entries: it is not a decimal comma"
            self.source.remark(message, decimal_comma.position)
        elif decimal_comma:
            raise Fault(
                "this comma is ambiguous: if it is a decimal comma write a point, "
                "and if it separates entries put a space after it",
                decimal_comma.position,
            )
        elif mixed and not self.dialect.script:
            raise Fault(
                f"the space before '{shorten(mixed.text)}' is ambiguous in a row that also has "
                "commas: separate all entries in one way, and end rows with ;",
                mixed.position,
            )


def _matrix(position: int, rows: list[Node], dialect: Dialect) -> Node:
    """Return a matrix. Outside scripts a list of lists is a list of rows, as in Python."""
    if not dialect.script and all(
        entry.kind == "matrix" and len(entry.parts) == 1 for row in rows for entry in row.parts
    ):
        is_block = len(rows) > 1 and all(len(row.parts) > 1 for row in rows)
        if not is_block:
            rows = [entry.parts[0] for row in rows for entry in row.parts]
    return Node("matrix", position, "", tuple(rows))
