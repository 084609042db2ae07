"""Nyquist's criterion: how often the curve of a loop goes round -1."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symlti.algebra import Poly
from symlti.analysis.classical import nyquist_notes as notes
from symlti.analysis.classical.boundary import OnBoundary
from symlti.analysis.classical.figure_display import FigureList, Row, about, valued
from symlti.analysis.classical.open_loop import OpenLoop, combined_loop, root_location
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike
from symlti.logic import Cases, Condition, cases_of, is_branching, public
from symlti.logic.results.points import Point, with_fields_substituted
from symlti.steps import noting
from symlti.systems.models import SystemLike, TransferFunction

_THROUGH = "The curve passes through -1: a pole is {}."


@dataclass(frozen=True, repr=False)
class NyquistCount(FigureList):
    """What Nyquist's curve of a loop L shows. The closed loop has N + P unstable poles.

    Attributes
    ----------
    encirclements : Cases
        N, the clockwise turns round -1. Where the curve passes through -1, the value is a
        `NoSolutionError` that says so.
    unstable_poles : int, or Cases if the parameters decide
        P, the poles of the open loop beyond the boundary. The contour passes those on the boundary
        on their unstable side, so they are not counted.
    crossings : tuple of pairs
        Each frequency ω ≥ 0 at which the curve meets the real axis, with the value of L there.
        The origin is left out.
    stable : Condition
        That the closed loop is stable.
    system : TransferFunction
        L itself. With several inputs it is det(I + L) - 1.
    """

    encirclements: Cases[Any]
    unstable_poles: Any
    crossings: tuple[tuple[sp.Expr, sp.Expr], ...]
    stable: Condition
    system: TransferFunction

    @property
    def closed_loop_unstable_poles(self) -> int | None:
        """Z = N + P, if neither depends on the parameters and N is defined."""
        counts = _plain(self.encirclements), self.unstable_poles
        return sum(counts) if all(isinstance(count, int) for count in counts) else None

    def _substituted(self, point: Point) -> NyquistCount:
        new = with_fields_substituted(self, point)
        return replace(new, unstable_poles=_plain(new.unstable_poles))

    def _caption(self) -> str:
        return "Nyquist's criterion: the closed loop has N + P unstable poles"

    def _rows(self) -> list[Row]:
        crossings = [[*about(x), " at ", *valued("ω", w)] for w, x in self.crossings]
        return [
            ("clockwise encirclements of -1, N", _shown(self.encirclements)),
            ("unstable poles of the open loop, P", _shown(self.unstable_poles)),
            *(("on the real axis", row) for row in crossings),
            ("closed loop", self.stable),
        ]


def _plain(count: Any) -> Any:
    return count.generic if isinstance(count, Cases) and len(count) == 1 else count


def _shown(count: Any) -> Any:
    count = _plain(count)
    if isinstance(count, NoSolutionError):
        return f"not defined. {count}"
    return replace(count, assuming=sp.true) if isinstance(count, Cases) else [count]


@public("Nyquist's criterion")
def nyquist(L: SystemLike, *, assume: ConditionLike | None = None) -> NyquistCount:
    """Return how often the curve of L goes clockwise round -1, and what follows from that.

    The contour runs up the imaginary axis, to the right of any pole on it, and back round the right
    half plane. In discrete time it runs anticlockwise round the unit circle, outside any pole on
    it. By the argument principle N = Z - P, where 1 + L has Z zeros and P poles on the unstable
    side. Both are counted exactly, and no curve is sampled.

    Parameters
    ----------
    L : system, or a transfer function as text
        The open loop, for unity negative feedback. With several inputs, the curve is that of
        det(I + L) - 1.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> count = lt.nyquist("K/((s - 1)(s + 3))", assume="K > 0")
    >>> count.unstable_poles, count.encirclements.at(K=10), count.crossings
    (1, -1, ((0, -K/3),))
    """
    loop, inputs = combined_loop(L, assume)
    turns = _every_case(lambda: encirclements(loop))
    poles = _every_case(lambda: root_location(loop.den * loop.hidden, loop.timebase)[2])
    stable = loop.stable()
    crossings = _real_crossings(loop)
    if noting():
        notes.counting_steps(loop, inputs, encirclements, stable)
    return NyquistCount(turns, _plain(poles), crossings, stable, loop.to_system())


def _every_case(compute: Callable[[], Any]) -> Cases[Any]:
    """Under `sweep`, each value gets a case of the sweep itself."""
    return Cases(((Condition(sp.true), compute()),)) if is_branching() else cases_of(compute)


def encirclements(loop: OpenLoop) -> int | NoSolutionError:
    """Return Z - P. A root that the numerator and denominator share counts in both, or neither."""
    timebase, closed = loop.timebase, loop.den + loop.num
    if closed.is_zero() or (not timebase.discrete and closed.degree() < loop.den.degree()):
        return NoSolutionError(_THROUGH.format("at infinity"))
    _, on_boundary, zeros = root_location(closed, timebase)
    if on_boundary and on_boundary > _shared_on_boundary(loop, closed):
        return NoSolutionError(_THROUGH.format(f"on the {timebase.boundary}"))
    # Where 1 + L is zero at z = ∞, that zero lies outside the circle too.
    far = loop.den.degree() - closed.degree() if timebase.discrete else 0
    return zeros + far - root_location(loop.den, timebase)[2]


def _shared_on_boundary(loop: OpenLoop, closed: Poly) -> int:
    if not root_location(loop.den, loop.timebase)[1]:
        return 0
    return root_location(closed.gcd(loop.den), loop.timebase)[1]


def _real_crossings(loop: OpenLoop) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
    curve = OnBoundary.of(replace(loop, den=loop.den.trimmed()))
    return tuple(
        (curve.frequency(spot), spot.ratio(curve.real, curve.below))
        for spot in curve.real_spots()
        if not spot.is_root_of(curve.real)  # there L is neither zero nor infinite
    )
