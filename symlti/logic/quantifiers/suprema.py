"""The least upper bound of the values that a variable can take, for all values of the others."""

from __future__ import annotations

from typing import NamedTuple

from symlti.algebra import Scalar
from symlti.algebra.field.ring import coefficients
from symlti.algebra.real.algebraic_points import Layered, Place, Real
from symlti.algebra.real.cad import sections
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import Formula
from symlti.logic.quantifiers.cell_walk import Spot, Walk
from symlti.logic.quantifiers.eliminating import elimination_budget
from symlti.logic.quantifiers.sign_tables import formula_for


class Supremum(NamedTuple):
    """Where `formula` holds, the bound is real root `number` of the polynomial with `coeffs`.

    The coefficients begin with the constant one, and the last is not zero there. Real roots are
    counted from the left, from 0, with their multiplicities. For a quadratic, `number` is 1 where
    it rises through the root and 0 where it falls, whatever its leading sign.
    """

    formula: Formula
    coeffs: list[Scalar]
    number: int


def suprema(formula: Formula, slot: int, others: frozenset[int], lone: Scalar) -> list[Supremum]:
    """Return the bound on `slot` over all solutions, in cases. Those with an interior come first.

    The slots `others` take any values. A value of `slot` that is not the end of an interval of
    such values must be a zero of `lone`. Parameters that leave no finite bound are not looked at.
    """
    region = this_run().region
    with elimination_budget() as budget:
        walk = Walk(region, formula, others, budget, [slot])
        apart = Layered(lone.num, walk.whole.order)
        interior: set[tuple[Layered, int, int] | None] = set()

        def label(spot: Spot) -> tuple[Layered, int, int] | None:
            cells = walk.whole.stack(spot.place)
            for k in reversed(range(0, len(cells), 2)):  # an interval, and the root that ends it
                pair = cells[k : k + 2]
                tried = (c for c in pair if not c.owners or not spot.place.at(c.x).sign(apart))
                if any(walk.solution(spot.place.at(c.x), (*spot.rows, c.signs)) for c in tried):
                    names = [_named(spot.place, f, pair[-1].x) for f in pair[-1].owners]
                    name = min(names, key=_weight, default=None)
                    interior.update([name] if spot.is_open else [])
                    return name
            return None

        polys, table = walk.table(label)
        bounded = {signs: name for signs, name in table.items() if name is not None}
        names = list(dict.fromkeys(bounded.values()))
        names.sort(key=lambda name: (name not in interior, -len(name[0].poly)))
        one = region.space.field.one
        return [
            Supremum(
                formula_for(region, polys, {k: v == name for k, v in bounded.items()}, budget),
                [Scalar.fraction(c, one) for c in coefficients(name[0].poly, slot)[: name[1] + 1]],
                name[2],
            )
            for name in names
        ]


def _weight(name: tuple[Layered, int, int]) -> tuple[int, int]:
    return name[1], len(name[0].poly)


def _named(base: Place, f: Layered, root: Real) -> tuple[Layered, int, int]:
    """Return the polynomial, its degree above `base`, and the number of its roots below `root`."""
    below = 0
    if base.degree_of(f) == 2:
        return f, 2, int(base.at(root).sign(f.derivative) >= 0)
    for other, _ in sections(base, [f]):
        if base.compare(other, root) >= 0:
            break
        g, here = f, base.at(other)
        while g.level == f.level and not here.sign(g):
            g, below = g.derivative, below + 1
    return f, base.degree_of(f), below
