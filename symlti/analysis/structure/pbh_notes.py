"""The test of Popov, Belevitch and Hautus: which modes are lost, and their eigenvectors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.reachability import full_row_rank, reachable
from symlti.analysis.explaining import rank_notes
from symlti.analysis.explaining.case_notes import (
    MOST_ROWS,
    Found,
    all_found,
    any_found,
    each_case,
    fits,
    unused_symbol,
    verdict,
)
from symlti.analysis.explaining.determinant_notes import characteristic
from symlti.analysis.tables.routh_jury_notes import is_printable
from symlti.logic import Formula, negation, shortened
from symlti.steps import (
    Term,
    applied,
    eq,
    identity,
    named,
    note,
    rank,
    show,
    statement,
    worked,
    written_out,
)
from symlti.systems.duality import View

Judge = Callable[[Poly], Formula]


def pbh_test(view: View, full: Formula, judge: Judge | None = None) -> Found:
    """Note the test, and return the formula that no mode is lost, or none that `judge` fails."""
    _theorem(view)
    return any_found(_every_mode(view), _lost_modes(view, full, judge))


def _theorem(view: View) -> None:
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
    note("A mode that fails the test is called lost.", again="")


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


def _every_mode(view: View) -> Found:
    """Note the rank test at each eigenvalue."""
    p = characteristic(view.system.A)
    if not is_printable(p) or not fits(view.A, view.B):
        note("The matrices of the test are too long to print.")
        return None
    found: list[Found] = []
    for factor, _ in written_factors(p):
        f = factor.monic()
        if f.written_degree() > 4:
            note("The test at the roots of $@f$ is too long to print.", f=factor)
            found.append(None)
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
                "The roots of $f(@x) = @f$ need not be found. A lost mode among them has an "
                "eigenvector that annihilates this matrix, so all pass iff it has rank $n$:",
                shown,
                f=f,
                x=current().variable,
            )
        if f.written_degree() == 1:
            passes = rank_notes.by_minors(M, shortened(full_row_rank(M)), transposed=view.dual)
        elif f.written_degree() == view.system.n and shown:
            W = algebra.krylov(view.A, view.B)
            passes = rank_notes.by_minors(W, shortened(_all_pass(view, f)), transposed=view.dual)
        else:
            passes = _all_pass(view, f)
        if passes is False and f.written_degree() == 1 and M.numeric is not None:
            note("", eq(rank(term), algebra.rank(M), "<", M.rows))
            found.append(verdict(passes, "This mode passes.", "This mode fails."))
            continue
        found.append(verdict(passes, "Its rank is @n.", "Its rank is not @n.", n=M.rows))
    return all_found(found)


def _all_pass(view: View, f: Poly) -> Formula:
    # With f(A) as further inputs, just the roots of f can stay out of reach.
    return reachable(view.A, algebra.hstack(view.B, f.of_matrix(view.A)))


def _lost_modes(view: View, full: Formula, judge: Judge | None) -> Found:
    """Note, in each case where the rank is not `full`, the lost modes and their eigenvectors."""

    def write() -> Formula:
        fixed = algebra.fixed_polynomial(view.A, view.B)
        if view.system.n <= MOST_ROWS:
            for f, _ in algebra.factors(fixed):
                _eigenvector(view, f)
        else:
            note("The modes that are not @able are the roots of", fixed.value, **view.words)
        return judge is not None and judge(fixed)

    return each_case(write, negation(full))


def _eigenvector(view: View, f: Poly) -> None:
    _, M = _test_matrix(view, f)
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
    moved, unseen = view.product(w, A), view.product(w, B)
    checks = [
        eq(moved, written_out(moved), value * w, where=where),
        worked(unseen, 0, where=where),
    ]
    kind = "eigenvector" if view.dual else "left eigenvector"
    words: dict[str, Any] = {"kind": kind, "mode": mode, **view.words}
    words["deaf"] = eq(unseen, 0)
    if len(modes) == 1:
        note(
            r"The mode at $\lambda = @at$ is not @able. It has @a @kind with $@deaf$:",
            w,
            *checks,
            at=modes[0],
            a="an" if view.dual else "a",
            **words,
        )
    else:
        words["own"] = own
        note(
            "Each root $@mode$ of $@own$ is lost. Its @kind has $@deaf$:",
            w,
            *checks,
            **words,
        )
        if len(modes) == 2:
            note("These modes are @modes.", modes=modes)
    if own.written_degree() < f.written_degree():
        rest = f // own
        if rest.gcd(own).written_degree() < rest.written_degree():
            _eigenvector(view, rest // rest.gcd(own))
