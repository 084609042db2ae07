"""Numerical values of closed forms, and of the motions that they should equal, by mpmath."""

import sympy as sp
from hypothesis import strategies as st
from mpmath import mp

DIGITS = 45


def numeric(M, **point):
    """Return a matrix at a point, which gives values by name."""
    M = sp.Matrix(M)
    M = M.subs({x: sp.sympify(point[x.name]) for x in M.free_symbols})
    with mp.workdps(DIGITS):
        return mp.matrix([[sp.N(x, DIGITS)._to_mpmath(mp.prec) for x in row] for row in M.tolist()])


def close(found, expected):
    with mp.workdps(DIGITS):
        return mp.mnorm(found - expected, 1) <= mp.mpf(10) ** -30 * (1 + mp.mnorm(expected, 1))


def agree(found, expected, **point):
    return close(numeric(found, **point), numeric(expected, **point))


def expm(A, time, **point):
    with mp.workdps(DIGITS):
        return mp.expm(numeric(sp.Matrix(A) * time, **point))


def held(A, B, time, **point):
    """Return the integral of e^{At}B up to a time, by Van Loan's block matrix."""
    n, m = B.shape
    return expm(sp.Matrix.vstack(A.row_join(B), sp.zeros(m, n + m)), time, **point)[:n, n:]


def gramian(A, B, time, **point):
    n = A.rows
    F = expm(sp.Matrix(sp.BlockMatrix([[-A, B * B.H], [sp.zeros(n), A.H]])), time, **point)
    with mp.workdps(DIGITS):
        return F[n:, n:].H * F[:n, n:]


def matrices(rows, cols, entries=(0, 0, 0, 1, 1, -1, 2, -2)):
    flat = st.lists(st.sampled_from(entries), min_size=rows * cols, max_size=rows * cols)
    return flat.map(lambda values: sp.Matrix(rows, cols, values))


def squares(most=4, **options):
    return st.integers(1, most).flatmap(lambda n: matrices(n, n, **options))


def triples(most=3):
    """Draw A, B and C, with up to two inputs and outputs."""
    sizes = st.tuples(st.integers(1, most), st.integers(1, 2), st.integers(1, 2))
    return sizes.flatmap(
        lambda s: st.tuples(matrices(s[0], s[0]), matrices(s[0], s[1]), matrices(s[2], s[0]))
    )
