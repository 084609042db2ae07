"""The real roots of integer polynomials in one variable, and simple fractions between them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz_poly

from symlti.algebra.field.enclosures import ends, integer_coefficients, real_roots
from symlti.algebra.field.ring import MPoly, Rational
from symlti.runtime import checkpoint

Univariate: TypeAlias = Any  # flint.fmpq_poly
Coefficients: TypeAlias = tuple[int, ...]  # of an irreducible polynomial, lowest power first
_MOST_BY_FLINT = 9  # coefficients. FLINT isolates the complex roots too, which then costs more.
_LONGEST_BY_FLINT = 8000  # bits. Beyond, it can take minutes, and no time limit stops it


@dataclass(frozen=True)
class Cut:
    """The real root number `index`, from the left, of `minimal`. It lies in [low, high]."""

    minimal: Coefficients
    index: int
    low: Rational
    high: Rational

    def to_sympy(self) -> sp.Expr:
        if len(self.minimal) == 2:
            return sp.Rational(-self.minimal[0], self.minimal[1])
        if len(self.minimal) == 3:
            c, b, a = self.minimal
            offset = sp.sqrt(b * b - 4 * a * c) / abs(2 * a)
            return sp.Rational(-b, 2 * a) + (offset if self.index else -offset)
        return sp.CRootOf(sp.Poly(self.minimal[::-1], sp.Symbol("x")), self.index)


def rational_cut(x: Rational) -> Cut:
    return Cut((-int(x.p), int(x.q)), 0, x, x)


@lru_cache(maxsize=2048)
def _bounds(minimal: Coefficients, bits: int) -> list[tuple[Rational, Rational]]:
    checkpoint()
    if len(minimal) <= _MOST_BY_FLINT and max(map(abs, minimal)).bit_length() <= _LONGEST_BY_FLINT:
        return [ends(ball) for ball in real_roots(minimal, bits)]
    mirrored = [-c if k % 2 else c for k, c in enumerate(minimal)]
    negative = [(-high, -low) for low, high in reversed(_positive_roots(mirrored, bits))]
    return negative + _positive_roots(minimal, bits)


def _positive_roots(coeffs: Sequence[int], bits: int) -> list[tuple[Rational, Rational]]:
    """Halve intervals until Descartes' rule counts one root or none. No root may be rational."""
    n, p, shift = len(coeffs) - 1, fmpz_poly(list(coeffs)), fmpz_poly([1, 1])
    sizes = [c.bit_length() - coeffs[-1].bit_length() + 1 for c in reversed(coeffs)]
    far = 1 + max(0, *(-(-size // k) for k, size in enumerate(sizes) if k))  # Fujiwara's bound
    # Each polynomial is p with its interval stretched to (0, 1).
    pending = [(fmpz_poly([c << far * k for k, c in enumerate(coeffs)]), fmpq(0), fmpq(1 << far))]
    found = []
    while pending:
        checkpoint()
        q, low, high = pending.pop()
        signs = [c > 0 for c in fmpz_poly(q.coeffs()[::-1])(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes > 1:
            left = fmpz_poly([c << (n - k) for k, c in enumerate(q.coeffs())])
            pending += [(left(shift), (low + high) / 2, high), (left, low, (low + high) / 2)]
        elif changes:
            rises = p(low) < 0
            while (high - low) * 2**bits > low:
                middle = (low + high) / 2
                low, high = (middle, high) if (p(middle) < 0) == rises else (low, middle)
            found.append((low, high))
    return found


def cuts_of(minimal: Coefficients, bits: int = 64) -> list[Cut]:
    if len(minimal) == 2:
        root = fmpq(-minimal[0], minimal[1])
        return [Cut(minimal, 0, root, root)]
    return [Cut(minimal, k, *pair) for k, pair in enumerate(_bounds(minimal, bits))]


def ordered_cuts(minimals: Iterable[Coefficients]) -> list[Cut]:
    """Return the real roots of distinct irreducible polynomials, with disjoint bounds."""
    bits = dict.fromkeys(minimals, 64)
    while True:
        cuts = sorted((c for m in bits for c in cuts_of(m, bits[m])), key=lambda cut: cut.low)
        close = {c.minimal for pair in pairwise(cuts) if pair[0].high >= pair[1].low for c in pair}
        if not close:
            return cuts
        for minimal in close:
            bits[minimal] *= 4


def simplest_between(low: Rational | None, high: Rational | None) -> Rational:
    """Return the fraction of least denominator, then least size, in an open interval."""
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    if low is None or low < 0:
        assert high is not None
        return -simplest_between(-high, None if low is None else -low)
    wholes = []
    while high is not None and (whole := low.floor()) + 1 >= high:
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def irreducible_factors(p: Univariate) -> list[Coefficients]:
    if p.degree() < 1:
        return []
    checkpoint()
    return [tuple(map(int, f.coeffs())) for f, _ in p.numer().factor()[1]]


def as_univariate(p: MPoly, slot: int) -> Univariate:
    return fmpq_poly(integer_coefficients(p, slot) if p else [])
