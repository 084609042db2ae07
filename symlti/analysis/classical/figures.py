"""Small figures of a system: the damping of its poles, its bandwidth, its error constants."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Scalar, charpoly, scalar
from symlti.algebra.real.certified import without_common_roots
from symlti.analysis.classical import figures_notes as notes
from symlti.analysis.classical.boundary import OnBoundary, Spot
from symlti.analysis.classical.figure_display import FigureList, Row, about, joined_pieces
from symlti.analysis.classical.modes import ModeList, modes_of_roots
from symlti.analysis.classical.open_loop import (
    OpenLoop,
    entry_by_entry,
    loop_by_loop,
    period_of,
    real_transfer,
)
from symlti.analysis.classical.places import positive_places
from symlti.analysis.realization.poles_zeros import pole_polynomial
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike
from symlti.logic import Condition, public
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant
from symlti.systems.models import SystemLike
from symlti.systems.timebase import TimeBase


@public("Damping")
def damping(sys: SystemLike, *, assume: ConditionLike | None = None) -> ModeList:
    """Return a triple (pole, ωₙ, ζ) for each pole, with multiplicity.

    For a pole s, ωₙ = |s| and ζ = -Re s/|s|. So a stable real pole has ζ = 1, an unstable pole a
    negative ζ, and a pole at 0 has None. A pole z is read as s = log(z)/T, with T = 1 for
    `dt=True`; z = 0 has ωₙ = ∞ and ζ = 1.

    Parameters
    ----------
    sys : system, or a transfer function as text
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.damping("1/(s^2 + 2*zeta*w*s + w^2)", assume="w > 0, 0 < zeta < 1")[0][1:]
    (w, zeta)
    """
    system = system_or_transfer(sys, assume=assume)
    if isinstance(system, Plant):
        p = charpoly(system.A)
    elif system.G.shape == (1, 1):
        p = without_common_roots(*Poly.fraction(system.G[0, 0]))[1]
    else:
        p = pole_polynomial(system)
    if not p.value.is_real():
        raise InputError("sys has complex coefficients, and this needs real ones.")
    modes = modes_of_roots(p, system.timebase)
    if noting():
        notes.damping_steps(p, system.timebase, modes)
    return modes


@public("Bandwidth")
def bandwidth(sys: SystemLike, *, assume: ConditionLike | None = None) -> Any:
    """Return the frequency at which the gain first falls to 1/√2 of its value at frequency 0.

    That is 3.01 dB down. It is `oo` if the gain never falls so far; in discrete time, not up to
    the Nyquist frequency. For several inputs or outputs it is a matrix, entry by entry.

    Parameters
    ----------
    sys : system, or a transfer function as text
        For the bandwidth of a loop, give the closed loop.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the gain at frequency 0 is zero or infinite.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.bandwidth("K/(T*s + 1)", assume="K > 0, T > 0")
    1/T
    """
    system = system_or_transfer(sys, assume=assume)
    G = real_transfer(system, "sys")
    if G.shape == (1, 1):
        return _bandwidth(G[0, 0], system.timebase)
    return sp.Matrix(entry_by_entry(G, lambda x: _bandwidth(x, system.timebase)))


def _bandwidth(x: Scalar, timebase: TimeBase) -> sp.Expr:
    num, den = without_common_roots(*Poly.fraction(x))
    loop = OpenLoop(num, den, Poly(1), timebase)
    above, below = (p(int(timebase.discrete)) for p in (num, den))
    if below.is_zero() or above.is_zero():
        if noting():
            notes.no_bandwidth(loop, below.is_zero())
        size = "infinite. For a loop, ask about feedback(L)" if below.is_zero() else "zero"
        raise NoSolutionError(f"There is no bandwidth: the gain at frequency 0 is {size}.")
    curve = OnBoundary.of(OpenLoop(num * (below / above), den, Poly(1), timebase))
    excess = curve.above * 2 - curve.below
    spots: list[Spot] = [*positive_places(excess)]
    if not spots and timebase.discrete and not curve.end.sign(excess):
        spots = [curve.end]
    result = curve.frequency(spots[0]) if spots else sp.oo
    if noting():
        notes.bandwidth_steps(loop, curve, spots, result)
    return result


@dataclass(frozen=True, repr=False)
class ErrorConstants(FigureList):
    """The type and the error constants of a loop L under unity negative feedback.

    Attributes
    ----------
    type : int
        The number of poles of L at s = 0, or at z = 1.
    position, velocity, acceleration : sympy expression
        The limits of L, sL and s²L at s = 0. In discrete time (z - 1)/T stands for s.
    stable : Condition
        That the closed loop is stable. Only then do the errors settle.
    """

    type: int
    position: sp.Expr
    velocity: sp.Expr
    acceleration: sp.Expr
    stable: Condition

    @property
    def errors(self) -> tuple[sp.Expr, ...]:
        """The final errors of the stable loop for the inputs 1, t and t²/2."""
        gains = (1 + self.position, self.velocity, self.acceleration)
        first = next((x for x in gains if x != 0), sp.S.One)
        return tuple(sp.factor(1 / x) if x != 0 else sp.sign(first) * sp.oo for x in gains)

    def _caption(self) -> str:
        return "Error constants under unity negative feedback"

    def _rows(self) -> list[Row]:
        names = ("position", "velocity", "acceleration")
        rows = [("type", [self.type]), *((name, about(getattr(self, name))) for name in names)]
        if self.stable.expr is not sp.false:
            errors = joined_pieces([about(error) for error in self.errors])
            rows.append(("final errors for a step, a ramp and a parabola", errors))
        return [*rows, ("closed loop", self.stable)]


@public("Error constants")
def error_constants(L: SystemLike, *, assume: ConditionLike | None = None) -> Any:
    """Return the type of the loop L, and its position, velocity and acceleration constants.

    They are the limits of L, sL and s²L as s falls to 0. In discrete time, (z - 1)/T stands for s.
    The final errors for the inputs 1, t and t²/2 are 1/(1 + Kp), 1/Kv and 1/Ka, if the closed loop
    is stable, which the record says.

    Parameters
    ----------
    L : system, or a transfer function as text
        The open loop. With several inputs, each loop is opened while the others are closed.
    assume : text or sympy boolean, optional

    Returns
    -------
    ErrorConstants, or a list with one for each loop

    Examples
    --------
    >>> import symlti as lt
    >>> found = lt.error_constants("K/(s(s + 4))", assume="K > 0")
    >>> found.type, found.velocity, found.errors
    (1, K/4, (0, 4/K, oo))
    """
    return loop_by_loop(L, assume, _error_constants)


def _error_constants(loop: OpenLoop) -> ErrorConstants:
    timebase, x = loop.timebase, Poly.variable().value
    period = scalar(period_of(timebase))
    stable = loop.stable()  # before any question narrows the parameters
    # The lowest terms in s, or in (z - 1)/T.
    lowest = []
    for p in (loop.num, loop.den):
        coeffs = Poly(p(x * period + 1) if timebase.discrete else p.value).coeffs()
        lowest.append(next(((k, c) for k, c in enumerate(coeffs) if not c.is_zero()), None))
    poles, gain = 0, Scalar.of(0)
    if lowest[0] is not None and lowest[1] is not None:
        poles, gain = lowest[1][0] - lowest[0][0], lowest[0][1] / lowest[1][1]
    limits = [
        gain.to_sympy() if k == poles else sp.S.Zero if k > poles else gain.sign() * sp.oo
        for k in range(3)
    ]
    result = ErrorConstants(max(poles, 0), limits[0], limits[1], limits[2], stable)
    if noting():
        notes.constant_steps(loop, poles, result)
    return result
