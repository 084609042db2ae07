"""The ways of writing a derivative or a sample, such as y'', ÿ, d²y/dt² and y(k + 2).

Each is replaced by a plain name, so that the ordinary reader can do the rest.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.errors import InputError, LimitError
from symlti.logic import reader
from symlti.notation import natural_key, text
from symlti.reading import Reader
from symlti.reading.grammar.names import spell
from symlti.reading.grammar.tokens import FUNCTIONS

_MOST_ORDER = 500
_LETTER = r"[^\W\d_]"
_NAME = rf"\\?{_LETTER}[^\W_]*(?:_[^\W_]+|_\{{\w+\}})*"
_START = rf"(?<!{_LETTER})(?<![_\\])"
_OF_T = r"(?:\(t\))?"
_SHIFT = r"\s*[kn]\s*(?:(?P<sign>[-+−])\s*(?P<shift>\d+))?\s*"
_PRIMES = {"'": 1, "’": 1, "′": 1, "″": 2, '"': 2, "‴": 3}
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3, "\u20dc": 4}
_POWER = r"(?:(?:\^|\*\*)\{?(?P<%s>\d+)\}?)?"
_Match = re.Match[str]

Signal = tuple[str, int]  # a name, and the order of its derivative or its shift


@dataclass
class StandIns:
    """The plain names that stand for signals, and what has been seen of the time."""

    terms: dict[sp.Symbol, Signal] = field(default_factory=dict)
    kinds: set[bool] = field(default_factory=set)  # True for a shift, False for a derivative
    times: set[str] = field(default_factory=set)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.terms.values()))

    def stand_in(self, name: str, order: int) -> sp.Symbol:
        if abs(order) > _MOST_ORDER:
            raise LimitError(f"{name} has the order {abs(order)}, and the limit is {_MOST_ORDER}.")
        name = plain_name(name)
        rest = name[1:].replace("_", "")  # one letter and a subscript are a name in LaTeX too
        symbol = sp.Symbol(f"{name[0]}_{rest}{'m' if order < 0 else 'd'}{abs(order)}")
        self.terms[symbol] = (name, order)
        return symbol

    def marked(self, equation: str, discrete: bool | None) -> str:
        """Return text with a stand-in for each derivative and each sample."""

        def replace(pattern: str, order: Callable[[_Match], int], kind: bool, line: str) -> str:
            def stand_in(match: _Match) -> str:
                name = match["name"] + (match.groupdict().get("index") or "")
                if plain_name(name) in FUNCTIONS:
                    return match[0]
                self.kinds.add(kind)
                self.times.update("kn" if kind else "t")
                written = self.stand_in(name, order(match)).name.replace("_", "_{") + "}"
                before, after = match.string[: match.start()], match.string[match.end() :]
                return " " * before[-1:].isalpha() + written + " " * after[:1].isalnum()

            return re.sub(pattern, stand_in, line)

        line = unicodedata.normalize("NFD", re.sub("[²³⁴⁵⁶]", _as_power, equation))
        for pattern, order in _DERIVATIVES:
            line = replace(pattern, order, False, line)
        if discrete or (discrete is None and False not in self.kinds):
            for opening, closing in ((r"\(", r"\)"), (r"\[", r"\]"), (r"_\{", r"\}")):
                pattern = rf"{_START}(?P<name>{_NAME}?){opening}{_SHIFT}{closing}"
                line = replace(pattern, _shift, True, line)
            if True in self.kinds:
                line = replace(rf"{_START}(?P<name>{_NAME}?)_[kn]\b", lambda _: 0, True, line)
        return line

    def from_sympy(self, side: sp.Expr) -> sp.Expr:
        changes = {}
        for call in side.atoms(AppliedUndef):
            shift, time = call.args[0].as_coeff_Add() if len(call.args) == 1 else (sp.S.Zero, call)
            if not (time.is_Symbol and shift.is_Integer):
                raise InputError(
                    f"In the equations, {text(call)} is not a signal at t or at k + j."
                )
            self.times.add(time.name)
            self.kinds.update([True] if shift or time.name in ("k", "n") else [])
            changes[call] = self.stand_in(call.name, int(shift))
        side = side.doit()
        for slope in side.atoms(sp.Derivative):
            if slope.expr in changes:
                self.kinds.add(False)
                changes[slope] = self.stand_in(slope.expr.name, int(slope.derivative_count))
        self.terms = dict(sorted(self.terms.items(), key=lambda item: natural_key(item[0].name)))
        return side.xreplace(changes)


def plain_name(name: str) -> str:
    return spell(re.sub(r"[\\{}]", "", name))


def _as_power(match: _Match) -> str:
    return f"^{unicodedata.digit(match[0])}"


def _shift(match: _Match) -> int:
    return int(match["shift"] or 0) * (1 if match["sign"] == "+" else -1)


def _leibniz(match: _Match) -> int:
    if match["order"] != match["again"]:
        raise InputError(f"In the equations, the two orders in {match[0]} differ.")
    return int(match["order"] or 1)


_ABOVE = rf"d{_POWER % 'order'}\s*(?P<name>{_NAME}){_OF_T}"
_BELOW = rf"d\s*t{_POWER % 'again'}"
_INDEX = r"(?P<index>_?\d+|_[^\W_]+|_\{\w+\})?"
_DERIVATIVES: list[tuple[str, Callable[[_Match], int]]] = [
    (rf"\\frac\{{{_ABOVE}\}}\{{{_BELOW}\}}", _leibniz),
    (rf"{_START}{_ABOVE}\s*/\s*{_BELOW}(?!\w)", _leibniz),
    (
        rf"\bdiff\(\s*(?P<name>{_NAME}){_OF_T}\s*(?:,\s*t\s*)?(?:,\s*(?P<order>\d+)\s*)?\)",
        lambda match: int(match["order"] or 1),
    ),
    (
        rf"\\(?P<order>d+)ot\s*(?P<brace>\{{)?(?P<name>{_NAME})(?(brace)\}}){_INDEX}{_OF_T}",
        lambda match: len(match["order"]),
    ),
    (
        rf"{_START}(?P<name>{_NAME})(?P<order>[{''.join(_DOTS)}]){_INDEX}{_OF_T}",
        lambda match: _DOTS[match["order"]],
    ),
    (
        rf"{_START}(?P<name>{_NAME})(?P<order>[{''.join(_PRIMES)}]+){_OF_T}",
        lambda match: sum(_PRIMES[mark] for mark in match["order"]),
    ),
    # Only the letters that books give to signals: a^(2) is the square of a parameter.
    (
        rf"{_START}(?P<name>[uxyq](?:_?\d+)?)\^\{{?\((?P<order>\d+)\)\}}?{_OF_T}",
        lambda match: int(match["order"]),
    ),
    (rf"{_START}(?P<name>{_NAME})\(t\)", lambda _: 0),
]


def signal_name(name: str, order: int, discrete: bool | None) -> str:
    """Return y, y', y'', ... or y, y(k+1), y(k+2), ..."""
    return f"{name}(k{order:+})" if discrete and order else name + "'" * order


def names_in(*values: Any) -> set[str]:
    """Return the names that occur in text or in sympy objects, at any depth of lists and dicts."""
    found: set[str] = set()
    for value in values:
        if isinstance(value, str):
            found.update(map(plain_name, re.findall(_START + _NAME, value)))
        elif isinstance(value, (list, tuple, dict)):
            found |= names_in(*(value.values() if isinstance(value, dict) else value))
        else:
            found.update(map(str, getattr(value, "free_symbols", ())))
    return found - FUNCTIONS


def model_reader(signals: Iterable[str], *written: Any) -> Reader:
    """Return a reader that knows the signals, so that i may be a current.

    A model has no s or z, so Jz, Ls and Kt are names too. The wt of sin(wt) stays in doubt, and so
    does bz where z is a signal.
    """
    known = set(signals)
    known |= {
        name
        for name in names_in(*written)
        if name[-1] in "szt" and name[1:] and (name[0].isupper() or name[-1] not in {"t", *known})
    }
    return Reader({name: sp.Symbol(name) for name in known} | reader().symbols)
