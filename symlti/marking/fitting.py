"""Find values for the typed numbers of an answer, near those typed, that make it right.

This is the one numerical part of the marker. It tells `rounded` from `wrong`; `right` is always
decided exactly. The equations are taken at sample points, with 60 digits, and are solved by the
method of Gauss and Newton. Where they leave freedom, the weights of Lawson's algorithm for
minimax problems make the largest change as small as it can be.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from symlti.errors import LimitError
from symlti.runtime import checkpoint

_DIGITS = 60
_mp = mpmath.mp.clone()
_mp.dps = _DIGITS
# Changes and errors are measured in units of the last typed digit.
_SOLVED, _UNMOVED, _DAMPING, _FREE = 1e-12, 1e-9, 1e-34, 1e-28
_MOST_ROUNDS = 80
_NUDGE = _mp.mpf(10) ** -25
_FUNCTIONS: dict[Any, Any] = {
    sp.Abs: abs,
    sp.Pow: _mp.power,
    sp.atan2: lambda y, x: _mp.atan2(y.real, x.real),
    sp.KroneckerDelta: lambda i, j: _mp.mpf(i == j),
    sp.Heaviside: lambda x, *_: _mp.mpf(x.real >= 0),
}

Number = Any  # real or complex, of `_mp`
Slopes = dict[sp.Expr, Number]


class Sample(NamedTuple):
    """An equation at one point. Only `claimed` holds unknowns."""

    expected: sp.Expr
    claimed: sp.Expr
    point: Mapping[sp.Expr, sp.Expr]


class Range(NamedTuple):
    """An unknown is less than `unit` from `value`. If `firm`, it moves only where it must."""

    value: sp.Rational
    unit: sp.Rational
    firm: bool


@functools.lru_cache(maxsize=4096)
def _constant(x: sp.Expr) -> Number:
    if x.is_Rational:
        return _mp.mpf(x.p) / x.q
    real, imaginary = x.evalf(_DIGITS).as_real_imag()
    if not (real.is_Number and imaginary.is_Number and real.is_finite):
        raise ArithmeticError(x)
    return _mp.mpc(str(real), str(imaginary)) if imaginary else _mp.mpf(str(real))


@functools.lru_cache(maxsize=256)
def _roots(coefficients: tuple[Number, ...]) -> list[Number]:
    try:
        return _mp.polyroots(coefficients, maxsteps=300, extraprec=4 * _DIGITS)
    except _mp.NoConvergence:
        raise LimitError("The roots of a polynomial could not be found.") from None


def _evaluated(x: sp.Expr, known: dict[sp.Expr, tuple[Number, Slopes]]) -> tuple[Number, Slopes]:
    """Return the value of `x`, and its derivatives by the unknowns."""
    if x in known:
        return known[x]
    slopes: Slopes = {}
    function: Any = _FUNCTIONS.get(x.func) or (
        x.is_Function and getattr(_mp, x.func.__name__, None)
    )
    if isinstance(x, sp.RootSum):
        roots = _roots(tuple(_evaluated(c, known)[0] for c in x.poly.all_coeffs()))
        outer = {name: pair for name, pair in known.items() if name.is_Symbol}
        terms = (_evaluated(x.fun.expr, outer | {x.fun.variables[0]: (r, {})}) for r in roots)
        value = _mp.fsum(term for term, _ in terms)
    elif x.is_Add or x.is_Mul or function:
        parts = [_evaluated(part, known) for part in x.args]
        values = [value for value, _ in parts]
        value = _mp.fsum(values) if x.is_Add else _mp.fprod(values) if x.is_Mul else None
        value = function(*values) if value is None else value
        for i, (inner, inner_slopes) in enumerate(parts):
            if not inner_slopes:
                continue
            if x.is_Add or x.is_Mul:
                factor = 1 if x.is_Add else _mp.fprod(values[:i] + values[i + 1 :])
            else:
                step = _NUDGE * (abs(inner) or 1)
                factor = (function(*values[:i], inner + step, *values[i + 1 :]) - value) / step
            for name, slope in inner_slopes.items():
                slopes[name] = slopes.get(name, 0) + factor * slope
    else:
        put = {name: sp.sympify(known[name][0]) for name in x.free_symbols if name in known}
        value = _constant(x.xreplace(put) if put else x)
    if not _mp.isfinite(value):
        raise ArithmeticError(x)
    known[x] = value, slopes
    return value, slopes


def _known(point: Mapping[sp.Expr, sp.Expr]) -> dict[sp.Expr, tuple[Number, Slopes]]:
    return {name: (_constant(value), {}) for name, value in point.items()}


def estimate(x: sp.Expr, point: Mapping[sp.Expr, sp.Expr]) -> complex | None:
    """Return the value of `x` at a point, or None if it has none there."""
    try:
        return complex(_evaluated(x, _known(point))[0])
    except ArithmeticError:
        return None


def _rows(
    samples: Sequence[Sample],
    targets: Sequence[Number],
    ranges: Mapping[sp.Expr, Range],
    changes: Sequence[Number],
) -> list[tuple[Number, list[Number]]]:
    """Return the error of each real equation and its slopes, scaled to slopes that sum to 1."""
    unknowns = {}
    for (name, bounds), change in zip(ranges.items(), changes, strict=True):
        unit = _constant(bounds.unit)
        unknowns[name] = _constant(bounds.value) + change * unit, {name: unit}
    rows, known, last = [], {}, None
    for sample, target in zip(samples, targets, strict=True):
        if sample.point is not last:
            known, last = _known(sample.point) | unknowns, sample.point
        value, slopes = _evaluated(sample.claimed, known)
        scale = sum(map(abs, slopes.values())) + (abs(value) + abs(target)) * 1e-34 + 1e-42
        error, row = (target - value) / scale, [slopes.get(x, 0) / scale for x in ranges]
        rows.append((error.real, [x.real for x in row]))
        if error.imag or any(x.imag for x in row):
            rows.append((error.imag, [x.imag for x in row]))
    return rows


def _least_squares(
    rows: Sequence[tuple[Number, list[Number]]], weights: Sequence[Number]
) -> tuple[list[Number], list[int]]:
    """Return the best solution of least weighted size, and the unknowns that were left free."""
    n = len(weights)
    columns = [*zip(*(row for _, row in rows), strict=True), [value for value, _ in rows]]
    M = [
        [_mp.fdot(columns[i], columns[j]) if j >= i else 0 for j in range(n + 1)] for i in range(n)
    ]
    free = []
    for i in range(n):
        M[i][i] += _DAMPING * weights[i]
        if M[i][i] < _FREE:
            free.append(i)
        for j in range(i + 1, n):
            factor = M[i][j] / M[i][i]
            M[j][j:] = [x - factor * y for x, y in zip(M[j][j:], M[i][j:], strict=True)]
    solution: list[Number] = []
    for i in reversed(range(n)):
        solution.insert(0, (M[i][n] - _mp.fdot(M[i][i + 1 : n], solution)) / M[i][i])
    return solution, free


def moved_to_fit(samples: Sequence[Sample], ranges: Mapping[sp.Expr, Range]) -> set[sp.Expr] | None:
    """Return the unknowns that must move to solve the equations, or None if none can do it."""
    try:
        targets = [_evaluated(x.expected, _known(x.point))[0] for x in samples]
        return _solved(samples, targets, ranges)
    except ArithmeticError:
        return None


def _solved(
    samples: Sequence[Sample], targets: Sequence[Number], ranges: Mapping[sp.Expr, Range]
) -> set[sp.Expr] | None:
    names = list(ranges)
    changes, weights = [_mp.zero] * len(names), [_mp.one] * len(names)
    free: list[int] = []
    for turn in range(_MOST_ROUNDS):
        checkpoint()
        rows = _rows(samples, targets, ranges, changes)
        worst = max(abs(error) for error, _ in rows)
        # A change of one unit mends an error of 1. The rest is room for curvature.
        if not turn and worst > 8:
            return None
        if is_solved := worst < _SOLVED:
            sizes = [abs(change) for change in changes]
            if all(size < 1 - _UNMOVED for size in sizes):
                return {name for name, size in zip(names, sizes, strict=True) if size > _UNMOVED}
            # The weighted mean square is a lower bound on the square of the largest change.
            mean = _mp.fdot(weights, [size**2 for size in sizes]) / sum(weights)
            if not free or mean >= 1 - _UNMOVED:
                return None
            weights = [w * (size + 1e-3) ** 2 for w, size in zip(weights, sizes, strict=True)]
            weights = [w / max(weights) + 1e-8 for w in weights]
        totals = [(error + _mp.fdot(row, changes), row) for error, row in rows]
        found, free = _least_squares(totals, weights)
        if held := {names[i]: ranges[names[i]].value for i in free if ranges[names[i]].firm}:
            samples = [x._replace(claimed=x.claimed.xreplace(held)) for x in samples]
            return _solved(samples, targets, {x: ranges[x] for x in names if x not in held})
        step = max((abs(x - y) for x, y in zip(found, changes, strict=True)), default=0)
        if (step < worst * 1e-4 and not is_solved) or step > 1000:
            return None
        changes = found
    return None
