"""Running an algorithm down every branch, and gathering the results into `Cases`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, TypeVar, cast

import sympy as sp

from symlti.errors import InputError, NoSolutionError
from symlti.logic.calls.asking import (
    boolean,
    decide,
    formula_of,
    holds,
    is_branching,
    is_possible,
    shortened,
)
from symlti.logic.calls.frame import adopt_assumptions, assuming, completed, public, stamped
from symlti.logic.calls.judge import one_budget, this_run
from symlti.logic.formulas.formula import (
    Atom,
    Formula,
    all_of,
    any_of,
    atoms,
    both,
    conjuncts,
    length,
    negation,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.search import possible
from symlti.logic.results.agreement import dissect, extends
from symlti.logic.results.cases import Cases
from symlti.logic.results.condition import Condition, answer, problem_parameters
from symlti.steps import (
    Step,
    boxed,
    heading,
    mark,
    no_solution,
    note,
    noting,
    recording,
    replay,
    rewind,
    silently,
)
from symlti.values import Record

T = TypeVar("T")
_FEW = 5  # branches or atoms


@dataclass
class _Case:
    value: Any
    branches: list[tuple[Formula, list[Step]]]
    formula: Formula = False


def cases_of(compute: Callable[[], T], *, explain: bool = False) -> Cases[T]:
    """Return the values of `compute` on all its branches.

    `compute` returns what the user is to see: whole numbers, sympy objects or records, never kernel
    objects. With `explain`, a derivation gets the notes of each branch under its own heading.
    """
    keep = explain and noting()
    if keep and is_branching():  # the case that this lies in is being explained already
        return Cases(((Condition(sp.true), compute()),))

    def attempt() -> tuple[Any, list[Step]]:
        if keep:
            with recording() as steps:
                return compute(), steps
        with silently():
            return compute(), []

    explored = this_run().explore(attempt)
    branches = [(path, *outcome) for path, outcome in explored if is_possible(path)]
    cases = _merged(sorted(branches, key=lambda branch: _codimension(branch[0])))
    if len(cases) == 1:
        cases[0].formula = True
    elif len(branches) > _FEW and all(type(case.value) is int for case in cases):
        _describe_by_levels(cases)
    else:
        with one_budget() if len(branches) > _FEW else nullcontext():
            for case in cases:
                case.formula = shortened(any_of(path for path, _ in case.branches))
            _shorten_by_complement(cases)
    cases = [case for case in cases if case.formula is not False] or cases
    if keep:
        _explain(cases)
    run, parameters, given = this_run(), problem_parameters(), assuming()
    run.shortest.update(case.formula for case in cases)
    pairs = tuple(
        (
            Condition(render(run.region, case.formula), given, parameters=parameters),
            _restamped(case),
        )
        for case in cases
    )
    return Cases(pairs, given)


def _restamped(case: _Case) -> Any:
    """Return the value with all in it that has assumptions stating those of the whole case."""
    value, where = stamped(case.value, case.formula), cache(lambda: assuming(case.formula))

    def widened(part: Any) -> Any:
        if type(part) in (tuple, list):
            return type(part)(map(widened, part))
        if not isinstance(part, (Record, Condition, Cases)):
            return part
        parts = {f.name: widened(getattr(part, f.name)) for f in fields(part) if f.init}
        return replace(part, **{**parts, "assuming": where()})

    return widened(value) if len(case.branches) > 1 else value


def _codimension(path: Formula) -> int:
    parts = [path] if isinstance(path, Atom) else getattr(path, "parts", ())
    return sum(all(atom.is_equation for atom in atoms(part)) for part in parts)


def _merged(branches: list[tuple[Formula, Any, list[Step]]]) -> list[_Case]:
    """Join each branch to an earlier case whose value, taken there, is the branch's own."""
    cases: list[_Case] = []
    parameters = problem_parameters()
    for path, value, steps in branches:
        parts = dissect(value)
        home = next((case for case in cases if dissect(case.value) == parts), None)
        alike = [case for case in cases if home is None and dissect(case.value)[0] == parts[0]]
        if alike and parts[1]:
            run = this_run()
            where = render(Region(run.space), all_of([*run.given, run.needs(), path]))
            home = next((c for c in alike if extends(c.value, value, where, parameters)), None)
        if home is None:
            cases.append(home := _Case(value, []))
        home.branches.append((path, steps))
    return cases


def _describe_by_levels(cases: list[_Case]) -> None:
    """Write the case of a rank r as "at most r, and not at most r - 1".

    A rank can only drop where more equations hold. So "at most r" takes nothing but the equations
    of the branches, and no search is needed to shorten it.
    """
    region, lower = this_run().region, cast(Formula, False)
    ordered = sorted(cases, key=lambda case: case.value)
    parts: list[tuple[Formula, Region]] = []
    for k, case in enumerate(ordered[:-1]):
        higher = [path for other in ordered[k + 1 :] for path, _ in other.branches]
        for path, _ in case.branches:
            closed = all_of(part for part in conjuncts(path) if _codimension(part))
            there = region.where(closed)
            if any(possible(there, other) for other in higher):
                closed = shortened(path)
            parts.append((closed, region.where(closed)))
        for part in sorted(parts, key=lambda part: length(part[0]), reverse=True):
            if any(other is not part and part[1].narrow(other[0]) is True for other in parts):
                parts.remove(part)
        at_most = any_of(closed for closed, _ in parts)
        own = any_of(closed for closed, _ in parts if closed not in _disjuncts(lower))
        case.formula, lower = both(own, negation(lower)), at_most
    ordered[-1].formula = negation(lower)
    for case in cases:
        if length(case.formula)[0] <= _FEW:
            case.formula = shortened(case.formula)


def _disjuncts(formula: Formula) -> list[Formula]:
    return list(map(negation, conjuncts(negation(formula))))


def _shorten_by_complement(cases: list[_Case]) -> None:
    """The longest condition may be shorter as "none of the others"."""
    longest = max(cases, key=lambda case: length(case.formula))
    others = all_of(negation(case.formula) for case in cases if case is not longest)
    if length(others) < length(longest.formula):
        longest.formula = shortened(others)


def _explain(cases: list[_Case]) -> None:
    branches = [branch for case in cases for branch in case.branches]
    if len(branches) == 1:
        replay(branches[0][1])
        return
    note("The work depends on the parameters. It splits into @count cases.", count=len(branches))
    for number, (path, steps) in enumerate(branches, 1):
        where = assuming(path)
        with heading("Case @number: @test", number=number, test=boolean(path), assuming=where):
            replay(steps)


@completed.register(Condition)
def _for_all_values(result: Condition, compute: Callable[[], Condition], start: int) -> Condition:
    """Answer also where the work took a generic case for granted, as in a realization."""
    run = this_run()
    needs = run.needs()
    if needs is True:
        return result
    run.forget()
    try:
        formula = decide(lambda: formula_of(compute().expr))
    except NoSolutionError:
        holds(needs)
        return result
    whole = answer(formula, result.subject, noun=result.noun)
    if noting():
        rewind(start)
        cases_of(lambda: compute().subject, explain=True)
        note("Taking the cases together, @noun @whole.", noun=result.noun, whole=boxed(whole))
    return whole


def settled(value: Any) -> Any:
    """Return what a `Condition` or `Cases` comes to on the current branch, asking as needed."""
    if isinstance(value, Condition):
        return holds(formula_of(value.expr))
    if isinstance(value, Cases):
        *others, (_, last) = value
        return next((part for condition, part in others if settled(condition)), last)
    return value


@public("All cases")
def sweep(f: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Cases[Any]:
    """Return the `Cases` of `f(*args, **kwargs)`: its result at every real parameter value.

    Parameters
    ----------
    f : callable
        Any function of symlti, or one of your own that calls them. It runs at least once for each
        case, and sometimes again, so it should have no side effects.
    *args, **kwargs
        Its arguments.

    Returns
    -------
    Cases
        Where there is no solution, the value is the `NoSolutionError`. A `Condition` gives the
        values `True` and `False`.

    Examples
    --------
    >>> import symlti as lt
    >>> gains = lt.sweep(lt.acker, "[0 a; 2 -1]", "[0; 1]", [-1, -2])
    >>> [condition for condition, _ in gains]
    [a ≠ 0, a = 0]
    >>> gains.at(a=2)
    Matrix([[3, 2]])
    """
    if not callable(f):
        raise InputError(
            "sweep takes a function and then its arguments, as in sweep(lt.acker, sys, poles), "
            f"not a {type(f).__name__}."
        )

    def outcome() -> Any:
        since = len(this_run().ended)
        try:
            start, found = mark(), f(*args, **kwargs)
            adopt_assumptions(found, since)
            value = settled(found)
            if noting() and isinstance(found, (Condition, Cases)):
                # Its notes were made before the branch was narrowed to one outcome.
                rewind(start)
                f(*args, **kwargs)
        except NoSolutionError as error:
            adopt_assumptions(error, since)
            no_solution(error)
            return NoSolutionError(*error.args)
        return value

    return cases_of(outcome, explain=True)
