"""Matrices of exact numbers: layout and arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, overload

import sympy as sp
from flint import fmpq, fmpq_mat
from sympy.polys.matrices import DomainMatrix

from symlti.algebra.field.from_sympy import Converter
from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import MPoly, gcd_of, key_of, lcm_of
from symlti.algebra.field.scalar import Scalar, all_zero
from symlti.runtime import checkpoint
from symlti.sympy_internals import (
    is_rational_matrix,
    rational_entries,
)

Index = slice | Sequence[int]


class Mat:
    """An immutable matrix. `@` multiplies matrices and `*` scales; empty shapes are fine.

    A matrix of rational numbers is kept as FLINT's `fmpq_mat`, in `.numeric`.
    """

    __slots__ = ("_entries", "cols", "numeric", "rows")

    def __init__(self, entries: Iterable[Iterable[Scalar | int | Fraction]], cols: int = 0) -> None:
        """Take the rows. `cols` matters only when there are none."""
        rows = [[x if type(x) is Scalar else Scalar.of(x) for x in row] for row in entries]
        self.rows, self.cols = len(rows), len(rows[0]) if rows else cols
        self._entries: list[list[Scalar]] | None = rows
        self.numeric: Any = None
        if all(x.is_rational() for row in rows for x in row):
            flat = [x.as_rational() for row in rows for x in row]
            self.numeric = fmpq_mat(self.rows, self.cols, flat)

    @staticmethod
    def wrap(numeric: Any) -> Mat:
        new = Mat.__new__(Mat)
        new.rows, new.cols = numeric.nrows(), numeric.ncols()
        new.numeric, new._entries = numeric, None
        return new

    @staticmethod
    def zeros(rows: int, cols: int) -> Mat:
        return Mat.wrap(fmpq_mat(rows, cols))

    @staticmethod
    def eye(n: int) -> Mat:
        numeric = fmpq_mat(n, n)
        for i in range(n):
            numeric[i, i] = 1
        return Mat.wrap(numeric)

    @staticmethod
    def column(entries: Iterable[Scalar | int | Fraction]) -> Mat:
        return Mat([[x] for x in entries], 1)

    @staticmethod
    def diagonal(entries: Sequence[Scalar | int | Fraction]) -> Mat:
        n = len(entries)
        return Mat([[x if i == j else 0 for j in range(n)] for i, x in enumerate(entries)])

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.cols

    def tolist(self) -> list[list[Scalar]]:
        """Return the rows. They are shared: copy before changing them."""
        if self._entries is None:
            constant = current().context.constant
            self._entries = [
                [Scalar(constant(x.p), constant(x.q)) for x in row] for row in self.numeric.tolist()
            ]
        return self._entries

    def flat(self) -> list[Scalar]:
        return [x for row in self.tolist() for x in row]

    def columns(self) -> list[Mat]:
        return [self[:, [j]] for j in range(self.cols)]

    @overload
    def __getitem__(self, key: tuple[int, int]) -> Scalar: ...
    @overload
    def __getitem__(
        self, key: tuple[Index, Index] | tuple[int, Index] | tuple[Index, int]
    ) -> Mat: ...
    def __getitem__(self, key: tuple[int | Index, int | Index]) -> Scalar | Mat:
        i, j = key
        if isinstance(i, int) and isinstance(j, int):
            if self._entries is None:
                return Scalar.of(self.numeric[range(self.rows)[i], range(self.cols)[j]])
            return self._entries[i][j]
        rows, cols = _indices(i, self.rows), _indices(j, self.cols)
        if self.numeric is not None:
            picked = [self.numeric[r, c] for r in rows for c in cols]
            return Mat.wrap(fmpq_mat(len(rows), len(cols), picked))
        entries = self.tolist()
        return Mat([[entries[r][c] for c in cols] for r in rows], len(cols))

    def map(self, change: Callable[[Scalar], Scalar]) -> Mat:
        return Mat([[change(x) for x in row] for row in self.tolist()], self.cols)

    def reduced(self) -> Mat:
        """Return the same matrix, rewritten by the equations of the current branch."""
        return self if self.numeric is not None or not current().rules else self.map(Scalar.reduced)

    @property
    def T(self) -> Mat:
        if self.numeric is not None:
            return Mat.wrap(self.numeric.transpose())
        return Mat(zip(*self.tolist(), strict=True))

    @property
    def H(self) -> Mat:
        """The conjugate transpose."""
        return self.T if self.is_real() else self.T.map(Scalar.conjugate)

    def is_real(self) -> bool:
        return self.numeric is not None or all(x.is_real() for x in self.flat())

    def trace(self) -> Scalar:
        return sum((self[i, i] for i in range(self.rows)), Scalar.of(0))

    def __add__(self, other: Mat) -> Mat:
        if self.numeric is not None and other.numeric is not None:
            return Mat.wrap(self.numeric + other.numeric)
        pairs = zip(self.tolist(), other.tolist(), strict=True)
        return Mat([[x + y for x, y in zip(*pair, strict=True)] for pair in pairs], self.cols)

    def __neg__(self) -> Mat:
        return self.map(Scalar.__neg__) if self.numeric is None else Mat.wrap(-self.numeric)

    def __sub__(self, other: Mat) -> Mat:
        return self + -other

    def __mul__(self, factor: Scalar | int | Fraction) -> Mat:
        scale = Scalar.of(factor)
        if self.numeric is not None and scale.is_rational():
            return Mat.wrap(self.numeric * scale.as_rational())
        return self.map(scale.__mul__)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar | int | Fraction) -> Mat:
        return self * Scalar.of(divisor).inverse()

    def __matmul__(self, other: Mat) -> Mat:
        assert self.cols == other.rows, (self.shape, other.shape)
        if self.numeric is not None and other.numeric is not None:
            return Mat.wrap(self.numeric * other.numeric)
        if not self.rows or not other.cols:
            return Mat.zeros(self.rows, other.cols)
        columns = list(zip(*other.tolist(), strict=True))
        if any(map(_has_many_denominators, columns)):
            return Mat([_dot(row, column) for column in columns] for row in self.tolist())
        # Over common denominators, each entry costs one gcd and not one for each term.
        zero = current().zero
        right = list(map(cleared, columns))
        product = []
        for row in self.tolist():
            checkpoint()
            nums, den = cleared(row)
            terms = [(k, p) for k, p in enumerate(nums) if p]
            product.append(
                [
                    Scalar.fraction(sum((p * qs[k] for k, p in terms if qs[k]), zero), den * below)
                    for qs, below in right
                ]
            )
        return Mat(product)

    def __pow__(self, power: int) -> Mat:
        if power <= 1:
            return self if power else Mat.eye(self.rows)
        half = self ** (power // 2)
        return half @ half @ self if power % 2 else half @ half

    def __eq__(self, other: object) -> bool:
        """Compare as written, without asking: True proves equality, False proves nothing."""
        if not isinstance(other, Mat):
            return NotImplemented
        if self.numeric is not None and other.numeric is not None:
            return bool(self.numeric == other.numeric)
        return self.shape == other.shape and self.tolist() == other.tolist()

    __hash__ = None  # type: ignore[assignment]

    def is_zero(self) -> bool:
        """Ask, as one question, whether every entry is zero."""
        if self.numeric is not None:
            return bool(self.numeric == fmpq_mat(self.rows, self.cols))
        return all_zero(self.flat())

    def to_sympy(self, variable: sp.Symbol | None = None) -> sp.Matrix:
        if self.numeric is None:
            return sp.Matrix(self.rows, self.cols, [x.to_sympy(variable) for x in self.flat()])
        # sympy keeps such a matrix over QQ too. By way of Rational it would take every gcd again.
        rows = self.numeric.tolist()
        if sp.QQ.dtype is not fmpq:
            rows = [[sp.QQ(int(x.p), int(x.q)) for x in row] for row in rows]
        return DomainMatrix(rows, self.shape, sp.QQ, fmt="sparse").to_Matrix()

    def __repr__(self) -> str:
        return f"Mat({self.tolist()})"


def _indices(index: int | Index, length: int) -> Sequence[int]:
    if isinstance(index, slice):
        return range(length)[index]
    return [range(length)[i] for i in ([index] if isinstance(index, int) else index)]


def _has_many_denominators(entries: Sequence[Scalar]) -> bool:
    """Say whether a common denominator would be much longer than any that is there."""
    return len({key_of(x.den) for x in entries if len(x.den) > 8}) > 3


def _dot(row: Sequence[Scalar], column: Sequence[Scalar]) -> Scalar:
    total = Scalar.of(0)
    for x, y in zip(row, column, strict=True):
        checkpoint()
        total += x * y
    return total


def cleared(entries: Sequence[Scalar]) -> tuple[list[MPoly], MPoly]:
    """Return the numerators over the least common denominator, and that denominator."""
    den = lcm_of((x.den for x in entries), current().one)
    if den.is_one():
        return [x.num for x in entries], den
    return [x.num * (den / x.den) if x.num else x.num for x in entries], den


def primitive(entries: Sequence[Scalar]) -> tuple[Scalar, list[MPoly]]:
    """Return `(c, v)` with `entries = c * v`, for polynomials v with no common factor."""
    nums, den = cleared(entries)
    content = gcd_of(nums) if nums else den
    if content and not content.is_one():
        nums = [p / content for p in nums]
    return Scalar(content, den), nums


def matrix(M: sp.MatrixBase, variable: sp.Symbol | None = None) -> Mat:
    """Return the exact matrix for a sympy one, taking as given that its entries are defined.

    A symbol is a parameter unless it is named as `variable`.
    """
    if is_rational_matrix(M):
        flat = rational_entries(M)
        if sp.QQ.dtype is not fmpq:
            flat = [fmpq(int(x.numerator), int(x.denominator)) for x in flat]
        return Mat.wrap(fmpq_mat(M.rows, M.cols, flat))
    convert = Converter(variable)
    entries, zero = M.todok(), Scalar.of(0)
    convert.declare(entries.values())
    rows = [[zero] * M.cols for _ in range(M.rows)]
    for i, j in sorted(entries):
        rows[i][j] = convert(entries[i, j])
    return Mat(rows, M.cols)


def admit_entries(M: sp.MatrixBase) -> None:
    """Check the entries and take as given that they are defined, as `matrix` would."""
    if not is_rational_matrix(M):
        convert, entries = Converter(), M.todok()
        for place in sorted(place for place, x in entries.items() if not x.is_Rational):
            convert(entries[place])


def vstack(*parts: Mat) -> Mat:
    cols = parts[0].cols
    assert all(part.cols == cols for part in parts), [part.shape for part in parts]
    if all(part.numeric is not None for part in parts):
        flat = [x for part in parts for x in part.numeric.entries()]
        return Mat.wrap(fmpq_mat(sum(part.rows for part in parts), cols, flat))
    return Mat([row for part in parts for row in part.tolist()], cols)


def hstack(*parts: Mat) -> Mat:
    if all(part.numeric is not None for part in parts):
        return vstack(*[part.T for part in parts]).T
    rows = zip(*(part.tolist() for part in parts), strict=True)
    return Mat([x for piece in pieces for x in piece] for pieces in rows)


def block(rows: Sequence[Sequence[Mat]]) -> Mat:
    return vstack(*[hstack(*row) for row in rows])


def block_diagonal(*parts: Mat) -> Mat:
    if not parts:
        return Mat.zeros(0, 0)
    return block(
        [
            [part if i == j else Mat.zeros(part.rows, other.cols) for j, other in enumerate(parts)]
            for i, part in enumerate(parts)
        ]
    )
