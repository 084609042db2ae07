import pickle

import numpy as np
import pytest
import sympy as sp
from samples import all_calls

import symlti as lt
from symlti import k, s, t
from symlti.values import Value

a = sp.Symbol("a")
CUBIC = "1/(s^3 + 2s^2 + 3s + 5)"
AT_ONE = 0.0916130937941012  # its step response


@pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
def test_one_result_of_every_function_can_be_rounded_and_typeset():
    for sample in {call.f: call for call in all_calls().values()}.values():
        result = sample()
        rounded = lt.evalf(result)
        assert type(rounded) is type(result) or isinstance(result, (sp.Basic, sp.MatrixBase))
        assert str(rounded) and "mathtt" not in lt.latex(rounded)
        if isinstance(result, Value):
            assert sp.latex(result) == lt.latex(result)


def test_every_digit_is_right_although_the_terms_cancel():
    x = lt.c2d("1/(s(s + 1)(s + 2))", "1e-9").expr.subs(lt.z, 2)
    assert abs(lt.evalf(x, 6) / x.evalf(30, maxn=500) - 1) < 1e-5


def test_factors_are_monic_and_short_integers_stay():
    rounded = lt.evalf("(2s + 1)/((3s + 1)(s + 2)^2)")
    assert str(rounded) == "0.6667*(s + 0.5)/((s + 0.3333)*(s + 2)**2)"
    assert lt.poles(lt.tf("1/(3s + 1)").evalf(2)) == [sp.Rational(-33, 100)]


@pytest.mark.parametrize("plant", [CUBIC, CUBIC + "^2", "a/(z^3 - 0.5z^2 + 0.3z + 0.1)"])
def test_damped_sines(plant):
    exact = lt.step_response(plant)[0]
    rounded, point = lt.evalf(exact, 12), {t: 3, k: 3, a: 2}
    assert not rounded.has(sp.I, sp.RootSum) and rounded.has(sp.sin)
    assert abs(rounded.subs(point) - exact.subs(point).evalf(20)) < 1e-9


@pytest.mark.parametrize("digits", [0, 2.5, "4", True, 10**9])
def test_what_are_no_digits(digits):
    with pytest.raises(lt.InputError, match="digits"):
        lt.evalf(1, digits)


def test_arrays_of_real_values():
    y = sp.lambdify(t, lt.step_response(CUBIC)[0])(np.array([0, 1]))
    assert np.isrealobj(y) and np.allclose(y, [0, AT_ONE])
    y = sp.lambdify((t, a), lt.step_response(CUBIC.replace("5", "a"))[0])(1, np.array([5, 5]))
    assert np.isrealobj(y) and np.allclose(y, AT_ONE)
    poles = sp.lambdify(a, lt.poles("1/(s^3 + s + a)"))(2.0)
    assert np.allclose(np.poly(poles), [1, 0, 1, 2])
    assert np.allclose(np.poly(sp.lambdify((), lt.poles(CUBIC))()), [1, 2, 3, 5])
    for period in (1, a):
        held = lt.c2d(lt.ss(lt.tf(CUBIC)), period)
        assert np.isclose(sp.lambdify(a, held.B)(1.0)[0, 0], AT_ONE)


@pytest.mark.parametrize("plant", ["1/(z(z - 0.5))", "z/(z - 0.5)", "1/(z - 2)"])
def test_a_sequence_takes_whole_numbers_and_is_still_sympys_own(plant):
    y = lt.impulse_response(plant)[0]
    assert np.allclose(sp.lambdify(k, y)(np.arange(70)), [float(y.subs(k, j)) for j in range(70)])
    plain = sp.sympify(str(y))
    assert y == plain == pickle.loads(pickle.dumps(y)) and hash(y) == hash(plain)


def test_the_integral_of_a_sum_over_roots():
    assert abs(sp.integrate(lt.impulse_response(CUBIC)[0], (t, 0, 1)).evalf() - AT_ONE) < 1e-10


def test_a_parameter_is_not_taken_for_the_root():
    assert str(lt.impulse_response("1/(s^3 + s + w)")[0]).startswith("RootSum(_root**3 + _root + w")


def test_a_name_is_given_once_and_takes_no_parameters_letter():
    shown = str(lt.response("1/(s^2 + omega*s + k)", 1))
    assert shown.count("sqrt") == 1 and shown.endswith("where β = sqrt(4*k - omega^2)")


def test_decimals_stand_beside_short_forms_and_before_long_ones():
    assert str(lt.tf(1 / (s + sp.sqrt(2)))).endswith("≈ 1/(s + 1.414)")
    lines = str(lt.c2d("1/(s(s + 1)(s + 2))", 0.1)).split("\n")
    assert lines[1].startswith("G(z) ≈ 0.0001547") and lines[2].startswith("exactly")
    assert "≈" not in str(lt.tf("1/(s + sqrt(2)*a)"))


def test_a_tiny_or_a_huge_exponential():
    assert lt.is_stable("[exp(-10^12) - a]").at(a=1)
    with pytest.raises(lt.LimitError):
        lt.ss("[exp(10^12*log(3))]") * 1
