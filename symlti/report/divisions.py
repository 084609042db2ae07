"""A page says so where it divides by something that can be zero."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import SymltiError
from symlti.logic import both, is_possible, negation
from symlti.logic.calls.asking import formula_of
from symlti.logic.calls.frame import given_region
from symlti.logic.calls.judge import this_run
from symlti.steps import DisplayTable, Equation, RowOperation, Step, Term, single_displays

# A divisor with more operations than this is not written again.
_LONGEST = 40


def with_divisions(
    steps: Sequence[Step], parameters: Sequence[sp.Expr], assuming: Boolean
) -> list[Step]:
    """Return the steps, with a sentence after each that brings in a new divisor."""
    symbols = set().union(*(x.free_symbols for x in parameters))
    if not symbols:
        return list(steps)
    page: list[Step] = []
    told: set[frozenset[sp.Expr]] = set()
    with this_run().back_in(given_region()):
        for step in steps:
            page.append(step)
            if step.level and step.assuming != sp.true:
                told = set()  # each case is read on its own
            factors = dict.fromkeys(() if step.role == "check" else _divisors(_shown(step)))
            new = []
            for x in factors:
                if x.free_symbols and x.free_symbols <= symbols and (key := _key(x)) not in told:
                    told.add(key)
                    new.append(x)
            short = [x for x in new if x.count_ops() <= _LONGEST]
            if risky := tuple(x for x in short if _can_vanish(x, step.assuming)):
                is_open = any(_can_vanish(x, step.assuming & assuming) for x in risky)
                page.append(_sentence(risky, is_open, step.assuming))
            elif len(short) < len(new):
                words = "This holds where the denominators are not zero."
                page.append(Step(words, assuming=step.assuming, again=""))
    return page


def _key(x: sp.Expr) -> frozenset[sp.Expr]:
    """Return what a divisor shares with its negative, and with itself multiplied out."""
    plain = sp.expand(x) if x.count_ops() <= _LONGEST else x
    return frozenset((plain, -plain))


def _sentence(divisors: tuple[sp.Expr, ...], is_open: bool, assuming: Boolean) -> Step:
    if len(divisors) == 1:
        start, need = "This divides by $@last$", r", so it needs $@last \neq 0$."
    else:
        start, need = "This divides by $@others$ and by $@last$", ", so these must not be zero."
    words = start + (need if is_open else ", which the assumptions keep from zero.")
    return Step(
        words, values=(("others", divisors[:-1]), ("last", divisors[-1])), assuming=assuming
    )


def _can_vanish(x: sp.Expr, within: Boolean) -> bool:
    try:
        return is_possible(both(formula_of(within), negation(formula_of(sp.Ne(x, 0)))))
    except SymltiError:
        return True


def _shown(step: Step) -> Iterator[Any]:
    for display in single_displays(step.displays):
        if isinstance(display, Equation):
            yield display.sides
        elif isinstance(display, RowOperation):
            yield tuple(x for _, x in display.label.values), display.after
        elif isinstance(display, DisplayTable):
            yield display.rows


def _divisors(value: Any) -> Iterator[sp.Expr]:
    """Yield the factors of the denominators that are written out."""
    if isinstance(value, Term):
        if value.op == "value":
            yield from _divisors(value.data[0])
        elif value.op != "named":
            yield from _divisors(value.args)
    elif isinstance(value, sp.MatrixBase):
        yield from _divisors(tuple(value.values()))
    elif isinstance(value, sp.Expr):
        if value.is_Pow and value.exp.is_negative:
            yield from (x.as_base_exp()[0] if x.is_Pow else x for x in sp.Mul.make_args(value.base))
        if value.is_Add or value.is_Mul or value.is_Pow:
            yield from _divisors(value.args)
    elif isinstance(value, (tuple, Iterator)):
        for part in value:
            yield from _divisors(part)
