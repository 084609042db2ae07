"""A sampled transfer function assumes only what its formula needs."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal

import symlti as lt

K, a, b = sp.symbols("K a b")
VALUES = (-1, 0, sp.S.Half, 1, 2, 3)


def by_scipy(entry, point):
    """Return the held transfer function at z = `point`, for the period 1."""
    if not (entry := sp.cancel(entry)).has(lt.s):
        return complex(entry)
    num, den = ([float(c) for c in sp.Poly(p, lt.s).all_coeffs()] for p in sp.fraction(entry))
    above, below, _ = signal.cont2discrete((num, den), 1)
    return np.polyval(above[0], point) / np.polyval(below, point)


@pytest.mark.parametrize(
    ("G", "excluded"),
    [
        ("(s + a)/((s + 1)(s + 2))", []),
        ("a/(s + 1)", []),
        ("a/(s + a)", []),
        ("(a s + 1)/s^2", []),
        ("1/(s + a)", [0]),
        ("1/(a s + 1)", [0]),
        ("1/((s + a)(s + 1))", [0, 1]),
        ("1/(s^2 + 2a s + 1)", [-1, 1, 2, 3]),
        ("s/(s^2 + a^2)", [0]),
        ("[1/(s + 1), a/(s + 1); 1/(s + 1), 1/(s + 2)]", []),
        ("[a/(s + 1)^2, 1/(s + 1); 1/(s + 1), (s + a)/(s + 1)^2]", []),
    ],
)
def test_the_hold_is_right_wherever_it_is_assumed_to_be(G, excluded):
    system = lt.tf(G)
    sampled, cases = lt.c2d(system, 1), lt.sweep(lt.c2d, system, 1)
    assert [x for x in VALUES if not sampled.assuming.subs(a, x)] == excluded
    for value in VALUES:
        expected = [by_scipy(entry.subs(a, value), 1.5j) for entry in system.matrix]
        for found in [cases.at(a=value), *([] if value in excluded else [sampled.subs(a=value)])]:
            assert np.allclose([complex(x.subs(lt.z, 1.5j)) for x in found.matrix], expected)


@pytest.mark.parametrize("point", [{"a": 0, "b": 1}, {"a": 1, "b": 0}])
def test_the_hold_under_an_assumption_with_two_pieces(point):
    system = lt.tf("a/(s + 1) + b/(s + 2)")
    found = lt.c2d(system, 1, assume="a*b = 0").subs(point).expr
    assert np.isclose(complex(found.subs(lt.z, 2)), by_scipy(system.expr.subs(point), 2))


def test_an_improper_system_is_refused_only_where_it_is_improper():
    with pytest.raises(lt.NoSolutionError, match="a ≠ 0"):
        lt.c2d("(a s^2 + 1)/(s + 1)", 1)


def test_measured_time_constants_keep_their_gain():
    sampled = lt.c2d("2.3/((12.5s + 1)(4.2s + 1))", 0.5)
    assert sp.Matrix([lt.dcgain(sampled)])[0] == sp.Rational(23, 10)
