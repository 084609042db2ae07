"""Taking square roots and absolute values out of a formula, by squaring where signs allow."""

from __future__ import annotations

from symlti.algebra.field.generators import Generator, Kind
from symlti.algebra.field.ring import MPoly, coefficients, product_of, rewrite, slots_of
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Signs,
    any_of,
    both,
    either,
    rebuilt,
)
from symlti.logic.formulas.space import Space

_MOST_ROOTS = 3  # each one doubles the degree


def without_square_roots(space: Space, formula: Formula) -> Formula:
    """Return an equivalent formula, wherever the roots are defined: a < 4 for sqrt(a) < 2."""

    def change(atom: Atom) -> Formula:
        return _has_sign(space, product_of(f.poly for f in atom.factors), atom.signs)

    return rebuilt(formula, change)


def _is_square_root(generator: Generator) -> bool:
    degree = 0 if generator.rule is None else generator.rule.degree
    return generator.kind is Kind.ROOT and not generator.constant and degree == 2


def _has_sign(space: Space, p: MPoly, signs: Signs) -> Formula:
    generators = space.field.generators
    p = product_of(rewrite(p, space.field.one, space.field.identities))
    roots = [s for s in slots_of(p) if _is_square_root(generators[s])]
    tied = any(generators[s].kind is Kind.SPECTRAL for s in slots_of(p))  # squares bring roots back
    if tied or not roots or len(roots) > _MOST_ROOTS or p.degrees()[roots[-1]] != 1:
        return space.atom(p, signs)
    # p = a + b√u has the sign of a where a² - b²u > 0, and that of b where it is negative.
    (a, b), rule = coefficients(p, roots[-1]), generators[roots[-1]].rule
    assert rule is not None
    excess = (a * a * rule.lead - b * b * rule.tail[0]) * rule.lead

    def has(q: MPoly, wanted: Signs) -> Formula:
        return _has_sign(space, q, wanted)

    def side(sign: int) -> Formula:
        if not sign:
            return both(has(excess, ZERO), has(a * b, NONPOSITIVE))
        led_by_a = either(has(excess, POSITIVE), has(sign * b, NONNEGATIVE))
        led_by_b = both(has(sign * b, POSITIVE), has(excess, NEGATIVE))
        return either(both(has(sign * a, POSITIVE), led_by_a), led_by_b)

    return any_of(map(side, sorted(signs)))
