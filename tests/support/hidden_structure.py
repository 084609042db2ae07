"""Known structures in disguise, and plain sympy checks at one parameter point."""

import sympy as sp
from hypothesis import strategies as st
from plain_arithmetic import a, b, sparse
from sympy.polys.matrices import DomainMatrix

import symlti as lt

s = lt.s
ENTRIES = [0, 0, 0, 0, 0, 0, 1, 1, 1, -1, 2, a, a, a - 1]


def integers(rows, cols, most=2):
    flat = st.lists(st.integers(-most, most), min_size=rows * cols, max_size=rows * cols)
    return flat.map(lambda values: sp.Matrix(rows, cols, values))


@st.composite
def disguises(draw, n):
    """An invertible matrix, as a product of two triangular ones."""
    lower, upper = draw(integers(n, n)), draw(integers(n, n))
    return (lower.lower_triangular(-1) + sp.eye(n)) * (upper.upper_triangular(1) + 2 * sp.eye(n))


@st.composite
def small_triples(draw):
    """Sparse matrices A, B and C, whose special parameter values lie on the grid."""
    n, m, p = draw(st.integers(1, 3)), draw(st.integers(1, 2)), draw(st.integers(1, 2))
    entries = ENTRIES + [b] * (n < 3)
    return tuple(draw(sparse(*size, entries)) for size in ((n, n), (n, m), (p, n)))


def disguised(P, A, B, C, **options):
    return lt.ss(P * A * P.inv(), P * B, C * P.inv(), **options)


def rank(M):
    return DomainMatrix.from_Matrix(sp.Matrix(M)).to_field().rank() if len(M) else 0


def krylov(A, B):
    return sp.Matrix.hstack(sp.zeros(A.rows, 0), *[A**k * B for k in range(A.rows)])


def is_minimal(A, B, C):
    return rank(krylov(A, B)) == rank(krylov(A.T, C.T)) == A.rows


def least_order(A, B, C):
    return rank(krylov(A.T, C.T).T * krylov(A, B))


def vanishes(M):
    return all(sp.expand(x.as_numer_denom()[0]) == 0 for x in M)


def transfer(sys):
    """Faddeev and LeVerrier's recursion gives the adjugate and the determinant of sI - A."""
    n = sys.A.rows
    M, numerator, denominator = sp.eye(n), sp.zeros(*sys.D.shape), s**n
    for k in range(1, n + 1):
        numerator += sys.C * M * sys.B * s ** (n - k)
        M = (sys.A * M).expand()
        c = -M.trace() / k
        M, denominator = M + c * sp.eye(n), denominator + c * s ** (n - k)
    return numerator / denominator + sys.D


def is_change_of(form, sys, zero=vanishes):
    new, T = form
    gaps = [T * form.T_inv - sp.eye(T.rows), new.A * T - T * sys.A]
    gaps += [] if sys.B is None else [new.B - T * sys.B]
    gaps += [] if sys.C is None else [new.C * T - sys.C]
    return all(map(zero, gaps))


def product_of_roots(roots):
    return sp.expand(sp.Mul(*[s - root for root in roots]))
