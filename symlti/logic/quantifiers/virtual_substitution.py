"""Eliminating a variable of degree one or two, by trying every point where a solution may begin.

A nonempty set of solutions reaches to -∞, or begins at a root or just after one. See Weispfenning,
*Quantifier elimination for real algebra: the quadratic case and beyond*, 1997.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from symlti.algebra.field.ring import MPoly, coefficients
from symlti.algebra.real.algebraic_points import Budget
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Signs,
    any_of,
    atoms,
    both,
    conjuncts,
    either,
    factors_of,
    flipped,
    negation,
    rebuilt,
)
from symlti.logic.formulas.region import Region
from symlti.logic.quantifiers.interval_ends import holds_slot, polynomial_of


class _Trial(NamedTuple):
    """The point (top + side √radicand) / bottom, which exists where `guard` holds.

    With `nudge` = 1 or -1, it is the points just right or left of that.
    """

    guard: Formula
    top: MPoly
    bottom: MPoly
    side: int
    radicand: MPoly
    nudge: int


def substitution_degree(formula: Formula, slot: int) -> int:
    """Return the highest degree of the polynomials whose roots would have to be tried."""
    degrees = [f.poly.degrees()[slot] for f in factors_of(_equation(formula, slot) or formula)]
    return int(max(degrees))


def _equation(formula: Formula, slot: int) -> Atom | None:
    """Return an equation that every solution satisfies, and that never reads 0 = 0."""
    found = [
        part
        for part in conjuncts(formula)
        if isinstance(part, Atom) and part.is_equation and len(part.factors) == 1
        if slot in part.factors[0].slots
        if any(c and c.is_constant() for c in coefficients(part.factors[0].poly, slot))
    ]
    return min(found, key=lambda atom: atom.factors[0].poly.degrees()[slot], default=None)


def by_substitution(region: Region, formula: Formula, slot: int, budget: Budget) -> Formula:
    """Return the formula that some value of a variable of degree at most 2 is a solution."""
    far: Formula = False
    if (equation := _equation(formula, slot)) is not None:
        trials = list(_trials(region, equation, slot, 1))
    else:
        own = [atom for atom in dict.fromkeys(atoms(formula)) if holds_slot(atom, slot)]
        sides = {d: [t for atom in own for t in _trials(region, atom, slot, d)] for d in (1, -1)}
        way = min(sides, key=lambda d: sum(1 + 2 * abs(t.side) + abs(t.nudge) for t in sides[d]))
        trials = sides[way]
        far = rebuilt(formula, lambda atom: _far_away(region, atom, slot, -way))
    tried = (both(t.guard, _put_in(region, formula, slot, t, budget)) for t in trials)
    return far is True or either(far, any_of(tried))


def _trials(region: Region, atom: Atom, slot: int, way: int) -> Iterator[_Trial]:
    """Yield the points at which an atom may become true, going right (`way` = 1) or left."""
    nudge = 0 if 0 in atom.signs else way
    one_sided = len(atom.factors) == 1 and len(atom.signs & NONZERO) == 1
    slopes = frozenset({way * sum(atom.signs)}) if one_sided else NONZERO
    for factor in atom.factors:
        c, *higher = coefficients(factor.poly, slot)
        if not higher:
            continue
        b, a = (*higher, c * 0)[:2]
        if (guard := both(region.atom(a, ZERO), region.atom(b, slopes))) is not False:
            yield _Trial(guard, -c, b, 0, c * 0, nudge)
        if a:
            radicand = b * b - 4 * a * c
            guard = both(region.atom(a, NONZERO), region.atom(radicand, NONNEGATIVE))
            for slope in sorted(slopes) if guard is not False else ():
                yield _Trial(guard, -b, 2 * a, slope, radicand, nudge)


def _far_away(region: Region, atom: Atom, slot: int, way: int) -> Formula:
    if not holds_slot(atom, slot):
        return atom
    found: Formula = 0 in atom.signs
    for power, c in enumerate(coefficients(polynomial_of(atom), slot)):
        signs = atom.signs if way**power > 0 else flipped(atom.signs)
        found = _first_nonzero(region.atom(c, signs - ZERO), region.atom(c, signs | ZERO), found)
    return found


def _first_nonzero(strictly: Formula, weakly: Formula, at_zero: Formula) -> Formula:
    """Return the test of a number's sign that leaves it to `at_zero` where the number is zero."""
    return weakly if at_zero is True else either(strictly, both(weakly, at_zero))


def _put_in(region: Region, formula: Formula, slot: int, trial: _Trial, budget: Budget) -> Formula:
    def near(p: MPoly, signs: Signs) -> Formula:
        """Beside a point, a polynomial has the sign of its first derivative that is not zero."""
        if not trial.nudge or p.degrees()[slot] < 1:
            return at(p, signs)
        strictly, weakly = at(p, signs - ZERO), at(p, signs | ZERO)
        if strictly == weakly:
            return strictly
        return _first_nonzero(strictly, weakly, near(p.derivative(slot) * trial.nudge, signs))

    def at(p: MPoly, signs: Signs) -> Formula:
        a, b, scale = p * 0, p * 0, trial.bottom**0
        for c in reversed(parts := coefficients(p, slot)):
            a, b = a * trial.top + b * trial.radicand * trial.side, b * trial.top + a * trial.side
            a, scale = a + c * scale, scale * trial.bottom
            budget.spend(3 + len(a) + len(b))
        if len(parts) % 2 == 0 and signs not in (ZERO, NONZERO):
            a, b = a * trial.bottom, b * trial.bottom
        budget.spend((len(a) + len(b)) ** 2 // 50 if b else 0)
        return _with_root(region, a, b, trial.radicand, signs)

    @cache
    def change(atom: Atom) -> Formula:
        return near(polynomial_of(atom), atom.signs) if holds_slot(atom, slot) else atom

    return rebuilt(formula, change)


def _with_root(region: Region, a: MPoly, b: MPoly, radicand: MPoly, signs: Signs) -> Formula:
    """Return the formula that a + b √radicand has one of `signs`."""
    if not b or not signs or len(signs) == 3:
        return region.atom(a, signs)
    if len(signs) == 2:
        return negation(_with_root(region, a, b, radicand, (NONZERO | ZERO) - signs))
    # The sum has the sign of a where the excess is positive, and that of b where it is negative.
    excess = a * a - b * b * radicand
    if signs == ZERO:
        return both(region.atom(excess, ZERO), region.atom(a * b, NONPOSITIVE))
    led_by_a = either(region.atom(excess, POSITIVE), region.atom(b, signs | ZERO))
    led_by_b = both(region.atom(b, signs), region.atom(excess, NEGATIVE))
    return either(both(region.atom(a, signs), led_by_a), led_by_b)
