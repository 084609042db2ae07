"""Dividing by what a theorem says is not zero. Nothing here asks.

A question about the roots in a Riccati solution would cost the solver dearly, and teach nothing.
"""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra.field.generators import Kind, current
from symlti.algebra.field.ring import coefficients, is_number, slots_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.mat import Mat
from symlti.algebra.linalg.resolvent import resolvent

_MOST_ROOTS = 5  # in a denominator that is worth clearing: each may double its length
_MOST_TERMS = 300


def left_quotient(M: Mat, B: Mat) -> Mat:
    """Return M⁻¹B by Cramer's rule, which needs no pivot, for an M that is invertible."""
    if not M.rows or not B.cols:
        return B
    if M.numeric is not None:
        return Mat.wrap(M.numeric.inv()) @ B
    parts, one = resolvent(-M, B, Mat.eye(M.rows)), current().one
    scale = Scalar.fraction(parts.determinant[-1], one).reciprocal()
    return Mat([Scalar.fraction(p[-1], one) * scale for p in row] for row in parts.numerators)


def tidied(x: Scalar, denominators: Sequence[Scalar] = ()) -> Scalar:
    """Return the shortest way of writing `x` that has no new zeros below the bar.

    No gcd sees that a + √2 divides a² - 2. So clear the square roots from below the bar, or from
    above it, and try each of the `denominators`, which are known not to be zero.
    """
    if (plain := _without_roots_below(x)) is None or plain is x:
        return x
    options = [(x, x.denominator())]
    for d in (Scalar.of(1), *denominators):
        y = plain * d
        options.append((y * d.reciprocal(), y.denominator()))
    if not x.is_constant() and (turned := _without_roots_below(x.reciprocal())):
        options.append((turned.reciprocal(), turned.numerator()))
    safe = [y for y, below in options if not x.den % below.num or below.is_never_zero()]
    # A plain denominator is worth some digits.
    return min(safe, key=lambda y: len(f"{y.num}{y.den}") * (1 if is_number(y.den) else 2))


def _without_roots_below(x: Scalar) -> Scalar | None:
    field = current()
    inner = sorted(field.closure(slots_of(x.den)), reverse=True)
    roots = [slot for slot in inner if field.generators[slot].kind is Kind.ROOT]
    if len(roots) > _MOST_ROOTS or any(field.generators[k].kind is Kind.SPECTRAL for k in inner):
        return None
    for slot in roots:
        if len(parts := coefficients(x.den, slot)) == 2 and parts[0]:
            mirror = Scalar.fraction(2 * parts[0] - x.den, field.one)
            if not (below := (x.denominator() * mirror).reduced()) or len(below.num) > _MOST_TERMS:
                return None
            x = x.numerator() * mirror * below.reciprocal()
    return x
