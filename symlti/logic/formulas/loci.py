"""Where several equations hold at once: whether anywhere, what else vanishes there, which points.

One equation is an irreducible polynomial, and what vanishes with it is its multiple. For more,
that takes their ideal. The parts of its zeros that an inequation excludes are removed from it,
which often leaves far simpler equations.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial

from symlti.algebra.field.ring import MPoly, slots_of
from symlti.algebra.strata.clusters import Cluster, clusters
from symlti.algebra.strata.ideals import Ideal, TooCostly
from symlti.logic.formulas.formula import Atom, Factor, Formula, conjuncts, rebuilt
from symlti.logic.formulas.space import Space

Factors = frozenset[Factor]
Signs = Callable[[Factor], int | None]
_MOST_SLOTS = 5
_MOST_BITS = 4000  # about those of a coefficient of the basis


class Locus:
    """A set that holds the real zeros of `equations` at which none of `nonzero` is zero.

    Unless `is_exact`, the work was too costly, and the ideal lacks some of the equations.
    """

    def __init__(self, ideal: Ideal, equations: Factors, nonzero: Factors, is_exact: bool) -> None:
        self.ideal, self.equations, self.nonzero = ideal, equations, nonzero
        self.is_exact = is_exact
        self.is_plain = all(f.plain for f in equations)
        self._members: dict[Factor, bool] = {}

    def vanishes(self, factor: Factor) -> bool:
        if factor not in self._members:
            self._members[factor] = factor in self.equations or self.contains(factor.poly)
        return self._members[factor]

    def contains(self, p: MPoly) -> bool:
        """True proves that `p` is zero throughout."""
        if self.determines(p):
            return all(cluster.signs(p)[0] == 0 for cluster in self.clusters or ())
        return p in self.ideal

    def is_never_zero(self, p: MPoly) -> bool:
        return self.determines(p) and all(any(cluster.signs(p)) for cluster in self.clusters or ())

    def determines(self, p: MPoly) -> bool:
        """Say whether the points are known, and have a value for each variable of `p`."""
        return self.clusters is not None and set(slots_of(p)) <= set(self.ideal.slots)

    def narrow(self, formula: Formula) -> Formula:
        """Return the formula without the atoms that are plainly zero here."""

        def settled(atom: Atom) -> Formula:
            return 0 in atom.signs if any(map(self.vanishes, atom.factors)) else atom

        return self.clusters != [] and rebuilt(formula, settled)

    @cached_property
    def clusters(self) -> list[Cluster] | None:
        """Its real points, if they are finitely many and within reach."""
        if self.ideal.is_everything:
            return []
        with suppress(TooCostly):
            if self.is_exact and self.is_plain and not self.ideal.free_slots():
                return list(clusters(self.ideal))
        return None

    def points(self, cluster: Cluster) -> Iterator[tuple[int, Signs]]:
        """Yield the number of each real point, and the signs that it determines."""

        def sign(k: int, factor: Factor) -> int | None:
            return cluster.signs(factor.poly)[k] if self.determines(factor.poly) else None

        return ((k, partial(sign, k)) for k in range(cluster.real_count))

    def among_its_points(self, equations: Factors, nonzero: Factors) -> Locus:
        """Return the locus of more facts, all of which its points determine."""
        part = Locus(self.ideal, equations, self.nonzero | nonzero, True)
        part.clusters = [
            cluster
            for cluster in self.clusters or ()
            if not any(any(cluster.signs(f.poly)) for f in equations - self.equations)
            and all(cluster.signs(f.poly)[0] != 0 for f in nonzero)
        ]
        return part

    @cached_property
    def _section(self) -> Ideal:
        """Finitely many points, with some on each part of the highest dimension."""
        gen = next(iter(self.equations)).poly.context().gen
        planes = [
            sum(
                ((j + 2) ** (k + 1) * gen(slot) for j, slot in enumerate(self.ideal.slots)),
                gen(0) ** 0 * (11 + k),
            )
            for k in range(len(self.ideal.free_slots()))
        ]
        return self.ideal.plus(planes)

    def without(self, factor: Factor) -> Locus:
        """Return the locus without the parts on which `factor` is zero, if that is worth it."""
        if self.determines(factor.poly):
            return self.among_its_points(self.equations, frozenset({factor}))
        if (
            not self.is_exact
            or self.clusters == []
            or not set(factor.slots) <= set(self.ideal.slots)
        ):
            return self
        with suppress(TooCostly):
            if not self._section.plus([factor.poly]).is_everything:
                ideal = self.ideal.without(factor.poly)
                return Locus(ideal, self.equations, self.nonzero | {factor}, True)
        return self


class _Loci:
    """Those of one call. Each is worked out from the nearest that is known."""

    def __init__(self) -> None:
        self.made: dict[tuple[Factors, Factors], Locus] = {}
        self.steps: dict[tuple[Locus, Factor], Locus] = {}

    def of(self, equations: Factors, nonzero: Sequence[Factor], identities: list[MPoly]) -> Locus:
        key = equations, frozenset(nonzero)
        if key not in self.made:
            locus = self._nearest(*key)
            if locus is None or locus.equations != equations:
                locus = self._with_equations(locus, equations, identities)
                self.made[equations, locus.nonzero] = locus
            for factor in sorted(key[1] - locus.nonzero, key=lambda f: (f.size, f.number)):
                if (locus, factor) not in self.steps:
                    self.steps[locus, factor] = locus.without(factor)
                locus = self.steps[locus, factor]
            self.made[key] = self.made[equations, locus.nonzero] = locus
        return self.made[key]

    def _nearest(self, equations: Factors, nonzero: Factors) -> Locus | None:
        known = (x for x in self.made.values() if x.equations <= equations and x.nonzero <= nonzero)
        return max(
            known, key=lambda x: (x.is_exact, len(x.equations), len(x.nonzero)), default=None
        )

    def _with_equations(
        self, near: Locus | None, equations: Factors, identities: list[MPoly]
    ) -> Locus:
        if near is not None and all(near.determines(f.poly) for f in equations):
            return near.among_its_points(equations, frozenset())
        polys = [f.poly for f in sorted(equations, key=lambda f: (f.size, f.number))]
        ideal, nonzero = (
            (near.ideal, near.nonzero) if near else (Ideal(polys[0].context()), frozenset())
        )
        if (known := self.made.get((equations, nonzero))) is not None:
            return known
        degrees = sorted(f.degree for f in equations)
        if math.prod(degrees[:2]) * max(f.bits for f in equations) > _MOST_BITS:
            return Locus(ideal, equations, nonzero, False)
        try:
            return Locus(ideal.plus([*identities, *polys]), equations, nonzero, True)
        except TooCostly:
            return Locus(ideal, equations, nonzero, False)


def locus_of(space: Space, facts: Sequence[Formula]) -> Locus | None:
    """Return the locus of some facts, if they hold several equations in a few variables."""
    atoms = [fact for fact in facts if isinstance(fact, Atom)]
    equations = frozenset(a.factors[0] for a in atoms if a.is_equation and len(a.factors) == 1)
    if not equations:
        return None
    slots = space.field.closure([slot for f in equations for slot in f.slots])
    identities = [rule.equation() for rule in space.field.identities if rule.slot in slots]
    if len(equations) + len(identities) < 2 or len(slots) > _MOST_SLOTS:
        return None

    def settled(atom: Atom) -> Formula:
        return atom if equations.isdisjoint(atom.factors) else 0 in atom.signs

    # Where a = 0, the fact that a ≠ 0 or b ≠ 0 is an inequation too.
    atoms = [
        part
        for fact in facts
        for part in conjuncts(rebuilt(fact, settled))
        if isinstance(part, Atom)
    ]
    nonzero = [f for atom in atoms if 0 not in atom.signs for f in atom.factors]
    known: _Loci = space.kept.setdefault(_Loci, _Loci())
    return known.of(equations, nonzero, identities)
