"""A system in floats, for drawing, and the picture of its poles and zeros."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from symlti.analysis.realization.poles_zeros import poles, zeros
from symlti.plots.canvas import axes_for, colour, finish
from symlti.plots.complex_plane import draw_boundary, draw_roots
from symlti.plots.families import Member, at_numbers
from symlti.plots.floats import float_roots, locations
from symlti.systems.models import TransferFunction

_ON_BOUNDARY = 1e-12


def draw_poles_and_zeros(members: Sequence[Member], ax: Any, style: Mapping[str, Any]) -> Axes:
    systems = [at_numbers(member, member.subject) for member in members]
    ax = axes_for(ax, (5.6, 4.8))
    draw_boundary(ax, any(system.is_discrete for system in systems))
    for number, (member, system) in enumerate(zip(members, systems, strict=True)):
        complete = isinstance(system, TransferFunction) or system.D is not None
        found = {"poles": poles(system), "zeros": zeros(system) if complete else []}
        for shade, (kind, roots) in enumerate(found.items()):
            look = {"color": colour(shade), "label": kind}
            if member.name:  # then the colour tells the systems apart
                is_first = not shade or not found["poles"]
                look = {"color": colour(number), "label": member.name * is_first}
            draw_roots(ax, locations(roots), kind, **{**look, **style})
    ax.update_datalim([(0, 0)])
    ax.margins(0.15)
    ax.set_aspect("equal", adjustable="datalim")
    finish(ax, members[0].title)
    return ax


class Channel:
    """One entry of a transfer matrix, as a gain with zeros and poles. `period` is 0 for s."""

    def __init__(self, entry: sp.Expr, x: sp.Symbol, period: float) -> None:
        num, den = entry.as_numer_denom()
        self.period = period
        self.gain = complex(sp.Poly(num, x).LC() / sp.Poly(den, x).LC())
        self.roots = [
            (complex(root), sign)
            for part, sign in ((num, 1), (den, -1))
            for root in float_roots(part, x)
        ]

    @staticmethod
    def of(G: TransferFunction, index: int = 0) -> Channel:
        return Channel(G.matrix[index], G.variable, 1.0 if G.dt is True else float(G.dt))

    @property
    def poles(self) -> list[complex]:
        return [root for root, sign in self.roots if sign < 0]

    @property
    def zeros(self) -> list[complex]:
        return [root for root, sign in self.roots if sign > 0]

    def value(self, points: Any) -> Any:
        total = np.full(points.shape, self.gain)
        for root, sign in self.roots:
            total = total * (points - root) ** sign
        return total

    def corners(self) -> list[complex]:
        """Return the roots that bend the curve, in the s-plane."""
        roots = [root for root, _ in self.roots if root]
        found = [np.log(root) / self.period for root in roots] if self.period else roots
        return [root for root in found if root]

    def response(self, w: Any) -> tuple[Any, Any]:
        """Return decibels and degrees. Each factor's phase is continuous, so none is unwrapped."""
        point = np.exp(1j * w * self.period) if self.period else 1j * w
        decibels = np.full(w.shape, 20 * math.log10(abs(self.gain)))
        # The phase starts from that of the lowest term: 0 or -180°, less 90° for each integrator.
        direction, phase = self.gain / abs(self.gain), np.zeros(w.shape)
        for root, sign in self.roots:
            with np.errstate(divide="ignore"):
                decibels += sign * 20 * np.log10(abs(point - root))
            start = (1 if self.period else 0) - root
            phase += sign * self._angle(root, w)
            if start:
                phase -= sign * self._angle(root, 0 * w)
                direction *= (start / abs(start)) ** sign
        offset = np.angle(direction)
        offset = -np.pi if abs(offset) > np.pi - 1e-9 else offset
        return np.where(np.isfinite(decibels), decibels, np.nan), np.degrees(phase + offset)

    def _angle(self, root: complex, w: Any) -> Any:
        """A root on the boundary counts as just stable."""
        if not self.period:
            if root.real > _ON_BOUNDARY * abs(root):
                return np.pi - np.arctan2(w - root.imag, root.real)
            return np.arctan2(w - root.imag, abs(root.real))
        turn = np.exp(1j * w * self.period)
        if abs(root) > 1 + _ON_BOUNDARY:
            return np.angle(1 - turn / root)
        return w * self.period + np.angle(1 - root / turn)
