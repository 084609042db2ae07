"""Pole placement on any pair: move what can move, and name what cannot.

Everything here works on the pair of a `Pair`, and so gives observer gains by duality.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from symlti.algebra import Mat, Poly, charpoly, surely
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.forms.indices import Chains, chain_lengths
from symlti.analysis.forms.invariant_subspaces import quotient_map
from symlti.design.placement import bass_gura_notes, luenberger_notes, place_notes as notes
from symlti.design.placement.bass_gura import ackermann_gain
from symlti.design.placement.luenberger import block_design
from symlti.design.placement.obstacles import hidden_from, modes_are
from symlti.design.placement.pairs import Pair
from symlti.design.placement.targets import Target, counted, one_for_each_state, refuse_unpaired
from symlti.errors import NoSolutionError
from symlti.logic import is_certain
from symlti.logic.calls.generic import generically
from symlti.logic.calls.judge import this_run
from symlti.steps import note, noting
from symlti.systems.spans import Span, reachable_span

PlacementMethod = Literal["ackermann", "companion", "coefficients", "one_block"]
METHODS = get_args(PlacementMethod)


@dataclass(frozen=True)
class Split:
    """The reachable subspace of a pair, the pair on it, and the polynomial of the other modes."""

    span: Span
    part: Pair
    fixed: Poly


def split_pair(view: Pair) -> Split:
    span = reachable_span(view.A, view.B)
    # The coordinates on the subspace are the states at its pivots, which the gain then reads.
    part = view.part(*span.pair(view.A, view.B)) if span.free else view
    fixed = charpoly(quotient_map(view.A, span)) if span.free else Poly(1)
    if noting() and span.free:
        notes.unmoved_modes(view, span, part, fixed)
    return Split(span, part, fixed)


def reachable_gain(view: Pair, target: Poly, method: str = METHODS[0]) -> Mat | None:
    """Return the gain for a target of degree n, or None if the pair is not reachable."""
    A, B = view.A, view.B
    if not A.rows:
        return Mat.zeros(B.cols, 0)
    if B.cols == 1:
        K = ackermann_gain(A, B, target)
        if K is not None and noting():
            bass_gura_notes.one_input(view, target, K, method)
        return K
    lengths = chain_lengths(A, B)
    if sum(lengths) < A.rows:
        return None
    with this_run().postponing_equations():
        design = block_design(Chains(A, B, lengths), target, method == "one_block")
    if noting() and A.rows == 1:
        bass_gura_notes.one_state(view, target, design.K)
    elif noting():
        luenberger_notes.several_inputs(view, design)
    return design.K


def gain_on_part(view: Pair, parts: Split, target: Poly, method: str = METHODS[0]) -> Mat:
    """Return the gain that gives the reachable part the polynomial `target`."""
    if not parts.span.free:
        return surely(reachable_gain(view, target, method))
    if not parts.span.dimension:
        K = Mat.zeros(view.B.cols, view.A.rows)
        note("So any gain will do. Take", view.gain(K))
        return K
    if noting():
        notes.movable_part(parts.part, target)
    inner = surely(reachable_gain(parts.part, target, method))
    K = inner @ Mat.eye(view.A.rows)[parts.span.pivots, :]
    if noting():
        notes.whole_gain(view, parts.part, parts.span, K)
    return K


def _movable_target(view: Pair, parts: Split, target: Target) -> Poly:
    free = parts.span.dimension
    if target.count == free:
        return target.poly
    if target.count == view.A.rows:
        quotient, rest = divmod(target.poly, parts.fixed)
        if rest.is_zero():
            return quotient
    if noting():
        notes.not_among(view, target, parts.fixed)
    if not parts.span.free:
        raise NoSolutionError(
            f"Cannot place only {target}: all {counted(free, 'mode')} can move, and each needs a "
            "pole."
        )
    them = "it" if parts.fixed.written_degree() == 1 else "them"
    listing = "the list" if target.count == view.A.rows else f"a list of {view.A.rows}"
    movable = "pole" if free == 1 else f"{free} poles"
    advice = f" Include {them} in {listing}, or give only the {movable} that can move."
    raise NoSolutionError(
        f"Cannot place {target}: {modes_are(parts.fixed)} {hidden_from(view)}."
        + (advice if free else " No pole can move.")
    )


def placing_gain(
    view: Pair, target: Target, method: str = METHODS[0], owner: str = "the system"
) -> Mat:
    """Return the gain of the pair. It satisfies an identity, so it holds wherever it is defined."""
    n = view.A.rows
    refuse_unpaired(target, view.A, view.B)
    if target.count > n or (target.count < n and is_certain(reachable(view.A, view.B))):
        raise one_for_each_state(target, n, owner)
    if noting():
        notes.given_pair(view)
        notes.wanted_poles(view, target)

    def compute() -> Mat:
        if target.count == n and (K := reachable_gain(view, target.poly, method)) is not None:
            closed = target.poly
        else:
            parts = split_pair(view)
            movable = _movable_target(view, parts, target)
            K, closed = gain_on_part(view, parts, movable, method), movable * parts.fixed
        if noting():
            notes.closed_loop_check(view, K, closed)
        return K

    return generically(compute)
