"""The root locus, against the roots themselves."""

import pickle
from itertools import pairwise

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings, strategies as st
from random_loops import measured_plant, polynomials, special_loops

import symlti as lt

K, a, s = sp.symbols("K a s")
SIGNS = st.sampled_from([1, -1])


def precise(x):
    return mpmath.mpmathify(sp.N(x, 60))


def holds_to_the_roots(L, sign):
    locus, (num, den) = lt.root_locus(L, sign=sign), polynomials(L)
    N, D = (sp.lambdify(L.variable, p.as_expr(), "mpmath") for p in (num, den))
    slope = (den.diff() * num - den * num.diff()).sqf_part()
    with mpmath.workdps(60):
        expected = []
        for root in map(precise, slope.nroots(60, 2000)):
            if root.imag >= 0 and min(abs(N(root)), abs(D(root))) > 1e-40:
                gain = -D(root) / N(root)
                expected += [complex(root)] * (abs(gain.imag) < 1e-40 and gain.real * sign > 0)
        found = [complex(point) for point, _ in locus.breakpoints]
        assert np.allclose(np.poly(found), np.poly(expected)) and len(found) == len(expected)
        for point, gain in (map(precise, pair) for pair in (*locus.breakpoints, *locus.crossings)):
            assert abs(D(point) + gain * N(point)) < 1e-40 and gain.real * sign > 0
        for pairs, power in ((locus.departures, 1), (locus.arrivals, -1)):
            for root, angle in (map(precise, pair) for pair in pairs):
                near = root + mpmath.mpf(10) ** -8 * mpmath.expjpi(angle / 180)
                assert abs(mpmath.arg((-sign * D(near) / N(near)) ** power)) < 1e-4
                assert -180 < angle <= 180
        for x in np.linspace(-11.03, 3.01, 30):
            pieces = [
                tuple(map(float, piece.args[:2])) for piece in locus.real_axis.atoms(sp.Interval)
            ]
            assert any(low <= x <= high for low, high in pieces) == (-sign * D(x) / N(x) > 0)
    # Stability changes only at a crossing, or where a pole passes through infinity.
    edges = [float(gain) for _, gain in locus.crossings] + [float(-den.LC() / num.LC())]
    gains = [sign * sp.Rational(7, 5) ** k / 101 for k in range(0, 30, 3)]
    for low, high in pairwise(gains):
        if locus.stable.at(K=low) != locus.stable.at(K=high):
            assert any((edge - low) * (edge - high) <= 0 for edge in edges)


@settings(max_examples=20)
@given(special_loops(), SIGNS)
def test_special_loci(L, sign):
    assume(L.expr.has(L.variable))
    holds_to_the_roots(L, sign)


@settings(max_examples=4)
@given(st.integers(0, 10**6), st.integers(3, 6), st.booleans(), SIGNS)
def test_measured_loci(seed, order, discrete, sign):
    holds_to_the_roots(measured_plant(seed, order, False, discrete), sign)


def test_branches_meet_off_the_axis():
    locus = lt.root_locus("1/(s(s + 4)(s^2 + 4s + 20))")
    assert set(locus.breakpoints) == {(-2, 64), (-2 + sp.sqrt(6) * sp.I, 100)}
    # Here dK/ds has an irreducible factor of degree 4.
    twice = lt.root_locus("1/((s^4 + s + 1)^2 - 3)")
    assert [gain for point, gain in twice.breakpoints if not point.is_real] == [3, 3]


def test_a_repeated_pole_is_no_breakpoint():
    locus = lt.root_locus("1/(s + 1)^3")
    assert not locus.breakpoints and sorted(x for _, x in locus.departures) == [-60, 60, 180]
    assert lt.root_locus("(s + 1)/(s^2(s + 9))").breakpoints == ((-3, 27),)
    assert sorted(x for _, x in lt.root_locus("1/(s^2 + 2s + 2)^2").departures) == [0, 180]


def test_the_sign_of_the_gain_and_of_the_plant():
    negative, flipped = lt.root_locus("1/(s(s + 2))", sign=-1), lt.root_locus("-1/(s(s + 2))")
    assert (
        negative.real_axis == flipped.real_axis == sp.Interval(-sp.oo, -2) | sp.Interval(0, sp.oo)
    )
    assert negative.angles == (0, 180)
    assert lt.root_locus("1/(s + 1)", sign=-1).crossings == ((0, -1),)


def test_the_curve_is_the_circle_of_the_books():
    curve = lt.root_locus("(s + 2)/(s^2 + 2s + 3)").curve
    sigma, omega = sp.symbols("sigma omega")
    assert sp.expand(curve.lhs) == sp.expand((sigma + 2) ** 2 + omega**2 - 3)


def test_another_parameter_than_the_gain():
    assert lt.root_locus("K/(s(s + 2))").breakpoints == ((-1, 1),)
    for L in ("4/(s(s + a))", "s^2 + a*s + 4"):
        locus = lt.root_locus(L, "a")
        assert locus.breakpoints == ((-2, 4),) and locus.stable.check("a > 0")
    assert lt.root_locus("1/(s(T*s + 1))", "T").breakpoints == ((-2, sp.Rational(1, 4)),)


@pytest.mark.parametrize("L", ["(s + 1)/(s^2(s + a))", "(s + a)/(s(s + 1)(s + 2))"])
def test_the_locus_holds_at_every_parameter_value(L):
    cases = lt.sweep(lt.root_locus, L, assume="a > 0")
    for value in ("1/2", "1", "3/2", "2", "3", "9", "12"):
        there, plain = cases.at(a=value), lt.root_locus(lt.tf(L).subs(a=value))
        for name in ("breakpoints", "crossings", "departures"):
            ours, theirs = ([*map(complex, sum(getattr(x, name), ()))] for x in (there, plain))
            assert sorted(ours, key=abs) == pytest.approx(sorted(theirs, key=abs)), (name, value)
        assert there.real_axis.doit() == plain.real_axis.doit()


def test_a_locus_pickles():
    locus = lt.root_locus(measured_plant(3, 4))
    assert pickle.loads(pickle.dumps(locus)) == locus


@pytest.mark.parametrize(
    "arguments, message",
    [
        (("1/(s + a^2)", "a"), "not linear in a"),
        (("1/(s + a)", "b"), "no parameter b"),
        (("[1/s, 0; 0, 1/s]",), "one loop"),
        (("3",), "no pole"),
    ],
)
def test_no_locus(arguments, message):
    with pytest.raises(lt.SymltiError, match=message):
        lt.root_locus(*arguments)
