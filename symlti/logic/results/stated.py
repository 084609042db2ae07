"""A `Condition` that the user states."""

from __future__ import annotations

from symlti.algebra.field.from_sympy import declare
from symlti.hints import ConditionLike
from symlti.logic.calls import asking
from symlti.logic.calls.frame import public
from symlti.logic.results.condition import Condition, answer
from symlti.logic.results.points import parameters_in
from symlti.steps import boxed, note, noting


@public("A condition")
def condition(statement: ConditionLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the `Condition` that some equations and inequalities state, in a short form.

    It can be joined to others with `&`, `|` and `~`, and has `.for_all` and `.exists`. A relation
    is false where one of its sides is not defined.

    Parameters
    ----------
    statement : text, sympy boolean or Condition
        Relations joined by `and`, `or` and `not`. A list stands for all of its members.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.condition("K^2 < 4 and K > 0")
    0 < K < 2
    >>> lt.condition("x^2 + b*x + 1 > 0").for_all("x")
    -2 < b < 2
    """
    if assume is not None:
        asking.assume(asking.reader().condition(assume, "assume"))
    known = statement if isinstance(statement, Condition) else None
    for part in statement if isinstance(statement, (list, tuple)) else [statement]:
        if isinstance(part, Condition):
            declare(parameters_in(*part.parameters))
            asking.assume(part.assuming)
    written = asking.reader().condition(statement, "the condition")
    formula = asking.formula_of(written)
    result = answer(formula) if known is None else answer(formula, known.subject, noun=known.noun)
    if noting():
        note("The condition is", written)
        note("Factor each side's difference, and keep the signs that matter.", boxed(result))
    return result
