"""Standard questions whose answers have a trap in them."""

import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt

a, K, T = sp.symbols("a K T")


def test_a_loop_at_zero_gain_shows_both_readings():
    stable = lt.is_stable(lt.feedback(lt.tf("K/(s(s + 1)(s + 2))")))
    assert stable.as_set() == sp.Interval.Ropen(0, 6)
    assert stable.aside.as_set() == sp.Interval.open(0, 6)
    assert "without cancellation" in stable.check("0 < K < 6").reason
    assert stable.check(str(stable))
    assert lt.is_stable(lt.tf("1/(s + K)")).aside is None


def test_an_integrator_does_not_assume_the_answer():
    larger = lt.with_integrator(lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]"))
    assert larger.assuming is sp.true
    assert lt.is_controllable(larger).expr == sp.Ne(a, 0)


def test_an_input_that_may_decay_leaves_a_steady_state_only_if_it_does_not():
    cases = lt.sweep(lt.steady_state, "1/(s + 1)", "exp(-a t)")
    for value in (-2, -1, 0, 1, 2):
        assert cases.at(a=value) == lt.steady_state("1/(s + 1)", sp.exp(-value * lt.t))
    with pytest.warns(lt.AssumptionWarning, match="a > 0"):
        assert lt.steady_state("1/(s + 1)", "exp(-a t)") == sp.zeros(1)


@pytest.mark.parametrize("G", ["(s^3 + 1)/(s^2 - 2)", "1/(s^2 + 3s + 1)^2"])
def test_real_poles_get_fractions_of_their_own(G):
    found = lt.partial_fractions(G)[0]
    assert sp.expand(sp.radsimp((found - lt.tf(G).expr).subs(lt.s, 7))) == 0
    assert all(x.base.diff(lt.s) == 1 for x in found.atoms(sp.Pow) if x.has(lt.s))


def test_the_sign_of_a_common_factor_is_stated():
    stable = lt.is_hurwitz("s^3 + s^2 - 2a s + K a")
    assert stable.expr == (a < 0) & (K > -2) & (K < 0)


def test_no_parameter_stands_on_both_sides():
    sampled = lt.is_stable(lt.feedback(K * lt.c2d(lt.tf("1/(s + 1)"), "T")))
    degrees = lt.mcmillan_degree(lt.tf("(a s + 1)/(b s^2 + s + 1)"))
    for condition in (sampled, *(condition for condition, _ in degrees)):
        for relation in condition.expr.atoms(sp.Rel):
            assert relation.lhs.free_symbols & relation.rhs.free_symbols <= {T}


def test_no_verdict_rests_on_a_fraction_for_an_integer():
    with pytest.raises(lt.UndecidedError, match="declared an integer"):
        lt.is_hurwitz(lt.s + sp.Symbol("n", integer=True)).check("n >= 1")


def test_a_loop_with_an_ideal_derivative():
    assert lt.is_internally_stable("1/(s + 1)^2", "K + s").check("K > -1")
    assert lt.is_stable(lt.feedback(lt.series("K + s", "1/(s + 1)^2"))).check("K > -1")


def test_a_question_about_a_transfer_function_covers_its_cancellations():
    for question, G, expected in [
        (lt.is_output_controllable, "a/(s + 1)", sp.Ne(a, 0)),
        (lt.is_lyapunov_stable, "(s + a)/(s^2 (s + 1))", sp.Eq(a, 0)),
        (lt.is_decouplable, "[1/(s+1), a/(s+2); 1/(s+3), 1/(s+1)]", sp.Ne(a, 1)),
    ]:
        work = lt.derive(question, lt.tf(G))
        assert (work.result.expr, work.result.assuming) == (expected, sp.true)
        assert work.result == question(lt.tf(G)) and verify(work)


@pytest.mark.parametrize("question", [lt.is_minimal, lt.is_controllable, lt.is_detectable])
def test_a_transfer_function_has_no_state_to_ask_about(question):
    with pytest.raises(lt.InputError, match="tf2ss"):
        question(lt.tf("(s + a)/((s + 1)(s + 2))"))


def test_two_coupled_pendulums_have_square_roots_for_poles():
    A = sp.Matrix([[0, 1, 0, 0], [a, 0, 1, 0], [0, 0, 0, 1], [K, 0, 2, 0]])
    for point in ({a: 1, K: 5}, {a: -3, K: -7}):
        values = [x.subs(point) for x in lt.poles(lt.ss(A))]
        product = sp.expand(sp.prod(lt.s - x for x in values))
        assert product == A.subs(point).charpoly(lt.s).as_expr()


def test_resonance_at_an_irrational_value():
    A, B = sp.Matrix([[4, 1], [2 * a, 1]]) / 2, sp.Matrix([0, 1])
    point = {a: (3 + sp.sqrt(5)) / 2}
    x = lt.sweep(lt.response, lt.ss(A, B, B.T), "exp(a t)", [1, 1]).at(point).x
    error = x.diff(lt.t) - (A * x + B * sp.exp(a * lt.t)).subs(point)
    assert error.subs(lt.t, 1).evalf(30, chop=1e-20).is_zero_matrix


@pytest.mark.parametrize(
    "kind, expected",
    [("positive", sp.Interval.open(0, 1)), ("nonnegative", sp.Interval.Ropen(0, 1))],
)
def test_a_set_keeps_what_its_symbol_is_declared_to_be(kind, expected):
    n = sp.Symbol("n", **{kind: True})
    assert lt.is_stable(sp.Matrix([[n - 1]])).as_set() == expected


def test_the_closed_triangle_of_stability():
    b = sp.Symbol("b")
    bounded = lt.is_lyapunov_stable("[0 1; -b -a]", dt=True)
    assert all(sp.Poly(r.lhs - r.rhs, a, b).is_linear for r in bounded.expr.atoms(sp.Rel))
    assert bounded.check("b <= 1, abs(a) <= b + 1, a != ±2")


def test_a_counterexample_may_be_an_arcsine():
    point = lt.is_controllable("[0 sin(a)-1/3; 0 0]", "[0; 1]").counterexample()
    assert sp.sin(point["a"]) == sp.Rational(1, 3)
