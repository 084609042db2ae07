"""The stable factor g of an even polynomial g(s) g(-s): by roots if they suffice, else by name."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq_poly, fmpz_poly

from symlti.algebra.field.balls import Ball, approximation, ball_of, precision, working_bits
from symlti.algebra.field.enclosures import BITS, real_roots
from symlti.algebra.field.from_sympy import scalar
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.field.transcendental import root
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.linalg.spectrum import factors
from symlti.algebra.real.spectral_balls import balls_of, enclose_factor, is_hurwitz
from symlti.algebra.real.spectral_family import coefficient_polynomial, named_coefficients
from symlti.algebra.standalone import standalone
from symlti.errors import InputError

_MOST_SEARCHED = 4  # the degree up to which hidden square roots are looked for
_MOST_BITS = 4096  # a root that they do not part from the axis is taken to lie on it


class SpectralCoefficient(sp.Function):
    """`SpectralCoefficient(k, c0, c1, ...)` is the coefficient of sᵏ in a stable monic g.

    That g has |g(iω)|² = c0 + c1 ω² + ... + ω²ⁿ. It prints as `spectral(p, k)`, where p is
    g(s) g(-s). Numbers put in give square roots where those suffice, and `.rewrite(CRootOf)` gives
    the minimal polynomial. Stored results name this class, so it stays importable from here.
    """

    is_positive = True

    @classmethod
    def eval(cls, k: sp.Integer, *c: sp.Expr) -> sp.Expr | None:
        if not all(x.is_Rational for x in c):
            return None
        try:
            return standalone(lambda: cls.exact_value(*map(scalar, (k, *c))).to_sympy())
        except InputError:
            return sp.nan

    @staticmethod
    def exact_value(k: Scalar, *c: Scalar) -> Scalar:
        """Return it as a number of the current field, given its arguments as such."""
        magnitude = Poly.from_coeffs([*c, 1])
        parts = [g**power for f, power in factors(magnitude) for g in stable_factors(f)]
        return math.prod(parts, start=Poly(1)).coeffs()[int(k.as_fraction())]

    def _ball_(self) -> Ball:
        return acb(_factor_balls(self.args[1:], working_bits())[int(self.args[0])])

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return None if self.free_symbols else _approximation(self, prec)

    @staticmethod
    def _imp_(k: int, *c: float) -> float:  # for sympy's lambdify
        return float(SpectralCoefficient(k, *map(sp.Rational, c)))

    def _eval_rewrite(self, rule: type, args: Sequence[sp.Expr], **hints: Any) -> sp.Expr | None:
        if rule is not sp.CRootOf or not all(x.is_Rational for x in args):
            return None
        minimal, index, _ = standalone(lambda: _isolated([*map(scalar, args[1:])], int(args[0])))
        return sp.CRootOf(sp.Poly(minimal[::-1], sp.Symbol("x")), index)

    def variable(self) -> sp.Symbol:
        """Return s, or another letter if a parameter has that one."""
        taken = {symbol.name for symbol in self.free_symbols}
        return sp.Symbol(next(name for name in ("s", "w", "s_g") if name not in taken))

    def polynomial(self) -> sp.Expr:
        """Return g(s) g(-s)."""
        square = -(self.variable() ** 2)
        return sp.Add(*[c * square**k for k, c in enumerate((*self.args[1:], 1))])

    def _sympystr(self, printer: Any) -> str:
        return f"spectral({printer._print(self.polynomial())}, {self.args[0]})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside, power = printer._print(self.polynomial()), "" if exp is None else f"^{{{exp}}}"
        return rf"\operatorname{{spectral}}_{{{self.args[0]}}}\left({inside}\right){power}"


_approximation = lru_cache(maxsize=256)(approximation)  # sympy asks anew for every term


@lru_cache(maxsize=64)
def _factor_balls(c: tuple[sp.Expr, ...], bits: int) -> list[Ball]:
    return enclose_factor([ball_of(x).real for x in c], bits) or [arb.nan()] * len(c)


def squared_magnitude(p: Poly) -> Poly:
    """Return the monic φ with p(iω) a multiple of φ(ω²), for an even p of true degree."""
    c = [-x if k % 2 else x for k, x in enumerate(p.coeffs()[::2])]
    return Poly.from_coeffs(c) * c[-1].reciprocal()


def even_polynomial(magnitude: Poly) -> Poly:
    """Return φ(-s²)."""
    return Poly(magnitude(-(Poly.variable().value ** 2)))


def stable_factors(magnitude: Poly, scale: Scalar | None = None) -> list[Poly]:
    """Return factors of the stable monic g with |g(iω)|² = φ(ω²), for an irreducible monic φ.

    It is taken as given that φ is positive for ω² ≥ 0. `scale` is a positive number that a root may
    be divided by, so that it has no fraction inside.
    """
    *c, _ = magnitude.coeffs()
    n = len(c)
    if n <= 2:
        lowest = _positive_root(c[0], scale)
        middle = [_positive_root(c[1] + 2 * lowest, scale)] if n == 2 else []
        return [Poly.from_coeffs([lowest, *middle, 1])]
    if not any(c[1:]) and c[0] != 1:
        return _butterworth(n, _upright_root(c[0], 2 * n))
    for f, _ in factors(even_polynomial(magnitude)):
        if f.written_degree() == n and _is_plainly_stable(f):
            return [f]
    if magnitude.is_rational() and n <= _MOST_SEARCHED and (found := _by_square_roots(c)):
        return [found]
    arguments = [x.to_sympy() for x in c]
    names = [SpectralCoefficient(k, *arguments, evaluate=False) for k in range(1, n)]
    family = named_coefficients(c, _positive_root(c[0], scale), names)
    if family.constant:
        _enclosed(c)
    return [Poly.from_coeffs(family.g)]


def _positive_root(x: Scalar, scale: Scalar | None) -> Scalar:
    if x.known_signs() <= {-1, 0}:
        raise _on_the_axis()
    scales = [] if scale is None or scale.is_constant() else [scale, scale**2]
    if all(x.den % y.num.primitive()[1] for y in scales):
        return _upright_root(x, 2)
    return root(x * scales[1]) * scales[0].reciprocal()


def _upright_root(x: Scalar, degree: int) -> Scalar:
    """Return 1/√r for the root of 1/r."""
    if x.is_constant() or not x.numerator().is_constant():
        return root(x, degree)
    return root(x.reciprocal(), degree).reciprocal()


def _on_the_axis() -> InputError:
    return InputError("The polynomial has no stable spectral factor: it has an imaginary root.")


def _butterworth(n: int, radius: Scalar) -> list[Poly]:
    """Return the factors of the g with |g(iω)|² = ω²ⁿ + radius²ⁿ."""
    unit = [g.coeffs() for f, _ in factors(Poly.variable() ** n + 1) for g in stable_factors(f)]
    return [Poly.from_coeffs([x * radius**k for k, x in enumerate(g[::-1])][::-1]) for g in unit]


def _is_plainly_stable(f: Poly) -> bool:
    *lower, _ = f.coeffs()
    with precision(_MOST_BITS):
        return all(x.is_constant() for x in lower) and is_hurwitz(balls_of(lower, _MOST_BITS))


def _enclosed(c: Sequence[Scalar], bits: int = BITS) -> list[Ball]:
    for more in (0, _MOST_BITS):
        if (g := enclose_factor(balls_of(c, bits + more), bits + more)) is not None:
            return g
    raise _on_the_axis()


def _isolated(c: Sequence[Scalar], k: int) -> tuple[list[int], int, Ball]:
    """Return the minimal polynomial of gₖ, its place among the real roots, and an enclosure."""
    parts = [
        list(map(int, f.coeffs())) for f, _ in fmpz_poly(coefficient_polynomial(c, k)).factor()[1]
    ]
    bits = BITS
    while True:
        ball = _enclosed(c, bits)[k]
        found = [
            (minimal, index, ball)
            for minimal in parts
            for index, candidate in enumerate(real_roots(minimal, bits))
            if candidate.overlaps(ball)
        ]
        if len(found) == 1:
            return found[0]
        bits *= 4


def _by_square_roots(c: Sequence[Scalar]) -> Poly | None:
    """Return the factor if each coefficient is a nest such as a + √(b + √d)."""
    g = [Scalar.of(1)]
    for k in reversed(range(len(c))):
        minimal, _, ball = _isolated(c, k)
        if (value := _nest(fmpq_poly(minimal), ball)) is None:
            return None
        g.append(value)
    return Poly.from_coeffs(g[::-1])


def _nest(minimal: Any, ball: Ball) -> Scalar | None:
    """Return the root in `ball`, if the polynomial is even about its mean, and so on down."""
    n = minimal.degree()
    mean = -minimal[n - 1] / (minimal[n] * n)
    if n == 1:
        return Scalar.of(mean)
    centred = minimal(fmpq_poly([mean, 1])).coeffs()
    with precision(_MOST_BITS):
        offset = ball - mean
        square = offset * offset
    if any(centred[1::2]) or not square > 0:
        return None
    inner = _nest(fmpq_poly(centred[::2]), square)
    return None if inner is None else root(inner) * (1 if offset > 0 else -1) + Scalar.of(mean)
