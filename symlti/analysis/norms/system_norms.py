"""`norm` and `has_norm_below`."""

from __future__ import annotations

from numbers import Integral
from typing import Any, Literal, TypeAlias

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, lowest_terms, scalar
from symlti.analysis.criteria.cancellation import bibo_stable, stable_poles
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.analysis.explaining.case_notes import explaining
from symlti.analysis.norms import system_norms_notes as notes
from symlti.analysis.norms.energy_gain import impulse_energy
from symlti.analysis.norms.peak_gain import (
    nonnegative_root,
    peak_by_comparison,
    peak_value,
    squared_peak,
    stays_below,
)
from symlti.errors import InputError, quoted
from symlti.hints import ConditionLike, ExprLike, PeriodLike
from symlti.logic import (
    Condition,
    Formula,
    all_vanish,
    answer,
    both,
    decide,
    holds,
    positive,
    public,
    reader,
)
from symlti.logic.calls.judge import this_run
from symlti.logic.quantifiers.eliminating import tidied
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import is_system, system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import SystemLike
from symlti.systems.realization import is_proper, polynomial_part
from symlti.systems.timebase import TimeBase

NormKind: TypeAlias = Literal[2, "2", "inf"] | float


@public("Norm")
def norm(
    sys: SystemLike,
    kind: NormKind = 2,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Expr:
    """Return the H2 or the H∞ norm of a system's transfer matrix.

    ‖G‖₂² is the energy of the impulse response, summed over all entries. ‖G‖∞ is the least upper
    bound of the largest singular value of G on the imaginary axis, or on the unit circle. Both are
    `oo` unless G is BIBO stable, and in continuous time ‖G‖₂ is `oo` unless G(∞) = 0.

    Parameters
    ----------
    sys : system, text, expression or matrix
        A system, or a transfer function in `s` or `z`.
    kind : 2 or "inf"
    dt : 0, True or a period, optional
    assume : text or sympy boolean, optional

    Raises
    ------
    LimitError
        If the H∞ norm has too many parameters for its cases to be found.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.norm("1/(s^2 + 2*zeta*s + 1)", 2, assume="zeta > 0")
    1/(2*sqrt(zeta))
    >>> lt.norm("1/(s^2 + s + 1)", "inf")
    2*sqrt(3)/3
    """
    is_peak, system = _is_peak(kind), _read(sys, dt, assume)
    timebase = system.timebase
    G = _stable_matrix(system)
    if noting():
        notes.stability(system, G is not None)
    if G is None:
        return sp.oo
    if is_peak:
        continuous, square = _on_the_axis(G, timebase), None
        if (value := peak_by_comparison(continuous)) is None:
            value = peak_value(square := squared_peak(continuous))
        if noting():
            notes.peak(G, continuous, timebase, square, value)
        return value
    if not timebase.discrete and not polynomial_part(G).is_zero():
        if noting():
            notes.direct_term(polynomial_part(G))
        return sp.oo
    energy = _energy(G, timebase)
    value = nonnegative_root(energy).to_sympy()
    if noting():
        notes.gramians(system, G, energy)
        notes.root_of_energy(energy, value)
    return value


@public("A bound on the norm")
def has_norm_below(
    sys: SystemLike,
    bound: ExprLike,
    kind: NormKind = "inf",
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition under which a system is stable, with its norm below a bound.

    Stable is meant as by `is_stable`, so the hidden modes of a state-space system count. The
    inequality is strict, and the bound may hold parameters. The rest is as for `norm`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.has_norm_below("1/(s^2 + c*s + 1)", "2/sqrt(3)")
    stable with H∞ norm below 2*sqrt(3)/3 iff c > 1
    """
    is_peak, system = _is_peak(kind), _read(sys, dt, assume)
    timebase, written = system.timebase, reader().expression(bound, "bound")
    gamma = scalar(written, timebase.variable)
    if gamma.has_variable() or not gamma.is_real():
        raise InputError(
            f"bound must be a real number or parameter, and is {text(written)}. For a bound that "
            "varies with frequency, divide the system by it and ask for a norm below 1."
        )

    def below() -> Formula:
        G = _stable_matrix(system)
        if G is None:
            return False
        if is_peak:
            continuous = _on_the_axis(G, timebase)
            formula = stays_below(continuous, gamma)
            if noting():
                notes.never_meets(G, continuous, timebase, gamma, formula)
            return formula
        if not timebase.discrete and not holds(all_vanish(polynomial_part(G).flat())):
            if noting():
                notes.direct_term(polynomial_part(G))
            return False
        energy = _energy(G, timebase)
        formula = both(positive(gamma), positive(gamma**2 - energy))
        if noting():
            notes.gramians(system, G, energy)
            notes.energy_below(energy, gamma, formula)
        return formula

    stable = stable_matrix(system.A, timebase) if isinstance(system, Plant) else bibo_stable(system)
    subject = f"stable with {'H∞' if is_peak else 'H2'} norm below {text(written)}"
    result = answer(tidied(this_run().region, decide(below, within=stable)), subject)
    if explaining(result):
        notes.bounded(system, stable, below, result)
    return result


def _is_peak(kind: Any) -> bool:
    is_plain = isinstance(kind, (str, float, sp.Number)) or (
        isinstance(kind, Integral) and kind == 2
    )
    name = str(kind).lower() if is_plain else ""
    if name not in ("2", "2.0", "inf", "oo", "∞"):
        raise InputError(f'kind must be 2 or "inf", and is {quoted(kind)}.')
    return not name.startswith("2")


def _read(sys: Any, dt: Any, assume: Any) -> Plant | Transfer:
    system = system_or_transfer(sys, dt=dt, assume=assume)
    if isinstance(system, Plant):
        parts = [system.A, system.B, system.C, system.D]
    else:
        parts = [system.G]
        is_constant = not any(x.has_variable() for x in system.G.flat())
        if is_constant and not is_system(sys) and min(system.G.shape) > 1:
            raise InputError(
                "sys is a matrix without s or z. Give ss(A, B, C), or tf(...) for a static gain. "
                "The 2-norm of a matrix is the first of its singular_values."
            )
    if not all(parts[-1].shape):
        raise InputError("sys needs at least one input and one output to have a norm.")
    if not all(M.is_real() for M in parts):
        raise InputError("The norms are for systems with real coefficients, and sys has i in it.")
    return system


def _stable_matrix(system: Plant | Transfer) -> Mat | None:
    """Return the transfer matrix with stable denominators of their written degree, if it has them.

    Asks. A factor is cancelled only where that is needed, so a stable one makes no case.
    """
    timebase = system.timebase
    if isinstance(system, Plant) and holds(stable_matrix(system.A, timebase)):
        return system.transfer().G
    G = (system.transfer() if isinstance(system, Plant) else system).G
    entries = []
    for x in G.flat():
        num, den = Poly.fraction(x)
        if not holds(stable_roots(den, timebase)):
            if not holds(stable_poles([x], timebase)):
                return None
            num, den = lowest_terms(x)
        if not is_proper(x):
            return None
        den = den.trimmed()
        num = Poly.from_coeffs(num.coeffs()[: den.written_degree() + 1])
        entries.append(num.value * den.value.reciprocal())
    return Mat([entries[i * G.cols : (i + 1) * G.cols] for i in range(G.rows)], G.cols)


def _on_the_axis(G: Mat, timebase: TimeBase) -> Mat:
    """Return a matrix that takes on the imaginary axis the values that G takes on the boundary."""

    def moved(x: Scalar) -> Scalar:
        num, den = Poly.fraction(x)
        size = den.written_degree() + 1
        above, below = (
            Poly.from_coeffs(timebase.to_half_plane(p.coeffs(size))) for p in (num, den)
        )
        return above.value * below.value.reciprocal()

    return G.map(moved) if timebase.discrete else G


def _energy(G: Mat, timebase: TimeBase) -> Scalar:
    """For z = (1 + s)/(1 - s), the angle on the circle grows by 2 dω/|1 + s|²."""
    if not timebase.discrete:
        lower = G - polynomial_part(G)  # that part is zero, though perhaps not as it is written
        return sum(map(impulse_energy, lower.flat()), Scalar.of(0))
    weight = (Poly.variable() + 1).value.reciprocal()
    return 2 * sum(
        (impulse_energy(x * weight) for x in _on_the_axis(G, timebase).flat()), Scalar.of(0)
    )
