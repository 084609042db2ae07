"""What the pictures draw, read back from their artists and compared with plain arithmetic."""

import sys
from fractions import Fraction

import matplotlib
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from matplotlib import pyplot

import symlti as lt

matplotlib.use("Agg")
a, b, T, x = sp.symbols("a b T x")
t, k = lt.t, lt.k


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


def test_labels_name_the_curves():
    ax = lt.plot("[1; exp(-t)]", labels=["input", sp.exp(-t)])
    assert [entry.get_text() for entry in ax.get_legend().get_texts()] == ["input", "$e^{-t}$"]
    assert lt.plot("t", labels="ramp").get_legend().get_texts()[0].get_text() == "ramp"
    with pytest.raises(lt.InputError, match="each curve: 2, not 1"):
        lt.plot("[1; t]", labels=["one"])
    with pytest.raises(lt.InputError, match="curves over time"):
        lt.plot(a > 0, labels=["one"])


def drawn(ax, gid):
    """Return the points of the lines with this id, as rows."""
    rows = np.vstack([np.empty((0, 2))] + [x.get_xydata() for x in ax.lines if x.get_gid() == gid])
    return rows[~np.isnan(rows).any(axis=1)]


def points(ax, label):
    return sorted(map(tuple, drawn(ax, f"point: {label}").round(6).tolist()))


def shaded(ax, point, label="holds"):
    paths = [patch.get_path() for patch in ax.patches if patch.get_gid() == f"area: {label}"]
    return any(path.contains_point(point) for path in paths)


def test_a_boundary_is_solid_where_it_belongs_and_dashed_where_it_does_not():
    ax = lt.plot((a**2 + b**2 <= 2) & (b > a))
    inside, outside = drawn(ax, "curve: holds"), drawn(ax, "curve: fails")
    assert np.allclose((inside**2).sum(axis=1), 2) and (inside[:, 1] > inside[:, 0]).all()
    assert np.allclose(*outside.T) and abs(outside).max() == pytest.approx(1, abs=1e-3)
    assert points(ax, "fails") == [(-1, -1), (1, 1)] and not points(ax, "holds")
    styles = {line.get_gid(): line.get_linestyle() for line in ax.lines}
    assert (styles["curve: holds"], styles["curve: fails"]) == ("-", "--")
    ax.figure.canvas.draw()


def test_isolated_points_are_found_at_irrational_places():
    ax = lt.plot((a**2 - 2) ** 2 + (b**3 - b - a) ** 2 > 0)
    found = points(ax, "fails")
    assert len(found) == 2 and not len(drawn(ax, "curve: fails"))
    assert all(abs(u * u - 2) + abs(v**3 - v - u) < 1e-4 for u, v in found)


def test_a_set_that_is_a_curve_and_a_point():
    ax = lt.plot(sp.Eq(b**2, a**2 * (a - 1)))
    u, v = drawn(ax, "curve: holds").T
    assert points(ax, "holds") == [(0, 0)] and np.allclose(v**2, u**2 * (u - 1))
    assert not shaded(ax, (1.5, 0))


def test_a_sliver_thinner_than_a_pixel_has_both_boundaries():
    ax = lt.plot((b > a) & (b <= a + sp.Rational(1, 10**30)), a=(-1, 1), b=(-2, 2))
    assert len(drawn(ax, "curve: holds")) and len(drawn(ax, "curve: fails"))


def test_cases_and_what_is_outside_the_assumptions():
    ax = lt.plot(lt.rank("[a 0; 0 b - 1]", assume="a > -1"))
    labels = [label.get_text().replace("\n", " ") for label in ax.get_legend().get_texts()]
    assert [label[0] for label in labels] == ["2", "1", "0", "o"]
    assert points(ax, labels[2]) == [(0, 1)]
    assert shaded(ax, (-1.01, 0.5), "outside the assumptions")
    assert np.allclose(drawn(ax, "curve: outside the assumptions")[:, 0], -1)


small = st.integers(-2, 2)
conics = st.builds(lambda c: np.dot(c, [1, a, b, a * b, a**2, b**2]), st.tuples(*[small] * 6))


@settings(max_examples=6)
@given(conics, conics)
def test_the_shading_agrees_with_arithmetic(f, g):
    statement = sp.Or(sp.And(f > 0, g <= 0), a + b > 3)
    if statement.free_symbols != {a, b}:
        return
    try:
        ax = lt.plot(statement, a=(-3, 3), b=(-3, 3))
    finally:
        pyplot.close("all")
    values = sp.lambdify((a, b), [f, g, a + b - 3])
    grid = [Fraction(n, 7) + Fraction(1, 101) for n in range(-20, 20, 3)]
    for u in grid:
        for v in grid:
            first, second, third = values(u, v)
            if min(abs(first), abs(second), abs(third)) > 0.05:
                so = (first > 0 and second <= 0) or third > 0
                assert shaded(ax, (float(u), float(v))) == so


def test_one_parameter_is_a_number_line_with_exact_ticks():
    ax = lt.plot((a > 0) & (a**2 <= 2) & sp.Ne(a, 1))
    assert points(ax, "fails") == [(0, 0), (1, 0)] and points(ax, "holds") == [(1.414214, 0)]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["$0$", "$1$", r"$\sqrt{2}$"]
    assert ax.get_xlim()[0] < 0 and ax.get_xlim()[1] > 2**0.5


@pytest.mark.parametrize("entry, step", [("sin(T)", np.pi), ("1 - cos(T)", 2 * np.pi)])
def test_periods_that_lose_controllability(entry, step):
    ax = lt.plot(lt.is_controllable(f"[0, {entry}; 0, 0]", "[0; 1]"), T=(1, 13))
    assert [u for u, _ in points(ax, "not controllable")] == pytest.approx(
        np.arange(step, 13, step)
    )


def test_a_transcendental_boundary():
    ax = lt.plot((a * (1 - sp.exp(-T)) < 1) & (T > 0), T=(0.1, 3), a=(0, 4))
    u, v = drawn(ax, "curve: fails").T
    assert ax.get_xlabel() == "$T$" and np.allclose(v * (1 - np.exp(-u)), 1)
    assert shaded(ax, (2, 1)) and not shaded(ax, (2, 2))


def test_other_parameters_are_fixed_and_axes_are_reused():
    condition = lt.is_controllable("[a 0 0; 0 b 0; 0 0 c]", "[1; 1; 1]")
    own = pyplot.subplots()[1]
    assert lt.plot(condition, b=2, c="1/3", ax=own) is own
    assert points(own, "not controllable") == [(0.333333, 0), (2, 0)]


def test_the_default_window_follows_a_hyperbola():
    ax = lt.plot((a > 0) & (a * b > 1))
    assert all(-1 < low < 0.5 and high > 2.5 for low, high in (ax.get_xlim(), ax.get_ylim()))


def test_odd_names_and_assumptions_on_symbols():
    name, m = sp.Symbol("a$\\b_{"), sp.Symbol("m", positive=True)
    ax = lt.plot(lt.is_controllable([[0, name - m], [0, 0]], [0, 1]), m=(-1, 2))
    assert shaded(ax, (0.5, -0.5), "outside the assumptions")
    ax.figure.canvas.draw()


def test_signals_with_roots_inside():
    cubic = x**3 + 2 * x**2 + 3 * x + 1
    total = sp.RootSum(cubic, sp.Lambda(x, sp.exp(x * t)))
    written_out = sum(sp.exp(sp.CRootOf(cubic, i) * t) for i in range(3))
    for signal in (total, written_out):
        times, values = drawn(lt.plot(signal), "signal").T
        assert np.allclose(values, np.exp(np.outer(times, np.roots([1, 2, 3, 1]))).sum(axis=1))
        assert abs(values[-1]) < 0.02


def test_an_overdamped_response_has_time_to_settle():
    values = drawn(lt.plot(1 - sp.exp(-2 * t) * sp.cosh(sp.sqrt(3) * t)), "signal")[:, 1]
    assert values[-1] == pytest.approx(1, abs=0.01)


def test_impulses_and_stems():
    ax = lt.plot(sp.Matrix([-2 * sp.DiracDelta(t) + a * sp.exp(-t)]), a=3, t=(0, 2))
    assert drawn(ax, "signal")[[0, -1], 1] == pytest.approx([3, 3 * np.exp(-2)])
    assert drawn(ax, "impulse")[1, 1] < 0 and ax.texts[0].get_text() == "-2 δ"
    ax = lt.plot((-2) ** k + sp.KroneckerDelta(k, 1) + sp.S.Zero**k, k=(0, 3))
    assert drawn(ax, "signal").tolist() == [[0, 2], [1, -1], [2, 4], [3, -8]] and ax.collections


def test_a_spring_named_k_is_no_time():
    times, values = drawn(lt.plot("cos(sqrt(k) t)", k=4), "signal").T
    assert len(times) > 100 and np.allclose(values, np.cos(2 * times))


@pytest.mark.parametrize("dt", [0, True])
def test_a_response_shows_its_output(dt):
    system = lt.ss("[-a]", "[1]", "[2]", dt=dt)
    times, values = drawn(lt.plot(lt.response(system, x0=[1]), a=0.5), "signal").T
    assert np.allclose(values, 2 * ((-0.5) ** times if dt else np.exp(-times / 2)))


def test_a_sum_over_roots_with_a_parameter():
    system = lt.tf("1/(s^3 + 2s^2 + a*s + 1)")
    times, values = drawn(lt.plot(lt.impulse_response(system), a=3), "signal").T
    roots = np.roots([1, 2, 3, 1])
    assert np.allclose(values, np.exp(np.outer(times, roots)) @ (1 / np.polyval([3, 4, 3], roots)))


def test_poles_and_zeros():
    ax = lt.plot(lt.tf("(s + a)/((s + 1)^2 (s^3 + s + 1))"), a=1)
    found = np.sort_complex(drawn(ax, "poles") @ [1, 1j])
    assert np.allclose(found, np.sort_complex([-1, *np.roots([1, 0, 1, 1])]))
    assert not len(drawn(ax, "zeros")) and not ax.texts  # one pole at -1 has cancelled
    ax = lt.plot(lt.ss("[0 1; 0 0]", dt=True))
    assert drawn(ax, "poles").tolist() == [[0, 0]] and ax.texts[0].get_text() == "×2"


def test_many_poles_and_irrational_coefficients():
    for G, coeffs in [
        ("1/(s^30 + s + 3)", [1, *[0] * 28, 1, 3]),
        ("1/(s^3 + pi)", [1, 0, 0, np.pi]),
    ]:
        found = drawn(lt.plot(lt.tf(G)), "poles") @ [1, 1j]
        assert len(set(found)) == len(coeffs) - 1 and np.allclose(np.polyval(coeffs, found), 0)


@pytest.mark.parametrize(
    "G, dt, start",
    [
        ("10/(s(s^2 + 0.1s + 4))", 0, -90),
        ("(1 - s)/(1 + s)^3", 0, 0),
        ("1/(s - 1)", 0, -180),
        ("(s^2 - s + 9)/s^3", 0, -270),
        ("(z + 1)(z - 3)/((z - 1)(z - 0.5) z^2)", "0.1", -270),
        ("1/(s + 1 + i)", 0, -45),
    ],
)
def test_bode_is_the_frequency_response(G, dt, start):
    system = lt.tf(G, dt=dt)
    (w, decibels), (_, degrees) = (drawn(ax, "signal").T for ax in lt.bode(system))
    expected = sp.lambdify(system.variable, system.expr)(np.exp(0.1j * w) if dt else 1j * w)
    assert np.allclose(10 ** (decibels / 20) * np.exp(1j * np.radians(degrees)), expected)
    assert abs(degrees[0] - start) < 12 and abs(np.diff(degrees)).max() < 30


def test_bode_has_a_curve_for_each_channel():
    own = pyplot.subplots(2)[1]
    assert lt.bode("[1/s, 0; 2, K/(s^2 + 1)]", (0.1, 10), ax=own, K=1) == tuple(own)
    assert len(own[0].lines) == 3 and own[1].get_xlim() == pytest.approx((0.1, 10))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lt.plot(a + b > x), "has a, b, x. Fix the others with numbers, as in x=1"),
        (lambda: lt.plot(a > 0, c=1), "no parameter c"),
        (lambda: lt.plot(a > 0, a=(2, 1)), "low to high"),
        (lambda: lt.plot(a > 0, a=(1, 2, 3)), "pair"),
        (lambda: lt.plot(a > 0, a=(0, b)), "needs numbers"),
        (lambda: lt.plot(a > 0, a=(0, np.inf)), "finite|infinity"),
        (lambda: lt.plot(a > 0, a=1), "no parameter to draw"),
        (lambda: lt.plot(a > 0, ax=1), "Axes"),
        (lambda: lt.plot(lt.rank("[a 1/b]"), b=0), "outside the assumptions"),
        (lambda: lt.plot("exp(-a t)"), "add a=1"),
        (lambda: lt.plot("1/(s + 1)"), r"plot\(tf"),
        (lambda: lt.plot(2**k, k=(0.2, 0.8)), "whole numbers"),
        (lambda: lt.plot(None), "None"),
        (lambda: lt.plot(lt.response(lt.tf("1/s"), 1, t=2)), "one time"),
        (lambda: lt.plot(lt.controllable_form(lt.ss("1", "1", "1"))), r"\.sys"),
        (lambda: lt.plot(lt.tf("a/s"), a=(0, 1)), "not a range"),
        (lambda: lt.bode("a/s"), "add a=1"),
        (lambda: lt.bode("0"), "zero"),
        (lambda: lt.bode("1/s", (0, 1)), "above 0"),
        (lambda: lt.bode("1/s", ax=pyplot.gca()), "two"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(lt.InputError, match=message):
        call()


def test_a_missing_matplotlib_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    for function in (lt.plot, lt.bode):
        with pytest.raises(lt.SymltiError, match=r"symlti\[plot\]"):
            function(lt.tf("1/s"))
