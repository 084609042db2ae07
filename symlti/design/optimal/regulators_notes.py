"""The derivations of optimal gains and of Riccati equations: the problem, and the conclusion."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Root
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.explaining.case_notes import fits
from symlti.design.optimal.entries_notes import by_entries
from symlti.design.optimal.existence_notes import has_solution
from symlti.design.optimal.letters import Letters
from symlti.design.optimal.page import Page
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.routes_notes import by_hamiltonian, by_root_locus, loop_polynomial
from symlti.design.optimal.spectra import stable_poles
from symlti.logic import is_certain
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Statement,
    Term,
    boxed,
    check,
    det,
    eq,
    group,
    heading,
    identity,
    named,
    note,
    show,
    statement,
    worked,
    written_out,
)
from symlti.systems.exact import Plant

_LONGEST_POLES, _LONGEST_WORKED = 160, 100  # characters


def noises(system: Plant, G: Mat, Q: Mat, R: Mat, N: Mat) -> None:
    is_crossed = any(N.flat())
    motion = "x(k + 1) = Ax(k) + Gw(k)" if system.discrete else r"\dot{x} = Ax + Gw"
    data = {"A": system.A, "G": G, "C": system.C, "Q": Q, "R": R} | ({"N": N} if is_crossed else {})
    note(
        "Known inputs do not affect the gain, so leave them out. The system is",
        [statement(motion), statement("y(k) = Cx(k) + v(k)" if system.discrete else "y = Cx + v")],
    )
    note(
        "The white noises $w$ and $v$ have the @kind $Q$ and $R$, and "
        + ("$N$ between them." if is_crossed else "are uncorrelated."),
        data if fits(*data.values()) else None,
        kind="covariances" if system.discrete else "intensities",
    )
    g = named("G", G)
    lines = [eq(named("W", G @ Q @ G.T), g * named("Q", Q) * g.T, G @ Q @ G.T)]
    if is_crossed:
        lines.append(eq(named("M", G @ N), g * named("N", N), G @ N))
    note("Carry $w$ into the states.", *lines)


def problem(given: Quadratic, sign: int, only_P: bool) -> None:
    letters, P = Letters(given, sign), named("P", Mat.eye(given.n))
    if not given.dual:
        _cost(letters, only_P)
    equation = statement("@left = 0", left=letters.motion(P) - letters.quadratic(P) + letters.Q)
    gain = statement(f"{letters.gain_letter} = @gain", gain=letters.gain(P))
    loop = letters.loop(named(letters.gain_letter, letters.own_gain(given.B.T)))
    if only_P:
        note("The equation is", equation)
        note("We seek the symmetric solution for which $@loop$ is stable, with", gain, loop=loop)
        return
    note("The best gain is", gain)
    note(
        "Here $P$ is the symmetric solution of the Riccati equation that makes $@loop$ stable.",
        equation,
        loop=loop,
    )


def _cost(letters: Letters, only_P: bool) -> None:
    given = letters.problem
    data = {"A": given.A, "B": given.B, "Q": given.Q, "R": given.R}
    data |= {"N": given.N} if letters.crossed else {}
    if not only_P:
        terms = (
            r"\left(x^T Q x + u^T R u" + (" + 2 x^T N u" if letters.crossed else "") + r"\right)"
        )
        law = "u = -Kx" if letters.sign < 0 else "u = Kx"
        if letters.discrete:
            motion, cost = "x(k + 1) = Ax(k) + Bu(k)", rf"\sum_{{k=0}}^{{\infty}} {terms}"
        else:
            motion, cost = r"\dot{x} = Ax + Bu", rf"\int_0^\infty {terms} \, dt"
        note(
            f"For ${motion}$, we seek the stabilizing feedback ${law}$ that minimizes",
            statement(cost),
        )
    if given.n and fits(*data.values()):
        note("The data are", data)


def _answer(page: Page, words: str, name: Term, *formula: Term) -> None:
    """Note P or the gain. The gain is boxed only where it was asked for."""
    is_gain = name is page.K
    value = page.exact_K if is_gain else page.exact_P
    lines = page.numbers.value(name, *formula, value, is_answer=not (is_gain and page.only_P))
    note(words if lines else "$@name$ follows, and is too long to print.", *lines, name=name)


def solution(page: Page, method: str) -> None:
    given = page.problem
    if not given.n:
        return
    has_solution(given)
    if method == "entries" and by_entries(page):
        _answer(page, "So", page.P)
        _gain(page)
    elif method != "hamiltonian" and given.B.cols == 1 and is_certain(reachable(given.A, given.B)):
        heading("The symmetric root locus")
        by_root_locus(page)
        _answer(page, "These equations are linear, and give", page.K)
        _from_the_gain(page)
    else:
        heading("The Hamiltonian matrix")
        if method == "root_locus":
            note("The root locus gives the gain only where one signal can move every mode.")
        formula = by_hamiltonian(page)
        _answer(page, "So", page.P, *([] if formula is None else [formula]))
        _gain(page)
    if not page.only_P:
        _poles(page)
    _check(page)


def _gain(page: Page) -> None:
    heading("The gain")
    formula = page.gain(page.P)
    is_small = len(text(page.exact_P)) <= _LONGEST_WORKED and page.problem.n <= 2 - page.discrete
    _answer(page, "The gain is", page.K, formula, *([written_out(formula)] if is_small else []))
    x = page.problem.timebase.variable
    closed = det(show(x) * identity(page.problem.n) - group(page.loop(page.K)))
    if lines := page.numbers.value(closed, loop_polynomial(page)):
        note("It gives the loop the stable polynomial", *lines)


def _from_the_gain(page: Page) -> None:
    numbers, P, K, N = page.numbers, page.P, page.K, page.N
    matrix = page.problem.A - page.problem.B @ page.found.K
    matrix = page.found.tidy(matrix.T if page.dual else matrix)
    loop = numbers.named("A_c", matrix)
    (before, after), (column, row) = ((x, x.T) if page.dual else (x.T, x) for x in (loop, K))
    left = before * P * after - P if page.discrete else before * P + P * after
    left = left + page.Q + column * page.R * row
    if page.crossed:
        left = left - N * row - column * N.T if page.sign < 0 else left + N * row + column * N.T
    lines = numbers.value(loop, page.loop(K), matrix) or [numbers.eq(loop, page.loop(K))]
    note("The loop has the matrix", lines[0])
    note(
        "With it, the Riccati equation is a Lyapunov equation, linear in $P$.", numbers.eq(left, 0)
    )
    _answer(page, "Its solution is", P)


def _poles(page: Page) -> None:
    numbers, poles = page.numbers, stable_poles(page.found.halves, page.problem.timebase)
    if all(numbers.is_short(x) and not x.has(Root, sp.CRootOf) for x in poles) and (
        sp.Tuple(*poles).free_symbols or len(text(poles)) < _LONGEST_POLES
    ):
        note("The poles of the loop are", boxed(_in_pairs(page, [*map(numbers.names, poles)])))
    elif not sp.Tuple(*poles).free_symbols:
        note("The poles of the loop are about @poles.", poles=boxed(in_decimals(list(poles), 5)))
    else:
        note("The poles of the loop are the roots of its polynomial above.")


def _in_pairs(page: Page, poles: list[sp.Expr]) -> Statement:
    """Write the two roots of a quadratic factor with ±."""
    pieces: list[str] = []
    values, waiting = {}, iter(poles)
    for half in page.found.halves:
        for g in half.parts:
            for _ in range(half.power):
                k, roots = len(pieces), [next(waiting) for _ in range(g.written_degree())]
                values[f"a{k}"] = sp.Add(*roots) / len(roots)
                values[f"b{k}"] = roots[0] - values[f"a{k}"]
                pieces.append(rf"@a{k} \pm @b{k}" if roots[1:] else f"@a{k}")
    return statement(r", \quad ".join(pieces), **values)


def _check(page: Page) -> None:
    given, found, numbers = page.problem, page.found, page.numbers
    value = numbers.exact(found.tidy(given.gain_terms(found.P)[1].T @ found.K))
    sides = [page.motion(page.P) + page.Q, page.quadratic(page.P)]
    if found.P.numeric is not None and fits(found.P, terms=9):
        lines = [worked(side, value) for side in sides]
    else:
        lines = [line for side in sides for line in numbers.value(side, value)[:1]]
    if lines:
        heading("Check")
        check("The two parts of the Riccati equation are equal.", *lines)
