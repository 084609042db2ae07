"""Matrix theory, against the defining properties in plain arithmetic at special values."""

from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
s, z, a = sp.symbols("s z a")
VALUES = (-1, 0, 1, 2)
SIZES = st.integers(1, 3)
quickly = settings(max_examples=20)


def matrices(rows, cols):
    entries = st.lists(
        st.sampled_from([0, 0, 1, 1, -1, 2, a]), min_size=rows * cols, max_size=rows * cols
    )
    return entries.map(lambda flat: sp.Matrix(rows, cols, flat))


SQUARE = SIZES.flatmap(lambda n: matrices(n, n))
ANY = st.tuples(SIZES, SIZES).flatmap(lambda shape: matrices(*shape))


def numbers(M):
    return np.array(sp.Matrix(M).evalf(25), dtype=complex).reshape(M.shape)


@quickly
@given(SQUARE, st.booleans())
def test_the_resolvent_is_the_inverse(A, discrete):
    pencil = (z if discrete else s) * sp.eye(A.rows) - A
    assert (lt.resolvent(A, dt=discrete) * pencil).applyfunc(sp.cancel) == sp.eye(A.rows)


@quickly
@given(SQUARE)
def test_the_minimal_polynomial_has_the_least_degree(A):
    cases = lt.sweep(lt.minimal_polynomial, A)
    for value in VALUES:
        there, m = A.subs(a, value), sp.Poly(cases.at(a=value), s)
        powers = sp.Matrix([list(there**k) for k in range(A.rows + 1)])
        assert m.LC() == 1 and m.degree() == powers.rank()
        assert not any(sp.Matrix([m.all_coeffs()[::-1]]) * powers[: m.degree() + 1, :])


def test_the_minimal_polynomial_warns_only_where_its_degree_drops(recwarn):
    assert lt.minimal_polynomial("[a 1; 0 b]", dt=True) == (z - a) * (z - sp.Symbol("b"))
    assert not recwarn.list
    with pytest.warns(lt.AssumptionWarning, match="a ≠ 1"):
        lt.minimal_polynomial("[1 0; 0 a]")


@quickly
@given(SQUARE, matrices(2, 2), st.data())
def test_sylvesters_equation(A, B, data):
    C = data.draw(matrices(A.rows, 2))
    cases = lt.sweep(lt.sylvester, A, B, C)
    for value in VALUES:
        (a_, b_, c_), X = (M.subs(a, value) for M in (A, B, C)), cases.at(a=value)
        equations = sp.kronecker_product(a_, sp.eye(2)) + sp.kronecker_product(sp.eye(A.rows), b_.T)
        if equations.det():
            assert a_ * X + X * b_ == c_
        else:
            is_solvable = equations.rank() == equations.row_join(sp.Matrix(list(c_))).rank()
            assert ("infinitely many" if is_solvable else "has no solution") in str(X)


@quickly
@given(ANY)
def test_the_four_subspaces(M):
    cases, plain = lt.sweep(lt.subspaces, M), lt.subspaces(M)
    for value in VALUES:
        there, found = M.subs(a, value), [cases.at(a=value)]
        if plain.assuming.subs(a, value):
            found.append(plain.subs(a=value))
        for span, kernel, rows, left in found:
            for X, image, null in ((there, span, kernel), (there.T, rows, left)):
                assert image.cols == image.rank() == X.rank() == X.row_join(image).rank()
                assert null.cols == null.rank() == X.cols - X.rank() and not any(X * null)


@quickly
@given(st.sampled_from([1, 2, 3, 5]).flatmap(lambda n: matrices(n, n)))
def test_semidefiniteness(X):
    M = X + X.T + sp.eye(X.rows) * (X.rows - 1)
    condition = lt.is_positive_semidefinite(M)
    choices = [list(c) for k in range(M.rows) for c in combinations(range(M.rows), k + 1)]
    for value in VALUES:
        there = M.subs(a, value)
        assert condition.at(a=value) is all(there[c, c].det() >= 0 for c in choices)


def test_leading_minors_are_not_enough():
    assert not lt.is_positive_semidefinite("[0 0; 0 -1]")
    assert lt.is_positive_semidefinite("[1 i; -i 1]")
    with pytest.raises(lt.InputError, match="symmetric"):
        lt.is_positive_semidefinite("[1 1; 0 1]")


def assert_decomposes(M, found, values):
    U, S, V = map(numbers, found)
    wanted = np.linalg.svd(numbers(M), compute_uv=False)
    assert np.allclose(U @ S @ V.conj().T, numbers(M)) and np.allclose(np.diag(S), wanted)
    assert all(np.allclose(X.conj().T @ X, np.eye(len(X))) for X in (U, V))
    assert np.allclose([complex(x) for x in values], wanted)


@quickly
@given(ANY.filter(lambda M: min(M.shape) < 3 or not M.has(a)))
def test_the_singular_value_decomposition(M):
    cases, values = lt.sweep(lt.svd, M), lt.sweep(lt.singular_values, M)
    for value in VALUES if M.has(a) else [0]:
        assert_decomposes(M.subs(a, value), cases.at(a=value), values.at(a=value))


@pytest.mark.parametrize(
    "text",
    [
        "[1 i; 0 2]",
        "[1.2 0.3 2.5; 0.7 -1.1 0.2; 2 1 0.5]",
        "[1 a 0; 0 1 1; 0 0 2]",
        "[1 sqrt(2) 0; 0 1 1; pi 0 2]",
    ],
)
def test_singular_values_beyond_square_roots(text):
    M = lt.ss(text).A.subs(a, 3)
    assert_decomposes(M, lt.svd(text).subs(a=3), [x.subs(a, 3) for x in lt.singular_values(text)])


def test_marking_takes_any_basis_and_any_signs():
    question = lt.question(lt.svd, "[2 0; 0 3]")
    assert question.mark("U = [0 1; -1 0], S = [3 0; 0 2], V = [0 1; -1 0]")
    assert "U S Vᵀ" in str(question.mark("U = [0 1; -1 0], S = [3 0; 0 2], V = [0 1; 1 0]"))
    question = lt.question(lt.subspaces, "[1 2; 2 4]")
    assert question.mark(
        "kernel = [-2; 1], range = [2; 4], row space = [3 6], left kernel = [4; -2]"
    )
    assert question.mark("kernel = [1; 1]").status == "wrong"
