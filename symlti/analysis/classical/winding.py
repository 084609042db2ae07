"""Counting encirclements as one does on a sketch: by the crossings of the real axis left of -1.

`nyquist` counts roots instead. This is the route of its derivation, which is held to that count.
"""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra import Poly
from symlti.analysis.classical.boundary import FarEnd, OnBoundary, Spot
from symlti.analysis.classical.places import origin, positive_places

# The quadrants of 1 + L in clockwise order, by the signs of its parts. From 1 to 2 is left of -1.
_QUADRANTS = {(1, -1): 0, (-1, -1): 1, (-1, 1): 2, (1, 1): 3}


@dataclass(frozen=True)
class Passage:
    """What the curve does at one frequency ω ≥ 0. One that is no end has its mirror image too."""

    spot: Spot
    half_turns: int  # of the arc at infinity round a pole, or 0
    crossings: int  # of the real axis left of -1; upwards, which is clockwise, counts as 1
    is_end: bool


def passages(curve: OnBoundary) -> list[Passage]:
    """Return each place where a curve that misses -1 meets the real axis or infinity. Asks."""
    right, up = curve.real + curve.below, curve.imaginary
    spots: list[Spot] = [*positive_places(curve.below if up.is_zero() else up * curve.below)]
    found = []
    for spot in [origin(), *spots, curve.end]:
        is_end = spot not in spots
        (x, a), (y, b), (_, order) = (_leading(spot, p) for p in (right, up, curve.below))
        if isinstance(spot, FarEnd):  # from v = +∞ to v = -∞
            before, after = (x, y), (x, -y)
        elif is_end:
            before, after = (x, -y), (x, y)
        else:
            before, after = (x * (-1) ** a, y * (-1) ** b), (x, y)
        # A real curve may be thought of as a little above the axis, and a vertical one as right.
        first, last = (_QUADRANTS[u or 1, v or 1] for u, v in (before, after))
        half_turns = order if is_end else order // 2
        steps = 2 * half_turns + (last - first - 2 * half_turns + 1) % 4 - 1
        crossings = (first + steps + 2) // 4 - (first + 2) // 4
        found.append(Passage(spot, half_turns, crossings, is_end))
    return found


def _leading(spot: Spot, p: Poly) -> tuple[int, int]:
    """Return the sign of the first term of `p` about a place that is not zero, and its order."""
    if p.is_zero():
        return 0, 0
    if isinstance(spot, FarEnd):
        return p.lead().sign(), spot.degree - p.degree()
    order = 0
    while not (sign := spot.sign(p)):
        p, order = p.derivative(), order + 1
    return sign, order
