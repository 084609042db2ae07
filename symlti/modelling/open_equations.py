"""A system of equations on its way to being solved, and what can be decided about it so far."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy as sp

from symlti.algebra import Root, all_zero
from symlti.errors import SymltiError
from symlti.logic import execute, formula_of, holds
from symlti.logic.results.stated import condition
from symlti.modelling import real_solutions_notes as notes
from symlti.modelling.dynamics import Values, written
from symlti.modelling.single_equation import (
    exact,
)
from symlti.steps import silently


class Restriction(NamedTuple):
    """An expression that stands in this relation to zero."""

    relation: Any
    expr: sp.Expr

    def stated(self) -> sp.Basic:
        return self.relation(written(self.expr), 0, evaluate=False)


@dataclass(frozen=True)
class Problem:
    """Expressions that must be zero. Every Dummy in them is an unknown, or counts whole turns."""

    equations: tuple[sp.Expr, ...]
    restrictions: tuple[Restriction, ...]
    values: Values  # of the first unknowns, in those that are still open
    spent: tuple[str, ...] = ()  # the names of unknowns that were brought in on the way

    def put(self, change: dict[Any, sp.Expr]) -> Problem:
        return Problem(
            tuple(e.xreplace(change) for e in self.equations),
            tuple(Restriction(r, e.xreplace(change)) for r, e in self.restrictions),
            {x: value.xreplace(change) for x, value in self.values.items()},
            self.spent,
        )

    def without(self, *old: sp.Expr) -> Problem:
        return replace(self, equations=tuple(e for e in self.equations if e not in old))

    def adding(self, *new: sp.Expr) -> Problem:
        return replace(self, equations=(*new, *self.equations))

    def where(self, relation: Any, *exprs: sp.Expr) -> Problem:
        """The newest are decided first, since the older ones may have come to divide by them."""
        more = (Restriction(relation, e) for e in exprs)
        return replace(self, restrictions=(*more, *self.restrictions))

    def new_symbol(self, stem: str, **facts: bool) -> sp.Dummy:
        parts = (*self.equations, *self.values, *self.values.values())
        taken = {x.name for x in sp.Tuple(*parts).free_symbols} | set(self.spent)
        names = (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 3)))
        return sp.Dummy(next(name for name in names if name not in taken), **facts)


def open_symbols(expr: sp.Basic) -> list[sp.Dummy]:
    return sorted(expr.atoms(sp.Dummy), key=lambda x: x.dummy_index)


def unknowns_of(expr: sp.Basic) -> list[sp.Dummy]:
    return [x for x in open_symbols(expr) if not x.is_integer]


def powers_of(expr: sp.Expr, x: sp.Dummy) -> list[sp.Expr]:
    """Return the coefficients, highest first, or none if this is no polynomial in x."""
    return sp.Poly(expr, x).all_coeffs() if expr.has(x) and expr.is_polynomial(x) else []


def term_coefficients(expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Return the coefficient of each product of unknowns and their functions, in the numerator."""
    found: dict[sp.Expr, sp.Expr] = {}
    symbols = open_symbols(expr)
    for term in sp.Add.make_args(
        sp.expand(sp.numer(sp.together(expr)), power_exp=False, log=False)
    ):
        c, rest = term.as_independent(*symbols, as_Add=False)
        found[rest] = found.get(rest, sp.S.Zero) + c
    return {rest: c if c.has(Root) else exact(c).reduced().to_sympy() for rest, c in found.items()}


def tidied(value: sp.Expr) -> sp.Expr:
    if open_symbols(value) or value.has(Root, sp.asin, sp.acos, sp.atan):
        return value
    return exact(value).reduced().to_sympy()


def _is_evident(restriction: Restriction) -> bool:
    """Say whether it holds for all values of its symbols, as π + 2πn ≠ 0 does."""
    relation, expr = restriction
    n, *others = open_symbols(expr)
    if relation is sp.Ne and n.is_integer and not others and len(powers := powers_of(expr, n)) == 2:
        return (powers[1] / powers[0]).is_integer is False
    return relation(expr, 0) is sp.true


def decided(problem: Problem) -> Problem | None:
    """Decide what holds no unknown, and clear the denominators. None if something is false."""
    restrictions, equations = [], []
    for restriction in dict.fromkeys(problem.restrictions):
        relation, expr = restriction
        if expr.has(sp.nan, sp.zoo):
            is_true = False
        elif not open_symbols(expr):
            sign = int(not exact(expr).is_zero()) if relation is sp.Ne else exact(expr).sign()
            is_true = bool(relation(sign, 0))
        else:
            if not _is_evident(restriction):
                restrictions.append(restriction)
            continue
        if not is_true:
            notes.excluded(restriction.stated())
            return None
    for expr in problem.equations:
        if open_symbols(expr):
            expr = sp.Add(*[c * rest for rest, c in term_coefficients(expr).items()])
        if open_symbols(expr):
            equations.append(expr)
        elif expr.has(sp.nan, sp.zoo) or not exact(expr).is_zero():
            notes.contradiction(expr)
            return None
    equations.sort(key=lambda e: (len(open_symbols(e)), sp.count_ops(e)))
    return Problem(
        tuple(dict.fromkeys(equations)), tuple(restrictions), problem.values, problem.spent
    )


def has_point(restrictions: list[Restriction]) -> bool:
    """Ask whether some values of the unknowns satisfy them all. In doubt they stay as they are."""
    whole = sp.And(*[relation(expr, 0) for relation, expr in restrictions])
    symbols = {x: sp.Symbol(f"{x.name}_{i}_free") for i, x in enumerate(open_symbols(whole))}
    if not symbols or any(x.is_integer for x in symbols):
        return whole is not sp.false
    try:
        with silently():
            found = execute(lambda: condition(whole.xreplace(symbols)).exists([*symbols.values()]))
    except SymltiError:
        return True
    return holds(formula_of(found.expr))


def is_inhabited(problem: Problem) -> bool:
    restrictions = list(problem.restrictions)
    if all(relation is sp.Ne for relation, _ in restrictions):
        parts = (term_coefficients(expr).values() for _, expr in restrictions)
        is_true = not any(all_zero(list(map(exact, coeffs))) for coeffs in parts)
    else:
        is_true = has_point(restrictions)
    if not is_true:
        notes.excluded(*[r.stated() for r in restrictions])
    return is_true
