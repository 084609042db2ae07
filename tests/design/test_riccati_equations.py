"""Riccati equations, optimal gains and spectral factors, against their definitions and SciPy."""

import pickle

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from hypothesis import given, settings, strategies as st

import symlti as lt
from symlti.algebra.real.spectral import SpectralCoefficient

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")
s, z, a, q, r = sp.symbols("s z a q r")
MASS = ("[0 1; 0 0]", "[0; 1]")
CUBIC = lt.ss("[0 1 0; 0 0 1; -35 -27 -9]", "[0; 0; 1]", "[1 0 0]")
PENDULUM = lt.ss(
    "[0 1 0 0; 0 -0.1818 2.6727 0; 0 0 0 1; 0 -0.4545 31.1818 0]",
    "[0; 1.8182; 0; 4.5455]",
    "[1 0 0 0]",
)
ENTRIES = st.sampled_from([0, 0, 0, 1, 1, -1, 2, -2, sp.Rational(1, 2)])


def floats(M):
    return np.array(sp.Matrix(M).evalf(25), dtype=float).reshape(M.shape)


def is_zero(M):
    """Decided exactly: the rank sees the equations of the square roots and named coefficients."""
    return lt.rank(M).generic == 0


@st.composite
def problems(draw, most=3):
    """Sparse, so that singular A, hidden modes, blocks and boundary modes all come up."""
    n, m, p = draw(st.integers(1, most)), draw(st.integers(1, 2)), draw(st.integers(1, 2))

    def matrix(rows, cols):
        return sp.Matrix(
            rows, cols, draw(st.lists(ENTRIES, min_size=rows * cols, max_size=rows * cols))
        )

    A, B, C, D = matrix(n, n), matrix(n, m), matrix(p, n), matrix(p, m)
    return A, B, C.T * C, D.T * D + sp.eye(m), C.T * D, draw(st.booleans())


def has_solution(A, B, Q, R, N, dt):
    def hidden(A, B):
        rows = sp.Matrix.hstack(*[A**k * B for k in range(A.rows)]).T.nullspace()
        V = np.linalg.qr(floats(sp.Matrix.hstack(*rows)))[0] if rows else np.zeros((A.rows, 0))
        modes = np.linalg.eigvals(V.T @ floats(A) @ V)
        return abs(modes) - 1 if dt else modes.real

    unseen = hidden((A - B * R.inv() * N.T).T, Q - N * R.inv() * N.T)
    return all(hidden(A, B) < -1e-4) and all(abs(unseen) > 1e-4)


def assert_agrees_with_scipy(design, A, B, Q, R, N, dt):
    solve = scipy.linalg.solve_discrete_are if dt else scipy.linalg.solve_continuous_are
    A, B, Q, R, N = map(floats, (A, B, Q, R, N))
    P = solve(A, B, Q, R, s=N, balanced=False)
    K = np.linalg.solve(*((R + B.T @ P @ B, B.T @ P @ A + N.T) if dt else (R, B.T @ P + N.T)))
    assert np.allclose(floats(design.P), P, atol=1e-7) and np.allclose(
        floats(design.K), K, atol=1e-7
    )
    poles = [complex(sp.N(pole, 20)) for pole in design.poles]
    assert np.allclose(np.poly(poles), np.poly(A - B @ K), atol=1e-6)


@settings(max_examples=30)
@given(problems())
def test_the_residual_is_zero_and_the_loop_stable(problem):
    A, B, Q, R, N, dt = problem
    if not has_solution(*problem):
        with pytest.raises(lt.NoSolutionError):
            lt.lqr(A, B, Q, R, N, dt=dt)
        return
    K, P, _ = design = lt.lqr(A, B, Q, R, N, dt=dt)
    weight, row = (R + B.T * P * B, B.T * P * A + N.T) if dt else (R, B.T * P + N.T)
    assert P == P.T and is_zero(weight * K - row)
    assert is_zero((A.T * P * A - P if dt else A.T * P + P * A) - row.T * K + Q)
    assert lt.is_stable(A - B * K, dt=dt)
    assert_agrees_with_scipy(design, *problem)


@settings(max_examples=6)
@given(problems(most=2), st.booleans())
def test_the_cases_are_right_at_special_values(problem, in_B):
    A, B, Q, R, N, dt = problem
    (B if in_B else A)[0, 0] = a
    cases = lt.sweep(lt.lqr, A, B, Q, R, N, dt=dt)
    for value in (-1, 0, 1, 2):
        there, design = (A.subs(a, value), B.subs(a, value), Q, R, N, dt), cases.at(a=value)
        assert isinstance(design, lt.NoSolutionError) != has_solution(*there)
        if has_solution(*there):
            assert_agrees_with_scipy(design, *there)


@pytest.mark.parametrize(
    ("A", "B", "dt"),
    [
        (PENDULUM.A, PENDULUM.B, False),
        ("[0 1 0; 0 0 1; 0 -0.37 1.1]", "[0; 0; 1]", True),  # singular
        ("[0 1 0; 0 0 1; 0 0 0]", "[0 1; 1 0; 0 1]", True),  # nilpotent
        ("[-1 1; 0 -1]", "[0; 1]", True),  # A + I is singular
        ("[0.3 1 0; 0 -2 1; 1.5 0 0.7]", "[1 0; 0 0; 0.2 1]", False),
        ("[0 1 0; 0 0 1; -pi sqrt(2) exp(-1)]", "[0; 0; 1]", False),
        ("[0 1 0 0; 0 0 1 0; -1 0 1 1; 0 0 0 -2]", "[0; 0; 1; 0]", False),  # a mode that stays
    ],
)
def test_agreement_with_scipy(A, B, dt):
    plant = lt.ss(A, B, dt=dt)
    n, m = plant.B.shape
    design = lt.lqr(plant, 1, 2)
    assert not design.P.has(sp.Float) and len(str(design)) < 3000
    assert_agrees_with_scipy(design, plant.A, plant.B, sp.eye(n), 2 * sp.eye(m), sp.zeros(n, m), dt)


def test_square_roots_where_they_suffice():
    chain = "[0 1 0 0; 0 0 1 0; 0 0 0 1; 0 0 0 0]", "[0; 0; 0; 1]"
    K = lt.lqr(*chain, 1, 1).K
    assert K[1] == K[3] == sp.sqrt(5 + 2 * sp.sqrt(5)) and K[2] == 2 + sp.sqrt(5)
    K = lt.lqr("[0 1 0; 0 0 1; 0 0 0]", "[0; 0; 1]", "diag([q 0 0])", 1, assume="q > 0").K
    assert list(K) == [sp.sqrt(q), 2 * sp.cbrt(q), 2 * sp.root(q, 6)]
    assert sp.zeros(1, 3) == lt.lqr(CUBIC, 0, 1).K
    assert lt.care(sp.eye(20), sp.eye(20), 3, 1) == 3 * sp.eye(20)


def test_named_coefficients_with_a_parameter():
    design = lt.lqr("[0 1 0; 0 0 1; 0 -2 -1]", "[0; 0; 1]", "diag([q 0 0])", 1)
    assert design.assuming == (q > 0) and "g(s) g(-s) = -s^6 - 3*s^4 - 4*s^2 + q" in str(design)
    A, B = sp.Matrix([[0, 1, 0], [0, 0, 1], [0, -2, -1]]), sp.Matrix([0, 0, 1])
    P = design.P
    assert is_zero(A.T * P + P * A - P * B * B.T * P + sp.diag(q, 0, 0))
    assert lt.is_stable(A - B * design.K, assume="q > 0").expr is sp.true
    for value in (sp.Rational(1, 3), 2):  # the spectrum factors at neither, or at the second
        there = (A, B, sp.diag(value, 0, 0), sp.eye(1), sp.zeros(3, 1), False)
        assert_agrees_with_scipy(design.subs(q=value), *there)
    assert pickle.loads(pickle.dumps(design)) == design


def test_a_named_coefficient_is_the_largest_root_of_its_polynomial():
    c0, c1, c2 = 1226, 100, 28
    sigma = SpectralCoefficient(2, c0, c1, c2)
    largest = sp.Poly(((s**2 - c2) ** 2 - 4 * c1) ** 2 - 64 * c0 * s**2).real_roots()[-1]
    assert abs(sp.N(sigma, 60) - sp.N(largest, 60)) < 1e-55
    assert abs(sp.N(sigma.rewrite(sp.CRootOf) - largest, 30, chop=True)) == 0
    assert SpectralCoefficient(1, 1, 3, 3) == 3  # (s + 1)³
    assert sp.lambdify(q, SpectralCoefficient(2, q, c1, c2))(1226.0) == pytest.approx(float(sigma))


def test_a_relation_that_the_equations_do_not_show():
    """With no cost, the one unstable root of s³ + 2s - 1 is mirrored, and P has rank 1."""
    assert lt.rank(lt.care("[0 1 0; 0 0 1; 1 -2 0]", "[0; 0; 1]", 0, 1)).generic == 1


@pytest.mark.parametrize(
    "plant", [CUBIC, PENDULUM, lt.ss("[1 1; 0 1]", "[0; 1]", "[1 0]", dt=True)]
)
def test_lqg_is_one_line(plant):
    K, L = lt.lqr(plant, 1, 1).K, lt.lqe(plant, 1, "0.1").L
    loop = lt.observer_loop(plant, K, L)
    assert lt.is_stable(loop)
    wanted = np.poly(floats(plant.A - plant.B * K)), np.poly(floats(plant.A - L * plant.C))
    assert np.allclose(np.poly(floats(loop.A)), np.polymul(*wanted))


@pytest.mark.parametrize("dt", [False, True])
def test_the_kalman_gain_solves_its_own_equation(dt):
    A, G, C = sp.Matrix([[1, 1], [0, 0]]), sp.Matrix([[1, 0], [1, 2]]), sp.Matrix([[1, 0]])
    N = sp.Matrix([sp.Rational(1, 2), 0])
    L, P, _ = lt.lqe(A, G, C, 1, 2, N, dt=dt)
    loop, noise = A - L * C, G * G.T + 2 * L * L.T - G * N * L.T - L * N.T * G.T
    assert is_zero((loop * P * loop.T - P if dt else loop * P + P * loop.T) + noise)
    weight, column = (C * P * C.T, A * P * C.T) if dt else (sp.zeros(1), P * C.T)
    assert is_zero(L * (weight + sp.Matrix([2])) - column - G * N)
    assert lt.is_stable(loop, dt=dt)


def test_ways_of_calling():
    plant, wanted = lt.ss(*MASS, "[1 0]"), lt.lqr(*MASS, "[2 0; 0 2]", 1, "[1; 0]")
    assert lt.lqr(plant, 2, 1, "[1; 0]") == lt.lqr(plant, 2, R=1, N="[1; 0]") == wanted
    assert lt.lqr(plant, Q=2, R=1, N="[1; 0]", sign=1).K == -wanted.K
    assert lt.lqe(plant, 4, 1) == lt.lqe(plant, G=MASS[1], Q=4, R=1) == lt.lqe(*MASS, "[1 0]", 4, 1)
    with pytest.raises(lt.InputError, match="Use care"):
        lt.dare(plant, 1, 1)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (("[1 1; 0 1]", 1), "Q is not symmetric"),
        (("[1 2; 2 1]", 1), "Q is not positive semidefinite"),
        (("[0 0; 0 -1]", 1), "Q is not positive semidefinite"),
        ((1, 0), "R is not positive definite"),
        ((1, 1, "[2; 0]"), "Q - NR⁻¹Nᵀ is not positive semidefinite"),
        (("eye(3)", 1), "Q is 3×3, and must be 2×2"),
        ((1,), "R is missing"),
    ],
)
def test_bad_weights_are_named(weights, message):
    with pytest.raises(lt.InputError, match=message):
        lt.lqr(*MASS, *weights)


def test_obstacles_are_named():
    with pytest.raises(lt.NoSolutionError, match="mode at 2 is uncontrollable"):
        lt.lqr("[1 0; 0 2]", "[1; 0]", 1, 1)
    with pytest.raises(lt.NoSolutionError, match="mode at 1 is on the unit circle and hidden"):
        lt.lqr(2, 1, 1, 1, 1, dt=True)  # the cross term moves it there
    with pytest.raises(lt.NoSolutionError, match="not driven by the noise"):
        lt.lqe("[0 1; -1 0]", "[0; 0]", "[1 0]", 1, 1)
    assert "semidefinite" in str(lt.sweep(lt.care, 1, 1, "q", 1).at(q=-1))


@pytest.mark.parametrize(("n", "m"), [(9, 1), (6, 2), (40, 1)])
def test_a_large_problem_is_refused(n, m):
    A = sp.Matrix(n, n, lambda i, j: (i * i + 3 * j * j + i * j) % 7 - 3 + int(j == i + 1))
    with pytest.raises(lt.LimitError, match="to_control"):
        lt.lqr(A + sp.diag(*range(n)), sp.eye(n)[:, :m], 1, 1)


@settings(max_examples=12)
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=5), st.booleans())
def test_a_spectral_factor_is_stable_and_gives_the_product(coefficients, discrete):
    x, image = (z, 1 / z) if discrete else (s, -s)
    f = sp.Poly(coefficients, x).as_expr()
    p = sp.expand(f * f.subs(x, image) + 1)
    g = lt.spectral_factor(p, dt=discrete)
    assert is_zero(sp.Matrix([(g * g.subs(x, image) - p).subs(x, k) for k in range(1, 10)]))
    assert (lt.is_schur if discrete else lt.is_hurwitz)(g)


def test_spectra_of_other_kinds():
    assert sp.cancel(lt.spectral_factor("4(1 - s^2)/(4 - s^2)") - 2 * (s + 1) / (s + 2)) == 0
    assert (
        lt.spectral_factor("2z^2 + 5z + 2") == lt.spectral_factor([2, 5, 2], dt=True) == 2 * z + 1
    )
    assert lt.spectral_factor("q - r s^2", assume="q, r > 0") == sp.sqrt(r) * s + sp.sqrt(q)
    cases = lt.sweep(lt.spectral_factor, "s^4 + a s^2 + 1")
    assert [isinstance(cases.at(a=x), lt.NoSolutionError) for x in (-3, 1, 2)] == [
        False,
        False,
        True,
    ]
    with pytest.raises(lt.InputError, match=r"p\(s\) differs from p\(-s\)"):
        lt.spectral_factor("s^2 + s")


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        ("[sqrt(q)/sqrt(r), sqrt(2 sqrt(q/r))]", "right", ""),
        (
            "[sqrt(q/r), -sqrt(2 sqrt(q/r))]",
            "wrong",
            "solution of the Riccati equation that does not",
        ),
        ("[-1 1]", "wrong", "does not stabilize"),
        ("[1 1]", "wrong", "entry"),
    ],
)
def test_marking_a_gain(answer, status, words):
    verdict = lt.question(lt.lqr, *MASS, "[q 0; 0 0]", "r", assume="q, r > 0").mark(answer)
    assert verdict.status == status and words in str(verdict)


def test_marking_other_answers():
    assert "solves the Riccati equation" in str(lt.question(lt.dare, 1, 1, 1, 1).mark("-0.618"))
    assert "does not stabilize" in str(lt.question(lt.lqe, 0, 1, 1, 1, 1).mark("-1"))
    assert lt.question(lt.lqr, CUBIC, 1, 1).mark("[0.0143 0.111 0.0676]", digits=3)
    both = "K = [0.0143 0.111 0.0676], poles = -1.99 ± 1.71i, -5.10"
    assert lt.question(lt.lqr, CUBIC, 1, 1).mark(both, digits=3)
    assert not lt.question(lt.lqr, CUBIC, 1, 1).mark("[0.0143 0.113 0.0676]", digits=3)
    assert "not the stable factor" in str(lt.question(lt.spectral_factor, "1 - s^2").mark("s - 1"))
