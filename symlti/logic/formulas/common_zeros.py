"""The common real zeros of polynomials, as a formula with equations as simple as can be found."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly, linear_basis, product_of
from symlti.algebra.real.intersections import common_points
from symlti.algebra.strata.ideals import Ideal, TooCostly
from symlti.logic.formulas.formula import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    Atom,
    Factor,
    Formula,
    all_of,
    any_of,
    both,
    common_axis,
    either,
    factors_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import possible

Group = list[Factor]  # a polynomial, as those of its factors that can vanish
_MOST_TERMS = 4000  # beyond this, a change of generators costs seconds and shortens nothing


def common_zeros(region: Region, polys: Iterable[MPoly], *, reduced: bool = False) -> Formula:
    """Return a formula that holds in the region exactly where all of `polys` are zero."""
    groups: list[Group] = []
    for p in polys:
        vanishing = region.atom(p, ZERO)
        if vanishing is False:
            return False
        if vanishing is not True:
            groups.append(factors_of(vanishing))
            if _exclude_each_other(groups):
                return False
    if not groups:
        return True
    shared = [f for f in groups[0] if all(f in group for group in groups)]
    rest = _without_multiples([[f for f in group if f not in shared] for group in groups])
    return either(*[_zeros_of(region, f) for f in shared], _isolated(region, rest, reduced))


def _exclude_each_other(groups: list[Group]) -> bool:
    """Polynomials in one parameter with no common factor have no common zero."""
    axis = common_axis(groups[-1])
    alike = [set(group) for group in groups if common_axis(group) == axis]
    return axis is not None and not set.intersection(*alike)


def _without_multiples(groups: list[Group]) -> list[Group]:
    kept: list[Group] = []
    for group in sorted(groups, key=lambda group: sum(f.size for f in group)):
        if not any(set(other) <= set(group) for other in kept):
            kept.append(group)
    return kept


def _zeros_of(region: Region, factor: Factor) -> Formula:
    """A polynomial of one sign is zero only where its gradient is: a² + b² at a = b = 0."""
    equation = Atom((factor,), ZERO)
    if not factor.plain or factor.axis is not None or factor.degree % 2 or factor.size > 16:
        return equation
    monomials = factor.poly.monoms()
    if all(c > 0 for c in factor.poly.coeffs()) and not any(e % 2 for m in monomials for e in m):
        return common_zeros(region, [factor.poly.context().from_dict({m: 1}) for m in monomials])
    if factor.degree > 2:
        return equation
    everywhere = Region(region.space)
    if all(possible(everywhere, Atom((factor,), side)) for side in (POSITIVE, NEGATIVE)):
        return equation
    return common_zeros(region, [*(factor.poly.derivative(s) for s in factor.slots), factor.poly])


def _isolated(region: Region, groups: list[Group], reduced: bool) -> Formula:
    """Return the common zeros of polynomials that have no factor in common."""
    if not groups[0]:
        return False
    polys: list[MPoly] = [product_of(f.poly for f in group) for group in groups]
    for k, group in enumerate(groups):
        if all(solutions := [_solutions(region, f) for f in group]):
            others = polys[:k] + polys[k + 1 :]
            equations = [equation for found in solutions for equation in found]
            return any_of(both(eq, common_zeros(region.where(eq), others)) for eq in equations)
    slots = sorted({slot for group in groups for f in group for slot in f.slots})
    if not reduced and len(slots) == 2 and all(f.plain for group in groups for f in group):
        if len(groups[0]) > 1:
            return any_of(common_zeros(region, [f.poly, *polys[1:]]) for f in groups[0])
        systems = common_points(polys, *slots) if polys[0].total_degree() <= 20 else None
        if systems is not None:
            return any_of(_triangular(region, system) for system in systems)
    if not reduced and (basis := _simpler_basis(region, polys)) is not None:
        return common_zeros(region, basis, reduced=True)
    return all_of(any_of(Atom((f,), ZERO) for f in group) for group in groups)


def _solutions(region: Region, factor: Factor) -> list[Formula]:
    """Return `factor = 0` as equations that can be substituted, or nothing if it has none."""
    if factor.size < 12 and region.linear_rule(factor):
        return [Atom((factor,), ZERO)]
    field = region.space.field
    for slot, generator in enumerate(field.generators):
        if generator.kind is Kind.COS and not any(rule.slot == slot for rule in region.rules):
            ends = [field.gen(slot) - 1, field.gen(slot) + 1]
            if factor.poly in ends:
                return [Atom((factor,), ZERO)]
            if factor.poly == field.gen(generator.index):
                return [region.atom(end, ZERO) for end in ends]
    return []


def _triangular(region: Region, system: list[MPoly]) -> Formula:
    if system[0].total_degree() == 1:
        return common_zeros(region, system, reduced=True)
    return all_of(region.atom(p, ZERO) for p in system)


def _simpler_basis(region: Region, polys: list[MPoly]) -> list[MPoly] | None:
    """Return other generators of the same ideal, if shorter or fewer ones can be found cheaply."""
    if sum(map(len, polys)) > _MOST_TERMS:
        return None
    spanning = sorted(linear_basis(polys), key=lambda p: (p.total_degree(), len(p)))
    options = [spanning]
    with suppress(TooCostly):
        if len(spanning[0]) <= 40:
            basis = Ideal(polys[0].context()).plus(spanning[:30]).basis
            options.append(basis + spanning[30:])
    best = min(options, key=lambda option: sum(map(len, option)))
    return best if sum(map(len, best)) < sum(map(len, polys)) else None
