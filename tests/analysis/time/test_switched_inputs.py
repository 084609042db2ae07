import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st

import symlti as lt
from symlti import k, t

LAG = lt.ss(-1, 1, 1)
PLANT = lt.ss("[0 1; -2 -a]", "[0 1; 1 0]", "[1 1]", "[2 0]")
half = sp.S.Half


def near(x, y):
    return abs(sp.N(x - y, 30)) < 1e-20


@pytest.mark.parametrize(
    "u",
    [
        "u(t) - u(t - 1)",
        "1 if t < 1",
        "1 for 0 <= t < 1; 0 otherwise",
        "1 - u(t - 1)^2",
        sp.Heaviside(1 - t),
        sp.Piecewise((0, t >= 1), (1, True)),
    ],
)
def test_a_pulse_however_it_is_written(u):
    y = lt.response(LAG, u).y[0]
    assert near(y.subs(t, half), 1 - sp.exp(-half))
    assert near(y.subs(t, 2), sp.exp(-1) - sp.exp(-2))
    assert near(lt.response(LAG, u, t=2).y[0], sp.exp(-1) - sp.exp(-2))


def test_the_state_equation_holds_between_the_switches_and_the_state_never_jumps():
    plant = PLANT.subs(a=2)
    u = sp.Matrix([sp.Piecewise((t, t < 1), (sp.sin(t), t < 3), (0, True)), sp.Heaviside(t - 2)])
    motion = lt.response(plant, u, [1, 0])
    x, tiny = motion.x, sp.Rational(1, 10**25)
    for moment in (half, 3 * half, 5 * half, 4):
        slope = (x.subs(t, moment + tiny) - x.subs(t, moment - tiny)) / (2 * tiny)
        now = x.subs(t, moment), u.subs(t, moment)
        gap = slope - plant.A * now[0] - plant.B * now[1]
        assert all(abs(entry.evalf(30, maxn=200)) < 1e-20 for entry in gap)
        assert near(motion.y[0].subs(t, moment), (plant.C * now[0] + plant.D * now[1])[0])
    for moment in (1, 2, 3):
        assert all(map(near, x.subs(t, moment - tiny), x.subs(t, moment)))


def test_a_delayed_impulse_and_a_symbolic_delay():
    y = lt.response(lt.ss(-1, 1, 1, 1), "3t δ(t - 2)").y[0]
    assert y == 6 * sp.exp(2 - t) * sp.Heaviside(t - 2, 1) + 6 * sp.DiracDelta(t - 2)
    late = lt.response(LAG, "u(t - T)")
    assert late.subs(T=1).y == lt.response(LAG, "u(t - 1)").y
    assert late.assuming == (sp.Symbol("T") > 0)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    st.integers(-3, 3),
    st.lists(st.tuples(st.integers(-2, 2), st.integers(-2, 2)), min_size=2, max_size=4),
)
def test_samples_drive_the_recursion(a, steps):
    plant = lt.ss(PLANT.A, PLANT.B, PLANT.C, PLANT.D, dt=True).subs(a=a)
    y = lt.response(plant, [list(row) for row in zip(*steps, strict=True)], [1, 0]).y[0]
    x = sp.Matrix([1, 0])
    for moment, values in enumerate([*steps, (0, 0), (0, 0)]):
        u = sp.Matrix(values)
        assert near(y.subs(k, moment), (plant.C * x + plant.D * u)[0])
        x = plant.A * x + plant.B * u


def test_one_entry_for_each_input_is_still_a_step():
    wire = lt.tf("1", dt=True)
    assert lt.response(wire, [2]).y[0] == 2
    assert lt.response(wire, [2, 0]).y[0] == 2 * sp.KroneckerDelta(k, 0)


@pytest.mark.parametrize(
    ("u", "message"),
    [("sin(u(t - 1))", "factor"), ("1 if a > 0, else 2", "moment"), ([1, 2], "1 input")],
)
def test_what_is_no_switch(u, message):
    with pytest.raises(lt.InputError, match=message):
        lt.response(LAG, u)


def test_other_readers_of_signals():
    motion = lt.response(LAG, "u(t - 1)", 5)
    assert lt.initial_state(LAG, motion.y, u="u(t - 1)") == sp.Matrix([5])
    with pytest.raises(lt.NoSolutionError):
        lt.initial_state(LAG, motion.y)
    with pytest.raises(lt.InputError, match="pade"):
        lt.from_impulse_response("exp(-t) u(t - 1)")
    assert lt.blocking_input("(s - 2)/(s + 1)", 2).u[0].has(sp.exp(2 * t))


@pytest.mark.parametrize(
    "call",
    [
        lambda: lt.transition_matrix("[3]", 10**11, dt=True),
        lambda: lt.transition_matrix("[1 1; -1 1]", 10**11, dt=True),
        lambda: lt.transition_matrix("[log(2)]", 10**11),
        lambda: lt.gram(lt.ss(half, 1, dt=True), "c", 10**9),
        lambda: lt.step_response("1/(z - 3)", 10**10),
    ],
)
def test_a_huge_power_is_refused_at_once(call):
    with pytest.raises(lt.LimitError, match="digits"):
        call()


@pytest.mark.parametrize("variable", ["s", "z"])
def test_where_the_roots_of_a_cubic_meet(variable):
    G = lt.tf("1/(x^3 + a x^2 + b x + 1)".replace("x", variable))
    cases = lt.sweep(lt.step_response, G)
    for point in ({"a": 3, "b": 3}, {"a": -1, "b": -1}):
        assert cases.at(point) == lt.step_response(G.subs(point))


def test_a_case_is_defined_on_the_whole_of_itself():
    a = sp.Symbol("a")
    for condition, value in lt.sweep(lt.impulse_response, "a*z/(z - a/4)^2"):
        if condition.at(a=0):
            assert [value[0].xreplace({a: sp.S.Zero, k: sp.S(j)}) for j in (0, 1)] == [0, 0]
