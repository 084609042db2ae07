"""Plain sympy at one parameter point, for closing loops independently of the kernel."""

import sympy as sp
from plain_arithmetic import put
from sympy.polys.matrices import DomainMatrix

import symlti as lt

s, z = lt.s, lt.z
POINTS = [{"a": x, "b": y} for x in (0, 1, -1, 2) for y in (0, 1, -1)]


def mat(text):
    return sp.Matrix(lt.tf(text).matrix)


def same(left, right):
    gap = sp.Matrix([left - right])
    return all(sp.cancel(sp.expand(entry)) == 0 for entry in gap)


def characteristic(A, x=s):
    return sp.Poly(A.charpoly(x).all_coeffs(), x).as_expr() if A.rows else sp.S.One


def with_roots(poles, x=s):
    return sp.expand(sp.Mul(*[x - pole for pole in poles]))


def inverse(M):
    return DomainMatrix.from_Matrix(M).to_field().inv().to_Matrix()


def transfer(A, B, C, D, x=s):
    G = C * inverse(x * sp.eye(A.rows) - A) * B + D if A.rows else D
    return sp.Matrix(G).applyfunc(sp.cancel)


def matrices(sys):
    return sys.A, sys.B, sys.C, sys.D


def reachable_columns(A, B):
    return sp.Matrix.hstack(*[A**k * B for k in range(A.rows)]).columnspace()


def fixed_part(A, B):
    """Return the polynomial of the uncontrollable modes of a numeric pair."""
    if not (columns := reachable_columns(A, B)):
        return characteristic(A)
    V = sp.Matrix.hstack(*columns)
    return sp.cancel(characteristic(A) / characteristic((V.T * V).inv() * V.T * A * V))


def is_stable(p, discrete=False):
    roots = sp.Poly(p, z if p.has(z) else s).sqf_part().nroots(n=30, maxsteps=500)
    return all(abs(r) < 1 - 1e-12 if discrete else sp.re(r) < -1e-12 for r in roots)


def evaluated(M, point):
    """Return a matrix at a point, or None if it is not defined there."""
    value = put(M, point)
    return None if value.has(sp.zoo, sp.nan) else value


def failed(value):
    return isinstance(value, lt.NoSolutionError)
