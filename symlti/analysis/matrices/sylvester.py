"""Sylvester's equation AX + XB = C."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, charpoly, inverse_or_none, nullspace, solve
from symlti.analysis.matrices import sylvester_notes as notes
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import public
from symlti.logic.calls.generic import generically
from symlti.notation import text
from symlti.runtime import checkpoint
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.matrix_arguments import exact_matrix, square_matrix
from symlti.systems.timebase import CONTINUOUS, TimeBase


def one_sided(A: Mat, B: Mat, Q: Mat, timebase: TimeBase) -> tuple[Mat, Mat]:
    """Return W and S with X W = S, where AX + XB + Q = 0, or AXB - X + Q = 0. Never asks.

    The equation gives each AᵏX in terms of X, and A satisfies its characteristic polynomial. W is
    invertible iff the solution is unique.
    """
    p = charpoly(A)
    total = partial = Mat.zeros(*Q.shape)
    power = Q
    for c in p.coeffs()[1:]:
        checkpoint()
        if timebase.discrete:
            partial = A @ partial @ B + Q
            total = total @ B + partial * c
        else:
            partial, power = A @ partial + power, -power @ B
            total = total + partial * c
    return timebase.mirror_image(p).of_matrix(B), total


def _entry_equations(A: Mat, B: Mat) -> Mat:
    """Return the matrix that takes the entries of X to those of AX + XB, both row by row."""
    places = [(i, j) for i in range(A.rows) for j in range(B.rows)]
    return Mat(
        [A[i, k] * int(j == h) + B[h, j] * int(i == k) for k, h in places] for i, j in places
    )


def _not_unique(A: Mat, B: Mat, C: Mat) -> NoSolutionError:
    shared = roots_of(charpoly(-B).gcd(charpoly(A)))[0]
    equations = _entry_equations(A, B)
    solution = solve(equations, Mat.column(C.flat()))
    if noting():  # a motion of X that changes nothing, or a sum of the equations that reads 0 = c
        kernel = nullspace(equations.T if solution is None else equations)
        notes.singular(A, B, C, shared, solution, kernel)
    count = "no solution" if solution is None else "infinitely many solutions, so no unique one"
    return NoSolutionError(
        f"AX + XB = C has {count}: A has the eigenvalue {text(shared)}, and B has {text(-shared)}."
    )


@public("Sylvester equation")
def sylvester(
    A: MatrixLike, B: MatrixLike, C: MatrixLike, *, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return the solution X of AX + XB = C.

    Parameters
    ----------
    A, B : matrix
        Square, and of any two sizes.
    C : matrix
        With the rows of `A` and the columns of `B`.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If an eigenvalue of `A` and one of `B` add up to zero. The message says whether there is
        then no solution or more than one.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.sylvester("[1 0; 0 2]", "a", "[1; 1]").tolist()
    [[1/(a + 1)], [1/(a + 2)]]
    """
    take_assumptions(assume)
    left, right = square_matrix(A, "A"), square_matrix(B, "B")
    given = exact_matrix(C, "C", (left.rows, right.rows), "the rows of A and the columns of B")
    if noting():
        notes.equation(left, right, given)

    def compute() -> Mat:
        W, S = one_sided(left, right, -given, CONTINUOUS)
        if (inverse := inverse_or_none(W)) is None:
            raise _not_unique(left, right, given)
        return S @ inverse

    X = generically(compute) if left.rows and right.rows else given
    if noting() and X.flat():
        notes.solution(left, right, given, X)
    return X.to_sympy()
