"""The picture of a step response with its figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from matplotlib.axes import Axes

from symlti.analysis.classical.step_info import StepInfo, step_info
from symlti.analysis.time.responses import step_response
from symlti.plots.canvas import GREY, as_complex, colour, finish
from symlti.plots.complex_plane import caption, write_notes
from symlti.plots.families import Member, at_numbers
from symlti.plots.time_plots import Signals, draw_curves
from symlti.variables import k, t


def draw_steps(members: Sequence[Member], ax: Any, span: Any, style: Mapping[str, Any]) -> Axes:
    records = [_at_numbers(member) for member in members]
    signals = [
        Signals(
            replace(member, fixed={}),
            sp.ImmutableMatrix(step_response(G)),
            "y",
            time,
            G.is_discrete,
            _period(G),
        )
        for member, G in zip(members, (info.system for info in records), strict=True)
        for time in [k if G.is_discrete else t]
    ]
    if span is None:
        times = [x for info in records for x in (info.settling_time, info.peak_time) if x != sp.oo]
        late = max(as_complex(info.settling_time).real for info in records)
        end = min(1.4 * max(as_complex(x).real for x in times), 3 * late)
        span = (0, max(end, *(8 * own.period for own in signals if own.discrete), 0) or 1)
    ax = draw_curves(signals, ax, span, None, style, timed=True)
    if len(records) == 1:
        notes = _mark(ax, records[0])
        ax.margins(y=0.15)
        finish(ax, ", ".join(filter(None, ["Step response", members[0].title])))
        write_notes(ax, notes)
    return ax


def _period(system: Any) -> float:
    return 1.0 if system.dt is True or not system.is_discrete else float(system.dt)


def _at_numbers(member: Member) -> StepInfo:
    info: StepInfo = member.subject
    if not info.system.parameters:
        return info
    return step_info(at_numbers(member, info.system), rise=info.levels, settling=info.band)


def _mark(ax: Axes, info: StepInfo) -> list[tuple[tuple[float, float], str]]:
    final, band = as_complex(info.final_value).real, float(info.band)
    guide = {"color": GREY, "linewidth": 0.8, "linestyle": "--"}
    dot = {"color": colour(1), "markersize": 5, "marker": "o", "linestyle": "none"}
    ax.axhline(final, **guide)
    ax.axhspan(final * (1 - band), final * (1 + band), color=colour(2), alpha=0.15, linewidth=0)
    settled = as_complex(info.settling_time).real
    ax.plot([settled] * 2, [0, final], gid="settling", **guide)
    notes = [
        ((settled, final / 2), f"{caption('t_s', info.settling_time)} ({100 * band:g}%)"),
        ((0.93 * ax.get_xlim()[1], final), caption(r"y_\infty", info.final_value)),
    ]
    if info.overshoot != 0:
        top = as_complex(info.peak_time).real, as_complex(info.peak).real
        ax.plot(*top, gid="peak", **dot)
        notes.append(
            (top, f"{caption('M_p', info.overshoot.evalf(4))}%\n{caption('t_p', info.peak_time)}")
        )
    if info.rise_time not in (0, sp.oo):
        start = as_complex(info.rise_start).real
        end, (low, high) = (
            start + as_complex(info.rise_time).real,
            (float(x) * final for x in info.levels),
        )
        ax.plot([start, end, end], [low, low, high], gid="rise", **{**guide, "color": colour(1)})
        notes.append(((end, low), caption("t_r", info.rise_time)))
    if info.undershoot != 0:
        lowest = -final * as_complex(info.undershoot).real / 100
        ax.axhline(lowest, **guide)
        notes.append(((settled / 2, lowest), f"undershoot {float(info.undershoot):.4g}%"))
    return notes
