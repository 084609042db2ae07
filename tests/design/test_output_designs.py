"""Observers, regulation, decoupling and Youla's controllers, each checked in its closed loop."""

import pickle

import pytest
import sympy as sp
from design_checks import (
    POINTS,
    characteristic,
    failed,
    fixed_part,
    inverse,
    is_stable,
    mat,
    matrices,
    reachable_columns,
    s,
    same,
    transfer,
    z,
)
from hypothesis import assume, given, settings, strategies as st
from plain_arithmetic import a, b, put, sparse

import symlti as lt

INTEGERS = [0, 0, 1, 1, -1, 2]
FEW_SYMBOLS = [0, 0, 0, 1, 1, 1, -1, a, b]
DOUBLE = ("[0 1; 0 0]", "[0; 1]")


@st.composite
def systems(draw, entries=INTEGERS):
    n, m, p = draw(st.integers(1, 3)), draw(st.integers(1, 2)), draw(st.integers(1, 2))
    A, B, C = (draw(sparse(*shape, entries)) for shape in ((n, n), (n, m), (p, n)))
    return lt.ss(A, B, C, draw(sparse(p, m, [0, 0, 0, 1])), dt=draw(st.booleans()))


def assert_estimates(found, A, B, C, D):
    state = transfer(A, B, sp.eye(A.rows), sp.zeros(*B.shape))
    signals = sp.eye(B.cols).col_join(C * state + D)
    assert same(transfer(*matrices(found)) * signals, state)


@settings(max_examples=10)
@given(systems(FEW_SYMBOLS))
def test_observers_estimate_the_state_in_every_case(sys):
    n, order = sys.A.rows, sys.A.rows - lt.rank(sys.C).generic
    for design, count in ((lt.observer, n), (lt.reduced_observer, order)):
        cases = lt.sweep(design, sys, [-7] * count)
        for point in POINTS[::2]:
            A, B, C, D = (put(M, point) for M in matrices(sys))
            found = cases.at(point)
            known = C.rank() if design is lt.reduced_observer else 0
            assert failed(found) == (len(reachable_columns(A.T, C.T)) - known != count)
            if not failed(found):
                assert same(characteristic(found.A), (s + 7) ** count * fixed_part(A.T, C.T))
                assert_estimates(found, A, B, C, D)


def test_an_observer_assumes_exactly_observability():
    sys = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]", "2")
    for found in (lt.observer(sys, [-5, -5]), lt.reduced_observer(sys, [-5])):
        assert lt.is_observable(lt.ss(sys.A, sys.B, sys.C)).check(found.assuming)
        assert_estimates(found, *matrices(sys))


@settings(max_examples=25)
@given(systems(), st.data())
def test_separation(sys, data):
    K, L = (data.draw(sparse(*M.T.shape, INTEGERS)) for M in (sys.B, sys.C))
    loop = lt.feedback(sys, lt.compensator(sys, K, L))
    both = characteristic(sys.A - sys.B * K) * characteristic(sys.A - L * sys.C)
    assert same(characteristic(loop.A), both)


@settings(max_examples=40)
@given(systems(), st.data())
def test_regulation_works_unless_there_is_a_zero_in_the_way(sys, data):
    K = lt.sweep(lt.stabilize, sys).value
    assume(not failed(K))
    A, B, C, D = matrices(sys)
    drift = A - sp.eye(A.rows) * int(sys.is_discrete)
    settle = (C - D * K) * inverse(B * K - drift)
    static = settle * B + D
    E, F = (data.draw(sparse(M.rows, 2, INTEGERS)) for M in (A, C))
    N = lt.sweep(lt.reference_gain, sys, K).value
    M = lt.sweep(lt.disturbance_gain, sys, K, E, F).value
    larger = lt.sweep(lt.with_integrator, sys).value
    assert failed(N) == failed(larger) == (static.rank() < C.rows)
    assert failed(M) == (static.row_join(settle * E + F).rank() > static.rank())
    assert failed(M) or (static * M + settle * E + F).is_zero_matrix
    if not failed(N):
        assert static * N == sp.eye(C.rows)
        gain, reference = lt.stabilize(larger), sp.zeros(*C.T.shape).col_join(sp.eye(C.rows))
        closed = larger.A - larger.B * gain - sp.eye(larger.A.rows) * int(sys.is_discrete)
        assert (larger.D * gain - larger.C) * inverse(closed) * reference == sp.eye(C.rows)


def test_a_final_value_is_never_promised_in_silence():
    with pytest.warns(lt.AssumptionWarning, match="k1 > 0 and k2 > 0"):
        lt.reference_gain(lt.ss(*DOUBLE, "[1 0]"), "[k1 k2]")


def decoupling_rows(A, B, C, D):
    terms = [D, *[C * A**k * B for k in range(A.rows)]]
    found = [next((H[i, :] for H in terms if any(H[i, :])), D[i, :]) for i in range(C.rows)]
    return sp.Matrix.vstack(*found)


@settings(max_examples=20)
@given(systems(FEW_SYMBOLS))
def test_decoupling_follows_the_relative_degrees(sys):
    condition, cases = lt.is_decouplable(sys), lt.sweep(lt.decouple, sys)
    for point in POINTS:
        A, B, C, D = (put(M, point) for M in matrices(sys))
        found = cases.at(point)
        assert condition.at(point) == (decoupling_rows(A, B, C, D).rank() == C.rows)
        assert condition.at(point) != failed(found)
        if not failed(found):
            loop = (A - B * found.K, B * found.N, C - D * found.K, D * found.N)
            assert loop == matrices(found.sys)
            assert transfer(*loop) == sp.diag(*[s**-k for k in found.relative_degrees])
            hidden = sp.cancel(characteristic(loop[0]) / s ** sum(found.relative_degrees))
            assert len(found.hidden_modes) == sp.degree(hidden, s)
            assert bool(found.hidden_stable) == is_stable(hidden, sys.is_discrete)


@pytest.mark.parametrize(
    ("poles", "first", "second"),
    [
        ([-1, -2, -3], s + 1, (s + 2) * (s + 3)),
        ([[-3], [-1, -1]], s + 3, (s + 1) ** 2),
        (["s + a", "s^2 + b*s + 1"], s + a, s**2 + b * s + 1),
        ("-1 ± i, -3", s + 3, s**2 + 2 * s + 2),
    ],
)
def test_chosen_poles_on_the_diagonal(poles, first, second):
    found = lt.decouple(lt.tf("[1/(s + 1), 1/(s + 2); 0, 1/s^2]"), poles)
    diagonal = sp.diag(1 / first, 1 / second)
    assert same(transfer(*matrices(found.sys)), diagonal) and same(found.G.matrix, diagonal)


def test_a_hidden_unstable_mode_is_reported():
    found = lt.decouple(lt.ss(*DOUBLE, "[a 1]"))
    assert "unstable mode unless" in str(found) and "a > 0" in found._repr_latex_()
    assert "warning: the loop hides an unstable mode" in str(found.subs(a=-1))
    assert "unstable" not in str(found.subs(a=1))
    assert pickle.loads(pickle.dumps(found)) == found


def assert_internally_stable(P, C, discrete):
    x = z if discrete else s
    S = inverse(sp.eye(P.cols) + C * P)
    for entry in [*S, *(S * C), *(P * S), *(P * S * C)]:
        assert is_stable(sp.denom(sp.cancel(entry)), discrete)
    for entry in [*C, *S]:
        num, den = sp.fraction(sp.cancel(entry))
        assert sp.degree(num, x) <= sp.degree(den, x)


@settings(max_examples=10)
@given(systems(), st.data())
def test_youla_stabilizes(sys, data):
    x, P = (z if sys.is_discrete else s), lt.tf(sys)
    N, M, X, Y = (G.matrix for G in lt.coprime_factors(P))
    assert same(P.matrix * M, N) and same(X * N + Y * M, sp.eye(M.rows))
    assert all(is_stable(sp.denom(sp.cancel(g)), sys.is_discrete) for g in [*N, *M, *X, *Y])
    Q = data.draw(sparse(*X.shape, INTEGERS)) / (2 * x + 1)
    assert_internally_stable(P.matrix, lt.youla(P, Q).matrix, sys.is_discrete)


@pytest.mark.parametrize("P", ["(s + a)/(s(s - 1))", "(a*s + 1)/(s - b)", "1/(a*s^2 + s + b)"])
def test_youla_in_every_case(P):
    cases, plain = lt.sweep(lt.youla, P, "1/(s + 3)"), lt.youla(P, "1/(s + 3)")
    for point in POINTS:
        G = put(mat(P), point)
        assert_internally_stable(G, cases.at(point).matrix, False)
        if put(plain.assuming, point):
            assert_internally_stable(G, put(plain.matrix, point), False)


def test_a_stable_plant_gives_the_internal_model_controller():
    P, Q = 1 / (s + 2), a / (s + b)
    found = lt.youla(P, Q)
    assert same(found.expr, Q / (1 - P * Q)) and found.assuming == (b > 0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.observer("[0 1; 0 0]", [0, 0]), lt.InputError, "must be a system"),
        (lambda: lt.observer(lt.ss(*DOUBLE), [0, 0]), lt.InputError, "output matrix C"),
        (lambda: lt.reduced_observer(lt.tf("1/s^2"), [0, 0]), lt.InputError, "has 1 state"),
        (lambda: lt.compensator(lt.tf("1/s^2"), [1, 1], [1]), lt.InputError, "L is 1×1"),
        (lambda: lt.reference_gain(lt.tf("s/(s + 1)"), 0), lt.NoSolutionError, "zero at the ori"),
        (lambda: lt.reference_gain(lt.tf("1/s"), -2), lt.NoSolutionError, "mode at 2 is not st"),
        (lambda: lt.with_integrator(lt.tf("(z - 1)/z")), lt.NoSolutionError, "zero at z = 1"),
        (lambda: lt.with_integrator(lt.tf("[1/s; 1]")), lt.NoSolutionError, "only 1 input"),
        (lambda: lt.decouple(lt.tf("1/s^2"), [-1]), lt.InputError, "takes 2 poles, not 1"),
        (lambda: lt.decouple(lt.tf("[1/s 0; 0 1/s]"), "-1 ± i"), lt.InputError, "complex pair"),
        (lambda: lt.decouple(lt.tf("[1/s 0; 0 0]")), lt.NoSolutionError, "reaches output 2"),
        (lambda: lt.youla("1/s", "1/(s - 1)"), lt.NoSolutionError, "Q must be stable"),
        (lambda: lt.youla("2", "1/2"), lt.NoSolutionError, "no proper controller"),
        (lambda: lt.coprime_factors("s"), lt.NoSolutionError, "not proper"),
        (lambda: lt.youla(lt.ss("[0 0; 0 3]", [1, 0], [1, 1])), lt.NoSolutionError, "3 is hidden"),
    ],
)
def test_errors_name_the_obstacle(call, error, words):
    with pytest.raises(error, match=words):
        call()
