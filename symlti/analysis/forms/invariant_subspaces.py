"""The controllable and unobservable subspaces, and the modes that they leave out."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    charpoly,
    fixed_polynomial,
    hstack,
    krylov_blocks,
    rank,
)
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.forms import decomposition_notes as notes
from symlti.analysis.realization.coordinates import note_system
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import holds, is_branching, public, unrecorded
from symlti.logic.calls.generic import denominator, require_reachable
from symlti.notation import text
from symlti.steps import boxed, noting, obstacle
from symlti.systems.arguments import plant
from symlti.systems.duality import View
from symlti.systems.models import SystemLike
from symlti.systems.spans import Span, reachable_span


def generic_span(view: View) -> Span:
    """Return the span of [B AB ...]. If that can be everything, record exactly where it is."""
    if holds(reachable(view.A, view.B)):
        return Span.whole(view.system.n)
    with unrecorded():
        return reachable_span(view.A, view.B)


def _lasting_span(view: View) -> Span:
    """Return the span of [B AB ...], and record that its dimension does not drop."""
    span = generic_span(view)
    if span.free and span.dimension and not is_branching():
        if all(denominator(x).is_never_zero() for x in span.echelon.flat()):
            require_reachable(*span.pair(view.A, view.B))
        else:
            rank(hstack(*krylov_blocks(view.A, view.B, span.dimension)))
    return span


def _independent(basis: Mat) -> sp.Matrix:
    rank(basis)
    return basis.to_sympy()


def quotient_map(A: Mat, span: Span) -> Mat:
    """Return what A does to the free coordinates, modulo an invariant subspace."""
    return span.annihilator().echelon.T @ A[:, span.free]


def _lost_modes(view: View) -> list[sp.Expr]:
    span = _lasting_span(view)
    quotient = quotient_map(view.A, span)
    p = charpoly(quotient) if span.free else Poly(1)
    found = roots_of(p)
    if noting():
        notes.hidden_modes(view, span, quotient, p, found)
    return found


def refuse_unreachable(view: View, wanted: str) -> None:
    """Record that the pair is reachable, or raise an error that names the modes that are not."""
    if holds(reachable(view.A, view.B)):
        return
    fixed = fixed_polynomial(view.A, view.B)
    if noting():
        note_system(view.system)
        view.rank_step(view.system.n - fixed.written_degree())
        obstacle(
            "That is less than the order, @n. A change of coordinates keeps this rank, and in the "
            "form it would be full. So there is @none.",
            n=view.system.n,
            none=boxed(f"no {wanted}"),
        )
    modes = [text(x) for x in dict.fromkeys(roots_of(fixed))]
    subject = f"mode at {modes[0]} is" if len(modes) == 1 else f"modes at {', '.join(modes)} are"
    kind = "observable" if view.dual else "controllable"
    raise NoSolutionError(
        f"There is no {wanted}: the {subject} un{view.words['able']}. "
        f"{kind}_decomposition separates the part that has one, and layout= puts that part in it."
    )


@public("Controllable subspace")
def controllable_subspace(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a basis, as columns, of range [B AB ... Aⁿ⁻¹B]: the states that can be reached from 0.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.controllable_subspace("[1 0; 0 1]", "[1; a]").tolist()
    [[1], [a]]
    """
    view = View(plant(sys, B, dt=dt, assume=assume))
    span = _lasting_span(view)
    if noting():
        notes.subspace(view, span)
    return _independent(span.basis())


@public("Unobservable subspace")
def unobservable_subspace(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a basis, as columns, of kernel [C; CA; ...; CAⁿ⁻¹]: the states that give no output.

    The parameters are those of `controllable_subspace`, with `C` in place of `B`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.unobservable_subspace("[1 0; 0 1]", "[1 a]").tolist()
    [[a], [-1]]
    """
    view = View(plant(sys, C=C, dt=dt, assume=assume), dual=True)
    span = _lasting_span(view)
    if noting():
        notes.subspace(view, span)
    return _independent(span.annihilator().basis())


@public("Uncontrollable modes")
def uncontrollable_modes(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> list[sp.Expr]:
    """Return the eigenvalues that no feedback moves, with multiplicity.

    They are those of the uncontrollable block. The parameters are as for `controllable_subspace`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.uncontrollable_modes("[0 1; 0 a]", "[1; 0]")
    [a]
    """
    return _lost_modes(View(plant(sys, B, dt=dt, assume=assume)))


@public("Unobservable modes")
def unobservable_modes(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> list[sp.Expr]:
    """Return the eigenvalues that do not show in the output, with multiplicity.

    They are those of the unobservable block. The parameters are as for `unobservable_subspace`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.unobservable_modes("[a 1; 0 0]", "[0 1]")
    [a]
    """
    return _lost_modes(View(plant(sys, C=C, dt=dt, assume=assume), dual=True))
