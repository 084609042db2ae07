"""Complex balls around sympy numbers, and around the roots of polynomials in them.

`ball_of` and `root_balls` work at the current `precision`. An object of ours says what it is worth
by a method `_ball_`, or by `_of_balls_` from balls for its arguments. Run `sharpened` to get as
many correct digits as are wanted.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cmp_to_key, lru_cache
from typing import Any, TypeAlias

import mpmath
import sympy as sp
from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from symlti.errors import LimitError
from symlti.runtime import checkpoint
from symlti.sympy_internals import from_mpmath, to_mpmath

Ball: TypeAlias = Any  # flint.arb or flint.acb
_LEAST_BITS = 128
_CLUSTER_BITS = 512  # roots that are still together at this precision are taken as one
_SPARE_BITS = 4096  # beyond those that are wanted; what is still not told from zero is shown as 0
_lock = threading.RLock()  # FLINT's working precision is global
_FUNCTIONS: dict[type, Callable[[Ball], Ball]] = {
    **{
        getattr(sp, name): getattr(acb, name)
        for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "atan", "conjugate")
    },
    sp.re: lambda x: acb(x.real),
    sp.im: lambda x: acb(x.imag),
    sp.arg: lambda x: acb(x.arg()),
    sp.Abs: lambda x: acb(abs(x)),
}


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with _lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def working_bits() -> int:
    return int(ctx.prec)


def ball_of(x: sp.Expr, point: Mapping[sp.Symbol, Ball] | None = None) -> Ball:
    """Return a complex ball around a number, or around an expression at a point."""
    if point and x in point:
        return point[x]
    if x.is_Rational or x.is_Float:
        return acb(_fraction(x))
    if x.is_Add or x.is_Mul:
        parts = [ball_of(part, point) for part in x.args]
        return sum(parts, acb(0)) if x.is_Add else math.prod(parts, start=acb(1))
    if x.is_Pow:
        base = ball_of(x.base, point)
        return base ** (x.exp.p if x.exp.is_Integer else ball_of(x.exp, point))
    if type(x) in _FUNCTIONS:
        return _FUNCTIONS[type(x)](ball_of(x.args[0], point))
    if hasattr(x, "_of_balls_") and not x.is_number:
        return x._of_balls_(*[ball_of(part, point) for part in x.args])
    if point and not x.is_number:
        x = x.xreplace({name: as_sympy(ball, ctx.prec) for name, ball in point.items()})
    return _named_ball(x, ctx.prec)


@lru_cache(maxsize=512)
def _named_ball(x: sp.Expr, bits: int) -> Ball:
    if hasattr(x, "_ball_"):
        return x._ball_()
    if hasattr(x, "_of_balls_"):
        return x._of_balls_(*map(ball_of, x.args))
    if isinstance(x, sp.CRootOf):
        return root_balls(x.poly.all_coeffs())[place_of(x)]
    if isinstance(x, sp.RootSum):
        (name,), roots = x.fun.variables, root_balls(x.poly.all_coeffs())
        return sum((ball_of(x.fun.expr, {name: root}) for root in roots), acb(0))
    value = mpmath.mpmathify(to_mpmath(x, bits + 16))  # π, or a function that only sympy knows
    parts = (arb(part) * arb(1, (1, -bits)) for part in (value.real, value.imag))
    return acb(*parts)


def _fraction(x: sp.Expr) -> fmpq:
    x = sp.Rational(x)
    return fmpq(x.p, x.q)


@lru_cache(maxsize=512)
def place_of(root: sp.CRootOf) -> int:
    """Return where a `CRootOf` stands in `root_balls`. sympy orders complex pairs otherwise."""
    with precision(_LEAST_BITS):
        balls = root_balls(root.poly.all_coeffs())
        real = sum(ball.imag.is_zero() for ball in balls)
        if root.index < real or len(balls) - real == 2:
            return int(root.index)
        near = ball_of(root.eval_approx(30))
        return min(range(len(balls)), key=lambda k: abs(balls[k] - near).mid())


def root_balls(coefficients: Sequence[sp.Expr]) -> tuple[Ball, ...]:
    """Return balls around the roots, with multiplicity. The highest power comes first.

    The real roots are first, from left to right, with an imaginary part of exactly 0. Conjugate
    pairs follow by real part and then by height, each with its lower root first.
    """
    return _root_balls(tuple(coefficients), max(ctx.prec, _LEAST_BITS))


@lru_cache(maxsize=128)
def _root_balls(coefficients: tuple[sp.Expr, ...], bits: int) -> tuple[Ball, ...]:
    checkpoint()
    with precision(bits):
        if all(c.is_Rational or c.is_Float for c in coefficients):
            found = _of_rationals([_fraction(c) for c in coefficients])
        else:
            found = _of_irrationals(coefficients, bits)
        return tuple(sorted(found, key=cmp_to_key(_compare)))


def _of_rationals(coefficients: Sequence[fmpq]) -> Sequence[Ball]:
    pairs: Any = fmpq_poly(list(coefficients[::-1])).numer().complex_roots()
    return [root for root, count in pairs for _ in range(count)]


def _of_irrationals(coefficients: tuple[sp.Expr, ...], bits: int) -> Sequence[Ball]:
    if bits > _CLUSTER_BITS and _isolated(coefficients, _CLUSTER_BITS) is None:
        return _root_balls(coefficients, _CLUSTER_BITS)  # more would take minutes
    if (found := _isolated(coefficients, bits)) is not None:
        return found
    with precision(len(coefficients) * (bits + 64)):
        balls = [ball_of(c) for c in coefficients]
        if balls[0].contains(0) or not all(x.is_finite() and x.imag.contains(0) for x in balls):
            raise LimitError("The roots of a polynomial could not be located.")
        with precision(bits + 64):
            return _of_cluster(balls, bits)


@lru_cache(maxsize=128)
def _isolated(coefficients: tuple[sp.Expr, ...], bits: int) -> tuple[Ball, ...] | None:
    with precision(2 * bits + 64):
        balls = [ball_of(c) for c in coefficients]
        real = all(ball.imag.contains(0) for ball in balls)
        try:
            found: Any = acb_poly(balls[::-1]).roots(arb((1, -bits)), maxprec=2 * bits + 64)
        except ValueError:
            return None
        # A root that is alone near its mirror image is that image.
        return tuple(acb(r.real) if real and r.imag.contains(0) else r for r in found)


def _of_cluster(balls: Sequence[Ball], bits: int) -> list[Ball]:
    """No ball can isolate a multiple root. Take those of a nearby polynomial: this is no proof."""
    centres = [ball.real.mid().man_exp() for ball in balls]
    found = _of_rationals([fmpq(m) * fmpq(2) ** int(e) for m, e in centres])
    blur = arb(0, (1, -bits))
    widened = [r + acb(blur, blur) * abs(r) for r in found]
    return [acb(r.real) if r.imag.contains(0) else r for r in widened]


def _compare(a: Ball, b: Ball) -> int:
    keys = [(arb(int(not x.imag.is_zero())), x.real, abs(x.imag), x.imag) for x in (a, b)]
    return next((-1 if x < y else 1 for x, y in zip(*keys, strict=True) if not x.overlaps(y)), 0)


def sharpened(compute: Callable[[], Sequence[Ball]], bits: int) -> Sequence[Ball]:
    """Raise the precision until the real and the imaginary parts each have `bits` correct bits."""
    work = _LEAST_BITS * ((bits + 32) // _LEAST_BITS + 1)  # coarse, so that the caches serve
    while True:
        checkpoint()
        with precision(work):
            balls = compute()
        parts = [part for ball in balls for part in (ball.real, ball.imag)]
        if work > 2 * bits + _SPARE_BITS or all(x.rel_accuracy_bits() > bits for x in parts):
            return balls
        work *= 4


def as_sympy(ball: Ball, bits: int) -> sp.Expr:
    """Return the centre of a ball in floats. A part that cannot be told from zero is left out."""
    if not ball.is_finite():
        return sp.nan
    if not ball.contains(0):
        bits = max(2, min(bits, int(ball.rel_accuracy_bits())))
    with mpmath.workprec(bits):
        real, imaginary = (
            mpmath.mpf(0 if part.contains(0) else tuple(map(int, part.mid().man_exp())))
            for part in (ball.real, ball.imag)
        )
        return from_mpmath(mpmath.mpc(real, imaginary) if imaginary else real, bits)


def approximation(x: sp.Expr, bits: int) -> sp.Expr:
    """Return a number in floats of `bits` correct bits, however much its terms cancel."""
    return as_sympy(sharpened(lambda: [ball_of(x)], bits)[0], bits)
