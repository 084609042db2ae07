"""The real line of one parameter, cut at the roots of some polynomials."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp

from symlti.algebra.field.ring import Rational
from symlti.algebra.real.cad import ordered_cuts, rational_cut, simplest_between
from symlti.logic.formulas.formula import Factor, Formula, truth


class Line:
    """Cell 2k is the open interval left of cut k, and cell 2k + 1 is that cut."""

    def __init__(self, factors: Iterable[Factor]) -> None:
        by_coefficients = {factor.coefficients: factor for factor in factors}
        self.cuts = ordered_cuts(by_coefficients)
        self.owners = [by_coefficients[cut.minimal] for cut in self.cuts]
        self.cells = range(2 * len(self.cuts) + 1)

    def signs(self, cell: int) -> Callable[[Factor], int]:
        """A factor is positive far to the right, and changes sign at each of its roots."""

        def sign(factor: Factor) -> int:
            if cell % 2 and self.owners[cell // 2] is factor:
                return 0
            return -1 if self.owners[cell // 2 :].count(factor) % 2 else 1

        return sign

    def where(self, formula: Formula) -> list[int]:
        return [cell for cell in self.cells if truth(formula, self.signs(cell))]

    def inside(self, cell: int) -> tuple[Rational | None, Rational | None]:
        """Return rational ends of an open interval within an even cell; None is infinite."""
        k = cell // 2
        low = self.cuts[k - 1].high if k else None
        return low, self.cuts[k].low if k < len(self.cuts) else None

    def value(self, cell: int) -> sp.Expr:
        """Return the simplest number in a cell."""
        if cell % 2:
            return self.cuts[cell // 2].to_sympy()
        return rational_cut(simplest_between(*self.inside(cell))).to_sympy()
