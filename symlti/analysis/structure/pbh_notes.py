"""The test of Popov, Belevitch and Hautus: which modes are lost, and their eigenvectors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.reachability import full_row_rank, reachable
from symlti.analysis.explaining.case_notes import MOST_ROWS, each_case, fits, unused_symbol, verdict
from symlti.analysis.tables.routh_jury_notes import is_printable
from symlti.logic import Formula, negation
from symlti.steps import Term, applied, det, eq, identity, named, note, rank, show, statement
from symlti.systems.duality import View

Judge = Callable[[Poly], None]


def theorem(view: View) -> None:
    note(
        r"By the PBH test, the mode at an eigenvalue $\lambda$ of $A$ is @able iff",
        statement(
            r"\operatorname{rank} \begin{bmatrix} \lambda I - A \\ C \end{bmatrix} = n."
            if view.dual
            else r"\operatorname{rank} \begin{bmatrix} \lambda I - A & B \end{bmatrix} = n."
        ),
        again="Apply the PBH test.",
        **view.words,
    )
    if view.dual:
        note(r"The mode is lost iff some eigenvector, $Av = \lambda v$, has $Cv = 0$.", again="")
    else:
        note(r"The mode is lost iff a left eigenvector, $wA = \lambda w$, has $wB = 0$.", again="")


def eigenvalue_polynomial(A: Mat) -> Poly:
    """Note det(sI - A) in factors, and return it."""
    p = algebra.charpoly(A)
    if is_printable(p):
        pencil = current().variable * identity(A.rows) - named("A", A)
        note("The eigenvalues are the roots of", eq(det(pencil), p.value), again="")
    return p


def _test_matrix(view: View, f: Poly) -> tuple[Term, Mat]:
    """Return [λI - A  B] for a linear `f`, and else [f(A)  B  AB ...], which needs no roots."""
    A, B, degree = view.A, view.name("B", view.B, "C"), f.written_degree()
    blocks = algebra.krylov_blocks(A, view.B, degree)
    if degree == 1:
        first = named(r"\lambda", -f(0)) * identity(A.rows) - view.name("A", A)
        return view.beside(first, B), algebra.hstack(-f.of_matrix(A), view.B)
    x = view.system.timebase.variable
    first = applied(named("f(@x)", f, x=x), x, view.name("A", A))
    terms = [view.product(*view.powers(k), B) for k in range(degree)]
    return view.beside(first, *terms), algebra.hstack(f.of_matrix(A), *blocks)


def _kalman_matrix(view: View) -> Term:
    return view.name(r"\mathcal{C}", algebra.krylov(view.A, view.B), r"\mathcal{O}")


def every_mode(view: View) -> None:
    """Note the rank test at each eigenvalue."""
    p = eigenvalue_polynomial(view.system.A)
    if not is_printable(p) or not fits(view.A, view.B):
        note("The matrices of the test are too long to print.")
        return
    for factor, _ in written_factors(p):
        f = factor.monic()
        if f.written_degree() > 4:
            note("The test at the roots of $@f$ is too long to print.", f=factor)
            continue
        term, M = _test_matrix(view, f)
        shown = eq(term, view.show(M)) if fits(M) else None
        if f.written_degree() == 1:
            note(r"At $\lambda = @mode$ the matrix is", shown, mode=-f(0))
        elif f.written_degree() == view.system.n:
            note(
                "The polynomial does not factor, but its roots need not be found. By Kalman's "
                "test they all pass iff the @ability matrix has rank $n$.",
                _kalman_matrix(view) if shown else None,
                **view.words,
            )
        else:
            note(
                "The roots of $f = @f$ need not be found. A lost mode among them has an "
                "eigenvector that annihilates this matrix, so all pass iff it has rank $n$:",
                shown,
                f=f,
            )
        verdict(
            full_row_rank(M) if f.written_degree() == 1 else _all_pass(view, f),
            "Its rank is @n.",
            "Its rank is less than @n.",
            "Its rank is @n iff @test.",
            n=M.rows,
        )


def _all_pass(view: View, f: Poly) -> Formula:
    # With f(A) as further inputs, just the roots of f can stay out of reach.
    return reachable(view.A, algebra.hstack(view.B, f.of_matrix(view.A)))


def lost_modes(view: View, full: Formula, judge: Judge | None = None) -> None:
    """Note, in each case where the rank is not `full`, the lost modes and their eigenvectors."""

    def write() -> None:
        fixed = algebra.fixed_polynomial(view.A, view.B)
        if view.system.n <= MOST_ROWS:
            for f, _ in algebra.factors(fixed):
                _eigenvector(view, f)
        else:
            note("The modes that are not @able are the roots of", fixed.value, **view.words)
        if judge is not None:
            judge(fixed)

    each_case(write, negation(full))


def _eigenvector(view: View, f: Poly) -> None:
    term, M = _test_matrix(view, f)
    kernel = algebra.nullspace(M.T)
    # A vector of the kernel may belong to only some of the roots of f.
    chain = algebra.reachable_basis(view.A.T, kernel[:, 0])
    step = algebra.solve(chain, view.A.T @ chain)
    assert step is not None
    own = algebra.charpoly(step)
    mode = unused_symbol("lambda", "mu")
    # With own(x) = (x - λ) q(x), the row v q(A) is an eigenvector for each root λ.
    coeffs, modes = own.coeffs(), algebra.roots(own)
    rows = [
        Poly.from_coeffs(coeffs[k + 1 :]).of_matrix(view.A, kernel[:, 0].T)
        for k in range(chain.cols)
    ]
    vector = sum((row.to_sympy() * mode**k for k, row in enumerate(rows)), sp.zeros(1, M.rows))
    w = named("v", vector.T) if view.dual else named("w", vector)
    A, B = view.name("A", view.A), view.name("B", view.B, "C")
    where = {mode: modes[0]}
    value = named(r"\lambda", modes[0]) if len(modes) == 1 else show(mode)
    checks = [
        eq(view.product(w, A), value * w, where=where),
        eq(view.product(w, B), 0, where=where),
    ]
    kind = "eigenvector" if view.dual else "left eigenvector"
    words: dict[str, Any] = {"kind": kind, "mode": mode, **view.words}
    dropped = eq(rank(term), M.rows - kernel.cols, "<", M.rows)
    if len(modes) == 1:
        words["at"] = modes[0]
        note(
            r"The mode at $\lambda = @at$ is not @able. Its @kind shows it:",
            dropped,
            [w, *checks],
            **words,
        )
    else:
        words["own"] = own
        note("No root $@mode$ of $@own$ is @able. Each has the @kind", [w, *checks], **words)
        if len(modes) == 2:
            note("These modes are @modes.", modes=modes)
    if own.written_degree() < f.written_degree():
        rest = f // own
        if rest.gcd(own).written_degree() < rest.written_degree():
            _eigenvector(view, rest // rest.gcd(own))
