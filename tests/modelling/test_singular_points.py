"""Linearization where the formula for the derivative does not evaluate."""

import math

import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt

x, y, n = sp.symbols("x y n")
r = sp.sqrt(x**2 + y**2)


def gradient(h, **options):
    return lt.linearize([0, 0], [x, y], h=[h], **options).C


@pytest.mark.parametrize(
    "h",
    [
        x * r,
        2 * y - x * r,
        (3 + x * r) * (1 + y),
        sp.sin(x + y * r),
        sp.cos(r) + x,
        sp.sin(x) * sp.tanh(r) - y,
        sp.sqrt(x**4 + y**4) + y,
        r**3 + x,
        sp.Piecewise((1 / x, x > 1), (x + y, True)),
        x * sp.sqrt(abs(y)) + y,
        x * sp.sqrt(abs(x)) + x,
        abs(x) - abs(sp.sin(x)) + x,
        sp.exp(x + abs(y) ** sp.Rational(3, 2)),
        sp.Max(x, x + x**2) * (1 + r * y),
    ],
)
def test_the_linear_part_leaves_a_remainder_of_higher_order(h):
    C, step = gradient(h), sp.Rational(1, 10**12)
    for angle in range(12):
        dx, dy = (step * sp.Rational(f(angle)) for f in (math.cos, math.sin))
        rest = h.subs({x: dx, y: dy}) - h.subs({x: 0, y: 0}) - C[0] * dx - C[1] * dy
        assert abs(rest.evalf(50)) < step / 10**4


@pytest.mark.parametrize(
    ("h", "words"),
    [
        (r, "no derivative in x"),
        ((1 + x) * r, "no derivative in x"),
        (x + sp.sqrt(abs(y)), "no derivative in y"),
        (sp.sqrt(x), "no derivative in x"),
        (sp.sqrt(n * x), "no derivative in x.*n > 0"),
        (sp.sign(x) * sp.sqrt(abs(x)), "no derivative in x"),
        (sp.sqrt(abs(x * y)), "no derivative at"),
        (sp.Min(abs(x), abs(y)), "no derivative at"),
        (sp.asin(1 - x**2), None),
        (sp.Heaviside(y) + x * r, "not continuous"),
        (x / r, "not defined"),
    ],
)
def test_no_derivative_is_made_up(h, words):
    with pytest.raises(lt.NoSolutionError if words else lt.UndecidedError, match=words):
        gradient(h)


def test_what_is_not_proved_is_not_denied():
    with pytest.raises(lt.UndecidedError, match="Cannot decide whether entry 1 of h"):
        gradient(r - sp.sin(r))  # it is of third order


def test_a_power_with_a_parameter():
    system = lt.linearize("-x^n + u", "x", "u", assume="n > 1")
    assert (system.A[0], system.B[0], system.assuming) == (0, 1, n > 1)
    assert lt.linearize("-x^n + u", "x", "u").assuming == (n > 1)
    cases = lt.sweep(lt.linearize, "-x^n + u", "x", "u")
    for power in (1, 2, 5):
        assert cases.at(n=power).A[0] == (-(x**power)).diff(x).subs(x, 0)
    for power in (sp.S.Half, 0, -1):
        assert isinstance(cases.at(n=power), lt.NoSolutionError)


def test_quadratic_drag_in_the_plane():
    problem = ("[u - c*x*sqrt(x^2 + y^2); -c*y*sqrt(x^2 + y^2)]", "x y", "u")
    system = lt.linearize(*problem)
    assert system.A.is_zero_matrix and system.assuming is sp.true
    assert verify(lt.derive(lt.linearize, *problem))
    assert verify(lt.derive(lt.linearize, "-x^n + u", "x", "u", assume="n > 1"))


def test_time_is_taken_as_a_constant_with_a_warning():
    with pytest.warns(UserWarning, match="The t in A is taken as a constant"):
        lt.linearize("[w; -(1 + cos(t))*q]", "q w")
