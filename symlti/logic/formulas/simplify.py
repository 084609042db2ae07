"""Shortening a formula. Every step keeps it equivalent in the region, whatever the solver says."""

from __future__ import annotations

from collections import Counter

from symlti.logic.formulas.cover import shortest_cover
from symlti.logic.formulas.formula import (
    NONZERO,
    ZERO,
    Atom,
    Formula,
    Junction,
    all_of,
    atoms,
    common_axis,
    conjuncts,
    factors_of,
    length,
    negation,
    parameters_of,
    rebuilt,
)
from symlti.logic.formulas.line import sole_parameter
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import crosses_zero, possible, true_signs
from symlti.logic.formulas.squaring import without_square_roots

_LONG = 24  # terms and degree


def simplify(region: Region, formula: Formula) -> Formula:
    """Return a short formula that is equivalent to `formula` in the region."""
    with region.space.effort.limited():
        return _simplify(region, region.narrow(formula))


def _simplify(region: Region, formula: Formula) -> Formula:
    if len(parameters_of(formula)) == 1 and common_axis(factors_of(formula)) is None:
        rational = region.narrow(without_square_roots(region.space, formula))
        if all(f.axis is not None for f in factors_of(rational)):
            formula = rational
    if are_separate_bounds(region, formula) or _is_beyond_shortening(formula):
        return formula
    if isinstance(formula, Junction) and len(groups := _independent(region, formula)) > 1:
        joined = all_of(simplify(region, group) for group in groups)
        return joined if formula.every else negation(joined)
    pruned = _prune(region, formula)
    while length(again := _prune(region, pruned)) < length(pruned):
        pruned = again
    is_open = length(pruned)[0] >= 3 and not _is_final(region, pruned)
    if is_open and (cover := shortest_cover(region, pruned, formula)) is not None:
        pruned = min(pruned, _prune(region, cover), key=length)
    return _without_shared_factors(region, pruned, formula)


def are_separate_bounds(region: Region, formula: Formula) -> bool:
    """Say whether this is like m > 0, k > 0: one linear atom each for unconstrained parameters."""
    parts = [part for part in conjuncts(formula) if isinstance(part, Atom)]
    factors = [f for part in parts for f in part.factors]
    axes = frozenset(f.axis for f in factors if f.degree == 1 and f.axis is not None)
    return len(axes) == len(factors) == len(parts) == len(conjuncts(formula)) and not (
        region.facts_near(axes)
    )


def _is_beyond_shortening(formula: Formula) -> bool:
    """Long polynomials that vanish together in three parameters or more defeat every search."""
    if not isinstance(formula, Junction) or len(parameters_of(formula)) < 3:
        return False
    signs = ZERO if formula.every else NONZERO
    return all(
        isinstance(part, Atom) and part.signs == signs and part.factors[0].size > _LONG
        for part in formula.parts
    )


def _independent(region: Region, formula: Junction) -> list[Formula]:
    """Split a conjunction, or the negation of a disjunction, into parts that share no parameter."""
    groups: list[tuple[frozenset[int], list[Formula]]] = []
    for part in formula.parts:
        scope = parameters_of(part)
        scope = scope.union(*map(parameters_of, region.facts_near(scope)))
        met = [group for group in groups if group[0] & scope]
        groups = [group for group in groups if not group[0] & scope]
        members = [member for group in met for member in group[1]]
        groups.append((scope.union(*(group[0] for group in met)), [*members, part]))
    return [all_of(m if formula.every else map(negation, m)) for _, m in groups]


def _without_shared_factors(region: Region, formula: Formula, source: Formula) -> Formula:
    """Write a < 0, -2 < b < 0 for ab > 0, a(b + 2) < 0: more atoms, but fewer factors to read."""
    shared = Counter(f for atom in atoms(formula) if len(atom.factors) > 1 for f in atom.factors)
    if max(shared.values(), default=0) < 2:
        return formula
    cover = shortest_cover(region, formula, source, products=False)
    written = sum(len(atom.factors) for atom in atoms(formula))
    return cover if cover is not None and length(cover)[0] < written else formula


def _is_final(region: Region, formula: Formula) -> bool:
    """One parameter is solved into intervals later, and a list of exclusions needs no more."""
    axes = set(map(sole_parameter, factors_of(formula)))
    if (
        len(axes) == 1
        and (axis := axes.pop()) is not None
        and all(parameters_of(fact) == {axis} for fact in region.facts_near(frozenset({axis})))
    ):
        return True
    flat = isinstance(formula, Junction) and all(isinstance(p, Atom) for p in formula.parts)
    return flat and not any(len(atom.signs & NONZERO) == 1 for atom in atoms(formula))


def _prune(region: Region, formula: Formula) -> Formula:
    """Drop each atom that its siblings settle, trying the longest first."""
    if isinstance(formula, bool) or region.space.effort.is_spent:
        return formula
    if isinstance(formula, Atom):
        return _prune_atom(region, formula)
    if not formula.every:
        return negation(_prune(region, negation(formula)))
    if all(_is_lone_exclusion(region, part) for part in formula.parts):
        return formula
    if not possible(region, formula):
        return False
    parts: list[Formula] = sorted(formula.parts, key=length)
    for k in reversed(range(len(parts))):
        parts[k] = _prune(region.where(all_of(parts[:k] + parts[k + 1 :])), parts[k])
    return all_of(parts)


def _is_lone_exclusion(region: Region, part: Formula) -> bool:
    """Say whether this is `f ≠ 0` for a hypersurface that no other such atom can cover."""
    if not isinstance(part, Atom) or part.signs != NONZERO or len(part.factors) > 1:
        return False
    return crosses_zero(region, part.factors[0])


def _prune_atom(region: Region, atom: Atom) -> Formula:
    if _is_lone_exclusion(region, atom) or _is_lone_exclusion(region, negation(atom)):
        return atom
    for factor in factors_of(region.narrow(atom)):
        true_signs(region, factor)
    shorter = rebuilt(region.narrow(atom), lambda part: _settled(region, part))
    return shorter if length(shorter) <= length(atom) else _settled(region, atom)


def _settled(region: Region, atom: Atom) -> Formula:
    if not possible(region, atom):
        return False
    return atom if possible(region, negation(atom)) else True
