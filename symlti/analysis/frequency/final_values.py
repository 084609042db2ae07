"""What is left of a response once its transient has died away."""

from __future__ import annotations

import inspect
import traceback
import warnings

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    charpoly,
    factors,
    fixed_polynomial,
    lowest_terms,
    ratio,
    roots,
)
from symlti.analysis.criteria.boundedness import marginal
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.analysis.explaining.case_notes import verdict
from symlti.analysis.frequency import final_values_notes as notes
from symlti.analysis.frequency.frequency_response import value_at_point
from symlti.analysis.frequency.lasting_modes import lasting_fractions
from symlti.analysis.signals.forward_transform import Clock, read_clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import Expansion
from symlti.analysis.signals.switching import stages
from symlti.analysis.time.response_notes import note_transfer
from symlti.analysis.time.responses import read_input, transfer_matrix
from symlti.errors import AssumptionWarning
from symlti.hints import ConditionLike, ExprLike, MatrixLike
from symlti.logic import (
    Formula,
    all_of,
    assuming,
    boolean,
    is_branching,
    is_certain,
    is_possible,
    public,
    unrecorded,
)
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


def denominators(G: Mat) -> list[Poly]:
    """Return the denominators after cancellation. Their leading coefficients may yet vanish."""
    return [Poly.fraction(ratio(*lowest_terms(x)))[1] for x in G.flat()]


def unstable_roots(polynomials: list[Poly], timebase: TimeBase) -> str:
    """Name, for a message, a factor with a root that is not in the open stable region."""
    x, region = timebase.variable, timebase.region
    with unrecorded():
        suspects = [f for p in polynomials for f, _ in factors(p)]
        for f in suspects:
            if not is_possible(stable_roots(f, timebase)):
                if f.written_degree() == 1:
                    return f"{x} = {text(roots(f)[0])} is not {region}"
                return f"the roots of {text(f.to_sympy())} are not all {region}"
    return f"the poles are not all {region}"


@public("Steady state")
def steady_state(
    sys: SystemLike,
    u: MatrixLike = 1,
    t: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the part of the output that persists: the response from rest, less what decays.

    In a stable system a constant input gives the final value, and a sinusoid gives a sinusoid. In
    any other, the modes that the input excites and that do not decay are part of the result, so
    it need not be bounded.

    Parameters
    ----------
    sys : system, or a transfer function as text
    u : text, expression, or a list with one for each input
        As for `response`. By default it is the unit step.
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If parameters decide which roots of one irreducible cubic, or longer factor, decay.

    Warns
    -----
    AssumptionWarning
        If the system is not stable, since the result then holds only from rest. Also if a mode
        decays only for some parameter values: the result is for those, and `sweep` gives all.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.steady_state("K/(s + 1)", "t")
    Matrix([[K*t - K]])
    """
    system = system_or_transfer(sys, assume=assume)
    signal, G, timebase = read_input(system, u), transfer_matrix(system), system.timebase
    # A constant input may leave a constant, which needs no name for the time.
    timeless = t is None and all(x.is_number for x in signal)
    clock = read_clock(0 if timeless else t, timebase, signal)
    if timeless:
        clock = Clock(timebase, clock.symbol, clock.symbol)
    parts = stages(signal, clock, "u")
    used = G[:, [j for j in range(G.cols) if any(part.U[j, 0] for part in parts)]]
    name = note_transfer(system, G) if noting() else None
    lasting = [lasting_fractions(G @ part.U, timebase) for part in parts]

    def at(time: sp.Expr) -> sp.Matrix:
        terms = [
            Inversion(timebase, time - part.delay).of(found)
            for part, found in zip(parts, lasting, strict=True)
        ]
        return sum(terms[1:], terms[0]).applyfunc(sp.expand_mul) if terms[1:] else terms[0]

    result = at(clock.value)
    forgets = _forgets_its_start(system, used)
    if name is not None:
        with unrecorded():
            poles = denominators(used)
        notes.steady_state(name, G, poles, signal, parts, lasting, clock, at(clock.symbol), result)
        if forgets is not True:
            verdict(
                forgets,
                "It holds from any initial state.",
                "It holds from rest, but not from every initial state.",
                "It holds from rest, and from every other initial state iff @test.",
            )
    elif not is_possible(forgets):
        growth = " It grows without bound." * _grows(lasting, timebase)
        _caution(f"The system is not stable, so this holds only from rest.{growth}")
    elif forgets is not True:
        _caution(f"This holds only from rest, unless {text(boolean(forgets))}.")
    return result


def _forgets_its_start(system: Plant | Transfer, used: Mat) -> Formula:
    """Return the formula that every mode which the output shows is stable."""
    if isinstance(system, Plant) and is_certain(stable_matrix(system.A, system.timebase)):
        return True
    with unrecorded():
        if isinstance(system, Plant):
            seen = [charpoly(system.A) // fixed_polynomial(system.A.T, system.C.T)]
        else:
            seen = denominators(used)
    stable = all_of(stable_roots(p, system.timebase) for p in seen)
    return is_certain(stable) or stable


def _grows(lasting: list[Expansion], timebase: TimeBase) -> bool:
    """Say whether a response plainly grows. The parts of several stages might cancel."""
    return len(lasting) == 1 and any(
        piece.power > 1
        or (piece.factor.value.is_real() and not is_possible(marginal(piece.factor, timebase)))
        for piece in lasting[0].pieces
    )


@public("DC gain")
def dcgain(sys: SystemLike, *, assume: ConditionLike | None = None) -> sp.Matrix:
    """Return G(0), or G(1) in discrete time: the final value of a stable step response.

    Parameters
    ----------
    sys : system, or a transfer function as text
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If there is a pole at that point.

    Warns
    -----
    AssumptionWarning
        If the system may be unstable. The gain is still returned, but it is then no final value.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.dcgain("K/(s + a)", assume="a > 0")
    Matrix([[K/a]])
    """
    system = system_or_transfer(sys, assume=assume)
    G, point = transfer_matrix(system), int(system.discrete)
    name = note_transfer(system, G) if noting() else None
    result = value_at_point(G, Scalar.of(point), "The DC gain is infinite").to_sympy()
    with unrecorded():
        poles = denominators(G)
    stable = all_of(stable_roots(den, system.timebase) for den in poles)
    if name is not None:
        notes.dc_gain(name, G, point, result)
        verdict(
            notes.note_stability(poles, system.timebase),
            "So this is the final value of the step response.",
            "So this is not the final value of the step response.",
            "Only then is this the final value of the step response.",
        )
    elif not is_possible(stable):
        _caution(f"G({point}) is no final value: the system is not stable.")
    elif not is_certain(stable):
        _caution(f"G({point}) is the final value of the step response if {text(boolean(stable))}.")
    return result


def _caution(message: str) -> None:
    """Warn at the user's line. Under `sweep`, name the case."""
    if (case := assuming() if is_branching() else sp.true) is sp.false:
        return
    if case is not sp.true:
        message = f"In the case {text(case)}: {message}"
    frames = traceback.walk_stack(inspect.currentframe())
    homes = (frame.f_globals.get("__name__", "") for frame, _ in frames)
    level = next((i for i, home in enumerate(homes, 1) if not home.startswith("symlti")), 1)
    warnings.warn(message, AssumptionWarning, stacklevel=level)
