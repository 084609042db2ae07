"""The counts of roots, and the signs in the tables, against roots that mpmath finds."""

import pickle
from itertools import pairwise

import pytest
import root_oracle as oracle
import sympy as sp
from hypothesis import example, given, settings, strategies as st
from plain_arithmetic import a, b, put

import symlti as lt

s, z = lt.s, lt.z
AWKWARD = [1, 1, s, s + 1, s - 1, s**2 + 1, s**2 + s + 1, s**4 + 1, 2 * s**2 - 5 * s + 2]


def polynomials(coefficients, most):
    lists = st.lists(st.sampled_from(coefficients), min_size=1, max_size=most + 1)
    return lists.map(lambda found: sp.Add(*[c * s**k for k, c in enumerate(found)])).filter(bool)


def sign_near_zero(entry):
    return sp.sign(entry.xreplace({x: sp.Rational(1, 10**30) for x in entry.free_symbols}))


def unstable_by_table(table, discrete):
    signs = [sign_near_zero(entry) for entry in table.first_column]
    assert 0 not in signs
    return signs.count(-1) if discrete else sum(x != y for x, y in pairwise(signs))


@settings(max_examples=150)
@given(polynomials([0, 0, 1, 1, 1, -1, 2], 7), *[st.sampled_from(AWKWARD)] * 2, st.booleans())
@example(s**6 + s**5 + 3 * s**4 + 3 * s**3 + 3 * s**2 + 2 * s + 1, 1, 1, False)
@example(s**9 + s**2 + 1, 1, 1, False)
@example(s**3 + 2 * s**2 + 3 * s + 1, s**2 + 1, s**2 + 1, True)
def test_zero_pivots_and_zero_rows(p, f, g, discrete):
    p = sp.expand(p * f * g)
    expected = oracle.counts(p, discrete)
    table = lt.jury(p.subs(s, z)) if discrete else lt.routh(p)
    assert table.counts == lt.root_counts(p, dt=discrete) == expected
    assert unstable_by_table(table, discrete) == expected[2]
    assert len(table.rows) == sum(expected) + 1


@given(polynomials([0, 1, 1, 2, -1, a, a, b, a - 1], 3), st.booleans())
def test_counts_at_every_value(p, discrete):
    cases = lt.root_counts(p, dt=discrete)
    for point in [{"a": x, "b": y} for x in (0, 1, -1, 2) for y in (0, 1, -2)]:
        there = sp.expand(put(p, point))
        assert sum(condition.at(point) for condition, _ in cases) == 1
        if there == 0:
            assert isinstance(cases.at(point), lt.NoSolutionError)
        else:
            assert cases.at(point) == oracle.counts(there, discrete)


@settings(max_examples=12)
@given(polynomials([0, 1, 1, 2, -1, a], 4), st.booleans())
def test_tables_at_every_value(p, discrete):
    cases = lt.sweep(lt.jury if discrete else lt.routh, p)
    for value in (0, 1, -1, 2):
        if (there := p.subs(a, value)) != 0:
            table = cases.at(a=value)
            assert unstable_by_table(table, discrete) == oracle.counts(there, discrete)[2]
            assert bool(table.stable) is oracle.stable(there, discrete)


@given(st.lists(st.sampled_from([0, 1, -1, sp.I, -sp.I, 1 + sp.I, sp.I / 2 - 1]), max_size=4))
def test_complex_roots(roots):
    p = sp.expand(sp.Mul(*[s - r for r in roots]))
    for dt, margin in ((0, sp.re), (True, lambda r: abs(r) - 1)):
        sides = [sp.sign(margin(r)) for r in roots]
        assert lt.root_counts(p, dt=dt) == tuple(map(sides.count, (-1, 0, 1)))


def test_a_special_value_may_be_irrational():
    cases = lt.root_counts("s^3 + a s^2 + a s + 2")
    assert cases.at(a=sp.sqrt(2)) == (1, 2, 0) and cases.at(a=-sp.sqrt(2)) == (1, 0, 2)


def test_the_variable_chooses_the_boundary():
    assert lt.root_counts("2z - 1") == (1, 0, 0) == lt.root_counts([2, -1], dt=True)
    assert lt.root_counts([2, -1]) == (0, 0, 1)


def test_a_table_says_what_it_assumes_and_keeps():
    table = lt.routh("s^3 + 3s^2 + 2s + K")
    assert str(table).endswith("Hurwitz iff 0 < K < 6\nthe table assumes K ≠ 0, K ≠ 6")
    assert table.subs(K=3).first_column == (1, 3, 1, 3)
    assert pickle.loads(pickle.dumps(table)) == table


def test_epsilon_is_not_a_parameter_of_that_name():
    table = lt.routh("s^3 + s + epsilon")
    assert str(table.first_column[1]) == "delta"


@pytest.mark.parametrize("function", [lt.routh, lt.jury])
def test_tables_refuse(function):
    with pytest.raises(lt.InputError, match="real coefficients"):
        function([1, sp.I])
    with pytest.raises(lt.InputError, match="zero"):
        function("0")
