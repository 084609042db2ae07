"""The Riccati equation entry by entry, with the reason for each choice of sign."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly
from symlti.algebra.real.spectral_quotients import tidied
from symlti.analysis.explaining.case_notes import fits, unused_symbol
from symlti.design.optimal.page import Page
from symlti.steps import eq, heading, named, note

_MOST_STATES = 3  # that are coupled; beyond this, nobody solves for the entries by hand
Place = tuple[int, int]


@dataclass
class _Entries:
    """The unknown entries of P, the equations in them, and those that have been found."""

    page: Page
    unknowns: dict[Place, sp.Symbol]
    pattern: sp.Matrix
    found: set[sp.Symbol]

    @property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        return {x: self.page.found.P[place].to_sympy() for place, x in self.unknowns.items()}

    def with_entry(self, place: Place, value: Scalar) -> Mat:
        P = self.page.found.P
        every = range(P.rows)
        return Mat([[value if {i, j} == set(place) else P[i, j] for j in every] for i in every])

    def still_open(self, x: sp.Basic) -> set[sp.Symbol]:
        return (x.free_symbols & set(self.unknowns.values())) - self.found


def by_entries(page: Page) -> bool:
    """Note the equations, and solve them one unknown at a time. Say whether that gives P."""
    problem, blocks = page.problem, [states for states, _ in page.problem.blocks()]
    is_small = fits(problem.A, problem.B, problem.Q, problem.R, problem.N, terms=40)
    if max(map(len, blocks)) > _MOST_STATES - page.discrete or problem.n > 6 or not is_small:
        return False
    heading("Entry by entry")
    places = sorted((i, j) for states in blocks for i in states for j in states if i <= j)
    names = [f"p_{i + 1}{j + 1}" for i, j in places] if problem.n > 1 else ["p"]
    unknowns = {
        place: unused_symbol(x, "x" + x[1:]) for place, x in zip(places, names, strict=True)
    }
    pattern = sp.Matrix(problem.n, problem.n, lambda i, j: unknowns.get((min(i, j), max(i, j)), 0))
    work = _Entries(page, unknowns, pattern, set())
    note(
        "$P$ is symmetric, and is zero between groups of states that nothing ties together."
        if len(blocks) > 1
        else "$P$ is symmetric, so write"
        if problem.n > 1
        else "Write",
        named("P", pattern),
    )
    residual, K = _in_unknowns(page, pattern)
    equations = {place: residual[place] for place in places}
    equations = {place: left for place, left in equations.items() if left != 0}
    note(
        "Each entry on or above the diagonal gives one equation. In turn, the entries @places give"
        if problem.n > 1
        else "The equation is",
        *[eq(left, 0, where=work.values) for left in equations.values()],
        places=", ".join(f"({i + 1}, {j + 1})" for i, j in equations),
    )
    while len(work.found) < len(places):
        options = [
            (source, place)
            for source, left in equations.items()
            for place, x in unknowns.items()
            if work.still_open(left) == {x}
        ]
        if not any(_solved(work, source, place, K) for source, place in options):
            note("What is left is too tightly coupled to be solved in turn. Find the poles first.")
            return False
    return True


def _in_unknowns(page: Page, P: sp.Matrix) -> tuple[sp.Matrix, sp.Matrix]:
    """Return the left side of the equation and the gain, as a student would write them."""
    problem = page.problem
    A, B, Q, R, N = (M.to_sympy() for M in (problem.A, problem.B, problem.Q, problem.R, problem.N))
    if page.discrete:
        motion, weight, row = A.T * P * A - P, R + B.T * P * B, B.T * P * A + N.T
    else:
        motion, weight, row = A.T * P + P * A, R, B.T * P + N.T
    weight, row = weight.expand(), row.expand()
    if weight.is_diagonal():
        inverse = sp.diag(*[1 / x for x in weight.diagonal()])
    else:
        inverse = weight.adjugate() / weight.det(method="berkowitz").expand()
    return (motion + Q).expand() - row.T * inverse * row, inverse * row


def _solved(work: _Entries, source: Place, place: Place, K: sp.Matrix) -> bool:
    """Note how the equation of the entry `source` gives the entry `place`, if it plainly does."""
    page, x = work.page, work.unknowns[place]
    problem, numbers, value = page.problem, page.numbers, page.found.P[place]
    trial = work.with_entry(place, Poly.variable().value)
    left = Poly.fraction(problem.residual(trial, problem.gain(trial))[source])[0]
    c = left.coeffs()
    if len(c) not in (2, 3) or not c[-1].is_never_zero() or not numbers.is_short(value):
        return False
    monic = sp.Add(*[tidied(a * c[-1].reciprocal()).to_sympy() * x**k for k, a in enumerate(c)])
    entry = "The equation" if problem.n == 1 else f"Entry ({source[0] + 1}, {source[1] + 1})"
    if len(c) == 2:
        note("@entry is linear in $@x$.", numbers.eq(x, value, where=work.values), entry=entry, x=x)
    else:
        other = tidied(-c[1] * c[2].reciprocal() - value)
        reason = _against(work, place, other, K)
        if reason is None or not numbers.is_short(other):
            return False
        note(
            "@entry is a quadratic in $@x$.",
            numbers.eq(monic, 0, where=work.values),
            entry=entry,
            x=x,
        )
        words, display = reason
        note(words, display, x=x, other=numbers.names(other.to_sympy()))
        note("So take the other.", numbers.eq(x, value, where=work.values))
    work.found.add(x)
    return True


def _against(
    work: _Entries, place: Place, other: Scalar, K: sp.Matrix
) -> tuple[str, object] | None:
    """Return a sentence that rules out the other root, and what it displays, if there is one."""
    page, x = work.page, work.unknowns[place]
    problem, states = page.problem, next(s for s, _ in page.problem.blocks() if place[0] in s)
    values = work.values | {x: other.to_sympy()}
    loop = (problem.A.to_sympy() - problem.B.to_sympy() * K)[states, states]

    def polynomial(P: Mat) -> list[Scalar]:
        return charpoly((problem.A - problem.B @ problem.gain(P))[states, states]).coeffs()

    if not page.discrete or len(states) == 1:
        right, wrong = polynomial(page.found.P), polynomial(work.with_entry(place, other))
        if len(states) == 1:  # the two roots give mirror images of one pole
            pole = page.numbers.eq(loop[0, 0], tidied(-wrong[0]), where=values)
            return "Its root $@x = @other$ would give the loop a pole that is not stable:", pole
        written = loop.charpoly(sp.Dummy()).all_coeffs()[::-1]
        for k, coefficient in enumerate(written):
            is_negative = wrong[k] == -right[k] or wrong[k].known_signs() <= {-1, 0}
            if work.still_open(coefficient) == {x} and is_negative:
                which = (
                    "constant term"
                    if not k
                    else "coefficient of $s$"
                    if k == 1
                    else "coefficient of $s^2$"
                )
                return (
                    "The loop's characteristic polynomial must have positive coefficients. The "
                    f"root $@x = @other$ would make its {which}",
                    page.numbers.eq(coefficient.expand(), tidied(wrong[k]), "<=", 0, where=values),
                )
    if place[0] == place[1] and other.known_signs() == {-1}:
        return (
            "The root $@x = @other$ is negative, but the stabilizing $P$ is positive semidefinite.",
            None,
        )
    return None
