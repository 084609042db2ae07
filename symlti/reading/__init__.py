"""User input to exact sympy: objects and text. Text is never run as Python."""

from symlti.reading.grammar.names import symbols_in
from symlti.reading.grammar.source import warn
from symlti.reading.reader import Reader

__all__ = ["Reader", "symbols_in", "warn"]
