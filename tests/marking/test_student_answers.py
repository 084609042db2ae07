"""Answers as students type them: the right, their near misses, and the doubtful."""

import warnings

import pytest
import sympy as sp

import symlti as lt

a, b, K, T, w, R, C = sp.symbols("a b K T w R C")
s, t, k = lt.s, lt.t, lt.k
e, half, I = sp.exp(-t), sp.Rational(1, 2), sp.I

RANK = lt.rank("[1 a; a 1]")
THREE_RANKS = lt.rank("[a 0; 0 a*(a - 1)]")
ROTATION = lt.transition_matrix("[0 1; -1 0]")
JORDAN = lt.transition_matrix("[-1 1; 0 -1]")
SHIFT = lt.transition_matrix("[0 1; 0 0]", dt=True)
DELAYED = lt.impulse_response("1/(z - 1/2)")
DIRECT = lt.impulse_response("(s + 2)/(s + 1)")
TABLE = lt.routh("s^3 + 3s^2 + 2s + K")
GAIN = lt.is_hurwitz("s^3 + 3s^2 + 2s + K")
NONZERO = lt.is_controllable("[0 a; 0 0]", "[0; 1]")
MOTION = lt.response(lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0]"), 1)
MODES = lt.sweep(lt.uncontrollable_modes, "[-1 0; 0 -2]", "[a; a]")
SOLVABLE = lt.sweep(lt.is_controllable, "[0 a; 0 0]", "[0; 1]")

# The expected result, right answers, and wrong ones.
ANSWERS = [
    ([], ["none", "None.", "no zeros", "no finite zeros", "∅", "{}", "[]"], ["0", "-1"]),
    ([sp.S.Zero], ["0", "s = 0", "{0}"], ["none", "[]"]),
    (sp.zeros(2, 0), ["none", "{}", "0"], ["[1; 0]"]),
    (e / 2, ["1/2 e^(-t)", "1/2 exp(-t)", "0.5e^-t", "½e⁻ᵗ", "E^(-t)/2", "1/2 e^-t u(t)",
             "y(t) = 0.5e^(-t), t ≥ 0", "e^(-t)/2 for t >= 0", "1/2 e^(-t)1(t)", "Exp[-t]/2",
             "e^(-t)/2 if t ≥ 0; 0 if t < 0", r"\boxed{\tfrac12 e^{-t}}", "e^(-t)/2 (t > 0)."],
     ["1/2 e^t", "2 e^(-t)", "e^(-t)/2 if t > 1; 0 otherwise"]),
    (t * e**2, ["te^-2t", "te^(-2t)", "t e^{-2t}", "texp(-2t)", "te^-2tu(t)"], ["te^2t"]),
    (e * (sp.cos(2 * t) + sp.sin(2 * t) / 2),
     ["e^-t(cos2t + 1/2 sin2t)", "e^-tcos(2t) + 0.5e^-tsin(2t)", "cos 2t * e^-t + e^-t sin(2t)/2"],
     ["e^-t(cos2t + 2sin2t)"]),
    (t * sp.sin(t), ["tsin(t)", "tsint", "t sin t u(t)"], ["tcost"]),
    (sp.sin(t / 2), ["sin0.5t"], ["sin5t"]),
    (sp.sin(sp.sqrt(3) * t), ["sin(√3t)", "sin(sqrt3 t)", "sin(sqrt 3 t)"], ["sin(sqrt(3t))"]),
    (sp.sin(t) + sp.cos(t), ["√2 sin(t + 45°)", "√2cos(t - 45 deg)"], ["√2 sin(t + 45)"]),
    (K * (1 - sp.exp(-a * t)), ["K(1 - e^-at)", "K - Ke^(-at)"], ["K - Ke^(at)"]),
    (sp.sin(w * t) / w, ["sin(wt)/w", "(sin wt)/w", "(1/w)sinwt"], ["w sin(wt)"]),
    (k * 2**k, ["k2^k", "k 2^k", "k(2)^k", "y[k] = k·2^k u[k]", "k 2^k, k = 0, 1, 2, ..."],
     ["2^k"]),
    (DELAYED, ["(1/2)^(k-1) u(k-1)", "2(1/2)^k - 2δ[k]", "0.5^(k-1) for k ≥ 1",
               "0 if k = 0, 0.5^(k-1) if k ≥ 1", "0.5^(k-1) if k > 0; 0 otherwise"],
     ["(1/2)^(k-1)", "0.5^k for k ≥ 1", "1 if k = 0, 0.5^(k-1) otherwise", "0.5^(k-1) for k ≥ 2"]),
    (DIRECT, ["δ(t) + e^-t", "e^(-t)(u(t) + delta(t))", r"\delta(t) + e^{-t}",
      "dirac(t) + exp(-t)"],
     ["e^-t", "2δ(t) + e^-t", "δ'(t) + e^-t"]),
    (SHIFT, ["[delta(k) delta(k-1); 0 delta(k)]", "[δ[k], δ[k - 1]; 0, δ[k]]",
             "I if k = 0; [0 1; 0 0] if k = 1; 0 otherwise", "δ(k) I + δ(k-1) [0 1; 0 0]"],
     ["[delta(k) delta(k); 0 delta(k)]", "I"]),
    (ROTATION, ["[cos t, sin t; -sin t, cos t]", "[cos t sin t; -sin t cos t]",
                "e^{At} = [cost sint; -sint cost]", "((cos t, sin t), (-sin t, cos t))"],
     ["[cos t, -sin t; sin t, cos t]"]),
    (JORDAN, ["[e^-t, t e^-t; 0, e^-t]", "[e^-t te^-t; 0 e^-t]", "e^-t (I + [0 t; 0 0])",
              "Φ(t) = e^(-t) (1 t; 0 1)"], ["[e^-t, t; 0, e^-t]"]),
    (sp.Matrix([e / 2, 2 * e]), ["[1/2 e^(-t); 2 e^(-t)]", "x1(t) = e^-t/(2)\nx2(t) = 2 e^-t",
                                 "(0.5e^-t, 2e^-t)", "[0.5e^-t 2e^-t]^T"], ["[0.5e^-t 2e^-t]"]),
    (sp.Matrix([a, 2 * a]), ["[a; 2 a]", "a, 2a", "a [1; 2]"], ["[1 a; 2 a]"]),
    (sp.Matrix([[2 * a, 3]]), ["[2 a, 3]", "k1 = 2a, k2 = 3", "K = [2a 3]."], ["k1 = 3, k2 = 2a"]),
    (sp.diag(1, 2), ["diag(1, 2)", "diag([1 2])", "{{1, 0}, {0, 2}}"], ["diag(2, 1)", "I", "0"]),
    (K / (T * s + 1), ["K/(Ts+1)", "Y(s)/U(s) = K/(1 + sT)"], ["K/(Ts)"]),
    (1 / (1 + I * w * R * C), ["1/(1 + jwRC)", "G(jw) = 1/(RCw*I + 1)"], ["1/(1 - jwRC)"]),
    (s**2 + a * s + b, ["s^2 + as + b", "s² + as + b = 0", "det(sI - A) = s(s + a) + b"],
     ["s^2 + bs + a"]),
    (sp.Symbol("k_1") * s, ["k1 s", "k₁s", "k1s"], ["k1"]),
    (sp.Rational(1, 3), ["1/3 ≈ 0.333", "Rational(1, 3)"], ["0.333", "∞"]),
    (sp.oo, ["∞", "inf", "infinite", float("inf")], ["3", "-∞"]),
    ([-1, -1, -2], ["-1 (double), -2", "-1, -1 and -2", "s1 = s2 = -1, s3 = -2",
      "poles at -2, -1 twice",
                    "λ₁,₂ = -1; λ₃ = -2", "s = -1 (multiplicity 2) or s = -2"],
     ["-1 and -2", "-1, -2 (x2)"]),
    ([-1 + 2 * I, -1 - 2 * I], ["-1 ± j2", "-1 ± 2 j", "s_{1,2} = -1 ∓ 2i", "-1+2I, -1-2I",
                                "-1 + 2 j, -1 - 2 j", "-1 + j2.0, -1 - j 2"], ["-1 ± j", "1 ± j2"]),
    ([-2 * a, -a], ["-2 a, -a", "-a -2a"], ["-2, -a"]),
    (lt.root_counts("s^2 - 1"), ["1 stable, 1 unstable", "(1, 0, 1)"], ["2 stable"]),
    (RANK, ["1 if a=±1, 2 otherwise", "1 if a = 1, -1, 2 otherwise", "2 if a ≠ ±1, else 1",
            "1 if a^2 == 1 else 2", "rank = 2 for a ≠ ±1, rank = 1 for a = ±1",
            "a = ±1: 1; a ≠ ±1: 2",
            "2 when |a| ≠ 1 and 1 when |a| = 1.", "if a = ±1 then 1 else 2", "1, a = ±1\n2, a ≠ ±1",
            "If a = ±1, 1. Otherwise 2.", "2 unless a = ±1, 1 otherwise",
            "1 if a ∈ {-1, 1}; otherwise 2",
            "1 if a = 1, a = -1; 2 for all a ≠ ±1", "{1 if a = ±1, 2 otherwise}",
            r"\begin{cases} 1 & \text{if } a = \pm 1 \\ 2 & \text{otherwise} \end{cases}",
            r"\begin{cases} 1, & a = \pm 1 \\ 2, & a \neq \pm 1 \end{cases}"],
     ["1 if a = 1, 2 otherwise", "2 if a = ±1 else 1", "a = 1: 1; a ≠ ±1: 2", "2 unless a = ±1"]),
    (THREE_RANKS, ["0 if a = 0, 1 if a = 1, 2 otherwise", "if a = 0: 0, if a = 1: 1, else 2"],
     ["1 if a = 0, 1, 2 otherwise"]),
    (lt.rank("[1 a; 0 1]"), ["2", "2 for all a", "rank(M) = 2"], ["2 if a ≠ 0", "1 for all a"]),
    (MODES, ["none if a ≠ 0; -1, -2 if a = 0", "[-1, -2] if a = 0, none otherwise"], ["none"]),
    (TABLE, ["0<K<6",
      "K ∈ (0, 6)", {"stable": "0 < K < 6"}], ["0 ≤ K ≤ 6", {"stable": "0 < K ≤ 6"}]),
    (GAIN, ["(0, 6)", "The closed loop is stable for 0 < K < 6.", "K positive and K less than 6",
            "{K ∈ ℝ : 0 < K < 6}", "stable if 0 < K < 6, unstable otherwise",
            "the closed loop is unstable iff K ≤ 0 or K ≥ 6",
            "stable for 0 < K < 6; unstable for K ≤ 0; unstable for K ≥ 6"],
     ["[0, 6]", "for all K", "stable for all K > 0", "stable if 0 < K < 6; unstable if K > 5"]),
    (NONZERO, ["a ∈ ℝ \\ {0}", "ℝ \\ {0}", "for all a except 0", "controllable unless a = 0",
               "Yes, if a is nonzero", "it isn't controllable when a = 0", "any a ≠ 0",
               "a is not zero",
               "it loses controllability iff a = 0",
               "controllable if a ≠ 0, uncontrollable if a = 0"],
     ["for all a", "Yes.", "No", "for no value of a", "never unless a = 0",
     "all a except 0 and 1"]),
    (SOLVABLE, ["a ≠ 0", "yes if a ≠ 0; no if a = 0"], ["yes", "no if a ≠ 0; yes if a = 0"]),
    (lt.is_controllable("[0 a; 0 0]", "[0; b]"), ["ab ≠ 0", "a and b are nonzero"], ["a ≠ 0"]),
    (a * sp.cos(t), ["acos(t)", "acos t", "acost"], ["asin(t)"]),
    (sp.atan(2), ["tan^-1(2)", "tan⁻¹ 2", r"\tan^{-1}(2)"], ["1/tan(2)"]),
    (s**2 + 3 * s + 2, ["λ² + 3λ + 2 = 0", "[1 3 2]", [1, 3, 2]], ["[2 3 1]", "λ² + 3λ"]),
    (k * half**k, ["n 0.5^n", "k0.5^k"], ["0.5^n"]),
    (sp.Matrix([[2, -3]]), ["(2 -3)", "2 -3"], ["(2 3)"]),
    ([-1, -1, 2], [{-1: 2, 2: 1}, r"\lambda_{1,2} = -1, \quad \lambda_3 = 2"], [{-1: 1, 2: 2}]),
    (lt.markov_parameters("1/(s + 1)", 3), ["1, -1, 1"], ["-1, 1, 1", "1, -1"]),
    (lt.tf("1/(z - 1/2)"), [([2], [2, -1]), "   1\n-------\nz - 0.5"], [([1], [2, -1])]),
    (lt.ss(-1, 2, 1), [{"A": -1, "B": 1, "C": 2}], [{"A": -1, "B": 1, "C": 1}]),
    (RANK, ["rank 1 if a = ±1, rank 2 otherwise"], ["the rank is 2"]),
    (lt.is_stable(-1), ["stable, since the pole is -1"], ["No, because it has a pole."]),
    (NONZERO, ["a must not be 0", "a can't be zero", "a must be nonzero"], ["a must be > 0"]),
    (MOTION, ["t^2/2", "y(t) = 0.5t²", "[t^2/2; t]", "x1 = t^2/2, x2 = t"], ["t", "[t; t]"]),
]  # fmt: skip


@pytest.mark.parametrize(("expected", "answer"), [(x, y) for x, ys, _ in ANSWERS for y in ys])
def test_right(expected, answer):
    verdict = lt.check(expected, answer)
    assert verdict, verdict


@pytest.mark.parametrize(("expected", "answer"), [(x, y) for x, _, ys in ANSWERS for y in ys])
def test_wrong(expected, answer):
    assert not lt.check(expected, answer)


def test_a_late_start_is_wrong():
    assert lt.check(e, "e^-t u(t - 1)").status == "wrong"


@pytest.mark.parametrize(("expected", "answer"), [
    (s / 2, "1/2s"), (e, "e-t"), (2 * e**2, "2e-2t"), (sp.sin(t) ** 2, "sin2(t)"),
    (K, "Ki"), (a, "a1"), (a * b, "abc"), (s**2, "s2"), (DIRECT, "δ(t)^2"),
    (a * b * sp.Symbol("ab") * sp.Symbol("bs") * s, "abs*2"),
    (sp.Matrix([[1, 2]]), "k2 = 2, k2 = 1"),
    ([-1, -1, -1], "s1,2,3 = -1, -1"), (MODES, "-1, -2 if a = 0, -1, -1 otherwise"),
    (RANK, "1 if, 2 otherwise"), (RANK, "2 otherwise, 1 if a = ±1"), (NONZERO, "No, a ≠ 0"),
    (sp.sqrt(a), "a^1/2"), (a * e, "a(0) e^-t"), (lt.ss(-1, 2, 1), "A = -1; B = 2"),
    (GAIN, "K near 6"), (a * b > 0, "for all a and b ≠ 0"), (TABLE, {}), (TABLE, {"x": 1}),
])  # fmt: skip
def test_refused(expected, answer):
    with pytest.raises(lt.InputError):
        lt.check(expected, answer)


def test_a_choice_between_two_readings_is_said():
    with pytest.warns(UserWarning, match=r"\(1/2\)\*s and not as 1/\(2\*s\)"):
        assert lt.check(sp.sin(sp.sqrt(3) * t / 2), "sin(sqrt(3)/2 t)")
    with pytest.warns(UserWarning, match="read as 'or'"):
        assert lt.check(RANK, "1 if a = 1 and a = -1; 2 otherwise")


@pytest.mark.filterwarnings("ignore:In the answer")
def test_ranges_that_do_not_meet_are_alternatives():
    assert lt.check(NONZERO, "a < 0, a > 0")
    assert lt.check(~GAIN, "K ≤ 0, K = 6, K > 6")
    assert lt.check(sp.Eq(a, 0), "a ≤ 0, a ≥ 0")
    assert not lt.check(NONZERO, "a < 0 and a > 0")


def test_a_wrong_verdict_tells_how_the_answer_was_read():
    with pytest.warns(UserWarning, match="exponent"):
        assert "is read as (e^-t)/2" in lt.check(sp.exp(-2 * t / T), "e^-t/T").reason


def test_a_rounded_answer_is_told_so():
    assert "must be exact" in lt.check(sp.sqrt(2), "1.414").reason
    assert "must be exact" not in lt.check(sp.sqrt(2), "1.2").reason


@pytest.mark.parametrize(("function", "arguments"), [
    (lt.impulse_response, ["(s^2 + 1)/(s + a)"]),
    (lt.step_response, ["1/(z^2 - z + 1/3)"]),
    (lt.step_response, ["1/(z^2 (z - 1)^2)"]),
    (lt.transition_matrix, ["[0 1; -2 -2]"]),
    (lt.poles, ["1/(s^3 + s + 1)"]),
    (lt.tf, ["[1/s a; 0 1/(s + a)]"]),
    (lt.root_counts, ["s^2 + a*s + 1"]),
    (lt.controllability_indices, ["[0 1; 0 0]", "[0 0; a 1]"]),
    (lt.relative_degree, ["a/(s + 1)"]),
    (lt.sweep, [lt.acker, "[0 a; 2 -1]", "[0; 1]", [-1, -2]]),
    (lt.sweep, [lt.transition_matrix, "[0 1; a 0]"]),
    (lt.sweep, [lt.poles, "(s + a)/((s + 1)(s + 2))"]),
])  # fmt: skip
def test_what_is_printed_is_a_right_answer(function, arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lt.AssumptionWarning)
        result = function(*arguments)
    assert lt.check(result, str(result))


def test_a_signal_need_be_right_only_from_time_zero_on():
    assert lt.check(lt.step_response("1/(s + 1)"), "1 - e^(-abs(t))")
    assert lt.check(1 - e, "1 - e^t").counterexample["t"] > 0


def test_the_values_differ_at_the_point_that_is_named():
    point = lt.check(sp.sqrt(a * b), "sqrt(a) sqrt(b)").counterexample
    assert point["a"] < 0 and point["b"] < 0


def test_a_gain_and_a_phase_need_be_right_only_at_positive_frequencies():
    gain = lt.frequency_response("1/(s(s + 1))", "w")
    assert lt.check(gain.magnitude, "1/(w sqrt(1 + w^2))")
    assert lt.check(gain.phase, "-pi/2 - atan(w)")
    assert not lt.check(gain.phase, "pi/2 - atan(w)")
    assert not lt.check(w, "abs(w)")


def test_a_long_delay_is_compared():
    delayed = lt.step_response("1/z^40")
    assert lt.check(delayed, "u(k - 40)")
    assert lt.check(delayed, "0").counterexample == {"k": 40}


def test_a_whole_number_may_count_multiples_of_pi():
    assert lt.check(sp.Ne(sp.sin(T), 0), "T ≠ k pi")
    assert not lt.check(sp.Ne(sp.sin(T), 0), "T ≠ k pi, k = 1, 2, ...")


def test_a_form_is_judged_by_its_shape():
    plant = lt.ss("[0 1; -2 -3]", "[0; a]", "[1 0]", assume="a > 0")
    modal, companion = lt.modal_form(plant), lt.controllable_form(plant)
    swap = sp.Matrix([[0, 1], [3, 0]])
    assert lt.check(modal, modal) and lt.check(companion, companion)
    assert lt.check(modal, {"T": swap * modal.T}) and lt.check(modal, {"T_inv": modal.T_inv * swap})
    assert lt.check(modal, {"sys": lt.transform(modal.sys, swap), "T": swap * modal.T})
    assert not lt.check(modal, {"sys": modal.sys, "T": swap * modal.T})
    assert not lt.check(modal, {"T": "I"}) and not lt.check(modal, {"sys": plant})
    assert lt.check(modal, {"T": (a - 1) * modal.T}).counterexample == {"a": 1}
    assert not lt.check(companion, {"sys": modal.sys})
    assert not lt.check(companion, {"T": 2 * companion.T})
    dual = lt.observable_form(plant)
    assert lt.check(dual, dual) and not lt.check(dual, {"T": 2 * dual.T})


@pytest.mark.parametrize(
    "decompose",
    [lt.controllable_decomposition, lt.observable_decomposition, lt.kalman_decomposition],
)
def test_a_decomposition_is_judged_by_its_zero_blocks(decompose):
    hidden = lt.ss("diag(-1, -2, -3, -4)", "[1; 1; 0; 0]", "[1 0 1 0]")
    plant = lt.transform(hidden, "[1 1 0 1; 0 1 2 0; 1 0 1 1; 1 1 1 3]")
    form = decompose(plant)
    assert lt.check(form, {"T": sp.diag(1, 2, 3, 4) * form.T})
    assert not lt.check(form, {"T": "I"}) and not lt.check(form, {"sys": plant})
