import pytest
import sympy as sp

import symlti as lt
from symlti.algebra import Root
from symlti.algebra.real.numerical_roots import numerical_roots

x = sp.Symbol("x")
i, pi, two = sp.I, sp.pi, sp.sqrt(2)


@pytest.mark.parametrize(
    "roots",
    [
        [-3, 0, 0, sp.Rational(1, 10**30), -1 - 2 * i, -1 + 2 * i],
        [-i, i, -2 * i, 2 * i],
        [-pi, two, two, two],
        [pi, pi + sp.Rational(1, 10**25), -i * two, i * two],
        [sp.exp(-200) - i, sp.exp(-200) + i],
        [-1 + i, pi - i],
        [],
    ],
)
def test_known_roots_come_back_in_order_with_every_digit(roots):
    coefficients = sp.Poly(sp.Mul(*[x - r for r in roots]), x).all_coeffs()
    for found, root in zip(numerical_roots(coefficients, 30), roots, strict=True):
        for part in (sp.re, sp.im):
            assert abs(part(found) - part(root).evalf(40)) <= abs(part(root)) / 10**28


def test_a_small_real_part_keeps_its_sign():
    assert max(sp.re(r.evalf(3)) for r in lt.poles("1/(s^3 + s + pi/10^6)")) > 0


@pytest.mark.parametrize("coefficients", [(1, 2, 2, 4), (1, 2, 2, 0), (0, 5, 0, 4)])
def test_a_numbered_root_is_the_same_for_exact_and_float_coefficients(coefficients):
    for k in range(4):
        exact, rough = Root(k, 1, *coefficients), Root(k, 1, *map(float, coefficients))
        assert abs(complex(exact) - complex(rough)) < 1e-12


def test_a_sum_over_roots_has_no_value_where_irrational_roots_meet():
    y = lt.impulse_response("1/(s^3 - 6s + a)")[0]
    assert y.subs("a", 4 * two) is sp.nan and y.subs("a", two).subs("t", 1).evalf().is_Float
