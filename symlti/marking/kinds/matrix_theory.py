"""The four subspaces, and the singular value decomposition."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.matrices.singular import SingularDecomposition
from symlti.analysis.matrices.subspaces import Subspaces
from symlti.marking.kinds.coordinates_and_bases import by_span
from symlti.marking.registry import marks, record
from symlti.marking.task import Task, Wrong

_SPACES = {
    "range": ("column space", "image", "col", "im", "R(M)", "R(A)", "C(A)"),
    "kernel": ("null space", "null", "ker", "N(M)", "N(A)"),
    "row_space": ("row",),
    "left_kernel": ("left null space", "left null", "cokernel"),
}
record(Subspaces, required=tuple(_SPACES), labels=_SPACES, by=dict.fromkeys(_SPACES, by_span))


@marks(SingularDecomposition, unique=False)
def _decomposition(task: Task, key: SingularDecomposition, answer: Any) -> None:
    """Take any orthogonal U and V that give the matrix."""
    if isinstance(answer, (tuple, list)) and len(answer) == 3:
        answer = dict(zip("USV", answer, strict=True))
    labels = {"U": (), "S": ("Sigma", "Σ", "D"), "V": (), "Vt": ("V^T", "Vᵀ", "V'", "Vh")}
    parts = task.fields(answer, labels)
    last = "Vt" if "Vt" in parts and "V" not in parts else "V"
    task.fields(answer, labels, ("U", "S", last))
    U, S, V = (task.matrix(parts[x], *M.shape) for x, M in zip(("U", "S", last), key, strict=True))
    for name, claimed, M in zip("USV", (U, S, V), key, strict=True):
        if claimed.shape != M.shape:
            raise Wrong(
                "{} is {}×{}, and the answer is {}×{}".format(name, *M.shape, *claimed.shape)
            )
    V = _adjoint(V) if last == "Vt" else V
    task.each(
        [
            partial(task.equal, key.S, S, "S"),
            partial(task.equal, sp.eye(U.rows), _adjoint(U) * U, "UᵀU"),
            partial(task.equal, sp.eye(V.rows), _adjoint(V) * V, "VᵀV"),
            partial(task.equal, _decomposed(task, key), U * S * _adjoint(V), "U S Vᵀ"),
        ]
    )


def _adjoint(M: sp.MatrixBase) -> sp.MatrixBase:
    return M.T.xreplace({sp.I: -sp.I})  # the parameters are real, which sympy does not know


def _decomposed(task: Task, key: SingularDecomposition) -> sp.MatrixBase:
    if task.function is None:
        return key.U * key.S * _adjoint(key.V)
    return task.argument("M").reshape(*key.S.shape)
