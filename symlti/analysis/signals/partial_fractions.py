"""Partial fractions of a matrix of rational functions, over the factors of its denominator.

No root enters here. Each coefficient is linear in the numerator, so the work is done once for the
powers of the variable, and one matrix product carries it to all the entries.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current, distinct_factors, resolvent_numerators
from symlti.algebra.linalg.mat import cleared, vstack
from symlti.algebra.roots import square_root
from symlti.logic import unrecorded
from symlti.runtime import checkpoint


@dataclass(frozen=True)
class Piece:
    """The fractions P₁/f + P₂/f² + ... for a monic factor f with simple roots.

    Column e of `numerators` belongs to entry e. It holds the coefficients of P₁, then of P₂, ...
    With `keeps`, only the fractions at those roots count of which it says so.
    """

    factor: Poly
    numerators: Mat
    keeps: Callable[[sp.Expr], bool] | None = None

    @property
    def degree(self) -> int:
        return self.factor.written_degree()

    @property
    def power(self) -> int:
        return self.numerators.rows // self.degree

    def numerator(self, power: int) -> Mat:
        return self.numerators[(power - 1) * self.degree : power * self.degree, :]

    def residues(self) -> list[Mat]:
        """Return R₀, R₁, ..., polynomials in a root r: the piece is the sum of Rⱼ/(x - r)ʲ⁺¹."""
        f, d = self.factor, self.degree
        if d == 1:
            return [self.numerator(j + 1) for j in range(self.power)]
        with unrecorded():
            inverse = f.derivative().xgcd(f)[1]
            columns = [
                _laurent(Poly.variable() ** i, f, j + 1, inverse)
                for j in range(self.power)
                for i in range(d)
            ]
        weights = (
            coefficient_columns([c[j] if j < len(c) else Poly(0) for c in columns], d)
            for j in range(self.power)
        )
        return [W @ self.numerators for W in weights]

    def over_real_roots(self, known: bool = False) -> list[Piece]:
        """Return a quadratic piece as two linear ones, if its roots are plainly or `known` real."""
        if self.degree != 2 or not self.factor.value.is_real():
            return [self]
        centre = -self.factor.coeffs()[1] / 2
        if (square := -self.factor(centre)).known_signs() != {1} and not known:
            return [self]
        offset, residues = square_root(square), self.residues()
        return [
            Piece(Poly.variable() - r, vstack(*[R[0, :] + R[1, :] * r for R in residues]))
            for r in (centre + offset, centre - offset)
        ]


def _laurent(p: Poly, f: Poly, power: int, inverse: Poly) -> list[Poly]:
    """Return the coefficients of 1/(x - r), 1/(x - r)², ... in p/f**power, modulo f.

    With w = f(x) as the variable, the residue of p E/f**power is a derivative of p E/f' in w. What
    multiplies the j-th Taylor coefficient of E is wanted; it is kept over a power of f'.
    """
    slope, terms = f.derivative(), [p]
    for exponent in range(1, 2 * power - 1, 2):
        own = [a.derivative() * slope - a * slope.derivative() * exponent for a in terms]
        raised = [a * slope * (j + 1) for j, a in enumerate(terms)]
        terms = [a + b for a, b in zip([*own, Poly(0)], [Poly(0), *raised], strict=True)]
    scale = inverse ** (2 * power - 1) * (1 / Scalar.of(math.factorial(power - 1))) % f
    return [a * scale % f for a in terms]


@dataclass(frozen=True)
class Expansion:
    """A polynomial part, with a row of `whole` for each power, and the proper fractions."""

    shape: tuple[int, int]
    whole: Mat
    pieces: list[Piece]

    def to_sympy(self) -> sp.Matrix:
        """Return each entry as the sum of its fractions."""
        terms = [[p.to_sympy()] for p in polynomials(self.whole)]
        for piece in self.pieces:
            below = piece.factor.to_sympy()
            for power in range(1, piece.power + 1):
                for entry, p in zip(terms, polynomials(piece.numerator(power)), strict=True):
                    entry.append(sp.Mul(*p.value.to_sympy().as_content_primitive(), below**-power))
        return sp.Matrix(*self.shape, [sp.Add(*entry) for entry in terms])


def expand(F: Mat, wanted: Callable[[Poly], bool] | None = None) -> Expansion:
    """Return the partial fractions of F: all of them, or those of the `wanted` factors alone.

    A plain call records nothing: where two poles meet, a coefficient ceases to be defined.
    """
    with unrecorded():
        N, den = over_monic(F)
        x, pieces = Poly.variable(), []
        for f, power in distinct_factors(den):
            if wanted is None or wanted(f):
                weights = _weights(f, power, den // f**power, N.rows)
                pieces.append(Piece(f, weights @ N))
        excess = N.rows - den.written_degree() if wanted is None else 0
        quotients = [x**i // den for i in range(N.rows)] if excess else [Poly(0)] * N.rows
    whole = coefficient_columns(quotients, excess) @ N if excess else Mat.zeros(0, N.cols)
    return Expansion(F.shape, whole, [piece for piece in pieces if is_written(piece.numerators)])


def over_real_roots(expansion: Expansion) -> Expansion:
    """Return the same fractions, with each quadratic split whose roots are plainly real."""
    pieces = [part for piece in expansion.pieces for part in piece.over_real_roots()]
    return replace(expansion, pieces=pieces)


def over_monic(F: Mat) -> tuple[Mat, Poly]:
    """Return the numerators' coefficients, a column for each entry, and the common denominator."""
    nums, common = cleared(F.reduced().flat())
    one = current().one
    den = Poly(Scalar(common, one)).trimmed()
    above = [Poly(Scalar(p, one)) for p in nums]
    length = max([den.written_degree(), *(p.written_degree() + 1 for p in above)])
    return coefficient_columns(above, length) / den.lead(), den.monic()


def _weights(f: Poly, power: int, others: Poly, count: int) -> Mat:
    """Return, as columns, the numerators over f, f², ... in xⁱ/(f**power * others)."""
    block, d = f**power, f.written_degree()
    inverse = (others % block).xgcd(block)[1].value
    # The denominator stays out of the loop: with sines in it, it would not cancel but pile up.
    part, below = Poly.fraction(inverse)
    columns = []
    for _ in range(count):
        checkpoint()
        rest = part
        digits: list[Scalar] = []
        for _ in range(power):
            rest, digit = divmod(rest, f)
            digits[:0] = digit.coeffs(d)
        columns.append(digits)
        part = part * Poly.variable() % block
    return Mat(columns, d * power).T * below.value.reciprocal()


def samples(F: Mat, count: int) -> Iterator[Mat]:
    """Yield the coefficients of 1/x, 1/x², ... in F: samples, or derivatives at time 0."""
    with unrecorded():
        N, den = over_monic(F)
        n, x = den.written_degree(), Poly.variable()
        # The coefficient of 1/x in xⁱ/den is the leading one of xⁱ modulo den.
        leading, part = [], Poly(1) % den
        for _ in range(count + N.rows):
            checkpoint()
            leading.append(part.coeffs(n)[n - 1] if n else Scalar.of(0))
            part = part * x % den
    for i in range(count):
        yield reshaped(Mat([leading[i : i + N.rows]], N.rows) @ N, F.shape)


def expanded_resolvent(A: Mat, B: Mat | None = None, C: Mat | None = None) -> Mat:
    """Return C (xI - A)⁻¹ B, with the identity for a matrix that is left out. Never asks."""
    eye = Mat.eye(A.rows)
    numerators, p = resolvent_numerators(A, eye if B is None else B, eye if C is None else C)
    return numerators * p.value.reciprocal()


def coefficient_columns(polys: Sequence[Poly], length: int) -> Mat:
    return Mat([p.coeffs(length) for p in polys], length).T if length else Mat.zeros(0, len(polys))


def polynomials(columns: Mat) -> list[Poly]:
    return [Poly.from_coeffs(column) if column else Poly(0) for column in columns.T.tolist()]


def reshaped(row: Mat, shape: tuple[int, int]) -> Mat:
    flat, (rows, cols) = row.flat(), shape
    return Mat([flat[i * cols : (i + 1) * cols] for i in range(rows)], cols)


def is_written(M: Mat) -> bool:
    """Say whether some entry is not written as zero. Never asks."""
    return Mat.zeros(*M.shape) != M
