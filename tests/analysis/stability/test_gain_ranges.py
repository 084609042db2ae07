"""A loop is stable where the polynomial that a student forms is, at the special gains too."""

from itertools import product

import pytest
import sympy as sp
from root_oracle import stable as is_stable_polynomial

import symlti as lt

a, b = sp.symbols("a b")
s, z = lt.s, lt.z
POINTS = [
    dict(zip((a, b), map(sp.S, pair), strict=True)) for pair in product(range(-2, 4), repeat=2)
]


@pytest.mark.parametrize(
    ("plant", "controller"),
    [
        ((1, (s + 1) * (s + 2)), (a * s + b, s)),
        ((a, s * (s + 1) * (s + 2)), (b, 1)),
        ((1, s**2), (a + b * s, 1)),
        ((1, (s + 1) ** 3), (a * s**2 + s + b, s)),
        ((s + a, (s - 1) * (s + 2)), (b, 1)),
        ((1, z - 1), (a * z + b, 4 * z - 4)),
    ],
)
def test_each_block_keeps_its_order(plant, controller):
    P, C = (sp.S(num) / den for num, den in (plant, controller))
    polynomial = sp.S(plant[0]) * controller[0] + plant[1] * controller[1]
    stable, cases = lt.is_internally_stable(P, C), lt.sweep(lt.is_internally_stable, P, C)
    for point in POINTS:
        expected = is_stable_polynomial(sp.expand(polynomial.subs(point).subs(z, s)), P.has(z))
        assert stable.at(point) == cases.at(point) == expected, point


def test_an_assumption_does_not_take_the_integrator_away():
    assert not lt.is_internally_stable("1/(s + 1)", "1 + Ki/s", assume="Ki = 0")
    assert lt.is_internally_stable("1/(s + 1)", "1 + Ki/s", assume="Ki = 0", cancel=True)


def test_an_ideal_derivative_can_make_the_loop_ill_posed():
    stable = lt.is_internally_stable("1/(s + 1)", "1 + kd s")
    assert stable.as_set() == sp.Interval.open(-1, sp.oo)
    with pytest.raises(lt.NoSolutionError, match="proper C"):
        lt.is_internally_stable("1/(z - 2)", "z")
