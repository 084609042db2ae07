"""The working that finds where a polynomial is least, or largest, in a box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Scalar, current
from symlti.algebra.field.ring import MPoly, coefficients, slots_of
from symlti.logic.calls.asking import boolean
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    Atom,
    Formula,
    all_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.search import possible
from symlti.logic.quantifiers.interval_ends import Interval, cleared_value, polynomial_of
from symlti.steps import Term, at, eq, named, note, statement

_MOST_PLACES = 8


def as_scalar(top: MPoly, bottom: MPoly | None = None) -> Scalar:
    return Scalar.fraction(top, current().one if bottom is None else bottom)


def symbol_of(slot: int) -> sp.Expr:
    return current().generators[slot].expr


@dataclass(frozen=True)
class _Face:
    """What is left of the function `f` once some variables have their extreme values."""

    f: Term
    value: Scalar
    point: dict[sp.Expr, sp.Expr]

    def at(self, slot: int, x: Scalar) -> _Face:
        top = cleared_value(self.value.num, slot, x.num, x.den)
        bottom = self.value.den * x.den ** max(int(self.value.num.degrees()[slot]), 0)
        place = {symbol_of(slot): x.to_sympy()}
        point = {name: value.xreplace(place) for name, value in self.point.items()} | place
        return _Face(self.f, as_scalar(top, bottom), point)

    @property
    def term(self) -> Term:
        return at(self.f, self.point) if self.point else self.f

    def display(self) -> object:
        return eq(self.term, self.value)

    def derivative(self, slot: int, order: int = 1) -> tuple[MPoly, Term]:
        """Return a polynomial with the sign of a derivative, and that derivative by name."""
        p = self.value.num
        for _ in range(order):
            p = p.derivative(slot)
        label = (
            r"\frac{\partial f}{\partial @x}"
            if order == 1
            else r"\frac{\partial^2 f}{\partial @x^2}"
        )
        return p * self.value.den, named(label, as_scalar(p, self.value.den), x=symbol_of(slot))


def extreme_values(atom: Atom, box: Sequence[Interval], within: Region, *, least: bool) -> None:
    """Note the places at which the inequality is hardest to meet, or easiest."""
    value = as_scalar(polynomial_of(atom) * sum(atom.signs))
    f = named("f", value)
    wish = statement(r"f \geq 0" if 0 in atom.signs else "f > 0")
    if least:
        note("Write it as follows. The worst case is where $f$ is least.", [f, wish])
    else:
        note("Write what remains as follows. The best choice makes $f$ largest.", [f, wish])
    faces = [_Face(f, value, {})]
    for interval in sorted(box, key=lambda interval: value.num.degrees()[interval.slot]):
        if len(faces) > _MOST_PLACES:
            note("The other variables are treated in the same way.")
            return
        faces = [new for face in faces for new in _along(face, interval, within, least)]


def _along(face: _Face, interval: Interval, within: Region, least: bool) -> list[_Face]:
    """Note where a face is extreme along one variable, and return the faces there."""
    slot, turn = interval.slot, -1 if least else 1
    degree = int(face.value.num.degrees()[slot])
    if degree < 1 or slot in slots_of(face.value.den):
        return [face]
    words = {"x": symbol_of(slot), "extreme": "least" if least else "largest"}
    if face.point:
        note("Go on from @point.", point=face.point)
    (slope, first), (bend, second) = face.derivative(slot), face.derivative(slot, 2)
    for sign in (1, -1):
        if not possible(within, within.atom(slope * sign, NEGATIVE)):
            note(
                "Here $f$ @trend as @x grows, so it is @extreme at the @side end.",
                eq(first, first.value, ">=" if sign > 0 else "<=", 0),
                trend="rises" if sign > 0 else "falls",
                side="upper" if sign == turn else "lower",
                assuming=render(Region(within.space), all_of(within.facts)),
                **words,
            )
            return _at_ends(face, interval, [sign * turn])
    if degree == 1:
        note("Since $f$ is linear in @x, it is @extreme at one of the ends.", **words)
        return _at_ends(face, interval, [-1, 1])
    if not possible(within, within.atom(bend * turn, NEGATIVE)):
        shape = "concave" if least else "convex"
        note(
            "Since $f$ is @shape in @x, it is @extreme at an end. Here",
            second,
            shape=shape,
            **words,
        )
        return _at_ends(face, interval, [-1, 1])
    note("Along @x, $f$ is @extreme at an end or where this derivative is zero:", first, **words)
    if degree > 2:
        _double_zeros(face, slot)
        _at_ends(face, interval, [-1, 1])
        return []
    _, b, a = coefficients(face.value.num, slot)
    vertex = face.at(slot, centre := as_scalar(-b, 2 * a))
    is_peak = within.atom(bend * turn, NEGATIVE)
    inside = all_of([is_peak, *(_is_within(within, centre, interval, side) for side in (-1, 1))])
    with this_run().back_in(within):
        test = boolean(inside)
    values = {"centre": centre, "test": test, **words}
    if test is sp.true:
        note(
            "That is at $@x = @centre$, in the range, and $f$ is @extreme there.",
            vertex.display(),
            **values,
        )
        return [vertex]
    if test is sp.false:
        note("That is at $@x = @centre$, where $f$ is not @extreme in the range.", **values)
        return _at_ends(face, interval, [-1, 1])
    note(
        "That is at $@x = @centre$, which is where $f$ is @extreme in the range if @test.",
        vertex.display(),
        assuming=test,
        **values,
    )
    return [vertex, *_at_ends(face, interval, [-1, 1])]


def _is_within(within: Region, x: Scalar, interval: Interval, side: int) -> Formula:
    if (end := interval.high if side > 0 else interval.low) is None:
        return True
    gap = (as_scalar(end.top, end.bottom) - x) * side
    return within.atom(gap.num * gap.den, NONNEGATIVE if end.closed else POSITIVE)


def _at_ends(face: _Face, interval: Interval, sides: list[int]) -> list[_Face]:
    faces, x = [], symbol_of(interval.slot)
    for side in sides:
        end = interval.high if side > 0 else interval.low
        if end is None:
            parts = coefficients(face.value.num, interval.slot)
            lead = as_scalar(parts[-1] * side ** (len(parts) - 1), face.value.den)
            if len(lead.known_signs()) > 1:
                text = r"As $@x \to @far$, $f$ grows without bound, with the sign of @lead, unless that is zero."
            else:
                text = r"As $@x \to @far$, $f$ grows without bound, with the sign of @lead."
            note(text, x=x, far=sp.oo * side, lead=lead)
            continue
        faces.append(face.at(interval.slot, as_scalar(end.top, end.bottom)))
        if end.closed:
            note("At the @side end,", faces[-1].display(), side="upper" if side > 0 else "lower")
        else:
            note(
                "Towards the @side end, which is left out, $f$ tends to",
                faces[-1].display(),
                side="upper" if side > 0 else "lower",
            )
    return faces


def _double_zeros(face: _Face, slot: int) -> None:
    discriminant = as_scalar(face.value.num.discriminant(slot))
    if not discriminant.is_constant() and discriminant.size()[0] <= 40:
        note(
            "The value of $f$ there changes sign only where $f$ has a double zero, so that its "
            "discriminant in @x vanishes. Up to a factor, that is",
            named(r"\Delta", discriminant),
            x=symbol_of(slot),
        )
