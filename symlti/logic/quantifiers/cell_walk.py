"""Eliminating variables by a cylindrical decomposition: one sample point decides each cell.

The free parameters come first in its order. A cell is left as soon as the signs so far decide it
(Collins and Hong, *Partial cylindrical algebraic decomposition for quantifier elimination*, 1991).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly
from symlti.algebra.real.algebraic_points import Budget, Layered, OutOfBudget, Place
from symlti.algebra.real.cad import Cell, Decomposition
from symlti.algebra.real.constant_base import constants_among, place_of_constants
from symlti.logic.formulas.formula import (
    NONNEGATIVE,
    POSITIVE,
    Atom,
    Factor,
    Formula,
    all_of,
    atoms,
    common_axis,
    conjuncts,
    factors_of,
    length,
    truth,
)
from symlti.logic.formulas.region import Region
from symlti.logic.quantifiers.sign_tables import factor_for, formula_for

T = TypeVar("T", bound=Hashable)
Rows = tuple[tuple[int, ...], ...]  # for each level so far, the signs of its polynomials
_LONGEST_FACT = 30  # terms and degrees. A longer assumption would cut more cells than it saves.


class Spot(NamedTuple):
    """The sample of a cell, its signs, and for each free level the stack and its place in it."""

    place: Place
    rows: Rows
    path: tuple[tuple[list[Cell], int], ...] = ()

    @property
    def is_open(self) -> bool:
        return not any(k % 2 for _, k in self.path)


class Walk:
    """The cells for a formula in a region. `middle` lies between the free and the bound slots."""

    def __init__(
        self,
        region: Region,
        formula: Formula,
        bound: frozenset[int],
        budget: Budget,
        middle: Sequence[int] = (),
    ) -> None:
        self.region, self.formula, field = region, formula, region.space.field
        slots = {slot for f in factors_of(formula) for slot in f.slots}
        self.context = _context(region, slots - bound - {*middle})
        factors = factors_of(formula, self.context)
        constants = constants_among(field, [slot for f in factors for slot in f.slots])
        free = _ordered(slots - bound - {*middle, *constants}, factors)
        self.fixed, self.free = len(constants), len(constants) + len(free)
        # The formula's bounds on a free parameter do not count: the cells beyond them are needed.
        ranges = [part for part in conjuncts(formula) if common_axis(factors_of(part)) in bound]
        bounds = [*conjuncts(self.context), *ranges]
        box = Region(region.space, [p for p in bounds if common_axis(factors_of(p)) is not None])

        def may_vanish(p: MPoly) -> bool:
            factor = factor_for(field, p)
            return not factor.plain or 0 in box.signs_of(factor)

        order = [*constants, *free, *middle, *_ordered(slots & bound, factors)]
        polys = [f.poly for f in factors]
        self.whole = Decomposition(polys, order, budget, fixed=self.fixed, may_vanish=may_vanish)
        self._where = {
            f: (p.level, self.whole.levels[p.level].index(p))
            for f, p in zip(factors, self.whole.given, strict=True)
        }
        closed = [f for atom in atoms(formula) if 0 in atom.signs for f in atom.factors]
        self._last_closed = max((self._where[f][0] for f in closed), default=-1)

    def _truth(self, formula: Formula, rows: Rows) -> bool | None:
        def sign(factor: Factor) -> int | None:
            level, k = self._where[factor]
            return rows[level][k] if level < len(rows) else None

        return truth(formula, sign)

    def solution(self, place: Place, rows: Rows) -> Place | None:
        """Return a point above `place` where the formula holds. Its last values may be left out."""
        if (known := self._truth(self.formula, rows)) is not None:
            return place if known else None
        cells = self.whole.stack(place)
        if self._last_closed < len(rows):  # an open set of solutions meets an interval
            cells = cells[::2]
        for cell in sorted(cells, key=lambda cell: (cell.x.degree, cell.x.height)):
            if (found := self.solution(place.at(cell.x), (*rows, cell.signs))) is not None:
                return found
        return None

    def spots(self) -> Iterator[Spot]:
        """Yield the cells of the free parameters that lie in the region."""

        def above(spot: Spot) -> Iterator[Spot]:
            if self._truth(self.context, spot.rows) is False:
                return
            if len(spot.rows) == self.free:
                yield spot
                return
            cells = self.whole.stack(spot.place)
            for k, cell in enumerate(cells):
                path = (*spot.path, (cells, k))
                yield from above(Spot(spot.place.at(cell.x), (*spot.rows, cell.signs), path))

        start = place_of_constants(self.region.space.field, self.whole, self.fixed)
        rows = tuple(tuple(map(start.sign, level)) for level in self.whole.levels[: self.fixed])
        return above(Spot(start, rows))

    def table(self, label: Callable[[Spot], T]) -> tuple[list[MPoly], dict[tuple[int, ...], T]]:
        """Return polynomials in the free parameters whose signs tell the label of each cell."""
        settled: dict[Rows, T] = {}
        sizes = [0] * self.free
        while True:
            groups: dict[Rows, dict[T, Spot]] = {}
            for spot in self.spots():
                old = tuple(row[:size] for row, size in zip(spot.rows, sizes, strict=True))
                name = settled[old] if old in settled else label(spot)
                groups.setdefault(spot.rows, {}).setdefault(name, spot)
            settled = {rows: next(iter(names)) for rows, names in groups.items() if len(names) == 1}
            if len(settled) == len(groups):
                break
            sizes = [len(level) for level in self.whole.levels[: self.free]]
            clashes = [list(names.values()) for names in groups.values() if len(names) > 1]
            if not any(self._separate(*spots[:2]) for spots in clashes):
                raise OutOfBudget
        polys = [f.poly for level in self.whole.levels[self.fixed : self.free] for f in level]
        return polys, {sum(rows[self.fixed :], ()): name for rows, name in settled.items()}

    def _separate(self, first: Spot, second: Spot) -> bool:
        """Add a polynomial that changes sign between two cells with the same signs.

        On the first axis a fraction lies between them. Higher up, Thom's lemma says that some
        derivative of a polynomial with roots between them does.
        """
        pairs = enumerate(zip(first.path, second.path, strict=True))
        level, cells, i, j = next((k, a[0], a[1], b[1]) for k, (a, b) in pairs if a[1] != b[1])
        fractions = [cell.x for cell in cells[i + 1 : j] if not cell.owners]
        if not level and fractions:
            x = min(fractions, key=lambda x: x.height).low
            return self.whole.add(
                [self.region.space.field.gen(self.whole.order[self.fixed]) * x.q - x.p]
            )
        owners: list[Layered] = [f for cell in cells[i : j + 1] for f in cell.owners]
        ranked = sorted(owners, key=lambda f: (-owners.count(f), len(f.poly)))
        return any(self.whole.add([f.poly, f.derivative.poly]) for f in ranked)


def _context(region: Region, free: set[int]) -> Formula:
    """Return what is known of the free slots, as far as it is short and needs no others."""
    field = region.space.field
    facts = [
        fact
        for fact in region.facts
        if length(fact)[1] <= _LONGEST_FACT
        and all(slot in free for f in factors_of(fact) for slot in f.slots)
        and not any(field.is_constant(f.poly) for f in factors_of(fact))
    ]
    known = {Kind.EXP: POSITIVE, Kind.ROOT: NONNEGATIVE}
    for slot in sorted(free):
        generator = field.generators[slot]
        if generator.kind in known and not generator.constant:
            facts.append(Atom((region.space.variable(slot),), known[generator.kind]))
    return all_of(facts)


def _ordered(slots: set[int], factors: Sequence[Factor]) -> list[int]:
    """Brown's rule: the variable of lowest degree, and in fewest terms, is projected first."""

    def weight(slot: int) -> tuple[int, int, int]:
        own = [f for f in factors if slot in f.slots]
        degrees = [int(f.poly.degrees()[slot]) for f in own]
        return max(degrees), max(f.degree for f in own), sum(degrees)

    return sorted(sorted(slots), key=weight, reverse=True)


def by_cells(region: Region, formula: Formula, bound: frozenset[int], budget: Budget) -> Formula:
    """Return the formula that some values of the bound slots are a solution."""
    walk = Walk(region, formula, bound, budget)
    polys, table = walk.table(lambda spot: walk.solution(spot.place, spot.rows) is not None)
    return formula_for(region, polys, table, budget)
