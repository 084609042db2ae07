"""The operating point of a linearization: an equilibrium, or a steady motion."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Scalar, scalar
from symlti.errors import InputError, NoSolutionError, UndecidedError
from symlti.modelling.dynamics import Dynamics, Values
from symlti.modelling.expansion import OperatingPoint
from symlti.notation import text
from symlti.variables import k, t

_MOST_SAMPLES = 4


@dataclass(frozen=True)
class Motion:
    """What the signals do, as functions of `time`. That is None at rest."""

    point: OperatingPoint
    time: sp.Symbol | None = None
    is_implied: bool = False  # the user gave only its start

    def is_constant(self, x: Scalar) -> bool:
        """Ask whether a number is the same all along the motion."""
        for order in range(1, _MOST_SAMPLES + 1):
            if self.time is None or not (expr := x.reduced().to_sympy()).has(self.time):
                return True
            if self.time.name == t.name:
                change = expr.diff(self.time, order).subs(self.time, 0)
            else:
                change = expr.subs(self.time, order) - expr.subs(self.time, 0)
            if change.has(sp.nan, sp.zoo) or not scalar(change).is_zero():
                return False
        raise UndecidedError(f"Cannot decide whether {text(expr)} is constant in {self.time}.")


def _solved(model: Dynamics, values: Values, wanted: list[sp.Dummy]) -> Values:
    """Return the wanted symbols that the equations give one after another, each linearly."""
    found: Values = {}
    for _ in wanted:
        for left, right in model.sides:
            gap = (left - right).xreplace(values | found)
            unknown = [x for x in wanted if gap.has(x)]
            if len(unknown) == 1 and not gap.has(sp.nan, sp.zoo):
                slope = gap.diff(unknown[0])
                if slope != 0 and not slope.has(*unknown):
                    found[unknown[0]] = -gap.xreplace({unknown[0]: sp.S.Zero}) / slope
    return found


def _point(model: Dynamics, paths: Values, time: sp.Symbol | None) -> OperatingPoint:
    """Follow the paths. An unknown with no derivative and no path comes from its equation."""
    values = model.along(paths, time)
    missing = [x for x in model.symbols if x not in values]
    values |= _solved(model, values, missing)
    if left := [x.name for x in missing if x not in values]:
        raise InputError(
            f"The equations do not give {left[0]} directly. Give x0 as a dict with its value too."
        )
    listed = [x for x in (*model.states, *model.ports) if x in values]
    return OperatingPoint({x: values[x] for x in model.symbols}, listed)


def _paths(model: Dynamics, given: Values) -> Values:
    chains = [chain for chain in model.unknowns if chain[1:] or chain[0] in given]
    return {chain[0]: given.get(chain[0], sp.S.Zero) for chain in (*chains, *model.inputs)}


def _gaps(model: Dynamics, point: OperatingPoint, given: Values) -> list[tuple[str, sp.Expr]]:
    """Return what must be zero, with words for each."""
    gaps = []
    for chain in model.unknowns:
        for x in chain[1:]:
            if x in given:
                words = f"{x.name} - {chain[0].name}" if model.timebase.discrete else x.name
                gaps.append((words, given[x] - x))
    for i, (left, right) in enumerate(model.sides, 1):
        if model.explicit:
            gaps.append((f"entry {i} of f{' - x' * model.timebase.discrete}", right - left))
        else:
            which = f"equation {i}" if model.sides[1:] else "the equation"
            gaps.append((f"the left side of {which} less the right", left - right))
    return [(words, point.nearby(gap)) for words, gap in gaps]


def _value(point: OperatingPoint, gap: sp.Expr) -> Scalar | None:
    """Return a value at the point. Where the point has sqrt(q²), a plain call takes q > 0."""
    if rest := point.value(gap):
        for kink in sorted(rest.to_sympy().atoms(sp.Abs), key=sp.default_sort_key):
            scalar(kink.args[0]).sign()
            rest = point.value(gap)
    return rest


def _straight_motion(model: Dynamics, given: Values, time: sp.Symbol) -> Motion | None:
    """Go on at the speeds that the point has, if the equations do not notice."""
    paths = _paths(model, given)
    rest = _point(model, paths, None).values
    rates = [chain[1] for chain in model.unknowns if len(chain) == 2]
    start = {x: value for x, value in (rest | given).items() if x not in rates}
    start = rest | start | _solved(model, start, rates)
    speeds = {c[0]: start[c[1]] - rest[c[1]] for c in model.unknowns if c[1:]}
    felt = sp.Tuple(*model.sides).free_symbols
    for moving in (list(speeds), [x for x in speeds if x not in felt]):
        if any(speeds[x] != 0 for x in moving):
            line = {x: paths[x] + speeds[x] * time for x in moving}
            point = _point(model, paths | line, time)
            if model.timebase.discrete:  # the given samples are the first ones
                gaps = [left - right for left, right in model.sides]
            else:
                gaps = [gap for _, gap in _gaps(model, point, given)]
            if not any(sp.expand(gap.xreplace(point.values)).has(time) for gap in gaps):
                return Motion(point, time, is_implied=True)
    return None


def motion_through(model: Dynamics, given: Values) -> Motion:
    """Return the rest or the motion that the given values stand for. `first_gap` checks it."""
    paths = _paths(model, given)
    rest = _point(model, paths, None)
    if not any(_value(rest, gap) for _, gap in _gaps(model, rest, given)):
        return Motion(rest)
    usual = k if model.timebase.discrete else t
    if any(x.name == usual.name for x in sp.Tuple(*model.sides).free_symbols):
        usual = sp.Symbol("n" if model.timebase.discrete else "tau")
    written = [x for x in sp.Tuple(*given.values()).free_symbols if x.name == usual.name]
    if written and usual in (k, t):
        return Motion(_point(model, paths, written[0]), written[0])
    is_free = not written and not sp.Tuple(*model.sides).has(usual)
    return (is_free and _straight_motion(model, given, usual)) or Motion(rest)


def first_gap(model: Dynamics, motion: Motion, given: Values) -> tuple[str, sp.Expr, Scalar] | None:
    """Return words for an equation that the motion does not satisfy, its formula, and its value."""
    if motion.is_implied and model.timebase.discrete:
        given = {x: v for x, v in given.items() if not any(x in c[:2] for c in model.unknowns)}
    for words, gap in _gaps(model, motion.point, given):
        rest = _value(motion.point, gap)
        if rest is not None and not (motion.is_constant(rest) and rest.is_zero()):
            return words, gap, rest
    return None


def no_motion(motion: Motion, given: Values, words: str, value: Scalar) -> NoSolutionError:
    there = f"{words} is {text(value.to_sympy())} there, and not 0."
    if motion.time is not None:
        return NoSolutionError(f"{motion.point} is no equilibrium and no steady motion: {there}")
    point = OperatingPoint(motion.point.values | given, motion.point.listed)
    return NoSolutionError(f"{point} is no equilibrium: {there}")
