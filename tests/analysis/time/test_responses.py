"""Transition matrices, responses and final values against their equations and against mpmath."""

import pickle
import warnings

import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from signal_oracle import agree, close, expm, held, numeric, squares, triples

import symlti as lt
from symlti import k, s, t, z

a, b, w = sp.symbols("a b w")
HALF, LATER = sp.Rational(1, 2), sp.Rational(7, 10)
CUBIC = sp.Matrix([[0, 1, 0], [0, 0, 1], [-1, -3, -2]])
SPRING = lt.ss("[0 1; -1 0]", "[0; 1]", "[1 0]")
HARD = [
    CUBIC,
    sp.Matrix(sp.BlockMatrix([[CUBIC, sp.eye(3)], [sp.zeros(3), CUBIC]])),
    sp.Matrix.companion(sp.Poly((s**2 + s + 1) ** 3, s)),
    sp.Matrix.companion(sp.Poly((s**2 - s - 1) ** 2 * s**2, s)),
    sp.Matrix.companion(sp.Poly(s**7 - s - 1, s)),
    sp.Matrix([[sp.I, 1], [1, 2]]),
    sp.Matrix([[sp.sqrt(2), 1], [-3, sp.pi]]),
    sp.Matrix([[0, 1, 0], [0, 0, 1], [sp.sqrt(2), 1, 0]]),
]


def check_transition(A):
    Phi = lt.transition_matrix(A)
    assert A.has(sp.I) or not Phi.has(sp.I)
    assert agree(Phi, sp.eye(A.rows), t=0)
    assert agree(Phi.diff(t)[:, 0], A * Phi[:, 0], t=LATER)
    assert close(numeric(Phi, t=LATER), expm(A, LATER))
    powers = lt.transition_matrix(A, dt=True)
    assert A.has(sp.I) or not powers.has(sp.I)
    assert all(agree(powers, A**j, k=j) for j in (0, 1, 2, 5))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(squares())
def test_transition_matrix(A):
    check_transition(A)


@pytest.mark.parametrize("A", HARD)
def test_repeated_irrational_and_complex_modes(A):
    check_transition(A)


@settings(max_examples=12, deadline=None)
@given(squares(2, entries=(0, 1, -1, 2, a, a, -a, a - 1)), st.booleans())
def test_every_case_is_right_at_special_values(A, discrete):
    cases = lt.sweep(lt.transition_matrix, A, dt=discrete)
    for value in (0, 1, -1, 2, -2, HALF):
        Phi = cases.at(a=value)
        assert not Phi.has(sp.I)
        if discrete:
            assert all(agree(Phi, A**j, k=j, a=value) for j in (0, 1, 3))
        else:
            assert close(numeric(Phi, t=LATER), expm(A, LATER, a=value))


def test_kinds_of_damping():
    assert len(lt.sweep(lt.transition_matrix, "[0 1; -k -c]")) == 3
    with pytest.warns(lt.AssumptionWarning, match="-2 < c < 2"):
        lt.transition_matrix("[0 1; -1 -c]")


def test_a_cubic_with_parameters():
    A = sp.Matrix([[0, 1, 0], [0, 0, 1], [-2, -a, 0]])
    assert close(numeric(lt.transition_matrix(A), a=5, t=1), expm(A, 1, a=5))
    cases = lt.sweep(lt.transition_matrix, A)
    for value in (-3, 1, 4):  # a double root, a rational root, and neither
        assert close(numeric(cases.at(a=value), t=1), expm(A, 1, a=value))


def test_a_sum_over_roots_keeps_its_digits_through_cancellation():
    tiny = sp.Rational(1, 10**20)
    y = lt.impulse_response("1/(s^5 - s - 1)")[0]
    assert abs(y.subs(t, tiny).evalf(30) / (tiny**4 / 24) - 1) < 1e-25


def test_textbook_forms():
    assert lt.transition_matrix("[0 1; -w^2 0]")[0, 0] == sp.cos(w * t)
    assert lt.transition_matrix("[cos(w) sin(w); -sin(w) cos(w)]", dt=True)[0, 0] == sp.cos(w * k)
    assert lt.transition_matrix("[0 1; 2 0]")[0, 0] == sp.cosh(sp.sqrt(2) * t)


def test_the_time_may_be_anything():
    A = sp.Matrix([[-1, 1], [0, -1]])
    assert lt.transition_matrix(A, "a - b") == lt.transition_matrix(A).subs(t, a - b)
    assert lt.transition_matrix(A, -1) == lt.transition_matrix(A).subs(t, -1)
    assert lt.transition_matrix(CUBIC, 9, dt=True) == CUBIC**9
    assert lt.transition_matrix(CUBIC, 0) == sp.eye(3)
    assert lt.transition_matrix("[k]", "n", dt=True)[0] == k ** sp.Symbol("n")
    assert lt.transition_matrix("[k]")[0] == sp.exp(k * t)
    own = sp.Symbol("t", positive=True)
    assert lt.response("1/s", sp.cos(own)).y[0] == sp.sin(own)


INPUTS = [
    sp.S.One,
    t**2,
    sp.exp(-t),
    sp.sin(t),
    t * sp.cos(t + 1),
    sp.sin(t) ** 2 * sp.cosh(t),
    2**t,
]


@settings(max_examples=15, deadline=None)
@given(triples(), st.sampled_from(INPUTS), st.booleans())
def test_response_obeys_the_state_equation(system, signal, discrete):
    A, B, C = system
    time, D = k if discrete else t, sp.ones(C.rows, B.cols)
    u, x0 = sp.Matrix([signal.subs(t, time), 1][: B.cols]), sp.Matrix(range(1, A.rows + 1))
    r = lt.response(lt.ss(A, B, C, D, dt=discrete), u, x0)
    assert agree(r.x, x0, t=0, k=0) and agree(r.x_zero_state, 0 * x0, t=0, k=0)
    for x, forcing in ((r.x, B * u), (r.x_zero_input, 0 * x0)):
        after = x.subs(k, k + 1) if discrete else x.diff(t)
        assert all(agree(after, A * x + forcing, t=LATER, k=j) for j in (0, 2)[: 1 + discrete])
    assert agree(r.y, C * r.x + D * u, t=LATER, k=1)
    assert agree(r.y, r.y_zero_input + r.y_zero_state, t=LATER, k=1)


@settings(max_examples=10, deadline=None)
@given(triples())
def test_step_and_impulse_responses(system):
    A, B, C = system
    sys = lt.ss(A, B, C)
    assert agree(lt.step_response(sys).diff(t), lt.impulse_response(sys), t=LATER)
    assert close(numeric(lt.step_response(lt.ss(A, B, sp.eye(A.rows)), 2)), held(A, B, 2))
    D = sp.ones(C.rows, B.cols)
    pulses = lt.impulse_response(lt.ss(A, B, C, D, dt=True))
    assert agree(pulses, D, k=0) and agree(pulses, C * A**2 * B, k=3)


def test_resonance_is_a_case_of_its_own():
    assert lt.response(SPRING, "sin(w*t)").assuming.subs(w, 1) is sp.false
    y = lt.sweep(lt.response, SPRING, "sin(w*t)").at(w=1).y
    assert y[0] == sp.sin(t) / 2 - t * sp.cos(t) / 2


def test_a_response_assumes_that_it_is_defined():
    assert lt.response(lt.ss("[a 1; 0 b]"), x0=[0, 1]).assuming.subs({a: 1, b: 1}) is sp.false
    assert lt.response(lt.ss("[a 1; 0 a]", dt=True), x0=[0, 1]).assuming.subs(a, 0) is sp.false


def test_impulses():
    assert lt.impulse_response("(s + 2)/(s + 1)")[0] == sp.DiracDelta(t) + sp.exp(-t)
    assert lt.step_response("s^2")[0] == sp.DiracDelta(t, 1)
    assert lt.response(SPRING, "2δ(t)").y[0] == 2 * sp.sin(t)
    assert lt.response("1/z", "δ(k - 2)").y[0] == sp.KroneckerDelta(k, 3)


def test_systems_with_parts_missing():
    gain = lt.ss([], [], [], "[2 3]")
    assert lt.response(gain, ["t", 1]).y[0] == 2 * t + 3
    assert lt.transition_matrix(gain).shape == (0, 0)
    assert lt.response(lt.ss("[-1]"), x0=2).y is None
    assert lt.response(lt.tf("1/s"), 1).x is None


def test_results_pickle():
    for result in (lt.response(lt.ss(CUBIC), x0=[1, 0, 0]), lt.frequency_response("1/(s + 1)")):
        assert pickle.loads(pickle.dumps(result)) == result


def test_steady_state():
    G = lt.tf("[1/(s + 1), 1/(s - 1); (s + 3)/(s^2 + s + 1), 0]")
    u = ["1 + t + sin(2t) + exp(-t/3)", 0]
    assert agree(lt.steady_state(G, u), lt.response(G, u).y, t=300)
    assert not lt.steady_state(G, u).has(sp.exp)
    assert agree(
        lt.steady_state("1/(z - 1/2)", "cos(k)"), lt.response("1/(z - 1/2)", "cos(k)").y, k=150
    )
    with pytest.warns(lt.AssumptionWarning, match="only from rest"):
        assert lt.steady_state(lt.ss("[-1 0; 0 1]", "[1; 0]", "[1 1]")) == sp.Matrix([1])
        cases = lt.sweep(lt.steady_state, "(s - a)/((s - 1)*(s + 1))")
    assert cases.at(a=1) == sp.Matrix([1]) and cases.at(a=2) == sp.Matrix([2 - sp.exp(t) / 2])


@pytest.mark.parametrize("G", ["1/(s + a)", "1/(s^2 + a*s + 1)", "1/(z - a)", "1/(a*s + 1)"])
def test_no_final_value_comes_in_silence(G):
    for f in (lt.steady_state, lt.dcgain, lt.gram):
        with pytest.warns(lt.AssumptionWarning) as caught:
            f(lt.tf(G))
        assert caught[0].filename == __file__


def test_an_unstable_system_has_a_gain_but_no_final_value():
    with pytest.warns(lt.AssumptionWarning, match="not stable"):
        assert lt.dcgain("1/(s - 2)")[0] == -HALF
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lt.dcgain("1/(2z - 1)")[0] == 1


@pytest.mark.parametrize(
    "G", ["a*(s - 1)/(s*(s^2 + s + 3))", "(z + a)/(3z^2 - 1)", "[1/(s+i), -2]"]
)
def test_frequency_response(G):
    sys = lt.tf(G, dt=HALF if "z" in G else 0)
    expected = sys.matrix.subs({s: sp.I * w, z: sp.exp(sp.I * w / 2)})
    for frequency in (w, 3):
        gain = lt.frequency_response(sys, frequency)
        polar = gain.magnitude.multiply_elementwise((sp.I * gain.phase).applyfunc(sp.exp))
        assert not gain.magnitude.has(sp.I) and not gain.phase.has(sp.I)
        assert agree(gain, expected, a=-2, w=3) and agree(polar, expected, a=-2, w=3)
        assert agree(gain.magnitude, expected.subs({a: -2, w: 3}).applyfunc(abs), a=-2, w=3)


@settings(max_examples=20, deadline=None)
@given(
    st.lists(st.sampled_from([s, s + 1, s + a, s**2 + 1, s**3 + s + 1]), max_size=4),
    st.integers(0, 6),
)
def test_partial_fractions(factors, power):
    G = (s**power + 2) / sp.Mul(*factors)
    split = lt.partial_fractions(G)[0]
    assert agree([split], [G], s=LATER, a=5)
    for term in sp.Add.make_args(split):
        above, below = term.as_numer_denom()
        bases = [f for f, _ in sp.factor_list(below)[1] if f.has(s)]
        assert len(bases) <= 1 and all(sp.degree(above, s) < sp.degree(f, s) for f in bases)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.response(SPRING, "1/(t + 1)"), lt.InputError, "sum of polynomials"),
        (lambda: lt.response(SPRING, "exp(t^2)"), lt.InputError, "sum of polynomials"),
        (lambda: lt.response(SPRING, "sqrt(t)"), lt.InputError, "sum of polynomials"),
        (lambda: lt.response(SPRING, sp.Function("u")(t)), lt.InputError, "sum of polynomials"),
        (lambda: lt.response(SPRING, [1, 2]), lt.InputError, "1 input"),
        (lambda: lt.response(SPRING, 1, [1, 2, 3]), lt.InputError, "x0 is 3×1"),
        (lambda: lt.response("1/s", 1, 1), lt.InputError, "no state"),
        (lambda: lt.response("1/z", "sin(t)"), lt.InputError, "time is discrete"),
        (lambda: lt.step_response("z"), lt.NoSolutionError, "not causal"),
        (lambda: lt.step_response("1/s", -1), lt.InputError, "from 0 on"),
        (lambda: lt.step_response("1/z", HALF), lt.InputError, "whole number"),
        (lambda: lt.transition_matrix("[k]", dt=True), lt.InputError, "t= gives"),
        (lambda: lt.transition_matrix("[1]", method="pade"), lt.InputError, "method"),
        (lambda: lt.steady_state("1/(s^3 + s + a)"), lt.NoSolutionError, "parameters decide"),
        (lambda: lt.dcgain("1/(z - 1)"), lt.NoSolutionError, "pole at z = 1"),
        (lambda: lt.frequency_response(SPRING, 1), lt.NoSolutionError, "pole at s = i"),
        (lambda: lt.frequency_response("1/(s + omega)"), lt.InputError, "w= gives"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("last", ["(b + 1)*c", "c/2", "1/c", "sqrt(c)"])
def test_a_root_sum_is_the_one_that_sympy_would_rebuild(last):
    entry = lt.transition_matrix(f"[0 1 0; 0 0 1; -k10 -k2 -{last}]")[0, 0]
    (total,) = entry.atoms(sp.RootSum)
    again = sp.PurePoly(total.expr, total.poly.gen)
    assert total.poly == again and hash(total.poly) == hash(again)


def test_the_exponential_with_long_residues_agrees_with_its_series():
    k, m = sp.symbols("k1:6", positive=True), sp.symbols("m1:6", positive=True)
    K = sp.diag(*k) + sp.Matrix(5, 5, lambda i, j: int(abs(i - j) == 1))
    A = -2 * sp.diag(*m) ** -1 * K
    point = dict(zip(k + m, range(2, 12), strict=True))
    entry = lt.transition_matrix(A)[0, 0].xreplace(point).subs(lt.t, sp.Rational(1, 10))
    series = sum(((A.xreplace(point) / 10) ** j)[0, 0] / sp.factorial(j) for j in range(20))
    assert abs(entry.evalf(25) - series) < 1e-20
