"""The derivations of the input of least energy."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import note_digits, of_time, single, value_at
from symlti.analysis.time.finite_gramian import accumulated
from symlti.analysis.time.finite_gramian_notes import Pair, note_total
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    boxed,
    check,
    eq,
    exp,
    hstack,
    named,
    note,
    obstacle,
    show,
    statement,
    worked,
)
from symlti.systems.exact import Plant
from symlti.systems.timebase import CONTINUOUS

_MOST_BLOCKS = 5


def data(system: Plant, start: Mat, end: Mat) -> list[Term]:
    terms = [named("A", system.A), named("B", system.B), named("x_0", start), named("x_1", end)]
    note("The system, its initial state and its final state are", terms, again="")
    return terms


def _star(term: Term, system: Plant) -> Term:
    return term.T if system.A.is_real() and system.B.is_real() else term.H


def _matrix(label: str, system: Plant, R: Mat, powers: list[int]) -> tuple[Term, object]:
    A, B, name = named("A", system.A), named("B", system.B), named(label, R)
    blocks = [A**j * B if j > 1 else A * B if j else B for j in powers]
    return name, eq(name, hstack(*blocks), R) if len(blocks) <= _MOST_BLOCKS else name


def gap_in_steps(system: Plant, start: Mat, end: Mat, steps: int, R: Mat, gap: Mat) -> None:
    A, _, x0, x1 = data(system, start, end)
    note(
        "Put $@inputs$ in a column $U$. Then $x[@steps] = @free + RU$, with",
        _matrix("R", system, R, list(reversed(range(steps))))[1],
        inputs=[named(f"u[{j}]", 0) for j in range(steps)]
        if steps <= _MOST_BLOCKS
        else [named(label, 0) for label in ("u[0]", r"\ldots", f"u[{steps - 1}]")],
        steps=steps,
        free=(free := A**steps * x0 if steps > 1 else A * x0),
    )
    reached = system.A**steps @ start
    note(
        "So $RU$ must make up the difference",
        eq(named("d", gap), x1 - free, x1.value - reached, gap),
    )


def gap_in_time(system: Plant, start: Mat, end: Mat, length: sp.Expr, R: Mat) -> None:
    A, _, x0, x1 = data(system, start, end)
    with unrecorded():
        reached = Inversion(CONTINUOUS, length)(expanded_resolvent(system.A, start))
    gap = end.to_sympy() - reached
    note(
        "The input must make up the difference between the final state and free motion,",
        eq(named("d", gap), x1 - exp(A * length) * x0, x1.value - reached, gap),
    )
    note(
        "In any time, it can add just the vectors in the range of the controllability matrix",
        _matrix("R", system, R, list(range(system.n)))[1],
    )


def out_of_reach(R: Mat, normal: Mat, miss: Mat) -> None:
    w = named("w", normal.H)
    note(
        "A row that annihilates every column of $R$ is",
        [w, eq(w * named("R", R), Mat.zeros(1, R.cols))],
    )
    obstacle(
        "But $wd = @miss$, which is not zero. So $d$ is not in the range of $R$.", miss=miss[0, 0]
    )


def in_steps(system: Plant, R: Mat, gap: Mat, weights: Mat, u: sp.Matrix, clock: Clock) -> None:
    name, d, eta = named("R", R), named("d", gap), named(r"\eta", weights)
    W, U, m = named("W", R @ R.H), named("U", R.H @ weights), system.B.cols
    note(
        r"The shortest solution of $RU = d$ is $U = @Rt \eta$ for some vector $\eta$. Then "
        r"$W \eta = d$, with the Gramian",
        worked(W, name * _star(name, system), W.value),
        Rt=_star(name, system),
    )
    note(r"Solve for $\eta$.", [eq(W.value * eta, gap), eta])
    note("Then", worked(U, _star(name, system) * eta, U.value))
    signal, stacked = of_time("u", u, clock), R.H @ weights
    values = [
        eq(value_at(signal, clock, j), single(stacked[j * m : (j + 1) * m, :]))
        for j in range(stacked.rows // m if m else 0)
    ]
    if clock.value == clock.symbol:
        note("So the input is", [boxed(value) for value in values])
    check("Check that it makes up the difference.", worked(name * U, d.value))


def in_time(
    system: Plant,
    start: Mat,
    end: Mat,
    length: sp.Expr,
    clock: Clock,
    V: Mat,
    found: tuple[sp.Matrix, sp.Matrix, sp.Matrix],
    u: sp.Matrix,
) -> None:
    A, B, x0, x1 = data(system, start, end)
    x, signal = clock.symbol, of_time("u", u, clock)
    if not V.cols:
        note("Free motion gets there, so the least input is zero.", signal)
        return
    pair = Pair(-system.A, system.B, CONTINUOUS, letters="FB")
    F, back = pair.data[0], pair.running(x, length)
    note("Let time run backwards, with", eq(F, -A, F.value))
    note(
        "Multiply the solution of the state equation at the time $@h$ by $@back$. The input "
        "must satisfy",
        statement(
            r"\int_0^{@h} e^{F @t} B u(@t) \, d@t = @back x_1 - x_0",
            t=back,
            h=length,
            back=exp(F * length),
        ),
        h=length,
        back=exp(F * length),
    )
    note(
        r"The input of least energy is $u(@t) = @shape \eta$ for a constant vector $\eta$, since "
        "any other differs from it by a part that is orthogonal to it. Then the left side is "
        r"$W \eta$, with the Gramian",
        statement("W = @W", W=pair.total(pair.summand(back), back, sp.S.Zero, length)),
        t=x,
        shape=(shape := _star(B, system) * exp(_star(F, system) * x)),
    )
    with unrecorded():
        whole = accumulated(-system.A, system.B, CONTINUOUS, length)
        reached = Inversion(CONTINUOUS, length)(expanded_resolvent(-system.A, end))
        row = Inversion(CONTINUOUS, x)(expanded_resolvent(-system.A.H, None, system.B.H))
    W, gap = named("W", single(whole)), reached - start.to_sympy()
    note_total(pair, W, back, sp.S.Zero, length)
    d, eta = named("d", single(gap)), named(r"\eta", single(V.to_sympy() * found[2]))
    note(
        "The right side is",
        eq(d, exp(F * length) * x1 - x0, show(single(reached)) - single(start), d.value),
    )
    if V.cols == system.n:
        note("$W$ is positive definite, so", eq(eta, W.inv() * d, eta.value))
    else:
        note(r"$W$ is singular, but $d$ is in its range. One solution of $W \eta = d$ is", eta)
    middle = [show(single(row)) * eta.value] if len(str(row) + str(found[2])) < 300 else []
    note("So the input is", eq(signal, shape * eta, *middle, signal.value))
    note_digits(signal, u)
    if middle:
        check(r"Check that $W \eta = d$.", worked(W * eta, d.value))
