"""Gröbner bases, finite sets of points and subresultants, against sympy."""

import random

import pytest
import sympy as sp
from flint import fmpz_mpoly_ctx

from symlti.algebra.linalg.subresultants import candidates
from symlti.algebra.strata.clusters import clusters
from symlti.algebra.strata.ideals import Ideal

RING = fmpz_mpoly_ctx.get(("x", 4), "lex")
s, a, b, c = NAMES = sp.symbols("s a b c")


def ours(expr):
    return RING.from_dict({m: int(k) for m, k in sp.Poly(expr, *NAMES).terms()})


def theirs(p):
    return sp.Poly({tuple(map(int, m)): int(k) for m, k in p.terms()} or 0, *NAMES).as_expr()


def ideal(*exprs):
    return Ideal(RING).plus(map(ours, exprs))


def monic(exprs):
    return {sp.Poly(x, *NAMES).monic() for x in exprs}


def sparse(rng):
    terms = (rng.randint(-3, 3) * sp.prod(rng.choices([1, a, b, c], k=2)) for _ in range(3))
    return sum(terms) + rng.choice([a, b, c]) ** 3


@pytest.mark.parametrize("seed", range(12))
def test_bases_and_saturations_are_those_of_sympy(seed):
    rng = random.Random(seed)
    g = a - rng.randint(-1, 1) * b + 1
    polys = [sp.expand(sparse(rng) * g), sparse(rng)]
    basis = sp.groebner(polys, *NAMES, order="grevlex")
    assert monic(map(theirs, ideal(*polys).basis)) == monic(basis.exprs)
    kept = list(map(theirs, ideal(*polys).without(ours(g)).basis))
    assert all(basis.contains(sp.expand(x * g**2)) for x in kept)
    assert sp.groebner(kept, *NAMES, order="grevlex").contains(sp.cancel(polys[0] / g))


@pytest.mark.parametrize(
    "equations",
    [
        [a**2 - 2, b**2 - 2],  # no variable tells the points apart
        [(a**2 - 3) ** 2, (b - a) ** 2, (a**2 - 3) * (b - a)],  # each is a triple zero
        [(a**2 + 1) * (a - 1), b**2 - a - 1],
        [a**2 + b**2 + 1, a - b],
        [(a**2 - 2) * (a**2 - 5) * a, b**2 - a * b - 1],
    ],
)
def test_the_real_points_and_the_signs_there(equations):
    solutions = sp.solve(equations, a, b, dict=True)
    tests = [a, b, a - b, a * b - 2, b**2 - 2]
    real = [x for x in solutions if all(value.is_real for value in x.values())]
    expected = [[int(sp.sign(sp.expand(p.subs(x)))) for p in tests] for x in real]
    found = []
    for cluster in clusters(ideal(*equations)):
        for k in range(cluster.real_count):
            found.append([cluster.signs(ours(p))[k] for p in tests])
            point = {NAMES[slot]: x for slot, x in cluster.values(k).items()}
            assert all(abs(sp.N(p.subs(point), 30)) < 1e-25 for p in equations)
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    "p, q",
    [
        (a * s**2 + b * s + a - 1, s**4 + a * s**2 + b),
        (a * s**4 + b * s + b, s**3 + a * s**2 + b),
        (b * s**3 + a, s**3 + b * s + a),
        (a * s + b, s**5 + a * s + 1),
    ],
)
def test_the_first_candidate_that_is_not_zero_is_the_gcd(p, q):
    found = [list(map(theirs, x)) for x in candidates(ours(p), ours(q))]
    for point in ({a: x, b: y} for x in range(-2, 3) for y in range(-2, 3)):
        rows = ([x.subs(point) for x in row] for row in found)
        _, common, above, below = next(row for row in rows if row[0])
        gcd = sp.gcd(p.subs(point), q.subs(point))
        assert sp.cancel(common / gcd).is_number
        assert sp.degree(below, s) == sp.degree(q, s) - sp.degree(gcd, s)
        assert sp.expand(above * q.subs(point) - below * p.subs(point)) == 0
