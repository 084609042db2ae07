"""Notation from books and exam scripts, outside any answer: read rightly, or pointed out."""

import pytest
import sympy as sp

from symlti.errors import InputError
from symlti.reading import Reader
from symlti.scripts.problems import read_problem

a, g, l, s, t, th = sp.symbols("a g l s t th")
e, root3, I = sp.exp(-t), sp.sqrt(3), sp.I
read = Reader()
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("text, expected", [
    ("1/2 e^(-t)", e / 2), ("t^2/2 exp(-t)", t**2 * e / 2), ("1/√3 sin 2t", sp.sin(2 * t) / root3),
    ("1/3 2^t", 2**t / 3), ("e^-2t", e**2), ("e^-t / 2", e / 2), ("2te^-t", 2 * t * e),
    ("sin 2t * a", a * sp.sin(2 * t)), ("sqrt 3 t", root3 * t), ("sqrt3/2", root3 / 2),
    ("ln2", sp.log(2)), ("cos 30°", root3 / 2), (r"\cos(30^\circ)", root3 / 2), ("Sqrt[3]", root3),
    ("s^2 + 1 = 0", s**2 + 1), ("Y(s)/U(s) = 1/s.", 1 / s), ("binomial(a, 2)", a * (a - 1) / 2),
    ("atan2(1, -1)", 3 * sp.pi / 4),
])  # fmt: skip
def test_expressions(text, expected):
    assert read.expression(text, "x") == expected


@pytest.mark.parametrize("text, expected, remark", [
    ("sqrt(3)/2 t", root3 * t / 2, "1/2 s"), ("g/l sin(th)", g * sp.sin(th) / l, "1/2 s"),
    ("1/s (s + 1)", (s + 1) / s, "1/2 s"), ("e^-t/2", e / 2, "exponent"),
    ("e^-2*t", t * sp.exp(-2), "exponent"), ("e^-a t", t * sp.exp(-a), "exponent"),
    ("E^t", sp.Symbol("E") ** t, "parameter"), ("Pi", sp.Symbol("Pi"), "parameter"),
    ("cost", sp.Symbol("cost"), "parameter"),
])  # fmt: skip
def test_the_other_reading_is_named(text, expected, remark):
    with pytest.warns(UserWarning, match=remark):
        assert read.expression(text, "x") == expected


@pytest.mark.parametrize("text", [
    "1/2e^(-t)", "2e-t", "2e-2t", "a^1/2", "cos a(t - 1)", "sqrt 2a", "ln 2/3", "[sin 2 t; 1 1]",
    "[0 sin t, 1]", "[0 a, 2 -1]",
])  # fmt: skip
def test_two_readings_are_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        read.expressions(text, "x")


@pytest.mark.parametrize("text, rows", [
    ("[cos t, sin t; -sin t, cos t]", [[sp.cos(t), sp.sin(t)], [-sp.sin(t), sp.cos(t)]]),
    ("[2 cos t]", [[2, sp.cos(t)]]), ("[2 cos t, t e^-t]", [[2 * sp.cos(t), t * e]]),
    ("(1 2; 3 4)", [[1, 2], [3, 4]]), ("((1, 2), (3, 4))", [[1, 2], [3, 4]]),
    ("(1, 2)^T", [[1], [2]]), ("1/s [s 2s]", [[1, 2]]), ("k1 = 2 a, k2 = 3", [[2 * a, 3]]),
    ("diag(1, 2)", [[1, 0], [0, 2]]), ("diag([a 2], 1)", [[0, a, 0], [0, 0, 2], [0, 0, 0]]),
    ("[2 0; 0 4] \\ [2; 4]", [[1], [1]]),
])  # fmt: skip
def test_matrices(text, rows):
    assert read.matrix(text, "A") == sp.Matrix(rows)


def test_a_script_keeps_the_meaning_of_matlab():
    assert sp.Matrix([[0, 5], [0, 0]]) == read_problem("A = diag(5, 1);").A


@pytest.mark.parametrize("text, expected", [
    ("-1 and -2", [-1, -2]), ("-1 ± 2 j", [-1 + 2 * I, -1 - 2 * I]), ("-1 j -j", [-1, I, -I]),
    ("±j0.5", [I / 2, -I / 2]), ("± j √3", [I * root3, -I * root3]), ("a (triple)", [a, a, a]),
    ("p1 = p2 = a; p3 = 0", [a, a, 0]), ("The poles are -1, -2.", [-1, -2]), ("∅", []),
])  # fmt: skip
def test_lists(text, expected):
    assert read.vector(text, "poles") == expected


def test_a_current_is_no_imaginary_number():
    with pytest.raises(InputError, match="ambiguous"):
        read.vector("[-i1, 2 - i2]", "x0")


def test_the_unit_of_sympy_in_a_list_is_pointed_out():
    with pytest.warns(UserWarning, match="I is read as a parameter"):
        read.vector("-1 ± 2*I", "poles")


@pytest.mark.parametrize("text, values", [
    ("a ∈ ℝ \\ {0}", [-1, 1, 2]), ("a in R\\[0, 1]", [-1, 2]), ("a ∈ (0, ∞) \\ {1}", [2]),
    ("a > 0,\\ a < 2", [1]), ("a = 1, a = 2", [1, 2]), ("a ≠ 0 and 1", [-1, 2]),
    ("a ≠ {0, 1}", [-1, 2]), ("a is at least 1", [1, 2]), ("a nonnegative but a ≠ 1", [0, 2]),
    ("for all a except 0, 1", [-1, 2]), ("for no a except 2", [2]), ("{a | a < 1}", [-1, 0]),
    ("the loop is unstable iff a > 0", [-1, 0]), ("no if a = 0, yes otherwise", [-1, 1, 2]),
])  # fmt: skip
def test_conditions(text, values):
    condition = read.condition(text, "c")
    assert [x for x in (-1, 0, 1, 2) if condition.subs(a, x)] == values


@pytest.mark.parametrize("text", ["δ(i)", "δ(pi)", "1/2[]", "KroneckerDelta(k)", "atan2(0, 0)"])
def test_what_is_no_signal(text):
    with pytest.raises(InputError, match="Cannot read u"):
        read.for_signals().expression(text, "u")
