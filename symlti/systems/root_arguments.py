"""Poles and zeros that come back as arguments, with square roots that need not be real.

The kernel takes a square root in an entry to be real. That would lose the underdamped range.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from symlti.algebra import Scalar, scalar
from symlti.logic import holds, nonnegative

_X, _ROOT = sp.Dummy("x"), sp.Dummy("r")


def _is_square_root(x: sp.Basic) -> bool:
    return bool(x.is_Pow and x.exp.is_Rational and x.exp.q == 2 and x.base.free_symbols)


def _radicands(numbers: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Return what has parameters and stands under a square root, the innermost first."""
    found = {x.base for number in numbers for x in number.atoms(sp.Pow) if _is_square_root(x)}
    return sorted(found, key=lambda d: (len(_radicands([d])), sp.default_sort_key(d)))


def _with_root(number: sp.Expr, radicand: sp.Expr, root: sp.Expr) -> sp.Expr:
    powers = [x for x in number.atoms(sp.Pow) if _is_square_root(x) and x.base == radicand]
    return number.xreplace({x: radicand ** (x.exp - sp.S.Half) * root for x in powers})


def conjugates_joined(roots: Sequence[sp.Expr]) -> tuple[list[list[sp.Expr]], list[sp.Expr]]:
    """Multiply out each pair c ± √d, and then each pair of such pairs.

    Return the coefficients of the products, highest first, and the roots that had no partner.
    """
    factors = [_X - root for root in roots]
    for radicand in reversed(_radicands(roots)):
        unpaired: list[tuple[sp.Expr, sp.Expr]] = []
        for factor in list(factors):
            marked = _with_root(factor, radicand, _ROOT)
            if not marked.has(_ROOT) or not marked.is_polynomial(_ROOT):
                continue
            mirror = marked.xreplace({_ROOT: -_ROOT})
            partner = next((p for p in unpaired if sp.cancel(p[1] - mirror) == 0), None)
            if partner is None:
                unpaired.append((factor, marked))
                continue
            unpaired.remove(partner)
            factors.remove(factor)
            even = sp.Poly(marked * mirror, _ROOT).terms()
            product = sp.Add(*[c * radicand ** (k // 2) for (k,), c in even if k % 2 == 0])
            factors[factors.index(partner[0])] = product
    rest = []
    for root in roots:
        if _X - root in factors:
            factors.remove(_X - root)
            rest.append(root)
    return [sp.Poly(product, _X).all_coeffs() for product in factors], rest


def real_or_complex(number: sp.Expr) -> Scalar:
    """Return a number, asking of each square root in it whether it is real."""
    asked: set[sp.Expr] = set()
    while radicands := [d for d in _radicands([number]) if d not in asked]:
        radicand = radicands[0]
        asked |= {radicand, -radicand}
        if (value := scalar(radicand)).is_real() and not holds(nonnegative(value)):
            number = _with_root(number, radicand, sp.I * sp.sqrt(-radicand))
    return scalar(number)
