"""What the derivations of conditions share: cases, spot checks, and limits on what is printed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, TypeAlias

import sympy as sp

from symlti.algebra import Mat, Scalar, current, matrix
from symlti.errors import SymltiError
from symlti.logic import (
    Cases,
    Condition,
    Formula,
    all_of,
    any_of,
    boolean,
    both,
    either,
    explore,
    is_branching,
    is_possible,
    negation,
    point_where,
    settled,
    shortened,
)
from symlti.logic.calls.asking import formula_of
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import length
from symlti.logic.results.condition import problem_parameters
from symlti.logic.results.points import Point
from symlti.steps import Step, boxed, has_parts, heading, note, noting, recording, replay

# The formula that some steps have found, or None if they left out a part of the work.
Found: TypeAlias = "Formula | None"

MOST_ROWS = 12
_MOST_TERMS = 600
_MOST_CASES = 12
_LONGEST_CASE = 120  # terms and degrees, summed over the polynomials of a condition


def weight(numbers: Iterable[Scalar]) -> int:
    """Return about how many terms it takes to write the numbers. Twelve digits count as one."""
    polys = [p for x in numbers if x for p in (x.num, x.den) if not p.is_one()]
    return sum(len(p) * (1 + p.leading_coefficient().bit_length() // 40) for p in polys)


def fits(*things: Mat | Iterable[Scalar], terms: int = _MOST_TERMS) -> bool:
    """Say whether each matrix, or list of numbers, is short enough for anyone to read."""
    return all(
        min(x.shape) <= MOST_ROWS and weight(x.flat()) <= terms
        if isinstance(x, Mat)
        else weight(x) <= terms
        for x in things
    )


def unused_symbol(*names: str, **facts: bool) -> sp.Symbol:
    """Return a symbol with the first of the names that no parameter has."""
    taken = {str(x) for x in problem_parameters()}
    spare = (f"{names[0]}_{k}" for k in range(len(taken) + 1))
    return sp.Symbol(next(name for name in (*names, *spare) if name not in taken), **facts)


def explaining(result: Condition | Cases[Any]) -> bool:
    """Say whether notes are wanted. Under `sweep`, first narrow the branch to one outcome."""
    if noting() and is_branching():
        settled(result)
    return noting()


def verdict(formula: Formula, so: str, not_so: str, iff: str = "", **values: Any) -> Formula:
    """Note the sentence that fits: the formula holds, or fails, or holds exactly if `@test`.

    `so` affirms and `not_so` denies, with a word such as "not" or "fails": the tests hold every
    call to that. `iff` is by default `so` with "iff @test". Returns the formula, for `conclude`.
    """
    test = boolean(formula)
    iff = iff or so.removesuffix(".") + " iff @test."
    note(so if test is sp.true else not_so if test is sp.false else iff, test=test, **values)
    return formula


def conclude(result: object, lead: str = "So the system is", found: Found = None) -> None:
    """End with the result in a box.

    Steps that take a route of their own give the formula that they have `found`. A page whose
    working and conclusion differ at some parameter value is never printed.
    """
    if found is not None and isinstance(result, Condition):
        _require_agreement(found, result)
    with heading("Conclusion") if has_parts() else nullcontext():
        if isinstance(result, Condition):
            # One case of a sweep says nothing of the others: no "always" and no "never".
            local = replace(result, parameters=()) if is_branching() else result
            note("@lead @result.", lead=lead, result=boxed(local))
        elif isinstance(result, Cases) and len(result) == 1 and type(result.generic) is int:
            note("@lead @result.", lead=lead, result=boxed(result))
        else:
            note(lead, boxed(result))


def _require_agreement(found: Formula, result: Condition) -> None:
    try:
        fast = formula_of(result.expr)
        gap = either(both(found, negation(fast)), both(negation(found), fast))
        if length(gap)[1] > 4 * _LONGEST_CASE or not is_possible(gap):
            return
        point = point_where(both(gap, this_run().needs()))
    except SymltiError:
        return  # a budget has run out
    if point is not None:
        raise RuntimeError(
            f"The working finds {boolean(found)}, but the result is: {result}. They differ at "
            f"{point}. This is a fault in symlti."
        )


def all_found(parts: Iterable[Found]) -> Found:
    """Return the formula that all the parts hold, as far as the steps have found it."""
    listed = list(parts)
    known = [x for x in listed if x is not None]
    return all_of(known) if len(known) == len(listed) or all_of(known) is False else None


def any_found(*parts: Found) -> Found:
    """Return the formula that some part holds, as far as the steps have found it."""
    known = [x for x in parts if x is not None]
    return any_of(known) if len(known) == len(parts) else None


def each_case(write: Callable[[], Found], within: Formula = True) -> Found:
    """Have `write` leave its notes on each branch within a formula, under a heading for each.

    If it returns what it has found, so does this, for all the branches together.
    """
    within = shortened(within)
    if length(within)[1] > _LONGEST_CASE:
        note("The special cases are worked in the same way, and are too long to print.")
        return None
    pieces = [piece for piece, _ in explore(lambda: None, within)]
    share = max(1, _MOST_CASES // max(1, len(pieces)))
    branches = [
        branch
        for number, piece in enumerate(pieces)
        for branch in _first_branches(write, piece, share if number < _MOST_CASES else 0)
    ]
    for path, steps, _ in branches:
        if steps and len(branches) == 1 and boolean(path) is sp.true:
            replay(steps)
        elif steps:
            with heading("Case @test", test=boolean(path), assuming=boolean(path)):
                replay(steps)
    if rest := [path for path, steps, _ in branches if steps is None]:
        with heading("Further cases"):
            note("The work is the same where @test.", test=boolean(any_of(rest)))
    return any_found(*(all_found([path, found]) for path, _, found in branches))


def _first_branches(
    write: Callable[[], Found], within: Formula, count: int
) -> list[tuple[Formula, list[Step] | None, Found]]:
    turns = iter(range(count))

    def attempt() -> tuple[list[Step] | None, Found]:
        if next(turns, None) is None:
            return None, None
        with recording() as steps:
            return steps, write()

    return [(path, *outcome) for path, outcome in explore(attempt, within) if is_possible(path)]


def at_a_point(formula: Formula, M: Mat) -> tuple[Point, Mat] | None:
    """Return rational values of the parameters of `M` where a formula holds, and `M` there."""
    if length(formula)[1] > _LONGEST_CASE or not is_possible(formula):
        return None
    general = M.to_sympy()
    if not general.free_symbols - {current().variable}:
        return {}, M
    try:
        point = point_where(both(formula, this_run().needs()))
    except SymltiError:
        return None  # an example is a courtesy, and the condition does not rest on it
    if not point or not all(x.is_Rational for x in point.values()):
        return None
    there = general.xreplace(point)
    if there.has(sp.zoo, sp.nan) or there.atoms(sp.Function):
        return None
    return {x: v for x, v in point.items() if general.has(x)}, matrix(there, current().variable)


def trial_points(formula: Formula, M: Mat) -> Iterator[tuple[Point, Mat]]:
    """Yield a point where the formula holds and one where it fails, with `M` there if rational."""
    if is_branching() or M.numeric is not None:
        return
    is_first = True
    for side in (formula, negation(formula)):
        found = at_a_point(side, M)
        if found is not None and found[0] and found[1].numeric is not None:
            if is_first and has_parts():  # a check belongs to none of the cases before it
                heading("Check")
            is_first = False
            yield found
