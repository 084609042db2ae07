"""Results that have cases, and answers that do."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.logic import Cases, Condition
from symlti.logic.results.agreement import dissect
from symlti.logic.results.points import name_of
from symlti.marking import prose
from symlti.marking.boundaries import moved_to
from symlti.marking.comparison import Steps, compare_expressions, is_sequence, place_of
from symlti.marking.ranges import as_relations, read_condition
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong, entry_name
from symlti.reading import Reader

_MOST_STEPS = 50
_Case = tuple[Boolean | None, Any]  # None is "otherwise"


@marks(Cases)
def by_cases(task: Task, key: Any, answer: Any) -> None:
    """Compare `Cases` with any answer, or any result with an answer that has cases."""
    if not isinstance(key, Cases):
        return _piece_by_piece(task, key, _cases_in(task, answer, [key]))
    task, values = task.within(key.assuming), [value for _, value in key]
    if all(isinstance(x, (bool, Condition)) for x in values) and not isinstance(answer, Mapping):
        holds = sp.Or(*[c.expr & sp.S(getattr(x, "expr", x)) for c, x in key])
        like = next((x for x in values if isinstance(x, Condition)), Condition(holds))
        return task.compare(replace(like, expr=holds, assuming=sp.true, aside=None), answer)
    if isinstance(answer, Mapping) and not all(
        str(x).isidentifier() and x not in ("otherwise", "else") for x in answer
    ):
        theirs = [(_test(task, x), value) for x, value in answer.items()]
    elif isinstance(answer, (Cases, sp.Piecewise)) or (
        isinstance(answer, str) and prose.has_cases(answer)
    ):
        theirs = _cases_in(task, answer, values)
    else:
        theirs = [(sp.true, answer)]
    return _case_by_case(task, [(c.expr, value) for c, value in key], theirs, sp.true)


def _test(task: Task, test: Any) -> Boolean | None:
    if test is None or (isinstance(test, str) and test in ("otherwise", "else")):
        return None
    if not isinstance(test, str):
        return task.read("condition", test)
    return read_condition(task, task.choose(as_relations(test, [name_of(x) for x in task.names])))


def _cases_in(task: Task, answer: Any, values: list[Any]) -> list[_Case]:
    if isinstance(answer, Cases):
        return [(_test(task, condition.expr), value) for condition, value in answer]
    if isinstance(answer, sp.Piecewise):
        tests = [_test(task, test) for _, test in answer.args]
        return [(tests[i] & ~sp.Or(*tests[:i]), x) for i, (x, _) in enumerate(answer.args)]
    text = re.sub(
        r"(?i)\bfor (?:all|any|every) other \w+(?: of \w+)?|in (?:all )?other cases",
        "otherwise",
        prose.unframed(answer),
    )
    # "2, except 1 at a = 0" and "2 unless a = 0, where it is 1"
    if found := re.fullmatch(
        r"(?i)(.+?),? \(?(?:except|but) (?!(?:if|for|when|at)\b)(.+?) (?:if|for|when|at) (.+?)\)?",
        text,
    ):
        text = (
            f"{found[2]} if {found[3]}{')' * (found[3].count('(') - found[3].count(')'))}; "
            f"{found[1]} otherwise"
        )
    then = (
        r"[,;]? \(?(?:where|when|in which case|then) (?:it is|it's|it drops to|the \w+ is|\w+ ?=|"
        r"rank)? ?"
    )
    if found := re.fullmatch(
        rf"(?i)(.+?),? (?:unless|except (?:if|for|when|at)) (.+?){then}([^=≠<>]+?)\)?", text
    ):
        text = f"{found[3]} if {found[2]}; {found[1]} otherwise"
    text = re.sub(r"(?<=\d) at (?=[^\W\d]\w* ?=)", " if ", text)
    of_lists = any(isinstance(value, (list, tuple)) and len(value) > 1 for value in values)
    if not (pairs := Reader().cases(text, "the answer", of_lists)):
        raise InputError("Write a value alone, or cases as in '2 if a ≠ 1; 1 otherwise'.")
    return [(_test(task, test), value) for test, value in pairs]


def _piece_by_piece(task: Task, key: Any, theirs: list[_Case]) -> None:
    """Compare one value with cases. Those in the time need hold only from 0 on."""
    t, k = task.named("t"), task.named("k")
    stated = sp.Tuple(*[test for test, _ in theirs if test is not None])
    names = task.typed(stated).free_symbols
    parts = sp.Tuple(*dissect(key)[1])
    if k is not None and names == {k} and is_sequence(parts, k):
        return _step_by_step(task, key, [(task.typed(test), x) for test, x in theirs], k)
    if t is not None and t in names:
        return _case_by_case(
            task.within(sp.Gt(t, 0, evaluate=False)), [(sp.true, key)], theirs, sp.true
        )
    denominators = [x.base for x in parts.atoms(sp.Pow) if x.exp.is_negative]
    generic = sp.And(
        *task.assuming, *[sp.Ne(x, 0) for x in denominators if x.free_symbols <= names]
    )
    if task.all_cases is None or not names:
        return _case_by_case(task.within(generic), [(sp.true, key)], theirs, sp.true)
    # The answer need not speak of the special values, but what it says of them must be true.
    swept = task.all_cases()
    everywhere = replace(task, assuming=(swept.assuming,), all_cases=None)
    return _case_by_case(everywhere, [(c.expr, x) for c, x in swept], theirs, generic)


def _step_by_step(task: Task, key: Any, theirs: list[_Case], k: sp.Expr) -> None:
    """Compare a sequence with cases in the whole number k. Where none holds, the answer is 0."""
    tests = [test for test, _ in theirs]
    relations = [x for test in tests if test is not None for x in test.atoms(sp.Rel)]
    if not all(x.lhs == k and x.rhs.is_Integer and x.rhs < _MOST_STEPS for x in relations):
        raise InputError(f"A case in k compares it with a whole number below {_MOST_STEPS}.")
    mine = key if isinstance(key, sp.MatrixBase) else sp.Matrix([key])
    values = [task.matrix(value, *mine.shape) for _, value in theirs]
    last = max(0, *(int(x.rhs) + 1 for x in relations))
    for step in range(last + 1):
        holds = [test is not None and bool(test.subs(k, step)) for test in tests]
        holds = holds if any(holds) else [test is None for test in tests]
        # From the last step on, the same cases hold for ever.
        at = sp.Integer(step) + (k if step == last else 0)
        for claim in list(compress(values, holds)) or [sp.zeros(*mine.shape)]:
            if claim.shape != mine.shape or task.unknowns(claim):
                task.equal(mine.subs(k, at), claim.subs(k, at))
                continue
            for index, (x, y) in enumerate(zip(mine, claim, strict=True)):
                steps = Steps(k, step, only=step < last)
                if found := task.run(
                    partial(compare_expressions, x, y, entry_name(mine, index), steps)
                ):
                    raise Wrong(found[1], found[0])


def _case_by_case(
    task: Task, mine: list[tuple[Boolean, Any]], theirs: list[_Case], needed: Boolean
) -> None:
    """Compare wherever two cases meet. The answer's cases must cover all that is `needed`."""
    exact = [condition for condition, _ in mine]
    tests = [
        None if test is None else next(moved_to(task, test, exact), task.typed(test))
        for test, _ in theirs
    ]
    stated = [test for test in tests if test is not None]
    regions = [~sp.Or(*stated) if test is None else test for test in tests]
    task.attempt.said += stated

    def test_case(condition: Boolean, value: Any) -> None:
        pairs = zip(regions, theirs, strict=True)
        task.each(
            [partial(test_pair, condition, value, region, claim) for region, (_, claim) in pairs]
            + [partial(test_gap, condition)]
        )

    def test_pair(condition: Boolean, value: Any, region: Boolean, claim: Any) -> None:
        if (start := task.point(condition & region)) is None:
            return
        if isinstance(claim, str) and prose.has_cases(claim):
            raise InputError("A case holds further cases. Write them as one list.")
        if wrong := task.failure(lambda: task.within(condition, region).judge(value, claim)):
            point = start | wrong.point
            place = "" if wrong.reason.startswith("at ") else place_of(point, condition, region)
            raise Wrong(place + wrong.reason, point)

    def test_gap(condition: Boolean) -> None:
        if (gap := task.point(condition & needed & ~sp.Or(*regions))) is not None:
            raise Wrong(
                f"{place_of(gap, *stated)}none of the answer's cases holds, so it has lost a case",
                gap,
            )

    def whole(condition: Boolean, value: Any) -> None:  # a case is right or wrong as a whole
        if wrong := task.failure(partial(test_case, condition, value)):
            raise Wrong(wrong.reason, wrong.point)

    if (
        len(mine) == len(theirs) == 1
        and regions[0] is sp.true
        and not prose.has_cases(str(theirs[0][1]))
    ):
        return task.within(exact[0]).judge(mine[0][1], theirs[0][1])
    return task.each([partial(whole, *case) for case in mine])
