"""Elimination against QEPCAD's stored answers, against sympy's roots, and as a user meets it."""

import itertools
import json
import pathlib
import pickle
import random

import pytest
import sympy as sp
from derivation_checks import compile_pdf, verify
from page_faults import faults

import symlti as lt
from symlti.logic.quantifiers import eliminating
from symlti.reading import Reader

# From `python tools/compare_qepcad.py --count 40 --seed 2 --store FILE`.
STORED = json.loads(pathlib.Path(__file__).with_name("qepcad_answers.json").read_text())
GRID = [sp.Rational(x) for x in ["-2", "-1", "0", "1/2", "1", "2"]]
GAIN = lt.is_hurwitz("s^3 + 3s^2 + 2s + m*K")
FEEDBACK = lt.is_hurwitz("s^3 + v*s^2 + (w - 5v - 13)*s + w")
NUMBERS = lt.is_hurwitz("s^4 + a*s^3 + b*s^2 + c*s + 8/5")
BOX = "2 <= a <= 3, 5 <= b <= 6, 1 <= c <= 4"


@pytest.mark.parametrize("problem", STORED, ids=range(len(STORED)))
def test_qepcad_gives_the_same_set(problem):
    result = lt.condition(problem["claim"])
    for method, names, where in problem["steps"]:
        result = getattr(result, method)(names, where)
    assert result.check(problem["answer"])
    theirs = Reader({}).condition(problem["answer"], "answer")
    names = sorted(theirs.free_symbols | result.expr.free_symbols, key=str)
    points = list(itertools.product(GRID, repeat=len(names)))
    for values in random.Random(0).sample(points, min(len(points), 5)):
        point = dict(zip(names, values, strict=True))
        assert result.at(point) == bool(theirs.subs(point))


@pytest.mark.parametrize(("degree", "where"), [(3, "0 < x <= 1"), (4, "x >= 0")])
def test_a_polynomial_with_any_coefficients_has_a_root_where_sympy_finds_one(degree, where):
    x, coeffs, chance = sp.Symbol("x"), sp.symbols(f"c:{degree + 1}"), random.Random(degree)
    rooted = lt.condition(sp.Eq(sp.Poly(coeffs, x).as_expr(), 0)).exists("x", where)
    inside = Reader({}).condition(where, "where")
    for _ in range(20):  # small factors give double roots, roots at the ends and lower degrees
        factors = [chance.choice([x, x - 1, 2 * x - 1, x + 1, x**2 + 1, 1]) for _ in range(degree)]
        p = sp.Poly(chance.choice([1, -1]) * sp.prod(factors), x)
        if p.degree() <= degree:
            values = [p.coeff_monomial(x**k) for k in range(degree, -1, -1)]
            expected = any(inside.subs(x, root) for root in p.real_roots())
            assert rooted.at(dict(zip(coeffs, values, strict=True))) == expected, p


@pytest.mark.parametrize(
    ("claim", "method", "where", "expected"),
    [
        ("x^3 - sqrt(2)*x + a = 0", "exists", "x >= 0", "a <= 0 or 27a^2 <= 8*sqrt(2)"),
        ("x^4 - exp(-1)*x^2 + a > 0", "for_all", None, "a > exp(-2)/4"),
        ("sqrt(x) + abs(x - 1) < a", "exists", None, "a > 1"),
        ("x^2 + x*exp(-T) + a > 0", "for_all", None, "4a > exp(-2T)"),
        ("a*x < 1", "for_all", "0 < x < 2", "a <= 1/2"),
        ("a*x < 1", "for_all", sp.Interval(0, 2), "a < 1/2"),
        ("x < 1", "for_all", "0 <= x <= a", "a < 1"),
        ("x^2 > 2 and a*x > 1", "for_all", "2 <= x <= 3", "a > 1/2"),
    ],
)
def test_irrational_numbers_roots_and_open_ends(claim, method, where, expected):
    assert getattr(lt.condition(claim), method)("x", where).check(expected)


def test_shortening_keeps_a_bound_that_hides_another_branch_of_a_curve():
    claim = lt.condition("a*b*x^4 + a*b*x^3 - 4a*x^3 + 2 >= 0 and (2 - a)*x^3 + a*x + 2 < 0")
    found = claim.exists("x", "0 <= x <= 1")
    assert not found.at(a=3, b=0) and found.at(a=-10, b=0)


def test_kharitonov_agrees_with_plain_elimination():
    family = lt.is_hurwitz("s^4 + a*s^3 + (11 - b)*s^2 + c*s + K")
    work = lt.derive(family.for_all, "a, b, c", BOX)
    assert "Kharitonov" in str(work)
    assert work.result.check(lt.condition(family.expr).for_all("a, b, c", BOX))
    tied = lt.is_hurwitz("s^4 + a*s^3 + b*s^2 + a*c*s + K")
    assert "Kharitonov" not in str(lt.derive(tied.for_all, "a, b, c", BOX))


def test_the_values_that_decide():
    robust = GAIN.for_all("m", "1 <= m <= 2")
    assert not GAIN.at(robust.subs(K=4).counterexample(), K=4)
    assert robust.subs(K=1).counterexample() is None
    assert FEEDBACK.at(FEEDBACK.exists("v, w").example())
    assert FEEDBACK.exists("v, w", "v < 1").example() is None
    assert not NUMBERS.at(NUMBERS.for_all("a b c", BOX).counterexample())
    assert lt.condition("x^2 = 2").exists("x", "x > 0").example() == {"x": sp.sqrt(2)}


def test_where_the_model_is_not_defined_the_range_shrinks_and_says_so():
    robust = lt.is_hurwitz("s^2 + s/m + K").for_all("m", "0 <= m <= 1")
    assert str(robust) == "Hurwitz for all 0 < m ≤ 1 iff K > 0"
    assert lt.is_hurwitz("s + 1/(m - K)").for_all("m", "m = 1").assuming == sp.Ne(sp.Symbol("K"), 1)
    assert lt.is_hurwitz("s + m + K", assume="m > 0").for_all("m").check("K >= 0")


def test_the_words_keep_their_meaning_under_negation():
    failed = GAIN.subs(K=4).for_all("m", "1 <= m <= 2")
    assert str(failed) == "not Hurwitz at some point of 1 ≤ m ≤ 2"
    assert str(~FEEDBACK.exists("w")) == "not Hurwitz for any w iff v ≤ 1"
    assert str(FEEDBACK.exists("v, w", "v < 1")) == "not Hurwitz for any v, w with v < 1"


def test_it_pickles_and_is_swept():
    robust = pickle.loads(pickle.dumps(GAIN.for_all("m", "1 <= m <= 2")))
    assert robust.free_symbols == {sp.Symbol("K")} and robust.subs(K=3).counterexample() == {"m": 2}
    cases = lt.sweep(GAIN.for_all, "m", "1 <= m <= 2")
    assert (cases.at(K=2), cases.at(K=3)) == (True, False)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("n",), "no parameter n"),
        (("1 <= m <= 2",), "names first"),
        (("m", "2 <= m <= 1"), "range is empty"),
        (("m", "K > 0"), "says nothing of m"),
        (([],), "must list parameters"),
        (("m, K", sp.Interval(0, 1)), "one name"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(lt.InputError, match=words):
        GAIN.for_all(*arguments)


def test_what_cannot_be_decided_is_an_error(monkeypatch):
    with pytest.raises(lt.UndecidedError, match=r"inside sin\(x\)"):
        lt.condition("sin(x) < a").for_all("x")
    monkeypatch.setattr(eliminating, "MOST_STEPS", 200)
    with pytest.raises(lt.LimitError):
        lt.condition("x^5 + a*x^2 + b*x + 1 > 0").for_all("x", "x > 0")


def test_an_answer_may_offer_its_own_witness():
    task = lt.question(lt.is_hurwitz("s^2 + (3 - K)*s + K - 1").exists, "K")
    answers = ("yes", "yes, K = 2.5", "K = 2", "yes, for example K = 5", "no")
    assert [task.mark(x).status for x in answers] == ["right", "right", "right", "wrong", "wrong"]
    task = lt.question(GAIN.subs(K=4).for_all, "m", "1 <= m <= 2")
    assert [task.mark(x).status for x in ("no, m = 1.7", "no, m = 1")] == ["right", "wrong"]


PAGES = [
    (GAIN.for_all, "m", "1 <= m <= 2", "f falls as m grows"),
    (lt.condition("0 < K < m^2 - 3m + 4").for_all, "m", "1 <= m <= 2", "m = 3/2, inside"),
    (lt.condition("K < 4 - m^2").for_all, "m", "-1 <= m < 2", "concave"),
    (lt.condition("x^3 + a*x + 1 > 0").for_all, "x", "0 <= x <= 2", "discriminant"),
    (lt.condition("p^2 + q^2 > 1/4").for_all, "p, q", "-1 <= p <= 1, -1 <= q <= 1", "not true"),
    (FEEDBACK.exists, "v", None, "largest"),
    (FEEDBACK.exists, "w", None, "where the condition holds"),
    (GAIN.for_all, "m", "1 <= m <= 2", "K = 3, m = 2, where the condition fails"),
    (NUMBERS.for_all, "a, b, c", BOX, "+ s + 8/5 This is Hurwitz. At a = 2"),
    (NUMBERS.for_all, "a, b, c", BOX, "5*s^2 + s + 8/5 This is not Hurwitz."),
    (lt.is_hurwitz("s^2 + (a - K)*s + K - 1").exists, "K", None, "leave room"),
    (lt.condition("x^2 < a and x^2 + x > 2").exists, "x", None, "resultant"),
    (lt.is_hurwitz("s^4 + a*s^3 + b*s^2 + c*s + K").for_all, "a, b, c", BOX, "Kharitonov"),
]


@pytest.mark.parametrize(("method", "names", "where", "words"), PAGES)
def test_the_working_is_true_and_names_the_worst_case(method, names, where, words):
    work = lt.derive(method, names, where)
    verify(work)
    assert not faults(work) and words in " ".join(str(work).split())
    assert work.result == method(names, where)


def test_the_pages_compile(tmp_path):
    compile_pdf([lt.derive(*page[:3]) for page in PAGES], tmp_path)


def test_the_page_begins_with_the_working_of_the_condition():
    claim = lt.is_hurwitz("m*s^3 + 2s^2 + 3s + K", assume="m > 0, K > 0")
    work = lt.derive(claim.for_all, "m", "1 <= m <= 2")
    assert work.result == claim.for_all("m", "1 <= m <= 2")
    assert str(work).index("Routh's table") < str(work).index("This must hold for all m")
    assert "Routh" not in str(lt.derive(claim.subs(K=1).for_all, "m", "1 <= m <= 2"))
