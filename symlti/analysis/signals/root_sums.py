"""A sum over the roots of a polynomial that substitutes quickly and evaluates to any precision."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy as sp
from mpmath.libmp import prec_to_dps
from sympy.polys.polyerrors import CoercionFailed

from symlti.algebra import Poly, scalar
from symlti.algebra.field.balls import approximation
from symlti.algebra.real.numerical_roots import numerical_roots
from symlti.algebra.standalone import standalone
from symlti.errors import SymltiError
from symlti.notation import latex
from symlti.notation.expressions import LatexPrinter
from symlti.values import stored_in

# One bound variable serves every sum, so that equal results compare equal in any process.
ROOT = sp.Dummy("root", dummy_index=1)
_GUARD_DIGITS = 12


@stored_in("symlti.analysis.root_sums")
class SumOverRoots(sp.RootSum):
    """sympy's `RootSum`, for a polynomial whose roots are simple.

    sympy sums a rational function through symmetric polynomials, which takes minutes from the
    fifth degree on, and its numerical value ignores cancellation. This class replaces both.
    Stored results name it, so it stays importable from here.
    """

    __slots__ = ()

    def __new__(cls, expr: sp.Expr, func: sp.Lambda, x: sp.Symbol = ROOT) -> sp.Expr:
        parts = _factors(expr, x)
        if not parts or any(power > 1 for _, power in parts):
            return sp.nan
        return sp.Add(*[cls.new(poly, func) for poly, _ in parts])

    @classmethod
    def new(cls, poly: sp.PurePoly, func: sp.Lambda, auto: bool = True) -> sp.Expr:
        if poly.degree() == 1:
            return func(-poly.nth(0) / poly.nth(1))
        moves = any(isinstance(x, sp.exp) and x.has(ROOT) for x in sp.Mul.make_args(func.expr))
        if not moves and func.expr.is_rational_function(*func.variables):
            try:
                return standalone(lambda: _rational_sum(poly, func))
            except (SymltiError, ZeroDivisionError):
                pass  # a float, or a function that the kernel does not know
        return cls._new(poly, func, auto)

    @property
    def expr(self) -> sp.Expr:
        return _written(self.poly, self.poly.gen)

    def _latex(self, printer: Any) -> str:
        """Have sympy's own display write a sum too."""
        ours = isinstance(printer, LatexPrinter)
        return printer._print_RootSum(self) if ours else rf"\left({latex(self)}\right)"

    def doit(self, **hints: Any) -> sp.Expr:
        """Stay a sum: Cardano's formulas appear only for `doit(roots=True)`."""
        return super().doit(**hints) if hints.get("roots") else self

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.poly.free_symbols:
            return None
        if not self.free_symbols:
            return approximation(self, prec)
        digits = prec_to_dps(prec)
        roots = numerical_roots(self.poly.all_coeffs(), digits + _GUARD_DIGITS)
        return sp.Add(*[self.fun(root).evalf(digits) for root in roots])


def root_sum(polynomial: sp.Expr, summand: sp.Expr) -> sp.Expr:
    """Return the sum of `summand` over the roots of an irreducible polynomial, both in `ROOT`."""
    if summand == 0:
        return sp.S.Zero
    return SumOverRoots.new(_polynomial(polynomial, ROOT), sp.Lambda(ROOT, summand))


@lru_cache(maxsize=64)
def _polynomial(expr: sp.Expr, x: sp.Symbol) -> sp.PurePoly:
    """Return `PurePoly(expr, x)`, which sympy takes seconds to find with many parameters."""
    parameters = expr.free_symbols - {x}
    if parameters:
        domain = sp.ZZ[sp.Poly(sp.Add(*parameters)).gens]
        with suppress(ValueError, CoercionFailed):  # it holds a fraction or a function
            coeffs: dict[int, dict[tuple[int, ...], Any]] = {}
            for (power, *rest), c in sp.ZZ[(x, *domain.symbols)].from_sympy(expr).items():
                coeffs.setdefault(power, {})[tuple(rest)] = c
            table = {(power,): domain.ring.from_dict(terms) for power, terms in coeffs.items()}
            return sp.PurePoly.from_dict(table, x, domain=domain)
    return sp.PurePoly(expr, x)


@lru_cache(maxsize=64)
def _written(poly: sp.PurePoly, x: sp.Symbol) -> sp.Expr:
    return poly.as_expr(x)


@lru_cache(maxsize=64)
def _factors(expr: sp.Expr, x: sp.Symbol) -> list[tuple[sp.PurePoly, int]]:
    poly = _polynomial(expr, x)
    if poly.domain.is_ZZ or poly.domain.is_QQ:
        return poly.factor_list()[1]
    return [(poly, 1)] if poly.degree() > 0 else []


def _rational_sum(poly: sp.PurePoly, func: sp.Lambda) -> sp.Expr:
    """The sum of g over the roots of f is the sum of the residues of g f'/f."""
    f = Poly(scalar(poly.as_expr(), poly.gen)).monic()
    num, den = Poly.fraction(scalar(func.expr, func.variables[0]) * f.derivative().value)
    common, inverse, _ = den.xgcd(f)
    if common.written_degree() > 0:
        return sp.nan
    return (num * inverse % f).coeffs(f.written_degree())[-1].to_sympy()
