"""Any argument as an exact sympy value."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.reading.evaluation.grids import Grid, as_scalar, count_entries
from symlti.reading.grammar.input_limits import check_shape
from symlti.reading.grammar.source import Fault, Source
from symlti.reading.python_objects import Exact, describe_object
from symlti.runtime import checkpoint
from symlti.sympy_internals import (
    is_rational_matrix,
)

if TYPE_CHECKING:
    from symlti.reading.text import Text


class Reader:
    """Reads the arguments of one call. `symbols` are the user's own, by name.

    Each method takes a value and the argument's name for messages. It returns exact sympy, free
    of floats and infinities, or raises InputError or LimitError.

    >>> Reader().matrix("[0 α; .5 −1]", "A")
    Matrix([
    [  0, alpha],
    [1/2,    -1]])
    """

    def __init__(
        self, symbols: Mapping[str, sp.Symbol] = MappingProxyType({}), **dialect: bool
    ) -> None:
        self.symbols = dict(symbols)
        self.dialect = dialect
        self.remarks: list[str] = []  # what it has warned of in text

    def for_signals(self) -> Reader:
        """Return a reader of functions of time, in which `δ(t)` and `u(t)` have a meaning."""
        return Reader(self.symbols, signal=True)

    def for_answers(self, loose: bool = False) -> Reader:
        """Return a reader of answers. They have no new names, so `ab` is a product of known ones.

        With `loose` a space between the factors of an entry multiplies, as in `[2 a; t e^(-t)]`.
        """
        return Reader(self.symbols, signal=True, answer=True, loose=loose)

    def matrix(
        self, value: Any, name: str, flat: Literal["column", "row"] | None = None, identity: int = 0
    ) -> sp.ImmutableMatrix:
        """Return a matrix. `flat` lays out a flat list or array; text keeps its shape.

        `identity` is the size of the matrix that `I` stands for in text, if it stands for one.
        """
        if isinstance(value, str):
            with self._text(value, name) as text:
                return text.matrix(flat == "column", identity).to_sympy()
        with self._objects(name) as exact:
            if isinstance(value, sp.MatrixBase):
                check_shape(*value.shape)
                if isinstance(value, (sp.Matrix, sp.ImmutableMatrix)) and (
                    is_rational_matrix(value) or exact.takes_as_they_are(value.values())
                ):
                    return value if isinstance(value, sp.ImmutableMatrix) else value.as_immutable()
            return self._grid(value, name, exact, flat).to_sympy()

    def expression(self, value: Any, name: str) -> sp.Expr:
        """Return one scalar. In text a space multiplies."""
        if isinstance(value, str):
            with self._text(value, name) as text:
                grid = text.expressions(needs_variable=False)
        else:
            with self._objects(name) as exact:
                grid = self._grid(value, name, exact, None)
        if not grid.is_scalar:
            raise InputError(f"{name} must be one value, not a {grid.shape} matrix.")
        return grid.entries[0]

    def expressions(self, value: Any, name: str) -> sp.ImmutableMatrix:
        """Return a matrix of functions of s, z, t or k. Text without brackets is one of them."""
        if isinstance(value, str):
            with self._text(value, name) as text:
                return text.expressions(needs_variable=True).to_sympy()
        return self.matrix(value, name, flat="column")

    def vector(self, value: Any, name: str) -> list[sp.Expr]:
        """Return a flat list of scalars. In text, `a ± b` gives two."""
        if isinstance(value, str):
            with self._text(value, name, listing=True) as text:
                return text.vector()
        if isinstance(value, (set, frozenset, sp.FiniteSet)):
            return sorted(self.vector(list(value), name), key=sp.default_sort_key)
        if isinstance(value, (list, tuple)) and any(_has_plus_minus(x) for x in value):
            parts = (x if _has_plus_minus(x) else [x] for x in value)
            return [entry for part in parts for entry in self.vector(part, name)]
        with self._objects(name) as exact:
            grid = self._grid(value, name, exact, None)
        if min(grid.rows, grid.columns) > 1:
            raise InputError(f"{name} must be a flat list, not a {grid.shape} matrix.")
        return grid.entries

    def condition(self, value: Any, name: str) -> Boolean:
        """Return a sympy boolean. A list stands for all of its members together."""
        with self._objects(name) as exact:
            return self._condition(value, name, exact)

    def cases(self, value: str, name: str, of_lists: bool = False) -> list[tuple[str | None, str]]:
        """Return the text of the condition and value of each case, if the text has cases.

        The condition None is "otherwise". `of_lists` says that the values may hold commas.
        """
        from symlti.reading.grammar.signal_syntax import before_time_range
        from symlti.reading.piecewise import split_cases

        source = Source(value, name)
        with source.reporting():
            if not split_cases(before_time_range(source.text), of_lists):
                return []
            return split_cases(source.text, of_lists)

    def _condition(self, value: Any, name: str, exact: Exact) -> Boolean:
        if isinstance(value, str):
            with self._text(value, name, condition=True) as text:
                return text.condition()
        if isinstance(value, (list, tuple, set, frozenset)):
            return sp.And(*(self._condition(member, name, exact) for member in value))
        if isinstance(value, bool) or type(value).__name__ in ("bool", "bool_"):
            return sp.true if value else sp.false
        if _is_condition(value):
            return exact.sympy(value)
        raise Fault(f"expected a condition such as 'a > 0' but found {describe_object(value)}")

    @contextmanager
    def _text(self, value: str, name: str, **dialect: bool) -> Iterator[Text]:
        # Imported here, so that those who pass sympy matrices never pay for the parsers.
        from symlti.reading.text import Text

        source = Source(value, name)
        with source.reporting():
            yield Text(source, self.symbols, **self.dialect, **dialect)
        self.remarks += source.remarks.values()

    @contextmanager
    def _objects(self, name: str) -> Iterator[Exact]:
        exact = Exact(self.symbols)
        with Source("", name).reporting():
            yield exact
        exact.report(name)

    def _grid(self, value: Any, name: str, exact: Exact, flat: str | None) -> Grid:
        if isinstance(value, sp.MatrixExpr) and not isinstance(value, sp.MatrixBase):
            value = _explicit(value)
        if hasattr(value, "toarray") or hasattr(value, "to_numpy"):  # SciPy's sparse; pandas
            check_shape(*(*value.shape, 1, 1)[:2])
            value = value.toarray() if hasattr(value, "toarray") else value.to_numpy()
        shape = None if isinstance(value, sp.Indexed) else getattr(value, "shape", None)
        if isinstance(shape, (tuple, sp.Tuple)) and hasattr(value, "tolist"):
            if len(shape) > 2:
                raise Fault(f"expected a matrix but found an array of {len(shape)} dimensions")
            check_shape(*map(int, (*shape, 1, 1)[:2]))
            if len(shape) == 2 and 0 in shape:
                return Grid(int(shape[0]), int(shape[1]), [])
            value = _nested(value)
        if not _is_sequence(value):
            return as_scalar(self._entry(value, name, "", exact))
        rows = [_nested(row) for row in value]
        if not any(map(_is_sequence, rows)):
            check_shape(len(rows), 1)
            entries = [self._entry(x, name, f"entry {i}", exact) for i, x in enumerate(rows, 1)]
            grid = Grid(min(1, len(entries)), len(entries), entries)
            return grid.transposed() if flat == "column" else grid
        entries = []
        for i, row in enumerate(rows, 1):
            checkpoint()
            if not _is_sequence(row):
                raise Fault(f"row {i} is {describe_object(row)}, but other rows are lists")
            check_shape(len(rows), len(row))
            if len(row) != len(rows[0]):
                raise Fault(
                    f"row {i} has {count_entries(len(row))} but row 1 has {len(rows[0])}. "
                    "Every row needs the same number"
                )
            entries += [
                sp.Integer(x)
                if type(x) is int
                else self._entry(x, name, f"entry ({i}, {j})", exact)
                for j, x in enumerate(row, 1)
            ]
        return Grid(len(rows), len(rows[0]), entries)

    def _entry(self, value: Any, name: str, place: str, exact: Exact) -> sp.Expr:
        if isinstance(value, str):
            return self.expression(value, f"{place} of {name}" if place else name)
        if hasattr(value, "tolist") and getattr(value, "shape", None) in ((1, 1), (1,)):
            value = _nested(value)[0]
            value = value[0] if _is_sequence(value) else value
        try:
            return exact.scalar(value)
        except Fault as fault:
            fault.message = f"at {place}, {fault.message}" if place else fault.message
            raise


def _has_plus_minus(value: object) -> bool:
    return isinstance(value, str) and any(sign in value for sign in ("±", "+/-", "+-", "\\pm"))


def _is_sequence(value: object) -> bool:
    return isinstance(value, (list, tuple, range, sp.Tuple))


def _is_condition(value: object) -> bool:
    if isinstance(value, sp.logic.boolalg.BooleanFunction):
        return all(map(_is_condition, value.args))
    return isinstance(value, (sp.Rel, sp.logic.boolalg.BooleanAtom))


def _nested(value: Any) -> Any:
    """Return an array as lists. A float32 stays one, since as a double it would print longer."""
    if not (hasattr(value, "tolist") and hasattr(value, "shape")):
        return value
    dtype = getattr(value, "dtype", None)
    if dtype is None or dtype.kind not in "fc" or dtype.char in "dD":
        return value.tolist()
    if len(value.shape) == 2:
        return [[value[i, j] for j in range(value.shape[1])] for i in range(value.shape[0])]
    return list(value) if len(value.shape) == 1 else value[()]


def _explicit(expression: sp.MatrixExpr) -> sp.MatrixBase:
    if expression.has(sp.MatrixSymbol) or not all(sp.S(n).is_Integer for n in expression.shape):
        raise Fault("expected a matrix with explicit entries but found a matrix symbol")
    check_shape(*map(int, expression.shape))
    return expression.as_explicit()
