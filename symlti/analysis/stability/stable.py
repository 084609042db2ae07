"""The yes-or-no questions of stability."""

from __future__ import annotations

import dataclasses
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly_blocks, deflate, matrix
from symlti.analysis.criteria.boundedness import bounded_motion
from symlti.analysis.criteria.cancellation import bibo_stable, coprime, plainly_stable, proper
from symlti.analysis.criteria.energy import dissipates
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.analysis.criteria.reachability import fixed_modes_satisfy
from symlti.analysis.explaining.case_notes import conclude, explaining
from symlti.analysis.stability import stable_notes as notes
from symlti.analysis.tables.routh_jury_notes import name, stability_test
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike, PolyLike
from symlti.logic import (
    Condition,
    Formula,
    all_of,
    answer,
    boolean,
    both,
    either,
    formula_of,
    is_certain,
    negation,
    public,
    reader,
)
from symlti.logic.calls.frame import for_generic_values
from symlti.logic.results.quantified import with_polynomial
from symlti.notation import text
from symlti.steps import note
from symlti.systems.arguments import (
    is_system,
    lone_polynomial,
    model,
    own_system,
    plant,
    plant_with_state,
    polynomial_pair,
    system_or_transfer,
    take_assumptions,
)
from symlti.systems.duality import View
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike, TransferFunction
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase


def _names_the_variable(thing: sp.Basic) -> bool:
    return any(str(x) in ("s", "z") for x in thing.free_symbols)


def _refuse_function_of_s(sys: Any) -> None:
    """One expression in s or z is hardly meant as a 1×1 matrix A with a parameter of that name."""
    if isinstance(sys, str) and not any(mark in sys for mark in ("[", ";", "\n", "\\begin")):
        try:
            sys = reader().expression(sys, "sys")
        except InputError:
            return
    scalar = isinstance(sys, sp.Expr) and not sys.is_Matrix
    if scalar and _names_the_variable(sys):
        raise InputError(
            f"sys is a system or the matrix A, and {text(sys)} is neither. Put a transfer function "
            "into tf(...), and ask is_hurwitz or is_schur about a polynomial."
        )


@public("Stability")
def is_stable(
    sys: SystemLike,
    *,
    cancel: bool = True,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition for asymptotic stability.

    Every eigenvalue of A has Re λ < 0, or |λ| < 1 in discrete time. A transfer function has no
    state, so for one this is `is_bibo_stable`. If a pole cancels at some values, and so makes it
    stable, the display also gives the condition on its denominator alone.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    cancel : bool
        With False, a transfer function keeps the denominator that it has for generic parameter
        values, as in the Routh test. It makes no difference to a state-space system.
    dt : 0, True or a period, optional
        With a bare matrix.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_stable("[0 1 0; 0 0 1; -K -2 -3]")
    stable iff 0 < K < 6
    >>> lt.is_stable("[a 1; 0 1/2]", dt=True)
    stable iff -1 < a < 1
    >>> lt.is_stable(lt.tf("K/(s^3 + 3s^2 + 2s + K)"))
    stable iff 0 ≤ K < 6 (stable without cancellation iff 0 < K < 6)
    >>> lt.is_stable(lt.tf("K/(s^3 + 3s^2 + 2s + K)"), cancel=False)
    stable iff 0 < K < 6
    """
    one_of(cancel, "cancel", (True, False))
    _refuse_function_of_s(sys)
    system = model(sys, dt=dt, assume=assume)
    if isinstance(system, Transfer):
        entries = _generic_entries(sys)
        if cancel:
            return _with_nothing_cancelled(entries, system.timebase, _bibo(system, "stable"))
        return _by_denominators(entries, system.timebase)
    formula = stable_matrix(system.A, system.timebase)
    result = answer(formula, "stable")
    if explaining(result):
        notes.asymptotic(system, formula, result)
    return result


def _generic_entries(sys: Any) -> list[Scalar]:
    """Return the entries that are not zero, with nothing cancelled that needs special values."""
    G = own_system(sys)
    assert isinstance(G, TransferFunction)
    with for_generic_values():
        return [x for x in matrix(G.matrix, G.variable).flat() if x]


def _stable_denominators(entries: list[Scalar], timebase: TimeBase) -> Formula:
    return all_of(both(proper(x), stable_roots(Poly(x.denominator()), timebase)) for x in entries)


def _by_denominators(entries: list[Scalar], timebase: TimeBase) -> Condition:
    result = answer(_stable_denominators(entries, timebase), "stable")
    if explaining(result):
        note(
            "Nothing is cancelled at special parameter values. So each entry must be proper, with "
            "every root of its denominator @inside.",
            inside=timebase.region,
        )
        for x in entries:
            if (finite := proper(x)) is not True:
                note("The entry $@x$ is proper iff @test.", x=x, test=boolean(finite))
            note("Test the denominator of $@x$.", name(Poly(x.denominator())), x=x)
            stability_test(Poly(x.denominator()), timebase)
        conclude(result)
    return result


def _with_nothing_cancelled(
    entries: list[Scalar], timebase: TimeBase, result: Condition
) -> Condition:
    """Add what the Routh test of the denominators gives, if a cancellation makes a difference."""
    formula = _stable_denominators(entries, timebase)
    if is_certain(either(formula, negation(formula_of(result.expr)))):
        return result
    return dataclasses.replace(result, aside=answer(formula, "stable without cancellation"))


@public("Stability in the sense of Lyapunov")
def is_lyapunov_stable(
    sys: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> Condition:
    """Return the exact condition under which every free motion is bounded.

    No eigenvalue has Re λ > 0 (|λ| > 1 in discrete time), and each one on the boundary has as many
    independent eigenvectors as its multiplicity. The parameters are those of `is_stable`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_lyapunov_stable("[0 a; 0 0]")
    Lyapunov stable iff a = 0
    """
    _refuse_function_of_s(sys)
    system = plant(sys, dt=dt, assume=assume)
    result = answer(bounded_motion(system.A, system.timebase), "Lyapunov stable")
    if explaining(result):
        notes.bounded(system, result)
    return result


@public("BIBO stability")
def is_bibo_stable(
    sys: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> Condition:
    """Return the exact condition under which every bounded input gives a bounded output.

    Every entry of the transfer matrix is proper and, after what cancels at those parameter values
    has been cancelled, has all its poles in Re s < 0, or in |z| < 1.

    Parameters
    ----------
    sys : system, text, expression or matrix
        A system, or a transfer function in `s` or `z`.
    dt : 0, True or a period, optional
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_bibo_stable("(s + a)/((s - 2)(s + 1))")
    BIBO stable iff a = -2
    """
    system = system_or_transfer(sys, dt=dt, assume=assume)
    if not is_system(sys):
        G = reader().expressions(sys, "sys")
        if G.rows == G.cols > 1 and not _names_the_variable(G):
            raise InputError(
                "sys is a matrix without s or z. BIBO stability needs B and C too: give "
                "ss(A, B, C), or tf(...) for a static gain."
            )
    return _bibo(system, "BIBO stable")


def _bibo(system: Plant | Transfer, subject: str) -> Condition:
    formula: Formula
    if isinstance(system, Transfer):
        formula = bibo_stable(system)
    else:
        silent = not system.D.rows or not system.D.cols
        formula = silent or _always_stable(system.A, system.timebase)
        formula = formula or bibo_stable(system.transfer())
    result = answer(formula, subject)
    if explaining(result):
        notes.bibo(system, result)
    return result


def _always_stable(A: Mat, timebase: TimeBase) -> bool:
    return dissipates(A, timebase) or all(plainly_stable(p, timebase) for p in charpoly_blocks(A))


def stabilizable(A: Mat, B: Mat, timebase: TimeBase) -> Formula:
    """Return the formula that every uncontrollable mode is in the open stable region."""
    if dissipates(A, timebase):
        return True
    A, B = deflate(A, B)
    if not B.cols:
        return stable_matrix(A, timebase)
    if A.numeric is None and not timebase.discrete and _always_stable(A, timebase):
        return True
    return fixed_modes_satisfy(A, B, lambda p: stable_roots(p, timebase, may_drop=False))


def _fixed_modes_stable(side: View, subject: str) -> Condition:
    result = answer(stabilizable(side.A, side.B, side.system.timebase), subject)
    if explaining(result):
        notes.fixed_modes(side, result)
    return result


@public("Stabilizability")
def is_stabilizable(
    sys: SystemLike,
    B: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition under which some feedback u = -Kx makes the system stable.

    That is rank [λI - A  B] = n at every λ outside the open stable region.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_stabilizable("[a 0; 0 1]", "[0; 1]")
    stabilizable iff a < 0
    """
    return _fixed_modes_stable(View(plant_with_state(sys, B, dt=dt, assume=assume)), "stabilizable")


@public("Detectability")
def is_detectable(
    sys: SystemLike,
    C: MatrixLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition under which every unobservable mode dies out.

    That is rank [λI - A; C] = n at every λ outside the open stable region. The parameters are
    those of `is_stabilizable`, with `C` in place of `B`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_detectable("[0 1; 0 -1]", "[a 1]")
    detectable iff a ≠ 0
    """
    side = View(plant_with_state(sys, C=C, dt=dt, assume=assume), dual=True)
    return _fixed_modes_stable(side, "detectable")


def _stable_polynomial(p: Poly, timebase: TimeBase) -> Condition:
    subject = "Schur" if timebase.discrete else "Hurwitz"
    formula = stable_roots(p, timebase)
    result = answer(formula, subject, noun="the polynomial is")
    result = result if timebase.discrete else with_polynomial(result, p)
    if explaining(result):
        notes.polynomial_test(p, timebase, formula, result)
    return result


@public("Hurwitz stability")
def is_hurwitz(p: PolyLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which `p` is not zero and every root has Re s < 0.

    The degree may drop at special parameter values, and a nonzero constant is Hurwitz.

    Parameters
    ----------
    p : polynomial
        Text, an expression, or the coefficients from the highest power down.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_hurwitz("s^3 + 3s^2 + 2s + K")
    Hurwitz iff 0 < K < 6
    >>> lt.is_hurwitz("a s^2 + s + 1")
    Hurwitz iff a ≥ 0
    """
    take_assumptions(assume)
    return _stable_polynomial(*lone_polynomial(p, CONTINUOUS))


@public("Schur stability")
def is_schur(p: PolyLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which `p` is not zero and every root has |z| < 1.

    The parameters are those of `is_hurwitz`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_schur("z^2 - z + K")
    Schur iff 0 < K < 1
    """
    take_assumptions(assume)
    return _stable_polynomial(*lone_polynomial(p, DISCRETE))


@public("Coprimeness")
def is_coprime(p: PolyLike, q: PolyLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which two polynomials have no common root.

    Their degrees may drop. The zero polynomial is coprime only to a nonzero constant.

    Parameters
    ----------
    p, q : polynomial
        Text, an expression, or the coefficients from the highest power down.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_coprime("s + a", "(s + 1)(s + 2)")
    coprime iff a ≠ 1 and a ≠ 2
    """
    take_assumptions(assume)
    first, second = polynomial_pair(p, q)
    formula = coprime(first, second)
    result = answer(formula, "coprime", noun="the polynomials are")
    if explaining(result):
        notes.coprimeness(first, second, formula, result)
    return result
