"""The subresultants of two polynomials, which give their gcd at every parameter value.

Where the leading coefficient of q is not zero, the gcd of p and q is the subresultant of least
degree whose principal coefficient is not zero. Nothing here asks or divides by a parameter. See
Basu, Pollack and Roy, *Algorithms in Real Algebraic Geometry*, sections 8.3 and 10.1.
"""

from __future__ import annotations

from typing import NamedTuple

from symlti.algebra.field.generators import VARIABLE
from symlti.algebra.field.ring import MPoly
from symlti.runtime import checkpoint

Row = list[MPoly]  # r, u and v, with r = u p + v q


class Candidate(NamedTuple):
    """Where `principal` is the first that is not zero, `common` is a gcd, and p/q = above/below."""

    principal: MPoly
    common: MPoly
    above: MPoly
    below: MPoly


def candidates(p: MPoly, q: MPoly) -> list[Candidate]:
    """Return one for each degree that the gcd can have, lowest first. Neither may be zero."""
    one = p**0
    first, second = [p, one, p * 0], [q, p * 0, one]
    if _degree(p) < _degree(q):
        first, second = second, first
    found, lead, principal = [], one, one
    while second[0]:  # Brown and Traub's sequence, in which every division is exact
        gap = _degree(first[0]) - _degree(second[0])
        divisor = lead * principal**gap
        first, second = second, [x / divisor for x in _pseudo_remainder(first, second)]
        lead = _lead(first[0])
        if gap:
            principal = lead**gap / principal ** (gap - 1)
        common = first[0] * principal / lead if gap else first[0]
        found.append(Candidate(principal, common, -second[2], second[1]))
    if _degree(p) < _degree(q):
        found.insert(0, Candidate(one, q, p * 0, one))  # p is zero
    return found[::-1]


def _degree(p: MPoly) -> int:
    return int(p.degrees()[VARIABLE])


def _lead(p: MPoly) -> MPoly:
    return p // p.context().gen(VARIABLE) ** _degree(p)


def _pseudo_remainder(first: Row, second: Row) -> Row:
    x, lead, low = first[0].context().gen(VARIABLE), _lead(second[0]), _degree(second[0])
    for power in range(_degree(first[0]), low - 1, -1):
        checkpoint()
        top = first[0] // x**power * x ** (power - low)
        first = [lead * a - top * b for a, b in zip(first, second, strict=True)]
    return first
