"""Every use of sympy's private attributes, so that a new sympy can break only this file."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any

import sympy as sp

# The same as `.args`, without the cost of a property.
arguments: Callable[[sp.Basic], tuple[sp.Basic, ...]] = attrgetter("_args")


def is_rational_matrix(matrix: sp.MatrixBase) -> bool:
    """Tell, without looking at the entries, whether sympy stores `matrix` over the rationals."""
    domain = getattr(getattr(matrix, "_rep", None), "domain", None)
    return domain is not None and bool(domain.is_ZZ or domain.is_QQ)


def rational_entries(matrix: sp.MatrixBase) -> list[Any]:
    """Return the entries of a rational matrix as sympy stores them, row by row."""
    return matrix._rep.to_list_flat()


def verbatim(kind: type[sp.Basic], parts: Iterable[sp.Basic]) -> sp.Basic:
    """Return `kind(*parts)` with nothing evaluated, merged or sorted."""
    if kind in (sp.Add, sp.Mul):
        return kind._from_args(list(parts))
    if kind is sp.Pow:
        return sp.Pow(*parts, evaluate=False)
    built = sp.Basic.__new__(kind, *parts)
    if kind in (sp.And, sp.Or):
        built._argset = frozenset(built.args)
    return built


def verbatim_root_sum(
    kind: type[sp.RootSum], polynomial: sp.Poly, function: sp.Lambda, auto: bool
) -> sp.RootSum:
    """Return a sum over roots, without factoring the polynomial or summing a rational function."""
    return kind._new(polynomial, function, auto)


def bits_of(number: sp.Float) -> int:
    return number._prec


def to_mpmath(number: sp.Expr, bits: int) -> Any:
    return number._to_mpmath(bits)


def from_mpmath(number: Any, bits: int) -> sp.Expr:
    return sp.Expr._from_mpmath(number, bits)
