"""The change of coordinates between two realizations."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator

import sympy as sp

from symlti.algebra import (
    Mat,
    charpoly,
    det_factors,
    hstack,
    independent_columns,
    inverse,
    is_invertible,
    krylov,
    nullspace,
    solve,
)
from symlti.errors import InputError, NoSolutionError, UndecidedError
from symlti.hints import ConditionLike
from symlti.logic import public
from symlti.logic.calls.generic import generically, require_defined, require_nonzero
from symlti.notation import text
from symlti.steps import det, eq, named, note, noting, statement
from symlti.systems.arguments import plant
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.models import SystemLike
from symlti.systems.operands import common_time_base
from symlti.systems.system_notes import listed, matrices

_ATTEMPTS = 12


def _refusal(reason: str) -> NoSolutionError:
    return NoSolutionError(f"The systems are not similar: {reason}.")


def _completed(system: Plant) -> Plant:
    """A matrix that was left out is one with no inputs, or no outputs."""
    B = Mat.zeros(system.n, 0) if system.given_B is None else system.B
    C = Mat.zeros(0, system.n) if system.given_C is None else system.C
    return Plant(system.A, B, C, system.given_D, system.timebase)


def _residuals(T: Mat, first: Plant, second: Plant, affine: bool = True) -> Mat:
    """Return the entries of TA₁ - A₂T, TB₁ - B₂ and C₂T - C₁, or only their linear parts."""
    weight = int(affine)
    parts = (
        T @ first.A - second.A @ T,
        T @ first.B - second.B * weight,
        second.C @ T - first.C * weight,
    )
    return Mat.column(x for part in parts for x in part.flat())


def _from_krylov(first: Plant, second: Plant, dual: bool) -> Mat | None:
    """If the first is reachable, T must take its controllability matrix to the second's."""
    one, two = View(first, dual), View(second, dual)
    W = krylov(one.A, one.B)
    chosen = independent_columns(W)
    if len(chosen) < first.n:
        return None
    M1, M2 = W[:, chosen], krylov(two.A, two.B)[:, chosen]
    if not is_invertible(M2):
        raise _refusal(f"their {one.words['ability']} matrices do not correspond")
    T = (M1 @ inverse(M2)).T if dual else M2 @ inverse(M1)
    if noting():
        N1, N2 = one.name("M_1", M1), one.name("M_2", M2)
        note(
            "The first system is @able. Take the first independent @columns of its @ability "
            "matrix, and the same @columns for the second system.",
            [N1, N2],
            **one.words,
        )
        formula = N2.inv() * N1 if dual else N2 * N1.inv()
        note(
            "$T$ must carry one to the other, which leaves one choice.",
            eq(named("T", T), formula, T),
        )
    return T


def _equations(first: Plant, second: Plant) -> Mat:
    """Return the matrix of the linear parts, which acts on the entries of T row by row."""
    n, unit = first.n, Mat.eye(first.n)
    cells = (unit[:, i] @ unit[j, :] for i, j in itertools.product(range(n), repeat=2))
    return hstack(*[_residuals(E, first, second, affine=False) for E in cells])


def _weights(count: int) -> Iterator[list[int]]:
    yield [0] * count
    yield from ([int(i == k) for i in range(count)] for k in range(min(count, _ATTEMPTS)))
    yield [1] * count
    chance = random.Random(0)
    for attempt in range(_ATTEMPTS):
        yield [chance.randint(0, 2 ** (1 + attempt)) for _ in range(count)]


def _from_equations(first: Plant, second: Plant) -> Mat:
    n, M = first.n, _equations(first, second)
    wanted = "TA₁ = A₂T" + ", TB₁ = B₂" * bool(first.B.cols) + ", C₁ = C₂T" * bool(first.C.rows)
    particular = solve(M, -_residuals(Mat.zeros(n, n), first, second))
    if particular is None:
        raise _refusal(f"no T satisfies {wanted}")
    free = nullspace(M)
    # An invertible solution would make these three spaces of solutions isomorphic.
    if any(nullspace(_equations(x, x)).cols != free.cols for x in (first, second)):
        raise _refusal(f"every T with {wanted} is singular")
    for weights in _weights(free.cols):
        entries = (particular + free @ Mat.column(weights)).flat()
        T = Mat(entries[i : i + n] for i in range(0, n * n, n))
        if is_invertible(T):
            note(
                "Neither Krylov matrix has full rank, so solve the equations for the entries of "
                "$T$. They leave @count of them free. One invertible solution is",
                named("T", T),
                count=free.cols,
            )
            return T
    if not free.cols:
        raise _refusal(f"the only T with {wanted} is singular")
    raise UndecidedError(
        "Cannot decide whether the systems are similar: the equations for T have many solutions, "
        "and every one that was tried is singular. Compare their minimal realizations."
    )


def change_between(first: Plant, second: Plant) -> Mat:
    """Return an invertible T with TA₁ = A₂T, TB₁ = B₂ and C₁ = C₂T."""
    if not (first.D - second.D).is_zero():
        raise _refusal("their matrices D differ")
    p, q = charpoly(first.A), charpoly(second.A)
    if not (p - q).is_zero():
        raise _refusal(
            f"their characteristic polynomials are {text(p.to_sympy())} and {text(q.to_sympy())}"
        )
    if (first.A, first.B, first.C) == (second.A, second.B, second.C):
        note("The matrices are the same, so $T = I$ will do.")
        return Mat.eye(first.n)
    for dual in (False, True):
        if (T := _from_krylov(first, second, dual)) is not None:
            if not _residuals(T, first, second).is_zero():
                raise _refusal("their transfer functions differ, or how their inputs act")
            return T
    return _from_equations(first, second)


@public("Similarity")
def similarity(
    sys1: SystemLike, sys2: SystemLike, *, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return a T with `transform(sys1, T) == sys2`: TA₁ = A₂T, TB₁ = B₂ and C₁ = C₂T.

    It is unique if the systems are reachable or observable.

    Parameters
    ----------
    sys1, sys2 : system, or the matrix A
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the time bases differ, or only one of the systems has a B or a C.
    NoSolutionError
        If the systems are not similar. The message says why.

    Examples
    --------
    >>> import symlti as lt
    >>> sys = lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 0]")
    >>> lt.similarity(sys, lt.transform(sys, "[1 a; 0 1]")).tolist()
    [[1, a], [0, 1]]
    """
    given = plant(sys1, assume=assume), plant(sys2)
    common_time_base(given, ("sys1", "sys2"))
    if odd := set(matrices(given[0])) ^ set(matrices(given[1])):
        raise InputError(f"Only one of sys1 and sys2 has a matrix {min(odd)}. Give it to both.")
    first, second = map(_completed, given)
    for noun, counts in (
        ("states", (first.n, second.n)),
        ("inputs", (first.B.cols, second.B.cols)),
        ("outputs", (first.C.rows, second.C.rows)),
    ):
        if len(set(counts)) > 1:
            raise _refusal(f"their numbers of {noun} are {counts[0]} and {counts[1]}")
    note("The two systems are", listed(given[0], "#_1"), listed(given[1], "#_2"))
    note(
        "With $z = Tx$, the second is the first in new coordinates if $T$ is invertible and",
        statement(r"TA_1 = A_2T, \quad TB_1 = B_2, \quad C_1 = C_2T."),
    )
    T = generically(lambda: change_between(first, second))
    require_defined(T)
    require_nonzero(det_factors(T))
    if noting() and first.n:
        one, two, forth = matrices(given[0], "#_1"), matrices(given[1], "#_2"), named("T", T)
        checks = [eq(forth * one["A"], two["A"] * forth, T @ first.A), eq(det(forth), "!=", 0)]
        checks += [eq(forth * one["B"], two["B"])] if "B" in one else []
        checks += [eq(one["C"], two["C"] * forth)] if "C" in one else []
        note("Check.", checks[0], checks[1:])
    return T.to_sympy()
