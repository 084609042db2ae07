"""Bound variables: making new ones, and making a formula polynomial in them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import sympy as sp

from symlti.algebra import Scalar, current
from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly, product_of
from symlti.errors import UndecidedError
from symlti.logic.formulas.formula import (
    NONNEGATIVE,
    NONPOSITIVE,
    ZERO,
    Atom,
    Formula,
    both,
    either,
    factors_of,
    rebuilt,
)
from symlti.logic.formulas.space import Space
from symlti.notation import text

_UNNAMED = sp.Dummy("x")


@contextmanager
def bound_variable(symbol: sp.Symbol = _UNNAMED) -> Iterator[tuple[int, Scalar]]:
    """Lend a real variable, with its slot. It counts as a parameter only within the block."""
    field = current()
    generators = field.generators
    spare = [
        k for k, g in enumerate(generators) if k and (g.kind, g.expr) == (Kind.VARIABLE, symbol)
    ]
    if spare:
        slot = spare[0]
        generators[slot] = dataclasses.replace(generators[slot], kind=Kind.PARAMETER)
    else:
        slot = field.add(("bound", len(generators)), Kind.PARAMETER, symbol)
    try:
        yield slot, Scalar.generator(slot)
    finally:
        generators[slot] = dataclasses.replace(generators[slot], kind=Kind.VARIABLE)


@contextmanager
def as_polynomials(
    space: Space, formula: Formula, bound: frozenset[int]
) -> Iterator[tuple[Formula, frozenset[int]]]:
    """Give each root or absolute value of a bound variable a bound variable of its own."""
    field = space.field
    used = field.closure([slot for f in factors_of(formula) for slot in f.slots])
    terms = sorted(slot for slot in used if field.generators[slot].needs & bound)
    for slot in terms:
        if (generator := field.generators[slot]).kind is not Kind.ROOT:
            name = field.generators[min(generator.needs & bound)].name
            raise UndecidedError(
                f"Cannot decide this over a range of {name}, which occurs inside "
                f"{text(generator.expr)}: only polynomials, fractions, roots and absolute values "
                "of it can be eliminated. Make that term a parameter with a range of its own."
            )
    with ExitStack() as lent:
        new = {slot: lent.enter_context(bound_variable())[0] for slot in terms}

        def renamed(p: MPoly) -> MPoly:
            return p.compose(*[field.gen(new.get(k, k)) for k in range(field.plan.capacity)])

        def change(atom: Atom) -> Formula:
            return space.atom(renamed(product_of(f.poly for f in atom.factors)), atom.signs)

        formula = rebuilt(formula, change) if new else formula
        for slot, root in new.items():
            rule = field.generators[slot].rule
            assert rule is not None
            undefined = both(
                space.atom(renamed(rule.lead * rule.tail[0]), NONPOSITIVE),
                space.atom(field.gen(root), ZERO),
            )
            defined = both(
                space.atom(field.gen(root), NONNEGATIVE), space.atom(renamed(rule.equation()), ZERO)
            )
            formula = both(formula, either(defined, undefined))
        yield formula, bound.union(new.values())
