"""The pictures of a system: its poles and zeros, and its Bode diagram."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symlti.analysis.realization.poles_zeros import poles, zeros
from symlti.errors import InputError
from symlti.logic import execute
from symlti.logic.results.points import describe, name_of
from symlti.plots.canvas import (
    GREY,
    axes_for,
    colour,
    read_settings,
    require_numbers,
    signals_in,
    verbatim,
)
from symlti.plots.floats import float_roots, locations
from symlti.systems.arguments import is_system, own_system
from symlti.systems.building import tf
from symlti.systems.models import StateSpace, TransferFunction

_ON_BOUNDARY = 1e-12


def _at_numbers(sys: Any, values: Mapping[str, Any]) -> tuple[StateSpace | TransferFunction, str]:
    """Return the system with its parameters fixed, and a title that says how."""
    system = execute(lambda: own_system(sys), sys) if is_system(sys) else tf(sys)
    fixed, ranges = read_settings(system.parameters, values)
    if ranges:
        raise InputError(f"Give {', '.join(map(name_of, ranges))} a number here, not a range.")
    require_numbers([x for x in system.parameters if x not in fixed])
    return system.subs(fixed) if fixed else system, verbatim(describe(fixed))


def draw_poles_and_zeros(sys: Any, ax: Any, values: Mapping[str, Any]) -> Axes:
    system, title = _at_numbers(sys, values)
    complete = isinstance(system, TransferFunction) or system.D is not None
    kinds = [("poles", poles(system), "x"), ("zeros", zeros(system) if complete else [], "o")]
    ax = axes_for(ax, (5.6, 4.8))
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.axvline(0, color=GREY, linewidth=0.6 if system.is_discrete else 1.2)
    if system.is_discrete:
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
        ax.plot(circle.real, circle.imag, color=GREY, linewidth=1.2)
    for number, (label, roots, marker) in enumerate(kinds):
        counts = Counter(roots)
        places = np.array(locations(list(counts)))
        style = {"color": colour(number), "mfc": "none", "mew": 1.8, "ms": 9 + 2 * number}
        if counts:
            ax.plot(places.real, places.imag, marker, label=label, gid=label, **style)
        for place, count in zip(places, counts.values(), strict=True):
            if count > 1:
                where, offset = (place.real, place.imag), (7, 7 - 22 * number)
                words = {"textcoords": "offset points", "color": colour(number)}
                ax.annotate(f"×{count}", where, offset, **words)
    x = "z" if system.is_discrete else "s"
    ax.update_datalim([(0, 0)])
    ax.margins(0.15)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel=f"Re ${x}$", ylabel=f"Im ${x}$")
    ax.set_title(title, fontsize="medium")
    ax.grid(alpha=0.3)
    if any(roots for _, roots, _ in kinds):
        ax.legend()
    return ax


class _Channel:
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


def draw_bode(sys: Any, ax: Any, band: Any, values: Mapping[str, Any]) -> tuple[Axes, Axes]:
    system, title = _at_numbers(sys, values)
    G = tf(system)
    period = 1.0 if G.dt is True else float(G.dt)
    channels = {
        f"$u_{{{j + 1}}}$ → $y_{{{i + 1}}}$": _Channel(entry, G.variable, period)
        for (i, j), entry in sorted(G.matrix.todok().items())
    }
    if not channels:
        raise InputError("The transfer function is zero, which has no decibels and no phase.")
    w = _frequencies(band, [x for channel in channels.values() for x in channel.corners()], period)
    top, bottom = _two_axes(ax)
    for label, channel in channels.items():
        style = {"color": colour(signals_in(top)), "gid": "signal"}
        for axes, curve in zip((top, bottom), channel.response(w), strict=True):
            axes.semilogx(w, curve, label=label, **style)
    for axes, least in ((top, 2), (bottom, 20)):
        axes.grid(which="both", alpha=0.3)
        axes.set_xlim(min(w[0], axes.dataLim.x0), max(w[-1], axes.dataLim.x1))
        middle = axes.dataLim.intervaly.mean()
        axes.update_datalim([(w[0], middle - least), (w[0], middle + least)])
        axes.autoscale_view(scalex=False)
    bottom.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 1.8, 3, 4.5, 9, 10]))
    top.set_title(title, fontsize="medium")
    top.set_ylabel("magnitude (dB)")
    bottom.set(xlabel=f"ω (rad/{'sample' if G.dt is True else 's'})", ylabel="phase (degrees)")
    if len(G.matrix) > 1:
        top.legend()
    return top, bottom


def _frequencies(band: Any, corners: list[complex], period: float) -> Any:
    """Cover the corners with a decade or two to spare, and resolve each resonance."""
    if band is None:
        sizes = [math.log10(abs(root)) for root in corners] or [-math.log10(period or 1)]
        low, high = 10.0 ** math.floor(min(sizes) - 1.2), 10.0 ** math.ceil(max(sizes) + 1.2)
        if period:
            low, high = min(low, 0.01 / period), math.pi / period
    else:
        ranges = read_settings([sp.Symbol("w")], {"w": band})[1]
        low, high = map(float, next(iter(ranges.values()), (0, 0)))
        if low <= 0:
            raise InputError(f"frequencies must be a pair (low, high) above 0, not {band!r}.")
    offsets = np.tan(np.linspace(-1.5, 1.5, 40))
    near = [
        abs(root.imag) + offsets * (abs(root.real) or 1e-2 * abs(root))
        for root in corners
        if abs(root.real) < abs(root.imag) / 5
    ]
    w = np.unique(np.concatenate([np.geomspace(low, high, 600), *near]))
    # A zero at z = -1 would put the last point some 300 dB down.
    return w[(low <= w) & (w <= high) & (abs(w * period - math.pi) > 1e-6)]


def _two_axes(ax: Any) -> tuple[Axes, Axes]:
    if ax is None:
        ax = pyplot.subplots(2, sharex=True, figsize=(6.4, 5.2), layout="constrained")[1]
    pair = list(np.ravel(ax))
    if len(pair) != 2 or not all(isinstance(axes, Axes) for axes in pair):
        raise InputError("ax must be two matplotlib Axes: one for magnitude and one for phase.")
    return pair[0], pair[1]
