"""Linear differential and difference equations, read into their coefficients.

Each derivative or sample of a signal is replaced by a plain name, and the reader does the rest.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import permutations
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
_USUAL_INPUT, _USUAL_OUTPUT = re.compile(r"u(_?\d+|_\w+)?"), re.compile(r"y(_?\d+|_\w+)?")
_Match = re.Match[str]


@dataclass
class Equations:
    """Each of `rows` maps (signal, order or shift) to its coefficient, and adds up to zero."""

    rows: list[dict[tuple[str, int], sp.Expr]]
    unknowns: list[str]
    inputs: list[str]
    outputs: list[str]
    discrete: bool | None


@dataclass
class _Signals:
    """The plain names that stand for signals, and what has been seen of the time."""

    terms: dict[sp.Symbol, tuple[str, int]] = field(default_factory=dict)
    kinds: set[bool] = field(default_factory=set)  # True for a shift, False for a derivative
    times: set[str] = field(default_factory=set)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.terms.values()))

    def stand_in(self, name: str, order: int) -> sp.Symbol:
        if abs(order) > _MOST_ORDER:
            raise LimitError(f"{name} has the order {abs(order)}, and the limit is {_MOST_ORDER}.")
        name = _plain(name)
        rest = name[1:].replace("_", "")  # one letter and a subscript are a name in LaTeX too
        symbol = sp.Symbol(f"{name[0]}_{rest}{'m' if order < 0 else 'd'}{abs(order)}")
        self.terms[symbol] = (name, order)
        return symbol

    def marked(self, equation: str, discrete: bool | None) -> str:
        """Return text with a stand-in for each derivative and each sample."""

        def replace(pattern: str, order: Callable[[_Match], int], kind: bool, line: str) -> str:
            def stand_in(match: _Match) -> str:
                name = match["name"] + (match.groupdict().get("index") or "")
                if _plain(name) in FUNCTIONS:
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


def _plain(name: str) -> str:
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


def read_equations(given: Any, inputs: Any, outputs: Any, discrete: bool | None) -> Equations:
    """Read one equation or several, and sort their signals into unknowns and inputs."""
    signals = _Signals()
    named_inputs, named_outputs = _names(inputs, "inputs"), _names(outputs, "outputs")
    sides = _sides(given, signals, discrete, [*(named_inputs or ()), *(named_outputs or ())])
    if len(signals.kinds) > 1 or (discrete is not None and signals.kinds - {discrete}):
        raise InputError(
            "The equations and dt must all be in one time base: derivatives such as y' in "
            "continuous time, or samples such as y(k + 1) in discrete time."
        )
    known = {*signals.names, *(named_inputs or ()), *(named_outputs or ())}
    known |= {
        _plain(left.name) for left, _ in sides if left.is_Symbol and left not in signals.terms
    }
    bare = {
        symbol: signals.stand_in(symbol.name, 0)
        for symbol in sorted(sp.Tuple(*sides).free_symbols - set(signals.terms), key=str)
        if _plain(symbol.name) in known
        or _USUAL_OUTPUT.fullmatch(symbol.name)
        or (named_inputs is None and _USUAL_INPUT.fullmatch(symbol.name))
    }
    sides = [(left.xreplace(bare), right.xreplace(bare)) for left, right in sides]
    rows = [_coefficients(left - right, signals, named_inputs is None) for left, right in sides]
    present = [name for name in signals.names if any(x == name for row in rows for x, _ in row)]
    for name in (*(named_inputs or ()), *(named_outputs or ())):
        if name not in present:
            raise InputError(f"{name} is named as a signal, but it is not in the equations.")
    if named_inputs is None:
        named_inputs = _guess_inputs(sides, signals, present, named_outputs or [])
    # Each unknown takes the place of the first equation that holds its highest term.
    terms = sorted((-order, i, name) for i, row in enumerate(rows) for name, order in row)
    places = {name: (i, natural_key(name)) for _, i, name in reversed(terms)}
    unknowns = sorted(set(present) - set(named_inputs), key=places.__getitem__)
    if len(unknowns) != len(rows) or not set(named_outputs or ()) <= set(unknowns):
        raise InputError(
            f"There must be one equation for each unknown, and there are {len(rows)} for "
            f'{", ".join(unknowns) or "none"}. Say which signals are given, as in inputs="F".'
        )
    usual = [name for name in unknowns if _USUAL_OUTPUT.fullmatch(name)]
    kind = next(iter(signals.kinds), discrete)
    return Equations(rows, unknowns, named_inputs, named_outputs or usual or unknowns, kind)


def _sides(
    given: Any, signals: _Signals, discrete: bool | None, named: list[str]
) -> list[tuple[sp.Expr, sp.Expr]]:
    members = list(given) if isinstance(given, (list, tuple, sp.MatrixBase)) else [given]
    pairs: list[tuple[Any, Any]] = []
    for member in members:
        if isinstance(member, str):
            pairs += map(_halves, _lines(signals.marked(member, discrete)))
        elif isinstance(member, (sp.Eq, sp.Expr)):
            both = member.args if isinstance(member, sp.Eq) else (member, sp.S.Zero)
            pairs.append((signals.from_sympy(both[0]), signals.from_sympy(both[1])))
        else:
            raise InputError(
                "An equation is text such as \"y'' + 2y = u\", or a sympy Eq, not a value of type "
                f"{type(member).__name__}."
            )
    if not pairs:
        raise InputError("There are no equations: the argument is empty.")
    # A signal named i is a current, and not the imaginary unit.
    declared = {name: sp.Symbol(name) for name in (*signals.names, *named)}
    read = Reader(declared | reader().symbols).expression
    return [
        (
            read(left, f"the left side of equation {i}"),
            read(right, f"the right side of equation {i}"),
        )
        for i, (left, right) in enumerate(pairs, 1)
    ]


def _lines(source: str) -> list[str]:
    lines = re.split(r"[;\n]|\\\\|,(?=[^,=]*=)", source.replace("$", "").replace("&", ""))
    return [line for line in lines if line.strip()]


def _halves(line: str) -> tuple[str, str]:
    halves = re.split("==?", line)
    if len(halves) != 2:
        raise InputError(f"Each equation needs one equals sign, and one has {len(halves) - 1}.")
    return halves[0], halves[1]


def _names(value: Any, argument: str) -> list[str] | None:
    if value is None:
        return None
    members = re.findall(r"[^\s,;\[\]]+", value) if isinstance(value, str) else value
    names = [
        member if isinstance(member, str) else getattr(member, "name", None)
        for member in (members if isinstance(members, (list, tuple, sp.MatrixBase)) else [members])
    ]
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise InputError(f"{argument} must list different names of signals, and is {value!r}.")
    return [_plain(str(name)) for name in names]


def _coefficients(expr: sp.Expr, signals: _Signals, guess: bool) -> dict[tuple[str, int], sp.Expr]:
    """Return the coefficient of each signal. With `guess`, a lone name that is left is an input."""
    terms = [symbol for symbol in signals.terms if expr.has(symbol)]
    row = {signals.terms[symbol]: expr.diff(symbol) for symbol in terms}
    for (name, _), c in row.items():
        if c.has(*terms):
            raise InputError(
                f"The equations are not linear in {name}. linearize takes such a model."
            )
        if varying := {str(x) for x in c.free_symbols} & signals.times - {"n"}:
            raise InputError(
                f"The coefficient {text(c)} of {name} depends on the time {min(varying)}."
            )
    rest = expr.xreplace(dict.fromkeys(terms, sp.S.Zero))
    scale, lone = rest.as_coeff_Mul()
    is_new = lone.is_Symbol and not any(c.has(lone) for c in row.values())
    if guess and is_new and lone.name not in signals.times:
        return {**row, signals.terms[signals.stand_in(lone.name, 0)]: scale}
    if rest != 0:
        raise InputError(
            f'The term {text(-rest)} holds no signal. Name the inputs, as in inputs="F", and write '
            "a product with a space or a star. A given forcing function goes into response."
        )
    return row


def _guess_inputs(
    sides: list[tuple[sp.Expr, sp.Expr]], signals: _Signals, present: list[str], outputs: list[str]
) -> list[str]:
    """Take u as an input, and so any signal that the left sides leave over."""
    for name, other in permutations(present, 2):
        if name[1:].isalpha() and name[1:] in (other, other[1:]):
            raise InputError(
                f"{name} and {other} may be two signals, or products. Write a product with a space "
                "or a star, or name the inputs with inputs=."
            )
    unknowns = [name for name in present if not _USUAL_INPUT.fullmatch(name) or name in outputs]
    if len(unknowns) != len(sides):
        unknowns = list(outputs)
        for left, right in sides:
            on_left = [term for symbol, term in signals.terms.items() if left.has(symbol)]
            everywhere = [term for symbol, term in signals.terms.items() if right.has(symbol)]
            ranked = sorted(on_left or everywhere, key=lambda term: -term[1])
            unknowns += [name for name, _ in ranked if name not in unknowns][:1] * (
                not ranked or ranked[0][0] not in outputs
            )
    return sorted((name for name in present if name not in unknowns), key=natural_key)
