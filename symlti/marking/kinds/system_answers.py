"""Transfer functions and state-space systems."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.realization.minimal import minreal
from symlti.analysis.realization.similarity import similarity
from symlti.errors import InputError, NoSolutionError
from symlti.logic import sweep
from symlti.marking import prose
from symlti.marking.answers import Attempt
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.quantities import by_matrix, polynomial_in, same_entries
from symlti.marking.realizations import MATRIX_LABELS, require_time_base
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.systems.arguments import is_system
from symlti.systems.building import tf
from symlti.systems.models import StateSpace, TransferFunction


@marks(TransferFunction)
def by_transfer(task: Task, key: TransferFunction, answer: Any) -> None:
    same_entries(task, key.matrix, read_transfer(task, key, answer))


def read_transfer(task: Task, like: TransferFunction, answer: Any) -> sp.MatrixBase:
    """Read a transfer matrix, which may be a system, or a numerator and a denominator."""
    if isinstance(answer, str):
        listed = (
            r"(?is).*?(?:tf\(|\bnum\w* ?[=:])\s*(\[[^\]]*\]|"
            r"[^,;]+?)\s*[,;\n]\s*(?:den\w* ?[=:])?\s*(\[[^\]]*\]|[^,;]+?)\s*\)?;?"
        )
        if len(like.matrix) == 1 and (found := re.fullmatch(listed, answer)):
            answer = found.groups()
    if isinstance(answer, tuple) and len(answer) == 2 and len(like.matrix) == 1:
        top, bottom = (polynomial_in(task, part, like.variable) for part in answer)
        task.attempt.said[-2:] = [sp.Matrix([top / bottom])]
        return task.attempt.said[-1]
    if is_system(answer):
        require_time_base(like, system := tf(answer))
        answer = system.matrix
    return task.matrix(answer, *like.matrix.shape)


@marks("tf")
def _in_lowest_terms(task: Task, key: TransferFunction, answer: Any) -> None:
    claimed = read_transfer(task, key, answer)
    same_entries(task, key.matrix, claimed)
    if not is_system(task.arguments["G"]) and _has_more_poles(task, key, answer):
        raise Wrong("the answer is not in lowest terms")


def _has_more_poles(task: Task, key: TransferFunction, answer: Any) -> bool:
    """Say whether a fraction, as it is written, has a factor that cancels."""
    if len(key.matrix) > 1 or not isinstance(answer, str):
        return False
    # sympy would cancel at once, so each s gets a name of its own.
    written, x = task.value_text(answer), key.variable
    copies = iter(names := sp.symbols(f"{x}_1:{written.lower().count(x.name) + 2}"))
    apart = re.sub(rf"(?i)(?<![A-Za-z\\]){x}(?![A-Za-z])", lambda _: f"({next(copies)})", written)
    try:
        found = replace(task, attempt=Attempt()).with_names(*names).expression(apart)
    except InputError:
        return False
    bottom = found.as_numer_denom()[1].xreplace(dict.fromkeys(names, x))
    return sp.degree(bottom, x) > sp.degree(sp.denom(key.expr), x)


def _matrices(system: StateSpace) -> dict[str, sp.MatrixBase]:
    return {name: M for name in "ABCD" if (M := getattr(system, name)) is not None}


def typed_system(task: Task, system: StateSpace) -> StateSpace:
    return replace(system, **{x: task.typed(M) for x, M in _matrices(system).items()})


def _read(task: Task, key: StateSpace, answer: Any) -> StateSpace:
    start = len(task.attempt.said)
    system = task.system(answer, key)
    task.attempt.said[start:] = [system]
    if system.A.rows != key.A.rows:
        raise Wrong(f"the system has order {key.A.rows}, and the answer has {system.A.rows}")
    return system


def _same_matrices(task: Task, key: StateSpace, system: StateSpace) -> None:
    task.each(partial(task.equal, M, getattr(system, x), x) for x, M in _matrices(key).items())


def _markov(system: StateSpace, count: int) -> Iterator[sp.MatrixBase]:
    reached: Any = system.B
    for _ in range(count):
        yield system.C * reached
        reached = system.A * reached


def characteristic(A: sp.MatrixBase) -> list[sp.Expr]:
    """Return the coefficients of det(sI - A) after the first, by plain arithmetic."""
    coefficients, M = [], sp.eye(A.rows)
    for order in range(1, A.rows + 1):
        M = (A * M).expand()
        coefficients.append(-M.trace() / order)
        M += coefficients[-1] * sp.eye(A.rows)
    return coefficients


def same_behaviour(
    task: Task, key: StateSpace, system: StateSpace, count: int | None = None
) -> None:
    """Require the same poles and transfer function, or just `count` Markov parameters."""
    if count is None:
        pairs = zip(characteristic(key.A), characteristic(system.A), strict=True)
        if not all(task.fits(partial(task.equal, x, y)) for x, y in pairs):
            raise Wrong("the answer's A has another characteristic polynomial")
    if key.D is not None:
        task.equal(key.D, system.D, "D")
        count = key.A.rows if count is None else count
        for power, pair in enumerate(zip(_markov(key, count), _markov(system, count), strict=True)):
            name = ("CB", "CAB", f"CA^{power}B")[min(power, 2)]
            if wrong := task.failure(partial(task.equal, *pair, name)):
                raise Wrong(f"the transfer function differs: {wrong.reason}", wrong.point)


def require_similar(task: Task, key: StateSpace, system: StateSpace) -> None:
    if task.unknowns(system):
        task.attempt.unique = False
        if not task.fits(partial(_same_matrices, task, key, system)):
            same_behaviour(task, key, system)
    elif _matrices(key) != _matrices(system):
        for condition, T in task.run(lambda: sweep(similarity, key, system)):
            if isinstance(T, NoSolutionError):
                task.require(~condition.expr, str(T)[0].lower() + str(T)[1:].rstrip("."))


@marks(StateSpace, unique=False)
def by_similarity(task: Task, key: StateSpace, answer: Any) -> None:
    require_similar(task, key, _read(task, key, answer))


@marks(
    "minreal", "ss", "ho_kalman", "from_impulse_response", "from_ode", "compensator", unique=False
)
@marks("series", "parallel", "feedback", unique=False)
def by_behaviour(task: Task, key: Any, answer: Any) -> None:
    """Any realization of the right order will do."""
    if isinstance(key, TransferFunction):
        task.attempt.unique = True
        return by_transfer(task, key, answer)
    if key.D is None:
        return by_similarity(task, key, answer)
    if (
        isinstance(answer, str)
        and re.search(r"(?<![A-Za-z])[sz](?![A-Za-z'_\d])", answer)
        and not re.search(r"\bA\w* ?=", answer)
    ):
        G = task.run(lambda: tf(key))
        task = task.with_names(G.variable)
        by_transfer(task, G, answer)
        if task.function is minreal and not _has_more_poles(task, G, answer):
            raise Unsettled(
                "The answer is the transfer function in lowest terms, not a realization."
            )
        raise Wrong("the answer is a transfer function, and the question asks for a realization")
    given = task.arguments.get("markov")
    count = len(given) if isinstance(given, (list, tuple)) and len(given) < 2 * key.A.rows else None
    return same_behaviour(task, key, _read(task, key, answer), count)


@marks("transform", "dual", "c2d", "linearize", "state_feedback")
def in_same_coordinates(task: Task, key: Any, answer: Any) -> None:
    """The question fixes the state, so each matrix must be the same."""
    if isinstance(key, TransferFunction):
        return by_transfer(task, key, answer)
    if not isinstance(key, StateSpace):
        return task.compare(key, answer)
    if isinstance(answer, str) and key.B is None and not prose.labelled(answer, {"A": ()})[1]:
        return by_matrix(task, key.A, answer)
    # A question may ask for A and B alone, since C is as it was.
    given = prose.labelled(answer, {**MATRIX_LABELS, "y": ()})[1] if isinstance(answer, str) else {}
    if key.C is not None and given.keys() == {"A", "B"}:
        is_plain = key.C.is_Identity or ("sys" in task.arguments and task.plant.C == key.C)
        if is_plain and not any(key.D or ()):
            key = replace(key, C=None, D=None)
    return _same_matrices(task, key, _read(task, key, answer))


@marks("tf2ss", "second_order", "with_integrator")
def _in_usual_coordinates(task: Task, key: StateSpace, answer: Any) -> None:
    """Books order and sign these states in several ways, and a course may insist on its own."""
    try:
        system = _read(task, key, answer)
    except InputError:
        return in_same_coordinates(task, key, answer)
    if wrong := task.failure(partial(_same_matrices, task, key, system)):
        if not task.fits(
            partial(
                same_behaviour
                if key.D is not None and "num" in task.arguments
                else require_similar,
                task,
                key,
                system,
            )
        ):
            raise wrong
        raise Unsettled("The answer is the same system with another choice of states.")
    return None
