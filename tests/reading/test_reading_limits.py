"""Input over a limit is refused before the work is done; input at the limit is read."""

import pytest
import sympy as sp

from symlti.errors import LimitError
from symlti.reading import Reader
from symlti.scripts.problems import read_file, read_problem

a, b, c, d = sp.symbols("a b c d")
read = Reader()


@pytest.mark.parametrize("text", [
    "[9^9^9^9]", "9**9**9", "[1e999999999]", "1e-10001", "a^10001", "(a^101)^100", "(9^9999)^9999",
    "(a+b+c+d)^9999", "2^(99999999 * a)", "exp(1e9*log(2))", "exp(exp(exp(exp(9))))", "eye(100000)",
    "zeros(501)", "ones(1, 1e9)", "1:1e9", "kron(eye(30), eye(30))", "12^0.123456789",
    "sqrt(7^9999 + 1)", "[1 2; 3 4]^99999", "[a 1; 2 b]^9999", "ones(500)^9999", "9" * 5000,
    "(" * 5000 + "1" + ")" * 5000, "[" * 101 + "1" + "]" * 101, "2" + "^2" * 5000, "√" * 5000 + "2",
    "abs(exp(a^1000))", "inv([a^1000 1; i 1])",
    "1" + "'" * 5000, "sin(" * 50 + "a" + ")" * 50, "1 " * 600_000, "9^9999" + "*9^9999" * 20,
], ids=lambda text: text[:20])  # fmt: skip
def test_text_over_a_limit(text):
    with pytest.raises(LimitError, match=r"limit|deep"):
        read.matrix(text, "A")


@pytest.mark.parametrize("start, step", [
    ("9", "A^9999"), ("9", "A*A"), ("a", "A*A"), ("a + b", "A*(A + 1)"), ("1", "[A A; A A]"),
    ("a", "1/(1 + A) + b"), ("2", "2^A"), ("a", "sqrt(A + 1)"), ("a^9999", "subs(A, a, A)"),
])  # fmt: skip
def test_a_limit_reached_by_repeated_assignment(start, step):
    with pytest.raises(LimitError, match="line"):
        read_problem(f"A = {start};\n" + f"A = {step};\n" * 200)


def test_other_ways_over_a_limit(tmp_path):
    (tmp_path / "large.m").write_text("%" * 5_000_000)
    for attempt in (
        lambda: read_file(tmp_path / "large.m"),
        lambda: read_problem("A(100000, 100000) = 1"),
        lambda: read.condition("not " * 5000 + "a > 0", "answer"),
        lambda: read.condition(f"a in {set(range(4000))}", "answer"),
        lambda: read.matrix(sp.SparseMatrix(501, 501, {}), "A"),
        lambda: read.matrix([[0] * 501] * 501, "A"),
        lambda: read.expression((a + b + c + d) ** 9999, "p"),
        lambda: read.expression(sp.Float("1e99999"), "p"),
    ):
        with pytest.raises(LimitError):
            attempt()


def test_input_at_the_limits_is_read():
    assert read.expression("(" * 100 + "a" + ")" * 100, "p") == a
    assert read.expression("a^10000 + 1e10000", "p") == a**10000 + 10**10000
    assert read.expression("exp(-1e6 a)", "p") == sp.exp(-(10**6) * a)
    assert read.expression("+".join(["a"] * 5000), "p") == 5000 * a
    assert read.matrix("zeros(500, 1)", "B").shape == (500, 1)
    steps = "".join(f"A({i}, {i + 1}) = {i};\n" for i in range(1, 100))
    assert read_problem("A = zeros(100);\n" + steps).A[98, 99] == 99
