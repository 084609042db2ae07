"""The benchmark's generators, checks and arithmetic, on tiny inputs. Nothing here is timed."""

import importlib
import shutil
import sys
from pathlib import Path

import pytest
import sympy as sp

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from benchmarks import models, schedule, summary
from benchmarks.checks import fault
from benchmarks.processes import Row
from benchmarks.tasks import TASKS, has_method, is_generic, s, t
from benchmarks.tools import with_maxima

a = sp.Symbol("a", real=True)
JORDAN = models.Model(sp.Matrix([[-1, a], [0, -1]]), sp.Matrix([0, 1]), sp.Matrix([[1, 0]]))


def test_a_chain_obeys_newton():
    model = models.chain(2, damped=True)
    c1, c2, k1, k2, m1, m2 = model.parameters
    x1, v1, x2, v2 = state = sp.Matrix(sp.symbols("x1 v1 x2 v2"))
    link = k2 * (x2 - x1) + c2 * (v2 - v1)
    motion = sp.Matrix([v1, (link - k1 * x1 - c1 * v1) / m1, v2, -link / m2])
    assert (model.A * state - motion).expand().is_zero_matrix


def test_random_models_repeat_and_have_their_sizes():
    model = models.several_inputs(3, 10, 4)
    assert model == models.several_inputs(3, 10, 4)
    assert (model.B.shape, model.C.shape, len(model.parameters)) == ((10, 3), (3, 10), 4)


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("tool", ["symlti", "sympy", "domainmatrix", "maxima"])
def test_every_tool_passes_the_checks(tool, task):
    if not has_method(tool, task, JORDAN):
        return
    if tool != "maxima":
        answer = getattr(importlib.import_module(f"benchmarks.tools.with_{tool}"), task)(JORDAN)
    elif shutil.which("maxima"):
        answer = with_maxima.read(task, JORDAN, with_maxima.run(task, JORDAN, 600)[1])
    else:
        pytest.skip("Maxima is not installed")
    assert fault(task, JORDAN, answer, is_generic(tool, task, JORDAN)) is None


@pytest.mark.parametrize(
    ("task", "answer"),
    [
        ("controllability", sp.true),
        ("minimality", sp.Gt(a, 0)),
        ("stability", sp.Ne(a, 0)),
        ("transfer", sp.Matrix([[a / (s + 1)]])),
        ("gain", sp.Matrix([[0, 2]])),
        ("exponential", sp.exp(-t) * sp.eye(2)),
        ("rank", [(sp.true, 2)]),
        ("kalman", (sp.eye(2), JORDAN.A, JORDAN.B, JORDAN.C, (1, 1, 0, 0))),
        ("kalman", (2 * sp.eye(2), JORDAN.A, JORDAN.B, JORDAN.C, (2, 0, 0, 0))),
    ],
)
def test_a_wrong_answer_is_caught(task, answer):
    assert fault(task, JORDAN, answer)


def test_a_condition_that_is_wrong_only_at_an_irrational_point_is_caught():
    model = models.Model(sp.Matrix([[0, 2], [1, 0]]), sp.Matrix([a, 1]), sp.Matrix([[1, 0]]))
    assert fault("controllability", model, sp.Ne(a**2, 2)) is None
    assert fault("controllability", model, sp.true)


def test_a_lost_clause_is_caught():
    model = models.pendulums(3)
    l1, l2, l3 = model.parameters[2:5]
    assert fault("controllability", model, sp.Ne(l1, l2) & sp.Ne(l1, l3) & sp.Ne(l2, l3)) is None
    assert fault("controllability", model, sp.Ne(l1, l2) & sp.Ne(l1, l3))


def test_a_time_out_is_implied_for_larger_members():
    keys = schedule.plan(*schedule.select(["gain", "chains", "sympy"]))
    rows = schedule.run(keys, lambda *key, check: Row(*key, "timeout"), repeats=1)
    assert [row.implied for row in rows] == [False, True, True, True]


def test_the_mean_counts_a_time_out_as_the_cap_and_skips_fast_peers():
    rows = [
        Row("gain", "chain_5", "symlti", "ok", 0.1),
        Row("gain", "chain_5", "sympy", "timeout"),
        Row("gain", "chain_5", "maxima", "wrong", 0.2),
        Row("gain", "chain_8", "symlti", "ok", 1.0),
        Row("gain", "chain_8", "maxima", "ok", 4.0),
        Row("gain", "dense_30", "symlti", "ok", 0.08),
        Row("gain", "dense_30", "sympy", "ok", 0.05),
    ]
    found = summary.matches(rows, cap=10)
    assert summary.speedup(found) == (pytest.approx(20), 2)
    assert [match.ours.model for match in summary.losses(found)] == ["dense_30"]
