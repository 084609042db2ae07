"""Bases of subspaces, and changes of coordinates that lead to a form."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from symlti.algebra import invert, matrix, nullspace
from symlti.analysis.forms.companion import BrunovskyForm, CanonicalForm
from symlti.analysis.forms.modal import ModalForm
from symlti.analysis.realization.coordinates import CoordinateChange
from symlti.errors import InputError
from symlti.marking import prose
from symlti.marking.claims import Unsettled
from symlti.marking.form_shapes import in_shape, is_other_layout
from symlti.marking.kinds.records import by_field
from symlti.marking.kinds.system_answers import require_similar, typed_system
from symlti.marking.realizations import MATRIX_LABELS, without_headings
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.systems.arguments import is_system
from symlti.systems.building import ss
from symlti.systems.models import StateSpace

_INVERSES = ("^-1", "^{-1", "^(-1)", "⁻¹", "inv")
_CHANGES = {
    "T": (),
    "T_inv": (*(f"T{x}" for x in _INVERSES), "inv(T)"),
    "P": ("V", "M", "Q", "S", "W", *(f"{letter}{x}" for letter in "PVMQS" for x in _INVERSES)),
}
_DIRECTION = re.compile(
    r"[,;]?\s*\(?(?:(?:with|for|where) )?\b(?:(x) ?= ?T ?\*?\w+|\w+ ?= ?T ?\*?x)\b\)?[,:]?"
)


@marks("controllable_subspace", "unobservable_subspace", unique=False)
def by_span(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    """Take any basis, any set that is said to span, or equations such as `x1 + 2x2 = 0`."""
    n, r = key.shape
    if (
        isinstance(answer, str)
        and re.search(r"x_?\{?\d.*=|= ?-?[\d.]* ?\*?x_?\{?\d", answer)
        and "[" not in answer
    ):
        return task.same_span(key, _solutions(task, answer, n))
    columns = task.columns(answer, n)
    task.same_span(key, columns)
    is_span = not isinstance(answer, str) or re.search(r"(?i)sp|range|im|col|R", answer)
    if columns.cols > r and any(task.typed(columns)) and not is_span:
        raise Unsettled("These vectors span the subspace, but are not independent.")
    return None


def _solutions(task: Task, answer: str, n: int) -> sp.MatrixBase:
    x = sp.symbols(f"x1:{n + 1}")
    words = re.sub(r"^.*[:|]|\}$", "", prose.without_lead(prose.unframed(answer)))
    equations = sp.And.make_args(task.with_names(*x).read("condition", words))
    if not all(isinstance(equation, sp.Eq) for equation in equations):
        raise InputError("Give a basis, as in span{[1; 2]}, or equations, as in x2 = 2 x1.")
    sides = sp.Matrix([equation.lhs - equation.rhs for equation in equations])
    if (M := sides.jacobian(x)).has(*x) or any(sides.subs(dict.fromkeys(x, 0))):
        raise Wrong("these equations give no subspace")
    return task.with_names(*task.unknowns(M)).run(lambda: nullspace(matrix(M)).to_sympy())


@marks("controllability_indices", "observability_indices")
def _indices(task: Task, key: tuple[int, ...], answer: Any) -> None:
    """Without labels they are a set, as most books list them."""
    claims = task.listed(answer, len(key))
    if isinstance(answer, str) and prose.entries(task.value_text(answer)):
        return task.compare(
            task.choose([key, tuple(sorted(key, reverse=True))]), tuple(task.typed(claims))
        )
    return task.same_roots([sp.S(x) for x in key if x], [x for x in claims if x != 0])


@marks("similarity", unique=False)
def _similarity(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    first, second = (task.run(partial(ss, task.arguments[x])) for x in ("sys1", "sys2"))
    T = task.matrix(answer, *key.shape)

    def leads(source: StateSpace, target: StateSpace) -> None:
        if T.shape != key.shape:
            task.equal(key, T)
        task.equal(0 * key, T * source.A - target.A * T, "T A₁ - A₂ T")
        if source.B is not None and target.B is not None:
            task.equal(target.B, T * source.B, "T B₁")
        if source.C is not None and target.C is not None:
            task.equal(source.C, target.C * T, "C₂ T")
        task.require_rank(T, T.rows, "the answer is singular")

    if wrong := task.failure(partial(leads, first, second)):
        if task.fits(partial(leads, second, first)):
            raise Unsettled("The answer is the T of x = Tz, and the convention is z = Tx.")
        raise wrong


@marks(CoordinateChange, unique=False)
def _form(task: Task, key: CoordinateChange, answer: Any) -> None:
    """A form is seldom unique. So a system is judged by its shape, and T by what it leads to."""
    own = {x.name: () for x in dataclasses.fields(key) if x.name in ("K", "N", "sizes", "indices")}
    is_text, is_reversed = isinstance(answer, str), False
    if is_text and (stated := _DIRECTION.search(answer)):
        answer, is_reversed = _DIRECTION.sub(" ", answer).strip(), bool(stated[1])
    if is_system(answer):
        answer = {"sys": answer}
    elif isinstance(answer, CoordinateChange):
        answer = {name: getattr(answer, name) for name in ("sys", "T", "T_inv", *own)}
    labels = {**MATRIX_LABELS, **_CHANGES, **own, "sys": ()}
    is_bare = not isinstance(answer, Mapping) and not (
        is_text and prose.labelled(answer, labels)[1]
    )
    parts = task.fields(without_headings(answer) if is_text else answer, labels)
    if is_bare and re.search(r"'\s*=|dot|ẋ|ż", str(answer)):
        parts = {"sys": answer}
    elif is_bare and task.fits(partial(_in_form, task, key, {"P": answer})):
        return None
    if is_reversed:
        parts = {{"T": "T_inv", "T_inv": "T"}.get(name, name): x for name, x in parts.items()}
    if wrong := task.failure(partial(_in_form, task, key, parts)):
        swapped = {{"T": "T_inv", "T_inv": "T"}.get(name, name): x for name, x in parts.items()}
        if is_text and swapped != parts and task.fits(partial(_in_form, task, key, swapped)):
            raise Unsettled("The answer has the T of x = Tz, and the convention is z = Tx.")
        raise wrong
    needed = [x for x in "ABC" if getattr(key.sys, x) is not None]
    if (
        not isinstance(answer, Mapping)
        and not parts.keys() & {"sys", *_CHANGES}
        and not parts.keys() >= {*needed}
    ):
        raise InputError(f"What the answer gives is right, but the form is {', '.join(needed)}.")
    return None


def _in_form(task: Task, key: CoordinateChange, parts: dict[str, Any]) -> None:
    if "P" in parts:  # other letters than T go either way
        rest = {name: x for name, x in parts.items() if name != "P"}
        if not task.fits(partial(_in_form, task, key, {**rest, "T": parts["P"]})):
            _in_form(task, key, {**rest, "T_inv": parts["P"]})
        return
    given: dict[str, sp.MatrixBase] = {}
    if "sys" in parts:
        system = task.system(parts["sys"], key.sys)
        given = {x: getattr(system, x) for x in "ABCD" if getattr(system, x) is not None}
    for name in parts.keys() & {*"ABCD"}:
        if (M := getattr(key.sys, name)) is None:
            raise InputError(f"The answer has a matrix {name}, and the system has none.")
        given[name] = task.matrix(parts[name], *M.shape)
        if given[name].shape != M.shape:
            task.equal(M, given[name], name)
    for name in parts.keys() & {"sizes", "indices"}:
        by_field(task, key, name, parts[name])
    changes = [name for name in ("T", "T_inv") if name in parts]
    for name in changes:
        system = _led_to(task, key, name, parts)
        _require_shape(task, key, system, f" of the system that {name} leads to")
        for letter, M in given.items():
            task.equal(getattr(system, letter), M, f"{letter}, in the answer's own coordinates,")
        given = given or {x: getattr(system, x) for x in "ABC" if getattr(system, x) is not None}
    if not changes and given:
        if "A" not in given:
            raise InputError("The answer has no matrix A.")
        absent: dict[str, Any] = {
            x: None for x in "BCD" if x not in given and not (x == "D" and given.keys() >= {*"BC"})
        }
        whole = dataclasses.replace(key.sys, **absent)
        system = dataclasses.replace(whole, **{x: sp.ImmutableMatrix(M) for x, M in given.items()})
        require_similar(task, whole, system)
        _require_shape(task, key, system, "")
    for name in parts.keys() & {"K", "N"} if not changes else ():
        raise InputError(f"{name} can be judged only with the T that it goes with.")


def _led_to(task: Task, key: CoordinateChange, name: str, parts: dict[str, Any]) -> StateSpace:
    """Return the system in the coordinates of the answer's T."""
    n = key.T.rows
    M = task.matrix(parts[name], n, n)
    if M.shape != (n, n):
        task.equal(key.T, M, name)
    task.require_rank(M, n, f"the answer's {name} is singular")
    inverse = M.adjugate("berkowitz") / M.det("berkowitz") if task.unknowns(M) else invert(M)[0]
    T, T_inv = (M, inverse) if name == "T" else (inverse, M)
    forth, back, form = T * key.T_inv, key.T * T_inv, key.sys
    A, B = form.A, form.B
    if isinstance(key, BrunovskyForm):
        if not parts.keys() >= {"K"}:
            raise InputError("T can be judged only with the feedback K that it goes with.")
        plant, K = task.plant if task.function else None, task.matrix(parts["K"], *key.K.shape)
        N = task.matrix(parts["N"], *key.N.shape) if "N" in parts else sp.eye(key.N.rows)
        if (K.shape, N.shape) != (key.K.shape, key.N.shape):
            raise Wrong("K or N has the wrong size")
        task.require_rank(N, N.rows, "the answer's N is singular")
        source = B * invert(key.N)[0] if plant is None else key.T * plant.B
        sign = task.arguments.get("sign", -1)
        A, B = A + sign * source * (K - key.K) * key.T_inv, source * N
    changed = {"A": forth * A * back, "B": B and forth * B, "C": form.C and form.C * back}
    return dataclasses.replace(form, **changed)


def _require_shape(task: Task, key: CoordinateChange, system: StateSpace, whose: str) -> None:
    def agree(X: sp.MatrixBase, Y: sp.MatrixBase) -> bool:
        return task.fits(partial(task.equal, X, Y))

    for name, M in in_shape(key, system, agree).items():
        if getattr(system, name) is not None and (
            wrong := task.failure(partial(task.equal, M, getattr(system, name), name + whose))
        ):
            if (
                isinstance(key, (CanonicalForm, ModalForm))
                and task.function
                and is_other_layout(key, typed_system(task, system))
            ):
                raise Unsettled("The answer has this form in another layout than was asked for.")
            raise wrong
