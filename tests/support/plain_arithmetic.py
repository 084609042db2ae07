"""Answers at one parameter point, in Python's own fractions, and random matrices to ask about."""

from fractions import Fraction
from itertools import product

import sympy as sp
from hypothesis import strategies as st

a, b, c = sp.symbols("a b c")
GRID = [Fraction(x) for x in ("0", "1", "-1", "2", "-2", "1/2")]
ENTRIES = [0, 0, 0, 0, 1, 1, -1, 2, a, a, b, -a, a - 1, b + 1, a + b, a * b, a**2 - 1]


def sparse(rows, cols, entries=ENTRIES):
    flat = st.lists(st.sampled_from(entries), min_size=rows * cols, max_size=rows * cols)
    return flat.map(lambda values: sp.Matrix(rows, cols, values))


@st.composite
def matrices(draw, most=3):
    return draw(sparse(draw(st.integers(1, most)), draw(st.integers(1, most + 1))))


@st.composite
def triples(draw):
    n, m, p = draw(st.integers(1, 3)), draw(st.integers(1, 2)), draw(st.integers(1, 2))
    return draw(sparse(n, n)), draw(sparse(n, m)), draw(sparse(p, n))


def grid():
    return [{"a": x, "b": y} for x, y in product(GRID, repeat=2)]


def put(thing, point):
    return thing.xreplace({sp.Symbol(name): sp.Rational(x) for name, x in point.items()})


def rows_at(M, point):
    return [[Fraction(x.p, x.q) for x in row] for row in put(M, point).tolist()]


def transpose(X):
    return [list(column) for column in zip(*X, strict=True)]


def times(X, Y):
    return [[sum(map(Fraction.__mul__, row, column)) for column in transpose(Y)] for row in X]


def beside(*blocks):
    return [[x for row in rows for x in row] for rows in zip(*blocks, strict=True)]


def rank(X):
    rows, count = [list(row) for row in X], 0
    while rows:
        top = rows.pop()
        j = next((j for j, x in enumerate(top) if x), None)
        if j is not None:
            count += 1
            rows = [[x - y * r[j] / top[j] for x, y in zip(r, top, strict=True)] for r in rows]
    return count


def powers_times(A, B, count):
    blocks = [B]
    while len(blocks) < count:
        blocks.append(times(A, blocks[-1]))
    return blocks


def reaches(A, B):
    return rank(beside(*powers_times(A, B, len(A)))) == len(A)


def steers_to_origin(A, B):
    W = beside(*powers_times(A, B, len(A)))
    return rank(beside(W, powers_times(A, A, len(A))[-1])) == rank(W)
