"""Polynomials in the variable s or z, with exact numbers as coefficients."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction

import sympy as sp

from symlti.algebra.field import ring
from symlti.algebra.field.generators import VARIABLE, current
from symlti.algebra.field.ring import Contradiction, MPoly
from symlti.algebra.field.scalar import Scalar, polys_vanish
from symlti.algebra.field.to_sympy import collected
from symlti.algebra.linalg.mat import Mat, cleared
from symlti.algebra.linalg.subresultants import candidates
from symlti.runtime import checkpoint

Coefficient = Scalar | int | Fraction
_MOST_TERMS = 12


class Poly:
    """A polynomial, kept as the `Scalar` in `.value`, whose denominator is free of the variable.

    Its written leading coefficient may be zero for some parameter values. `degree`, `lead`,
    `monic`, division and `gcd` ask about that; `coeffs` and arithmetic do not.
    """

    __slots__ = ("value",)

    def __init__(self, value: Coefficient) -> None:
        self.value = Scalar.of(value)

    @staticmethod
    def variable() -> Poly:
        return Poly(Scalar.generator(VARIABLE))

    @staticmethod
    def from_coeffs(coeffs: Sequence[Coefficient]) -> Poly:
        """Take the coefficients, lowest power first."""
        nums, den = cleared([Scalar.of(c) for c in coeffs])
        return Poly(Scalar.fraction(ring.from_coefficients(nums, current().gen(VARIABLE)), den))

    @staticmethod
    def from_roots(roots: Sequence[Coefficient]) -> Poly:
        product = Poly(1)
        for root in roots:
            product *= Poly.variable() - root
        return product

    @staticmethod
    def fraction(x: Scalar) -> tuple[Poly, Poly]:
        """Return the numerator and denominator of a rational function, as it is written."""
        x, one = x.reduced(), current().one
        return Poly(Scalar(x.num, one)), Poly(Scalar(x.den, one))

    def coeffs(self, length: int = 0) -> list[Scalar]:
        """Return the coefficients, lowest power first, padded with zeros to `length`."""
        x = self.value.reduced()
        found = [Scalar.fraction(c, x.den) for c in ring.coefficients(x.num, VARIABLE)]
        return found + [Scalar.of(0)] * (length - len(found))

    def written_degree(self) -> int:
        return int(self.value.num.degrees()[VARIABLE])

    def trimmed(self) -> Poly:
        """Return the same polynomial with a leading coefficient that is not zero."""
        x = self.value.reduced()
        parts = ring.coefficients(x.num, VARIABLE)
        length = len(parts)
        while parts and polys_vanish(parts[-1:]):
            parts.pop()
        if len(parts) == length:
            return Poly(x)
        return Poly(Scalar.fraction(ring.from_coefficients(parts, current().gen(VARIABLE)), x.den))

    def degree(self) -> int:
        """Return the degree, which is -1 for the zero polynomial."""
        return self.trimmed().written_degree()

    def lead(self) -> Scalar:
        x = self.trimmed().value
        return Scalar.fraction(ring.coefficients(x.num, VARIABLE)[-1], x.den) if x else x

    def monic(self) -> Poly:
        p = self.trimmed()
        return p * p.lead().inverse() if p.value else p

    def is_zero(self) -> bool:
        return self.value.is_zero()

    def is_rational(self) -> bool:
        """Say whether every coefficient is a rational number."""
        x = self.value
        return x.den.is_constant() and ring.slots_of(x.num) in ([], [VARIABLE])

    def __add__(self, other: Poly | Coefficient) -> Poly:
        return Poly(self.value + _value(other))

    __radd__ = __add__

    def __neg__(self) -> Poly:
        return Poly(-self.value)

    def __sub__(self, other: Poly | Coefficient) -> Poly:
        return Poly(self.value - _value(other))

    def __rsub__(self, other: Coefficient) -> Poly:
        return -self + other

    def __mul__(self, other: Poly | Coefficient) -> Poly:
        return Poly(self.value * _value(other))

    __rmul__ = __mul__

    def __pow__(self, power: int) -> Poly:
        return Poly(self.value**power)

    def __eq__(self, other: object) -> bool:
        """Compare as written, without asking."""
        return self.value == (other.value if isinstance(other, Poly) else other)

    __hash__ = None  # type: ignore[assignment]

    def __divmod__(self, other: Poly) -> tuple[Poly, Poly]:
        divisor = other.trimmed().coeffs()
        if not divisor:
            raise Contradiction
        scale, rest = divisor.pop().inverse(), self.coeffs()
        quotient = []
        while len(rest) > len(divisor):
            checkpoint()
            quotient.append(rest.pop() * scale)
            for k, c in enumerate(divisor, len(rest) - len(divisor)):
                rest[k] -= quotient[-1] * c
        return Poly.from_coeffs(quotient[::-1]), Poly.from_coeffs(rest)

    def __floordiv__(self, other: Poly) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: Poly) -> Poly:
        return divmod(self, other)[1]

    def derivative(self) -> Poly:
        return Poly(Scalar.fraction(self.value.num.derivative(VARIABLE), self.value.den))

    def __call__(self, x: Coefficient) -> Scalar:
        """Evaluate at a number, or at a rational function of the variable."""
        total = Scalar.of(0)
        for c in reversed(self.coeffs()):
            total = total * x + c
        return total

    def of_matrix(self, A: Mat, rows: Mat | None = None) -> Mat:
        """Return `rows @ p(A)` by Horner's rule, which for one row needs no matrix product."""
        rows = Mat.eye(A.rows) if rows is None else rows
        total = Mat.zeros(*rows.shape)
        for c in reversed(self.coeffs()):
            total = total @ A + rows * c
        return total

    def gcd(self, other: Poly) -> Poly:
        """Return the monic gcd. The degree of `other` is asked, so pass a monic one there."""
        return self.cancel(other)[0]

    def cancel(self, other: Poly) -> tuple[Poly, list[Poly], list[Poly]]:
        """Return the monic gcd, and factors of what is left of each, up to nonzero numbers."""
        p, q = self.value.reduced().num, other.trimmed().value.num
        if not q:
            return self.monic(), [], [other]
        field = current()
        common = _without_content(p.gcd(q))
        p, q, g = p / common, q / common, _polynomial(common)
        is_generic = field.judge.is_indifferent() and field.free
        if not p or is_generic or not _share_a_root(p, q):
            return g.monic(), [_polynomial(p)], [_polynomial(q)]
        # Factors give shorter questions. The whole gives one formula for more parameter values.
        by_factors = field.judge.is_reading_a_case()
        above, below = (_repeated_factors(x) if by_factors else [x] for x in (p, q))
        for i, j in itertools.product(range(len(above)), range(len(below))):
            if _share_a_root(above[i], below[j]):
                part, above[i], below[j] = _cancelled(above[i], below[j])
                g *= _polynomial(part).monic()
        return g.monic(), list(map(_polynomial, above)), list(map(_polynomial, below))

    def lcm(self, other: Poly) -> Poly:
        return (self * (other // self.gcd(other))).monic()

    def xgcd(self, other: Poly) -> tuple[Poly, Poly, Poly]:
        """Return `(g, x, y)` of least degrees with `x*self + y*other = g`, the monic gcd."""
        from symlti.algebra.linalg.linear_equations import solve

        g = self.gcd(other)
        if g.degree() < 0:
            return g, Poly(0), Poly(0)
        p, q = self // g, other // g
        if q.is_zero():
            return g, Poly(1 / p.lead()), Poly(0)
        # Solving x p = 1 modulo q divides by the resultant only, and by no accident of Euclid's.
        n, s = q.degree(), Poly.variable()
        images = [p % q]
        for _ in range(n - 1):
            images.append(images[-1] * s % q)
        weights = solve(Mat([r.coeffs(n) for r in images[:n]]).T, Mat.eye(n)[:, :1])
        x = Poly.from_coeffs(ring.surely(weights).flat())
        return g, x, (1 - x * p) // q

    def to_sympy(self, variable: sp.Symbol | None = None) -> sp.Expr:
        """Return the polynomial collected in its variable. `.value.to_sympy()` factors it."""
        field, x = current(), self.value.recognized()
        variable = field.variable if variable is None else variable
        if x.has_variable():
            field.claim(variable, "the variable of a polynomial")
        return collected(x.num, x.den, variable)

    def __repr__(self) -> str:
        return f"Poly({self.value})"


def _value(x: Poly | Coefficient) -> Coefficient:
    return x.value if isinstance(x, Poly) else x


def _polynomial(p: MPoly) -> Poly:
    return Poly(Scalar.fraction(p, current().one))


def _repeated_factors(p: MPoly) -> list[MPoly]:
    return [f for f, power in ring.factorize(p)[1] for _ in range(power)]


def _cancelled(p: MPoly, q: MPoly) -> tuple[MPoly, MPoly, MPoly]:
    """Return a gcd and what is left of each, the degree of `q` being true."""
    p, q = (_polynomial(x).value.num for x in (p, q))
    common = _without_content(p.gcd(q))  # a parameter may have been solved for by now
    p, q = p / common, q / common
    if not p or not ring.has_variable(q):
        return common, p, q
    found = ring.surely(
        next((x for x in candidates(p, q) if not polys_vanish([x.principal])), None)
    )
    if not ring.has_variable(found.common):
        return common, p, q
    part, above, below = (_polynomial(x).value.num for x in found[1:])
    return common * _without_content(part), above, _without_content(below)


def _without_content(p: MPoly) -> MPoly:
    return p / ring.gcd_of(ring.coefficients(p, VARIABLE))


def resultant_factors(p: MPoly, q: MPoly) -> list[MPoly]:
    """Return polynomials whose product vanishes exactly where the written resultant does."""
    left = [f for f, _ in ring.factorize(p)[1]]
    right = [g for g, _ in ring.factorize(q)[1] if g.degrees()[VARIABLE] > 0]
    found = []
    for f in left:
        for g in right:
            checkpoint()
            found.append(f.resultant(g, VARIABLE) if f.degrees()[VARIABLE] > 0 else f)
    return found


def _share_a_root(p: MPoly, q: MPoly) -> bool:
    """Ask it of two polynomials, the degree of `q` being true."""
    if not p or not ring.has_variable(q):
        return ring.has_variable(q)
    if {*ring.slots_of(p), *ring.slots_of(q)} <= {VARIABLE}:
        return ring.has_variable(p.gcd(q))
    parts = resultant_factors(p, q)
    if not current().judge.is_reading_a_case() and 0 < sum(map(len, parts)) <= _MOST_TERMS:
        parts = [ring.product_of(parts)]  # where a*b = 0 is assumed, that needs no choice
    return any(polys_vanish([part]) for part in parts)


def lowest_terms(x: Scalar) -> tuple[Poly, Poly]:
    """Return the coprime numerator and monic denominator of a rational function."""
    num, den = Poly.fraction(x)
    den = den.trimmed()
    common = num.gcd(den)
    if common.written_degree() > 0:
        num, den = num // common, den // common
    scale = den.lead().inverse()
    return num * scale, den * scale


def ratio(num: Poly, den: Poly) -> Scalar:
    """Return `num / den`, asking that `den` is not the zero polynomial."""
    return num.value / den.value
