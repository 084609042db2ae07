"""Cylindrical decomposition: cells of real space, on each of which some polynomials keep a sign.

The projection and the lifting are Lazard's (McCallum, Parusiński and Paunescu, *Validity proof of
Lazard's method for CAD construction*, 2019). The constant coefficient is left out of the projection
of a polynomial that vanishes on no whole line (Brown and McCallum, *Enhancements to Lazard's
method for cylindrical algebraic decomposition*, 2020).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from flint import fmpz_mpoly_ctx

from symlti.algebra.field.ring import MPoly, factorize, key_of, split
from symlti.algebra.real.algebraic_points import (
    Budget,
    Layered,
    Place,
    PlainRoot,
    Real,
    fraction_between,
    rational_real,
    sign_of,
)
from symlti.algebra.real.isolation import (
    Coefficients,
    irreducible_factors,
    ordered_cuts,
)


class Cell(NamedTuple):
    """A root of the polynomials `owners`, or with none, the interval around the fraction `x`."""

    x: Real
    signs: tuple[int, ...]
    owners: tuple[Layered, ...] = ()


def plane_polynomial(terms: dict[tuple[int, ...], int]) -> MPoly:
    """Return a polynomial in the slots 0 and 1, outside any call, from its coefficients."""
    return fmpz_mpoly_ctx.get(("x", 2), "lex").from_dict(terms)


def stack(base: Place, polys: Sequence[Layered]) -> list[Cell]:
    """Return the cells of the line above a point, from below, with the signs of `polys` on each."""
    plain = [not f.uses & base.irrational for f in polys]
    degrees = [
        base.fractions(f).degree() if is_plain else base.degree_of(f)
        for f, is_plain in zip(polys, plain, strict=True)
    ]
    cutters = [
        f if degree >= 0 else _residue(base, f) for f, degree in zip(polys, degrees, strict=True)
    ]
    roots = sections(base, [f for f in cutters if f.level == len(base.coordinates)])
    base.budget.spend(3 + len(roots) * (3 + len(polys) // 4))
    cells = []
    for below, above in zip([None, *roots], [*roots, None], strict=True):
        x = rational_real(fraction_between(below and below[0], above and above[0]))
        here = base.at(x) if base.irrational else base
        signs = tuple(
            sign_of(base.fractions(f)(x.low)) if is_plain else 0 if degree < 0 else here.sign(f)
            for f, is_plain, degree in zip(polys, plain, degrees, strict=True)
        )
        cells.append(Cell(x, signs))
        if above is not None:
            root, owners = above
            zeros = tuple(0 if f in owners else sign for f, sign in zip(polys, signs, strict=True))
            cells.append(Cell(root, zeros, tuple(owners)))
    return cells


def sections(base: Place, polys: Sequence[Layered]) -> list[tuple[Real, list[Layered]]]:
    """Return the real roots above a point in order, each with the polynomials that vanish there."""
    owners: dict[Coefficients, list[Layered]] = {}
    for f in polys:
        if not f.uses & base.irrational:
            base.budget.spend(2 + f.degree**2 * (1 + f.degree // 20))
            for minimal in irreducible_factors(base.fractions(f)):
                owners.setdefault(minimal, []).append(f)
    found: list[tuple[Real, list[Layered]]] = [
        (PlainRoot(cut), list(owners[cut.minimal])) for cut in ordered_cuts(owners)
    ]
    for f in polys:
        for root in base.roots(f, base.degree_of(f)) if f.uses & base.irrational else ():
            _insert(base, found, root, f)
    return found


def _insert(base: Place, found: list[tuple[Real, list[Layered]]], root: Real, f: Layered) -> None:
    low, high = 0, len(found)
    while low < high:
        middle = (low + high) // 2
        other, owners = found[middle]
        if not (side := base.compare(root, other)):
            found[middle] = min(other, root, key=lambda x: x.degree), [*owners, f]
            return
        low, high = (low, middle) if side < 0 else (middle + 1, high)
    found.insert(low, (root, [f]))


def _residue(base: Place, f: Layered) -> Layered:
    """Return the first derivative of `f` that does not vanish on the whole line above `base`."""
    p, order = f.poly, f.order
    for level in range(len(base.coordinates)):
        while not any(base.sign(Layered(c, order)) for c in split(p, order[level + 1 :]).values()):
            p = p.derivative(order[level])
    return Layered(p, order)


class Decomposition:
    """Irreducible polynomials and their projections, by their last variable in `order`.

    The first `fixed` variables will be given values, so the projection ends one above them.
    `may_vanish` is False for an irreducible polynomial with no zero in the box to be looked at.
    """

    def __init__(
        self,
        polys: Iterable[MPoly],
        order: Sequence[int],
        budget: Budget | None = None,
        *,
        fixed: int = 0,
        may_vanish: Callable[[MPoly], bool] = lambda p: True,
    ) -> None:
        self.order, self.budget = order, budget or Budget()
        self.origin = Place(self.budget)
        self.levels: list[list[Layered]] = [[] for _ in order]
        self.sources: dict[Layered, list[frozenset[Layered]]] = {}  # what each is a projection of
        self._kept, self._may_vanish = fixed + 1, may_vanish
        self._members: dict[Hashable, Layered] = {}
        self._projected = [0] * len(order)
        self.given = [self._member(p) for p in polys]
        self._project()

    def add(self, polys: Iterable[MPoly]) -> bool:
        """Cut the cells further. Return whether any of the polynomials' factors is new."""
        count = len(self._members)
        for p in polys:
            self._take(p)
        self._project()
        return len(self._members) > count

    def project_onto(self, count: int) -> None:
        """Go on with the projection until it is in the first `count` variables."""
        self._kept = count
        self._project()

    def stack(self, base: Place) -> list[Cell]:
        """Return the cells above a point, with the signs of the next level's polynomials."""
        return stack(base, self.levels[len(base.coordinates)])

    def _member(self, p: MPoly) -> Layered:
        if (key := key_of(p)) not in self._members:
            f = self._members[key] = Layered(p, self.order)
            self.levels[f.level].append(f)
            self.sources[f] = []
        return self._members[key]

    def _take(self, p: MPoly, *sources: Layered) -> None:
        self.budget.spend(5 + len(p) + len(p) ** 2 // 50)
        for factor in self._vanishing_factors(p):
            self.sources[self._member(factor)].append(frozenset(sources))

    def _vanishing_factors(self, p: MPoly) -> list[MPoly]:
        factors = (f for f, _ in factorize(p)[1])
        return [f for f in factors if key_of(f) in self._members or self._may_vanish(f)]

    def _project(self) -> None:
        for level in range(len(self.order) - 1, self._kept - 1, -1):
            polys, slot = self.levels[level], self.order[level]
            pairs = [
                (f, g)
                for k, f in enumerate(polys[self._projected[level] :], self._projected[level])
                for g in (f, *polys[:k])
            ]
            self.budget.spend(sum(_cost_of_resultant(f, g) for f, g in pairs))
            for f, g in pairs:
                if f is not g:
                    self._take(f.poly.resultant(g.poly, slot), f, g)
                    continue
                self._take(f.parts[-1].poly, f)
                if f.degree > 1:
                    self._take(f.poly.discriminant(slot), f)
                if self._may_vanish_on_a_line(f):
                    self._take(next(c.poly for c in f.parts if c.poly), f)
            self._projected[level] = len(polys)

    def _may_vanish_on_a_line(self, f: Layered) -> bool:
        """The coefficients have no common factor, so in one variable they have no common zero."""
        parts = sorted((c.poly for c in f.parts if c.poly), key=len)
        return f.uses.bit_count() > 2 and all(map(self._vanishing_factors, parts))


def _cost_of_resultant(f: Layered, g: Layered) -> int:
    """Estimate the steps from the number of terms that the resultant may have."""
    m, n = f.degree, g.degree - (f is g)
    if not n:
        return 0
    degrees = [
        n * a + m * b for a, b in zip(f.degrees[: f.level], g.degrees, strict=False) if a + b
    ]
    total = n * int(f.poly.total_degree()) + m * int(g.poly.total_degree()) - m * n
    terms = min(
        math.prod(degree + 1 for degree in degrees),
        math.comb(total + len(degrees), len(degrees)),
        math.comb(len(f.poly) + n - 1, n) * math.comb(len(g.poly) + m - 1, m),
    )
    words = 1 + (n * f.length_bits + m * g.length_bits) // 256
    return 1 + terms * words * min(m, n) * (1 + terms // 300) // 8
