"""Splitting a branch into pieces on which the kernel can compute."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from symlti.algebra.strata.ideals import TooCostly
from symlti.logic.formulas.formula import (
    ZERO,
    Atom,
    Formula,
    all_of,
    atoms,
    both,
    factors_of,
    length,
    negation,
    truth,
)
from symlti.logic.formulas.loci import Locus, locus_of
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.search import possible

_MOST_PIECES = 64
_MOST_RESTATED = 16  # zeros, the complex ones too
_MOST_SOLVED = 4  # conjugate points; with more, one coordinate is a long polynomial in another


def pieces(region: Region, formula: Formula) -> list[Formula]:
    """Split a formula into disjoint, possible pieces, so that no equation is left under an `or`."""
    found = (piece for piece in _disjoint(formula) if possible(region, piece))
    return [part for piece in found for part in _with_consequences(region, piece)]


def _disjoint(formula: Formula) -> list[Formula]:
    if isinstance(formula, (bool, Atom)) or not any(atom.signs == ZERO for atom in atoms(formula)):
        return [formula]
    found: list[Formula] = [True] if formula.every else []
    for k, part in enumerate(formula.parts):
        if formula.every:
            found = [both(piece, other) for piece in found for other in _disjoint(part)]
        else:
            earlier = all_of(map(negation, formula.parts[:k]))
            found += [both(earlier, piece) for piece in _disjoint(part)]
        if len(found) > _MOST_PIECES:
            return [formula]
    return [piece for piece in found if piece is not False]


def _with_consequences(region: Region, piece: Formula) -> Iterator[Formula]:
    """State what several equations imply, where that can be solved for a parameter or factored."""
    inner = region.where(piece)
    if inner.is_empty:
        return
    if (locus := locus_of(region.space, inner.facts)) is None or not locus.is_plain:
        yield piece
        return
    if locus.clusters is not None:
        yield from _by_clusters(inner, locus, piece)
        return
    for p in locus.ideal.basis[:4]:
        implied = inner.atom(p, ZERO)
        factors = factors_of(implied)
        is_solved = len(factors) == 1 and factors[0].size < 12 and inner.linear_rule(factors[0])
        if is_solved or (len(factors) > 1 and not any(map(locus.vanishes, factors))):
            yield from (both(piece, part) for part in pieces(inner, implied))
            return
    if possible(inner, True) and locus.narrow(all_of(inner.facts)) is not False:
        yield piece


def _by_clusters(inner: Region, locus: Locus, piece: Formula) -> Iterator[Formula]:
    """Give each simple point a piece of its own, and leave the others together."""
    facts, rest, is_left = all_of(inner.facts), piece, False
    for cluster in locus.clusters or ():
        if all(truth(facts, sign) is False for _, sign in locus.points(cluster)):
            continue
        if cluster.size > _MOST_SOLVED:
            is_left = True
            continue
        there = all_of(inner.space.atom(p, ZERO) for p in cluster.solved())
        rest = both(rest, negation(there))
        yield both(piece, there)
    if is_left:
        yield rest


def described(region: Region, path: Formula) -> Formula:
    """Return a branch's formula, with the equations that it comes to if they are shorter."""
    inner = region.where(path)
    if sum(atom.is_equation for atom in atoms(path)) < 2 or inner.is_empty:
        return path
    solved = [equation for equation, _ in inner.solved[len(region.solved) :]]
    options = [path, region.narrow(all_of([*solved, *inner.facts]))]
    locus = locus_of(region.space, inner.facts)
    if locus is not None and locus.is_exact and locus.is_plain:
        with suppress(TooCostly):
            options.append(region.narrow(all_of([*solved, *_restated(inner, locus)])))
    return min(options, key=lambda option: length(option)[1])


def _restated(inner: Region, locus: Locus) -> list[Formula]:
    """Return the same facts with a basis for the equations, if that is likely to be shorter."""
    ideal, facts = locus.ideal, list(inner.facts)
    if locus.clusters is not None:
        if (
            len(locus.clusters) != 1
            or len(locus.clusters[0].ideal.standard_monomials) > _MOST_RESTATED
        ):
            return facts
        ideal, points = locus.clusters[0].own_ideal(), list(locus.points(locus.clusters[0]))
        facts = [fact for fact in facts if not all(truth(fact, sign) for _, sign in points)]
    if len(ideal.basis[0]) > max(len(f.poly) for f in locus.equations):
        return list(inner.facts)
    return [*(inner.space.atom(p, ZERO) for p in ideal.generators()), *map(locus.narrow, facts)]
