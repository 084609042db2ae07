"""Controllability, observability and minimality, and the matrices that decide them."""

from __future__ import annotations

import dataclasses
from typing import Literal, get_args

import sympy as sp

from symlti import algebra
from symlti.analysis.criteria.reachability import output_reachable, reachable, steerable_to_origin
from symlti.analysis.explaining.case_notes import conclude, explaining
from symlti.analysis.structure import controllability_notes as notes
from symlti.analysis.structure.pencil_rank import complex_variable, pencil_rank
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import (
    Cases,
    Condition,
    answer,
    both,
    cases_of,
    is_certain,
    nonzero,
    public,
    reader,
)
from symlti.steps import noting
from symlti.systems.arguments import plant, plant_with_state, take_assumptions
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike

RankMethod = Literal["rank", "pbh", "gramian"]
METHODS = get_args(RankMethod)


@public("Controllability matrix")
def ctrb(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the controllability matrix [B  AB  ...  Aⁿ⁻¹B] of a system, or of `A` and `B`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.ctrb("[0 a; 2 -1]", "[0; 1]").tolist()
    [[0, a], [1, -1]]
    """
    system = plant(sys, B, dt=dt, assume=assume)
    if noting():
        notes.krylov_matrix(View(system))
    return algebra.krylov(system.A, system.B).to_sympy()


@public("Observability matrix")
def obsv(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the observability matrix [C; CA; ...; CAⁿ⁻¹] of a system, or of `A` and `C`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.obsv("[0 a; 2 -1]", "[1 1]").tolist()
    [[1, 1], [2, a - 1]]
    """
    system = plant(sys, C=C, dt=dt, assume=assume)
    if noting():
        notes.krylov_matrix(View(system, dual=True))
    return algebra.krylov(system.A.T, system.C.T).T.to_sympy()


@public("Characteristic polynomial")
def charpoly(
    sys: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> sp.Expr:
    """Return det(sI - A), collected in `s` (in `z` in discrete time), of a system or of `A`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.charpoly("[0 1; -k -c]")
    c*s + k + s**2
    """
    A = plant(sys, dt=dt, assume=assume).A
    p = algebra.charpoly(A)
    if noting():
        notes.characteristic_polynomial(A, p)
    return p.to_sympy()


@public("Rank")
def rank(M: MatrixLike, *, assume: ConditionLike | None = None) -> Cases[int]:
    """Return the rank of a matrix at every real parameter value, as `Cases`.

    `s` and `z` are complex, so the rank of a pencil such as [sI - A, B] drops at complex modes too.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.rank("[1 2 a; 2 a 8]")
    ⎧ 2  if a ≠ 4
    ⎩ 1  if a = 4
    """
    take_assumptions(assume)
    entries = reader().matrix(M, "M", "row")
    if (variable := complex_variable(entries)) is not None:
        cases = pencil_rank(entries, variable)
        conclude(cases, "So the rank is")
        return cases
    exact = algebra.matrix(entries)
    cases = cases_of(lambda: algebra.rank(exact))
    if explaining(cases):
        notes.rank_cases(exact, cases)
    return cases


def _full_rank(side: View, subject: str, method: str) -> Condition:
    one_of(method, "method", METHODS)
    formula = reachable(side.A, side.B)
    result = answer(formula, subject)
    if explaining(result):
        notes.rank_question(side, formula, method, result)
    return result


def _to_origin(side: View, subject: str, method: str) -> Condition:
    """The weaker property of discrete time, which in continuous time is full rank."""
    if not side.system.discrete:
        return _full_rank(side, subject, method)
    one_of(method, "method", METHODS)
    result = answer(steerable_to_origin(side.A, side.B), subject)
    if not side.dual:
        result = _with_rank_condition(side.system, result)
    if explaining(result):
        notes.to_origin(side, result, method)
    return result


@public("Controllability")
def is_controllable(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
    method: RankMethod = "rank",
) -> Condition:
    """Return the exact condition under which every state can be steered to the origin.

    In continuous time that is rank [B AB ... Aⁿ⁻¹B] = n. In discrete time it is the weaker
    range Aⁿ ⊆ range [B AB ... Aⁿ⁻¹B], and the display adds the rank condition where it differs.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional
    method : "rank", "pbh" or "gramian"
        Chooses the derivation. The answer is the same.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_controllable("[1 0; 0 a]", "[1 b; 1 1]")
    controllable iff a ≠ 1 or b ≠ 1
    >>> lt.is_controllable("[0 a; 0 0]", "[0; 1]", dt=True)
    always controllable (reachable iff a ≠ 0)
    """
    return _to_origin(View(plant_with_state(sys, B, dt=dt, assume=assume)), "controllable", method)


def _with_rank_condition(system: Plant, result: Condition) -> Condition:
    if is_certain(nonzero(algebra.det(system.A))):  # as for every sampled system
        return result
    rival = answer(reachable(system.A, system.B), "reachable")
    return result if rival.expr == result.expr else dataclasses.replace(result, aside=rival)


@public("Reachability")
def is_reachable(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
    method: RankMethod = "rank",
) -> Condition:
    """Return the exact condition for rank [B AB ... Aⁿ⁻¹B] = n: every state can be reached from 0.

    The parameters are those of `is_controllable`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_reachable("[a 0; 0 b]", "[1; 1]", dt=True)
    reachable iff a ≠ b
    """
    return _full_rank(View(plant_with_state(sys, B, dt=dt, assume=assume)), "reachable", method)


@public("Observability")
def is_observable(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
    method: RankMethod = "rank",
) -> Condition:
    """Return the exact condition for rank [C; CA; ...; CAⁿ⁻¹] = n: the output fixes x(0).

    The parameters are those of `is_controllable`, with `C` in place of `B`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_observable("[0 1; -2 -3]", "[a 1]")
    observable iff a ≠ 1 and a ≠ 2
    """
    side = View(plant_with_state(sys, C=C, dt=dt, assume=assume), dual=True)
    return _full_rank(side, "observable", method)


@public("Constructability")
def is_constructable(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
    method: RankMethod = "rank",
) -> Condition:
    """Return the exact condition under which the past output fixes the present state.

    In discrete time that is kernel [C; CA; ...] ⊆ kernel Aⁿ. In continuous time it is
    observability. The parameters are those of `is_observable`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_constructable("[a 0; 0 1]", "[0 1]", dt=True)
    constructable iff a = 0
    """
    side = View(plant_with_state(sys, C=C, dt=dt, assume=assume), dual=True)
    return _to_origin(side, "constructable", method)


@public("Output controllability")
def is_output_controllable(sys: SystemLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition for [CB CAB ... CAⁿ⁻¹B D] to have full row rank.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_output_controllable(lt.ss("[1 0; 0 1]", "[1; a]", "[1 -1]"))
    output controllable iff a ≠ 1
    """
    system = plant(sys, assume=assume)
    formula = output_reachable(system.A, system.B, system.C, system.D)
    result = answer(formula, "output controllable")
    if explaining(result):
        notes.output_rank(system, formula, result)
    return result


@public("Minimality")
def is_minimal(
    sys: SystemLike, *, assume: ConditionLike | None = None, method: RankMethod = "rank"
) -> Condition:
    """Return the exact condition for a system to be both reachable and observable.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_minimal(lt.ss("[1 0 2; 0 3 0; 0 a 1]", "[1; 1; 1]", "[1 0 1]"))
    minimal iff a ≠ 0 and a ≠ 2
    """
    one_of(method, "method", METHODS)
    system = plant_with_state(sys, assume=assume)
    sides = View(system), View(system, dual=True)
    formulas = [reachable(side.A, side.B) for side in sides]
    result = answer(both(*formulas), "minimal")
    if explaining(result):
        notes.minimality(system, formulas, result, method)
    return result
