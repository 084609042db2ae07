"""The value and the partial derivatives of a function at a point, also at a kink."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy as sp

from symlti.algebra import Scalar
from symlti.errors import InputError, LimitError, NoSolutionError, UndecidedError
from symlti.modelling.singular_points import along, evaluated_at, gradient_by_growth
from symlti.notation import text
from symlti.steps import obstacle

_MOST_KINKS = 8


@dataclass(frozen=True)
class OperatingPoint:
    """A value for each of the real symbols of a model. `listed` are those that a message names."""

    values: dict[sp.Dummy, sp.Expr]
    listed: list[sp.Dummy]

    def __str__(self) -> str:
        return ", ".join(f"{x.name} = {text(self.values[x])}" for x in self.listed)

    def value(self, expr: sp.Expr) -> Scalar | None:
        return evaluated_at(expr, self.values)

    def nearby(self, expr: sp.Expr) -> sp.Expr:
        """Return a function through abs and sign, without the pieces that lie elsewhere."""
        expr, settled = with_signs(expr), {}
        for jump in sorted(expr.atoms(sp.sign), key=sp.default_sort_key):
            if not jump.args[0].has(sp.sign) and (x := self.value(jump.args[0])) is not None:
                side, *others = x.known_signs() or {0}
                settled[jump] = sp.Integer(side) if side and not others else jump
        return expr.xreplace(settled)

    def expansion(self, expr: sp.Expr, name: str) -> list[Scalar]:
        """Return the value and the partial derivatives. At a kink, sides that agree suffice."""
        expr = self.nearby(expr)
        sides = self._sides(expr)
        if all(self.value(side) is None for side in sides):
            obstacle("@name has no real value at this point.", name=name)
            raise NoSolutionError(f"{name} is not defined at {self}.")
        found = []
        for variable in [None, *self.values]:
            if variable and not expr.has(variable):
                found.append(Scalar.of(0))
                continue
            first, *others = (self.value(f.diff(variable) if variable else f) for f in sides)
            if first is None or any(x is None or not (x - first).is_zero() for x in others):
                return gradient_by_growth(expr, self.values) or self._by_rays(expr, name)
            found.append(first)
        return found

    def _by_rays(self, expr: sp.Expr, name: str) -> list[Scalar]:
        """Look along the axes and the diagonals for a proof that there is no derivative."""
        names = [d for d in self.values if expr.has(d)]
        lines = [{d: 1} for d in names]
        lines += [{d: 1, e: way} for d, e in itertools.combinations(names, 2) for way in (1, -1)]
        limits: list[Scalar] = []
        slopes: dict[sp.Dummy, Scalar] = {}

        def refusal(how: str, why: str, **values: object) -> NoSolutionError:
            moved = [sp.Symbol(x.name) for x in line]
            obstacle(
                "@name @how at this point. Let @moved vary there, with all else fixed. " + why,
                name=name,
                how=how,
                moved=moved,
                **values,
            )
            return NoSolutionError(f"{name} {how} at {self}, so there is no linearization.")

        for line in lines:
            both = (along(expr, self.values, {d: k * line[d] for d in line}) for k in (1, -1))
            rays = [ray for ray in both if ray is not None]
            limits += [ray.limit for ray in rays]
            if any(not (ray.limit - limits[0]).is_zero() for ray in rays):
                raise refusal("is not continuous", "The limits @limits differ.", limits=limits)
            axis, *others = line
            none = "has no derivative" + ("" if others else f" in {axis.name}")
            finite = [ray.slope for ray in rays if ray.slope is not None]
            bent = len(finite) == 2 and not (finite[0] + finite[1]).is_zero()
            if bent:
                why = "The slopes on the two sides are @right and @left."
                raise refusal(none, why, right=finite[0], left=-finite[1])
            if len(finite) < len(rays):
                raise refusal(none, "The difference quotient is unbounded.")
            if len(finite) == 2 and not others:
                slopes[axis] = finite[0]
            elif len(finite) == 2 and all(d in slopes for d in line):
                linear = slopes[axis] + slopes[others[0]] * line[others[0]]
                if not (finite[0] - linear).is_zero():
                    why = "On a diagonal the slope is @found, but those on the axes give @linear."
                    raise refusal(none, why, found=finite[0], linear=linear)
        if len(names) == len(slopes) == 1:  # in one variable, the two rays are all there is
            return [limits[0], *(slopes.get(d, Scalar.of(0)) for d in self.values)]
        raise UndecidedError(
            f"Cannot decide whether {name[0].lower()}{name[1:]} has a derivative at {self}: the "
            "formula for it does not evaluate there. Write it in a simpler form."
        )

    def _sides(self, expr: sp.Expr) -> list[sp.Expr]:
        kinks = [
            kink
            for kink in sorted(expr.atoms(sp.Abs, sp.sign), key=sp.default_sort_key)
            if kink.has(*self.values)
            and (x := self.value(kink.args[0])) is not None
            and x.is_zero()
        ]
        arguments = list(dict.fromkeys(kink.args[0] for kink in kinks))
        if len(arguments) > _MOST_KINKS:
            raise LimitError(f"More than {_MOST_KINKS} kinks meet at {self}.")
        sides = []
        for signs in itertools.product((1, -1), repeat=len(arguments)):
            chosen, side = dict(zip(arguments, signs, strict=True)), expr
            for kink in sorted(kinks, key=sp.count_ops, reverse=True):
                g = kink.args[0]
                side = side.xreplace(
                    {kink: chosen[g] * (g if isinstance(kink, sp.Abs) else sp.S.One)}
                )
            sides.append(side)
        return sides


def with_signs(expr: sp.Expr) -> sp.Expr:
    """Write every function with a kink or a jump through abs and sign."""

    def extreme(side: int) -> Any:
        return lambda *xs: reduce(lambda a, b: (a + b + side * sp.Abs(a - b)) / 2, xs)

    def indicator(test: sp.Basic) -> sp.Expr:
        if isinstance(test, (sp.And, sp.Or)):
            parts = [indicator(part) for part in test.args]
            return (
                sp.Mul(*parts) if isinstance(test, sp.And) else 1 - sp.Mul(*[1 - p for p in parts])
            )
        if not hasattr(test, "gts"):
            raise InputError(f"A Piecewise needs inequalities to be linearized, not {text(test)}.")
        return (1 + sp.sign(test.gts - test.lts)) / 2

    def pieces(*pairs: Any) -> sp.Expr:
        total = sp.nan
        for value, test in reversed(pairs):
            total = value if test is sp.true else total + (value - total) * indicator(test)
        return total

    expr = expr.replace(sp.Max, extreme(1)).replace(sp.Min, extreme(-1))
    return expr.replace(sp.Heaviside, lambda g, *_: (1 + sp.sign(g)) / 2).replace(
        sp.Piecewise, pieces
    )
