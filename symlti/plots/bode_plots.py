"""Bode's diagram, with its asymptotes and the margins of a loop."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symlti.analysis.classical.margins import Margins, margins as margins_of
from symlti.errors import InputError, quoted
from symlti.plots.canvas import GREY, as_complex, colour, finish, read_settings, signals_in
from symlti.plots.complex_plane import caption, write_notes
from symlti.plots.families import Member, array_of_floats, at_numbers, is_pair, is_several_values
from symlti.plots.system_plots import Channel
from symlti.systems.building import tf


def draw_bode(
    members: Sequence[Member],
    ax: Any,
    band: Any,
    style: Mapping[str, Any],
    *,
    asymptotes: bool = False,
    margins: bool = False,
) -> tuple[Axes, Axes]:
    systems = [tf(at_numbers(m, getattr(m.subject, "system", m.subject))) for m in members]
    _refuse(systems, asymptotes, margins)
    found = [_margins(m, G) if margins else None for m, G in zip(members, systems, strict=True)]
    curves = [
        (
            m.label(f"$u_{{{j + 1}}}$ → $y_{{{i + 1}}}$" * (len(G.matrix) > 1)),
            Channel.of(G, i * G.matrix.cols + j),
            record,
        )
        for m, G, record in zip(members, systems, found, strict=True)
        for i, j in sorted(G.matrix.todok())
    ]
    corners = [x for _, channel, _ in curves for x in channel.corners()]
    corners += [w for record in found if record for w, _ in (*_gains(record), *_phases(record))]
    periods = [channel.period for _, channel, _ in curves]
    grid = _frequencies(band, corners, min(periods))
    top, bottom = _two_axes(ax)
    notes: tuple[list[Any], list[Any]] = ([], [])
    for label, channel, record in curves:
        w = grid if band is not None else grid[grid * channel.period < math.pi]
        look = {"color": colour(signals_in(top)), "label": label, "gid": "signal", **style}
        for axes, curve in zip((top, bottom), channel.response(w), strict=True):
            axes.semilogx(w, curve, **look)
        if asymptotes:
            w, *lines = _asymptotes(channel, w[0], w[-1])
            for axes, line in zip((top, bottom), lines, strict=True):
                axes.semilogx(w, line, "--", color=look["color"], linewidth=1, gid="asymptote")
        if record:
            shade = colour(1) if len(curves) == 1 else look["color"]
            notes = _mark_margins(top, bottom, channel, record, shade, grid)
    for axes, least in ((top, 2), (bottom, 20)):
        axes.grid(which="both", alpha=0.3)
        axes.set_xlim(min(grid[0], axes.dataLim.x0), max(grid[-1], axes.dataLim.x1))
        middle = axes.dataLim.intervaly.mean()
        axes.update_datalim([(grid[0], middle - least), (grid[0], middle + least)])
        axes.autoscale_view(scalex=False)
    bottom.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 1.8, 3, 4.5, 9, 10]))
    top.set_ylabel("magnitude (dB)")
    unit = "sample" if systems[0].dt is True else "s"
    bottom.set(xlabel=f"ω (rad/{unit})", ylabel="phase (degrees)")
    alone = found[0] if len(curves) == 1 else None
    finish(top, ", ".join(filter(None, [_summary(alone) if alone else "", members[0].title])))
    for axes, own in zip((top, bottom), notes if alone else (), strict=False):
        write_notes(axes, own)
    return top, bottom


def _margins(member: Member, G: Any) -> Margins:
    if isinstance(member.subject, Margins):
        return margins_of(G) if member.fixed else member.subject
    return margins_of(at_numbers(member, member.subject))


def _refuse(systems: Sequence[Any], asymptotes: bool, margins: bool) -> None:
    if not all(any(G.matrix) for G in systems):
        raise InputError("The transfer function is zero, which has no decibels and no phase.")
    if asymptotes and any(G.is_discrete for G in systems):
        raise InputError("Bode's straight asymptotes are for continuous time.")
    if margins and any(len(G.matrix) > 1 for G in systems):
        raise InputError("The margins are drawn for one loop. Try plot(margins(L)).")


def _asymptotes(channel: Channel, low: float, high: float) -> tuple[Any, Any, Any]:
    """Return frequencies, decibels and degrees. Each root turns the phase over two decades."""
    bends = [(root, sign) for root, sign in channel.roots if root]
    knots = [abs(root) * factor for root, _ in bends for factor in (0.1, 1, 10)]
    w = np.unique([low, high, *(x for x in knots if low < x < high)])
    decibels = (
        20 * math.log10(abs(channel.gain))
        + sum(sign * 20 * np.log10(np.maximum(w, abs(root))) for root, sign in channel.roots)
        + 0 * w
    )
    start = channel.response(np.array([min([low, *knots]) * 1e-6]))[1].round()
    degrees = start + 0 * w
    for root, sign in bends:
        way = -sign if root.real > 1e-12 * abs(root) else sign
        degrees += way * 45 * np.clip(np.log10(w / abs(root)) + 1, 0, 2)
    return w, decibels, degrees


def _gains(record: Margins) -> list[tuple[float, Any]]:
    return _drawable(record.phase_crossovers, record.gain_margins)


def _phases(record: Margins) -> list[tuple[float, Any]]:
    return _drawable(record.gain_crossovers, record.phase_margins)


def _drawable(frequencies: Sequence[sp.Expr], values: Sequence[sp.Expr]) -> list[tuple[float, Any]]:
    """A logarithmic axis has no place for 0 and ∞."""
    pairs = zip(frequencies, values, strict=True)
    return [(as_complex(w).real, (w, x)) for w, x in pairs if w not in (0, sp.oo)]


def _mark_margins(
    top: Axes, bottom: Axes, channel: Channel, record: Margins, shade: Any, grid: Any
) -> tuple[list[Any], list[Any]]:
    guide, bar = {"color": GREY, "linewidth": 0.8}, {"color": shade, "linewidth": 2.2}
    notes: tuple[list[Any], list[Any]] = ([], [])
    top.axhline(0, **guide)
    for is_phase, crossovers in enumerate((_gains(record), _phases(record))):
        for w, (frequency, margin) in crossovers:
            if not grid[0] <= w <= grid[-1] * 1.001:
                continue
            decibels, degrees = (float(x[0]) for x in channel.response(np.array([w])))
            size = as_complex(margin).real
            bottom.axhline(round(degrees - size * is_phase), **guide)
            for axes in (top, bottom):
                axes.axvline(w, linestyle=":", **guide)
            ends = (degrees - size, degrees) if is_phase else (decibels, 0)
            (top, bottom)[is_phase].plot([w, w], ends, gid="margin", **bar)
            words = f"{size:.4g}°" if is_phase else f"{-decibels:.4g} dB"
            where = caption(r"\omega", frequency)
            notes[is_phase].append(((w, sum(ends) / 2), f"{words.replace('-', '−')} at {where}"))
    return notes


def _summary(record: Margins) -> str:
    gain = "∞" if record.gain_margin == sp.oo else f"{as_complex(record.gain_margin).real:.4g}"
    phase = "∞" if record.phase_margin == sp.oo else f"{as_complex(record.phase_margin).real:.4g}°"
    verdict = "stable" if record.stable.expr is sp.true else "not stable"
    return f"gain margin {gain}, phase margin {phase}: {verdict}".replace("-", "−")


def _frequencies(band: Any, corners: list[complex], period: float) -> Any:
    """Cover the corners with a decade or two to spare, and resolve each resonance."""
    if band is None:
        sizes = [math.log10(abs(root)) for root in corners] or [-math.log10(period or 1)]
        low, high = 10.0 ** math.floor(min(sizes) - 1.2), 10.0 ** math.ceil(max(sizes) + 1.2)
        if period:
            low, high = min(low, 0.01 / period), math.pi / period
    elif is_several_values(band) and not is_pair(band) and np.size(band) != 2:
        if (w := array_of_floats(band, "frequencies"))[0] <= 0:
            raise InputError(f"frequencies must be above 0, and begin with {w[0]:g}.")
        return w
    else:
        ranges = read_settings([sp.Symbol("w")], {"w": band})[1]
        low, high = map(float, next(iter(ranges.values()), (0, 0)))
        if low <= 0:
            raise InputError(f"frequencies must be a pair (low, high) above 0, not {quoted(band)}.")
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
