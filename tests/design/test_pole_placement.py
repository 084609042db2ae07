"""Gains are checked by closing the loop, at generic and at special parameter values."""

import warnings

import pytest
import sympy as sp
from design_checks import (
    POINTS,
    characteristic,
    evaluated,
    failed,
    fixed_part,
    is_stable,
    mat,
    reachable_columns,
    s,
    same,
    with_roots,
)
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b, put, sparse

import symlti as lt

pytestmark = pytest.mark.filterwarnings("error::symlti.AssumptionWarning")
I = sp.I
INTEGERS = [0, 0, 0, 1, 1, -1, 2]
FEW_SYMBOLS = [0, 0, 0, 0, 1, 1, -1, a, b, a - 1]
DOUBLE = ("[0 1; 0 0]", "[0; 1]")


@st.composite
def pairs(draw, entries=FEW_SYMBOLS, states=3, inputs=2):
    n, m = draw(st.integers(1, states)), draw(st.integers(1, inputs))
    return draw(sparse(n, n, entries)), draw(sparse(n, m, entries))


def pole_list(data, count):
    poles = []
    while len(poles) < count:
        options = [[-1], [0], [-2], [-1 + I, -1 - I], [2 * I, -2 * I]]
        poles += data.draw(st.sampled_from(options[: 3 if len(poles) == count - 1 else 5]))
    return poles


@settings(max_examples=60)
@given(pairs(INTEGERS, 6, 3), st.data())
def test_every_movable_mode_goes_where_it_is_sent(pair, data):
    A, B = pair
    poles, fixed = pole_list(data, len(reachable_columns(A, B))), fixed_part(A, B)
    for wanted in (poles, sp.Poly(with_roots(poles) * fixed, s)):
        K = lt.place(A, B, wanted)
        assert all(x.is_Rational for x in K)
        assert same(characteristic(A - B * K), with_roots(poles) * fixed)
    assert lt.observer_gain(A.T, B.T, poles) == lt.place(A, B, poles).T


@settings(max_examples=30)
@given(pairs(), st.data())
def test_sweep_finds_a_gain_exactly_where_there_is_one(pair, data):
    A, B = pair
    poles = pole_list(data, A.rows)
    cases, condition = lt.sweep(lt.place, A, B, poles), lt.is_assignable(A, B, poles)
    for point in POINTS:
        A0, B0, K = put(A, point), put(B, point), cases.at(point)
        possible = sp.rem(with_roots(poles), fixed_part(A0, B0), s) == 0
        assert condition.at(point) == possible == (not failed(K))
        assert failed(K) or same(characteristic(A0 - B0 * K), with_roots(poles))
    if not failed(cases.generic) and lt.is_controllable(A, B).expr is not sp.false:
        plain = lt.place(A, B, poles)
        for point in POINTS:
            if (K := evaluated(plain, point)) is not None:
                assert same(characteristic(put(A, point) - put(B, point) * K), with_roots(poles))


@settings(max_examples=25)
@given(pairs(), st.booleans())
def test_stabilize_succeeds_exactly_on_stabilizable_pairs(pair, discrete):
    A, B = pair
    cases = lt.sweep(lt.stabilize, A, B, dt=discrete)
    for point in POINTS:
        A0, B0, K = put(A, point), put(B, point), cases.at(point)
        assert failed(K) != is_stable(fixed_part(A0, B0), discrete)
        assert failed(K) or is_stable(characteristic(A0 - B0 * K), discrete)


def fewest_steps(A, B):
    """The least k with range Aᵏ inside the range of [B AB ... Aᵏ⁻¹B], if there is one."""
    for k in range(1, A.rows + 1):
        W = sp.Matrix.hstack(*[A**j * B for j in range(k)])
        if W.row_join(A**k).rank() == W.rank():
            return k
    return None


def assert_deadbeat(A, B, K):
    steps = fewest_steps(A, B)
    assert failed(K) if steps is None else ((A - B * K) ** steps).is_zero_matrix


@settings(max_examples=60)
@given(pairs(INTEGERS, 3, 2), st.data())
def test_deadbeat_takes_the_fewest_steps(pair, data):
    top, B = pair
    extra = data.draw(st.integers(0, 2))
    hidden = data.draw(sparse(extra, extra, INTEGERS)).upper_triangular(1)
    A = sp.diag(top, hidden)
    A[: top.rows, top.rows :] = data.draw(sparse(top.rows, extra, INTEGERS))
    B = B.col_join(sp.zeros(extra, B.cols))
    assert_deadbeat(A, B, lt.sweep(lt.deadbeat, A, B).value)


@settings(max_examples=20)
@given(pairs())
def test_deadbeat_in_every_case(pair):
    cases = lt.sweep(lt.deadbeat, *pair)
    for point in POINTS:
        assert_deadbeat(*[put(M, point) for M in pair], cases.at(point))


@pytest.mark.parametrize(
    "poles",
    [[-1, -2], (-2.0, -1), "-1, -2", "[-1 -2]", "-1 -2", "(s+1)(s+2)", "2s^2 + 6s + 4",
     s**2 + 3 * s + 2, sp.Poly([1, 3, 2], sp.Symbol("x")), "z^2 + 3z + 2", sp.Matrix([-1, -2])],
)  # fmt: skip
def test_the_ways_to_give_poles(poles):
    assert lt.acker(*DOUBLE, poles) == sp.Matrix([[2, 3]])


def test_symbolic_poles_give_a_real_gain():
    w, zeta, tau = sp.symbols("w zeta tau")
    assert lt.place(*DOUBLE, "-a ± b*i") == sp.Matrix([[a**2 + b**2, 2 * a]])
    gain = sp.Matrix([[w**2, 2 * w * zeta]])
    assert lt.place(*DOUBLE, "-zeta*w ± i*w*sqrt(1 - zeta^2)") == gain
    assert lt.sweep(lt.place, *DOUBLE, "(tau*s + 1)^2").value == sp.Matrix([[tau**-2, 2 / tau]])


@pytest.mark.parametrize("last", ["-1 -2 -3", "-2 -8 -6", "-1 -a -3"])
def test_the_roots_of_a_cubic_stand_for_the_cubic(last):
    A = f"[0 1 0; 0 0 1; {last}]"
    poles = lt.poles(lt.ss(A))
    assert lt.place("[0 1 0; 0 0 1; 0 0 0]", "[0; 0; 1]", poles) == -mat(f"[{last}]")
    assert lt.has_poles(A, poles)


def test_odd_chains_share_complex_pairs():
    A, B = sp.diag(mat("[0 1 0; 0 0 1; 1 a 0]"), 2), mat("[0 0; 0 0; 1 1; 0 1]")
    K = lt.place(A, B, "-1 ± i, -2 ± i")
    assert not K.has(I)
    assert same(characteristic(A - B * K), (s**2 + 2 * s + 2) * (s**2 + 4 * s + 5))


def test_a_complex_plant_takes_any_poles():
    A, B = mat("[i 1; 0 sqrt(2)]"), mat("[0; 1]")
    assert same(characteristic(A - B * lt.place(A, B, [-1, I])), (s + 1) * (s - I))


def test_no_states():
    assert lt.place(lt.tf("2"), []).shape == lt.stabilize(lt.tf("2")).shape == (1, 0)


def test_a_short_list_fits_only_where_modes_are_lost():
    pair = ("[1 0; 0 2]", "[a; 1]")
    assert lt.is_assignable(*pair, [-1]).check("a = 0")
    cases = lt.sweep(lt.place, *pair, [-1])
    assert failed(cases.at(a=1)) and cases.at(a=0) == sp.Matrix([[0, 3]])


def test_a_cancellation_is_a_case_and_not_an_error():
    cases = lt.sweep(lt.place, lt.tf("(s + a)/(s^2 - 1)"), [-1, -2])
    assert failed(cases.at(a=1)) and not failed(cases.at(a=0))


def test_stabilize_keeps_stable_poles_and_warns_of_those_it_cannot_move():
    assert lt.stabilize("[0 1; -2 -3]", "[1 0; 0 1]").is_zero_matrix
    with pytest.warns(lt.AssumptionWarning, match="a < 0"):
        lt.stabilize("[a 0; 0 1]", "[0; 1]")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        lt.stabilize("[a 0; 0 1]", "[0; 1]", assume="a < 0")


def test_has_poles_counts_multiplicity():
    assert lt.has_poles("[0 1; -k -c]", [-1, -1]).check("k = 1 and c = 2")
    assert not lt.has_poles("[-1 0 0; 0 -1 0; 0 0 -2]", [-1, -2, -2])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.place(*DOUBLE, [-1]), lt.InputError, "1 pole but the system has 2 states"),
        (lambda: lt.place(*DOUBLE, "s^3"), lt.InputError, "degree 3"),
        (lambda: lt.place(*DOUBLE, [-1 + I, -2]), lt.InputError, "lacks its conjugate -1 - i"),
        (lambda: lt.place(*DOUBLE, "s^2 + i"), lt.InputError, "complex coefficient"),
        (lambda: lt.place(*DOUBLE, "s - s"), lt.InputError, "zero polynomial"),
        (lambda: lt.place(*DOUBLE), lt.InputError, "poles is missing"),
        (lambda: lt.place(lt.ss(*DOUBLE), "z^2"), lt.InputError, "Write it in s"),
        (lambda: lt.place(*DOUBLE, [0, 0], method="qr"), lt.InputError, "method is"),
        (lambda: lt.acker("1", "[1 1]", [0]), lt.InputError, "Use place"),
        (lambda: lt.deadbeat(lt.ss(*DOUBLE)), lt.InputError, "discrete time"),
        (lambda: lt.place("[1 0; 0 2]", "[0; 1]", [0, 0]), lt.NoSolutionError, "1 is uncontroll"),
        (lambda: lt.observer_gain("[1 0; 0 2]", "[1 0]", [0, 0]), lt.NoSolutionError, "2 is unobs"),
        (lambda: lt.deadbeat("[3 0; 0 0]", "[0; 0]"), lt.NoSolutionError, "mode at 3 is"),
        (lambda: lt.stabilize("[3 0; 0 -1]", "[0; 0]"), lt.NoSolutionError, "mode at 3 is"),
        (lambda: lt.stabilize("[0 1; 1 -1]", "[0; 0]"), lt.NoSolutionError, "not all stable"),
    ],
)
def test_errors_name_the_obstacle(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_sweep_with_two_inputs_follows_curved_branches():
    sys = lt.ss(
        "[a -1/2 2 -1; 0 -1 -1/2 b; 1/2 1 0 0; 0 0 1/2 c-b]",
        "[0 -2; a-c 1; -2 -2; c+1 -2]",
        dt=True,
    )
    cases, half = lt.sweep(lt.place, sys, "[0 1/2 -1/2 0]"), sp.Rational(1, 2)
    for values in [(0, 0, 0), (1, 0, 1), (-1, 2, -1), (2, 1, 3)]:
        point = dict(zip("abc", values, strict=True))
        at = sys.subs(point)
        assert (at.A - at.B * cases.at(point)).eigenvals() == {0: 2, half: 1, -half: 1}
