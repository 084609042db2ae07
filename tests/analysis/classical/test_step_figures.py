"""The figures of a step, of a pole and of a loop, and regions for the poles."""

import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given, settings, strategies as st
from random_loops import POSITIVE, SMALL, floats, measured_plant

import symlti as lt

control = pytest.importorskip("control")
s, z = lt.s, lt.z
NAMES = ("overshoot", "undershoot", "peak_time", "rise_time", "settling_time")


def figures(info):
    return [float(getattr(info, name)) for name in NAMES]


def agrees_with_simulation(G):
    info, peer = lt.step_info(G), control.tf(*floats(G), G.is_discrete)
    end = 3 * float(info.settling_time) + 8 * (1 + G.is_discrete)
    times = np.arange(int(end) + 20) if G.is_discrete else np.linspace(0, end, 6000)
    y = control.step_response(peer, times).outputs / float(info.final_value)
    step = 1e-9 if G.is_discrete else 2 * times[1]
    outside = np.flatnonzero(abs(y - 1) > 0.02 + 1e-12)
    assert float(info.settling_time) == pytest.approx(
        times[outside[-1] + 1] if len(outside) else 0, abs=step
    )
    low, high = (times[np.argmax(y >= level - 1e-12)] for level in (0.1, 0.9))
    assert float(info.rise_time) == pytest.approx(high - low, abs=step)
    assert float(info.overshoot) == pytest.approx(max(100 * (y.max() - 1), 0), rel=0.01, abs=0.02)
    assert float(info.undershoot) == pytest.approx(max(-100 * y.min(), 0), rel=0.01, abs=0.02)
    if float(info.overshoot) > 0.1:
        assert np.interp(float(info.peak_time), times, y) == pytest.approx(y.max(), rel=0.01)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans())
def test_measured_plants(seed, order, discrete):
    G = measured_plant(seed, order, discrete=discrete)
    assume(lt.is_stable(G))
    agrees_with_simulation(G)
    peer = control.tf(*floats(G), discrete)
    sizes, ratios, _ = control.damp(peer, doprint=False)
    modes = lt.damping(G)
    assert pickle.loads(pickle.dumps(modes)) == modes
    assert sorted(float(w) for _, w, _ in modes) == pytest.approx(sorted(sizes), rel=1e-5)
    assert sorted(float(x) for *_, x in modes) == pytest.approx(sorted(ratios), rel=1e-5)
    w, edge = lt.bandwidth(G), abs(peer.dcgain()) / np.sqrt(2)
    grid = np.linspace(0, float(w) if w != sp.oo else np.pi, 200)
    gains = abs(peer(np.exp(1j * grid) if discrete else 1j * grid))
    assert (gains[:-1] > edge).all() and (w == sp.oo or gains[-1] == pytest.approx(edge))


@settings(max_examples=15)
@given(st.lists(st.tuples(POSITIVE, POSITIVE, st.booleans()), min_size=1, max_size=2), SMALL, SMALL)
def test_repeated_poles_and_equal_rates(factors, slope, bend):
    den = sp.prod(
        (s + p) ** 2 + q**2 if is_pair else (s + p) * (s + q) for p, q, is_pair in factors
    )
    agrees_with_simulation(lt.tf((bend * s**2 / 10 + slope * s + 1) / den))


@pytest.mark.parametrize(
    "G",
    [
        "2/((s + 1)(s^2 + 2s + 2))",  # the slope touches zero, again and again
        "(0.1s^2 + s + 1)/(s^2 + 3s + 1)",  # it starts at 10%
        "(1.02s^2 + 3s + 1)/(s^2 + 3s + 1)",  # it starts on the edge of the band
        "1/(s + 1)^5",
        "-3",
        "1/z^2",
        "(z + 1)/(2z^2)",
        "0.75/(z^2 - 0.25)",
        "0.1/(z - 0.9)",
        "1.5/(z + 0.5)",
    ],
)
def test_hard_responses(G):
    agrees_with_simulation(lt.tf(G))


def test_a_sampled_plant():
    G = lt.feedback(lt.c2d(lt.tf("3/(s^3 + 2s^2 + 3s + 1.5)"), 0.2))
    info = lt.step_info(G)
    peer = control.step_info(control.feedback(control.c2d(control.tf(3, [1, 2, 3, 1.5]), 0.2)))
    assert info.undershoot == 0 and float(info.overshoot) == pytest.approx(peer["Overshoot"])
    assert float(info.settling_time) == pytest.approx(peer["SettlingTime"])


def test_a_late_excursion_is_not_missed():
    # A slow, small bump leaves the band long after the fast part has settled.
    info = lt.step_info("1/(s + 1) + 0.0000544s/(s + 0.001)^2")
    assert float(info.peak_time) == pytest.approx(1000) and 1000 < float(info.settling_time) < 1100


def test_light_damping_and_stiffness():
    assert float(lt.step_info("1/(s^2 + 0.0002s + 1)").settling_time) == pytest.approx(39120, abs=4)
    stiff = lt.step_info("1/((s + 0.001)(s^2 + 2000s + 10^8))")
    assert float(stiff.settling_time) == pytest.approx(1000 * np.log(50)) and stiff.overshoot == 0


def test_a_time_has_any_number_of_digits():
    time = lt.step_info("1/(s + 1)^2").settling_time
    exact = -1 - sp.LambertW(-sp.exp(-1) / 50, -1)
    assert abs(time.evalf(120) - exact.evalf(120)) < 1e-115
    assert pickle.loads(pickle.dumps(time)) == time


def test_closed_forms():
    first = lt.step_info("K/(T*s + 1)", settling=0.05, assume="T > 0, K < 0")
    T = sp.Symbol("T")
    assert (first.rise_time, first.settling_time) == (T * sp.log(9), T * sp.log(20))
    assert lt.step_info("1/(s^2 + s + 1)", rise=(0, 1)).rise_time == 4 * sp.sqrt(3) * sp.pi / 9
    assert lt.step_info("(1 - s)/(s + 1)^2").undershoot == 200 * sp.exp(-sp.S.Half) - 100
    assert lt.step_info("2/((s + 1)(s + 2))").settling_time == -sp.log(1 - 7 * sp.sqrt(2) / 10)


def test_the_figures_hold_at_every_parameter_value():
    G = lt.tf("(b*s + 1)/(s^2 + a*s + 1)")
    cases = lt.sweep(lt.step_info, G, assume="a > 0")
    for a in ("1", "2", "5/2"):
        for b in ("-1", "0", "1/2", "1", "2", "3"):
            plain = lt.step_info(G.subs(a=a, b=b))
            assert figures(cases.at(a=a, b=b)) == pytest.approx(figures(plain)), (a, b)


def test_several_inputs():
    G = "[1/(s + 1), 2/(s + 2)]"
    assert [x.settling_time for x in lt.step_info(G)[0]] == [sp.log(50), sp.log(50) / 2]
    assert lt.bandwidth(G) == sp.Matrix([[1, 2]])


def test_error_constants():
    sampled = lt.error_constants(lt.c2d(lt.tf("K/(s(s + 4))"), "T"), assume="K > 0, T > 0")
    assert (sampled.type, sampled.velocity) == (1, sp.Symbol("K") / 4)
    assert lt.error_constants("3/(s + 1)").errors == (sp.Rational(1, 4), sp.oo, sp.oo)
    cases = lt.sweep(lt.error_constants, "(s + a)/(s^2(s + 1))")
    assert [cases.at(a=a).type for a in (0, 2)] == [1, 2]
    assert not lt.error_constants("1/s^2").stable


@settings(max_examples=15)
@given(st.lists(SMALL, min_size=2, max_size=4), st.sampled_from(["0", "1/2", "3/5"]), POSITIVE)
def test_a_region_holds_the_roots(coefficients, zeta, size):
    p, zeta = sp.Poly([1, *coefficients], s), sp.Rational(zeta)
    roots = p.sqf_part().nroots(40, 500)
    for option, inside in [
        ({"damping": zeta}, lambda r: -sp.re(r) - zeta * abs(r)),
        ({"decay": zeta}, lambda r: -sp.re(r) - zeta),
        ({"radius": size}, lambda r: size - abs(r)),
    ]:
        assert bool(lt.has_poles_in(p, **option)) == all(inside(r) > 1e-30 for r in roots)


def test_regions_with_parameters():
    assert lt.has_poles_in(lt.feedback(lt.tf("K/(s(s + 2))")), damping="1/sqrt(2)").check(
        "0 < K < 2"
    )
    assert lt.has_poles_in("s^2 + 2s + 4", damping="d", assume="0 <= d < 1").check("d < 1/2")
    assert lt.has_poles_in(lt.tf("1/(z - a)", dt=2), decay=1).check("-exp(-2) < a < exp(-2)")
    assert lt.is_minimum_phase("(z + a)/z^2").check("-1 < a < 1")
    assert lt.is_minimum_phase("(a*s + 1)/(s - 1)^2").check("a >= 0")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lt.step_info("1/(s^2 - s + 1)"), "no final value"),
        (lambda: lt.step_info("1/s"), "no final value"),
        (lambda: lt.step_info("s/(s + 1)"), "final value is 0"),
        (lambda: lt.step_info("[1/(s + 1), 1/s]"), r"entry \[0, 1\]"),
        (lambda: lt.step_info("1/(s + 1)", settling=5), "0.05 for 5%"),
        (lambda: lt.step_info("1/(s + 1)", rise=(10, 90)), "fractions"),
        (lambda: lt.bandwidth("1/s"), "infinite"),
        (lambda: lt.has_poles_in("s + 1"), "decay="),
        (lambda: lt.has_poles_in("s + 1", damping=1), "below 1"),
        (lambda: lt.has_poles_in("z^2 + K", damping=0.5), "spiral"),
    ],
)
def test_no_figures(call, message):
    with pytest.raises(lt.SymltiError, match=message):
        call()
