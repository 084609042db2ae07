"""The real roots of polynomials whose coefficients are constants such as exp(-1/5) or √2.

Disjoint balls around all the roots prove that they are simple and distinct. Where no precision
parts them, the common and repeated factors are divided out exactly, and the balls are tried again.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb_poly, arb

from symlti.algebra.field.balls import precision
from symlti.algebra.field.enclosures import Evaluation, ends
from symlti.algebra.field.folding import is_opaque
from symlti.algebra.field.generators import VARIABLE, current
from symlti.algebra.field.ring import MPoly, Rational, coefficients, from_coefficients
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.linalg.spectrum import distinct_factors
from symlti.algebra.roots import numbered_roots
from symlti.errors import UndecidedError
from symlti.runtime import checkpoint


@dataclass(frozen=True, eq=False)
class BallRoot:
    """The real root number `index`, from the left, of `poly`. It lies in [low, high]."""

    poly: Poly
    index: int
    low: Rational
    high: Rational
    owners: frozenset[int]  # the places of the given polynomials that vanish here

    def to_sympy(self) -> sp.Expr:
        if self.poly.written_degree() == 1 and not is_opaque(self.poly.value.num):
            rest, lead = (c * self.poly.lead().sign() for c in self.poly.coeffs())
            return (-rest).to_sympy() / lead.to_sympy()
        f = self.poly.monic()
        if f.written_degree() != 2:
            return numbered_roots(f)[self.index]
        constant, middle, _ = f.coeffs()
        offset = sp.sqrt((middle * middle / 4 - constant).to_sympy())
        return (-middle / 2).to_sympy() + (offset if self.index else -offset)


def in_variable(p: MPoly, slot: int) -> Poly:
    """Return a polynomial in one parameter as one in the kernel's variable."""
    field = current()
    return Poly(Scalar(from_coefficients(coefficients(p, slot), field.gen(VARIABLE)), field.one))


def ordered_ball_roots(polys: Sequence[Poly]) -> list[BallRoot]:
    """Return the distinct real roots from left to right. Raises `UndecidedError`."""
    pieces = [(p.trimmed(), frozenset({k})) for k, p in enumerate(polys)]
    for bits in (128, 512):
        if (found := _isolated(pieces, bits)) is not None:
            return found
    product = Poly(1)
    for p in polys:
        product *= p
    pieces = [(f, frozenset()) for f, _ in distinct_factors(product)]
    for k, p in enumerate(polys):  # part the roots that this one has from those that it has not
        shared = [(p.gcd(f), f, owners) for f, owners in pieces]
        halves = [x for g, f, owners in shared for x in ((g, owners | {k}), (f // g, owners))]
        pieces = [(f, owners) for f, owners in halves if f.written_degree() > 0]
    for bits in (128, 2048, 16384):
        if (found := _isolated(pieces, bits)) is not None:
            return found
    raise UndecidedError("Two roots agree to thousands of digits, but are not known to be equal.")


def _isolated(pieces: list[tuple[Poly, frozenset[int]]], bits: int) -> list[BallRoot] | None:
    found = []
    evaluation = Evaluation(current(), {}, bits)
    for p, owners in pieces:
        checkpoint()
        balls = [evaluation.ball(c) for c in coefficients(p.value.num, VARIABLE)]
        if (roots := _real_roots(balls, bits)) is None:
            return None
        found += [BallRoot(p, k, *pair, owners) for k, pair in enumerate(sorted(map(ends, roots)))]
    found.sort(key=lambda root: root.low)
    return found if all(a.high < b.low for a, b in pairwise(found)) else None


def _real_roots(balls: list[Any], bits: int) -> list[Any] | None:
    if len(balls) < 2:
        return []
    if balls[-1].contains(0) or not all(ball.is_finite() for ball in balls):
        return None
    with precision(bits):
        if len(balls) == 2:
            return [-balls[0] / balls[1]]
        try:
            roots: Any = acb_poly(balls).roots(arb((1, -bits // 4)), maxprec=bits)
        except ValueError:
            return None
        near = [root for root in roots if root.imag.contains(0)]
        # A root is real if its mirror image, which is a root too, can be no other.
        alone = all(sum(x.conjugate().overlaps(y) for y in roots) == 1 for x in near)
        return [root.real for root in near] if alone else None
