"""The derivations of Lyapunov equations and of definiteness."""

from __future__ import annotations

from itertools import product

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat
from symlti.analysis.explaining.case_notes import conclude, fits, unused_symbol, verdict
from symlti.logic import Condition, Formula, positive
from symlti.logic.results.condition import problem_parameters
from symlti.steps import Term, det, eq, named, note, statement
from symlti.systems.timebase import TimeBase

_MOST_STATES = 4  # beyond this, nobody solves for the entries by hand


def _left_side(A: Mat, Q: Mat, X: Term, timebase: TimeBase) -> Term:
    state = named("A", A)
    turned = state.T if A.is_real() else state.H
    motion = state * X * turned - X if timebase.discrete else state * X + X * turned
    return motion + named("Q", Q)


def equations(A: Mat, Q: Mat, timebase: TimeBase) -> None:
    mark = "T" if A.is_real() else "*"
    note(
        "The equation, in MATLAB's convention, is",
        statement(f"AXA^{mark} - X + Q = 0" if timebase.discrete else f"AX + XA^{mark} + Q = 0"),
        {"A": A, "Q": Q} if A.rows and fits(A, Q) else None,
    )
    note(
        "It is linear in $X$, and has exactly one solution unless an eigenvalue of $A$ and one "
        f"of $A^{mark}$ have @relation.",
        relation="the product 1" if timebase.discrete else "the sum 0",
        again="",
    )


def _unknowns(n: int, symmetric: bool) -> dict[tuple[int, int], sp.Symbol]:
    taken = {str(x)[0] for x in problem_parameters()}
    letter = next((x for x in "xpy" if x not in taken), "x")
    places = [(i, j) for i, j in product(range(n), repeat=2) if i <= j or not symmetric]
    return {(i, j): unused_symbol(f"{letter}_{i + 1}{j + 1}") for i, j in places}


def _by_entries(A: Mat, Q: Mat, X: Mat, timebase: TimeBase) -> None:
    n, symmetric = A.rows, A.is_real() and Q == Q.T
    unknowns, unit = _unknowns(n, symmetric), Mat.eye(n)
    pattern = sp.Matrix(n, n, lambda i, j: unknowns.get((i, j), unknowns.get((j, i))))
    note(
        "$Q$ is symmetric, and so is the solution. Write" if symmetric else "Write",
        named("X", pattern),
    )
    images = {}
    for (i, j), x in unknowns.items():
        E = unit[:, i] @ unit[j, :]
        E = E + E.T if symmetric and i != j else E
        images[x] = A @ E @ A.H - E if timebase.discrete else A @ E + E @ A.H
    values = {x: X[place].to_sympy() for place, x in unknowns.items()}
    lines = [
        eq(sp.Add(*[M[place].to_sympy() * x for x, M in images.items()]), -Q[place], where=values)
        for place in unknowns
    ]
    note(
        "Each entry@which gives one equation.",
        *lines,
        which=" on or above the diagonal" * symmetric,
    )
    note("Solve them by elimination.", [eq(x, value, where=values) for x, value in values.items()])


def solution(A: Mat, Q: Mat, X: Mat, timebase: TimeBase) -> None:
    if not A.rows:
        return
    if A.rows <= _MOST_STATES and fits(A, Q, X):
        _by_entries(A, Q, X, timebase)
    else:
        note("Its entries are solved for in exact arithmetic.")
    name = named("X", X)
    if fits(X):
        note("So the solution is", name)
    note("Check by substitution.", eq(_left_side(A, Q, name, timebase), 0))


def definiteness(M: Mat, form: Mat, symmetric: Formula, result: Condition) -> None:
    note(
        r"By Sylvester's criterion, a @kind matrix is positive definite iff its leading "
        r"principal minors $\Delta_k$ are all positive.",
        {"M": M} if M.rows and fits(M) else None,
        kind="symmetric" if M.is_real() else "Hermitian",
    )
    if symmetric is not True:
        verdict(
            symmetric,
            "$M$ is such a matrix.",
            "$M$ is no such matrix.",
            "$M$ is such a matrix iff @test.",
        )
        note("Where it is, it equals the mean of itself and its mirror image,", form)
    for k in range(1, M.rows + 1):
        corner = form[:k, :k]
        value = algebra.det(corner)
        if not fits(corner, [value]):
            note("The further minors are too long to print.")
            break
        minor = named(rf"\Delta_{{{k}}}", det(corner))
        note("The minor of order @k is", eq(minor, *[minor.value] * (1 < k < 6), value), k=k)
        verdict(
            positive(value),
            "This is positive.",
            "This is not positive.",
            "This is positive iff @test.",
        )
        if positive(value) is False:
            break
    conclude(result, "So the matrix is")
