"""The derivations of optimal gains and of Riccati equations: the problem, and the conclusion."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Root
from symlti.algebra.real.spectral_quotients import tidied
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
from symlti.notation.decimals import in_decimals
from symlti.steps import (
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
)
from symlti.systems.exact import Plant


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


def _answer(page: Page, name: Term, formula: Term | None, value: Mat, is_asked: bool) -> object:
    numbers = page.numbers
    line = numbers.value(name, *([] if formula is None else [formula]), value)
    return boxed(line) if is_asked and line is not None else line


def solution(page: Page, method: str) -> None:
    given, found, numbers = page.problem, page.found, page.numbers
    if not given.n:
        return
    has_solution(given)
    is_single = given.B.cols == 1 and is_certain(reachable(given.A, given.B))
    gain = page.own_gain(found.K)
    heading("Entry by entry") if method == "entries" else None
    if method == "entries" and by_entries(page):
        note("So", _answer(page, page.P, None, found.P, True))
    elif is_single and method != "hamiltonian":
        _change_of_route(method, "The symmetric root locus")
        by_root_locus(page)
        note(
            "These equations are linear, and give",
            _answer(page, page.K, None, gain, not page.only_P),
        )
        _from_the_gain(page)
        _check(page)
        return
    else:
        _change_of_route(method, "The Hamiltonian matrix")
        formula = by_hamiltonian(page)
        note("So", _answer(page, page.P, formula, found.P, True))
    heading("The gain")
    note("The gain is", _answer(page, page.K, page.gain(page.P), gain, not page.only_P))
    target, x = loop_polynomial(page), given.timebase.variable
    closed = det(show(x) * identity(given.n) - group(page.loop(page.K)))
    note("It gives the loop the stable polynomial", numbers.value(closed, target))
    _check(page)


def _change_of_route(method: str, title: str) -> None:
    if method == "entries":
        note("The equations are too tightly coupled to be solved one by one. Find the poles first.")
    heading(title)
    if method == "root_locus" and "Hamiltonian" in title:
        note("The root locus gives the gain only where one signal can move every mode.")


def _from_the_gain(page: Page) -> None:
    numbers, P, K = page.numbers, page.P, page.K
    loop = numbers.named(r"A_c", _loop(page))
    if page.dual:
        motion = loop * P * loop.T - P if page.discrete else loop * P + P * loop.T
        left = motion + page.Q + K * page.R * K.T
        left = left - page.N * K.T - K * page.N.T if page.crossed else left
    else:
        motion = loop.T * P * loop - P if page.discrete else loop.T * P + P * loop
        left = motion + page.Q + K.T * page.R * K
        if page.crossed:
            left = (
                left - page.N * K - K.T * page.N.T
                if page.sign < 0
                else left + page.N * K + K.T * page.N.T
            )
    note(
        "The loop has the matrix",
        numbers.value(loop, page.loop(K), _loop(page)) or numbers.eq(loop, page.loop(K)),
    )
    note(
        "With it, the Riccati equation is a Lyapunov equation, linear in $P$.", numbers.eq(left, 0)
    )
    note("Its solution is", _answer(page, P, None, page.found.P, True))


def _loop(page: Page) -> Mat:
    loop = page.problem.A - page.problem.B @ page.found.K
    return loop.T if page.dual else loop


def _check(page: Page) -> None:
    given, found, numbers = page.problem, page.found, page.numbers
    if not page.only_P:
        poles = list(stable_poles(found.halves, given.timebase))
        if not poles[0].free_symbols and not all(
            numbers.is_short(x) and not x.has(sp.Function) for x in poles
        ):
            note("The poles of the loop are about @poles.", poles=boxed(in_decimals(poles, 5)))
        elif all(numbers.is_short(x) and not x.has(Root) for x in poles):
            note(
                "The poles of the loop are",
                boxed(statement("@poles", poles=[numbers.names(x) for x in poles])),
            )
        else:
            note("The poles of the loop are the roots of its polynomial above.")
    value = given.gain_terms(found.P)[1].T @ found.K
    sides = [page.motion(page.P) + page.Q, page.quadratic(page.P)]
    lines = [numbers.value(side, value.map(tidied)) for side in sides]
    if None not in lines:
        heading("Check")
        check("The two parts of the Riccati equation are equal.", *lines)
