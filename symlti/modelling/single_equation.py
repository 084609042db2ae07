"""The real solutions of one equation: a polynomial, in the unknown or in one function of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

import sympy as sp

from symlti.algebra import Poly, Root, Scalar, distinct_factors, root, scalar, square_root
from symlti.algebra.roots import numbered_roots
from symlti.errors import InputError, UndecidedError
from symlti.notation import text


def exact(expr: sp.Expr) -> Scalar:
    """Return the number in the kernel, which may not take a root that holds parameters."""
    try:
        return scalar(expr)
    except InputError:
        if not expr.has(Root):
            raise
        raise UndecidedError(
            f"Cannot go on exactly from {text(min(expr.atoms(Root), key=str))}, which has no "
            "formula in the parameters. Give them values."
        ) from None


def polynomial_in(expr: sp.Expr, x: sp.Expr) -> Poly:
    return Poly.from_coeffs([exact(c) for c in reversed(sp.Poly(expr, x).all_coeffs())])


def real_roots(p: Poly, excluded: Iterable[Poly] = ()) -> list[sp.Expr]:
    """Return the distinct real roots of a polynomial that is not zero, but none of `excluded`."""
    p = p.monic()
    for q in excluded:
        while (common := q.gcd(p)).written_degree() > 0:
            p //= common
    return [x for f, _ in distinct_factors(p) for x in _simple_real_roots(f)]


def _simple_real_roots(f: Poly) -> list[sp.Expr]:
    coeffs = f.coeffs()
    degree = len(coeffs) - 1
    if degree == 1:
        return [(-coeffs[0]).to_sympy()]
    if degree == 2:
        centre = -coeffs[1] / 2
        if (square := centre * centre - coeffs[0]).sign() < 0:
            return []
        return [(centre + square_root(square) * side).to_sympy() for side in (-1, 1)]
    if degree % 2 and not any(coeffs[1:-1]):
        side = (-coeffs[0]).sign()
        return [(root(-coeffs[0] * side, degree) * side).to_sympy()]
    if degree == 4 and not (coeffs[1] or coeffs[3]):
        squares = _simple_real_roots(Poly.from_coeffs(coeffs[::2]))
        return [side * sp.sqrt(x) for x in squares if exact(x).sign() > 0 for side in (-1, 1)]
    return numbered_roots(f)[: _count_real_roots(f)]


def _count_real_roots(f: Poly) -> int:
    """Count the changes of sign in Sturm's sequence, at -∞ and at ∞."""
    if f.written_degree() == 3:  # one question, where the sequence would ask two
        d, c, b, _ = f.coeffs()
        discriminant = b * b * (c * c - b * d * 4) + c * (b * d * 18 - c * c * 4) - d * d * 27
        return 3 if discriminant.sign() > 0 else 1
    chain = [f, f.derivative()]
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))
    right = [p.lead().sign() for p in chain]
    left = [sign * (-1) ** p.degree() for sign, p in zip(right, chain, strict=True)]
    return sum(a != b for a, b in pairwise(left)) - sum(a != b for a, b in pairwise(right))


def angles(expr: sp.Expr, sine: sp.Symbol, cosine: sp.Symbol) -> list[sp.Expr] | None:
    """Return the solutions in one turn, of a polynomial in a sine and a cosine. None is all."""
    circle = sine**2 + cosine**2 - 1
    for kept, other in ((sine, cosine), (cosine, sine)):
        if not (reduced := sp.rem(expr, circle, other)).has(other):
            p = polynomial_in(reduced, kept)
            if p.is_zero():
                return None
            return [x for value in real_roots(p) for x in _arcs(value, kept == sine)]
    whole, tangent = sp.Poly(expr, sine, cosine), sp.Dummy()
    degree = whole.total_degree()
    terms = whole.terms()
    if all(i + j == degree for (i, j), _ in terms):
        p = polynomial_in(sp.Add(*[c * tangent**i for (i, _), c in terms]), tangent)
        if p.is_zero():
            return None
        found = [sp.atan(x) for x in real_roots(p)] + [sp.pi / 2] * (p.degree() < degree)
        return [x + turn for x in found for turn in (0, sp.pi)]
    # The tangent of the half angle reaches every angle but π, where the degree drops.
    parts = (
        c * (2 * tangent) ** i * (1 - tangent**2) ** j * (1 + tangent**2) ** (degree - i - j)
        for (i, j), c in terms
    )
    p = polynomial_in(sp.Add(*parts), tangent)
    if p.is_zero():
        return None
    return [2 * sp.atan(x) for x in real_roots(p)] + [sp.pi] * (p.degree() < 2 * degree)


def _arcs(value: sp.Expr, is_sine: bool) -> list[sp.Expr]:
    room = (1 - exact(value) ** 2).sign()
    if room < 0:
        return []
    if not room:
        return [(sp.asin if is_sine else sp.acos)(exact(value).sign())]
    return (
        [sp.asin(value), sp.pi - sp.asin(value)] if is_sine else [sp.acos(value), -sp.acos(value)]
    )


# For a function that takes each value once: its inverse, and what is positive on its range.
INVERSES: dict[type, tuple[Callable[[sp.Expr], sp.Expr], Callable[[sp.Expr], sp.Expr]]] = {
    sp.exp: (sp.log, lambda x: x),
    sp.log: (sp.exp, lambda x: sp.S.One),
    sp.atan: (sp.tan, lambda x: sp.pi**2 - 4 * x**2),
}


def preimages(function: type, p: Poly) -> list[sp.Expr] | None:
    """Return the arguments at which the function is a root of `p`. None is all."""
    if p.is_zero():
        return None
    inverse, margin = INVERSES[function]
    return [inverse(x) for x in real_roots(p) if exact(margin(x)).sign() > 0]
