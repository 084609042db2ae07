"""Ideals of polynomials in a few variables, kept as Gröbner bases.

Buchberger's algorithm is run on homogeneous polynomials, one degree after another. Without that,
its intermediate coefficients can take minutes where the basis itself takes milliseconds. See Cox,
Little and O'Shea, *Ideals, Varieties, and Algorithms*, sections 2.10 and 8.4. A quotient comes
from the same run, as in Gao, Guan and Volny, "A new incremental algorithm for computing Groebner
bases" (ISSAC 2010).
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from operator import le
from typing import Any

from flint import fmpq_mat, fmpz_mpoly_ctx, fmpz_mpoly_vec

from symlti.algebra.field.ring import MPoly, slots_of
from symlti.runtime import checkpoint

Monomial = tuple[int, ...]
_MOST_WORK = 30_000_000  # about as many products of machine words
_MOST_DEGREE = 40
_MARK, _TAG, _H = -3, -2, -1  # the places of three more variables


class TooCostly(Exception):
    """A Gröbner basis outgrew its budget, which counts steps and not time."""


class Ideal:
    """All that vanishes because some polynomials do. `Ideal(context)` has only zero."""

    def __init__(self, home: Any, basis: Sequence[MPoly] = ()) -> None:
        self._home = home
        self._ring = fmpz_mpoly_ctx.get((*home.names(), "mark", "tag", "h"), "degrevlex")
        self._basis = list(basis)
        self._leads = [_lead(p) for p in basis]
        self._divisors = fmpz_mpoly_vec(self._basis, self._ring)
        self._matrices: dict[str, Any] = {}

    @property
    def is_everything(self) -> bool:
        """Whether it holds 1, so that the polynomials have no common zero, even a complex one."""
        return any(not any(lead) for lead in self._leads)

    @cached_property
    def basis(self) -> list[MPoly]:
        """The reduced Gröbner basis, lowest degrees first."""
        return [p.project_to_context(self._home) for p in self._basis]

    @cached_property
    def slots(self) -> list[int]:
        return sorted({slot for p in self._basis for slot in slots_of(p)})

    def _reduced(self, p: MPoly) -> MPoly:
        checkpoint()
        return _remainder(p, self._divisors)

    def __contains__(self, p: MPoly) -> bool:
        return not self._reduced(p.project_to_context(self._ring))

    @cached_property
    def _homogeneous(self) -> list[MPoly]:
        return list(map(_homogenized, self._basis))

    def plus(self, polys: Iterable[MPoly]) -> Ideal:
        """Return the ideal that also holds `polys`. Raises `TooCostly`."""
        return self._with([p.project_to_context(self._ring) for p in polys])

    def _with(self, polys: list[MPoly]) -> Ideal:
        new = [_homogenized(q) for p in polys if (q := self._reduced(p))]
        if not new:
            return self
        found = [_affine(p) for p in _completed(self._homogeneous, new)]
        basis: list[MPoly] = []
        leads: list[Monomial] = []
        for p in sorted(found, key=lambda p: _rank(_lead(p))):
            if not any(_divides(lead, _lead(p)) for lead in leads):
                p = _remainder(p, fmpz_mpoly_vec(basis, self._ring))
                basis.append((p if p.leading_coefficient() > 0 else -p).primitive()[1])
                leads.append(_lead(p))
        return Ideal(self._home, basis)

    def without(self, g: MPoly) -> Ideal:
        """Return the ideal of the parts on which `g` is not zero throughout. Raises `TooCostly`.

        In mark·p + tag·f, p is f·g modulo the ideal. So where p reduces to zero, f·g is a member.
        """
        mark, tag = self._ring.gens()[_MARK:_H]
        if not (rest := self._reduced(g.project_to_context(self._ring))):
            return self._with([tag**0])
        start = mark ** (2 * _MOST_DEGREE) * _homogenized(rest) + tag
        found = _completed(self._homogeneous, [start])
        larger = self._with([_affine(p / tag) for p in found if _lead(p)[_TAG]])
        return self if larger is self else larger.without(g)

    def free_slots(self) -> tuple[int, ...]:
        """Return as many of `slots` as can be that are tied by no member: one for a curve."""
        supports = [{slot for slot in self.slots if lead[slot]} for lead in self._leads]
        for count in range(len(self.slots) - 1, 0, -1):
            for chosen in combinations(self.slots[::-1], count):
                if not any(support.issubset(chosen) for support in supports):
                    return chosen
        return ()

    def generators(self) -> list[MPoly]:
        """Return a part of the basis that generates the rest. Raises `TooCostly`."""
        so_far = Ideal(self._home)
        needed: list[MPoly] = []
        for p in sorted(self.basis, key=lambda p: (p.total_degree(), len(p))):
            if p not in so_far:
                so_far, needed = so_far.plus([p]), [*needed, p]
        return needed

    @cached_property
    def standard_monomials(self) -> list[Monomial]:
        """Those that no leading one divides, for finitely many zeros: one for each zero."""
        found = [(0,) * self._ring.nvars()]
        for slot in self.slots:
            for m in found:  # it grows as it is read
                higher = (*m[:slot], m[slot] + 1, *m[slot + 1 :])
                if not any(_divides(lead, higher) for lead in self._leads):
                    found.append(higher)
        return found

    def coordinates(self, p: MPoly) -> Any:
        """Return the normal form of `p` as a column, on the standard monomials."""
        tag = self._ring.gens()[_TAG]  # it shows the number by which the reduction has multiplied
        terms = self._reduced(p.project_to_context(self._ring) + tag).to_dict()
        column = [terms.get(m, 0) for m in self.standard_monomials]
        return fmpq_mat(len(column), 1, column) / terms[_lead(tag)]

    def multiplication_by(self, p: MPoly) -> Any:
        """Return the matrix of f ↦ p·f on the standard monomials."""
        if (key := str(p)) not in self._matrices:
            monomials = (self._home.from_dict({m[:_MARK]: 1}) for m in self.standard_monomials)
            columns = [self.coordinates(p * m).entries() for m in monomials]
            self._matrices[key] = fmpq_mat(columns).transpose()
        return self._matrices[key]

    def cut_by(self, p: MPoly) -> Ideal:
        """Return `plus([p])`, for finitely many zeros, by linear algebra.

        The members are what vanishes under each row that annihilates the multiples of `p`. They
        are found one monomial after another (Faugère, Gianni, Lazard and Mora, 1993).
        """
        if p in self:
            return self
        kernel, count = self.multiplication_by(p).transpose().numer_denom()[0].nullspace()
        if not count:
            return Ideal(self._home, [self._ring.constant(1)])
        rows = fmpq_mat(kernel.transpose().tolist()[:count]).rref()[0]
        standard = set(self.standard_monomials)
        border = {(*m[:k], m[k] + 1, *m[k + 1 :]) for m in standard for k in self.slots}
        monomials = sorted(standard | border, key=_rank)
        images = [self.coordinates(self._home.from_dict({m[:_MARK]: 1})) for m in monomials]
        echelon = (rows * fmpq_mat([v.entries() for v in images]).transpose()).rref()[0]
        basis: list[MPoly] = []
        pivots: list[Monomial] = []
        for m, column in zip(monomials, echelon.transpose().tolist(), strict=True):
            if len(pivots) < count and column[len(pivots)]:
                pivots.append(m)
            elif not any(_divides(_lead(q), m) for q in basis):
                weights, scale = fmpq_mat([column]).numer_denom()
                lower = {n: -c for n, c in zip(pivots, weights.entries(), strict=False) if c}
                basis.append(self._ring.from_dict({m: scale, **lower}))
        return Ideal(self._home, basis)


def _remainder(p: MPoly, divisors: Any) -> MPoly:
    """Return a nonzero multiple of the remainder. The stubs lack FLINT's methods for bases."""
    return p.reduction_primitive_part(divisors) if p and len(divisors) else p  # type: ignore[attr-defined]


def _lead(p: MPoly) -> Monomial:
    return tuple(map(int, p.monomial(0)))


def _rank(m: Monomial) -> tuple[int, list[int]]:
    """Order monomials as the bases do."""
    return sum(m), [-e for e in m[::-1]]


def _divides(m: Monomial, n: Monomial) -> bool:
    return all(map(le, m, n))


def _degree(m: Monomial) -> int:
    return sum(m[:_MARK]) + m[_H]


def _homogenized(p: MPoly) -> MPoly:
    degree = p.total_degree()
    return p.context().from_dict({(*m[:_H], degree - sum(m)): c for m, c in p.terms()})


def _affine(p: MPoly) -> MPoly:
    return p.subs({"h": 1})


def _completed(known: list[MPoly], new: list[MPoly]) -> list[MPoly]:
    """Return a Gröbner basis of homogeneous polynomials, of which `known` are one already."""
    ring, basis, leads = new[0].context(), list(known), list(map(_lead, known))
    # A pair waits with the lcm of its leading monomials, and a new polynomial as (-1, its place).
    waiting = sorted((_degree(_lead(p)), -1, k, _lead(p)) for k, p in enumerate(new))
    divisors, work = fmpz_mpoly_vec(basis, ring), 0
    while waiting:
        checkpoint()
        degree, i, j, common = heapq.heappop(waiting)
        if i >= 0 and any(_is_link(m, leads[i], leads[j], common) for m in leads[j + 1 :]):
            continue
        p = new[j] if i < 0 else basis[i].spoly(basis[j])  # type: ignore[attr-defined]
        words = 1 + int(p.leading_coefficient().bit_length()) // 64 if p else 0
        work += (len(p) + 30) ** 2 * (4 + words) ** 2 * (4 + len(basis)) // 150
        if work > _MOST_WORK or degree > _MOST_DEGREE:
            raise TooCostly
        if not (p := _remainder(p, divisors)):
            continue
        lead = _lead(p)
        if not any(lead[:_H]):
            return [p]
        if not lead[_TAG]:
            for other, k in _needed_pairs(leads, lead):
                heapq.heappush(waiting, (_degree(other), k, len(basis), other))
        for k, q in enumerate(basis):
            if k >= len(known) and sum(leads[k]) == sum(lead) and (c := q[lead]):
                basis[k] = (q * p.leading_coefficient() - p * c).primitive()[1]
        basis.append(p)
        leads.append(lead)
        divisors = fmpz_mpoly_vec(basis, ring)
    return basis


def _needed_pairs(leads: list[Monomial], lead: Monomial) -> Iterable[tuple[Monomial, int]]:
    """Yield the lcm and the partner of each pair that Gebauer and Möller's criteria leave."""
    partners: dict[Monomial, list[int]] = {}
    for k, other in enumerate(leads):
        if not other[_TAG]:
            partners.setdefault(tuple(map(max, other, lead)), []).append(k)
    least: list[Monomial] = []
    for common in sorted(partners, key=sum):
        if not any(_divides(other, common) for other in least):
            least.append(common)
            if all(_degree(common) < _degree(leads[k]) + _degree(lead) for k in partners[common]):
                yield common, partners[common][0]


def _is_link(m: Monomial, first: Monomial, second: Monomial, common: Monomial) -> bool:
    """Say whether a pair follows from the two that a later polynomial makes with its members."""
    return _divides(m, common) and all(tuple(map(max, m, n)) != common for n in (first, second))
