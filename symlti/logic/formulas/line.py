"""The real line of one parameter, cut at the roots of some polynomials."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import sympy as sp

from symlti.algebra import Scalar, current
from symlti.algebra.field.ring import Rational
from symlti.algebra.real.ball_roots import BallRoot, in_variable, ordered_ball_roots
from symlti.algebra.real.isolation import Cut, ordered_cuts, rational_cut, simplest_between
from symlti.errors import UndecidedError
from symlti.logic.formulas.formula import Factor, Formula, common_axis, truth


class Line:
    """Cell 2k is the open interval left of cut k, and cell 2k + 1 is that cut."""

    def __init__(self, factors: Iterable[Factor]) -> None:
        by_coefficients = {factor.coefficients: factor for factor in factors}
        self.cuts: Sequence[Cut | BallRoot]
        self.cuts = cuts = ordered_cuts(by_coefficients)
        self.owners = [by_coefficients[cut.minimal] for cut in cuts]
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


class IrrationalLine(Line):
    """The same, for coefficients such as exp(-1/5). Two factors may now share a root."""

    def __init__(self, factors: Iterable[Factor], axis: int) -> None:
        self._polys = {factor: in_variable(factor.poly, axis) for factor in factors}
        listed = list(self._polys)
        self.cuts = cuts = ordered_ball_roots(list(self._polys.values()))
        self._vanishing = [{listed[k] for k in cut.owners} for cut in cuts]
        self.owners = [listed[min(cut.owners)] for cut in cuts]
        self.cells = range(2 * len(cuts) + 1)

    def signs(self, cell: int) -> Callable[[Factor], int]:
        beside = Scalar.of(simplest_between(*self.inside(cell)))

        @cache
        def sign(factor: Factor) -> int:
            if cell % 2 and factor in self._vanishing[cell // 2]:
                return 0
            return self._polys[factor](beside).sign()

        return sign


def line_through(factors: Iterable[Factor]) -> tuple[int, Line] | None:
    """Return a parameter and its line, if the factors are polynomials in that one alone."""
    factors = list(dict.fromkeys(factors))
    if (axis := common_axis(factors)) is not None:
        return axis, Line(factors)
    axes = {sole_parameter(factor) for factor in factors}
    if len(axes) != 1 or (axis := axes.pop()) is None:
        return None
    try:
        return axis, IrrationalLine(factors, axis)
    except UndecidedError:
        return None


def sole_parameter(factor: Factor) -> int | None:
    """Return the parameter, if this is a polynomial in it with constant coefficients."""
    generators = current().generators
    moving = [slot for slot in factor.slots if not generators[slot].constant]
    return moving[0] if len(moving) == 1 and factor.parameters == set(moving) else None
