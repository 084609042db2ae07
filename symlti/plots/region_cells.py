"""A line or a plane cut into cells, on each of which one case holds throughout.

The kernel's decomposition says where the curves cross, turn back or leave the window. Between two
such walls the curves run side by side, and one point, evaluated exactly, decides each area, arc
and corner. This module follows the curves to draw them. Floats only give the outlines.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, groupby, pairwise

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.real.cad import Decomposition
from symlti.logic.calls.asking import SIGNS_OF_RELATION
from symlti.logic.results.points import evaluate
from symlti.plots.region_cuts import (
    Curve,
    Mark,
    Range,
    X,
    Y,
    from_kernel,
    in_kernel,
    marks,
    marks_on_axis,
    rational_mark,
    varying_factors,
    within,
)
from symlti.runtime import checkpoint

OUTSIDE = -1  # the case of a point that breaks the assumptions
_COLUMNS = 300


class Regions:
    """Conditions in X and Y that share out the points at which `assuming` holds."""

    def __init__(self, cases: Sequence[Boolean], assuming: Boolean) -> None:
        self.cases, self.assuming = cases, assuming
        relations = {r for statement in (*cases, assuming) for r in statement.atoms(sp.Rel)}
        sides = {r: (r.lhs - r.rhs).as_numer_denom() for r in relations}
        self._factors = {r: [varying_factors(part) for part in sides[r]] for r in relations}
        self._polys = {r: in_kernel(sp.Mul(*sides[r])) for r in relations}
        found = {f for parts in self._factors.values() for part in parts for f in part}
        self.exprs = sorted(found, key=sp.default_sort_key)
        self.curves = [Curve(f) for f in self.exprs if Y in f.free_symbols]

    def case_at(self, x: Mark, y: Mark) -> int:
        """Return the number of the case that holds at a point, or `OUTSIDE`."""
        vanishing = x.factors | y.factors
        point = None if x.place is None or y.real is None else x.place.at(y.real)

        def holds(statement: Boolean) -> bool:
            if isinstance(statement, (sp.And, sp.Or)):
                return (all if isinstance(statement, sp.And) else any)(map(holds, statement.args))
            above, below = self._factors.get(statement, ((), ()))
            if vanishing.intersection(below):
                return False
            if vanishing.intersection(above):
                return statement.rel_op in ("==", "<=", ">=")
            if point is not None and (poly := self._polys.get(statement)) is not None:
                return point.sign(poly) in SIGNS_OF_RELATION[type(statement)]
            return evaluate(statement, {X: x.value, Y: y.value})

        if not holds(self.assuming):
            return OUTSIDE
        return next((i for i, case in enumerate(self.cases) if holds(case)), OUTSIDE)

    def events(self, levels: Sequence[Fraction]) -> Iterator[sp.Expr]:
        """Yield functions of X that vanish where curves meet, turn back, or cross given levels."""
        yield from (f for f in self.exprs if Y not in f.free_symbols)
        curves = [curve.expr for curve in self.curves]
        crossings = (f.xreplace({Y: sp.Rational(y)}) for f in curves for y in levels)
        yield from (f for f in crossings if not f.has(sp.zoo, sp.nan, sp.I))
        exact = [curve.poly.poly for curve in self.curves if curve.poly is not None]
        yield from (from_kernel(f.poly) for f in Decomposition(exact, (0, 1)).levels[0])
        # A curve with exp(X) or sin(X) in its coefficients is projected in the same way by sympy.
        polys = [(poly, c.poly is None) for c in self.curves if (poly := c.expr.as_poly(Y))]
        for poly in (poly for poly, is_left in polys if is_left):
            yield poly.LC()
            yield poly.discriminant() if poly.degree() > 1 else sp.S.One
        for (first, is_left), (second, is_other_left) in combinations(polys, 2):
            checkpoint()
            yield first.resultant(second) if is_left or is_other_left else sp.S.One


def between(low: Fraction, high: Fraction) -> Mark:
    """Return a short fraction near the middle."""
    return rational_mark(((low + high) / 2).limit_denominator(math.ceil(16 / (high - low))))


@dataclass
class Column:
    """A vertical line: `gaps[i]` is the case just below `marks[i]`, and the last is at the top."""

    marks: list[Mark]
    on_marks: list[int]
    gaps: list[int]


def column(partition: Regions, x: Mark, window: Range, *, identify: bool = True) -> Column:
    found = within(marks(partition.curves, x, window, identify=identify), window)
    levels = [window[0], *(mark.position for mark in found), window[1]]
    samples = [between(low, high) for low, high in pairwise(levels)]
    # A factor that does not vanish at a mark has the same sign there as in the gap above.
    stand_ins = [
        mark if mark.is_rational else Mark(above.position, mark.factors, above.real)
        for mark, above in zip(found, samples[1:], strict=True)
    ]
    on_marks, gaps = ([partition.case_at(x, y) for y in ys] for ys in (stand_ins, samples))
    return Column(found, on_marks, gaps)


@dataclass
class _Strip:
    """Curves that run side by side. Each row of `heights` goes from the bottom to the top edge."""

    xs: list[float]
    heights: list[list[float]]
    cases: Column

    def level(self, index: int) -> list[float]:
        return [row[index] for row in self.heights]

    def visible(self) -> Iterator[tuple[int, int]]:
        """Yield the level and the case of each curve that differs from one of its sides."""
        for i, case in enumerate(self.cases.on_marks):
            if {*self.cases.gaps[i : i + 2]} != {case}:
                yield i + 1, case

    def case_near(self, end: int, y: float) -> int:
        return self.cases.gaps[bisect.bisect(self.heights[end][1:-1], y)]


@dataclass
class Map:
    """What to draw, each piece with its case first. Every curve and point in it is visible."""

    areas: list[tuple[int, list[float], list[float], list[float]]] = field(default_factory=list)
    curves: list[tuple[int, list[float], list[float]]] = field(default_factory=list)
    points: list[tuple[int, float, float]] = field(default_factory=list)


def decompose(partition: Regions, across: Range, up: Range) -> Map:
    walls = within(marks_on_axis(partition.events(up), across), across)
    edges = [across[0], *(wall.position for wall in walls), across[1]]
    rooms = [
        list(_strips(partition, low, high, float((high - low) / (across[1] - across[0])), up))
        for low, high in pairwise(edges)
    ]
    result = Map()
    for strip in (strip for room in rooms for strip in room):
        for i, case in enumerate(strip.cases.gaps):
            result.areas.append((case, strip.xs, strip.level(i), strip.level(i + 1)))
        result.curves += [(case, strip.xs, strip.level(i)) for i, case in strip.visible()]
    for wall, (left, right) in zip(walls, pairwise(rooms), strict=True):
        _add_wall(result, float(wall.position), column(partition, wall, up), left[-1], right[0], up)
    return result


def _strips(
    partition: Regions, low: Fraction, high: Fraction, share: float, window: Range
) -> Iterator[_Strip]:
    """Follow the curves between two walls. Only a transcendental one can make several strips."""

    def probe(x: Fraction) -> tuple[Fraction, list[Mark]]:
        checkpoint()
        found = marks(partition.curves, rational_mark(x), window, identify=False)
        return x, within(found, window)

    def pattern(found: tuple[Fraction, list[Mark]]) -> list[frozenset[sp.Expr]]:
        return [mark.factors for mark in found[1]]

    # Curves are steepest at the walls, so the columns are densest there.
    count = 8 + round(_COLUMNS * share)
    shares = [1e-5, *(math.sin(math.pi * i / count / 2) ** 2 for i in range(1, count)), 1 - 1e-5]
    inner_low, inner_high = (
        x.limit_denominator(math.ceil(1e9 / (high - low))) for x in (low, high)
    )
    probes = [probe(inner_low + (inner_high - inner_low) * Fraction(f"{x:.7f}")) for x in shares]
    for left, right in list(pairwise(probes)):
        for _ in range(6 if pattern(left) != pattern(right) else 0):
            probes.append(middle := probe((left[0] + right[0]) / 2))
            left, right = (middle, right) if pattern(middle) == pattern(left) else (left, middle)
    for _, group in groupby(sorted(probes, key=lambda found: found[0]), pattern):
        run = list(group)
        cases = column(partition, rational_mark(run[len(run) // 2][0]), window, identify=False)
        heights = [
            [float(y) for y in (window[0], *(mark.position for mark in found), window[1])]
            for _, found in run
        ]
        yield _Strip([float(x) for x, _ in run], heights, cases)


def _add_wall(result: Map, x: float, wall: Column, left: _Strip, right: _Strip, up: Range) -> None:
    """Add the parts of a vertical line, and its points, that differ from what is around them."""
    levels = [float(y) for y in (up[0], *(mark.position for mark in wall.marks), up[1])]
    arriving: list[set[int]] = [set() for _ in levels]
    for strip, end in ((left, -1), (right, 0)):
        for i, case in strip.visible():
            gaps = [abs(level - strip.heights[end][i]) for level in levels]
            arriving[gaps.index(min(gaps))].add(case)
    for i, case in enumerate(wall.gaps):
        middle = (levels[i] + levels[i + 1]) / 2
        if {left.case_near(-1, middle), right.case_near(0, middle)} != {case}:
            result.curves.append((case, [x, x], levels[i : i + 2]))
            arriving[i].add(case)
            arriving[i + 1].add(case)
    for i, case in enumerate(wall.on_marks):
        # A zero that was found by search may be a curve's way out of the window.
        is_inside = min(levels[i + 1] - levels[0], levels[-1] - levels[i + 1]) > 1e-6 * (
            levels[-1] - levels[0]
        )
        if is_inside and (arriving[i + 1] or {*wall.gaps[i : i + 2]}) != {case}:
            result.points.append((case, x, levels[i + 1]))
