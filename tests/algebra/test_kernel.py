"""The exact kernel, against sympy at a point and against defining equations."""

import random

import plain_arithmetic as plain
import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b

import symlti as lt
from symlti import algebra
from symlti.algebra import Poly, matrix, scalar
from symlti.algebra.standalone import standalone
from symlti.logic import public

s, x = sp.symbols("s x")
CUBIC = [sp.CRootOf(x**3 - 3 * x + 1, k) for k in range(3)]
COMPLEX = [sp.CRootOf(x**3 + x + 1, k) for k in range(3)]


def in_every_case(compute, *inputs):
    return lt.sweep(public("Test")(compute), *inputs)


@pytest.mark.parametrize(
    "zero",
    [
        sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1,
        sp.sin(2 * a) - 2 * sp.sin(a) * sp.cos(a),
        sp.cos(a + b) - sp.cos(a) * sp.cos(b) + sp.sin(a) * sp.sin(b),
        sp.tan(a / 2) * sp.sin(a) - 1 + sp.cos(a),
        sp.cosh(a) ** 2 - sp.sinh(a) ** 2 - 1,
        (sp.exp(a / 2) + 1) * (sp.exp(a / 2) - 1) - sp.exp(a) + 1,
        sp.exp(sp.I * a) - sp.cos(a) - sp.I * sp.sin(a),
        sp.log(6) - sp.log(2) - sp.log(3),
        (sp.sqrt(a / b) + 1) * (sp.sqrt(a / b) - 1) - a / b + 1,
        sp.sqrt(5 + 2 * sp.sqrt(6)) - sp.sqrt(2) - sp.sqrt(3),
        sp.cbrt(2) * (sp.cbrt(4) + 1) - 2 - sp.cbrt(2),
        sp.cos(sp.pi / 7) - sp.cos(2 * sp.pi / 7) + sp.cos(3 * sp.pi / 7) - sp.S.Half,
        a * sum(CUBIC) + sp.Mul(*CUBIC) + 1,
        sum(COMPLEX),
        sp.re(COMPLEX[1]) * 2 + COMPLEX[0],
    ],
    ids=str,
)
def test_identities_are_known(zero):
    assert lt.rank([[zero]]) == 0
    assert lt.rank([[zero + sp.Rational(1, 10**60)]]) == 1


def test_an_unproved_zero_is_not_guessed():
    machin = 4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)) - sp.pi / 4
    with pytest.raises(lt.UndecidedError, match="zero"):
        lt.rank([[machin]])


TERMS = [a, b, sp.Integer(2), sp.sqrt(2), sp.I, sp.sin(a), sp.cos(2 * a), sp.exp(-b), sp.exp(b / 2)]
TERMS += [sp.pi, sp.sqrt(a), sp.Abs(a - b), sp.sqrt(a**2 + 1), sp.log(a), CUBIC[0], sp.atan(b)]
expressions = st.recursive(
    st.sampled_from(TERMS),
    lambda part: st.one_of(
        st.builds(lambda u, v: u - v, part, part),
        st.builds(lambda u, v: u * v, part, part),
        st.builds(lambda u, v: u / (v + 7), part, part),
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(expressions)
def test_a_round_trip_keeps_the_value(expr):
    back = standalone(lambda: scalar(expr).to_sympy())
    point = {a: sp.Rational(3, 7), b: sp.Rational(5, 4)}
    assert abs(sp.N(back.subs(point), 40) - sp.N(expr.subs(point), 40)) < 1e-30


@given(st.integers(1, 5).flatmap(lambda n: plain.sparse(n, n, [*plain.ENTRIES, 1 / a, b / 3])))
def test_determinant_and_characteristic_polynomial(A):
    det, p = standalone(
        lambda: (algebra.det(matrix(A)).to_sympy(), algebra.charpoly(matrix(A)).to_sympy())
    )
    point = {a: sp.Rational(3, 7), b: 5}
    assert det.subs(point) == A.subs(point).det()
    assert sp.expand(p.subs(point)) == A.subs(point).charpoly(s).as_expr()


@given(plain.matrices())
def test_kernel_and_echelon_form_at_every_point(M):
    def compute(M):
        exact = matrix(M)
        return algebra.nullspace(exact).to_sympy(), algebra.rref(exact)[0].to_sympy()

    cases = in_every_case(compute, M)
    for point in plain.grid():
        (basis, echelon), there = cases.at(point), plain.put(M, point)
        assert (there * basis).is_zero_matrix
        assert basis.rank() == basis.cols == M.cols - there.rank()
        assert echelon == there.rref()[0]


@given(plain.sparse(3, 2), plain.sparse(3, 1))
def test_solving_at_every_point(M, rhs):
    def compute(M, rhs):
        found = algebra.solve(matrix(M), matrix(rhs))
        return found and found.to_sympy()

    cases = in_every_case(compute, M, rhs)
    for point in plain.grid():
        X, left, right = cases.at(point), plain.put(M, point), plain.put(rhs, point)
        assert left.row_join(right).rank() > left.rank() if X is None else left * X == right


polynomials = st.lists(st.sampled_from(plain.ENTRIES), min_size=1, max_size=3).map(
    lambda coeffs: sp.Add(*[c * s**k for k, c in enumerate(coeffs)])
)


@given(polynomials, polynomials)
def test_gcd_at_every_point(p, q):
    def compute(p, q):
        return [f.to_sympy() for f in Poly(scalar(p, s)).xgcd(Poly(scalar(q, s)))]

    cases = in_every_case(compute, p, q)
    for point in plain.grid():
        (g, u, v), left, right = cases.at(point), plain.put(p, point), plain.put(q, point)
        expected = sp.Poly(left, s, domain="QQ").gcd(sp.Poly(right, s, domain="QQ"))
        assert sp.expand(g) == expected.as_expr() == sp.expand(u * left + v * right)


@pytest.mark.parametrize(
    "p",
    [
        (s + 1) ** 2 * (s**2 + 2 * s + 5) * s,
        (s - sp.sqrt(2)) * (s - 2 * sp.sqrt(2)) * (s - 1 - sp.sqrt(2)),
        (s + sp.I) ** 2 * (s - 1 - sp.I),
        (s**2 + a**2) * (s**2 + a * s + b),
        s**3 + a * s + 1,
        s**3 + sp.sqrt(2) * s + 1,
    ],
    ids=str,
)
def test_roots_multiply_out_to_the_polynomial(p):
    found = standalone(lambda: algebra.roots(Poly(scalar(sp.expand(p), s))))
    point = {a: 2, b: 3, s: sp.Rational(1, 3)}
    product = sp.Mul(*[point[s] - sp.N(root.subs(point), 40) for root in found])
    assert abs(sp.N(product - p.subs(point), 40)) < 1e-30


def test_roots_that_lie_in_the_field_are_found():
    p = sp.expand((s - sp.sqrt(2)) * (s - 2 * sp.sqrt(2)) * (s - 1 - sp.sqrt(2)))
    found = standalone(lambda: algebra.roots(Poly(scalar(p, s))))
    assert set(found) == {sp.sqrt(2), 2 * sp.sqrt(2), 1 + sp.sqrt(2)}


@pytest.mark.parametrize("seed", range(4))
def test_a_large_full_system_is_solved_on_a_grid(seed):
    """Seven states are enough for interpolation. Entries of 0 and 1 make grid points singular."""
    draw, (p, q) = random.Random(seed), sp.symbols("p q")
    A = sp.Matrix(7, 7, draw.choices([1, 2, -1] if seed else [1, 2], k=49))
    A[0, 1], A[2, 2], A[3, :] = p, p * q + 1, A[3, :] / (q**2 + 1) ** int(seed == 1)
    B = sp.Matrix(draw.choices([1, -1, 3], k=7))
    K, controllable = lt.acker(A, B, [-1] * 7), lt.is_controllable(A, B)
    for point in ({p: 11, q: -13}, {p: sp.Rational(1, 3), q: 17}):
        assert controllable.at(point)
        closed = (A - B * K).xreplace(point)
        assert closed.charpoly(lt.s) == sp.PurePoly((lt.s + 1) ** 7, lt.s, domain="QQ")


def test_a_singular_point_of_the_grid_does_no_harm():
    p = sp.Symbol("p")
    T = sp.ones(7) + sp.diag(p, p - 1, p + 1, 1, 2, 3, 4)

    def inverse():
        return algebra.inverse(algebra.matrix(T)).to_sympy()

    assert (standalone(inverse) * T).xreplace({p: 9}) == sp.eye(7)
