"""Where the factors of a condition vanish along a line.

A polynomial with rational coefficients goes to the kernel's decomposition. Anything else, such as
sin(T) or exp(-T) - K, is searched on a grid, so zeros far closer than a pixel may go unseen.
"""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from symlti.algebra.field.ring import MPoly, factorize, rational
from symlti.algebra.real.algebraic_points import Budget, Layered, Place, Real, rational_real
from symlti.algebra.real.cad import plane_polynomial, sections
from symlti.logic.results.points import evaluate

# The axes. A condition is rewritten in these, whatever its parameters are called.
X, Y = sp.symbols("u v")
Range = tuple[Fraction, Fraction]

_GRID = 801
_NEAR = Fraction(1, 10**7)  # the share of the range within which searched zeros are one


@dataclass(frozen=True)
class Mark:
    """A point of a line, with the factors that vanish there.

    It is the algebraic number `real`, or else the number `closed_form`. With neither, it was found
    by search and is known only as `position`.
    """

    position: Fraction
    factors: frozenset[sp.Expr] = frozenset()
    real: Real | None = None
    closed_form: sp.Expr | None = None

    @property
    def is_exact(self) -> bool:
        return self.real is not None or self.closed_form is not None

    @property
    def is_rational(self) -> bool:
        return self.real is not None and self.real.is_rational

    @functools.cached_property
    def value(self) -> sp.Expr:
        if self.real is not None:
            return self.real.to_sympy()
        return sp.Rational(self.position) if self.closed_form is None else self.closed_form

    @functools.cached_property
    def place(self) -> Place | None:
        """The kernel's point with this as its X."""
        return None if self.real is None else Place(Budget()).at(self.real)


def rational_mark(position: Fraction) -> Mark:
    return Mark(position, real=rational_real(rational(position.numerator, position.denominator)))


@functools.lru_cache(maxsize=256)
def in_kernel(expr: sp.Expr) -> Layered | None:
    """Return a positive multiple of a polynomial in X and Y, if its coefficients are rational."""
    poly = expr.as_poly(X, Y)
    if poly is None or not all(c.is_Rational for c in poly.coeffs()):
        return None
    terms = poly.clear_denoms()[1].terms()
    return Layered(plane_polynomial({powers: int(c) for powers, c in terms}), (0, 1))


def from_kernel(p: MPoly) -> sp.Expr:
    return sp.Add(*[int(c) * X ** int(i) * Y ** int(j) for (i, j), c in p.terms()])


def as_fraction(number: sp.Expr) -> Fraction:
    """Return a real number as a fraction, exactly if it is one."""
    exact = number if number.is_Rational else sp.Rational(sp.re(number.evalf(50)))
    return Fraction(int(exact.p), int(exact.q))


def varying_factors(expr: sp.Expr) -> list[sp.Expr]:
    """Return the distinct factors that are not constant."""
    if (p := in_kernel(expr)) is not None:
        return [from_kernel(f) for f, _ in factorize(p.poly)[1]]
    bases = (part.as_base_exp()[0] for part in sp.Mul.make_args(sp.factor(expr)))
    return [base for base in bases if base.free_symbols]


class Curve:
    """A function of X and Y, whose zeros are wanted on lines of constant X."""

    def __init__(self, expr: sp.Expr) -> None:
        self.expr, self.poly = expr, in_kernel(expr)

    def zeros(self, x: Mark, window: Range, identify: bool) -> Iterator[Mark]:
        """Yield the zeros that the kernel cannot give: by a formula, or by search in the window."""
        if identify and x.is_exact and (solved := self._solved(x)) is not None:
            found: Iterable[Mark] = [solved]
        else:
            found = (Mark(Fraction(y)) for y in self._search(float(x.position), window))
            found = [self._identified(x, mark) for mark in found] if identify else found
        return (dataclasses.replace(mark, factors=frozenset({self.expr})) for mark in found)

    def _vanishes(self, x: sp.Expr, y: sp.Expr) -> bool:
        return evaluate(sp.Eq(self.expr, 0, evaluate=False), {X: x, Y: y})

    def _solved(self, x: Mark) -> Mark | None:
        slope = self.expr.diff(Y)
        if slope.free_symbols or not slope.is_nonzero:
            return None
        root = (-self.expr / slope).xreplace({X: x.value, Y: sp.S.Zero})
        return Mark(as_fraction(root), closed_form=root) if root.evalf().is_real else None

    def _identified(self, x: Mark, y: Mark) -> Mark:
        """Recognise a simple fraction, or one times π, if the kernel confirms it."""
        for unit in (sp.S.One, sp.pi) if x.is_exact else ():
            ratio = y.position / as_fraction(unit)
            guess = ratio.limit_denominator(60)
            if abs(guess - ratio) < _NEAR and self._vanishes(x.value, guess * unit):
                if unit == 1:
                    return rational_mark(guess)
                return Mark(guess * as_fraction(unit), closed_form=guess * unit)
        return y

    @functools.cached_property
    def _numeric(self) -> Callable[[Any, Any], Any]:
        return sp.lambdify((X, Y), self.expr.evalf(20), "numpy")

    def _search(self, x: float, window: Range) -> list[float]:
        """Look for changes of sign, and for turning points that touch zero."""
        low, high = map(float, window)
        step = (high - low) * 1e-6

        def f(y: Any) -> Any:
            return self._numeric(np.float64(x), y) + 0 * y

        with np.errstate(all="ignore"):
            grid = np.linspace(low, high, _GRID)
            turns = _crossings(lambda y: f(y + step) - f(y - step), grid)
            touching = turns[abs(f(turns)) < 1e-3 * abs(f(turns + step) - f(turns))]
            found = np.append(touching, _crossings(f, np.union1d(grid, turns)))
            found = found[abs(f(found)) < abs(f(found + step)) + abs(f(found - step))]  # no poles
        return found.tolist()


def _crossings(f: Callable[[Any], Any], nodes: Any) -> Any:
    """Return where f changes sign among the nodes, by bisection."""
    signs = np.sign(f(nodes))
    nodes, signs = nodes[signs != 0], signs[signs != 0]
    changes = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    low, high = nodes[changes], nodes[changes + 1]
    for _ in range(44 if len(changes) else 0):
        middle = (low + high) / 2
        same = np.sign(f(middle)) == signs[changes]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return (low + high) / 2


def _sections(base: Place, curves: dict[Layered, sp.Expr]) -> Iterator[Mark]:
    for root, owners in sections(base, list(curves)):
        low = root.bounds()[0]
        yield Mark(Fraction(int(low.p), int(low.q)), frozenset(curves[f] for f in owners), root)


def marks(factors: list[Curve], x: Mark, window: Range, *, identify: bool = True) -> list[Mark]:
    """Return the zeros of the factors over x, in order and each once. Some may be out of sight."""
    exact = {f.poly: f.expr for f in factors if f.poly is not None and x.place is not None}
    found = [] if x.place is None else list(_sections(x.place, exact))
    found += [m for f in factors if f.poly not in exact for m in f.zeros(x, window, identify)]
    merged: list[Mark] = []
    for mark in sorted(found, key=lambda mark: mark.position):
        if merged and _coincide(merged[-1], mark, window):
            last = merged.pop()
            best = max(last, mark, key=lambda m: (m.real is not None, m.is_exact))
            mark = dataclasses.replace(best, factors=last.factors | mark.factors)
        merged.append(mark)
    return merged


def _coincide(first: Mark, second: Mark, window: Range) -> bool:
    if first.real is not None and second.real is not None:  # the kernel has merged its own
        return first.is_rational and second.is_rational and first.position == second.position
    if second.position - first.position > _NEAR * (window[1] - window[0]):
        return False
    if first.is_exact and second.is_exact:
        return evaluate(sp.Eq(first.value, second.value, evaluate=False), {})
    return True


def marks_on_axis(exprs: Iterable[sp.Expr], window: Range) -> list[Mark]:
    """Return the zeros of functions of X alone, as `marks` does."""
    factors = dict.fromkeys(f for expr in exprs for f in varying_factors(expr))
    turned = {f.xreplace({X: Y}): f for f in factors}
    found = marks([Curve(f) for f in turned], rational_mark(Fraction(0)), window)
    return [dataclasses.replace(m, factors=frozenset(map(turned.get, m.factors))) for m in found]


def within(found: Iterable[Mark], window: Range) -> list[Mark]:
    return [mark for mark in found if window[0] < mark.position < window[1]]
