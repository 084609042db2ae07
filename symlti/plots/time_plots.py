"""The picture of signals over time."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symlti.errors import InputError
from symlti.logic.results.points import (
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
    finish,
    read_expressions,
    read_settings,
    require_numbers,
    signals_in,
    typeset,
    verbatim,
)
from symlti.plots.families import (
    Member,
    array_of_floats,
    given_labels,
    is_pair,
    is_several_values,
    members_of,
    split_style,
)
from symlti.plots.floats import DIGITS, with_roots_as_floats
from symlti.runtime import checkpoint
from symlti.values import Record
from symlti.variables import k, t

_MOST_SAMPLES = 5000
_MOST_STEMS = 120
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


@dataclass(frozen=True)
class Signals:
    """What one member draws. `period` is the time between samples."""

    member: Member
    entries: sp.ImmutableMatrix
    letter: str
    time: sp.Expr
    discrete: bool
    period: float = 1.0


def draw_signals(
    subjects: Sequence[Any], ax: Any, keywords: Mapping[str, Any], labels: Any
) -> Axes:
    """Draw the output of each response (its state, if it has none), or the entries of a matrix."""
    subjects = [x if isinstance(x, Record) else read_expressions(x) for x in subjects]

    def names(subject: Any) -> tuple[sp.Expr, ...]:
        return parameters_in(_entries(subject)[1], getattr(subject, "assuming", sp.true))

    every = list(dict.fromkeys(x for subject in subjects for x in names(subject)))
    settings, style = split_style(keywords, every)
    time = _time_variable(subjects[0], every, settings)
    span = (
        settings.pop(name_of(time), None)
        if is_several_values(settings.get(name_of(time)))
        else None
    )
    spare = [x for x in (t, k) if x.name not in map(name_of, every)]
    signals = []
    for member in members_of(subjects, lambda subject: [*names(subject), *spare], settings):
        letter, entries = _entries(member.subject)
        own = next((x for x in names(member.subject) if name_of(x) == name_of(time)), time)
        require_numbers([x for x in parameters_in(entries) if x != own and x not in member.fixed])
        require_within(getattr(member.subject, "assuming", sp.true), member.fixed)
        signals.append(Signals(member, entries, letter, own, _is_discrete(member.subject, own)))
    return draw_curves(signals, ax, span, labels, style)


def _entries(subject: Any) -> tuple[str, sp.ImmutableMatrix]:
    if not isinstance(subject, Record):
        return "", subject
    letter = "x" if getattr(subject, "y", None) is None else "y"
    return letter, getattr(subject, letter)


def draw_curves(
    signals: Sequence[Signals],
    ax: Any,
    span: Any,
    labels: Any,
    style: Mapping[str, Any],
    *,
    timed: bool = False,
) -> Axes:
    """Draw over a range or an array of times. With `timed`, a sample stands at its time."""
    rows = [
        (own, own.member.label(entry * (len(own.entries) > 1)), with_roots_as_floats(signal))
        for own in signals
        for entry, signal in zip(
            _labels(own.letter, own.entries.shape),
            substituted(own.entries, own.member.fixed),
            strict=True,
        )
    ]
    legend = [label for _, label, _ in rows] if labels is None else given_labels(labels, len(rows))
    rates = [rate for own, _, signal in rows for rate in _rates(signal, own.time)]
    curves = [
        (own, times, *curve)
        for (own, _, signal), label in zip(rows, legend, strict=True)
        for times in [_moments(own, span, rates)]
        for curve in _curves(label, signal, own.time, times)
    ]
    ax = axes_for(ax, (6.4, 4))
    ax.axhline(0, color=GREY, linewidth=0.6)
    size = max((abs(v) for *_, values, _ in curves for v in values if np.isfinite(v)), default=0)
    for own, times, label, values, impulses in curves:
        look = {"color": colour(signals_in(ax)), "markersize": 4, "label": label, "gid": "signal"}
        if own.discrete and len(times) <= _MOST_STEMS:
            look |= {"marker": "o", "linestyle": "none"}
            shade = style.get("color", look["color"])
            ax.vlines(times * own.period, 0, values, linewidth=1, alpha=0.6, color=shade)
        elif own.discrete:
            look |= {"marker": ".", "linestyle": "none"}
        (line,) = ax.plot(times * own.period, values, **{**look, **style})
        for moment, words, sign in impulses:
            if times[0] <= moment <= times[-1]:
                _draw_impulse(ax, moment, sign * 1.2 * (size or 1), words, line.get_color())
    if signals[0].discrete and not timed:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    letter = signals[0].letter
    ax.set(xlabel=typeset(t if timed else signals[0].time), ylabel=f"${letter}$" if letter else "")
    ax.grid(alpha=0.3)
    finish(ax, signals[0].member.title)
    return ax


def _moments(own: Signals, span: Any, rates: list[complex]) -> Any:
    if span is not None and not is_pair(span) and np.size(span) != 2:
        times = array_of_floats(span, name_of(own.time)) / own.period
        if own.discrete and (abs(times - times.round()) > 1e-9).any():
            raise InputError("In discrete time, each of the times must be that of a sample.")
        return times.round() if own.discrete else times
    low, high = 0.0, _horizon(rates, own.discrete)
    if span is not None:
        ends = read_settings([own.time], {name_of(own.time): span})[1][own.time]
        low, high = (float(end) / own.period for end in ends)
    return _whole_times(low, high) if own.discrete else _times(low, high, rates)


def _time_variable(subject: Any, names: list[sp.Expr], settings: Mapping[str, Any]) -> sp.Expr:
    """Return what runs along the axis. A list for any other name is a family."""
    by_name = {"t": t, "k": k} | {name_of(x): x for x in names}
    ranged = [key for key, setting in settings.items() if is_pair(setting)]
    listed = [key for key, setting in settings.items() if is_several_values(setting)]
    if len(ranged) > 1:
        raise InputError(
            f"Only the time takes a range, and {', '.join(ranged)} have one. Give numbers, or a "
            "list for a family of curves."
        )
    own = getattr(subject, "t", None)
    if own is not None and not own.is_Symbol:
        raise InputError(f"This response is at the one time {text(own)}. Ask for it without t.")
    if own is not None and ranged and ranged[0] != own.name:
        raise InputError(f"Only the time {own} takes a range. Give {ranged[0]} a number or a list.")
    if own is not None:
        return own
    free = [name_of(x) for x in names if name_of(x) not in settings]
    if not ranged and {"s", "z"} & {*free} and "t" not in free:
        raise InputError("This is no function of time. For poles and zeros, use plot(tf(G)).")
    usual = [key for key in ("t", "k") if key in free or key in listed]
    return next((by_name[key] for key in (*ranged, *usual, *listed[::-1]) if key in by_name), t)


def _is_discrete(subject: Any, time: sp.Expr) -> bool:
    return bool(getattr(subject, "discrete", name_of(time) == "k" or time.is_integer))


def _labels(letter: str, shape: tuple[int, int]) -> list[str]:
    rows, cols = (range(1, size + 1) for size in shape)
    if 1 in shape:
        count = range(1, max(shape) + 1) if min(shape) else ()
        return [f"${letter}_{{{i}}}$" if letter else f"entry {i}" for i in count]
    return [f"entry ({i}, {j})" for i in rows for j in cols]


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
        yield f"Re {label}".strip(), values.real, impulses
        yield f"Im {label}".strip(), values.imag, []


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
