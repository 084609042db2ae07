"""Connections agree with the algebra of transfer matrices, and loops with their own modes."""

import numpy as np
import pytest
import sympy as sp
from hidden_structure import integers, s, transfer, vanishes
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b, grid, put

import symlti as lt


@st.composite
def systems(draw, outputs, inputs):
    n = draw(st.integers(0, 2))
    sizes = (n, n), (n, inputs), (outputs, n), (outputs, inputs)
    return lt.ss(*(draw(integers(*size)) for size in sizes))


def matrix_of(sys):
    """Return the transfer matrix at a point that is no pole of any system here."""
    G = sys.matrix if isinstance(sys, lt.TransferFunction) else transfer(sys)
    return G.xreplace({s: sp.Rational(1009, 101)})


@given(st.integers(1, 2), st.integers(1, 2), st.sampled_from([-1, 1]), st.data())
@settings(max_examples=12)
def test_connections_follow_the_algebra(p, m, sign, data):
    P, Q, C = (data.draw(systems(*size)) for size in ((p, m), (p, m), (m, p)))
    G, F, H = map(matrix_of, (P, Q, C))
    posed = (sp.eye(m) - sign * C.D * P.D).det() != 0
    for first, second, back in ((P, Q, C), (lt.tf(P), Q, lt.tf(C))):
        assert vanishes(matrix_of(lt.series(first, back)) - H * G)
        assert vanishes(matrix_of(lt.parallel(first, second)) - G - F)
        assert vanishes(matrix_of(first - 2 * second) - G + 2 * F)
        assert bool(lt.is_well_posed(first, back, sign)) == posed
        if posed:
            loop = matrix_of(lt.feedback(first, back, sign))
            assert vanishes(loop * (sp.eye(m) - sign * H * G) - G)
    assert (C * P).A.rows == P.A.rows + C.A.rows


def test_operands_of_every_kind():
    G, one = lt.tf("1/s"), lt.ss(-1, 1, 1, 1)
    assert (a * G).expr == (G * "a").expr == a / s and (-G).expr == -1 / s
    assert (G / (1 + G)).expr == (1 / (1 + G**-1)).expr == 1 / (s + 1)
    assert (np.array([[1], [2]]) * G).matrix == (sp.Matrix([1, 2]) * G).matrix
    assert sp.cancel(transfer(one**-2)[0] - (s + 1) ** 2 / (s + 2) ** 2) == 0
    assert sp.eye(1) == (one**0).D


def test_a_scalar_is_that_multiple_of_the_identity():
    L = lt.tf("[1/s 0; 1 0]")
    assert vanishes((2 + L).matrix - 2 * sp.eye(2) - L.matrix)
    assert sum([lt.tf("[1/s 1]")] * 2).matrix == sp.Matrix([[2 / s, 2]])


def test_a_static_gain_fits_any_time_base():
    assert (lt.tf("2") * lt.tf("1/z", dt=0.5) * "1/z").dt == sp.Rational(1, 2)


def is_stable_polynomial(p, discrete):
    roots = sp.Poly(p, s).sqf_part().nroots(n=30)
    return all((abs(r) - 1 if discrete else sp.re(r)) < -1e-20 for r in roots)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize(
    ("P", "C"),
    [
        (1 / (s - a), (s - a) * b / (s + 1)),
        ((s + a) / (2 * s - 1), b + 0 * s),
        (1 / (2 * s + 1), a + b / s),
        ((s + 1) / (a * s + 2), b + 0 * s),
    ],
)
def test_internal_stability_at_special_values(P, C, discrete):
    condition = lt.is_internally_stable(
        *(x.subs(s, lt.z if discrete else s) for x in (P, C)), cancel=True
    )
    for point in grid():
        (n1, d1), (n2, d2) = (sp.fraction(sp.cancel(put(x, point))) for x in (P, C))
        p = sp.expand(n1 * n2 + d1 * d2)
        posed = sp.degree(n1, s) <= sp.degree(d1, s) and sp.degree(p, s) == sp.degree(d1 * d2, s)
        assert condition.at(point) == bool(posed and is_stable_polynomial(p, discrete)), point


def test_a_hidden_mode_of_a_state_space_plant_counts():
    P = lt.ss("[-1 0; 0 a]", "[1; 0]", "[1 0]")
    assert lt.is_internally_stable(P, 1).check("a < 0") and lt.is_internally_stable(lt.tf(P), 1)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.tf("1/s") + lt.tf("1/z"), lt.InputError, "time bases differ"),
        (lambda: lt.tf("1/z", dt=1) * lt.tf("1/z", dt=2), lt.InputError, "period 2"),
        (lambda: lt.series("[1/s; 1]", "1/s"), lt.InputError, "1 input and 2 outputs"),
        (lambda: lt.tf("[1/s 1]") + 1, lt.InputError, "sizes do not fit"),
        (lambda: lt.feedback("[1/s 1]"), lt.InputError, "does not close"),
        (lambda: lt.feedback("1/s", 1, 2), lt.InputError, "sign is -1 or 1"),
        (lambda: lt.feedback(lt.ss(0, 1, 1, 1), 1, 1), lt.NoSolutionError, "not well posed"),
        (lambda: lt.feedback("s", "-1/s"), lt.NoSolutionError, "not well posed"),
        (lambda: lt.ss(0, 1, 1) * "s", lt.NoSolutionError, "not proper"),
        (lambda: 1 / lt.ss(0, 1, 1), lt.NoSolutionError, "no proper inverse"),
        (lambda: lt.tf("1/s") / 0, lt.NoSolutionError, "no inverse"),
        (lambda: lt.tf("1/s") ** 0.5, lt.InputError, "whole number"),
        (lambda: lt.tf("1/s") ** 10**6, lt.LimitError, "500 states"),
        (lambda: lt.is_well_posed("1/s", "s"), lt.NoSolutionError, "proper C"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
