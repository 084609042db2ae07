"""The polynomials that one call has met, factored once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from symlti.algebra import Scalar, log
from symlti.algebra.field.enclosures import constant_sign, without_hidden_zeros
from symlti.algebra.field.generators import Field, Kind
from symlti.algebra.field.ring import MPoly, gcd_of, is_number, key_of, slots_of
from symlti.algebra.field.to_sympy import trigonometric_factors
from symlti.algebra.linalg.mat import cleared
from symlti.logic.formulas.formula import Factor, Formula, Signs, product_has
from symlti.logic.formulas.planes import Planes
from symlti.logic.formulas.solver import Solver

Product = tuple[int, list[tuple[Factor, int]]]  # a sign, and powers of factors
MOST_EFFORT = 20_000  # terms and degrees, summed over the polynomials of every search


class Effort:
    """Counts the searching that shortening one formula costs, the same on every machine."""

    def __init__(self) -> None:
        self._left: int | None = None

    @contextmanager
    def limited(self, most: int = MOST_EFFORT) -> Iterator[None]:
        outer = self._left
        self._left = most if outer is None else outer
        try:
            yield
        finally:
            self._left = None if outer is None else self._left

    def spend(self, factors: Sequence[Factor]) -> None:
        if self._left is not None:
            self._left -= sum(f.size * max(f.size // 6, 1) for f in factors)

    @property
    def is_spent(self) -> bool:
        return self._left is not None and self._left < 0


class Space:
    """Makes atoms from polynomials, and holds the call's solver."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.solver, self.planes, self.effort = Solver(field), Planes(), Effort()
        self._factors: dict[Hashable, Factor] = {}
        self._variables: dict[int, Factor] = {}
        self._products: dict[Hashable, Product] = {}
        self.kept: dict[Hashable, Any] = {}  # what the searches have worked out, by their own keys
        self.sums: list[Callable[[], Iterable[Sequence[Scalar]]]] = []  # see `splits_of`
        self._splits: dict[Hashable, list[list[MPoly]]] = {}

    def splits_of(self, f: MPoly) -> list[list[MPoly]]:
        """Return the ways in which an algorithm or the user has written `f` as a sum.

        They serve only for printing, so `sums` is not worked out until then.
        """
        while self.sums:
            for summands in self.sums.pop()():
                parts = list(filter(None, cleared(summands)[0]))
                if len(parts) > 1 and (total := sum(parts[1:], parts[0])):
                    common = gcd_of(parts) * (1 if total.leading_coefficient() > 0 else -1)
                    known = self._splits.setdefault(key_of(total / common), [])
                    if (split := [part / common for part in parts]) not in known:
                        known.append(split)
        return self._splits.get(key_of(f), [])

    def atom(self, p: MPoly, signs: Signs) -> Formula:
        """Return the formula that the real polynomial `p` has one of `signs`."""
        return product_has(*self.product(p), signs)

    def variable(self, slot: int) -> Factor:
        if slot not in self._variables:
            self._variables[slot] = self._factor(self.field.gen(slot))
        return self._variables[slot]

    def product(self, p: MPoly) -> Product:
        """Return a product of irreducible factors that has the sign of `p` everywhere."""
        if is_number(p):
            return constant_sign(self.field, p), []
        key = key_of(p)
        if key not in self._products:
            self._products[key] = self._decompose(without_hidden_zeros(self.field, p))
        return self._products[key]

    def _decompose(self, p: MPoly) -> Product:
        content, found = trigonometric_factors(p)
        sign, powers = (content > 0) - (content < 0), []
        for f, power in found:
            if self.field.is_constant(f):
                sign *= constant_sign(self.field, f) ** power
            elif (exponent := self._logarithm(f)) is not None:
                inner, more = self.product(exponent)
                sign *= inner**power
                powers += [(g, e * power) for g, e in more]
            else:
                powers.append((self._factor(f), power))
        return sign, powers

    def _factor(self, p: MPoly) -> Factor:
        key = key_of(p)
        if key not in self._factors:
            slots, generators = slots_of(p), self.field.generators
            within = slots if self.field.free else self.field.closure(slots)
            parameters = frozenset(s for s in within if generators[s].kind is Kind.PARAMETER)
            plain = parameters.issuperset(slots)
            self._factors[key] = Factor(
                len(self._factors), p, tuple(slots), parameters, plain, int(p.total_degree())
            )
        return self._factors[key]

    def _logarithm(self, f: MPoly) -> MPoly | None:
        """For c exp(u) - d exp(v), return a polynomial with the sign of u - v + log(c/d).

        For log(u), it has the sign of u - 1.
        """
        if self.field.free or len(f) > 2:
            return None
        generators = self.field.generators
        if len(f) == 1:
            lone = generators[slots_of(f)[0]]
            if lone.kind is not Kind.LOG or lone.argument is None:
                return None
            return (lone.argument[0] - lone.argument[1]) * lone.argument[1]
        (first, c), (second, d) = f.terms()
        if d > 0 or any(generators[slot].kind is not Kind.EXP for slot in slots_of(f)):
            return None
        equations = self.field.equations
        self.field.impose(())  # the product is remembered beyond the current branch
        try:
            total = log(Scalar.of(c) / Scalar.of(-d))
            for slot in slots_of(f):
                argument = generators[slot].argument
                assert argument is not None
                total += Scalar(*argument) * int(first[slot] - second[slot])
        finally:
            self.field.impose(equations)
        return total.num * total.den
