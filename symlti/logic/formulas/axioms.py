"""Polynomials in SMT-LIB, and what the solver is told about roots, exponentials and sines.

Every axiom is true at every real value of the parameters. For the transcendental terms they are
not the whole truth, so there "impossible" is a proof and "possible" is not.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from symlti.algebra.field.enclosures import Evaluation, ends
from symlti.algebra.field.generators import Field, Generator, Kind
from symlti.algebra.field.ring import Integer, MPoly, Rational, rational


def number(x: Rational | Integer) -> str:
    x = rational(1) * x
    size = f"{abs(x.p)}.0" if x.q == 1 else f"(/ {abs(x.p)}.0 {x.q}.0)"
    return f"(- {size})" if x < 0 else size


def smt_polynomial(p: MPoly) -> str:
    terms = [
        " ".join([number(c), *[f"x{s}" for s, e in enumerate(powers) if e for _ in range(e)]])
        for powers, c in p.terms()
    ]
    return "(+ 0.0 " + " ".join(f"(* 1.0 {term})" for term in terms) + ")"


def _same_sign(x: str, num: MPoly, den: MPoly) -> str:
    u = smt_polynomial(num * den)
    return f"(or (= {smt_polynomial(den)} 0) (and (= (> {x} 0) (> {u} 0)) (= (< {x} 0) (< {u} 0))))"


def axioms(field: Field, slots: Sequence[int]) -> Iterator[str]:
    for slot in slots:
        generator = field.generators[slot]
        if generator.constant:
            yield _enclosure(field, slot)
        if generator.rule is not None and (generator.constant or generator.kind is Kind.COS):
            yield f"(= {smt_polynomial(generator.rule.equation())} 0)"
        if generator.family is not None and not generator.constant:
            yield f"(= {smt_polynomial(generator.family.equation(slot))} 0)"
            yield from (f"(> {smt_polynomial(p)} 0)" for p in generator.family.positives)
        if generator.argument is not None and not generator.constant:
            yield from _about_function(field, slot, generator, slots)
    exponents = [
        (slot, generator.argument)
        for slot in slots
        if (generator := field.generators[slot]).kind is Kind.EXP and generator.argument
    ]
    for (i, (a, b)), (j, (c, d)) in combinations(exponents, 2):
        yield _same_sign(f"(- x{i} x{j})", a * d - c * b, b * d)


def _enclosure(field: Field, slot: int) -> str:
    ball = Evaluation(field, {}).ball(field.gen(slot))
    low, high = ends(ball)
    scale = 2**150 if field.generators[slot].kind is Kind.ALGEBRAIC else 10**15
    low, high = (
        rational((low * scale).floor() - 1, scale),
        rational((high * scale).ceil() + 1, scale),
    )
    return f"(< {number(0 if low < 0 and ball > 0 else low)} x{slot} {number(high)})"


def _about_function(
    field: Field, slot: int, generator: Generator, slots: Sequence[int]
) -> Iterator[str]:
    assert generator.argument is not None
    x, (num, den) = f"x{slot}", generator.argument
    u, undefined = smt_polynomial(num * den), f"(= {smt_polynomial(den)} 0)"
    if generator.kind is Kind.ROOT:
        assert generator.rule is not None
        yield f"(>= {x} 0)"
        yield f"(or {undefined} (< {u} 0) (= {smt_polynomial(generator.rule.equation())} 0))"
    elif generator.kind is Kind.EXP:
        yield f"(> {x} 0)"
        yield _same_sign(f"(- {x} 1)", num, den)
    elif generator.kind is Kind.LOG:
        yield f"(or (<= {u} 0) {_same_sign(x, num - den, den)})"
    elif generator.kind is Kind.ATAN:
        yield f"(< (- 1.5708) {x} 1.5708)"
        yield _same_sign(x, num, den)
    else:
        half_turn = f"x{field.slots['pi']}" if field.slots.get("pi") in slots else None
        if generator.kind is Kind.SIN:
            yield f"(<= (- 1) {x} 1)"
        if den.is_constant():
            angle = f"(/ {smt_polynomial(num)} {smt_polynomial(den)})"
            yield from _signs_of_wave(x, angle, generator.kind is Kind.COS, half_turn)
        value = int(generator.kind is Kind.COS)
        yield f"(or {undefined} (distinct {u} 0) (= {x} {value}))"


def _signs_of_wave(x: str, angle: str, is_cosine: bool, half_turn: str | None) -> Iterator[str]:
    """Yield the sign between the zeros, over a turn each way. Without π itself, keep off them."""

    def zero(k: int, side: int) -> str:
        turns = rational(2 * k - is_cosine, 2)
        bound = "3.1416" if turns * side > 0 else "3.14159"
        return f"(* {number(turns)} {half_turn or bound})"

    for k in range(-2, 2 + is_cosine):
        yield f"(=> (< {zero(k, 1)} {angle} {zero(k + 1, -1)}) ({'><'[k % 2]} {x} 0))"
    for k in range(-2, 3 + is_cosine) if half_turn else ():
        yield f"(=> (= {angle} {zero(k, 1)}) (= {x} 0))"
