"""Signs and values at the roots of a polynomial whose coefficients are numbers.

A ball that leaves out zero proves a sign. Where the balls prove nothing, the answer is None, and
the caller turns to exact algebra.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations

import sympy as sp
from flint import acb, acb_poly, fmpz_mpoly_ctx, fmpz_poly

from symlti.algebra.field.balls import Ball, ball_of, precision, root_balls, working_bits
from symlti.algebra.field.enclosures import Evaluation, ends, integer_coefficients
from symlti.algebra.field.generators import VARIABLE, current
from symlti.algebra.field.ring import coefficients, factorize, from_coefficients, gcd_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.polynomial import Poly, lowest_terms
from symlti.algebra.linalg.spectrum import distinct_factors
from symlti.runtime import checkpoint

_PRECISIONS = (128, 512, 2048)


def has_constant_coefficients(*polys: Poly) -> bool:
    return all(c.is_constant() for p in polys for c in p.coeffs())


def primitive_part(p: Poly) -> Poly:
    """Return a polynomial that is not zero, less every factor that is free of the variable."""
    num = p.value.reduced().num
    return Poly(Scalar(num / gcd_of(coefficients(num, VARIABLE)), current().one))


def _proved_sign(ball: Callable[[], Ball]) -> int | None:
    for bits in _PRECISIONS:
        checkpoint()
        with precision(bits):
            x = ball()
            if x > 0 or x < 0:
                return 1 if x > 0 else -1
    return None


def proved_sign(x: sp.Expr, *, imaginary: bool = False) -> int | None:
    """Return the sign of the real part of a number, or of its imaginary part."""
    return _proved_sign(lambda: ball_of(x).imag if imaginary else ball_of(x).real)


def coefficient_balls(p: Poly) -> list[Ball]:
    """Return real balls around the coefficients, lowest power first."""
    evaluation = Evaluation(current(), {}, working_bits())
    return [evaluation.ball(c.num) / evaluation.ball(c.den) for c in p.coeffs()]


def _ball_at(p: Poly, x: sp.Expr) -> Ball:
    return acb_poly(coefficient_balls(p))(ball_of(x))


def proved_sign_at(p: Poly, x: sp.Expr) -> int | None:
    """Return the sign of `p` at a real number."""
    return _proved_sign(lambda: _ball_at(p, x).real)


def isolated_roots(p: Poly) -> list[Ball] | None:
    """Return disjoint balls around the roots, or None if some seem to be repeated."""
    with precision(_PRECISIONS[0]):
        balls = root_balls([c.to_sympy() for c in reversed(p.coeffs())])
    return None if any(a.overlaps(b) for a, b in combinations(balls, 2)) else list(balls)


def _proved_apart(polys: Sequence[Poly]) -> bool:
    """True proves that no number is a root of two of the polynomials, or twice a root of one."""
    found = [isolated_roots(p) for p in polys]
    balls = [ball for own in found for ball in own or ()]
    return None not in found and not any(a.overlaps(b) for a, b in combinations(balls, 2))


def _written_factors(p: Poly) -> list[tuple[Poly, int]]:
    pairs = [(Scalar(f, f**0), power) for f, power in factorize(p.trimmed().value.num)[1]]
    return [(Poly(f).monic(), power) for f, power in pairs if f.has_variable()]


def separate_factors(p: Poly) -> list[tuple[Poly, int]]:
    """As `distinct_factors`. For irrational numbers, balls save its resultants."""
    if has_constant_coefficients(p) and not p.is_rational():
        found = _written_factors(p)
        if _proved_apart([f for f, _ in found]):
            return found
    return distinct_factors(p)


def without_common_roots(num: Poly, den: Poly) -> tuple[Poly, Poly]:
    """As `lowest_terms`. For irrational numbers, balls save its resultants."""
    x = num.value * den.value.reciprocal()
    num, den = Poly.fraction(x)
    is_rational = not x or (num.is_rational() and den.is_rational())
    is_irrational = not is_rational and has_constant_coefficients(num, den)
    if is_irrational and _proved_apart([f for p in (num, den) for f, _ in _written_factors(p)]):
        return num * (1 / den.lead()), den.monic()
    return lowest_terms(x)


def real_root_bounds(p: Poly) -> list[tuple[Fraction, Fraction]]:
    """Return disjoint closed intervals around the real roots of `p`, which has no repeated one."""
    balls = isolated_roots(p)
    assert balls is not None
    bounds = [ends(ball.real) for ball in balls if ball.imag.is_zero()]
    return [(Fraction(int(a.p), int(a.q)), Fraction(int(b.p), int(b.q))) for a, b in bounds]


def proved_counts(p: Poly, discrete: bool) -> tuple[int, int] | None:
    """Return how many roots are stable and unstable, if none can be on the boundary."""
    with precision(_PRECISIONS[0]):
        beyond = [abs(r) - 1 if discrete else r.real for r in isolated_roots(p) or ()]
    inside, outside = sum(x < 0 for x in beyond), sum(x > 0 for x in beyond)
    return (inside, outside) if inside + outside == p.written_degree() else None


def real_value_at(num: Poly, den: Poly, f: Poly, root: sp.Expr) -> sp.Expr | None:
    """Return num/den at a root of `f`, by its own polynomial, or None if the value is not real.

    All the coefficients are rational, and `f` is irreducible. The value y is a root of the
    resultant of f(x) and y den(x) - num(x).
    """
    x, y = fmpz_mpoly_ctx.get(("x", "y"), "lex").gens()
    top, bottom = Poly.fraction((num % f).value * (den % f).value.reciprocal())
    F, above, below = (
        from_coefficients(integer_coefficients(p.value.num, VARIABLE) if p.value else [], x)
        for p in (f, top, bottom)
    )

    values = integer_coefficients(F.resultant(y * below - above, "x"), 1)
    return _root_in(values, lambda: _ball_at(top, root) / _ball_at(bottom, root))


def square_root_of(f: Poly, root: sp.Expr) -> sp.Expr:
    """Return the square root of a positive root of a rational polynomial, as a root of f(x²)."""
    spread = [c for own in integer_coefficients(f.value.num, VARIABLE) for c in (own, 0)]
    found = _root_in(spread, lambda: acb(ball_of(root).real.sqrt()))
    assert found is not None
    return found


def _root_in(polynomial: list[int], ball: Callable[[], Ball]) -> sp.Expr | None:
    """Return the root that the ball closes in on, if it is real."""
    factors = [f for f, _ in fmpz_poly(polynomial).factor()[1]]
    bits = _PRECISIONS[0]
    while True:
        checkpoint()
        with precision(bits):
            target = ball()
            near = [
                (f, index, root)
                for f in factors
                for index, root in enumerate(root_balls([sp.Integer(c) for c in f.coeffs()[::-1]]))
                if root.overlaps(target)
            ]
        if len(near) == 1:
            f, index, root = near[0]
            return _real_root([int(c) for c in f.coeffs()], index) if root.imag.is_zero() else None
        bits *= 4


def _real_root(minimal: list[int], index: int) -> sp.Expr:
    if len(minimal) == 2:
        return sp.Rational(-minimal[0], minimal[1])
    if len(minimal) == 3:
        c, b, a = minimal
        offset = sp.sqrt(b * b - 4 * a * c) / abs(2 * a)
        return sp.Rational(-b, 2 * a) + (offset if index else -offset)
    return sp.CRootOf(sp.Poly(minimal[::-1], sp.Symbol("x")), index)
