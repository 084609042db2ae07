"""The four subspaces of a matrix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, independent_columns, nullspace, rank
from symlti.analysis.matrices import subspaces_notes as notes
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import Result, public
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.matrix_arguments import exact_matrix


@dataclass(frozen=True, repr=False)
class Subspaces(Result):
    """Bases of the four subspaces of a matrix M, as columns. They unpack in this order.

    Attributes
    ----------
    range, kernel : sympy matrix
        Of M. The subspace {0} has no columns.
    row_space, left_kernel : sympy matrix
        The range and the kernel of Mᵀ, which is conjugated if it is complex.
    """

    range: sp.ImmutableMatrix
    kernel: sp.ImmutableMatrix
    row_space: sp.ImmutableMatrix
    left_kernel: sp.ImmutableMatrix

    def __iter__(self) -> Iterator[sp.ImmutableMatrix]:
        return iter((self.range, self.kernel, self.row_space, self.left_kernel))

    def _caption(self) -> str:
        return f"Bases, as columns, for a matrix of rank {self.range.cols}"

    def _parts(self) -> list[tuple[str, object]]:
        return [(name, M if M.cols else "only 0") for name, M in super()._parts()]


def _range(M: Mat, size: int) -> Mat:
    """Return the first independent columns, or the identity where that holds more widely."""
    if size == M.rows and M.numeric is None:
        return Mat.eye(size)
    return M[:, independent_columns(M)]


@public("The four subspaces")
def subspaces(M: MatrixLike, *, assume: ConditionLike | None = None) -> Subspaces:
    """Return bases, as columns, of the range, kernel, row space and left kernel of `M`.

    The kernel is orthogonal to the row space, and the left kernel to the range.

    Parameters
    ----------
    M : matrix
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> spaces = lt.subspaces("[1 a; 2 2a]")
    >>> spaces.range.tolist(), spaces.kernel.tolist()
    ([[1], [2]], [[a], [-1]])
    """
    take_assumptions(assume)
    exact = exact_matrix(M, "M")
    size = rank(exact)
    bases = [basis for X in (exact, exact.H) for basis in (_range(X, size), _kernel(X, size))]
    if noting():
        notes.by_reduction(exact, *bases)
    return Subspaces(*(basis.to_sympy().as_immutable() for basis in bases))


def _kernel(M: Mat, size: int) -> Mat:
    return Mat.zeros(M.cols, 0) if size == M.cols else nullspace(M)
