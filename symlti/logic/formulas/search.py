"""Whether a formula has a solution in a region: by sample, by its cells, and last by Z3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import sympy as sp

from symlti.algebra.field.ring import has_odd_degree, rational
from symlti.logic.formulas.curves import is_within_reach, on_curve
from symlti.logic.formulas.formula import (
    ANY,
    NONZERO,
    Atom,
    Factor,
    Formula,
    Junction,
    Signs,
    all_of,
    atoms,
    both,
    conjuncts,
    factors_of,
    length,
    parameters_of,
    truth,
)
from symlti.logic.formulas.line import line_through
from symlti.logic.formulas.loci import locus_of
from symlti.logic.formulas.planes import in_plane
from symlti.logic.formulas.positivity import is_refuted
from symlti.logic.formulas.probes import holds_at_a_probe
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.samples import GENERIC, Sample
from symlti.logic.formulas.solver import GaveUp, Witness
from symlti.logic.formulas.space import Space
from symlti.runtime import checkpoint

_FIRST_SAMPLES = 3  # these settle most questions of a small problem, at less cost than probes
_MOST_PARAMETERS, _MOST_CASES = 3, 25  # for splitting a question
_MOST_MEETINGS = 8  # the product of the degrees of equations
_LONG, _HOPELESS = 24, 3000  # terms and degree
_SOMEWHERE = Witness(lambda _: None, False)


def find(region: Region, formula: Formula, wanted: Sequence[Factor] = ()) -> Witness | None:
    """Return a solution that knows the signs of `wanted`, or None if there is provably none.

    Facts about unrelated parameters are taken to be satisfiable. Raises `GaveUp`.
    """
    return _search(region, formula, wanted)


def _search(
    region: Region, formula: Formula, wanted: Sequence[Factor] = (), *, any_point: bool = False
) -> Witness | None:
    """With `any_point`, a witness need not say where it is."""
    checkpoint()
    formula = region.narrow(formula)
    if formula is False:
        return None
    scope = parameters_of(formula).union(*(f.parameters for f in wanted))
    goal = both(formula, *region.facts_near(scope))
    if goal is False:
        return None
    factors = list(dict.fromkeys([*factors_of(goal), *wanted]))
    if (found := line_through(factors)) is not None:
        axis, line = found
        cells = line.where(goal)
        return (
            Witness(line.signs(cells[0]), True, lambda: {axis: line.value(cells[0])})
            if cells
            else None
        )
    equations = _equations(goal)
    for k, sample in enumerate(region.samples[GENERIC if equations else 0 :]):
        if truth(goal, sample.sign) and all(sample.sign(f) is not None for f in wanted):
            return _at(sample)
        if any_point and k == _FIRST_SAMPLES and all(f.plain for f in factors):
            if sum(f.size for f in factors) > _HOPELESS:
                region.space.effort.spend(factors)
                raise GaveUp
            if holds_at_a_probe(region.space, goal):
                return _SOMEWHERE
            if (is_met := _by_cases(region.space, goal)) is not None:
                return _SOMEWHERE if is_met else None
    region.space.effort.spend(factors)
    if (locus := locus_of(region.space, conjuncts(goal))) is not None:
        if locus.narrow(goal) is False:
            return None
        if locus.clusters is not None:
            points = ((c, k, sign) for c in locus.clusters for k, sign in locus.points(c))
            left = [(c, k, sign) for c, k, sign in points if truth(goal, sign) is not False]
            if not left:
                return None
            for cluster, k, sign in left:
                if all(sign(f) is not None for f in factors):
                    return Witness(sign, True, partial(cluster.values, k))
    if equations and is_within_reach(equations[0], factors):
        return on_curve(region.space, equations[0], goal)
    patient = region.space.solver.patient
    if plane := region.space.planes.covering(factors, patient):
        return in_plane(goal, plane)
    if is_refuted(region, goal) or _fails_in_a_plane(region, goal, parameters_of(formula)):
        return None
    if not patient and _would_stall(equations, factors):
        raise GaveUp
    return _by_solver(region, goal, factors, wanted)


def _equations(goal: Formula) -> list[Factor]:
    """Return the factors that must vanish, the shortest first."""
    stated = (part for part in conjuncts(goal) if isinstance(part, Atom) and part.is_equation)
    return sorted((a.factors[0] for a in stated if len(a.factors) == 1), key=lambda f: f.size)


def _by_cases(space: Space, goal: Formula) -> bool | None:
    """Say whether there may be a solution, if equations lead to questions in fewer parameters."""
    if len(parameters_of(goal)) > _MOST_PARAMETERS:
        return None
    if (region := Region(space).where(goal)).solved or region.is_empty:
        return possible(Region(space), all_of(region.facts))
    if len(_equations(goal)) > 1:
        return None
    choices = [part for part in conjuncts(goal) if isinstance(part, Junction)]
    choices = [choice for choice in choices if all(map(_equations, choice.parts))]
    if not choices or math.prod(len(choice.parts) for choice in choices[:2]) > _MOST_CASES:
        return None
    choice = min(choices, key=length)
    others = [part for part in conjuncts(goal) if part is not choice]
    return any(possible(Region(space), both(option, *others)) for option in choice.parts)


def _would_stall(equations: list[Factor], factors: list[Factor]) -> bool:
    """Z3 counts no steps while it computes with algebraic numbers of high degree."""
    meetings = math.prod(f.degree for f in equations)
    is_long = any(f.size > _LONG for f in factors)
    return (meetings > 2 and is_long) or (len(equations) > 1 and meetings > _MOST_MEETINGS)


def _by_solver(
    region: Region, goal: Formula, factors: list[Factor], wanted: Sequence[Factor]
) -> Witness | None:
    if all(f.plain for f in factors) and 2 < max(f.degree for f in factors) <= 24:
        samples = region.samples[GENERIC - 6 : GENERIC + 2]
        witness = region.space.planes.on_a_line(goal, factors, samples)
        if witness is not None:
            return witness
    witness = region.space.solver.solve(goal, wanted)
    if witness is not None and not witness.real:
        values = witness.values()
        if all(value.is_Rational for value in values.values()):
            sample = Sample(region.space.field, 0, region.intervals)
            sample.values.update({slot: rational(x.p, x.q) for slot, x in values.items()})
            if truth(goal, sample.sign) and all(sample.sign(f) is not None for f in wanted):
                return _at(sample)
    return witness


def _fails_in_a_plane(region: Region, goal: Formula, parameters: frozenset[int]) -> bool:
    """Say whether the parts of `goal` in these two parameters alone exclude each other."""
    own = all_of(part for part in conjuncts(goal) if parameters_of(part) <= parameters)
    if len(parameters) != 2 or own == goal or not any(atom.is_equation for atom in atoms(own)):
        return False
    plane = region.space.planes.covering(factors_of(own), region.space.solver.patient)
    return plane is not None and in_plane(own, plane) is None


def _at(sample: Sample) -> Witness:
    def values() -> dict[int, sp.Expr]:
        return {slot: sp.Rational(int(x.p), int(x.q)) for slot, x in sample.values.items()}

    return Witness(sample.sign, True, values)


def possible(region: Region, formula: Formula) -> bool:
    """Return False only if `formula` provably holds nowhere in the region."""
    if isinstance(formula, bool):
        return formula and not region.is_empty
    if formula not in region.answers:
        try:
            lone = isinstance(formula, Atom) and formula.is_equation and len(formula.factors) == 1
            crossed = lone and crosses_zero(region, factors_of(formula)[0])
            region.answers[formula] = crossed or bool(_search(region, formula, any_point=True))
        except GaveUp:
            region.answers[formula] = True
    return region.answers[formula]


def crosses_zero(region: Region, factor: Factor) -> bool:
    """Say whether samples prove that `factor` vanishes on a hypersurface in the region.

    A polynomial that changes sign in a convex set vanishes on a hypersurface in it. It is
    irreducible, so that hypersurface cannot hide within the zeros of others that are left out.
    """
    if not factor.plain or region.solved or factor.axis is not None:
        return False
    facts = region.facts_near(factor.parameters)
    if not facts and has_odd_degree(factor.poly):
        return True
    for fact in facts:
        if not isinstance(fact, Atom) or len(fact.factors) > 1 or fact.is_equation:
            return False
        other = fact.factors[0]
        if other is factor or not other.plain or (fact.signs != NONZERO and other.degree > 1):
            return False
    goal, seen = all_of(facts), set()
    for sample in region.samples[:GENERIC]:
        if truth(goal, sample.sign) and all(map(sample.sign, factors_of(goal))):
            seen.add(sample.sign(factor))
            if seen >= NONZERO:
                return True
    return False


def true_signs(region: Region, factor: Factor) -> Signs:
    """Return the signs that `factor` may take in the region, and have the region remember them."""
    signs = frozenset(
        sign
        for sign in sorted(region.signs_of(factor) & ANY)
        if possible(region, Atom((factor,), frozenset({sign})))
    )
    region.restrict(factor, signs)
    return signs


def is_open(region: Region) -> bool:
    """Say whether a sample proves that the region has an interior."""
    if region.is_box or region.solved or region.equations:
        return region.is_box
    factors = factors_of(*region.facts)
    return any(
        all(truth(fact, sample.sign) for fact in region.facts) and all(map(sample.sign, factors))
        for sample in region.samples[:GENERIC]
    )
