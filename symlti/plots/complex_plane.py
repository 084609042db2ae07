"""What the pictures of the complex plane share: the boundary, the roots, and marked points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from symlti.analysis.classical.figure_display import has_decimals, is_long_number
from symlti.notation import latex, text
from symlti.notation.decimals import in_decimals
from symlti.plots.canvas import GREY, mathtext

_LONGEST = 16  # characters of an exact number in a picture


def draw_boundary(ax: Axes, discrete: bool) -> None:
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.axvline(0, color=GREY, linewidth=0.6 if discrete else 1.2)
    if discrete:
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
        ax.plot(circle.real, circle.imag, color=GREY, linewidth=1.2)
    x = "z" if discrete else "s"
    ax.set(xlabel=f"Re ${x}$", ylabel=f"Im ${x}$")
    ax.grid(alpha=0.3)


def draw_roots(ax: Axes, roots: Sequence[complex], kind: str, **style: Any) -> None:
    """Draw poles as crosses or zeros as circles, with the multiplicity of a repeated one."""
    counts, is_zero = Counter(roots), kind == "zeros"
    places = np.array(list(counts))
    own = {"markerfacecolor": "none", "markeredgewidth": 1.8, "markersize": 11 if is_zero else 9}
    style = {"marker": "o" if is_zero else "x", **own, **style, "linestyle": "none"}
    if counts:
        ax.plot(places.real, places.imag, **{"gid": kind, **style})
    for place, count in counts.items():
        if count > 1:
            words = {"textcoords": "offset points", "color": style["color"]}
            ax.annotate(f"×{count}", (place.real, place.imag), (7, -15 if is_zero else 7), **words)


def caption(name: str, x: sp.Expr) -> str:
    """Return `name = x`, exactly if that is short, and else in decimals."""
    if is_long_number(x) or (has_decimals(x) and (x.is_Rational or len(text(x)) > _LONGEST)):
        return mathtext(
            rf"{name} \approx {latex(in_decimals(x))}", f"{name} ≈ {text(in_decimals(x))}"
        )
    return mathtext(f"{name} = {latex(x)}".replace(r"\frac", r"\dfrac"), f"{name} = {text(x)}")


def draw_arrow(ax: Axes, path: Any, share: float, shade: Any) -> None:
    """Put an arrowhead on a path of complex points, at a share of its visible length."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    seen = (left < path.real) & (path.real < right) & (bottom < path.imag) & (path.imag < top)
    steps = np.where(seen[:-1] & seen[1:], abs(np.diff(path)), 0)
    if steps.sum() < (right - left) / 25:
        return
    k = int(np.searchsorted(np.cumsum(steps), share * steps.sum()))
    tip = (path[k] + path[k + 1]) / 2
    tail = tip - (path[k + 1] - path[k]) / steps[k] * (right - left) / 500
    look = {"arrowstyle": "-|>", "color": shade, "mutation_scale": 15, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=look)


def write_notes(ax: Axes, notes: Sequence[tuple[tuple[float, float], str]]) -> None:
    """Write each note near its point, where it covers the least of the curves and other notes."""
    ax.figure.draw_without_rendering()
    frame = ax.get_window_extent()
    ink = np.vstack([_dots(line) for line in ax.lines])
    taken = [x.get_window_extent() for x in (*ax.texts, ax.get_legend()) if x is not None]
    taken += [inset.get_tightbbox() for inset in ax.child_axes]
    for point, words in notes:
        anchor = ax.transData.transform(point)
        if not frame.padded(1).contains(*anchor):
            continue
        line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 3}
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
        probe = ax.text(*point, words, fontsize="small")
        size = probe.get_window_extent().size
        probe.remove()

        def cost(centre: Any, size: Any = size, anchor: Any = anchor) -> float:
            area = Bbox([centre - size / 2, centre + size / 2]).padded(3)
            outside = not (frame.contains(*area.min) and frame.contains(*area.max))
            clashes = 10 * outside + 3 * area.count_overlaps(taken)
            return 100 * clashes + 4 * area.count_contains(ink) + np.hypot(*(centre - anchor)) / 6

        ways = [np.array([i, j]) for i in (1, -1, 0) for j in (1, -1, 0) if i or j]
        options = [anchor + way * (size / 2 + gap) for gap in (8, 22, 45, 75) for way in ways]
        centre = min(options, key=cost)
        taken.append(Bbox([centre - size / 2, centre + size / 2]))
        offset = tuple((centre - anchor) * 72 / ax.figure.dpi)
        layout = {
            "textcoords": "offset points",
            "ha": "center",
            "va": "center",
            "fontsize": "small",
        }
        ax.annotate(words, point, offset, arrowprops=line, bbox=box, in_layout=False, **layout)


def _dots(line: Any) -> Any:
    """Return points along a line, a few pixels apart."""
    points = line.get_transform().transform(line.get_xydata())
    points = points[np.isfinite(points).all(axis=1)].clip(-5000, 5000)
    if len(points) < 2 or line.get_linestyle() == "None":
        return np.repeat(points, 10, axis=0).reshape(-1, 2)
    length = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    even = np.arange(0, length[-1], 4)
    return np.column_stack([np.interp(even, length, part) for part in points.T])
