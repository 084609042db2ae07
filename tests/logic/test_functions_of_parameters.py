"""Entries with roots, sines and logarithms: values against mpmath, conditions against points."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, strategies as st

import symlti as lt

a, b, q = sp.symbols("a b q")
CONSTANTS = [sp.cos(1), 1 + sp.cos(1), sp.sin(2) - 3, sp.sqrt(2) - 3, sp.E, sp.pi - sp.cos(2)]


def distance(found, expected):
    return max(min(abs(complex(sp.N(x)) - complex(y)) for x in found) for y in expected)


@pytest.mark.parametrize("c", CONSTANTS, ids=str)
def test_poles_with_a_constant_in_the_denominator(c):
    for damping in (1, 1 / c, 5 / c):
        found = lt.poles(lt.ss(sp.Matrix([[0, 1], [-1 / c, -damping]])))
        assert distance(found, mpmath.polyroots([1, float(damping), float(1 / c)])) < 1e-10


def test_a_cosine_cancels():
    assert lt.charpoly(sp.Matrix([[sp.cos(q) ** 2]]) / sp.Mul(sp.cos(q), 1)) == lt.s - sp.cos(q)
    assert not any(x.has(sp.sin) for x in lt.poles(lt.ss("[0 1; -1/cos(q) -1/cos(q)]")))


def test_a_discriminant_is_not_taken_to_be_positive():
    A = sp.Matrix([[0, b], [-1, sp.I * a]])
    cases = lt.sweep(lt.transition_matrix, A)
    assert cases.assuming is sp.true
    for point in ({a: 0, b: 0}, {a: 1, b: 2}, {a: 1, b: -2}, {a: 2, b: -1}):
        found = mpmath.matrix(cases.at(point).subs(lt.t, 1).evalf(20).tolist())
        assert mpmath.norm(found - mpmath.expm(mpmath.matrix(A.subs(point).tolist()))) < 1e-10


def test_the_roots_of_a_cubic_cancel_again():
    G = lt.tf("(s + 5)/(s^3 + 3s^2 + 2s + 1)")
    assert lt.tf(lt.modal_form(lt.ss(G)).sys).expr == G.expr


@given(st.lists(st.integers(-2, 2), min_size=4, max_size=4), st.sampled_from([abs(a), sp.sqrt(a)]))
def test_one_parameter_is_solved_through_a_square_root(c, root):
    entry = c[0] + c[1] * a + (c[2] + c[3] * a) * root
    stable, singular = lt.is_stable(sp.Matrix([[entry]])), lt.rank(sp.Matrix([[entry]]))
    assert not stable.expr.has(root)
    for value in (sp.Rational(k, 4) for k in range(-9 * (root == abs(a)), 18)):
        there = entry.subs(a, value)
        assert stable.at(a=value) is bool(there < 0)
        assert singular.at(a=value) == int(there != 0)


def test_the_sign_of_a_logarithm():
    assert lt.is_stable("log(a)").as_set() == sp.Interval.open(0, 1)


def test_the_zeros_of_a_sine_are_known_over_a_turn():
    turning = lt.is_controllable("[0 1; 0 0]", "[cos(q); sin(q)]", assume="0 <= q <= pi")
    assert turning.check("q != 0 and q != pi")
    assert lt.is_stable("cos(q)", assume="0 < q < 2 pi").check("pi/2 < q < 3 pi/2")
    assert lt.is_stable("sin(q)", assume="3.14159 < q < 6").at(q="3.141591") is False


def test_a_sampled_orbit_is_lost_only_at_whole_turns():
    A = "[0 1 0 0; 3 0 0 2; 0 0 0 1; 0 -2 0 0]"
    sampled = lt.c2d(lt.ss(A, "[0 0; 1 0; 0 0; 0 1]"), "T")
    assert lt.is_reachable(sampled).expr == sp.Ne(sp.cos(sp.Symbol("T")), 1)
    assert lt.is_controllable(sampled).aside is None


def test_modes_at_half_turns_are_numbers():
    sampled = lt.c2d(lt.ss("[0 1; -1 0]", "[0; 1]"), "T")
    modes = [value for _, value in lt.sweep(lt.uncontrollable_modes, sampled)]
    assert sorted(modes) == [[], [-1], [1, 1]]


def test_a_root_stands_on_the_shorter_side_of_a_fraction():
    g, l = sp.symbols("g l", positive=True)
    found = lt.transition_matrix(sp.Matrix([[0, 1], [g / l, 0]]))[1, 0]
    assert found == sp.sqrt(g / l) * sp.sinh(sp.sqrt(g / l) * lt.t)


def test_a_tank_is_linearized_where_its_level_is_an_equilibrium():
    tank = lt.linearize("u - sqrt(h)", "h", "u", "q^2", "q")
    assert (tank.A[0], tank.assuming) == (-1 / (2 * q), q > 0)


def test_powers_of_two_sampled_oscillators():
    sampled = lt.c2d(lt.ss("[0 1 0 0; -1 0 0 0; 0 0 0 2; 0 0 -2 0]", "[1; -1; 1; 1]"), 1)
    error = lt.transition_matrix(sampled).subs(lt.k, 3) - sampled.A**3
    assert error.evalf(30).norm() < 1e-20


def test_a_sweep_through_an_absolute_value():
    sys = lt.ss("[a - 9, 1; 0, -1]", "[a; 1]", "[abs(a) - 2, 0]", assume="a < 9")
    cases = lt.sweep(lt.minreal, sys)
    for value in (-3, -2, -1, 0, 1, 2, 8):
        assert lt.tf(cases.at(a=value)).expr == lt.tf(sys.subs(a=value)).expr
        assert cases.at(a=value).A.rows == lt.minreal(sys.subs(a=value)).A.rows
