"""A condition, solved for one of its parameters.

Each bound is known by a polynomial formula as well: x lies left of both roots of a quadratic f with
a positive leading coefficient iff f > 0 and f′ < 0. So the cases and bounds that cannot occur, or
that go without saying, are found with no square root in sight.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.ring import MPoly, coefficients, factorize, from_coefficients
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.arrangement import Arranger
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Factor,
    Formula,
    Junction,
    Signs,
    all_of,
    any_of,
    both,
    flipped,
    negation,
    parameters_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import joined, render
from symlti.logic.formulas.search import possible
from symlti.logic.formulas.sides import related
from symlti.logic.formulas.simplify import simplify
from symlti.notation import text
from symlti.reading import warn


def bounds_on(x: sp.Expr, formula: Formula) -> Boolean:
    run = this_run()
    return _solved(run.region, simplify(run.region, formula), run.field.slots[x])


def _solved(region: Region, formula: Formula, slot: int) -> Boolean:
    if slot not in parameters_of(formula) or isinstance(formula, bool):
        return render(region, formula)
    if parameters_of(formula) == {slot}:
        return _warned(region, render(region, formula), slot)
    if isinstance(formula, Junction):
        own = [part for part in formula.parts if parameters_of(part) == {slot}]
        free = [part for part in formula.parts if slot not in parameters_of(part)]
        join, kind = (all_of, sp.And) if formula.every else (any_of, sp.Or)
        inner = _beside(region, all_of(own + free)) if formula.every else region
        mixed = [_solved(inner, part, slot) for part in formula.parts if part not in own + free]
        return joined(kind, [render(region, join(free)), _solved(region, join(own), slot), *mixed])
    if len(formula.factors) > 1:
        return _solved(region, _factor_by_factor(region, formula), slot)
    return _of_factor(region, formula.factors[0], formula.signs, slot)


def _beside(region: Region, formula: Formula) -> Region:
    """Narrow the region without solving an equation, which might take away the parameter."""
    return Region(region.space, [*region.facts, formula], region.solved)


def _factor_by_factor(region: Region, atom: Atom) -> Formula:
    """Return the sign of a product as the possible signs of its factors."""
    first, rest = atom.factors[:1], atom.factors[1:]
    options = [
        both(Atom(first, POSITIVE), Atom(rest, atom.signs)),
        both(Atom(first, NEGATIVE), Atom(rest, flipped(atom.signs))),
    ]
    options += [Atom(first, ZERO)] if 0 in atom.signs else []
    return any_of(option for option in options if possible(region, option))


def _warned(region: Region, statement: Boolean, slot: int) -> Boolean:
    x = region.space.field.generators[slot].expr
    for relation in statement.atoms(sp.Rel):
        if relation.has(x) and (relation.lhs != x or relation.rhs.has(x)):
            warn(f"{text(relation)} has no formula for {x}, so it stays as it is.")
    return statement


def _of_factor(region: Region, factor: Factor, signs: Signs, slot: int) -> Boolean:
    generators = region.space.field.generators
    parts = coefficients(factor.poly, slot)
    if len(parts) > 3 or any(slot in generators[other].needs for other in factor.slots):
        return _warned(region, render(region, Atom((factor,), signs)), slot)
    cases: dict[Boolean, list[Formula]] = {}
    for case, bounds in _cases(region, parts, signs, slot):
        cases.setdefault(bounds, []).append(case)
    options = [
        joined(sp.And, [render(region, simplify(region, any_of(where))), bounds])
        for bounds, where in cases.items()
    ]
    return joined(sp.Or, options)


def _cases(
    region: Region, parts: list[MPoly], signs: Signs, slot: int
) -> Iterator[tuple[Formula, Boolean]]:
    """Yield conditions on the other parameters, each with the bounds that hold under it."""
    atom = region.space.atom
    if len(parts) == 1:
        yield atom(parts[0], signs), sp.true
        return
    if possible(region, flat := atom(parts[-1], ZERO)):
        for case, bounds in _cases(_beside(region, flat), parts[:-1], signs, slot):
            yield both(flat, case), bounds
    for side, wanted in ((1, signs), (-1, flipped(signs))):
        positive = [c * side for c in parts]
        if not possible(region, lead := atom(positive[-1], POSITIVE)):
            continue
        if len(parts) == 2:
            yield lead, _beyond(_beside(region, lead), positive, wanted, 0, slot)
            continue
        discriminant = parts[1] ** 2 - 4 * parts[0] * parts[2]
        # A double root matters only where a value of zero is treated unlike a positive one.
        roots = atom(discriminant, POSITIVE if (0 in wanted) == (1 in wanted) else NONNEGATIVE)
        yield both(lead, negation(roots)), sp.true if 1 in wanted else sp.false
        if possible(region, real := both(lead, roots)):
            yield real, _by_roots(_beside(region, real), positive, wanted, slot)


def _by_roots(region: Region, parts: list[MPoly], signs: Signs, slot: int) -> Boolean:
    def beyond(root: int, wanted: Signs) -> Boolean:
        return _beyond(region, parts, wanted, root, slot)

    if signs in (ZERO, NONZERO):
        return joined(sp.Or if signs == ZERO else sp.And, [beyond(-1, signs), beyond(1, signs)])
    outside = 1 in signs
    return joined(sp.Or if outside else sp.And, [beyond(-1, flipped(signs)), beyond(1, signs)])


def _beyond(region: Region, parts: list[MPoly], signs: Signs, root: int, slot: int) -> Boolean:
    """Return that x - r has one of `signs`, for the only root r (0), the left (-1) or the right."""
    field, atom = region.space.field, region.space.atom
    f = from_coefficients(parts, field.gen(slot))
    formula = atom(f, signs)
    if root:
        outwards = f.derivative(slot) * root
        past, on = (
            both(atom(f, POSITIVE), atom(outwards, POSITIVE)),
            both(atom(f, ZERO), atom(outwards, NONNEGATIVE)),
        )
        by_sign = {root: past, 0: on, -root: negation(any_of([past, on]))}
        formula = any_of(by_sign[sign] for sign in sorted(signs))
    if not possible(region, formula) or not possible(region, negation(formula)):
        return sp.true if possible(region, formula) else sp.false
    arranger = Arranger(region)
    if not root:
        value = arranger.product(-parts[0], parts[1]) if parts[0] else sp.S.Zero
    else:
        centre = arranger.product(-parts[1], 2 * parts[2]) if parts[1] else sp.S.Zero
        value = centre + root * _half_width(arranger, parts)
    return related(field.generators[slot].expr, signs, value)


def _half_width(arranger: Arranger, parts: list[MPoly]) -> sp.Expr:
    """Return √(b² - 4ac)/(2a), with the squares of positive factors outside the root."""
    above, below = parts[1] ** 2 - 4 * parts[0] * parts[2], 4 * parts[2] ** 2
    common = above.gcd(below)
    inside, outside = [above / common, below / common], []
    for k, p in enumerate(inside):
        outside.append(arranger.field.one)
        for f, power in factorize(p)[1]:
            signs = arranger.region.known_signs(f)
            if power > 1 and (signs <= NONNEGATIVE or signs <= NONPOSITIVE):
                inside[k] /= f ** (power // 2 * 2)
                outside[k] *= (f if 1 in signs else -f) ** (power // 2)
    if not inside[1].is_constant() or len(inside[0]) < 2:
        return arranger.product(*outside) * sp.sqrt(arranger.product(*inside))
    # Whole numbers stay under the root, where sympy would spread a fraction over every term.
    content = abs(factorize(inside[0])[0])
    scale, surd = sp.sqrt(sp.Rational(content, int(inside[1].leading_coefficient()))).as_coeff_Mul()
    radicand = arranger.product(inside[0] / content * int(surd**2))
    return sp.Mul(scale, arranger.product(*outside), sp.sqrt(radicand))
