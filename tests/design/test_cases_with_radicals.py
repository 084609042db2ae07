"""A case that excludes a pair of irrational values still has an example."""

import symlti as lt


def test_each_case_of_a_reduced_observer_has_an_example():
    A = "[a^2 - 2, a, a + b; a - 1, 1, a + b; b, -1, -a]"
    sys = lt.ss(A, "[1; b; 0]", "[a^2 - 2, a + b, a^2 - 2]")
    for condition, _ in lt.sweep(lt.reduced_observer, sys, [-2, -3], assume="b > 0 or a < 0"):
        assert condition.example() is not None
