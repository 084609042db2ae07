"""Points that one call keeps, in general position and on the surfaces of its polynomials.

Most questions of a search have a solution, and nearly all of those have one among a few dozen
points. Each polynomial is evaluated there once. Sets of points are bit masks.
"""

from __future__ import annotations

from typing import Any

from symlti.algebra.field.ring import Rational, coefficients, over_rationals, rational
from symlti.algebra.strata.line_sections import LineSection
from symlti.logic.formulas.formula import Atom, Factor, Formula, atoms, conjuncts
from symlti.logic.formulas.space import Space

Masks = dict[int, int]  # the points at which a factor is known to have each sign
_GENERIC, _LINES = 96, 18
_MOST_DEGREE = 24  # of a surface
_MOST_SURFACES = 8  # that are tried for one formula


def _coordinate(number: int, slot: int) -> Rational:
    """Return a number of any sign and of a size from 1/100 to 30. Every sixth point is positive."""
    noise = pow(7, 1 + 1009 * number + 101 * slot * (number + 1), 2**61 - 1) * 0x9E3779B1 >> 20
    size = rational(1 + noise % 211, (97, 67, 29, 7)[noise >> 12 & 3])
    return size if number % 6 == 0 or noise >> 16 & 1 else -size


class _Probes:
    def __init__(self, count: int) -> None:
        self._points = [[_coordinate(k, slot) for slot in range(count)] for k in range(_GENERIC)]
        self._masks: dict[tuple[Factor | None, Factor], Masks] = {}
        self._roots: dict[Factor, list[tuple[int, int, Any]]] = {}  # line, axis and coordinate
        self._parts: dict[tuple[Factor, int], list[Any]] = {}
        self._restricted: dict[tuple[Factor, int, int], LineSection] = {}

    def _along(self, f: Factor, line: int, axis: int) -> LineSection:
        if (f, line, axis) not in self._restricted:
            if (f, axis) not in self._parts:
                self._parts[f, axis] = list(map(over_rationals, coefficients(f.poly, axis)))
            self._restricted[f, line, axis] = LineSection(self._parts[f, axis], self._points[line])
        return self._restricted[f, line, axis]

    def _on(self, surface: Factor) -> list[tuple[int, int, Any]]:
        if surface not in self._roots:
            lines = [(k, surface.slots[k // 2 % len(surface.slots)]) for k in range(_LINES)]
            self._roots[surface] = [
                (*line, x) for line in lines for x in self._along(surface, *line).roots()
            ]
        return self._roots[surface]

    def masks(self, surface: Factor | None, f: Factor) -> Masks:
        if (surface, f) not in self._masks:
            if surface is None:
                values = [f.rational(*point) for point in self._points]
            elif f is surface:
                values = [0] * len(self._on(surface))
            else:
                values = [self._along(f, line, axis).at(x) for line, axis, x in self._on(surface)]
            found = self._masks[surface, f] = {-1: 0, 0: 0, 1: 0}
            for k, x in enumerate(values):
                if x > 0 or x < 0 or x == 0:  # a ball may say none of them
                    found[(x > 0) - (x < 0)] |= 1 << k
        return self._masks[surface, f]

    def where(self, surface: Factor | None, formula: Formula, among: int = -1) -> int:
        """Return those of the points at which the formula is known to hold."""
        if isinstance(formula, bool):
            return among if formula else 0
        if isinstance(formula, Atom):
            above, below, zero = among, 0, 0
            for f in formula.factors:
                own = self.masks(surface, f)
                zero |= own[0] & among
                above, below = above & own[1] | below & own[-1], above & own[-1] | below & own[1]
            return sum({-1: below, 0: zero, 1: above}[sign] for sign in formula.signs)
        found = among if formula.every else 0
        for part in formula.parts:
            if formula.every and not (found := self.where(surface, part, found)):
                break
            if not formula.every:
                found |= self.where(surface, part, among)
        return found


def holds_at_a_probe(space: Space, goal: Formula) -> bool:
    """True proves that a formula in nothing but parameters has a solution."""
    if _Probes not in space.kept:
        space.kept[_Probes] = _Probes(space.field.plan.capacity)
    probes: _Probes = space.kept[_Probes]
    equations = [part for part in conjuncts(goal) if isinstance(part, Atom) and part.is_equation]
    if len(equations) > 1:
        return False
    if not equations and probes.where(None, goal):
        return True
    closed = (f for atom in equations or atoms(goal) if 0 in atom.signs for f in atom.factors)
    surfaces = [f for f in dict.fromkeys(closed) if f.degree <= _MOST_DEGREE]
    return any(probes.where(f, goal) for f in surfaces[:_MOST_SURFACES])
