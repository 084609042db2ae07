"""The boxed answer, obstacles, divisions, handouts, and the PDF that needs no TeX."""

import pickle
import sys

import pytest
import sympy as sp
from derivation_checks import compile_pdf, compile_typst, verify

import symlti as lt
from symlti.report.derivation import Derivation
from symlti.report.typst_math import typst_math
from symlti.steps import note, recording

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")

PAIR = ("[0 a; 2 -1]", "[0; 1]")
MARKUP = '50% & #read("x") $a_b$ *b* \\input{x} <y> @z // "q" `r` ] ['


def page(*call):
    return " ".join(str(lt.derive(*call)).split())


def test_the_answer_is_boxed_once_where_it_is_reached():
    source = lt.derive(lt.lyap, "[0 1; -2 -3]", "[1 0; 0 1]").latex()
    assert source.count(r"\boxed") == 1 and source.index(r"\boxed") < source.index("Check")
    assert "The result is" not in source


def test_the_answer_of_an_inner_call_is_not_the_answer_of_the_page():
    def twice_the_rank(M):
        return 2 * lt.rank(M).value

    source = lt.derive(twice_the_rank, "[1 2; 3 4]").latex()
    assert source.count(r"\boxed") == 1 and "4" in source.split(r"\boxed")[1]


def test_a_sweep_boxes_only_its_summary():
    assert lt.derive(lt.sweep, lt.acker, *PAIR, [-1, -2]).latex().count(r"\boxed") == 1


def test_an_answer_too_long_for_a_line_is_boxed_whole(tmp_path):
    long = sum(sp.Symbol("a") ** k * 1234567 * (k + 2) for k in range(30))
    work = Derivation("Long", long)
    assert work.latex().count(r"\boxed{\begin{aligned}") == 1
    compile_pdf([work], tmp_path)


def test_a_division_by_a_parameter_is_said_once():
    assert page(lt.lyap, "[0 1; -2 -a]", "[1 0; 0 1]").count("a ≠ 0") == 1
    assert "divides by a" in page(lt.transform, lt.ss("[0 1; 0 0]"), "[a 0; 0 1]")
    positive = lt.ss("[0 1; 0 0]", assume="a > 0")
    assert "divides" not in page(lt.transform, positive, "[a 0; 0 1]")


def test_an_obstacle_carries_its_working_also_through_a_pickle():
    with pytest.raises(lt.NoSolutionError) as caught:
        lt.derive(lt.lyap, "[0 1; -1 0]", "[1 0; 0 1]")
    work = pickle.loads(pickle.dumps(caught.value)).derivation
    assert verify(work) and "0 = -2" in str(work) and work.result == caught.value
    assert "no solution" in lt.handout([caught.value]).markdown()


def test_an_obstacle_is_a_case_of_a_sweep():
    words = page(lt.sweep, lt.controllable_form, lt.ss(*PAIR))
    assert "rank 𝒞 = 1" in words.split("a = 0")[1] and "no controllable form" in words


@pytest.mark.parametrize("G", ["1/(s^2 + 4)", "1/(s*(s + 1))", "(s + 2)/(s - 1)", "1/(z^2 + 1)"])
def test_the_input_that_fails_the_bibo_test_gives_the_output_that_is_shown(G):
    shown = [x for step in lt.derive(lt.is_bibo_stable, G).steps for x in step.displays]
    u = next(x.members[0] for x in shown if str(x).startswith(("u(", "u["))).sides[-1].meaning()
    y = next(x for x in shown if str(x).startswith(("y(", "y["))).sides[-1].meaning()
    (time,) = y.free_symbols
    response = lt.response(G, str(u)).y[0]
    for n in range(1, 6):
        there = response.subs(dict.fromkeys(response.free_symbols, n))
        assert abs(sp.N(there - y.subs(time, n))) < 1e-9 and abs(u.subs(time, n)) <= 1
    assert max(abs(sp.N(y.subs(time, n))) for n in range(400, 404)) > 50


def test_a_handout_has_one_title_and_a_heading_for_each_part(tmp_path):
    parts = [lt.derive(lt.rank, "[1 a; a 1]"), lt.derive(lt.acker, "[0 1; -K 0]", "[0; 1]", [0, 0])]
    sheet = lt.handout(parts, title="Sheet 3")
    assert sheet.markdown().startswith("# Sheet 3\n\n## 1. Rank\n")
    assert sheet.latex(standalone=True).count(r"\begin{document}") == 1
    assert "mathbf" not in sheet.latex().split("2. ")[0] and "mathbf" in sheet.latex()
    assert pickle.loads(pickle.dumps(sheet)) == sheet
    lt.handout({"Q1": parts[0]}).save(tmp_path / "a.md", title="Exam")
    parts[0].save(tmp_path / "b.md", title="Exam")
    assert (tmp_path / "a.md").read_text("utf-8").startswith("# Exam\n\n## Q1\n")
    assert (tmp_path / "b.md").read_text("utf-8").startswith("## Exam\n")


@pytest.mark.parametrize(
    ("parts", "title", "message"),
    [([], None, "at least one"), ([3], None, "Part 1 .* int"), ({"Q": "x"}, None, "Part 'Q'")],
)
def test_a_handout_names_what_is_wrong_with_its_parts(parts, title, message):
    with pytest.raises(lt.InputError, match=message):
        lt.handout(parts, title)


def test_a_pdf_needs_no_tex(tmp_path, monkeypatch):
    pytest.importorskip("typst")
    monkeypatch.setenv("PATH", str(tmp_path))
    lt.derive(lt.acker, *PAIR, [-1, -2]).save(tmp_path / "gain.pdf")
    assert (tmp_path / "gain.pdf").read_bytes().startswith(b"%PDF")
    assert len(list(tmp_path.iterdir())) == 1


def test_with_neither_route_the_message_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(lt.SymltiError, match=r"symlti\[pdf\]"):
        lt.derive(lt.rank, "[1]").save(tmp_path / "rank.pdf")


def test_a_users_text_stays_text_by_both_routes(tmp_path):
    with recording() as steps:
        note("@words and $@x$", sp.Symbol(MARKUP), words=MARKUP, x=sp.Symbol("#x$"))
    sheet = lt.handout({MARKUP: Derivation("", None, tuple(steps))}, title=MARKUP)
    compile_typst([sheet], has_commands=True)  # `read` would fail, if it were run
    compile_pdf([sheet], tmp_path)


def test_typst_keeps_the_rules_of_a_partition():
    written = typst_math(r"\begin{array}{cc|c} 1 & 2 & 3 \\ \hline 4 & 5 & 6 \end{array}")
    assert "hline: (1,), vline: (2,)" in written
