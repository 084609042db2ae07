"""Derivatives at a point where the formula for them does not evaluate.

That alone proves nothing: x sqrt(x² + y²) has a derivative at the origin, and sqrt(x² + y²) has
none. A bound on the growth can prove that there is one, and the slopes along rays that there is
none.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from symlti.algebra import Scalar, scalar
from symlti.logic import all_of, holds, is_branching, positive
from symlti.logic.calls.judge import this_run

_INFINITE = (sp.zoo, sp.nan, sp.oo, -sp.oo, sp.AccumBounds)
_MOST_DERIVATIVES = 4

Values = Mapping[sp.Dummy, sp.Expr]


class Unproved(Exception):
    """The method does not apply. Nothing follows about the function."""


def evaluated_at(expr: sp.Expr, values: Values) -> Scalar | None:
    """Return the value, or None if the formula has no real one."""
    found = _put_in(expr, values)
    if found.has(*_INFINITE):
        return None
    found = found.replace(sp.sign, lambda g: g / sp.Abs(g)).replace(sp.DiracDelta, lambda *_: 0)
    exact = scalar(found)
    return exact if exact.is_real() or expr.has(sp.I) else None


def _put_in(expr: sp.Expr, values: Values) -> sp.Expr:
    """Put in the values, asking of each 0**n whether it is 0, 1 or infinite."""
    powers = {}
    for x in sorted(expr.atoms(sp.Pow), key=sp.default_sort_key):
        if not x.exp.is_number and not x.exp.has(*values) and x.base.xreplace(values) == 0:
            powers[x] = {1: sp.S.Zero, 0: sp.S.One, -1: sp.zoo}[scalar(x.exp).sign()]
    return expr.xreplace({**powers, **values})


@dataclass(frozen=True)
class _Growth:
    """At the distance r from the point, a function is within O(r**order) of `value`.

    The order is None for a constant, and the gradient is None unless it is known to exist.
    """

    value: Scalar
    order: Scalar | None
    gradient: list[Scalar] | None


def gradient_by_growth(expr: sp.Expr, values: Values) -> list[Scalar] | None:
    """Return the value and the partial derivatives, if bounds on the parts prove them."""
    try:
        found = _growth(expr, values)
    except Unproved:
        return None
    return None if found.gradient is None else [found.value, *found.gradient]


def _growth(expr: sp.Expr, values: Values) -> _Growth:
    flat = [Scalar.of(0)] * len(values)
    if not expr.has(*values):
        return _Growth(scalar(expr), None, flat)
    if expr in values:
        unit = [Scalar.of(int(x == expr)) for x in values]
        return _Growth(scalar(values[expr]), Scalar.of(1), unit)
    if expr.is_Add or expr.is_Mul:
        join = _sum if expr.is_Add else _product
        parts = [_growth(part, values) for part in expr.args]
        return reduce(lambda a, b: _flattened(join(a, b), flat), parts)
    inner = [part for part in expr.args if part.has(*values)]
    if len(inner) != 1 or not isinstance(inner[0], sp.Expr):
        raise Unproved
    return _flattened(_composed(expr, inner[0], _growth(inner[0], values)), flat)


def _flattened(x: _Growth, flat: list[Scalar]) -> _Growth:
    """What grows more slowly than the distance has the gradient zero."""
    if x.gradient is None and (x.order is None or holds(positive(x.order - 1))):
        return _Growth(x.value, x.order, flat)
    return x


def _least(*orders: Scalar | None) -> Scalar | None:
    finite = [order for order in orders if order is not None]
    return reduce(lambda p, q: q if holds(positive(p - q)) else p, finite) if finite else None


def _sum(a: _Growth, b: _Growth) -> _Growth:
    gradient = None
    if a.gradient is not None and b.gradient is not None:
        gradient = [x + y for x, y in zip(a.gradient, b.gradient, strict=True)]
    return _Growth(a.value + b.value, _least(a.order, b.order), gradient)


def _scaled(a: _Growth, c: Scalar) -> _Growth:
    """Return c times the change of a function."""
    zero = Scalar.of(0)
    if a.gradient is not None and c.reduced():
        return _Growth(zero, a.order, [c * x for x in a.gradient])
    if c.is_zero() if is_branching() else not c.reduced():  # the bound below holds either way
        return _Growth(zero, None, None)
    return _Growth(zero, a.order, None)


def _product(a: _Growth, b: _Growth) -> _Growth:
    """The change is that of each factor times the other's value, and the product of the changes."""
    both = None if a.order is None or b.order is None else a.order + b.order
    terms = [x for x in (_scaled(a, b.value), _scaled(b, a.value)) if x.order is not None]
    first = reduce(_sum, terms) if terms else _Growth(Scalar.of(0), None, None)
    small = both is None or holds(positive(both - 1))
    return _Growth(a.value * b.value, _least(first.order, both), first.gradient if small else None)


def _composed(expr: sp.Expr, inner: sp.Expr, a: _Growth) -> _Growth:
    zero, y = Scalar.of(0), sp.Dummy(real=True)
    is_power = expr.is_Pow and inner == expr.base
    if (is_power or isinstance(expr, (sp.Abs, sp.sign))) and a.value.is_zero():
        if isinstance(expr, sp.sign):
            return _Growth(zero, zero, None)
        power = scalar(expr.exp) if is_power else Scalar.of(1)
        if not holds(positive(power)):
            raise Unproved
        order = None if a.order is None else a.order * power
        if order is None or holds(positive(order - 1)) or not is_power:
            return _Growth(zero, order, None)
        return a if (power - 1).is_zero() else _Growth(zero, order, None)
    if a.order is not None and not holds(positive(a.order)):
        raise Unproved
    outer = expr.func(*[y if part == inner else part for part in expr.args])
    value, slope = (evaluated_at(f, {y: a.value.to_sympy()}) for f in (outer, outer.diff(y)))
    if value is None or slope is None:
        raise Unproved
    if not slope.reduced():
        return _Growth(value, None if a.order is None else a.order * 2, None)
    change = _scaled(a, slope)
    return _Growth(value, a.order, change.gradient)


@dataclass(frozen=True)
class Ray:
    """The limit of a function along a ray from the point, and its slope: None if infinite."""

    limit: Scalar
    slope: Scalar | None


def along(expr: sp.Expr, values: Values, direction: Mapping[sp.Dummy, int]) -> Ray | None:
    """Return how a function leaves the point in a direction, or None if that is not found."""
    h = sp.Dummy(positive=True)
    moved = {x: value + h * direction.get(x, 0) for x, value in values.items()}
    try:
        with this_run().capturing() as defined:  # the function may be real on one side only
            ray = _ray(_on_ray(expr, moved, h), h)
    except (Unproved, ZeroDivisionError):
        return None
    return ray if holds(all_of(defined)) else None


def _on_ray(expr: sp.Expr, moved: Values, h: sp.Dummy) -> sp.Expr:
    """Return the function for small h > 0, without its kinks, and with h taken out of roots."""
    if not expr.args or not expr.has(*moved):
        return expr.xreplace(moved)
    args = [_on_ray(part, moved, h) for part in expr.args]
    if isinstance(expr, (sp.Abs, sp.sign)):
        side = _first_sign(args[0], h)
        if not side and isinstance(expr, sp.sign):  # the ray runs along a jump
            raise Unproved
        return side * (args[0] if isinstance(expr, sp.Abs) else sp.S.One)
    if expr.is_Pow and not expr.exp.is_Integer:
        base = sp.factor_terms(sp.expand(args[0]))
        if base.is_negative:
            raise Unproved
        return sp.expand_power_base(base ** args[1])
    return expr.func(*args)


def _first_sign(g: sp.Expr, h: sp.Dummy) -> int:
    for _ in range(_MOST_DERIVATIVES + 1):
        if g == 0:
            return 0
        if (value := evaluated_at(g, {h: sp.S.Zero})) is None or not value.is_real():
            raise Unproved
        if side := value.sign():
            return side
        g = g.diff(h)
    raise Unproved


def _ray(f: sp.Expr, h: sp.Dummy) -> Ray:
    start = {h: sp.S.Zero}
    if (limit := evaluated_at(f, start)) is None:
        raise Unproved
    terms = [sp.powsimp(term) for term in sp.Add.make_args(sp.expand_mul(f.diff(h)))]
    ends = [_put_in(term, start) for term in terms]
    infinite = [end for end in ends if end.has(*_INFINITE)]
    if not infinite:
        return Ray(limit, scalar(sp.Add(*ends)))
    rest = [x for x in sp.Mul.make_args(infinite[0]) if x is not sp.zoo]
    if len(infinite) > 1 or any(x.has(*_INFINITE) for x in rest):
        raise Unproved
    if scalar(sp.Mul(*rest)).is_zero():
        raise Unproved
    return Ray(limit, None)
