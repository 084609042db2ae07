"""Whole tables of Routh and Jury, with their repairs, and the roots that they count."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from symlti.algebra import Poly
from symlti.analysis.criteria.root_location import count_roots
from symlti.analysis.explaining.case_notes import (
    Found,
    each_case,
    fits,
    verdict,
)
from symlti.analysis.tables.routh_jury_notes import (
    column_test,
    is_printable,
    name,
    new_entries,
    power_label,
    rule,
    table_display,
)
from symlti.analysis.tables.table_rows import (
    Repair,
    Row,
    Table,
    epsilon,
    for_table,
    full_table,
    leading_sign,
    plain_rows,
    written,
)
from symlti.logic import (
    Formula,
    any_of,
    boolean,
    explore,
    is_possible,
    negation,
    zero,
)
from symlti.steps import (
    Statement,
    derivative,
    eq,
    note,
    statement,
    table,
)
from symlti.systems.timebase import TimeBase

_MOST_PATTERNS = 8  # of signs in the first column


def _repair(repair: Repair, timebase: TimeBase) -> None:
    x = timebase.variable
    place: dict[str, Any] = {
        "row": power_label(repair.degree),
        "e": epsilon(),
        "x": x,
    }
    if repair.kind == "zero row":
        assert repair.auxiliary is not None
        auxiliary = name(repair.auxiliary, "h")
        note(
            "Row $@row$ is zero. The row above it@scaled is then an auxiliary "
            "polynomial, whose roots are symmetric about the @boundary and include all those on "
            "it. Its derivative takes the place of the zero row.",
            [auxiliary, eq(derivative(auxiliary, x), repair.auxiliary.derivative())],
            boundary=timebase.boundary,
            scaled=", made monic," * timebase.discrete,
            **place,
        )
    elif timebase.discrete:
        assert repair.auxiliary is not None
        shared = repair.auxiliary.written_degree() > 0
        note(
            "Row $@row$ would start with 0. So change the row above it, @found, by a "
            "small $@e > 0$, which takes no root across the circle. "
            + (
                "Add $@e$ times the coefficients of $@g$, the factor that it shares with its "
                "reverse, so that this factor stays."
                if shared
                else "Add $@e$ to its first entry."
            ),
            found=written(repair.found),
            g=repair.auxiliary,
            **place,
        )
    elif repair.kind == "epsilon":
        note(
            "Row $@row$ comes out as @found. Put a small $@e > 0$ for its leading zero, "
            "and read the signs below it in the limit.",
            found=written(repair.found),
            **place,
        )
    else:
        note(
            "Row $@row$ comes out as @found, where a small number for its leading zero "
            "could miscount. With $k$ leading zeros, add $(-1)^k$ times the row moved $k$ places "
            "to the left. That multiplies it by $1 + (-@x^2)^k$, which is positive on the axis.",
            found=written(repair.found),
            **place,
        )


def whole_table(p: Poly, found: Table, timebase: TimeBase, *, sample: bool = True) -> Found:
    """Note a table with its repairs, and return what its signs say: whether `p` is stable."""
    n = p.written_degree()
    if sample:
        new_entries(plain_rows(p, timebase), n, timebase)
    for repair in found.repairs:
        _repair(repair, timebase)
    note("The table is", table_display(found.rows, n, timebase))
    if all(c.is_constant() for c in p.coeffs()):
        return _count(p, found, timebase)
    if found.repairs:
        return verdict(
            not found.repairs,
            "The first column came out whole.",
            "A zero came out in the first column, so not all the roots are stable.",
        )
    return column_test(found.rows, timebase)


def _unstable(signs: Sequence[int], timebase: TimeBase) -> int:
    """Return the number of unstable roots that the signs of the first column give."""
    if timebase.discrete:
        return sum(sign < 0 for sign in signs)
    return sum(a != b for a, b in pairwise(signs))


def _marks(signs: Sequence[int]) -> Statement:
    return statement(r",\; ".join("{+}" if sign > 0 else "{-}" for sign in signs))


def _count(p: Poly, found: Table, timebase: TimeBase) -> bool:
    signs = [leading_sign(row[0]) for row in found.rows]
    unstable, boundary = _unstable(signs, timebase), 0
    note(
        "The first column has the signs $@signs$. Each @what counts a root @where, so there @are "
        "@unstable.",
        are="is" if unstable == 1 else "are",
        signs=_marks(signs),
        what="minus sign" if timebase.discrete else "change of sign",
        where="outside the unit circle" if timebase.discrete else "in the right half plane",
        unstable=unstable or "none",
    )
    if first := next((x for x in found.repairs if x.kind == "zero row"), None):
        order = first.degree + 1
        mirrored = _unstable(signs[-order - 1 :], timebase) if not timebase.discrete else None
        boundary = count_roots(p, timebase)[1] if mirrored is None else order - 2 * mirrored
        note(
            "The auxiliary polynomial of degree @order has @boundary of its roots on the "
            "@edge@others.",
            order=order,
            boundary=boundary or "none",
            edge=timebase.boundary,
            others=": the others come in mirror pairs, with one unstable root in each"
            * (boundary < order),
        )
    counts = (p.written_degree() - boundary - unstable, boundary, unstable)
    assert counts == tuple(count_roots(p, timebase)), "the table and the count differ"
    if counts[0] < p.written_degree():
        note("That leaves @stable @inside.", stable=counts[0] or "none", inside=timebase.region)
    return counts[0] == p.written_degree()


def _sign_patterns(rows: list[Row], within: Formula, timebase: TimeBase) -> None:
    """Note the signs of the first column on each range of the parameters."""
    column = [row[0] for row in rows]
    if not fits(column, terms=40):
        return
    ranges: dict[tuple[int, ...], list[Formula]] = {}
    for path, signs in explore(lambda: tuple(x.sign() for x in column), within):
        if is_possible(path):
            ranges.setdefault(signs, []).append(path)
    if 0 < len(ranges) <= _MOST_PATTERNS:
        lines = [
            [boolean(any_of(paths)), _marks(signs), _unstable(signs, timebase)]
            for signs, paths in ranges.items()
        ]
        note("Its signs are", table(lines, header=["where", "first column", "unstable roots"]))


def counting(p: Poly, timebase: TimeBase) -> None:
    """Note how the table counts the roots, at the special parameter values too."""
    if not p.value.is_real():
        p = p * p.value.conjugate()
        note("Multiply by the conjugate polynomial, which doubles each count.", name(p, "q"))
    if not is_printable(p):
        note("The table is too long to print. It is worked in exact arithmetic.")
        return

    def special() -> None:
        q = p.trimmed()
        if not q.value:
            note("The polynomial is zero, so every number is a root.")
            return
        note("Here the polynomial is", name(q), again="")
        q = for_table(q, timebase)
        whole_table(q, full_table(q, timebase), timebase, sample=not is_general)

    rule(timebase)
    rows = plain_rows(for_table(p, timebase), timebase) if p.value else []
    broken = any_of(zero(x) for x in [*p.coeffs()[-1:], *(row[0] for row in rows)])
    is_general = broken is not True and not all(c.is_constant() for c in p.coeffs())
    if is_general:
        new_entries(rows, p.written_degree(), timebase)
        note(
            "Where no entry of the first column is zero, no root is on the boundary, and its "
            "@what count the unstable roots.",
            table_display(rows, p.written_degree(), timebase),
            what="negative entries" if timebase.discrete else "changes of sign",
        )
        _sign_patterns(rows, negation(broken), timebase)
        each_case(special, broken)
    else:
        each_case(special)
