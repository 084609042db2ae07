"""The point of a decomposition at which constants such as sqrt(2) and exp(-1) have their values."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from flint import acb_poly, arb

from symlti.algebra.field.enclosures import Ball, Evaluation, ends, precision
from symlti.algebra.field.generators import ALGEBRAIC_KINDS, Field
from symlti.algebra.field.ring import MPoly
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.real.algebraic_points import Layered, Place, Real, rational_real, sign_of
from symlti.algebra.real.cad import Decomposition, sections
from symlti.algebra.real.isolation import simplest_between
from symlti.errors import UndecidedError
from symlti.runtime import checkpoint

_MOST_BITS = 1 << 14


def _is_algebraic_constant(field: Field, slot: int) -> bool:
    return all(field.generators[k].kind in ALGEBRAIC_KINDS for k in field.closure([slot]))


def constants_among(field: Field, slots: Iterable[int]) -> list[int]:
    """Return the constants, the algebraic ones first and each after those that define it."""
    found = {slot for slot in slots if field.generators[slot].constant}
    algebraic = field.closure([slot for slot in found if _is_algebraic_constant(field, slot)])
    return [*sorted(algebraic), *sorted(found - algebraic)]


def place_of_constants(field: Field, whole: Decomposition, count: int) -> Place:
    """Return the point for the first `count` variables, which `constants_among` has listed.

    A transcendental number is replaced by a fraction so close that no two roots meet on the way
    to it, and no sign changes. The cells above the two are then alike.
    """
    place, slots = whole.origin, list(whole.order[:count])
    while slots and _is_algebraic_constant(field, slots[0]):
        place = place.at(_algebraic_value(field, place, whole, slots.pop(0)))
    if not slots:
        return place
    first = whole.levels[count] if count < len(whole.levels) else []
    boxes = (Evaluation(field, {}, bits) for bits in (32, 64, 256, 1024))
    bits = next((box.bits for box in boxes if _roots_stay_apart(box, first)), None)
    if bits is None:
        whole.project_onto(count)
    polys = [f.poly for level in whole.levels[count - len(slots) : count] for f in level]
    box = _box_without_zeros(field, [*polys, *map(field.gen, slots)], bits or 16)
    for slot in slots:
        place = place.at(rational_real(simplest_between(*ends(box.ball(field.gen(slot))))))
    return place


def _roots_stay_apart(box: Evaluation, polys: list[Layered]) -> bool:
    """True proves that no root meets another in the box, which saves their long resultants."""
    roots: list[Ball] = []
    with precision(2 * box.bits):
        for f in polys:
            checkpoint()
            coeffs = [box.ball(c.poly) for c in f.parts]
            if not sign_of(coeffs[-1]):
                return False
            try:
                roots += acb_poly(coeffs).roots(
                    tol=arb(2) ** (-box.bits // 2), maxprec=4 * box.bits
                )
            except ValueError:
                return False
        return not any(a.overlaps(b) for a, b in combinations(roots, 2))


def _box_without_zeros(field: Field, polys: list[MPoly], bits: int) -> Evaluation:
    while True:
        box = Evaluation(field, {}, bits)
        doubtful = [p for p in polys if not sign_of(box.ball(p))]
        if not doubtful:
            return box
        if (bits := 2 * bits) > _MOST_BITS:
            raise UndecidedError(
                f"Cannot decide whether {expanded(doubtful[0])} is zero: it is zero to thousands "
                "of digits, but no known identity proves it. Write the constants in a simpler form."
            )


def _algebraic_value(field: Field, place: Place, whole: Decomposition, slot: int) -> Real:
    rule = field.generators[slot].rule
    assert rule is not None
    roots = [root for root, _ in sections(place, [Layered(rule.equation(), whole.order)])]
    bits = 64
    while len(roots) > 1:
        ball = Evaluation(field, {}, bits).ball(field.gen(slot))
        if ball.is_finite():
            low, high = ends(ball)
            roots = [x for x in roots if x.bounds(bits)[0] <= high and low <= x.bounds(bits)[1]]
        bits *= 4
    return roots[0]
