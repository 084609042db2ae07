"""Lists, arrays, floats and sympy objects."""

import math
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, strategies as st

from symlti.errors import InputError
from symlti.reading import Reader, symbols_in

a, b, t = sp.symbols("a b t")
Q = sp.Rational
read = Reader()

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("value, expected", [
    (0.1, Q(1, 10)), (1 / 3, Q(1, 3)), (-22 / 7, Q(-22, 7)), (1e-20, Q(1, 10**20)), (1e22, 10**22),
    (0.3333, Q(3333, 10000)), (1 / 2.75e-6, Q(4000000, 11)), (-0.0, 0), (1e-3 / 3, Q(1, 3000)),
    (np.float32(0.1), Q(1, 10)), (np.float32(2 / 3), Q(2, 3)), (np.float16(0.1), Q(1, 10)),
    (np.float64(0.1), Q(1, 10)), (np.int8(-3), -3), (np.array(0.5), half := Q(1, 2)),
    (np.complex64(0.1 + 2j), Q(1, 10) + 2 * sp.I), (0.5j, half * sp.I), (Fraction(2, 7), Q(2, 7)),
    (Decimal("1.10"), Q(11, 10)), (sp.Float("0.1", 40), Q(1, 10)), (sp.N(Q(1, 3), 30), Q(1, 3)),
    (0.1 * a + a**0.5, a / 10 + sp.sqrt(a)), ("0.3333333333333333", Q(3333333333333333, 10**16)),
    (sp.Poly(0.5 * a + 1, a), a / 2 + 1), (sp.Matrix([[0.25]]), Q(1, 4)),
])  # fmt: skip
def test_scalars_become_exact(value, expected):
    found = read.expression(value, "x")
    assert found == expected and not found.has(sp.Float)


@given(st.integers(-9999, 9999), st.integers(1, 9999))
def test_the_nearest_float_to_a_simple_fraction_is_that_fraction(p, q):
    assert read.expression(p / q, "x") == Q(p, q)


@given(st.integers(-(10**12), 10**12), st.integers(-30, 30))
def test_a_short_decimal_is_taken_as_printed(digits, exponent):
    assert read.expression(float(f"{digits}e{exponent}"), "x") == digits * Q(10) ** exponent


def test_a_rounded_float_is_taken_as_printed_with_one_warning():
    with pytest.warns(UserWarning, match=r"In A, the float 1.4142135623730951 \(and 1") as caught:
        found = read.matrix([math.sqrt(2), math.pi], "A")
    assert found[0] == Q("1.4142135623730951") and len(caught) == 1


@pytest.mark.parametrize("value", [
    [[0, a], [0.1, -1]], ((0, "a"), ("1/10", -1)), np.array([[0, a], [0.1, -1]]),
    [np.array([0, a]), np.array([0.1, -1], dtype=np.float32)], sp.Matrix([[0, a], [0.1, -1]]),
    sp.SparseMatrix([[0, a], [0.1, -1]]), np.array([["0", "a"], ["0.1", "-1"]]),
    sp.Array([[0, a], [0.1, -1]]), [[0, sp.Matrix([a])], [0.1, -1]],
])  # fmt: skip
def test_containers(value):
    found = read.matrix(value, "A")
    assert isinstance(found, sp.ImmutableMatrix) and found == sp.Matrix([[0, a], [Q(1, 10), -1]])


def test_shapes():
    assert read.matrix([1, 2], "B", flat="column").shape == (2, 1)
    assert read.matrix(np.array([1, 2]), "C", flat="row").shape == (1, 2)
    assert read.matrix([[1, 2]], "B", flat="column").shape == (1, 2)
    assert read.matrix(np.zeros((0, 2)), "B").shape == read.matrix(sp.zeros(0, 2), "B").shape
    assert read.matrix(sp.zeros(0, 2), "B").shape == (0, 2)
    assert read.matrix([], "A").shape == read.matrix("[]", "A").shape == (0, 0)
    assert read.matrix(sp.Identity(2), "A") == sp.eye(2)


def test_a_later_change_to_the_users_matrix_does_not_reach_ours():
    mutable = sp.eye(2)
    found = read.matrix(mutable, "A")
    mutable[0, 1] = 5
    assert found == sp.eye(2) and found[0, 1] == 0


def test_functions_of_time_pass_through():
    q = sp.Function("q")(t)
    assert read.expression(0.5 * q.diff(t) + sp.sin(q), "f") == q.diff(t) / 2 + sp.sin(q)


@pytest.mark.parametrize("value, message", [
    ([[float("nan")]], "NaN"), ([1, np.inf], "entry 2"), (sp.Matrix([sp.zoo]), "infinity"),
    (a + sp.oo, "infinity"), (Decimal("NaN"), "NaN"), ([[1, None]], r"entry \(1, 2\).*None"),
    ([[1, 2], [3]], "row 2 has 1 entry"), ([[1], 2], "row 2"), ([[[1]]], "list"), ({1: 2}, "dict"),
    (np.zeros((1, 1, 1)), "3 dimensions"), ([[True]], "True"), (a > 0, "StrictGreaterThan"),
    (b"[1]", "bytes"), ([["1 +"]], r"entry \(1, 1\) of A"), (sp.MatrixSymbol("X", 2, 2), "symbol"),
])  # fmt: skip
def test_bad_objects(value, message):
    with pytest.raises(InputError, match=message):
        read.matrix(value, "A")


def test_a_list_that_holds_itself():
    loop = [a]
    loop.append(loop)
    assert symbols_in(loop) == {"a": a}
    with pytest.raises(InputError):
        read.matrix(loop, "A")


def test_symbols_are_found_wherever_they_are():
    c, d, e = sp.symbols("c d e", positive=True)
    things = [[a + 1]], np.array([[b]]), {c: "x"}, SimpleNamespace(free_symbols={d}), sp.diag(e, 1)
    assert symbols_in(*things, "y", None, np.eye(2), sp.eye(2), sp.Symbol) == {
        x.name: x for x in (a, b, c, d, e)
    }


def test_two_symbols_of_one_name():
    with pytest.raises(InputError, match="Two different symbols are named a"):
        symbols_in(a, sp.Symbol("a", positive=True))
    spring = sp.Symbol("k", positive=True)
    assert symbols_in(sp.Symbol("k"), spring) == symbols_in(spring, sp.Symbol("k")) == {"k": spring}
    with pytest.raises(InputError, match="named k"):
        symbols_in(spring, sp.Symbol("k", real=True))
