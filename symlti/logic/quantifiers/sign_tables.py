"""From a table of signs, each marked true or false, to a short formula."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from symlti.algebra.field.generators import Field, Kind
from symlti.algebra.field.ring import MPoly, slots_of
from symlti.algebra.real.algebraic_points import Budget
from symlti.logic.formulas.cover import SIGN_ORDER, SignLiteral, fit_formula
from symlti.logic.formulas.formula import Atom, Factor, Formula, length, rebuilt
from symlti.logic.formulas.region import Region

Table = Mapping[tuple[int, ...], bool]
_MOST_SPARE = 10  # polynomials that are not needed, and may give a shorter formula


def factor_for(field: Field, p: MPoly, number: int = -1) -> Factor:
    """Return a factor for an irreducible polynomial, which the call need not remember."""
    slots = slots_of(p)
    own = frozenset(slot for slot in slots if field.generators[slot].kind is Kind.PARAMETER)
    return Factor(number, p, tuple(slots), own, len(own) == len(slots), int(p.total_degree()))


def formula_for(region: Region, polys: Sequence[MPoly], table: Table, budget: Budget) -> Formula:
    """Return a formula with the values of the table. Signs that it does not list cannot occur."""
    if len(set(table.values())) < 2:
        return any(table.values())
    factors = [factor_for(region.space.field, p, k) for k, p in enumerate(polys)]
    by_size = sorted(range(len(polys)), key=lambda k: factors[k].size)
    needed = by_size
    for k in reversed(by_size):
        budget.spend(1 + len(table) // 8)
        if _restricted(table, fewer := [j for j in needed if j != k]) is not None:
            needed = fewer
    best = _fitted(factors, table, needed, budget)
    largest = max(factors[k].size for k in needed)
    spare = [k for k in by_size if k not in needed and factors[k].size <= largest + 2]
    if length(best)[0] > 2 and spare:
        wider = sorted([*needed, *spare[:_MOST_SPARE]], key=by_size.index)
        best = min(best, _fitted(factors, table, wider, budget), key=length)
    return rebuilt(best, lambda atom: region.atom(atom.factors[0].poly, atom.signs))


def _restricted(table: Table, columns: Sequence[int]) -> Table | None:
    """Return the table with only some columns, if they still tell true from false."""
    found: dict[tuple[int, ...], bool] = {}
    for signs, value in table.items():
        if found.setdefault(tuple(map(signs.__getitem__, columns)), value) != value:
            return None
    return found


def _fitted(factors: list[Factor], table: Table, columns: list[int], budget: Budget) -> Formula:
    rows = _restricted(table, columns)
    assert rows is not None
    budget.spend(len(rows) * len(columns))
    literals = [
        SignLiteral(
            Atom((factors[column],), signs),
            sum(1 << n for n, row in enumerate(rows) if row[k] in signs),
        )
        for k, column in enumerate(columns)
        for signs in SIGN_ORDER
    ]
    inside = sum(1 << n for n, value in enumerate(rows.values()) if value)
    return fit_formula(literals, inside, (1 << len(rows)) - 1 - inside)
