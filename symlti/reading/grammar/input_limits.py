"""The limits on input, and estimates that enforce them before the work is done."""

from __future__ import annotations

from math import comb, log2
from typing import NamedTuple

import sympy as sp

from symlti.reading.grammar.source import Excess
from symlti.runtime import checkpoint

MAX_DEPTH = 100
MAX_STATES = 500
MAX_ENTRIES = 2 * MAX_STATES**2
MAX_EXPONENT = 10_000
MAX_DIGITS = 4_000  # of a typed number; CPython refuses to convert much more
MAX_BITS = 150_000  # of a computed number: room for 9999^9999
MAX_RADICAND_BITS = 2_100  # sympy tries to factor whatever is under a root
MAX_FUNCTION_DEPTH = 6  # sympy's sign tests are exponential in it
MAX_NODES = 1_000_000
MAX_EXPANDED_BITS = 1 << 31
_BASE_WORK = 200_000


def check_shape(rows: int, columns: int) -> None:
    """Refuse a matrix that no system within the limit on states could need."""
    if min(rows, columns) > MAX_STATES or max(rows, columns, rows * columns) > MAX_ENTRIES:
        shape = f"{rows}×{columns} matrix" if max(rows, columns) < 10**12 else "matrix this large"
        raise Excess(f"a {shape} is over the limit of {MAX_STATES} states")


def bits(number: sp.Rational) -> float:
    """Return the binary logarithm of the larger of numerator and denominator."""
    return log2(max(abs(number.p), number.q))


class Size(NamedTuple):
    """Upper estimates for an expression; `terms` and `bits` hold once it is multiplied out."""

    nodes: int
    depth: int
    functions: int
    degree: int
    terms: int
    bits: float
    atoms: frozenset[sp.Expr] | None  # None when there are too many to be worth counting


class Budget:
    """Bounds the size of each value, and the arithmetic spent on one text.

    A unit of work is about one operation on small sympy expressions. The allowance grows with
    the length of the text, so the time to read it can grow no faster.
    """

    def __init__(self, length: int = 0) -> None:
        self._left = float(_BASE_WORK + 2 * length)
        # By identity, since comparing shared subtrees by value takes exponential time.
        self._sizes: dict[int, tuple[sp.Expr, Size]] = {}

    def spend(self, work: float) -> None:
        """Account for work that is about to be done."""
        checkpoint()
        if work > self._left:
            raise Excess("this takes more arithmetic than the limit for reading a text")
        self._left -= work

    def size(self, value: sp.Expr) -> Size:
        """Return the size of `value`, or refuse it."""
        if value.is_Rational:
            return check_size(Size(1, 0, 0, 0, 1, bits(value), frozenset()))
        if id(value) not in self._sizes:
            self._sizes[id(value)] = value, check_size(self._measure(value))
        return self._sizes[id(value)][1]

    def _measure(self, value: sp.Expr) -> Size:
        if not value.args or isinstance(value, sp.CRootOf):
            return Size(1, 0, 0, 1, 1, 0, frozenset([value]))
        parts = [self.size(part) for part in value.args]
        nodes = 1 + sum(part.nodes for part in parts)
        depth = 1 + max(part.depth for part in parts)
        functions = max(part.functions for part in parts)
        if value.is_Pow and value.exp.is_Rational:
            power = power_size(parts[0], -(-abs(value.exp.p) // value.exp.q))
            if not value.exp.is_Integer:
                power = power._replace(functions=functions + 1)
            return power._replace(nodes=nodes, depth=depth)
        if not (value.is_Add or value.is_Mul):
            return Size(nodes, depth, functions + 1, 1, 1, 0, frozenset([value]))
        atoms = _atoms(parts)
        if value.is_Add:
            degree = max(part.degree for part in parts)
            terms = sum(part.terms for part in parts)
            width = max(part.bits for part in parts) + log2(len(parts))
        else:
            degree = sum(part.degree for part in parts)
            width = sum(part.bits for part in parts)
            terms = 1
            for part in parts:
                terms = min(terms * part.terms, MAX_EXPANDED_BITS)
        if atoms is not None:
            terms = min(terms, comb(degree + len(atoms), len(atoms)))
        return Size(nodes, depth, functions, degree, terms, width, atoms)


def _atoms(parts: list[Size]) -> frozenset[sp.Expr] | None:
    atoms: frozenset[sp.Expr] = frozenset()
    for part in parts:
        if part.atoms is None or len(atoms := atoms | part.atoms) > 32:
            return None
    return atoms


def power_size(base: Size, exponent: int) -> Size:
    """Return the size of a power, which need not be computed to be measured."""
    if exponent > MAX_EXPONENT or base.degree * exponent > MAX_EXPONENT:
        raise Excess(f"an exponent is over the limit of {MAX_EXPONENT:,}")
    degree = base.degree * exponent
    terms = 1
    for count in range(1, min(exponent, base.terms - 1) + 1):
        terms = terms * (exponent + base.terms - count) // count
        if terms > MAX_EXPANDED_BITS:
            break
    if base.atoms is not None:
        terms = min(terms, comb(degree + len(base.atoms), len(base.atoms)))
    return base._replace(degree=degree, terms=terms, bits=base.bits * exponent)


def check_size(size: Size) -> Size:
    """Return `size` if it is within the limits."""
    if size.degree > MAX_EXPONENT:
        raise Excess(f"an exponent is over the limit of {MAX_EXPONENT:,}")
    if size.bits > MAX_BITS:
        raise Excess("a number is over the limit of 45,000 digits")
    if size.depth > 2 * MAX_DEPTH:
        raise Excess(f"the nesting is over the limit of {MAX_DEPTH} levels")
    if size.functions > MAX_FUNCTION_DEPTH:
        raise Excess(f"functions and roots are nested over the limit of {MAX_FUNCTION_DEPTH} deep")
    if size.nodes > MAX_NODES or size.terms * (size.bits + 64) > MAX_EXPANDED_BITS:
        raise Excess("multiplied out, this expression would be over the limit on size")
    return size
