"""The beginning and the end of the derivation of equilibria."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.modelling.dynamics import Dynamics, Values, written
from symlti.modelling.linearize_notes import evaluated, the_model
from symlti.modelling.ode_notes import equals
from symlti.modelling.open_equations import Problem, tidied
from symlti.modelling.real_solutions_notes import vanishing
from symlti.steps import boxed, check, eq, note


def at_rest(model: Dynamics, given: Values, equations: list[sp.Expr]) -> None:
    the_model(model, with_output=False)
    note(
        "At an equilibrium @rule. So" + ", with @given," * bool(given) + " we must solve",
        vanishing(equations),
        rule="each signal keeps its value"
        if model.timebase.discrete
        else "every derivative is zero",
        given={written(x): value for x, value in given.items()},
    )


def conclusion(
    model: Dynamics, wanted: list[sp.Dummy], result: Any, solutions: list[Problem]
) -> None:
    is_input, several = wanted == model.ports, len(solutions) > 1
    if not solutions:
        note("So there is @none.", none=boxed("no such input" if is_input else "no equilibrium"))
        return
    if is_input:
        words = "So the inputs that hold it are" if several else "So the input that holds it is"
    else:
        is_one = isinstance(result, list) and not several
        words = "So the only equilibrium is" if is_one else "So the equilibria are"
    if isinstance(result, list):
        names = sp.Matrix(list(map(written, wanted)))
        note(words, boxed([equals(names, point) for point in result]))
    else:
        note(words, boxed(result))
    gaps = sp.Matrix([right - left for left, right in model.sides])
    gaps = gaps if model.explicit else -gaps
    still = model.along({x: x for x in solutions[0].values})
    lines = []
    for solution in solutions:
        # Of a family, the member with no whole turns will do. A curve has no simple member.
        turns = {n: 0 for n in sp.Tuple(*solution.values.values()).atoms(sp.Dummy) if n.is_integer}
        point = {x: written(tidied(v.xreplace(turns))) for x, v in solution.values.items()}
        if not solution.restrictions:
            lines.append(eq(evaluated(gaps.xreplace(still), point), sp.zeros(gaps.rows, 1)))
    if lines:
        check("Check by putting @each in.", *lines, each="each" if several else "it")
