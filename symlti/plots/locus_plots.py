"""The picture of a root locus: branches traced in floats, through the points of its record."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symlti.analysis.classical.root_locus import RootLocus, root_locus
from symlti.notation import latex
from symlti.plots.canvas import GREY, as_complex, axes_for, colour, finish, signals_in
from symlti.plots.complex_plane import caption, draw_arrow, draw_boundary, draw_roots, write_notes
from symlti.plots.families import Member, at_numbers
from symlti.plots.system_plots import Channel

_FURTHEST = 5  # in the z-plane, a point further out would leave the unit circle too small to read


def draw_loci(members: Sequence[Member], ax: Any, style: Mapping[str, Any]) -> Axes:
    loci = [_at_numbers(member) for member in members]
    channels = [Channel.of(locus.system) for locus in loci]
    ax, discrete = axes_for(ax, (6.4, 5.6)), loci[0].system.is_discrete
    draw_boundary(ax, discrete)
    centre, size = _frame(ax, loci, channels)
    notes = []
    for member, locus, channel in zip(members, loci, channels, strict=True):
        look = {"color": colour(signals_in(ax)), "label": member.name, "gid": "signal", **style}
        branches = _branches(channel, locus, centre, size)
        joined = np.vstack([branches, np.full(branches.shape[1], np.nan)]).T.ravel()
        ax.plot(joined.real, joined.imag, **look)
        for branch in branches.T:
            draw_arrow(ax, branch, 0.6, look["color"])
        shade = "black" if len(loci) == 1 else look["color"]
        draw_roots(ax, channel.poles, "poles", color=shade)
        draw_roots(ax, channel.zeros, "zeros", color=shade)
        if len(loci) == 1:
            notes = _mark(ax, locus, 4 * size)
    K, side = latex(loci[0].parameter), ">" if loci[0].sign > 0 else "<"
    finish(ax, ", ".join(filter(None, [f"Root locus for ${K} {side} 0$", members[0].title])))
    write_notes(ax, notes)
    return ax


def _at_numbers(member: Member) -> RootLocus:
    locus: RootLocus = member.subject
    if not locus.system.parameters:
        return locus
    return replace(
        root_locus(at_numbers(member, locus.system), sign=locus.sign), parameter=locus.parameter
    )


def _frame(ax: Axes, loci: Sequence[RootLocus], channels: Sequence[Channel]) -> tuple[float, float]:
    """Set limits that take in every special point, and return their centre and half width."""
    points = [root for channel in channels for root, _ in channel.roots]
    for locus in loci:
        points += [as_complex(point) for point, _ in (*locus.breakpoints, *locus.crossings)]
        points += [as_complex(locus.centroid)] if len(locus.angles) > 1 else []
    if loci[0].system.is_discrete:
        points = [x for x in points if abs(x) < _FURTHEST] + [1, -1, 1j]
    z = np.array([*points, 0], dtype=complex)
    low, high, top = z.real.min(), z.real.max(), abs(z.imag).max()
    size = max((high - low) / 2, top) * (1.3 if loci[0].system.is_discrete else 1.6) or 1.0
    centre = (low + high) / 2
    ax.set(xlim=(centre - size, centre + size), ylim=(-0.87 * size, 0.87 * size), aspect="equal")
    return centre, size


def _branches(channel: Channel, locus: RootLocus, centre: float, size: float) -> Any:
    """Return a column for each branch. Gains are added until no visible step is long."""
    den, num = (
        np.atleast_1d(np.poly([(root - centre) / size for root in roots]).real)
        for roots in (channel.poles, channel.zeros)
    )
    scale = locus.sign * channel.gain.real * size ** (len(num) - len(den))
    count = max(len(num), len(den)) - 1

    def roots(gain: float) -> Any:
        found = np.roots(np.polyadd(den, num * scale * gain)).astype(complex)
        return np.concatenate([found, np.full(count - len(found), 1e9)])

    exact = [abs(as_complex(gain)) for _, gain in (*locus.breakpoints, *locus.crossings)]
    pending = sorted([*np.geomspace(1e-24, 1e18, 85) / abs(scale), *exact], reverse=True)
    gain = pending.pop()
    rows = [roots(gain)]
    while pending:
        new = _matched(rows[-1], roots(pending[-1]))
        visible = (abs(new) < 1.5) | (abs(rows[-1]) < 1.5)
        is_long_number = (abs(new - rows[-1])[visible] > 0.01).any()
        if is_long_number and pending[-1] > gain * (1 + 1e-9) and len(rows) < 20_000:
            pending.append(np.sqrt(gain * pending[-1]))
        else:
            gain = pending.pop()
            rows.append(new)
    traced = np.array(rows)
    return np.where(abs(traced) < 50, traced * size + centre, np.nan)


def _matched(before: Any, found: Any) -> Any:
    """Return the roots in the order of those nearest to them, the nearest pair first."""
    distances, order = abs(before[:, None] - found[None, :]), np.zeros(len(found), dtype=int)
    for _ in found:
        i, j = np.unravel_index(distances.argmin(), distances.shape)
        order[i], distances[i, :], distances[:, j] = j, np.inf, np.inf
    return found[order]


def _mark(ax: Axes, locus: RootLocus, length: float) -> list[tuple[tuple[float, float], str]]:
    """Draw the asymptotes and the exact points, and return what to write beside them."""
    x, K, notes = latex(locus.system.variable), latex(locus.parameter), []
    if len(locus.angles) > 1:
        start = as_complex(locus.centroid).real
        for angle in locus.angles:
            end = start + length * np.exp(1j * np.radians(float(angle)))
            look = {"color": GREY, "linewidth": 0.9, "gid": "asymptote", "zorder": 1}
            ax.plot([start, end.real], [0, end.imag], "--", **look)
        notes.append(((start, 0.0), caption(r"\sigma_a", locus.centroid)))
    for pairs, marker, kind in (
        (locus.breakpoints, "s", "breakpoint"),
        (locus.crossings, "D", "crossing"),
    ):
        for point, gain in pairs:
            z = as_complex(point)
            ax.plot([z.real] * 2, [z.imag, -z.imag], marker, color=colour(1), ms=5, gid=kind)
            notes.append(((z.real, z.imag), f"{caption(x, point)}\n{caption(K, gain)}"))
    for pairs in (locus.departures, locus.arrivals):
        for root in dict.fromkeys(root for root, _ in pairs):
            z, angles = as_complex(root), [as_complex(a).real for r, a in pairs if r == root]
            if z.imag:
                notes.append(
                    ((z.real, z.imag), ", ".join(f"{a:.4g}°" for a in angles).replace("-", "−"))
                )
    return notes
