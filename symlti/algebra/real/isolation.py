"""The real roots of integer polynomials in one variable, and simple fractions between them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_poly

from symlti.algebra.field.enclosures import ends, integer_coefficients, real_roots
from symlti.algebra.field.ring import MPoly, Rational
from symlti.runtime import checkpoint

Univariate: TypeAlias = Any  # flint.fmpq_poly
Coefficients: TypeAlias = tuple[int, ...]  # of an irreducible polynomial, lowest power first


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
def _balls(minimal: Coefficients, bits: int) -> list[Any]:
    checkpoint()
    return real_roots(minimal, bits)


def cuts_of(minimal: Coefficients, bits: int = 64) -> list[Cut]:
    if len(minimal) == 2:
        root = fmpq(-minimal[0], minimal[1])
        return [Cut(minimal, 0, root, root)]
    return [Cut(minimal, k, *ends(ball)) for k, ball in enumerate(_balls(minimal, bits))]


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
