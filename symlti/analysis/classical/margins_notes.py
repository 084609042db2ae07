"""The derivation of the gain, phase and delay margins."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import dropwhile
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Root
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.boundary import FarEnd, OnBoundary, Spot
from symlti.analysis.classical.figure_display import (
    definition,
    evaluated_equation,
    formula,
    in_degrees,
)
from symlti.analysis.classical.open_loop import OpenLoop
from symlti.analysis.classical.places import without_scale
from symlti.analysis.explaining.case_notes import verdict
from symlti.steps import Term, boxed, eq, heading, named, note, show, statement


def margin_steps(
    loop: OpenLoop,
    curve: OnBoundary,
    negative: Sequence[Spot],
    unit: Sequence[Spot],
    lags: Sequence[sp.Expr],
    result: Any,
) -> None:
    L = shared.note_loop(loop)
    shared.split_in_parts(L, curve)
    with heading("Gain margin"):
        _gain(L, curve, negative, result)
    with heading("Phase margin"):
        _phase(L, curve, unit, result)
    with heading("Stability"):
        shared.closed_loop_test(loop)
        verdict(
            loop.stability(),
            "So the closed loop is stable, and the margins are distances from instability.",
            "So the closed loop is not stable, and the margins are no reserve.",
            "So the closed loop is stable iff @test. Only there are the margins a reserve.",
        )
    with heading("Delay margin"):
        _delay(loop, curve, lags, result)


def _index(number: int, count: int) -> str:
    return f"_{{{number}}}" if count > 1 else ""


def _inner_roots(curve: OnBoundary) -> Poly:
    """Return the imaginary part without its scale, and without its roots at frequency zero."""
    coeffs = without_scale(curve.imaginary)[1].coeffs()
    return Poly.from_coeffs(list(dropwhile(lambda c: not c, coeffs)))


def _gain(L: Term, curve: OnBoundary, spots: Sequence[Spot], result: Any) -> None:
    rule = (
        "At a phase crossover $L$ is real and negative, and the factor $g = -1/L$ takes it to $-1$."
    )
    if not curve.imaginary.value:
        note(
            rule + " Here $Y$ is always zero, so take the frequencies where $X$ is nearest to $-1$."
        )
    elif (shape := _inner_roots(curve)).written_degree() > 0:
        q = shared.in_frequency(curve, shape)
        note(
            rule + " $Y$ can vanish at the ends of the range of frequencies, and at the roots of",
            formula(named("q", q), q),
        )
    else:
        note(rule + " $Y$ can vanish only at the ends of the range of frequencies.")
    if not spots:
        note(
            "At none of these is $L$ finite and negative, so the gain margin is infinite.",
            boxed(statement(r"g = \infty")),
        )
        return
    for number, (spot, gain) in enumerate(zip(spots, result.gain_margins, strict=True), 1):
        index = _index(number, len(spots))
        value = shared.value_there(L, curve, spot)
        margin = evaluated_equation(named("g" + index, gain), -1 / value, gain)
        note(
            "$X$ is negative at" if number == 1 else "It is also negative at",
            [
                *shared.frequency_of(curve, spot, rf"\omega_{{p{number if index else ''}}}"),
                evaluated_equation(value, spot.ratio(curve.real, curve.below)),
            ],
            margin if index else boxed(margin),
        )
    gain = result.gain_margin
    if len(spots) > 1:
        note("The gain margin is the nearest to $1$ as a ratio:", boxed(definition("g", gain)))
    if gain.is_number:
        decibels = 20 * sp.log(gain, evaluate=False) / sp.log(10)
        note("In decibels that is", eq(named(r"20 \log_{10} g", decibels), "~", decibels.evalf(4)))


def _phase(L: Term, curve: OnBoundary, spots: Sequence[Spot], result: Any) -> None:
    excess = curve.below - curve.above
    size = shared.in_frequency(curve, curve.above, curve.below)
    note(
        r"At a gain crossover $|L| = 1$, and the phase margin $\varphi$ is the angle from $-1$ to "
        r"$L$, in degrees. The squared magnitude is",
        formula(
            named("|L|^2", named("X", _real(curve)) ** 2 + named("Y", _imaginary(curve)) ** 2), size
        ),
    )
    if not excess.value:
        note("That is always $1$, so take the frequencies where $L$ is nearest to $-1$.")
    elif excess.written_degree() > 0:
        r = shared.in_frequency(curve, excess)
        note("So $|L| = 1$ at the positive roots of", formula(named("r", r), r))
    if not spots:
        note(
            "There is no gain crossover, so the phase margin is infinite.",
            boxed(statement(r"\varphi = \infty")),
        )
        return
    for number, (spot, angle) in enumerate(zip(spots, result.phase_margins, strict=True), 1):
        index = _index(number, len(spots))
        value = shared.value_there(L, curve, spot)
        direction = named(r"\angle(-L)", angle)
        margin = named(r"\varphi" + index, angle)
        known = angle.is_number and not isinstance(spot, FarEnd)
        there = [evaluated_equation(value, _value(curve, spot))] if known else []
        shown = in_degrees(margin, direction, angle)
        if angle.has(sp.atan2):
            shown = eq(margin, direction)
        elif angle.has(Root) and not angle.is_number:
            root = spot.square_root()  # type: ignore[union-attr]
            v = (
                shared.axis_symbol(curve)
                if curve.timebase.discrete
                else sp.Symbol(f"omega_c{number if index else ''}")
            )
            shown = eq(margin, direction, angle.xreplace({root: v}), where={v: root})
        note(
            "There is a crossover at" if number == 1 else "There is another at",
            [*shared.frequency_of(curve, spot, rf"\omega_{{c{number if index else ''}}}"), *there],
            shown if index else boxed(shown),
        )
    if len(spots) > 1 and result.phase_margin.has(sp.Piecewise, sp.atan2):
        note("The phase margin is the least of these in size.")
    elif len(spots) > 1:
        least = in_degrees(named(r"\varphi", result.phase_margin), result.phase_margin)
        note("The phase margin is the least of these in size:", boxed(least))


def _real(curve: OnBoundary) -> sp.Expr:
    return shared.in_frequency(curve, curve.real, curve.below)


def _imaginary(curve: OnBoundary) -> sp.Expr:
    return shared.axis_symbol(curve) * shared.in_frequency(curve, curve.imaginary, curve.below)


def _value(curve: OnBoundary, spot: Any) -> sp.Expr:
    real, imaginary = (spot.ratio(p, curve.below) for p in (curve.real, curve.imaginary))
    return real + sp.I * spot.square_root() * imaginary


def _delay(loop: OpenLoop, curve: OnBoundary, lags: Sequence[sp.Expr], result: Any) -> None:
    margin = result.delay_margin
    if margin == 0:
        reason = (
            "The loop is not stable even without a delay"
            if result.stable.expr is sp.false
            else "$|L|$ does not fall below $1$ at high frequencies, so every delay is too long"
        )
        note(reason + ", and the delay margin is", boxed(definition(r"\tau", margin)))
        return
    note(
        r"A delay $\tau$ leaves $|L|$ as it is, and adds the lag $\omega\tau$. A stable loop stays "
        "so until that lag has used up the phase margin, in radians, at a gain crossover."
    )
    pairs = [(lag, w) for lag, w in zip(lags, result.gain_crossovers, strict=True) if w != 0]
    if not pairs:
        note("With no such crossover, no delay is too long.", boxed(statement(r"\tau = \infty")))
    for number, (lag, w) in enumerate(pairs, 1):
        index = _index(number, len(pairs))
        turn = "" if lag in result.phase_margins else r" \bmod 360"
        angle = named(rf"(\varphi{index}{turn})" if turn else r"\varphi" + index, lag)
        crossover = named(rf"\omega_{{c{number if index else ''}}}", w)
        delay = sp.pi * lag / 180 / w
        sides = [named(r"\tau" + index, delay), show(sp.pi) * angle / (180 * crossover)]
        shown = evaluated_equation(*sides, delay) if delay.is_number else eq(*sides)
        note("That gives" if number == 1 else "and", shown if index else boxed(shown))
    if len(pairs) > 1 and margin.is_number:
        note("The delay margin is the shortest:", boxed(definition(r"\tau", margin)))
    elif len(pairs) > 1:
        note("The delay margin is the shortest of these.")
