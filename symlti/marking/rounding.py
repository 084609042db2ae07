"""Typed numbers as unknowns, each less than one unit of its last digit from what was typed."""

from __future__ import annotations

import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.logic.results.points import Point, evaluate, name_of, parameters_in
from symlti.marking.comparison import is_sequence
from symlti.marking.fitting import Range, Sample, estimate, moved_to_fit
from symlti.reading import Reader
from symlti.reading.evaluation.evaluation import Evaluator
from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.syntax import Node, bare
from symlti.reading.grammar.tokens import FUNCTIONS

Witness = Callable[[], Point | None]

_MOST_DIGITS = 25
_SPARE_SAMPLES = 5
_TRIES = 200


class Numeral(NamedTuple):
    """A number as it was typed, with its count of significant digits."""

    written: str
    digits: int
    range: Range


class _Group(NamedTuple):
    """Equations that share unknowns, and those of them that moved."""

    unknowns: frozenset[sp.Expr]
    samples: tuple[Sample, ...]
    moved: set[sp.Expr]


class Rounding:
    """The unknowns of one reading of an answer, and the equations that they meet so far.

    Numbers of fewer than `digits` significant digits are exact. So are whole numbers, unless
    `wholes`; and one of those may be off by a tenth of itself at most, since 2 for √2 is a slip.
    """

    def __init__(self, wholes: bool, digits: int = 0) -> None:
        self._wholes, self._digits = wholes, digits
        self.numerals: dict[sp.Expr, Numeral] = {}
        self.groups: tuple[_Group, ...] = ()

    def unknown(self, written: str, may_be_whole: bool) -> sp.Expr | None:
        """Return a new unknown for a number, or None if the number is exact."""
        number = Decimal(written)
        is_whole = written.strip("+-.").isdigit() and not re.search(r"\.\d", written)
        digits = len(number.as_tuple().digits) if number else 0
        if is_whole and not (self._wholes and may_be_whole and number):
            return None
        if not self._digits <= digits <= _MOST_DIGITS:
            return None
        value = sp.Rational(*number.as_integer_ratio())
        unit = (
            min(abs(value) / 10, sp.S.One) if is_whole else sp.S(10) ** number.as_tuple().exponent
        )
        symbol = sp.Dummy("typed", real=True)
        self.numerals[symbol] = Numeral(written, digits, Range(value, unit, is_whole))
        return symbol

    def values(self) -> Point:
        return {name: numeral.range.value for name, numeral in self.numerals.items()}

    def admits(self, samples: Sequence[Sample]) -> bool:
        """Add equations, if the unknowns can meet them along with those before."""
        unknowns = frozenset(self.numerals.keys() & set().union(*_symbols_of(samples)))
        linked = [group for group in self.groups if group.unknowns & unknowns]
        unknowns = unknowns.union(*(group.unknowns for group in linked))
        together = (*(x for group in linked for x in group.samples), *samples)
        if (moved := self._moved(together, unknowns)) is None:
            return False
        others = [group for group in self.groups if not group.unknowns & unknowns]
        self.groups = (*others, _Group(unknowns, together, moved))
        return True

    def _moved(self, samples: Sequence[Sample], loose: frozenset[sp.Expr]) -> set[sp.Expr] | None:
        # Where the equations leave freedom, the last unknowns are held: the small whole numbers.
        ranges = {x: numeral.range for x, numeral in self.numerals.items() if x in loose}
        order = sorted(ranges, key=lambda x: (ranges[x].firm, -abs(ranges[x].value)))
        return moved_to_fit(samples, {x: ranges[x] for x in order})

    def roughest(self) -> Numeral | None:
        """Return, of the numbers that must have been rounded, one with the fewest digits."""
        found = []
        for _, samples, moved in self.groups:
            while moved:
                least = min((self.numerals[x] for x in self.numerals if x in moved), key=_digits)
                finer = frozenset(x for x in moved if self.numerals[x].digits > least.digits)
                held = {x: value for x, value in self.values().items() if x not in finer}
                fixed = [x._replace(claimed=x.claimed.xreplace(held)) for x in samples]
                if not (moved := finer and self._moved(fixed, finer)):  # type: ignore[assignment]
                    found.append(least)
        return min(found, key=_digits, default=None)

    def samples(
        self, expected: sp.Expr, claimed: sp.Expr, given: Boolean, witness: Witness
    ) -> list[Sample]:
        """Return an equation at enough points at which `given` holds, as it does at `witness()`."""
        everything = parameters_in(expected, claimed)
        names = [x for x in everything if x not in self.numerals]
        if not names:
            return [Sample(expected, claimed, {})]
        typed = sp.Tuple(expected, claimed.xreplace(self.values()))
        count = 2 * (len(everything) - len(names)) + _SPARE_SAMPLES
        count += max(
            (abs(int(x)) for d in typed.atoms(sp.KroneckerDelta) for x in _shift(d)), default=0
        )
        points = _points(names, typed, given, witness, count)
        return [Sample(expected, claimed, x) for x in points if estimate(expected, x) is not None]


def _digits(numeral: Numeral) -> int:
    return numeral.digits


def _symbols_of(samples: Sequence[Sample]) -> Iterator[set[sp.Basic]]:
    return (claimed.free_symbols for claimed in {x.claimed for x in samples})


def _shift(pulse: sp.Expr) -> list[sp.Expr]:
    return [side.as_coeff_Add()[0] for side in pulse.args]


def _points(
    names: Sequence[sp.Expr], pair: sp.Tuple, given: Boolean, witness: Witness, count: int
) -> Iterator[Point]:
    """Yield points of both signs and several sizes. Times go by the signal's own rates."""
    chance = random.Random(0)
    t, k = (next((x for x in names if name_of(x) == name), None) for name in "tk")
    bound = parameters_in(given)

    def drawn(name: sp.Expr) -> sp.Expr:
        size = sp.Rational(chance.randint(211, 2903), 1009) * chance.choice((1, 1, 5, sp.S.One / 5))
        return size if name.is_nonnegative or name == t or chance.random() < 0.6 else -size

    tries, known = _TRIES, Point()
    for index in range(count):
        point = {name: drawn(name) for name in (*names, *bound)}
        while tries and not evaluate(given, point):
            tries -= 1
            point |= {name: drawn(name) for name in bound}
        if not tries:  # the set is thin or far away
            known = known or witness() or {}
            point |= {name: known[name] for name in bound if name != t and name in known}
        if t is not None:
            waves = [
                x.args[0].diff(t) for x in pair.atoms(sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)
            ]
            rates = sorted({abs(estimate(x, point) or 0) for x in waves} - {0}) or [1.0]
            steps = [-x.args[0].subs(t, 0) for x in pair.atoms(sp.Heaviside)]
            start = chance.choice([0, *sorted((estimate(x, point) or 0).real for x in steps)])
            point[t] = sp.Rational(start + chance.uniform(0.05, 2.5) / rates[index % len(rates)])
        elif k is not None and is_sequence(pair, k):
            point[k] = sp.Integer(index)
        yield point


class _Unsure(Evaluator):
    """Evaluates with an unknown for each number that may have been rounded."""

    def __init__(self, plain: Evaluator, rounding: Rounding) -> None:
        vars(self).update(vars(plain))
        self._rounding = rounding
        self._unknowns: dict[Node, sp.Expr | None] = {}
        self._counting: set[Node] = set()

    def value(self, node: Node) -> Grid:
        self._counting.update(_exact_wholes(node))
        return super().value(node)

    def _number(self, node: Node) -> Grid:
        written = node.text.removesuffix("°")
        is_scale = self.source.text[node.position + len(written) :].lstrip(" ").startswith("*\n")
        if node not in self._unknowns and not is_scale:  # MATLAB's 1.0e+03 *
            self._unknowns[node] = self._rounding.unknown(written, node not in self._counting)
        if (unknown := self._unknowns.get(node)) is None:
            return super()._number(node)
        return as_scalar(unknown if written == node.text else unknown * sp.pi / 180)

    def _imaginary(self, node: Node) -> Grid:
        return as_scalar(self._number(node).entries[0] * sp.I)

    def _row(self, node: Node) -> Grid:
        return self.math.beside([self.value(entry) for entry in node.parts])


def _exact_wholes(node: Node) -> Iterator[Node]:
    """Yield the parts of `node` in which nobody rounds to a whole number: 2/3, s^2, √5, eye(2)."""
    if node.kind in ("sum", "product"):  # 1 + 2/3 and 4*30 are worked out, not rounded
        named = ("name", "imaginary", "matrix")
        numbers = [x for x in node.parts if not any(y.kind in named for y in x.walk())]
        yield from (y for x in numbers for y in x.walk() if len(numbers) > 1)
    is_call = node.kind == "call" and (node.text not in FUNCTIONS or node.text == "sqrt")
    if is_call or node.kind in ("impulse", "step", "range"):
        yield from node.walk()
    elif node.kind == "power" and node.parts[0].text != "e":
        base, exponent = node.parts
        yield from exponent.walk()
        if bare(exponent).kind != "number" or bare(base).kind == "number":
            yield from base.walk()
    elif node.kind == "product":
        divisors = [x.parts[0] for x in node.parts[1:] if x.text.endswith("/")]
        if any(bare(x).kind == "number" and bare(x).text.isdigit() for x in divisors):
            yield from node.walk()


class AnswerReader(Reader):
    """Reads answers, with unknowns if there is a `rounding`. Its remarks give no warning."""

    def __init__(
        self, symbols: Mapping[str, sp.Symbol], rounding: Rounding | None, loose: bool = False
    ) -> None:
        super().__init__(symbols, signal=True, answer=True, loose=loose)
        self._rounding = rounding

    @contextmanager
    def _text(self, value: str, name: str, **dialect: bool) -> Iterator[Any]:
        with super()._text(value, name, **dialect) as text:
            if self._rounding is not None:
                text.evaluator = _Unsure(text.evaluator, self._rounding)
            yield text
            self.remarks += text.source.remarks.values()
            text.source.remarks.clear()
