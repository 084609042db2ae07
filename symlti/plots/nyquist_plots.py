"""The picture of Nyquist's curve, with its direction and its detours."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from symlti.analysis.classical.nyquist import NyquistCount, nyquist
from symlti.plots.canvas import GREY, as_complex, axes_for, colour, finish, signals_in
from symlti.plots.complex_plane import caption, draw_arrow, write_notes
from symlti.plots.families import Member, at_numbers
from symlti.plots.system_plots import Channel

_ON_AXIS = 1e-12
_WIDEST = 12  # beyond this reach, an inset shows what happens near -1


def draw_nyquist(members: Sequence[Member], ax: Any, style: Mapping[str, Any]) -> Axes:
    counts = [
        nyquist(at_numbers(m, m.subject.system)) if m.subject.system.parameters else m.subject
        for m in members
    ]
    images = [_image(Channel.of(count.system)) for count in counts]
    crossings = [[as_complex(x).real for _, x in count.crossings] for count in counts]
    reach = 1.5 * max(2, *(abs(x) for own in crossings for x in [*own, 0]))
    ax, drawn = axes_for(ax, (6.4, 5.6)), []
    for member, (values, is_bounded) in zip(members, images, strict=True):
        look = {"color": colour(signals_in(ax)), "label": member.name, "gid": "signal", **style}
        drawn.append((*_drawn_in(values, np.inf if is_bounded else reach), look))
        _draw_curve(ax, *drawn[-1])
    _dress(ax)
    ax.margins(0.1)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel="Re $L$", ylabel="Im $L$")
    notes = _mark(ax, counts[0]) if len(counts) == 1 else []
    if len(counts) == 1 and not members[0].name:
        keys = [("ω > 0", "-"), ("ω < 0", "--"), ("far out, drawn in", ":")]
        for words, dashes in keys[: 2 + drawn[0][1].any()]:
            ax.plot([], [], dashes, color=drawn[0][2]["color"], label=words)
    summary = _summary(counts[0]) if len(counts) == 1 else ""
    finish(ax, ", ".join(filter(None, [summary, members[0].title])))
    ax.figure.draw_without_rendering()  # which settles the limits
    for path, far, look in drawn:
        _draw_arrows(ax, path, far, look["color"])
    if max(abs(path).max() for path, _, _ in drawn) > _WIDEST:
        _draw_inset(ax, drawn)
    write_notes(ax, notes)
    return ax


def _image(channel: Channel) -> tuple[Any, bool]:
    """Return L on the upper half of the contour, and whether it stays finite without a detour."""
    period, corners = channel.period, channel.corners()
    sizes = [abs(x) for x in corners] or [1 / (period or 1)]
    # Where the gain is near 1 may lie far from every corner.
    end = np.pi / period if period else max(sizes) * 1e9
    w = np.concatenate([[0], np.geomspace(min(*sizes, end) * 1e-9, end, 3000)])
    offsets = np.tan(np.linspace(-1.57, 1.57, 300))
    near = [abs(x.imag) + offsets * (abs(x.real) or 1e-3 * abs(x)) for x in corners if x.imag]
    w = np.unique(np.concatenate([w, *near]))
    contour = 1j * w[(w >= 0) & (w <= end)]
    in_s = [np.log(p) / period if period else p for p in channel.poles if p or not period]
    heights = {
        round(abs(p.imag), 12) for p in in_s if abs(p.real) <= _ON_AXIS * max(abs(p), min(sizes))
    }
    for height in sorted(heights):
        radius = 1e-6 * (height or min(sizes))
        arc = 1j * height + radius * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 361))
        approach = 1j * np.geomspace(radius, radius * 1e5, 100)
        added = np.concatenate([arc, 1j * height + approach, 1j * height - approach])
        kept = contour[abs(contour - 1j * height) > radius]
        contour = np.concatenate([kept, added[(added.imag >= -1e-300) & (added.imag <= end)]])
    contour = contour[np.argsort(contour.imag, kind="stable")]
    is_improper = len(channel.zeros) > len(channel.poles)
    if is_improper:
        contour = np.concatenate([contour, end * np.exp(1j * np.linspace(np.pi / 2, 0, 180))])
    return channel.value(np.exp(contour * period) if period else contour), not (
        heights or is_improper
    )


def _drawn_in(values: Any, reach: float) -> tuple[Any, Any]:
    """Return the curve with all that lies beyond a radius drawn in to a ring, and where that is."""
    size = abs(values)
    far = size > reach
    path = values.copy()
    path[far] *= reach * (1 + 0.25 * np.tanh(np.log(size[far] / reach))) / size[far]
    return path, far


def _draw_curve(ax: Axes, path: Any, far: Any, look: Mapping[str, Any]) -> None:
    near = np.where(far, np.nan, path)
    beyond = np.where(far | np.roll(far, 1) | np.roll(far, -1), path, np.nan)
    plain = {**look, "label": "", "gid": "mirror"}
    ax.plot(near.real, near.imag, **look)
    ax.plot(near.real, -near.imag, **{**plain, "linestyle": "--", "linewidth": 1})
    for side in (1, -1) if far.any() else ():
        ax.plot(beyond.real, side * beyond.imag, **{**plain, "linestyle": ":", "gid": "detour"})


def _draw_arrows(ax: Axes, path: Any, far: Any, shade: Any) -> None:
    for part in (np.where(far, np.nan, path), np.where(far, path, np.nan)):
        draw_arrow(ax, part, 0.45, shade)
        draw_arrow(ax, part[::-1].conjugate(), 0.55, shade)


def _dress(ax: Axes) -> None:
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.plot([-1], [0], "+", color="red", ms=11, mew=1.8, gid="critical")
    ax.grid(alpha=0.3)


def _draw_inset(ax: Axes, drawn: Sequence[tuple[Any, Any, Mapping[str, Any]]]) -> None:
    curve = np.concatenate([part for path, _, _ in drawn for part in (path, path.conjugate())])
    points = ax.transLimits.transform(np.column_stack([curve.real, curve.imag]))
    corners = [np.array([x, y]) for y in (0.06, 0.35) for x in (0.07, 0.68, 0.6, 0.5, 0.45, 0.35)]
    corner = min(
        corners, key=lambda c: (abs(points - c - (0.11, 0.13)) < (0.2, 0.18)).all(axis=1).sum()
    )
    inset = ax.inset_axes((*corner, 0.3, 0.3), xlim=(-2.2, 0.8), ylim=(-1.4, 1.4))
    _dress(inset)
    inset.tick_params(labelsize="x-small")
    for path, far, look in drawn:
        _draw_curve(inset, path, far, look)
        _draw_arrows(inset, path, far, look["color"])


def _mark(ax: Axes, count: NyquistCount) -> list[tuple[tuple[float, float], str]]:
    notes = []
    for frequency, value in count.crossings:
        if value != 0:
            x = as_complex(value).real
            ax.plot([x], [0], "D", color=colour(1), ms=5, gid="crossing")
            w = r"$\omega = \infty$" if frequency == sp.oo else caption(r"\omega", frequency)
            notes.append(((x, 0.0), f"{caption('L', value)}\n{w}"))
    return notes


def _summary(count: NyquistCount) -> str:
    turns, poles = count.encirclements.generic, count.unstable_poles
    if isinstance(turns, Exception):
        return "The curve passes through −1: not stable"
    verdict = "stable" if count.stable.expr is sp.true else "not stable"
    return f"$N = {turns}$, $P = {poles}$, $Z = N + P = {turns + poles}$: {verdict}"
