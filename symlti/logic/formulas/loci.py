"""Where several equations hold at once: whether anywhere, what else vanishes there, which points.

One equation is an irreducible polynomial, and what vanishes with it is its multiple. For more,
that takes their ideal. The parts of its zeros that an inequation excludes are removed from it,
which often leaves far simpler equations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from weakref import WeakKeyDictionary

from symlti.algebra.field.ring import MPoly, slots_of
from symlti.algebra.linalg.clusters import Cluster, clusters
from symlti.algebra.linalg.ideals import Ideal, TooCostly
from symlti.algebra.real.algebraic_points import Place
from symlti.logic.formulas.formula import Atom, Factor, Formula, rebuilt
from symlti.logic.formulas.space import Space

Factors = frozenset[Factor]
Signs = Callable[[Factor], int | None]
_MOST_SLOTS = 5


class Locus:
    """A set that holds the zeros of `equations` at which none of `nonzero` is zero.

    Unless `is_exact`, the work was too costly, and the ideal lacks some of the equations.
    """

    def __init__(self, ideal: Ideal, equations: Factors, nonzero: Factors, is_exact: bool) -> None:
        self.ideal, self.equations, self.nonzero = ideal, equations, nonzero
        self.is_exact = is_exact
        self.is_plain = all(f.plain for f in equations)
        self._members: dict[Factor, bool] = {}
        self._signs: dict[tuple[Cluster, Factor], list[int]] = {}

    def vanishes(self, factor: Factor) -> bool:
        if factor not in self._members:
            self._members[factor] = factor in self.equations or self.contains(factor.poly)
        return self._members[factor]

    def contains(self, p: MPoly) -> bool:
        """Say whether `p` is a member of the ideal, and so is zero throughout."""
        return not self.is_never_zero(p) and p in self.ideal

    def is_never_zero(self, p: MPoly) -> bool:
        """Say whether there are finitely many points, and `p` is plainly not zero at any."""
        found = self.clusters
        inside = bool(found) and set(slots_of(p)) <= set(self.ideal.slots)
        return inside and all(cluster.is_plainly_nonzero(p) for cluster in found or ())

    def narrow(self, formula: Formula) -> Formula:
        """Return the formula without the atoms that are plainly zero here."""

        def settled(atom: Atom) -> Formula:
            return 0 in atom.signs if any(map(self.vanishes, atom.factors)) else atom

        return not self.ideal.is_everything and rebuilt(formula, settled)

    @cached_property
    def is_finite(self) -> bool:
        return not self.ideal.free_slots()

    @cached_property
    def clusters(self) -> list[Cluster] | None:
        """Its real points, if they are finitely many and within reach."""
        if self.ideal.is_everything:
            return []
        with suppress(TooCostly):
            if self.is_exact and self.is_plain and self.is_finite:
                return list(clusters(self.ideal))
        return None

    def points(self, cluster: Cluster) -> Iterator[tuple[Place, Signs]]:
        """Yield each real point, with the signs there of the factors that it determines."""
        for k, place in enumerate(cluster.places):

            def sign(factor: Factor, k: int = k) -> int | None:
                if not set(factor.slots) <= set(cluster.ideal.slots):
                    return None
                if (cluster, factor) not in self._signs:
                    self._signs[cluster, factor] = cluster.signs(factor.poly)
                return self._signs[cluster, factor][k]

            yield place, sign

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
        ideal = self.ideal
        with suppress(TooCostly):
            if not self.is_exact or ideal.is_everything or self.clusters is not None:
                return self
            if (
                set(factor.slots) <= set(ideal.slots)
                and not self._section.plus([factor.poly]).is_everything
            ):
                ideal = ideal.without(factor.poly)
        if ideal is self.ideal:
            return self
        return Locus(ideal, self.equations, self.nonzero | {factor}, True)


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
        return max(known, key=lambda x: (len(x.equations), len(x.nonzero)), default=None)

    def _with_equations(
        self, near: Locus | None, equations: Factors, identities: list[MPoly]
    ) -> Locus:
        polys = [f.poly for f in sorted(equations, key=lambda f: (f.size, f.number))]
        ideal, nonzero = (
            (near.ideal, near.nonzero) if near else (Ideal(polys[0].context()), frozenset())
        )
        try:
            return Locus(ideal.plus([*identities, *polys]), equations, nonzero, True)
        except TooCostly:
            return Locus(ideal, equations, nonzero, False)


_loci: WeakKeyDictionary[Space, _Loci] = WeakKeyDictionary()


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
    nonzero = [f for atom in atoms if 0 not in atom.signs for f in atom.factors]
    return _loci.setdefault(space, _Loci()).of(equations, nonzero, identities)
