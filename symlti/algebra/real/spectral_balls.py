"""Proofs by balls: where a stable spectral factor lies, and that something constant is stable."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import arb, arb_mat

from symlti.algebra.field.balls import Ball, precision
from symlti.algebra.field.enclosures import Evaluation
from symlti.algebra.field.generators import current
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.mat import Mat
from symlti.runtime import checkpoint

_FIRST_BITS, _GUARD_BITS = 256, 32
_TRIAL_BITS = 1024


def cross_terms(g: Sequence[Any], k: int) -> Any:
    """Return gₖ² - cₖ, which is 2 gₖ₋₁ gₖ₊₁ - 2 gₖ₋₂ gₖ₊₂ + ..., for numbers of any kind."""
    reach = range(1, min(k, len(g) - 1 - k) + 1)
    return sum((g[k - j] * g[k + j] * (2 if j % 2 else -2) for j in reach), g[k] * 0)


def balls_of(numbers: Sequence[Scalar], bits: int) -> list[Ball]:
    """Return balls around real constants."""
    evaluation = Evaluation(current(), {}, bits)
    with precision(bits):
        return [evaluation.ball(x.num) / evaluation.ball(x.den) for x in numbers]


def enclose_factor(c: Sequence[Ball], bits: int) -> list[Ball] | None:
    """Return balls that provably hold g₀ ... gₙ₋₁, or None if this precision shows no stable g.

    Newton's method converges from any stable polynomial (G. T. Wilson, SIAM J. Numer. Anal. 6,
    1969; Z. Vostrý, Kybernetika 12, 1976), also where roots are repeated. One step of it on
    intervals then proves that a solution lies in the balls, and Routh's table that it is stable.
    """
    if not all(x.is_finite() for x in c) or not c[0] > 0:
        return None
    n, g, working = len(c), None, min(bits, _FIRST_BITS)
    while True:
        with precision(working + _GUARD_BITS):
            if g is None:
                radius = max(
                    abs(x.mid()).root(2 * (n - k)).mid() for k, x in enumerate(c) if x.mid()
                )
                g = [(radius ** (n - k) * math.comb(n, k)).mid() for k in range(n)]
            g = _converged(g, [x.mid() for x in c], working)
            if working == bits:
                return None if g is None else _certified(g, c, bits)
        working = min(4 * working, bits)


def _newton_step(slope: Sequence[Ball], at: Sequence[Ball], c: Sequence[Ball]) -> list[Ball]:
    """Return J⁻¹F, for the residual F at one point and the Jacobian J at another."""
    n, g, h = len(c), [*at, arb(1)], [*slope, arb(1)]
    residual = [[g[k] * g[k] - cross_terms(g, k) - c[k]] for k in range(n)]
    jacobian = [
        [h[2 * k - i] * (-2 if (i + k) % 2 else 2) if 0 <= 2 * k - i <= n else 0 for i in range(n)]
        for k in range(n)
    ]
    return arb_mat(jacobian).solve(arb_mat(residual), nonstop=True).entries()


def _converged(g: list[Ball], c: Sequence[Ball], bits: int) -> list[Ball] | None:
    for _ in range(bits):  # far from the solution, a step only halves the distance
        checkpoint()
        step = _newton_step(g, g, c)
        g = [(x - dx).mid() for x, dx in zip(g, step, strict=True)]
        if not all(x > 0 for x in g):
            return None
        if all(abs(dx) * 2 ** (bits // 2) < x for x, dx in zip(g, step, strict=True)):
            return g if is_hurwitz(g) else None
    return None


def _certified(g: list[Ball], c: Sequence[Ball], bits: int) -> list[Ball] | None:
    errors = [(abs(dx) / x).upper() for x, dx in zip(g, _newton_step(g, g, c), strict=True)]
    spread = arb(0, 1) * (sum(errors) * 4 + arb(2) ** -bits)
    box = [x + x * spread for x in g]
    inner = [x - dx for x, dx in zip(g, _newton_step(box, g, c), strict=True)]
    proved = all(x.is_finite() and b.contains(x) for b, x in zip(box, inner, strict=True))
    return inner if proved and is_hurwitz(inner) else None


def is_hurwitz(g: Sequence[Ball]) -> bool:
    """True proves that the monic polynomial with these lower coefficients is stable."""
    row = [arb(1), *reversed(g)]  # two rows of Routh's table, interleaved
    while len(row) > 1:
        if not row[1] > 0:
            return False
        ratio, row = row[0] / row[1], [*row[1:], 0]
        row = [x - ratio * row[j + 1] if j % 2 else x for j, x in enumerate(row[:-1])]
    return True


def is_plainly_stable(A: Mat, discrete: bool = False) -> bool:
    """True proves that a matrix of irrational constants is stable. False proves nothing.

    The exact characteristic polynomial of a loop with optimal gains can take minutes.
    """
    if A.numeric is not None or not all(x.is_constant() and x.is_real() for x in A.flat()):
        return False
    n, entries = A.rows, balls_of(A.flat(), _TRIAL_BITS)
    with precision(_TRIAL_BITS):
        M, eye = arb_mat(n, n, entries), arb_mat(Mat.eye(n).numeric)
        if discrete:
            M = (M + eye).solve(M - eye, nonstop=True)
        return is_hurwitz(M.charpoly().coeffs()[:n])
