"""Pole placement on any pair: move what can move, and name what cannot.

Everything here works on the pair of a `View`, and so gives observer gains by duality.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from symlti.algebra import Mat, Poly, charpoly
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.forms.indices import Chains, chain_lengths
from symlti.analysis.forms.invariant_subspaces import quotient_map
from symlti.design.placement import place_notes as notes
from symlti.design.placement.bass_gura import ackermann_gain
from symlti.design.placement.luenberger import block_design
from symlti.design.placement.obstacles import hidden_from, modes_are
from symlti.design.placement.targets import Target, counted, one_for_each_state, refuse_unpaired
from symlti.errors import NoSolutionError
from symlti.logic import is_certain
from symlti.logic.calls.generic import generically
from symlti.steps import heading, noting
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.spans import Span, reachable_span

PlacementMethod = Literal["ackermann", "companion", "coefficients"]
METHODS = get_args(PlacementMethod)


@dataclass(frozen=True)
class Split:
    """The reachable subspace of a pair, the pair on it, and the polynomial of the other modes."""

    span: Span
    part: View
    fixed: Poly


def split_pair(view: View) -> Split:
    span = reachable_span(view.A, view.B)
    # The coordinates on the subspace are the states at its pivots, which the gain then reads.
    part = Plant(*span.pair(view.A, view.B), timebase=view.system.timebase)
    fixed = charpoly(quotient_map(view.A, span)) if span.free else Poly(1)
    if noting() and span.free:
        notes.unmoved_modes(view, span, fixed)
    return Split(span, View(part.dual() if view.dual else part, view.dual), fixed)


def reachable_gain(view: View, target: Poly, method: str = METHODS[0]) -> Mat | None:
    """Return the gain for a target of degree n, or None if the pair is not reachable."""
    A, B = view.A, view.B
    if not A.rows:
        return Mat.zeros(B.cols, 0)
    if B.cols == 1:
        K = ackermann_gain(A, B, target)
        if K is not None and noting():
            notes.one_input(view, target, K, method)
        return K
    lengths = chain_lengths(A, B)
    if sum(lengths) < A.rows:
        return None
    design = block_design(Chains(A, B, lengths), target)
    if noting():
        notes.several_inputs(view, design)
    return design.K


def gain_on_part(view: View, parts: Split, target: Poly, method: str = METHODS[0]) -> Mat:
    """Return the gain that gives the reachable part the polynomial `target`."""
    if not parts.span.free:
        K = reachable_gain(view, target, method)
        assert K is not None
        return K
    if not parts.span.dimension:
        return Mat.zeros(view.B.cols, view.A.rows)
    with heading("The part that can be moved"):
        if noting():
            notes.movable_part(parts.part, target)
        inner = reachable_gain(parts.part, target, method)
        assert inner is not None
        K = inner @ Mat.eye(view.A.rows)[parts.span.pivots, :]
        if noting():
            notes.whole_gain(view, parts.span, K)
    return K


def _movable_target(view: View, parts: Split, target: Target) -> Poly:
    free = parts.span.dimension
    if target.count == free:
        return target.poly
    if not parts.span.free:
        raise NoSolutionError(
            f"Cannot place only {target}: all {counted(free, 'mode')} can move, and each needs a "
            "pole."
        )
    if target.count == view.A.rows:
        quotient, rest = divmod(target.poly, parts.fixed)
        if rest.is_zero():
            return quotient
    them = "it" if parts.fixed.written_degree() == 1 else "them"
    listing = "the list" if target.count == view.A.rows else f"a list of {view.A.rows}"
    movable = "pole" if free == 1 else f"{free} poles"
    advice = f" Include {them} in {listing}, or give only the {movable} that can move."
    raise NoSolutionError(
        f"Cannot place {target}: {modes_are(parts.fixed)} {hidden_from(view)}."
        + (advice if free else " No pole can move.")
    )


def placing_gain(
    view: View, target: Target, method: str = METHODS[0], owner: str = "the system"
) -> Mat:
    """Return the gain of the pair. It satisfies an identity, so it holds wherever it is defined."""
    n = view.A.rows
    refuse_unpaired(target, view.A, view.B)
    if target.count > n or (target.count < n and is_certain(reachable(view.A, view.B))):
        raise one_for_each_state(target, n, owner)
    if noting():
        notes.problem(view, target)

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
