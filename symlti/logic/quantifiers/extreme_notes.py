"""The working that finds where a polynomial is least, or largest, in a box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Scalar, current
from symlti.algebra.field.ring import MPoly, coefficients, slots_of
from symlti.logic.calls.asking import boolean
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import (
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    all_of,
)
from symlti.logic.formulas.region import Region
from symlti.logic.formulas.render import render
from symlti.logic.formulas.search import possible
from symlti.logic.quantifiers.interval_ends import Interval, cleared_value, polynomial_of
from symlti.steps import Equation, Term, at, eq, named, note

_MOST_PLACES = 8


def as_scalar(top: MPoly, bottom: MPoly | None = None) -> Scalar:
    return Scalar.fraction(top, current().one if bottom is None else bottom)


def symbol_of(slot: int) -> sp.Expr:
    return current().generators[slot].expr


def _by_powers(value: Scalar, slot: int) -> sp.Expr:
    """Return a number as a polynomial in one variable, unless it is shorter factored."""
    x, parts = symbol_of(slot), coefficients(value.num, slot)
    collected = sp.Add(*[as_scalar(c, value.den).to_sympy() * x**k for k, c in enumerate(parts)])
    return min(collected, value.to_sympy(), key=lambda form: (form.count(x), sp.count_ops(form)))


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

    def display(self) -> Equation:
        return eq(
            named(r"f\left(@point\right)", at(self.f, self.point), point=self.point), self.value
        )

    def derivative(self, slot: int, order: int = 1) -> tuple[MPoly, Term]:
        """Return a polynomial with the sign of a derivative, and that derivative by name."""
        p, label = self.value.num.derivative(slot), r"\partial f/\partial @x"
        if order == 2:
            p, label = p.derivative(slot), r"\partial^2 f/\partial @x^2"
        value = _by_powers(as_scalar(p, self.value.den), slot)
        return p * self.value.den, named(label, value, x=symbol_of(slot))


def extreme_values(atom: Atom, box: Sequence[Interval], within: Region, *, least: bool) -> None:
    """Note the places at which the inequality is hardest to meet, or easiest."""
    value = as_scalar(polynomial_of(atom) * sum(atom.signs))
    degrees = value.num.degrees()
    box = sorted(box, key=lambda interval: degrees[interval.slot])
    f = named("f", _by_powers(value, box[-1].slot))
    test = r"$f \geq 0$" if 0 in atom.signs else "$f > 0$"
    note("The inequality holds iff " + test + ", where", f)
    note("The worst case makes $f$ least." if least else "The best choice makes $f$ largest.")
    faces = [_Face(f, value, {})]
    for interval in box:
        if len(faces) > _MOST_PLACES:
            note("The other variables are treated in the same way.")
            return
        faces = [
            new for face in faces for new in _along(face, interval, within, least, len(faces) > 1)
        ]
    if len(box) == 1 and degrees[box[0].slot] == 1:
        _signs_at_ends(faces, within)


def _signs_at_ends(faces: Sequence[_Face], within: Region) -> None:
    """Note each end whose value has one sign, whatever the other parameters are."""
    for face in faces:
        if face.value.is_constant():
            continue
        product = face.value.num * face.value.den
        for relation, others in (("<", NONNEGATIVE), (">", NEGATIVE | ZERO)):
            if not possible(within, within.atom(product, others)):
                facts = render(Region(within.space), all_of(within.facts))
                note(
                    "For all the values in question, the inequality @does at @point:",
                    eq(face.value, relation, 0),
                    does="fails" if relation == "<" else "holds",
                    point=face.point,
                    assuming=facts,
                )


def _along(
    face: _Face, interval: Interval, within: Region, least: bool, is_one_of_several: bool
) -> list[_Face]:
    """Note where a face is extreme along one variable, and return the faces there."""
    slot, turn = interval.slot, -1 if least else 1
    degree = int(face.value.num.degrees()[slot])
    if degree < 1 or slot in slots_of(face.value.den):
        return [face]
    words = {"x": symbol_of(slot), "extreme": "least" if least else "largest"}
    if is_one_of_several:
        note("Go on from @point.", point=face.point)
    (slope, first), (bend, second) = face.derivative(slot), face.derivative(slot, 2)
    facts = render(Region(within.space), all_of(within.facts))
    for sign in (1, -1):
        if not possible(within, within.atom(slope * sign, NEGATIVE)):
            note(
                "In the range, $f$ @trend as @x grows:",
                eq(first, first.value, ">=" if sign > 0 else "<=", 0),
                trend="rises" if sign > 0 else "falls",
                assuming=facts,
                **words,
            )
            return _at_ends(face, interval, [sign * turn], "So it is @extreme", words)
    if degree == 1:
        return _at_ends(face, interval, [-1, 1], "Being linear in @x, $f$ is @extreme", words)
    if not possible(within, within.atom(bend * turn, NEGATIVE)):
        note(
            "In the range, $f$ is @shape in @x:",
            eq(second, second.value, "<=" if least else ">=", 0),
            shape="concave" if least else "convex",
            assuming=facts,
            **words,
        )
        return _at_ends(face, interval, [-1, 1], "So it is @extreme", words)
    note("Along @x, $f$ is @extreme at an end or where this derivative is zero:", first, **words)
    if degree == 2:
        return _with_vertex(face, interval, within, within.atom(bend * turn, NEGATIVE), words)
    _double_zeros(face, slot)
    _at_ends(face, interval, [-1, 1], "It may also be @extreme", words)
    return []


def _with_vertex(
    face: _Face, interval: Interval, within: Region, curves: Formula, words: dict[str, Any]
) -> list[_Face]:
    _, b, a = coefficients(face.value.num, interval.slot)
    vertex = face.at(interval.slot, centre := as_scalar(-b, 2 * a))
    inside = [curves]
    for side, end in ((-1, interval.low), (1, interval.high)):
        if end is not None:
            gap = (as_scalar(end.top, end.bottom) - centre) * side
            inside.append(within.atom(gap.num * gap.den, NONNEGATIVE if end.closed else POSITIVE))
    with this_run().back_in(within):
        test = boolean(all_of(inside))
    values = {"centre": centre, "test": test, **words}
    if test is sp.true:
        note("That is at $@x = @centre$, inside the range, and gives", vertex.display(), **values)
        return [vertex]
    if test is sp.false:
        note("That is at $@x = @centre$, where $f$ is not @extreme in the range.", **values)
        return _at_ends(face, interval, [-1, 1], "So it is @extreme", words)
    note(
        "That is at $@x = @centre$. If @test, this is where $f$ is @extreme in the range:",
        vertex.display(),
        assuming=test,
        **values,
    )
    ends = _at_ends(face, interval, [-1, 1], "Otherwise it is @extreme", words)
    passed = [within.atom(end.value.num * end.value.den, NONNEGATIVE) for end in ends]
    if words["extreme"] == "least" and not possible(within, all_of([*inside, *passed])):
        note("In the first case $f$ is already negative at an end, so only the ends matter.")
        return ends
    return [vertex, *ends]


def _at_ends(
    face: _Face, interval: Interval, sides: list[int], lead: str, words: dict[str, Any]
) -> list[_Face]:
    ends = {side: interval.high if side > 0 else interval.low for side in sides}
    finite = [end for end in ends.values() if end is not None]
    faces = [face.at(interval.slot, as_scalar(end.top, end.bottom)) for end in finite]
    place = "an end" if len(sides) > 1 else "the upper end" if sides[0] > 0 else "the lower end"
    is_reached = len(finite) == len(sides) and all(end.closed for end in finite)
    text = lead + (" at @place." if is_reached else " at @place, or in the limit towards one.")
    if not is_reached and len(sides) == 1:
        text = lead + " towards @place, which it does not reach."
    note(text, *[new.display() for new in faces], place=place, **words)
    parts = coefficients(face.value.num, interval.slot)
    for side in (side for side, end in ends.items() if end is None):
        top = as_scalar(parts[-1] * side ** (len(parts) - 1), face.value.den)
        values = {"far": sp.oo * side, "top": top, **words}
        if (signs := top.known_signs()) in (POSITIVE, NEGATIVE):
            note(r"As $@x \to @far$, $f \to @limit$.", limit=sp.oo * sum(signs), **values)
        elif len(parts) == 2 and words["extreme"] == "largest":
            note(
                r"If @top is positive, $f \to \infty$ as $@x \to @far$, so a value far enough out "
                "will do. If not, going that way does not help.",
                **values,
            )
        else:
            note(
                r"As $@x \to @far$, $f$ grows without bound and has the sign of @top, unless that "
                "is zero.",
                **values,
            )
    return faces


def _double_zeros(face: _Face, slot: int) -> None:
    discriminant = as_scalar(face.value.num.discriminant(slot))
    if not discriminant.is_constant() and discriminant.size()[0] <= 40:
        note(
            "The value of $f$ at such a point changes sign only where $f$ has a double zero, so "
            "that its discriminant in @x vanishes. Up to a factor, that is",
            named(r"\Delta", discriminant),
            x=symbol_of(slot),
        )
        note("So one trial decides each piece between the zeros of this and of the end values.")
