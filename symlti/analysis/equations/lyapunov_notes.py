"""The derivations of Lyapunov equations and of definiteness."""

from __future__ import annotations

from itertools import product

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Scalar
from symlti.analysis.explaining.case_notes import (
    Found,
    all_found,
    conclude,
    fits,
    unused_symbol,
    verdict,
)
from symlti.analysis.explaining.determinant_notes import characteristic, determinant
from symlti.logic import Condition, Formula, positive
from symlti.logic.results.condition import problem_parameters
from symlti.steps import Term, boxed, check, det, eq, named, note, obstacle, show, statement, worked
from symlti.systems.timebase import TimeBase

_MOST_STATES = 4  # beyond this, nobody solves for the entries by hand


def _terms(A: Mat, X: Term, timebase: TimeBase) -> list[Term]:
    """Return the terms of the left side that hold X."""
    state = named("A", A)
    turned = state.T if A.is_real() else state.H
    return [state * X * turned, -X] if timebase.discrete else [state * X, X * turned]


def equations(A: Mat, Q: Mat, timebase: TimeBase) -> None:
    mark = r"{\mathsf{T}}" if A.is_real() else "*"
    note(
        "The equation is",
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


def _by_entries(A: Mat, Q: Mat, X: Mat | None, timebase: TimeBase) -> tuple[Mat, Mat]:
    """Note the equations for the entries of X, solved if X is given. Return them as M x = b."""
    n, symmetric = A.rows, A.is_real() and Q == Q.T
    unknowns, unit = _unknowns(n, symmetric), Mat.eye(n)
    pattern = sp.Matrix(n, n, lambda i, j: unknowns.get((i, j), unknowns.get((j, i))))
    images = []
    for i, j in unknowns:
        E = unit[:, i] @ unit[j, :]
        E = E + E.T if symmetric and i != j else E
        images.append(A @ E @ A.H - E if timebase.discrete else A @ E + E @ A.H)
    symbols = list(unknowns.values())
    left = sum((M.to_sympy() * x for M, x in zip(images, symbols, strict=True)), sp.zeros(n))
    note(
        "$Q$ is symmetric, so look for a symmetric solution." if symmetric and n > 1 else "Put",
        named("X", pattern),
        eq(sum(_terms(A, named("X", pattern), timebase)), left),
    )
    lines: list[object] = [
        statement("@left = @right", left=left[place], right=-Q[place]) for place in unknowns
    ]
    if X is not None:
        values = {x: X[place].to_sympy() for place, x in unknowns.items()}
        lines = [eq(left[place], -Q[place], where=values) for place in unknowns]
    note(
        "This must be $-Q$. Each entry@which gives one equation.",
        lines,
        which=" on or above the diagonal" * (symmetric and n > 1),
    )
    M = Mat([[image[place] for image in images] for place in unknowns])
    b = Mat.column(-Q[place] for place in unknowns)
    if X is not None:
        _substitute(M, b, symbols, [X[place] for place in unknowns])
    return M, b


def _substitute(M: Mat, b: Mat, symbols: list[sp.Symbol], solution: list[Scalar]) -> None:
    """Solve each equation that has one unknown left, and then those that stay coupled."""
    values = {x: value.to_sympy() for x, value in zip(symbols, solution, strict=True)}
    rows, unknown = list(range(M.rows)), list(range(M.cols))

    def rest(i: int) -> Scalar:
        known = (M[i, j] * solution[j] for j in range(M.cols) if j not in unknown)
        return b[i, 0] - sum(known, Scalar.of(0))

    while (
        i := next((i for i in rows if sum(bool(M[i, j]) for j in unknown) == 1), None)
    ) is not None:
        j = next(j for j in unknown if M[i, j])
        c, x = M[i, j], symbols[j]
        sure = c.is_never_zero()
        then = any(M[i, k] for k in range(M.cols) if k != j)
        put_in = [eq(c.to_sympy() * x, rest(i), where=values)] if then and c != 1 else []
        note(
            "Equation @i@then gives" + ("" if sure else r", on dividing by $@c \neq 0$,"),
            [*put_in, eq(x, solution[j], where=values)],
            i=i + 1,
            then=" then" * then,
            c=c,
            assuming=sp.true if sure else sp.Ne(c.to_sympy(), 0),
        )
        rows.remove(i)
        unknown.remove(j)
    if unknown:
        x, coupled = sp.Matrix([symbols[j] for j in unknown]), M[rows, unknown]
        right = Mat.column(map(rest, rows))
        note("The equations that are left are coupled:", eq(show(coupled) * x, right, where=values))
        note(
            "Solve them by elimination.",
            [eq(symbols[j], solution[j], where=values) for j in unknown],
        )


def solution(A: Mat, Q: Mat, X: Mat, timebase: TimeBase) -> None:
    if not A.rows:
        return
    if A.rows == 1:
        unknown = named("X", X)
        factor = A @ A.H - Mat.eye(1) if timebase.discrete else A + A.H
        note("With these numbers it reads", eq(show(factor) * unknown + Q, 0))
    elif A.rows <= _MOST_STATES and fits(A, Q, X):
        _by_entries(A, Q, X, timebase)
    else:
        note("Its entries are solved for in exact arithmetic.")
    if not fits(A, Q, X):
        return
    name = named("X", X)
    note("So the solution is", name)
    terms, weight = _terms(A, name, timebase), named("Q", Q)
    first, second = (A @ X @ A.H, -X) if timebase.discrete else (A @ X, X @ A.H)
    numbers = show(first) + (-show(X) if timebase.discrete else second) + Q
    check(
        "Check by substitution.",
        worked(terms[0], first),
        eq(sum(terms) + weight, numbers, 0),
    )


def no_unique_solution(A: Mat, Q: Mat, mode: sp.Expr, timebase: TimeBase) -> None:
    """`mode` is an eigenvalue of A whose mirror image is one of Aᴴ."""
    characteristic(A)
    first = named(r"\lambda", mode)
    second = named(r"\mu", sp.radsimp(1 / mode) if timebase.discrete else -mode)
    note(
        r"So $A$ has the eigenvalue $\lambda$, and $@turned$ has the eigenvalue $\mu$, with",
        [first, second, eq(first * second, 1) if timebase.discrete else eq(first + second, 0)],
        turned=named("A", A).T if A.is_real() else named("A", A).H,
    )
    if A.rows > _MOST_STATES or A.numeric is None or Q.numeric is None:
        obstacle("So the equation has @none.", none=boxed("no unique solution"))
        return
    M, b = _by_entries(A, Q, None, timebase)
    weights = next((w for w in algebra.nullspace(M.T).columns() if (w.T @ b)[0, 0]), None)
    if weights is None:
        obstacle(
            "These equations are consistent, but their rank is only @r. So there are @many.",
            r=algebra.rank(M),
            many=boxed("infinitely many solutions"),
        )
    else:
        obstacle(
            "Add them with the weights @weights. The unknowns drop out, which leaves $0 = @c$.",
            weights=weights.flat(),
            c=(weights.T @ b)[0, 0],
        )


def definiteness(M: Mat, form: Mat, symmetric: Formula, result: Condition) -> None:
    note(
        r"By Sylvester's criterion, a @kind matrix is positive definite iff its leading "
        r"principal minors $\Delta_k$ are all positive.",
        {"M": M} if M.rows and fits(M) else None,
        kind="symmetric" if M.is_real() else "Hermitian",
    )
    found: list[Found] = [symmetric]
    if symmetric is not True:
        verdict(
            symmetric,
            "$M$ is such a matrix.",
            "$M$ is no such matrix.",
        )
        note("Where it is, it equals the mean of itself and its mirror image,", form)
    for k in range(1, M.rows + 1):
        corner = form[:k, :k]
        value = algebra.det(corner)
        if not fits(corner, [value]):
            note("The further minors are too long to print.")
            found.append(None)
            break
        minor = named(rf"\Delta_{{{k}}}", det(corner))
        sides = determinant(show(corner), corner, value) if 1 < k < 6 else [value]
        note("The minor of order @k is", eq(minor, *sides), k=k)
        found.append(verdict(positive(value), "This is positive.", "This is not positive."))
        if found[-1] is False:
            break
    conclude(result, "So the matrix is", all_found(found))
