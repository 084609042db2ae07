"""How many roots lie inside, on and outside the stability boundary."""

from __future__ import annotations

from symlti.algebra import Contradiction, Poly
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.runtime import checkpoint
from symlti.systems.timebase import TimeBase

Counts = tuple[int, int, int]


def count_roots(p: Poly, timebase: TimeBase) -> Counts:
    """Return how many roots of a nonzero `p` are stable, on the boundary and unstable. Asks."""
    found = [(_of_factor(f.trimmed(), timebase), power) for f, power in written_factors(p)]
    stable, boundary, unstable = (sum(c[k] * power for c, power in found) for k in range(3))
    return stable, boundary, unstable


def _of_factor(f: Poly, timebase: TimeBase) -> Counts:
    n = f.written_degree()
    if n < 1 or (not f.is_rational() and stable_roots(f, timebase) is True):
        return max(n, 0), 0, 0
    if timebase.discrete:
        f = Poly.from_coeffs(timebase.to_half_plane(f.coeffs()))
    stable, _, unstable = _by_half_plane(f.monic())
    return stable, n - stable - unstable, unstable  # a root at z = -1 has lowered the degree


def _by_half_plane(f: Poly) -> Counts:
    """Routh's theorem, as a Cauchy index: Euclid's algorithm has no pivot that could be zero.

    Write f(iω) = iⁿ(P - iQ). The index of Q/P is the excess of stable over unstable roots. The
    common factor of P and Q has the roots on the axis as its real roots, and its others pair off.
    """
    if not f.value:
        raise Contradiction
    parts = []
    for turns, c in enumerate(reversed(f.coeffs())):
        real, imaginary = c.real_imag()
        for _ in range(turns % 4):
            real, imaginary = imaginary, -real
        parts.append((real, -imaginary))
    P, Q = (Poly.from_coeffs(coeffs[::-1]) for coeffs in zip(*parts, strict=True))
    excess, common = _cauchy_index(Q, P)
    boundary = 0
    while common.written_degree() > 0:
        distinct, common = _cauchy_index(common.derivative(), common)
        boundary += distinct
    rest = f.written_degree() - boundary
    return (rest + excess) // 2, boundary, (rest - excess) // 2


def _cauchy_index(above: Poly, below: Poly) -> tuple[int, Poly]:
    """Return the index of a strictly proper fraction over a monic polynomial, and their gcd."""
    index = 0
    while (above := above.trimmed()).value:
        checkpoint()
        # Sturm's chain, with each member made monic: only the ratio of two neighbours matters.
        sign = above.lead().sign()
        index += sign * ((below.written_degree() - above.written_degree()) % 2)
        below, above = above.monic(), -(below % above) * sign
    return index, below
