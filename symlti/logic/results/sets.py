"""Between sympy's sets of real numbers and conditions on one parameter."""

from __future__ import annotations

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.logic.formulas.formula import Formula, factors_of
from symlti.logic.formulas.line import line_through
from symlti.notation import text


def condition_of_set(numbers: sp.Set, x: sp.Expr) -> Boolean:
    """Return the condition that `x` lies in a set."""
    if numbers in (sp.S.Reals, sp.S.UniversalSet, sp.S.EmptySet):
        return sp.false if numbers is sp.S.EmptySet else sp.true
    if isinstance(numbers, sp.Interval):
        above, below = (
            (sp.Gt if numbers.left_open else sp.Ge),
            (sp.Lt if numbers.right_open else sp.Le),
        )
        bounds = [(above, numbers.start), (below, numbers.end)]
        return sp.And(
            *[
                relation(x, end, evaluate=False)
                for relation, end in bounds
                if end.is_finite is not False
            ]
        )
    if isinstance(numbers, sp.FiniteSet):
        return sp.Or(*[sp.Eq(x, member, evaluate=False) for member in numbers.args])
    if isinstance(numbers, sp.ConditionSet):
        return numbers.condition.xreplace({numbers.sym: x}) & condition_of_set(numbers.base_set, x)
    if isinstance(numbers, (sp.Union, sp.Intersection, sp.Complement)):
        parts = [condition_of_set(part, x) for part in numbers.args]
        if isinstance(numbers, sp.Complement):
            return sp.And(parts[0], sp.Not(parts[1]))
        return (sp.Or if isinstance(numbers, sp.Union) else sp.And)(*parts)
    raise InputError(f"Cannot read the set {text(numbers)}. Use intervals and finite sets.")


def set_of_formula(formula: Formula) -> sp.Set | None:
    """Return the solutions of a formula, if it is polynomial in one parameter."""
    if isinstance(formula, bool):
        return sp.S.Reals if formula else sp.S.EmptySet
    if (found := line_through(factors_of(formula))) is None:
        return None
    line = found[1]
    ends = [-sp.oo, *(cut.to_sympy() for cut in line.cuts), sp.oo]
    cells = line.where(formula)
    starts = [cell for cell in cells if cell - 1 not in cells]
    stops = [cell for cell in cells if cell + 1 not in cells]
    pieces = [
        sp.Interval(ends[(a + 1) // 2], ends[b // 2 + 1], a % 2 == 0, b % 2 == 0)
        for a, b in zip(starts, stops, strict=True)
    ]
    return sp.Union(*pieces)


def set_of_condition(statement: Boolean, x: sp.Expr) -> sp.Set:
    """Return the solutions of a condition whose ends are irrational, or that is transcendental."""
    if all(r.lhs == x and r.rhs.is_number for r in statement.atoms(sp.Rel)):
        return _solved(statement)
    return sp.ConditionSet(x, statement, sp.S.Reals)


def _solved(statement: Boolean) -> sp.Set:
    if isinstance(statement, (sp.And, sp.Or)):
        join = sp.Intersection if isinstance(statement, sp.And) else sp.Union
        return join(*map(_solved, statement.args))
    end, relation = statement.rhs, statement.rel_op
    pieces = [sp.Interval.open(-sp.oo, end)] if relation in ("<", "<=", "!=") else []
    pieces += [sp.Interval.open(end, sp.oo)] if relation in (">", ">=", "!=") else []
    return sp.Union(*pieces, *([sp.FiniteSet(end)] if relation in ("==", "<=", ">=") else []))
