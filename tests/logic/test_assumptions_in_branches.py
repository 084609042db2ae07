"""Assumptions under `sweep` and in nested calls, and how the work on an empty branch ends."""

import pytest
import sympy as sp

import symlti as lt
from symlti.algebra import Contradiction, scalar
from symlti.logic import cases_of, public

a, b = sp.symbols("a b")


@pytest.mark.parametrize(
    "assume, yes, no",
    [
        ("a^2 > 3", {"a": -2}, {"a": 2}),
        ("a = -2 or a = pi", {"a": -2}, {"a": sp.pi}),
        ("a < 0 or b > 0", {"a": -1, "b": -1}, {"a": 1, "b": 1}),
        ("a*b > 0", {"a": -1, "b": -1}, {"a": 1, "b": 1}),
    ],
)
def test_sweep_keeps_the_whole_assumption(assume, yes, no):
    for cases in (
        lt.sweep(lt.is_stable, lt.ss("[a]", assume=assume)),
        lt.sweep(lt.is_stable, "[a]", assume=assume),
        lt.sweep(lambda: lt.is_stable("[a]", assume=assume)),
    ):
        assert cases.at(yes) is True and cases.at(no) is False
        with pytest.raises(lt.InputError, match="outside"):
            cases.at(a=0, b=0)


def test_an_entry_read_on_one_branch_restricts_no_other():
    def rank():
        return lt.rank("[sqrt(abs(a) - 1)]") if lt.sweep(lt.is_stable, "[a]").generic else None

    def both():
        lt.poles("1/(abs(a) s + a)")
        return rank()

    assert {lt.sweep(both).at(a=x) is None for x in (-2, 2)} == {True, False}


def test_a_nested_assumption_ends_with_its_call():
    def twice():
        return lt.is_stable("[a]", assume="a < 0"), lt.is_stable("[a]")

    first, second = lt.derive(twice).result
    assert str(first) == "always stable, assuming a < 0"
    assert str(second) == "stable iff a < 0"
    assert lt.sweep(lambda: twice()[1]).at(a=1) is False


def test_answers_given_under_a_nested_assumption_end_with_it():
    def later():
        lt.minreal(lt.ss("[-1]", "[a*b]", "[1]"), assume="a > 0")
        return lt.minreal(lt.ss("[-1]", "[a*b]", "[1]"), assume="b^2 >= 0")

    cases = lt.sweep(later)
    for x in (-1, 0, 1):
        for y in (-1, 0, 1):
            assert cases.at(a=x, b=y).A.rows == (x * y != 0)


def test_nested_assumptions_may_exclude_each_other():
    def sides():
        return [lt.ss("[a]", assume=side) for side in ("a < 0", "a > 0")]

    assert [system.assuming for system in lt.derive(sides).result] == [a < 0, a > 0]


def test_a_nested_call_is_answered_on_a_branch_outside_its_assumption():
    def work():
        system = lt.minreal(lt.ss("[-1]", "[a]", "[1]"))
        assert not lt.is_stable("[a]", assume="a > 0")
        return lt.mcmillan_degree(system)

    assert [lt.sweep(work).at(a=x) for x in (-1, 0, 1)] == [1, 0, 1]


def test_a_result_carries_a_nested_assumption_on():
    assert lt.sweep(lambda: lt.is_stable(lt.ss("[a]", assume="a < 0"))).assuming == (a < 0)
    gains = lt.sweep(lambda: lt.acker("[0 a; 2 -1]", "[0; 1]", [-1, -2], assume="a > 0")[0])
    assert len(gains) == 1 and gains.assuming == (a > 0)


@pytest.mark.parametrize("fault", [AssertionError, IndexError, ZeroDivisionError, Contradiction])
def test_a_fault_on_a_branch_is_not_swallowed(fault):
    @public("Faulty")
    def faulty():
        def compute():
            if scalar(a * b - 1).is_zero():
                raise fault
            return 1

        return cases_of(compute)

    with pytest.raises(fault):
        faulty()


def test_an_unrelated_assumption_does_not_hide_that_a_branch_is_empty():
    counts = lt.root_counts("(z - 1/(a^2-2))*(z - 1/(b^2-2)) + 2/a", assume="a >= c/2")
    assert tuple(counts.at(a=3, b=2, c=0)) == (2, 0, 0)


@pytest.mark.parametrize(
    "G", ["a/(s+1) + b/(s+2)", "a/(s+1) + 1/(s+2)", "(a s + b)/(s^2 + b s + a)"]
)
def test_what_is_cancelled_on_one_piece_of_an_assumption_is_not_claimed_for_another(G):
    found = lt.tf(G, assume="a*b = 0")
    for point in ({a: 0, b: 3}, {a: 3, b: 0}):
        if found.assuming.subs(point):
            assert found.subs(point).matrix == lt.tf(G).subs(point).matrix


def test_a_denominator_can_be_kept_whole():
    G = lt.tf("K/(s^3 + 3s^2 + 2s + K)")
    assert lt.is_stable(G, cancel=False).as_set() == sp.Interval.open(0, 6)
    cases = lt.sweep(lt.is_stable, G, cancel=False)
    assert [cases.at(K=K) for K in (0, 1, 6)] == [False, True, False]
    assert not lt.is_stable(G, cancel=False, assume="K = 0")
