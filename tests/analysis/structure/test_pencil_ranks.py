"""The rank of a pencil, against sympy's at real and complex points."""

from itertools import product

import pytest
import sympy as sp

import symlti as lt

a, s = sp.Symbol("a"), lt.s


@pytest.mark.parametrize(
    "rows",
    [
        [[s, -1, 0, 0], [1, s, 0, 0], [0, 0, s + 1, 1]],
        [[s - a, 0], [0, s + 1]],
        [[s, -a], [1, s]],
        [[s, -a, 0], [0, s, 1]],
        [[s**2 + 1, a], [0, a * (s**2 + 1)]],
    ],
)
def test_the_cases_hold_at_complex_points(rows):
    M = sp.Matrix(rows)
    cases, swept = lt.rank(M), lt.sweep(lt.rank, M)
    for x, value in product([0, 1, -1, sp.I, -sp.I, 1 + sp.I], [-1, 0, 1]):
        point = {s: x, a: value}
        expected = M.subs(point).expand().rank(simplify=True)
        assert cases.at(point) == swept.at(point) == expected
        assert sum(condition.at(point) for condition, _ in cases) == 1
    assert all(cases.at(condition.example()) == rank for condition, rank in cases)


def test_a_transfer_matrix_is_not_taken_at_its_poles():
    cases = lt.rank("[1/(s + 1) 1/(s + 2); 1/(s + 1) s/(s^2 + 1)]")
    assert cases.at(s="1/2") == 1
    with pytest.raises(lt.InputError, match="outside the assumptions"):
        cases.at(s=sp.I)


def test_another_letter_is_real_and_says_so_where_that_matters():
    with pytest.warns(UserWarning, match="lambda is taken as real"):
        assert lt.rank("[λ -1; 1 λ]") == 2
    assert lt.rank("[s -1; 1 s]", assume="s > 0") == 2
