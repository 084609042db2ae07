"""Reading the weights of a cost, or the covariances of noise, and checking that they are such."""

from __future__ import annotations

from typing import Any

from symlti.algebra import Mat, det
from symlti.algebra.real.spectral_quotients import left_quotient
from symlti.analysis.matrices.semidefinite import semidefinite
from symlti.errors import InputError, NoSolutionError
from symlti.logic import Formula, all_of, all_vanish, holds, positive
from symlti.logic.calls.judge import this_run
from symlti.steps import obstacle
from symlti.systems.matrix_arguments import exact_matrix


def require_real(**matrices: Mat) -> None:
    for name, M in matrices.items():
        if not M.is_real():
            raise InputError(f"{name} is complex. A Riccati equation needs real matrices here.")


def _weight(value: Any, name: str, size: int, each: str) -> Mat:
    """A number stands for that multiple of the identity."""
    if value is None:
        raise InputError(f"The argument {name} is missing. It has a row and a column for {each}.")
    if (M := exact_matrix(value, name)).shape == (1, 1):
        return Mat.eye(size) * M[0, 0]
    return exact_matrix(value, name, (size, size), f"one row and one column for {each}")


def _require(formula: Formula, name: str, quality: str, M: Mat, why: str = "") -> None:
    """A weight that fails at every parameter value is a slip. Otherwise this is one case."""
    is_whole = this_run().needs() is True
    if holds(formula):
        return
    message = f"{name} is not {quality}.{why}"
    if is_whole and this_run().needs() is True:
        raise InputError(message)
    obstacle(
        "Here this weight is not @quality.", {name.replace("⁻¹Nᵀ", "^{-1}N^T"): M}, quality=quality
    )
    raise NoSolutionError(message)


def read_weights(
    Q: Any, R: Any, N: Any, sizes: tuple[int, int], words: tuple[str, str]
) -> tuple[Mat, Mat, Mat]:
    """Take symmetric Q and R, and N, with R > 0 and Q - NR⁻¹Nᵀ ≥ 0.

    `words` say what the rows of Q and of R stand for.
    """
    Q, R = _weight(Q, "Q", sizes[0], words[0]), _weight(R, "R", sizes[1], words[1])
    if N is None or exact_matrix(N, "N") == Mat.zeros(1, 1):
        N = Mat.zeros(*sizes)
    else:
        N = exact_matrix(N, "N", sizes, f"one row for {words[0]} and one column for {words[1]}")
    require_real(Q=Q, R=R, N=N)
    for name, M in (("Q", Q), ("R", R)):
        advice = f" ({name} + {name}')/2 has the same quadratic form."
        _require(all_vanish((M - M.T).flat()), name, "symmetric", M, advice)
    Q, R = (Q + Q.T) / 2, (R + R.T) / 2
    minors = (det(R[:k, :k]) for k in range(1, R.rows + 1))
    _require(all_of(map(positive, minors)), "R", "positive definite", R)
    _require(semidefinite(Q), "Q", "positive semidefinite", Q)
    if any(N.flat()):
        rest, advice = Q - N @ left_quotient(R, N.T), " N is too large for Q and R."
        _require(semidefinite(rest), "Q - NR⁻¹Nᵀ", "positive semidefinite", rest, advice)
    return Q, R, N
