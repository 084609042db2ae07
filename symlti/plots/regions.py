"""The picture of a `Condition` or of `Cases`, in one parameter or two."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.logic import Cases, Condition
from symlti.logic.results.cases import value_text
from symlti.logic.results.points import describe, evaluate, name_of, parameters_in, put_in_condition
from symlti.notation import assumptions_text, text
from symlti.plots.canvas import GREY, axes_for, colour, mathtext, read_settings, typeset, verbatim
from symlti.plots.region_cells import OUTSIDE, Map, Regions, column, decompose
from symlti.plots.region_cuts import Mark, Range, X, Y, marks_on_axis, rational_mark

_SEARCH = (Fraction(-7), Fraction(7))  # for transcendental zeros: a little over a turn each way


class _Style(NamedTuple):
    """How a case looks. What is left out has dashed curves and hollow points."""

    label: str
    colour: str
    left_out: bool = False
    hatch: str = ""

    def area(self) -> dict[str, Any]:
        face = "none" if self.left_out else to_rgba(self.colour, 0.25)
        return {"facecolor": face, "edgecolor": "#BBBBBB", "hatch": self.hatch, "linewidth": 0}

    def curve(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": "--" if self.left_out else "-", "linewidth": 2}

    def point(self) -> dict[str, Any]:
        face = "white" if self.left_out else self.colour
        return {"color": self.colour, "marker": "o", "mfc": face, "mew": 1.8, "ms": 8, "ls": ""}


def draw_region(subject: Condition | Cases[Any], ax: Any, settings: Mapping[str, Any]) -> Axes:
    names = _conditions(subject)[0]._names()
    fixed, ranges = read_settings(parameters_in(*names, *subject.free_symbols), settings)
    subject = subject._substituted(fixed) if fixed else subject
    axes = _choose_axes(subject, list(ranges))
    windows = [ranges.get(x) or _default_range(subject, axes, x) for x in axes]
    styles = _styles(subject)
    if len(axes) == 1:
        ax = axes_for(ax, (6.4, 2.2))
        shown = _draw_line(ax, _partition(subject, {axes[0]: Y}), windows[0], styles)
    else:
        partition = _partition(subject, {axes[0]: X, axes[1]: Y})
        plane = decompose(partition, *windows)
        moved = [ranges.get(x) or _adjusted(windows[i], plane, i) for i, x in enumerate(axes)]
        if moved != windows:
            windows, plane = moved, decompose(partition, *moved)
        ax = axes_for(ax, (7, 4.8))
        shown = _draw_plane(ax, plane, styles)
        ax.set(ylim=tuple(map(float, windows[1])), ylabel=typeset(axes[1]))
    ax.set(xlim=tuple(map(float, windows[0])), xlabel=typeset(axes[0]))
    ax.set_title(_title(subject, fixed), fontsize="medium")
    _add_legend(ax, shown, styles)
    return ax


def _conditions(subject: Condition | Cases[Any]) -> list[Condition]:
    return [subject] if isinstance(subject, Condition) else [c for c, _ in subject]


def _choose_axes(subject: Condition | Cases[Any], ranged: list[sp.Expr]) -> list[sp.Expr]:
    """Return the parameters to draw: by name, unless both were given ranges."""
    conditions = _conditions(subject)
    axes = parameters_in(*ranged, *[c.expr for c in conditions]) or conditions[0]._names()
    if not axes:
        raise InputError(f"There is no parameter to draw: {subject}.")
    if len(axes) > 2:
        spare = [x for x in axes if x not in ranged] or list(axes)
        example = ", ".join(f"{name_of(x)}=1" for x in spare[2 - len(axes) :])
        raise InputError(
            f"A picture shows one parameter or two, and this has {', '.join(map(name_of, axes))}. "
            f"Fix the others with numbers, as in {example}."
        )
    if len(axes) == 1:  # an assumption that ties it to one other parameter needs the plane
        parts = map(parameters_in, sp.And.make_args(subject.assuming))
        tied = parameters_in(*[x for names in parts if axes[0] in names for x in names])
        axes = tied if len(tied) == 2 and not ranged else axes
    return ranged if len(ranged) == 2 else list(axes)


def _assumed(subject: Condition | Cases[Any], axes: Mapping[sp.Expr, sp.Expr]) -> Boolean:
    """Return the assumptions that concern only the axes."""
    parts = sp.And.make_args(subject.assuming)
    own = [part for part in parts if all(x in axes for x in parameters_in(part))]
    return put_in_condition(sp.And(*own), dict(axes))


def _partition(subject: Condition | Cases[Any], axes: dict[sp.Expr, sp.Expr]) -> Regions:
    cases = [put_in_condition(c.expr, axes) for c in _conditions(subject)]
    rest = [sp.true] if isinstance(subject, Condition) else []
    return Regions(cases + rest, _assumed(subject, axes))


def _default_range(subject: Condition | Cases[Any], axes: list[sp.Expr], x: sp.Expr) -> Range:
    """Take in every crossing, turn and intercept, and little of what the assumptions rule out."""
    partition = _partition(subject, {name: X if name == x else Y for name in axes})
    own = Regions([sp.true], _assumed(subject, {x: X}))

    def places(exprs: Sequence[sp.Expr]) -> list[Fraction]:
        return [
            mark.position
            for mark in marks_on_axis(exprs, _SEARCH)
            if mark.factors.intersection(own.exprs) or own.case_at(mark, mark) != OUTSIDE
        ]

    events = list(partition.events([Fraction(0)]))
    found = places(events)
    if len(found) < 2:  # a hyperbola has no such points, and its diagonals give it a scale
        diagonals = [f.expr.xreplace({Y: y}) for f in partition.curves for y in (X, -X)]
        found = places([*events, *diagonals])
    low, high = min(found, default=Fraction(0)), max(found, default=Fraction(0))
    margin = (high - low) * Fraction(2, 5) if len(found) > 2 else high - low
    margin = margin or abs(low) * Fraction(3, 2) or Fraction(3)
    low_margin, high_margin = (
        margin if evaluate(own.assuming, {X: sp.Rational(end)}) else (high - low + margin) / 10
        for end in (low - margin, high + margin)
    )
    size = high - low + margin
    low, high = low - low_margin, high + high_margin
    return low.limit_denominator(int(1000 / size) + 1), high.limit_denominator(int(1000 / size) + 1)


def _adjusted(window: Range, plane: Map, axis: int) -> Range:
    """Close in on what is drawn, or slide towards the one side at which curves leave."""
    low, size = window[0], window[1] - window[0]
    drawn = [x for _, *xy in plane.curves for x in xy[axis]] + [p[1 + axis] for p in plane.points]
    shares = [round(20 * (x - low) / size) for x in drawn] or [10]
    before, after = min(shares), 20 - max(shares)
    if before and after and drawn and (extent := Fraction(max(drawn) - min(drawn))) > size / 1000:
        start, end = Fraction(min(drawn)) - extent / 3, Fraction(max(drawn)) + extent / 3
        first, last = (x.limit_denominator(int(100 / extent) + 1) for x in (start, end))
        return max(first, low), min(last, window[1])
    shift = max(before - 4, 0) if not after else -max(after - 4, 0) if not before else 0
    return window[0] + size * shift / 20, window[1] + size * shift / 20


def _styles(subject: Condition | Cases[Any]) -> dict[int, _Style]:
    if isinstance(subject, Condition):
        yes = subject.subject
        no = yes.removeprefix("not ") if yes.startswith("not ") else f"not {yes}"
        simple = yes and " and " not in yes and " or " not in yes
        styles = [
            _Style(yes or "holds", colour(0)),
            _Style(no if simple else "fails", colour(1), left_out=True),
        ]
    else:
        styles = [_Style(_case_label(*pair), colour(i)) for i, pair in enumerate(subject)]
    return {**dict(enumerate(styles)), OUTSIDE: _Style("outside the assumptions", GREY, True, "//")}


def _case_label(condition: Condition, value: object) -> str:
    """A value is shown only if it is short. Its condition always is."""
    shown = value_text(value)
    if len(shown) > 30 or "\n" in shown:
        return text(condition.expr)
    return shown if condition.expr is sp.true else f"{shown} if {text(condition.expr)}"


def _title(subject: Condition | Cases[Any], fixed: dict[sp.Expr, sp.Expr]) -> str:
    given = [f"for {describe(fixed)}"] if fixed else []
    if subject.assuming is not sp.true:
        given.append(f"assuming {assumptions_text(subject.assuming)}")
    lines = [subject._statement() if isinstance(subject, Condition) else "", ", ".join(given)]
    shown = [verbatim(line, 64, 2) for line in lines if line]
    # Products, powers and subscripts read badly as plain text.
    if isinstance(subject, Condition) and len(lines[0]) <= 64 and set(lines[0]) & set("*^_"):
        runs = subject._prose_()
        shown[0] = "".join(verbatim(x) + " " if isinstance(x, str) else mathtext(*x) for x in runs)
    return "\n".join(shown)


def _draw_line(
    ax: Axes, partition: Regions, window: Range, styles: Mapping[int, _Style]
) -> set[tuple[int, str]]:
    line = column(partition, rational_mark(Fraction(0)), window)
    kept = [i for i, case in enumerate(line.on_marks) if {*line.gaps[i : i + 2]} != {case}]
    edges = [float(x) for x in (window[0], *(line.marks[i].position for i in kept), window[1])]
    gaps = [line.gaps[0], *(line.gaps[i + 1] for i in kept)]
    drawn = Map(points=[(line.on_marks[i], float(line.marks[i].position), 0.0) for i in kept])
    for case, ends in zip(gaps, pairwise(edges), strict=True):
        drawn.areas.append((case, list(ends), [-1, -1], [1, 1]))
        drawn.curves += [(case, list(ends), [0, 0])] * (case != OUTSIDE)
    ax.set(ylim=(-1, 1), yticks=[])
    apart = all(b - a > (edges[-1] - edges[0]) / 25 for a, b in pairwise(edges[1:-1]))
    if kept and apart:
        ax.set_xticks(edges[1:-1], [_tick(line.marks[i]) for i in kept])
    return _draw_plane(ax, drawn, styles)


def _tick(mark: Mark) -> str:
    if mark.is_exact and len(text(mark.value)) <= 20 and not mark.value.has(sp.CRootOf):
        return typeset(mark.value)
    return f"≈ {float(mark.position):.4g}"


def _draw_plane(ax: Axes, plane: Map, styles: Mapping[int, _Style]) -> set[tuple[int, str]]:
    """Draw one artist for each case and kind of piece, and return which there are."""
    shown = set()
    for case, style in styles.items():
        outlines = [
            [*zip(xs, low, strict=True), *zip(xs[::-1], high[::-1], strict=True), (xs[0], low[0])]
            for own, xs, low, high in plane.areas
            if own == case
        ]
        if outlines:
            path = Path.make_compound_path(*[Path(outline, closed=True) for outline in outlines])
            ax.add_patch(PathPatch(path, gid=f"area: {style.label}", **style.area()))
            shown.add((case, "area"))
        if curves := [(xs, ys) for own, xs, ys in plane.curves if own == case]:
            ax.plot(*_joined(curves), gid=f"curve: {style.label}", **style.curve())
            shown.add((case, "curve"))
        if points := [(x, y) for own, x, y in plane.points if own == case]:
            xs, ys = zip(*points, strict=True)
            ax.plot(xs, ys, gid=f"point: {style.label}", zorder=3, **style.point())
            shown.add((case, "point"))
    return shown


def _joined(curves: Sequence[tuple[list[float], list[float]]]) -> list[list[float]]:
    """Return the x and the y of all curves, with a gap after each."""
    return [[v for curve in curves for v in (*curve[i], float("nan"))] for i in (0, 1)]


def _add_legend(ax: Axes, shown: set[tuple[int, str]], styles: Mapping[int, _Style]) -> None:
    entries = {}
    for case, style in styles.items():
        samples = {
            "area": Patch(**{**style.area(), "linewidth": 0.8}),
            "curve": Line2D([], [], **style.curve()),
            "point": Line2D([], [], **style.point()),
        }
        if handles := tuple(sample for kind, sample in samples.items() if (case, kind) in shown):
            entries[handles] = verbatim(style.label, 22)
    ax.legend(
        list(entries),
        list(entries.values()),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        fontsize="small",
        handlelength=3,
        handleheight=1.6,
    )
