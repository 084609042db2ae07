"""Whether two expressions are the same function, decided exactly."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import Root
from symlti.algebra.field.from_sympy import Converter
from symlti.errors import InputError, LimitError
from symlti.logic import all_of, both, is_possible, negation, nonzero, point_where
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import NONZERO, atoms
from symlti.logic.results.condition import _named_values
from symlti.logic.results.points import Point, evaluate, name_of, parameters_in, substituted
from symlti.notation import text

_MOST_SAMPLES = 300
_LONGEST_VALUE = 30
_FINEST_ANGLE = 180  # parts of π
Difference = tuple[Point, str]  # where two things differ, and how


class Steps(NamedTuple):
    """The whole numbers k from `first` on, or `only` that one."""

    k: sp.Symbol
    first: int = 0
    only: bool = False


def differs(expected: sp.Expr, answer: sp.Expr, steps: Steps | None = None) -> Point | None:
    """Return a point within the assumptions at which two expressions differ, if there is one.

    A denominator of the answer that vanishes at isolated values is forgiven.
    """
    if expected == answer:
        return None
    _require_coarse(answer)
    for where, x, y in _samples(expected, answer, steps):
        if (point := _differing_point(x, y)) is not None:
            return point | where
    return None


def _differing_point(expected: sp.Expr, answer: sp.Expr) -> Point | None:
    run, convert = this_run(), Converter()
    convert.declare([expected, answer])
    try:
        with run.capturing() as given:
            x = convert(expected)
    except ZeroDivisionError:  # where the key has no value, nothing can differ from it
        return None
    try:
        with run.capturing() as defined:
            y = convert(answer)
    except ZeroDivisionError:
        return point_where(all_of(given))
    if not is_possible(both(*given, *defined)):
        return point_where(all_of(given))
    domain = all_of(f for f in defined if any(atom.signs != NONZERO for atom in atoms(f)))
    outside = negation(domain)
    # Where the value is 0, an answer that is not real may well evaluate to 0 too.
    for error in (both(*defined, nonzero(x - y)), both(outside, nonzero(x)), outside):
        if (point := point_where(both(*given, error))) is not None:
            return point
    return None


def _samples(
    x: sp.Expr, y: sp.Expr, steps: Steps | None
) -> Iterator[tuple[Point, sp.Expr, sp.Expr]]:
    """Yield pairs that are all equal exactly if x and y are, in terms that the kernel has.

    It has no whole-number k, and no sums over roots. But a solution of a linear recurrence, or
    differential equation, of order n is zero if its first n values, or derivatives, are.
    """
    names = {str(name): name for name in parameters_in(x, y)}
    t, k, pair = names.get("t"), names.get("k"), sp.Tuple(x, y)
    if steps is None and k is not None and t is None and is_sequence(pair, k):
        steps = Steps(k)
    if steps is not None and (order := 1 if steps.only else _orders(pair, steps.k)):
        for step in range(steps.first, steps.first + order):
            point = {steps.k: sp.Integer(step)}
            yield point, substituted(x, point), _at_step(y, point)
    elif t is not None and pair.has(sp.RootSum) and (order := _orders(pair, t)):
        for _ in range(order):
            yield {t: sp.S.Zero}, substituted(x, {t: sp.S.Zero}), substituted(y, {t: sp.S.Zero})
            x, y = x.diff(t), y.diff(t)
    else:
        yield {}, x, y


def _at_step(x: sp.Expr, point: Point) -> sp.Expr:
    try:
        return substituted(x, point)
    except InputError:
        return sp.Pow(0, -1, evaluate=False)


def impulse_parts(x: sp.Expr, orders: Sequence[sp.DiracDelta]) -> list[sp.Expr]:
    """Return what is left without the impulses, and then the weight of each."""
    marks = {impulse: sp.Dummy() for impulse in orders}
    marked, zero = x.xreplace(marks), dict.fromkeys(marks.values(), sp.S.Zero)
    weights = [marked.diff(mark) for mark in marks.values()]
    sizes = []
    for impulse, weight in zip(orders, weights, strict=True):
        since = impulse.args[0]
        time = since if since.is_Symbol else next((t for t in since.args if str(t) == "t"), None)
        if weight.has(*zero) or time is None or (len(impulse.args) > 1 and weight.has(time)):
            raise InputError(
                f"{text(x)} cannot be compared: write each impulse as a constant times δ(t - T)."
            )
        sizes.append(substituted(weight, {time: time - since}))
    return [marked.xreplace(zero), *sizes]


def is_sequence(pair: sp.Tuple, k: sp.Symbol) -> bool:
    """Say whether k counts steps. A spring constant of that name is in no such place."""
    counting = [x.exp for x in pair.atoms(sp.Pow)]
    counting += [*pair.atoms(sp.KroneckerDelta, sp.binomial)]
    counting += [x for x in pair.atoms(sp.sin, sp.cos) if x.has(sp.pi)]
    return any(x.has(k) for x in counting)


def _orders(pair: sp.Tuple, time: sp.Symbol) -> int | None:
    order = sum(order_of(x, time) for x in pair)
    if order == math.inf:
        return None
    if order > _MOST_SAMPLES:
        raise LimitError("The answer has too many terms to compare. Multiply it out first.")
    return int(order)


def order_of(x: sp.Expr, time: sp.Symbol) -> float:
    """Return a bound on the order of a linear equation that x satisfies, or infinity."""
    if not x.has(time):
        return 1
    if x.is_polynomial(time):
        return int(sp.degree(x, time)) + 1
    if x.is_Mul:
        return math.prod(order_of(part, time) for part in x.args)
    if x.is_Add:  # the equation of the latest pulse serves the earlier ones too
        orders: dict[bool, list[float]] = {True: [0], False: []}
        for part in x.args:
            is_pulse = isinstance(part.as_independent(time, as_Add=False)[1], sp.KroneckerDelta)
            orders[is_pulse].append(order_of(part, time))
        return max(orders[True]) + sum(orders[False])
    if isinstance(x, sp.RootSum):
        return int(x.poly.degree()) * order_of(x.fun.expr, time)
    if x.is_Pow and x.exp.is_Integer:
        base, power = order_of(x.base, time), int(x.exp)
        return base if base in (1, math.inf) else base**power if 0 < power < 64 else math.inf
    if isinstance(x, sp.binomial) and x.args[1].is_Integer:
        return int(x.args[1]) + 1 if x.args[0] == time else math.inf
    if isinstance(x, sp.KroneckerDelta):
        shift = x.args[0] - x.args[1]
        start = shift.subs(time, 0)
        return abs(int(start)) + 1 if start.is_Integer and abs(shift.diff(time)) == 1 else math.inf
    steady = not x.args[-1].diff(time).has(time) and not any(a.has(time) for a in x.args[:-1])
    if steady and (x.is_Pow or isinstance(x, sp.exp)):
        return 1
    return 2 if steady and isinstance(x, (sp.sin, sp.cos, sp.sinh, sp.cosh)) else math.inf


def number_at(x: sp.Expr, point: Point) -> str:
    """Return a value for a message: exactly if that is short, and otherwise in decimals."""
    try:
        value = x.xreplace(point) if _is_costly(x) else substituted(x, point)
    except InputError:
        return "not defined"
    if value.is_Rational and value.q > 10 and 10**12 % value.q == 0:
        return f"{(Decimal(value.p) / value.q).normalize():f}"
    if not value.free_symbols and (_is_costly(value) or len(text(value)) > _LONGEST_VALUE):
        real, imaginary = (float(part) for part in value.evalf(15, chop=True).as_real_imag())
        return f"{real:.6g}" + f" {'-+'[imaginary > 0]} {abs(imaginary):.6g}i" * bool(imaginary)
    return text(value)


def _is_costly(x: sp.Basic) -> bool:
    """Say whether the kernel would need a field of high degree for this."""
    turns = [wave.args[0].coeff(sp.pi) for wave in x.atoms(sp.sin, sp.cos, sp.tan)]
    return x.has(sp.RootSum, sp.CRootOf, Root) or any(q.is_Rational and q.q > 24 for q in turns)


def _require_coarse(x: sp.Basic) -> None:
    turns = [wave.args[0].coeff(sp.pi) for wave in x.atoms(sp.sin, sp.cos, sp.tan)]
    if any(turn.is_Rational and turn.q > _FINEST_ANGLE for turn in turns):
        raise LimitError("The answer holds an angle that is too fine to compare.")


def evident_difference(
    expected: sp.Expr, answer: sp.Expr, what: str, given: Boolean
) -> Difference | None:
    """Return a difference at one of a few simple points, where the exact test would be slow.

    It counts only if sympy, which keeps track of its errors, is sure of 15 of its digits.
    """
    pair = sp.Tuple(expected, answer)
    has_waves = any(x.args[0].free_symbols for x in pair.atoms(sp.sin, sp.cos, sp.exp))
    if not (has_waves or _is_costly(pair)) or pair.has(sp.DiracDelta, sp.Heaviside):
        return None
    names = parameters_in(pair, given)
    for step in range(3):
        point = {
            x: sp.Integer(step if name_of(x) in "tk" else 1 + i + step) for i, x in enumerate(names)
        }
        with suppress(ArithmeticError, InputError, TypeError):
            gap = abs((expected - answer).xreplace(point).evalf(15, strict=True))
            size = abs(expected.xreplace(point).evalf(15))
            if (
                gap.is_Float
                and size.is_finite
                and gap > (1 + size) / 10**9
                and evaluate(given, point)
            ):
                right, theirs = number_at(expected, point), number_at(answer, point)
                return (
                    point,
                    f"{place_of(point, pair)}{what} is {right}, and in the answer it is {theirs}",
                )
    return None


def place_of(point: Point, *things: object) -> str:
    """Return "at a = 1 ", with only the names that the things hold, if they hold any."""
    names = set(map(name_of, parameters_in(*things)))
    shown = {x: value for x, value in (_named_values(point) or {}).items() if x in names}
    return f"at {text(shown)} " if shown else ""


def compare_expressions(
    expected: sp.Expr, answer: sp.Expr, what: str, steps: Steps | None = None
) -> Difference | None:
    if impulses := sorted(sp.Tuple(expected, answer).atoms(sp.DiracDelta), key=str):
        labels = [what, *(f"the weight of {text(x)} in {what}" for x in impulses)]
        parts = zip(
            impulse_parts(expected, impulses), impulse_parts(answer, impulses), labels, strict=True
        )
        return next(filter(None, (compare_expressions(*part) for part in parts)), None)
    point = differs(expected, answer, steps)
    if point is None:
        return None
    right, given = number_at(expected, point), number_at(answer, point)
    words = f"{what} is {right}, and in the answer it is {given}"
    if right == given and expected.has(sp.RootSum) | answer.has(sp.RootSum):
        words = f"{what} is right, but one of its derivatives is not"
    elif right == given:
        words = f"{what} is {right}, and the answer holds a term that is not real"
    return point, place_of(point, expected, answer) + words


def _coefficients(roots: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Return those of the monic polynomial. Conjugate radicals, real or not, cancel in them."""
    x, left, parts = sp.Dummy(), Counter(roots), []
    for root in list(left):
        if isinstance(root, (sp.CRootOf, Root)):
            numbered = isinstance(root, sp.CRootOf)
            p = sp.Poly(root.poly.monic().all_coeffs() if numbered else root.args[1:], x)
            family = Counter(
                sp.CRootOf(root.poly, k) if numbered else Root(k, *root.args[1:])
                for k in range(p.degree())
            )
            while family <= left:
                left -= family
                parts.append(p.as_expr())
    product = sp.expand(sp.Mul(*parts, *[x - root for root in left.elements()]))
    return [product.coeff(x, k) for k in range(len(roots))]


def _has_stranger(mine: Sequence[sp.Expr], theirs: Sequence[sp.Expr]) -> bool:
    """Say whether a number is plainly in just one list, where the exact test would be slow."""
    both = sp.Tuple(*mine, *theirs)
    if not _is_costly(both) or not all(x.is_number for x in both):
        return False
    xs, ys = ([x.evalf(40, strict=False) for x in values] for values in (mine, theirs))
    return any(all(abs(x - y).evalf(5) > (1 + abs(x)) / 10**30 for y in ys) for x in xs)


def compare_roots(expected: Sequence[sp.Expr], answer: Sequence[sp.Expr]) -> Difference | None:
    """Compare as multisets. Which root is which may change with the parameters."""
    if len(expected) != len(answer):
        return {}, (
            f"the list has length {len(expected)}, with each value as often as it is repeated, "
            f"and the answer has length {len(answer)}"
        )
    shared = Counter(expected) & Counter(answer)
    mine, theirs = ([*(Counter(roots) - shared).elements()] for roots in (expected, answer))
    point: Point | None = {}
    if not _has_stranger(mine, theirs):
        pairs = zip(_coefficients(mine), _coefficients(theirs), strict=True)
        point = next((p for x, y in pairs if (p := differs(x, y)) is not None), None)
    if point is None:
        return None
    right, given = (", ".join(number_at(x, point) for x in roots) for roots in (expected, answer))
    words = f"the values are {right}, and the answer has {given}"
    return point, place_of(point, *expected, *answer) + words
