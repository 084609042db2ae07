"""Each route to the resolvent and to the minors of [B AB ...], against sympy at a point."""

import random
from itertools import product

import pytest
import sympy as sp

import symlti as lt
from symlti import algebra
from symlti.algebra.linalg.chain_minors import selection_minors
from symlti.algebra.standalone import standalone

p, q = sp.symbols("p q")
POINTS = [{p: 3, q: -5}, {p: sp.Rational(1, 7), q: 2}, {p: 0, q: 1}]
NUMBERS = [1, -2, 3, sp.Rational(1, 2), sp.Rational(-2, 3)]


def drawn(seed, n, m, outputs, entries, specials):
    draw = random.Random(seed)
    shapes = [(n, n), (n, m), (outputs, n)]
    parts = [sp.Matrix(r, c, draw.choices(entries, k=r * c)) for r, c in shapes]
    for x in specials:
        M = draw.choice([parts[0], *filter(len, parts)])
        M[draw.randrange(len(M))] += x
    return parts


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("n", "m", "outputs", "entries", "specials"),
    [
        (5, 2, 3, NUMBERS, []),
        (1, 1, 1, NUMBERS, [p]),
        (3, 0, 2, NUMBERS, [p]),
        (3, 2, 0, NUMBERS, [p]),
        (5, 2, 2, [0, 0, 1, p, 1 / q, p / (q + 1)], []),
        (11, 1, 1, NUMBERS, [p, q]),  # these are full enough for a grid
        (12, 2, 2, NUMBERS, [p**2, p * q]),
        (11, 1, 1, NUMBERS, [p, 1 / q]),
    ],
)
def test_the_resolvent_is_right_at_points(seed, n, m, outputs, entries, specials):
    A, B, C = drawn(seed, n, m, outputs, entries, specials)

    def coefficients():
        parts = algebra.resolvent(*map(algebra.matrix, (A, B, C)))
        at = algebra.Scalar.of(17)
        values = [parts.characteristic(), *parts.adjugate().flat()]
        return [algebra.Poly(x)(at).to_sympy() for x in values]

    found = sp.Matrix(standalone(coefficients))
    for point in POINTS:
        pencil = (17 * sp.eye(n) - A.xreplace(point)).to_DM().to_field()
        determinant = pencil.domain.to_sympy(pencil.det())
        product = C.xreplace(point) * pencil.inv().to_Matrix() * B.xreplace(point) * determinant
        assert list(found.xreplace(point)) == [determinant, *product]


@pytest.mark.parametrize(("n", "m"), [(2, 3), (4, 2), (5, 3), (9, 2)])
def test_selection_minors_are_those_of_the_chains(n, m):
    A, B, _ = drawn(n, n, m, 0, [0, 1, -1, 2, sp.Rational(1, 2)], [p, 1 / q, p])

    def minors():
        return [x.to_sympy() for x in selection_minors(algebra.matrix(A), algebra.matrix(B))]

    found = standalone(minors)
    for point in POINTS:
        F, G = A.xreplace(point), B.xreplace(point)
        chains = [[F**k * G[:, j] for k in range(n)] for j in range(m)]
        expected = [
            sp.Matrix.hstack(*(v for j, k in enumerate(lengths) for v in chains[j][:k])).det()
            for lengths in product(range(n + 1), repeat=m)
            if sum(lengths) == n
        ]
        assert sorted(x.xreplace(point) for x in found) == sorted(expected)


def test_a_full_matrix_with_two_inputs_loses_a_mode_where_it_was_built_to():
    T = sp.Matrix(6, 6, lambda i, j: 1 + (i + j) % 2).lower_triangular()
    A, B, _ = drawn(1, 6, 2, 0, [1, -1, 2], [])
    A[5, :], B[5, :] = sp.Matrix([[0, 0, 0, 0, q - 2, 1]]), sp.Matrix([[p - 1, 0]])
    controllable = lt.is_controllable(T.T * T * A * (T.T * T).inv(), T.T * T * B)
    assert not controllable.at(p=1, q=2)
    assert controllable.at(p=1, q=3)
