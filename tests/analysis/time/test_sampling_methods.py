import pickle

import mpmath
import pytest
import sympy as sp

import symlti as lt
from symlti import k, s, z

CUBIC = "1/(s^3 + 2s^2 + 3s + 1)"
T = sp.Rational(1, 10)


def near(x, y, digits=25):
    return abs(sp.N(x, digits + 15) - sp.N(y, digits + 15)) < sp.Rational(1, 10**digits)


@pytest.mark.parametrize(("n", "m"), [(0, 0), (1, 1), (3, 3), (4, 2)])
def test_an_approximant_has_the_series_of_the_delay(n, m):
    delay = sp.Symbol("T")
    num, den = sp.fraction(lt.pade(delay, n, m).expr)
    series = sum((-delay * s) ** j / sp.factorial(j) for j in range(n + m + 1))
    assert (sp.degree(num, s), sp.degree(den, s)) == (m, n)
    assert sp.rem(sp.expand(den * series - num), s ** (n + m + 1), s) == 0


@pytest.mark.parametrize("arguments", [(-1, 1), (1, 1.5), (1, 1, 2), ("2s", 1), ("i", 1)])
def test_what_is_no_delay(arguments):
    with pytest.raises(lt.InputError):
        lt.pade(*arguments)


@pytest.mark.parametrize(
    "plant",
    [CUBIC, "(s + 2)/(s(s^3 + s + 1))", "1/(s^3 + sqrt(2)s^2 + pi*s + 1)", "1/(s^3 + s + 1)^2"],
)
def test_a_held_plant_is_short_and_has_the_exponential_of_an_independent_routine(plant):
    system = lt.ss(lt.tf(plant))
    held, n = lt.c2d(system, T), system.nstates
    with mpmath.workdps(50):
        block = system.A.row_join(system.B).col_join(sp.zeros(1, n + 1)) * T
        expected = sp.Matrix(mpmath.expm(mpmath.matrix(block.evalf(50).tolist())))[:n, :]
    assert all(map(near, held.A.row_join(held.B), expected))
    sampled = lt.c2d(plant, T)
    gain = system.C * (2 * sp.eye(n) - expected[:, :n]).LUsolve(expected[:, n])
    assert near(sampled.expr.subs(z, 2), gain[0])
    assert len(str(sampled)) < 400 and pickle.loads(pickle.dumps(sampled)) == sampled


def test_what_sampling_keeps_is_proved():
    sampled = lt.c2d(CUBIC, T)
    assert lt.dcgain(sampled) == sp.Matrix([1])
    assert not lt.is_stable(lt.feedback(-sampled))
    assert (sampled - lt.tf(lt.c2d(lt.ss(lt.tf(CUBIC)), T))).expr == 0
    traceless = lt.c2d(lt.ss(lt.tf("1/(s^3 + s + 1)")), 1)
    assert lt.charpoly(traceless).subs(z, 0) == -1


def test_a_gain_that_is_designed_on_long_constants_places_the_poles_exactly():
    held = lt.c2d(lt.ss(lt.tf(CUBIC)), T)
    loop = lt.state_feedback(held, lt.place(held, [0, "1/2", "1/2"]))
    assert sp.expand(lt.charpoly(loop) - z * (z - sp.S.Half) ** 2) == 0


def test_a_symbolic_period_and_the_samples_of_the_step():
    sampled = lt.c2d(CUBIC, "T").subs(T=T)
    assert near(lt.step_response(sampled)[0].subs(k, 7), lt.step_response(CUBIC, 7 * T)[0])


@pytest.mark.parametrize(
    ("plant", "poles", "zeros"),
    [
        ("(s + 2)/(s + 3)", [-3], [-2]),
        ("5/(s(s^2 + 2s + 5))", [0, -1 + 2 * sp.I, -1 - 2 * sp.I], [None, None]),
        ("s/(s + 1)^2", [-1, -1], [0]),
    ],
)
def test_matched_poles_zeros_and_gain(plant, poles, zeros):
    G, sampled = lt.tf(plant).expr, lt.c2d(plant, T, "matched").expr
    shape = sp.Mul(*[z + 1 if r is None else z - sp.exp(r * T) for r in zeros])
    ratio = sampled * sp.Mul(*[z - sp.exp(r * T) for r in poles]) / shape
    assert near(ratio.subs(z, 2), ratio.subs(z, 3))
    tiny = sp.Rational(1, 10**12)
    assert near(sampled.subs(z, 1 + tiny * T) / G.subs(s, tiny), 1, 10)


def test_matching_with_every_zero_at_infinity_and_with_an_alias():
    assert lt.zeros(lt.c2d("1/(s + 1)", T, "matched", strictly_proper=False)) == [-1]
    with pytest.raises(lt.NoSolutionError, match="z = 1"):
        lt.c2d("1/(s^2 + pi^2)", 2, "matched")


@pytest.mark.parametrize("kind", [lt.tf, lambda text: lt.ss(lt.tf(text))])
def test_prewarping_keeps_one_frequency(kind):
    plant = kind("(s + 2)/(s^2 + s + 3)")
    sampled = lt.c2d(plant, T, "tustin", prewarp=7)
    assert near(lt.tf(sampled).expr.subs(z, sp.exp(7 * T * sp.I)), lt.tf(plant)(7 * sp.I))
    with pytest.raises(lt.InputError, match="Nyquist"):
        lt.c2d(plant, T, "tustin", prewarp=40)
    with pytest.raises(lt.InputError, match="tustin"):
        lt.c2d(plant, T, prewarp=1)
