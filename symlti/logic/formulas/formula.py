"""Formulas over the signs of irreducible polynomials.

A formula is `True`, `False`, an `Atom` or a `Junction`. Negation is pushed down to the atoms.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from symlti.algebra.field.enclosures import integer_coefficients
from symlti.algebra.field.ring import MPoly, over_rationals

Signs: TypeAlias = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONZERO, NONNEGATIVE, NONPOSITIVE = NEGATIVE | POSITIVE, ZERO | POSITIVE, ZERO | NEGATIVE
ANY = NONZERO | ZERO


def flipped(signs: Signs) -> Signs:
    return frozenset(-sign for sign in signs)


@dataclass(frozen=True, eq=False)
class Factor:
    """An irreducible polynomial. There is one object for each in a call."""

    number: int
    poly: MPoly
    slots: tuple[int, ...]
    parameters: frozenset[int]  # those that it depends on, also through sin(T) and the like
    plain: bool  # it holds nothing but parameters
    degree: int

    def __hash__(self) -> int:
        return self.number

    @property
    def size(self) -> int:
        return len(self.poly) + self.degree

    @cached_property
    def bits(self) -> int:
        """The length of the longest coefficient."""
        return max(int(c.bit_length()) for c in self.poly.coeffs())

    @cached_property
    def coefficients(self) -> tuple[int, ...]:
        """Those of a polynomial in one parameter, lowest power first."""
        return tuple(integer_coefficients(self.poly, self.slots[0]))

    @cached_property
    def rational(self) -> Any:
        """The same polynomial, in the form that can be evaluated at fractions."""
        return over_rationals(self.poly)

    @cached_property
    def axis(self) -> int | None:
        """The parameter, if this is a polynomial in one parameter and nothing else."""
        return self.slots[0] if self.plain and len(self.slots) == 1 else None


class Atom(NamedTuple):
    """The product of `factors` has one of `signs`."""

    factors: tuple[Factor, ...]
    signs: Signs

    @property
    def is_equation(self) -> bool:
        return self.signs == ZERO


@dataclass(frozen=True)
class Junction:
    """Every part holds, or some part does."""

    every: bool
    parts: tuple[Atom | Junction, ...]


Formula: TypeAlias = bool | Atom | Junction


def _join(every: bool, formulas: Iterable[Formula]) -> Formula:
    parts: dict[object, Atom | Junction] = {}
    for formula in formulas:
        if formula is every:
            continue
        if isinstance(formula, bool):
            return formula
        same = isinstance(formula, Junction) and formula.every is every
        for part in formula.parts if isinstance(formula, Junction) and same else (formula,):
            if isinstance(part, Junction):
                parts[part] = part
                continue
            signs = part.signs
            if isinstance(other := parts.get(part.factors), Atom):
                signs = signs & other.signs if every else signs | other.signs
                if not signs or signs == ANY:
                    return not every
            parts[part.factors] = part if other is None else Atom(part.factors, signs)
    if len(parts) > 1:
        return Junction(every, tuple(parts.values()))
    return next(iter(parts.values()), every)


def all_of(formulas: Iterable[Formula]) -> Formula:
    """Return the conjunction. It stops reading at the first `False`."""
    return _join(True, formulas)


def any_of(formulas: Iterable[Formula]) -> Formula:
    """Return the disjunction. It stops reading at the first `True`."""
    return _join(False, formulas)


def both(*formulas: Formula) -> Formula:
    return all_of(formulas)


def either(*formulas: Formula) -> Formula:
    return any_of(formulas)


def negation(formula: Formula) -> Formula:
    if isinstance(formula, bool):
        return not formula
    if isinstance(formula, Atom):
        return Atom(formula.factors, ANY - formula.signs)
    return _join(not formula.every, map(negation, formula.parts))


def product_has(sign: int, powers: Iterable[tuple[Factor, int]], signs: Signs) -> Formula:
    """Return the formula that `sign` times a product of powers has one of `signs`."""
    if not sign or not signs or signs == ANY:
        return 0 in signs
    signs = signs if sign > 0 else flipped(signs)
    total: dict[Factor, int] = {}
    for factor, power in powers:
        total[factor] = total.get(factor, 0) + power
    odd = [] if signs in (ZERO, NONZERO) else [f for f, power in total.items() if power % 2]
    core = Atom(tuple(sorted(odd, key=hash)), signs) if odd else 1 in signs
    rest = [f for f in total if f not in odd]
    if 0 in signs:
        return either(core, *[Atom((f,), ZERO) for f in rest])
    return both(core, *[Atom((f,), NONZERO) for f in rest])


def rebuilt(formula: Formula, change: Callable[[Atom], Formula]) -> Formula:
    """Return the formula with each atom replaced."""
    if isinstance(formula, Junction):
        return _join(formula.every, (rebuilt(part, change) for part in formula.parts))
    return formula if isinstance(formula, bool) else change(formula)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, Junction) and formula.every:
        return formula.parts
    return () if formula is True else (formula,)


def atoms(formula: Formula) -> Iterator[Atom]:
    if isinstance(formula, Junction):
        for part in formula.parts:
            yield from atoms(part)
    elif isinstance(formula, Atom):
        yield formula


def factors_of(*formulas: Formula) -> list[Factor]:
    found = (f for formula in formulas for atom in atoms(formula) for f in atom.factors)
    return list(dict.fromkeys(found))


def parameters_of(formula: Formula) -> frozenset[int]:
    return frozenset().union(*(f.parameters for f in factors_of(formula)))


def common_axis(factors: Iterable[Factor]) -> int | None:
    """Return the parameter, if all the factors are polynomials in that one alone."""
    axes = {f.axis for f in factors}
    return axes.pop() if len(axes) == 1 else None


def length(formula: Formula) -> tuple[int, int]:
    """Return the number of atoms, and the size of their polynomials."""
    found = list(atoms(formula))
    return len(found), sum(f.size for atom in found for f in atom.factors)


def truth(formula: Formula, sign: Callable[[Factor], int | None]) -> bool | None:
    """Evaluate at a point. None means that a sign which matters is not known there."""
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Atom):
        values = [value for f in formula.factors if (value := sign(f)) is not None]
        return math.prod(values) in formula.signs if len(values) == len(formula.factors) else None
    result: bool | None = formula.every
    for part in formula.parts:
        value = truth(part, sign)
        if value is None:
            result = None
        elif value is not formula.every:
            return value
    return result
