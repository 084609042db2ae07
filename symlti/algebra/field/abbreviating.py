"""Trading the long constants in some numbers for one generator each, before a costly step."""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra.field.folding import by_monomial, folded, is_opaque
from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.field.generators import ALGEBRAIC_KINDS, current
from symlti.algebra.field.ring import MPoly, slots_of
from symlti.algebra.field.scalar import Scalar

_MOST_TERMS = 12  # of a constant that is left as it is written


def abbreviated(numbers: Sequence[Scalar]) -> list[Scalar]:
    """Return the same numbers. If a constant coefficient is long, each becomes one generator."""
    field = current()
    if field.free:
        return list(numbers)
    tables = [by_monomial(x.num) for x in numbers]
    if not any(_is_long(c) for table in tables for c, _ in table):
        return list(numbers)
    rows = []
    for x, table in zip(numbers, tables, strict=True):
        den = x.den if field.is_constant(x.den) else field.one
        rows.append(
            [(folded(c, den, sealed=True), Scalar.fraction(m, x.den / den)) for c, m in table]
        )
    convert = Converter()
    convert.declare([c for row in rows for c, _ in row])
    return [sum((convert(c) * m for c, m in row), Scalar.of(0)) for row in rows]


def _is_long(c: MPoly) -> bool:
    if len(c) <= _MOST_TERMS:
        return len(c) > 1 and is_opaque(c)
    return any(current().generators[slot].kind not in ALGEBRAIC_KINDS for slot in slots_of(c))
