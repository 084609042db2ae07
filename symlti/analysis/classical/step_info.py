"""The figures of a step response: its overshoot, and the times in which it rises and settles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar
from symlti.algebra.real.certified import has_constant_coefficients, without_common_roots
from symlti.algebra.real.certified_step import (
    DipBelowZero,
    PeakExcess,
    StepFigure,
    TimeOfPeak,
    TimeToReach,
    TimeToSettle,
)
from symlti.analysis.classical import step_info_notes as notes
from symlti.analysis.classical.figure_display import FigureList, Row, about
from symlti.analysis.classical.open_loop import all_stable, entry_by_entry, period_of, real_transfer
from symlti.analysis.classical.step_forms import (
    ClosedForms,
    by_radicals,
    first_order_forms,
    sampled_lag,
    second_order_forms,
)
from symlti.analysis.frequency.final_values import unstable_roots
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import holds, public, reader
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Transfer
from symlti.systems.models import SystemLike, TransferFunction
from symlti.systems.timebase import TimeBase


@dataclass(frozen=True, repr=False)
class StepInfo(FigureList):
    """The figures of the response to a unit step from rest.

    Heights are measured in the direction of the final value, also if that is negative. In discrete
    time only the samples count, and a time is that of a sample.

    Attributes
    ----------
    final_value : sympy expression
    overshoot, undershoot : sympy expression
        How far the response goes beyond the final value, and beyond zero the wrong way, in per
        cent of the final value.
    peak_time : sympy expression
        When it first goes furthest; `oo` if it never reaches the final value.
    rise_time : sympy expression
        From first reaching the lower fraction of the final value to first reaching the upper one.
    settling_time : sympy expression
        From when on it stays within the band round the final value.
    levels, band : pair, sympy number
        Those fractions, and the half width of that band.
    rise_start : sympy expression
        When it first reaches the lower fraction.
    system : TransferFunction
    """

    final_value: sp.Expr
    overshoot: sp.Expr
    undershoot: sp.Expr
    peak_time: sp.Expr
    rise_time: sp.Expr
    settling_time: sp.Expr
    levels: tuple[sp.Expr, sp.Expr]
    band: sp.Expr
    rise_start: sp.Expr
    system: TransferFunction

    @property
    def peak(self) -> sp.Expr:
        """The value at the peak, or the final value if there is no overshoot."""
        return self.final_value * (1 + self.overshoot / 100)

    def _caption(self) -> str:
        return "Figures of the step response"

    def _rows(self) -> list[Row]:
        low, high, band = (f"{float(100 * x):g}" for x in (*self.levels, self.band))
        rows = [("final value", about(self.final_value)), ("overshoot", about(self.overshoot, "%"))]
        if self.peak_time != sp.oo:
            rows.append(("peak time", about(self.peak_time)))
        if self.undershoot != 0:
            rows.append(("undershoot", about(self.undershoot, "%")))
        return [
            *rows,
            (f"rise time ({low} to {high}%)", about(self.rise_time)),
            (f"settling time ({band}%)", about(self.settling_time)),
        ]


@public("Figures of the step response")
def step_info(
    sys: SystemLike,
    *,
    rise: tuple[ExprLike, ExprLike] = (0.1, 0.9),
    settling: ExprLike = 0.02,
    assume: ConditionLike | None = None,
) -> Any:
    """Return the final value, the overshoot, and the peak, rise and settling times of a step.

    A figure is in closed form where the order allows. Any other is an exact number that evaluates
    to any precision: a root that is isolated in ball arithmetic, with a bound on all later times,
    so that no late excursion is missed. With parameters it evaluates once they have values.

    Parameters
    ----------
    sys : system, or a transfer function as text
    rise : pair of numbers
        The fractions of the final value between which the rise is timed.
    settling : number
        The half width of the settling band, as a fraction of the final value.
    assume : text or sympy boolean, optional

    Returns
    -------
    StepInfo, or for several inputs or outputs a nested list, with a row for each output

    Raises
    ------
    NoSolutionError
        If the system is not stable or not proper, or its final value is zero.

    Examples
    --------
    >>> import symlti as lt
    >>> info = lt.step_info("1/(s^2 + 2*zeta*s + 1)", assume="0 < zeta < 1")
    >>> info.overshoot
    100*exp(-pi*zeta/sqrt(1 - zeta**2))
    >>> info.subs(zeta=0.5).settling_time.evalf(20)
    8.0763489739279973382
    """
    system = system_or_transfer(sys, assume=assume)
    G, levels, band = real_transfer(system, "sys"), _read_rise(rise), _read_band(settling)

    def figures(x: Scalar) -> StepInfo:
        return _figures(x, system.timebase, levels, band)

    return figures(G[0, 0]) if G.shape == (1, 1) else entry_by_entry(G, figures)


def _read_rise(rise: Any) -> tuple[sp.Expr, sp.Expr]:
    levels = list(reader().expressions(rise, "rise"))
    if (
        len(levels) != 2
        or not all(x.is_Rational for x in levels)
        or not 0 <= levels[0] < levels[1] <= 1
    ):
        raise InputError(
            f"rise must be two fractions from 0 to 1, the lower first, as in (0.1, 0.9), not "
            f"{text(levels)}."
        )
    return levels[0], levels[1]


def _read_band(settling: Any) -> sp.Expr:
    band = reader().expression(settling, "settling")
    if not band.is_Rational or not 0 < band < 1:
        raise InputError(
            f"settling must be a fraction between 0 and 1, such as 0.05 for 5%, not {text(band)}."
        )
    return band


def _settling_system(x: Scalar, timebase: TimeBase) -> tuple[Poly, Poly, Scalar]:
    """Return the numerator, the monic denominator and the final value, or name the obstacle."""
    num, den = without_common_roots(*Poly.fraction(x))
    rest = int(timebase.discrete)
    if num.degree() > den.degree():
        problem = "is not causal" if timebase.discrete else "begins with an impulse"
        reason = f"it {problem}, since the system has more zeros than poles"
    elif not holds(all_stable(den, timebase)):
        reason = f"it has no final value. Of the poles, {unstable_roots([den], timebase)}"
    elif (final := num(rest) / den(rest)).is_zero():
        reason = "its final value is 0, and they are fractions of that"
    else:
        return num, den, final
    if noting():
        notes.no_figures(num, den, timebase)
    raise NoSolutionError(f"The step response has no figures: {reason}.")


def _figures(
    x: Scalar, timebase: TimeBase, rise: tuple[sp.Expr, sp.Expr], band: sp.Expr
) -> StepInfo:
    num, den, final = _settling_system(x, timebase)
    num, order = num * (1 / final), den.written_degree()
    unit, top, bottom = _in_own_time(num, den, timebase)
    known = ClosedForms()
    if not timebase.discrete and order == 1:
        known = first_order_forms(num, den, rise, band)
    elif not timebase.discrete and order == 2 and num.degree() < 2:
        known = second_order_forms(num, den)
    elif order == 1 and num.degree() == 0 and not has_constant_coefficients(den):
        known = sampled_lag(den, unit, rise, band)

    def figure(form: sp.Expr | None, kind: type[StepFigure], level: Any = sp.S.Zero) -> sp.Expr:
        if form is not None:
            return form
        found = kind.of(top, bottom, timebase.discrete, level)
        if kind in (PeakExcess, DipBelowZero) or found == sp.oo:
            return found
        if kind is not TimeOfPeak and not timebase.discrete:
            errors = (level - 1,) if kind is TimeToReach else (level, -level)
            found = by_radicals(top, bottom, found, errors)
        return found * unit

    start, end = (figure(known.times_to_reach.get(level), TimeToReach, level) for level in rise)
    result = StepInfo(
        final.to_sympy(),
        100 * figure(known.excess, PeakExcess),
        100 * figure(known.dip, DipBelowZero),
        figure(known.peak_time, TimeOfPeak),
        _difference(end, start),
        figure(known.settling_time, TimeToSettle, band),
        rise,
        band,
        start,
        Transfer(Mat([[x]]), timebase).to_system(),
    )
    if noting():
        notes.figure_steps(num * final, den, timebase, result)
    return result


def _in_own_time(num: Poly, den: Poly, timebase: TimeBase) -> tuple[sp.Expr, Poly, Poly]:
    """Return a unit of time, and the system in it. Parameters that only set the pace drop out."""
    if timebase.discrete:
        return period_of(timebase), num, den
    if den.written_degree() and not has_constant_coefficients(num, den):
        pace = den.coeffs()[-2]  # the sum of the rates, which is positive
        pace = pace * Scalar.of(pace.denominator().signed_content()) / pace.signed_content()
        pace = pace * pace.sign()
        top, bottom = (
            Poly(p(Poly.variable().value * pace) / pace ** den.written_degree()) for p in (num, den)
        )
        if has_constant_coefficients(top, bottom):
            return (1 / pace).to_sympy(), top, bottom
    return sp.S.One, num, den


def _difference(end: sp.Expr, start: sp.Expr) -> sp.Expr:
    """Return end - start, with log(a) - log(b) as one logarithm."""
    if end == sp.oo:
        return end
    logs = [log for x in (end, start) for log in x.atoms(sp.log)]
    if len(logs) == 2 and (unit := end / logs[0]) == start / logs[1]:
        above, below = (x.args[0] for x in (logs[::-1] if unit.is_negative else logs))
        quotient = above / below if above.is_number else sp.cancel(above / below)
        return (-unit if unit.is_negative else unit) * sp.log(quotient)
    return sp.factor_terms(end - start) if end.free_symbols else end - start
