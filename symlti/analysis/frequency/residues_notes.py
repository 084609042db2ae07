"""The derivations of partial fractions and of residues."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, current
from symlti.algebra.roots import numbered_roots
from symlti.analysis.signals.fraction_notes import entries_of, is_one_fraction, note_fractions
from symlti.analysis.signals.partial_fractions import Expansion, Piece
from symlti.analysis.signals.signal_notes import signed_sum, single
from symlti.analysis.time.response_notes import note_transfer
from symlti.notation.decimals import in_decimals
from symlti.steps import Term, at, boxed, check, derivative, eq, group, named, note, show, statement
from symlti.systems.exact import Plant, Transfer


def fractions(system: Plant | Transfer, F: Mat, expansion: Expansion, result: sp.Matrix) -> None:
    name = note_transfer(system, F)
    if is_one_fraction(expansion):
        note("There is nothing to split.", eq(name, single(result)))
        return
    note_fractions(name, F, expansion)
    note("So the expansion is", eq(name, single(result)))
    _spot_check(name, F, result)


def _spot_check(name: Term, F: Mat, result: sp.Matrix) -> None:
    x = current().variable
    if F.shape != (1, 1) or result.free_symbols != {x}:
        return
    num, den = Poly.fraction(F[0, 0])
    point = next(j for j in range(1, den.written_degree() + 2) if not den(j).is_zero())
    terms = [term.xreplace({x: sp.Integer(point)}) for term in sp.Add.make_args(result[0])]
    there = named("G(@point)", at(name, {x: point}), point=point)
    value = num(point) * den(point).reciprocal()
    check(
        "Check at $@x = @point$.",
        [eq(there, value), eq(signed_sum(terms), value)],
        x=x,
        point=point,
    )


def residues(
    system: Plant | Transfer, F: Mat, expansion: Expansion, found: list[tuple[sp.Expr, int, Any]]
) -> None:
    name, x = note_transfer(system, F), current().variable
    if not found:
        note("It has no pole, so there is @none.", none=boxed("no residue"))
        return
    whole = (
        [named("Q(@x)", entries_of(expansion.whole, F.shape), x=x)] if expansion.whole.rows else []
    )
    if whole:
        note("Long division gives a polynomial part, which has no pole.", whole)
    if any(piece.power > 1 for piece in expansion.pieces):
        note(
            "At a pole $p$ of multiplicity $m$, the coefficient of $1/(@x - p)^j$ is",
            statement(
                r"\frac{1}{(m - j)!} \left. \frac{d^{m-j}}{d{@x}^{m-j}} \left( (@x - p)^m G(@x) "
                r"\right) \right|_{@x = p}",
                x=x,
            ),
            x=x,
        )
    else:
        note(
            "Each pole $p$ is simple, so the coefficient of $1/(@x - p)$ is the value there of "
            "$(@x - p) G(@x)$.",
            x=x,
        )
    fractions: list[Term] = []
    for piece in expansion.pieces:
        if piece.degree > 2:
            fractions += _of_long_factor(piece, F, found, len(fractions))
            continue
        for pole in numbered_roots(piece.factor):
            lines = []
            for power, value in [(j, c) for p, j, c in found if p == pole]:
                R = named(f"R_{{{len(fractions) + 1}}}", value)
                lines.append(eq(R, _rule(piece, F, pole, power), value))
                below = (x - pole) ** power
                is_plain = F.shape == (1, 1) and not value.is_Add
                fractions.append(signed_sum([value / below]) if is_plain else R.value / below)
            note("At the pole $@pole$" + ", of multiplicity @m" * (piece.power > 1) + ",",
                 *lines, pole=pole, m=piece.power)  # fmt: skip
    note("So the expansion is", boxed(eq(name, sum([*(q.value for q in whole), *fractions]))))


def _rule(piece: Piece, F: Mat, pole: sp.Expr, power: int) -> Term:
    x, order = current().variable, piece.power - power
    rest = single((F * (piece.factor**piece.power).value).to_sympy())
    others = [x - root for root in numbered_roots(piece.factor) if root != pole]
    covered = show(rest / sp.Mul(*others) ** piece.power)
    rule = at(derivative(group(covered), x, order) if order else covered, {x: pole})
    return rule / math.factorial(order) if order > 1 else rule


def _of_long_factor(
    piece: Piece, F: Mat, found: list[tuple[sp.Expr, int, Any]], count: int
) -> list[Term]:
    """The roots have no radicals, so they get names, and digits if they are numbers."""
    x, f = current().variable, piece.factor
    fractions: list[Term] = []
    roots = numbered_roots(f)
    poles = [named(f"p_{{{count + j}}}", root) for j, root in enumerate(roots, 1)]
    digits = [
        eq(p, "~", in_decimals(r, 5)) for p, r in zip(poles, roots, strict=True) if r.is_number
    ]
    note(
        "The factor $@f$ does not split. Its roots are $@poles$.", digits or None, f=f, poles=poles
    )
    if piece.power == 1:
        rest = single((F * f.value).to_sympy()) / f.derivative().to_sympy()
        note("At each of them, the rule gives the value of", named("R(@x)", rest, x=x))
    for pole, root in zip(poles, roots, strict=True):
        for power, value in [(j, c) for p, j, c in found if p == root]:
            R = named(f"R_{{{count + len(fractions) + 1}}}", value)
            if not value.free_symbols:
                shown = eq(R, "~", in_decimals(value, 5))
            else:
                shown = eq(R, at(rest, {x: pole})) if piece.power == 1 else eq(R, value)
            note(
                "At $@pole$" + ", for the power @j" * (piece.power > 1) + ",",
                shown,
                pole=pole,
                j=power,
            )
            fractions.append(R / (show(x) - pole if power == 1 else (show(x) - pole) ** power))
    return fractions
