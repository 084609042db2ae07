"""Our own LaTeX with the user's values in it.

A template is LaTeX that we wrote, with a numbered slot for each value. The values are written in
only at the end, as LaTeX or as text, so they are always escaped and one template serves both.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp

from symlti.notation import (
    grid,
    is_negated,
    latex,
    latex_matrix,
    plain,
    respelled,
    side_by_side,
    text,
)
from symlti.notation.console import columns
from symlti.notation.escaping import GREEK
from symlti.values import Value

PLACEHOLDER = re.compile(r"@([A-Za-z][A-Za-z0-9_]*)")
LINE_WIDTH = 96
# A slot is one character of a private-use plane, so it passes through `plain` as a letter would.
_FIRST_SLOT = 0xF0000
_SLOT = re.compile("([\U000f0000-\U0010fffd])")
_SIDE = re.compile(r"(?= = (?![^(]*\))| --\()")
_NAME_NEXT = re.compile(r" ?[^\W\d](?![a-z])")
_BLOCKS = re.compile(r"\\begin\{bmatrix\}((?:(?!\\begin).)*?)\\end\{bmatrix\}")
_GAP = r"(?:\s|\\[,;!])*"
_LETTER = "|".join(command[1:] for command in GREEK.values())
_FACTOR_BEFORE = re.compile(
    rf"(?:[-)/]|\\(?:cdot|times|pm|{_LETTER})|(?<![\\A-Za-z])@?\w+|[_^]\{{[^{{}}]*\}}){_GAP}$"
)
_FACTOR_AFTER = re.compile(
    rf"{_GAP}(?:[A-Za-z0-9(/@]|\\(?:cdot|times|left|frac|begin|hat|dot|bar|tilde|{_LETTER})(?![a-z]))"
)

Values = tuple[tuple[str, Any], ...]


class Partition(NamedTuple):
    """A matrix with lines after the given numbers of rows and columns."""

    matrix: sp.MatrixBase
    rows: tuple[int, ...]
    cols: tuple[int, ...]


class Slots(list[Any]):
    """The values of one template."""

    def add(self, value: object) -> str:
        """Return what stands for the value in the template."""
        if isinstance(value, Templated):
            return value._template(self)
        if type(value) is tuple:
            return r",\; ".join(map(self.add, value))
        self.append(unbracketed(value))
        return chr(_FIRST_SLOT + len(self) - 1)

    def fill(self, source: str, values: Values) -> str:
        """Return the template for LaTeX with placeholders."""

        def put(found: re.Match[str]) -> str:
            value = unbracketed(dict(values)[found[1]])
            loose = _needs_parentheses(source[: found.start()], value, source[found.end() :])
            return rf"\left({self.add(value)}\right)" if loose else self.add(value)

        return PLACEHOLDER.sub(put, source)

    def latex(self, template: str) -> str:
        """Return the template as LaTeX."""
        # A value must not run into a command before or after it, and a script takes all of it.
        template = re.sub(rf"(\\[A-Za-z]+){_SLOT.pattern}", r"\1 \2", respelled(template))
        template = re.sub(rf"([_^]){_SLOT.pattern}", r"\1{\2}", template)

        def put(slot: re.Match[str]) -> str:
            written = _latex(self[ord(slot[0]) - _FIRST_SLOT])
            follows = re.match(f"[A-Za-z]|{_SLOT.pattern}", template[slot.end() : slot.end() + 1])
            return written + " " * bool(follows and re.search(r"\\[A-Za-z]+$", written[-30:]))

        return _SLOT.sub(put, template)

    def text(self, template: str, tall: bool = True) -> str:
        """Return the template as text, with matrices as grids if `tall` and there is room."""
        template = respelled(template)
        if not tall:
            return self._line(plain(template))
        written = plain(_BLOCKS.sub(self._drawn, template))
        # What is too wide is broken before an equals sign or an arrow.
        lines = [""]
        for side in _SIDE.split(written):
            if self._block(lines[-1] + side) is None and _SLOT.search(lines[-1]):
                lines.append(" ")
            lines[-1] += side
        return "\n".join(self._block(line) or self._line(line) for line in lines)

    def _drawn(self, found: re.Match[str]) -> str:
        """Give a matrix of named blocks a slot, so that its pattern shows as a grid."""
        rows = [row.split("&") for row in found[1].split("\\\\")]
        if _SLOT.search(found[1]) or min(len(rows), len(rows[0])) < 2:
            return found[0]
        cells = [[sp.Symbol(plain(cell)) for cell in row] for row in rows]
        return self.add(sp.ImmutableMatrix(cells))

    def _line(self, written: str) -> str:
        return "".join(self._pieces(written, tall=False))

    def _block(self, written: str) -> str | None:
        """Return the text with its matrices as grids, if that fits a line."""
        block = side_by_side(self._pieces(written, tall=True))
        return block if max(map(columns, block.split("\n"))) <= LINE_WIDTH else None

    def _pieces(self, written: str, tall: bool) -> list[str]:
        pieces = _SLOT.split(written)
        for position in range(1, len(pieces), 2):
            value = self[ord(pieces[position]) - _FIRST_SLOT]
            piece = _text(value, tall)
            # As a script or a side of a fraction, a compound value has lost its braces.
            before, after = pieces[position - 1][-1:], pieces[position + 1][:1]
            loose = {"^": r"\W", "_": r"[^\w∞]", "/": r"[ */]"}.get(before, " " * (after == "/"))
            if loose and piece != "∞" and "[" not in piece and re.search(loose, piece):
                piece = f"({piece})"
            elif "/" in piece and "[" not in piece and _NAME_NEXT.match(pieces[position + 1]):
                piece = f"({piece})"  # or the name would seem to be in the denominator
            pieces[position] = piece
        return pieces


def unbracketed(value: Any) -> Any:
    """Return the entry of a 1×1 matrix, which a page writes as a scalar, or else the value."""
    return value[0, 0] if isinstance(value, sp.MatrixBase) and value.shape == (1, 1) else value


def _needs_parentheses(before: str, value: object, after: str) -> bool:
    """Return whether a scalar would fall apart between this LaTeX, as a sum does in `x - @c y`."""
    if not isinstance(value, (int, sp.Expr)) or isinstance(value, (bool, sp.MatrixBase)):
        return False
    scalar = sp.sympify(value, strict=True)
    negative = is_negated(scalar)
    if after.lstrip().startswith("^"):
        return negative or not (scalar.is_Symbol or scalar.is_Integer)
    if not (scalar.is_Add or negative):
        return False
    if _FACTOR_BEFORE.search(before):
        return True
    if before.rstrip().endswith("+") and text(scalar).startswith("-"):
        return True
    return bool(scalar.is_Add and _FACTOR_AFTER.match(after))


def _latex(value: object) -> str:
    if not isinstance(value, Partition):
        return latex(value)
    if 0 in value.matrix.shape:
        return latex(value.matrix)
    cells = [[latex(entry) for entry in row] for row in value.matrix.tolist()]
    return latex_matrix(cells, value.rows, value.cols)


def _text(value: object, tall: bool) -> str:
    if isinstance(value, sp.MatrixBase) and 0 in value.shape:
        return "[]"
    if isinstance(value, Partition):
        return grid(*value) if tall else text(value.matrix)
    return grid(value) if tall and isinstance(value, sp.MatrixBase) else text(value)


class Templated(Value):
    """A value whose LaTeX and text both come from its template."""

    def _template(self, slots: Slots) -> str:
        raise NotImplementedError

    def _latex_(self) -> str:
        slots = Slots()
        frozen = freeze(self)
        return slots.latex(frozen._template(slots))

    def __str__(self) -> str:
        slots = Slots()
        frozen = freeze(self)
        return slots.text(frozen._template(slots))


def freeze(value: Any) -> Any:
    """Return the value as a step keeps it: immutable, with sympy objects for the kernel's."""
    if value is None or isinstance(value, (int, str, sp.Basic)):
        return value
    if isinstance(value, Templated):
        held: Any = value
        return type(held)(*(freeze(getattr(held, f.name)) for f in dataclasses.fields(held)))
    if isinstance(value, Value):
        return value
    if isinstance(value, sp.MatrixBase):
        return sp.ImmutableMatrix(value)
    if hasattr(value, "to_sympy"):
        return freeze(value.to_sympy())
    if isinstance(value, (list, tuple, range)):
        return tuple(map(freeze, value))
    if isinstance(value, Mapping):
        sides = ((sp.Symbol(k) if isinstance(k, str) else k, x) for k, x in value.items())
        return tuple(sp.Eq(freeze(k), freeze(x), evaluate=False) for k, x in sides)
    if isinstance(value, (float, complex, Fraction)):
        return sp.sympify(value, strict=True)
    if isinstance(value, Exception):
        return str(value)
    raise TypeError(f"A step cannot hold a {type(value).__name__}: it has no to_sympy().")
