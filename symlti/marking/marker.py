"""The one marker: exactly first, then allowing for rounding, then under the other readings."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from symlti.errors import InputError, LimitError, SymltiError, UndecidedError, quoted
from symlti.logic import Cases, Condition, Verdict
from symlti.logic.results.agreement import dissect
from symlti.logic.results.condition import _named_values
from symlti.logic.results.points import parameters_in
from symlti.marking.answers import Attempt, Wrong
from symlti.marking.rounding import Numeral, Rounding
from symlti.marking.task import Task
from symlti.marking.web_text import is_blank, tidied
from symlti.notation import text
from symlti.steps import silently
from symlti.systems.models import TransferFunction
from symlti.values import Record

_MOST_READINGS = 6
_EXAMPLES = (
    (Condition, "0 < K < 6' or 'yes"),
    (sp.MatrixBase, "[1 2; 3 4]"),
    ((list, tuple), "-1, -2 ± 3i"),
    ((int, sp.Expr), "2/3' or '0.667"),
    (TransferFunction, "(s + 1)/(s^2 + 2s + 3)"),
)
_FUNCTIONS = {"s": "2/(s + 1)", "z": "2/(z - 1)", "t": "1 - e^(-2t) cos(3t)", "k": "2 (1/2)^k"}


class Outcome(NamedTuple):
    """A verdict, with the share of the answer that is right, and how it was read."""

    verdict: Verdict
    share: float = 0.0
    attempt: Attempt | None = None
    error: SymltiError | None = None  # why there is no mark


def names_in(key: Any) -> tuple[sp.Expr, ...]:
    """Return the names that an answer for this result may use."""
    if isinstance(key, Condition):
        return key._names()
    if isinstance(key, Cases):
        return parameters_in(*[x for pair in key for part in pair for x in names_in(part)])
    own = [key.variable] if isinstance(key, TransferFunction) else []
    own += [key.assuming] if isinstance(key, Record) else []
    return parameters_in(*dissect(key)[1], *own, key)


def read_digits(digits: Any) -> int | None:
    is_whole = isinstance(digits, (int, sp.Integer)) and not isinstance(digits, bool)
    if digits is not None and not (is_whole and digits > 0):
        raise InputError(f"digits is a whole number, 1 or more, not {quoted(digits)}.")
    return digits and int(digits)


def no_mark(error: SymltiError) -> Outcome:
    status = "unreadable" if isinstance(error, InputError) else "undecided"
    return Outcome(Verdict(False, str(error), _status=status), error=error)


def outcome_of(
    task: Task, key: Any, answer: Any, digits: int | None = None, counting: bool = False
) -> Outcome:
    """Mark an answer. With `counting`, the share of a wrong one is found too."""
    try:
        answer = _tidied(answer)
    except InputError as error:
        return no_mark(error)
    parts = answer.values() if isinstance(answer, Mapping) and answer else [answer]
    if all(part is None or (isinstance(part, str) and is_blank(part)) for part in parts):
        return Outcome(Verdict(False, _status="blank"), error=InputError("The answer is empty."))
    if type(answer) is type(key) and not isinstance(key, str) and answer == key:
        return Outcome(Verdict(True), 1.0)
    with silently():
        first = _of_reading(task, key, answer, digits, Attempt(counting=counting))
        status, attempt = first.verdict.status, first.attempt
        if status != "right" and isinstance(answer, str) and _is_printed(key, answer):
            return Outcome(Verdict(True), 1.0)
        if attempt is None or status not in ("wrong", "rounded"):
            return first
        for choice in range(1, min(attempt.readings, _MOST_READINGS)):
            other = _of_reading(task, key, answer, digits, Attempt(choice=choice))
            if status == "rounded" and other.verdict.status == "right":
                return other  # 1/3 ≈ 0.33
            if status == "wrong" and other.verdict.status in ("right", "rounded"):
                words = "The answer can be read as a right one and as a wrong one. Give just the "
                words += "final result, with parentheses where they may help."
                return no_mark(InputError(f"{words} As it stands, {first.verdict.reason}."))
        if status == "wrong" and not attempt.is_clear:
            return no_mark(InputError("The answer has several statements. Give just the result."))
    return first


def _tidied(answer: Any) -> Any:
    if isinstance(answer, Mapping):
        return {name: _tidied(part) for name, part in answer.items()}
    return tidied(answer) if isinstance(answer, str) else answer


def _is_printed(key: Any, answer: str) -> bool:
    """Say whether the answer is the result as symlti prints it, with all its remarks."""
    ways = (way(key)[:10_000] for way in (text, str))
    return len(answer) > 8 and any(answer.split() == tidied(x).split() for x in ways)


def _of_reading(task: Task, key: Any, answer: Any, digits: int | None, attempt: Attempt) -> Outcome:
    try:
        replace(task, attempt=attempt).judge(key, answer)
        return Outcome(Verdict(True), 1.0, attempt)
    except Wrong as wrong:
        reason = ". Note that ".join([wrong.reason, *dict.fromkeys(attempt.remarks)])
        point = _named_values(wrong.point)
        exact = Outcome(Verdict(False, reason, point or None), wrong.share, attempt)
    except InputError as error:
        return no_mark(_with_example(error, key))
    except (LimitError, UndecidedError) as error:
        exact = no_mark(error)
    for wholes in _ways_to_round(key, answer, attempt):
        rounding = Rounding(wholes)
        found = _with_rounding(task, key, answer, replace(attempt, rounding=rounding))
        if isinstance(found, SymltiError) and not wholes:
            return no_mark(found)  # it is not known to be wrong
        if found == 1 and (roughest := rounding.roughest()):
            verdict = _rounded(roughest, digits)
            return Outcome(verdict, float(verdict.right), attempt)
        if attempt.counting and digits:
            again = replace(attempt, rounding=Rounding(wholes, digits))
            share = _with_rounding(task, key, answer, again)
            if not isinstance(share, SymltiError) and exact.share < share < 1:
                exact = exact._replace(share=share)
    return exact


def _with_example(error: InputError, key: Any) -> InputError:
    """Return the error with a sentence on how to write the answer, unless it has one."""
    if type(error) is not InputError or re.search(r"\b(?:[Ww]rite|Give|Put|Say|Add)\b", str(error)):
        return error
    value = key.generic if isinstance(key, Cases) else key
    if isinstance(value, sp.MatrixBase) and len(value) == 1:
        value = value[0]
    example = next((words for kind, words in _EXAMPLES if isinstance(value, kind)), None)
    if isinstance(key, Cases) and len(key) > 1:
        example = "2 if a ≠ 1; 1 otherwise"
    if isinstance(value, sp.Expr) and (names := set(map(str, value.free_symbols)) & {*"sztk"}):
        example = _FUNCTIONS[max(names)]
    first, newline, rest = str(error).partition("\n")
    return InputError(f"{first} Write it as in '{example}'.{newline}{rest}") if example else error


def _ways_to_round(key: Any, answer: Any, attempt: Attempt) -> list[bool]:
    """Return whether whole numbers may be rounded, for each pass that is worth making."""
    written = answer if isinstance(answer, str) else str(answer)
    ways = [False] if re.search(r"[.,]\d|\d[eE][-+]?\d", written) else []
    if attempt.unique and isinstance(answer, (str, Mapping)) and not _is_whole(key):
        ways.append(True)
    return ways


def _is_whole(key: Any) -> bool:
    """Say whether a result is made of whole numbers, so that it has nothing to round."""
    pending = [key, *(value for _, value in key)] if isinstance(key, Cases) else [key]
    parts = [x.expr if isinstance(x, Condition) else sp.Tuple(*dissect(x)[1]) for x in pending]
    parts += [x for x in pending if isinstance(x, sp.Basic)]
    return not isinstance(key, Record) and all(
        x.is_Integer or not x.is_number or x is sp.I or x.is_Add or x.is_Mul
        for x in sp.preorder_traversal(sp.Tuple(*parts))
    )


def _with_rounding(task: Task, key: Any, answer: Any, attempt: Attempt) -> float | SymltiError:
    """Return the share that is right if numbers were rounded, or why that is not known."""
    try:
        replace(task, attempt=replace(attempt, said=[], remarks=[])).judge(key, answer)
    except Wrong as wrong:
        return min(wrong.share, 0.999)
    except SymltiError as error:
        return error
    except (TypeError, ValueError, ArithmeticError):  # sympy wanted a number
        return LimitError("It could not be decided whether the answer is right but for rounding.")
    return 1


def _rounded(number: Numeral, digits: int | None) -> Verdict:
    count = f"{number.digits} significant digit{'s' * (number.digits != 1)}"
    is_enough = digits is not None and number.digits >= digits
    reason = f"{number.written} is right to {count}"
    if not is_enough:
        reason += (
            ", but the answer must be exact" if digits is None else f", and {digits} are needed"
        )
    return Verdict(is_enough, reason, _status="rounded")
