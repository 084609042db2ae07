"""The eigenvalues of MᵀM in falling order, and its eigenvectors."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cmp_to_key

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    charpoly,
    factors,
    nullspace,
    resolvent_numerators,
    root,
    scalar,
    tidy_columns,
)
from symlti.algebra.roots import numbered_roots
from symlti.errors import UndecidedError
from symlti.logic import holds, nonnegative, unrecorded
from symlti.logic.calls.judge import this_run


def nonnegative_root(x: Scalar) -> Scalar:
    """Return the square root of what is known not to be negative, with no new assumption."""
    with this_run().capturing():
        return root(x)


@dataclass(frozen=True)
class Level:
    """An eigenvalue, and its square root.

    `number` is the eigenvalue in the kernel. A root of a cubic with parameters has no place there,
    so it is the variable, and `modulus` is its polynomial.
    """

    eigenvalue: sp.Expr
    singular_value: sp.Expr
    number: Scalar
    modulus: Poly | None = None

    def put_in(self, x: Scalar) -> sp.Expr:
        """Return the value of a polynomial in `number`."""
        if self.modulus is None:
            return x.to_sympy()
        coeffs = (Poly(x) % self.modulus).coeffs()
        return sp.Add(*[c.to_sympy() * self.eigenvalue**k for k, c in enumerate(coeffs)])

    def root_of(self, x: Scalar) -> sp.Expr:
        """Return the value of the square root of such a polynomial."""
        if self.modulus is not None or self.eigenvalue.has(sp.CRootOf):
            return sp.sqrt(self.put_in(x))
        return nonnegative_root(x).to_sympy()


def _level(x: Scalar, size: Scalar | None = None) -> Level:
    value = x.to_sympy()
    if value.has(sp.CRootOf):
        return Level(value, sp.sqrt(value), x)
    return Level(value, (nonnegative_root(x) if size is None else size).to_sympy(), x)


def _of_factor(f: Poly) -> list[Level]:
    """Return the levels of a factor whose roots are real, the highest first."""
    c = f.coeffs()
    if len(c) == 2:
        return [_level(-c[0])]
    if len(c) > 3:
        return [_level(scalar(x)) for x in reversed(numbered_roots(f))]
    gap, product = nonnegative_root(c[1] ** 2 - 4 * c[0]), nonnegative_root(c[0])
    values = [(-c[1] + gap) / 2, (-c[1] - gap) / 2]
    written = product.to_sympy()
    if written.has(sp.Abs) or any(not power.exp.is_Integer for power in written.atoms(sp.Pow)):
        return [_level(x) for x in values]
    # (σ₁ ± σ₂)² is the trace ± 2σ₁σ₂, which needs no root within a root.
    total, difference = (nonnegative_root(-c[1] + product * k) for k in (2, -2))
    return [
        _level(values[0], (total + difference) / 2),
        _level(values[1], (total - difference) / 2),
    ]


def levels_of(gram: Mat) -> list[Level]:
    """Return the eigenvalues of a semidefinite matrix with multiplicity. Asks for their order."""
    p = charpoly(gram)
    with unrecorded():
        parts = factors(p)
    if all(f.written_degree() < 3 or f.is_rational() for f, _ in parts):
        ranked = [
            (k, level)
            for k, (f, e) in enumerate(parts)
            for level in _of_factor(f)
            for _ in range(e)
        ]

        def order(later: tuple[int, Level], earlier: tuple[int, Level]) -> int:
            if later[0] == earlier[0]:  # the roots of one factor are in order already
                return ranked.index(later) - ranked.index(earlier)
            if ranked.index(later) < ranked.index(earlier):
                return -order(earlier, later)
            return 1 if holds(nonnegative(earlier[1].number - later[1].number)) else -1

        return [level for _, level in sorted(ranked, key=cmp_to_key(order))]
    # Numbered roots are in order at every parameter value, if one polynomial has them all.
    rest = math.prod((f**e for f, e in parts if f.coeffs()[0]), start=Poly(1))
    found = [Level(x, sp.sqrt(x), Poly.variable().value, rest) for x in numbered_roots(rest)[::-1]]
    return found + [_level(Scalar.of(0))] * (gram.rows - len(found))


def orthogonalized(V: Mat) -> list[Mat]:
    """Return orthogonal columns that span what the independent columns of V do, by Gram–Schmidt."""
    found: list[Mat] = []
    for v in V.columns():
        for u in found:
            v = v - u * ((u.H @ v)[0, 0] * (u.H @ u)[0, 0].reciprocal())
        found.append(tidy_columns(v))
    return found


def eigenvectors_at(gram: Mat, level: Level) -> list[Mat]:
    """Return an orthogonal basis of the eigenspace of a level that is not zero."""
    n = gram.rows
    if level.modulus is None:
        return orthogonalized(nullspace(gram - Mat.eye(n) * level.number))
    # At a simple eigenvalue, adj(λI - G) is a multiple of vvᵀ.
    for w in (*Mat.eye(n).columns(), Mat.column(range(1, n + 1))):
        v = resolvent_numerators(gram, w, Mat.eye(n))[0]
        if Poly((w.T @ v)[0, 0]).gcd(level.modulus).written_degree() == 0:
            return [v]
    raise UndecidedError(
        "The singular vectors have no formula here: MᵀM has a repeated eigenvalue beside the roots "
        "of a cubic with parameters or irrational numbers. singular_values gives the values."
    )
