"""Finding a result for generic parameter values, and then asking exactly what makes it valid.

Elimination divides by pivots that the result does not need. So the work is done unrecorded, its
identities extend by continuity to wherever it is defined, and only the rest is asked. Under `sweep`
the work has branched on each pivot already, and nothing is left to ask.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from symlti.algebra import Mat, Scalar, reachability_clauses
from symlti.errors import NoSolutionError
from symlti.logic import all_vanish, holds, is_branching, negation, unrecorded
from symlti.steps import mark, rewind

T = TypeVar("T")


def generically(compute: Callable[[], T]) -> T:
    """Return the generic result. If there is none, the error says for which values that is so."""
    start = mark()
    try:
        with unrecorded():
            return compute()
    except NoSolutionError:
        if is_branching():
            raise
    rewind(start)
    return compute()


def denominator(x: Scalar) -> Scalar:
    return Scalar(x.den, x.den**0)


def require_nonzero(numbers: Iterable[Scalar]) -> None:
    """Record that numbers which are not zero for generic values are not zero."""
    if not is_branching():
        for x in numbers:
            x.is_zero()


def require_defined(*matrices: Mat) -> None:
    """Record that no denominator in the matrices is zero."""
    entries = (x for M in matrices if M.numeric is None for x in M.flat())
    distinct = {str(x.den): x for x in entries if not x.den.is_constant()}
    require_nonzero(map(denominator, distinct.values()))


def require_reachable(A: Mat, B: Mat) -> None:
    """Record that a pair which is reachable for generic values is reachable."""
    if not is_branching() and (A.numeric is None or B.numeric is None):
        for clause in reachability_clauses(A, B):
            holds(negation(all_vanish(clause)))
