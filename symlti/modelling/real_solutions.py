"""All real solutions of a system of equations, by the steps that one takes by hand.

Each step replaces a problem by simpler ones that share out its solutions, so none is lost or found
twice. Only what is free of the unknowns goes to the kernel, which asks about the parameters.
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from symlti.errors import LimitError
from symlti.modelling import real_solutions_notes as notes
from symlti.modelling.dynamics import Values
from symlti.modelling.expansion import with_signs
from symlti.modelling.open_equations import (
    Problem,
    Restriction,
    decided,
    is_inhabited,
    open_symbols,
)
from symlti.modelling.single_equation import (
    exact,
)
from symlti.modelling.solving_steps import STEPS
from symlti.runtime import checkpoint
from symlti.steps import note, noting

_MOST_STEPS = 2000


def _domain(expr: sp.Expr) -> Iterator[Restriction]:
    """Yield where the formula has a real value. For the parameters, that is taken as given."""
    if not open_symbols(expr):
        exact(expr)
        return
    for part in expr.args:
        yield from _domain(part)
    if expr.is_Pow and not expr.exp.is_Integer and open_symbols(expr.base):
        yield Restriction(sp.Ge, expr.base)
    if expr.is_Pow and expr.exp.is_negative and open_symbols(expr.base):
        yield Restriction(sp.Ne, expr.base)
    if isinstance(expr, sp.log):
        yield Restriction(sp.Gt, expr.args[0])


def _in_basic_functions(expr: sp.Expr) -> sp.Expr:
    expr = with_signs(expr).replace(
        lambda x: isinstance(x, (sp.tanh, sp.sinh, sp.cosh)) and open_symbols(x),
        lambda x: x.rewrite(sp.exp),
    )
    quotients = {
        sp.tan: lambda x: sp.sin(x) / sp.cos(x),
        sp.cot: lambda x: sp.cos(x) / sp.sin(x),
        sp.sec: lambda x: 1 / sp.cos(x),
        sp.csc: lambda x: 1 / sp.sin(x),
    }
    return expr.replace(
        lambda x: type(x) in quotients and open_symbols(x), lambda x: quotients[type(x)](*x.args)
    )


def real_solutions(
    equations: list[sp.Expr], unknowns: list[sp.Dummy], given: Values
) -> list[Problem]:
    """Return the solutions, each with no equations left but with its restrictions."""
    formulas = [_in_basic_functions(e) for e in equations]
    domain = tuple(dict.fromkeys(r for e in formulas for r in _domain(e)))
    start = Problem(tuple(formulas), domain, {x: x for x in unknowns}).put(given)
    steps = iter(range(_MOST_STEPS))

    def solved(problem: Problem, case: sp.Basic | None = None) -> list[Problem]:
        checkpoint()
        if next(steps, None) is None:
            raise LimitError(f"The equations were not solved in {_MOST_STEPS} steps.")
        notes.enter(case)
        if (rest := decided(problem)) is None:
            return []
        if not rest.equations:
            is_solution = is_inhabited(rest)
            if is_solution and case not in (None, sp.true):
                note("That is a solution.")
            return [rest] if is_solution else []
        if noting() and case is not None:
            notes.remaining(rest.equations, case)
        cases = next(found for step in STEPS if (found := step(rest)) is not None)
        return [x for smaller, label in cases for x in solved(smaller, label)]

    return solved(start)
