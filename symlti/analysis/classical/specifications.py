"""Specifications as conditions on the parameters, which `&` combines and `plot` draws."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Scalar, cos_sin, exp, pi, scalar
from symlti.algebra.real.certified import has_constant_coefficients, proved_sign
from symlti.analysis.classical import specifications_notes as notes
from symlti.analysis.classical.boundary import OnBoundary
from symlti.analysis.classical.modes import modes_of_roots
from symlti.analysis.classical.open_loop import all_stable, modes_of, period_of, single_loops
from symlti.analysis.classical.places import positive_places
from symlti.analysis.classical.pole_regions import is_damped, scaled, shifted
from symlti.analysis.realization.poles_zeros import zero_polynomial
from symlti.errors import InputError, UndecidedError
from symlti.hints import ConditionLike, ExprLike, PolyLike
from symlti.logic import (
    Condition,
    Formula,
    all_of,
    answer,
    any_of,
    assume,
    both,
    decide,
    has_sign,
    negation,
    public,
    reader,
    shortened,
    zero,
)
from symlti.logic.formulas.formula import NONNEGATIVE, POSITIVE
from symlti.logic.quantifiers import exists_between
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import (
    is_system,
    lone_polynomial,
    system_or_transfer,
    take_assumptions,
)
from symlti.systems.exact import Plant
from symlti.systems.models import SystemLike
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase

Signs = list[tuple[Poly, frozenset[int]]]


def _bound(value: Any, name: str, rule: str, allowed: Callable[[sp.Expr], Any]) -> Scalar | None:
    """Read a bound. If it holds parameters, they are taken to keep it in its range."""
    if value is None:
        return None
    given = reader().expression(value, name)
    x = scalar(given)
    within = sp.sympify(allowed(given)) if x.is_real() else sp.false
    if within is sp.false:
        raise InputError(f"{name} must be {rule}, and is {text(given)}.")
    assume(within)
    return x


def _poles(sys: Any, assumptions: Any) -> tuple[Poly, TimeBase]:
    if not is_system(sys) and not isinstance(sys, sp.Poly):
        entries = reader().expressions(sys, "sys")
        variables = [x for x in entries.free_symbols if str(x) in ("s", "z")]
        is_polynomial = len(entries) == 1 and entries[0].is_polynomial(*variables)
        if variables and not is_polynomial:
            system = system_or_transfer(entries, assume=assumptions)
            return modes_of(system), system.timebase
        if min(entries.shape) > 1:
            raise InputError("sys is a matrix with no s or z in it. Give ss(A) for a state matrix.")
    elif is_system(sys):
        system = system_or_transfer(sys, assume=assumptions)
        return modes_of(system), system.timebase
    take_assumptions(assumptions)
    p, timebase = lone_polynomial(sys, CONTINUOUS)
    return p, TimeBase(timebase.variable.name == "z", timebase.variable)


@public("Poles in a region")
def has_poles_in(
    sys: SystemLike | PolyLike,
    *,
    decay: ExprLike | None = None,
    damping: ExprLike | None = None,
    radius: ExprLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition for every pole to lie strictly inside a region.

    A system keeps the order that it has for generic parameter values, so a pole counts also where
    a zero cancels it. In discrete time, `decay` and `damping` speak of s = log(z)/T.

    Parameters
    ----------
    sys : system, transfer function as text, or polynomial
        For a loop, give the closed loop or its characteristic polynomial.
    decay : number or expression, optional
        Re s < -decay.
    damping : number or expression, optional
        ζ > damping, for a bound from 0 up to but not including 1.
    radius : number or expression, optional
        |s| < radius, or |z| < radius.
    assume : text or sympy boolean, optional

    Raises
    ------
    UndecidedError
        For `damping` in discrete time with parameters, where the boundary is a spiral.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.has_poles_in("s(s + 3)(s + 6) + K", decay=1)
    within the region iff 10 < K < 28
    """
    if decay is damping is radius is None:
        raise InputError("Give decay=, damping= or radius=. For stability alone, use is_stable.")
    p, timebase = _poles(sys, assume)
    if not p.value.is_real():
        raise InputError("The coefficients are complex, and this needs real ones.")
    sigma = _bound(decay, "decay", "real", lambda x: True)
    zeta = _bound(damping, "damping", "at least 0 and below 1", lambda x: (x >= 0) & (x < 1))
    size = _bound(radius, "radius", "positive", lambda x: x > 0)
    found = []
    if sigma is not None and timebase.discrete:
        period = scalar(period_of(timebase))
        found.append(("decay", exp(-sigma * period), scaled(p, exp(-sigma * period)), DISCRETE))
    elif sigma is not None:
        found.append(("decay", sigma, shifted(p, sigma), CONTINUOUS))
    if size is not None:
        found.append(("radius", size, scaled(p, size), DISCRETE))
    formulas = [all_stable(q, base) for *_, q, base in found]
    if zeta is not None:
        formulas.append(_damped_samples(p, zeta) if timebase.discrete else is_damped(p, zeta))
    result = answer(all_of(formulas), "within the region", noun="the poles are")
    if noting():
        notes.region_steps(p, timebase, found, zeta, formulas, result)
    return result


def _damped_samples(p: Poly, zeta: Scalar) -> Formula:
    if not zeta:
        return all_stable(p, DISCRETE)
    if not (has_constant_coefficients(p) and zeta.is_constant()):
        raise UndecidedError(
            "In discrete time a damping ratio is a logarithmic spiral, which no polynomial in the "
            "parameters describes. Put in numbers, or use decay= or radius=."
        )
    if not all_stable(p, DISCRETE):
        return False
    signs = [proved_sign(ratio - zeta.to_sympy()) for *_, ratio in modes_of_roots(p, DISCRETE)]
    if None in signs and -1 not in signs:
        raise UndecidedError("A damping ratio equals the bound to hundreds of digits.")
    return -1 not in signs


@public("Margins as a specification")
def has_margins(
    L: SystemLike,
    *,
    gain: ExprLike | None = None,
    phase: ExprLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition for the loop L to be stable, with at least these margins.

    Under unity negative feedback the loop stays stable for every gain factor from 1 to just short
    of `gain`, and for every lag short of `phase` degrees. The two are tried one at a time.

    Parameters
    ----------
    L : system, or a transfer function as text
        The open loop. With several inputs, each loop must have them while the others are closed.
    gain : number or expression, optional
        A factor, not decibels. Below 1 it is a reduction of the gain.
    phase : number or expression, optional
        In degrees, from 0 to 180.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.has_margins("K/(s(s + 1)(s + 2))", gain=2)
    within the margins iff 0 < K ≤ 3
    """
    if gain is phase is None:
        raise InputError("Give gain= or phase=. For stability alone, use is_internally_stable.")
    loops = single_loops(L, assume)
    factor = _bound(gain, "gain", "a positive factor, not decibels", lambda x: x > 0)
    lag = _bound(phase, "phase", "from 0 to 180 degrees", lambda x: (x >= 0) & (x <= 180))
    found = []
    for loop in loops:
        stable, curve = shortened(loop.stability()), OnBoundary.of(loop)
        by_gain = factor is None or not stable or negation(_gain_fails(curve, factor, stable))
        by_phase = lag is None or not stable or negation(_lag_fails(curve, lag, stable))
        found.append((loop, stable, by_gain, by_phase))
    formula = all_of(both(*parts) for _, *parts in found)
    result = answer(formula, "within the margins", noun="the loop is")
    if noting():
        notes.margin_tests(found, factor, lag, result)
    return result


def _gain_fails(curve: OnBoundary, gain: Scalar, stable: Formula) -> Formula:
    """Return the formula that L is somewhere real, and strictly between -1 and -1/gain.

    A stable loop loses stability only at a factor that takes a point of its curve to -1.
    """
    now, then = curve.real + curve.below, curve.real * gain + curve.below
    between: Signs = [(-now * then, POSITIVE)]
    ends = any_of(
        has_sign([-value(now), value(then)], POSITIVE) for value in (lambda p: p(0), curve.end.top)
    )
    return any_of([ends, _at_a_frequency(curve.imaginary, between, stable)])


def _lag_fails(curve: OnBoundary, phase: Scalar, stable: Formula) -> Formula:
    """Return the formula that -L is somewhere on the unit circle, at an angle in [0, phase)."""
    cosine = cos_sin(phase * pi() / 180)[0]
    arc: Signs = [(-curve.imaginary, NONNEGATIVE), (-curve.real - curve.below * cosine, POSITIVE)]
    return _at_a_frequency(curve.above - curve.below, arc, stable)


def _at_a_frequency(p: Poly, signs: Signs, within: Formula) -> Formula:
    """Return a formula that agrees, `within`, with: `p` has a positive root with these signs."""
    if p.value and has_constant_coefficients(p, *(q for q, _ in signs)):
        return any(all(x.sign(q) in own for q, own in signs) for x in positive_places(p))

    def claim(x: Scalar) -> Formula:
        return both(within, zero(p(x)), all_of(has_sign([q(x)], own) for q, own in signs))

    return exists_between(claim, 0, None, closed=(False, False))


@public("Minimum phase")
def is_minimum_phase(sys: SystemLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition for every finite zero to lie in the open stable region.

    It says nothing of the poles. A transfer function with one input and output keeps the order
    that it has for generic parameter values, and the zero function is not minimum phase. Otherwise
    the zeros are those of `zeros`.

    Parameters
    ----------
    sys : system, or a transfer function as text
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_minimum_phase("(s^2 + a*s + 1)/(s + 1)^3")
    minimum phase iff a > 0
    """
    system = system_or_transfer(sys, assume=assume)
    timebase, G = system.timebase, (system.transfer() if isinstance(system, Plant) else system).G
    p = None
    if G.shape == (1, 1):
        p = Poly.fraction(G[0, 0] * modes_of(system).value)[0]
        formula = all_stable(p, timebase)
    else:
        formula = decide(lambda: all_stable(zero_polynomial(system), timebase))
    result = answer(formula, "minimum phase")
    if noting():
        notes.zero_steps(system, p, result)
    return result
