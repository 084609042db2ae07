"""Rational points at which to try a formula before asking the solver.

A point can prove a formula possible, never impossible. The points are the same on every machine.
"""

from __future__ import annotations

from collections.abc import Callable

from symlti.algebra.field.enclosures import Evaluation
from symlti.algebra.field.generators import Field
from symlti.algebra.field.ring import Rational, rational
from symlti.logic.formulas.formula import Factor

Interval = tuple[Rational | None, Rational | None]
GENERIC = 32  # points that avoid coincidences; the later ones seek them
COUNT = 56


def _noise(number: int, slot: int) -> int:
    x = (number * 0x9E3779B97F4A7C15 + slot * 0xD1B54A32D192ED03 + 1) % 2**64
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        x = (x ^ x >> 31) * multiplier % 2**64
    return x >> 16


def _draw(number: int, slot: int, intervals: list[Interval]) -> Rational:
    noise = _noise(number, slot)
    low, high = intervals[noise % len(intervals)] if intervals else (None, None)
    noise >>= 6
    if number >= GENERIC:
        value = rational((0, 1, -1, 0, 2, 1, -2, -1)[noise % 8])
        if (low is None or low <= value) and (high is None or value <= high):
            return value
    if low is not None and high is not None:
        return low + (high - low) * rational(1 + noise % 96, 97)
    size = rational(1 + noise % 251, (97, 31, 389, 7)[noise >> 12 & 3] if number > 7 else 97)
    if low is not None:
        return low + size
    if high is not None:
        return high - size
    return size if number == 0 or noise >> 10 & 1 else -size


class _Coordinates(dict[int, Rational]):
    def __init__(self, number: int, intervals: Callable[[int], list[Interval]]) -> None:
        self.number, self.intervals = number, intervals

    def __missing__(self, slot: int) -> Rational:
        self[slot] = _draw(self.number, slot, self.intervals(slot))
        return self[slot]


class Sample:
    """A point whose coordinates are drawn, as they are needed, from the intervals allowed."""

    def __init__(
        self, field: Field, number: int, intervals: Callable[[int], list[Interval]]
    ) -> None:
        self.values = _Coordinates(number, intervals)
        self._evaluation = Evaluation(field, self.values)
        self._signs: dict[Factor, int | None] = {}

    def sign(self, factor: Factor) -> int | None:
        if factor not in self._signs:
            at = self._evaluation
            x = at.exactly(factor.rational, factor.slots) if factor.plain else at.ball(factor.poly)
            self._signs[factor] = 1 if x > 0 else -1 if x < 0 else 0 if x == 0 else None
        return self._signs[factor]
