"""Linearizing whole equations and steady motions, and the names and outputs of a model."""

import warnings

import pytest
import sympy as sp
from design_checks import matrices, s, same, transfer
from hypothesis import given, settings, strategies as st

import symlti as lt

a, g, m, M, V, l = sp.symbols("a g m M V l")
t = lt.t
UNICYCLE = ("[v*cos(q); v*sin(q); w]", "x y q", "v w")


@settings(max_examples=15)
@given(st.lists(st.sampled_from([0, 1, -2, a]), min_size=5, max_size=5), st.integers(-1, 2))
def test_an_equation_has_the_transfer_function_of_its_partial_derivatives(c, level):
    y, v, w, u, du = sp.symbols("y v w u du")
    F = (
        (2 + y**2) * w
        + c[0] * y * v
        + c[1] * sp.sin(y)
        + c[2] * y * u**2
        + c[3] * du * y
        + c[4] * u
    )
    point = {y: level, v: 0, w: 0, u: 1, du: 0}
    F += u - (F + u).subs(point)
    Y, U = sp.Function("y")(t), sp.Function("u")(t)
    signals = {y: Y, v: Y.diff(t), w: Y.diff(t, 2), u: U, du: U.diff(t)}
    if F.has(u, du):
        sys = lt.linearize(sp.Eq(F.subs(signals), 0), x0={Y: level}, u0=1)
        slope = {x: F.diff(x).subs(point) for x in point}
        expected = -(slope[u] + slope[du] * s) / (slope[y] + slope[v] * s + slope[w] * s**2)
        assert same(transfer(*matrices(sys))[0], expected)


@pytest.mark.parametrize("x0", ["[pi; 0]", "pi", "pi 0", {"θ": "pi"}, "theta' = 0, theta = pi"])
def test_ways_to_give_the_point(x0):
    sys = lt.linearize("m l^2 θ'' + m g l sin(θ) = τ", x0=x0)
    assert sys.A.tolist() == [[0, 1], [g / l, 0]] and list(sys.B) == [0, 1 / (m * l**2)]
    assert (sys.states, sys.inputs, sys.outputs) == (("theta", "theta'"), ("tau",), ("theta",))


def test_a_pendulum_on_a_cart():
    sys = lt.linearize(
        "(M+m) x'' + m l cos(q) q'' - m l sin(q) q'^2 = F; l q'' + cos(q) x'' = g sin(q)",
        x="x, q, x', q'",
        h="x + l sin(q)",
    )
    assert same(sys.A[2:, 1], sp.Matrix([-m * g / M, (M + m) * g / (M * l)]))
    assert list(sys.B) == [0, 0, 1 / M, -1 / (M * l)] and list(sys.C) == [1, l, 0, 0]


def test_a_linear_equation_is_its_own_linearization():
    for equation in ("y'' + 3y' + a y = u' + u", "y(k) = a y(k-2) + u(k-1)", "x' = u - x; y = a x"):
        assert lt.linearize(equation) == lt.from_ode(equation)


def test_a_name_in_the_point_is_no_input():
    assert lt.linearize("v' = g - v^2", x0="sqrt(g)").B is None


def test_a_unicycle_at_constant_speed():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sys = lt.linearize(*UNICYCLE, x0="[V*t*cos(a); V*t*sin(a); a]", u0="[V; 0]")
    assert list(sys.A[:, 2]) == [-V * sp.sin(a), V * sp.cos(a), 0] and sys.assuming is sp.true
    with pytest.warns(UserWarning, match="steady motion"):
        assert lt.linearize(*UNICYCLE, x0={"q": "a"}, u0={"v": "V"}) == sys


def test_a_satellite_in_a_circular_orbit():
    sys = lt.linearize("r'' = r q'^2 - 1/r^2 + u1; r q'' = -2 r' q' + u2", x0="[1; 0; t; 1]")
    assert sys.A.tolist() == [[0, 1, 0, 0], [3, 0, 0, 2], [0, 0, 0, 1], [0, -2, 0, 0]]


def test_a_motion_that_needs_the_right_input():
    cases = lt.sweep(lt.linearize, "x'' + x'^2 = u", x0="[2*t; 2]", u0="a")
    assert cases.at(a=4).A[1, 1] == -4 and isinstance(cases.at(a=3), lt.NoSolutionError)


def test_a_mass_that_changes_with_the_motion():
    sys = lt.linearize("[2 + q; 0]", "x, q", x0="[t; 0]", mass="[2 + 3*q 0; 0 1]")
    assert sys.A[0, 1] == -1  # the derivative of (2 + q)/(2 + 3q)


@pytest.mark.parametrize(
    ("f", "x", "slope"),
    [
        ("[w; -w/Jz]", "th, w", "-1/Jz"),
        ("-R*i/Ls", "i", "-R/Ls"),
        ("[i2; -Kt*sin(i2)]", "i1 i2", "-Kt"),
        ("[y; z; -Mz*z]", "x y z", "-Mz"),
        ("-e^3 - e", "e", "-1"),
    ],
)
def test_ordinary_names(f, x, slope):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert str(lt.linearize(f, x).A[-1]) == slope


def test_formulas_as_outputs():
    sys = lt.from_ode("m x'' + a x = F", outputs="x', T = a (x - F), x''")
    assert sys.outputs == ("x'", "T", "x''") and sys.states == ("x", "x'")
    G = 1 / (m * s**2 + a)
    assert same(transfer(*matrices(sys)), sp.Matrix([s * G, a * (G - 1), s**2 * G]))


def test_a_space_parts_signals_and_multiplies_by_a_parameter():
    assert list(lt.from_ode("m x'' + a x = F", outputs="a x").C) == [a, 0]
    assert lt.from_ode("x' = v; v' = u", outputs="v x").C.tolist() == [[0, 1], [1, 0]]


def test_states_that_hold_the_input_have_no_names():
    assert lt.from_ode("y'' + y = u'").states == ()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.linearize("y'' + sin(y) = u", x0=[0, 1]), lt.NoSolutionError, "y' is 1"),
        (lambda: lt.linearize("y y'' + y' = u"), lt.NoSolutionError, "solved for y''"),
        (lambda: lt.linearize("y' = sin(t) - y"), lt.InputError, "depend on the time"),
        (lambda: lt.linearize("y' = u", x0={"p": 1}), lt.InputError, "no state or input"),
        (lambda: lt.linearize("[w; u]"), lt.InputError, "x is missing"),
        (
            lambda: lt.linearize(*UNICYCLE, x0="[sin(t); -cos(t); t]", u0="[1; 1]"),
            lt.NoSolutionError,
            "not time-invariant",
        ),
        (lambda: lt.from_ode("y' = u", outputs="y^2"), lt.InputError, "not linear"),
        (lambda: lt.from_ode("y' = u", outputs="y''"), lt.NoSolutionError, "not proper"),
        (lambda: lt.from_ode("y(k+1) = u(k)", outputs="y(k-1)"), lt.InputError, "back in time"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
