"""The shortest way to write a polynomial: as a sum of products, whose factors are such sums again.

`K - a²b - a²c - …` is `K - (a + b)(a + c)(b + c)`. The ways to split a sum are by the powers of one
parameter, by the signs of its terms, and as an algorithm or the user first wrote it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from symlti.algebra.field.ring import MPoly, coefficients, factorize, key_of, slots_of
from symlti.algebra.field.to_sympy import expanded
from symlti.logic.formulas.formula import NONPOSITIVE, Signs
from symlti.logic.formulas.positivity import signs_of_sum
from symlti.logic.formulas.region import Region

MOST_TERMS = 80  # no arrangement makes a longer polynomial readable
_MOST_WORK = 2500  # terms that are factored, for one polynomial
_MOST_FACTORED = 400  # polynomials, for one call
_BRACKETS = 5  # what a pair counts for, in characters: it is harder to read than it is long


class Split(NamedTuple):
    length: int
    summands: list[MPoly]


class Arranger:
    """Writes the polynomials of one atom. A factor whose sign is known is written positive."""

    def __init__(self, region: Region) -> None:
        self.region, self.field = region, region.space.field
        # A call arranges each polynomial once, and once it has done many, writes out the rest.
        self._factored: dict[Hashable, tuple[int, list[tuple[MPoly, int]]]]
        self._best: dict[Hashable, Split]
        self._factored, self._best = region.space.kept.setdefault(Arranger, ({}, {}))
        self._work = _MOST_WORK if len(self._factored) < _MOST_FACTORED else -1
        self._widths = [
            len(str(g.expr)) if not g.expr.is_Symbol else len(g.expr.name)
            for g in self.field.generators
        ]

    def summands(self, f: MPoly) -> list[MPoly]:
        """Return the parts of the shortest sum for an irreducible polynomial."""
        sign = 1 if f.leading_coefficient() > 0 else -1
        return [part * sign for part in self._split(f * sign, tries=4).summands]

    def total(self, parts: Sequence[MPoly]) -> sp.Expr:
        return sp.Add(*map(self.product, parts))

    def product(self, above: MPoly, below: MPoly | None = None) -> sp.Expr:
        """Return `above / below`, factored. A minus sign goes into a difference if there is one."""
        number, factors = self._oriented(above)
        if below is not None:
            divisor, others = self._oriented(below)
            number, factors = number / divisor, factors + [(f, -power) for f, power in others]
        if number < 0 and (k := self._difference(factors)) is not None:
            number, factors[k] = -number, (-factors[k][0], factors[k][1])
        return sp.Mul(number, *[self._sum(f) ** power for f, power in factors])

    def signs(self, p: MPoly) -> Signs:
        """Return the signs that `p` may have. Its shortest sum may show them: R²(1 - D)² + L."""
        known = self.region.known_signs(p)
        if len(known) == 1 or not 2 < len(p) <= MOST_TERMS:
            return known
        found = frozenset({1 if self._factors(p)[0] > 0 else -1})
        for f, power in self._factors(p)[1]:
            own = self.region.known_signs(f)
            if len(own) > 1 and len(f) > 2:
                own &= signs_of_sum(map(self.region.known_signs, self.summands(f)))
            found = frozenset(a * b**power for a in found for b in own)
        return known & found

    def is_written_negative(self, p: MPoly) -> bool:
        return bool(self._oriented(p)[0] < 0)

    def has_difference(self, p: MPoly) -> bool:
        return self._difference(self._oriented(p)[1]) is not None

    def _difference(self, factors: list[tuple[MPoly, int]]) -> int | None:
        mixed = (k for k, (f, n) in enumerate(factors) if n % 2 and n > 0 and min(f.coeffs()) < 0)
        return next((k for k in mixed if -1 in self.region.known_signs(factors[k][0])), None)

    def _sum(self, f: MPoly) -> sp.Expr:
        if len(f) < 3 or len(f) > MOST_TERMS:
            return expanded(f)
        parts = self.summands(f)
        return expanded(f) if len(parts) == len(f) else self.total(parts)

    def _oriented(self, p: MPoly) -> tuple[sp.Rational, list[tuple[MPoly, int]]]:
        number, found = self._factors(p)
        factors = []
        for f, power in found:
            mixed = len(f) > 1 and min(f.coeffs()) < 0
            if mixed and self.region.known_signs(f) <= NONPOSITIVE:
                number, f = number * (-1) ** power, -f
            factors.append((f, power))
        return sp.Integer(number), factors

    def _factors(self, p: MPoly) -> tuple[int, list[tuple[MPoly, int]]]:
        if (key := key_of(p)) not in self._factored:
            self._work -= len(p)
            self._factored[key] = factorize(p)
        return self._factored[key]

    def _split(self, f: MPoly, tries: int) -> Split:
        """Rank the splits by a first look, and work out the best few of them in full."""
        if (key := key_of(f)) not in self._best:
            best = Split(self._written_out(f), self._terms(f))
            if len(f) > 2:
                stated = self.region.space.splits_of(f)
                options = sorted(self._options(f), key=lambda x: self._joined(x, deep=False).length)
                for parts in [*stated, *options[:tries]]:
                    best = min(best, self._joined(parts, deep=True), key=lambda x: x.length)
            self._best[key] = best
        return self._best[key]

    def _options(self, f: MPoly) -> Iterator[list[MPoly]]:
        slots, terms = slots_of(f), self._terms(f)
        if len(slots) < 2 or self._work < 0:
            return
        positive = sum((t for t in terms if t.leading_coefficient() > 0), self.field.zero)
        splits = [
            [positive, f - positive],
            [f - terms[-1], terms[-1]] if terms[-1].is_constant() else [],
        ]
        for slot in slots:
            x = self.field.gen(slot)
            powers = [c * x**k for k, c in enumerate(coefficients(f, slot)) if c]
            splits += [powers, [f - powers[0], powers[0]] if len(powers) > 2 else []]
        yield from (parts for parts in splits if parts and all(parts))

    def _joined(self, parts: list[MPoly], deep: bool) -> Split:
        length, summands = -3, []
        for part in parts:
            number, factors = self._factors(part)
            sums = {k: self._inner(f, deep) for k, (f, _) in enumerate(factors) if len(f) > 1}
            if len(factors) == len(sums) == 1 and factors[0][1] == 1:  # it needs no brackets
                length += 3 + sums[0].length + _digits(number) * len(sums[0].summands)
                summands += [x * number for x in sums[0].summands]
                continue
            length += 2 + _digits(number)
            for k, (f, power) in enumerate(factors):
                own = sums[k].length + _BRACKETS if k in sums else self._widths[slots_of(f)[0]]
                length += 1 + own + (2 if power > 1 else 0)
            summands.append(part)
        return Split(length, summands)

    def _inner(self, f: MPoly, deep: bool) -> Split:
        return self._split(f, tries=2) if deep else Split(self._written_out(f), [])

    def _terms(self, f: MPoly) -> list[MPoly]:
        return [self.field.context.from_dict({powers: c}) for powers, c in f.terms()]

    def _written_out(self, f: MPoly) -> int:
        length = -3
        for powers, c in f.terms():
            letters = zip(powers, self._widths, strict=False)
            own = sum(width + (3 if e > 1 else 1) for e, width in letters if e)
            length += 2 + (own + _digits(int(c)) if own else max(_digits(int(c)), 2))
        return length


def _digits(number: int) -> int:
    """Return the room that a coefficient takes, with its `*`."""
    return 0 if abs(number) == 1 else 2 + abs(number).bit_length() * 3 // 10
