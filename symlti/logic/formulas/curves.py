"""Solving a formula on one curve in the plane.

Only where the other polynomials meet that curve can their signs change on it. So this takes one
resultant for each, where a decomposition of the plane takes one for each pair (McCallum, "On
projection in CAD-based quantifier elimination with equational constraint", ISSAC 1999).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

import sympy as sp

from symlti.algebra.field.ring import coefficients
from symlti.algebra.real.algebraic_points import (
    Budget,
    Layered,
    Place,
    PlainRoot,
    Real,
    rational_real,
)
from symlti.algebra.real.cad import sections
from symlti.algebra.real.isolation import (
    Coefficients,
    as_univariate,
    irreducible_factors,
    ordered_cuts,
    simplest_between,
)
from symlti.logic.formulas.formula import Atom, Factor, Formula, atoms, factors_of, rebuilt, truth
from symlti.logic.formulas.solver import Witness
from symlti.logic.formulas.space import Space

Point = tuple[Place, Callable[[Factor], int]]
_MOST_DEGREE = 130  # of one resultant


class Curve:
    """The real zeros of an irreducible polynomial in two parameters."""

    def __init__(self, equation: Factor) -> None:
        p = equation.poly
        self.y, self.x = sorted(equation.slots, key=lambda slot: p.degrees()[slot])
        self._f = Layered(p, (self.x, self.y))
        turns = as_univariate(p.discriminant(self.y), self.x)
        self._own = irreducible_factors(turns * as_univariate(coefficients(p, self.y)[-1], self.x))
        self._singular = irreducible_factors(turns.gcd(turns.derivative()))
        self._crossings: dict[int, list[Coefficients]] = {}
        self._columns: dict[object, list[Point]] = {}
        self._layered = cache(lambda g: Layered(g.poly, (self.x, self.y)))

    def crossings(self, g: Factor) -> list[Coefficients]:
        """Return the minimal polynomials of the x at which `g` may vanish on the curve."""
        if g.number not in self._crossings:
            p = self._f.poly.resultant(g.poly, self.y) if self.y in g.slots else g.poly
            self._crossings[g.number] = irreducible_factors(as_univariate(p, self.x))
        return self._crossings[g.number]

    def _column(self, x: Real) -> list[Point]:
        key = x.cut.minimal, x.cut.index
        if key not in self._columns:
            base = Place(Budget()).at(x)
            places = [base.at(y) for y, _ in sections(base, [self._f])]
            self._columns[key] = [(place, cache(partial(self._sign, place))) for place in places]
        return self._columns[key]

    def _sign(self, place: Place, g: Factor) -> int:
        return 0 if g.poly == self._f.poly else place.sign(self._layered(g))

    def points(self, goal: Formula, others: list[Factor]) -> Iterator[Point]:
        """Yield a point of each arc, and then the single points at which `goal` may hold.

        A solution can slide onto an arc, unless it needs a zero there or is an isolated point.
        """
        cuts = ordered_cuts(
            dict.fromkeys([*self._own, *(m for g in others for m in self.crossings(g))])
        )
        lows, highs = [None, *(cut.high for cut in cuts)], [*(cut.low for cut in cuts), None]
        for low, high in zip(lows, highs, strict=True):
            yield from self._column(rational_real(simplest_between(low, high)))
        closed = {g for atom in atoms(goal) if 0 in atom.signs for g in atom.factors}
        for cut in sorted(cuts, key=lambda cut: len(cut.minimal)):
            absent = {g for g in others if cut.minimal not in self.crossings(g)}
            matters = cut.minimal in self._singular or closed.intersection(others) - absent
            if matters and rebuilt(goal, partial(_may_hold, absent)):
                yield from self._column(PlainRoot(cut))


def _may_hold(nonzero: set[Factor], atom: Atom) -> bool:
    return not atom.is_equation or not nonzero.issuperset(atom.factors)


def is_within_reach(equation: Factor, factors: list[Factor]) -> bool:
    """Say whether these are polynomials in the two parameters of a curve, and not too long."""
    return len(equation.slots) == 2 and all(
        f.plain
        and f.parameters <= equation.parameters
        and f.degree * equation.degree <= _MOST_DEGREE
        for f in factors
    )


def on_curve(space: Space, equation: Factor, goal: Formula) -> Witness | None:
    """Return a solution of a formula that implies the equation, or None if there is none."""
    if equation not in (known := space.kept.setdefault(Curve, {})):
        known[equation] = Curve(equation)
    curve = known[equation]
    for place, sign in curve.points(goal, [g for g in factors_of(goal) if g is not equation]):
        if truth(goal, sign):
            point = dict(zip((curve.x, curve.y), place.coordinates, strict=True))
            return Witness(sign, True, partial(_in_sympy, point))
    return None


def _in_sympy(point: dict[int, Real]) -> dict[int, sp.Expr]:
    return {slot: x.to_sympy() for slot, x in point.items()}
