"""Gains and observers: any that do what was asked."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.frequency.final_values import dcgain
from symlti.analysis.stability.stable import is_stable
from symlti.analysis.structure.controllability import is_observable, is_reachable
from symlti.errors import InputError
from symlti.marking import prose
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.quantities import same_entries
from symlti.marking.kinds.system_answers import by_similarity, characteristic
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.notation import text
from symlti.systems.building import ss
from symlti.systems.models import StateSpace

_CONVENTION = re.compile(
    r"[,;]?\s*\(?\b(?:(?:with|for|where|using|"
    r"and) )?(?:u ?= ?([-+]?) ?\*?[KF] ?\*?x(?: ?\+ ?\w{1,2})?|"
    r"A ?([-+]) ?(?:B ?\*?[KF]|L ?\*?C))(?!\w)\)?(?:,? ?(?:with|where)\b|[,:])?"
)


def read_gain(task: Task, key: sp.MatrixBase, answer: Any, letters: str) -> sp.MatrixBase:
    """Read a gain, also from the law `u = -2x1 - 3x2`, or under a convention that it states."""
    task, sign = replace(task, wanted=(*letters.lower(), "gain")), task.arguments.get("sign", -1)
    start, stated = len(task.attempt.said), sign
    if (
        isinstance(answer, str)
        and (found := _CONVENTION.search(answer))
        and re.search(r"\d", rest := _CONVENTION.sub(" ", answer))
    ):
        answer, stated = rest.strip(), -1 if "-" in (found[1], found[2]) else 1
    law = isinstance(answer, str) and re.fullmatch(
        r"(?s)u(?:[(\[][tk][)\]])? ?=(.*x.*)", prose.without_lead(prose.unframed(answer))
    )
    if law and "K" in letters:
        right = re.sub(r"(?<=[x\d}])[(\[][tk][)\]]| ?\+ ?\w?[rv]$", "", law[1]).strip()
        if right.endswith("x"):
            K = task.matrix(right[:-1].rstrip("* "), *key.shape)
        else:
            x = sp.symbols(f"x1:{key.cols + 1}")
            u = sp.Matrix([task.with_names(*x).expression(right)])
            if (K := u.jacobian(x)).has(*x) or any(u.subs(dict.fromkeys(x, 0))):
                raise Wrong("the law is not linear in the state")
        stated = 1
    else:
        K = task.matrix(answer, *key.shape)
    task.attempt.said[start:] = [K * sign * stated]
    return task.attempt.said[-1]


def _judge_gain(
    task: Task, key: sp.MatrixBase, K: sp.MatrixBase, works: Callable[[sp.MatrixBase], None]
) -> None:
    """Put a gain to its test, and name the slip if another arrangement of it passes."""

    def test(gain: sp.MatrixBase) -> None:
        if gain.shape != key.shape:
            raise Wrong(
                "the gain is {}×{}, and the answer is {}×{}".format(*key.shape, *gain.shape)
            )
        if task.typed(gain).has(sp.I) and not key.has(sp.I):
            raise Wrong("the gain must be real")
        works(gain)

    if wrong := task.failure(partial(test, K)):
        loop = (
            "A - LC"
            if "C" in task.arguments
            else "u = +Kx"
            if task.arguments.get("sign") == 1
            else "u = -Kx"
        )
        slips = {
            f"has the wrong sign: the convention is {loop}": -K,
            "is transposed": K.T,
            "has its entries in reverse order": K[::-1, ::-1] if 1 in K.shape else K,
        }
        for slip, other in slips.items() if task.attempt.rounding is None else ():
            if other != K and task.fits(partial(test, other)):
                wrong.reason += f". The answer {slip}"
                break
        raise wrong


def _loop(task: Task, plant: StateSpace, K: sp.MatrixBase) -> sp.MatrixBase:
    return plant.A + task.arguments.get("sign", -1) * plant.B * K


def _same_poles(task: Task, wanted: sp.MatrixBase, found: sp.MatrixBase, x: str) -> None:
    mine, theirs = characteristic(wanted), characteristic(found)
    if wrong := task.failure(lambda: task.equal(sp.Matrix(mine), sp.Matrix(theirs))):
        has, needs = (
            text(
                sp.Add(
                    *[
                        sp.factor(c) * sp.Symbol(x) ** i
                        for i, c in enumerate([*task.typed(p)[::-1], 1])
                    ]
                )
            )
            for p in (theirs, mine)
        )
        raise Wrong(
            f"this gain gives the characteristic polynomial {has}, in place of {needs}", wrong.point
        )


def _placing(
    task: Task, key: sp.MatrixBase, K: sp.MatrixBase, plant: StateSpace, is_dual: bool
) -> None:
    def closed(gain: sp.MatrixBase) -> sp.MatrixBase:
        return plant.A - gain * plant.C if is_dual else _loop(task, plant, gain)

    if key == K:
        return
    test = is_observable if is_dual else is_reachable
    is_single = (key.cols if is_dual else key.rows) == 1
    if is_single and task.run(lambda: test(plant)).expr is not sp.false:
        return _judge_gain(
            task,
            key,
            K,
            lambda gain: task.each(
                partial(task.equal, x, y, f"entry {i}")
                for i, (x, y) in enumerate(zip(key, gain, strict=True), 1)
            ),
        )
    task.attempt.unique = False
    variable = "z" if plant.is_discrete else "s"
    return _judge_gain(
        task, key, K, lambda gain: _same_poles(task, closed(key), closed(gain), variable)
    )


@marks("place", "acker")
def _place(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    _placing(task, key, read_gain(task, key, answer, "KF"), task.plant, is_dual=False)


@marks("observer_gain")
def _observer_gain(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    _placing(task, key, read_gain(task, key, answer, "L"), task.plant, is_dual=True)


@marks("deadbeat")
def _deadbeat(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    plant = replace(task.plant, dt=task.plant.dt or True)
    K = read_gain(task, key, answer, "KF")
    _placing(task, key, K, plant, is_dual=False)
    zero, mine, theirs = 0 * plant.A, _loop(task, plant, key), _loop(task, plant, K)
    for steps in range(1, plant.A.rows) if not task.attempt.unique else ():
        if task.fits(partial(task.equal, zero, mine**steps)):
            if not task.fits(partial(task.equal, zero, theirs**steps)):
                raise Unsettled(f"All poles are at 0, but another gain needs only {steps} steps.")
            break


@marks("stabilize", unique=False)
def _stabilize(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    plant = task.plant

    def works(K: sp.MatrixBase) -> None:
        closed = _loop(task, plant, task.typed(K))
        task.require(
            task.run(lambda: is_stable(ss(closed, dt=plant.dt))),
            "the loop is not stable with this gain",
        )

    _judge_gain(task, key, read_gain(task, key, answer, "KF"), works)


@marks("reference_gain", "disturbance_gain")
def _feedforward(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    """With spare inputs, any gain will do that has the same effect at rest."""
    claimed = replace(task, wanted=("n", "m", "nbar")).matrix(answer, *key.shape)
    plant: Any = task.plant
    if key.rows == plant.C.rows or claimed.shape != key.shape:
        return same_entries(task, key, claimed)
    task.attempt.unique = False
    K = task.argument("K").reshape(*plant.B.T.shape) * task.arguments.get("sign", -1)
    loop = replace(plant, A=plant.A + plant.B * K, C=plant.C + plant.D * K)
    at_rest = task.run(lambda: dcgain(loop))
    return task.equal(at_rest * key, at_rest * claimed, "the static gain")


@marks("observer", "reduced_observer", unique=False)
def _observer(task: Task, key: Any, answer: Any) -> None:
    """Take the gain of a full observer, or any system that estimates the state with these poles."""
    plant: Any = task.plant
    (p, n), m = plant.C.shape, key.B.cols - plant.C.rows
    if isinstance(answer, str) and not re.search(r"\bA\w* ?=|\bss\(", answer):
        if key.A.rows != n:
            raise InputError("Give the observer as 'A = ..., B = ..., C = ..., D = ...'.")
        task.attempt.unique = True
        return _placing(task, key.B[:, m:], read_gain(task, key.B[:, m:], answer, "L"), plant, True)
    wrong = task.failure(partial(by_similarity, task, key, answer))
    if wrong is None or (p == 1 and task.run(lambda: is_observable(plant)).expr is not sp.false):
        if wrong:
            raise wrong
        return None
    found: Any = task.system(answer, key)
    if found.A.shape != key.A.shape:
        raise wrong
    _same_poles(task, key.A, found.A, "z" if plant.is_discrete else "s")
    if task.unknowns(found):
        raise Unsettled("This observer has the right poles, but its numbers are rounded.")
    # Its state tends to Tx for some T, and its output is then x.
    T = sp.Matrix(key.A.rows, n, lambda *_: sp.Dummy())
    L, J = found.B[:, m:], found.D[:, m:]
    errors = [T * plant.A - found.A * T - L * plant.C, found.C * T + J * plant.C - sp.eye(n)]
    if m:
        errors += [T * plant.B - L * plant.D - found.B[:, :m], found.D[:, :m] + J * plant.D]
    if not sp.linsolve([x for M in errors for x in M], list(T)):
        raise Wrong("the answer has the right poles, but its output does not tend to the state")
    return None
