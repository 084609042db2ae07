"""A text being read, and the errors and warnings that point into it."""

from __future__ import annotations

import inspect
import re
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from symlti.errors import InputError, LimitError, SymltiError

MAX_TEXT = 1 << 20
_EXCERPT = 36


class Fault(Exception):
    """Something unreadable. `Source.reporting` turns it into the public error.

    Arithmetic raises it without a position, and whoever knows the position fills it in.
    """

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.position = position


class Excess(Fault):
    """Something over a limit."""


def warn(message: str) -> None:
    """Issue a UserWarning in the name of the first caller outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("symlti", "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)


def shorten(text: str, width: int = 40) -> str:
    """Return `text` on one line, cut to fit in a message."""
    line = " ".join(text[: 4 * width].split())
    line = "".join(c if c.isprintable() else "?" for c in line)
    return line if len(line) <= width else line[: width - 3] + "..."


class Source:
    """The text of the argument or file `name`. A position is an index into `text`."""

    def __init__(self, text: str, name: str) -> None:
        if len(text) > MAX_TEXT:
            raise LimitError(f"Cannot read {name}: the text is longer than the limit of 1 MB.")
        self.text = text and re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text.lstrip("\ufeff"))
        self.name = name
        self.remarks: dict[str, str] = {}  # each warning, and its words without the place

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line(self, position: int) -> int:
        """Return the number of the line that holds `position`, counting from 1."""
        return bisect_right(self._line_starts, position)

    def remark(self, message: str, position: int) -> None:
        """Keep a warning, to be issued if the whole text can be read."""
        self.remarks[f"In {self.name}, line {self.line(position)}: {message}."] = message

    def error(self, fault: Fault) -> SymltiError:
        """Return the public error for `fault`, with a caret under the place."""
        kind = LimitError if isinstance(fault, Excess) else InputError
        if fault.position is None:
            return kind(f"Cannot read {self.name}: {fault.message}.")
        line = self.line(fault.position)
        start = self._line_starts[line - 1]
        left = self.text[max(start, fault.position - _EXCERPT) : fault.position]
        right = self.text[fault.position : fault.position + _EXCERPT].split("\n")[0]
        excerpt = "".join(c if c.isprintable() else " " for c in left + right)
        return kind(
            f"Cannot read {self.name} at line {line}, column {fault.position - start + 1}: "
            f"{fault.message}.\n    {excerpt}\n    {' ' * len(left)}^"
        )

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn a Fault into a public error, and issue the warnings if there was none."""
        try:
            yield
        except Fault as fault:
            raise self.error(fault) from None
        except RecursionError:
            raise self.error(Excess("the nesting is too deep")) from None
        for message in self.remarks:
            warn(message)
