"""How far a loop is from the point -1: in gain, in phase and in delay."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Root, scalar
from symlti.algebra.real.certified import has_constant_coefficients, proved_sign
from symlti.analysis.classical import margins_notes as notes
from symlti.analysis.classical.boundary import (
    FarEnd,
    OnBoundary,
    Spot,
    angle_in_degrees,
    plain_sign,
)
from symlti.analysis.classical.figure_display import FigureList, Row, about, valued
from symlti.analysis.classical.open_loop import OpenLoop, loop_by_loop
from symlti.analysis.classical.places import RootPlace, origin, positive_places, without_scale
from symlti.hints import ConditionLike
from symlti.logic import (
    Condition,
    Formula,
    boolean,
    both,
    holds,
    is_possible,
    nonnegative,
    positive,
    public,
)
from symlti.notation.decimals import in_decimals
from symlti.steps import noting
from symlti.systems.models import SystemLike, TransferFunction

Numbers = tuple[sp.Expr, ...]
_OMEGA = sp.Symbol("ω")


@dataclass(frozen=True, repr=False)
class Margins(FigureList):
    """The margins of a loop L under unity negative feedback.

    Attributes
    ----------
    gain_margin : sympy expression
        Of the factors that put a pole on the boundary, the nearest to 1 in decibels; `oo` if
        there is none. Below 1 it is a reduction of the gain.
    phase_margin : sympy expression
        In degrees, in (-180, 180]: the least in size over the gain crossovers, or `oo`.
    delay_margin : sympy expression
        The loop stays stable for every shorter delay. It is 0 if the loop is not stable.
    gain_crossovers, phase_margins : tuple
        Each frequency where |L| = 1, and the phase margin there.
    phase_crossovers, gain_margins : tuple
        Each frequency where L is real and negative, and -1/L there.
    stable : Condition
        That the closed loop is stable. Margins alone do not show it.
    system : TransferFunction
        L itself.
    """

    gain_margin: sp.Expr
    phase_margin: sp.Expr
    delay_margin: sp.Expr
    gain_crossovers: Numbers
    phase_crossovers: Numbers
    gain_margins: Numbers
    phase_margins: Numbers
    stable: Condition
    system: TransferFunction

    def _caption(self) -> str:
        return "Margins under unity negative feedback"

    def _rows(self) -> list[Row]:
        gains = list(zip(map(_factor, self.gain_margins), self.phase_crossovers, strict=True))
        angles = [about(angle, "°") for angle in self.phase_margins]
        phases = list(zip(angles, self.gain_crossovers, strict=True))
        delay, when = self.delay_margin, []
        if isinstance(delay, sp.Piecewise):
            delay, test = delay.args[0]
            when = [" if ", "stable" if test == self.stable.expr else test, ", and else 0"]
        return [
            *_margin_rows("gain margin", _factor(self.gain_margin), "phase crossover", gains),
            *_margin_rows("phase margin", about(self.phase_margin, "°"), "gain crossover", phases),
            ("delay margin", [*about(delay), *when]),
            ("closed loop", self.stable),
        ]


def _factor(gain: sp.Expr) -> list[Any]:
    if not gain.is_number or gain == sp.oo:
        return [gain]
    return [*about(gain), " (", in_decimals(20 * sp.log(gain.evalf(30), 10)), " dB)"]


def _margin_rows(name: str, least: list[Any], kind: str, found: list[Any]) -> list[Row]:
    rows = [[*margin, " at ", *valued(_OMEGA, frequency)] for margin, frequency in found]
    if len(rows) < 2:
        return [(name, rows[0] if rows else least)]
    if any(isinstance(piece, sp.Piecewise) for piece in least):
        least = ["the nearest to instability of these"]
    return [(name, least), *((f"{kind} {number}", row) for number, row in enumerate(rows, 1))]


@public("Stability margins")
def margins(L: SystemLike, *, assume: ConditionLike | None = None) -> Any:
    """Return the gain, phase and delay margins of the loop L, with every crossover.

    At a phase crossover L is real and negative, and the gain margin is -1/L. That may be at ω = 0,
    at the Nyquist frequency, or at ω = ∞. At a gain crossover |L| = 1, and the phase margin is the
    angle of -L. Frequencies are in radians for each unit of time; for `dt=True`, for each sample.

    Parameters
    ----------
    L : system, or a transfer function as text
        The open loop. With several inputs, each loop is opened while the others are closed.
    assume : text or sympy boolean, optional

    Returns
    -------
    Margins, or a list with one for each loop

    Examples
    --------
    >>> import symlti as lt
    >>> found = lt.margins("K/(s(s + 1)(s + 2))", assume="K > 0")
    >>> found.gain_margin, found.phase_crossovers, found.stable
    (6/K, (sqrt(2),), stable iff K < 6, assuming K > 0)
    """
    return loop_by_loop(L, assume, _margins)


def _margins(given: OpenLoop) -> Margins:
    stable = given.stable()  # before any question narrows the parameters
    loop = given.in_lowest_terms()
    curve = OnBoundary.of(loop)
    negative, unit = negative_spots(curve), unit_spots(curve)
    gains = tuple(spot.ratio(-curve.below, curve.real) for spot in negative)
    phases = [_phase_margin(curve, spot, loop.stability()) for spot in unit]
    crossovers = tuple(map(curve.frequency, unit))
    # On the unit circle, the nearer to -1 the smaller the real part.
    distances = [spot.ratio(curve.real, curve.below) for spot in unit] if len(unit) > 1 else []
    delays = [sp.pi * lag / 180 / w for (_, lag), w in zip(phases, crossovers, strict=True) if w]
    result = Margins(
        _least(gains, [g + 1 / g for g in gains] if len(gains) > 1 else []),
        _least([margin for margin, _ in phases], distances),
        _delay_margin(loop, curve, delays, stable),
        crossovers,
        tuple(map(curve.frequency, negative)),
        gains,
        tuple(margin for margin, _ in phases),
        stable,
        loop.to_system(),
    )
    if noting():
        notes.margin_steps(loop, curve, negative, unit, [lag for _, lag in phases], result)
    return result


def negative_spots(curve: OnBoundary) -> list[Spot]:
    """Return the phase crossovers. Of a band of them, return those where |L| is 1 or turns."""
    spots = curve.real_spots()
    if curve.imaginary.is_zero() and not curve.turning().is_zero():
        spots[1:1] = positive_places(curve.turning() * (curve.real + curve.below))
    return [spot for spot in spots if spot.sign(curve.real, prefer=-1) < 0]


def unit_spots(curve: OnBoundary) -> list[Spot]:
    """Return the gain crossovers. If |L| = 1 throughout, return where L is nearest to -1."""
    excess, gap = curve.above - curve.below, curve.real + curve.below
    if excess.is_zero():
        excess = curve.turning()
    inner = [] if excess.is_zero() else positive_places(excess)
    # A lag at ω = 0 or ω = ∞ means nothing, unless the loop is at -1 there already.
    last = curve.above - curve.below if curve.timebase.discrete else gap
    first, end = (
        [spot] * (spot.is_root_of(test) and not spot.is_root_of(curve.real))
        for spot, test in ((origin(), gap), (curve.end, last))
    )
    return [*first, *inner, *end]


def _phase_margin(curve: OnBoundary, spot: Spot, stable: Formula) -> tuple[sp.Expr, sp.Expr]:
    """Return the angle of -L in (-180, 180], and the same as a lag in [0, 360] where stable."""
    if isinstance(spot, FarEnd) or spot.value == 0 or not curve.imaginary.value:
        angle = sp.Integer(0 if spot.sign(curve.real) < 0 else 180)
        return angle, angle
    up, right = (_plain_sign_at(spot, -p) for p in (curve.imaginary, curve.real))
    if up == 0 or right == 0:
        up, right = (spot.sign(-p) for p in (curve.imaginary, curve.real))
        y, x = sp.Integer(up), sp.Integer(right)
    elif up or right == 1:
        y, x = _tangent(curve, spot), sp.S.One
    else:
        scale = without_scale(curve.real)[0]
        scale *= scale.sign()
        y, x = (spot.written(-p * (1 / scale), Poly(1)) for p in (curve.imaginary, curve.real))
        y *= spot.square_root()
    angle = angle_in_degrees(y, x, up, right)
    if up is None and is_possible(both(stable, spot.has_sign(curve.imaginary, 1))):
        return angle, sp.Mod(angle, 360, evaluate=False)
    return angle, angle + (360 if up == -1 else 0)


def _tangent(curve: OnBoundary, place: RootPlace) -> sp.Expr:
    """Return Im L/Re L in the shorter of two forms."""
    v, square = sp.Dummy("v"), (Poly.variable() ** 2).value
    slope = Poly.variable().value * curve.imaginary(square) / curve.real(square)
    forms = [slope.to_sympy(v).xreplace({v: place.square_root()})]
    if place.degree < 3:
        forms.append(place.square_root() * place.ratio(curve.imaginary, curve.real))
    return min(forms[::-1], key=sp.count_ops)


def _plain_sign_at(place: RootPlace, q: Poly) -> int | None:
    """Return the sign at a positive root, if it is plain without a question."""
    if not q.value:
        return 0
    if has_constant_coefficients(place.factor):
        scale, shape = without_scale(q)
        if has_constant_coefficients(shape) and (sign := plain_sign(scale)):
            return sign * place.sign(shape)
    signs = {plain_sign(c) for c in q.coeffs()} - {0}
    return signs.pop() if len(signs) == 1 else None


def _delay_margin(
    loop: OpenLoop, curve: OnBoundary, delays: Sequence[sp.Expr], stable: Condition
) -> sp.Expr:
    # Where the gain does not fall below 1 at high frequencies, any delay is too much.
    falls = loop.timebase.discrete or positive(curve.end.top(curve.below - curve.above))
    safe = boolean(both(loop.stability(), falls))
    shortest = delays[0] if delays else sp.oo
    for delay in delays[1:]:
        sign = proved_sign(delay - shortest) if (delay - shortest).is_number else None
        if sign is None:
            shortest = sp.Min(delay, shortest, evaluate=False)
        elif sign < 0:
            shortest = delay
    is_open = falls is True and safe not in (sp.true, sp.false)
    return sp.Piecewise((shortest, stable.expr if is_open else safe), (0, True))


def _least(values: Sequence[sp.Expr], sizes: Sequence[sp.Expr]) -> sp.Expr:
    """Return the first value of the least size, asking which that is; `oo` if there is none."""
    if len(values) < 2:
        return values[0] if values else sp.oo
    if any(size.free_symbols and size.has(Root) for size in sizes):
        tests = [sp.And(*[size <= x for x in sizes[k + 1 :]]) for k, size in enumerate(sizes)]
        return sp.Piecewise(*zip(values, tests, strict=True))
    best = 0
    for k in range(1, len(values)):
        gap = sizes[k] - sizes[best]
        sign = proved_sign(gap) if gap.is_number else None
        if sign is None and not (gap.is_number and gap.has(Root)):
            sign = 1 if holds(nonnegative(scalar(gap))) else -1
        best = k if sign == -1 else best
    return values[best]
