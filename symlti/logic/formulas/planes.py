"""Solving in two parameters by decomposing the plane, and in more by cutting along lines.

Z3 counts no steps while it computes with algebraic numbers, and can take minutes where two curves
of modest degree meet. FLINT's resultants take milliseconds, and their cost is known beforehand.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial

import sympy as sp

from symlti.algebra.field.ring import Rational
from symlti.algebra.real.cad import Cut, Plane, rational_cut, slice_cells
from symlti.logic.formulas.formula import Atom, Factor, Formula, atoms, rebuilt, truth
from symlti.logic.formulas.samples import Sample
from symlti.logic.formulas.solver import Witness

Cells = list[tuple[Cut, dict[Factor, int]]]  # a point of each cell of a line, and the signs there
_MOST_WORK = 1500  # the sum of the degrees of all resultants
_MOST_DEGREE = 100  # of one resultant


def _closed(goal: Formula) -> list[Factor]:
    """Return the factors that may have to vanish for `goal` to hold."""
    return list(dict.fromkeys(f for atom in atoms(goal) if 0 in atom.signs for f in atom.factors))


class Planes:
    """The decompositions that one call has made. One for more factors serves for fewer."""

    def __init__(self) -> None:
        self._made: list[tuple[dict[Factor, int], Plane]] = []
        self._lines: dict[Hashable, list[Cells]] = {}

    def covering(
        self, factors: Sequence[Factor], patient: bool
    ) -> tuple[dict[Factor, int], Plane] | None:
        """Return a decomposition for factors in two parameters, unless it would cost too much."""
        slots = sorted({slot for f in factors for slot in f.slots})
        if len(slots) != 2 or not all(f.plain for f in factors):
            return None
        for places, plane in self._made:
            if all(f in places for f in factors):
                return places, plane
        degrees = [f.degree for f in factors if f.axis is None]
        scale = 4 if patient else 1
        if (
            sum(degrees) ** 2 > 2 * _MOST_WORK * scale
            or max(degrees, default=0) ** 2 > _MOST_DEGREE * scale
        ):
            return None
        y, x = sorted(slots, key=lambda slot: sum(f.poly.degrees()[slot] for f in factors))
        places = {f: k for k, f in enumerate(factors)}
        self._made.append((places, Plane([f.poly for f in factors], x, y)))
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
            for cut, known in self._line(factors, axis, fixed):
                if truth(goal, known.get):
                    cuts = {axis: cut, **{slot: rational_cut(x) for slot, x in fixed.items()}}
                    return Witness(known.get, True, partial(_values, cuts))
        return None

    def _line(self, factors: Sequence[Factor], axis: int, fixed: dict[int, Rational]) -> Cells:
        made = self._lines.setdefault((axis, *fixed.items()), [])
        cells = next((cells for cells in made if all(f in cells[0][1] for f in factors)), None)
        if cells is None:
            found = slice_cells([f.poly for f in factors], axis, fixed)
            cells = [(cut, dict(zip(factors, signs, strict=True))) for cut, signs in found]
            made.append(cells)
        return cells


def _values(cuts: dict[int, Cut]) -> dict[int, sp.Expr]:
    return {slot: cut.to_sympy() for slot, cut in cuts.items()}


def in_plane(goal: Formula, places: dict[Factor, int], plane: Plane) -> Witness | None:
    """Return a solution, or None if there is none."""

    def viable(vanishing: frozenset[int]) -> bool:
        def hope(atom: Atom) -> bool:
            return not atom.is_equation or any(places[f] in vanishing for f in atom.factors)

        return bool(rebuilt(goal, hope))

    tried = set()
    for x, y, signs in plane.cells(frozenset(places[f] for f in _closed(goal)), viable):
        if signs in tried:
            continue
        tried.add(signs)
        known = dict(zip(places, signs, strict=True))
        if truth(goal, known.get):
            return Witness(known.get, True, partial(_values, {plane.x: x, plane.y: y}))
    return None
