"""All real solutions of a system of equations, by the steps that one takes by hand.

Each step replaces a problem by simpler ones that share out its solutions, so none is lost or found
twice. Where nothing simpler applies, polynomial equations are made triangular by pseudo-division
(Wu, "Basic principles of mechanical theorem proving in elementary geometries", 1986). Only what is
free of the unknowns goes to the kernel, which asks about the parameters.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp

from symlti.algebra import Root, all_zero
from symlti.errors import LimitError, SymltiError, UndecidedError
from symlti.logic import execute, formula_of, holds
from symlti.logic.results.stated import condition
from symlti.modelling import real_solutions_notes as notes
from symlti.modelling.dynamics import Values, written
from symlti.modelling.expansion import with_signs
from symlti.modelling.single_equation import (
    INVERSES,
    angles,
    exact,
    polynomial_in,
    preimages,
    real_roots,
)
from symlti.notation import text
from symlti.runtime import checkpoint
from symlti.steps import note, noting, silently

_MOST_STEPS = 2000


class Restriction(NamedTuple):
    """An expression that stands in this relation to zero."""

    relation: Any
    expr: sp.Expr

    def stated(self) -> sp.Basic:
        return self.relation(written(self.expr), 0, evaluate=False)


@dataclass(frozen=True)
class Problem:
    """Expressions that must be zero. Every Dummy in them is an unknown, or counts whole turns."""

    equations: tuple[sp.Expr, ...]
    restrictions: tuple[Restriction, ...]
    values: Values  # of the first unknowns, in those that are still open
    spent: tuple[str, ...] = ()  # the names of unknowns that were brought in on the way

    def put(self, change: dict[Any, sp.Expr]) -> Problem:
        return Problem(
            tuple(e.xreplace(change) for e in self.equations),
            tuple(Restriction(r, e.xreplace(change)) for r, e in self.restrictions),
            {x: value.xreplace(change) for x, value in self.values.items()},
            self.spent,
        )

    def without(self, *old: sp.Expr) -> Problem:
        return replace(self, equations=tuple(e for e in self.equations if e not in old))

    def adding(self, *new: sp.Expr) -> Problem:
        return replace(self, equations=(*new, *self.equations))

    def where(self, relation: Any, *exprs: sp.Expr) -> Problem:
        """The newest are decided first, since the older ones may have come to divide by them."""
        more = (Restriction(relation, e) for e in exprs)
        return replace(self, restrictions=(*more, *self.restrictions))

    def new_symbol(self, stem: str, **facts: bool) -> sp.Dummy:
        parts = (*self.equations, *self.values, *self.values.values())
        taken = {x.name for x in sp.Tuple(*parts).free_symbols} | set(self.spent)
        names = (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 3)))
        return sp.Dummy(next(name for name in names if name not in taken), **facts)


def _open(expr: sp.Basic) -> list[sp.Dummy]:
    return sorted(expr.atoms(sp.Dummy), key=lambda x: x.dummy_index)


def _unknowns(expr: sp.Basic) -> list[sp.Dummy]:
    return [x for x in _open(expr) if not x.is_integer]


def _coefficients(expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Return the coefficient of each product of unknowns and their functions, in the numerator."""
    found: dict[sp.Expr, sp.Expr] = {}
    symbols = _open(expr)
    for term in sp.Add.make_args(
        sp.expand(sp.numer(sp.together(expr)), power_exp=False, log=False)
    ):
        c, rest = term.as_independent(*symbols, as_Add=False)
        found[rest] = found.get(rest, sp.S.Zero) + c
    return {rest: c if c.has(Root) else exact(c).reduced().to_sympy() for rest, c in found.items()}


def _domain(expr: sp.Expr) -> Iterator[Restriction]:
    """Yield where the formula has a real value. For the parameters, that is taken as given."""
    if not _open(expr):
        exact(expr)
        return
    for part in expr.args:
        yield from _domain(part)
    if expr.is_Pow and not expr.exp.is_Integer and _open(expr.base):
        yield Restriction(sp.Ge, expr.base)
    if expr.is_Pow and expr.exp.is_negative and _open(expr.base):
        yield Restriction(sp.Ne, expr.base)
    if isinstance(expr, sp.log):
        yield Restriction(sp.Gt, expr.args[0])


def _in_basic_functions(expr: sp.Expr) -> sp.Expr:
    expr = with_signs(expr).replace(
        lambda x: isinstance(x, (sp.tanh, sp.sinh, sp.cosh)) and _open(x),
        lambda x: x.rewrite(sp.exp),
    )
    quotients = {
        sp.tan: lambda x: sp.sin(x) / sp.cos(x),
        sp.cot: lambda x: sp.cos(x) / sp.sin(x),
        sp.sec: lambda x: 1 / sp.cos(x),
        sp.csc: lambda x: 1 / sp.sin(x),
    }
    return expr.replace(
        lambda x: type(x) in quotients and _open(x), lambda x: quotients[type(x)](*x.args)
    )


def real_solutions(
    equations: list[sp.Expr], unknowns: list[sp.Dummy], given: Values
) -> list[Problem]:
    """Return the solutions, each with no equations left but with its restrictions."""
    formulas = [_in_basic_functions(e) for e in equations]
    domain = tuple(dict.fromkeys(r for e in formulas for r in _domain(e)))
    start = Problem(tuple(formulas), domain, {x: x for x in unknowns}).put(given)
    steps = iter(range(_MOST_STEPS))

    def solved(problem: Problem, case: sp.Basic | None = None) -> list[Problem]:
        checkpoint()
        if next(steps, None) is None:
            raise LimitError(f"The equations were not solved in {_MOST_STEPS} steps.")
        notes.enter(case)
        if (rest := _settled(problem)) is None:
            return []
        if not rest.equations:
            is_solution = _is_inhabited(rest)
            if is_solution and case not in (None, sp.true):
                note("That is a solution.")
            return [rest] if is_solution else []
        if noting() and case is not None:
            notes.remaining(rest.equations, case)
        cases = next(found for step in _STEPS if (found := step(rest)) is not None)
        return [x for smaller, label in cases for x in solved(smaller, label)]

    return solved(start)


def _is_evident(restriction: Restriction) -> bool:
    """Say whether it holds for all values of its symbols, as π + 2πn ≠ 0 does."""
    relation, expr = restriction
    n, *others = _open(expr)
    if relation is sp.Ne and n.is_integer and not others and len(powers := _powers(expr, n)) == 2:
        return (powers[1] / powers[0]).is_integer is False
    return relation(expr, 0) is sp.true


def _settled(problem: Problem) -> Problem | None:
    """Decide what holds no unknown, and clear the denominators. None if something is false."""
    restrictions, equations = [], []
    for restriction in dict.fromkeys(problem.restrictions):
        relation, expr = restriction
        if expr.has(sp.nan, sp.zoo):
            is_true = False
        elif not _open(expr):
            sign = int(not exact(expr).is_zero()) if relation is sp.Ne else exact(expr).sign()
            is_true = bool(relation(sign, 0))
        else:
            if not _is_evident(restriction):
                restrictions.append(restriction)
            continue
        if not is_true:
            notes.excluded(restriction.stated())
            return None
    for expr in problem.equations:
        if _open(expr):
            expr = sp.Add(*[c * rest for rest, c in _coefficients(expr).items()])
        if _open(expr):
            equations.append(expr)
        elif expr.has(sp.nan, sp.zoo) or not exact(expr).is_zero():
            notes.contradiction(expr)
            return None
    equations.sort(key=lambda e: (len(_open(e)), sp.count_ops(e)))
    return Problem(
        tuple(dict.fromkeys(equations)), tuple(restrictions), problem.values, problem.spent
    )


# The simpler problems, each with the case that it stands for. None if the step does not apply.
Step = list[tuple[Problem, sp.Basic | None]] | None


def _powers(expr: sp.Expr, x: sp.Dummy) -> list[sp.Expr]:
    """Return the coefficients, highest first, or none if this is no polynomial in x."""
    return sp.Poly(expr, x).all_coeffs() if expr.has(x) and expr.is_polynomial(x) else []


def _equal(x: sp.Expr, value: sp.Expr) -> sp.Basic:
    return sp.Eq(written(x), written(value), evaluate=False)


def _substitution(problem: Problem, *, is_forced: bool = False) -> Step:
    """Solve an equation that is linear in an unknown.

    Unless nothing else is left, it neither divides by an unknown nor puts one into a function.
    """
    for expr in problem.equations:
        for x in reversed(_unknowns(expr)):
            if len(powers := _powers(expr, x)) != 2:
                continue
            slope, rest = powers
            is_inside = not all(e.is_polynomial(x) for e in problem.equations)
            if not is_forced and (_open(slope) or (is_inside and _unknowns(rest))):
                continue
            if not _open(slope) and exact(slope).is_zero():
                return [(problem.without(expr).adding(rest), None)]
            value = sp.factor(-rest / slope) if _open(rest / slope) else tidied(-rest / slope)
            solved = problem.without(expr).put({x: value})
            notes.solved_for(expr, x, value, slope)
            if _open(slope):
                return [
                    (solved.where(sp.Ne, slope), Restriction(sp.Ne, slope).stated()),
                    (problem.without(expr).adding(slope, rest), _equal(slope, sp.S.Zero)),
                ]
            return [
                (solved, sp.true if any(e.has(x) for e in problem.equations if e != expr) else None)
            ]
    return None


def tidied(value: sp.Expr) -> sp.Expr:
    if _open(value) or value.has(Root, sp.asin, sp.acos, sp.atan):
        return value
    return exact(value).reduced().to_sympy()


def _one_unknown(problem: Problem) -> Step:
    for expr in problem.equations:
        x, *others = _open(expr)
        if others or x.is_integer or not _powers(expr, x):
            continue
        rest, p = problem.without(expr), polynomial_in(expr, x)
        if p.is_zero():
            return [(rest, None)]
        # These are decided on the polynomials, since their roots may have no formula.
        apart = [
            r for r in rest.restrictions
            if r.relation is sp.Ne and _open(r.expr) == [x] and _powers(r.expr, x)
        ]  # fmt: skip
        found = real_roots(p, [polynomial_in(r.expr, x) for r in apart])
        rest = replace(rest, restrictions=tuple(r for r in rest.restrictions if r not in apart))
        notes.roots(expr, x, found, [r.stated() for r in apart])
        is_last = not (rest.equations or rest.restrictions)
        return [(rest.put({x: v}), None if is_last else _equal(x, v)) for v in found]
    return None


def _divides(factor: sp.Expr, expr: sp.Expr) -> bool:
    return bool(sp.denom(sp.cancel(expr / factor)).is_number)


def _factoring(problem: Problem) -> Step:
    for expr in problem.equations:
        # sympy would take functions and radicals apart, so it sees a symbol for each.
        parts = (x for x in expr.atoms(sp.Function, sp.Pow) if not (x.is_Pow and x.exp.is_Integer))
        hidden = {x: sp.Dummy() for x in sorted(parts, key=sp.default_sort_key)}
        shown = {symbol: x for x, symbol in hidden.items()}
        scale, pairs = sp.factor_list(expr.xreplace(hidden))
        pairs = [(f.xreplace(shown), power) for f, power in pairs]
        factors = [f for f, _ in pairs if _open(f)]
        scale *= sp.Mul(*[f for f, _ in pairs if not _open(f)])
        if len(pairs) == 1 and pairs[0][1] == 1:
            continue
        if exact(scale).is_zero():
            return [(problem.without(expr), None)]
        # A factor that other equations share goes first, and settles them all.
        sharing = {
            f: [e for e in problem.equations if e == expr or _divides(f, e)] for f in factors
        }
        factors.sort(key=lambda f: -len(sharing[f]))
        notes.factored(pairs, len(factors))
        return [
            (
                problem.without(*sharing[f]).adding(f).where(sp.Ne, *factors[:i]),
                _equal(f, sp.S.Zero),
            )
            for i, f in enumerate(factors)
        ]
    return None


def _innermost(problem: Problem, wanted: Any) -> sp.Expr | None:
    parts = sp.postorder_traversal(sp.Tuple(*problem.equations))
    return next((x for x in parts if wanted(x) and _open(x)), None)


def _without_kink(problem: Problem) -> Step:
    if (kink := _innermost(problem, lambda x: isinstance(x, (sp.Abs, sp.sign)))) is None:
        return None
    g = kink.args[0]
    notes.kink(kink)
    sides = [(sp.Ge, g, g), (sp.Lt, g, -g)]
    if isinstance(kink, sp.sign):
        sides = [(sp.Gt, g, sp.S.One), (sp.Lt, g, sp.S.NegativeOne)]
    cases = [
        (problem.put({kink: value}).where(relation, e), relation(written(e), 0, evaluate=False))
        for relation, e, value in sides
    ]
    if isinstance(kink, sp.sign):
        cases.append((problem.put({kink: sp.S.Zero}).adding(g), _equal(g, sp.S.Zero)))
    return cases


def _without_radical(problem: Problem) -> Step:
    def is_radical(x: sp.Basic) -> bool:
        return x.is_Pow and x.exp.is_Rational and not x.exp.is_Integer

    if (radical := _innermost(problem, is_radical)) is None:
        return None
    g, r = radical.base, problem.new_symbol("r", real=True)
    alike = [x for x in sp.Tuple(*problem.equations).atoms(sp.Pow) if is_radical(x) and x.base == g]
    degree = sp.ilcm(1, *[x.exp.q for x in alike])
    notes.radical(r, g ** sp.Rational(1, degree))
    changed = replace(problem, spent=(*problem.spent, r.name)).put(
        {x: r ** (x.exp * degree) for x in alike}
    )
    return [(changed.adding(r**degree - g).where(sp.Ge, r), sp.true)]


def _common_argument(functions: set[sp.Expr], w: sp.Dummy) -> tuple[sp.Expr, dict[Any, Any]] | None:
    """Return the g of which all the arguments are whole multiples, and the functions of w = g."""
    arguments = sorted({f.args[0] for f in functions}, key=sp.default_sort_key)
    if len(arguments) == 1:
        return arguments[0], {f: f.func(w) for f in functions}
    parts = {a: a.as_independent(*_open(a), as_Add=True) for a in arguments}
    first = parts[arguments[0]][1]
    ratios = {a: sp.cancel(varying / first) for a, (_, varying) in parts.items()}
    if not all(ratio.is_Rational for ratio in ratios.values()):
        return None
    unit = sp.gcd(list(ratios.values())) * (-1 if first.could_extract_minus_sign() else 1)
    change = {f: f.func(parts[f.args[0]][0] + ratios[f.args[0]] / unit * w) for f in functions}
    return first * unit, change


def _one_function(problem: Problem) -> Step:
    """Solve a polynomial equation in sin g and cos g, or in exp g, log g or atan g, for g."""
    w, first, second = sp.Dummy(real=True), sp.Dummy(), sp.Dummy()
    for expr in problem.equations:
        functions = {f for f in expr.atoms(sp.Function) if _open(f)}
        kinds = {f.func for f in functions}
        is_wave = kinds <= {sp.sin, sp.cos}
        if not kinds or not (is_wave or (len(kinds) == 1 and kinds <= set(INVERSES))):
            continue
        if (common := _common_argument(functions, w)) is None:
            continue
        g, kind = common[0], min(kinds, key=str)
        inner = expr.xreplace(common[1])
        if is_wave:
            inner = sp.expand_trig(inner).xreplace({sp.sin(w): first, sp.cos(w): second})
        else:
            inner = sp.numer(sp.together(sp.expand(inner).subs(kind(w), first)))
        if not set(_open(inner)) <= {first, second} or not inner.is_polynomial(first, second):
            continue
        if is_wave:
            found = angles(inner, first, second)
            turns = problem.new_symbol("n", integer=True)
            found = found and [x + 2 * sp.pi * turns for x in found]
        else:
            found = preimages(kind, polynomial_in(inner, first))
        if found is None:
            return [(problem.without(expr), None)]
        notes.roots(expr, g, found, [], turns if is_wave and found else None)
        if not g.is_Symbol:
            return [(problem.without(expr).adding(g - v), _equal(g, v)) for v in found]
        rest = problem.without(expr)
        is_last = not (rest.equations or rest.restrictions)
        return [(rest.put({g: v}), None if is_last else _equal(g, v)) for v in found]
    return None


def _pseudo_division(problem: Problem) -> Step:
    """Lower the degree of one of two equations that have the same last unknown."""
    last = {e: _unknowns(e)[-1] for e in problem.equations if _unknowns(e)}
    usable = sorted((e for e in last if _powers(e, last[e])), key=lambda e: sp.degree(e, last[e]))
    for low, high in combinations(usable, 2):
        if (x := last[low]) == last[high]:
            lead, *rest = _powers(low, x)
            dropped = problem.without(low).adding(sp.expand(low - lead * x ** len(rest)))
            if not _open(lead) and exact(lead).is_zero():
                return [(dropped, None)]
            lowered = problem.without(high).adding(sp.prem(high, low, x))
            notes.lowered(low, x, lead)
            if not _open(lead):
                return [(lowered, sp.true)]
            return [
                (lowered.where(sp.Ne, lead), Restriction(sp.Ne, lead).stated()),
                (dropped.adding(lead), _equal(lead, sp.S.Zero)),
            ]
    return None


def _as_curve(problem: Problem) -> Step:
    """Fewer polynomial equations than unknowns are left, and they describe the solutions."""
    for expr in problem.equations:
        if len(_unknowns(expr)) < 2 or not expr.is_polynomial(*_open(expr)):
            raise UndecidedError(
                f"Cannot solve {text(written(expr))} = 0 exactly: its solutions have no formula "
                "that symlti knows. To linearize, give the point, or give the state as x0= and "
                "ask for the input that holds it."
            )
    for expr in problem.equations:
        # Where a polynomial only touches zero, so do its derivatives.
        if not all(_has_point([Restriction(sp.Gt, side * expr)]) for side in (1, -1)):
            slopes = [expr.diff(x) for x in _unknowns(expr)]
            notes.touching(expr)
            return [(problem.adding(*slopes), sp.true)]
    return [(replace(problem.where(sp.Eq, *problem.equations), equations=()), None)]


def _has_point(restrictions: list[Restriction]) -> bool:
    """Ask whether some values of the unknowns satisfy them all. In doubt they stay as they are."""
    whole = sp.And(*[relation(expr, 0) for relation, expr in restrictions])
    symbols = {x: sp.Symbol(f"{x.name}_{i}_free") for i, x in enumerate(_open(whole))}
    if not symbols or any(x.is_integer for x in symbols):
        return whole is not sp.false
    try:
        with silently():
            found = execute(lambda: condition(whole.xreplace(symbols)).exists([*symbols.values()]))
    except SymltiError:
        return True
    return holds(formula_of(found.expr))


def _is_inhabited(problem: Problem) -> bool:
    restrictions = list(problem.restrictions)
    if all(relation is sp.Ne for relation, _ in restrictions):
        parts = (_coefficients(expr).values() for _, expr in restrictions)
        is_true = not any(all_zero(list(map(exact, coeffs))) for coeffs in parts)
    else:
        is_true = _has_point(restrictions)
    if not is_true:
        notes.excluded(*[r.stated() for r in restrictions])
    return is_true


_STEPS = (
    _substitution,
    _one_unknown,
    _factoring,
    _without_kink,
    _without_radical,
    _one_function,
    lambda problem: _substitution(problem, is_forced=True),
    _pseudo_division,
    _as_curve,
)
