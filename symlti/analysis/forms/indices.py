"""The chains b, Ab, A²b, ... that the inputs contribute, and their lengths: the indices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

from symlti.algebra import Mat, hstack, independent_columns, krylov_blocks, solve, vstack
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.realization.coordinates import note_system
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import Cases, cases_of, holds, public
from symlti.steps import Term, boxed, eq, note, noting, show
from symlti.systems.arguments import plant
from symlti.systems.duality import View
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike

Order = Literal["power", "chain"]
ORDERS = get_args(Order)
_MOST_STATES = 6  # beyond this the dependences between the columns are not written out


def chain_lengths(A: Mat, B: Mat, order: str = "power") -> tuple[int, ...]:
    """Return how many columns each input gives to a basis, when they are searched in this order."""
    if B.cols == 1 and holds(reachable(A, B)):
        return (A.rows,)
    lengths, basis = [0] * B.cols, B[:, :0]
    everyone = list(range(B.cols))
    for inputs in [everyone] if order == "power" else [[j] for j in everyone]:
        frontier = B[:, inputs]
        while inputs and basis.cols < A.rows:
            chosen = independent_columns(hstack(basis, frontier))
            kept = [j - basis.cols for j in chosen if j >= basis.cols]
            inputs, frontier = [inputs[j] for j in kept], frontier[:, kept]
            basis, frontier = hstack(basis, frontier), A @ frontier
            for j in inputs:
                lengths[j] += 1
    return tuple(lengths)


@dataclass(frozen=True)
class Chains:
    """A selection of columns of [B AB ...], grouped by input."""

    A: Mat
    B: Mat
    lengths: tuple[int, ...]

    @property
    def inputs(self) -> list[int]:
        """The inputs that contribute."""
        return [j for j, length in enumerate(self.lengths) if length]

    @property
    def ends(self) -> list[int]:
        """The place of the last column of each chain."""
        return [sum(self.lengths[: j + 1]) - 1 for j in self.inputs]

    def matrix(self) -> Mat:
        columns = (krylov_blocks(self.A, self.B[:, j], k) for j, k in enumerate(self.lengths))
        return hstack(self.B[:, :0], *[v for chain in columns for v in chain])

    def generators(self) -> Mat:
        """Return the rows of the inverse of `matrix` at the ends of the chains."""
        found = solve(self.matrix().T, Mat.eye(self.A.rows)[:, self.ends])
        assert found is not None
        return found.T

    def coordinates(self, generators: Mat) -> Mat:
        """Return Luenberger's T: each generator q, followed by qA, qA², ..."""
        rows = [
            column.T
            for i, j in enumerate(self.inputs)
            for column in krylov_blocks(self.A.T, generators[i, :].T, self.lengths[j])
        ]
        return vstack(self.A[:0, :], *rows)


def _combination(basis: Mat, column: Mat, names: list[Term]) -> Term:
    weights = solve(basis, column)
    assert weights is not None
    return show(sum(show(c) * name for c, name in zip(weights.flat(), names, strict=True) if c))


def note_selection(view: View, lengths: tuple[int, ...], order: str, label: str = "M") -> Term:
    """Note the search for independent columns, and return the name of the matrix of those kept.

    With no `label`, the indices are the answer, and that matrix is not shown.
    """
    words, several = view.words, len(lengths) > 1
    ports = [
        view.name(f"b_{{{j}}}" if several else "B", column, f"c_{{{j}}}" if several else "C")
        for j, column in enumerate(view.B.columns(), 1)
    ]
    view.rank_step(sum(lengths))
    if several:
        note("The @columns of $@B$ are", ports, B=view.name("B", view.B, "C"), again="", **words)
    note(
        "Search the @columns of the @ability matrix @how, and keep each that is independent of "
        "those kept before. Once one fails, so do all later ones of its @port.",
        how="power by power" if order == "power" else f"one {words['port']} after another",
        **words,
    )
    chosen = Chains(view.A, view.B, lengths).matrix()
    M = view.name(label, chosen)
    kept = [
        view.product(*view.powers(k), port)
        for port, length in zip(ports, lengths, strict=True)
        for k in range(length)
    ]
    if kept:
        note("That keeps @kept.", kept=kept)
    if several and kept and chosen.numeric is not None and chosen.rows <= _MOST_STATES:
        note(
            "The first that fails for each @port is a combination of those that are kept.",
            *[
                eq(view.product(*view.powers(k), port), _combination(chosen, view.A**k @ b, kept))
                for port, b, k in zip(ports, view.B.columns(), lengths, strict=True)
            ],
            **words,
        )
    counts = list(lengths)
    note(
        "The indices, which count those kept for each @port, are @counts.",
        counts=counts if label else boxed(counts),
        **words,
    )
    if kept and label:
        note("Group those kept by @port.", eq(M, view.beside(*kept), M.value), **words)
    return M


def _indices(view: View, order: str) -> Cases[tuple[int, ...]]:
    one_of(order, "order", ORDERS)
    A, B = view.A, view.B
    if noting():
        note_system(view.system)

    def lengths() -> tuple[int, ...]:
        found = chain_lengths(A, B, order)
        if noting() and A.rows and len(found) == 1:
            view.rank_step(found[0])
            note(
                "Once a @column depends on those before it, so do all later ones. So with one "
                "@port the index is this rank, @index.",
                index=boxed(found[0]),
                **view.words,
            )
        elif noting() and A.rows:
            note_selection(view, found, order, "")
        return found

    return cases_of(lengths, explain=True)


@public("Controllability indices")
def controllability_indices(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    order: Order = "power",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Cases[tuple[int, ...]]:
    """Return, for each input, how many independent columns of [B AB ...] it gives, as `Cases`.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    order : "power" or "chain"
        Search b₁ ... bₘ, Ab₁ ... Abₘ, ..., or b₁, Ab₁, ... first.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.controllability_indices("[0 0 0; 0 0 0; a 1 0]", "[1 0; 0 1; 0 0]")
    ⎧ (2, 1)  if a ≠ 0
    ⎩ (1, 2)  if a = 0
    """
    return _indices(View(plant(sys, B, dt=dt, assume=assume)), order)


@public("Observability indices")
def observability_indices(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    order: Order = "power",
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Cases[tuple[int, ...]]:
    """Return, for each output, how many independent rows of [C; CA; ...] it gives, as `Cases`.

    The parameters are those of `controllability_indices`, with `C` in place of `B`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.observability_indices("[0 1; 0 0]", "[1 0; 0 a]")
    ⎧ (1, 1)  if a ≠ 0
    ⎩ (2, 0)  if a = 0
    """
    return _indices(View(plant(sys, C=C, dt=dt, assume=assume), dual=True), order)
