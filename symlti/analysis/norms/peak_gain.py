"""The largest gain over all frequencies, as a question about one polynomial.

With x = ω² and y = γ², a singular value of G(iω) equals γ exactly where det(yI - G*G) = 0.
Everything here is for a stable, proper G(s) with real coefficients.
"""

from __future__ import annotations

from functools import reduce

import sympy as sp

from symlti.algebra import Mat, Poly, Root, Scalar, det, root
from symlti.algebra.real.certified import (
    has_constant_coefficients,
    proved_sign,
    real_root_bounds,
    separate_factors,
)
from symlti.logic import (
    Formula,
    all_of,
    both,
    has_sign,
    holds,
    is_certain,
    nonnegative,
    nonzero,
    positive,
    zero,
)
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import POSITIVE
from symlti.logic.quantifiers import bound_variable, for_all_between
from symlti.logic.quantifiers.suprema import Supremum, suprema
from symlti.systems.realization import polynomial_part


def value_of(f: Scalar, x: Scalar | int) -> Scalar:
    """Return a rational function at a point where its denominator is known not to be zero."""
    num, den = Poly.fraction(f)
    return num(x) * den(x).reciprocal()


def gain_determinant(G: Mat, y: Scalar) -> Scalar:
    """Return det(yI - G*G) on the imaginary axis, with x = ω² as its variable."""
    G = G.T if G.cols > G.rows else G
    mirrored = G.T.map(lambda entry: value_of(entry, -Poly.variable().value))
    num, den = (
        Poly.from_coeffs([c * (-1) ** k for k, c in enumerate(p.coeffs()[::2])])
        for p in Poly.fraction(det(Mat.eye(G.cols) * y - mirrored @ G))
    )
    return num.value * den.value.reciprocal()


def ends_below(G: Mat, bound: Scalar) -> Formula:
    """Return the formula that the gain of D = G(∞) is below γ: γ²I - DᵀD is positive definite."""
    D = polynomial_part(G)
    slack = Mat.eye(D.cols) * bound**2 - D.T @ D
    return both(positive(bound), all_of(positive(det(slack[:k, :k])) for k in range(1, D.cols + 1)))


def is_positive_at(f: Scalar, x: Scalar) -> Formula:
    """Return the formula that f(x) > 0, where its denominator has the sign that it has at 0."""
    num, den = Poly.fraction(f)
    return has_sign([num(x), den(0)], POSITIVE)


def stays_below(G: Mat, bound: Scalar) -> Formula:
    """Return the formula that the largest gain is below the bound. Asks.

    Singular values are continuous. So it is enough that they end below it, and never meet it.
    """
    if not holds(ends_below(G, bound)):
        return False
    slack = gain_determinant(G, bound**2)
    return for_all_between(lambda x: is_positive_at(slack, x), 0, None)


def squared_peak(G: Mat) -> Supremum:
    """Return the square of the largest gain, as a root of a polynomial. Asks."""
    with bound_variable() as (x_slot, x), bound_variable() as (y_slot, y):
        crossings, _ = Poly.fraction(gain_determinant(G, y))
        attained = both(nonnegative(x), zero(crossings(x)))
        *others, last = suprema(attained, y_slot, frozenset({x_slot}), lone=crossings(0))
    return next((case for case in others if holds(case.formula)), last)


def peak_value(square: Supremum) -> sp.Expr:
    monic = [c * square.coeffs[-1].reciprocal() for c in square.coeffs]
    if len(monic) > 3 and all(c.is_rational() for c in monic):
        poly = sp.Poly([c.to_sympy() for c in reversed(square.coeffs)], sp.Symbol("x"))
        return sp.sqrt(sp.CRootOf(poly, square.number))
    if len(monic) > 3:
        return sp.sqrt(Root(square.number, *[c.to_sympy() for c in reversed(monic)]))
    if len(monic) == 2:
        return nonnegative_root(-monic[0]).to_sympy()
    c, b, a = square.coeffs
    offset = nonnegative_root(b * b - 4 * a * c) * (1 if square.number else -1)
    if not (is_certain(positive(a)) or is_certain(positive(-a))) and is_certain(nonzero(c)):
        # This form of the same root stays defined where the leading coefficient passes zero.
        return nonnegative_root(-2 * c * (b + offset).reciprocal()).to_sympy()
    value = nonnegative_root((offset - b) * (2 * a).reciprocal()).to_sympy()
    return value if value.free_symbols else min(value, sp.sqrtdenest(value), key=sp.count_ops)


def peak_by_comparison(G: Mat) -> sp.Expr | None:
    """Return the largest gain of one row or column whose coefficients are irrational numbers.

    A discriminant in many constants is far too long. Balls compare the gains at the two ends and
    at the stationary points, and None means that this is no such system, or that two are too close.
    """
    if min(G.shape) != 1:
        return None
    square = -gain_determinant(G, Scalar.of(0))
    num, den = Poly.fraction(square)
    if not has_constant_coefficients(num, den) or (num.is_rational() and den.is_rational()):
        return None
    plain, values, x = [value_of(square, 0), (num // den).value], [], sp.Dummy()
    slope = num.derivative() * den - num * den.derivative()
    for f, _ in [] if slope.is_zero() else separate_factors(slope):
        if f.written_degree() == 1:
            plain += [value_of(square, place)] if (place := -f.coeffs()[0]).sign() > 0 else []
            continue
        coeffs = [c.to_sympy() for c in reversed(f.coeffs())]
        places = [Root(k, *coeffs) for k in range(len(real_root_bounds(f)))]
        signs = [proved_sign(place) for place in places]
        if None in signs:
            return None
        places = [place for place, sign in zip(places, signs, strict=True) if sign == 1]
        above, below = (p.to_sympy(x) for p in (num, den))
        values += [(above / below).xreplace({x: place}) for place in places]
    exact = reduce(lambda a, b: b if (b - a).sign() > 0 else a, plain)
    best = first = exact.to_sympy()
    for value in values:
        if (sign := proved_sign(value - best)) is None:
            return None
        best = value if sign > 0 else best
    return (
        nonnegative_root(exact).to_sympy()
        if best is first
        else sp.Pow(best, sp.S.Half, evaluate=False)
    )


def nonnegative_root(x: Scalar) -> Scalar:
    """Return the square root of a number that is known not to be negative."""
    with this_run().capturing():  # so that this is not taken as a new assumption
        for side in () if x.is_constant() else (1, -1):
            if is_certain(positive(below := x.denominator() * side)):
                return root(x.numerator() * side) * root(below).reciprocal()
        return root(x)
