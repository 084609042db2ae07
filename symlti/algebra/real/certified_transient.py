"""Where a decaying sum of exponentials crosses a level, and how high it gets, in ball arithmetic.

The time axis is halved until Taylor's theorem proves, for each piece, that it holds nothing or
exactly one simple root, which Newton's interval method then sharpens (Moore, Kearfott and Cloud,
"Introduction to Interval Analysis", chapter 8). Beyond the last piece, a bound on each term rules.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import acb, acb_poly, arb

from symlti.algebra.field.balls import Ball, working_bits
from symlti.errors import LimitError
from symlti.runtime import checkpoint

_ORDER = 8  # of the Taylor polynomials
_MOST_PIECES = 20_000


class TooCoarse(Exception):
    """The balls are too wide to decide. More bits help, unless the curve only touches a level."""


@dataclass(frozen=True)
class DecayingTerm:
    """The real part of weight(t) exp(rate t). A conjugate pair is one term, of twice the weight.

    `behind` encloses how far the real part of the rate lies from that of the slowest real term.
    It is exactly 0 where they are known to be equal.
    """

    rate: Ball
    weight: Ball  # an acb_poly
    behind: Ball | None = None

    @property
    def oscillates(self) -> bool:
        return not self.rate.imag.is_zero()


def _span(low: Ball, high: Ball) -> Ball:
    return low.union(high)


def _greatest(power: int, rate: Ball, start: Ball) -> Ball:
    """Return a bound on t**power exp(rate t) for t ≥ start > 0."""
    if not power and rate <= 0:
        return (rate * start).exp().upper()
    if not rate < 0:
        return arb.pos_inf()
    summit = power / -rate
    t = start if start > summit else summit.union(start) if not summit > start else summit
    return (t**power * (rate * t).exp()).upper()


class Transient:
    """A sum of terms whose rates have negative real parts.

    `start` holds its first derivatives at t = 0. Those that are zero are exactly so.
    """

    def __init__(self, terms: Sequence[DecayingTerm], start: Sequence[Ball] = ()) -> None:
        self.terms, self.start = terms, start
        self._weights = [[term.weight for term in terms]]
        self._pieces = 0
        # With e in the unit of time, no end of a piece falls on a root, as t = 1 might.
        slowest = max((term.rate.real.mid() for term in terms), default=arb(-1))
        self.unit = (arb.const_e() / -slowest).mid()

    def _derived(self, order: int) -> list[Ball]:
        while len(self._weights) <= order:
            pairs = zip(self._weights[-1], self.terms, strict=True)
            self._weights.append([p.derivative() + p * term.rate for p, term in pairs])
        return self._weights[order]

    def values(self, t: Ball, orders: Sequence[int]) -> list[Ball]:
        """Return the derivatives of these orders at a time."""
        growth = [(term.rate * t).exp() for term in self.terms]
        return [
            sum((p(t) * g for p, g in zip(self._derived(k), growth, strict=True)), acb(0)).real
            for k in orders
        ]

    def at(self, t: Ball, order: int = 0) -> Ball:
        return self.values(t, [order])[0]

    def _roughly(self, low: Ball, high: Ball, order: int) -> Ball:
        """Enclose a derivative term by term, which serves best over many periods."""
        total, t = arb(0), _span(low, high)
        for p, term in zip(self._derived(order), self.terms, strict=True):
            size = _span(*((term.rate.real * end).exp() for end in (low, high)))
            total += arb(0, (abs(p(t)) * size).upper()) if term.oscillates else p(t).real * size
        return total

    def over(self, low: Ball, high: Ball, order: int = 0) -> Ball:
        """Enclose a derivative over an interval."""
        self._pieces += 1
        if self._pieces > _MOST_PIECES:
            raise LimitError("The response swings too often for its figures to be certified.")
        checkpoint()
        middle = ((low + high) / 2).mid()
        step = _span(low, high) - middle
        total = self._roughly(low, high, order + _ORDER)
        derivatives = self.values(middle, range(order, order + _ORDER))
        for k in reversed(range(_ORDER)):
            total = derivatives[k] + total * step / (k + 1)
        return total.intersection(self._roughly(low, high, order))

    def beyond(self, start: Ball) -> Ball:
        """Return a bound on the size from a time on."""
        return sum(
            (
                abs(c) * _greatest(power, term.rate.real, start)
                for term in self.terms
                for power, c in enumerate(term.weight.coeffs())
            ),
            arb(0),
        ).upper()

    def lasting_sign(self, start: Ball) -> int:
        """Return the sign from a time on, if the slowest real term proves one, and else 0."""
        lead = next((t for t in self.terms if t.behind == 0 and not t.oscillates), None)
        if lead is None:
            return 0
        top, rest = lead.weight.degree(), arb(0)
        for term in self.terms:
            for power, c in enumerate(term.weight.coeffs()):
                if term is not lead or power < top:
                    lower = start ** min(power - top, 0)
                    rest += abs(c) * lower * _greatest(max(power - top, 0), term.behind, start)
        weight = lead.weight.coeffs()[-1].real
        return 1 if weight > rest else -1 if weight < -rest else 0

    def horizon(self, size: Ball) -> Ball:
        """Return a time from which on the size is below a positive one."""
        end = self.unit
        while not self.beyond(end) < size:
            checkpoint()
            end *= 2
        return end

    def _halves(self, low: Ball, high: Ball) -> tuple[tuple[Ball, Ball], tuple[Ball, Ball]]:
        if (high - low) * 2 ** (working_bits() // 2) < (high if low > 0 else self.unit):
            raise TooCoarse
        middle = ((low + high) / 2).mid()
        return (low, middle), (middle, high)

    def _leaves_start(self, high: Ball, order: int) -> bool:
        """Say whether a derivative stays off its value at t = 0 from then until `high`."""
        first = next(k for k in range(order + 1, len(self.start)) if not self.start[k].is_zero())
        return not self.over(arb(0), high, first).contains(0)

    def _is_flat_start(self, low: Ball, high: Ball) -> bool:
        """Say whether the only zero of the slope on a piece is at t = 0."""
        return low == 0 and self.start[1].is_zero() and self._leaves_start(high, 1)

    def _root(self, low: Ball, high: Ball, order: int, level: Ball) -> Ball | None:
        """Return where a derivative that is monotonic on a piece has a level, if it does."""
        product = (self.at(low, order) - level) * (self.at(high, order) - level)
        if product > 0:
            return None
        if not product < 0:
            raise TooCoarse
        root, slope = _span(low, high), self.over(low, high, order + 1)
        while True:
            middle = root.mid()
            closer = root.intersection(middle - (self.at(middle, order) - level) / slope)
            if not closer.rad() < root.rad() * 0.9:
                return closer
            root = closer
            slope = slope.intersection(self.over(root.lower(), root.upper(), order + 1))

    def crossings(
        self, level: Ball, end: Ball, *, backwards: bool = False, starts_there: bool = False
    ) -> Iterator[Ball]:
        """Yield the times in (0, end] at which the sum has a level, from one end to the other."""
        pending = [(arb(0), end)]
        while pending:
            low, high = pending.pop()
            if not self.over(low, high).overlaps(level):
                continue
            if low == 0 and starts_there and self._leaves_start(high, 0):
                continue
            if self.over(low, high, 1).contains(0):
                pending += self._halves(low, high)[:: 1 if backwards else -1]
            elif (root := self._root(low, high, 0, level)) is not None:
                yield root

    def summit(self, floor: Ball, way: int = 1) -> tuple[Ball, Ball] | None:
        """Return the time t > 0 and the height of the highest top of `way` times the sum.

        Return None if none is above `floor`, which is at least 0 and at least the height at t = 0.
        """
        best, reached, count = None, floor.lower(), itertools.count()
        heap: list[tuple[Ball, int, Ball, Ball | None]] = []

        def add(low: Ball, high: Ball | None) -> None:
            if high is not None:
                bound = (way * self.over(low, high)).upper()
            else:
                bound = arb(0) if self.lasting_sign(low) == -way else self.beyond(low)
            heapq.heappush(heap, (-bound, next(count), low, high))

        add(arb(0), self.unit)
        add(self.unit, None)
        while heap and -heap[0][0] > reached:
            _, _, low, high = heapq.heappop(heap)
            if high is None:
                if low > self.unit * 2**40:
                    raise TooCoarse
                add(low, 2 * low)
                add(2 * low, None)
            elif not self.over(low, high, 1).contains(0) or self._is_flat_start(low, high):
                continue
            elif (bend := way * self.over(low, high, 2)).contains(0):
                halves = self._halves(low, high)
                reached = max(reached, (way * self.at(halves[0][1])).lower())
                for half in halves:
                    add(*half)
            elif bend < 0 and (time := self._root(low, high, 1, arb(0))) is not None:
                height, rival = way * self.at(time), floor if best is None else best[1]
                if height.overlaps(rival):
                    raise TooCoarse
                if height > rival:
                    best, reached = (time, height), max(reached, height.lower())
        return best


def principal_part(num: Ball, roots: Sequence[tuple[Ball, int]], index: int) -> list[Ball]:
    """Return the coefficients of 1/(x - r), 1/(x - r)², ... in num/∏(x - root)^power."""
    root, power = roots[index]
    shifted = num(acb_poly([root, 1])).coeffs()
    series = (shifted + [acb(0)] * power)[:power]
    for other, times in (*roots[:index], *roots[index + 1 :]):
        for _ in range(times):  # divide the series by (root - other) + ε
            for k in range(power):
                series[k] = (series[k] - (series[k - 1] if k else 0)) / (root - other)
    return series[::-1]


def weight_of(part: Sequence[Ball], root: Ball, discrete: bool) -> Ball:
    """Return the polynomial that multiplies e^{rt}, or rᵏ, for a principal part at r.

    In discrete time the part is that of the transform over z, and z/(z - r)ʲ⁺¹ is C(k, j) rᵏ⁻ʲ.
    """
    total, shape = acb_poly([]), acb_poly([1])
    for j, c in enumerate(part):
        total += shape * (c / math.factorial(j))
        shape *= acb_poly([-j / root, 1 / root] if discrete else [0, 1])
    return total
