"""One atom as a relation: what goes on each side, and how each side is written."""

from __future__ import annotations

import re
from collections.abc import Sequence

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import Scalar
from symlti.algebra.field.enclosures import constant_sign
from symlti.algebra.field.folding import by_monomial, is_opaque
from symlti.algebra.field.generators import Kind
from symlti.algebra.field.ring import MPoly, coefficients, slots_of
from symlti.algebra.field.to_sympy import expanded, fraction_to_sympy
from symlti.logic.formulas import formula as formulas
from symlti.logic.formulas.arrangement import MOST_TERMS, Arranger
from symlti.logic.formulas.formula import (
    Atom,
    Formula,
    Signs,
    flipped,
)
from symlti.logic.formulas.region import Region
from symlti.notation import natural_key, text

RELATIONS = {
    formulas.NEGATIVE: sp.Lt,
    formulas.ZERO: sp.Eq,
    formulas.POSITIVE: sp.Gt,
    formulas.NONZERO: sp.Ne,
    formulas.NONNEGATIVE: sp.Ge,
    formulas.NONPOSITIVE: sp.Le,
}


_GAIN = re.compile(r"K(_?[A-Za-z0-9]{1,2})?|k_?[pidPID]")  # a plain k is as often a spring
_MOST_TERMS_TO_ARRANGE = 4  # a longer polynomial stays on the left of a zero


def related(left: sp.Expr, signs: Signs, right: sp.Expr) -> Boolean:
    return RELATIONS[signs](left, right, evaluate=False)


def bounded_twice(region: Region, parts: Sequence[Formula]) -> int | None:
    """Return a parameter that two linear atoms bound from both sides: -a - 1 < b < a + 1."""
    sides: dict[int, set[int]] = {}
    for part in parts:
        if isinstance(part, Atom) and len(part.signs - {0}) == 1 and len(part.factors) == 1:
            factor = part.factors[0]
            for slot in _isolable(region, factor.poly) if len(factor.poly) <= 4 else ():
                lead = coefficients(factor.poly, slot)[1].leading_coefficient()
                sides.setdefault(slot, set()).add(sum(part.signs) * (1 if lead > 0 else -1))
    return max((slot for slot, seen in sides.items() if len(seen) == 2), default=None)


def closed_gain(region: Region, atom: Atom, others: Sequence[Formula]) -> int | None:
    """Return a gain that `atom` may bound from above, where another part says `gain > 0`."""
    lone = [
        x.factors[0]
        for x in others
        if isinstance(x, Atom) and len(x.factors) == 1 and -1 not in x.signs
    ]
    if len(atom.factors) > 1 or len(atom.signs - {0}) != 1:
        return None
    p = atom.factors[0].poly
    for slot in (f.slots[0] for f in lone if len(f.poly) == 1):
        if _is_gain(region, slot) and slot in atom.factors[0].slots and p.degrees()[slot] == 1:
            lead = region.known_signs(coefficients(p, slot)[1] * sum(atom.signs))
            if -1 in lead:
                return slot
    return None


def _isolable(region: Region, p: MPoly) -> list[int]:
    """Return the parameters that occur in `p` only as one term with a constant coefficient."""
    field = region.space.field
    return [
        slot
        for slot in slots_of(p)
        if not field.generators[slot].constant
        and p.degrees()[slot] == 1
        and field.is_constant(coefficients(p, slot)[1])
    ]


def atom_relation(region: Region, atom: Atom, subject: int | None = None) -> Boolean:
    """Return the shortest way to write an atom. A bound on a gain may be a little longer."""
    polys = [f.poly for f in atom.factors]
    if len(polys) == 1 and is_opaque(*polys):
        return _with_long_constants(region, polys[0], atom.signs, subject)
    if is_opaque(*polys) or any(
        len(f.poly) > (MOST_TERMS if f.bits < 64 else 12) for f in atom.factors
    ):
        return _plain(region, atom, subject)
    arranger = Arranger(region)
    if len(polys) > 1:
        product = sp.Mul(*[arranger.total(arranger.summands(p)) for p in polys])
        return related(product, atom.signs, sp.S.Zero)
    options = [(0, _plain(region, atom, subject))]
    if len(polys[0]) > 2:
        # Where a parameter is bounded from both sides, it stays the subject.
        handicap = 12 if subject is not None and options[0][1].lhs.is_Symbol else 2
        handicap += _length(options[0][1]) // 10  # brackets must earn their place
        parts = arranger.summands(polys[0])
        options.append((handicap, _arranged(arranger, parts, atom.signs)))
        positive = polys[0].context().from_dict({e: c for e, c in polys[0].terms() if c > 0})
        if positive and positive != polys[0] and len(polys[0]) <= _MOST_TERMS_TO_ARRANGE:
            by_sign = [positive, polys[0] - positive]  # this needs no minus sign on either side
            options.append((handicap, _arranged(arranger, by_sign, atom.signs)))
    for slot in _bounded_parameters(arranger, atom, subject):
        bound = _bound_on(arranger, polys[0], atom.signs, slot)
        options.append((-_length(bound) // 5 - (12 if slot == subject else 4), bound))
    return min(options, key=lambda x: x[0] + _length(x[1]))[1] if options[1:] else options[0][1]


def _with_long_constants(region: Region, p: MPoly, signs: Signs, subject: int | None) -> Boolean:
    """Solve for a parameter, or else scale the lowest term to 1: such constants may all be tiny."""
    if isolable := _isolable(region, p):
        return solved_for(region, p, signs, subject if subject in isolable else isolable[-1])
    scale = min(by_monomial(p), key=lambda pair: pair[1].total_degree())[0]
    scale *= constant_sign(region.space.field, scale)
    terms = [Scalar.fraction(c, scale).to_sympy() * expanded(x) for c, x in by_monomial(p)]
    return related(sp.Add(*terms), signs, sp.S.Zero)


def _length(relation: Boolean) -> int:
    """Return the characters, and a few more for a side that is a negated product."""
    written = text(relation)
    return len(written) + (3 if re.search(r"[<>≤≥=≠] -[\w^]+\*", written) else 0)


def _is_gain(region: Region, slot: int) -> bool:
    return bool(_GAIN.fullmatch(str(region.space.field.generators[slot].expr)))


def _bounded_parameters(arranger: Arranger, atom: Atom, subject: int | None) -> list[int]:
    """Return the gains, and the subject, that an inequality bounds with no case for a sign."""
    region = arranger.region
    factor, generators = atom.factors[0], region.space.field.generators
    inner = frozenset().union(*(generators[slot].needs for slot in factor.slots))
    return [
        slot
        for slot in factor.slots
        if len(atom.signs - {0}) == 1 and len(factor.poly) > 1
        and (slot == subject or _is_gain(region, slot))
        and slot not in inner
        and factor.poly.degrees()[slot] == 1
        and arranger.signs(coefficients(factor.poly, slot)[1])
        in (formulas.POSITIVE, formulas.NEGATIVE)
    ]  # fmt: skip


def _bound_on(arranger: Arranger, p: MPoly, signs: Signs, slot: int) -> Boolean:
    rest, lead = coefficients(p, slot)
    if arranger.signs(lead) == formulas.NEGATIVE:
        signs = flipped(signs)
    return related(arranger.field.generators[slot].expr, signs, arranger.product(-rest, lead))


def _arranged(arranger: Arranger, parts: list[MPoly], signs: Signs) -> Boolean:
    """Put the products that are written with a minus sign on the other side."""
    right = [part for part in parts if arranger.is_written_negative(part)]
    if len(right) in (0, len(parts)):  # then a product with a difference in it can change sides
        movable = [part for part in parts if arranger.has_difference(part)][:1]
        right = [part for part in parts if (part in right) != (part in movable)]
    sides = [[part for part in parts if part not in right], [-part for part in right]]
    totals = [sum(side, arranger.field.zero) for side in sides]
    if _prominence(arranger.region, totals[1]) < _prominence(arranger.region, totals[0]):
        sides, signs = sides[::-1], flipped(signs)
    return related(arranger.total(sides[0]), signs, arranger.total(sides[1]))


def _plain(region: Region, atom: Atom, subject: int | None) -> Boolean:
    """Return an atom with its polynomials multiplied out."""
    if len(atom.factors) > 1:
        return related(sp.Mul(*[expanded(f.poly) for f in atom.factors]), atom.signs, sp.S.Zero)
    field, p, signs = region.space.field, atom.factors[0].poly, atom.signs
    variables = [slot for slot in slots_of(p) if not field.generators[slot].constant]
    for slot in variables:
        if field.generators[slot].kind in (Kind.SIN, Kind.COS):
            ends = {formulas.NEGATIVE: field.gen(slot) - 1, formulas.POSITIVE: field.gen(slot) + 1}
            if signs in ends and p == ends[signs]:
                signs = formulas.NONZERO  # cos(T) ≠ 1, and not cos(T) < 1
    isolable = _isolable(region, p)
    if len(p) > _MOST_TERMS_TO_ARRANGE and variables != isolable[:1]:
        return related(expanded(p), signs, sp.S.Zero)
    if isolable and (len(variables) == 1 or subject in isolable):
        return solved_for(region, p, signs, isolable[0] if len(variables) == 1 else subject)
    terms = [field.context.from_dict({powers: c}) for powers, c in p.terms()]
    left = sum((term for term in terms if term.leading_coefficient() > 0), field.zero)
    right = left - p
    for slot in sorted(set(slots_of(left)) & set(slots_of(right)) & set(variables)):
        # A book does not leave a parameter on both sides if one can be collected.
        if isolable:
            return solved_for(region, p, signs, isolable[-1])
        if (relation := _collected(region, p, signs, slot)) is not None:
            return relation
    if not right or field.is_constant(left):
        constant = sum((term for term in terms if field.is_constant(term)), field.zero)
        left, right = p - constant, -constant
        if left.leading_coefficient() < 0:
            left, right, signs = -left, -right, flipped(signs)
    elif not field.is_constant(right) and _prominence(region, right) < _prominence(region, left):
        left, right, signs = right, left, flipped(signs)
    return related(expanded(left), signs, expanded(right))


def _collected(region: Region, p: MPoly, signs: Signs, slot: int) -> Boolean | None:
    """Write K(1 - exp(-T)) < 1 + exp(-T), if `p` is linear in the parameter."""
    field = region.space.field
    if p.degrees()[slot] != 1 or field.generators[slot].kind is not Kind.PARAMETER:
        return None
    rest, lead = coefficients(p, slot)
    if region.known_signs(lead) <= formulas.NONPOSITIVE:
        rest, lead, signs = -rest, -lead, flipped(signs)
    return related(field.generators[slot].expr * expanded(lead), signs, expanded(-rest))


def _prominence(region: Region, side: MPoly) -> tuple[object, ...]:
    """On the left goes a lone parameter, or else a gain, or else the side with the first name."""
    generators = region.space.field.generators
    slots = [slot for slot in slots_of(side) if not generators[slot].constant]
    if not slots:
        return (2,)
    lone = (
        len(side) == 1 and side.total_degree() == 1 and generators[slots[0]].kind is Kind.PARAMETER
    )
    gain = any(_is_gain(region, slot) for slot in slots)
    return int(not lone), not gain, min(natural_key(str(generators[slot].expr)) for slot in slots)


def solved_for(region: Region, p: MPoly, signs: Signs, slot: int | None) -> Boolean:
    assert slot is not None
    field = region.space.field
    rest, lead = coefficients(p, slot)
    if constant_sign(field, lead) < 0:
        rest, lead, signs = -rest, -lead, flipped(signs)
    if lead.is_constant():
        value = expanded(-rest, int(lead.leading_coefficient()))
    elif is_opaque(p):
        value = fraction_to_sympy(-rest, lead)
    else:
        value = fraction_to_sympy(-rest, field.one) / fraction_to_sympy(lead, field.one)
    return related(field.generators[slot].expr, signs, value)
