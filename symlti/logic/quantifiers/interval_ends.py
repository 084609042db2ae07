"""One inequality over an interval of one variable, where the best place is plain to see."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symlti.algebra.field.ring import MPoly, coefficients, product_of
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
    all_of,
    any_of,
    both,
    factors_of,
)
from symlti.logic.formulas.region import Region


class End(NamedTuple):
    """The bound `top / bottom` that an atom puts on a variable. `bottom` is positive."""

    top: MPoly
    bottom: MPoly
    closed: bool
    atom: Atom


class Interval(NamedTuple):
    """The values of the variable in `slot` between two ends, of which None is infinite."""

    slot: int
    low: End | None
    high: End | None

    @property
    def ends(self) -> list[End]:
        return [end for end in (self.low, self.high) if end is not None]

    def is_inhabited(self, region: Region) -> Formula:
        if self.low is None or self.high is None:
            return True
        gap = self.high.top * self.low.bottom - self.low.top * self.high.bottom
        return region.atom(gap, NONNEGATIVE if self.low.closed and self.high.closed else POSITIVE)


def polynomial_of(atom: Atom) -> MPoly:
    return product_of(f.poly for f in atom.factors)


def holds_slot(formula: Formula, slot: int) -> bool:
    return any(slot in f.slots for f in factors_of(formula))


def cleared_value(p: MPoly, slot: int, top: MPoly, bottom: MPoly) -> MPoly:
    """Return p(top/bottom), multiplied by `bottom` to the degree of `p`."""
    total, scale = p * 0, bottom**0
    for c in reversed(coefficients(p, slot)):
        total, scale = total * top + c * scale, scale * bottom
    return total


def interval_of(
    region: Region, parts: Sequence[Formula], slot: int
) -> tuple[Interval, list[Formula]]:
    """Return the simplest lower and upper bounds among conjuncts, and the other conjuncts."""
    found: dict[int, End] = {}
    lone = [p for p in parts if isinstance(p, Atom) and len(p.factors) == 1]
    for atom in sorted(lone, key=lambda atom: (len(atom.factors[0].slots), atom.factors[0].size)):
        p = atom.factors[0].poly
        if p.degrees()[slot] != 1 or len(atom.signs & NONZERO) != 1:
            continue
        rest, lead = coefficients(p, slot)
        if (signs := region.known_signs(lead)) in (POSITIVE, NEGATIVE):
            turn = sum(signs)
            end = End(-rest * turn, lead * turn, 0 in atom.signs, atom)
            found.setdefault(turn * sum(atom.signs), end)
    used = [end.atom for end in found.values()]
    return Interval(slot, found.get(1), found.get(-1)), [p for p in parts if p not in used]


def best_ends(within: Region, interval: Interval, p: MPoly) -> list[End] | None:
    """Return ends at one of which `p` is largest, if it is plainly monotonic or convex."""
    slope = p.derivative(interval.slot)
    signs = within.known_signs(slope)
    if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
        ends = [interval.high if signs <= NONNEGATIVE else interval.low]
    elif within.known_signs(slope.derivative(interval.slot)) <= NONNEGATIVE:
        ends = [interval.low, interval.high]
    else:
        return None
    closed = [end for end in ends if end is not None and end.closed]
    return closed if len(closed) == len(ends) else None


def at_an_end(region: Region, parts: Sequence[Formula], slot: int) -> Formula | None:
    """Eliminate a variable that has bounds and is in one more inequality, if its ends decide.

    For a quadratic, its vertex is tried too.
    """
    interval, rest = interval_of(region, parts, slot)
    own = [part for part in rest if holds_slot(part, slot)]
    others = all_of(part for part in rest if part not in own)
    if not own:
        return both(others, interval.is_inhabited(region))
    atom = own[0]
    if len(own) > 1 or not isinstance(atom, Atom) or len(atom.signs & NONZERO) != 1:
        return None
    plain = [p for p in parts if p != atom and isinstance(p, Atom) and not p.is_equation]
    within = Region(region.space, [*region.facts, *plain])
    p, signs = polynomial_of(atom) * sum(atom.signs), POSITIVE | (atom.signs & ZERO)

    def at(q: MPoly, end: End, wanted: Signs) -> Formula:
        return region.atom(cleared_value(q, slot, end.top, end.bottom), wanted)

    if (ends := best_ends(within, interval, p)) is not None:
        return both(others, interval.is_inhabited(region), any_of(at(p, e, signs) for e in ends))
    # A strict inequality that holds at an end also holds beside it.
    is_reached = signs == POSITIVE or all(end.closed for end in interval.ends)
    if p.degrees()[slot] != 2 or not interval.ends or not is_reached:
        return None
    c, b, a = coefficients(p, slot)
    turns = ((interval.low, POSITIVE), (interval.high, NEGATIVE))
    inward = all_of(at(p.derivative(slot), end, way) for end, way in turns if end is not None)
    options = [at(p, end, signs) for end in interval.ends]
    options.append(both(inward, region.atom(b * b - 4 * a * c, signs)))  # at the vertex
    options.append(len(interval.ends) == 1 and region.atom(a, POSITIVE))  # far away
    return both(others, interval.is_inhabited(region), any_of(options))
