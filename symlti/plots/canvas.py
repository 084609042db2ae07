"""What all pictures share: their axes, their labels, and the values that a call fixes."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

from symlti.algebra.field.balls import approximation
from symlti.errors import InputError, quoted
from symlti.logic.results.points import Point, name_of, parameters_in, read_point
from symlti.notation import latex, text
from symlti.plots.region_cuts import Range, as_fraction
from symlti.reading import Reader

# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#777777"


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def axes_for(ax: Any, size: tuple[float, float] | None = None) -> Axes:
    """Return the given axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be a matplotlib Axes, not a {type(ax).__name__}.")
    return ax


def as_complex(number: sp.Expr) -> complex:
    return complex(approximation(number, 53))


def typeset(value: sp.Expr) -> str:
    """Return a label in matplotlib's subset of LaTeX if it fits that, and else in plain text."""
    return mathtext(latex(value), text(value))


def mathtext(source: str, plain: str) -> str:
    """Return the LaTeX between dollars if matplotlib can set it, and else the plain text."""
    formula = f"${source}$"
    try:
        MathTextParser("path").parse(formula)
    except ValueError:
        return verbatim(plain)
    return formula


def verbatim(words: str, width: int = 70, lines: int = 3) -> str:
    """Return text that matplotlib shows as it is, cut to a few lines."""
    filled = textwrap.fill(" ".join(words.split()), width, max_lines=lines, placeholder=" …")
    return filled.replace("$", r"\$")


def read_settings(
    names: Sequence[sp.Expr], settings: Mapping[str, Any]
) -> tuple[Point, dict[sp.Expr, Range]]:
    """Sort keywords into numbers and ranges, each for one of `names`."""
    fixed: Point = {}
    ranges: dict[sp.Expr, Range] = {}
    for key, setting in settings.items():
        if isinstance(setting, sp.Interval):
            setting = setting.args[:2]
        is_range = isinstance(setting, (tuple, list, sp.Tuple)) or getattr(setting, "ndim", 0) > 0
        if is_range and len(setting) != 2:
            raise InputError(
                f"The range of {key} must be a pair (low, high), not {quoted(setting)}."
            )
        given = [_as_drawn(end) for end in (setting if is_range else [setting])]
        points = [read_point(names, {key: end}, {}) for end in given]
        if not points[0]:
            known = f"the names are {', '.join(map(name_of, names))}" if names else "it has none"
            raise InputError(f"The picture has no parameter {key}: {known}.")
        (name,) = points[0]
        values = [point[name] for point in points]
        if parameters_in(*values):
            raise InputError(
                f"A picture needs numbers, and {key} = {quoted(setting)} has a symbol."
            )
        if not is_range:
            fixed[name] = values[0]
            continue
        low, high = map(_drawable, values)
        if not float(low) < float(high):
            raise InputError(f"The range of {key} must go from low to high, not {quoted(setting)}.")
        ranges[name] = low, high
    return fixed, ranges


def _as_drawn(value: Any) -> Any:
    """A picture does not need the last digits of a float, and is not warned about them."""
    is_float = isinstance(value, float) and math.isfinite(value)
    return Fraction(f"{value:.12g}") if is_float else value


def _drawable(end: sp.Expr) -> Fraction:
    exact = as_fraction(end)
    if abs(exact) > 10**300:
        raise InputError("The end of a range is too large to draw.")
    return exact if end.is_Rational else Fraction(f"{float(exact):.12g}")


def require_numbers(left: Sequence[sp.Expr]) -> None:
    """Refuse to draw what still depends on parameters."""
    if left:
        example = ", ".join(f"{name_of(x)}=1" for x in left)
        raise InputError(f"The picture needs a number for each parameter: add {example}, say.")


def read_expressions(value: Any) -> sp.ImmutableMatrix:
    """Return text, an expression or a matrix as a matrix."""
    if isinstance(value, (sp.Expr, sp.MatrixBase)):
        return sp.ImmutableMatrix(value if value.is_Matrix else [value])
    return Reader().expressions(value, "x")


def finish(ax: Axes, title: str) -> None:
    """Set the title, and a legend if any curve has a name."""
    ax.set_title(title, fontsize="medium")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small")


def signals_in(ax: Axes) -> int:
    """Return how many curves have been drawn, also by earlier calls: each gets the next colour."""
    return sum(line.get_gid() == "signal" for line in ax.lines)
