"""The work of `Condition.for_all` and `Condition.exists`."""

from __future__ import annotations

import dataclasses
import re
from typing import Any, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import Poly, scalar
from symlti.algebra.field.from_sympy import declare
from symlti.errors import InputError, quoted
from symlti.logic.calls.asking import assume, boolean, formula_of, reader, shortened
from symlti.logic.calls.frame import execute
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    ZERO,
    Atom,
    Formula,
    all_of,
    any_of,
    both,
    conjuncts,
    either,
    negation,
    parameters_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.search import possible
from symlti.logic.quantifiers import eliminate
from symlti.logic.quantifiers.eliminating import tidied
from symlti.logic.quantifiers.kharitonov import Corner, at_corner, kharitonov_corners
from symlti.logic.quantifiers.rational_bounds import with_rational_bounds
from symlti.logic.results import quantified_notes as notes
from symlti.logic.results.points import Point, name_of, parameters_in, put_in_condition, substituted
from symlti.logic.results.sets import condition_of_set
from symlti.notation import text
from symlti.steps import noting, silently

C = TypeVar("C", bound=Any)  # a Condition, whose methods call this module
# The truth value that values of the bound names can prove, and where such values lie.
Decider = tuple[bool, sp.Lambda]
_MOST_TERMS = 40  # of a polynomial whose coefficients may well be independent
_LONGEST_RANGE = 80  # characters, in the words before a condition


def quantify(claim: C, names: object, where: object, *, every: bool) -> C:
    """Return the condition that `claim` holds for all, or for some, values of `names`."""
    result = execute(lambda: _quantified(claim, names, where, every), claim, names, where)
    if claim.aside is not None:
        with silently():
            aside = quantify(claim.aside, names, where, every=every)
        if aside.expr != result.expr:
            result = dataclasses.replace(result, aside=aside)
    # The call around this one, which may be `sweep` or `derive`, is about the same values.
    declare(parameters_in(*result.parameters, *(claim.parameters if noting() else ())))
    assume(result.assuming)
    return result


def _quantified(claim: C, names: object, where: object, every: bool) -> C:
    run, own = this_run(), parameters_in(*claim.parameters, claim.expr, claim.assuming)
    variables, asked = _read(own, names, where)
    declare(parameters_in(*own, asked))
    stated = formula_of(asked)
    assume(claim.assuming)
    formula, everywhere = with_rational_bounds(run.space, formula_of(claim.expr)), Region(run.space)
    bound = frozenset(run.field.slots[x] for x in variables)
    given = conjuncts(all_of(run.given))
    tied = all_of(fact for fact in given if parameters_of(fact) & bound)
    known = all_of(fact for fact in given if not parameters_of(fact) & bound)
    if not possible(everywhere, both(known, tied, stated)):
        more = "" if claim.assuming is sp.true else f", where {text(claim.assuming)}"
        raise InputError(f"The range is empty: no values satisfy {text(asked)}{more}.")
    with run.back_in(everywhere.where(known)):
        is_cut = possible(run.region, both(stated, negation(tied)))
        span = both(stated, tied) if is_cut else stated
        if is_cut:
            span = shortened(span)
            # Where the assumptions leave nothing of the range, there is no model to ask about.
            empty = both(negation(eliminate(stated, bound)), eliminate(tied, bound))
            known = both(known, either(eliminate(span, bound), empty))
    with run.back_in(everywhere.where(known)):
        coeffs = [scalar(c) for c in claim.hurwitz or ()] if every else []
        corners = kharitonov_corners(run.region, coeffs, span, bound) if coeffs else None
        inside = Region(run.space, [*run.region.facts, span]).narrow(formula)
        deciding = both(span, negation(inside) if every else inside)
        if corners is None:
            found = eliminate(deciding, bound)
        else:
            stable = all_of(at_corner(run.region, formula, corner) for corner in corners)
            found = tidied(run.region, both(eliminate(span, bound), negation(stable)))
        found = negation(found) if every else found
        expr = render(run.region, found)
        shown = _turned(boolean(span) if is_cut else asked, variables)
        is_worded = claim.subject or isinstance(found, bool) or (is_cut and asked is not sp.true)
        result = type(claim)(
            expr,
            _everywhere(known),
            subject=_subject(claim.subject, variables, shown, every) if is_worded else "",
            noun=claim.noun if _is_simple(claim.subject) else "the condition is",
            parameters=tuple(x for x in parameters_in(*own, asked) if x not in variables),
            decider=(not every, sp.Lambda(variables, render(everywhere, deciding))),
        )
        if noting():
            work = notes.Elimination(formula, span, sorted(bound), every, found)
            notes.opening(work, claim, shown, tied if is_cut else True)
            if corners is None:
                notes.worst_cases(work)
            else:
                notes.four_corners(work, coeffs, corners)
            worst = any_of(map(_at, corners)) if corners else True
            notes.closing(work, both(deciding, worst), result)
    return result


def _everywhere(formula: Formula) -> Boolean:
    run = this_run()
    with run.back_in(Region(run.space)):
        return boolean(formula)


def _at(corner: Corner) -> Formula:
    return all_of(Atom(end.atom.factors, ZERO) for end in corner.values())


def _read(
    own: tuple[sp.Expr, ...], names: object, where: object
) -> tuple[tuple[sp.Expr, ...], Boolean]:
    """Return the bound parameters and their range, in the condition's own symbols."""
    listed = re.split(r"[\s,;]+", names.strip()) if isinstance(names, str) else names
    members = list(listed) if isinstance(listed, (list, tuple, set, frozenset)) else [listed]
    if not members or not all(isinstance(x, (str, sp.Symbol)) and x != "" for x in members):
        raise InputError(
            f'names must list parameters, as in "m" or "m, l", and is {quoted(names)}.'
        )
    if isinstance(where, sp.Set):
        if len(members) > 1:
            raise InputError('A set is the range of one name. Give inequalities: "1 <= m <= 2".')
        where = condition_of_set(where, sp.Symbol(str(members[0])))
    asked = sp.true if where is None else reader().condition(where, "where")
    known = {name_of(x): x for x in (*parameters_in(asked), *own)}
    variables = []
    for name in map(str, members):
        if name not in known and name.isidentifier():
            name = str(reader().expression(name, "the name"))  # α is alpha
        if name not in known:
            has = f"has only {', '.join(map(name_of, own))}" if own else "has no parameters"
            hint = "" if name.isidentifier() else " Give the names first, and then their range."
            raise InputError(f"There is no parameter {name}: the condition {has}.{hint}")
        if known[name].is_integer:
            raise InputError(f"{name} is declared an integer, but a range holds all real values.")
        variables.append(known[name])
    mentioned = set(map(name_of, parameters_in(asked)))
    if mentioned and mentioned.isdisjoint(map(name_of, variables)):
        listed = ", ".join(map(name_of, variables))
        raise InputError(
            f"The range {text(asked)} says nothing of {listed}. To narrow the other parameters, "
            "give assume= to the call that made the condition."
        )
    same = {x: known[name_of(x)] for x in parameters_in(asked) if x != known[name_of(x)]}
    return parameters_in(*variables), put_in_condition(asked, same) if same else asked


def _is_simple(subject: str) -> bool:
    return bool(subject) and not re.search(r"\b(and|or|not)\b", subject)


def _subject(subject: str, variables: tuple[sp.Expr, ...], span: Boolean, every: bool) -> str:
    """Return words such as "stable for all 1 ≤ m ≤ 2"."""
    names, bounds = ", ".join(map(name_of, variables)), text(span).replace(" and ", ", ")
    if span is sp.true:
        scope = names
    elif len(bounds) > _LONGEST_RANGE or span.has(sp.Or):
        scope = f"{names} in the range"
    else:
        is_plain = {part.lhs for part in span.atoms(sp.Rel)} == set(variables)
        scope = bounds if is_plain else f"{names} with {bounds}"
    what = subject if _is_simple(subject) else "true"
    return f"{what}{',' if ' for ' in what else ''} for {'all' if every else 'some'} {scope}"


def _turned(span: Boolean, variables: tuple[sp.Expr, ...]) -> Boolean:
    """Put a bound name on the left of each relation, so that two make a chain: a ≤ m ≤ b."""
    backward = [r for r in span.atoms(sp.Rel) if r.rhs in variables and r.lhs not in variables]
    return span.xreplace({r: r.reversed for r in backward})


def denied(subject: str) -> str:
    """Return the words that follow "not", so that they deny just what the subject says."""
    subject = re.sub(r" for some (?!.* for )", " for any ", subject)
    subject = re.sub(r" for all (?!.* (for|with) )(?=.*[<≤>≥])", " throughout ", subject)
    return re.sub(r" for all (?!.* for )", " for every ", subject)


def failing(subject: str) -> str:
    """As `denied`, with "for all" turned into the exception that a plain "not" would leave open."""
    if " for all " not in subject:
        return denied(subject)
    subject = subject.replace(" for some ", " for any ")
    subject = re.sub(r" for all (?=((?! for | with ).)*[<≤>≥])", " at some point of ", subject)
    return subject.replace(" for all ", " for at least one value of ")


def with_bound_values(c: Any, point: dict[str, sp.Expr] | None, so: bool) -> Any:
    """Add to an example, or a counterexample, the values of the bound names that prove it."""
    if point is None or c.decider is None or c.decider[0] != so or parameters_in(c.expr):
        return point
    variables, place = c.decider[1].variables, c.decider[1].expr
    # A corner of the range is the likeliest place, and with many names far easier to find.
    bounds = [x for x in sp.And.make_args(place) if isinstance(x, (sp.Le, sp.Ge))]
    ends = [[sp.Eq(*x.args) for x in bounds if x.lhs == name] for name in variables]
    corners = [sp.Or(*own) for own in ends if own] if len(variables) > 2 else []
    trials = (type(c)(sp.And(place, *more), parameters=variables) for more in (corners, []))
    values = next(filter(None, (trial.subs(point).example() for trial in trials)))
    return {**point, **{name_of(x): values[name_of(x)] for x in variables}}


def decider_at(decider: Decider | None, point: Point) -> Decider | None:
    """Put values in for free parameters. One that uses a bound name would be captured by it."""
    if decider is None or set(decider[1].variables) & set(parameters_in(*point.values())):
        return None
    so, (variables, place) = decider[0], decider[1].args
    return so, sp.Lambda(variables, put_in_condition(place, point))


def with_polynomial(result: C, p: Poly) -> C:
    """Return the condition that `p` is Hurwitz, knowing `p`, for Kharitonov's theorem."""
    if len(result.parameters) < 2 or p.value.size()[0] > _MOST_TERMS or not p.value.is_real():
        return result
    return dataclasses.replace(result, hurwitz=tuple(c.to_sympy() for c in p.coeffs()))


def coefficients_at(coeffs: tuple[sp.Expr, ...] | None, point: Point) -> tuple[sp.Expr, ...] | None:
    return coeffs and substituted(coeffs, point)
