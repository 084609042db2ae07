"""Gramians, steering, reconstruction and sampling, by their defining properties."""

import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from mpmath import mp
from signal_oracle import DIGITS, agree, close, expm, gramian, held, numeric, triples

import symlti as lt
from symlti import k, s, t, z

a, T = sp.symbols("a T")
HALF = sp.Rational(1, 2)
SPRING = lt.ss("[0 1; -1 0]", "[0; 1]", "[1 0]")
COUNTER = lt.ss("[1 1; 0 1]", "[0; 1]", "[1 0]", dt=True)
CUBIC = lt.ss("[0 1 0; 0 0 1; -1 -3 -2]", "[0; 0; 1]", "[1 0 0]")
SPLIT = lt.ss("[-1 0; 0 -2]", "[1; 0]", "[1 0]")


@settings(max_examples=10, deadline=None)
@given(triples())
def test_finite_gramians(system):
    A, B, C = system
    assert close(numeric(lt.gram(lt.ss(A, B, C), "c", t), t=HALF), gramian(A, B, HALF))
    sampled = lt.ss(A, B, C, dt=True)
    total = sum(((C * A**j).T * C * A**j for j in range(3)), sp.zeros(A.rows))
    assert lt.gram(sampled, "o", 3) == total and agree(lt.gram(sampled, "o", k), total, k=3)


def test_complex_gramians_are_hermitian():
    sys = lt.ss("[-1+i 1; 0 -2]", "[1; i]", "[i 1]")
    assert close(numeric(lt.gram(sys, "o", 1)), gramian(sys.A.H, sys.C.H, 1))
    W = lt.gram(sys)
    assert agree(sys.A * W + W * sys.A.H, -sys.B * sys.B.H)


def test_an_infinite_gramian_ignores_modes_that_are_not_excited():
    cases = lt.sweep(lt.gram, lt.ss("[-1 0; 0 a]", "[1; b]"))
    assert cases.at(a=1, b=0) == sp.diag(HALF, 0)
    assert isinstance(cases.at(a=0, b=1), lt.NoSolutionError)
    assert cases.at(a=-1, b=1) == sp.ones(2) / 2


@pytest.mark.parametrize(
    ("sys", "x0", "x1"),
    [
        (SPRING, [1, 0], [0, 2]),
        (lt.ss("[-1 1; 0 -1]", "[0 1; 1 1]"), [1, 1], [0, 0]),
        (lt.ss("[0 1; 1 1]", "[0; 1]"), [0, 0], [1, 0]),
        (lt.ss("[i]", "[2]"), [1], [3]),
        (SPLIT, [0, 1], [1, sp.exp(-2)]),
    ],
)
def test_steering_arrives_with_least_energy(sys, x0, x1):
    u = lt.steering_input(sys, x0, x1, 1)
    assert agree(lt.response(sys, u, x0, 1).x, x1)
    # Least energy means that u is an output of the adjoint system, and so obeys its equation.
    coefficients = (-sys.A.H).charpoly().all_coeffs()[::-1]
    assert agree(sum((c * u.diff(t, j) for j, c in enumerate(coefficients)), 0 * u), 0 * u, t=HALF)


def test_steering_with_an_irreducible_cubic():
    u = lt.steering_input(CUBIC, 0, [1, 0, 0], 1, t=1)
    with mp.workdps(DIGITS):
        assert close(numeric(u), (gramian(CUBIC.A, CUBIC.B, 1) ** -1)[2:, :1])


@settings(max_examples=15, deadline=None)
@given(triples(), st.integers(1, 4))
def test_discrete_steering_is_the_pseudoinverse(system, steps):
    A, B, _ = system
    R = sp.Matrix.hstack(*[A**j * B for j in reversed(range(steps))])
    x0 = sp.ones(A.rows, 1)
    gap = R * sp.ones(R.cols, 1)
    u = lt.steering_input(lt.ss(A, B, dt=True), x0, A**steps * x0 + gap, steps)
    assert sp.Matrix.vstack(*[u.subs(k, j) for j in range(steps)]) == R.pinv() * gap


@settings(max_examples=12, deadline=None)
@given(triples(), st.booleans())
def test_the_initial_state_comes_back(system, discrete):
    A, B, C = system
    sys, x0, u = lt.ss(A, B, C, dt=discrete), sp.Matrix(range(1, A.rows + 1)), [1] * B.cols
    y = lt.response(sys, u, x0).y
    if sp.Matrix.vstack(*[C * A**j for j in range(A.rows)]).rank() == A.rows:
        assert agree(lt.initial_state(sys, y, 4, u), x0)
    else:
        with pytest.raises(lt.NoSolutionError, match="does not determine"):
            lt.initial_state(sys, y, 4, u)


def test_the_initial_state_from_samples_and_from_sums_over_roots():
    assert lt.initial_state(COUNTER, [1, 3, 6], u=1) == sp.Matrix([1, 2])
    assert lt.initial_state(CUBIC, lt.response(CUBIC, 0, [1, 2, 3]).y) == sp.Matrix([1, 2, 3])


@pytest.mark.parametrize(
    ("G", "zero"),
    [
        ("(s + a)/s^2", -a),
        ("(s^2 + 2s + 5)/(s^3 + 1)", -1 + 2 * sp.I),
        ("z/(z^2 - 2)", 0),
        ("(z^2 + 1)/z^2", sp.I),
    ],
)
def test_a_blocking_input_leaves_no_output(G, zero):
    sys = lt.ss(lt.tf(G))
    x0, u = lt.blocking_input(sys, zero)
    assert any(x0) and not x0.has(sp.I) and not u.has(sp.I)
    assert not any(lt.response(sys, u, x0).y)


@pytest.mark.parametrize(
    "G", ["[1/(s+1), s/(s^2+4)^2; 2, 1/s]", "(z^3 + 2)/(z^2*(z^2 + z + 1))", "1/(s^3+s+1)^2"]
)
def test_an_impulse_response_gives_its_system_back(G):
    assert lt.tf(lt.from_impulse_response(lt.impulse_response(G))) == lt.tf(G)


@settings(max_examples=10, deadline=None)
@given(triples(2))
def test_zero_order_hold(system):
    A, B, C = system
    sampled = lt.c2d(lt.ss(A, B, C), "T")
    assert sampled.dt == T and sampled.C == C
    assert close(numeric(sampled.A, T=HALF), expm(A, HALF))
    assert close(numeric(sampled.B, T=HALF), held(A, B, HALF))


def test_a_sampled_system_works_with_other_functions():
    for G in ("1/(s*(s + 1))", "(s + 3)/(s^2 + 2s + 5)"):
        samples = lt.step_response(lt.c2d(G, "T"))
        assert agree(samples, lt.step_response(G), T=HALF, k=3, t=3 * HALF)
    assert lt.is_reachable(lt.c2d(SPRING, "pi")).expr is sp.false
    assert sp.Matrix([T]) == lt.sweep(lt.c2d, lt.ss("[-a]", 1, 1), "T").at(a=0).B
    assert lt.c2d(lt.ss("[-a]", 1, 1), "T").assuming.subs({a: 0, T: 1}) is sp.false
    assert lt.is_reachable(lt.c2d(CUBIC, 1))


@pytest.mark.parametrize(
    ("method", "image"),
    [
        ("tustin", 2 * (z - 1) / (T * (z + 1))),
        ("euler", (z - 1) / T),
        ("backward_euler", (z - 1) / (T * z)),
    ],
)
def test_rules_of_integration(method, image):
    sys = lt.ss("[0 1; -2 -a]", "[0 1; 1 1]", "[1 3]", "[1 0]")
    expected = lt.tf(sys).matrix.subs(s, image)
    for model in (sys, lt.tf(sys)):
        assert agree(lt.tf(lt.c2d(model, T, method)).matrix, expected, a=3, T=HALF, z=5)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.gram(SPRING), lt.NoSolutionError, "finite horizon"),
        (lambda: lt.gram(SPRING, "x"), lt.InputError, "kind"),
        (lambda: lt.gram(SPRING, "c", -1), lt.InputError, "horizon"),
        (lambda: lt.steering_input(SPRING, 0, [1, 0], 0), lt.InputError, "positive"),
        (lambda: lt.steering_input(SPLIT, 0, [1, 1], 1), lt.NoSolutionError, "No input reaches"),
        (lambda: lt.steering_input(COUNTER, 0, [1, 0], 1), lt.NoSolutionError, "No input reaches"),
        (lambda: lt.steering_input(COUNTER, 0, [1, 0], "N"), lt.InputError, "number of steps"),
        (lambda: lt.initial_state(SPRING, "cos(t) + t^5", 1), lt.NoSolutionError, "No initial"),
        (lambda: lt.initial_state(COUNTER, [1, 3, 6]), lt.NoSolutionError, "No initial"),
        (lambda: lt.initial_state(COUNTER, [1, 3], 1), lt.NoSolutionError, "in 1 sample"),
        (lambda: lt.blocking_input(SPRING, 1), lt.NoSolutionError, "not a zero"),
        (lambda: lt.c2d(COUNTER, 1), lt.InputError, "already"),
        (lambda: lt.c2d(SPRING, 0), lt.InputError, "positive"),
        (lambda: lt.c2d(lt.ss("[2]"), 1, "tustin"), lt.NoSolutionError, "eigenvalue 2"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
