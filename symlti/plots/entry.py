"""`plot` and `bode`. They import matplotlib when they are called."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sympy as sp

from symlti.errors import InputError, SymltiError
from symlti.logic import Cases, Condition, answer, execute, formula_of, reader
from symlti.systems.arguments import is_system
from symlti.values import Record, Value

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(x: Any, /, *, ax: Any = None, labels: Any = None, **ranges: Any) -> Axes:
    """Draw a region of parameters, a response over time, or the poles and zeros of a system.

    A region is cut into areas, curves and points, and each is decided exactly. Solid curves and
    filled points belong to it; dashed curves and hollow points are left out. What lies outside
    the assumptions is hatched. The zeros of terms such as `sin(T)` are located numerically.

    Parameters
    ----------
    x : Condition, Cases, response, matrix, expression, text or system
        A `Condition`, a sympy boolean or `Cases` gives a region in one parameter or two. A
        response gives its output, or its state if it has no output. A matrix, an expression or
        text in `t` gives curves, and in `k` stems; an impulse is an arrow with its weight. A
        system gives its poles and zeros.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    labels : list of text, optional
        The names of the curves over time, one for each entry, row by row. Mathematics stands
        between dollars.
    **ranges
        `a=(low, high)` is the range of a parameter or of the time, and `a=2` fixes a parameter.
        Of two ranges the first is horizontal. The default ranges take in every corner of a
        region, and the slowest mode of a response.

    Returns
    -------
    matplotlib Axes

    Raises
    ------
    InputError
        If more parameters are left free than the picture can show, or the labels do not fit.
    SymltiError
        If matplotlib is not installed.

    Examples
    --------
    >>> import symlti as lt
    >>> ax = lt.plot(lt.is_controllable("[1 0; 0 a]", "[1; b]"), a=(-1, 3))
    >>> ax.get_title()
    'controllable iff a ≠ 1 and b ≠ 0'
    >>> [label.get_text() for label in ax.get_legend().get_texts()]
    ['controllable', 'not controllable']
    """
    _require_matplotlib("plot")
    if isinstance(x, (sp.Rel, sp.logic.boolalg.BooleanFunction)):
        given = x
        x = execute(lambda: answer(formula_of(reader().condition(given, "x"))), given)
    if labels is not None and (isinstance(x, (Condition, Cases)) or is_system(x)):
        raise InputError("labels names curves over time, and this picture has none.")
    if isinstance(x, (Condition, Cases)):
        from symlti.plots.regions import draw_region

        return draw_region(x, ax, ranges)
    if is_system(x):
        from symlti.plots.system_plots import draw_poles_and_zeros

        return draw_poles_and_zeros(x, ax, ranges)
    if isinstance(x, Value) and not (isinstance(x, Record) and hasattr(x, "x") and hasattr(x, "y")):
        raise InputError(
            "plot draws a Condition, Cases, a response, a function of time or a system, "
            f"not a {type(x).__name__}.{' Try its .sys.' * hasattr(x, 'sys')}"
        )
    from symlti.plots.time_plots import draw_signals

    return draw_signals(x, ax, ranges, labels)


def bode(
    sys: Any, /, frequencies: Any = None, *, ax: Any = None, **values: Any
) -> tuple[Axes, Axes]:
    """Draw the magnitude and phase of G(jω), or of G(exp(jωT)) in discrete time.

    Each entry of G that is not zero gets a curve. The phase is continuous, and starts from 0°
    (-180° for a negative gain) less 90° for each integrator.

    Parameters
    ----------
    sys : system, text, expression or matrix
    frequencies : pair, optional
        The lowest and the highest ω. By default they take in every pole and zero, and in discrete
        time they end at π/T.
    ax : two matplotlib Axes, optional
    **values
        A number for each parameter.

    Returns
    -------
    tuple of matplotlib Axes
        That of the magnitude in decibels, and that of the phase in degrees.

    Raises
    ------
    InputError
        If a parameter has no number.
    SymltiError
        If matplotlib is not installed.

    Examples
    --------
    >>> import symlti as lt
    >>> magnitude, phase = lt.bode("K/(s + 1)", (0.001, 1000), K=10)
    >>> round(magnitude.lines[0].get_ydata()[0]), round(phase.lines[0].get_ydata()[-1])
    (20, -90)
    """
    _require_matplotlib("bode")
    from symlti.plots.system_plots import draw_bode

    return draw_bode(sys, ax, frequencies, values)


def _require_matplotlib(function: str) -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise SymltiError(
            f'{function} needs matplotlib. Install it with pip install "symlti[plot]", '
            "or pip install matplotlib."
        ) from error
