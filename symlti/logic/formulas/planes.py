"""Solving in two parameters by decomposing the plane, and in more by cutting along lines.

Z3 counts no steps while it computes with algebraic numbers, and can take minutes where two curves
of modest degree meet. FLINT's resultants take milliseconds, and their cost is known beforehand.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial

import sympy as sp

from symlti.algebra.field.ring import Rational
from symlti.algebra.real.algebraic_points import Budget, Layered, Place, Real, rational_real
from symlti.algebra.real.cad import Cell, Decomposition, stack
from symlti.logic.formulas.formula import Atom, Factor, Formula, atoms, rebuilt, truth
from symlti.logic.formulas.samples import Sample
from symlti.logic.formulas.solver import Witness

Cells = list[tuple[Real, dict[Factor, int]]]  # a point of each cell of a line, and the signs there
_MOST_WORK = 1500  # the sum of the degrees of all resultants
_MOST_DEGREE = 100  # of one resultant


def _closed(goal: Formula) -> list[Factor]:
    """Return the factors that may have to vanish for `goal` to hold."""
    return list(dict.fromkeys(f for atom in atoms(goal) if 0 in atom.signs for f in atom.factors))


def _cells_above(base: Place, polys: dict[Factor, Layered]) -> Cells:
    """Return the cells of a line, with the signs also of what is constant along it."""
    level = len(base.coordinates)
    fixed = {f: base.sign(p) for f, p in polys.items() if p.level < level}
    moving = [f for f in polys if f not in fixed]
    cells = stack(base, [polys[f] for f in moving])
    return [(cell.x, fixed | dict(zip(moving, cell.signs, strict=True))) for cell in cells]


class Plane:
    """The cells of factors in two parameters, each column worked out on demand."""

    def __init__(self, factors: Sequence[Factor], x: int, y: int) -> None:
        self.x, self.y = x, y
        self._whole = Decomposition([f.poly for f in factors], (x, y))
        self.polys = dict(zip(factors, self._whole.given, strict=True))
        self._axis = self._whole.stack(self._whole.origin)
        self._columns: dict[Real, Cells] = {}

    def cells(
        self, closed: Sequence[Factor], viable: Callable[[frozenset[Layered]], bool]
    ) -> Iterator[tuple[Real, Real, dict[Factor, int]]]:
        """Yield enough cells to decide a formula in which only the factors `closed` may be 0.

        A solution on one smooth curve, or on none, can slide into an open column. So the only
        single columns to visit are where the curves of `closed` meet, turn or stand upright, and
        `viable` says whether the formula could hold with no others than those at zero.
        """
        allowed = {self.polys[f] for f in closed}
        curves = {p for p in allowed if p.level}

        def matters(cell: Cell) -> bool:
            sources = (s for p in cell.owners for s in (frozenset({p}), *self._whole.sources[p]))
            met = frozenset().union(*(s for s in sources if s <= allowed))
            return bool(met) and viable(met if met <= curves else met | curves)

        yield from self._above(self._axis[::2])
        yield from self._above(sorted(filter(matters, self._axis), key=lambda cell: cell.x.degree))

    def _above(self, cells: list[Cell]) -> Iterator[tuple[Real, Real, dict[Factor, int]]]:
        for x, *_ in cells:
            if x not in self._columns:
                self._columns[x] = _cells_above(self._whole.origin.at(x), self.polys)
            yield from ((x, y, signs) for y, signs in self._columns[x])


class Planes:
    """The decompositions that one call has made. One for more factors serves for fewer."""

    def __init__(self) -> None:
        self._made: list[Plane] = []
        self._lines: dict[Hashable, list[Cells]] = {}

    def covering(self, factors: Sequence[Factor], patient: bool) -> Plane | None:
        """Return a decomposition for factors in two parameters, unless it would cost too much."""
        slots = sorted({slot for f in factors for slot in f.slots})
        if len(slots) != 2 or not all(f.plain for f in factors):
            return None
        for plane in self._made:
            if all(f in plane.polys for f in factors):
                return plane
        degrees = [f.degree for f in factors if f.axis is None]
        scale = 4 if patient else 1
        if (
            sum(degrees) ** 2 > 2 * _MOST_WORK * scale
            or max(degrees, default=0) ** 2 > _MOST_DEGREE * scale
        ):
            return None
        y, x = sorted(slots, key=lambda slot: sum(f.poly.degrees()[slot] for f in factors))
        self._made.append(Plane(factors, x, y))
        return self._made[-1]

    def on_a_line(
        self, goal: Formula, factors: Sequence[Factor], samples: Sequence[Sample]
    ) -> Witness | None:
        """Look for a solution on lines through the samples. None proves nothing."""
        slots = sorted({slot for f in factors for slot in f.slots})
        axes = sorted({slot for f in _closed(goal) for slot in f.slots}) or slots
        for k, sample in enumerate(samples):
            axis = axes[k % len(axes)]
            fixed = {slot: sample.values[slot] for slot in slots if slot != axis}
            for x, known in self._line(factors, axis, fixed):
                if truth(goal, known.get):
                    point = {axis: x, **{slot: rational_real(v) for slot, v in fixed.items()}}
                    return Witness(known.get, True, partial(_values, point))
        return None

    def _line(self, factors: Sequence[Factor], axis: int, fixed: dict[int, Rational]) -> Cells:
        made = self._lines.setdefault((axis, *fixed.items()), [])
        cells = next((cells for cells in made if all(f in cells[0][1] for f in factors)), None)
        if cells is None:
            base = Place(Budget())
            for value in fixed.values():
                base = base.at(rational_real(value))
            cells = _cells_above(base, {f: Layered(f.poly, (*fixed, axis)) for f in factors})
            made.append(cells)
        return cells


def _values(point: dict[int, Real]) -> dict[int, sp.Expr]:
    return {slot: x.to_sympy() for slot, x in point.items()}


def in_plane(goal: Formula, plane: Plane) -> Witness | None:
    """Return a solution, or None if there is none."""

    def viable(vanishing: frozenset[Layered]) -> bool:
        def hope(atom: Atom) -> bool:
            return not atom.is_equation or any(plane.polys[f] in vanishing for f in atom.factors)

        return bool(rebuilt(goal, hope))

    tried = set()
    for x, y, known in plane.cells(_closed(goal), viable):
        if (signs := tuple(known.values())) not in tried:
            tried.add(signs)
            if truth(goal, known.get):
                return Witness(known.get, True, partial(_values, {plane.x: x, plane.y: y}))
    return None
