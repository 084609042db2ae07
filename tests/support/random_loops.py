"""Random plants for the first course, and answers about them in floats, from numpy alone."""

import numpy as np
import sympy as sp
from hypothesis import strategies as st

import symlti as lt

SMALL = st.sampled_from([0, 1, 1, 2, 3, 5, -1, -2, "1/2", 10]).map(sp.Rational)
POSITIVE = st.sampled_from([1, 1, 2, 3, 4, "1/2", "1/5", 7, 10]).map(sp.Rational)


@st.composite
def special_loops(draw, discrete=None):
    """Products of small factors: repeated roots, roots on the boundary, unstable ones."""
    discrete = draw(st.booleans()) if discrete is None else discrete
    x, unit = (lt.z, sp.Rational(1, 2)) if discrete else (lt.s, 1)

    def factor():
        if draw(st.booleans()):
            return x + draw(SMALL) * unit * (-1 if discrete else 1)
        return x**2 + draw(SMALL) * unit * x + draw(POSITIVE) * unit

    den = sp.prod(factor() for _ in range(draw(st.integers(1, 3))))
    num = sp.prod([factor() for _ in range(draw(st.integers(0, 2)))]) * sp.S.One
    if sp.degree(num, x) > sp.degree(den, x):
        num, den = den, num
    return lt.tf(draw(POSITIVE) * draw(st.sampled_from([1, 1, 1, -1])) * num / den, dt=discrete)


def measured_plant(seed, order, stable=True, discrete=False):
    """A plant whose coefficients are rounded to four digits, so that it does not factor."""
    chance = np.random.default_rng(seed)

    def polynomial(degree, stable):
        roots = []
        while len(roots) < degree:
            real = -(10 ** chance.uniform(-0.7, 0.7)) * (1 if stable else chance.choice([1, 1, -1]))
            height = 10 ** chance.uniform(-0.5, 0.7)
            is_pair = len(roots) + 2 <= degree and chance.random() < 0.5
            roots += [complex(real, height), complex(real, -height)] if is_pair else [real]
        roots = np.exp(np.array(roots) * 0.4) if discrete else roots
        return np.atleast_1d(np.poly(roots).real)

    num, den = polynomial(chance.integers(order), False), polynomial(order, stable)
    rest = int(discrete)
    num = num * abs(np.polyval(den, rest) / np.polyval(num, rest)) * 10 ** chance.uniform(0, 1)
    num, den = ([sp.Rational(f"{c:.{4 + 2 * discrete}g}") for c in p] for p in (num, den))
    return lt.tf(num, den, dt=discrete)


def polynomials(G):
    """Return the numerator and denominator as sympy polynomials."""
    return sp.Poly(G.num, G.variable), sp.Poly(G.den, G.variable)


def floats(G):
    return [np.array(p.all_coeffs(), dtype=float) for p in polynomials(G)]


def beyond(G, factor=1):
    """Return how far each pole of the closed loop lies beyond the boundary, to 40 digits."""
    num, den = polynomials(G)
    closed = sp.Poly(den.as_expr() + factor * num.as_expr(), G.variable)
    found = [r for f, k in closed.sqf_list()[1] for r in f.nroots(50, 2000) * k]
    return [abs(r) - 1 if G.is_discrete else sp.re(r) for r in found]
