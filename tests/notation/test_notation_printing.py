"""Text and LaTeX for expressions, matrices, conditions and names."""

import io
import itertools

import pytest
import sympy as sp
from derivation_checks import compile_latex
from hypothesis import given, settings, strategies as some
from sympy import And, Eq, Ne, Or

from symlti import notation
from symlti.notation import latex, text

a, b, K, k, s, t, x, l2, l10 = sp.symbols("a b K k s t x l2 l10")
half = sp.S.Half


@pytest.mark.parametrize("value, as_text, as_latex", [
    (1 - a, "1 - a", "1 - a"),
    (2 - s**2 + (a + 1) * s, "-s^2 + (a + 1)*s + 2", r"-s^{2} + \left(a + 1\right) s + 2"),
    (sp.factor(2 + 2 / a), "2*(a + 1)/a", r"\frac{2 \left(a + 1\right)}{a}"),
    (-2 + 2 * sp.I, "-2 + 2*i", "-2 + 2 i"),
    (sp.I * sp.Symbol("i"), "1i*i", r"\mathrm{i} i"),
    (1 - sp.exp(-t / 2) / 3, "1 - exp(-t/2)/3", r"1 - \frac{1}{3} e^{-t/2}"),
    (3 * 2**k, "3*2^k", r"3 \cdot 2^{k}"),
    (s**2 + (-a - b) * s, "s^2 - (a + b)*s", r"s^{2} - \left(a + b\right) s"),
    (1 / (-a - b), "-1/(a + b)", r"-\frac{1}{a + b}"),
    ((47 - sp.sqrt(161)) / 64, "(47 - sqrt(161))/64", r"\frac{47 - \sqrt{161}}{64}"),
    ((-1 - sp.sqrt(5)) / 2, "-(1 + sqrt(5))/2", r"-\frac{1 + \sqrt{5}}{2}"),
    (4 * half**k, "4*(1/2)^k", r"4 \left(\frac{1}{2}\right)^{k}"),
    (2**k / 3, "2^k/3", r"\frac{1}{3} \cdot 2^{k}"),
    (1 - t * sp.exp(-t) - sp.exp(-t), "1 - exp(-t) - t*exp(-t)", "1 - e^{-t} - t e^{-t}"),
    (sp.sin(a) ** 2, "sin(a)^2", r"\sin^{2}(a)"),
    (sp.pi / sp.sqrt(a), "pi/sqrt(a)", r"\frac{\pi}{\sqrt{a}}"),
    (sp.KroneckerDelta(k, 2), "δ(k - 2)", r"\delta[k - 2]"),
    (sp.DiracDelta(t, 1), "δ'(t)", r"\delta'(t)"),
    (sp.CRootOf(x**3 - x - 1, 0), "root(x^3 - x - 1, 0)",
     r"\operatorname{root}_{0}\left(x^{3} - x - 1\right)"),
    (sp.RootSum(x**3 - x - 1, sp.Lambda(x, sp.exp(x * t))),
     "sum(exp(r*t) over the roots r of r^3 - r - 1)", r"\sum_{r \,:\, r^{3} - r - 1 = 0} e^{r t}"),
    (sp.Matrix([[0, a], [2, -1]]), "[0 a; 2 -1]", r"\begin{bmatrix} 0 & a \\ 2 & -1 \end{bmatrix}"),
    (sp.Matrix([[a - 1, -2]]), "[a - 1, -2]", r"\begin{bmatrix} a - 1 & -2 \end{bmatrix}"),
    (sp.zeros(0, 2), "zeros(0, 2)", r"[\;]_{0 \times 2}"),
    ({"b": 1, a: 0}, "a = 0, b = 1", r"a = 0,\; b = 1"),
    ([1, (half, "x")], "[1, (1/2, x)]", r"\left[1,\; \left(\frac{1}{2},\; \text{x}\right)\right]"),
    (Ne(a, 0), "a ≠ 0", r"a \neq 0"),
], ids=itertools.count())  # fmt: skip
def test_values(value, as_text, as_latex):
    assert (text(value), latex(value)) == (as_text, as_latex)


@pytest.mark.parametrize("condition, expected", [
    (Or(And(Ne(b, 0), Ne(a, 1)), Eq(a, 0)), "a = 0 or (a ≠ 1 and b ≠ 0)"),
    (And(K < 6, sp.Lt(0, K)), "0 < K < 6"),
    (And(b <= a + 1, b > -a - 1), "-a - 1 < b ≤ a + 1"),
    (And(Ne(b, 1), Ne(b, -1), Ne(b, 0)), "b ≠ 0 and b ≠ ±1"),
    (Or(Eq(b, a + 1), Eq(b, -a - 1)), "b = ±(a + 1)"),
    (And(Ne(l10, 0), Ne(l2, 0)), "l2 ≠ 0 and l10 ≠ 0"),
    (Or(K > 10, And(K > 1, K < 3, Ne(K, 2)), Eq(K, 0), K < -1),
     "K < -1 or K = 0 or (1 < K < 3 and K ≠ 2) or K > 10"),
    (And(a * b > 1, a > 0), "a > 0 and a*b > 1"),
    (~And(a > 0, b > 0), "not (a > 0 and b > 0)"),
    (And(K > 0, a * K + 1 > K), "K > 0 and K*a + 1 > K"),
    (And(K > 0, sp.Lt(K, a * K + 1)), "K > 0 and K < K*a + 1"),
    (sp.true, "always"),
], ids=itertools.count())  # fmt: skip
def test_conditions_whatever_the_order_of_their_arguments(condition, expected):
    assert text(condition) == expected
    if isinstance(condition, (And, Or)):
        for order in itertools.permutations(condition.args):
            shuffled = sp.Basic.__new__(condition.func, *order)
            shuffled._argset = frozenset(order)
            assert text(shuffled) == expected


def test_assumptions_share_a_bound():
    M, g, l1 = sp.symbols("M g l1")
    assumed = And(b >= 0, l1 > 0, g > 0, M > 0, Or(Ne(a, 0), Ne(b, 1)))
    assert notation.assumptions_text(assumed) == "M, g, l1 > 0, b ≥ 0, (a ≠ 0 or b ≠ 1)"
    assert notation.assumptions_latex(assumed).startswith(r"M, g, l_{1} > 0,\;\; b \geq 0")


def test_only_irrational_ends_are_approximated():
    end = 4 - 2 * sp.sqrt(3)
    condition = And(sp.Gt(K, end), K < 6, Ne(K, sp.pi / 2), Ne(K, a * sp.sqrt(2)))
    assert notation.approximations(condition) == [(end, "0.5359")]


def test_opposite_ends_are_approximated_once():
    root = sp.sqrt(2)
    assert notation.approximations(And(Ne(a, root), Ne(a, -root))) == [(root, "1.414")]
    assert notation.approximations(a > -root) == [(-root, "-1.414")]


def test_a_long_sentence_is_wrapped_between_its_formulas():
    lines = notation.latex_lines("A form with " + "very " * 11 + "u = -Kx + Nv and epsilon > 0")
    assert len(lines) == 2 and lines[0].startswith(r"\text{A form")
    assert lines[1] == r"{u = -Kx + Nv}\text{ and }{\epsilon > 0}"


expressions = some.recursive(
    some.sampled_from([a, b, s, sp.I, sp.pi, sp.E, half, sp.S(-3), sp.S(2), sp.Rational(-2, 3)]),
    lambda parts: some.one_of(
        some.builds(sp.Add, parts, parts),
        some.builds(sp.Mul, parts, parts),
        some.builds(sp.Pow, parts, some.sampled_from([-2, -1, 2, half, -half, half * 3, a, -a])),
        some.builds(sp.cos, parts),
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(expressions)
def test_text_means_the_expression(expr):
    point = {a: sp.Rational(3, 7), b: sp.Rational(5, 11), s: sp.Rational(13, 17)}
    value = expr.evalf(30, subs=point)
    if value.is_finite:
        read = sp.sympify(text(expr), locals={"i": sp.I}).evalf(30, subs=point)
        assert abs(read - value) <= 1e-20 * (1 + abs(value))


def test_an_integer_too_long_for_str():
    assert text(-(10**5000)) == latex(-(10**5000)) == "-1" + "0" * 5000


@pytest.mark.parametrize("name, expected", [
    ("M1", "M_{1}"), ("a_1", "a_{1}"), ("alpha", r"\alpha"), ("k_p", "k_{p}"), ("ζ", r"\zeta"),
    ("omega_n", r"\omega_{n}"), ("theta_dot", r"\dot{\theta}"), ("x_max", r"x_{\mathrm{max}}"),
    ("mass", r"\mathit{mass}"), (r"\theta_{1}", r"\theta_{1}"), ("lambda", r"\lambda"),
    (r"\input{other}", r"\mathit{\backslash input\{other\}}"),
])  # fmt: skip
def test_names(name, expected):
    assert latex(sp.Symbol(name)) == expected


def test_any_character_compiles_in_a_name_and_in_prose(tmp_path):
    codes = [*range(0x400), *range(0x2000, 0x2300), 0x4E2D, 0xD800, 0xFDFA, 0x1D6FC, 0x1F600]
    lines = []
    for word in ("x" + chr(code) * 2 + "y" for code in codes):
        name = latex(sp.Symbol(word) ** 2)
        lines.append(rf"{notation.latex_prose(word)} ${name} {latex(word)}$\par")
    assert all(map(str.isascii, lines))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\textwidth=500cm"
    compile_latex("\n".join([preamble, r"\begin{document}", *lines, r"\end{document}"]), tmp_path)


def test_a_console_gets_ascii_only_if_it_needs_it():
    words = "ω ≠ ±1, a ≤ 2, 2×2, x̂"
    narrow, wide = (io.TextIOWrapper(io.BytesIO(), name) for name in ("cp1252", "utf-8"))
    assert notation.for_console(words, narrow) == "omega != +/-1, a <= 2, 2x2, xhat"
    assert notation.for_console(words, wide) == notation.for_console(words, io.StringIO()) == words


def test_a_grid_is_aligned():
    assert notation.grid(sp.Matrix([[10, a], [-1, 100]])) == "[10    a]\n[-1  100]"
