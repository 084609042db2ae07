"""The working of a system of nonlinear equations."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from symlti.modelling.dynamics import written
from symlti.modelling.ode_notes import equals
from symlti.steps import Statement, note, noting, statement


def vanishing(exprs: Iterable[sp.Expr]) -> list[Statement]:
    return [equals(written(expr), 0) for expr in exprs]


def enter(case: sp.Basic | None) -> None:
    if case not in (None, sp.true):
        note("Take the case @case.", case=case)


def remaining(equations: tuple[sp.Expr, ...], case: sp.Basic) -> None:
    """A case that is itself one of the equations has changed none of the others."""
    if not (isinstance(case, sp.Eq) and case.lhs - case.rhs in map(written, equations)):
        note("That leaves", vanishing(equations))


def excluded(*restrictions: sp.Basic) -> None:
    note("That would need @tests, which is not so.", tests=list(restrictions))


def contradiction(value: sp.Expr) -> None:
    note("That would need $@value = 0$, which is not so.", value=value)


def solved_for(expr: sp.Expr, x: sp.Dummy, value: sp.Expr, slope: sp.Expr) -> None:
    names = {"x": written(x), "value": written(value), "expr": written(expr)}
    if expr == x:
        note("Put in $@x = 0$.", **names)
    elif slope.has(sp.Dummy):
        words = r"Where $@slope \neq 0$, the equation $@expr = 0$ gives $@x = @value$."
        note(words, slope=written(slope), **names)
    else:
        note("The equation $@expr = 0$ gives", equals(names["x"], names["value"]), **names)


def roots(
    expr: sp.Expr,
    x: sp.Expr,
    found: list[sp.Expr],
    apart: list[sp.Basic],
    turns: sp.Dummy | None = None,
) -> None:
    if not noting():
        return
    words = "The equation $@expr = 0$" + ", with @apart," * bool(apart)
    names = {"expr": sp.factor(written(expr)), "apart": apart}
    if not found:
        note(words + " has no real solution.", **names)
        return
    words += " has the real solution" + "s" * (len(found) > 1 or turns is not None)
    solutions = [equals(written(x), written(value)) for value in found]
    note(words, solutions, **names)
    if turns is not None:
        note("for every integer @n.", n=written(turns))


def factored(pairs: list[tuple[sp.Expr, int]], count: int) -> None:
    if noting():
        words = "Factor." + " One of the factors is zero." * (count > 1)
        note(words, statement("@product = 0", product=written(sp.Mul(*[f**k for f, k in pairs]))))


def kink(function: sp.Expr) -> None:
    note(
        "The value of @f depends on the sign of @g.",
        f=written(function),
        g=written(function.args[0]),
    )


def radical(r: sp.Dummy, value: sp.Expr) -> None:
    note(r"Write $@r = @value$, so that $@r \geq 0$.", r=written(r), value=written(value))


def lowered(divisor: sp.Expr, x: sp.Dummy, lead: sp.Expr) -> None:
    note(
        "Use $@divisor = 0$ to lower the powers of @x in another equation"
        + r", where $@lead \neq 0$" * lead.has(sp.Dummy)
        + ".",
        divisor=written(divisor),
        x=written(x),
        lead=written(lead),
    )


def touching(expr: sp.Expr) -> None:
    note(
        "The polynomial @p does not change sign, so its derivatives are zero where it is.",
        p=written(expr),
    )
