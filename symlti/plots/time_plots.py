"""The picture of signals over time."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symlti.errors import InputError
from symlti.logic.results.points import (
    describe,
    name_of,
    parameters_in,
    require_within,
    substituted,
)
from symlti.notation import text
from symlti.plots.canvas import (
    GREY,
    axes_for,
    colour,
    read_expressions,
    read_settings,
    require_numbers,
    signals_in,
    typeset,
    verbatim,
)
from symlti.plots.floats import DIGITS, with_roots_as_floats
from symlti.runtime import checkpoint
from symlti.values import Record
from symlti.variables import k, t

_MOST_SAMPLES = 5000
_UNIT_RATES: dict[Any, list[complex]] = {
    sp.exp: [1],
    sp.sin: [1j, -1j],
    sp.cos: [1j, -1j],
    sp.sinh: [1, -1],
    sp.cosh: [1, -1],
}
_STEPS: dict[str, Any] = {
    "KroneckerDelta": lambda i, j: int(i == j),
    "Heaviside": lambda x, *_: int(x >= 0),
}


def draw_signals(subject: Any, ax: Any, settings: Mapping[str, Any], labels: Any = None) -> Axes:
    """Draw the output of a response (its state, if it has none), or the entries of a matrix."""
    if isinstance(subject, Record):
        letter = "x" if getattr(subject, "y", None) is None else "y"
        entries, assuming = getattr(subject, letter), subject.assuming
    else:
        letter, entries, assuming = "", read_expressions(subject), sp.true
    names = parameters_in(entries, assuming)
    spare = [x for x in (t, k) if x.name not in map(name_of, names)]
    fixed, ranges = read_settings([*names, *spare], settings)
    time = _time_variable(subject, [x for x in names if x not in fixed], list(ranges))
    require_numbers([x for x in parameters_in(entries) if x != time and x not in fixed])
    require_within(assuming, fixed)
    discrete = _is_discrete(subject, time)
    signals = [with_roots_as_floats(entry) for entry in substituted(entries, fixed)]
    rates = [rate for signal in signals for rate in _rates(signal, time)]
    low, high = map(float, ranges.get(time) or (0, _horizon(rates, discrete)))
    times = _whole_times(low, high) if discrete else _times(low, high, rates)
    legend = _labels(letter, entries.shape) if labels is None else _given(labels, len(signals))
    curves = [
        curve
        for label, signal in zip(legend, signals, strict=True)
        for curve in _curves(label, signal, time, times)
    ]
    ax = axes_for(ax, (6.4, 4))
    ax.axhline(0, color=GREY, linewidth=0.6)
    for label, values, impulses in curves:
        style = {"color": colour(signals_in(ax))}
        if discrete:
            ax.vlines(times, 0, values, linewidth=1, alpha=0.6, **style)
        ax.plot(times, values, "o" if discrete else "-", ms=4, label=label, gid="signal", **style)
        for moment, words, sign in impulses:
            if low <= moment <= high:
                size = max((abs(v) for _, vs, _ in curves for v in vs if np.isfinite(v)), default=0)
                _draw_impulse(ax, moment, sign * 1.2 * (size or 1), words, style["color"])
    if discrete:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel=typeset(time), ylabel=f"${letter}$" if letter else "")
    ax.set_title(verbatim(describe(fixed)), fontsize="medium")
    ax.grid(alpha=0.3)
    if len(curves) > 1 or (curves and labels is not None):
        ax.legend()
    return ax


def _time_variable(subject: Any, names: list[sp.Expr], ranged: list[sp.Expr]) -> sp.Expr:
    if len(ranged) > 1:
        listed = ", ".join(map(name_of, ranged))
        raise InputError(f"Only the time takes a range, and {listed} have one. Give numbers.")
    own = getattr(subject, "t", None)
    if own is not None and not own.is_Symbol:
        raise InputError(f"This response is at the one time {text(own)}. Ask for it without t.")
    if own is not None and ranged and ranged[0] != own:
        raise InputError(f"Only the time {own} takes a range. Give {ranged[0]} a number.")
    by_name = {name_of(x): x for x in names}
    if own is None and not ranged and by_name.keys() & {"s", "z"} and not by_name.keys() & {"t"}:
        raise InputError("This is no function of time. For poles and zeros, use plot(tf(G)).")
    return next(x for x in (*ranged, own, by_name.get("t"), by_name.get("k"), t) if x is not None)


def _is_discrete(subject: Any, time: sp.Expr) -> bool:
    return bool(getattr(subject, "discrete", name_of(time) == "k" or time.is_integer))


def _labels(letter: str, shape: tuple[int, int]) -> list[str]:
    rows, cols = (range(1, size + 1) for size in shape)
    if 1 in shape:
        count = range(1, max(shape) + 1) if min(shape) else ()
        return [f"${letter}_{{{i}}}$" if letter else f"entry {i}" for i in count]
    return [f"entry ({i}, {j})" for i in rows for j in cols]


def _given(labels: Any, count: int) -> list[str]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        labels = [labels]
    names = [typeset(x) if isinstance(x, sp.Basic) else str(x) for x in labels]
    if len(names) != count:
        raise InputError(f"labels needs one name for each curve: {count}, not {len(names)}.")
    return names


def _rates(signal: sp.Expr, time: sp.Expr) -> set[complex]:
    """Return λ for each e^{λt} that the signal would have if it were multiplied out."""
    if time not in signal.free_symbols or not signal.args:
        return {0}
    if signal.is_Add:
        return {rate for term in signal.args for rate in _rates(term, time)}
    if signal.is_Mul:
        choices = itertools.product(*[_rates(factor, time) for factor in signal.args])
        return set(map(sum, itertools.islice(choices, _MOST_SAMPLES)))
    if signal.is_Pow and signal.exp.is_number:
        return {rate * complex(signal.exp) for rate in _rates(signal.base, time)}
    if signal.is_Pow and signal.base.is_number and complex(signal.base):
        argument, units = signal.exp, [cmath.log(complex(signal.base))]
    else:
        argument, units = signal.args[0], _UNIT_RATES.get(signal.func, [])
    slope = argument.diff(time) if units else time
    return {complex(slope) * unit for unit in units} if slope.is_number else {0}


def _horizon(rates: list[complex], discrete: bool) -> float:
    """Wait for the slowest mode to settle and for a few periods, unless another blows up."""
    real = [rate.real for rate in rates if abs(rate.real) > 1e-12 * abs(rate)]
    periods = [2 * math.pi / abs(rate.imag) for rate in rates if rate.imag]
    settling = max((-6 / x for x in real if x < 0), default=0)
    if periods:
        settling = min(max(settling, (1 if settling else 4) * max(periods)), 40 * max(periods))
    horizon = min([settling or math.inf, *(4 / x for x in real if x > 0)])
    horizon = 10 if horizon == math.inf else horizon
    return min(max(math.ceil(horizon), 10), 100) if discrete else horizon


def _whole_times(low: float, high: float) -> Any:
    if not 0 <= math.floor(high) - math.ceil(low) < _MOST_SAMPLES:
        raise InputError(f"The range must hold from 1 to {_MOST_SAMPLES} whole numbers.")
    return np.arange(math.ceil(low), math.floor(high) + 1)


def _times(low: float, high: float, rates: list[complex]) -> Any:
    """Take thirty samples to a period, and more at the start for the fast modes."""
    turns = max((abs(rate.imag) for rate in rates), default=0) * (high - low) / (2 * math.pi)
    even = np.linspace(low, high, int(min(max(300, 30 * turns), _MOST_SAMPLES)))
    return np.union1d(even, low + (high - low) * np.geomspace(1e-5, 0.03, 40))


def _curves(
    label: str, signal: sp.Expr, time: sp.Expr, times: Any
) -> Iterator[tuple[str, Any, list[tuple[float, str, int]]]]:
    """Yield the values of a signal with its impulses; for a complex one, its two parts."""
    impulses = list(_impulses(signal, time))
    smooth = signal.xreplace(dict.fromkeys(signal.atoms(sp.DiracDelta), sp.S.Zero))
    x = sp.Dummy()
    f = sp.lambdify(x, smooth.xreplace({time: x}), [_STEPS, "mpmath"], docstring_limit=0)

    def value(moment: Any) -> complex:
        checkpoint()
        try:
            return complex(f(mpmath.mpf(float(moment))))
        except (ZeroDivisionError, OverflowError):
            return complex(math.nan)
        except (NameError, TypeError, ValueError):
            raise InputError(f"Cannot evaluate {text(signal)} to draw it.") from None

    with mpmath.workdps(DIGITS):
        values = np.array([value(moment) for moment in times])
    finite = values[np.isfinite(values)]
    if abs(finite.imag).max(initial=0) <= 1e-12 * abs(finite).max(initial=0):
        yield label, values.real, impulses
    else:
        yield f"Re {label}", values.real, impulses
        yield f"Im {label}", values.imag, []


def _impulses(signal: sp.Expr, time: sp.Expr) -> Iterator[tuple[float, str, int]]:
    """Yield the moment, the label and the direction of each impulse."""
    for delta in sorted(signal.atoms(sp.DiracDelta), key=sp.default_sort_key):
        argument, order = delta.args[0], sum(delta.args[1:])
        slope, weight = argument.diff(time), sp.Dummy()
        if slope.free_symbols or slope == 0:
            raise InputError(f"Cannot draw {text(delta)}: its argument must be linear in {time}.")
        moment = -argument.xreplace({time: sp.S.Zero}) / slope
        size = signal.xreplace({delta: weight}).diff(weight).xreplace({time: moment})
        size /= abs(slope) * slope**order
        shown = f"{text(size if size.is_Rational else size.evalf(4))} "
        shown = {"1 ": "", "-1 ": "-"}.get(shown, shown)
        yield float(moment), f"{shown}δ{'′' * order}", -1 if complex(size).real < 0 else 1


def _draw_impulse(ax: Axes, moment: float, height: float, words: str, shade: str) -> None:
    """The height of the arrow means nothing, and its label has the weight."""
    ax.plot([moment] * 2, [0, height], color=shade, linewidth=2, gid="impulse")
    ax.plot(moment, height, "^" if height > 0 else "v", color=shade, ms=9)
    below = sum(note.xy == (moment, height) for note in ax.texts)
    offset = (9, -4 - math.copysign(13 * below, height))
    ax.annotate(verbatim(words), (moment, height), offset, textcoords="offset points", color=shade)
