"""Finding a shorter formula on the same polynomials, by guessing and checking.

The guess is a short formula that separates the known points inside the set from those outside.
The solver then proves it equivalent, or gives one more point. Sets of points are bit masks.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from symlti.logic.formulas import formula as formulas
from symlti.logic.formulas.formula import (
    Atom,
    Factor,
    Formula,
    all_of,
    any_of,
    atoms,
    both,
    factors_of,
    length,
    negation,
    parameters_of,
    truth,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import find
from symlti.logic.formulas.solver import GaveUp
from symlti.runtime import checkpoint

_MOST_FACTORS = 20
_MOST_SIZE = 14  # of one polynomial: with longer ones, no arrangement would read well
_MOST_ROUNDS = 60
SIGN_ORDER = (
    formulas.POSITIVE,
    formulas.NEGATIVE,
    formulas.ZERO,
    formulas.NONZERO,
    formulas.NONNEGATIVE,
    formulas.NONPOSITIVE,
)


@dataclass
class SignLiteral:
    atom: Atom
    points: int = 0  # where it is true


def shortest_cover(
    region: Region, formula: Formula, source: Formula, *, products: bool = True
) -> Formula | None:
    """Return an equivalent of `formula` on its polynomials and those of `source`, or None."""
    scope = parameters_of(formula)
    factors = factors_of(formula)
    largest = max(f.size for f in factors)
    if len(factors) > _MOST_FACTORS or largest > _MOST_SIZE:
        return None
    spare = [f for f in factors_of(source) if f.parameters <= scope and f.size <= largest]
    factors = list(dict.fromkeys(factors + sorted(spare, key=lambda f: f.size)))[:_MOST_FACTORS]
    stated = (*atoms(formula), *atoms(source)) if products else ()
    several = [a.factors for a in stated if set(a.factors) <= set(factors)]
    bases = sorted(dict.fromkeys([*((f,) for f in factors), *several]), key=_weight)
    literals = [
        SignLiteral(Atom(base, signs))
        for base in bases
        for signs in SIGN_ORDER
        if len(base) == 1 or signs not in (formulas.ZERO, formulas.NONZERO)
    ]
    seen: set[tuple[int | None, ...]] = set()
    sides = [0, 0]  # the points outside, and those inside

    def add(sign: Callable[[Factor], int | None]) -> None:
        key = tuple(map(sign, factors))
        if key in seen or None in key:
            return
        bit = 1 << len(seen)
        seen.add(key)
        sides[bool(truth(formula, sign))] |= bit
        for literal in literals:
            literal.points |= bit if truth(literal.atom, sign) else 0

    context = all_of(region.facts_near(scope))
    for sample in region.samples:
        if truth(context, sample.sign):
            add(sample.sign)
    for _ in range(_MOST_ROUNDS):
        guess = fit_formula(literals, sides[1], sides[0])
        if length(guess)[0] > length(formula)[0] + 2 or region.space.effort.is_spent:
            return None
        try:
            errors = [both(formula, negation(guess)), both(guess, negation(formula))]
            witnesses = [w for error in errors if (w := find(region, error, factors))]
        except GaveUp:
            return None
        if not witnesses:
            return guess
        for witness in witnesses:
            add(witness.sign)
    return None


def _weight(base: tuple[Factor, ...]) -> int:
    return sum(f.size for f in base)


def fit_formula(literals: list[SignLiteral], inside: int, outside: int, depth: int = 3) -> Formula:
    """Return a short formula that is true at the points `inside` and false at those `outside`."""
    checkpoint()
    if not inside or not outside:
        return bool(inside)
    options = [_sum_of_products(literals, inside, outside)]
    if length(options[0])[0] > 1:
        options.append(negation(_sum_of_products(literals, outside, inside)))
    if depth and min(length(option)[0] for option in options) > 2:
        if (found := _factored(literals, inside, outside, depth)) is not None:
            options.append(found)
        if (found := _factored(literals, outside, inside, depth)) is not None:
            options.append(negation(found))
    return min(options, key=length)


def _factored(literals: list[SignLiteral], inside: int, outside: int, depth: int) -> Formula | None:
    """Put in front what holds at every point inside, and fit the rest."""
    needed = [x for x in literals if not inside & ~x.points and outside & ~x.points]
    if not needed:
        return None
    left = outside & _meet(needed)
    inner = fit_formula(literals, inside, left, depth - 1)
    front = _product(needed, inside, outside & _points(literals, inner))
    return both(*[x.atom for x in front], inner)


def _points(literals: list[SignLiteral], formula: Formula) -> int:
    if isinstance(formula, bool):
        return -1 if formula else 0
    if isinstance(formula, Atom):
        same = [x.points for x in literals if x.atom.factors == formula.factors]
        sides = {1: same[0], -1: same[1], 0: ~same[0] & ~same[1]}
        return sum(sides[sign] for sign in formula.signs)
    parts = [_points(literals, part) for part in formula.parts]
    total = parts[0]
    for part in parts:
        total = total & part if formula.every else total | part
    return total


def _meet(literals: list[SignLiteral]) -> int:
    points = -1
    for literal in literals:
        points &= literal.points
    return points


def _product(options: list[SignLiteral], keep: int, outside: int) -> list[SignLiteral]:
    """Choose few of `options` that together exclude `outside`, keeping much of `keep`."""
    chosen: list[SignLiteral] = []
    left = outside
    while left:
        best = max(
            options,
            key=lambda x: (left & ~x.points).bit_count() * (1 + (keep & x.points).bit_count()),
        )
        chosen.append(best)
        left, keep = left & best.points, keep & best.points
    for literal in sorted(chosen, key=lambda x: -_weight(x.atom.factors)):
        rest = [x for x in chosen if x is not literal]
        if not outside & _meet(rest):
            chosen = rest
    if len(chosen) > 2 and math.comb(len(options), 2) < 600:
        pairs = (list(pair) for pair in combinations(options, 2))
        return next((pair for pair in pairs if not outside & _meet(pair)), chosen)
    return chosen


def _sum_of_products(literals: list[SignLiteral], inside: int, outside: int) -> Formula:
    terms: list[list[SignLiteral]] = []
    left = inside
    while left:
        seeds = [1 << k for k in range(left.bit_length()) if left >> k & 1]
        options = [
            _product([x for x in literals if x.points & seed], left, outside)
            for seed in seeds[:: 1 + len(seeds) // 6]
        ]
        terms.append(max(options, key=lambda term: (left & _meet(term)).bit_count() / len(term)))
        left &= ~_meet(terms[-1])
    for term in sorted(terms, key=len, reverse=True):
        rest = [other for other in terms if other is not term]
        uncovered = inside
        for other in rest:
            uncovered &= ~_meet(other)
        if not uncovered:
            terms = rest
    return any_of(all_of(x.atom for x in term) for term in terms)
