"""The coefficients of a stable spectral factor, as generators that their equations tie together.

For a monic g of degree n, write |g(iω)|² = ω²ⁿ + ... + c₁ω² + c₀. Comparing coefficients gives

    gₖ² - 2 gₖ₋₁ gₖ₊₁ + 2 gₖ₋₂ gₖ₊₂ - ... = cₖ,

which has one solution with g stable. Each equation removes the square of one coefficient, and that
ends, because it moves two indices apart. So a number has at most 2ⁿ terms, with short coefficients.
As a polynomial in one primitive element it would have as many, each of thousands of digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp
from flint import arb, fmpq_mat, fmpz_mpoly_ctx

from symlti.algebra.field.balls import Ball, precision
from symlti.algebra.field.enclosures import Evaluation
from symlti.algebra.field.generators import Kind, Restart, current
from symlti.algebra.field.ring import MPoly, Rule, key_of, slots_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.determinants import det
from symlti.algebra.linalg.mat import Mat, cleared
from symlti.algebra.real.spectral_balls import cross_terms, enclose_factor
from symlti.runtime import checkpoint


def _lowered(p: MPoly, rules: Sequence[Rule]) -> tuple[MPoly, int]:
    """As `Rule.apply`, for rules with one `lead` of which each may undo the work of another."""
    scaled = 0
    while True:
        checkpoint()
        degrees = p.degrees()
        rule = max(rules, key=lambda rule: degrees[rule.slot])
        if degrees[rule.slot] < 2:
            return p, scaled
        p, more = rule.apply(p)
        scaled += more


@dataclass(frozen=True)
class _TiedRule(Rule):
    """One of the equations, which applies them all."""

    others: Sequence[Rule] = field(default=(), compare=False)

    def apply(self, p: MPoly) -> tuple[MPoly, int]:
        return _lowered(p, self.others)


class Family:
    """The generators g₁ ... gₙ₋₁ of one factor. Its cₖ are `numerators` over `lead`."""

    def __init__(self, c: Sequence[Scalar], lowest: Scalar, slots: Sequence[int]) -> None:
        home = current()
        (*self.numerators, bottom), self.lead = cleared([*c, lowest])
        self.g = [lowest, *(Scalar(home.gen(slot), home.one) for slot in slots), Scalar.of(1)]
        self.rules = []
        for k, slot in enumerate(slots, 1):
            tail = Scalar(self.lead, home.one) * cross_terms([Scalar.of(0), *self.g[1:]], k)
            if 2 * k < len(self.g):  # the term with g₀, whose denominator is in `lead`
                tail += Scalar(bottom, home.one) * self.g[2 * k] * (2 if k % 2 else -2)
            self.rules.append(Rule(slot, self.lead, (self.numerators[k] + tail.num, home.zero)))
        self._known: dict[int, list[Ball]] = {}  # by precision, if there are no parameters
        self.constant = all(x.is_constant() for x in c)

    def equation(self, slot: int) -> MPoly:
        return next(rule for rule in self.rules if rule.slot == slot).equation()

    @cached_property
    def positives(self) -> list[MPoly]:
        """Polynomials that are all positive iff g is stable, by Liénard and Chipart."""
        n = len(self.g) - 1
        index = [[n - 2 * j + i - 1 for j in range(n)] for i in range(n)]
        hurwitz = Mat([[self.g[k] if 0 <= k <= n else 0 for k in row] for row in index])
        minors = [det(hurwitz[:k, :k]) for k in range(3 - n % 2, n, 2)]
        return [x.num * x.den for x in (*self.g[:-1], *minors)]

    def balls(self, evaluation: Evaluation) -> list[Ball]:
        """Return enclosures of g₀ ... gₙ₋₁, which are not finite where there is no such factor."""
        if evaluation.bits in self._known:
            return self._known[evaluation.bits]
        with precision(evaluation.bits):
            c = [evaluation.ball(p) / evaluation.ball(self.lead) for p in self.numerators]
        found = enclose_factor(c, evaluation.bits) or [arb.nan()] * len(c)
        if self.constant:
            self._known[evaluation.bits] = found
        return found


def named_coefficients(c: Sequence[Scalar], lowest: Scalar, names: Sequence[sp.Expr]) -> Family:
    """Return the family of the factor with g₀ = `lowest`, whose g₁ ... gₙ₋₁ stand for `names`."""
    home = current()
    key = (Kind.SPECTRAL, *(key_of(p) for x in c for p in (x.num, x.den)))
    if (key, 1) not in home.slots:
        slots = range(len(home.generators), len(home.generators) + len(names))
        if slots.stop > home.plan.capacity:
            home.plan.reserve(slots.stop)
            raise Restart
        family = Family(c, lowest, slots)
        inner = [slot for x in (*c, lowest) for p in (x.num, x.den) for slot in slots_of(p)]
        needs = home.closure(inner).union(slots)
        for k, (name, rule) in enumerate(zip(names, family.rules, strict=True), 1):
            tied = _TiedRule(rule.slot, rule.lead, rule.tail, family.rules)
            slot = home.add((key, k), Kind.SPECTRAL, name, rule=tied, index=k)
            home.generators[slot] = replace(
                home.generators[slot], needs=needs, constant=family.constant, family=family
            )
        home.entangled |= family.constant
    return home.generators[home.slots[key, 1]].family


def coefficient_polynomial(c: Sequence[Scalar], k: int) -> list[int]:
    """Return an integer polynomial of degree 2ⁿ with the root gₖ, lowest power first.

    The cₖ are rational. It is the characteristic polynomial of multiplying by gₖ.
    """
    n, values = len(c), [x.as_fraction() for x in c]
    context, lead = fmpz_mpoly_ctx.get(("g", n), "lex"), math.lcm(*(x.denominator for x in values))
    one = context.constant(1)
    g = [*context.gens(), one]
    rules = [
        Rule(j, one * lead, (cross_terms(g, j) * lead + int(values[j] * lead), one * 0))
        for j in range(n)
    ]
    image = fmpq_mat(2**n, 2**n)
    for row in range(2**n):
        monomial = math.prod((g[j] for j in range(n) if row >> j & 1), start=g[k])
        p, scaled = _lowered(monomial, rules)
        for powers, coefficient in p.terms():
            column = sum(int(e) << j for j, e in enumerate(powers))
            image[row, column] = coefficient
            image[row, column] /= lead**scaled
    return [int(x) for x in image.charpoly().numer().coeffs()]
