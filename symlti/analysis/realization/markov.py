"""Markov parameters, Hankel matrices, and realization from them."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    block,
    independent_columns,
    inverse,
    krylov_blocks,
    rank,
)
from symlti.analysis.realization.coordinates import note_system
from symlti.analysis.signals.signal_notes import single
from symlti.errors import InputError, LimitError, NoSolutionError, quoted
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import Cases, public
from symlti.logic.calls.generic import generically
from symlti.steps import (
    Term,
    block as written_block,
    boxed,
    check,
    eq,
    named,
    note,
    noting,
    obstacle,
    rank as written_rank,
    show,
    statement,
    worked,
)
from symlti.systems.arguments import system_or_transfer, take_assumptions
from symlti.systems.duality import View
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import exact_matrix, read_timebase
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.realization import by_columns, refuse_improper
from symlti.systems.system_notes import is_short, listed, matrices, transfer_name

_MOST_TERMS, _LARGEST_HANKEL = 10_000, 500
_MOST_WORKED = 8  # Markov parameters whose factors are written out
_MOST_WRITTEN = 5  # blocks in a row of a Hankel matrix that is written by their names


def _count(value: Any, name: str, most: int) -> int:
    value = value.value if isinstance(value, Cases) else value
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{name} is a whole number that is not negative, not {quoted(value)}.")
    if int(value) > most:
        raise LimitError(f"{name} is {quoted(value)}, and may be at most {most}.")
    return operator.index(value)


def _names(markov: list[Mat]) -> list[Term]:
    return [named(f"h_{{{k}}}", single(H)) for k, H in enumerate(markov, 1)]


def _worked(system: Plant, count: int) -> list[list[Term]]:
    """Return each product CAᵏB, and then C times the numbers of AᵏB if those are short."""
    view, terms = View(system), matrices(system)
    return [
        [view.product(terms["C"], *view.powers(k), terms["B"])]
        + ([show(system.C) * V] if k < _MOST_WORKED and is_short(system.C, V) else [])
        for k, V in enumerate(krylov_blocks(system.A, system.B, count))
    ]


def _markov(system: Plant | Transfer, count: int) -> list[Mat]:
    if isinstance(system, Transfer):
        G = system.G
        realization = generically(lambda: _any_realization(G))
        note(
            "Any realization will do, such as the controllable form of each column.",
            transfer_name(G),
            listed(realization),
        )
        system = realization
    elif noting():
        note_system(system)
    markov = [system.C @ V for V in krylov_blocks(system.A, system.B, count)]
    if noting():
        rows = [(h, *x) for h, x in zip(_names(markov), _worked(system, count), strict=True)]
        note(
            "The Markov parameters are the coefficients of the transfer function at infinity. "
            "Multiply $B$ by $A$ again and again, and each result by $C$.",
            statement(
                r"G(@x) = D + h_1 @x^{-1} + h_2 @x^{-2} + \cdots, \quad h_k = CA^{k-1}B",
                x=system.timebase.variable,
            ),
            *[eq(h, *working, h.value) if system.n else h for h, *working in rows],
        )
    return markov


def _any_realization(G: Mat) -> Plant:
    refuse_improper(G, "G has no Markov parameters")
    return by_columns(G)


def _hankel(markov: list[Mat], rows: int, cols: int, shift: int = 0) -> Mat:
    if not rows or not cols:
        return Mat.zeros(0, 0)
    return block([markov[i + shift : i + shift + cols] for i in range(rows)])


def _written(label: str, markov: list[Mat], rows: int, cols: int, shift: int = 0) -> Any:
    H, names = named(label, _hankel(markov, rows, cols, shift)), _names(markov)
    layout = written_block([names[i + shift : i + shift + cols] for i in range(rows)])
    return eq(H, layout, H.value) if max(rows, cols) <= _MOST_WRITTEN else H


@public("Markov parameters")
def markov_parameters(
    sys: SystemLike, count: int, *, assume: ConditionLike | None = None
) -> list[sp.Matrix]:
    """Return the `count` matrices CB, CAB, CA²B, ... The list does not start with D.

    Parameters
    ----------
    sys : system, or a transfer function as text, an expression or a matrix
    count : int
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If a transfer function is not proper.

    Examples
    --------
    >>> import symlti as lt
    >>> [h[0, 0] for h in lt.markov_parameters("1/(s - a)", 3)]
    [1, a, a**2]
    """
    count = _count(count, "count", _MOST_TERMS)
    return [H.to_sympy() for H in _markov(system_or_transfer(sys, assume=assume), count)]


@public("Hankel matrix")
def hankel(sys: SystemLike, size: int, *, assume: ConditionLike | None = None) -> sp.Matrix:
    """Return the matrix of `size` × `size` blocks whose block (i, j), counted from 0, is CAⁱ⁺ʲB.

    Once `size` is large enough, its rank is the McMillan degree. The other parameters are those
    of `markov_parameters`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.hankel("1/(s - a)", 2).tolist()
    [[1, a], [a, a**2]]
    """
    size = _count(size, "size", _LARGEST_HANKEL)
    markov = _markov(system_or_transfer(sys, assume=assume), max(2 * size - 1, 0))
    if noting() and size:
        note("Each block row is the one above, shifted by one.", _written("H", markov, size, size))
    return _hankel(markov, size, size).to_sympy()


def _sequence(markov: Any) -> list[Mat]:
    """Read a list of matrices or numbers, or one row or column of numbers."""
    if isinstance(markov, (str, sp.MatrixBase)) or not isinstance(markov, Iterable):
        flat = exact_matrix(markov, "markov")
        if min(flat.shape) > 1:
            raise InputError(
                f"markov is one {flat.rows}×{flat.cols} matrix. Give a list of matrices or numbers."
            )
        found = [Mat([[x]]) for x in flat.flat()]
    else:
        found = [exact_matrix(H, f"markov[{k}]") for k, H in enumerate(markov)]
    if len(found) < 2:
        raise InputError(f"markov needs at least 2 terms, from CB on, and has {len(found)}.")
    for k, H in enumerate(found):
        if H.shape != found[0].shape:
            raise InputError(
                f"markov[{k}] is {H.rows}×{H.cols}, but markov[0] is "
                f"{found[0].rows}×{found[0].cols}. All need the same size."
            )
    return found


def _settled_hankel(markov: list[Mat]) -> tuple[int, int, list[int], list[int]]:
    """Return the size of a Hankel matrix whose rank neither a row nor a column more would raise.

    With it come its first independent rows and columns. The test uses every term (Tether, 1970).
    """
    total = len(markov)
    for rows in sorted(range(1, total), key=lambda rows: abs(2 * rows - total)):
        cols = total - rows
        H = _hankel(markov, rows, cols)
        kept = independent_columns(H)
        if all(
            rank(_hankel(markov, *size)) == len(kept)
            for size in ((rows + 1, cols), (rows, cols + 1))
        ):
            return rows, cols, independent_columns(H[:, kept].T), kept
    if noting():
        _still_growing(markov)
    raise NoSolutionError(
        f"These {total} Markov parameters do not determine a realization: the rank of their Hankel "
        "matrix is still growing. For a system of order n, 2n are enough."
    )


@public("Ho–Kalman realization")
def ho_kalman(
    markov: MatrixLike,
    D: MatrixLike | None = None,
    dt: PeriodLike = 0,
    *,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the system of least order whose Markov parameters start with these.

    Parameters
    ----------
    markov : list of matrices, or of numbers
        CB, CAB, CA²B, ... For a system of order n, 2n are enough.
    D : matrix, optional
    dt : 0, True or a period
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If there are too few to determine the system.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.ho_kalman("[1 a a^2 a^3]"))
    G(s) = 1/(s - a)
    """
    take_assumptions(assume)
    terms, base = _sequence(markov), read_timebase(dt)
    p, m = terms[0].shape
    why = "the size of the Markov parameters"
    direct = Mat.zeros(p, m) if D is None else exact_matrix(D, "D", (p, m), why)
    rows, cols, down, across = generically(lambda: _settled_hankel(terms))
    H, shifted = _hankel(terms, rows, cols), _hankel(terms, rows, cols, 1)
    core = inverse(H[down, across])
    system = Plant(shifted[down, across] @ core, H[down, :m], H[:p, across] @ core, direct, base)
    if noting():
        _explain(terms, (rows, cols), down, across, system)
    return system.to_system()


def _explain(
    markov: list[Mat], size: tuple[int, int], down: list[int], across: list[int], system: Plant
) -> None:
    H, shifted = _hankel(markov, *size), _hankel(markov, *size, 1)
    note("The Markov parameters are", _names(markov))
    note(
        "Form the Hankel matrix, and the same shifted by one term. One more block row or column "
        "would not raise the rank, so that is the order.",
        _written("H", markov, *size),
        _written("H'", markov, *size, 1),
        eq(written_rank(named("H", H)), system.n),
    )
    if not system.n:
        note("The system is a static gain.", listed(system))
        return
    core, moved = named("H_0", H[down, across]), named("H_1", shifted[down, across])
    note(
        "Keep the first independent rows (@down) and columns (@across) of both.",
        [core, moved],
        down=[i + 1 for i in down],
        across=[j + 1 for j in across],
    )
    A, B, C, D = matrices(system).values()
    top = named("R", H[: system.C.rows, across])
    note(
        "For any realization, $H$ is the observability matrix times the controllability matrix, "
        "and $H'$ has $A$ between the two. Choose the coordinates in which the kept rows of the "
        "observability matrix form $I$. Then $H_1 = AH_0$, so",
        worked(A, moved * core.inv(), A.value),
    )
    note("The kept rows of the first block column of $H$ are", B)
    note(
        "The kept columns of its first block row are $R = CH_0$, so",
        top,
        worked(C, top * core.inv(), C.value),
    )
    if any(system.D.flat()):
        note("The direct term is as given:", D)
    products = zip(_worked(system, len(markov)), markov, strict=True)
    check("Check every term.", [eq(*working, H) for working, H in products])


def _still_growing(markov: list[Mat]) -> None:
    total = len(markov)
    rows, cols = total // 2, total - total // 2
    note("The Markov parameters are", _names(markov))
    note(
        "They fix a realization only if one more block row, and one more block column, leaves the "
        "rank of a Hankel matrix as it is. The most nearly square one gives"
    )
    for label, size in (("H", (rows, cols)), ("H_r", (rows + 1, cols)), ("H_c", (rows, cols + 1))):
        H = _hankel(markov, *size)
        note("", [_written(label, markov, *size), eq(written_rank(named(label, H)), rank(H))])
    obstacle(
        "The rank still grows, as it does for every other shape. So the terms fix @none.",
        none=boxed("no realization"),
    )
