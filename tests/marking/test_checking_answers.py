"""Answers in other forms are right, near misses are wrong, and nonsense is refused."""

import re

import pytest
import sympy as sp

import symlti as lt

a, w = sp.symbols("a w")
m = sp.Symbol("m", positive=True)
s, t, k = lt.s, lt.t, lt.k
PLANT = lt.ss("[0 a; 2 -1]", "[0; 1]", "[1 0]")
RANK = lt.rank("[a 1; 1 a]")
GAINS = lt.sweep(lt.acker, PLANT, [-1, -2])
x = sp.Symbol("x")
CUBIC = x**3 + x + 1
MOTION = sp.RootSum(CUBIC, sp.Lambda(x, sp.exp(x * t)))

RIGHT = [
    (lt.is_stable(PLANT), "0 > a"),
    (True, "yes"),
    (a > 0, "a^3 > 0"),
    (3, "6/2"),
    (a + 1, "(a^2 - 1)/(a - 1)"),
    (m, "sqrt(m^2)"),
    (m, sp.Abs(sp.Symbol("m"))),
    (sp.sqrt(2) + 1, "1/(sqrt(2) - 1)"),
    (sp.exp(-t) * sp.sin(t), "(e^((-1+i)t) - e^((-1-i)t))/(2i)"),
    (sp.exp(-t) * sp.sin(t), "2 sin(t/2) cos(t/2)/exp(t)"),
    (sp.sin(t) + sp.cos(t), "sqrt(2) sin(t + pi/4)"),
    (sp.sin(w * t) ** 2, "(1 - cos(2 w t))/2"),
    ((-1) ** k, "cos(pi k)"),
    (sp.Rational(-1, 2) ** k + 4**k, "(-1)^k/2^k + 2^(2k)"),
    (k * a ** (k - 1) * a, "k a^k"),
    (MOTION, sp.RootSum(CUBIC, sp.Lambda(x, -(x**3 + x) * sp.exp(x * t)))),
    (sp.Matrix([[a, 2]]), [a, 2]),
    (sp.Matrix([2 * a + 1]), "2 a + 1"),
    ([-1, -1, a], "a, -1, -1"),
    ([sp.I - 1, -sp.I - 1], "-1 ± i"),
    ([a, -a], "abs(a), -abs(a)"),
    (lt.poles(lt.ss("[0 1; -1 -a]")), "(-a ± sqrt(a^2 - 4))/2"),
    ([], "[]"),
    ((3, 0, 2), "(3, 0, 2)"),
    (lt.root_counts("s^2 + 1"), (0, 2, 0)),
    (RANK, "1 if a^2 = 1; 2 otherwise"),
    (RANK, str(RANK)),
    (RANK, {"a = 1": 1, "a = -1": "a^2", "otherwise": 2}),
    (RANK, sp.Piecewise((1, sp.Eq(a**2, 1)), (2, True))),
    (GAINS, "[2+2/a 2] if a != 0; no solution if a = 0"),
    (lt.tf(PLANT), "a/(s(s + 1) - 2a)"),
    (lt.tf(PLANT), PLANT),
    (PLANT, lt.transform(PLANT, "[1 a; 0 2]")),
    (PLANT, "A = [-1 2; a 0]; B = [1; 0]; C = [0 1]"),
    (PLANT, ("[-1 2; a 0]", "[1; 0]", "[0 1]")),
    (lt.routh("s^2 + 2s + a"), {"stable": "a > 0"}),
    ([sp.eye(2), sp.zeros(2)], ["[1 0; 0 1]", "[0 0; 0 0]"]),
]
WRONG = [
    (lt.is_stable(PLANT), "a <= 0", "at a = 0 the system is not stable", {"a": 0}),
    (sp.Rational(1, 3), "0.333333333333", "must be exact", None),
    (a, "abs(a)", "at a = -1", {"a": -1}),
    (sp.sqrt(a), "sqrt(-a)", "not defined|I|i", {"a": 1}),
    (sp.exp(-t), "exp(-t) + 10^(-40) t", "at t = 1", {"t": 1}),
    (2**k, "1 + k + k(k - 1)/2", "at k = 3", {"k": 3}),
    (MOTION, "3", "at t = 1", {"t": 1}),
    (sp.Matrix([[1, 2], [3, 4]]), "[1 3; 2 4]", r"entry \(1, 2\).*transposed", None),
    (sp.Matrix([[1, 2]]), "[-1 -2]", "wrong sign", None),
    (sp.Matrix([[1, 2]]), "[1 2 3]", "1×3", None),
    ([-1, -1, 2], "-1, 2, 2", "the values are", None),
    ([-1, -1], "-1", "length 2", None),
    ((1, 2), (2, 1), "item 1", None),
    (RANK, 2, "at a = -?1", None),
    (RANK, "2 if a^2 != 1; 1 if a = 1", "none of", {"a": -1}),
    (lt.rank("[a 2; 1 a]"), "2", "sqrt", None),
    (GAINS, "[2+2/a 2]", "no solution", {"a": 0}),
    (lt.tf("1/(s + a)"), "1/(s + 1)", "at a = ", None),
    (lt.tf("1/s"), lt.tf("1/z"), "discrete", None),
    (PLANT, lt.ss("[0 1; 2a -1]", "[0; 1]", "[a 0]"), "not similar", {"a": 0}),
    (PLANT, lt.ss("[0 a; 2 -1]", "[0; 2]", "[1 0]"), "not similar", None),
]


@pytest.mark.parametrize(("expected", "answer"), RIGHT)
def test_right(expected, answer):
    verdict = lt.check(expected, answer)
    assert verdict and verdict.counterexample is None, verdict


@pytest.mark.parametrize(("expected", "answer", "reason", "point"), WRONG)
def test_wrong(expected, answer, reason, point):
    verdict = lt.check(expected, answer)
    assert not verdict and re.search(reason, verdict.reason), verdict
    assert point is None or verdict.counterexample == point


@pytest.mark.parametrize(
    ("expected", "answer"),
    [
        (a + 1, "b + 1"),
        (a + 1, "a +* 1"),
        (a + 1, None),
        (sp.eye(2), "[1 0; 0]"),
        (RANK, "2 if c != 1; 1 otherwise"),
        (RANK, "3 if a != 1; ) otherwise"),
        (RANK, "2 if a != 1; 1"),
        (lt.tf("1/s"), "1/z"),
        (PLANT, "1/s"),
        (PLANT, lt.ss("[0 b; 2 -1]", "[0; 1]", "[1 0]")),
        (lt.routh("s + 1"), "1"),
        (None, "1"),
    ],
)
def test_refused(expected, answer):
    with pytest.raises(lt.InputError):
        lt.check(expected, answer)


def test_assumptions_narrow_what_must_agree():
    assert lt.check(a, "abs(a)", assume="a > 0")
    assert lt.check(RANK, "2", assume="a > 1")
