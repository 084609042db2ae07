"""The sympy objects in which a sampled plant stays short: `Constant` and `ImpulseSample`.

Stored results name both classes, so they stay importable from here.
"""

from __future__ import annotations

import hashlib
import math
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, acb_mat
from sympy.core.expr import AtomicExpr

from symlti.algebra.field.balls import Ball, approximation, ball_of
from symlti.algebra.field.lambdified import code_for_sum
from symlti.notation import latex, text
from symlti.notation.decimals import first_digits
from symlti.sympy_internals import verbatim_root_sum

# A polynomial: for each term, its integer coefficient and the powers of the bases.
Terms = tuple[tuple[int, tuple[int, ...]], ...]


class Constant(AtomicExpr):
    """An exact positive number whose formula is too long to read. It prints its first digits.

    It is a fraction of two polynomials in `bases`, which are numbers such as exp(-1/5), or other
    constants. `evalf` gives any number of digits, and `.formula` writes it out. To sympy it is an
    atom, so nothing walks through its thousands of terms. The kernel takes a `sealed` one as a
    single generator even if it is short.
    """

    __slots__ = ("above", "bases", "below", "digest", "sealed")

    is_number = is_positive = is_commutative = True
    bases: tuple[sp.Expr, ...]
    above: Terms
    below: Terms
    sealed: bool
    digest: str

    def __new__(
        cls, bases: tuple[sp.Expr, ...], above: Terms, below: Terms, sealed: bool = False
    ) -> Constant:
        self = super().__new__(cls)
        self.bases, self.above, self.below, self.sealed = bases, above, below, sealed
        sides = [[(hex(c), powers) for c, powers in terms] for terms in (above, below)]
        written = repr(([*map(identity_of, bases)], sides, sealed))
        self.digest = hashlib.sha256(written.encode()).hexdigest()
        return self

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Constant, (self.bases, self.above, self.below, self.sealed)

    def _hashable_content(self) -> tuple[str]:
        return (self.digest,)

    def sort_key(self, order: Any = None) -> Any:
        return self.class_key(), (1, (self.digest,)), sp.S.One.sort_key(), sp.S.One

    @property
    def formula(self) -> sp.Expr:
        """The number in terms of its bases."""
        above, below = (
            sp.Add(*[sp.Mul(c, *map(pow, self.bases, powers)) for c, powers in terms])
            for terms in (self.above, self.below)
        )
        return above / below

    def _ball_(self) -> Ball:
        bases = [ball_of(base) for base in self.bases]
        above, below = (
            sum(math.prod((x**e for x, e in zip(bases, powers, strict=True) if e), start=acb(c))
                for c, powers in terms)
            for terms in (self.above, self.below)
        )  # fmt: skip
        return acb((above / below).real)

    def _eval_evalf(self, prec: int) -> sp.Expr:
        return approximation(self, prec)

    def _sympystr(self, printer: Any) -> str:
        digits, power = first_digits(self)
        return f"{digits}e{power}…" if power else f"{digits}…"

    def _latex(self, printer: Any) -> str:
        digits, power = first_digits(self)
        return digits + r"{\ldots}" + (rf" \cdot 10^{{{power}}}" if power else "")

    def _sympyrepr(self, printer: Any) -> str:
        return printer._print(self.formula)

    def _pretty(self, printer: Any) -> Any:
        return printer._print(sp.Symbol(str(self)))

    def _pythoncode(self, printer: Any) -> str:
        return repr(float(self))

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        return printer._print(self.evalf(60))


@lru_cache(maxsize=512)
def identity_of(x: sp.Expr) -> str:
    """Return text that tells a number from every other, the same in every process."""
    return x.digest if isinstance(x, Constant) else str(x) + _digests(x)


def _digests(x: sp.Expr) -> str:
    return "".join(sorted(constant.digest for constant in x.atoms(Constant)))


class ImpulseSample(sp.Function):
    """`ImpulseSample(j, T, c0, ..., cn)` is the derivative h⁽ʲ⁾(T) of the impulse response of 1/f.

    Here f = c0*s**n + ... + cn, so it is the sum of rʲ exp(rT)/f'(r) over the roots r of f. If f is
    the characteristic polynomial of A, every entry of e^{AT} is linear in the n such numbers.
    """

    is_real = True

    @property
    def as_sum(self) -> sp.Expr:
        order, time, *coefficients = self.args
        r = sp.Dummy("root", dummy_index=1)
        f = sp.PurePoly(coefficients, r)
        term = r**order * sp.exp(r * time) / sp.Poly(coefficients, r).diff(r).as_expr()
        return verbatim_root_sum(sp.RootSum, f, sp.Lambda(r, term), True)

    def _of_balls_(self, _: Ball, time: Ball, *coefficients: Ball) -> Ball:
        n, lead = len(coefficients) - 1, coefficients[0]
        shift = [[int(j == i + 1) for j in range(n)] for i in range(n - 1)]
        companion = acb_mat([*shift, [-c / lead for c in coefficients[:0:-1]]])
        return acb(((companion * time).exp()[int(self.args[0]), n - 1] / lead).real)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return None if self.free_symbols else approximation(self, prec)

    def _sympystr(self, printer: Any) -> str:
        return printer._print_RootSum(self.as_sum) if hasattr(printer, "write") else text(self)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\left({latex(self.as_sum)}\right)" + ("" if exp is None else f"^{{{exp}}}")

    def _pythoncode(self, printer: Any) -> str:
        return code_for_sum(self.as_sum, printer)

    _numpycode = _mpmathcode = _pythoncode
