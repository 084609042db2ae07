"""Kharitonov's theorem: four corners decide whether a box of polynomials is Hurwitz."""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra import Scalar
from symlti.algebra.field.ring import MPoly, slots_of
from symlti.logic.formulas.formula import (
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    Atom,
    Formula,
    conjuncts,
    rebuilt,
)
from symlti.logic.formulas.region import Region
from symlti.logic.quantifiers.interval_ends import End, cleared_value, interval_of, polynomial_of

Corner = dict[int, End]
# Whether the coefficients of 1, s, s² and s³ take their largest values. Higher ones repeat these.
_PATTERNS = ((0, 0, 1, 1), (1, 1, 0, 0), (0, 1, 1, 0), (1, 0, 0, 1))


def kharitonov_corners(
    region: Region, coeffs: Sequence[Scalar], span: Formula, bound: frozenset[int]
) -> list[Corner] | None:
    """Return the parameter values that give the four polynomials, if the theorem applies.

    `span` must be a closed box in which the degree does not drop. Each of its variables must move
    one coefficient only, and plainly in one direction.
    """
    parts, intervals = list(conjuncts(span)), {}
    for slot in sorted(bound):
        intervals[slot], parts = interval_of(region, parts, slot)
    ends = [end for interval in intervals.values() for end in interval.ends if end.closed]
    within = Region(region.space, [*region.facts, span])
    generators = region.space.field.generators
    used = [set(slots_of(c.num)) | set(slots_of(c.den)) for c in coeffs]
    if (
        parts
        or len(ends) < 2 * len(bound)
        or any(bound.intersection(slots_of(end.top * end.bottom)) for end in ends)
        or any(generators[slot].needs & bound for slots in used for slot in slots)
        or within.known_signs(coeffs[-1].num * coeffs[-1].den) >= NONZERO
        or 0 in within.known_signs(coeffs[-1].num)
        or sum(bool(slots & bound) for slots in used) < 2
    ):
        return None
    corners: list[Corner] = [{} for _ in _PATTERNS]
    for slot, interval in intervals.items():
        powers = [k for k, slots in enumerate(used) if slot in slots]
        if len(powers) > 1:
            return None
        power = max(powers, default=0)
        num, den = coeffs[power].num, coeffs[power].den
        slope = within.known_signs(num.derivative(slot) * den - num * den.derivative(slot))
        if not (slope <= NONNEGATIVE or slope <= NONPOSITIVE) or 0 in within.known_signs(den):
            return None
        rising = interval.ends if slope <= NONNEGATIVE else interval.ends[::-1]
        for corner, pattern in zip(corners, _PATTERNS, strict=True):
            corner[slot] = rising[pattern[power % 4]]
    return corners


def at_corner(region: Region, formula: Formula, corner: Corner) -> Formula:
    """Return a formula with the values of a corner put in."""

    def change(atom: Atom) -> Formula:
        p: MPoly = polynomial_of(atom)
        for slot, end in corner.items():
            p = cleared_value(p, slot, end.top, end.bottom)
        return region.atom(p, atom.signs)

    return rebuilt(formula, change)
