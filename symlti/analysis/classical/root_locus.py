"""The root locus, by the rules that a course teaches."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from symlti.algebra import Poly, current, imaginary_unit, scalar
from symlti.analysis.classical import open_loop_notes, root_locus_notes as notes
from symlti.analysis.classical.boundary import FarEnd, OnBoundary
from symlti.analysis.classical.figure_display import (
    FigureList,
    Row,
    about,
    fraction,
    has_measured_coefficients,
    joined_pieces,
    stretches,
    valued,
)
from symlti.analysis.classical.locus_points import Pairs, breakpoints, end_angles, sum_of_roots
from symlti.analysis.classical.open_loop import OpenLoop, as_fraction_of_polynomials, combined_loop
from symlti.analysis.classical.places import RootPlace, ordered, places_of
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.errors import InputError, NoSolutionError, quoted
from symlti.hints import ConditionLike
from symlti.logic import (
    Condition,
    answer,
    assume,
    assuming,
    boolean,
    both,
    execute,
    formula_of,
    is_branching,
    public,
    reader,
)
from symlti.logic.results.condition import problem_parameters
from symlti.logic.results.points import Point, substituted, with_fields_substituted
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.steps import boxed, heading, note, noting, silently
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike, TransferFunction


@dataclass(frozen=True, repr=False)
class RootLocus(FigureList):
    """Where the roots of 1 + K L = 0 lie, as K goes from 0 to ∞, or to -∞.

    Angles are in degrees, in (-180, 180]. Of a conjugate pair, the upper one is listed.

    Attributes
    ----------
    real_axis : sympy set
        The stretches of the real axis on the locus, with the poles and zeros that end them.
    centroid, angles : sympy expression, tuple
        Where the asymptotes meet, and their directions. Without any, None and ().
    breakpoints : tuple of pairs (s, K)
        Where branches meet, on the real axis or off it.
    crossings : tuple of pairs (s, K)
        Where a branch meets the imaginary axis, or in discrete time the unit circle.
    departures, arrivals : tuple of pairs (root, angle)
        For each complex or repeated pole, and zero: the direction in which each branch lies, as
        seen from that root.
    curve : sympy equation
        In the real and imaginary parts of the variable. It holds off the real axis, on the locus
        for either sign.
    stable : Condition
        The values of K, among those of this sign, at which the closed loop is stable.
    system, parameter, sign : TransferFunction, symbol, 1 or -1
        L, the name of K, and its sign.
    """

    real_axis: sp.Set
    centroid: sp.Expr | None
    angles: tuple[sp.Expr, ...]
    breakpoints: Pairs
    crossings: Pairs
    departures: Pairs
    arrivals: Pairs
    curve: sp.Basic
    stable: Condition
    system: TransferFunction
    parameter: sp.Symbol
    sign: Literal[-1, 1]

    def _substituted(self, point: Point) -> RootLocus:
        if self.parameter in point:
            raise InputError(
                f"The locus is drawn for all values of {self.parameter}. For the poles at one "
                f"value, "
                "use poles(feedback(...))."
            )
        pieces = [substituted(piece.args[:2], point) for piece in self.real_axis.atoms(sp.Interval)]
        return replace(
            with_fields_substituted(self, point),
            real_axis=_union(pieces),
            curve=sp.Eq(substituted(self.curve.args[0], point), 0, evaluate=False),
        )

    def _caption(self) -> str:
        K, L = text(self.parameter), f"L({self.system.variable})"
        return f"Root locus of 1 + {K} {L} = 0, for {K} {'>' if self.sign > 0 else '<'} 0"

    def _rows(self) -> list[Row]:
        x = self.system.variable
        L = execute(lambda: fraction(*Poly.fraction(scalar(self.system.expr, x)), x))
        boundary = "unit circle" if self.system.is_discrete else "imaginary axis"
        rows: list[Row] = [
            (
                f"L({x})",
                [in_decimals(L, 6) if has_measured_coefficients(L) else L],
            ),
            ("real axis", stretches(self.real_axis, x)),
        ]
        if self.centroid is not None:
            angles = joined_pieces([about(angle, "°") for angle in self.angles])
            rows.append(("asymptotes", [*angles, " from ", *valued(x, self.centroid)]))
        for label, pairs in (("breakpoint", self.breakpoints), (boundary, self.crossings)):
            rows += [(label, [*valued(x, s), " at ", *valued(self.parameter, K)]) for s, K in pairs]
        for label, pairs in (("departure", self.departures), ("arrival", self.arrivals)):
            rows += [(label, [*about(angle, "°"), " at ", *valued(x, s)]) for s, angle in pairs]
        return [*rows, ("closed loop", self.stable)]


@public("Root locus")
def root_locus(
    L: SystemLike,
    parameter: str | sp.Symbol | None = None,
    *,
    sign: Literal[-1, 1] = 1,
    assume: ConditionLike | None = None,
) -> RootLocus:
    """Return the locus of the roots of 1 + K L = 0 for K > 0, or with `sign=-1` for K < 0.

    Parameters
    ----------
    L : system, or a transfer function as text
        The open loop, with one input and one output. If it holds `K` already, that is the gain.
    parameter : name or symbol, optional
        A parameter of L that varies instead, in 1 + L = 0. It must enter that equation linearly.
        In place of L, a characteristic polynomial that holds the parameter will do.
    sign : 1 or -1
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the parameter is not one of L, or does not enter linearly.
    NoSolutionError
        If no pole moves.

    Examples
    --------
    >>> import symlti as lt
    >>> locus = lt.root_locus("1/(s(s + 1)(s + 2))")
    >>> locus.breakpoints, locus.crossings
    (((-1 + sqrt(3)/3, 2*sqrt(3)/9),), ((sqrt(2)*I, 6),))
    >>> lt.root_locus("4/(s(s + a))", "a").breakpoints
    ((-2, 4),)
    """
    one_of(sign, "sign", (1, -1))
    given, inputs = combined_loop(L, assume)
    if inputs > 1:
        raise InputError(
            f"The rules of the root locus are for one loop, and L has {inputs} inputs. Take one "
            "entry, such as L[0, 0]."
        )
    K, loop, equation = _in_standard_form(given, parameter)
    with silently():  # before any question narrows the parameters
        stable = _stable_gains(loop, K, sign)
    loop = loop.in_lowest_terms()
    if loop.num.is_zero() or max(loop.num.degree(), loop.den.degree()) < 1:
        if noting():
            notes.nothing_moves(loop, K, equation)
        raise NoSolutionError(f"There is no locus: no pole of the closed loop moves with {K}.")
    poles, zeros = places_of(loop.den), places_of(loop.num)
    for place in (*poles, *zeros):
        if place.is_real:  # asked first, so that a plain call takes s + a for a > 0
            place.sign(Poly.variable(), prefer=1 if loop.timebase.discrete else -1)
    # The sign that the product of the monic factors must have on the locus, times -1.
    way = sign * (loop.num.lead() * loop.den.lead()).sign(prefer=1)
    result = RootLocus(
        _real_axis([*poles, *zeros], way),
        *_asymptotes(loop, way),
        breakpoints(loop, sign),
        _boundary_crossings(loop, sign),
        end_angles(poles, loop.den, loop.num, sign),
        end_angles(zeros, loop.num, loop.den, sign),
        _curve(loop),
        stable,
        loop.to_system(),
        K,
        sign,
    )
    if noting():
        notes.locus_steps(loop, equation, poles, zeros, way, result)
        with heading("Stable gains"):
            _stable_gains(loop, K, sign)
    return result


def _in_standard_form(loop: OpenLoop, parameter: Any) -> tuple[sp.Symbol, OpenLoop, sp.Expr | None]:
    """Return K and the loop of 1 + K L = 0, with the polynomial that they came from, if any."""
    names = {str(x): x for x in problem_parameters()}
    if parameter is None and "K" not in names:
        return sp.Symbol("K"), loop, None
    name = "K" if parameter is None else _name_of(parameter)
    if name not in names:
        known = f"its parameters are {', '.join(names)}" if names else "it has none"
        raise InputError(f"L has no parameter {name}: {known}.")
    K, x = names[name], current().variable
    is_polynomial = loop.den.written_degree() < 1 and loop.num.written_degree() > 0
    whole = loop.num if is_polynomial and parameter is not None else loop.closed()
    # A parameter below a fraction bar, as in 1/(s + 1/T), is cleared with the rest.
    written = Poly(whole.value.numerator()).to_sympy()
    slope = written.diff(K)
    if slope.has(K):
        raise InputError(
            f"The characteristic polynomial {text(written)} is not linear in {name}, as the rules "
            f"of the root locus need. For the stable values, use is_stable(feedback(L))."
        )
    num, den = (Poly(scalar(p, x)) for p in (slope, written.xreplace({K: sp.S.Zero})))
    if not den.value:
        return K, OpenLoop(Poly(0), Poly(1), num, loop.timebase), written
    top, bottom = as_fraction_of_polynomials(num.value * den.value.reciprocal())
    hidden = Poly.fraction(den.value * bottom.value.reciprocal())[0]
    return K, OpenLoop(top, bottom, hidden, loop.timebase), written


def _name_of(parameter: Any) -> str:
    symbol = reader().expression(parameter, "parameter")
    if not symbol.is_Symbol:
        raise InputError(f'parameter must be a name such as "a", not {quoted(parameter)}.')
    return str(symbol)


def _real_axis(roots: list[RootPlace], way: int) -> sp.Set:
    """On the locus, the number of real poles and zeros to the right is odd; if `way` < 0, even."""
    ends = [place.value for place in ordered([r for r in roots if r.is_real and r.power % 2])]
    ends = [-sp.oo, *ends, sp.oo][::-1]
    start = 1 if way > 0 else 0
    return _union(list(zip(ends[start + 1 :: 2], ends[start::2], strict=False)))


def _union(pieces: list[Any]) -> sp.Set:
    intervals = [sp.Interval(low, high) for low, high in pieces]
    if len(intervals) < 2:
        return intervals[0] if intervals else sp.S.EmptySet
    return sp.Union(*intervals, evaluate=False)


def _asymptotes(loop: OpenLoop, way: int) -> tuple[sp.Expr | None, tuple[sp.Expr, ...]]:
    excess = loop.den.degree() - loop.num.degree()
    if not excess:
        return None, ()
    centroid = (sum_of_roots(loop.den) - sum_of_roots(loop.num)) / excess
    count = abs(excess)
    turns = [k for k in range(1 - count, count + 1) if k % 2 == (way > 0)]
    return centroid.to_sympy(), tuple(sp.Rational(180 * k, count) for k in turns)


def _boundary_crossings(loop: OpenLoop, sign: int) -> Pairs:
    """On the boundary, K = -1/L wherever L is real."""
    curve = OnBoundary.of(loop)
    return tuple(
        (curve.point(spot), spot.ratio(-curve.below, curve.real))
        for spot in curve.real_spots()
        if loop.timebase.discrete or not isinstance(spot, FarEnd)
        if spot.sign(curve.real, prefer=-sign) == -sign
    )


def _curve(loop: OpenLoop) -> sp.Basic:
    """Return the equation that L is real, less the factor that is the real axis."""
    names = ("x", "y") if loop.timebase.discrete else ("sigma", "omega")
    x, y = (unused_symbol(name) for name in names)
    num, den = loop.num.to_sympy(), loop.den.to_sympy()

    def compute() -> sp.Expr:
        point = scalar(x) + scalar(y) * imaginary_unit()
        above, below = (Poly(scalar(p, loop.timebase.variable))(point) for p in (num, den))
        height = (below * above.conjugate()).real_imag()[1] * scalar(y).reciprocal()
        factors = sp.Mul.make_args(height.numerator().to_sympy())
        return sp.Mul(*[factor for factor in factors if factor.has(x, y)])

    return sp.Eq(execute(compute), 0, evaluate=False)


def _stable_gains(loop: OpenLoop, K: sp.Symbol, sign: int) -> Condition:
    """K gets a field of its own, so that its sign is no assumption of the locus."""
    given, timebase = assuming(), loop.timebase
    side = sp.Gt(K, 0) if sign > 0 else sp.Lt(K, 0)
    parts = [p.to_sympy() for p in (loop.num, loop.den, loop.hidden)]

    def compute() -> Condition:
        num, den, hidden = (Poly(scalar(p, timebase.variable)) for p in parts)
        assume(given)
        own = OpenLoop(num, den, hidden, timebase)
        # Taken before the sign is assumed, the range reads 0 < K < 6, and not K < 6.
        stated = boolean(both(formula_of(side), own.stability(scalar(K))))
        assume(side)
        result = replace(answer(True, "stable", noun="the closed loop is"), expr=stated)
        if noting():
            open_loop_notes.closed_loop_test(own, scalar(K))
            note("So the closed loop is @result.", result=boxed(result))
        return result

    found = execute(compute)
    return replace(found, assuming=side) if is_branching() else found
