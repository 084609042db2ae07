"""From a formula to the sympy boolean that a textbook would print."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

import sympy as sp
from sympy.core.sorting import ordered
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.enclosures import constant_sign
from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly, coefficients, slots_of
from symlti.algebra.field.to_sympy import expanded, fraction_to_sympy
from symlti.logic.formulas import formula as formulas
from symlti.logic.formulas.formula import (
    Atom,
    Factor,
    Formula,
    Signs,
    all_of,
    any_of,
    atoms,
    common_axis,
    factors_of,
    flipped,
)
from symlti.logic.formulas.line import Line
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.simplify import are_separate_bounds
from symlti.notation import natural_key
from symlti.sympy_internals import (
    arguments,
    verbatim,
)

RELATIONS = {
    formulas.NEGATIVE: sp.Lt,
    formulas.ZERO: sp.Eq,
    formulas.POSITIVE: sp.Gt,
    formulas.NONZERO: sp.Ne,
    formulas.NONNEGATIVE: sp.Ge,
    formulas.NONPOSITIVE: sp.Le,
}
_MOST_TERMS_TO_ARRANGE = 4  # a longer polynomial stays on the left of a zero


def _relation(left: sp.Expr, signs: Signs, right: sp.Expr) -> Boolean:
    return RELATIONS[signs](left, right, evaluate=False)


def render(region: Region, formula: Formula) -> Boolean:
    """Return a boolean that is equivalent to `formula` in the region."""
    if isinstance(formula, bool):
        return sp.true if formula else sp.false
    if are_separate_bounds(region, formula):
        bounds = [(a.factors[0], a.signs) for a in atoms(formula)]
        return _joined(sp.And, [_bound(region, factor, signs) for factor, signs in bounds])
    if (axis := common_axis(factors_of(formula))) is not None:
        return _intervals(region, formula, axis)
    if isinstance(formula, Atom):
        return _atom(region, formula)
    groups: dict[int | None, list[Formula]] = {}
    for part in formula.parts:
        factors = factors_of(part)
        axis = common_axis(factors) if all(f.degree < 3 for f in factors) else None
        groups.setdefault(axis, []).append(part)
    mixed = groups.pop(None, [])
    join = all_of if formula.every else any_of
    parts = [render(region, join(group)) for group in groups.values()]
    bounded = _bounded_twice(region, mixed) if formula.every else None
    parts += [
        _atom(region, p, bounded) if isinstance(p, Atom) else render(region, p) for p in mixed
    ]
    return _joined(sp.And if formula.every else sp.Or, parts)


def _joined(kind: type[Boolean], parts: Sequence[Boolean]) -> Boolean:
    """Return `kind(*parts)`, without sympy's slow search for relations that repeat or clash."""
    members = frozenset(m for part in parts for m in kind.make_args(part)) - {kind.identity}
    if len(members) < 2 or kind.zero in members:
        return kind.zero if kind.zero in members else next(iter(members), kind.identity)
    return _junction(kind is sp.And, members)


@lru_cache(maxsize=32)  # each call on a system states the same assumptions again
def _junction(every: bool, members: frozenset[Boolean]) -> Boolean:
    args = ordered(members, keys=(_nodes, sp.default_sort_key), default=False)
    return verbatim(sp.And if every else sp.Or, args)


def _nodes(expression: sp.Basic) -> int:
    """Count the nodes, by which sympy orders the members first, in a fraction of its time."""
    count, level = 0, [expression]
    while level:
        count += len(level)
        level = list(chain.from_iterable(map(arguments, level)))
    return count


def _bound(region: Region, factor: Factor, signs: Signs) -> Boolean:
    if len(factor.poly) == 1:
        return _relation(region.space.field.generators[factor.slots[0]].expr, signs, sp.S.Zero)
    return _solved(region, factor.poly, signs, factor.axis)


def _bounded_twice(region: Region, parts: Sequence[Formula]) -> int | None:
    """Return a parameter that two linear atoms bound from both sides: -a - 1 < b < a + 1."""
    sides: dict[int, set[int]] = {}
    for part in parts:
        if isinstance(part, Atom) and len(part.signs - {0}) == 1 and len(part.factors) == 1:
            factor = part.factors[0]
            for slot in _isolable(region, factor.poly) if len(factor.poly) <= 4 else ():
                lead = coefficients(factor.poly, slot)[1].leading_coefficient()
                sides.setdefault(slot, set()).add(sum(part.signs) * (1 if lead > 0 else -1))
    return max((slot for slot, seen in sides.items() if len(seen) == 2), default=None)


def _isolable(region: Region, p: MPoly) -> list[int]:
    """Return the parameters that occur in `p` only as one term with a constant coefficient."""
    field = region.space.field
    return [
        slot
        for slot in slots_of(p)
        if not field.generators[slot].constant
        and p.degrees()[slot] == 1
        and field.is_constant(coefficients(p, slot)[1])
    ]


def _atom(region: Region, atom: Atom, subject: int | None = None) -> Boolean:
    if len(atom.factors) > 1:
        return _relation(sp.Mul(*[expanded(f.poly) for f in atom.factors]), atom.signs, sp.S.Zero)
    field, p, signs = region.space.field, atom.factors[0].poly, atom.signs
    variables = [slot for slot in slots_of(p) if not field.generators[slot].constant]
    for slot in variables:
        if field.generators[slot].kind in (Kind.SIN, Kind.COS):
            ends = {formulas.NEGATIVE: field.gen(slot) - 1, formulas.POSITIVE: field.gen(slot) + 1}
            if signs in ends and p == ends[signs]:
                signs = formulas.NONZERO  # cos(T) ≠ 1, and not cos(T) < 1
    isolable = _isolable(region, p)
    if len(p) > _MOST_TERMS_TO_ARRANGE and variables != isolable[:1]:
        return _relation(expanded(p), signs, sp.S.Zero)
    if isolable and (len(variables) == 1 or subject in isolable):
        return _solved(region, p, signs, isolable[0] if len(variables) == 1 else subject)
    terms = [field.context.from_dict({powers: c}) for powers, c in p.terms()]
    left = sum((term for term in terms if term.leading_coefficient() > 0), field.zero)
    right = left - p
    for slot in sorted(set(slots_of(left)) & set(slots_of(right)) & set(variables)):
        # A book does not leave a parameter on both sides if one can be collected.
        if isolable:
            return _solved(region, p, signs, isolable[-1])
        if (relation := _collected(region, p, signs, slot)) is not None:
            return relation
    if not right or field.is_constant(left):
        constant = sum((term for term in terms if field.is_constant(term)), field.zero)
        left, right = p - constant, -constant
        if left.leading_coefficient() < 0:
            left, right, signs = -left, -right, flipped(signs)
    elif not field.is_constant(right) and _prominence(region, right) < _prominence(region, left):
        left, right, signs = right, left, flipped(signs)
    return _relation(expanded(left), signs, expanded(right))


def _collected(region: Region, p: MPoly, signs: Signs, slot: int) -> Boolean | None:
    """Write K(1 - exp(-T)) < 1 + exp(-T), if `p` is linear in the parameter."""
    field = region.space.field
    if p.degrees()[slot] != 1 or field.generators[slot].kind is not Kind.PARAMETER:
        return None
    rest, lead = coefficients(p, slot)
    if region.known_signs(lead) <= formulas.NONPOSITIVE:
        rest, lead, signs = -rest, -lead, flipped(signs)
    return _relation(field.generators[slot].expr * expanded(lead), signs, expanded(-rest))


def _prominence(region: Region, side: MPoly) -> tuple[bool, object]:
    """A lone parameter goes on the left, and otherwise the side with the first name."""
    generators = region.space.field.generators
    slots = [slot for slot in slots_of(side) if not generators[slot].constant]
    lone = (
        len(side) == 1 and side.total_degree() == 1 and generators[slots[0]].kind is Kind.PARAMETER
    )
    return not lone, min(natural_key(str(generators[slot].expr)) for slot in slots)


def _solved(region: Region, p: MPoly, signs: Signs, slot: int | None) -> Boolean:
    assert slot is not None
    field = region.space.field
    rest, lead = coefficients(p, slot)
    if constant_sign(field, lead) < 0:
        rest, lead, signs = -rest, -lead, flipped(signs)
    if lead.is_constant():
        value = expanded(-rest, int(lead.leading_coefficient()))
    else:
        value = fraction_to_sympy(-rest, field.one) / fraction_to_sympy(lead, field.one)
    return _relation(field.generators[slot].expr, signs, value)


def _intervals(region: Region, formula: Formula, axis: int) -> Boolean:
    """Solve a formula in one parameter. Cells outside the region count as whichever is shorter."""
    x = region.space.field.generators[axis].expr
    line, allowed = region.line(axis, factors_of(formula))
    inside = [cell for cell in line.where(formula) if cell in allowed]
    outside = [cell for cell in allowed if cell not in inside]
    runs: list[list[int]] = []
    for cell in inside:
        gap = [c for c in outside if runs and runs[-1][-1] < c < cell]
        # A single point that is left out between two intervals is written with ≠.
        if runs and (
            not gap or (len(gap) == 1 and gap[0] % 2 and not cell % 2 and not runs[-1][-1] % 2)
        ):
            runs[-1].append(cell)
        else:
            runs.append([cell])
    points = [run[0] for run in runs if len(run) == 1 and run[0] % 2 and outside]
    options = _at_cuts(x, line, points, allowed, formulas.ZERO)
    for run in runs:
        first, last = run[0], run[-1]
        if first in points:
            continue
        holes = [cell for cell in outside if first < cell < last]
        parts = _at_cuts(x, line, holes, allowed, formulas.NONZERO)
        if outside and outside[0] < first:
            signs = formulas.NONNEGATIVE if first % 2 else formulas.POSITIVE
            parts.append(_relation(x, signs, line.cuts[(first - 1) // 2].to_sympy()))
        if outside and outside[-1] > last:
            signs = formulas.NONPOSITIVE if last % 2 else formulas.NEGATIVE
            parts.append(_relation(x, signs, line.cuts[last // 2].to_sympy()))
        options.append(_joined(sp.And, parts))
    return _joined(sp.Or, options)


def _at_cuts(
    x: sp.Expr, line: Line, cells: list[int], allowed: list[int], signs: Signs
) -> list[Boolean]:
    """Write `x = root` for each cell, or `p(x) = 0` for all the roots of a cubic or beyond."""
    by_factor: dict[Factor, list[int]] = {}
    for cell in cells:
        by_factor.setdefault(line.owners[cell // 2], []).append(cell)
    found = []
    for factor, own in by_factor.items():
        every = [c for c in allowed if c % 2 and line.owners[c // 2] is factor]
        if factor.degree > 2 and own == every:
            found.append(_relation(expanded(factor.poly), signs, sp.S.Zero))
        else:
            found += [_relation(x, signs, line.cuts[cell // 2].to_sympy()) for cell in own]
    return found
