"""The real zeros of an ideal that has finitely many, in clusters of conjugate points.

The values of a polynomial at the zeros are the eigenvalues of multiplication by it, and a left
eigenvector holds the values of the monomials there. See Cox, Little and O'Shea, *Using Algebraic
Geometry*, section 2.4.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import accumulate
from operator import mul
from typing import Any

import sympy as sp
from flint import arb, arb_mat, fmpq_mat

from symlti.algebra.field.enclosures import precision
from symlti.algebra.field.ring import MPoly, from_coefficients, key_of
from symlti.algebra.real.algebraic_points import PlainRoot, sign_of
from symlti.algebra.real.isolation import Coefficients, cuts_of, irreducible_factors
from symlti.algebra.strata.ideals import Ideal, TooCostly
from symlti.runtime import checkpoint

_MOST_ZEROS = 64
_MOST_REPEATED = 12  # conjugate zeros that are not simple
_MOST_CUT = 24  # zeros; with more, only a Gröbner basis has a budget
_PRECISIONS = (256, 1024, 4096)


class Cluster:
    """Conjugate zeros of an ideal, some of them real. What vanishes at one vanishes at all.

    They are where a linear form is a root of `minimal`. Each root is a simple eigenvalue of it.
    """

    def __init__(self, ideal: Ideal, form: MPoly, minimal: Coefficients) -> None:
        self.ideal, self.slots, self._form, self._minimal = ideal, ideal.slots, form, minimal
        self.size = len(minimal) - 1
        self._roots = [PlainRoot(cut) for cut in cuts_of(minimal)]
        self.real_count = len(self._roots)
        self._points: dict[tuple[int, int], list[Any] | None] = {}
        self._signs: dict[Hashable, list[int | None]] = {}

    def _point(self, k: int, bits: int) -> list[Any] | None:
        """Return balls around the coordinates of a real point, if this precision gives any."""
        if (k, bits) not in self._points:
            x = self._roots[k].ball(bits)
            v = _left_eigenvector(self.ideal.multiplication_by(self._form), x)
            columns = (self.ideal.coordinates(self._form.context().gen(s)) for s in self.slots)
            found = None if v is None else [(v * arb_mat(column))[0, 0] for column in columns]
            self._points[k, bits] = found
        return self._points[k, bits]

    def _ball(self, p: MPoly, k: int, bits: int) -> Any:
        with precision(bits):
            if (point := self._point(k, bits)) is None:
                return arb(0, math.inf)
            total, degrees = arb(0), p.degrees()
            powers = [
                list(accumulate([x] * degrees[slot], mul, initial=arb(1)))
                for slot, x in zip(self.slots, point, strict=True)
            ]
            for monomial, c in p.terms():
                pairs = zip(powers, self.slots, strict=True)
                total += math.prod((own[monomial[slot]] for own, slot in pairs), start=arb(c))
            return total

    def signs(self, p: MPoly) -> list[int | None]:
        """Return the sign of `p` at each real point, or None where it is out of reach."""
        if (key := key_of(p)) not in self._signs:
            found: list[int | None] = [None] * self.real_count
            with suppress(TooCostly):
                for bits in _PRECISIONS:
                    seen = (x or sign_of(self._ball(p, k, bits)) for k, x in enumerate(found))
                    if all(found := [x or None for x in seen]):
                        break
                    if not any(found) and self._seems_zero(p, bits) and self._is_zero(p):
                        found = [0] * self.real_count
                        break
            self._signs[key] = found
        return self._signs[key]

    def _seems_zero(self, p: MPoly, bits: int) -> bool:
        """Say whether the ball around its value is narrow enough to be worth a proof."""
        return bool(self._ball(p, 0, bits).rad() < 2.0**-40)

    def _is_zero(self, p: MPoly) -> bool:
        """It is, if the points are still among the zeros once `p` has joined the ideal."""
        is_small = len(self.ideal.standard_monomials) <= _MOST_CUT
        larger = self.ideal.cut_by(p) if is_small else self.ideal.plus([p])
        is_kept = larger is self.ideal or self._minimal in _values(larger, self._form)
        self.ideal = larger if is_kept else self.ideal
        return is_kept

    def values(self, k: int) -> dict[int, sp.Expr]:
        """Return the coordinates of a real point."""
        found = {}
        for slot in self.slots:
            x, bits = self._form.context().gen(slot), _PRECISIONS[0]
            roots = [PlainRoot(cut) for m in _values(self.ideal, x) for cut in cuts_of(m)]
            while len(roots) > 1:
                with precision(bits):
                    roots = [r for r in roots if r.ball(bits).overlaps(self._ball(x, k, bits))]
                bits *= 4
            found[slot] = roots[0].to_sympy()
        return found

    def own_ideal(self) -> Ideal:
        """Return all that vanishes at these points."""
        if len(self.ideal.standard_monomials) == self.size:
            return self.ideal
        self.ideal = self.ideal.cut_by(from_coefficients(self._minimal, self._form))
        return self.ideal

    def solved(self) -> list[MPoly]:
        """Return an equation in one variable, and the others as polynomials in it, if they are."""
        ideal, n = self.own_ideal(), self.size
        if len(self._form) > 1:
            return ideal.basis
        powers = [x for k in range(n) for x in ideal.coordinates(self._form**k).entries()]
        change = fmpq_mat(n, n, powers).transpose()
        equations = [from_coefficients(self._minimal, self._form)]
        for x in map(self._form.context().gen, self.slots):
            if x != self._form:
                weights, den = change.solve(ideal.coordinates(x)).numer_denom()
                equations.append(x * den - from_coefficients(weights.entries(), self._form))
        return equations


def _left_eigenvector(M: Any, x: Any) -> Any:
    """Return the row that begins with 1, for a simple eigenvalue, unless its ball is too wide."""
    n, rows = M.nrows(), arb_mat(M).transpose().tolist()
    for k, row in enumerate(rows):
        row[k] -= x
    for spare in sorted(
        range(n), key=lambda k: k != 0 and n - k
    ):  # one equation follows from the rest
        checkpoint()
        system = arb_mat([[1] + [0] * (n - 1), *rows[:spare], *rows[spare + 1 :]])
        with suppress(ZeroDivisionError):
            return system.solve(arb_mat(n, 1, [1] + [0] * (n - 1))).transpose()
        if n > 8 and spare == n - 3:
            break
    return None


def _values(ideal: Ideal, p: MPoly) -> list[Coefficients]:
    """Return the minimal polynomials of the values that `p` takes at the zeros."""
    return [] if ideal.is_everything else irreducible_factors(ideal.multiplication_by(p).charpoly())


def clusters(ideal: Ideal, tried: int = 0) -> Iterator[Cluster]:
    """Yield those with a real point, for an ideal with no free slot. Raises `TooCostly`."""
    if len(ideal.standard_monomials) > _MOST_ZEROS:
        raise TooCostly
    # The last variable has the simplest matrix. Once each has an irreducible equation, no zero is
    # repeated, and all but finitely many forms tell the zeros apart.
    variables = [ideal.basis[0].context().gen(slot) for slot in ideal.slots]
    variables = variables[::-1] if len(ideal.standard_monomials) > 8 else variables
    weight = variables[0] ** 0 * (tried - len(variables) + 1)
    form = variables[tried] if tried < len(variables) else from_coefficients(variables, weight)
    for f, power in ideal.multiplication_by(form).charpoly().numer().factor()[1]:
        if cuts_of(minimal := tuple(map(int, f.coeffs()))):
            if power == 1:
                yield Cluster(ideal, form, minimal)
            elif f.degree() > _MOST_REPEATED:
                raise TooCostly
            else:
                yield from clusters(ideal.cut_by(from_coefficients(minimal, form)), tried + 1)
