"""A problem in decimals is worked in decimals."""

import pickle
import random

import pytest
import sympy as sp
from derivation_checks import verify

import symlti as lt
from symlti.notation import latex, text
from symlti.steps.measured import decimals_if, is_measured

s, K = sp.symbols("s K")
PLANT = lt.ss("[0 1 0; 0 -0.52 1.37; -0.8 -2.15 -4.6]", "[0; 0; 2.5]", "[1 0 0]")


@pytest.mark.parametrize(
    "data", ["s + 0.37", [0.5, 0.8], PLANT, lt.tf("1/(s + 0.37)"), {"poles": [-1 + 0.35j]}]
)
def test_decimal_data_are_noticed(data):
    assert is_measured(data)


@pytest.mark.parametrize(
    "data", ["s + 37/100", "z - 0.5", lt.tf("1/(10s + 1)"), lt.ss("[1/3 0; 0 0.37]"), float("nan")]
)
def test_other_data_keep_their_fractions(data):
    assert not is_measured(data)


def test_what_is_written_has_the_value_of_what_was_meant():
    rng = random.Random(0)

    def number():
        x = sp.Rational(rng.choice([-1, 1]) * rng.randint(1, 999), rng.choice([1, 3, 8, 100, 437]))
        return x * rng.choice([1, 1, 1, sp.sqrt(183), 1 - sp.sqrt(5), sp.pi * sp.sqrt(2)])

    def factor():
        lead = rng.choice([1, 3, 20, 125])
        sums = [lead * s + rng.randint(-99, 99), number() * s**2 + number() * K + number()]
        return rng.choice([*sums, sp.exp(-K / 8), number() + sp.sqrt(7)])

    for _ in range(80):
        x = number() * factor() * factor() / factor() ** rng.randint(0, 2)
        with decimals_if(True):
            written = text(x)
        point = {s: sp.Rational(17, 7), K: sp.Rational(3, 11)}
        read = sp.sympify(written.replace("…", ""), locals={"K": K})
        assert float(read.subs(point)) == pytest.approx(float(x.subs(point)), rel=5e-3), written


def test_only_a_rounded_number_has_an_ellipsis():
    x = sp.Rational(437, 100) * s - sp.Rational(51311, 10925)
    with decimals_if(True):
        assert (text(x), latex(x)) == ("4.37*s - 4.6967…", r"4.37 s - 4.6967{\ldots}")
    assert text(x) == "437*s/100 - 51311/10925"


def test_the_tables_show_decimals_and_hold_fractions():
    table = lt.routh("s^3 + 4.37s^2 + 5.12s + 1.85")
    assert table.rows[2][0] == sp.Rational(51311, 10925)
    assert "4.6967…" in str(table)
    assert "frac" not in lt.latex(table)
    assert "0.91     -1.221  0.43" in str(lt.jury("z^3 - 1.2z^2 + 0.07z + 0.3"))


def test_a_page_is_in_decimals_wherever_it_goes():
    work = lt.derive(lt.place, PLANT, "-2, -1 ± 1.5i")
    verify(work)
    assert work.result[0] == sp.Rational(5404, 3425)
    assert "[1.5778…  0.72844…  -0.448]" in str(pickle.loads(pickle.dumps(work)))
    sheet = lt.handout([work, lt.derive(lt.charpoly, "[0 1; -1/20 0]")]).latex()
    assert "1.37" in sheet
    assert r"\frac{1}{20}" in sheet


def test_a_transfer_function_is_monic_and_nothing_is_rounded_twice():
    page = str(lt.derive(lt.step_info, "4.41/(s^2 + 1.26s + 4.41)"))
    assert "2.0033…" in page
    assert "≈ 2.003" not in page
    page = str(lt.derive(lt.step_response, "(0.368z + 0.264)/(z^2 - 1.368z + 0.368)"))
    assert "(0.368*z + 0.264)/((z - 0.368)*(z - 1))" in page


def test_a_rounded_number_keeps_its_decimal_point():
    with decimals_if(True):
        assert text(sp.Rational(1640000, 121)) == "13553.7…"


def test_the_roots_of_a_cubic_are_given_in_decimals():
    page = " ".join(str(lt.derive(lt.poles, PLANT)).split())
    assert "root(" not in page
    assert "about -3.79, -1.06, -0.273" in page
    work = lt.derive(lt.modal_form, PLANT)
    verify(work)
    assert "-0.27304" in str(work).partition("In decimals, the modal form is")[2]


def test_a_fraction_is_factored_with_the_numbers_that_were_given():
    page = str(lt.derive(lt.minreal, "(s + 0.35)/(s^2 + 1.55s + 0.42)"))
    assert "2000" not in page
