"""What an algorithm may say to the logic: formulas about numbers, and questions about formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from functools import cache
from itertools import combinations
from typing import TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import Scalar
from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.field.scalar import real_parts
from symlti.errors import InputError
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.common_zeros import common_zeros
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Factor,
    Formula,
    Signs,
    all_of,
    any_of,
    both,
    negation,
    product_has,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.search import possible
from symlti.logic.formulas.sides import RELATIONS
from symlti.logic.formulas.simplify import simplify
from symlti.notation import text
from symlti.reading import Reader
from symlti.steps import silently
from symlti.variables import s, z

T = TypeVar("T")
SIGNS_OF_RELATION = {relation: signs for signs, relation in RELATIONS.items()}


def reader() -> Reader:
    """Return the reader of the current call, which knows the user's own symbols."""
    return this_run().reader


def all_vanish(numbers: Iterable[Scalar]) -> Formula:
    """Return the formula that all the numbers are zero. They are read only as far as needed."""
    polys = (part for x in numbers for part in real_parts([x.reduced().num]))
    return common_zeros(this_run().region, polys)


def zero(x: Scalar) -> Formula:
    return all_vanish([x])


def nonzero(x: Scalar) -> Formula:
    return negation(zero(x))


def has_sign(factors: Iterable[Scalar], signs: Signs) -> Formula:
    """Return the formula that a product of real numbers has one of `signs`."""
    region, sign = this_run().region, 1
    powers: list[tuple[Factor, int]] = []
    for x in map(Scalar.reduced, factors):
        (above, top), (below, bottom) = region.product(x.num), region.product(x.den)
        odd = [] if signs in (ZERO, NONZERO) else [(f, 1) for f, power in bottom if power % 2]
        sign, powers = sign * above * below, powers + top + odd
    return region.narrow(product_has(sign, powers, signs))


def positive(x: Scalar) -> Formula:
    return has_sign([x], POSITIVE)


def negative(x: Scalar) -> Formula:
    return has_sign([x], NEGATIVE)


def nonnegative(x: Scalar) -> Formula:
    return has_sign([x], NONNEGATIVE)


def holds(formula: Formula) -> bool:
    """Ask whether a formula holds.

    A plain call says yes if it can hold, and records it as an assumption. `sweep` tries both.
    """
    return this_run().holds(formula)


def is_possible(formula: Formula) -> bool:
    """Return False only if the formula provably holds nowhere on the branch. Never branches."""
    return possible(this_run().region, formula)


def is_certain(formula: Formula) -> bool:
    """Return True only if the formula provably holds on the whole branch. Never branches."""
    return not is_possible(negation(formula))


def is_branching() -> bool:
    """Say whether special parameter values are being explored, as under `sweep` or `decide`."""
    return this_run().forks is not None


def unrecorded() -> AbstractContextManager[None]:
    """Within the block, a plain call forgets what it assumes. `sweep` still branches.

    This is for a result that satisfies a polynomial identity, such as a pole-placing gain or a
    transfer function: by continuity it is valid wherever it evaluates.
    """
    return this_run().unrecorded()


def explore(compute: Callable[[], T], within: Formula = True) -> list[tuple[Formula, T]]:
    """Run `compute`, without notes, on every branch: the formulas partition `within`."""
    with silently():
        return this_run().explore(compute, within)


def decide(compute: Callable[[], Formula], within: Formula = True) -> Formula:
    """Return the exact formula, in `within`, for a test that asks questions on its way."""
    return any_of(both(path, formula) for path, formula in explore(compute, within))


def shortened(formula: Formula) -> Formula:
    return simplify(this_run().region, formula)


def boolean(formula: Formula) -> Boolean:
    """Return a formula as a short sympy boolean, for a note or a message."""
    return render(this_run().region, shortened(formula))


@cache
def parts_of(name: str) -> tuple[sp.Symbol, sp.Symbol]:
    """Return two real parameters. In a problem that has them, the variable `name` is complex."""
    return sp.Symbol(f"Re({name})"), sp.Symbol(f"Im({name})")


def formula_of(statement: Boolean) -> Formula:
    """Return the formula for a sympy boolean. A relation is false where a side is not defined."""
    for variable in (s, z):
        real, imaginary = parts_of(variable.name)
        if real in this_run().field.slots:
            statement = statement.xreplace({variable: real + sp.I * imaginary})
    Converter().declare([statement])
    return _formula_of(statement)


def _conjugates_joined(junction: Boolean) -> list[Boolean]:
    """Read a ≠ ±√2 as a² - 2 ≠ 0, and a = ±√2 likewise, which spares the solver a radical."""
    kind, parts = sp.Ne if isinstance(junction, sp.And) else sp.Eq, list(junction.args)
    solved = [p for p in parts if type(p) is kind and p.lhs.is_Symbol and p.rhs.is_number]
    for first, second in combinations([p for p in solved if not p.rhs.is_Rational], 2):
        x, total = first.lhs, first.rhs + second.rhs
        if x != second.lhs or not total.is_Rational or not {first, second} <= set(parts):
            continue
        product = sp.expand(first.rhs * second.rhs)
        if product.is_Rational and total**2 > 4 * product:
            parts = [p for p in parts if p not in (first, second)]
            parts.append(kind(x**2 - total * x + product, 0, evaluate=False))
    return parts


def _formula_of(statement: Boolean) -> Formula:
    if statement is sp.true or statement is sp.false:
        return bool(statement)
    if isinstance(statement, (sp.And, sp.Or)):
        join = all_of if isinstance(statement, sp.And) else any_of
        return join([_formula_of(part) for part in _conjugates_joined(statement)])
    if isinstance(statement, sp.Not):
        return negation(_formula_of(statement.args[0]))
    if isinstance(statement, (sp.Implies, sp.Equivalent, sp.Xor, sp.ITE)):
        return _formula_of(statement.to_nnf(simplify=False))
    if type(statement) not in SIGNS_OF_RELATION:
        raise InputError(f"Expected a condition such as a > 0, and found {text(statement)}.")
    signs = SIGNS_OF_RELATION[type(statement)]
    if statement.lhs.is_Symbol and statement.rhs is sp.S.Zero:
        run = this_run()
        factor = run.space.variable(run.field.slots[statement.lhs])
        return run.region.narrow(Atom((factor,), signs))
    with this_run().capturing() as defined:
        try:
            convert = Converter()
            difference = convert(statement.lhs) - convert(statement.rhs)
        except ZeroDivisionError:
            return False
    if this_run().field.free and not this_run().field.equations:
        written_as(lambda: _sums_in(statement))
    if difference.is_real():
        return both(*defined, has_sign([difference], signs))
    if signs not in (ZERO, NONZERO):
        raise InputError(f"Complex numbers have no order, so {text(statement)} has no meaning.")
    return both(*defined, zero(difference) if signs == ZERO else nonzero(difference))


def written_as(sums: Callable[[], Iterable[Sequence[Scalar]]]) -> None:
    """Offer ways to print: each sum is a list of its parts. It is called only if that may help."""
    this_run().space.sums.append(sums)


def _sums_in(relation: Boolean) -> list[list[Scalar]]:
    """Return the sums in a relation that are not multiplied out."""
    whole = [*sp.Add.make_args(relation.lhs), *(-x for x in sp.Add.make_args(relation.rhs))]
    sums = [whole, *(total.args for total in sorted(relation.atoms(sp.Add), key=str))]
    with this_run().capturing(), suppress(ZeroDivisionError):
        return [
            list(map(Converter(), parts)) for parts in sums if any(x.has(sp.Add) for x in parts)
        ]
    return []


def assume(statement: Boolean) -> None:
    """Take a sympy boolean as given for the rest of the call."""
    run = this_run()
    if statement is sp.true or statement in run.stated:
        return
    run.stated.append(statement)
    if run.needs() is True:
        formula = formula_of(statement)
    else:  # on the branch, a part of it might go without saying
        with run.back_in(run.given_region()):
            formula = formula_of(statement)
        if run.forks is not None and is_certain(formula):
            run.stated.pop()
            return
    count = len(run.given)
    if not run.assume(formula):
        earlier = all_of(run.given[:count])
        others = "" if earlier is True else f", with {text(render(Region(run.space), earlier))}"
        raise InputError(
            f"No real parameter values satisfy the assumptions: {text(statement)}{others}."
        )
