"""Optimal gains and Riccati solutions. They are unique, so what is added here is the reason."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symlti.algebra.real.numerical_roots import numerical_roots
from symlti.analysis.stability.stable import is_stable
from symlti.design.optimal.designs import KalmanGain, OptimalGain
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.regulators import estimator_problem, regulator_problem
from symlti.marking.kinds.quantities import same_entries
from symlti.marking.kinds.state_gains import read_gain
from symlti.marking.registry import marks, record
from symlti.marking.task import Task, Wrong

_CLOSE = 0.02  # relative. It chooses only the words for an answer that is known to be wrong.


class _Posed:
    """The matrices of the question, as those of a regulator with u = -Kx."""

    def __init__(self, task: Task) -> None:
        name = getattr(task.function, "__name__", "")
        given = {"dt": name == "dare", "sys": task.arguments.get("A"), **task.arguments}
        read: Callable[..., Quadratic] = estimator_problem if name == "lqe" else regulator_problem
        letters = "GCQRN" if name == "lqe" else "BQRN"

        def matrices() -> tuple[Any, ...]:
            p = read(given["sys"], *map(given.get, letters), given["dt"], None)
            return p.timebase.discrete, *(M.to_sympy() for M in (p.A, p.B, p.Q, p.R, p.N))

        self.discrete, self.A, self.B, self.Q, self.R, self.N = task.run(matrices)

    def gain(self, P: sp.MatrixBase) -> tuple[sp.MatrixBase, sp.MatrixBase]:
        """Return the gain of `P`, and the quadratic term of the equation less the other terms."""
        A, B = self.A, self.B
        weight = self.R + B.T * P * B if self.discrete else self.R
        row = (B.T * P * A if self.discrete else B.T * P) + self.N.T
        K = weight.adjugate() * row / weight.det(method="berkowitz")
        return K, row.T * K - self.Q - (A.T * P * A - P if self.discrete else A.T * P + P * A)


def _where_unstable(task: Task, posed: _Posed, K: sp.MatrixBase) -> dict[Any, Any] | None:
    if K.has(sp.zoo, sp.nan):
        return None
    stable = task.run(lambda: is_stable(posed.A - posed.B * K, dt=posed.discrete))
    point = task.within(stable.assuming).point(~stable.expr)
    return None if point is None else dict.fromkeys(task.names, 1) | point


def _folded_poles(posed: _Posed, K: sp.MatrixBase, point: dict[Any, Any]) -> list[complex]:
    """Return the loop's polynomial, with each unstable root reflected in the boundary."""
    loop = (posed.A - posed.B * K).subs(point).evalf(20)
    coefficients = [1 + 0j]
    for root in map(complex, numerical_roots(loop.charpoly().all_coeffs())):
        if posed.discrete:
            root = 1 / root if abs(root) > 1 else root
        else:
            root = -root if root.real > 0 else root
        coefficients = [
            a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)
        ]
    return coefficients


def _gain(task: Task, key: sp.MatrixBase, answer: Any, letter: str) -> None:
    claimed = read_gain(task, key, answer, letter)
    wrong = task.failure(partial(same_entries, task, key, claimed))
    if wrong is None:
        return
    if task.function is not None and claimed.shape == key.shape:
        posed, sign = _Posed(task), task.arguments.get("sign", -1)
        right, K = (M.T if letter == "L" else -sign * M for M in (key, task.typed(claimed)))
        if (point := _where_unstable(task, posed, K)) is not None:
            pairs = zip(*(_folded_poles(posed, M, point) for M in (right, K)), strict=True)
            if all(abs(x - y) <= _CLOSE * (abs(x) + _CLOSE) for x, y in pairs):
                wrong.reason = (
                    "the gain comes from a solution of the Riccati equation that does not "
                    "stabilize the loop: take the other root"
                )
            else:
                wrong.reason = f"the gain does not stabilize the loop: {wrong.reason}"
    raise wrong


@marks("care", "dare")
def _solution(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    claimed = task.matrix(answer, *key.shape)
    wrong = task.failure(partial(same_entries, task, key, claimed))
    if wrong is None:
        return
    if task.function is not None and claimed.shape == key.shape:
        posed, P = _Posed(task), task.typed(claimed)
        K, residual = posed.gain(P)
        if (point := _where_unstable(task, posed, K)) is not None:
            size, gap = (abs(complex(M.subs(point).evalf().norm())) for M in (P, residual))
            if gap <= _CLOSE * size:
                wrong.reason = (
                    "the matrix solves the Riccati equation, but does not stabilize the loop: take "
                    "the other root"
                )
            else:
                wrong.reason = f"the matrix does not stabilize the loop: {wrong.reason}"
    raise wrong


def _poles(task: Task, key: tuple[sp.Expr, ...], answer: Any) -> None:
    task.compare(list(key), answer)  # as a list, in any order


_LABELS = {"P": ("S", "X"), "poles": ("eigenvalues", "E")}
record(
    OptimalGain,
    labels={"K": ("F", "gain"), **_LABELS},
    by={"K": partial(_gain, letter="K"), "P": _solution, "poles": _poles},
)
record(
    KalmanGain,
    labels={"L": ("K", "gain"), **_LABELS},
    by={"L": partial(_gain, letter="L"), "P": _solution, "poles": _poles},
)


@marks("spectral_factor")
def _factor(task: Task, key: sp.Expr, answer: Any) -> None:
    """The negative of the factor has the same product, and is as stable."""
    claimed = task.expression(answer)
    wrong = task.failure(partial(task.equal, key, claimed, "g"))
    if wrong is None or task.fits(partial(task.equal, -key, claimed)):
        return
    for x in sp.Tuple(key).free_symbols & {task.named("s"), task.named("z")}:
        image = 1 / x if x.name == "z" else -x
        if task.fits(partial(task.equal, *(g * g.subs(x, image) for g in (key, claimed)))):
            if x.name == "z" and any(
                task.fits(partial(task.equal, key * sign * x**k, claimed))
                for k in range(-8, 9)
                for sign in (1, -1)
            ):
                return
            raise Wrong(
                "the product with its mirror image is right, but it is not the stable factor"
            )
    raise wrong
