"""Sums and products of plain symbols, put together in the order that sympy would give them.

sympy's constructors look for like terms and sort by comparing trees, which takes far longer than
computing the polynomial did. Here the parts are known to be distinct, and sort by tuples.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cmp_to_key
from inspect import unwrap
from itertools import pairwise
from operator import itemgetter
from typing import Any

import sympy as sp
from flint import fmpq

from symlti.runtime import checkpoint

Key = tuple[Any, ...]
Keyed = tuple[Key, sp.Expr]

_new = sp.Expr.__new__
_integer = unwrap(sp.Integer.__new__)  # past sympy's cache, which long polynomials would flood
_sympys_order = cmp_to_key(sp.Basic.compare)
SYMBOLS = (sp.Symbol, sp.Dummy)
_SYMBOL, _POWER, _PRODUCT, _SUM, _DUMMY = 4, 5, 6, 7, 8  # four classes of numbers come first
_MOST_MONOMIALS = 20_000  # that are kept for other terms to share


def _node(kind: type[sp.Expr], args: Sequence[sp.Expr]) -> sp.Expr:
    node = _new(kind, *args)
    node.is_commutative = True
    return node


def _number_key(c: sp.Rational) -> Key:
    if c.q == 1:
        return (1,) if c.p == -1 else (2, c.p)
    return (0,) if c is sp.S.Half else (3, c.p, c.q)


def raised(base: sp.Expr, exponent: int) -> sp.Expr:
    """Return a nonzero power of a symbol or a sum."""
    return base if exponent == 1 else _node(sp.Pow, (base, sp.Integer(exponent)))


def _number(written: str) -> Keyed:
    if len(written) < 600 and "/" not in written:  # Python limits the digits that it reads
        value = int(written)
        return (1,) if value == -1 else (2, value), _integer(sp.Integer, value)
    fraction = fmpq(written)
    number = sp.Rational(int(fraction.p), int(fraction.q))
    return _number_key(number), number


class Assembler(dict[str, Keyed]):
    """Builds expressions in some symbols. It maps a factor of a term, such as `x3^2`, to sympy."""

    def __init__(self, symbols: Mapping[str, sp.Symbol]) -> None:
        """Take the symbols by the names that polynomials have for them: x0, x1, and so on."""
        self._symbols = symbols
        ordered = sorted(set(symbols.values()), key=_sympys_order)
        self._ranks = {symbol: rank for rank, symbol in enumerate(ordered)}
        self._monomials: dict[str, tuple[Key, tuple[sp.Expr, ...]]] = {}

    def __missing__(self, written: str) -> Keyed:
        if written[0] != "x":
            found = self[written] = _number(written)
            return found
        name, _, exponent = written.partition("^")
        factor = raised(self._symbols[name], int(exponent or 1))
        found = self[written] = self._key(factor), factor
        return found

    def _monomial(self, written: str) -> tuple[Key, tuple[sp.Expr, ...]]:
        keys, args = zip(*sorted(map(self.__getitem__, written.split("*"))), strict=True)
        if len(self._monomials) < _MOST_MONOMIALS:
            self._monomials[written] = keys, args
        return keys, args

    def _key(self, x: sp.Expr) -> Key:
        kind = type(x)
        if kind in SYMBOLS:
            return _SYMBOL if kind is sp.Symbol else _DUMMY, self._ranks[x]
        if kind is sp.Pow:
            return _POWER, *map(self._key, x.args)
        if kind is sp.Mul:
            return _PRODUCT, len(x.args), *map(self._key, x.args)
        # Sums mostly differ in length, so only a tie is left to sympy.
        return (_SUM, len(x.args), _sympys_order(x)) if kind is sp.Add else _number_key(x)

    def polynomial(self, p: object) -> sp.Expr:
        """Return one of FLINT's polynomials. Its text is far cheaper to get than its exponents."""
        written = str(p).replace(" ", "").replace("-x", "-1*x").replace("-", "+-").lstrip("+")
        terms, known, product = [], self._monomials.get, sp.Mul
        for count, term in enumerate(written.split("+"), 1):
            if not count % 1000:
                checkpoint()
            head, _, rest = term.partition("*")
            if not rest:
                terms.append(self[term])
                continue
            if head[0] == "x":
                first: Key = (_SYMBOL,)  # after the products that begin with a number
                keys, args = known(term) or self._monomial(term)
            else:
                first, number = self[head]
                keys, args = known(rest) or self._monomial(rest)
                args = (number, *args)
            terms.append(((_PRODUCT, len(args), first, keys), _node(product, args)))
        terms.sort(key=itemgetter(0))
        return _joined(sp.Add, [term for _, term in terms])

    def combined(self, kind: type[sp.Expr], parts: Iterable[sp.Expr]) -> sp.Expr:
        """Return the `Add` or `Mul` of parts with no like terms or bases, and one number at most.

        sympy multiplies out a number times one sum. That product is not for this method.
        """
        identity = kind.identity
        args = [x for part in parts for x in (part.args if type(part) is kind else (part,))]
        return _joined(kind, sorted([x for x in args if x is not identity], key=self._key))


def _joined(kind: type[sp.Expr], args: Sequence[sp.Expr]) -> sp.Expr:
    return _node(kind, args) if len(args) > 1 else args[0] if args else kind.identity


@cache
def order_is_known() -> bool:
    """Say whether the installed sympy sorts as the keys do. If not, its constructors are used."""
    assembler = Assembler({"x0": sp.Symbol("s"), "x1": sp.Symbol("z"), "x2": sp.Dummy()})
    found = assembler.polynomial("1/2*x0 - x0 - 2*x0 - 1/3*x0 + x0 + x1^2 + x1^3 + x0^2*x1").args
    return all(
        a.compare(b) < 0
        for parts in ((*found, _node(sp.Add, found), assembler["x2"][1]), found[-1].args)
        for a, b in pairwise(parts)
    )
