"""Answers that turn on which modes cancel, on the curves and points where they do."""

import pytest
import sympy as sp
from mpmath import mp

import symlti as lt
from symlti.analysis.criteria import cancellation, reachability
from tools.compare_on_strata import compare

SYSTEMS = [
    ("[2 -3 0; -c 0 0; -1 a -1]", "[0; b+1; -1]", "[0 2 1]", 0),
    ("[-3 -2 -a; -2 0 -1; 0 -a -2]", "[b+1; 0; 1]", "[1 -3 0; 0 0 1]", 0),
    ("[1/2 a 0; 1 0 1; b 0 0]", "[1; 1; a]", "[1 0 -1]", True),
]


@pytest.mark.parametrize("in_closed_form", [False, True])
@pytest.mark.parametrize("A, B, C, dt", SYSTEMS)
def test_answers_agree_with_numerical_algebra_where_they_change(
    A, B, C, dt, in_closed_form, monkeypatch
):
    for module in (cancellation, reachability):
        monkeypatch.setattr(module, "is_long", lambda *_: in_closed_form)
    with mp.workdps(120):
        count, failures = compare(lt.ss(A, B, C, dt=dt), 0, 600)
    assert count > 50 and not failures


@pytest.mark.parametrize("degree", [5, 6, 7, 8])
def test_hurwitz_minors_of_high_degree(degree):
    s, K = sp.symbols("s K")
    condition = lt.is_hurwitz((s + 1) ** degree + K)
    edge = sp.N(sp.sec(sp.pi / degree) ** degree)
    below = sp.Rational(int(edge * 1000) - 1, 1000)
    assert condition.at(K=below) and not condition.at(K=below + sp.Rational(3, 1000))


def test_a_lossless_system_is_stable_only_where_it_is_silent():
    assert str(lt.is_bibo_stable("a (s^2 - b)/((s^2 - 1)(s^2 - c))")) == "BIBO stable iff a = 0"
    assert lt.is_bibo_stable("(s^2 - b)/(s^2 - 1)").at(b=1)


def test_many_cases_of_a_rank_count_the_distinct_values():
    names = sp.symbols("a:d")
    ranks = lt.rank(sp.Matrix([[x**k for x in names] for k in range(4)]))
    assert len(ranks) == 4
    for point in [(0, 1, 2, 3), (0, 1, 2, 0), (1, 1, 2, 2), (1, 2, 2, 2), (2, 1, 1, 2), (3,) * 4]:
        values = dict(zip(names, point, strict=True))
        assert [rank for case, rank in ranks if case.at(values)] == [len(set(point))]


def test_a_branch_with_an_irrational_coefficient():
    forms = lt.sweep(lt.modal_form, "[a 1 0; 0 0 1; 1 0 sqrt(2)*b]")
    assert sorted(forms.at(a=0, b=0).sizes) == [1, 2]
