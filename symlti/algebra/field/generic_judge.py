"""A field of its own, whose judge never branches."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from symlti.algebra.field.enclosures import constant_sign, without_hidden_zeros
from symlti.algebra.field.generators import Field, Plan, Restart, computing_in, current
from symlti.algebra.field.ring import MPoly, rewrite
from symlti.errors import InputError, UndecidedError

T = TypeVar("T")
ANY_SIGN = frozenset({-1, 0, 1})


class GenericJudge:
    """Decides about constants. It takes anything else that is not written as zero to be nonzero."""

    def known_signs(self, p: MPoly) -> frozenset[int]:
        field = current()
        num, den = rewrite(p, field.one, field.rules)
        num = without_hidden_zeros(field, num)
        if not num or (field.is_constant(num) and field.is_constant(den)):
            return frozenset({constant_sign(field, num * den)})
        return ANY_SIGN

    def vanishes(self, p: MPoly) -> bool:
        return self.known_signs(p) == {0}

    def all_zero(self, polys: Sequence[MPoly]) -> bool:
        return all(map(self.vanishes, polys))

    def sign(self, p: MPoly, prefer: int) -> int:
        signs = self.known_signs(p)
        if len(signs) > 1:
            raise UndecidedError("The sign of an expression depends on the parameters.")
        return next(iter(signs))

    def define(self, polys: Sequence[MPoly], signs: frozenset[int]) -> None:
        if not any(self.known_signs(p) & signs for p in polys):
            raise InputError(undefined(signs))

    def introduce(self, signs: Mapping[int, frozenset[int]]) -> None:
        """Ignore the signs of parameters: the results hold for any."""

    def is_reading_a_case(self) -> bool:
        return False

    def is_indifferent(self) -> bool:
        return True


def undefined(signs: frozenset[int]) -> str:
    """Say what is wrong with an entry that needs one of `signs` and cannot have it."""
    if -1 in signs:
        return "An entry divides by zero."
    return "An entry takes the root or the logarithm of a number that is never positive."


def standalone(compute: Callable[[], T], plan: Plan | None = None) -> T:
    """Run `compute` in a field of its own, with no assumptions."""
    plan = plan or Plan()
    while True:
        try:
            with computing_in(Field(plan)) as field:
                field.judge = GenericJudge()
                return compute()
        except Restart:
            continue
