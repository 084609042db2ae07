"""The gains of a regulator: any that give its poles, and its static gains."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from symlti.design.regulation.regulator import Regulator
from symlti.marking.kinds.system_answers import characteristic
from symlti.marking.registry import marks
from symlti.marking.task import Task


@marks("regulator")
def _regulator(task: Task, key: Regulator, answer: Any) -> None:
    parts = task.fields(answer, dict.fromkeys("KNML", ()), required=tuple("KNML"))
    K, N, M, L = (task.matrix(parts[x], *getattr(key, x).shape) for x in "KNML")
    claims = dict(zip("KNML", (K, N, M, L), strict=True))
    plant: Any = task.plant  # it has all four matrices
    is_misshapen = any(X.shape != getattr(key, x).shape for x, X in claims.items())
    if plant.D.shape == (1, 1) or is_misshapen:
        task.each(partial(task.equal, getattr(key, x), X, x) for x, X in claims.items())
        return
    task.attempt.unique = False
    (p, n), still = plant.C.shape, int(plant.is_discrete)
    closed: Any = key.sys
    E, F = closed.B[:n, p:], closed.D[:, p:]
    larger = plant.A.row_join(E).col_join(sp.zeros(E.cols, n).row_join(still * sp.eye(E.cols)))

    def loop(gain: sp.MatrixBase) -> sp.MatrixBase:
        return plant.A + key.sign * plant.B * gain

    def error(gain: sp.MatrixBase) -> sp.MatrixBase:
        return larger - gain * plant.C.row_join(F)

    def same_poles(wanted: sp.MatrixBase, found: sp.MatrixBase, what: str) -> None:
        mine, theirs = (sp.Matrix(characteristic(X)) for X in (wanted, found))
        task.equal(mine, theirs, f"the characteristic polynomial of the {what}")

    same_poles(loop(key.K), loop(K), "loop")
    same_poles(error(key.L), error(L), "observer")
    # The poles are stable, so the loop has one point of rest.
    forward, drift = N.row_join(M), still * sp.eye(n) - loop(K)
    state = drift.adjugate() * (plant.B * forward + sp.zeros(n, p).row_join(E))
    scale = (still * sp.eye(n) - loop(key.K)).det(method="berkowitz")
    found = (plant.C + key.sign * plant.D * K) * state / scale + plant.D * forward
    wanted = sp.eye(p).row_join(sp.zeros(*F.shape))
    task.equal(wanted, found + sp.zeros(p, p).row_join(F), "the static gain from (r, w)")
