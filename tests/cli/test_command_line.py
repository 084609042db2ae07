"""The command, run as a user runs it, and every example on its page of the manual."""

import doctest
import io
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from derivation_checks import compile_pdf, verify

import symlti as lt
from symlti.cli import main, topics, workers
from symlti.cli.solution import Part, is_derived, worked_solution
from symlti.marking import pool

PLANT = "A = [0 a; 2 -1]; B = [0; 1]; C = [1 0];"
COMMAND = [sys.executable, "-m", "symlti"]
forking = pytest.mark.skipif(pool.START_METHOD != "fork", reason="workers inherit the patches")


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Run the command in an empty folder. However busy the machine, the lines come in order."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(workers, "PATIENCE", 600)

    def call(*arguments):
        return main(list(arguments)), *capsys.readouterr()

    return call


def test_the_manual(run):
    page = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    status = None
    for example in re.split(r"^\$ ", sessions, flags=re.MULTILINE)[1:]:
        line, expected = example.split("\n", 1)
        program, *arguments = shlex.split(line)
        if program == "cat":
            Path(arguments[0]).write_text(expected)
        elif program == "echo":
            assert status == int(expected)
        else:
            status, out, err = run(*arguments)
            assert doctest.OutputChecker().check_output(expected, out + err, doctest.ELLIPSIS), out
    assert "### Controllability" in Path("solution.md").read_text(encoding="utf-8")


def test_standard_input_in_any_encoding(run, monkeypatch):
    script = io.BytesIO("A = [−α]\r\n".encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(script))
    status, out, _ = run("-")
    assert status == 0 and "\nstable iff alpha > 0\n" in out and "controllable" not in out


def test_a_transfer_function(run):
    status, out, _ = run("s = tf('s'); G = (s - a)/((s - 1)*(s + 2));")
    assert status == 0 and "BIBO stable iff a = 1" in out
    assert "McMillan degree: 2 if a ≠ -2 and a ≠ 1; 1 if a = -2 or a = 1" in out
    status, out, _ = run("G = tf(1, [1 a]); poles = -3", "-o", "out.md")
    assert status == 0 and "realization: A = [-a]" in out and "K = [3 - a]" in out


def test_assumptions_are_printed_once(run):
    _, out, _ = run("syms m positive; A = [0 1; -k/m -1]; B = [0; 1/m]", "--assume", "k > m")
    assert out.count("assuming") == 1 and "\nalways stable\n" in out


def test_poles_that_cannot_be_placed_are_an_answer(run):
    status, out, _ = run("A = [1 0; 0 2]; B = [1; 0]; poles = [-1 -2]", "-o", "out.md")
    assert status == 0 and "gain: no solution" in out
    assert "uncontrollable" in Path("out.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "claims, status",
    [
        (["controllable=a != 0"], 0),
        (["BIBO stable=a <= 0", "is_stable=a<0", "output-controllable=a ~= 0"], 0),
        (["reachable=a ≠ 0", "stable=a <= 0"], 1),
        (["stable=a <= 0", "minimal=a >"], 2),
    ],
)
def test_checking(run, claims, status):
    found, out, _ = run(PLANT, *[word for claim in claims for word in ("--check", claim)])
    assert found == status and "iff" not in out


def test_json(run):
    status, out, _ = run(PLANT, "--json")
    report = json.loads(out)
    assert status == 0 and report["results"]["minimal"]["condition"] == "a ≠ 0"
    assert lt.tf(report["results"]["transfer_function"]["value"]) == lt.tf("a/(s^2 + s - 2a)")
    _, out, err = run("s = tf('s'); syms a; G = (s + a)/(s + 1)", "--json")
    assert err.splitlines() == [f"symlti: warning: {x}" for x in json.loads(out)["warnings"]] != []
    (check,) = json.loads(run(PLANT, "--json", "--check", "stable=a <= 0")[1])["checks"]
    assert (check["right"], check["counterexample"]) == (False, {"a": "0"})
    assert "row" in json.loads(run("A = [0 1; 0]", "--json")[1])["error"]


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([], "PROBLEM"),
        (["plant.m"], "Cannot open plant.m"),
        (["runs/a=1.m"], "Cannot open"),
        (["."], "Cannot open"),
        ([""], "A"),
        (["A = [0 1; 0]"], "row"),
        (["A = [1]; poles = [-1]"], "no input matrix"),
        (["A = [1]", "--check", "observable=always"], "output matrix C"),
        ([PLANT, "--check", "fast=a > 0"], "no property"),
        ([PLANT, "--check", "stable"], "needs an answer"),
        ([PLANT, "--timeout", "nan"], "positive number"),
        ([PLANT, "--assume", "b > 0"], "uses b"),
        ([PLANT, "--assume", "a > 0", "--assume", "a < 0"], "assum"),
        ([PLANT, "-o", "out.docx"], ".tex, .md or .pdf"),
        ([PLANT, "-o", "missing/out.md"], "no folder"),
        ([PLANT, "--fast"], "--fast"),
    ],
)
def test_bad_input_gets_one_message(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and message in err and err.count("symlti: ") == 1


def test_version(run, capsys):
    with pytest.raises(SystemExit):
        run("--version")
    assert capsys.readouterr().out == f"symlti {lt.__version__}\n"


def test_long_formulas_are_cut_unless_asked_for(run):
    problem = "A = [-10^900]"
    assert "--full" in run(problem)[1] and str(10**900) in run(problem, "--full")[1]


@forking
def test_a_long_derivation_is_cut_to_its_result(run, monkeypatch):
    monkeypatch.setattr(topics, "_LONGEST_DERIVATION", 10)
    status, _, err = run(PLANT, "-o", "out.md")
    assert status == 0 and "--full" in err
    assert "too long to print" in Path("out.md").read_text(encoding="utf-8")


def never_ending(system):
    time.sleep(3600)


@forking
def test_hard_properties_hold_back_nothing_and_are_named(run, monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 0.1)
    hard = topics.PROPERTIES[:-1]  # more than there are workers
    for topic in hard:
        monkeypatch.setattr(never_ending, "title", "Hard", raising=False)
        monkeypatch.setattr(lt, topic.function, never_ending)
    status, out, err = run(PLANT, "--timeout", "5", "-o", "out.md")
    assert status == 3 and "always detectable" in out and "transfer function" in out
    assert "5 s: controllable, observable," in err and "--timeout inf" in err
    assert "within the time limit" in Path("out.md").read_text(encoding="utf-8")
    assert not pool.multiprocessing.active_children()


@forking
def test_a_worker_that_dies_costs_one_answer(run, monkeypatch):
    monkeypatch.setattr(lt, "is_minimal", lambda system: os._exit(1))
    status, out, _ = run(PLANT)
    assert status == 3 and "minimal: undecided" in out and "stable iff a < 0" in out


def test_without_fork(run, monkeypatch):
    expected = run(PLANT)
    monkeypatch.setattr(pool, "START_METHOD", "spawn")
    assert run(PLANT, "--timeout", "inf") == expected


@pytest.mark.parametrize("dt", [0, True])
def test_the_worked_solution_is_true_and_compiles(dt, tmp_path):
    system, poles = lt.ss("[0 a; 2 -1]", "[0; 1/m]", "[1 0]", dt=dt), [-1, -2]
    parts = [
        Part(
            topic,
            topics.Request(topic, system, poles)(),
            topics.Request(topic, system, poles, worked=True)()
            if is_derived(topic, system)
            else None,
        )
        for topic in topics.topics_for(system, poles)
    ]
    work = worked_solution("my_plant & co.m", system, parts, full=False)
    headings = [step.sentence() for step in work.steps if step.level == 1]
    assert headings[:2] + headings[-1:] == ["The system", "Characteristic polynomial", "Summary"]
    assert sorted(headings[1:-1]) == sorted(part.topic.title for part in parts)
    assert verify(work) > 10
    compile_pdf([work], tmp_path)


def test_a_console_without_unicode():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, PLANT], capture_output=True, env=environment, check=True)
    assert b"controllable iff a != 0" in done.stdout and not done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_closed_pipe_and_ctrl_c_are_quiet():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen([*COMMAND, PLANT], **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
    code = (
        "import signal, sys, time, symlti, symlti.cli as cli;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "symlti.marking.pool.START_METHOD = 'fork';"
        "symlti.is_stable = lambda system: time.sleep(600);"
        "sys.exit(cli.main(['A = 1', '--timeout', 'inf']))"
    )
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        next(line for line in process.stdout if b"polynomial" in line)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)


def test_the_worked_solution_does_not_repeat_itself(run):
    assert run("syms m positive; A = [0 1; 0 0]; B = [0; 1/m]; C = eye(2)", "-o", "out.tex")[0] == 0
    page = Path("out.tex").read_text(encoding="utf-8")
    assert page.count("m > 0") == 1 and page.count(r" B = \begin{bmatrix} 0") == 1
    assert "is controllable, so feedback can move every unstable mode" in page


def test_the_problem_is_not_overwritten(run):
    Path("p.md").write_text(PLANT)
    status, _, err = run("p.md", "-o", "./p.md")
    assert status == 2 and "is read" in err and Path("p.md").read_text() == PLANT


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full disk")
def test_a_full_disk_is_no_wrong_answer():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, PLANT], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "No space" in done.stderr


def test_a_check_knows_the_system_and_the_digits(run):
    assert run("A = [0 1; -1 0]", "--check", "lyapunov_stable=asymptotically stable")[0] == 1
    claim = "A = [1 - 3*a]", "--check", "stable=a > 0.333"
    assert (run(*claim)[0], run(*claim, "--digits", "3")[0]) == (1, 0)
