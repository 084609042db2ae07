"""Derivations as pages and as files."""

import os
import pickle
import re
import sys

import pytest
import sympy as sp
from derivation_checks import compile_latex, compile_pdf, compile_typst, verify
from sample_derivations import oversized, pendulum, small, varied

from symlti.errors import InputError, SymltiError
from symlti.notation import latex
from symlti.notation.boxes import parse, source, width
from symlti.report.derivation import Derivation
from symlti.steps import Step, at, eq, named, note, rank, recording

SAMPLES = [small, pendulum, varied, oversized]
a, b = sp.symbols("a b")
unix = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in engine is a shell script")


def showing(*displays):
    with recording() as steps:
        note("See", *displays)
    return Derivation("Title", None, tuple(steps))


@pytest.mark.parametrize("sample", [small, pendulum])
def test_the_samples_are_true(sample):
    assert verify(sample()) == 6


def test_nothing_runs_off_our_page(tmp_path):
    assert compile_pdf([sample() for sample in SAMPLES], tmp_path).stat().st_size
    compile_typst([sample() for sample in SAMPLES])


def test_a_fragment_fits_a_plain_article_with_only_the_ams_packages(tmp_path):
    preamble = r"\documentclass[11pt]{article}\usepackage{amsmath,amssymb}"
    body = "".join(sample().latex() for sample in SAMPLES)
    assert compile_latex(rf"{preamble}\begin{{document}}{body}\end{{document}}", tmp_path).exists()


def test_a_broken_sum_loses_no_term():
    polynomial = sp.expand((a - 2 * b + 1) ** 12)
    lines = showing(named("p", polynomial)).latex().split("{align*}")[1].removesuffix(r"\end")
    assert lines.count("\\\\") > 10
    joined = re.sub(r"\\\\\*?|&|\\quad \{\}|\s", "", lines)
    assert joined == "p=" + latex(polynomial).replace(" ", "")


def test_a_matrix_in_blocks_loses_no_entry():
    page = showing(named("A", sp.Matrix(40, 40, range(10000, 11600)))).latex()
    assert sorted(map(int, re.findall(r"\d{5}", page))) == list(range(10000, 11600))


def test_a_long_entry_is_named_once_by_a_letter_that_is_free():
    entry = sp.expand((sp.Symbol("w") + a) ** 12)
    matrix = named("A", sp.Matrix([[0, entry], [1, 2]]))
    page = showing(matrix, matrix).latex()
    assert page.count(r"0 & v_{12} \\ 1 & 2") == 2 and page.count("v_{12} &=") == 1


def test_a_formula_survives_parsing():
    formula = latex(sp.Matrix([[sp.sqrt(a) / (b + 1) ** 2, sp.sin(a) * abs(b)]]))
    assert source(parse(formula)) == formula
    assert width(parse("a + b")) < width(parse("a + b + 1"))


def test_text_stays_text():
    work = varied()
    assert r"\input{" not in work.latex() and work.latex(True).count(r"\end{document}") == 1
    assert "<b>" not in work.markdown() and r"\*y\*" in work.markdown()


@pytest.mark.parametrize("sample", [small, pendulum, oversized])
def test_markdown_has_no_mathematics_that_markdown_would_alter(sample):
    formulas = re.findall(r"\$\$\n(.*?)\n\$\$", sample()._repr_markdown_(), re.DOTALL)
    assert formulas
    for formula in formulas:
        assert not re.search(r"\\[\\,;{}]|[<>*]|\}_|\\operatorname|\n\n|\n[-+] ", formula)


def test_the_terminal_shows_assumptions_steps_and_result():
    shown = str(small())
    assert shown.startswith("Pole placement\n==============\n\nThroughout, assume a ≠ 0.")
    assert "det(sI - A + BK) = s^2 + 3*s + 2" in shown and "\\" not in shown and "$" not in shown
    assert shown.count("[(2*a + 2)/a   2]") == 1


def test_a_result_that_was_just_stated_is_not_repeated():
    steps = (Step("So @answer.", values=(("answer", a > 0),)),)
    assert str(Derivation("", a > 0, steps)) == "So a > 0."


@pytest.mark.parametrize("sample", [small, varied])
def test_derivations_pickle_and_compare_by_value(sample):
    twin = pickle.loads(pickle.dumps(sample()))
    assert twin == sample() and hash(twin) == hash(sample()) and twin != pendulum()
    assert twin.latex() == sample().latex()


def test_saving_text_formats(tmp_path):
    small().save(tmp_path / "work.tex")
    small().save(str(tmp_path / "work.MD"))
    assert (tmp_path / "work.tex").read_text("utf-8") == small().latex(standalone=True)
    assert (tmp_path / "work.MD").read_text("utf-8") == small().markdown()
    assert len(list(tmp_path.iterdir())) == 2


def test_saving_a_pdf(tmp_path):
    compile_pdf([small()], tmp_path)  # skips if there is no LaTeX
    small().save(tmp_path / "my work.pdf")
    assert (tmp_path / "my work.pdf").read_bytes().startswith(b"%PDF")


def test_with_no_engine_the_latex_is_written_and_replaces_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(SymltiError, match=r"texlive-latex-base.*work\.tex"):
        small().save(tmp_path / "work.pdf")
    with pytest.raises(SymltiError, match=r"work-2\.tex"):
        varied().save(tmp_path / "work.pdf")
    assert (tmp_path / "work.tex").read_text("utf-8") == small().latex(standalone=True)


@unix
def test_a_failing_engine_leaves_the_old_pdf(tmp_path, monkeypatch):
    engine = tmp_path / "pdflatex"
    engine.write_text('#!/bin/sh\necho "! Refused $1."\nexit 1\n')
    engine.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "work.pdf").write_text("old")
    with pytest.raises(SymltiError, match="Refused -no-shell-escape"):
        small().save(tmp_path / "work.pdf")
    assert (tmp_path / "work.pdf").read_text() == "old"


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(*paths):
        raise OSError(28, "No space left on device")

    (tmp_path / "work.md").write_text("old")
    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(SymltiError, match="No space left"):
        small().save(tmp_path / "work.md")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_bad_paths(tmp_path):
    with pytest.raises(InputError, match=r"\.tex, \.md or \.pdf"):
        small().save(tmp_path / "work.docx")
    with pytest.raises(InputError, match="name of a file"):
        small().save(None)
    with pytest.raises(SymltiError, match="Cannot write"):
        small().save(tmp_path / "missing" / "work.tex")


def page_of(*displays, result=None):
    with recording() as steps:
        for display in displays:
            note("Then", display)
    return Derivation("", result, tuple(steps))


def test_a_result_before_its_check_is_not_repeated():
    gain = sp.Matrix([[2, 3]])
    assert "result" not in str(page_of(named("K", gain), eq(rank(gain), 1), result=gain))
    assert "result" in str(page_of(named("K", 2 * gain), eq(rank(gain), 1), result=gain))


def test_an_entry_keeps_its_name_in_the_next_matrix():
    long = sp.Add(*sp.symbols("a1:16"))
    page = page_of(named("A", sp.Matrix([[long, 1]])), named("B", sp.Matrix([[2, long]])))
    assert page.latex().count("a_{15}") == 1


def test_a_denominator_that_runs_through_the_work_is_named_once():
    a, b, c = sp.symbols("a b c")
    total = a * b + a * c + b * c**2 + 1
    page = page_of(*(named("x", a / (b * total**n)) for n in range(1, 12))).latex()
    assert page.count("b c^{2}") == 1 and page.count(r"\Delta") == 12


def test_no_page_ends_between_a_name_and_its_value():
    page = page_of(named("p", sp.Add(*sp.symbols("a1:90")))).latex()
    assert page.count("\\\\*\n") == 1 and page.count("\\\\\n") > 2


def test_a_side_is_not_written_twice_and_a_rank_is_checked_at_its_point():
    a = sp.Symbol("a")
    assert str(eq(named("x", a), a, a)) == "x = a"
    assert verify(page_of(eq(rank(at(sp.Matrix([[0, a], [1, 1]]), {a: 0})), 1))) == 1
