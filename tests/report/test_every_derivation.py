"""No public function goes without a derivation, and no page confuses or repeats itself."""

import re
import string
from dataclasses import replace

import pytest
import sympy as sp
from derivation_checks import compile_pdf, compile_typst, verify
from page_faults import faults
from samples import all_calls, all_obstacles, chapter, chapter_names

import symlti as lt

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")

# These read, draw, judge or run the others. Every other public function must show its work.
TOOLS = {"bode", "check", "derive", "handout", "load", "plot", "time_limit"}
TOOLS |= {"evalf", "grade", "latex", "question", "write_sheets"}
SHORT_PAGE = 12  # steps; a trivial problem may be settled in words alone
PLANT = lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]")


def page(f, *args, **options):
    return " ".join(str(lt.derive(f, *args, **options)).split())


def test_every_public_function_has_a_verified_and_compiled_sample():
    public = {name: getattr(lt, name) for name in lt.__all__}
    functions = {name for name, x in public.items() if type(x) is type(page)}
    sampled = {sample.f.__name__ for sample in all_calls().values()}
    assert functions - TOOLS == sampled - TOOLS


@pytest.mark.parametrize("name", all_calls())
def test_the_work_is_true_and_ends_in_the_plain_result(name):
    sample = all_calls()[name]
    verify(sample.derivation, needs_working=len(sample.derivation.steps) > SHORT_PAGE)
    assert sample.derivation.result == sample()


@pytest.mark.parametrize("name", all_obstacles())
def test_an_obstacle_has_true_working(name):
    sample = all_obstacles()[name]
    with pytest.raises(lt.NoSolutionError):
        sample()
    verify(sample.derivation, needs_working=False)
    assert isinstance(sample.derivation.result, lt.NoSolutionError)


@pytest.mark.parametrize("name", all_calls() | all_obstacles())
def test_the_page_needs_no_editing(name):
    assert not faults((all_calls() | all_obstacles())[name].derivation)


def pages_of(name):
    return [sample.derivation for sample in chapter(name) + chapter(name, "OBSTACLES")]


@pytest.mark.parametrize("name", chapter_names())
def test_the_pages_compile(name, tmp_path):
    compile_pdf(pages_of(name), tmp_path)


@pytest.mark.parametrize("name", chapter_names())
def test_the_pages_compile_without_tex(name):
    compile_typst(pages_of(name))


def test_the_pages_compile_under_any_lettering(tmp_path):
    letters = sp.symbols([*string.ascii_letters, "lambda", "varphi", "Phi"])
    compile_pdf([replace(x.derivation, parameters=letters) for x in chapter("routes")], tmp_path)


def test_the_companion_form_of_one_input_shows_both_routes():
    words = page(lt.controllable_form, PLANT)
    assert "last row of the inverse" in words and "Toeplitz" in words


def test_the_cases_of_a_sweep_hold_no_case_of_another():
    words = page(lt.sweep, lt.is_decouplable, lt.ss("[0 1; 0 0]", "[0; 1]", "[b a]"))
    first, second = words.split("Case 2: a = 0 and b = 0")
    assert "No input reaches" not in first and "So the system is decouplable." in first
    assert "Case" not in second and "So the system is not decouplable." in second


def test_a_small_letter_gives_way_to_a_parameter():
    words = page(lt.is_controllable, "[1 0; w 2]", "[0; 1]", method="pbh")
    assert "η = [1 0]" in words and "ηB = 0" in words and "wB" not in words


def test_a_capital_is_bold_beside_a_parameter():
    work = lt.derive(lt.acker, "[0 1; -K/I 0]", "[0; 1]", [-1, -2])
    source = work.latex()
    assert r"s{\mathbf{I}} - " in source and r"u = -{\mathbf{K}}" in source
    assert r"frac{K}{I}" in source and "The bold 𝐈, 𝐊 must not be taken" in str(work)
    assert "mathbf" not in lt.derive(lt.acker, "[0 1; -a 0]", "[0; 1]", [-1, -2]).latex()


def test_a_transpose_and_a_period_are_not_taken_for_a_matrix():
    assert "mathbf" not in lt.derive(lt.lyap, "[-T]", "[1]").latex()
    assert "mathbf" not in lt.derive(lt.c2d, lt.ss("[0 1; 0 0]", "[0; 1]"), "T").latex()
    form = lt.controllable_form(lt.ss("[1 T; 0 1]", "[0; 1]", dt="T"))
    assert r"{\mathbf{T}} = " in form._repr_latex_()


def test_the_terminal_tells_the_controllability_matrix_from_c():
    assert "T⁻¹ = 𝒞H" in page(lt.controllable_form, PLANT)


def test_a_rule_and_a_result_are_printed_once():
    assert page(lt.sweep, lt.routh, "s^3 + 3s^2 + 2s + K").count("take the coefficients") == 1
    hidden = lt.ss(PLANT.A, PLANT.B, "[1 1]")
    for f in (lt.controllable_form, lt.kalman_decomposition, lt.modal_form, lt.dual):
        assert not re.search("Result|The result is", page(f, hidden))


def test_one_failing_factor_ends_the_test():
    words = page(lt.is_hurwitz, "s(s^3 + a s^2 + b s + 1)")
    assert "The root 0 does not lie" in words and "Routh" not in words


def test_row_exchanges_share_an_arrow_and_no_matrix_is_shown_twice():
    source = lt.derive(lt.rank, "[0 0 0 1; 1 0 0 0; 0 1 0 0; 0 0 1 0]").latex()
    assert source.count("xrightarrow") == 1 and source.count(r"\begin{bmatrix}") == 2


def test_one_minor_settles_a_wide_matrix():
    words = page(lt.is_observable, "[0 1 0; a b 1; 1 0 a]", "[1 0 0; 0 0 1]")
    assert "Take rows 1, 2, 3." in words and "-->" not in words


def test_root_counts_say_what_they_count():
    counts = lt.root_counts("s^3 - s")
    assert counts == (1, 1, 1) and str(counts) == "1 stable, 1 on the boundary, 1 unstable"


def test_a_decomposition_displays_its_blocks():
    form = lt.controllable_decomposition("[1 1; 0 2]", "[1; 0]")
    assert "A = [1 | 1]" in str(form) and r"{c|c} 1 & 1 \\ \hline" in form._repr_latex_()


def test_the_terminal_draws_a_pattern_of_blocks_and_lists_long_entries():
    assert "[A_21  A_22  A_23  A_24]" in str(lt.derive(lt.kalman_decomposition, PLANT))
    assert "entry (2, 1): " in str(lt.sweep(lt.transition_matrix, "[0 1; -1 -c]"))
