"""The derivation of the figures of a step response."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, current, ratio
from symlti.algebra.real.certified_step import StepFigure
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.figure_display import definition, evaluated_equation, formula, short
from symlti.analysis.classical.open_loop import OpenLoop, all_stable, period_of
from symlti.analysis.classical.places import centre_and_square, tidy_square_root
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.analysis.signals.inverse_transform import Inversion, step
from symlti.analysis.signals.partial_fractions import samples
from symlti.analysis.tables.routh_jury_notes import stability_test
from symlti.logic import holds, is_certain, negative, unrecorded
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Term,
    at,
    boxed,
    check,
    derivative,
    eq,
    exp,
    heading,
    named,
    note,
    obstacle,
    show,
    statement,
    table,
)
from symlti.systems.timebase import TimeBase

_MOST_SAMPLES = 16


def _state(num: Poly, den: Poly, timebase: TimeBase) -> Term:
    return shared.note_loop(OpenLoop(num, den, Poly(1), timebase), "The transfer function is", "G")


def _final_value(G: Term, timebase: TimeBase, value: sp.Expr) -> Any:
    rest = int(timebase.discrete)
    gain = named("G(@rest)", at(G, {current().variable: rest}), rest=rest)
    return evaluated_equation(named(r"y_\infty", value), gain, value)


def no_figures(num: Poly, den: Poly, timebase: TimeBase) -> None:
    G = _state(num, den, timebase)
    if num.degree() > den.degree():
        obstacle(
            "It has more zeros than poles, so its step response is no ordinary signal from 0 on."
        )
    elif not holds(all_stable(den, timebase)):
        note(
            "The response settles only if every pole lies @inside. The poles are the roots of",
            formula(shared.function("p", den.to_sympy()), den.to_sympy()),
            inside=timebase.region,
        )
        stability_test(den, timebase)
        obstacle("So the response has no final value.")
    else:
        obstacle(
            "The figures are fractions of the final value, and that is zero:",
            _final_value(G, timebase, sp.S.Zero),
        )


def figure_steps(num: Poly, den: Poly, timebase: TimeBase, result: Any) -> None:
    G = _state(num, den, timebase)
    note(
        "Every pole lies @inside, so by the final value theorem the step response tends to",
        boxed(_final_value(G, timebase, result.final_value)),
        inside=timebase.region,
    )
    image = Mat([[ratio(num, den) * step(timebase)]])
    if timebase.discrete:
        _of_samples(image, timebase, result)
        return
    t = unused_symbol("t", "tau")
    with unrecorded():
        response = Inversion(timebase, t)(image)[0]
    y = named("y(@t)", response, t=t)
    note("Partial fractions of $G(s)/s$ give the response", formula(y, response))
    with heading("Peak"):
        _peak(y, t, num, den, result)
    with heading("Rise time"):
        _rise(y, t, result)
    with heading("Settling time"):
        _settling(y, t, den, result)


def _at(y: Term, t: sp.Symbol, label: str, time: sp.Expr) -> Term:
    return named(f"y({label})", at(y, {t: time}))


def _share(y: Term, t: sp.Symbol, label: str, time: sp.Expr, final: Term) -> Term:
    return named(rf"y({label})/y_\infty", at(y, {t: time}) / final)


def _peak(y: Term, t: sp.Symbol, num: Poly, den: Poly, result: Any) -> None:
    final, time = named(r"y_\infty", result.final_value), result.peak_time
    overshoot = named("M_p", result.overshoot)
    if result.undershoot != 0:
        note(
            r"At its lowest the response lies on the wrong side of zero. In per cent of "
            r"$y_\infty$, "
            "that undershoot is",
            boxed(definition("M_u", result.undershoot)),
        )
    if time == sp.oo:
        note(
            r"The response stays short of $y_\infty$ at every time where $\dot{y} = 0$, and in the "
            "end, so it has no peak. The overshoot is",
            boxed(overshoot),
        )
        return
    is_standard = den.written_degree() == 2 and num.written_degree() == 0
    if is_standard and is_certain(negative(centre_and_square(den)[1])):
        _standard_peak(den, result)
        return
    slope = named(r"\dot{y}(@t)", derivative(y, t), t=t)
    if time == 0:
        note("The response is at its furthest from the start.", boxed(definition("t_p", time)))
    else:
        note(
            "At a peak the slope is zero. Of the roots of",
            formula(slope, sp.factor_terms(y.value.meaning().diff(t))),
        )
        note("the response is furthest at", boxed(definition("t_p", time)))
    if result.overshoot.has(StepFigure) and not result.overshoot.is_number:
        note("The overshoot in per cent is", boxed(overshoot))
        return
    peak = _at(y, t, "t_p", time)
    note(
        "The overshoot in per cent is",
        evaluated_equation(peak, result.peak) if result.peak.is_number else None,
        boxed(evaluated_equation(overshoot, 100 * (peak - final) / final, result.overshoot)),
    )


def _standard_peak(den: Poly, result: Any) -> None:
    centre, square = centre_and_square(den)
    size = tidy_square_root(den.coeffs()[0].to_sympy())
    figures = (r"\omega_n", size), (r"\zeta", (-centre).to_sympy() / size)
    sigma = named(r"\sigma", (-centre).to_sympy())
    omega = named(r"\omega_d", tidy_square_root((-square).to_sympy()))
    note(
        r"The poles are $-\sigma \pm i\omega_d$. The natural frequency $\omega_n$ is their "
        r"modulus, and the damping ratio is $\sigma/\omega_n$.",
        [evaluated_equation(x, x.value.meaning()) for x in (sigma, omega)],
        [definition(*pair) for pair in figures if not pair[1].is_Symbol] or None,
    )
    time = named("t_p", result.peak_time)
    note(
        r"The slope is a multiple of $e^{-\sigma t}\sin\omega_d t$, so the first and highest peak "
        "is at",
        boxed(evaluated_equation(time, show(sp.pi) / omega, result.peak_time)),
    )
    sides = named("M_p", result.overshoot), 100 * exp(-sigma * time), result.overshoot
    note("There the overshoot, in per cent, is", boxed(evaluated_equation(*sides)))


def _rise(y: Term, t: sp.Symbol, result: Any) -> None:
    final, start = named(r"y_\infty", result.final_value), result.rise_start
    if result.rise_time == sp.oo:
        note("The response never reaches its final value.", boxed(statement(r"t_r = \infty")))
        return
    times = [named("t_1", start), named("t_2", start + result.rise_time)]
    for time, label, level in zip(times, ("t_1", "t_2"), result.levels, strict=True):
        value = time.value.meaning()
        reached = eq(_share(y, t, label, value, final), "=" if value != 0 else ">=", level)
        note(
            r"The response first reaches @level% of its final value where",
            [reached, evaluated_equation(time, value)],
            level=in_decimals(100 * level),
        )
    rise = evaluated_equation(named("t_r", result.rise_time), times[1] - times[0], result.rise_time)
    note("So the rise time is", boxed(rise))


def _settling(y: Term, t: sp.Symbol, den: Poly, result: Any) -> None:
    final, time = named(r"y_\infty", result.final_value), result.settling_time
    shown = boxed(definition("t_s", time))
    if time == 0:
        note(
            r"The response is within $@band$ of $y_\infty$ from the start.",
            shown,
            band=result.band,
        )
        return
    note(
        r"The settling time is the last root of $|y/y_\infty - 1| = @band$. Beyond it, the "
        r"decaying "
        "exponentials keep the response inside that band.",
        shown,
        band=result.band,
    )
    if time.is_number:
        value = y.value.meaning().xreplace({t: time.evalf(30)}).evalf(20)
        side = 1 if sp.re(value / result.final_value) > 1 else -1  # only which edge to show
        check(
            "There the response is at the edge of the band:",
            eq(_share(y, t, "t_s", time, final), 1 + side * result.band),
        )


def _of_samples(image: Mat, timebase: TimeBase, result: Any) -> None:
    period = period_of(timebase)
    count = result.settling_time / period
    length = min(int(count) + 2, _MOST_SAMPLES) if count.is_Integer else 5
    values = [y[0, 0].to_sympy() for y in samples(image, length)]
    note(
        "Long division of $G(z)z/(z - 1)$ gives the samples of the response. It begins",
        table([[k, short(y)] for k, y in enumerate(values)], header=[sp.Symbol("k"), "y[k]"]),
    )
    note("Sample $k$ is at the time $kT$, with $T = @period$.", period=period)
    if result.peak_time == sp.oo:
        note(r"No sample reaches $y_\infty$, so", boxed(definition("M_p", result.overshoot)))
    else:
        final, peak = named(r"y_\infty", result.final_value), named("y_p", result.peak)
        overshoot = named("M_p", result.overshoot), 100 * (peak - final) / final, result.overshoot
        note(
            "The furthest sample, its time, and the overshoot in per cent are",
            [evaluated_equation(peak, result.peak), boxed(definition("t_p", result.peak_time))],
            boxed(evaluated_equation(*overshoot)),
        )
    if result.undershoot != 0:
        note(
            "On the wrong side of zero, the undershoot in per cent is",
            boxed(definition("M_u", result.undershoot)),
        )
    if result.rise_time != sp.oo:
        first = named("t_1", result.rise_start)
        second = named("t_2", result.rise_start + result.rise_time)
        note(
            r"The first samples that reach $@low$ and $@high$ of $y_\infty$ give the rise time:",
            [evaluated_equation(x, x.value.meaning()) for x in (first, second)],
            boxed(
                evaluated_equation(named("t_r", result.rise_time), second - first, result.rise_time)
            ),
            low=result.levels[0],
            high=result.levels[1],
        )
    note(
        r"The samples stay within $@band$ of $y_\infty$, as a fraction of it, from the settling "
        r"time",
        boxed(definition("t_s", result.settling_time)),
        band=result.band,
    )
