"""The change of coordinates between two realizations."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    charpoly,
    current,
    det as determinant,
    det_factors,
    hstack,
    independent_columns,
    inverse,
    is_invertible,
    krylov,
    nullspace,
    solve,
)
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.errors import InputError, NoSolutionError, UndecidedError
from symlti.hints import ConditionLike
from symlti.logic import public
from symlti.logic.calls.generic import generically, require_defined, require_nonzero
from symlti.notation import text
from symlti.steps import (
    Equation,
    boxed,
    check,
    det,
    eq,
    identity,
    named,
    note,
    noting,
    obstacle,
    statement,
    worked,
)
from symlti.systems.arguments import plant
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.models import SystemLike
from symlti.systems.operands import common_time_base
from symlti.systems.system_notes import listed, matrices

_ATTEMPTS = 12
_EQUATIONS = {"A": "TA_1 = A_2T", "B": "TB_1 = B_2", "C": "C_1 = C_2T", "D": "D_1 = D_2"}


def _refusal(reason: str, why: str, /, *displays: object, **values: Any) -> NoSolutionError:
    """Return the error for `reason`. A derivation says `why`, and displays what shows it."""
    note(why, *displays, **values)
    obstacle("So the systems are @verdict.", verdict=boxed("not similar"))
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
        raise _refusal(
            f"their {one.words['ability']} matrices do not correspond",
            "$T$ would carry independent @columns of the first @ability matrix to the same "
            "@columns of the second. But those are dependent:",
            [one.name("M_1", M1), one.name("M_2", M2), eq(det(one.name("M_2", M2)), 0)],
            **one.words,
        )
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
            worked(named("T", T), formula, T),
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


def _all_singular(particular: Mat, free: Mat, n: int) -> tuple[Any, ...]:
    """Return the words and the displays that show every solution, and that it is singular."""
    if not noting():
        return ("",)
    constants = [unused_symbol(f"c_{k + 1}") for k in range(free.cols)]
    entries = particular.to_sympy() + free.to_sympy() * sp.Matrix(free.cols, 1, constants)
    T = named("T", entries.reshape(n, n))
    words = "Solve these linear equations for the entries of $T$. Every solution is singular"
    return words + (", whatever the constants $c_i$ are:" if constants else ":"), [T, eq(det(T), 0)]


def _from_equations(first: Plant, second: Plant) -> Mat:
    n, M = first.n, _equations(first, second)
    wanted = "TA₁ = A₂T" + ", TB₁ = B₂" * bool(first.B.cols) + ", C₁ = C₂T" * bool(first.C.rows)
    particular = solve(M, -_residuals(Mat.zeros(n, n), first, second))
    if particular is None:
        raise _refusal(
            f"no T satisfies {wanted}",
            "These are @count linear equations in the entries of $T$. Their matrix has rank @r, "
            "and with the right side joined to it the rank is higher, so they have no solution.",
            count=M.rows,
            r=M.cols - nullspace(M).cols,
        )
    free = nullspace(M)
    # An invertible solution would make these three spaces of solutions isomorphic.
    if any(nullspace(_equations(x, x)).cols != free.cols for x in (first, second)):
        raise _refusal(f"every T with {wanted} is singular", *_all_singular(particular, free, n))
    for weights in _weights(free.cols):
        entries = (particular + free @ Mat.column(weights)).flat()
        T = Mat(entries[i : i + n] for i in range(0, n * n, n))
        if is_invertible(T):
            note(
                "These equations are linear in the entries of $T$, and leave @count of them free. "
                "One invertible solution is",
                named("T", T),
                count=free.cols,
            )
            return T
    if not free.cols:
        raise _refusal(f"the only T with {wanted} is singular", *_all_singular(particular, free, n))
    raise UndecidedError(
        "Cannot decide whether the systems are similar: the equations for T have many solutions, "
        "and every one that was tried is singular. Compare their minimal realizations."
    )


def _sides(T: Mat, first: Plant, second: Plant) -> Iterator[tuple[list[Equation], bool]]:
    """Yield the two sides of each equation for T, worked out, and whether they are the same."""
    one, two, forth = matrices(first, "#_1"), matrices(second, "#_2"), named("T", T)
    for left, right, values in (
        (forth * one["A"], two["A"] * forth, (T @ first.A, second.A @ T)),
        (forth * one["B"], two["B"], (T @ first.B, second.B)),
        (two["C"] * forth, one["C"], (second.C @ T, first.C)),
    ):
        if 0 not in values[0].shape:
            shown = [worked(side, value) for side, value in zip((left, right), values, strict=True)]
            yield shown, not any((values[0] - values[1]).flat())


def change_between(first: Plant, second: Plant) -> Mat:
    """Return an invertible T with TA₁ = A₂T, TB₁ = B₂ and C₁ = C₂T."""
    if not (first.D - second.D).is_zero():
        words = "A change of coordinates keeps $D$, but $D_1$ and $D_2$ differ."
        raise _refusal("their matrices D differ", words)
    p, q = charpoly(first.A), charpoly(second.A)
    if not (p - q).is_zero():
        raise _refusal(
            f"their characteristic polynomials are {text(p.to_sympy())} and {text(q.to_sympy())}",
            "A change of coordinates keeps the characteristic polynomial, but these differ:",
            *[
                eq(det(current().variable * identity(first.n) - named(f"A_{k}", x.A)), f)
                for k, x, f in ((1, first, p), (2, second, q))
            ],
        )
    if (first.A, first.B, first.C) == (second.A, second.B, second.C):
        note("The matrices are the same, so the identity will do.", named("T", Mat.eye(first.n)))
        return Mat.eye(first.n)
    for dual in (False, True):
        if (T := _from_krylov(first, second, dual)) is not None:
            if not _residuals(T, first, second).is_zero():
                raise _refusal(
                    "their transfer functions differ, or how their inputs act",
                    "But this $T$ fails one of the equations:",
                    *next(x for x, same in _sides(T, first, second) if not same),
                )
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
            reason = f"their numbers of {noun} are {counts[0]} and {counts[1]}"
            raise _refusal(
                reason, "A change of coordinates keeps the sizes, but @reason.", reason=reason
            )
    note("The two systems are", listed(given[0], "#_1"), listed(given[1], "#_2"))
    note(
        "With $z = Tx$, the second is the first in new coordinates if $T$ is invertible and",
        statement(r", \quad ".join(_EQUATIONS[x] for x in matrices(given[0]))),
    )
    T = generically(lambda: change_between(first, second))
    require_defined(T)
    require_nonzero(det_factors(T))
    if noting() and first.n:
        shown = [sides for sides, _ in _sides(T, first, second)]
        check(
            "Check each equation, and that $T$ is invertible.",
            *shown,
            worked(det(named("T", T)), determinant(T)),
        )
    return T.to_sympy()
