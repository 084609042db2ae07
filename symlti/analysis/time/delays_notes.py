"""The working of a Padé approximant: match two power series."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import Scalar
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.steps import at, eq, named, note, show, statement
from symlti.systems.models import TransferFunction
from symlti.variables import s


def explain(
    delay: sp.Expr, above: list[Scalar], below: list[Scalar], result: TransferFunction
) -> None:
    x, m, n = unused_symbol("x", "xi"), len(above) - 1, len(below) - 1
    p, q = (
        [sp.S.One, *(unused_symbol(f"{letter}_{j}", f"{other}_{j}") for j in range(1, degree + 1))]
        for letter, other, degree in (("p", "beta", m), ("q", "alpha", n))
    )
    values = {p[j]: (-1) ** j * above[j].to_sympy() for j in range(1, m + 1)}
    values |= {q[j]: below[j].to_sympy() for j in range(1, n + 1)}
    series = [sp.Rational((-1) ** j, math.factorial(j)) for j in range(m + n + 1)]
    P, Q, E = (sp.Add(*[c * x**j for j, c in enumerate(cs)]) for cs in (p, q, series))
    note(
        "Put $@x = @product$. Up to the power @order, the series of $e^{-@x}$ is",
        named("E(@x)", E, x=x),
        x=x,
        product=delay * s,
        order=m + n,
    )
    if n:
        note(
            "Look for a fraction with the same series up to that power:",
            statement(r"\frac{P(@x)}{Q(@x)} = \frac{@P}{@Q}", x=x, P=P, Q=Q),
        )
        products = [
            sp.Add(*[q[i] * series[j - i] for i in range(min(j, n) + 1)]) for j in range(m + n + 1)
        ]
        note(
            "Multiply $E$ by $Q$, and compare the coefficient of each power with that in $P$.",
            *[eq(products[j], p[j] if j <= m else 0, where=values) for j in range(1, m + n + 1)],
        )
        note(
            "Solve these linear equations.",
            [eq(show(name), value, where=values) for name, value in values.items()],
        )
    fraction = named(r"\frac{P(@x)}{Q(@x)}", (P / Q).xreplace(values), x=x)
    note(
        "Put in $@x = @product$, and clear the fractions.",
        eq(named("G(s)", result.expr), at(fraction, {x: delay * s}), result.expr),
        x=x,
        product=delay * s,
    )
