"""The simplest point at which a formula holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from symlti.algebra.field.ring import rational
from symlti.errors import LimitError, UndecidedError
from symlti.logic.calls.asking import formula_of
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    Formula,
    both,
    factors_of,
    parameters_of,
    truth,
)
from symlti.logic.formulas.line import line_through
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.samples import Sample
from symlti.logic.formulas.search import find
from symlti.logic.formulas.solver import GaveUp
from symlti.logic.results.points import Point, evaluate, parameters_in
from symlti.runtime import checkpoint

_SIMPLE = [
    *(sp.Integer(n) for n in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 10, -10)),
    sp.S.Half,
    -sp.S.Half,
]
_TURNS = ((1, 1), (1, 2), (2, 1), (1, 4), (1, 3), (1, 6), (2, 3), (-1, 1), (-1, 2))  # times pi
_INVERSES = {sp.sin: sp.asin, sp.cos: sp.acos, sp.exp: sp.log, sp.log: sp.exp, sp.atan: sp.tan}
_MOST_TRIALS = 3000


def example(formula: Formula) -> Point | None:
    """Return a point with small coordinates where a formula holds, or None if there is none.

    Raises `LimitError` or `UndecidedError` if neither can be shown.
    """
    run = this_run()
    everywhere = Region(run.space)
    slots = sorted(parameters_of(formula))
    try:
        witness = find(everywhere, formula)
        if witness is None:
            return None
    except GaveUp:
        witness = None
    values = _on_a_line(formula) or _on_the_grid(everywhere, formula, slots)
    if values is None and (witness is None or not witness.real):
        if (point := _among_angles(everywhere, formula)) is not None:
            return point
        if not run.space.solver.patient:
            run.space.solver.be_patient()
            return example(formula)
        raise _undecided(formula)
    if values is None:
        assert witness is not None
        values = _rounded(everywhere, formula, slots, witness.values())
    return {run.field.generators[slot].expr: values.get(slot, sp.S.Zero) for slot in slots}


def _undecided(formula: Formula) -> Exception:
    if all(factor.plain for factor in factors_of(formula)):
        return LimitError(
            "The solver ran out of its budget before it could decide this. Give some parameters "
            "values with .subs(), or narrow them with assume=."
        )
    return UndecidedError(
        "Cannot decide this: no identity that is known for its exponentials, sines or roots "
        "settles it, and no value that was tried does. Evaluate it at a point with .at()."
    )


def _on_a_line(formula: Formula) -> dict[int, sp.Expr] | None:
    if (found := line_through(factors_of(formula))) is None:
        return None
    axis, line = found
    values = [line.value(cell) for cell in line.where(formula)]
    fractions = [x for x in values if x.is_Rational]
    return {axis: min(fractions, key=lambda x: (x.q, abs(x.p), x.p < 0), default=values[-1])}


def _by_height(sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield index tuples in the order of their sum."""

    def with_sum(total: int, rest: Sequence[int]) -> Iterator[tuple[int, ...]]:
        if not rest:
            yield ()
            return
        for first in range(
            max(0, total - sum(rest[1:]) + len(rest) - 1), min(total, rest[0] - 1) + 1
        ):
            yield from ((first, *others) for others in with_sum(total - first, rest[1:]))

    for total in range(sum(sizes) - len(sizes) + 1):
        yield from with_sum(total, sizes)


def _holds_at(region: Region, formula: Formula, values: dict[int, sp.Expr]) -> bool:
    checkpoint()
    sample = Sample(region.space.field, 0, region.intervals)
    sample.values.update({slot: rational(x.p, x.q) for slot, x in values.items()})
    return bool(truth(formula, sample.sign))


def _on_the_grid(region: Region, formula: Formula, slots: list[int]) -> dict[int, sp.Expr] | None:
    facts = Region(region.space, [formula])
    options = [[x for x in _SIMPLE if _holds_at(region, facts.facts_on(s), {s: x})] for s in slots]
    if not all(options):
        return None
    trials = _MOST_TRIALS if sum(f.size for f in factors_of(formula)) < 2000 else 100
    for indices in islice(_by_height([len(option) for option in options]), trials):
        values = {slot: option[k] for slot, option, k in zip(slots, options, indices, strict=True)}
        if _holds_at(region, formula, values):
            return values
    return None


def _rounded(
    region: Region, formula: Formula, slots: list[int], values: dict[int, sp.Expr]
) -> dict[int, sp.Expr]:
    """Replace the solver's coordinates by simple ones in turn, as far as a solution stays."""
    generators = region.space.field.generators
    for slot in slots:
        own = values.get(slot, sp.S.Zero)
        for x in [*_SIMPLE[:7], *([own] if own.is_Rational else [])]:
            fixed = both(formula, formula_of(sp.Eq(generators[slot].expr, x, evaluate=False)))
            try:
                witness = find(region, fixed)
            except GaveUp:
                continue
            if witness is not None and witness.real:
                formula, values = fixed, witness.values()
                break
    return values


def _among_angles(region: Region, formula: Formula) -> Point | None:
    """Try multiples of pi, and the constants that the formula itself names."""
    if all(factor.plain for factor in factors_of(formula)):
        return None
    statement = render(region, formula)
    names = parameters_in(statement)
    sides = [side for relation in statement.atoms(sp.Rel) for side in relation.args]
    sides += [
        _INVERSES[type(relation.lhs)](relation.rhs)
        for relation in statement.atoms(sp.Eq)
        if type(relation.lhs) in _INVERSES and relation.rhs.is_number
    ]
    constants = sorted(
        {x for x in sides if x.is_number and x.is_real and not x.is_Rational}, key=str
    )
    angles = [sp.pi * p / q for p, q in _TURNS]
    options = [*_SIMPLE[:3], *constants, *angles, *_SIMPLE[3:5]]
    for indices in islice(_by_height([len(options)] * len(names)), 300):
        point = {name: options[k] for name, k in zip(names, indices, strict=True)}
        try:
            if evaluate(statement, point):
                return point
        except UndecidedError:
            continue
    return None
