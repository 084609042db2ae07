"""Polynomials and rational functions, where the form or an identity is the point."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.realization.smith import SmithMcMillanForm
from symlti.analysis.stability.internal_stability import is_internally_stable
from symlti.analysis.stability.stable import is_bibo_stable
from symlti.design.youla.controllers import CoprimeFactors
from symlti.errors import SymltiError
from symlti.marking import prose
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.quantities import polynomial_in, same_entries
from symlti.marking.kinds.records import by_field, labels_of
from symlti.marking.kinds.system_answers import read_transfer
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong
from symlti.notation import text
from symlti.systems.building import tf
from symlti.systems.models import TransferFunction
from symlti.variables import s


def _variable(task: Task) -> sp.Expr:
    return task.named("s") or task.named("z") or s


@marks("charpoly", "minimal_polynomial")
def _monic(task: Task, key: sp.Expr, answer: Any) -> None:
    """A characteristic equation may be multiplied by any constant."""
    x = _variable(task)
    if isinstance(answer, str):  # "s^2 + 3s + 2 = 0, so s = -1, -2"
        steps = prose.split(answer, prose.THEREFORE)
        while len(steps) > 1 and re.match(
            r"(?i)(?:[sλz][\w,{}]* ?=|(?:the )?(?:pole|root|eigen))", steps[-1]
        ):
            answer = " so ".join(steps := steps[:-1])
    is_equation = isinstance(answer, str) and bool(re.search(r"= ?0$", prose.unframed(answer)))
    moved = isinstance(answer, str) and re.fullmatch(
        r"([^=(]*[sλz] ?[\^²³][^=]*)=([^=sλz]+)", prose.unframed(answer)
    )
    if moved and not is_equation:
        answer, is_equation = f"{moved[1]} - ({moved[2]})", True
    p = polynomial_in(task, answer, x)
    if not (wrong := task.failure(partial(task.equal, key, p))):
        return
    lead = sp.expand(p).coeff(x, sp.degree(key, x)) if p.is_polynomial(x) else 0
    if task.typed(sp.S(lead)) == 0 or not task.fits(partial(task.equal, key, p / lead)):
        raise wrong
    if not is_equation:
        raise Unsettled("The answer is a multiple of the polynomial, which is monic.")


def _terms(x: sp.Expr, variable: sp.Expr) -> Iterator[sp.Expr]:
    """Yield the terms of a sum, also those inside `(1/2)(a + b)`."""
    for term in sp.Add.make_args(x):
        factors = [f for f in sp.Mul.make_args(term) if f.has(variable)]
        sums = [f for f in factors if f.is_Add]
        if len(sums) == 1 and all(f == variable for f in factors if f is not sums[0]):
            for inner in sums[0].args:
                yield from _terms(term / sums[0] * inner, variable)
        else:
            yield term


@marks("partial_fractions")
def _partial_fractions(task: Task, key: sp.MatrixBase, answer: Any) -> None:
    claimed, x = task.matrix(answer, *key.shape), _variable(task)
    same_entries(task, key, claimed)
    for mine, entry in zip(key, task.typed(claimed), strict=True):
        whole = {
            sp.Poly(f.base, x).monic()
            for f in mine.atoms(sp.Pow)
            if f.exp.is_negative and f.base.has(x)
        }
        for term in _terms(entry, x):
            _require_simple(term, x, whole)


def _require_simple(term: sp.Expr, x: sp.Expr, whole: set[sp.Poly]) -> None:
    """Require a polynomial, or a proper fraction over a power of one factor that does not split."""
    top, bottom = term.as_numer_denom()
    if not bottom.has(x):
        return
    factors = [f for f, _ in sp.Poly(bottom, x).sqf_list()[1]]
    degree = factors[0].degree()
    # In z, books expand G(z)/z, and then have z above each factor.
    top = sp.cancel(top / x) if str(x) == "z" and sp.expand(top).subs(x, 0) == 0 else top
    if len(factors) == 1 and sp.degree(top, x) < degree:
        is_complex = degree == 2 and factors[0].discriminant().is_negative
        if degree == 1 or is_complex or factors[0].monic() in whole:
            return
        if degree == 2 and len(factors[0].factor_list()[1]) == 1:
            raise Unsettled(f"{text(term)} has real poles, but they are irrational.")
    raise Wrong(f"the answer has the right value, but {text(term)} is not a partial fraction")


@marks("bezout", unique=False)
def _bezout(task: Task, key: tuple[sp.Expr, sp.Expr], answer: Any) -> None:
    v = _variable(task)
    task = task.with_names(v)
    if (
        isinstance(answer, str)
        and prose.labelled(answer, labels := {"x": ("u", "a"), "y": ("v", "b")})[1]
    ):
        answer = [*map(task.fields(answer, labels, required="xy").get, "xy")]
        pair = [task.expression(part) for part in answer]
    elif len(pair := task.listed(answer, 2)) != 2:
        raise Wrong("the answer must be two polynomials")
    p, q = (
        polynomial_in(
            replace(task, attempt=type(task.attempt)()),
            list(M) if len(M := task.argument(name)) > 1 else M[0],
            v,
        )
        for name in "pq"
    )
    if not all(task.typed(part).is_polynomial(v) for part in pair):
        raise Wrong("x and y must be polynomials")
    task.equal(1, pair[0] * p + pair[1] * q, "x p + y q")


@marks(SmithMcMillanForm)
def _smith(task: Task, key: SmithMcMillanForm, answer: Any) -> None:
    """The form is unique. Any unimodular U and V that lead to it will do."""
    parts = task.fields(answer, labels_of(key) | {"M": ("S",)})
    tests = [partial(by_field, task, key, name, x) for name, x in parts.items() if name not in "UV"]
    task.each(tests)
    if parts.keys() & {"U", "V"}:
        U, V = (
            task.matrix(task.fields(answer, labels_of(key), "UV")[x], *getattr(key, x).shape)
            for x in "UV"
        )
        for name, M in (("U", U), ("V", V)):
            if M.shape != getattr(key, name).shape:
                task.equal(getattr(key, name), M, name)
            typed, x = task.typed(M), _variable(task)
            determinant = sp.cancel(typed.det("berkowitz"))
            if determinant == 0 or determinant.has(x) or not all(e.is_polynomial(x) for e in typed):
                raise Wrong(f"{name} is not unimodular")
        G = key.U.adjugate("berkowitz") * key.M * key.V.adjugate("berkowitz")
        task.equal(key.M, U * G * V / (key.U.det("berkowitz") * key.V.det("berkowitz")), "U G V")


def _require_stable(task: Task, M: sp.MatrixBase, like: TransferFunction, name: str) -> None:
    stable = task.run(lambda: is_bibo_stable(tf(task.typed(M), dt=like.dt)))
    task.require(stable, f"{name} is not stable and proper")


@marks(CoprimeFactors, unique=False)
def _coprime_factors(task: Task, key: CoprimeFactors, answer: Any) -> None:
    """N and M are fixed up to a factor that is stable and proper, as its inverse is."""
    task = task.with_names(key.N.variable)
    texts = task.fields(answer, labels_of(key) | {"M": ("D",)}, required=("N", "M"))
    parts = {name: read_transfer(task, getattr(key, name), x) for name, x in texts.items()}
    for name, M in parts.items():
        if M.shape != getattr(key, name).matrix.shape:
            task.equal(getattr(key, name).matrix, M, name)
        _require_stable(task, M, key.N, name)
    N, M = parts["N"], parts["M"]
    task.equal(0 * N, key.M_left.matrix * N - key.N_left.matrix * M, "N - P M, up to a factor,")
    unit = task.typed(key.X.matrix * N + key.Y.matrix * M)
    task.require_rank(unit.subs(key.N.variable, sp.Rational(1009, 7)), unit.rows, "M is singular")
    inverse = unit.adjugate("berkowitz") / unit.det("berkowitz")
    if not task.fits(partial(_require_stable, task, inverse, key.N, "")):
        raise Wrong("N and M are not coprime: they share a zero that is unstable, or at infinity")
    if parts.keys() & {"X", "Y"}:
        task.fields(answer, labels_of(key) | {"M": ("D",)}, required=("X", "Y"))
        task.equal(sp.eye(M.rows), parts["X"] * N + parts["Y"] * M, "X N + Y M")
    if parts.keys() >= {"N_left", "M_left"}:
        task.equal(0 * N, parts["M_left"] * N - parts["N_left"] * M, "M_left N - N_left M")


@marks("youla")
def _youla(task: Task, key: TransferFunction, answer: Any) -> None:
    """For an unstable plant, which controller a Q gives depends on the factors that were chosen."""
    C, P = read_transfer(task, key, answer), task.arguments["P"]
    if wrong := task.failure(partial(same_entries, task, key.matrix, C)):
        try:
            loop = task.run(
                lambda: is_internally_stable(
                    P, tf(task.typed(C), dt=key.dt), task.arguments.get("sign", -1)
                )
            )
            is_other = (
                loop.expr is not sp.false
                and task.run(lambda: is_bibo_stable(tf(P))).expr is not sp.true
            )
        except SymltiError:
            is_other = False
        if is_other and task.attempt.rounding is None:
            raise Unsettled("The controller stabilizes the plant, and may come from other factors.")
        raise wrong
