"""The usual slips in giving a signal or a system are understood, refused or pointed out."""

import pytest
import sympy as sp

import symlti as lt

t, k = lt.t, lt.k
a, w, A = sp.symbols("a w A")
WIRE, SAMPLED = lt.tf("1"), lt.tf("1", dt=True)


@pytest.mark.parametrize(("u", "expected"), [
    ("step", 1), ("unit step", 1), ("Ramp", t), ("2 ramp + step", 2 * t + 1),
    ("impulse", sp.DiracDelta(t)), ("3u(t)", 3), ("e^-2t u(t)", sp.exp(-2 * t)), ("1(t)", 1),
    ("te^-t, t ≥ 0", t * sp.exp(-t)), ("tsin2t", t * sp.sin(2 * t)), ("sin(wt)", sp.sin(w * t)),
    ("e^(-at)", sp.exp(-a * t)), ("u(t) = 2", 2), ("δ'(t)", sp.DiracDelta(t, 1)),
    ("Asin(wt)", A * sp.sin(w * t)), ("Ate^-t", A * t * sp.exp(-t)), ("asin(t)", a * sp.sin(t)),
    ("k t", k * t), ("z", lt.z),
])  # fmt: skip
def test_an_input_passes_through_a_wire(u, expected):
    assert lt.response(WIRE, u).y[0] == expected


@pytest.mark.parametrize(("u", "samples"), [
    ("step", [1, 1, 1, 1]), ("ramp", [0, 1, 2, 3]), ("impulse", [1, 0, 0, 0]),
    ("u[k - 2]", [0, 0, 1, 1]), ("2^k u(k-1)", [0, 2, 4, 8]), ("δ[k-1] + k2^k", [0, 3, 8, 24]),
])  # fmt: skip
def test_a_sequence_passes_through_a_wire(u, samples):
    y = lt.response(SAMPLED, u).y[0]
    assert [y.subs(k, step) for step in range(4)] == samples


@pytest.mark.parametrize(("system", "u", "message"), [
    (lt.ss(-1, 1, 1), "1/s", "written in s"), (WIRE, 1 / lt.s, "written in s"),
    (SAMPLED, "z/(z - 1)", "written in z"), (SAMPLED, "1/s", "written in s"),
    (SAMPLED, "(1/2)^n", "written in n"), (SAMPLED, "t", "written in t"),
    (WIRE, "(1/2)^k", "written in k"), (WIRE, "parabola", "word parabola"),
    (WIRE, "u(t)", "unit step"), (SAMPLED, "u(k - 0.5)", "whole"), (WIRE, "e-t", "ambiguous"),
    (lt.tf("1", dt="T"), "ramp", "ambiguous"), (WIRE, "bcoswt", "ambiguous"),
])  # fmt: skip
def test_what_is_no_input(system, u, message):
    for function in (lt.response, lt.steady_state):
        with pytest.raises(lt.InputError, match=message):
            function(system, u)


def test_other_signals_are_no_transforms_either():
    with pytest.raises(lt.InputError, match="written in s"):
        lt.from_impulse_response("1/(s + 1)")
    with pytest.raises(lt.InputError, match="written in s"):
        lt.initial_state(lt.ss(-1, 1, 1), "1/(s + 1)", 1)


def test_a_parameter_keeps_its_name():
    step = sp.Symbol("step")
    assert lt.response(WIRE, step).y[0] == step
    assert lt.response(lt.tf("step"), "step").y[0] == step**2
    assert lt.response(SAMPLED, "2^n", t="n").y[0] == 2 ** sp.Symbol("n")


def test_a_lone_name_that_may_be_a_ramp_is_pointed_out():
    with pytest.warns(UserWarning, match=r"write a\*t"):
        lt.response(WIRE, "at")


@pytest.mark.parametrize("call", [
    lambda: lt.is_stable("[-1 exp(2t); 0 -1]"),
    lambda: lt.is_stable("[-1 exp(2t); exp(t/3) -1]"),
    lambda: lt.sweep(lt.charpoly, "[-1 t; 0 -1]"),
    lambda: lt.sweep(lt.acker, "[0 t; 0 0]", "[0; 1]", [-1, -1]),
    lambda: lt.is_controllable(lt.ss(sp.eye(1), sp.Matrix([sp.sin(t)]))),
])  # fmt: skip
def test_a_system_that_varies_with_time_is_warned_of_once(call):
    with pytest.warns(UserWarning, match="t in [AB] is taken as a constant parameter") as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_spring_is_no_time():
    assert lt.is_stable("[0 1; -k -1]").check("k > 0")


@pytest.mark.parametrize("function", [lt.is_coprime, lt.bezout])
def test_two_polynomials_share_a_variable(function):
    assert function([1, 1], "z + 2") == function("z + 1", "z + 2")
    with pytest.raises(lt.InputError, match="one variable"):
        function("s + 1", "z + 2")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("x", ["λ", "lambda", "x"])
def test_a_polynomial_in_another_variable(x):
    assert lt.is_hurwitz(f"{x}^2 + a {x} + 1").check("a > 0")
    assert lt.is_schur(f"{x} - a = 0").check("|a| < 1")
    assert lt.routh(f"{x}^2 - 1").counts == lt.root_counts(f"{x}^2 - 1") == (1, 0, 1)
    assert lt.is_coprime(f"{x} + a", f"{x}^2 - 1").check("a ≠ ±1")
    assert lt.is_hurwitz(f"s + {x}").check(f"{x} > 0")
    assert lt.is_coprime(x, "s + 1").check(f"{x} ≠ 0")


def test_a_polynomial_without_a_variable_is_pointed_out():
    with pytest.warns(UserWarning, match="a, r are parameters and the degree is 0"):
        lt.is_hurwitz("r^2 + a r + 1")


@pytest.mark.filterwarnings("error")
def test_an_operating_point_is_no_time():
    assert lt.is_stable(sp.Matrix([-1 - sp.Function("q")(t) ** 2]))


@pytest.mark.parametrize("coefficients", ["1 -3 -2", "1 a b", "a -1"])
def test_coefficients_need_their_brackets(coefficients):
    with pytest.raises(lt.InputError, match="put a list in brackets"):
        lt.is_hurwitz(coefficients)
    assert lt.tf("2 a - 1", "s -1").expr.equals((2 * a - 1) / (lt.s - 1))


@pytest.mark.parametrize(("call", "remark"), [
    (lambda: lt.tf("1/(S + 1)"), "no s or z"), (lambda: lt.tf("1/(1 - q^-1)"), "no s or z"),
    (lambda: lt.tf("1/(s^2 + a_1s + 1)"), r"a_1\*s"), (lambda: lt.tf("1/(s(Tms + 1))"), r"Tm\*s"),
    (lambda: lt.is_hurwitz("s^2 + k_ds + 1"), r"k_d\*s"), (lambda: lt.ss("[e^(-aT)]"), r"a\*T"),
    (lambda: lt.ss("[cos(wt)]"), r"w\*t"), (lambda: lt.ss("[m g; mg 0]"), r"m\*g"),
    (lambda: lt.response(WIRE, "δ"), "constant"), (lambda: lt.response(WIRE, "sin(x)"), "constant"),
])  # fmt: skip
def test_a_name_that_is_probably_no_parameter_is_pointed_out(call, remark):
    with pytest.warns(UserWarning, match=remark) as caught:
        call()
    assert len(caught) == 1
