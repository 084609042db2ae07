"""The controllable and observable canonical forms, Luenberger's, and Brunovský's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp

from symlti.algebra import Mat, charpoly, hstack, inverse, is_invertible, vstack
from symlti.analysis.forms import companion_notes as notes
from symlti.analysis.forms.indices import ORDERS, Chains, Order, chain_lengths
from symlti.analysis.forms.invariant_subspaces import refuse_unreachable
from symlti.analysis.realization.coordinates import CoordinateChange, changed, frozen, partition
from symlti.analysis.realization.minimal import LAYOUTS, Layout
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public, unrecorded
from symlti.steps import noting
from symlti.systems.arguments import is_system, plant
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike
from symlti.systems.realization import companion
from symlti.values import Lines

_TRANSPOSED = {"lower": "right", "upper": "left", "right": "lower", "left": "upper"}
_PLACES = {
    "lower": "last row",
    "upper": "first row",
    "right": "last column",
    "left": "first column",
}


@dataclass(frozen=True, repr=False)
class CanonicalForm(CoordinateChange):
    """A system in companion form, or in Luenberger's. It unpacks as `sys, T`.

    Attributes
    ----------
    sys, T, T_inv, assuming
        As in `CoordinateChange`.
    indices : tuple of int
        The size of the block of each input, or of each output. It is 0 for a dependent one.
    kind : "controllable" or "observable"
    layout : "lower", "upper", "right" or "left"
    """

    indices: tuple[int, ...]
    kind: str
    layout: str

    def _caption(self) -> str:
        blocks = f" of each block, with indices {self.indices}" * (len(self.indices) > 1)
        place = _PLACES[self.layout]
        return f"{self.kind.capitalize()} form, z = Tx: coefficients in the {place}{blocks}"

    def _lines(self, label: str) -> Lines:
        return partition(label, self.indices)


@dataclass(frozen=True, repr=False)
class BrunovskyForm(CoordinateChange):
    """Chains of integrators, reached by z = Tx and u = -Kx + Nv. It unpacks as `sys, T`.

    Attributes
    ----------
    sys : StateSpace
        (T(A - BK)T⁻¹, TBN, (C - DK)T⁻¹, DN).
    T, T_inv, assuming
        As in `CoordinateChange`.
    K, N : sympy matrix
        The feedback, and the invertible change of inputs.
    indices : tuple of int
        The length of the chain of each new input, longest first.
    sign : -1 or 1
        With 1, the feedback is u = Kx + Nv.
    """

    K: sp.ImmutableMatrix
    N: sp.ImmutableMatrix
    indices: tuple[int, ...]
    sign: int = -1

    def _caption(self) -> str:
        law = "-Kx" if self.sign < 0 else "Kx"
        return f"Brunovský form, z = Tx and u = {law} + Nv: indices {self.indices}"

    def _parts(self) -> list[tuple[str, Any]]:
        return [*super()._parts(), ("K", self.K), ("N", self.N)]


def _selected(view: View, order: str, wanted: str) -> Chains:
    """Select a basis. Record that it is one: with one input, that is controllability."""
    refuse_unreachable(view, wanted)
    if view.B.cols == 1:
        return Chains(view.A, view.B, (view.system.n,))
    with unrecorded():
        chains = Chains(view.A, view.B, chain_lengths(view.A, view.B, order))
    is_invertible(chains.matrix())
    return chains


def _lower_basis(chains: Chains) -> tuple[Mat, Mat, Mat | None]:
    """Return T, its inverse and, if it comes free, the new A, for the layout "lower"."""
    T = chains.coordinates(chains.generators())
    if len(chains.inputs) != 1:
        return T, inverse(T), None
    # Horner's rule gives the columns of the inverse, from the last to the first, with no division.
    p, b = charpoly(chains.A), chains.B[:, chains.inputs]
    columns = [b]
    for c in reversed(p.coeffs()[1:-1]):
        columns.insert(0, chains.A @ columns[0] + b * c)
    return T, hstack(*columns), companion(p)


def _right_basis(chains: Chains) -> tuple[Mat, Mat, Mat | None]:
    M = chains.matrix()
    return inverse(M), M, companion(charpoly(chains.A)).T if len(chains.inputs) == 1 else None


def _canonical(view: View, layout: str, order: str) -> CanonicalForm:
    one_of(layout, "layout", LAYOUTS)
    one_of(order, "order", ORDERS)
    kind, own = ("observable", _TRANSPOSED[layout]) if view.dual else ("controllable", layout)
    chains = _selected(view, order, f"{kind} form")
    with unrecorded():
        T, T_inv, A = (_lower_basis if own in ("lower", "upper") else _right_basis)(chains)
    if noting():
        notes.basis(view, chains, order, own, T, T_inv)
    if own in ("upper", "left"):
        sizes = [chains.lengths[j] for j in chains.inputs]
        flip = [end - k for end, size in zip(chains.ends, sizes, strict=True) for k in range(size)]
        T, T_inv, A = T[flip, :], T_inv[:, flip], A and A[flip, flip]
    if view.dual:
        T, T_inv, A = T_inv.T, T.T, A and A.T
    new = changed(view.system, T, T_inv, A)
    if noting():
        notes.result(view.system, new, T, T_inv, chains, own, _PLACES[layout])
    return CanonicalForm(new.to_system(), frozen(T), frozen(T_inv), chains.lengths, kind, layout)


def _before_layout(sys: Any, second: Any, layout: Any) -> tuple[Any, Any]:
    """Sort out `f(sys, layout)` from `f(A, B, layout)`: return B, if any, and the layout."""
    is_layout = isinstance(second, str) and (second in LAYOUTS or is_system(sys))
    return (None, second) if is_layout else (second, layout)


@public("Controllable canonical form")
def controllable_form(
    sys: SystemLike,
    B: MatrixLike | None = None,
    layout: Layout = "lower",
    *,
    order: Order = "power",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> CanonicalForm:
    """Return the companion form, or Luenberger's for several inputs, with the T of z = Tx.

    With one input it assumes exactly controllability. With several, it assumes that the columns
    which are chosen for generic parameter values stay independent.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`. After a system, the layout may take this place.
    layout : "lower", "upper", "right" or "left"
        The coefficients stand in the last row of A with B = eₙ, in the first row with B = e₁, in
        the last column with B = e₁, or in the first column with B = eₙ.
    order : "power" or "chain"
        Choose columns in the order b₁ ... bₘ, Ab₁ ... Abₘ, ..., or b₁, Ab₁, ... first. Only the
        first is sure to give Luenberger's shape of B.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the system is not reachable. The message names the modes.

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.controllable_form(lt.ss("[0 a; 2 -1]", "[0; 1]"))
    >>> form.sys.A.tolist(), form.T.tolist(), form.assuming
    ([[0, 1], [2*a, -1]], [[1/a, 0], [0, 1]], Ne(a, 0))
    """
    B, layout = _before_layout(sys, B, layout)
    return _canonical(View(plant(sys, B, dt=dt, assume=assume)), layout, order)


@public("Observable canonical form")
def observable_form(
    sys: SystemLike,
    C: MatrixLike | None = None,
    layout: Layout = "right",
    *,
    order: Order = "power",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> CanonicalForm:
    """Return the dual of `controllable_form`, whose parameters it shares, with the T of z = Tx.

    The coefficients stand in the last column of A with C = eₙᵀ ("right"), in the first column with
    C = e₁ᵀ ("left"), in the last row with C = e₁ᵀ ("lower"), or in the first row with C = eₙᵀ
    ("upper").

    Raises
    ------
    NoSolutionError
        If the system is not observable. The message names the modes.

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.observable_form(lt.ss("[0 a; 2 -1]", C="[1 0]"))
    >>> form.sys.A.tolist(), form.sys.C.tolist(), form.assuming
    ([[0, 2*a], [1, -1]], [[0, 1]], Ne(a, 0))
    """
    C, layout = _before_layout(sys, C, layout)
    return _canonical(View(plant(sys, C=C, dt=dt, assume=assume), dual=True), layout, order)


@public("Brunovský form")
def brunovsky_form(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    sign: Literal[-1, 1] = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> BrunovskyForm:
    """Return the z = Tx and u = -Kx + Nv that turn a system into chains of integrators (or delays).

    The longest chain comes first. If B has dependent columns, the last new inputs do nothing.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    sign : -1 or 1
        With 1, the feedback is u = Kx + Nv.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the system is not reachable. The message names the modes.

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.brunovsky_form("[0 1; -k -c]", "[0; 1]")
    >>> form.sys.A.tolist(), form.K.tolist()
    ([[0, 1], [0, 0]], [[-k, -c]])
    """
    one_of(sign, "sign", (-1, 1))
    system = plant(sys, B, dt=dt, assume=assume)
    chains, m = _selected(View(system), "power", "Brunovský form"), system.B.cols
    with unrecorded():
        T, T_inv, _ = _lower_basis(chains)
        if noting():
            is_sorted = list(chains.lengths) == sorted(chains.lengths, reverse=True)
            notes.basis(View(system), chains, "power", "lower" if is_sorted else "upper", T, T_inv)
        inputs = sorted(range(m), key=lambda j: -chains.lengths[j])
        indices = tuple(chains.lengths[j] for j in inputs)
        states = [sum(chains.lengths[:j]) + k for j in inputs for k in range(chains.lengths[j])]
        T, T_inv, r = T[states, :], T_inv[:, states], len(chains.inputs)
        last = T[[sum(indices[: i + 1]) - 1 for i in range(r)], :]
        # Before the sorting, this is triangular with ones on its diagonal.
        gains = vstack(last @ system.B, Mat.eye(m)[inputs[r:], :])
        drifts = vstack(last @ system.A, Mat.zeros(m - r, system.n))
        N = inverse(gains)
    K = N @ drifts
    C, D = (None, None) if system.given_C is None else (system.C - system.D @ K, system.D @ N)
    new = changed(Plant(system.A - system.B @ K, system.B @ N, C, D, system.timebase), T, T_inv)
    if noting() and system.n:
        notes.brunovsky_feedback(system, new, T, T_inv, gains, drifts, N, chains.lengths, sign)
    gain, change = frozen(K * -sign), frozen(N)
    return BrunovskyForm(new.to_system(), frozen(T), frozen(T_inv), gain, change, indices, sign)
