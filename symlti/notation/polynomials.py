"""A short cut for sums of monomials in plain symbols, which may have thousands of terms.

The order is that of `Ordering`, but each distinct power is looked at once, and terms sort by
tuples of small integers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from symlti.sympy_internals import (
    arguments,
)


class Monomial(NamedTuple):
    """The coefficient p/q, and the places of the factors in the list of all powers."""

    p: int
    q: int
    places: list[int]


def monomials(
    total: sp.Expr, classify: Callable[[sp.Expr], Any]
) -> tuple[list[sp.Expr], list[Monomial]] | None:
    """Return the powers that occur and the terms, both in order, or None for any other sum.

    `classify` gives the sort key of a power, which has a `degree`.
    """
    terms = [arguments(term) if term.is_Mul else (term,) for term in total.args]
    # By identity, since sympy's own comparison of two equal powers is what takes the time.
    distinct = {id(factor): factor for factors in terms for factor in factors}
    powers = {key: x for key, x in distinct.items() if not x.is_Rational}
    if not all(map(_is_power_of_symbol, powers.values())):
        return None
    ordered = sorted(set(powers.values()), key=classify)
    kinds = list(map(classify, ordered))
    if len(set(kinds)) < len(kinds):  # two symbols of one name
        return None
    position = {x: place for place, x in enumerate(ordered)}
    place_of = {key: position[x] for key, x in powers.items()}
    degrees, end = [kind.degree for kind in kinds], len(ordered)
    graded, keyed = any(degrees), []
    for factors in terms:
        p = q = 1
        if factors[0].is_Rational:
            p, q, factors = factors[0].p, factors[0].q, factors[1:]
        try:
            places = sorted([place_of[id(x)] for x in factors])
        except KeyError:  # an unevaluated product with a number further on
            return None
        degree = sum([degrees[place] for place in places]) if graded else 0
        keyed.append(((-degree, *places, end), Monomial(p, q, places)))
    keyed.sort(key=lambda pair: pair[0])
    for number, (key, term) in enumerate(keyed):
        if key[0] != keyed[0][0][0]:
            break
        if term.p >= 0:
            keyed.insert(0, keyed.pop(number))
            break
    return ordered, [term for _, term in keyed]


def _is_power_of_symbol(x: sp.Expr) -> bool:
    return bool(x.is_Symbol or (x.is_Pow and x.base.is_Symbol and x.exp.is_Integer and x.exp.p > 0))
