"""`question` gives each labelled answer its label, and never takes a near miss for the key."""

import html
import math
import pickle
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import Phase, given, settings, strategies as st
from labelled_answers import DOUBLE, ROWS

import symlti as lt

quick = settings(max_examples=8, deadline=None, derandomize=True, phases=[Phase.generate])
LOOP = lt.question(lt.is_internally_stable, "3/(s(s+1)(s+4))", "K")


@pytest.mark.parametrize(("call", "labelled"), ROWS, ids=[row[0][0].__name__ for row in ROWS])
def test_labelled_answers(call, labelled):
    asked = lt.question(call[0], *call[1], **call[2])
    verdicts = [(label, x, asked.mark(x)) for label, answers in labelled.items() for x in answers]
    assert not [row for row in verdicts if row[2].status != row[0]]
    assert asked.mark(str(asked.result)).status == "right" or isinstance(asked.result, Exception)


@pytest.mark.parametrize(("asked", "answer", "words"), [
    (lt.question(lt.place, DOUBLE, [-1, -2]), "[-2 -3]", "wrong sign: the convention is u = -Kx"),
    (lt.question(lt.place, DOUBLE, [-1, -2]), "[3 2]", "reverse order"),
    (lt.question(lt.place, DOUBLE.A, "[1 0; 0 1]", [-1, -2]), "[0 2; 0 3]", "is transposed"),
    (lt.question(lt.lyap, "[0 -2; 1 -3]", "[1 0; 0 1]"), "[1 -1/2; -1/2 1/2]", "A transposed"),
    (LOOP, "0 < K ≤ 20/3", "only on the boundary"),
    (LOOP, "K > 0 or K < 20/3", "joined by 'and'"),
    (lt.question(lt.is_hurwitz, "s + a^2 - 1"), "a > 1", "lost a case"),
    (lt.question(lt.rank, "[1 a; a 1]"), "2 if a ≠ ±1", "lost a case"),
    (LOOP, "see the photo", "Write it as in"),
    (lt.question(lt.poles, "1/(s + 1)"), "see the photo", "Write it as in"),
])  # fmt: skip
def test_feedback(asked, answer, words):
    assert words in asked.mark(answer).reason


def test_digits():
    marks = [bool(LOOP.mark("0 < K < 6.67", digits)) for digits in (None, 2, 3, 4)]
    assert marks == [False, True, True, False]
    assert LOOP.result.check("0 < K < 6.67", digits=3) and not LOOP.result.check("0 < K < 6.67")
    # A number that is exact need not have the digits, also where it might have been rounded.
    assert lt.question(lt.tf, "1/(2s + 2/3)").mark("0.5/(1.0s + 0.333)", digits=3)
    with pytest.raises(lt.InputError, match="digits"):
        LOOP.mark("K > 0", digits=0)


@pytest.mark.parametrize("answer", [None, "", " \n", "-", "<p>&nbsp;</p>"])
def test_blank(answer):
    assert LOOP.mark(answer).status == "blank"


@pytest.mark.parametrize("answer", [object(), 3, [3], {1: 2}, b"K", "K" * 10**5, "(" * 5000])
def test_junk_gets_no_mark(answer):
    assert LOOP.mark(answer).status in ("unreadable", "undecided")


def test_what_would_hang_is_refused_at_once():
    assert "too large" in LOOP.mark("K^9999 + K > 3").reason
    assert "too large" in lt.question(lt.step_response, "1/(z - 2)").mark("9^(9^(k+9))").reason


def test_a_question_pickles_and_derives():
    copy = pickle.loads(pickle.dumps(LOOP))
    assert copy == LOOP and copy.mark("0 < K < 20/3") and copy.derivation.result == LOOP.result
    assert pickle.loads(pickle.dumps(LOOP.mark("0 < K < 6.7"))).status == "rounded"
    assert "mode" in str(lt.question(lt.place, "[1 0; 0 2]", "[1; 0]", [-1, -2]).derivation)


def test_check_does_not_guess_at_another_property():
    verdict = lt.check(lt.is_stabilizable("[-1 0; 0 1]", "[0; 1]"), "controllable")
    assert not verdict and verdict.status == "unreadable"


DRESSES = [
    str,
    html.escape,
    "<p>{}</p>".format,
    "$${}$$".format,
    "Answer: {}.".format,
    "(b) {}".format,
    lambda x: x.replace("-", "−").replace(" ", "\xa0"),
]
whole = st.integers(1, 9)


def spelled(x, style):
    """Return a fraction exactly, in one of several ways."""
    p, q = x.numerator, x.denominator
    return [f"({p}/{q})", f"({3 * p}/{3 * q})", rf"\frac{{{p}}}{{{q}}}", f"(1 + {p - q}/{q})"][
        style
    ]


def cut(x, places, units):
    """Return a decimal that is `units` of its last digit beyond x, once x is cut."""
    return f"{(math.floor(x * 10**places) + units) / 10**places:.{places}f}"


def families(p, q, g):
    """Return calls, with a template of the answer and its numbers by plain arithmetic."""
    q += p  # so that they differ
    p, q = Fraction(p), Fraction(q)
    return [
        ((lt.is_internally_stable, f"{g}/(s(s + {p})(s + {q}))", "K"), "{1} < K < {0}",
         [p * q * (p + q) / g, Fraction(0)]),
        ((lt.is_internally_stable, f"{g}/((s + {p})(s + {q}))", "Kp + Ki/s"),
         "Ki > 0 and Kp > {0}*Ki - {1}", [1 / (p + q), p * q / g]),
        ((lt.step_response, f"{g}/((s + {p})(s + {q}))"),
         f"{{0}} - {{1}}*e^(-{p}t) + {{2}}*e^(-{q}t)",
         [g / p / q, g / p / (q - p), g / q / (q - p)]),
        ((lt.place, "[0 1; 0 0]", f"[0; {g}]", [-int(p), -int(q)]), "k2 = {1}, k1 = {0}",
         [p * q / g, (p + q) / g]),
        ((lt.poles, f"1/(({g}s + {p})(s + {q}))"), "-{1}, -{0}", [p / g, q]),
        ((lt.tf, f"{p}/({g}s + {q})"), "{0}/(s + {1})", [p / g, q / g]),
    ]  # fmt: skip


@quick
@given(whole, whole, whole, st.integers(0, 3), st.integers(2, 5), st.sampled_from(DRESSES))
def test_the_key_in_any_spelling_is_right_and_a_near_miss_is_not(p, q, g, style, places, dress):
    for call, template, (x, *others) in families(p, q, g):
        asked, rest = lt.question(*call), [spelled(y, style) for y in others]

        def status(first, asked=asked, template=template, rest=rest):
            return asked.mark(dress(template.format(first, *rest))).status

        is_exact = (x * 10**places).denominator == 1
        assert status(spelled(x, style)) == "right"
        assert status(cut(x, places, 0)) == ("right" if is_exact else "rounded")
        assert status(cut(x, places, 1)) == ("wrong" if is_exact else "rounded")
        assert status(cut(x, places, 2)) == status(cut(x, places, -1)) == "wrong"
        assert status(spelled(x + Fraction(1, 1000), style)) == "wrong"


@quick
@given(st.lists(st.integers(-3, 3), min_size=4, max_size=4))
def test_any_gain_and_any_basis_is_judged_by_its_property(entries):
    K, A = sp.Matrix(2, 2, entries), sp.Matrix([[0, 1], [0, 0]])
    places = (A - K).trace() == -3 and (A - K).det() == 2
    gain = lt.question(lt.place, A, sp.eye(2), [-1, -2])
    assert gain.mark(str(K.tolist())).status == ("right" if places else "wrong")
    if K.det():
        assert gain.mark(str((A - K * sp.diag(-1, -2) * K.inv()).tolist()))
    basis = sp.Matrix([[1, 0], [0, 1], [1, 0]]) * K
    space = lt.question(lt.controllable_subspace, "[1 1 0; 0 1 0; 0 1 1]", "[0; 1; 0]")
    assert space.mark(str(basis.tolist())).status == ("right" if K.det() else "wrong")
