"""The steps that replace a system of equations by simpler ones, in the order of preference.

The last resort for polynomials is pseudo-division, which makes the system triangular (Wu's method
of characteristic sets).
"""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from typing import Any

import sympy as sp

from symlti.errors import UndecidedError
from symlti.modelling import real_solutions_notes as notes
from symlti.modelling.dynamics import written
from symlti.modelling.open_equations import (
    Problem,
    Restriction,
    has_point,
    open_symbols,
    powers_of,
    tidied,
    unknowns_of,
)
from symlti.modelling.single_equation import (
    INVERSES,
    angles,
    exact,
    polynomial_in,
    preimages,
    real_roots,
)
from symlti.notation import text

# The simpler problems, each with the case that it stands for. None if the step does not apply.
Step = list[tuple[Problem, sp.Basic | None]] | None


def _equal(x: sp.Expr, value: sp.Expr) -> sp.Basic:
    return sp.Eq(written(x), written(value), evaluate=False)


def _substitution(problem: Problem, *, is_forced: bool = False) -> Step:
    """Solve an equation that is linear in an unknown.

    Unless nothing else is left, it neither divides by an unknown nor puts one into a function.
    """
    for expr in problem.equations:
        for x in reversed(unknowns_of(expr)):
            if len(powers := powers_of(expr, x)) != 2:
                continue
            slope, rest = powers
            is_inside = not all(e.is_polynomial(x) for e in problem.equations)
            if not is_forced and (open_symbols(slope) or (is_inside and unknowns_of(rest))):
                continue
            if not open_symbols(slope) and exact(slope).is_zero():
                return [(problem.without(expr).adding(rest), None)]
            value = (
                sp.factor(-rest / slope) if open_symbols(rest / slope) else tidied(-rest / slope)
            )
            solved = problem.without(expr).put({x: value})
            notes.solved_for(expr, x, value, slope)
            if open_symbols(slope):
                return [
                    (solved.where(sp.Ne, slope), Restriction(sp.Ne, slope).stated()),
                    (problem.without(expr).adding(slope, rest), _equal(slope, sp.S.Zero)),
                ]
            return [
                (solved, sp.true if any(e.has(x) for e in problem.equations if e != expr) else None)
            ]
    return None


def _one_unknown(problem: Problem) -> Step:
    for expr in problem.equations:
        x, *others = open_symbols(expr)
        if others or x.is_integer or not powers_of(expr, x):
            continue
        rest, p = problem.without(expr), polynomial_in(expr, x)
        if p.is_zero():
            return [(rest, None)]
        # These are decided on the polynomials, since their roots may have no formula.
        apart = [
            r for r in rest.restrictions
            if r.relation is sp.Ne and open_symbols(r.expr) == [x] and powers_of(r.expr, x)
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
        factors = [f for f, _ in pairs if open_symbols(f)]
        scale *= sp.Mul(*[f for f, _ in pairs if not open_symbols(f)])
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
    return next((x for x in parts if wanted(x) and open_symbols(x)), None)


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
    parts = {a: a.as_independent(*open_symbols(a), as_Add=True) for a in arguments}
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
        functions = {f for f in expr.atoms(sp.Function) if open_symbols(f)}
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
        if not set(open_symbols(inner)) <= {first, second} or not inner.is_polynomial(
            first, second
        ):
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
    last = {e: unknowns_of(e)[-1] for e in problem.equations if unknowns_of(e)}
    usable = sorted((e for e in last if powers_of(e, last[e])), key=lambda e: sp.degree(e, last[e]))
    for low, high in combinations(usable, 2):
        if (x := last[low]) == last[high]:
            lead, *rest = powers_of(low, x)
            dropped = problem.without(low).adding(sp.expand(low - lead * x ** len(rest)))
            if not open_symbols(lead) and exact(lead).is_zero():
                return [(dropped, None)]
            lowered = problem.without(high).adding(sp.prem(high, low, x))
            notes.lowered(low, x, lead)
            if not open_symbols(lead):
                return [(lowered, sp.true)]
            return [
                (lowered.where(sp.Ne, lead), Restriction(sp.Ne, lead).stated()),
                (dropped.adding(lead), _equal(lead, sp.S.Zero)),
            ]
    return None


def _as_curve(problem: Problem) -> Step:
    """Fewer polynomial equations than unknowns are left, and they describe the solutions."""
    for expr in problem.equations:
        if len(unknowns_of(expr)) < 2 or not expr.is_polynomial(*open_symbols(expr)):
            raise UndecidedError(
                f"Cannot solve {text(written(expr))} = 0 exactly: its solutions have no formula "
                "that symlti knows. To linearize, give the point, or give the state as x0= and "
                "ask for the input that holds it."
            )
    for expr in problem.equations:
        # Where a polynomial only touches zero, so do its derivatives.
        if not all(has_point([Restriction(sp.Gt, side * expr)]) for side in (1, -1)):
            slopes = [expr.diff(x) for x in unknowns_of(expr)]
            notes.touching(expr)
            return [(problem.adding(*slopes), sp.true)]
    return [(replace(problem.where(sp.Eq, *problem.equations), equations=()), None)]


STEPS = (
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
