"""Controllability, observability and minimality, against plain rational arithmetic."""

import plain_arithmetic as plain
import pytest
import sympy as sp
from hypothesis import given, settings
from plain_arithmetic import transpose

import symlti as lt


def output_controllable(A, B, C):
    return plain.rank(plain.times(C, plain.beside(*plain.powers_times(A, B, len(A))))) == len(C)


ORACLES = {
    ("is_controllable", 0): lambda A, B, C: plain.reaches(A, B),
    ("is_controllable", True): lambda A, B, C: plain.steers_to_origin(A, B),
    ("is_reachable", True): lambda A, B, C: plain.reaches(A, B),
    ("is_observable", 0): lambda A, B, C: plain.reaches(transpose(A), transpose(C)),
    ("is_constructable", True): lambda A, B, C: plain.steers_to_origin(transpose(A), transpose(C)),
    ("is_output_controllable", 0): output_controllable,
    ("is_minimal", 0): lambda A, B, C: (
        plain.reaches(A, B) and plain.reaches(transpose(A), transpose(C))
    ),
}


@pytest.mark.parametrize("question, dt", ORACLES)
@settings(max_examples=40)
@given(system=plain.triples())
def test_conditions_agree_with_arithmetic_on_a_grid(question, dt, system):
    condition = getattr(lt, question)(lt.ss(*system, dt=dt))
    for point in plain.grid():
        expected = ORACLES[question, dt](*[plain.rows_at(M, point) for M in system])
        assert condition.at(point) is expected
        assert bool(plain.put(condition.expr, point)) is expected


@pytest.mark.parametrize(
    "A, B, printed",
    [
        ("[0 a; 0 0]", "[0; 1]", "controllable iff a ≠ 0"),
        ("[b 0; 0 a]", "[1; 1]", "controllable iff a ≠ b"),
        ("[0 1; -1 0]", "[1; a]", "always controllable"),
        ("[a 0; 0 a]", "[1; 1]", "never controllable"),
        ("[1 0; 0 1]", "[1; 1]", "not controllable"),
        ("[0 1; -1 0]", "[a; b]", "controllable iff a ≠ 0 or b ≠ 0"),
        ("[1 0; 0 a]", "[1 b; 1 1]", "controllable iff a ≠ 1 or b ≠ 1"),
        ("[0 1; 1 0]", "[1; b]", "controllable iff b ≠ ±1"),
        ("[0 1/a; 0 0]", "[0; 1]", "always controllable, assuming a ≠ 0"),
        ("[0 a^2+a*b+b^2; 0 0]", "[0; 1]", "controllable iff a ≠ 0 or b ≠ 0"),
        ("[0 a^3-a-1; 0 0]", "[0; 1]", "controllable iff a^3 - a - 1 ≠ 0"),
        ("[exp(-a) 0; 0 exp(-b)]", "[1; 1]", "controllable iff a ≠ b"),
        ("[cos(q) -sin(q); sin(q) cos(q)]", "[1; 0]", "controllable iff sin(q) ≠ 0"),
        ("[0 sin(q)^2+cos(q)^2-1; 0 0]", "[0; 1]", "never controllable"),
        ("[sqrt(2)*sqrt(3) 0; 0 sqrt(6)]", "[1; 1]", "not controllable"),
        ("[sqrt(3+2*sqrt(2)) 0; 0 1+sqrt(2)]", "[1; 1]", "not controllable"),
        ("[a+i 0; 0 b*i]", "[1; 1]", "controllable iff a ≠ 0 or b ≠ 1"),
        ("[a 0; 0 pi]", "[1; 1]", "controllable iff a ≠ pi"),
    ],
)
def test_conditions_as_printed(A, B, printed):
    assert str(lt.is_controllable(A, B)) == printed


def test_a_positive_mass_is_not_in_the_condition():
    M, g, *lengths = sp.symbols("M g l1:4", positive=True)
    masses = sp.symbols("m1:4", positive=True)
    stiffness = sp.Matrix(3, 3, lambda i, j: g * (masses[j] + M * int(i == j)) / (M * lengths[i]))
    A = sp.Matrix([[sp.zeros(3), sp.eye(3)], [stiffness, sp.zeros(3)]])
    condition = lt.is_controllable(A, [0, 0, 0, *[-1 / (M * l) for l in lengths]])
    assert str(condition).startswith("controllable iff l1 ≠ l2 and l1 ≠ l3 and l2 ≠ l3, assuming")
    assert condition.expr.free_symbols == set(lengths)


def test_large_numeric_pairs_are_exact():
    assert lt.is_controllable(sp.diag(*range(1, 31)), sp.ones(30, 1))
    assert not lt.is_controllable(sp.diag(*range(1, 30), 7), sp.ones(30, 1))
    assert lt.is_controllable([[0, 2**61 - 1], [0, 0]], [0, 1])  # zero modulo the kernel's prime


def test_no_states_or_no_inputs():
    assert lt.is_minimal(lt.ss(lt.tf("3")))
    assert not lt.is_controllable("[1]", sp.zeros(1, 0))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: lt.ss("[0 1; 0 0]", "[0; 1; 2]"), "B has 3 rows but A is 2×2"),
        (lambda: lt.ss("[0 1; 0 0]", "[0; 1]", "[1; 0]"), "transpose"),
        (lambda: lt.ss("[0 1 2; 0 0 1]"), "square"),
        (lambda: lt.ss("[1]", "[1]", "[1]", "[1 2]"), "D must be 1×1"),
        (lambda: lt.ss("[1]", dt=-1), "positive period"),
        (lambda: lt.is_observable(lt.ss("[1]", "[1]")), "output matrix C"),
        (lambda: lt.ss("[a]", assume="a > 0, a < 0"), "No real parameter values"),
        (lambda: lt.ss("[1/(sin(a)^2 + cos(a)^2 - 1)]"), "divides by zero"),
        (lambda: lt.charpoly("[s]"), "Rename the parameter"),
        (lambda: lt.is_controllable("[1]", "[1]", method="guess"), "method"),
        (lambda: lt.ss([[sp.gamma(sp.Symbol("a"))]]), "Cannot compute exactly"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lt.InputError, match=message):
        call()
