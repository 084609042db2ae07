"""Printers for scalar expressions. What they do not define is left to sympy's own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter as SympyLatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from symlti.notation.escaping import GREEK_BY_NAME, latex_name
from symlti.notation.lettering import on_a_page
from symlti.notation.ordering import (
    Indeterminate,
    Ordering,
    Product,
    common_denominator,
    is_negated,
)
from symlti.notation.polynomials import Monomial, monomials


def digits(number: int) -> str:
    """Return an integer in decimal, also beyond the length at which `str` refuses."""
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")


@dataclass
class Naming:
    """The parts of a display that might deserve a name, as written, and the names given."""

    seen: dict[sp.Expr, str] = field(default_factory=dict)
    names: dict[sp.Expr, str] = field(default_factory=dict)
    used: set[sp.Expr] = field(default_factory=set)
    long: dict[tuple[type, sp.Basic], str] = field(default_factory=dict)  # under these names

    def rename(self, names: dict[sp.Expr, str]) -> None:
        self.names, self.long = names, {}


naming: ContextVar[Naming | None] = ContextVar("symlti_naming", default=None)
# Set while a page is written in decimals: it splits the terms in place of the usual `Ordering`.
other_ordering: ContextVar[type[Ordering] | None] = ContextVar("symlti_ordering", default=None)
_MOST_SEEN = 200
_WORTH_KEEPING = 60  # characters


def _may_be_named(expr: Any) -> bool:
    if not isinstance(expr, sp.Expr):
        return False
    if expr.is_Pow:
        return expr.exp is sp.S.Half and not expr.base.is_Atom
    is_ours = expr.is_Function and (hasattr(expr, "_ball_") or hasattr(expr, "_of_balls_"))
    if expr.is_Add:
        factors = (factor for term in expr.args for factor in sp.Mul.make_args(term))
        return len(expr.args) > 2 and all(x.is_Atom or _is_whole_power(x) for x in factors)
    return bool(is_ours or isinstance(expr, sp.CRootOf))


def _is_whole_power(x: sp.Expr) -> bool:
    return bool(x.is_Pow and x.base.is_Symbol and x.exp.is_Integer)


class _Textbook:
    """What the two printers share. `whole` is everything that is printed along with a part."""

    _print_RootSum: Any

    def __init__(self, whole: list[sp.Basic]) -> None:
        super().__init__()
        self._whole = whole
        self._names: set[str] | None = None
        self._written: dict[sp.Basic, str] = {}
        self._ordering = (other_ordering.get() or Ordering)(self.write)
        self._naming = naming.get()

    def _print(self, expr: Any, **options: Any) -> str:
        if self._naming is None or not _may_be_named(expr):
            return self._in_full(expr, **options)
        if expr in self._naming.names:
            self._naming.used.add(expr)
            return self._naming.names[expr]
        written = self._in_full(expr, **options)
        if len(self._naming.seen) < _MOST_SEEN:
            self._naming.seen[expr] = written
        return written

    def _in_full(self, expr: Any, **options: Any) -> str:
        return Printer._print(self, expr, **options)

    def _is_named(self, expr: sp.Expr) -> bool:
        return self._naming is not None and expr in self._naming.names

    def write(self, expr: sp.Basic) -> str:
        """Return the expression in this printer's notation."""
        written = self._written.get(expr)
        if written is None and self._naming is not None:  # a display may try several layouts
            written = self._naming.long.get((type(self), expr))
        if written is None:
            # A subclass of RootSum may have its own way of printing, meant for sympy's printers.
            method = self._print_RootSum if isinstance(expr, sp.RootSum) else self._print
            written = self._written[expr] = str(method(expr))
            if self._naming is not None and len(written) > _WORTH_KEEPING:
                self._naming.long[type(self), expr] = written
        return written

    def _is_taken(self, name: str) -> bool:
        if self._names is None:
            self._names = {str(x) for part in self._whole for x in part.free_symbols}
        return name in self._names

    def _fraction(self, product: Product) -> str:
        raise NotImplementedError

    def _monomial(self, factors: list[str], denominator: int) -> str:
        raise NotImplementedError

    def enclose(self, written: str) -> str:
        """Return it in parentheses."""
        raise NotImplementedError

    def _factor(self, factor: sp.Expr) -> str:
        written = self.write(factor)
        bare = not (factor.is_Add or factor.is_Mul or isinstance(factor, (sp.RootSum, sp.Sum)))
        bare = (bare and not written.startswith("-")) or self._is_named(factor)
        return written if bare else self.enclose(written)

    def _print_Add(self, expr: sp.Expr, order: object = None) -> str:
        is_usual = type(self._ordering) is Ordering
        if is_usual and (plain := monomials(expr, self._ordering.factor)):
            return self._polynomial(*plain)
        if is_usual and common_denominator(expr) > 1:
            return self._print_Mul(expr)
        pieces = []
        for term in self._ordering.terms(expr):
            product = self._ordering.product(term)
            pieces += [" - " if product.negative else " + ", self._fraction(product)]
        pieces[0] = "-" if pieces[0] == " - " else ""
        return "".join(pieces)

    def _polynomial(self, powers: list[sp.Expr], terms: list[Monomial]) -> str:
        written, pieces = list(map(self._factor, powers)), []
        for p, q, places in terms:
            factors = [written[place] for place in places]
            if abs(p) != 1 or not factors:
                factors.insert(0, digits(abs(p)))
            pieces += [" - " if p < 0 else " + ", self._monomial(factors, q)]
        pieces[0] = "-" if pieces[0] == " - " else ""
        return "".join(pieces)

    def _print_Mul(self, expr: sp.Expr) -> str:
        product = self._ordering.product(expr)
        return "-" * product.negative + self._fraction(product)

    _print_Rational = _print_Mul

    def _print_Integer(self, expr: sp.Integer) -> str:
        return digits(expr.p)

    def _print_Float(self, expr: sp.Float) -> str:
        return StrPrinter({"full_prec": False}).doprint(expr)

    def _print_Poly(self, poly: sp.Poly) -> str:
        if poly.is_univariate and poly.gen.is_Symbol:
            return self.falling(poly.all_coeffs(), poly.gen)
        return self.write(poly.as_expr())

    def falling(self, coefficients: Sequence[sp.Expr], x: sp.Symbol) -> str:
        """Return a polynomial in falling powers of any letter. The highest comes first."""
        x = Indeterminate(x.name)
        return self.write(sp.Add(*[c * x**k for k, c in enumerate(reversed(coefficients))]))

    def _root_polynomial(self, root: sp.CRootOf) -> str:
        return self.falling(root.poly.all_coeffs(), sp.Symbol("x"))

    def _root_sum(self, total: sp.RootSum) -> tuple[str, str, sp.Expr]:
        """Return the name of the root, its polynomial and the summand."""
        candidates = ("r" + "'" * primes for primes in range(100))
        root = Indeterminate(next(name for name in candidates if not self._is_taken(name)))
        summand = total.fun.expr.xreplace({total.fun.variables[0]: root})
        return self.write(root), self.falling(total.poly.all_coeffs(), root), summand


def _base_and_power(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return 1/2 and k for the geometric sequence that sympy holds as 2^(-k)."""
    base, power = expr.args
    if base.is_Rational and base.p > 0 and not power.is_number and is_negated(power):
        return 1 / base, -power
    return base, power


def _is_plain_base(base: sp.Expr) -> bool:
    return bool(base.is_Symbol or base is sp.pi or (base.is_Integer and base.p >= 0))


class TextPrinter(_Textbook, StrPrinter):
    """Text that symlti's own reader, and MATLAB, take back."""

    def enclose(self, written: str) -> str:
        return f"({written})"

    def _monomial(self, factors: list[str], denominator: int) -> str:
        above = "*".join(factors)
        return above if denominator == 1 else f"{above}/{digits(denominator)}"

    def _fraction(self, product: Product) -> str:
        above = "*".join(map(self._factor, product.above))
        below = "*".join(map(self._factor, product.below))
        if not below:
            return above
        simple = len(product.below) == 1 and (
            product.below[0].is_Integer or not product.below[0].is_Rational
        )
        return f"{above}/{below}" if simple else f"{above}/({below})"

    def _print_Pow(self, expr: sp.Expr, rational: bool = False) -> str:
        base, power = _base_and_power(expr)
        if power.is_Rational and power.p < 0:
            return self._print_Mul(expr)
        if power is sp.S.Half:
            return f"sqrt({self.write(base)})"
        return f"{self._operand(base)}^{self._operand(power)}"

    def _operand(self, expr: sp.Expr) -> str:
        bare = _is_plain_base(expr) or isinstance(expr, (sp.Function, sp.CRootOf))
        bare = bare or self._is_named(expr)
        return self.write(expr) if bare else f"({self.write(expr)})"

    def _print_Symbol(self, expr: sp.Symbol) -> str:
        letter, mark, index = expr.name.partition("_")
        return GREEK_BY_NAME.get(letter, letter) + mark + index if on_a_page() else expr.name

    _print_Dummy = _print_Symbol

    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return "1i" if self._is_taken("i") else "i"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Infinity(self, expr: sp.Expr) -> str:
        return "∞"

    def _print_NegativeInfinity(self, expr: sp.Expr) -> str:
        return "-∞"

    def _print_Abs(self, expr: sp.Expr) -> str:
        return f"abs({self.write(expr.args[0])})"

    def _print_ComplexRootOf(self, root: sp.CRootOf) -> str:
        return f"root({self._root_polynomial(root)}, {root.index})"

    def _print_RootSum(self, total: sp.RootSum) -> str:
        root, polynomial, summand = self._root_sum(total)
        return f"sum({self.write(summand)} over the roots {root} of {polynomial})"

    def _print_KroneckerDelta(self, delta: sp.Expr) -> str:
        inside = self.write(_offset(delta))
        return f"δ[{inside}]" if on_a_page() else f"δ({inside})"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        if not on_a_page():
            return self._print_Function(cases)
        return ", ".join(
            f"else {self.write(x)}"
            if test is sp.true
            else f"{self.write(x)} if {self._print(test)}"
            for x, test in cases.args
        )

    def _print_Heaviside(self, step: sp.Expr) -> str:
        return f"step({self.write(step.args[0])})"

    def _print_atan2(self, angle: sp.Expr) -> str:
        y, x = angle.args
        if on_a_page():
            return f"∠({self.write(x + sp.I * y)})"
        return f"atan2({self.write(y)}, {self.write(x)})"

    def _print_DiracDelta(self, delta: sp.Expr) -> str:
        order = int(delta.args[1]) if len(delta.args) > 1 else 0
        primes = "'" * order
        return f"δ{primes}({self.write(delta.args[0])})"


class LatexPrinter(_Textbook, SympyLatexPrinter):
    """Math-mode LaTeX."""

    def _in_full(self, expr: Any, **options: Any) -> str:
        # These two would print themselves, whatever the symbols beside them are called.
        if expr is sp.I:
            return self._constant("i")
        return self._constant("e") if expr is sp.E else super()._in_full(expr, **options)

    def _constant(self, letter: str) -> str:
        return rf"\mathrm{{{letter}}}" if self._is_taken(letter) else letter

    def enclose(self, written: str) -> str:
        return rf"\left({written}\right)"

    def _monomial(self, factors: list[str], denominator: int) -> str:
        above = _juxtaposed(factors)
        return above if denominator == 1 else rf"\frac{{{above}}}{{{digits(denominator)}}}"

    def _fraction(self, product: Product) -> str:
        if not product.below:
            return self._juxtapose(product.above)
        # A book writes (1/2) e^{-t} cos t, with the functions of time beside a numerical fraction.
        beside = [
            f
            for f in product.above
            if isinstance(f, sp.Function) or (f.is_Pow and not f.exp.is_number)
        ]
        if any(f.is_Pow and f.exp is sp.S.Half for f in product.above):  # and (√3/2) t
            beside = [f for f in product.above if f in beside or (f.is_Symbol and f.name == "t")]
        if not all(factor.is_number for factor in product.below):
            beside = []
        above = [f for f in product.above if f not in beside] or [sp.S.One]
        top, bottom = (
            self.write(side[0]) if len(side) == 1 else self._juxtapose(side)
            for side in (above, product.below)
        )
        after = self._juxtapose(beside)
        joint = r" \cdot " if after[:1].isdigit() else " "
        return rf"\frac{{{top}}}{{{bottom}}}{joint}{after}".rstrip()

    def _juxtapose(self, factors: list[sp.Expr]) -> str:
        return _juxtaposed(list(map(self._factor, factors)))

    def _print_Pow(self, expr: sp.Expr) -> str:
        base, power = _base_and_power(expr)
        if power.is_Rational and power.p < 0:
            return self._print_Mul(expr)
        if power is sp.S.Half:
            return rf"\sqrt{{{self.write(base)}}}"
        exponent = f"{power.p}/{power.q}" if power.is_Rational and power.q > 1 else None
        exponent = exponent or self.write(power)
        if isinstance(base, (sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh)) and power.is_Integer:
            return self._print_Function(base, exponent)
        bare = _is_plain_base(base) or isinstance(base, (sp.Abs, sp.CRootOf))
        bare = bare or self._is_named(base)
        return f"{self.write(base) if bare else self.enclose(self.write(base))}^{{{exponent}}}"

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return latex_name(expr.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, expr: sp.Expr, exp: str | None = None) -> str:
        name = expr.func.__name__
        if isinstance(expr, AppliedUndef):
            head = latex_name(name)
        elif re.fullmatch("(sin|cos|tan|cot)h?|arg", name):
            head = "\\" + name
        elif re.fullmatch("a(sin|cos|tan)", name):
            head = r"\arc" + name[1:]
        else:
            return super()._print_Function(expr, exp)
        head += f"^{{{exp}}}" if exp else ""
        return head + _arguments(", ".join(map(self.write, expr.args)))

    def _print_log(self, expr: sp.Expr, exp: str | None = None) -> str:
        return r"\ln" + _arguments(self.write(expr.args[0]))

    def _print_ExpBase(self, expr: sp.Expr, exp: str | None = None) -> str:
        product = self._ordering.product(expr.args[0])
        exponent = self.write(expr.args[0])
        if len(product.below) == 1:
            above, below = self._juxtapose(product.above), self._juxtapose(product.below)
            exponent = f"{'-' * product.negative}{above}/{below}"
        return f"{self.write(sp.E)}^{{{exponent}}}"

    def _print_Heaviside(self, expr: sp.Expr, exp: str | None = None) -> str:
        return r"\mathbf{1}" + _arguments(self.write(expr.args[0]))

    def _print_Float(self, expr: sp.Float) -> str:
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", super()._print_Float(expr))

    def _print_ComplexRootOf(self, root: sp.CRootOf) -> str:
        return rf"\operatorname{{root}}_{{{root.index}}}" + self.enclose(
            self._root_polynomial(root)
        )

    def _print_RootSum(self, total: sp.RootSum) -> str:
        root, polynomial, summand = self._root_sum(total)
        body = self.enclose(self.write(summand)) if summand.is_Add else self.write(summand)
        body = self.enclose(body) if body.startswith("-") else body
        return rf"\sum_{{{root} \,:\, {polynomial} = 0}} {body}"

    def _print_KroneckerDelta(self, delta: sp.Expr, exp: str | None = None) -> str:
        return rf"\delta[{self.write(_offset(delta))}]"

    def _print_atan2(self, angle: sp.Expr, exp: str | None = None) -> str:
        y, x = angle.args
        return r"\angle" + _arguments(self.write(x + sp.I * y))

    def _print_DiracDelta(self, delta: sp.Expr, exp: str | None = None) -> str:
        order = int(delta.args[1]) if len(delta.args) > 1 else 0
        mark = "'" * order if order < 3 else f"^{{({order})}}"
        return rf"\delta{mark}" + _arguments(self.write(delta.args[0]))


def _juxtaposed(factors: list[str]) -> str:
    pieces = factors[:1]
    for before, written in pairwise(factors):
        if written[0].isdigit() or written.startswith(r"\frac"):
            pieces.append(r"\cdot")
        elif (
            written.startswith(r"\mathit")
            or before.startswith(r"\mathit")
            or before.endswith(r"{\ldots}")
        ):
            pieces.append(r"\,")
        elif before.startswith(r"\sqrt") and written[0].isalpha():
            pieces.append(r"\,")  # or the letter would seem to be under the root
        pieces.append(written)
    return " ".join(pieces)


def _arguments(written: str) -> str:
    return rf"\left({written}\right)" if r"\frac" in written else f"({written})"


def _offset(delta: sp.Expr) -> sp.Expr:
    """Return k - 2 for the pulse at k = 2, whichever way round sympy holds its arguments."""
    first, second = delta.args[:2]
    return second - first if first.is_number else first - second
