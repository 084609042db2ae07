"""Realizations, degrees, poles and zeros, against plain sympy at special parameter values."""

import re
import warnings
from functools import reduce
from itertools import combinations

import pytest
import sympy as sp
from hidden_structure import (
    disguised,
    disguises,
    integers,
    is_minimal,
    least_order,
    product_of_roots,
    s,
    small_triples,
    transfer,
    vanishes,
)
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b, grid, put, sparse

import symlti as lt

POINTS = grid()[::7] + grid()[1:7:5]
LINE = [{"a": x} for x in (-1, 0, 1, 2, 3)]
FRACTIONS = [
    0,
    1,
    1 / s,
    a / (s + 1),
    1 / (s + a),
    (s + a) / (s + 1),
    1 / (s + 1) ** 2,
    s / (s + 2),
]
shapes = st.tuples(st.integers(1, 2), st.integers(1, 3))
transfers = shapes.flatmap(lambda shape: sparse(*shape, FRACTIONS))


def minors(M, order):
    rows, cols = (list(map(list, combinations(range(k), order))) for k in M.shape)
    return [sp.cancel(M.extract(i, j).det("berkowitz")) for i in rows for j in cols]


def monic(p):
    return sp.Poly(p, s).monic().as_expr()


def pole_polynomial(G):
    everything = [x for order in range(1, min(G.shape) + 1) for x in minors(G, order)]
    return monic(reduce(sp.lcm, map(sp.denom, everything)))


def gcd_of_largest_minors(M, scale=1):
    for order in range(min(M.shape), 0, -1):
        if any(found := minors(M, order)):
            return monic(reduce(sp.gcd, [sp.cancel(x * scale) for x in found]))
    return sp.S.One


def with_assumption(f, sys):
    """Return the result, and the condition that its warning names."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = f(sys)
    named = [re.search(r"assumes (.*)\. sweep", str(w.message))[1] for w in caught]
    return found, lt.ss([[a + b]], assume=named[0] if named else None).assuming


def same_roots(roots, p):
    roots = [r.xreplace({x: x.eval_approx(40) for x in r.atoms(sp.CRootOf)}).n(40) for r in roots]
    return all(abs(c) < 1e-25 for c in sp.Poly(product_of_roots(roots) - p, s).coeffs())


@given(transfers)
@settings(max_examples=12)
def test_a_realization_is_minimal_wherever_it_assumes(G):
    sys, degree, cases = lt.ss(lt.tf(G)), lt.mcmillan_degree(G), lt.sweep(lt.minreal, G)
    assert vanishes(transfer(sys) - G)
    for point in LINE:
        special = cases.at(point)
        assert degree.at(point) == special.A.rows == sp.degree(pole_polynomial(put(G, point)), s)
        assert vanishes(transfer(special) - put(G, point))
        A, B, C = (put(M, point) for M in (sys.A, sys.B, sys.C))
        valid = not any(M.has(sp.zoo, sp.nan) for M in (A, B, C)) and is_minimal(A, B, C)
        assert bool(put(sys.assuming, point)) == valid


@given(small_triples())
@settings(max_examples=12)
def test_minreal_is_minimal_wherever_it_assumes(triple):
    sys = lt.ss(*triple)
    least, degree = lt.minreal(sys), lt.mcmillan_degree(sys)
    assert vanishes(transfer(least) - transfer(sys))
    for point in POINTS:
        assert degree.at(point) == least_order(*(put(M, point) for M in triple))
        if put(least.assuming, point):
            assert is_minimal(*(put(M, point) for M in (least.A, least.B, least.C)))


def test_minreal_divides_by_no_accident():
    least = lt.minreal(lt.ss("[-1 0 0; 0 -1 0; 0 0 -2]", "[a; b; 1]", "[1 1 1]"))
    assert least.assuming == sp.Ne(a + b, 0)


@given(transfers)
@settings(max_examples=12)
def test_poles_zeros_and_smith_mcmillan_form_of_a_transfer_matrix(G):
    forms, generic = lt.sweep(lt.smith_mcmillan, G), lt.smith_mcmillan(G)
    swept = [lt.sweep(f, lt.tf(G)) for f in (lt.poles, lt.zeros)]
    plain = [with_assumption(f, lt.tf(G)) for f in (lt.poles, lt.zeros)]
    for point in LINE:
        here, form = put(G, point), forms.at(point)
        p = pole_polynomial(here)
        expected = p, gcd_of_largest_minors(here, p)
        for cases, (roots, assuming), q in zip(swept, plain, expected, strict=True):
            assert same_roots(cases.at(point), q)
            roots = [put(r, point) for r in roots]
            if put(assuming, point) and all(r.is_finite for r in roots):
                assert same_roots(roots, q)
        assert (
            sp.expand(sp.prod(form.denominators)),
            sp.expand(sp.prod(form.numerators)),
        ) == expected
        for M, U, V in [form] + [generic] * bool(put(generic.assuming, point)):
            M, U, V = (put(X, point) for X in (M, U, V))
            assert vanishes(U * here * V - M) and vanishes(M - form.M)
            assert all(sp.cancel(X.det()).is_nonzero for X in (U, V))


@given(small_triples(), st.data())
@settings(max_examples=12)
def test_invariant_zeros_and_relative_degrees(triple, data):
    A, B, C = triple
    D = data.draw(sparse(C.rows, B.cols, [0, 0, 0, 1, a]))
    sys = lt.ss(A, B, C, D)
    cases, (roots, assuming) = lt.sweep(lt.zeros, sys), with_assumption(lt.zeros, sys)
    degrees = lt.relative_degree(sys), lt.relative_degree(lt.tf(sys))
    pencil = sp.Matrix([[s * sp.eye(A.rows) - A, -B], [C, D]])
    for point in POINTS[::2]:
        p = gcd_of_largest_minors(put(pencil, point))
        assert same_roots(cases.at(point), p)
        if put(assuming, point) and all(put(r, point).is_finite for r in roots):
            assert same_roots([put(r, point) for r in roots], p)
        terms = [put(H, point) for H in [D] + [C * A**k * B for k in range(A.rows)]]
        first = [
            next((k for k, H in enumerate(terms) if any(H[i, :])), sp.oo) for i in range(C.rows)
        ]
        assert all(x.at(point) == (tuple(first) if C.rows > 1 else first[0]) for x in degrees)


@given(st.integers(1, 3), shapes, st.data())
@settings(max_examples=12)
def test_ho_kalman_and_similarity_recover_a_system(n, shape, data):
    A, B, C = (data.draw(integers(*size)) for size in ((n, n), (n, shape[1]), (shape[0], n)))
    sys, twin = lt.ss(A, B, C), disguised(data.draw(disguises(n)), A, B, C)
    markov = lt.markov_parameters(twin, 2 * n)
    assert markov == [C * A**k * B for k in range(2 * n)] == lt.markov_parameters(lt.tf(sys), 2 * n)
    assert lt.hankel(sys, n).rank() == least_order(A, B, C)
    found = lt.ho_kalman(markov)
    assert found.A.rows == least_order(A, B, C) and vanishes(transfer(found) - transfer(sys))
    assert lt.transform(sys, lt.similarity(sys, twin)) == twin
    assert lt.transform(found, lt.similarity(found, lt.minreal(sys))) == lt.minreal(sys)


def test_zeros_of_a_tall_system_name_no_accident():
    sys = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a b; 1 c; 1 1]")
    with pytest.warns(lt.AssumptionWarning, match=r"assumes (a ≠ b or c ≠ 1|c ≠ 1 or a ≠ b)\."):
        assert lt.zeros(sys) == []


def test_a_transfer_matrix_may_be_constant_in_one_case():
    assert lt.sweep(lt.poles, "[a/s 0; 0 1]").at(a=0) == []


def test_similarity_of_systems_that_are_far_from_minimal():
    A, B, C = sp.diag(1, 1, 1, 2), sp.Matrix([1, 0, 0, 0]), sp.Matrix([[0, 1, 0, 0]])
    sys, twin = lt.ss(A, B, C), disguised(sp.ones(4, 4) + sp.diag(1, 2, 3, 4), A, B, C)
    assert lt.transform(sys, lt.similarity(sys, twin)) == twin
    with pytest.warns(lt.AssumptionWarning, match="a ≠ 0"):
        lt.similarity("[1 a; 0 1]", "[1 1; 0 1]")


@pytest.mark.parametrize("layout", ["lower", "upper", "right", "left"])
def test_tf2ss_cancels_nothing(layout):
    sys = lt.tf2ss("(s + 1)(s + a)", "b(s + 1)(s + 2)", layout)
    assert sys.A.rows == 2 and vanishes(transfer(sys) - sp.Matrix([(s + a) / (b * (s + 2))]))
    form = lt.controllable_form if layout in ("lower", "upper") else lt.observable_form
    assert sp.eye(2) == form(sys, layout).T and sys.assuming == sp.Ne(b, 0)


def test_bezout():
    x, y = lt.bezout("a*s^2 + 1", [1, 0, 0, b])
    assert sp.cancel(x * (a * s**2 + 1) + y * (s**3 + b)) == 1 and sp.degree(x, s) < 3
    assert lt.bezout([1, 1], "z") == (1, -1)
    assert isinstance(lt.sweep(lt.bezout, "s + a", "s + 1").at(a=1), lt.NoSolutionError)


def test_an_improper_function_has_poles_at_infinity():
    assert [lt.mcmillan_degree("(a*s^2 + 1)/s").at(a=x) for x in (0, 1)] == [1, 2]
    assert lt.relative_degree("(s^2 + 1)/s") == -1 and lt.poles("[s^2 1/s]") == [0]


@pytest.mark.parametrize(
    ("f", "arguments", "error", "words"),
    [
        (lt.minreal, ["[1/s s]"], lt.NoSolutionError, r"entry \(1, 2\), s, is not proper"),
        (lt.tf2ss, ["s^2", "s + 1"], lt.NoSolutionError, "not proper"),
        (lt.tf2ss, [1, 0], lt.InputError, "den is zero"),
        (lt.poles, ["[0 1; 2 3]"], lt.InputError, r"ss\(A\)"),
        (lt.markov_parameters, ["1/s", 1.5], lt.InputError, "count is a whole number"),
        (lt.hankel, ["1/s", 10**6], lt.LimitError, "at most"),
        (lt.ho_kalman, ["[1 a b]"], lt.NoSolutionError, r"still growing.*b ≠ a\^2"),
        (lt.ho_kalman, [["[1 2]", "[1]"]], lt.InputError, r"markov\[1\] is 1×1"),
        (lt.ho_kalman, [[]], lt.InputError, "at least 2"),
        (lt.bezout, ["s^2 - 1", "s + 1"], lt.NoSolutionError, r"factor s \+ 1"),
        (lt.bezout, ["s + 1", "z"], lt.InputError, "one variable"),
        (lt.similarity, ["[1 1; 0 1]", "[1 0; 0 1]"], lt.NoSolutionError, "is singular"),
        (lt.similarity, ["[1]", "[2]"], lt.NoSolutionError, "characteristic polynomials"),
    ],
)
def test_refusals(f, arguments, error, words):
    with pytest.raises(error, match=words):
        f(*arguments)
