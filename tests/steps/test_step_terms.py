"""Terms: their notation, their meaning, and that the verifier tells true from false."""

import pickle
import threading
from types import SimpleNamespace

import pytest
import sympy as sp
from derivation_checks import verify

from symlti import steps as st
from symlti.notation import latex
from symlti.steps import eq, heading, named, note, recording, show

a, b, s, t, k, x = sp.symbols("a b s t k x")
M = sp.Matrix
A, B = named("A", M([[0, a], [2, -1]])), named("B", M([0, 1]))
N = named("N", M([[0, 1], [0, 0]]))
phi = named(r"\varphi(s)", s**2 + s - 2 * a)
I2 = st.identity(2)


def recorded(write, assuming=sp.true):
    with recording() as steps:
        write()
    return SimpleNamespace(title="Example", steps=tuple(steps), assuming=assuming)


MEANINGS = [
    (st.hstack(B, A * B), M([[0, a], [1, -1]])),
    (st.vstack(B.T, B.T * A), M([[0, 1], [2, -1]])),
    (st.block([[A, B], [0, 1]]), M([[0, a, 0], [2, -1, 1], [0, 0, 1]])),
    (st.diag(N, 3), M([[0, 1, 0], [0, 0, 0], [0, 0, 3]])),
    (st.det(s * I2 - A), s**2 + s - 2 * a),
    (st.rank(N), 1),
    (st.trace(A**2), 4 * a + 1),
    (st.adj(A), M([[-1, -a], [-2, 0]])),
    (A.inv(), M([[1 / (2 * a), sp.S.Half], [1 / a, 0]])),
    (-B / 2 + st.zero(2, 1), M([0, -sp.S.Half])),
    (show(M([[sp.I, 1]])).H, M([-sp.I, 1])),
    (A[0, 1], a),
    (M([[1, 1]]) * A, M([[2, a - 1]])),
    (st.applied(phi, s, N), M([[-2 * a, 1], [0, -2 * a]])),
    (st.exp(N * t), M([[1, t], [0, 1]])),
    (st.derivative(st.exp(N * t) * t, t, 2), M([[0, 2], [0, 0]])),
    (st.at((s**2 - 1) / show(s - 1), {s: 1}), 2),
    (st.integral(st.exp(N * t) * B, t, 0, 2), M([2, 2])),
    (st.integral(sp.exp(-2 * t), t, 0, sp.oo), sp.S.Half),
    (st.summation(k * B, k, 0, 3), M([0, 6])),
    (st.summation(show(sp.S.Half) ** k, k, 0, sp.oo), 2),
]


@pytest.mark.parametrize("term, expected", MEANINGS, ids=lambda term: getattr(term, "op", ""))
def test_a_term_means_what_it_says(term, expected):
    assert M([term.meaning() - expected]).applyfunc(sp.cancel).is_zero_matrix
    assert verify(recorded(lambda: note("", eq(term, expected)))) == 1
    with pytest.raises(AssertionError, match="is false"):
        verify(recorded(lambda: note("", eq(term, expected * sp.Rational(1000001, 1000000)))))


@pytest.mark.parametrize(
    "term, expected",
    [
        (A * B * B.T, r"ABB^{\mathsf{T}}"),
        ((A - B * B.T) ** 2, r"\left(A - BB^{\mathsf{T}}\right)^{2}"),
        (A - (N + A), r"A - \left(N + A\right)"),
        (A * (a + 1), r"A\left(a + 1\right)"),
        (show(2) * 3, r"2 \cdot 3"),
        (show(2) * -3, r"2\left(-3\right)"),
        (show(-2) ** k, r"\left(-2\right)^{k}"),
        (named("T^{-1}", A).T, r"\left(T^{-1}\right)^{\mathsf{T}}"),
        (named("A - BK", A) * B, r"\left(A - BK\right)B"),
        (named(r"\hat{A}_{11}", A).inv(), r"\hat{A}_{11}^{-1}"),
        (named(r"\Phi", A) * B, r"\Phi B"),
        (st.det(A) * st.det(N), r"\det A \cdot \det N"),
        (st.applied(s**2 - a * s - 1, s, A), "A^{2} - aA - I"),
        (named("G(@p)", 1, p=sp.Symbol("alpha")), r"G(\alpha)"),
    ],
    ids=str,
)
def test_a_term_is_written_in_the_order_given(term, expected):
    assert latex(term) == expected


def test_algebraic_numbers_and_pulses_are_verified():
    root = sp.CRootOf(x**3 - x - 1, 1)
    total = sp.RootSum(x**3 - a * x - 1, sp.Lambda(x, x**2 * sp.exp(x * t)), x)

    def write():
        note("", eq(show(root) ** 3, root + 1), eq(st.at(total, {t: 0}), 2 * a))
        note("", eq(N**k, sp.eye(2) * sp.KroneckerDelta(k, 0)), eq(sp.sqrt(2), "~", 1.414))

    assert verify(recorded(write)) == 4


@pytest.mark.parametrize(
    "display",
    [
        eq(A * B, M([[a, -1]])),
        eq(A + 1, A),
        eq(N.inv(), N),
        eq(st.rank(N), "<", 1),
        st.row_operation(M([[1, 2]]), "R_1", M([[1, 3]])),
        A,
        st.statement("A = B"),
    ],
    ids=range(7),
)
def test_what_is_wrong_or_says_nothing_does_not_verify(display):
    with pytest.raises(AssertionError):
        verify(recorded(lambda: note("", display)))


def test_each_case_is_verified_at_a_point_of_its_own():
    def write():
        with heading("Singular", assuming=sp.Eq(a, 0)):
            heading("Rank")
            note("", eq(st.rank(A), 1))
        note("", eq(st.rank(A), 2))
        heading("On a circle", assuming=sp.Eq(a**2 + b**2, 1) & (b < 0))
        note("", eq(-sp.sqrt(1 - a**2), b))
        heading("Narrow", assuming=(a > 100) & (a < 101))
        note("", eq(a, ">", 100), eq(x, 2 * a, where={x: 2 * a}))

    work = recorded(write)
    assert verify(work) == verify(work, {"a": 3}) == 5
    assert [step.level for step in work.steps if step.level] == [1, 2, 1, 1]


def test_a_point_outside_the_assumptions_is_refused():
    with pytest.raises(AssertionError, match="outside"):
        verify(recorded(lambda: note("", eq(st.rank(A), 2)), sp.Ne(a, 0)), {a: 0})


def test_kernel_objects_are_converted_only_for_a_step_that_is_kept():
    calls = []
    kernel = SimpleNamespace(to_sympy=lambda: calls.append(1) or M([[a]]))
    note("@m", named("M", kernel), m=kernel)
    with recording() as steps:
        with st.silently():
            assert not st.noting()
            note("@m", m=kernel)
        assert not calls
        note("It is @m.", {"M": kernel}, m=kernel)
    assert str(steps[0]) == "It is a.\n\n    M = a"
    assert pickle.loads(pickle.dumps(steps[0])) == steps[0]
    assert steps[0].free_symbols == {a}


def test_rewinding_forgets_a_heading_and_its_condition():
    with recording() as steps:
        place = st.mark()
        heading("Case", assuming=a > 0)
        st.rewind(place)
        note("Kept.")
    assert [(step.text, step.assuming) for step in steps] == [("Kept.", sp.true)]


def test_replayed_steps_go_under_the_current_heading():
    inner = recorded(lambda: (heading("Inner", assuming=b > 0), note("Text.")))
    outer = recorded(lambda: (heading("Outer", assuming=a > 0), st.replay(inner.steps)))
    assert [step.level for step in outer.steps] == [1, 2, 0]
    assert outer.steps[2].assuming == (a > 0) & (b > 0)


def test_another_thread_leaves_no_notes_here():
    with recording() as steps:
        thread = threading.Thread(target=note, args=("Elsewhere.",))
        thread.start()
        thread.join()
    assert steps == []


@pytest.mark.parametrize("arguments", [("@missing",), ("$x",), ("", "A = B"), ("", object())])
def test_a_mistake_in_a_note_is_reported_at_once(arguments):
    with recording(), pytest.raises(TypeError):
        note(*arguments)


@pytest.mark.parametrize(
    "source, value, expected",
    [
        ("R_1 - @c R_2", a + 1, "R_1 - (a + 1) R_2"),
        ("R_1 + @c R_2", -2, "R_1 + (-2) R_2"),
        ("R_1 + @c R_2", 2 * a, "R_1 + 2*a R_2"),
        (r"@c \lambda", a + 1, "(a + 1) λ"),
        ("s - @c", -1, "s - (-1)"),
        ("@c^k", sp.S.Half, "(1/2)ᵏ"),
        (r"\lambda = @c \neq 0", a - 1, "λ = a - 1 ≠ 0"),
        (r"x \gets @c x", -1, "x ← -1 x"),
        ("G(@c)", a - 1, "G(a - 1)"),
    ],
)
def test_a_placeholder_keeps_its_value_together(source, value, expected):
    assert str(st.statement(source, c=value)) == expected
