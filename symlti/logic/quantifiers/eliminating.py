"""Eliminating "there exists": split the formula, and take the cheapest exact route for each part.

The routes are the ends of an interval, virtual substitution, a cylindrical decomposition, and
counting roots. "For all" is "there is no exception".
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

from symlti.algebra import Scalar
from symlti.algebra.real.algebraic_points import Budget, OutOfBudget
from symlti.errors import LimitError
from symlti.logic.calls.asking import nonnegative, positive
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    Formula,
    Junction,
    all_of,
    both,
    conjuncts,
    either,
    factors_of,
    length,
    negation,
    parameters_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import find
from symlti.logic.formulas.simplify import simplify
from symlti.logic.formulas.solver import GaveUp
from symlti.logic.quantifiers.binding import as_polynomials, bound_variable
from symlti.logic.quantifiers.cell_walk import by_cells
from symlti.logic.quantifiers.interval_ends import at_an_end
from symlti.logic.quantifiers.sturm_habicht import by_coefficients
from symlti.logic.quantifiers.virtual_substitution import by_substitution, substitution_degree

Bound: TypeAlias = Scalar | int | None
MOST_STEPS = 1_500_000
_FIRST_TRY = 150_000  # steps for a decomposition, while another route is left
_TIDYING = 60_000  # steps for a decomposition that only shortens
_LONG = 30  # atoms: worth more steps, and at twice that beyond the solver
_MOST_CASES = 64  # into which a formula is multiplied out


@contextmanager
def elimination_budget() -> Iterator[Budget]:
    try:
        yield Budget(MOST_STEPS)
    except OutOfBudget:
        raise LimitError(
            "Eliminating these variables takes more steps than the budget allows. Give some "
            "parameters values with .subs(), or narrow them with assume=."
        ) from None


def eliminate(formula: Formula, slots: Iterable[int], region: Region | None = None) -> Formula:
    """Return the formula that some values of the parameters in `slots` satisfy `formula`.

    It is exact in the region, by default the call's, which must say nothing about them.
    """
    region = this_run().region if region is None else region
    with (
        elimination_budget() as budget,
        as_polynomials(region.space, formula, frozenset(slots)) as (plain, bound),
    ):
        return tidied(region, _exists(region, plain, bound, budget))


def exists_between(
    claim: Callable[[Scalar], Formula],
    low: Bound,
    high: Bound,
    *,
    closed: tuple[bool, bool] = (True, True),
) -> Formula:
    """Return the formula that `claim(x)` holds for some real x from `low` to `high`.

    None is an infinite end, and `closed` says which ends belong. `claim` must not ask.
    """
    with bound_variable() as (slot, x):
        gaps = [None if low is None else x - low, None if high is None else -x + high]
        inside = [
            nonnegative(gap) if belongs else positive(gap)
            for gap, belongs in zip(gaps, closed, strict=True)
            if gap is not None
        ]
        return eliminate(both(*inside, claim(x)), [slot])


def for_all_between(
    claim: Callable[[Scalar], Formula],
    low: Bound,
    high: Bound,
    *,
    closed: tuple[bool, bool] = (True, True),
) -> Formula:
    """Return the formula that `claim(x)` holds for every x of an interval, as `exists_between`."""
    return negation(exists_between(lambda x: negation(claim(x)), low, high, closed=closed))


def _free_slots(region: Region, formula: Formula, bound: frozenset[int]) -> set[int]:
    slots = {slot for f in factors_of(formula) for slot in f.slots} - bound
    return {slot for slot in slots if not region.space.field.generators[slot].constant}


def tidied(region: Region, formula: Formula) -> Formula:
    """Shorten a formula. A decomposition of few parameters shows best which atoms matter."""
    is_long = length(formula)[0] > _LONG
    if length(formula)[0] > 2 and 1 < len(_free_slots(region, formula, frozenset())) <= 4:
        with suppress(OutOfBudget):
            short = by_cells(
                region, formula, frozenset(), Budget(_TIDYING * (10 if is_long else 1))
            )
            is_whole = all(f.plain for f in factors_of(short)) and region.is_box
            if is_whole and length(short) <= length(formula):
                return short
            formula = min(formula, short, key=length)
    return formula if length(formula)[0] > 2 * _LONG else simplify(region, formula)


def _exists(region: Region, formula: Formula, bound: frozenset[int], budget: Budget) -> Formula:
    formula = region.narrow(formula)
    if not (bound := bound & parameters_of(formula)):
        return formula
    budget.spend(10 * length(formula)[0])
    if isinstance(formula, Junction) and not formula.every:
        return _in_some_case(region, formula.parts, bound, budget)
    groups = _linked(conjuncts(formula), bound)
    if len(groups) > 1:
        found: Formula = True
        for group in sorted(groups, key=lambda g: (bool(parameters_of(g) & bound), length(g))):
            found = both(found, _exists(region.where(found), group, bound, budget))
        return found
    parts = conjuncts(formula)
    choices = [part for part in parts if isinstance(part, Junction)]
    if choices and (len(choices) == 1 or _count_cases(formula) <= _MOST_CASES):
        rest = all_of(part for part in parts if part is not choices[0])
        return _in_some_case(region, [both(rest, x) for x in choices[0].parts], bound, budget)
    return _one_part(region, formula, bound, budget)


def _in_some_case(
    region: Region, cases: Iterable[Formula], bound: frozenset[int], budget: Budget
) -> Formula:
    """A later case matters only where no earlier one holds."""
    found: Formula = False
    for case in sorted(cases, key=lambda case: length(case)[::-1]):
        more = _exists(region, case, bound, budget)
        if (found := either(found, more)) is True:
            break
        region = region.where(negation(more))
    return found


def _count_cases(formula: Formula) -> int:
    if not isinstance(formula, Junction):
        return 1
    counts = map(_count_cases, formula.parts)
    return math.prod(counts) if formula.every else sum(counts)


def _linked(parts: Iterable[Formula], bound: frozenset[int]) -> list[Formula]:
    """Group conjuncts so that no two groups share a bound variable."""
    groups: list[tuple[frozenset[int], Formula]] = []
    for part in parts:
        scope = parameters_of(part) & bound
        met = [group for group in groups if group[0] & scope]
        joined = scope.union(*(own for own, _ in met)), both(*[x for _, x in met], part)
        groups = [*(group for group in groups if not group[0] & scope), joined]
    return [formula for _, formula in groups]


def _one_part(region: Region, formula: Formula, bound: frozenset[int], budget: Budget) -> Formula:
    """Eliminate from a conjunction that does not fall apart."""
    parts, free = conjuncts(formula), _free_slots(region, formula, bound)
    degrees = {slot: substitution_degree(formula, slot) for slot in sorted(bound)}
    slots = sorted(degrees, key=degrees.__getitem__)
    for slot in slots:
        if (found := at_an_end(region, parts, slot)) is not None:
            return _exists(region, found, bound, budget)
    lowest = degrees[slots[0]]
    if not free and len(bound) > 2 and (answer := _by_search(region, formula)) is not None:
        return answer
    letters = {slot for f in factors_of(formula) for slot in f.slots} - bound  # constants too
    if lowest > 2 and len(bound) == 1 and free and len(letters) > 1:
        found = by_coefficients(region, parts, slots[0], budget, counting=False)
        if found is not None:
            return found
    if lowest > 1 and len(free) <= 3 and (lowest > 2 or len(bound) > 1 or len(free) < 2):
        with suppress(OutOfBudget):
            return by_cells(region, formula, bound, Budget(_FIRST_TRY, budget))
    if lowest <= 2:
        with suppress(OutOfBudget):
            share = Budget((budget.left or 0) // 2, budget)
            return _exists(region, by_substitution(region, formula, slots[0], share), bound, share)
    is_wide = len(bound) == 1 and len(free) > 1
    counted = by_coefficients(region, parts, slots[0], budget, counting=True) if is_wide else None
    return by_cells(region, formula, bound, budget) if counted is None else counted


def _by_search(region: Region, formula: Formula) -> bool | None:
    """Decide a formula with no free parameter, if a sample or the solver does."""
    try:
        witness = find(Region(region.space), formula)
    except GaveUp:
        return None
    return False if witness is None else witness.real or None
