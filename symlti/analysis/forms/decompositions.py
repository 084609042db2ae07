"""The controllable, observable and four-part Kalman decompositions."""

from __future__ import annotations

from dataclasses import dataclass

from symlti.algebra import Mat, block_diagonal, hstack, independent_columns, inverse, matrix
from symlti.analysis.forms import decomposition_notes as notes
from symlti.analysis.forms.companion import controllable_form, observable_form
from symlti.analysis.forms.decomposition_block_notes import companion_block
from symlti.analysis.forms.invariant_subspaces import generic_span
from symlti.analysis.realization.coordinates import CoordinateChange, changed, frozen, partition
from symlti.analysis.realization.minimal import LAYOUTS, Layout
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public, unrecorded
from symlti.logic.calls.generic import require_reachable
from symlti.steps import noting, silently
from symlti.systems.arguments import plant
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike
from symlti.systems.spans import Span, span_of
from symlti.values import Lines

_CAPTIONS = {
    "controllable": "Controllable decomposition, z = Tx: {} controllable, {} uncontrollable",
    "observable": "Observable decomposition, z = Tx: {} observable, {} unobservable",
    "kalman": (
        "Kalman decomposition, z = Tx: {} controllable and observable, {} only controllable, "
        "{} only observable, {} neither"
    ),
}


@dataclass(frozen=True, repr=False)
class Decomposition(CoordinateChange):
    """A system in coordinates that separate its parts. It unpacks as `sys, T`.

    Attributes
    ----------
    sys, T, T_inv, assuming
        As in `CoordinateChange`.
    sizes : tuple of int
        The number of states in each part, in order.
    kind : "controllable", "observable" or "kalman"
    """

    sizes: tuple[int, ...]
    kind: str

    def _caption(self) -> str:
        word = "reachable" if self.sys.is_discrete else "controllable"
        return _CAPTIONS[self.kind].format(*self.sizes).replace("controllable", word)

    def _lines(self, label: str) -> Lines:
        return partition(label, self.sizes)


def _in_companion_form(part: View, layout: Layout) -> tuple[Mat, Mat, tuple[int, ...]]:
    """Return the T of the canonical form of a pair, its inverse, and the indices."""
    with silently():
        make = observable_form if part.dual else controllable_form
        form = make(part.system.to_system(), layout=layout)
    return matrix(form.T), matrix(form.T_inv), form.indices


def _two_parts(view: View, layout: Layout | None) -> Decomposition:
    if layout is not None:
        one_of(layout, "layout", LAYOUTS)
    span, n = generic_span(view), view.system.n
    r, P = span.dimension, hstack(span.basis(), span.complement())
    T, T_inv = (P.T, inverse(P).T) if view.dual else (inverse(P), P)
    new = changed(view.system, T, T_inv)
    good = View(new, view.dual)
    if r < n:
        require_reachable(good.A[:r, :r], good.B[:r, :])
    if noting():
        notes.two_parts(view, span, T, T_inv, is_final=not (layout and r))
    if layout and r:
        first = Plant(good.A[:r, :r], good.B[:r, :], timebase=new.timebase)
        part = View(first.dual() if view.dual else first, view.dual)
        inner, inner_inv, indices = _in_companion_form(part, layout)
        rest, before = Mat.eye(n - r), (T, T_inv)
        T, T_inv = block_diagonal(inner, rest) @ T, T_inv @ block_diagonal(inner_inv, rest)
        if noting():
            companion_block(view, part, layout, indices, inner, before, (T, T_inv))
        new = changed(view.system, T, T_inv)
    if noting():
        notes.in_two_parts(view, new, T, T_inv, r)
    kind = "observable" if view.dual else "controllable"
    return Decomposition(new.to_system(), frozen(T), frozen(T_inv), (r, n - r), kind)


def _intersection(first: Span, second: Span) -> Span:
    if not first.free or not second.dimension:
        return second
    normals = hstack(first.annihilator().echelon, second.annihilator().echelon)
    return span_of(normals[:, independent_columns(normals)]).annihilator()


def _completing(inner: Span, outer: Span) -> Mat:
    """Return those basis vectors of a subspace that complete a basis of one inside it."""
    within = span_of(inner.echelon[outer.pivots, :])
    return outer.basis()[:, within.free]


def kalman_basis(reached: Span, hidden: Span) -> list[Mat]:
    """Return the columns for the four parts, from the reachable and unobservable subspaces."""
    both = _intersection(reached, hidden)
    V1, V2, V4 = _completing(both, reached), both.basis(), _completing(both, hidden)
    return [V1, V2, span_of(hstack(V1, V2, V4)).complement(), V4]


def _require_parts(new: Plant, sizes: tuple[int, ...]) -> None:
    """The zero blocks hold by continuity. Record that the other blocks hide nothing more."""
    first, second, third, _ = sizes
    moved = list(range(first + second))
    seen = [*range(first), *range(first + second, first + second + third)]
    if len(moved) < new.n:
        require_reachable(new.A[moved, moved], new.B[moved, :])
    if len(seen) < new.n:
        require_reachable(new.A[seen, seen].T, new.C[:, seen].T)


@public("Controllable decomposition")
def controllable_decomposition(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    layout: Layout | None = None,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Decomposition:
    """Return the z = Tx in which A = [A₁₁ A₁₂; 0 A₂₂], B = [B₁; 0], with (A₁₁, B₁) reachable.

    The columns of `T_inv` are a basis of the controllable subspace, and then unit vectors.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    layout : "lower", "upper", "right" or "left", optional
        Choose the basis so that (A₁₁, B₁) is in this layout of `controllable_form`.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.controllable_decomposition("[0 1; 1 0]", "[a; a]")
    >>> form.sizes, form.sys.A.tolist(), form.assuming
    ((1, 1), [[1, 1], [0, -1]], Ne(a, 0))
    >>> lt.controllable_decomposition("[1 0 0; 0 2 0; 0 0 a]", "[1; 1; 0]", layout="lower").sys.A
    Matrix([
    [ 0, 1, 0],
    [-2, 3, 0],
    [ 0, 0, a]])
    """
    return _two_parts(View(plant(sys, B, dt=dt, assume=assume)), layout)


@public("Observable decomposition")
def observable_decomposition(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    layout: Layout | None = None,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Decomposition:
    """Return the z = Tx in which A = [A₁₁ 0; A₂₁ A₂₂], C = [C₁ 0], with (A₁₁, C₁) observable.

    The rows of `T` span those of the observability matrix, and then come unit vectors. The
    parameters are those of `controllable_decomposition`, with `C` in place of `B`, and with the
    layouts of `observable_form`.

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.observable_decomposition("[1 0; 0 1]", "[1 a]")
    >>> form.sizes, form.T.tolist()
    ((1, 1), [[1, a], [0, 1]])
    """
    return _two_parts(View(plant(sys, C=C, dt=dt, assume=assume), dual=True), layout)


@public("Kalman decomposition")
def kalman_decomposition(
    sys: SystemLike,
    B: MatrixLike | None = None,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Decomposition:
    """Return coordinates z = Tx that split the state by controllability and observability.

    The order is: both, only controllable, only observable, neither. The first part alone has the
    transfer function. Controllable means reachable, in discrete time too. Give a system, or the
    matrices A, B and C with `dt` as for `controllable_decomposition`.

    Examples
    --------
    >>> import symlti as lt
    >>> sys = lt.ss("[-1 0; 0 -2]", "[1; a]", "[1 0]")
    >>> [(condition, form.sizes) for condition, form in lt.sweep(lt.kalman_decomposition, sys)]
    [(a ≠ 0, (1, 1, 0, 0)), (a = 0, (1, 0, 0, 1))]
    """
    system = plant(sys, B, C, dt=dt, assume=assume)
    reached, seen = generic_span(View(system)), generic_span(View(system, dual=True))
    with unrecorded():
        parts = kalman_basis(reached, seen.annihilator())
    T_inv, sizes = hstack(*parts), tuple(V.cols for V in parts)
    T = inverse(T_inv)
    new = changed(system, T, T_inv)
    _require_parts(new, sizes)
    if noting():
        notes.four_parts(system, reached, seen, parts, new, T)
    return Decomposition(new.to_system(), frozen(T), frozen(T_inv), sizes, "kalman")
