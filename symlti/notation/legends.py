"""Conditions that stay readable: decimals for long numbers, and names for long polynomials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count, pairwise

import sympy as sp
from mpmath.libmp import prec_to_dps
from sympy.logic.boolalg import Boolean

from symlti.notation.conditions import relations_in
from symlti.notation.expressions import other_ordering
from symlti.notation.objects import latex, text
from symlti.notation.ordering import natural_key
from symlti.sympy_internals import arguments, bits_of, verbatim

_LONGEST_NUMBER = 24  # characters; a longer one stands behind its decimals
_LONGEST_FRACTION = 8
_LONGEST_WHOLE = 7  # digits; a larger number gets a power of ten
_LONGEST_EXACT = 240  # characters; a longer exact form is left to `.expr`
_FEWEST_NAMED = 6  # terms of a sum that is named because it occurs twice
_MOST_WRITTEN = 150  # terms of a sum that is still written out

_X = sp.Symbol("x")

Runs = list[str | sp.Basic]  # words, and the mathematics between them


class Rounded(sp.Float):
    """A decimal that keeps its trailing zeros, since they are significant."""

    def _sympystr(self, printer: object) -> str:
        return sp.StrPrinter({"full_prec": True}).doprint(sp.Float(self, self.digits)).rstrip(".")

    def _latex(self, printer: object) -> str:
        mantissa, _, exponent = self._sympystr(printer).partition("e")
        return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa

    @property
    def digits(self) -> int:
        return prec_to_dps(bits_of(self))


class Legend:
    """Shortens the conditions of one display, and says afterwards what it has done."""

    def __init__(self, booleans: Sequence[Boolean]) -> None:
        relations = [relation for boolean in booleans for relation in relations_in(boolean)]
        sides = list(dict.fromkeys(side for relation in relations for side in relation.args))
        self._names = _named_sums([side for relation in relations for side in relation.args])
        self._bounded = solved = {r.rhs: r.lhs for r in relations if r.lhs.is_Symbol}
        numbers = [x for x in sides if _is_plainly_constant(x) and x.is_number]
        self._decimals = _decimals(
            numbers, [x for x in numbers if _is_long(x) and (x in solved or not x.is_Rational)]
        )

    def shown(self, boolean: Boolean) -> Boolean:
        """Return the condition as it is displayed."""
        if not (self._names or self._decimals) or not boolean.args:
            return boolean
        if not boolean.is_Relational:
            return verbatim(type(boolean), [self.shown(part) for part in boolean.args])
        return verbatim(type(boolean), [self._side(side) for side in boolean.args])

    def _side(self, x: sp.Expr) -> sp.Expr:
        if x in self._decimals or x in self._names:
            return self._decimals[x] if x in self._decimals else self._names[x]
        return sp.Mul(*[self._names.get(f, f) for f in x.args]) if x.is_Mul and self._names else x

    def rounding(self) -> Runs:
        """Return the remark that gives the rounded numbers exactly, if there are any."""
        groups: dict[sp.Basic | None, list[sp.Expr]] = {}
        for x, decimal in self._decimals.items():
            exact = x.poly.as_expr(self._bounded.get(x, _X)) if isinstance(x, sp.CRootOf) else x
            is_short = "…" not in text(exact) and len(text(exact)) <= _LONGEST_EXACT
            groups.setdefault(exact if is_short else None, []).append(decimal)
        runs: Runs = []
        for exact, decimals in groups.items():
            listed = _between(decimals, ", ")
            if exact is None:
                continue
            if exact.is_number:
                runs += ["; ", *listed, " is ", exact]
            else:
                runs += [
                    "; ",
                    *listed,
                    " are roots of " if decimals[1:] else " is a root of ",
                    exact,
                ]
        if None in groups and other_ordering.get():  # a page in decimals
            return ["rounded: ", *runs[1:]] if runs else ["rounded"]
        if None in groups:
            runs += ["; ", ".expr is exact"]
        return ["rounded: ", *runs[1:]] if runs else []

    def definitions(self) -> list[Runs]:
        """Return what each name stands for."""
        found: list[Runs] = []
        for total, name in self._names.items():
            if len(total.args) <= _MOST_WRITTEN:
                found.append([name, " = ", total])
                continue
            names = sorted(_symbols(total), key=lambda x: natural_key(x.name))
            size = f" with {len(total.args):,} terms (see .expr)"
            found.append([name, " is a polynomial in ", *_between(names, ", "), size])
        return found


def runs_text(runs: Runs) -> str:
    return "".join(run if isinstance(run, str) else text(run) for run in runs)


def runs_latex(runs: Runs, words: Callable[[str], str] = lambda x: rf"\text{{{x}}}") -> str:
    return "".join(
        latex(run) if not isinstance(run, str) else run if run == " = " else words(run)
        for run in runs
    )


def _between(parts: Sequence[sp.Basic], joint: str) -> Runs:
    return [run for part in parts for run in (joint, part)][1:]


def _is_plainly_constant(x: sp.Expr) -> bool:
    """Spare a long polynomial sympy's search through all of it."""
    return not (x.is_Add and len(x.args) > _MOST_WRITTEN and x.args[-1].free_symbols)


def _is_long(x: sp.Expr) -> bool:
    if x.is_Rational and other_ordering.get():  # it is written as a decimal anyway
        return False
    if x.is_Rational:
        return x.q > 1 and max(abs(x.p), 9) * x.q >= 10 ** (_LONGEST_FRACTION - 2)
    if isinstance(x, sp.CRootOf):
        return True
    return "…" in text(x) or len(text(x)) > _LONGEST_NUMBER


def _decimals(numbers: list[sp.Expr], long: list[sp.Expr]) -> dict[sp.Expr, sp.Float]:
    """Round the long numbers to four digits, or to as many as keep all the numbers apart."""
    if not long:
        return {}
    values = {x: value for x in numbers if (value := x.evalf(45)).is_Number}
    ordered = sorted(values, key=values.__getitem__)
    for digits in range(4, 41):
        written = {x: _rounded(values[x], digits) for x in ordered}
        if all(written[x] != written[y] for x, y in pairwise(ordered) if x in long or y in long):
            break
    return {x: written[x] for x in ordered if x in long}


def _rounded(value: sp.Expr, digits: int) -> Rounded:
    """Write 40589, and not 4.059e+4."""
    if 10**digits <= abs(value) < 10**_LONGEST_WHOLE:
        digits = len(str(int(abs(value) + sp.S.Half)))
    return Rounded(str(value.evalf(digits)), digits)


def _named_sums(sides: list[sp.Expr]) -> dict[sp.Expr, sp.Symbol]:
    factors = [f for side in sides for f in sp.Mul.make_args(side)]
    counts = Counter(f for f in factors if f.is_Add and len(f.args) >= _FEWEST_NAMED)
    long = [f for f, n in counts.items() if n > 1 or len(f.args) > _MOST_WRITTEN]
    long = [f for f in long if _symbols(f)]
    taken = {x.name for side in sides for x in _symbols(side)} if long else set()
    names = (sp.Symbol(f"p_{k}") for k in count(1) if not {f"p_{k}", f"p{k}"} & taken)
    return dict(zip(sorted(long, key=lambda f: len(f.args)), names, strict=False))


def _symbols(x: sp.Basic) -> set[sp.Symbol]:
    """Return the free symbols, in a fraction of sympy's time on a long polynomial."""
    level, seen = {id(x): x}, set()
    while level:
        seen |= {y for y in level.values() if not (y.is_Add or y.is_Mul or y.is_Pow)}
        sums = (y for y in level.values() if y.is_Add or y.is_Mul or y.is_Pow)
        level = {id(part): part for y in sums for part in arguments(y)}
    return set().union(*(y.free_symbols for y in seen))
