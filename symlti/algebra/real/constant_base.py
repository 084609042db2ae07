"""The point of a decomposition at which constants such as sqrt(2) and exp(-1) have their values."""

from __future__ import annotations

from collections.abc import Iterable

from symlti.algebra.field.enclosures import Evaluation, ends
from symlti.algebra.field.generators import ALGEBRAIC_KINDS, Field
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.real.algebraic_points import Layered, Place, Real, rational_real, sign_of
from symlti.algebra.real.cad import Decomposition, sections
from symlti.algebra.real.isolation import simplest_between
from symlti.errors import UndecidedError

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

    A transcendental number is replaced by a fraction so close that no projection changes sign on
    the way to it. The cells above the two are then alike.
    """
    place, slots = whole.origin, list(whole.order[:count])
    while slots and _is_algebraic_constant(field, slots[0]):
        place = place.at(_algebraic_value(field, place, whole, slots.pop(0)))
    polys = [f.poly for level in whole.levels[count - len(slots) : count] for f in level]
    bits = 16
    while True:
        box = Evaluation(field, {}, bits)
        doubtful = [p for p in (*polys, *map(field.gen, slots)) if not sign_of(box.ball(p))]
        if not doubtful:
            break
        if (bits := 2 * bits) > _MOST_BITS:
            raise UndecidedError(
                f"Cannot decide whether {expanded(doubtful[0])} is zero: it is zero to thousands "
                "of digits, but no known identity proves it. Write the constants in a simpler form."
            )
    for slot in slots:
        place = place.at(rational_real(simplest_between(*ends(box.ball(field.gen(slot))))))
    return place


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
