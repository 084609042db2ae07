"""Why a Riccati equation has a stabilizing solution, or has none."""

from __future__ import annotations

from symlti.algebra import Mat, Poly, charpoly, det, krylov
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.explaining.case_notes import fits, verdict
from symlti.analysis.forms.invariant_subspaces import quotient_map
from symlti.design.optimal.letters import Letters
from symlti.design.optimal.problems import Quadratic, off_boundary
from symlti.logic import all_of, is_certain, positive, unrecorded
from symlti.steps import (
    Term,
    det as determinant,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    obstacle,
    rank,
    show,
    vstack,
    worked,
)
from symlti.systems.spans import reachable_span


def _conditions(letters: Letters) -> None:
    heading("Is there a solution?")
    if letters.crossed:
        A, Q, R, N = letters.A, letters.Q, letters.R, letters.N
        shifted = (
            letters.At - N * R.inv() * letters.Bt if letters.dual else A - letters.B * R.inv() * N.T
        )
        bare = letters.bare_At if letters.dual else letters.bare_A
        note(
            "The cross term is absorbed by two new matrices.",
            eq(bare, shifted, bare.value),
            eq(letters.bare_Q, Q - N * R.inv() * N.T, letters.bare_Q.value),
        )
    note(
        "There is one iff $(@pair)$ is @able, and no mode of $@A$ on the @boundary is hidden "
        "from $@Q$.",
        pair=(letters.At, letters.Bt) if letters.dual else (letters.A, letters.B),
        able="detectable" if letters.dual else "stabilizable",
        A=letters.bare_At if letters.dual else letters.bare_A,
        Q=letters.bare_Q,
        boundary=letters.problem.timebase.boundary,
    )


def _full_rank(A: Mat, B: Mat, a: Term, b: Term, transposed: bool) -> object:
    """Return the equation that [B AB ...], or its transpose with the terms a and b, has rank n."""
    n, M = A.rows, krylov(A, B)
    powers = [a, *(a**k for k in range(2, n))][: n - 1]
    if transposed:
        whole, M = vstack(b, *[b * power for power in powers]), M.T
    else:
        whole = hstack(b, *[power * b for power in powers])
    if M.shape == (1, 1):
        return eq(b, M, "!=", 0)
    numbers = [rank(show(M))] if fits(M, terms=80) and max(M.shape) <= 8 else []
    return eq(rank(whole), *numbers, n)


def _hidden_modes(A: Mat, B: Mat, a: Term, b: Term, on_the_left: bool, letters: str) -> Term:
    """Note the modes of A that B misses, and return their polynomial. `a` and `b` name the pair.

    If not `on_the_left`, they name its transposes.
    """
    with unrecorded():
        span = reachable_span(A, B)
    rows, motion = span.annihilator().echelon.T, quotient_map(A, span)
    if on_the_left:
        V, D = named(letters[0], rows), named(letters[1], motion)
        lines = [worked(V * b, rows @ B), eq(V * a, (rows @ A), D * V)]
    else:
        V, D = named(letters[0], rows.T), named(letters[1], motion.T)
        lines = [worked(b * V, (rows @ B).T), eq(a * V, (rows @ A).T, V * D)]
    p = determinant(show(Poly.variable()) * identity(motion.rows) - D)
    note("The modes that $@b$ misses are the eigenvalues of $@D$, where", [V, D], *lines, b=b, D=D)
    return eq(p, charpoly(motion).value)  # type: ignore[return-value]


def _unmoved(letters: Letters) -> object:
    problem = letters.problem
    a, b = (letters.At, letters.Bt) if letters.dual else (letters.A, letters.B)
    return _hidden_modes(problem.A, problem.B, a, b, not letters.dual, "VD")


def _unseen(letters: Letters) -> object:
    A, _, Q = letters.problem.uncrossed
    a = letters.bare_At if letters.dual else letters.bare_A
    return _hidden_modes(A.T, Q, a, letters.bare_Q, letters.dual, "UJ")


def _stabilizable(letters: Letters) -> None:
    problem, dual = letters.problem, letters.dual
    if is_certain(reachable(problem.A, problem.B)):
        a, b = (letters.At, letters.Bt) if dual else (letters.A, letters.B)
        note(
            "The pair is @able, so the first condition holds.",
            _full_rank(problem.A, problem.B, a, b, dual),
            able="observable" if dual else "controllable",
        )
    else:
        note("They are stable, so the first condition holds.", _unmoved(letters))


def has_solution(problem: Quadratic) -> None:
    letters, (A, _, Q) = Letters(problem), problem.uncrossed
    _conditions(letters)
    _stabilizable(letters)
    a = letters.bare_At if problem.dual else letters.bare_A
    p = charpoly(A)
    spectrum = eq(determinant(show(Poly.variable()) * identity(A.rows) - a), p.value)
    if is_certain(all_of(positive(det(Q[:k, :k])) for k in range(1, Q.rows + 1))):
        note("$@Q$ is positive definite, so it hides nothing.", Q=letters.bare_Q)
    elif is_certain(reachable(A.T, Q)):
        shown = _full_rank(A.T, Q, a, letters.bare_Q, not problem.dual)
        note("No mode at all is hidden from $@Q$.", shown, Q=letters.bare_Q)
    elif is_certain(off_boundary(p, problem.timebase)):
        note("No mode at all lies on the @boundary.", spectrum, boundary=problem.timebase.boundary)
    elif reachable(A.T, Q) is False:
        note(
            "None of them lies on the @boundary.",
            _unseen(letters),
            boundary=problem.timebase.boundary,
        )
    else:
        note("The modes are the roots of", spectrum)
        verdict(
            reachable(A.T, Q),
            "$@Q$ shows them all.",
            "$@Q$ does not show them all.",
            Q=letters.bare_Q,
        )
        note(
            "Elsewhere, what is assumed keeps the hidden ones off the @boundary.",
            boundary=problem.timebase.boundary,
        )


def not_stabilizable(problem: Quadratic) -> None:
    letters = Letters(problem)
    _conditions(letters)
    obstacle(
        "No gain moves them, and not every root of this polynomial is @region.",
        _unmoved(letters),
        region=problem.timebase.region,
    )


def hidden_on_the_boundary(problem: Quadratic) -> None:
    letters = Letters(problem)
    _conditions(letters)
    obstacle(
        "This polynomial has a root on the @boundary. That mode @free, so the best gain leaves it "
        "there, and the loop is not stable.",
        _unseen(letters),
        boundary=problem.timebase.boundary,
        free="gets no noise" if problem.dual else "costs nothing",
    )
