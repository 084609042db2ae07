"""Conditions on parameters, case distinctions, and the frame in which algorithms branch."""

from symlti.logic.calls.asking import (
    all_vanish,
    assume,
    boolean,
    decide,
    explore,
    formula_of,
    has_sign,
    holds,
    is_branching,
    is_certain,
    is_possible,
    negative,
    nonnegative,
    nonzero,
    positive,
    reader,
    shortened,
    unrecorded,
    zero,
)
from symlti.logic.calls.frame import assuming, execute, finished, public
from symlti.logic.formulas.formula import Formula, all_of, any_of, both, either, negation
from symlti.logic.results.cases import Cases
from symlti.logic.results.condition import Condition, answer, point_where
from symlti.logic.results.result import Result
from symlti.logic.results.sweeping import cases_of, settled, sweep
from symlti.logic.results.verdict import Verdict

__all__ = [
    "Cases",
    "Condition",
    "Formula",
    "Result",
    "Verdict",
    "all_of",
    "all_vanish",
    "answer",
    "any_of",
    "assume",
    "assuming",
    "boolean",
    "both",
    "cases_of",
    "decide",
    "either",
    "execute",
    "explore",
    "finished",
    "formula_of",
    "has_sign",
    "holds",
    "is_branching",
    "is_certain",
    "is_possible",
    "negation",
    "negative",
    "nonnegative",
    "nonzero",
    "point_where",
    "positive",
    "public",
    "reader",
    "settled",
    "shortened",
    "sweep",
    "unrecorded",
    "zero",
]
