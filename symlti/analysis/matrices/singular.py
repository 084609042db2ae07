"""Singular values, and the singular value decomposition."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Scalar, nullspace, rank
from symlti.analysis.matrices import singular_notes as notes
from symlti.analysis.matrices.gram_spectrum import (
    Level,
    eigenvectors_at,
    levels_of,
    orthogonalized,
)
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import Result, public
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.matrix_arguments import exact_matrix


@dataclass(frozen=True, repr=False)
class SingularDecomposition(Result):
    """M = U S Vᵀ. It unpacks as `U, S, V`.

    Attributes
    ----------
    U, V : sympy matrix
        Square, with orthonormal columns.
    S : sympy matrix
        Of the shape of M, with the singular values on its diagonal in falling order.
    """

    U: sp.ImmutableMatrix
    S: sp.ImmutableMatrix
    V: sp.ImmutableMatrix

    def __iter__(self) -> Iterator[sp.ImmutableMatrix]:
        return iter((self.U, self.S, self.V))

    def _caption(self) -> str:
        return f"Singular value decomposition M = USV{'*' if self.V.has(sp.I) else 'ᵀ'}"


def _tall(M: Mat) -> Mat:
    """Return M or its conjugate transpose, whichever gives the smaller MᵀM."""
    return M if M.rows >= M.cols else M.H


@public("Singular values")
def singular_values(M: MatrixLike, *, assume: ConditionLike | None = None) -> list[sp.Expr]:
    """Return the square roots of the eigenvalues of MᵀM in falling order.

    There are min(rows, columns) of them. A complex `M` is conjugated as well as transposed.

    Parameters
    ----------
    M : matrix
    assume : text or sympy boolean, optional

    Warns
    -----
    AssumptionWarning
        If their order depends on the parameters. `sweep` gives each order.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.singular_values("[1 a; -a 1]")
    [sqrt(a**2 + 1), sqrt(a**2 + 1)]
    """
    take_assumptions(assume)
    exact = exact_matrix(M, "M")
    tall = _tall(exact)
    levels = levels_of(tall.H @ tall)
    if noting() and levels:
        notes.values(exact, tall.H @ tall, levels, are_the_answer=True)
    return [level.singular_value for level in levels]


def _unit(v: Mat, level: Level) -> sp.Matrix:
    """Return a vector that is not zero, over its length."""
    length = level.root_of((v.H @ v)[0, 0])
    return sp.Matrix([level.put_in(x) / length for x in v.flat()])


@public("Singular value decomposition")
def svd(M: MatrixLike, *, assume: ConditionLike | None = None) -> SingularDecomposition:
    """Return `U, S, V` with M = U S Vᵀ, where U and V are square and orthogonal.

    S has the shape of `M`, with the singular values in falling order. The third factor is V, where
    numpy gives Vᵀ. For a complex `M`, U and V are unitary, and V is conjugated as well.

    Parameters
    ----------
    M : matrix
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> U, S, V = lt.svd("[0 a; 0 0]", assume="a > 0")
    >>> S.tolist(), V.tolist()
    ([[a, 0], [0, 0]], [[0, 1], [1, 0]])
    """
    take_assumptions(assume)
    exact = exact_matrix(M, "M")
    tall, size = _tall(exact), rank(exact)
    gram = tall.H @ tall
    levels = levels_of(gram)
    pairs: list[tuple[Level, Mat]] = []
    while len(pairs) < size:
        level = levels[len(pairs)]
        pairs += [(level, v) for v in eigenvectors_at(gram, level)]
    nothing = Level(sp.S.Zero, sp.S.Zero, Scalar.of(0))
    kernels = [orthogonalized(nullspace(X)) if size < X.cols else [] for X in (tall, tall.H)]
    right = [_unit(v, level) for level, v in pairs] + [_unit(v, nothing) for v in kernels[0]]
    left = [_unit(tall @ v, level) for level, v in pairs] + [_unit(u, nothing) for u in kernels[1]]
    U, V = (sp.ImmutableMatrix(sp.Matrix.hstack(*columns)) for columns in (left, right))
    diagonal = {(k, k): level.singular_value for k, (level, _) in enumerate(pairs)}
    S = sp.ImmutableMatrix(*exact.shape, lambda i, j: diagonal.get((i, j), 0))
    result = SingularDecomposition(U, S, V) if tall is exact else SingularDecomposition(V, S, U)
    if noting() and levels:
        notes.values(exact, gram, levels, are_the_answer=False)
        notes.vectors(exact, pairs, kernels, *result)
    return result
