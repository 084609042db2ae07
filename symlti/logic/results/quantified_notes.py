"""The working for "for all" and "there exists": the worst case, and why it is the worst."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Scalar, current
from symlti.algebra.field.ring import MPoly, coefficients, slots_of
from symlti.errors import SymltiError
from symlti.logic.calls.asking import boolean, is_possible
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    NONZERO,
    ZERO,
    Atom,
    Formula,
    Junction,
    all_of,
    any_of,
    atoms,
    both,
    conjuncts,
    factors_of,
    length,
    negation,
    parameters_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.simplify import simplify
from symlti.logic.quantifiers import eliminate
from symlti.logic.quantifiers.extreme_notes import as_scalar, extreme_values, symbol_of
from symlti.logic.quantifiers.interval_ends import Interval, interval_of, polynomial_of
from symlti.logic.quantifiers.kharitonov import Corner, at_corner
from symlti.logic.results.points import Point, evaluate, parameters_in
from symlti.logic.results.witness import example
from symlti.steps import at, boxed, check, eq, has_parts, heading, named, note, show

_LONGEST = 150  # terms and degrees of a formula that anyone would read
_MOST_PARTS = 8


@dataclass(frozen=True)
class Elimination:
    """`claim` holds for all, or some, values of the slots `bound` in `span` iff `found` does."""

    claim: Formula
    span: Formula
    bound: list[int]
    every: bool
    found: Formula

    @property
    def names(self) -> list[sp.Expr]:
        return [symbol_of(slot) for slot in self.bound]

    def is_bound(self, formula: Formula) -> bool:
        return not parameters_of(formula).isdisjoint(self.bound)


def opening(work: Elimination, claim: Any, span: sp.Basic, left_out: Formula) -> None:
    if claim.hurwitz:
        s = sp.Symbol("s")
        p = sp.Add(*[c * s**k for k, c in enumerate(claim.hurwitz)])
        note("The roots in question are those of", named("p(s)", p))
    if claim.subject:
        note("For one value of each parameter, @noun @claim.", noun=claim.noun, claim=claim)
    else:
        note("The condition is", claim.expr)
    if left_out is not True:
        note(
            "Only values with @test count, as assumed or for it to be defined.",
            test=boolean(left_out),
        )
    values = {"names": work.names, "span": span}
    if work.span is True:
        note(
            "This must hold for all real @names."
            if work.every
            else "We may choose any real @names.",
            **values,
        )
    else:
        note(
            "This must hold for all @names with @span."
            if work.every
            else "We may choose any @names with @span.",
            **values,
        )


def worst_cases(work: Elimination) -> None:
    """Take the requirements one by one, or for "there exists" the alternatives."""
    run = this_run()
    claim = simplify(run.region.where(work.span), work.claim)
    if length(claim) < length(work.claim):
        words = (
            "In this range that is @truth."
            if isinstance(claim, bool)
            else "In this range it comes to"
        )
        shown = [] if isinstance(claim, bool) else [_written(claim)]
        note(words, *shown, truth="always so" if claim else "never so")
    else:
        claim = work.claim
    splits = isinstance(claim, Junction) and claim.every == work.every
    parts: Sequence[Formula] = claim.parts if isinstance(claim, Junction) and splits else [claim]
    fixed = [part for part in parts if not work.is_bound(part)]
    moving = sorted((part for part in parts if part not in fixed), key=length)
    if isinstance(claim, bool):
        return
    if not moving:
        note("The condition does not depend on @names.", names=work.names)
        return
    if len(moving) > _MOST_PARTS or length(claim)[1] > _LONGEST:
        note("Each inequality is tested at its worst case. The working is too long to print.")
        return
    join = all_of if work.every else any_of
    if fixed:
        note(
            "The part @test does not depend on @names.", test=boolean(join(fixed)), names=work.names
        )
    for part in moving:
        # What the earlier parts ask for may be taken for granted, if it leaves anything.
        granted = join(fixed) if work.every else True
        region = run.region.where(granted if is_possible(granted) else True)
        title = heading("The part @test", test=_written(part)) if len(moving) > 1 else nullcontext()
        with title, run.back_in(region):
            fixed.append(_one_part(work, part))


def _written(formula: Formula) -> sp.Basic:
    return render(Region(this_run().space), formula)


def _one_part(work: Elimination, part: Formula) -> Formula:
    region = this_run().region
    rest, intervals = list(conjuncts(work.span if work.every else both(work.span, part))), []
    free = all_of(p for p in rest if not work.is_bound(p))
    rest = [p for p in rest if work.is_bound(p)]
    for slot in work.bound:
        interval, rest = interval_of(region.where(free), rest, slot)
        intervals.append(interval)
    rest += [part] if work.every else []
    ends = [end.atom for interval in intervals for end in interval.ends]
    is_box = all(len(parameters_of(atom).intersection(work.bound)) == 1 for atom in ends)
    is_polynomial = not any(
        current().generators[slot].needs.intersection(work.bound)
        for f in factors_of(part, work.span)
        for slot in f.slots
    )
    if not is_polynomial:
        note("Each root or absolute value is taken as a further unknown, tied by its square.")
    elif is_box and not rest:
        _room_between(intervals)
    elif is_box and len(rest) == 1 and isinstance(rest[0], Atom) and _is_inequality(rest[0]):
        within = region.where(both(free, *ends))
        if not work.every and (asked := both(free, *ends)) not in (True, work.span):
            note("The simple parts ask for @test.", test=_written(asked))
        extreme_values(rest[0], intervals, within, least=work.every)
    else:
        _critical_values(work, both(work.span, part))
    exception = eliminate(both(work.span, negation(part) if work.every else part), work.bound)
    found = negation(exception) if work.every else exception
    if found != work.found or isinstance(found, bool) or not work.every:
        note(_OUTCOMES[work.every][found if isinstance(found, bool) else None], test=boolean(found))
    return found


_OUTCOMES = {
    True: {
        True: "So it holds throughout.",
        False: "So it does not hold throughout.",
        None: "So it holds throughout iff @test.",
    },
    False: {
        True: "So it can be met.",
        False: "So it cannot be met.",
        None: "So it can be met iff @test.",
    },
}


def _is_inequality(atom: Atom) -> bool:
    return len(atom.signs & NONZERO) == 1


def _room_between(intervals: Sequence[Interval]) -> None:
    for slot, low, high in intervals:
        if low is None or high is None:
            note("Nothing bounds @x from both sides, so a value can be found.", x=symbol_of(slot))
            continue
        ends = [as_scalar(end.top, end.bottom).to_sympy() for end in (low, high)]
        if all(end.is_number for end in ends):
            note(
                "The inequalities bound @x by @a below and @b above.",
                x=symbol_of(slot),
                a=ends[0],
                b=ends[1],
            )
            continue
        relation = sp.Le if low.closed and high.closed else sp.Lt
        note(
            "The inequalities bound @x from below by @low and from above by @high. They leave room "
            "for it iff",
            relation(*ends, evaluate=False),
            x=symbol_of(slot),
            low=ends[0],
            high=ends[1],
        )


def _critical_values(work: Elimination, formula: Formula) -> None:
    """Say where the set of solutions can change its shape."""
    slot = work.bound[0]
    polys = [f.poly for f in factors_of(formula) if slot in f.slots]
    if len(work.bound) > 1 or len(polys) > 4 or sum(p.total_degree() for p in polys) > 12:
        note(
            "The zeros of these polynomials cut the space into cells, on each of which none "
            "changes its sign. One point of each cell is tested exactly."
        )
        return
    found: list[MPoly] = [coefficients(p, slot)[-1] for p in polys]
    found += [p.discriminant(slot) for p in polys if p.degrees()[slot] > 1]
    found += [p.resultant(q, slot) for p, q in combinations(polys, 2)]
    note(
        "As @x varies, the truth can change only at a zero of",
        [show(as_scalar(p)) for p in polys],
        x=symbol_of(slot),
    )
    space = this_run().space
    critical = dict.fromkeys(f for p in found if slots_of(p) for f, _ in space.product(p)[1])
    if not critical:
        note("So it is enough to test those zeros, and one point in each gap.")
    elif sum(f.size for f in critical) <= _LONGEST:
        note(
            "Those zeros keep their number and their order, unless a leading coefficient, a "
            "discriminant or a resultant in @x vanishes. These have the factors",
            [show(as_scalar(f.poly)) for f in critical],
            x=symbol_of(slot),
        )
        note("So one trial decides each piece into which these cut the other parameters' values.")


def four_corners(work: Elimination, coeffs: list[Scalar], corners: list[Corner]) -> None:
    s = sp.Symbol("s")
    p = named("p(s)", Poly.from_coeffs(coeffs).to_sympy(s))
    note("The coefficients vary independently, each in an interval, and the degree never drops.")
    note(
        "At each $s = i\\omega$ the values of the family then fill a rectangle. Its corners belong "
        "to four polynomials, whose coefficients are lowest (−) or highest (+) in the patterns "
        "−−++, ++−−, −++− and +−−+, from the constant term up. By Kharitonov's theorem, the whole "
        "family is Hurwitz iff these four are."
    )
    for number, corner in enumerate(corners, 1):
        point = {
            symbol_of(k): as_scalar(end.top, end.bottom).to_sympy() for k, end in corner.items()
        }
        value = sp.Add(
            *[sp.expand(c.to_sympy().xreplace(point)) * s**k for k, c in enumerate(coeffs)]
        )
        own = named("p_{@k}(s)", at(p, point), k=number)
        note("At @point it is", eq(own, value), point=point)
        test = boolean(at_corner(this_run().region, work.claim, corner))
        if test is sp.true or test is sp.false:
            note("This is Hurwitz." if test else "This is not Hurwitz.")
        else:
            note("This is Hurwitz iff @test.", test=test)


def closing(work: Elimination, deciding: Formula, result: Any) -> None:
    with heading("Conclusion") if has_parts() else nullcontext():
        with suppress(
            SymltiError
        ):  # the check is a courtesy, and the condition does not rest on it
            _spot_check(work, deciding)
        note(
            "So @noun @result." if result.subject else "So the condition is @result.",
            noun=result.noun,
            result=boxed(result),
        )


def _spot_check(work: Elimination, deciding: Formula) -> None:
    """Show values that break the claim, if possible just as it breaks, or values that meet it."""
    facts, space = all_of(this_run().region.facts), this_run().space
    if length(deciding)[1] > 2 * _LONGEST:
        return
    if work.found is work.every:  # no values decide, so any will do for an illustration
        trials = [both(work.span, work.claim if work.every else negation(work.claim))]
    else:
        edges = [Atom((f,), ZERO) for f in factors_of(work.found) if work.every and f.degree == 1]
        trials = [
            *(both(deciding, edge, _apart_from(work, edge)) for edge in edges[::-1]),
            deciding,
        ]
    with this_run().back_in(Region(space)):
        point = next(filter(None, (example(both(trial, facts)) for trial in trials)), None)
    if point is None or any(value.has(sp.CRootOf) for value in point.values()):
        return
    claim, inside = _written(work.claim), this_run().region.where(work.span).narrow(work.claim)
    point = {x: point.get(x, sp.S.Zero) for x in parameters_in(*point, claim)}
    holds = evaluate(claim, point)
    tests = [
        a
        for a in dict.fromkeys(atoms(work.claim if isinstance(inside, bool) else inside))
        if evaluate(_written(a), point) == holds
    ]
    shown = sorted(
        tests,
        key=lambda a: (
            not work.is_bound(a),
            not evaluate(_written(Atom(a.factors, ZERO)), point),
            -length(a)[1],
        ),
    )[: 3 if holds else 1]
    check(
        "Check at @point, where the condition holds:"
        if holds
        else "Check at @point, where the condition fails:",
        *[_sign_at(atom, point) for atom in shown],
        point=point,
    )


def _apart_from(work: Elimination, edge: Atom) -> Formula:
    """Return the parts of the answer that do not hold the factor of an edge."""
    return all_of(p for p in conjuncts(work.found) if edge.factors[0] not in factors_of(p))


def _sign_at(atom: Atom, point: Point) -> Any:
    value = as_scalar(polynomial_of(atom) * (sum(atom.signs) or 1)).to_sympy()
    number = sp.expand(value.xreplace(point))
    if number == 0:
        return eq(value, 0, where=point)
    is_positive = evaluate(sp.Gt(number, 0, evaluate=False), {})
    return eq(value, number, ">" if is_positive else "<", 0, where=point)
