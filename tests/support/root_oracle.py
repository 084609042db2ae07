"""Where the roots of a rational polynomial lie, from sympy's factors and mpmath's roots."""

from functools import cache

import mpmath
import sympy as sp
from sympy.polys.matrices import DomainMatrix

s = sp.Symbol("s")


@cache
def located_factors(p, discrete):
    """Return (factor, power, sides), with -1, 0 or 1 for each stable, boundary or unstable root."""
    found = []
    for f, power in sp.Poly(p, s).sqf_list()[1]:
        for g, _ in f.factor_list()[1]:
            with mpmath.workdps(60):
                coeffs = [mpmath.mpmathify(c.evalf(60)) for c in g.all_coeffs()]
                roots = mpmath.polyroots(coeffs, maxsteps=500, extraprec=200)
                margins = [abs(r) - 1 if discrete else mpmath.re(r) for r in roots]
            found.append((g, power, [0 if abs(m) < 1e-40 else mpmath.sign(m) for m in margins]))
    return found


def counts(p, discrete):
    factors = located_factors(sp.expand(p), discrete)
    return tuple(sum(k * sides.count(side) for _, k, sides in factors) for side in (-1, 0, 1))


def stable(p, discrete):
    return sp.expand(p) != 0 and counts(p, discrete)[1:] == (0, 0)


def charpoly(A):
    return A.charpoly(s).as_expr() if A.rows else sp.S.One


def bounded(A, discrete):
    for f, power, sides in located_factors(charpoly(A), discrete):
        value = sum((c * A**k for (k,), c in f.terms()), sp.zeros(A.rows))
        nullity = A.rows - DomainMatrix.from_Matrix(value).to_field().rank()
        if 1 in sides or (0 in sides and nullity < power * f.degree()):
            return False
    return True


def bounded_output(g, discrete):
    num, den = sp.fraction(sp.cancel(g))
    return num == 0 or (sp.degree(num, s) <= sp.degree(den, s) and stable(den, discrete))


def transfer(A, B, C):
    """By the determinant lemma, one entry for each row of C and column of B."""
    p = charpoly(A)
    pairs = [(B[:, j], C[i, :]) for i in range(C.rows) for j in range(B.cols)]
    return [(charpoly(A - b * c) - p) / p for b, c in pairs]


def stabilizable(A, B, discrete):
    rows = sp.Matrix.hstack(*[A**k * B for k in range(A.rows)]).T.nullspace()
    if not rows:
        return True
    W = sp.Matrix.hstack(*rows).T
    return stable(charpoly(W * A * W.T * (W * W.T).inv()), discrete)
