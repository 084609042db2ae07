"""Formulas with their numbers put in, so that a reader can follow with a pencil."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp

from symlti.notation import is_negated, text
from symlti.steps.displays import Equation, eq
from symlti.steps.templates import freeze
from symlti.steps.terms import Term, det, group, show

# Operands that take more characters than this are not written a second time.
_MOST_CHARACTERS = 260
_MOST_EXPANDED = 4  # rows of a determinant


def written_out(term: Term) -> Term:
    """Return the term with the value of each name in its place."""
    if term.op == "named":
        return written_out(term.value)
    args = tuple(map(written_out, term.args))
    if term.op in ("transpose", "adjoint") and args[0].op == "value":
        value = freeze(args[0].data[0])
        if isinstance(value, sp.MatrixBase):
            return show(value.T if term.op == "transpose" else value.H)
    return replace(term, args=args)


def _length(term: Term) -> int:
    return len(text(term.data[0])) if term.op == "value" else sum(map(_length, term.args))


def worked(*sides: Any, **options: Any) -> Equation:
    """Return `eq(*sides)`, with the numbers put into the last formula before the value.

    The last side is the value. Operands that are too long to read again are left as names.
    """
    *formulas, value = sides
    numbers = freeze(written_out(formulas[-1]))
    if _length(numbers) > _MOST_CHARACTERS:
        return eq(*sides, **options)
    return eq(*formulas, numbers, value, **options)


def both_sides(left: Term, right: Term, value: object, **options: Any) -> list[Equation]:
    """Return the two sides of an identity, each worked out to their common value."""
    return [worked(left, value, **options), worked(right, value, **options)]


def times(x: sp.Expr, y: sp.Expr) -> Term:
    """Return a product as it is worked, with a negative first factor in parentheses."""
    return (group(x) if is_negated(x) else show(x)) * y


def expansion(M: sp.Matrix) -> Term | None:
    """Return the first step of det M: a product, ad - bc, or cofactors along the emptiest line."""
    n = M.rows
    if n > 1 and (M.is_upper or M.is_lower):
        return reduce(mul, (show(M[i, i]) for i in range(n)))
    if n == 2:
        return times(M[0, 0], M[1, 1]) - times(M[0, 1], M[1, 0])
    if not 2 < n <= _MOST_EXPANDED:
        return None
    lines = [[(i, j) for j in range(n)] for i in range(n)]
    lines += [[(j, i) for i, j in line] for line in lines]
    places = min(([x for x in line if M[x] != 0] for line in lines), key=len)
    terms = [show(M[i, j] * (-1) ** (i + j)) * det(M.minor_submatrix(i, j)) for i, j in places]
    return reduce(add, terms) if terms else None
