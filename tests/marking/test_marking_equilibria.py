"""Marking equilibria and regulators."""

import pytest

import symlti as lt
from symlti.notation import text

pytestmark = pytest.mark.filterwarnings("ignore")

WELLS = lt.question(lt.equilibria, "[v; 2*x - x^3]", "x, v")
LINE = lt.question(lt.equilibria, "x - x^3", "x")
PENDULUM = lt.question(lt.equilibria, "q'' + sin(q) = u")
LEANING = lt.question(lt.equilibria, "q'' + sin(q) = u", u0="1/2")
MASS = lt.question(lt.equilibria, "[v; u]", "x, v", "u")
FOLD = lt.question(lt.sweep, lt.equilibria, "a - x^2", "x")
CART = lt.ss("[0 1; 0 -1]", "[0; 1]", "[1 0]")
REGULATOR = lt.question(lt.regulator, CART, "[0; 1]", 0, [-1, -2], [-3, -4, -5])
SPARE = lt.question(lt.regulator, lt.ss(-1, "[1 1]", 1), 1, 0, [-2], [-3, -4])


@pytest.mark.parametrize(
    ("question", "answer", "status"),
    [
        (WELLS, "(0, 0), (sqrt(2), 0), (-sqrt(2), 0)", "right"),
        (WELLS, "(±√2, 0) and (0, 0)", "right"),
        (WELLS, "[0; 0], [sqrt(2); 0], [-sqrt(2); 0]", "right"),
        (WELLS, "x = 0, v = 0 or x = ±sqrt(2), v = 0", "right"),
        (WELLS, "(0, 0), (1.414, 0), (-1.414, 0)", "rounded"),
        (WELLS, "(0, 0), (sqrt(2), 0)", "wrong"),
        (WELLS, "(0, 0), (±sqrt(2), 0), (1, 0)", "wrong"),
        (WELLS, "none", "wrong"),
        (WELLS, "0, 1, 2", "unreadable"),
        (LINE, "x = 0, ±1", "right"),
        (LINE, [1, 0, -1], "right"),
        (LINE, "0, 1", "wrong"),
        (PENDULUM, "(nπ, 0)", "right"),
        (PENDULUM, "q = k*pi, q' = 0, k integer", "right"),
        (PENDULUM, "(2nπ, 0), ((2n - 1)π, 0) for any integer n", "right"),
        (PENDULUM, "(2nπ, 0)", "wrong"),
        (PENDULUM, "(nπ/2, 0)", "wrong"),
        (PENDULUM, "(0, 0), (π, 0)", "unreadable"),
        (LEANING, "(pi/6 + 2k pi, 0), (5pi/6 + 2kπ, 0)", "right"),
        (LEANING, "(6.283*n + 0.5236, 0), (6.283*n + 2.618, 0)", "rounded"),
        (LEANING, "(6.283*n + 0.5236, 0), (6.283*n + 2.718, 0)", "wrong"),
        (MASS, "(c, 0) for any c", "right"),
        (MASS, "(0, 0)", "wrong"),
        (FOLD, "±sqrt(a) if a > 0; 0 if a = 0; none if a < 0", "right"),
        (FOLD, "±sqrt(a) if a > 0; none otherwise", "wrong"),
        (REGULATOR, "K = [2 2], N = 2, M = -1, L = [11; 36; 60]", "right"),
        (REGULATOR, "K = [2 2], N = 2, M = 1, L = [11; 36; 60]", "wrong"),
        (SPARE, "K = [0; 1], N = [1; 1], M = [0; -1], L = [6; 12]", "right"),
        (SPARE, "K = [0; 1], N = [1; 0], M = [0; -1], L = [6; 12]", "wrong"),
    ],
)
def test_answers(question, answer, status):
    assert question.mark(answer).status == status


@pytest.mark.parametrize("question", [WELLS, LINE, PENDULUM, MASS, FOLD, REGULATOR, SPARE])
def test_the_key_is_right(question):
    assert question.mark(question.result) and question.mark(text(question.result))
