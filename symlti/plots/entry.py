"""`plot` and `bode`. They import matplotlib when they are called."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symlti.errors import SymltiError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(x: Any, /, *more: Any, ax: Any = None, labels: Any = None, **ranges: Any) -> Any:
    """Draw a region, a response, the poles and zeros of a system, or a result of the first course.

    A region is cut into areas, curves and points, and each is decided exactly. Solid curves and
    filled points belong to it; dashed curves and hollow points are left out. What lies outside
    the assumptions is hatched. The zeros of terms such as `sin(T)` are located numerically.

    Parameters
    ----------
    x, *more : Condition, Cases, response, matrix, expression, text, system or record
        A `Condition`, a sympy boolean or `Cases` gives a region in one parameter or two. A
        response gives its output, or its state if it has no output. A matrix, an expression or
        text in `t` gives curves, and in `k` stems; an impulse is an arrow with its weight. A
        system gives its poles and zeros. The records of `root_locus`, `nyquist`, `margins` and
        `step_info` give their pictures, with the exact points marked. Several of one kind, also
        in a list, share a picture, unless they are regions.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    labels : list of text, optional
        The names of the curves: over time, one for each entry, row by row. Mathematics stands
        between dollars.
    **ranges
        `a=(low, high)` is the range of a parameter or of the time, and `a=2` fixes a parameter.
        Of two ranges the first is horizontal. The default ranges take in every corner of a
        region, and the slowest mode of a response. Except in a region, `K=[1, 2, 5]` gives a
        family of curves, the time may be an array, and a keyword of matplotlib's lines, such as
        `color` or `lw`, sets the style if no parameter has that name.

    Returns
    -------
    matplotlib Axes, or for margins the two of `bode`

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
    from symlti.plots.subjects import draw, several

    return draw(several([x, *more]), ax, labels, ranges)


def bode(
    sys: Any,
    /,
    *more: Any,
    frequencies: Any = None,
    ax: Any = None,
    labels: Any = None,
    asymptotes: bool = False,
    margins: bool = False,
    **values: Any,
) -> tuple[Axes, Axes]:
    """Draw the magnitude and phase of G(jω), or of G(exp(jωT)) in discrete time.

    Each entry of G that is not zero gets a curve. The phase is continuous, and starts from 0°
    (-180° for a negative gain) less 90° for each integrator.

    Parameters
    ----------
    sys, *more : system, text, expression or matrix
        Several share the picture, also a list of systems. The frequencies may come last.
    frequencies : pair or array, optional
        The lowest and the highest ω, or every one. By default they take in every pole and zero,
        and in discrete time they end at π/T.
    ax : two matplotlib Axes, optional
    labels : list of text, optional
        A name for each system.
    asymptotes : bool
        Add Bode's straight lines. Each root turns the phase over the two decades round its corner.
    margins : bool
        Mark the gain and phase margins at each crossover.
    **values
        A number for each parameter, or a list for a family of curves. A keyword of matplotlib's
        lines, such as `color` or `lw`, sets the style if no parameter has that name.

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
    from symlti.plots.subjects import draw_responses

    options = {"asymptotes": asymptotes, "margins": margins}
    return draw_responses([sys, *more], frequencies, ax, labels, values, options)


def _require_matplotlib(function: str) -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise SymltiError(
            f'{function} needs matplotlib. Install it with pip install "symlti[plot]", '
            "or pip install matplotlib."
        ) from error
