"""The roots of a polynomial, as sympy numbers."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra.field import transcendental as functions
from symlti.algebra.field.balls import Ball, approximation, ball_of, precision, root_balls
from symlti.algebra.field.enclosures import BITS
from symlti.algebra.field.folding import is_opaque
from symlti.algebra.field.lambdified import code_for_call, float_root
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.field.text_values import with_text_read
from symlti.algebra.field.twins import ComplexRootOf
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.linalg.spectrum import factors

_X = sp.Symbol("x")


class Root(sp.Function):
    """`Root(k, 1, c1, ..., cn)` is root number k of x**n + c1*x**(n-1) + ... + cn.

    It stands in for `CRootOf` while the coefficients hold parameters or irrational numbers, and
    becomes one when they are rational. The order is that of `numerical_roots`.
    Stored results name this class, so it stays importable from here.
    """

    @classmethod
    def eval(cls, index: sp.Integer, *coeffs: sp.Expr) -> sp.Expr | None:
        if not all(c.is_Rational for c in coeffs):
            return None
        with precision(BITS):
            meant = root_balls(coeffs)[int(index)]
            if meant.imag.is_zero():
                return sp.rootof(sp.Poly(coeffs, _X), int(index), radicals=True)
            # sympy numbers the complex roots in its own way, so the one meant goes by value.
            candidates = sp.Poly(coeffs, _X).all_roots(radicals=True)
            return min(candidates, key=lambda root: abs(ball_of(root) - meant).mid())

    def _ball_(self) -> Ball:
        return root_balls(self.args[1:])[int(self.args[0])]

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return None if self.free_symbols else approximation(self, prec)

    def _eval_is_real(self) -> bool | None:
        if self.free_symbols:
            return None
        with precision(BITS):
            return bool(ball_of(self).imag.is_zero())

    def _eval_is_finite(self) -> bool:
        return True

    def _pythoncode(self, printer: Any) -> str:
        return code_for_call(float_root, [*map(printer._print, self.args)], printer)

    _numpycode = _mpmathcode = _pythoncode

    def subs(self, *arguments: Any, **options: Any) -> sp.Expr:
        return super().subs(*with_text_read(arguments), **options)

    def _polynomial(self, printer: Any) -> str:
        taken = {symbol.name for symbol in self.free_symbols}
        x = sp.Symbol(next(name for name in ("x", "xi", "x_r") if name not in taken))
        if hasattr(printer, "falling"):
            return printer.falling(self.args[1:], x)
        return printer._print(sp.Add(*[c * x**k for k, c in enumerate(reversed(self.args[1:]))]))

    def _sympystr(self, printer: Any) -> str:
        return f"root({self._polynomial(printer)}, {self.args[0]})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = self._polynomial(printer)
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"\operatorname{{root}}_{{{self.args[0]}}}\left({inside}\right){power}"


def square_root(x: Scalar) -> Scalar:
    """Return one of the square roots of `x`: w, and not abs(w), for w**2.

    If `x` is real, its sign is asked. `functions.root` would take it as given, as for an input.
    """
    half, rest = functions.square_part(x.reduced())
    if rest.is_real() and rest.known_signs() >= {-1, 1} and rest.sign() < 0:
        return half * functions.root(-rest) * functions.imaginary_unit()
    return half * functions.root(rest)


def roots(p: Poly) -> list[sp.Expr]:
    """Return the roots with multiplicity: radicals up to degree 2, `CRootOf` or `Root` beyond."""
    return [root for f, power in factors(p) for root in _roots_of_factor(f) for _ in range(power)]


def _roots_of_factor(f: Poly) -> list[sp.Expr]:
    coeffs = f.coeffs()
    if len(coeffs) == 5 and not (f.is_rational() or coeffs[1] or coeffs[3]):  # a quadratic in s²
        squares = numbered_roots(Poly.from_coeffs(coeffs[::2]))
        return [sign * sp.sqrt(square) for square in squares for sign in (1, -1)]
    return numbered_roots(f)


def numbered_roots(f: Poly) -> list[sp.Expr]:
    """Return the roots of a monic factor. From degree 3 on, the real ones come first."""
    coeffs = f.coeffs()
    if len(coeffs) == 2:
        return [(-coeffs[0]).to_sympy()]
    if len(coeffs) == 3:
        centre = -coeffs[1] / 2
        if all(c.is_constant() for c in coeffs) and is_opaque(f.value.num):
            half = functions.root(centre * centre - coeffs[0])  # so that each root is one number
            return [(centre + half).to_sympy(), (centre - half).to_sympy()]
        offset = _any_square_root(centre * centre - coeffs[0])
        return [centre.to_sympy() + offset, centre.to_sympy() - offset]
    values = [c.to_sympy() for c in reversed(coeffs)]
    if f.is_rational():
        poly = sp.Poly(values, _X).clear_denoms(convert=True)[1]
        return [ComplexRootOf(poly, k) for k in range(len(coeffs) - 1)]
    return [Root(k, *values) for k in range(len(coeffs) - 1)]


def _any_square_root(x: Scalar) -> sp.Expr:
    """Return a square root of `x`, real or not, without asking for its sign."""
    if x.is_constant():
        return functions.root(x).to_sympy()
    half, rest = functions.square_part(x)
    turn = sp.S.One
    if rest.is_real() and rest.known_signs() <= {-1, 0}:
        rest, turn = -rest, sp.I
    scale, rest = rest.primitive()
    return turn * sp.sqrt(scale) * half.to_sympy() * sp.sqrt(functions.radicand(rest))
