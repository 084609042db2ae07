"""The tables of Routh and Jury, with the repairs that a zero in the first column calls for.

The entries hold no s or z, so the field's variable is free to stand for a small positive ε.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import zip_longest

import sympy as sp

from symlti.algebra import Poly, Scalar, all_zero, current
from symlti.analysis.criteria.boundedness import spread
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.runtime import checkpoint
from symlti.systems.timebase import DISCRETE, TimeBase

Row = list[Scalar]


@dataclass(frozen=True)
class Repair:
    """The row of `degree` came out as `found`, and was replaced."""

    kind: str  # "zero row", "epsilon" or "shift"
    degree: int
    found: Row
    auxiliary: Poly | None = None


@dataclass
class Table:
    rows: list[Row]
    repairs: list[Repair] = field(default_factory=list)

    @property
    def has_epsilon(self) -> bool:
        return any(repair.kind == "epsilon" for repair in self.repairs)


def epsilon() -> sp.Symbol:
    return unused_symbol("epsilon", "delta", "eta", positive=True)


def written(row: Row) -> tuple[sp.Expr, ...]:
    return tuple(x.to_sympy(epsilon() if x.has_variable() else None) for x in row)


def leading_sign(x: Scalar) -> int:
    """Ask for the sign of an entry, as ε tends to zero from above."""
    num, den = (next(c for c in p.coeffs() if not c.is_zero()) for p in Poly.fraction(x))
    return (num * den).sign()


def _over(x: Scalar, pivot: Scalar) -> Scalar:
    """Divide without asking: the callers have dealt with a zero pivot."""
    return x * pivot.reciprocal()


def _next_routh_row(upper: Row, lower: Row) -> Row:
    ratio = _over(upper[0], lower[0])
    pairs = zip_longest(upper[1:], lower[1:], fillvalue=Scalar.of(0))
    return [(a - ratio * b).reduced() for a, b in pairs]


def _next_jury_row(row: Row) -> Row:
    ratio = _over(row[-1], row[0])
    return [(a - ratio * b).reduced() for a, b in zip(row[:-1], row[:0:-1], strict=True)]


def _next_row(rows: list[Row], coeffs: Row, timebase: TimeBase) -> Row:
    checkpoint()
    if timebase.discrete:
        return _next_jury_row(rows[-1])
    return coeffs[-2::-2] if len(rows) == 1 else _next_routh_row(*rows[-2:])


def plain_rows(p: Poly, timebase: TimeBase) -> list[Row]:
    """Return the table for generic values, down to a pivot that is written as zero. Never asks."""
    coeffs = p.coeffs()
    rows = [coeffs[:: -1 if timebase.discrete else -2]]
    while len(rows) < len(coeffs) and rows[-1][0]:
        rows.append(_next_row(rows, coeffs, timebase))
    return rows


def full_table(p: Poly, timebase: TimeBase) -> Table:
    """Return the table of a real polynomial whose leading coefficient is not zero. Asks."""
    coeffs = p.coeffs()
    table = Table([coeffs[:: -1 if timebase.discrete else -2]])
    for degree in reversed(range(len(coeffs) - 1)):
        row = _next_row(table.rows, coeffs, timebase)
        if row[0].is_zero():
            row = [Scalar.of(0), *row[1:]]
            row = (_repair_jury if timebase.discrete else _repair_routh)(table, row, degree)
        table.rows.append(row)
    return table


def _repair_routh(table: Table, row: Row, degree: int) -> Row:
    upper = table.rows[-1]
    if all_zero(row):
        table.repairs.append(Repair("zero row", degree, row, spread(upper, degree + 1)))
        return [x * (degree + 1 - 2 * j) for j, x in enumerate(upper[: len(row)])]
    # An ε would push a common factor's roots off the axis, and a second one may undo the first.
    if not table.has_epsilon and spread(row, degree).gcd(spread(upper, degree + 1)).degree() < 1:
        table.repairs.append(Repair("epsilon", degree, row))
        return [Poly.variable().value, *row[1:]]
    table.repairs.append(Repair("shift", degree, row))
    k = next(j for j, x in enumerate(row) if not x.is_zero())
    moved = zip_longest(row, row[k:], fillvalue=Scalar.of(0))
    return [(a + b * (-1) ** k).reduced() for a, b in moved]


def _repair_jury(table: Table, row: Row, degree: int) -> Row:
    upper = table.rows[-1]
    if all_zero(row):
        monic = Poly.from_coeffs([_over(x, upper[0]) for x in upper[::-1]])
        table.repairs.append(Repair("zero row", degree, row, monic))
        return monic.derivative().coeffs()[::-1]
    # What p shares with its mirror image must stay, since it has the roots on the circle.
    p = Poly.from_coeffs(upper[::-1])
    common = DISCRETE.mirror_image(p).gcd(p)
    table.repairs.append(Repair("epsilon", degree, upper, common))
    nudges = zip_longest(upper, common.coeffs()[::-1], fillvalue=Scalar.of(0))
    table.rows[-1] = [x + Poly.variable().value * c for x, c in nudges]
    return _next_jury_row(table.rows[-1])


def for_table(p: Poly, timebase: TimeBase) -> Poly:
    """Jury's table starts from a positive leading coefficient, which must not be zero."""
    lead = p.coeffs()[-1]
    if not timebase.discrete or lead.known_signs() == {1}:
        return p
    return -p if lead.known_signs() == {-1} else p * _over(Scalar.of(1), lead)


def labels(degree: int) -> list[sp.Expr]:
    return [current().variable ** k for k in reversed(range(degree + 1))]
