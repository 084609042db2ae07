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
from symlti.algebra.field.lambdified import code_for_sum
from symlti.algebra.field.text_values import with_text_read
from symlti.algebra.real.numerical_roots import numerical_roots
from symlti.algebra.standalone import standalone
from symlti.errors import SymltiError
from symlti.notation import latex
from symlti.notation.expressions import LatexPrinter, TextPrinter
from symlti.values import stored_in

# One bound variable serves every sum, so that equal results compare equal in any process.
ROOT = sp.Dummy("root", dummy_index=1)
_GUARD_DIGITS = 20
_LATEST_SUMMED = 20_000  # the power of a root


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
        moves = any(map(_is_a_mode, sp.Mul.make_args(func.expr)))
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
        if (waves := self._damped_sines(roots, digits + _GUARD_DIGITS)) is not None:
            return waves.xreplace({x: sp.Float(x, digits) for x in waves.atoms(sp.Float)})
        return sp.Add(*[self.fun(root).evalf(digits) for root in roots])

    def _damped_sines(self, roots: list[sp.Expr], digits: int) -> sp.Expr | None:
        """Return a real sum of c(r) e^{ru}, or of c(r) rᵘ, with one wave for each complex pair."""
        (r,), factors = self.fun.variables, sp.Mul.make_args(self.fun.expr)
        modes = [x for x in factors if not x.is_rational_function(r)]
        if len(modes) != 1 or self.fun.has(sp.I) or self.expr.has(sp.I):
            return None
        base, power = modes[0].as_base_exp()
        time = power if base == r else power.diff(r)
        if time.has(r) or not (base == r or (base is sp.E and power.subs(r, 0) == 0)):
            return None
        weight, terms = sp.Mul(*[x for x in factors if x is not modes[0]]), []
        above, below = (x.evalf(digits) for x in weight.as_numer_denom())
        for root in roots:
            sigma, omega = root.as_real_imag()
            if omega < 0:
                continue
            size, rest = below.xreplace({r: root}).as_independent(*self.free_symbols, as_Add=False)
            c = (above.xreplace({r: root}).expand() * (1 / size).evalf(digits)).expand()
            if rest.has(sp.I):
                return None
            if not omega:
                terms.append(c.evalf(digits) * modes[0].xreplace({r: root}) / rest)
                continue
            envelope, angle = sp.exp(sigma * time), omega * time
            if base == r:
                envelope, angle = abs(root) ** time, sp.atan2(omega, sigma) * time
            even, odd = c.xreplace({sp.I: sp.S.Zero}), c.coeff(sp.I)
            terms += [2 * x * envelope / rest for x in (even * sp.cos(angle), -odd * sp.sin(angle))]
        return sp.Add(*terms)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        """What holds the bound root is no part of the sum. `integrate` would put a name for it."""
        return self if old.has(*self.fun.variables) else None

    def _xreplace(self, rule: Any) -> tuple[sp.Expr, bool]:
        if isinstance(rule, dict) and self not in rule:
            bound = {x for x in self.fun.expr.atoms(sp.exp, sp.Pow) if x.has(ROOT)}
            rule = {key: value for key, value in rule.items() if key not in bound}
        return super()._xreplace(rule)

    def subs(self, *arguments: Any, **options: Any) -> sp.Expr:
        return super().subs(*with_text_read(arguments), **options)

    def _sympystr(self, printer: Any) -> str:
        """From 1.15 on, sympy would call the root w, whatever the parameters are called."""
        if isinstance(printer, TextPrinter):
            return printer._print_RootSum(self)
        polynomial = printer._print_Add(self.poly.as_expr(*self.fun.variables), order="lex")
        return f"RootSum({polynomial}, {printer._print(self.fun)})"

    def _pretty(self, printer: Any) -> Any:
        polynomial = self.poly.as_expr(*self.fun.variables)
        return printer._print(sp.Function("RootSum")(polynomial, self.fun))

    def _pythoncode(self, printer: Any) -> str:
        if self.poly.free_symbols:
            return code_for_sum(self, printer)
        return f"({printer._print(self.evalf(20))})"

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        if self.poly.free_symbols:
            return code_for_sum(self, printer)
        return f"({printer._print(self.evalf(60))})"


def _is_a_mode(x: sp.Expr) -> bool:
    """Say whether a factor keeps its sum from being written as a fraction."""
    is_late = x.is_Pow and x.exp.is_Integer and abs(x.exp.p) > _LATEST_SUMMED
    return bool((isinstance(x, sp.exp) or is_late) and x.has(ROOT))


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
    return [(poly, 1 + _has_a_repeated_root(expr, x))] if poly.degree() > 0 else []


def _has_a_repeated_root(expr: sp.Expr, x: sp.Symbol) -> bool:
    """Decide it for a polynomial with irrational numbers for coefficients."""

    def compute() -> bool:
        f = Poly(scalar(expr, x))
        return f.value.resultant(f.derivative().value).is_zero()

    with suppress(SymltiError):  # a function that the kernel does not know
        return expr.free_symbols == {x} and standalone(compute)
    return False


def _rational_sum(poly: sp.PurePoly, func: sp.Lambda) -> sp.Expr:
    """The sum of g over the roots of f is the sum of the residues of g f'/f."""
    f = Poly(scalar(poly.as_expr(), poly.gen)).monic()
    num, den = Poly.fraction(scalar(func.expr, func.variables[0]) * f.derivative().value)
    common, inverse, _ = den.xgcd(f)
    if common.written_degree() > 0:
        return sp.nan
    return (num * inverse % f).coeffs(f.written_degree())[-1].to_sympy()
