"""Putting the roots of a factor into vectors that were computed modulo it."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, det, inverse, roots, square_root
from symlti.algebra.roots import numbered_roots
from symlti.logic import all_of, holds, is_certain, positive
from symlti.systems.realization import companion


@dataclass(frozen=True)
class Eigenvalue:
    """One root λ of a factor, or a pair σ ± iω that is to give a real block.

    A polynomial in λ is written as a combination of `terms`: one list for λ itself, or two for
    the real and the imaginary part. `into` takes its coefficients to the weights of those terms.
    `dual` does that for the rows of the inverse of the roots' Vandermonde matrix.
    """

    parts: tuple[sp.Expr, ...]
    terms: tuple[list[sp.Expr], ...]
    into: Mat
    dual: Mat

    @property
    def value(self) -> sp.Expr:
        return self.parts[0] if len(self.parts) == 1 else self.parts[0] + sp.I * self.parts[1]

    def cell(self) -> sp.Matrix:
        if len(self.parts) == 1:
            return sp.Matrix([self.parts])
        sigma, omega = self.parts
        return sp.Matrix([[sigma, omega], [-omega, sigma]])

    def columns(self, W: Mat) -> sp.Matrix:
        """Return the vector with the coefficients W, or its real and imaginary parts."""
        return self._combined(W @ self.into, (1, 1))

    def rows(self, R: Mat) -> sp.Matrix:
        """Return the rows that are dual to `columns`, from those dual to the coefficients."""
        return self._combined(R.T @ self.dual, (1,) if len(self.parts) == 1 else (2, -2)).T

    def _combined(self, weights: Mat, scales: tuple[int, ...]) -> sp.Matrix:
        entries = [
            sp.Add(*map(sp.Mul, row, terms))
            for terms, scale in zip(self.terms, scales, strict=False)
            for row in (weights * scale).to_sympy().tolist()
        ]
        return sp.Matrix(len(self.terms), weights.rows, entries).T


def eigenvalues_of(f: Poly, real: bool) -> list[Eigenvalue]:
    """Return the roots of a monic factor, asking that they differ, and if `real` which are real."""
    d, shift = f.written_degree(), companion(f)
    # The inverse Vandermonde matrix has the coefficients of f(x)/((x - λ) f'(λ)) for its rows.
    coeffs = f.coeffs(2 * d)
    quotient = Mat([coeffs[k + 1 : k + 1 + d] for k in range(d)])
    dual = quotient @ inverse(f.derivative().of_matrix(shift))
    if d == 2:
        return _quadratic(f, dual, real)
    found = numbered_roots(f)
    singles = d if d == 1 or not real else _real_count(f, found)
    values = [
        Eigenvalue((root,), ([root**k for k in range(d)],), Mat.eye(d), dual)
        for root in found[:singles]
    ]
    for root in found[singles + 1 :: 2]:
        sigma, omega = _real_and_imaginary(root, _is_undamped(f))
        values.append(Eigenvalue((sigma, omega), _powers(sigma, omega, d), Mat.eye(d), dual))
    return values


def _quadratic(f: Poly, dual: Mat, real: bool) -> list[Eigenvalue]:
    """Write everything as a + b·δ, where the roots are centre ± δ."""
    centre = -f.coeffs()[1] / 2
    square, into = -f(centre), Mat([[1, 0], [centre, 1]])
    middle, one, zero = centre.to_sympy(), sp.S.One, sp.S.Zero
    if real and square.sign() < 0:
        omega = square_root(-square).to_sympy()
        return [Eigenvalue((middle, omega), ([one, zero], [zero, omega]), into, dual @ into)]
    offset = square_root(square).to_sympy() if real else roots(Poly.variable() ** 2 - square)[0]
    return [
        Eigenvalue((middle + delta,), ([one, delta],), into, dual @ into)
        for delta in (offset, -offset)
    ]


def _real_count(f: Poly, found: list[sp.Expr]) -> int:
    """Hermite: it is the signature of the Hankel matrix of the roots' power sums."""
    d, shift = f.written_degree(), companion(f)
    if f.is_rational():
        return sum(bool(root.is_real) for root in found)
    sums = [(shift**k).trace() for k in range(2 * d - 1)]
    H = Mat([sums[k : k + d] for k in range(d)])
    # For a cubic, the discriminant decides alone.
    if holds(all_of(positive(det(H[:k, :k])) for k in range(2 if d > 3 else d, d + 1))):
        return d
    if d <= 5:  # each complex pair changes the sign of the discriminant
        return d - 2 if det(H).sign(-1) < 0 else d - 4
    signs = [sign for c in charpoly(H).coeffs() if (sign := c.sign())]
    return 2 * sum(a != b for a, b in itertools.pairwise(signs)) - d


def _is_undamped(f: Poly) -> bool:
    """Say whether this is plainly a quartic with only imaginary roots, as two masses have."""
    c = f.coeffs()
    if len(c) != 5 or c[1] or c[3]:
        return False
    return is_certain(all_of(map(positive, (c[0], c[2], c[2] * c[2] - c[0] * 4))))


def _real_and_imaginary(root: sp.Expr, imaginary: bool) -> tuple[sp.Expr, sp.Expr]:
    """Left to itself, sympy writes the imaginary part of an imaginary root r as -i·r."""
    scale, bare = root.as_coeff_Mul()
    sigma = sp.S.Zero if imaginary or bare.is_imaginary else scale * sp.re(bare, evaluate=False)
    return sigma, scale * sp.im(bare, evaluate=False)


def _powers(sigma: sp.Expr, omega: sp.Expr, count: int) -> tuple[list[sp.Expr], ...]:
    """Return the real parts and the imaginary parts of the powers of σ + iω."""

    def part(k: int, first: int) -> sp.Expr:
        steps = range(first, k + 1, 2)
        return sp.Add(
            *[(-1) ** (j // 2) * math.comb(k, j) * sigma ** (k - j) * omega**j for j in steps]
        )

    return tuple([part(k, first) for k in range(count)] for first in (0, 1))
