"""Reading an answer in the names, and the shape, of the result that it is compared with."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError, LimitError
from symlti.logic.results.points import name_of, parameters_in
from symlti.marking import prose, respelling
from symlti.marking.rounding import AnswerReader, Rounding
from symlti.reading import symbols_in

T = TypeVar("T")
R = TypeVar("R", bound="Reading")

ANSWER = "the answer"
_MOST_REPEATS = 100
_HIGHEST_POWER = 200
_NOTHING = re.compile(
    r"(?:there (?:is|are) |(?:it|the system) has )?(?:none|∅|\\emptyset|\\varnothing|(?:the )?"
    r"empty(?: set)?|\{ ?\}|\[ ?\]|\( ?\)|0 ?[x*] ?\d empty .*|(?:no|not any)"
    r"(?: (?:finite|transmission|invariant|uncontrollable|unobservable|hidden))* "
    r"(?:zero|pole|root|mode|eigenvalue)e?s?(?: exists?)?)",
    re.I,
)
_UNDONE = re.compile(
    r"\b(det|inv|expm|eigs?|eigvals|rank|ctrb|obsv|place|acker|roots|poly|charpoly|pole|zero|lqr|"
    r"residue|partfrac|apart|i?laplace|i?ztrans|d?lyap|null|minreal|c2d|ss2tf|feedback|dcgain)"
    r" ?\(.*\d|\] ?\^ ?[({]?(?:-1|[kn]\b)|(?:exp|e ?\^) ?[({]+ ?(?:t ?\*? ?)?\[[^\]]*;|vmatrix"
)
_TRANSPOSED_LABEL = re.compile(r"[A-Za-z]\w?(?:\^\{?(?:T|\\top)\}?|ᵀ) ?=\s*")
_IDENTITY = re.compile(r"(?i)^(?:the )?(?:identity|unit)(?: matrix)?$")
_MATRIX_PRODUCT = re.compile(
    r";[^\[\]]*\]\)? ?\*? ?\(?\[|\]\)? ?\*? ?\(?\[[^\[\]]*;|matrix\} ?\\begin"
)


class Wrong(Exception):
    """The answer is wrong. `point` is where, and `share` is how much of it is right."""

    def __init__(self, reason: str, point: Mapping[sp.Expr, sp.Expr] | None = None) -> None:
        super().__init__(reason)
        self.reason, self.point, self.share = reason, dict(point or {}), 0.0


@dataclass
class Attempt:
    """One way of reading an answer, and what came to light on the way."""

    rounding: Rounding | None = None
    choice: int = 0  # which of several readings to take
    counting: bool = False  # whether to go on after an error, for part marks
    readings: int = 1  # how many there are
    is_clear: bool = True  # False if the answer may say more than was read
    unique: bool = True
    said: list[Any] = field(default_factory=list)  # the values that were read
    remarks: list[str] = field(default_factory=list)  # of the parser, on choices that it made


@dataclass(frozen=True)
class Reading:
    """The names that an answer may use. Each method raises `InputError` if it cannot read."""

    names: tuple[sp.Expr, ...]
    attempt: Attempt = field(default_factory=Attempt)
    wanted: tuple[str, ...] = ()  # words that mark the answer among other statements

    def named(self, name: str) -> sp.Expr | None:
        return next((x for x in self.names if name_of(x) == name), None)

    def with_names(self: R, *names: sp.Expr) -> R:
        return replace(self, names=(*self.names, *(x for x in names if not self.named(str(x)))))

    def choose(self, readings: Sequence[T]) -> T:
        """Return the likeliest reading, which is the first.

        If that proves wrong the others are tried, and if one is right the teacher decides.
        """
        attempt = self.attempt
        attempt.readings = max(attempt.readings, len(readings))
        return readings[attempt.choice if attempt.choice < len(readings) else 0]

    def typed(self, thing: Any) -> Any:
        """Return what was read, with each number as it was typed."""
        if self.attempt.rounding is None or thing is None:
            return thing
        if isinstance(thing, (list, tuple)):
            return type(thing)(map(self.typed, thing))
        return thing.xreplace(self.attempt.rounding.values())

    def unknowns(self, *things: Any) -> list[sp.Expr]:
        """Return the stand-ins for typed numbers that the things hold."""
        rounding = self.attempt.rounding
        return [x for x in parameters_in(*things) if x in rounding.numerals] if rounding else []

    def own(self, thing: Any) -> Any:
        """Return a sympy object in the problem's own symbols, refusing any other name."""
        names = {name_of(x): x for x in self.names}
        unknowns = self.unknowns(thing)
        used = [x for x in parameters_in(thing) if x not in unknowns]
        if strangers := [name_of(x) for x in used if name_of(x) not in names]:
            is_value = isinstance(thing, sp.Expr) or not isinstance(thing, Boolean)
            if is_value and strangers in (["s"], ["z"]) and not names.keys() & {"s", "z"}:
                raise Wrong(f"the answer still holds {strangers[0]}, and the result does not")
            has = f"has only {', '.join(names)}" if names else "has no parameters"
            raise InputError(f"The answer uses {', '.join(strangers)}, but the problem {has}.")
        _require_small(thing)
        return thing.xreplace({x: names[name_of(x)] for x in used if x != names[name_of(x)]})

    def parse(self, how: str, answer: Any, *options: Any, loose: bool = False) -> Any:
        """Return what the reader's method `how` makes of bare mathematics."""
        # An object with symbols of its own may hold namesakes of ours.
        symbols = {} if symbols_in(answer) else symbols_in(self.names)
        for name, other in (("w", "omega"), ("omega", "w")):  # also where it is glued, as in jw
            if other in symbols:
                symbols.setdefault(name, symbols[other])
        if isinstance(answer, str):
            answer = respelling.in_names(answer, list(map(name_of, self.names)), how == "condition")
        reader = AnswerReader(symbols, self.attempt.rounding, loose)
        found = getattr(reader, how)(answer, ANSWER, *options)
        self.attempt.remarks += reader.remarks
        return found

    def read(self, how: str, answer: Any, *options: Any, loose: bool = False) -> Any:
        found = self.parse(how, answer, *options, loose=loose)
        return [self.own(x) for x in found] if isinstance(found, list) else self.own(found)

    def value_text(self, answer: Any) -> Any:
        """Return the mathematics that a text gives as its value, or `k1 = 1, k2 = 2` whole."""
        if not isinstance(answer, str):
            return answer
        (first, *others), is_clear = prose.statements(answer, self.wanted)
        self.attempt.is_clear &= is_clear
        readings = []
        for statement in (first, *others[:3]):
            found = [statement] if prose.entries(statement) else prose.sides(statement)
            readings += found[:3] if statement is first else found[:1]
        readings[:1] = respelling.groupings(readings[0])
        value = re.sub(r"^<([^<>]*)>", r"(\1)", prose.with_digits(self.choose(readings)))
        if undone := _UNDONE.search(value):
            raise Wrong(
                f"the answer leaves {undone[1] or 'a function of a matrix'} to be worked out"
            )
        if _MATRIX_PRODUCT.search(value):
            raise InputError("The answer is a product of matrices. Multiply it out.")
        return value

    def _fitting(self, fits: Callable[[Any], bool], how: str, answer: Any, *options: Any) -> Any:
        """As `read`, but a space may multiply, or a comma be a point, to make the size fit."""

        def others() -> Iterator[Any]:
            with suppress(InputError):
                yield self.read(how, answer, *options, loose=True)
            if (pointed := respelling.with_points(answer)) != answer:
                with suppress(InputError):
                    yield self.read(how, pointed, *options)

        try:
            found = self.read(how, answer, *options)
        except InputError as refusal:
            found = refusal
        if isinstance(answer, str) and (isinstance(found, InputError) or not fits(found)):
            found = next(filter(fits, others()), found)
        if isinstance(found, InputError):
            raise found
        return found

    def _said(self, value: T) -> T:
        self.attempt.said.append(value)
        return value

    def _scalar(self, text: Any) -> sp.Expr:
        if isinstance(text, str):
            text = respelling.as_scalar(self.choose(respelling.without_commas(text)))
        return self.read("expression", text)

    def expression(self, answer: Any) -> sp.Expr:
        """Read one expression, which may be ±∞."""
        answer = self.value_text(answer)
        return self._said(respelling.infinity_in(answer) or self._scalar(answer))

    def matrix(self, answer: Any, rows: int, cols: int) -> sp.MatrixBase:
        """Read a matrix that should have this shape, which a flat list, a lone 0 or `I` takes."""
        if rows * cols == 0 and says_nothing(answer):
            return sp.zeros(rows, cols)
        if isinstance(answer, str) and (turned := _TRANSPOSED_LABEL.match(answer)):
            found = self.matrix(answer[turned.end() :], cols, rows).T
            self.attempt.said[-1] = found
            return found
        answer = self.value_text(answer)
        is_text = isinstance(answer, str)
        answer = _IDENTITY.sub("I", answer) if is_text else answer
        if is_text and (entries := prose.entries(answer)):
            return self._said(self._by_entry(entries, rows, cols))
        if is_text and rows * cols == 1 and not respelling.is_listing(answer):
            return self._said(sp.Matrix([self._scalar(answer)]))
        is_bare = is_text and not re.search(r"[\[;\n']|\\begin|ᵀ|\^\W?T", answer)
        options = "column" if cols == 1 else "row", rows * (rows == cols > 1)

        def fits(M: sp.MatrixBase) -> bool:
            return M.shape == (rows, cols) or (is_bare and 1 in M.shape and M.shape == (cols, rows))

        found = self._fitting(fits, "matrix", answer, *options)
        if found.shape == (1, 1) and self.typed(found[0]) == 0:
            found = sp.zeros(rows, cols)
        if is_text and found.shape == (1, rows) and cols == 1 and "," in answer and not is_bare:
            found = self.choose([found, found.T])  # in Python [1, 2] may be a column
        return self._said(found.reshape(rows, cols) if fits(found) else found)

    def _by_entry(self, entries: list[tuple[list[str], str]], rows: int, cols: int) -> sp.Matrix:
        """Read `k2 = 6, k1 = 47`, or `p11 = 1, p12 = p21 = 0, p22 = 2`."""
        values: dict[str, sp.Expr] = {}
        for indices, text in entries:
            value = self._scalar(prose.sides(text)[0])
            is_place = len(indices) == 2 and 1 not in (rows, cols) and len(indices[0]) == 1
            for index in ["".join(indices)] if is_place else indices:
                if index in values or not index:
                    raise InputError("The answer gives more than one value. Give just one.")
                values[index] = value
        if 1 in (rows, cols):
            places = sorted(values, key=int)
            numbers = [int(x) for x in places]
            if numbers == list(range(numbers[0], numbers[0] + len(numbers))) and numbers[0] < 2:
                column = sp.Matrix([values[x] for x in places])
                if not numbers[0]:  # k0 may be either end
                    column = self.choose([column, column[::-1, :]])
                return column if cols == 1 else column.T
        places = [f"{i + 1}{j + 1}" for i in range(rows) for j in range(cols)]
        whole = {x[::-1]: value for x, value in values.items() if rows == cols} | values
        if set(whole) != set(places):
            raise InputError(f"The labels do not name each entry of a {rows}×{cols} matrix once.")
        return sp.Matrix(rows, cols, [whole[x] for x in places])

    def listed(self, answer: Any, length: int | None = None) -> list[sp.Expr]:
        """Read a flat list, which should have this length."""
        if says_nothing(answer):
            return self._said([])
        if isinstance(answer, Mapping) and all(map(_is_count, answer.values())):
            answer = [root for root, count in answer.items() for _ in range(count)]  # eigenvals()
        if not isinstance(answer, str):
            return self._said(self.read("vector", answer))
        answer = self.value_text(respelling.as_list(answer))
        if says_nothing(answer):
            return self._said([])
        if entries := prose.entries(answer):
            return self._said(self._by_label(entries))
        return self._said(self._fitting(lambda x: length in (None, len(x)), "vector", answer))

    def _by_label(self, entries: list[tuple[list[str], str]]) -> list[sp.Expr]:
        """Read `s3 = -2, s1,2 = -1 ± i`."""
        named = [index for indices, _ in entries for index in indices if index]
        if len(set(named)) < len(named):
            raise InputError("The answer uses a label twice.")
        values = []
        for indices, text in sorted(entries, key=lambda entry: int(entry[0][0] or 0)):
            text = respelling.groupings(prose.sides(text)[0])[0]
            found = self._fitting(lambda x: len(x) == len(indices), "vector", text)  # noqa: B023
            found *= len(indices) if len(found) == 1 else 1  # s1,2 = -1 is a double root
            if len(found) != len(indices) > 1:
                raise InputError(f"A label names {len(indices)} values, and {len(found)} follow.")
            values += found
        return values

    def columns(self, answer: Any, n: int) -> sp.MatrixBase:
        """Read any number of vectors with `n` entries, and return them side by side."""
        if not isinstance(answer, str):
            return self._said(_upright(self.read("matrix", answer, "column"), n))
        answer = prose.unframed(answer)
        if (texts := respelling.vectors_in(answer, n)) is None:
            answer = self.value_text(answer)
            texts = respelling.vectors_in(answer, n)
        found = [
            _upright(self._fitting(lambda M: n in M.shape, "matrix", x, "column"), n)
            for x in ([answer] if texts is None else texts)
        ]
        return self._said(sp.Matrix.hstack(sp.zeros(n, 0), *found))

    def fields(
        self, answer: Any, labels: Mapping[str, Sequence[str]], required: Sequence[str] = ()
    ) -> dict[str, Any]:
        """Return the parts of `K = [1 2], P = ...`, or of a dict or a record, by name.

        `labels` has the other names of each. Text without a label is the first of them.
        """
        if isinstance(answer, str):
            before, parts = prose.labelled(answer.rstrip(". "), labels)  # "range =" may be a label
            if before or not parts or re.search(r"\b(?:because|since)\b", answer):
                before, parts = prose.labelled(answer := prose.unframed(answer), labels)
            if not parts:
                parts = {next(iter(required or labels)): answer}
            elif before and not (before[-1] == ":" or prose.is_remark(before)):
                raise InputError(
                    f"'{before[:40]}' has no label. Write {' = ..., '.join(labels)} = ..."
                )
        elif isinstance(answer, Mapping):
            parts = dict(answer)
        elif any(hasattr(answer, name) for name in labels) and not isinstance(
            answer, sp.MatrixBase
        ):
            parts = {x: getattr(answer, x) for x in labels if getattr(answer, x, None) is not None}
        else:
            parts = {next(iter(required or labels)): answer}
        if not parts or not set(parts) <= set(labels):
            raise InputError(f"The parts of the answer are named {', '.join(labels)}.")
        if missing := [name for name in required if name not in parts]:
            raise InputError(
                f"The answer has no {', '.join(missing)}. Write {' = ..., '.join(required)} = ..."
            )
        return parts


def _upright(M: sp.MatrixBase, n: int) -> sp.MatrixBase:
    if n not in M.shape:
        raise Wrong(f"a vector of this space has {n} entries")
    return M if M.rows == n else M.T


def _require_small(thing: sp.Basic) -> None:
    """Refuse what no result holds, and what would keep the kernel past any time limit."""
    for power in thing.atoms(sp.Pow, sp.exp):
        base, exponent = power.as_base_exp()
        sizes = [max(abs(x.p), x.q) for x in exponent.atoms(sp.Rational)]
        is_high = exponent.is_Rational and sizes[0] > _HIGHEST_POWER and base != sp.E
        if is_high or any(
            x.exp.free_symbols for x in exponent.atoms(sp.Pow, sp.exp) if base != sp.E
        ):
            raise LimitError("The answer holds a power that is too large to compare.")


def _is_count(value: Any) -> bool:
    return isinstance(value, (int, sp.Integer)) and 0 < value <= _MOST_REPEATS


def says_nothing(answer: Any) -> bool:
    """Say whether the answer is that a list is empty."""
    if not isinstance(answer, str):
        return False
    first, *rest = prose.split(prose.unframed(answer), r"[,;(.]| - ") or [""]
    is_empty = _NOTHING.fullmatch(prose.unframed(answer)) or _NOTHING.fullmatch(first)
    return bool(is_empty) and not re.search(r"\d|\b(?:if|unless|except|for|when)\b", "".join(rest))
