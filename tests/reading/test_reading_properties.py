"""Any text is read or refused, and whatever is printed reads back."""

import random

import sympy as sp
from hypothesis import given, settings, strategies as st
from reading_fuzz import sample, survive

from symlti.notation import latex, text
from symlti.reading import Reader, symbols_in

SYMBOLS = sp.symbols("a b alpha I M1 k_p")
POINTS = [
    dict(zip(SYMBOLS, map(sp.S, values), strict=True))
    for values in [
        (0, 0, 0, 0, 0, 0),
        (1, -1, 2, 1, 0, 3),
        (-1, 1, 1, -2, 2, 1),
        (2, 3, 5, 7, 4, 6),
    ]
]

symbols = st.sampled_from(SYMBOLS)
rationals = st.builds(sp.Rational, st.integers(-12, 12), st.integers(1, 4))
polynomials = st.recursive(
    symbols | rationals,
    lambda inner: st.builds(sp.Add, inner, inner) | st.builds(sp.Mul, inner, inner),
    max_leaves=5,
)
entries = st.one_of(
    polynomials,
    st.builds(lambda p, q: p / (q**2 + 1), polynomials, polynomials),
    st.builds(lambda p, q: p + sp.I * q, rationals, polynomials),
    st.builds(
        lambda f, p, q: q * f(p),
        st.sampled_from([sp.sqrt, sp.exp, sp.sin, sp.cos, lambda x: sp.pi * x]),
        polynomials,
        polynomials,
    ),
)
matrices = st.tuples(st.integers(1, 3), st.integers(1, 3)).flatmap(
    lambda shape: st.lists(entries, min_size=9, max_size=9).map(
        lambda items: sp.Matrix(*shape, items[: shape[0] * shape[1]])
    )
)
relations = st.builds(
    sp.Rel,
    symbols | polynomials,
    rationals | symbols | st.just(sp.CRootOf(sp.Poly([1, 0, -1, -1], sp.Symbol("x")), 0)),
    st.sampled_from(["==", "!=", "<", "<=", ">", ">="]),
)
conditions = st.recursive(
    relations | st.builds(lambda x, n: sp.Ne(x, n) & sp.Ne(x, -n), symbols, polynomials),
    lambda inner: st.builds(sp.And, inner, inner) | st.builds(sp.Or, inner, inner),
    max_leaves=5,
)


def test_nothing_but_our_errors_gets_out():
    rng = random.Random(0)
    assert sum(bool(survive(sample(rng))) for _ in range(800)) > 80


@settings(max_examples=100)
@given(st.text(max_size=12), st.sampled_from(["{}", "[1 {}]", "A = {}", "a < {}"]))
def test_any_characters(characters, frame):
    assert survive(frame.format(characters)) <= 10


@given(matrices, st.sampled_from([text, latex]))
def test_a_printed_matrix_reads_back(matrix, write):
    found = Reader(symbols_in(matrix)).matrix(write(matrix), "A")
    assert found.shape == matrix.shape
    assert all(abs(x.evalf(30)) < 1e-20 for x in (found - matrix).xreplace(POINTS[-1]))


@given(conditions, st.sampled_from([text, latex]))
def test_a_printed_condition_reads_back(condition, write):
    found = Reader(symbols_in(condition)).condition(write(condition), "answer")
    assert all(bool(found.xreplace(p)) == bool(condition.xreplace(p)) for p in POINTS)
