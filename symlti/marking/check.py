"""`check`: whether someone's answer is the expected result, in any equivalent form."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.errors import InputError, NoSolutionError
from symlti.logic import Verdict
from symlti.logic.results.points import parameters_in
from symlti.marking.claims import Unsettled
from symlti.marking.marker import names_in, outcome_of, read_digits
from symlti.marking.task import Task
from symlti.notation import text
from symlti.reading import Reader, symbols_in, warn
from symlti.steps import note, noting
from symlti.systems.arguments import is_system, own_system
from symlti.values import Value


def _is_result(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return all(map(_is_result, value))
    return isinstance(value, (int, sp.Basic, sp.MatrixBase, Value, NoSolutionError))


def _expected(value: Any) -> Any:
    if _is_result(value):
        return value
    if is_system(value):
        return own_system(value)
    if isinstance(value, (list, tuple)):
        return type(value)(Reader().vector(value, "expected"))
    if value is None:
        raise InputError("There is no way to check an answer against None.")
    found = Reader().expressions(value, "expected")
    return found[0] if len(found) == 1 else found


def check(expected: Any, answer: Any, *, assume: Any = None, digits: int | None = None) -> Verdict:
    """Return a `Verdict` on whether an answer is the expected result, in any equivalent form.

    Equality is decided exactly, for all real parameter values and from time 0 on. It knows only
    the result; `question` also knows what was asked, and so takes any gain, basis or realization.

    Parameters
    ----------
    expected : any result
        A condition, `Cases`, a number, an expression, a matrix, a transfer function, or a tuple.
        A list of roots may be answered in any order, and a state-space system by any system that
        is similar to it. A record is compared part by part.
    answer : text, or an object of the same kind
        Cases are written "2 if a ≠ 1; 1 otherwise", or as a dict from conditions to values. For a
        record, labels or a dict give the parts to check, by name.
    assume : text or sympy boolean, optional
        The answer need be right only there.
    digits : int, optional
        Accept numbers that are rounded to this many significant digits, or more.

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
    task = Task(names_in(expected))
    if assume is not None:
        given = Reader(symbols_in(task.names)).condition(assume, "assume")
        task = Task(parameters_in(*task.names, given), assuming=(given,))
    verdict, _, attempt, error = outcome_of(task, expected, answer, read_digits(digits))
    if error is not None and not isinstance(error, Unsettled):
        raise error
    for remark in dict.fromkeys(attempt.remarks if attempt else ()):
        warn(f"In the answer: {remark}.")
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
