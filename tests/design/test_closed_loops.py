"""Loops with a state gain and an observer, the regulator, and the other conventions of courses."""

import pickle
import warnings

import pytest
import sympy as sp
from design_checks import (
    POINTS,
    characteristic,
    failed,
    matrices,
    reachable_columns,
    s,
    same,
    transfer,
    with_roots,
)
from hypothesis import assume, given, settings, strategies as st
from plain_arithmetic import a, b, put, sparse

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore")

INTEGERS = [0, 0, 1, 1, -1, 2]
FEW_SYMBOLS = [0, 0, 1, 1, 1, -1, 2, a]
CART = lt.ss("[0 1; 0 -b]", "[0; 1]", "[1 0]")
SIGNS = st.sampled_from([-1, 1])


@st.composite
def systems(draw, entries=INTEGERS, most=3):
    n, m, p = draw(st.integers(1, most)), draw(st.integers(1, 2)), draw(st.integers(1, 2))
    A, B, C = (draw(sparse(*shape, entries)) for shape in ((n, n), (n, m), (p, n)))
    return lt.ss(A, B, C, draw(sparse(p, m, [0, 1, 2])), dt=draw(st.booleans()))


@settings(max_examples=20)
@given(systems(FEW_SYMBOLS), SIGNS, st.booleans(), st.data())
def test_the_observer_adds_its_poles_and_drops_out(sys, sign, is_reduced, data):
    A, B, C, D = matrices(sys)
    K, N = data.draw(sparse(B.cols, A.rows, [0, 1, -1, b])), data.draw(sparse(B.cols, 2, INTEGERS))
    rank = lt.rank(C).generic
    if is_reduced:
        assume(0 < rank < A.rows)
        observer = lt.reduced_observer(sys, L=data.draw(sparse(A.rows - rank, rank, INTEGERS)))
        error = observer.A
    else:
        observer = data.draw(sparse(A.rows, C.rows, INTEGERS))
        error = A - observer * C
    closed = (A + sign * B * K, B * N, C + sign * D * K, D * N)
    assert all(map(same, matrices(lt.state_feedback(sys, K, N, sign=sign)), closed))
    loop = lt.observer_loop(sys, K, observer, N, sign=sign)
    assert loop.dt == sys.dt
    point = {"a": 7, "b": -11}  # sympy is slow on the symbols
    loop, closed = ([put(M, point) for M in x] for x in (matrices(loop), closed))
    both = characteristic(closed[0]) * characteristic(put(error, point))
    assert same(characteristic(loop[0]), both)
    assert transfer(*loop, x=sp.Integer(1009)) == transfer(*closed, x=sp.Integer(1009))


@settings(max_examples=20)
@given(systems(), SIGNS, st.data())
def test_a_compensator_closes_the_same_loop(sys, sign, data):
    n, rank = sys.A.rows, sys.C.rank()
    assume(0 < rank < n)
    K = data.draw(sparse(sys.B.cols, n, INTEGERS))
    observer = lt.reduced_observer(sys, L=data.draw(sparse(n - rank, rank, INTEGERS)))
    found = lt.sweep(lt.compensator, sys, K, observer, sign=sign).value
    direct = sp.eye(K.rows) - sign * K * observer.D[:, : K.rows]
    assert failed(found) == (direct.det() == 0)
    if not failed(found):
        loop = lt.feedback(sys, found, sign)
        assert same(loop.A, lt.observer_loop(sys, K, observer, sign=sign).A)
        assert ("-u" in str(found)) == (sign < 0)


def test_the_reference_gain_fits_the_loop_with_an_observer():
    K = lt.place(CART, "-1 ± i")
    loop = lt.observer_loop(CART, K, lt.observer(CART, [-4, -4]), lt.reference_gain(CART, K))
    assert lt.dcgain(loop) == sp.eye(1)


def test_names_pass_through_a_design():
    mass = lt.from_ode("q'' = F")
    assert lt.with_integrator(mass).states == ("q", "q'", "xi")
    loop = lt.state_feedback(mass, "[1 2]")
    assert (loop.states, loop.inputs, loop.outputs) == (("q", "q'"), (), ("q",))


def test_an_observer_of_another_plant_shows_in_the_loop():
    nominal = CART.subs(b=0)
    K, L = lt.place(nominal, [-1, -1]), lt.observer_gain(nominal, [-2, -2])
    loop = lt.observer_loop(CART, K, lt.observer(nominal, L=L))
    A, B, C, _ = matrices(nominal)
    expected = sp.BlockMatrix([[CART.A, -B * K], [L * C, A - B * K - L * C]]).as_explicit()
    assert same(loop.A, expected)


@settings(max_examples=12)
@given(systems(FEW_SYMBOLS, most=2), SIGNS, st.data())
def test_a_regulator_tracks_and_rejects_in_every_case(sys, sign, data):
    n, (p, m) = sys.A.rows, sys.D.shape
    E, F = data.draw(sparse(n, 1, INTEGERS)), data.draw(sparse(p, 1, INTEGERS))
    still, pole = (1, sp.Rational(1, 7)) if sys.is_discrete else (0, -7)
    cases = lt.sweep(lt.regulator, sys, E, F, [pole] * n, [2 * pole] * (n + 1), sign=sign)
    for point in POINTS[::3]:
        A, B, C, D = (put(M, point) for M in matrices(sys))
        drift = A - still * sp.eye(n)
        can = (
            len(reachable_columns(A, B)) == len(reachable_columns(A.T, C.T)) == n
            and drift.row_join(B).col_join(C.row_join(D)).rank() == n + p
            and drift.row_join(E).col_join(C.row_join(F)).rank() == n + 1
        )
        found = cases.at(point)
        assert failed(found) == (not can)
        if can:
            assert same(characteristic(found.sys.A), with_roots([pole] * n + [2 * pole] * (n + 1)))
            gain = transfer(*matrices(found.sys), x=sp.Integer(still))
            assert gain == sp.eye(p).row_join(sp.zeros(p, 1))
            assert same(characteristic(A + sign * B * found.K), with_roots([pole] * n))
            assert found.controller.D.shape == (m, 2 * p)


def test_a_regulator_survives_an_error_in_the_model():
    design = lt.regulator(CART.subs(b=1), "[0; 1]", 0, [-1, -2], [-3, -4, -5])
    from_r, from_y = transfer(*matrices(design.controller))
    plant = 1 / (s * (s + b))
    assert sp.limit(sp.cancel(plant * from_r / (1 - plant * from_y)), s, 0) == 1
    assert pickle.loads(pickle.dumps(design)) == design


@settings(max_examples=10)
@given(st.integers(2, 4), st.data())
def test_one_block_makes_one_companion_matrix(n, data):
    A, B = (
        data.draw(sparse(n, n, FEW_SYMBOLS if n < 4 else INTEGERS)),
        data.draw(sparse(n, 3, INTEGERS)),
    )
    assume(lt.is_controllable(A, B).expr is not sp.false)
    poles = list(range(-n, 0))
    K = lt.place(A, B, poles, method="one_block", sign=1)
    T = lt.controllable_form(lt.ss(A, B)).T
    last = -sp.Matrix([sp.Poly(with_roots(poles), s).all_coeffs()[:0:-1]])
    wanted = sp.eye(n)[1:, :].col_join(last)
    assert same(T * (A + B * K), wanted * T)
    assert same(lt.observer_gain(A.T, B.T, poles, method="one_block"), -K.T)


def test_the_other_sign_turns_the_gain_and_nothing_else():
    sampled = lt.ss("[1 T; 0 1]", "[T^2/2; T]", dt="T")
    for f, args in [
        (lt.acker, (CART, [-1, -2])),
        (lt.stabilize, (CART,)),
        (lt.deadbeat, (sampled,)),
        (lambda *data, **options: lt.decouple(*data, **options).K, (CART, [-1, -2])),
    ]:
        assert same(f(*args, sign=1), -f(*args))
    K = lt.place(CART, [-1, -2])
    assert lt.reference_gain(CART, -K, sign=1) == lt.reference_gain(CART, K)
    assert lt.disturbance_gain(CART, -K, "[1; 1]", sign=1) == lt.disturbance_gain(CART, K, "[1; 1]")
    C = lt.youla("1/(s - 1)", "1/(s + 2)", sign=1).expr
    assert sp.roots(sp.numer(sp.cancel(1 - C / (s - 1)))).keys() == {-1, -2}


@pytest.mark.parametrize("layout", ["lower", "upper", "right", "left"])
def test_the_controllable_block_in_companion_form(layout):
    A, B = sp.Matrix([[1, 1, a], [0, -1, 0], [1, 2, 2]]), sp.Matrix([1, 0, 0])
    form = lt.controllable_decomposition(A, B, layout=layout)
    part = lt.controllable_form(lt.ss("[1 a; 1 2]", "[1; 0]"), layout=layout).sys
    assert form.sizes == (2, 1) and same(form.T * A, form.sys.A * form.T)
    assert same(form.sys.A[:2, :2], part.A) and part.B.col_join(sp.zeros(1)) == form.sys.B
    assert list(form.sys.A[2, :]) == [0, 0, -1]
    mirror = {"lower": "right", "upper": "left", "right": "lower", "left": "upper"}[layout]
    assert same(lt.observable_decomposition(A.T, B.T, layout=mirror).sys.A, form.sys.A.T)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lt.observer(CART, lt.observer_gain(CART, [-4, -4])), "L="),
        (lambda: lt.observer(CART.subs(b=0), [8, 16]), "L="),
        (lambda: lt.reduced_observer(CART.subs(b=0), sp.Matrix([4])), "L="),
        (lambda: lt.observer_loop(CART.subs(b=0), "[2 2]", [-4, -4]), r"observer\(sys, poles\)"),
        (lambda: lt.state_feedback(CART.subs(b=0), "[-2 -2]"), "sign=1"),
        (lambda: lt.compensator(CART.subs(b=0), "[2 2]", "[8; 16]", sign=1), "sign=-1"),
    ],
)
def test_a_likely_slip_is_named(call, words):
    with pytest.warns(UserWarning, match=words):
        call()


@pytest.mark.parametrize("poles", [[-4, -5], "[-4; -5]", sp.Matrix([-4, -5]), "-p, -p", "(s+p)^2"])
def test_ordinary_poles_get_no_warning(poles):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lt.observer(CART, poles).A.shape == (2, 2)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.observer(CART), lt.InputError, "either the poles"),
        (
            lambda: lt.observer(lt.ss("[0 1; 0 0]", "[0; 1]", "eye(2)"), "eye(2)"),
            lt.InputError,
            "L=",
        ),
        (lambda: lt.observer_loop(CART, "[1 1]", CART), lt.InputError, r"takes \(u, y\)"),
        (lambda: lt.observer_loop(CART, "[1 1]", lt.ss(1, 1, 1, dt=1)), lt.InputError, "discrete"),
        (lambda: lt.state_feedback(CART, "[1 1]", "[1; 1]"), lt.InputError, "N is 2×1"),
        (lambda: lt.place(CART, [-1, -2], sign=0), lt.InputError, "sign"),
        (lambda: lt.regulator(CART, "[0; 1]", 0, [-1, -2], [-1, -2]), lt.InputError, "3 states"),
        (lambda: lt.regulator(CART, 0, 1, [-1, -2], [-1] * 3), lt.NoSolutionError, "No observer"),
        (lambda: lt.regulator(CART, "[0; 1]", 0, [1, -2], [-1] * 3), lt.NoSolutionError, "at 1"),
        (lambda: lt.reference_gain(CART.subs(b=0), "[-2 -2]"), lt.NoSolutionError, "sign=1"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
