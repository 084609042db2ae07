"""Exact values as floats with digits to spare, for drawing."""

from __future__ import annotations

import functools
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from symlti.algebra import Root
from symlti.errors import LimitError
from symlti.sympy_internals import (
    from_mpmath,
)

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


@functools.lru_cache(maxsize=32)
def _simple_roots(*coeffs: sp.Expr) -> tuple[sp.Expr, ...]:
    with mpmath.workdps(DIGITS):
        values = [mpmath.mpmathify(c.evalf(2 * DIGITS)) for c in coeffs]
        try:
            found = mpmath.polyroots(
                values, 2000, extraprec=100 + 20 * len(coeffs), roots_init=_guesses(values)
            )
        except mpmath.libmp.NoConvergence:
            raise LimitError("The roots of a polynomial could not be located to draw.") from None
        return tuple(from_mpmath(root, mpmath.mp.prec) for root in found)


def _guesses(coeffs: list[Any]) -> list[Any] | None:
    """Return the roots in floats, each nudged so that none is real and no two are equal."""
    monic = np.array([complex(c / coeffs[0]) for c in coeffs])
    if not np.isfinite(monic).all():
        return None
    return [mpmath.mpc(r + (1 + abs(r)) * 1e-7j * i) for i, r in enumerate(np.roots(monic), 1)]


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
    # Refining an isolating rectangle, as evalf does, takes seconds for each complex root.
    return number.eval_approx(DIGITS) if isinstance(number, sp.CRootOf) else number.evalf(DIGITS)
