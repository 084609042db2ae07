"""Reading matrices, periods and options, and checking that they fit together."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

import sympy as sp

from symlti.algebra import Mat, current, matrix, scalar
from symlti.errors import InputError, quoted
from symlti.logic import assume, reader
from symlti.logic.results.points import name_of, parameters_in
from symlti.notation import text
from symlti.reading import warn
from symlti.reading.grammar.names import GREEK_NAMES
from symlti.systems.models import StateSpace
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase

_warned: ContextVar[tuple[object, tuple[str, ...]]] = ContextVar("warned", default=(None, ()))


def read_timebase(dt: object) -> TimeBase:
    """Read `dt`. A symbolic period is taken to be positive."""
    if dt is None or isinstance(dt, bool):
        return DISCRETE if dt else CONTINUOUS
    period = reader().expression(dt, "dt")
    if period == 0:
        return CONTINUOUS
    exact = scalar(period)
    if not exact.is_real() or 1 not in exact.known_signs():
        raise InputError(f"dt is 0, True or a positive period, and {text(period)} is none of them.")
    assume(sp.Gt(period, 0, evaluate=False))
    return TimeBase(period)


def _plural(count: int, word: str) -> str:
    return f"{count} {word}{'s' * (count != 1)}"


def state_space(A: Any, B: Any = None, C: Any = None, D: Any = None, dt: Any = 0) -> StateSpace:
    """Read four matrices and check that they fit together."""
    read, written = reader().matrix, [M for M in (A, B, C, D) if isinstance(M, str)]
    A = read(A, "A")
    n = A.rows
    if A.cols != n:
        raise InputError(f"A is {A.rows}×{A.cols}. A must be square, with one row for each state.")
    B = None if B is None else read(B, "B", "column" if n != 1 else "row")
    C = None if C is None else read(C, "C", "row" if n != 1 else "column")
    if D is not None:
        D = read(D, "D", "row" if C is not None and C.rows == 1 else "column")
        if not n:  # a static gain: empty matrices take their shape from D
            B, C = (
                M if M is not None and len(M) else sp.ImmutableMatrix.zeros(*shape)
                for M, shape in ((B, (0, D.cols)), (C, (D.rows, 0)))
            )
    if B is not None and B.rows != n:
        hint = " Did you mean its transpose?" * (B.cols == n)
        raise InputError(
            f"B has {_plural(B.rows, 'row')} but A is {n}×{n}. "
            f"B needs one row for each state.{hint}"
        )
    if C is not None and C.cols != n:
        hint = " Did you mean its transpose?" * (C.rows == n)
        raise InputError(
            f"C has {_plural(C.cols, 'column')} but A is {n}×{n}. "
            f"C needs one column for each state.{hint}"
        )
    absent = D is None or (D.shape == (1, 1) and D[0, 0] == 0) or not len(D)
    if B is None or C is None:
        if not absent:
            raise InputError(
                f"D is given but {'B' if B is None else 'C'} is not. D needs both B and C."
            )
        D = None
    elif absent:
        D = sp.ImmutableMatrix.zeros(C.rows, B.cols)
    elif D.shape != (C.rows, B.cols):
        raise InputError(
            f"D is {D.rows}×{D.cols} but the system has {_plural(C.rows, 'output')} and "
            f"{_plural(B.cols, 'input')}. D must be {C.rows}×{B.cols}."
        )
    warn_of_time(A=A, B=B, C=C, D=D)
    _warn_of_products(written, (A, B, C, D))
    return StateSpace(A, B, C, D, read_timebase(dt).period)


def warn_once(message: str) -> None:
    """Warn once in a call. It may begin again, or branch, and keeps its plan when it does."""
    plan, messages = _warned.get()
    if plan is not current().plan:
        messages = ()
    if message not in messages:
        _warned.set((current().plan, (*messages, message)))
        warn(message)


def _warn_of_products(texts: list[str], matrices: Sequence[sp.ImmutableMatrix | None]) -> None:
    """Point out the RC in one matrix beside an R and a C in others. The reader sees only one."""
    typed = {word for text in texts for word in re.findall(r"\b[A-Za-z]{2,3}\b", text)}
    names = set(map(name_of, parameters_in(*matrices))) if typed else set()
    for name in sorted((typed & names) - GREEK_NAMES - reader().symbols.keys()):
        remark = f"{name} is read as one parameter; write {'*'.join(name)} for the product"
        if set(name) <= names and remark not in reader().remarks:
            warn_once(f"{remark}.")


def warn_of_time(**matrices: sp.ImmutableMatrix | None) -> None:
    """Say that a system which looks time-varying is not taken to be so."""
    # The t inside q(t), an operating point from sympy's mechanics, is no parameter.
    timed = [name for name, M in matrices.items() if "t" in map(name_of, parameters_in(M))]
    if timed:
        warn_once(
            f"The t in {' and '.join(timed)} is taken as a constant parameter. The results are "
            "for a time-invariant system, and do not hold if the matrices vary with time."
        )


def exact_matrix(
    value: Any, name: str, shape: Sequence[int | None] = (None, None), why: str = ""
) -> Mat:
    """Take a matrix of the given shape, in which None is any size. `why` explains the shape."""
    M = reader().matrix(
        value, name, "row" if shape[0] == 1 or (shape[0] is None and shape[1] != 1) else "column"
    )
    if any(size not in (None, found) for size, found in zip(shape, M.shape, strict=True)):
        rows, cols = shape
        needed = f"be {rows}×{cols}"
        if rows is None or cols is None:
            needed = (
                f"have {_plural(rows, 'row') if rows is not None else _plural(cols or 0, 'column')}"
            )
        raise InputError(f"{name} is {M.rows}×{M.cols}, and must {needed}{': ' * bool(why)}{why}.")
    return matrix(M)


def square_matrix(value: Any, name: str) -> Mat:
    M = exact_matrix(value, name)
    if M.rows != M.cols:
        raise InputError(f"{name} is {M.rows}×{M.cols}, and must be square.")
    return M


def one_of(value: object, name: str, options: Sequence[object]) -> None:
    """Refuse an option that is not in the list."""
    if not any(type(value) is type(option) and value == option for option in options):
        listed = ", ".join(map(repr, options[:-1]))
        raise InputError(f"{name} is {listed} or {options[-1]!r}, not {quoted(value)}.")
