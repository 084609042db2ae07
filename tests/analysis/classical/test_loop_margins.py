"""Margins, Nyquist's count, and margins as specifications."""

import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from random_loops import beyond, floats, measured_plant, polynomials, special_loops

import symlti as lt

control = pytest.importorskip("control")
K, a = sp.symbols("K a")
TINY = 1e-30


def close(found, expected, tolerance=1e-6):
    return [float(x) for x in found] == pytest.approx(list(expected), rel=tolerance, abs=1e-9)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans())
def test_margins_agree_with_python_control(seed, order, stable):
    G = measured_plant(seed, order, stable)
    found, peer = lt.margins(G), control.tf(*floats(G))
    gains, phases, _, turns, crossovers, _ = control.stability_margins(peer, returnall=True)
    assert close(found.gain_margins, gains) and close(found.phase_crossovers, turns)
    assert close(found.phase_margins, phases) and close(found.gain_crossovers, crossovers)
    assert close([found.gain_margin, found.phase_margin], control.margin(peer)[:2])


@settings(max_examples=25)
@given(special_loops())
def test_each_margin_puts_a_pole_on_the_boundary(L):
    found = lt.margins(L)
    num, den = polynomials(L)
    for gain, w in zip(found.gain_margins, found.phase_crossovers, strict=True):
        if w == sp.oo:
            assert den.LC() + gain * num.LC() == 0
            continue
        point = (sp.exp(sp.I * w) if L.is_discrete else sp.I * w).evalf(60)
        assert (
            abs((den.as_expr() + gain.evalf(60) * num.as_expr()).subs(L.variable, point).n(60))
            < TINY
        )
    for angle, w in zip(found.phase_margins, found.gain_crossovers, strict=True):
        if w != sp.oo:
            point = (sp.exp(sp.I * w) if L.is_discrete else sp.I * w).evalf(60)
            value = complex(L.expr.subs(L.variable, point))
            assert value == pytest.approx(-np.exp(1j * np.radians(float(angle))))
        assert -180 < float(angle) <= 180


@settings(max_examples=25)
@given(special_loops())
def test_the_closed_loop_has_the_encirclements_and_the_open_loops_unstable_poles(L):
    count = lt.derive(lt.nyquist, L).result  # which also counts the crossings, and compares
    num, den = polynomials(L)
    turns, places = count.encirclements.value, beyond(L)
    is_posed = (num + den).degree() == den.degree()
    if any(abs(x) < TINY for x in places) or (num + den).is_zero:
        assert isinstance(turns, lt.NoSolutionError)
    elif is_posed:
        assert turns + count.unstable_poles == sum(bool(x > 0) for x in places)
    assert bool(count.stable) == (is_posed and all(x < -TINY for x in places))


@settings(max_examples=12)
@given(special_loops(), st.sampled_from(["1/2", "2", "3"]), st.sampled_from([20, 45, 60]))
def test_a_specification_agrees_with_the_margins(L, gain, phase):
    found, gain = lt.margins(L), sp.Rational(gain)
    stable = bool(found.stable)
    low, high = sorted([1, gain])
    by_gain = stable and not any(low < g < high for g in found.gain_margins)
    by_phase = stable and not any(0 <= x < phase - TINY for x in found.phase_margins)
    assert bool(lt.has_margins(L, gain=gain)) == by_gain
    assert bool(lt.has_margins(L, phase=phase)) == by_phase


def test_a_conditionally_stable_loop_has_a_margin_each_way():
    found = lt.margins("500(s + 1)^2/(s^3(s + 10)^2)")
    assert close(found.gain_margins, [0.165752, 2.413248], 1e-5)
    assert found.gain_margin == found.gain_margins[1] and found.stable


def test_the_ends_of_the_axis_are_crossovers():
    assert lt.margins("2/(s - 1)").phase_crossovers == (0,)
    assert lt.margins("(1 - s)/(2s + 2)").phase_crossovers == (sp.oo,)
    sampled = lt.margins(lt.tf("0.5/(z - 1)", dt="1/10"))
    assert (sampled.gain_margin, sampled.phase_crossovers) == (4, (10 * sp.pi,))


def test_the_delay_margin_is_no_reserve_that_the_loop_lacks():
    assert lt.margins("10/(s(s + 1)(s + 2))").delay_margin == 0
    assert lt.margins("(2s + 1)/(s + 3)").delay_margin == 0
    assert lt.margins("0.5/(s + 1)").delay_margin == sp.oo
    assert lt.margins("1/s").delay_margin == sp.pi / 2


def test_the_delay_margin_may_belong_to_another_crossover():
    found = lt.margins("(s^2 + 2s + 100)/(s(s^2 + 0.05s + 100))")
    pairs = zip(found.phase_margins, found.gain_crossovers, strict=True)
    delays = [np.radians(float(x) % 360) / float(w) for x, w in pairs]
    assert len(delays) == 3 and float(found.delay_margin) == pytest.approx(min(delays))


@pytest.mark.parametrize("L", ["K/(s(s + 1)(s + 2))", "K/(s^2 + s + 1)", "K(s + 1)/(s(s - 1))"])
def test_margins_hold_at_every_gain(L):
    cases = lt.sweep(lt.margins, L)
    for value in ("-1", "1/2", "9/10", "1", "6", "10"):
        there, plain = cases.at(K=value), lt.margins(lt.tf(L).subs(K=value))
        for name in ("gain_margin", "phase_margin", "delay_margin"):
            assert close([getattr(there, name)], [float(getattr(plain, name))]), (name, value)
        assert close(there.gain_crossovers, map(float, plain.gain_crossovers))


def test_a_curve_through_minus_one_is_named():
    count = lt.nyquist("K/(s(s + 1)(s + 2))")
    assert [count.encirclements.at(K=x) for x in (-1, 1, 7)] == [1, 0, 2]
    assert "passes through -1" in str(count.encirclements.at(K=6))


def test_a_hidden_mode_counts():
    L = lt.ss("[-1 0; 0 2]", "[1; 0]", "[3 1]")
    assert lt.nyquist(L).unstable_poles == 1 and not lt.margins(L).stable
    assert not lt.has_margins(L, gain=2)


def test_a_loop_keeps_its_order_in_every_case():
    assert lt.sweep(lt.nyquist, "K/(s - 1)").at(K=0).unstable_poles == 1
    assert not lt.sweep(lt.margins, "K/(s - 1)").at(K=0).stable
    stable = lt.nyquist("(a*s + 1)/(T*s + 1)").stable
    assert stable.at(a=0, T=0) and not stable.at(a=-1, T=1)


def test_several_loops():
    L = lt.tf("[2/(s - 1), 1/(s + 2); 1/(s + 1), 4/(s(s + 2)(s + 1))]")
    count = lt.nyquist(L)
    unstable = sum(complex(p).real > 0 for p in lt.poles(lt.feedback(L)))
    assert count.encirclements.value + count.unstable_poles == unstable
    first, _ = lt.margins(L)
    changed = lt.tf(sp.diag(first.gain_margin.evalf(15), 1).applyfunc(sp.Rational) * L.matrix)
    assert min(abs(complex(p).real) for p in lt.poles(lt.feedback(changed))) < 1e-9


def test_specifications_with_parameters():
    assert lt.has_margins("K/(s(s + 1))", phase=45).check("0 < K <= sqrt(2)")
    assert lt.has_margins("K(s + 1)^2/s^3", gain="1/2").check("K >= 1")
    assert lt.has_margins("1/(s(s + 1)(s + 2))", gain="g", assume="g > 1").check("g <= 6")
    both = lt.has_margins("K/(s(s + 1)(s + 2))", phase=50)
    assert [both.at(K=x) for x in (1, "1.2")] == [
        bool(lt.margins(f"{x}/(s(s + 1)(s + 2))").phase_margin >= 50) for x in (1, 1.2)
    ]


def test_records_pickle_and_show_decimals():
    found = lt.margins(measured_plant(1, 5))
    assert pickle.loads(pickle.dumps(found)) == found
    assert "root" not in str(found) and "dB" in str(found)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lt.margins("exp(-2s)/(s + 1)"), "pade.*delay_margin"),
        (lambda: lt.margins("[1/s, 1/(s + 1)]"), "as many outputs as inputs"),
        (lambda: lt.nyquist("z^2/(z - 1)"), "not causal"),
        (lambda: lt.margins("1/(s + 1j)"), "complex"),
        (lambda: lt.has_margins("1/s"), "gain= or phase="),
        (lambda: lt.has_margins("1/s", gain=-6), "not decibels"),
        (lambda: lt.has_margins("1/s", phase=200), "0 to 180"),
    ],
)
def test_bad_loops(call, message):
    with pytest.raises(lt.InputError, match=message):
        call()
