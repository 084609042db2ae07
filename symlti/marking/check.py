"""`check`: whether someone's answer is the expected result, in any equivalent form."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from itertools import compress, product
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import invert
from symlti.analysis.forms.companion import BrunovskyForm
from symlti.analysis.realization.coordinates import CoordinateChange, transform
from symlti.analysis.realization.similarity import similarity
from symlti.analysis.structure.controllability import rank
from symlti.analysis.tables.routh_jury import RootTable
from symlti.analysis.time.responses import Response
from symlti.errors import InputError, NoSolutionError
from symlti.logic import (
    Cases,
    Condition,
    Verdict,
    any_of,
    formula_of,
    negation,
    point_where,
    sweep,
)
from symlti.logic.results.agreement import dissect
from symlti.logic.results.points import name_of, parameters_in
from symlti.marking.answers import Question, denies, infinity_in, says_nothing
from symlti.marking.comparison import (
    Difference,
    Steps,
    compare_expressions,
    compare_matrices,
    compare_roots,
    is_sequence,
    place_of,
)
from symlti.marking.form_shapes import in_shape
from symlti.notation import text
from symlti.reading import Reader
from symlti.scripts.loading import system_of
from symlti.scripts.problems import read_problem
from symlti.steps import note, noting, silently
from symlti.systems.arguments import is_system, own_system
from symlti.systems.building import ss, tf
from symlti.systems.models import StateSpace, TransferFunction
from symlti.values import Record, Value

_MOST_STEPS = 50


def _names(expected: Any) -> tuple[sp.Expr, ...]:
    if isinstance(expected, Condition):
        return expected._names()
    if isinstance(expected, Cases):
        return parameters_in(*[x for pair in expected for part in pair for x in _names(part)])
    own = [expected.variable] if isinstance(expected, TransferFunction) else []
    own += [expected.assuming] if isinstance(expected, Record) else []
    return parameters_in(*dissect(expected)[1], *own, expected)


def _synonyms(expected: Any, problem: Question) -> dict[str, sp.Expr]:
    """Books write a characteristic polynomial in λ, and a sequence in n."""
    x, k = problem.named("s") or problem.named("z"), problem.named("k")
    if x is not None and isinstance(expected, sp.Expr) and not expected.is_Matrix:
        return {"lambda": x} if expected.is_polynomial(x) else {}
    is_counted = k is not None and is_sequence(sp.Tuple(*dissect(expected)[1]), k)
    return {"n": k} if is_counted else {}


def _compare(expected: Any, answer: Any, problem: Question) -> Difference | None:
    if isinstance(expected, RootTable):
        return _tables(expected, answer, problem)
    if isinstance(expected, (Cases, Record)):
        problem = problem.within(expected.assuming)
    if _is_condition(expected):
        return _conditions(expected, answer, problem)
    if isinstance(expected, Response) and not isinstance(answer, (Mapping, Response)):
        return _responses(expected, answer, problem)
    if isinstance(expected, Cases):
        if all(_is_condition(value) for _, value in expected) and not isinstance(answer, Mapping):
            holds = [c.expr & (x.expr if isinstance(x, Condition) else x) for c, x in expected]
            return _conditions(sp.Or(*holds), answer, problem)
        listed = [(condition.expr, value) for condition, value in expected]
        return _case_by_case(listed, problem.cases(answer, expected) or [(True, answer)], problem)
    is_script = isinstance(expected, StateSpace) and isinstance(answer, str)
    if not (is_script or denies(answer)) and (cases := problem.cases(answer, expected)):
        return _piece_by_piece(expected, cases, problem)
    if isinstance(expected, (list, tuple)) and says_nothing(answer):
        return _sequences(expected, answer, problem)
    is_empty = isinstance(expected, sp.MatrixBase) and not len(expected)
    if isinstance(expected, NoSolutionError) or (denies(answer) and not is_empty):
        return _existence(expected, answer)
    if isinstance(expected, StateSpace):
        return _state_spaces(expected, answer, problem)
    if isinstance(expected, TransferFunction):
        return _transfer_functions(expected, answer, problem)
    if isinstance(expected, Record):
        return _records(expected, answer, problem)
    if isinstance(expected, (list, tuple)):
        return _sequences(expected, answer, problem)
    if isinstance(expected, sp.MatrixBase):
        return _matrices(expected, answer, problem)
    mine = sp.S(expected)
    theirs = infinity_in(answer) or problem.expression(answer, mine)
    if infinity_in(mine) or infinity_in(theirs):
        words = f"the value is {text(mine)}, and in the answer it is {text(theirs)}"
        return None if mine == theirs else ({}, words)
    return _matrices(sp.Matrix([mine]), sp.Matrix([theirs]), problem)


def _is_condition(value: Any) -> bool:
    return isinstance(value, (bool, Condition, Boolean)) and not isinstance(value, sp.Expr)


def _conditions(expected: Any, answer: Any, problem: Question) -> Difference | None:
    if not isinstance(expected, Condition):
        expected = Condition(sp.S(expected))
    if isinstance(answer, (str, Cases)):
        try:
            answer = problem.read("condition", answer)
        except InputError as refusal:
            try:  # "stable if a < 0; unstable if a ≥ 0"
                cases = problem.cases(answer, expected)
            except InputError:
                cases = []
            if len(cases) < 2 and isinstance(answer, str):
                raise refusal from None
            return _case_by_case([(sp.true, expected)], cases, problem.within(expected.assuming))
    given = sp.And(expected.assuming, *problem.assuming)
    verdict = dataclasses.replace(expected, assuming=given, parameters=problem.names).check(answer)
    if verdict:
        return None
    values = verdict.counterexample or {}
    return {x: values[name_of(x)] for x in problem.names if name_of(x) in values}, verdict.reason


def _tables(table: RootTable, answer: Any, problem: Question) -> Difference | None:
    """The condition for stability holds also where a pivot of the table is zero."""
    if isinstance(answer, RootTable):
        return _records(table, answer, problem.within(table.assuming))
    if not isinstance(answer, Mapping):
        return _conditions(table.stable, answer, problem)
    parts = (
        _records(table, {name: x}, problem if name == "stable" else problem.within(table.assuming))
        for name, x in answer.items()
    )
    return _first(list(parts)) if answer else _records(table, answer, problem)


def _responses(expected: Response, answer: Any, problem: Question) -> Difference | None:
    """One signal is the output, unless it is labelled x or has the size of the state."""
    x, y = expected.x, expected.y
    is_state = y is None or (isinstance(answer, str) and answer.lstrip("$ ").startswith("x"))
    if x is not None and y is not None and not is_state and len(x) != len(y):
        with suppress(InputError):
            is_state = len(problem.matrix(answer, *y.shape)) != len(y)
    if x is not None and is_state:
        return _part("x", x, answer, problem)
    return _part("y", y, answer, problem)


def _piece_by_piece(
    expected: Any, answer: list[tuple[Any, Any]], problem: Question
) -> Difference | None:
    """Compare one value with cases. Those in the time need hold only from 0 on."""
    t, k = problem.named("t"), problem.named("k")
    tests = [None if test is None else problem.read("condition", test) for test, _ in answer]
    stated = sp.Tuple(*[test for test in tests if test is not None])
    parts = sp.Tuple(*dissect(expected)[1])
    if k is not None and stated.free_symbols == {k} and is_sequence(parts, k):
        return _step_by_step(expected, tests, [value for _, value in answer], k, problem)
    if t is not None and stated.has(t):
        problem = problem.within(sp.Gt(t, 0, evaluate=False))
    return _case_by_case([(sp.true, expected)], answer, problem)


def _step_by_step(
    expected: Any, tests: list[Boolean | None], values: list[Any], k: sp.Expr, problem: Question
) -> Difference | None:
    """Compare a sequence with cases in the whole number k. Where none holds, the answer is 0."""
    relations = [x for test in tests if test is not None for x in test.atoms(sp.Rel)]
    if not all(x.lhs == k and x.rhs.is_Integer and x.rhs < _MOST_STEPS for x in relations):
        raise InputError(f"A case in k compares it with a whole number below {_MOST_STEPS}.")
    mine = expected if isinstance(expected, sp.MatrixBase) else sp.Matrix([expected])
    theirs = [problem.matrix(value, *mine.shape) for value in values]
    last = max(0, *(int(x.rhs) + 1 for x in relations))
    for step in range(last + 1):
        holds = [test is not None and bool(test.subs(k, step)) for test in tests]
        holds = holds if any(holds) else [test is None for test in tests]
        # From the last step on, the same cases hold for ever.
        steps = Steps(k, step, only=step < last)
        for claim in list(compress(theirs, holds)) or [sp.zeros(*mine.shape)]:
            if wrong := problem.run(partial(compare_matrices, mine, claim, steps)):
                return wrong
    return None


def _case_by_case(
    expected: list[tuple[Boolean, Any]], answer: list[tuple[Any, Any]], problem: Question
) -> Difference | None:
    stated = [problem.read("condition", test) for test, _ in answer if test is not None]
    rest = sp.Not(sp.Or(*stated))
    tests = iter(stated)
    theirs = [(rest if test is None else next(tests), value) for test, value in answer]
    # Every pair is compared before any is reported, so an unreadable case is always refused.
    found = []
    for (mine, value), (test, claim) in product(expected, theirs):
        start = problem.point(sp.And(mine, test))
        if start is not None and (wrong := _compare(value, claim, problem.within(mine, test))):
            point = start | wrong[0]
            prefix = "" if wrong[1].startswith("at ") else place_of(point, mine, test)
            found.append((point, prefix + wrong[1]))
    if found:
        return found[0]
    gap = problem.run(lambda: point_where(negation(any_of(formula_of(c) for c, _ in theirs))))
    return (
        None if gap is None else (gap, f"{place_of(gap, *stated)}none of the answer's cases holds")
    )


def _existence(expected: Any, answer: Any) -> Difference | None:
    if not isinstance(expected, NoSolutionError):
        return {}, "there is a solution, and the answer says that there is none"
    if denies(answer):
        return None
    return {}, f"there is no solution, and the answer gives one. {str(expected).rstrip('.')}"


def _matrices(expected: sp.MatrixBase, answer: Any, problem: Question) -> Difference | None:
    theirs = problem.matrix(answer, *expected.shape)
    return problem.on_half_lines(expected).run(lambda: compare_matrices(expected, theirs))


def _sequences(expected: Any, answer: Any, problem: Question) -> Difference | None:
    """A list of numbers is in any order. A tuple, or a list of anything else, is in its own."""
    is_scalar = [isinstance(x, sp.MatrixBase) and len(x) == 1 for x in expected]
    if isinstance(answer, str) and expected and all(is_scalar):
        expected = tuple(x[0] for x in expected)
    if all(isinstance(x, (int, sp.Expr)) and not isinstance(x, sp.MatrixBase) for x in expected):
        mine, theirs = [*map(sp.S, expected)], problem.listed(answer, len(expected))
        if isinstance(expected, list):
            return problem.run(lambda: compare_roots(mine, theirs))
        if len(mine) == len(theirs):
            triples = list(
                zip(mine, theirs, (f"item {k + 1}" for k in range(len(mine))), strict=True)
            )
            return problem.run(lambda: _first([compare_expressions(*each) for each in triples]))
        answer = theirs
    if not isinstance(answer, (list, tuple)):
        raise InputError(f"The answer must be a list of {len(expected)} items, not {answer!r}.")
    if len(answer) != len(expected):
        return {}, f"there are {len(expected)} items, and the answer has {len(answer)}"
    pairs = enumerate(zip(expected, answer, strict=True), 1)
    return _first([_part(f"item {k}", x, y, problem) for k, (x, y) in pairs])


def _first(differences: list[Difference | None]) -> Difference | None:
    return next(filter(None, differences), None)


def _part(label: str, expected: Any, answer: Any, problem: Question) -> Difference | None:
    wrong = _compare(expected, answer, problem)
    return wrong and (wrong[0], f"in {label}, {wrong[1]}")


def _records(expected: Record, answer: Any, problem: Question) -> Difference | None:
    parts = {f.name: getattr(expected, f.name) for f in dataclasses.fields(expected) if f.init}
    parts = {name: x for name, x in parts.items() if name != "assuming" and _is_checkable(x)}
    if type(answer) is type(expected):
        answer = {name: getattr(answer, name) for name in parts}
    if not isinstance(answer, Mapping) or not answer or not set(answer) <= set(parts):
        raise InputError(
            f"A {type(expected).__name__} has the parts {', '.join(parts)}. Check one of them, or "
            "give the answer as a dict by those names."
        )
    found = []
    if isinstance(expected, CoordinateChange):
        # Brunovský's T goes with a feedback, so it cannot be judged alone.
        free = ("sys",) if isinstance(expected, BrunovskyForm) else ("sys", "T", "T_inv")
        found.append(_forms(expected, {x: answer[x] for x in free if x in answer}, problem))
        answer = {name: claim for name, claim in answer.items() if name not in free}
    return _first(found + [_part(name, parts[name], x, problem) for name, x in answer.items()])


def _forms(form: CoordinateChange, answer: dict[str, Any], problem: Question) -> Difference | None:
    """A form is seldom unique. So `sys` is judged by its shape, and `T` by what it leads to."""
    n, given = form.T.rows, sp.And(*problem.assuming)
    systems = {}
    for name, claim in answer.items():
        if name == "sys":
            if wrong := _part(name, form.sys, claim, problem):
                return wrong
            systems[name] = _read_state_space(form.sys, claim, problem)
            continue
        M = problem.matrix(claim, n, n)
        if M.shape != (n, n):
            return _part(name, form.T, M, problem)
        for condition, found in rank(M, assume=given):
            if found < n:
                point = problem.point(condition.expr) or {}
                return point, f"{place_of(point, condition.expr)}the answer's {name} is singular"
        change = M * form.T_inv if name == "T" else invert(form.T * M)[0]
        systems[f"the system that {name} leads to"] = transform(form.sys, change, assume=given)

    def agree(X: sp.MatrixBase, Y: sp.MatrixBase) -> bool:
        return _matrices(X, Y, problem) is None

    shape = None
    for label, system in systems.items():
        for name, M in (shape or in_shape(form, system, agree)).items():
            if wrong := _part(f"{name} of {label}", M, getattr(system, name), problem):
                return wrong
        # The answer's other parts must belong to this system.
        shape = {x: getattr(system, x) for x in "ABC" if getattr(system, x) is not None}
    return None


def _is_checkable(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return all(map(_is_checkable, value))
    kinds = (int, sp.Expr, sp.MatrixBase, Boolean, Condition, Cases, Record, NoSolutionError)
    return isinstance(value, kinds)


def _time_bases(expected: Any, answer: Any) -> Difference | None:
    periods = [x.dt for x in (expected, answer) if x.dt is not True]
    if expected.is_discrete == answer.is_discrete and len(set(periods)) < 2:
        return None
    return {}, f"the system is in {expected._timebase}, and the answer in {answer._timebase}"


def _transfer_functions(
    expected: TransferFunction, answer: Any, problem: Question
) -> Difference | None:
    if isinstance(answer, tuple) and len(answer) == 2 and len(expected.matrix) == 1:
        answer = tf(*answer, dt=expected.dt)
    if is_system(answer):
        system = tf(answer)
        if wrong := _time_bases(expected, system):
            return wrong
        answer = system.matrix
    return _matrices(expected.matrix, answer, problem)


def _read_state_space(expected: StateSpace, answer: Any, problem: Question) -> StateSpace:
    if isinstance(answer, str) and "=" in answer:
        answer = system_of(read_problem(answer))
    elif isinstance(answer, Mapping) and "A" in answer and set(answer) <= set("ABCD"):
        answer = ss(**answer, dt=expected.dt)
    elif isinstance(answer, tuple) and 1 <= len(answer) <= 4:
        answer = ss(**dict(zip("ABCD", answer, strict=False)), dt=expected.dt)
    if not is_system(answer) or not isinstance(system := own_system(answer), StateSpace):
        raise InputError(
            "The answer must be a state-space system: ss(...), a tuple (A, B, C, D), or text such "
            "as 'A = [0 1; 0 0]; B = [0; 1]; C = [1 0]'."
        )
    for name in "BC":
        if (getattr(system, name) is None) != (getattr(expected, name) is None):
            has = "has no" if getattr(system, name) is None else "must have no"
            raise InputError(
                f"The answer {has} matrix {name}. Give just those that the system has."
            )
    parts = {name: getattr(system, name) for name in ("A", "B", "C", "D", "assuming")}
    own = {name: problem.own(x) for name, x in parts.items() if x is not None}
    return dataclasses.replace(system, **own)


def _state_spaces(expected: StateSpace, answer: Any, problem: Question) -> Difference | None:
    system = _read_state_space(expected, answer, problem)
    if wrong := _time_bases(expected, system):
        return wrong
    given = sp.And(*problem.assuming, system.assuming)
    if problem.point(system.assuming) is None:
        return {}, "the answer is not defined"
    for condition, T in sweep(similarity, expected, system, assume=given):
        if isinstance(T, NoSolutionError):
            point = problem.within(given).point(condition.expr) or {}
            reason = str(T).rstrip(".")
            return point, place_of(point, condition.expr) + reason[0].lower() + reason[1:]
    return None


def _expected(value: Any) -> Any:
    if _is_checkable(value):
        return value
    if is_system(value):
        return own_system(value)
    if isinstance(value, (list, tuple)):
        return type(value)(Reader().vector(value, "expected"))
    if isinstance(value, Value) or value is None:
        raise InputError(f"There is no way to check an answer against {text(value)}.")
    found = Reader().expressions(value, "expected")
    return found[0] if len(found) == 1 else found


def check(expected: Any, answer: Any, *, assume: Any = None) -> Verdict:
    """Return a `Verdict` on whether an answer is the expected result, in any equivalent form.

    Equality is decided exactly, for all real parameter values and from time 0 on, never
    numerically.

    Parameters
    ----------
    expected : any result
        A condition, `Cases`, a number, an expression, a matrix, a transfer function, or a tuple.
        A list of roots may be answered in any order, and a state-space system by any system that
        is similar to it. A record is compared part by part.
    answer : text, or an object of the same kind
        Cases are written "2 if a ≠ 1; 1 otherwise", or as a dict from conditions to values. For a
        record, a dict gives the parts to check, by name. Without one, the answer for a Routh or
        Jury table is its condition for stability, and that for a response is the output.
    assume : text or sympy boolean, optional
        The answer need be right only there.

    Raises
    ------
    InputError
        If the answer cannot be read, or uses a name that `expected` does not have.
    LimitError
        If equality cannot be decided.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.check(lt.charpoly("[0 1; -a -a-1]"), "(s + 1)(s + a)")
    right
    >>> lt.check(lt.ctrb("[0 a; 2 -1]", "[0; 1]"), "[0 1; 1 -1]")
    wrong: at a = 0 entry (1, 2) is 0, and in the answer it is 1
    >>> lt.check(lt.rank("[a 1; 1 a]"), "2 if a ≠ 1; 1 otherwise")
    wrong: at a = -1 the value is 1, and in the answer it is 2
    """
    expected = _expected(expected)
    problem = Question(_names(expected))
    if assume is not None:
        given = problem.reader.condition(assume, "assume")
        problem = Question(parameters_in(*problem.names, given), (given,))
    problem = dataclasses.replace(problem, synonyms=_synonyms(expected, problem))
    with silently():
        wrong = _compare(expected, answer, problem)
    verdict = Verdict(True)
    if wrong is not None:
        reason = ". Note that ".join([wrong[1], *dict.fromkeys(problem.remarks)])
        verdict = Verdict(False, reason, {name_of(x): v for x, v in wrong[0].items()} or None)
    if noting():
        note("The expected result is", expected)
        note(
            "The answer @answer is compared with it exactly, at every real parameter value. It is "
            "@verdict.",
            answer=answer if isinstance(answer, str) else text(answer),
            verdict=str(verdict),
        )
    return verdict


check.title = "Checking an answer"  # type: ignore[attr-defined]
