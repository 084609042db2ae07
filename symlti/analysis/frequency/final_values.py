"""What is left of a response once its transient has died away."""

from __future__ import annotations

import inspect
import traceback
import warnings

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current, factors, lowest_terms, ratio, roots
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.explaining.case_notes import verdict
from symlti.analysis.frequency.frequency_response import value_at_point
from symlti.analysis.signals.forward_transform import Clock, read_clock, transform_signal
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import Expansion, expand, over_monic
from symlti.analysis.signals.signal_notes import (
    note_moment,
    note_pairs,
    of_time,
    of_variable,
    single,
)
from symlti.analysis.time.response_notes import note_input, note_transfer
from symlti.analysis.time.responses import read_input, transfer_matrix
from symlti.errors import AssumptionWarning, NoSolutionError
from symlti.hints import ConditionLike, ExprLike, MatrixLike
from symlti.logic import (
    Formula,
    all_of,
    assuming,
    boolean,
    holds,
    is_branching,
    is_certain,
    is_possible,
    public,
    unrecorded,
)
from symlti.notation import text
from symlti.steps import Term, at, eq, named, note, noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


def _denominators(G: Mat) -> list[Poly]:
    """Return the denominators after cancellation. Their leading coefficients may yet vanish."""
    return [Poly.fraction(ratio(*lowest_terms(x)))[1] for x in G.flat()]


def _settles(G: Mat, timebase: TimeBase) -> Formula:
    with unrecorded():
        denominators = _denominators(G)
    return all_of(stable_roots(den, timebase) for den in denominators)


def unstable_roots(polynomials: list[Poly], timebase: TimeBase) -> str:
    """Name, for a message, a factor with a root that is not in the open stable region."""
    x, region = (
        timebase.variable,
        "inside the unit circle" if timebase.discrete else "in the open left half plane",
    )
    with unrecorded():
        suspects = [f for p in polynomials for f, _ in factors(p)]
        for f in suspects:
            if not is_possible(stable_roots(f, timebase)):
                if f.written_degree() == 1:
                    return f"{x} = {text(roots(f)[0])} is not {region}"
                return f"the roots of {text(f.to_sympy())} are not all {region}"
    return f"they are not all {region}"


@public("Steady state")
def steady_state(
    sys: SystemLike,
    u: MatrixLike = 1,
    t: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the part of the output that persists: the response from rest, less what decays.

    A constant input gives the final value, and a sinusoid gives a sinusoid. Only the poles between
    the inputs in use and the outputs must be stable. A mode that cancels does not matter from
    rest, though another initial state may excite it.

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
        If the transient does not decay.

    Warns
    -----
    AssumptionWarning
        If it decays only for some parameter values.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.steady_state("K/(s + 1)", "t")
    Matrix([[K*t - K]])
    """
    system = system_or_transfer(sys, assume=assume)
    signal, G, timebase = read_input(system, u), transfer_matrix(system), system.timebase
    # A constant input leaves a constant, which needs no name for the time.
    timeless = t is None and all(x.is_number for x in signal)
    clock = read_clock(0 if timeless else t, timebase, signal)
    if timeless:
        clock = Clock(timebase, clock.symbol, clock.symbol)
    U = transform_signal(signal, clock, "u")
    used = G[:, [j for j in range(G.cols) if U[j, 0]]]
    stable = _settles(used, timebase)
    if not holds(stable):
        raise NoSolutionError(
            "There is no steady state, because the transient does not decay. Of the poles, "
            f"{unstable_roots(_denominators(used), timebase)}."
        )
    with unrecorded():
        sources = over_monic(U)[1]
        modes = [f for f, _ in factors(sources)]
    for mode in modes:  # whether exp(-at) decays is a question of its own
        holds(stable_roots(mode, timebase))

    def persists(f: Poly) -> bool:
        return (sources % f).is_zero() and not is_certain(stable_roots(f, timebase))

    lasting = expand(G @ U, persists)
    result = Inversion(timebase, clock.value).of(lasting)
    if noting():
        name = note_transfer(system, G)
        _note_stability(used, stable, timebase)
        _explain_steady_state(name, G, signal, U, lasting, clock, result)
    return result


def _note_stability(G: Mat, stable: Formula, timebase: TimeBase) -> None:
    with unrecorded():
        found = [f.to_sympy() for den in _denominators(G) for f, _ in factors(den)]
    region = "inside the unit circle" if timebase.discrete else "in the open left half plane"
    if not found:
        note("It has no pole that matters here, and so no transient of its own.")
        return
    opening = "Its poles are the roots of $@found$. They are "
    verdict(
        stable,
        opening + "@region, so the transient decays.",
        opening + "not all @region, so the transient does not decay.",
        opening + "@region, and the transient decays, if @test.",
        found=list(dict.fromkeys(found)),
        region=region,
    )


def _explain_steady_state(
    name: Term,
    G: Mat,
    u: sp.MatrixBase,
    U: Mat,
    lasting: Expansion,
    clock: Clock,
    result: sp.Matrix,
) -> None:
    source, image = note_input(u, U, clock), of_variable("Y", G @ U, clock.timebase)
    note("From rest, the transforms multiply.", eq(image, name * source, image.value))
    x, label = clock.timebase.variable, r"Y_{\mathrm{#}}(@x)"
    with unrecorded():
        parts = {"ss": lasting.to_sympy(), "tr": expand(G @ U).to_sympy() - lasting.to_sympy()}
    kept, rest = (
        named(label.replace("#", tag), single(M * x if clock.discrete else M), x=x)
        for tag, M in parts.items()
    )
    note(
        ("Divide by $z$, and expand" if clock.discrete else "Expand")
        + " in partial fractions. Those at the poles of the input persist, unless they decay "
        "themselves. The others are the transient.",
        eq(image, kept + rest),
        *[
            eq(part / x if clock.discrete else part, single(M))
            for part, M in zip((kept, rest), parts.values(), strict=True)
        ],
    )
    note_pairs(lasting, clock)
    y = of_time(r"y_{\mathrm{ss}}", Inversion(clock.timebase, clock.symbol).of(lasting), clock)
    note("So the steady state is", y)
    note_moment(y, clock, result)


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
    result = value_at_point(G, Scalar.of(point), "The DC gain is infinite").to_sympy()
    stable = _settles(G, system.timebase)
    caveat = ""
    if not is_possible(stable):
        stable, caveat = False, f"G({point}) is no final value: the system is not stable."
    elif not is_certain(stable):
        caveat = f"G({point}) is the final value of the step response if {text(boolean(stable))}."
    if noting():
        name, x = note_transfer(system, G), current().variable
        note(
            "By the final value theorem, the step response of a stable system tends to the value "
            "at $@x = @point$.",
            eq(named("G(@point)", at(name, {x: point}), point=point), single(result)),
            x=x,
            point=point,
        )
        _note_stability(G, stable if caveat else True, system.timebase)
        if caveat:
            ending = "So this is no" if stable is False else "Only then is this the"
            note(ending + " final value of the step response.")
    elif caveat and (case := assuming() if is_branching() else sp.true) is not sp.false:
        if case is not sp.true:
            caveat = f"In the case {text(case)}: {caveat}"
        warnings.warn(caveat, AssumptionWarning, stacklevel=_caller())
    return result


def _caller() -> int:
    """Return the stack level, for the function that asks, of the first line outside the package."""
    homes = (
        frame.f_globals.get("__name__", "")
        for frame, _ in traceback.walk_stack(inspect.currentframe())
    )
    return next((i for i, home in enumerate(homes) if not home.startswith("symlti")), 1)
