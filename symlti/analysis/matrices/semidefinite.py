"""Positive semidefiniteness."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from symlti.algebra import Mat, Scalar, charpoly, det
from symlti.algebra.linalg.sparsity import diagonal_blocks
from symlti.analysis.explaining.case_notes import explaining
from symlti.analysis.matrices import semidefinite_notes as notes
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import Condition, Formula, all_of, all_vanish, answer, both, nonnegative, public
from symlti.logic.calls.judge import this_run
from symlti.systems.arguments import take_assumptions
from symlti.systems.matrix_arguments import square_matrix

_MOST_ROWS = 4  # of a block whose 2ⁿ - 1 principal minors are taken one by one


def semidefinite(M: Mat) -> Formula:
    """Return the formula that a Hermitian matrix has no negative eigenvalue. Never asks."""
    blocks = diagonal_blocks([[bool(x) for x in row] for row in M.tolist()])
    return all_of(nonnegative(x) for rows in blocks for x in _deciding_numbers(M[rows, rows]))


def _deciding_numbers(M: Mat) -> Iterator[Scalar]:
    """Yield the principal minors, or for a large matrix their sums by order, which decide too."""
    if M.rows > _MOST_ROWS:
        yield from (M[i, i] for i in range(M.rows))
        yield from reversed(charpoly(-M).coeffs())
        return
    for size in range(1, M.rows + 1):
        yield from (det(M[rows, rows]) for rows in combinations(range(M.rows), size))


@public("Positive semidefiniteness")
def is_positive_semidefinite(M: MatrixLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which `M` is symmetric and xᵀMx ≥ 0 for every x.

    Every principal minor must be nonnegative, not only the leading ones. A complex matrix must be
    Hermitian.

    Parameters
    ----------
    M : matrix
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `M` is symmetric for no parameter values. Books disagree about such a matrix.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_positive_semidefinite("[0 0; 0 a]")
    positive semidefinite iff a ≥ 0
    """
    take_assumptions(assume)
    exact = square_matrix(M, "M")
    symmetric = all_vanish((exact - exact.H).flat())
    if symmetric is False and this_run().needs() is True:  # on a branch of sweep, it is one case
        raise InputError(
            f"M must be {'symmetric' if exact.is_real() else 'Hermitian'}, and is not. For the "
            "sign of its quadratic form, ask about (M + M')/2."
        )
    form = (exact + exact.H) / 2
    formula = both(symmetric, semidefinite(form))
    result = answer(formula, "positive semidefinite", noun="the matrix is")
    if explaining(result):
        notes.principal_minors(exact, form, symmetric, result)
    return result
