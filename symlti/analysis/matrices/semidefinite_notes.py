"""The derivation of semidefiniteness."""

from __future__ import annotations

from itertools import combinations

from symlti import algebra
from symlti.algebra import Mat
from symlti.analysis.explaining.case_notes import conclude, fits, verdict
from symlti.logic import Condition, Formula, all_of, both, nonnegative
from symlti.steps import det, eq, identity, named, note, show

_MOST_ROWS = 4


def principal_minors(M: Mat, form: Mat, symmetric: Formula, result: Condition) -> None:
    note(
        "A @kind matrix is positive semidefinite iff none of its principal minors is negative. "
        "Every one counts, not only the leading ones. The matrix is",
        {"M": M} if M.rows and fits(M) else None,
        kind="symmetric" if M.is_real() else "Hermitian",
    )
    if symmetric is not True:
        verdict(symmetric, "$M$ is symmetric.", "$M$ is not symmetric.")
        note("Where it is, it equals the mean of itself and its mirror image,", form)
    found = _one_by_one(form) if M.rows <= _MOST_ROWS else _by_their_sums(form)
    conclude(result, "So the matrix is", found=both(symmetric, found))


def _one_by_one(M: Mat) -> Formula:
    found: Formula = True
    for size in range(1, M.rows + 1):
        choices = list(combinations(range(M.rows), size))
        values = [algebra.det(M[rows, rows]) for rows in choices]
        lines = [
            eq(
                named(rf"\Delta_{{{''.join(str(i + 1) for i in rows)}}}", value),
                *([det(show(M[rows, rows]))] if size > 1 else []),
                value,
            )
            for rows, value in zip(choices, values, strict=True)
        ]
        if size == 1:
            words = r"The index of a minor $\Delta$ lists the rows and columns that it keeps."
            note(words + " Those of order 1 are on the diagonal.", lines)
        elif fits(M, values):
            note("Of order @size there @are", *lines, size=size, are="are" if lines[1:] else "is")
        else:
            note("Those of order @size are too long to print.", size=size)
        test = all_of(map(nonnegative, values))
        verdict(test, "This order passes.", "This order fails: a minor is negative.")
        if (found := both(found, test)) is False:
            break
    return found


def _by_their_sums(M: Mat) -> Formula:
    p = algebra.charpoly(-M)
    note(
        "There are @count of them, and it is enough that their sums by order are not negative. "
        "Those are the coefficients of $\\det(sI + M)$, which then has no positive root.",
        eq(det(show(algebra.Poly.variable()) * identity(M.rows) + named("M", M)), p)
        if fits(p.coeffs())
        else None,
        count=2**M.rows - 1,
    )
    test = all_of(map(nonnegative, p.coeffs()))
    return verdict(test, "The coefficients pass.", "The coefficients fail: one is negative.")
