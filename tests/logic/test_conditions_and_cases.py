"""`Condition`, `Cases` and `sweep`."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import plain_arithmetic as plain
import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from plain_arithmetic import a, b

import symlti as lt
from symlti.logic.formulas import solver

POLYNOMIALS = [
    a,
    b,
    a - 1,
    a + b,
    a - b,
    a * b - 1,
    a**2 + b**2 - 1,
    a**2 - 2,
    a * (b + 1),
    b - a**2,
]
atoms = st.builds(
    lambda relation, p: relation(p, 0),
    st.sampled_from([sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge]),
    st.sampled_from(POLYNOMIALS),
)
booleans = st.recursive(
    atoms,
    lambda part: st.builds(sp.And, part, part) | st.builds(sp.Or, part, part),
    max_leaves=6,
)
ALWAYS = lt.is_controllable("[a*b]", "[1]")


@settings(max_examples=80)
@given(booleans)
def test_shortening_keeps_the_set(statement):
    condition = ALWAYS & statement
    for point in [*plain.grid(), {"a": "3/5", "b": "4/5"}]:
        assert condition.at(point) is bool(plain.put(statement, point))
    assert condition.check(statement) and condition.check(str(condition))


@given(booleans, booleans)
def test_a_verdict_is_backed_by_a_point(truth, claim):
    verdict = (ALWAYS & truth).check(claim)
    if verdict:
        assert all(plain.put(truth, p) == plain.put(claim, p) for p in plain.grid())
    else:
        point = {sp.Symbol(name): x for name, x in verdict.counterexample.items()}
        assert (ALWAYS & truth).at(point) != (ALWAYS & claim).at(point)


@settings(max_examples=50)
@given(plain.matrices())
def test_cases_partition_the_parameters(M):
    cases = lt.rank(M)
    values = [value for _, value in cases]
    assert len(set(values)) == len(values) and cases.generic == max(values)
    assert all(condition.example() is not None for condition, _ in cases)
    for point in plain.grid():
        assert [v for c, v in cases if c.at(point)] == [plain.rank(plain.rows_at(M, point))]


def test_cases_on_irrational_points_and_curves():
    assert lt.rank("[a 2; 1 a]").at(a=-sp.sqrt(2)) == 1
    circle = lt.rank("[a 1-b; 1+b a]")
    assert [str(c) for c, _ in circle] == ["a^2 + b^2 ≠ 1", "a^2 + b^2 = 1"]
    assert circle.at(a="1/2", b="sqrt(3)/2") == 1
    assert lt.rank("[a -1; 1 a]") == 2  # a² = -1 has no real solution
    with pytest.raises(lt.UndecidedError, match="depends"):
        _ = circle.value


def test_a_sweep_merges_what_agrees_and_keeps_what_does_not():
    assert len(lt.sweep(lt.tf, lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]"))) == 3
    assert lt.sweep(lt.ctrb, "[0 a; 2 -1]", "[0; b]") == lt.ctrb("[0 a; 2 -1]", "[0; b]")
    answers = lt.sweep(lt.is_controllable, "[0 a; 0 0]", "[0; 1]")
    assert [(str(c), v) for c, v in answers] == [("a ≠ 0", True), ("a = 0", False)]


def test_an_open_condition_is_no_bool():
    with pytest.raises(lt.UndecidedError, match="a ≠ 0"):
        bool(lt.is_controllable("[0 a; 0 0]", "[0; 1]"))
    assert lt.is_controllable("[0 a; 0 0]", "[0; 1]", assume="a > 0")
    assert not lt.is_controllable("[0 a; 0 0]", "[0; 1]", assume="a = 0")


def test_evaluating_and_substituting():
    condition = lt.is_controllable("[lambda 0; 0 b/m]", "[1; 1]", assume="m > 0")
    assert condition.at({"λ": 1, "b": 2, "m": 2, "stranger": 0}) is False
    assert str(condition.subs(m=2, b="2c")) == "controllable iff c ≠ lambda"
    with pytest.raises(lt.InputError, match="No value is given for b"):
        condition.at({"lambda": 1}, m=1)
    with pytest.raises(lt.InputError, match="outside the assumptions: m > 0"):
        condition.at({"lambda": 1}, b=1, m=-1)
    with pytest.raises(lt.InputError, match="real"):
        condition.at({"lambda": 1j}, b=1, m=1)


def test_sets_examples_and_connectives():
    condition = lt.is_controllable("[0 a^2-2; 0 0]", "[0; 1]", assume="a >= 0")
    assert (~condition).as_set() == sp.FiniteSet(sp.sqrt(2))
    assert condition.as_set() == sp.Interval(0, sp.oo) - sp.FiniteSet(sp.sqrt(2))
    assert condition.example() == {"a": 0} and condition.counterexample() == {"a": sp.sqrt(2)}
    assert (condition | ~condition).counterexample() is None
    assert condition.check(sp.S.Reals - sp.FiniteSet(sp.sqrt(2)))


def test_an_answer_that_cannot_be_judged_is_an_error():
    condition = lt.is_controllable("[0 a; 0 0]", "[0; 1]")
    with pytest.raises(lt.InputError, match="uses q"):
        condition.check("q != 0")
    with pytest.raises(lt.InputError):
        condition.check("a !=")
    assert condition.check("1/a^2 > 0") and not condition.check("1/a > 0")


def test_without_budget_a_condition_is_exact_and_a_check_raises(monkeypatch):
    monkeypatch.setattr(solver, "BUDGET", 1)
    monkeypatch.setattr(solver, "PATIENCE", 1)
    condition = lt.is_controllable("[0 a^4-a*b*c+b^4+c^4+1; 0 0]", "[0; 1]")
    assert condition.expr is not sp.true and all(condition.at(p, c=1) for p in plain.grid())
    with pytest.raises(lt.LimitError, match="budget"):
        condition.check("always")
    with pytest.raises(lt.LimitError, match="budget"):
        bool(condition)
    cases = lt.rank("[a 1-b 0; 1+b a c; 0 c a*b]")
    for point in plain.grid():
        assert sum(condition.at(point, c=1) for condition, _ in cases) == 1
    monkeypatch.undo()
    assert condition.check("always")


CALLS = [
    'lt.rank("[a b 1; b a 1; c 1 a]")',
    'lt.is_hurwitz("a*s^2 + b*s + c")',
    'lt.is_constructable("[a 0; c 1]", "[b 1]", dt=True)',
    'lt.is_controllable("[a 1; 1 b]", "[1; c]").check("c != 1")',
]


def test_output_depends_on_neither_hash_seed_nor_order_of_calls():
    def run(seed, calls):
        script = "import symlti as lt\n" + "".join(f"print({call}, end='#')\n" for call in calls)
        env = {**os.environ, "PYTHONHASHSEED": seed, "PYTHONIOENCODING": "utf-8"}
        done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True)
        return done.stdout.split(b"#")[:-1]

    first = run("1", CALLS)
    assert len(first) == len(CALLS) and first == run("2", CALLS[::-1])[::-1]


def test_threads_do_not_disturb_one_another():
    def work(k):
        return lt.rank(f"[a {k} b; b a {k}; sqrt({k}) 0 a]"), lt.is_hurwitz(f"s^3+a*s^2+b*s+{k}")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(1, 9))) == [work(k) for k in range(1, 9)]


def test_results_pickle_by_value():
    m = sp.Symbol("m", positive=True)
    system = lt.ss([[0, a], [1 / m, 0]], [0, 1], [1, b])
    results = [system, lt.tf(system), lt.is_minimal(system), lt.sweep(lt.acker, system, [-1, -2])]
    results += [lt.derive(lt.is_observable, system), lt.is_minimal(system).check("a != 0")]
    for result in results:
        assert pickle.loads(pickle.dumps(result)) == result
