"""The square of the H2 norm: the energy of the impulse response."""

from __future__ import annotations

from symlti.algebra import Poly, Scalar


def impulse_energy(entry: Scalar) -> Scalar:
    """Return the integral of g(t)² for a stable, strictly proper G(s). Never asks.

    Each row of Routh's table takes one term off the integral (Åström, *Introduction to Stochastic
    Control Theory*, 1970, chapter 5). Stability keeps the pivots from zero.
    """
    num, den = Poly.fraction(entry)
    a = den.coeffs()[::-1]
    b = num.coeffs(len(a) - 1)[::-1]
    total = Scalar.of(0)
    while len(a) > 1:
        alpha, beta = a[0] * a[1].reciprocal(), b[0] * a[1].reciprocal()
        total += beta**2 * alpha.reciprocal() / 2
        odd = [c if k % 2 else Scalar.of(0) for k, c in enumerate([*a, Scalar.of(0)])]
        a = [c - alpha * o for c, o in zip(a[1:], odd[2:], strict=True)]
        b = [c - beta * o for c, o in zip(b[1:], odd[2:], strict=False)]
    return total
