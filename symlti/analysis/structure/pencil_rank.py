"""The rank of a matrix of rational functions of s or z, at every complex value of the variable.

Cleared of its denominators, the matrix has rank k or more exactly where the greatest common divisor
of its minors of order k does not vanish.
"""

from __future__ import annotations

from itertools import combinations, product

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti import algebra
from symlti.algebra import Mat, Poly, matrix
from symlti.algebra.field.from_sympy import declare
from symlti.analysis.criteria.common_roots import common_factor
from symlti.analysis.explaining.case_notes import each_case
from symlti.logic import (
    Cases,
    Condition,
    Formula,
    any_of,
    assume,
    assuming,
    boolean,
    both,
    explore,
    formula_of,
    is_branching,
    is_possible,
    negation,
    unrecorded,
)
from symlti.logic.calls.asking import parts_of
from symlti.logic.results.condition import problem_parameters
from symlti.logic.results.points import name_of, parameters_in
from symlti.steps import det, eq, named, note, noting, show
from symlti.systems.matrix_arguments import warn_once
from symlti.systems.timebase import TimeBase
from symlti.variables import s, z

_MOST_MINORS = 6  # that a derivation lists


def complex_variable(M: sp.ImmutableMatrix) -> sp.Symbol | None:
    """Return the s or z in which `M` is rational, unless an assumption has made it a parameter."""
    names = {name_of(x): x for x in parameters_in(M) if x not in problem_parameters()}
    found = [x for x in (s, z) if names.get(x.name) == x]
    if found and all(entry.is_rational_function(found[0]) for entry in M):
        if len(found) > 1:
            warn_once("In this rank s is complex, and z is taken as a real parameter.")
        return found[0]
    if found:
        warn_once(f"M is not rational in {found[0]}, so that is taken as a real parameter.")
    for x in (names.get(name) for name in ("lambda", "lamda", "λ")):
        if x is not None and not found and not x.is_real and _may_have_complex_roots(M, x):
            warn_once(
                f"{x} is taken as real, like every parameter. To find where the rank drops at "
                "complex values too, write the matrix in s."
            )
    return None


def _may_have_complex_roots(M: sp.ImmutableMatrix, x: sp.Symbol) -> bool:
    if not all(entry.is_rational_function(x) for entry in M):
        return False
    N = _cleared(matrix(M.xreplace({x: s}), s))[0]
    with unrecorded():
        divisors = _divisors(N).values()
        return any(f.written_degree() > 1 for d in divisors for f, _ in algebra.factors(d))


def _cleared(M: Mat) -> tuple[Mat, Poly]:
    """Return the matrix times a common denominator of its entries, and that."""
    common = Poly(1)
    for x in M.flat():
        common *= (x * common.value).denominator()
    return M * common.value, common


def _divisors(N: Mat) -> dict[int, Poly]:
    """Return the gcd of the minors of each order, from the largest down to one that is 1. Asks."""
    found = {}
    for order in range(algebra.rank(N), 0, -1):
        minors = [Poly(x) for x in algebra.minors(N, order) if x]
        found[order] = common_factor(minors)
        if found[order].written_degree() == 0:
            return found
    return {**found, 0: Poly(1)}


def _roots(p: Poly, x: sp.Symbol) -> list[Boolean]:
    """Return equations, one of which holds exactly where `p` vanishes."""
    equations = []
    for f, _ in algebra.factors(p):
        if f.written_degree() == 1 or (f.written_degree() == 2 and f.is_rational()):
            equations += [sp.Eq(x, root, evaluate=False) for root in algebra.roots(f)]
        else:
            equations.append(sp.Eq(Poly(f.value.numerator()).to_sympy(x), 0, evaluate=False))
    return equations


def _none_of(equations: list[Boolean]) -> Boolean:
    return sp.And(*[sp.Ne(*equation.args, evaluate=False) for equation in equations])


def pencil_rank(M: sp.ImmutableMatrix, x: sp.Symbol) -> Cases[int]:
    TimeBase(0, x).adopt()
    N, denominator = _cleared(matrix(M, x))
    with unrecorded():
        poles = [] if not denominator.value.has_variable() else _roots(denominator, x)
    given = sp.And(assuming(), _none_of(poles))
    declare(parts_of(x.name))
    if is_branching():
        assume(_none_of(poles))

    def by_rank() -> dict[int, Boolean]:
        found: dict[int, Boolean] = {}
        larger: list[Boolean] | None = None  # where the minors of the next order vanish
        for order, divisor in _divisors(N).items():
            own = [equation for equation in _roots(divisor, x) if equation not in poles]
            drop = sp.true if larger is None else sp.Or(*[e for e in larger if e not in own])
            found[order], larger = sp.And(drop, _none_of(own)), own
        return found

    paths: dict[int, dict[Boolean, list[Formula]]] = {}
    for path, statements in explore(by_rank):
        for rank, statement in statements.items():
            paths.setdefault(rank, {}).setdefault(statement, []).append(path)
    parameters, defined = problem_parameters(), formula_of(_none_of(poles))
    cases = [(_union(paths[rank], defined), rank) for rank in sorted(paths, reverse=True)]
    if noting():
        _explain(M, N, x)
    pairs = [(Condition(c, given, parameters=parameters), r) for c, r in cases if c is not sp.false]
    return Cases(tuple(pairs), given)


def _union(paths: dict[Boolean, list[Formula]], defined: Formula) -> Boolean:
    """Return "statement and path, or ...", less each path and each option that it can spare."""
    options = {statement: any_of(where) for statement, where in paths.items()}

    def adds_to(statement: Boolean, where: Formula, others: dict[Boolean, Formula]) -> bool:
        covered = any_of(both(formula_of(other), path) for other, path in others.items())
        return is_possible(both(defined, formula_of(statement), where, negation(covered)))

    for statement in options:
        if not adds_to(statement, True, options):
            options[statement] = True
    for statement in reversed(list(options)):
        others = {other: path for other, path in options.items() if other != statement}
        if not adds_to(statement, options[statement], others):
            del options[statement]
    return sp.Or(*[sp.And(statement, boolean(path)) for statement, path in options.items()])


def _explain(M: sp.ImmutableMatrix, N: Mat, x: sp.Symbol) -> None:
    note("The matrix is a function of the complex number $@x$.", named("M", M), x=x)
    if matrix(M, x) != N:
        note("Where it is defined, it has the rank of this multiple of it:", named("N", N))
    note(
        "The rank is at least $k$ unless every minor of order $k$ vanishes. They all vanish "
        "exactly at the roots of their greatest common divisor $d_k$."
    )

    def case() -> None:
        divisors = _divisors(N)
        note("The largest minors that are not zero have order @k.", k=max(divisors))
        for order in filter(None, divisors):
            places = product(*(combinations(range(size), order) for size in N.shape))
            parts = [N[list(rows), list(columns)] for rows, columns in places]
            shown = [eq(det(show(part)), value) for part in parts if (value := algebra.det(part))]
            if len(shown) <= _MOST_MINORS:
                note("Those of order @k that are not zero are", *shown, k=order)
            else:
                note("Of order @k there are many. One is", shown[0], k=order)
            note("Their greatest common divisor is", named(f"d_{{{order}}}", divisors[order].value))

    each_case(case)
