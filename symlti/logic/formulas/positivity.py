"""Proving the sign of a polynomial as one would by hand, where it is too long for the solver.

Each rule writes the polynomial as a sum of products whose signs are known, or are proved in turn.
A rule that does not apply proves nothing, and the question goes on to the solver.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice

from symlti.algebra.field.ring import MPoly, coefficients, product_of
from symlti.logic.formulas.formula import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Factor,
    Formula,
    Signs,
    all_of,
    conjuncts,
    flipped,
    truth,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.samples import Sample
from symlti.runtime import checkpoint

_MOST_ATOMS = 3  # of one goal, that are tried
_MOST_PROOFS = 25  # of parts, for one atom
_MOST_TERMS = 400


def is_refuted(region: Region, goal: Formula) -> bool:
    """Say whether the other inequalities in a conjunction plainly rule out one of its atoms."""
    atoms = [part for part in conjuncts(goal) if isinstance(part, Atom)]
    atoms = [atom for atom in atoms if all(f.plain for f in atom.factors)]
    if not any(atom.signs not in (ZERO, NONZERO) for atom in atoms):
        return False
    suspects = (_unseen(region, atom, atoms) for atom in atoms if _is_worth_a_proof(atom))
    return any(
        prover.signs(product_of(f.poly for f in atom.factors)).isdisjoint(atom.signs)
        for atom, prover in islice(filter(None, suspects), _MOST_ATOMS)
    )


def _is_worth_a_proof(atom: Atom) -> bool:
    return 1 < sum(len(f.poly) for f in atom.factors) <= _MOST_TERMS


def _unseen(region: Region, atom: Atom, atoms: list[Atom]) -> tuple[Atom, _Prover] | None:
    """Return a prover for the atom, unless it holds, or changes sign, at the samples."""
    facts = [other for other in atoms if other != atom and not other.is_equation]
    samples = [x for x in region.samples if truth(all_of(facts), x.sign)]
    seen = {math.prod(x.sign(f) or 0 for f in atom.factors) for x in samples}
    if not seen or seen & atom.signs or seen >= NONZERO:
        return None
    return atom, _Prover(Region(region.space, facts), samples)


def _of_product(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


def signs_of_sum(terms: Iterable[Signs]) -> Signs:
    total = ZERO
    for signs in terms:
        if total | signs >= NONZERO:
            return ANY
        total = (total | signs) - (ZERO if 0 not in total & signs else frozenset())
    return total


class _Prover:
    def __init__(self, region: Region, samples: list[Sample]) -> None:
        self.region, self.samples = region, samples[:12]
        self._left = _MOST_PROOFS
        self._proved: dict[Factor, Signs] = {}

    def signs(self, p: MPoly) -> Signs:
        """Return a set that holds every sign of `p` in the region."""
        sign, powers = self.region.space.product(p)
        total = frozenset({sign})
        for factor, power in powers:
            own = self._of_factor(factor) if power % 2 else self.region.signs_of(factor)
            total = _of_product(total, frozenset(x**power for x in own))
        return total

    def _of_factor(self, f: Factor) -> Signs:
        if f not in self._proved:
            known = self._proved[f] = self.region.signs_of(f)
            is_open = known >= NONZERO and len(f.poly) > 1 and self._left > 0
            if is_open and not {x.sign(f) for x in self.samples} >= NONZERO:
                self._left -= 1
                for signs in self._arguments(f):
                    known = self._proved[f] = known & signs
                    if len(known) < 2:
                        break
        return self._proved[f]

    def _of_power(self, slot: int, power: int) -> Signs:
        signs = self.region.signs_of(self.region.space.variable(slot))
        return frozenset(x**power for x in signs)

    def _arguments(self, f: Factor) -> Iterator[Signs]:
        yield self._by_squares(f.poly, f.slots)
        yield flipped(self._by_squares(-f.poly, f.slots))
        for parts in self.region.space.splits_of(f.poly):
            yield signs_of_sum(map(self.signs, parts))
        for fact in self.region.facts:
            if isinstance(fact, Atom) and len(fact.factors) == 1 and fact.signs != NONZERO:
                yield from self._by_fact(f, fact.factors[0])
        for slot in f.slots:
            checkpoint()
            parts = coefficients(f.poly, slot)
            yield signs_of_sum(
                _of_product(self.signs(c), self._of_power(slot, k)) for k, c in enumerate(parts)
            )
            if len(parts) == 3 and (lead := self.signs(parts[2])) in (POSITIVE, NEGATIVE):
                discriminant = self.signs(parts[1] ** 2 - 4 * parts[0] * parts[2])
                if discriminant <= NONPOSITIVE:
                    yield lead | (discriminant & ZERO)

    def _by_fact(self, f: Factor, known: Factor) -> Iterator[Signs]:
        """If `known` is c x + d, write cⁿ f in powers of it in place of x."""
        if known is f or len(known.poly) == 1:
            return
        for slot in set(known.slots) & set(f.slots):
            if known.poly.degrees()[slot] != 1 or f.poly.degrees()[slot] > 4:
                continue
            (d, c), parts = coefficients(known.poly, slot), coefficients(f.poly, slot)
            if (lead := self.signs(c)) not in (POSITIVE, NEGATIVE):
                continue
            x, n = f.poly.context().gen(slot), len(parts) - 1
            shifted = sum((a * (x - d) ** k * c ** (n - k) for k, a in enumerate(parts)), x * 0)
            own = self.region.signs_of(known)
            signs = signs_of_sum(
                _of_product(self.signs(a), frozenset(y**k for y in own))
                for k, a in enumerate(coefficients(shifted, slot))
            )
            yield _of_product(signs, lead) if n % 2 else signs

    def _by_squares(self, p: MPoly, slots: tuple[int, ...]) -> Signs:
        """Take each term that may be negative into a square, with two positive terms."""
        terms = {tuple(int(e[k]) for k in slots): Fraction(int(c)) for e, c in p.terms()}
        signs = {}
        for powers, c in terms.items():
            signs[powers] = POSITIVE if c > 0 else NEGATIVE
            for slot, power in zip(slots, powers, strict=True):
                signs[powers] = _of_product(signs[powers], self._of_power(slot, power))
        spare = {powers: abs(c) for powers, c in terms.items() if signs[powers] <= NONNEGATIVE}
        for middle in [powers for powers in terms if powers not in spare]:
            square = terms[middle] ** 2 / 4
            for first in spare:
                second = tuple(2 * m - e for m, e in zip(middle, first, strict=True))
                if spare[first] * spare.get(second, 0) >= square:
                    spare[first], spare[second] = Fraction(0), spare[second] - square / spare[first]
                    break
            else:
                return ANY
        return (
            POSITIVE if any(c and signs[x] == POSITIVE for x, c in spare.items()) else NONNEGATIVE
        )
