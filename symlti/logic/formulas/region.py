"""A set of parameter values, and what can be seen about it without a search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from symlti.algebra.field.enclosures import constant_sign
from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly, Rule, coefficients, has_odd_degree, rewrite, slots_of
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
    common_axis,
    conjuncts,
    factors_of,
    negation,
    parameters_of,
    product_has,
    rebuilt,
)
from symlti.logic.formulas.line import Line
from symlti.logic.formulas.samples import COUNT, Interval, Sample
from symlti.logic.formulas.space import Product, Space


class Region:
    """The parameter values at which some facts hold.

    An equation that is linear in a parameter is solved, and that parameter leaves the other facts.
    Any other equation stays a fact, and gives a rule that lowers powers.
    """

    def __init__(
        self,
        space: Space,
        facts: Sequence[Formula] = (),
        solved: Sequence[tuple[Atom, Rule]] = (),
    ) -> None:
        self.space, self.solved = space, tuple(solved)
        self.facts = conjuncts(all_of(facts))
        self.is_empty = self.facts == (False,)
        self._stated = {fact.factors: fact.signs for fact in self.facts if isinstance(fact, Atom)}
        self._signs: dict[Factor, Signs] = {}
        self._intervals: dict[int, list[Interval]] = {}
        self.answers: dict[Formula, bool] = {}  # to "is it possible?"

    def where(self, formula: Formula) -> Region:
        """Return the part of this region in which `formula` holds."""
        formula = self.narrow(formula)
        if formula is True:
            return self
        wider = Region(self.space, [*self.facts, formula], self.solved)
        if wider.is_empty or (found := wider._solvable()) is None:
            return wider
        rest = all_of(fact for fact in wider.facts if fact != found[0])
        return Region(self.space, (), [*self.solved, found]).where(rest)

    @cached_property
    def equations(self) -> list[Atom]:
        """The equations that could not be solved."""
        stated = [fact for fact in self.facts if isinstance(fact, Atom) and fact.is_equation]
        return sorted(stated, key=lambda atom: atom.factors[0].size)

    def _solvable(self) -> tuple[Atom, Rule] | None:
        for atom in self.equations:
            if len(atom.factors) == 1 and (rule := self.linear_rule(atom.factors[0])):
                return atom, rule
        return None

    def linear_rule(self, factor: Factor) -> Rule | None:
        """Solve `factor = 0` for a parameter, if one can be had without a new case."""
        generators, degrees = self.space.field.generators, factor.poly.degrees()
        inner = frozenset().union(*(generators[slot].needs for slot in factor.slots))
        options = [
            Rule.solving(factor.poly, slot)
            for slot in factor.slots
            if degrees[slot] == 1 and slot in factor.parameters and slot not in inner
        ]
        options.sort(key=lambda rule: (rule.lead.total_degree(), len(rule.lead), -rule.slot))
        return next((rule for rule in options if 0 not in self._written_signs(rule.lead)), None)

    @cached_property
    def rules(self) -> list[Rule]:
        """Rewritings that are valid in the region: the solved equations, then the others."""
        lowering: dict[int, Rule] = {}
        for atom in self.equations:
            factor = atom.factors[0]
            p = rewrite(factor.poly, self.space.field.one, list(lowering.values()))[0]
            options = [
                (p.degrees()[slot], -slot)
                for slot in factor.slots
                if len(atom.factors) == 1
                and slot not in lowering
                and not self.space.field.generators[slot].constant
                and p.degrees()[slot] > 0
                and coefficients(p, slot)[-1].is_constant()
            ]
            if options:
                slot = -min(options)[1]
                lowering[slot] = Rule.solving(p, slot)
        lowering.update(list(self._half_turns(lowering)))
        return [rule for _, rule in self.solved] + list(lowering.values())

    def _half_turns(self, lowering: dict[int, Rule]) -> Iterator[tuple[int, Rule]]:
        """A sine is 0 where its cosine is ±1, and a cosine that is not 1 is -1 where that is 0."""
        field = self.space.field
        for slot, generator in enumerate(field.generators):
            if generator.kind is not Kind.COS:
                continue
            sine, ends = generator.index, [field.gen(slot) - 1, field.gen(slot) + 1]
            if slot in lowering and lowering[slot].equation() in ends:
                yield sine, Rule.solving(field.gen(sine), sine)
            elif sine in lowering and lowering[sine].equation() == field.gen(sine):
                for end, other in (ends, ends[::-1]):
                    if 0 not in self._written_signs(other):
                        yield slot, Rule.solving(end, slot)

    @cached_property
    def shortening_rules(self) -> list[Rule]:
        """The rules to compute with: those that do not trade one power for higher ones."""
        solving, lowering = self.rules[: len(self.solved)], self.rules[len(self.solved) :]
        return solving + [r for r in lowering if r.equation().total_degree() == r.degree]

    def product(self, p: MPoly) -> Product:
        """Return a product of factors that has the sign of `p` throughout the region."""
        field = self.space.field
        if not self.solved and not self.equations:
            return self._product_of(*rewrite(p, field.one, field.identities))
        solving = [rule for _, rule in self.solved]
        num, den = rewrite(p, field.one, [*solving, *field.identities, *solving])
        lower, below = rewrite(num, den, [*self.rules, *field.identities, *self.rules])
        return (
            self._product_of(lower, below) if len(lower) < len(num) else self._product_of(num, den)
        )

    def _product_of(self, num: MPoly, den: MPoly) -> Product:
        (sign, above), (other, below) = self.space.product(num), self.space.product(den)
        return sign * other, above + [(f, 1) for f, power in below if power % 2]

    @cached_property
    def _positive_slots(self) -> set[int]:
        lone = (fs[0] for fs, signs in self._stated.items() if signs == POSITIVE and len(fs) == 1)
        return {f.slots[0] for f in lone if f.plain and len(f.poly) == 1}

    def _is_plainly_positive(self, p: MPoly) -> bool:
        """Say whether this is like a sum of masses, which need not be factored to see its sign."""
        known = self._positive_slots
        return bool(known and p and known.issuperset(slots_of(p)) and min(p.coeffs()) > 0)

    @cached_property
    def is_box(self) -> bool:
        """Say whether the facts are like m > 0, k ≠ 1: a linear one each for some parameters."""
        bounds = [fs[0] for fs, signs in self._stated.items() if len(fs) == 1 and signs != ZERO]
        axes = {f.axis for f in bounds if f.degree == 1} - {None}
        return not self.solved and len(axes) == len(self.facts)

    def atom(self, p: MPoly, signs: Signs) -> Formula:
        """Return a short formula that, in the region, says that `p` has one of `signs`."""
        if self._is_plainly_positive(p):
            return 1 in signs
        return rebuilt(product_has(*self.product(p), signs), self._trimmed)

    def narrow(self, formula: Formula) -> Formula:
        """Return a formula that is equivalent in the region, without what is plain there."""
        if self.is_empty:
            return False
        if isinstance(formula, bool):
            return formula
        if formula in self.facts or negation(formula) in self.facts:
            return formula in self.facts
        return rebuilt(formula, self._narrowed)

    def _narrowed(self, atom: Atom) -> Formula:
        trimmed = self._trimmed(atom)
        if not self.solved and not self.equations:
            return trimmed
        return rebuilt(trimmed, self._rewritten)

    def _rewritten(self, atom: Atom) -> Formula:
        sign = 1
        powers: list[tuple[Factor, int]] = []
        for factor in atom.factors:
            inner, more = self.product(factor.poly)
            sign, powers = sign * inner, powers + more
        return rebuilt(product_has(sign, powers, atom.signs), self._trimmed)

    def _trimmed(self, atom: Atom) -> Formula:
        """Drop from an atom the factors and the signs that are known."""
        if len(atom.factors) == 1:
            known = self.signs_of(atom.factors[0])
        else:
            sign, powers = 1, []
            for factor in atom.factors:
                signs = self.signs_of(factor)
                sign *= 0 if signs == ZERO else -1 if signs <= NONPOSITIVE else 1
                if signs not in (POSITIVE, NEGATIVE):
                    powers.append((factor, 1 if signs >= NONZERO else 2))
            shorter = product_has(sign, powers, atom.signs)
            if shorter != atom:
                return rebuilt(shorter, self._trimmed)
            known = self._stated.get(atom.factors, ANY)
            if not any(0 in self.signs_of(factor) for factor in atom.factors):
                known &= NONZERO
        left = atom.signs & known
        return bool(left) if left == known or not left else Atom(atom.factors, left)

    def known_signs(self, p: MPoly) -> Signs:
        """Return a set that holds every sign of `p` in the region."""
        if self._is_plainly_positive(p):
            return POSITIVE
        if not self.facts and not self.solved and self.space.field.free and has_odd_degree(p):
            return ANY
        return self._signs_of_product(*self.product(p))

    def _written_signs(self, p: MPoly) -> Signs:
        return self._signs_of_product(*self.space.product(p))

    def _signs_of_product(self, sign: int, powers: list[tuple[Factor, int]]) -> Signs:
        found = frozenset({sign})
        for factor, power in powers:
            found = frozenset(a * b**power for a in found for b in self.signs_of(factor))
        odd = tuple(sorted((f for f, power in powers if power % 2), key=hash))
        if len(odd) > 1 and odd in self._stated:
            vanishing = {0} if len(odd) < len(powers) else set()
            found &= {sign * s for s in self._stated[odd]} | vanishing
        return found

    def signs_of(self, factor: Factor) -> Signs:
        if factor not in self._signs:
            signs = self._stated.get((factor,), ANY)
            if factor.axis is not None:
                if len(signs) > 1 and (factor.degree > 1 or self.facts_on(factor.axis) is not True):
                    line, cells = self.line(factor.axis, [factor])
                    signs = frozenset(line.signs(cell)(factor) or 0 for cell in cells)
            elif len(factor.poly) == 1:
                signs &= self._signs_of_generator(factor.slots[0])
            elif len(signs) > 1:
                signs &= self._signs_by_terms(factor)
            self._signs[factor] = signs
        return self._signs[factor]

    def restrict(self, factor: Factor, signs: Signs) -> None:
        """Remember what a search has proved about the signs of a factor."""
        self._signs[factor] = signs

    def _signs_of_generator(self, slot: int) -> Signs:
        generator = self.space.field.generators[slot]
        if generator.kind is Kind.ROOT and generator.argument is not None:
            return NONNEGATIVE if 0 in self._written_signs(generator.argument[0]) else POSITIVE
        return POSITIVE if generator.kind in (Kind.EXP, Kind.SPECTRAL) else ANY

    def _signs_by_terms(self, factor: Factor) -> Signs:
        """A sum whose terms are all of one sign has that sign."""
        field = self.space.field
        known = [
            (slot, frozenset({constant_sign(field, field.gen(slot))}))
            if field.generators[slot].constant
            else (slot, self.signs_of(self.space.variable(slot)))
            for slot in factor.slots
        ]
        doubtful = [(slot, signs) for slot, signs in known if signs != POSITIVE]
        side, strict = 0, False
        for k, c in enumerate(factor.poly.coeffs()):
            sign, nonzero = 1 if c > 0 else -1, True
            powers = factor.poly.monomial(k) if doubtful else ()
            for slot, signs in doubtful:
                if powers[slot] % 2 and signs >= NONZERO:
                    return ANY
                sign *= -1 if powers[slot] % 2 and -1 in signs else 1
                nonzero = nonzero and not (powers[slot] and 0 in signs)
            if side == -sign:
                return ANY
            side, strict = sign, strict or nonzero
        return frozenset({side} if strict else {side, 0})

    @cached_property
    def _by_axis(self) -> dict[int | None, Formula]:
        groups: dict[int | None, list[Formula]] = {}
        for fact in self.facts:
            groups.setdefault(common_axis(factors_of(fact)), []).append(fact)
        return {axis: all_of(group) for axis, group in groups.items()}

    def facts_on(self, axis: int) -> Formula:
        """Return the facts that concern one parameter alone."""
        return self._by_axis.get(axis, True)

    def line(self, axis: int, factors: Sequence[Factor]) -> tuple[Line, list[int]]:
        """Return a parameter's line, cut also by `factors`, and the cells that its facts allow."""
        facts = self.facts_on(axis)
        line = Line(dict.fromkeys([*factors_of(facts), *factors]))
        return line, line.where(facts)

    def intervals(self, axis: int) -> list[Interval]:
        if axis not in self._intervals:
            line, cells = self.line(axis, [])
            self._intervals[axis] = [line.inside(cell) for cell in cells if cell % 2 == 0]
        return self._intervals[axis]

    @cached_property
    def samples(self) -> list[Sample]:
        """Points within each parameter's own bounds. They need not satisfy the other facts."""
        return [Sample(self.space.field, number, self.intervals) for number in range(COUNT)]

    @cached_property
    def _scopes(self) -> list[tuple[Formula, frozenset[int]]]:
        # A solved parameter is free to follow, unless it lives on inside a root or a sine.
        facts = [*self.facts, *([] if self.space.field.free else [eq for eq, _ in self.solved])]
        return [(fact, parameters_of(fact)) for fact in facts]

    def facts_near(self, parameters: frozenset[int]) -> list[Formula]:
        """Return the facts that bear on some parameters, directly or through others."""
        while True:
            near = [(fact, scope) for fact, scope in self._scopes if scope & parameters]
            reached = parameters.union(*(scope for _, scope in near))
            if reached == parameters:
                return [fact for fact, _ in near]
            parameters = reached
