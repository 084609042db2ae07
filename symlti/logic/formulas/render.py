"""From a formula to the sympy boolean that a textbook would print."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

import sympy as sp
from sympy.core.sorting import ordered
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.to_sympy import expanded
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
)
from symlti.logic.formulas.line import Line, line_through, sole_parameter
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.sides import (
    atom_relation,
    bounded_twice,
    closed_gain,
    related,
    solved_for,
)
from symlti.logic.formulas.simplify import are_separate_bounds
from symlti.sympy_internals import (
    arguments,
    verbatim,
)


def render(region: Region, formula: Formula) -> Boolean:
    """Return a boolean that is equivalent to `formula` in the region."""
    if isinstance(formula, bool):
        return sp.true if formula else sp.false
    if are_separate_bounds(region, formula):
        bounds = [(a.factors[0], a.signs) for a in atoms(formula)]
        return joined(sp.And, [_bound(region, factor, signs) for factor, signs in bounds])
    if (solved := _intervals(region, formula)) is not None:
        return solved
    if isinstance(formula, Atom):
        return atom_relation(region, formula)
    groups: dict[int | None, list[Formula]] = {}
    for part in formula.parts:
        factors = factors_of(part)
        axis = common_axis(factors) if all(f.degree < 3 for f in factors) else None
        groups.setdefault(axis, []).append(part)
    mixed = groups.pop(None, [])
    join = all_of if formula.every else any_of
    parts = [render(region, join(group)) for group in groups.values()]
    bounded = bounded_twice(region, mixed) if formula.every else None
    for member in mixed:
        if not isinstance(member, Atom):
            parts.append(render(region, member))
        elif bounded is None and formula.every:
            parts.append(atom_relation(region, member, closed_gain(region, member, formula.parts)))
        else:
            parts.append(atom_relation(region, member, bounded))
    return joined(sp.And if formula.every else sp.Or, parts)


def joined(kind: type[Boolean], parts: Sequence[Boolean]) -> Boolean:
    """Return `kind(*parts)`, without sympy's slow search for relations that repeat or clash."""
    members = frozenset(m for part in parts for m in kind.make_args(part)) - {kind.identity}
    if len(members) < 2 or kind.zero in members:
        return kind.zero if kind.zero in members else next(iter(members), kind.identity)
    return _junction(kind is sp.And, members)


@lru_cache(maxsize=32)  # each call on a system states the same assumptions again
def _junction(every: bool, members: frozenset[Boolean]) -> Boolean:
    args = ordered(members, keys=(_nodes, _order_of_long, sp.default_sort_key), default=False)
    return verbatim(sp.And if every else sp.Or, args)


def _order_of_long(relation: sp.Basic) -> tuple[int, ...]:
    """Tell long polynomials apart by their numbers: sympy's own key takes ten times as long."""
    if not relation.is_Relational or len(terms := arguments(arguments(relation)[0])) < 30:
        return ()
    return tuple(term.as_coeff_Mul(rational=True)[0].p for term in terms)


def _nodes(expression: sp.Basic) -> int:
    """Count the nodes, by which sympy orders the members first, in a fraction of its time."""
    count, level = 0, [expression]
    while level:
        count += len(level)
        level = list(chain.from_iterable(map(arguments, level)))
    return count


def _bound(region: Region, factor: Factor, signs: Signs) -> Boolean:
    if len(factor.poly) == 1:
        return related(region.space.field.generators[factor.slots[0]].expr, signs, sp.S.Zero)
    return solved_for(region, factor.poly, signs, factor.axis)


def _intervals(region: Region, formula: Formula) -> Boolean | None:
    """Solve a formula in one parameter. Cells outside the region count as whichever is shorter."""
    axes = set(map(sole_parameter, factors_of(formula)))
    if len(axes) > 1 or None in axes:
        return None
    facts = all_of(x for x in region.facts if set(map(sole_parameter, factors_of(x))) == axes)
    if (found := line_through(factors_of(facts, formula))) is None:
        return None
    x, line = region.space.field.generators[found[0]].expr, found[1]
    allowed = line.where(facts)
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
            parts.append(related(x, signs, _cut(line, (first - 1) // 2)))
        if outside and outside[-1] > last:
            signs = formulas.NONPOSITIVE if last % 2 else formulas.NEGATIVE
            parts.append(related(x, signs, _cut(line, last // 2)))
        options.append(joined(sp.And, parts))
    return joined(sp.Or, options)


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
        if factor.degree > 2 and own == every and type(line) is Line:
            found.append(related(expanded(factor.poly), signs, sp.S.Zero))
        else:
            found += [related(x, signs, _cut(line, cell // 2)) for cell in own]
    return found


def _cut(line: Line, index: int) -> sp.Expr:
    """Return a cut. Once sympy has merged products of exponentials, it may be a plain fraction."""
    x = line.cuts[index].to_sympy()
    if type(line) is Line or not x.is_Mul:
        return x
    (p, above), (q, below) = (side.as_content_primitive() for side in sp.fraction(x))
    return p / q if above == below else -p / q if above == -below else x
