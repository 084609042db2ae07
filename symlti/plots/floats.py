"""Exact values as floats with digits to spare, for drawing."""

from __future__ import annotations

from typing import Any

import sympy as sp
from mpmath.libmp import dps_to_prec

from symlti.algebra import Root
from symlti.algebra.field.balls import approximation
from symlti.algebra.real.numerical_roots import numerical_roots

# Terms of a closed form may be far larger than their sum.
DIGITS = 40


def float_roots(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Return the roots of a polynomial with numbers for coefficients, with multiplicity."""
    found: list[sp.Expr] = []
    for part in sp.Mul.make_args(polynomial):
        base, power = part.as_base_exp()
        if x in base.free_symbols:
            found += _simple_roots(*sp.Poly(base, x).all_coeffs()) * int(power)
    return found


def _simple_roots(*coeffs: sp.Expr) -> list[sp.Expr]:
    return numerical_roots(coeffs, DIGITS)


def locations(roots: list[sp.Expr]) -> list[complex]:
    """Return where the roots are, in no order. With each `CRootOf` must come all its conjugates."""
    # sympy would isolate them to find their order, which takes minutes at degree 30.
    return [
        complex(_simple_roots(*r.poly.all_coeffs())[r.index] if isinstance(r, sp.CRootOf) else r)
        for r in roots
    ]


def with_roots_as_floats(expr: sp.Expr) -> sp.Expr:
    """Write out each sum over roots, and put floats in for the roots."""

    def written_out(total: Any) -> sp.Expr:
        return sp.Add(*map(total.fun, _simple_roots(*total.poly.all_coeffs())))

    expr = expr.xreplace({total: written_out(total) for total in expr.atoms(sp.RootSum)})
    return expr.xreplace({root: _as_float(root) for root in expr.atoms(sp.CRootOf, Root)})


def _as_float(number: sp.Expr) -> sp.Expr:
    return approximation(number, dps_to_prec(DIGITS))
