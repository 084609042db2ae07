"""The roots of a polynomial in decimals, from FLINT's certified balls. For reading and drawing."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from mpmath.libmp import dps_to_prec

from symlti.algebra.field.balls import as_sympy, root_balls, sharpened


def numerical_roots(coefficients: Sequence[sp.Expr | int], digits: int = 15) -> list[sp.Expr]:
    """Return the roots, with multiplicity, of a polynomial whose coefficients are any numbers.

    The highest power comes first. A real root has no imaginary part, and a small real part has
    all its digits too. The order is that of `Root`: real roots from left to right, then conjugate
    pairs by real part, each with its lower root first.

    >>> numerical_roots([1, 0, 1, sp.pi / 10**6], 3)
    [-3.14e-6, 1.57e-6 - 1.0*I, 1.57e-6 + 1.0*I]
    """
    exact = [sp.sympify(c, strict=True) for c in coefficients]
    while exact and exact[0].is_zero:
        del exact[0]
    bits = dps_to_prec(digits)
    return [as_sympy(ball, bits) for ball in sharpened(lambda: root_balls(exact), bits)]
