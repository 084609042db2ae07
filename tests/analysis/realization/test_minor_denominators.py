"""Poles and loops of transfer matrices with parameters, against realizations at special values."""

import itertools

import pytest
import sympy as sp

import symlti as lt

GRID = [{"a": a, "b": b} for a, b in itertools.product((-2, -1, 0, 1, 2), (-1, 0, 1, 2))]
MATRICES = [
    "[1/(s + 1), a/(s + 1); b/(s + 1), 1/(s + 1)]",
    "[1/(s + a), 1/(s + 1); 1/(s + 2), (s + b)/(s + 1)]",
    "[1/(a s + 1), 0; b/(s - 1), (s - 1)/(s + 2)]",
    "[a/(s - 1), 1/(s + b); 0, 1/(s + 1)]",
]


def dense():
    return lt.tf(lt.ss("[0 0 -1; 0 a b; 1 0 0]", "[1 2; 1 2; 0 -1]", "[1 1 2; 0 1 0]"))


@pytest.mark.parametrize("G", [*MATRICES, None])
def test_the_poles_are_those_of_a_minimal_realization(G):
    G = dense() if G is None else lt.tf(G)
    cases, degree = lt.sweep(lt.poles, G), lt.mcmillan_degree(G)
    for point in GRID:
        found = sp.Mul(*[lt.s - pole for pole in cases.at(point)])
        A = lt.ss(G.subs(point)).A
        assert sp.expand(found - (lt.s * sp.eye(A.rows) - A).det()) == 0
        assert degree.at(point) == A.rows


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("C", ["[0 1; 1 2]", "[1/s, 0; 0, -1]"])
@pytest.mark.parametrize("G", MATRICES)
def test_a_loop_is_stable_where_its_realization_is(G, C, sign):
    P, C = lt.tf(G), lt.tf(C)
    found = lt.is_internally_stable(P, C, sign, cancel=True)
    for point in GRID:
        expected = lt.is_internally_stable(lt.ss(P.subs(point)), lt.ss(C), sign)
        assert bool(found.subs(point)) == bool(expected)
