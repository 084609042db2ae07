"""Determinants, inverses and ranks that begin with safe pivots, and the short cuts to factors."""

import math
from itertools import combinations, product

import pytest
import sympy as sp
from hypothesis import given, strategies as st

import symlti as lt
from symlti import algebra
from symlti.algebra.field import ring
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.standalone import standalone
from symlti.logic import public

a, b, c = sp.symbols("a b c")
nodes = st.lists(st.sampled_from([a, b, c, a + b, 2 * c, 1 / a, 0, 1, 3]), min_size=3, max_size=5)
POINT = {a: 7, b: -11, c: sp.Rational(1, 5)}


def vandermonde(points):
    return sp.Matrix([[sp.S(x) ** k for k in range(len(points))] for x in points])


@given(nodes, st.booleans(), st.randoms(use_true_random=False))
def test_the_determinant_and_the_inverse_are_right(points, transposed, draw):
    V = vandermonde(points) * sp.diag(*draw.choices([1, -2, b, 1 / (c + 1)], k=len(points)))
    V = V[:, draw.sample(range(V.cols), V.cols)]
    V = V.T if transposed else V

    def both():
        M = algebra.matrix(V)
        inverse = algebra.inverse_or_none(M)
        return algebra.det(M).to_sympy(), inverse and inverse.to_sympy()

    determinant, inverse = standalone(both)
    assert determinant.xreplace(POINT) == V.xreplace(POINT).det()
    if determinant == 0:
        assert inverse is None
    else:
        assert inverse.xreplace(POINT) * V.xreplace(POINT) == sp.eye(V.rows)


def test_the_inverse_is_missing_exactly_where_two_nodes_meet():
    V = vandermonde([a, b, 1, 0])

    @public("Test")
    def is_invertible(M):
        return algebra.inverse_or_none(algebra.matrix(M)) is not None

    cases = lt.sweep(is_invertible, V)
    for x in range(-1, 3):
        for y in range(-1, 3):
            assert cases.at(a=x, b=y) == (len({x, y, 1, 0}) == 4)


def modes(count):
    rates = sp.symbols(f"r1:{count + 1}", positive=True)
    return rates, sp.diag(*rates), sp.ones(count, 1)


@pytest.mark.parametrize("question", [lt.is_controllable, lt.is_stabilizable])
def test_nine_unstable_modes_on_one_input_must_differ(question):
    rates, A, B = modes(9)
    assert question(A, B).expr == sp.And(*(sp.Ne(*pair) for pair in combinations(rates, 2)))


def test_equal_modes_are_harmless_where_they_are_stable():
    stabilizable = lt.is_stabilizable(sp.diag(a, b, c), sp.ones(3, 1))
    for x, y, z in [(-1, -1, 2), (1, 1, -2), (-1, -1, -1), (0, 0, -1), (2, -1, 2), (1, 2, 3)]:
        twice = [r for r in (x, y, z) if (x, y, z).count(r) > 1]
        assert stabilizable.at(a=x, b=y, c=z) == all(r < 0 for r in twice)


def test_the_gain_for_distinct_modes_is_the_one_in_the_books():
    rates, A, B = modes(7)
    K = lt.acker(A, B, [-1] * 7)
    point = dict(zip(rates, [2, 3, 5, 7, 11, 13, 17], strict=True))
    for r, k in zip(point.values(), K.xreplace(point), strict=True):
        assert k * math.prod(r - other for other in point.values() if other != r) == (r + 1) ** 7


terms = st.sampled_from([1, -1, 2, a, -b, c, a**2, b**2, -4 * c**2, a * b, a**2 * c**3, -18 * b])
polynomials = st.lists(terms, min_size=1, max_size=3).map(sum).filter(lambda p: p != 0)


@given(st.lists(polynomials, min_size=1, max_size=4))
def test_the_factors_are_those_that_sympy_finds(parts):
    whole = sp.expand(sp.Mul(*parts))

    def factored():
        content, factors = ring.factorize(algebra.scalar(whole).num)
        return content, [(expanded(f), power) for f, power in factors]

    content, factors = standalone(factored)
    assert sp.expand(content * sp.Mul(*(f**power for f, power in factors))) == whole
    expected = sp.factor_list(whole)[1]
    assert {(f * f).expand(): k for f, k in factors} == {(f * f).expand(): k for f, k in expected}


@given(st.lists(polynomials, min_size=1, max_size=6))
def test_a_linear_basis_is_the_reduced_echelon_form_of_the_coefficients(polys):
    polys = [*polys, 2 * polys[0] - 6 * polys[-1]]

    def basis():
        given_polys = algebra.matrix(sp.Matrix(polys)).flat()
        return [expanded(p) for p in ring.linear_basis([x.num for x in given_polys])]

    every = sum(m for p in polys for m in sp.S(p).as_coefficients_dict())
    monomials = sp.Poly(every, a, b, c).monoms("grlex")

    def table(rows):
        return sp.Matrix([[sp.Poly(p, a, b, c).nth(*m) for m in monomials] for p in rows])

    found, (expected, pivots) = table(standalone(basis)), table(polys).rref()
    assert (
        found == sp.diag(*(found[i, j] for i, j in enumerate(pivots))) * expected[: len(pivots), :]
    )
    assert all(math.gcd(*found[i, :]) == 1 and found[i, j] > 0 for i, j in enumerate(pivots))


@pytest.mark.parametrize("count", [5, 6, 7, 8])
def test_a_function_of_the_last_parameter_finds_room_in_the_field(count):
    p = sp.symbols(f"p1:{count + 1}")
    d = sum(p) * sp.exp(p[-1])
    condition = lt.is_controllable([[0, d], [0, 0]], [0, 1])
    assert condition.at(dict.fromkeys(p, 1))
    assert not condition.at({**dict.fromkeys(p, 1), p[0]: 1 - count})


@pytest.mark.parametrize("below", [-6 * (a - b) ** 2 * (a + c), 4 * (a - b) ** 3 * (b - 2)])
def test_a_long_numerator_cancels_against_a_short_denominator(below):
    def parts():
        x = algebra.scalar(a + b + c + 1) ** 12 * algebra.scalar(10 * (a - b) ** 2)
        den = algebra.scalar(below).num
        found = ring.cancelled(x.num, den)
        return found[0] * den == found[1] * x.num, found[0].gcd(found[1]).is_one(), found[1]

    equal, coprime, den = standalone(parts)
    assert equal and coprime and den.leading_coefficient() > 0


entries = st.sampled_from([0, 0, 1, -1, a, b, a - b, a * b, a - 1, a**2 + 1])


def matrices(rows, cols):
    flat = st.lists(entries, min_size=rows * cols, max_size=rows * cols)
    return flat.map(lambda flat: sp.Matrix(rows, cols, flat))


@given(
    matrices(3, 4)
    | st.builds(sp.Matrix.multiply, matrices(4, 2), matrices(2, 3))
    | st.builds(lambda P, Q: sp.diag(P, Q)[[2, 0, 3, 1], ::-1], matrices(2, 2), matrices(2, 3))
)
def test_rank_cases_agree_with_arithmetic_on_a_grid(M):
    cases = lt.rank(M)
    for x, y in product(range(-1, 3), repeat=2):
        point = {p: value for p, value in ((a, x), (b, y)) if M.has(p)}
        assert cases.at(point) == M.xreplace(point).to_DM().rank()


def test_a_rank_with_too_many_minors_to_list():
    """No entry can be a first pivot, and at a² = 2 no parameter can be solved for."""
    T = sp.Matrix(6, 6, lambda i, j: (i + 1) ** j)
    M = a * T * sp.diag(a**2 - 2, a**2 - 2, 1, 1, b**2 - 3, 1) * T.T
    cases, x, y = lt.rank(M), sp.sqrt(2), sp.sqrt(3)
    points = [(1, 1), (1, -y), (x, 0), (-x, y), (0, y)]
    assert [cases.at(a=p, b=q) for p, q in points] == [6, 5, 4, 3, 0]
