"""Every design and form, on systems whose hidden parts lie askew, with fractions in their bases."""

import random

import pytest
import sympy as sp

import symlti as lt

s, a = lt.s, sp.Symbol("a", positive=True)
POINT = {a: sp.Rational(7, 3)}


def poly(M):
    return sp.Poly(M.xreplace(POINT).charpoly(s).as_expr(), s, domain="QQ")


def with_roots(*roots):
    return sp.Poly(sp.prod(s - root for root in roots), s, domain="QQ")


def askew(seed, fixed, dt=0):
    """Return three states that can be moved and seen, and one mode that cannot be moved."""
    draw, ports = random.Random(seed), 1 + seed % 2
    A = sp.Matrix([[0, 1, 0, 1], [0, 0, 1, 2], [draw.randint(1, 3), 1, 0, 0], [0, 0, 0, fixed]])
    B, C = sp.Matrix([[0, 1], [0, 0], [1, 0], [0, 0]]), sp.Matrix([[1, 0, 0, 0], [0, 1, 0, 1]])
    T = sp.zeros(4)
    while not T.det():
        T = sp.Matrix(4, 4, draw.choices([-3, 2, 3, 5, 0], k=16))
    T = sp.diag(1, a, 1, 1 / a) * T if seed % 4 > 1 else T
    inverse = T.inv().applyfunc(sp.cancel)
    return lt.ss(T * A * inverse, T * B[:, :ports], C[:ports, :] * inverse, dt=dt)


seeds = pytest.mark.parametrize("seed", range(8))


@seeds
def test_gains_move_what_can_move(seed):
    sys = askew(seed, -5)
    for poles in ([-1, -2, -3], [-1, -5, -2, -3]):
        assert poly(sys.A - sys.B * lt.place(sys, poles)) == with_roots(-1, -2, -3, -5)
        L = lt.observer_gain(lt.dual(sys), poles)
        assert poly(sys.A.T - L * sys.B.T) == with_roots(-1, -2, -3, -5)
    closed = poly(sys.A - sys.B * lt.stabilize(sys))
    assert all(sp.re(root) < -0.1 for root in closed.sqf_part().nroots())
    sampled = askew(seed, 0, dt=True)
    assert poly(sampled.A - sampled.B * lt.deadbeat(sampled)) == with_roots(0, 0, 0, 0)


@seeds
def test_observers_of_a_detectable_system(seed):
    sys = lt.dual(askew(seed, -5))
    assert poly(lt.observer(sys, [-1, -2, -3]).A) == with_roots(-1, -2, -3, -5)
    poles = [-1, -2][: 3 - sys.C.rows]
    assert poly(lt.reduced_observer(sys, poles).A) == with_roots(*poles, -5)


@seeds
def test_forms_and_realizations_keep_the_system(seed):
    for sys in (askew(seed, -5), lt.dual(askew(seed, -5))):
        A, B, C = (M.xreplace(POINT) for M in (sys.A, sys.B, sys.C))
        for decompose in (
            lt.controllable_decomposition,
            lt.observable_decomposition,
            lt.kalman_decomposition,
        ):
            new, T = decompose(sys).subs(POINT)
            assert (new.A * T, new.B, new.C * T) == (T * A, T * B, C) and T.det()
        small = lt.minreal(sys).subs(POINT)
        assert small.A.rows <= 3
        assert all(small.C * small.A**k * small.B == C * A**k * B for k in range(8))


@seeds
def test_steering_on_the_reachable_part(seed):
    sys = askew(seed, 2, dt=True).subs(POINT)
    goal, x = sys.A * sys.B[:, 0] - 2 * sys.B[:, -1], sp.zeros(4, 1)
    u = lt.steering_input(sys, x, goal, 3)
    for step in range(3):
        x = sys.A * x + sys.B * u.subs(lt.k, step)
    assert x == goal


def test_two_carts_keep_their_momentum():
    m, M, K = sp.symbols("m M K", positive=True)
    A = sp.Matrix([[0, 1, 0, 0], [-K / m, 0, K / m, 0], [0, 0, 0, 1], [K / M, 0, -K / M, 0]])
    B = sp.Matrix([0, -1 / m, 0, 1 / M])
    closed = A - B * lt.acker(A, B, [0, 0, -1, -2])
    assert sp.cancel(closed.charpoly(s).as_expr() - s**2 * (s + 1) * (s + 2)) == 0
