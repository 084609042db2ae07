"""The derivations of Gramians, and of the Gramian test for controllability and observability."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, charpoly, factors, krylov, matrix
from symlti.analysis.criteria.hurwitz import stable_matrix
from symlti.analysis.explaining.case_notes import fits, unused_symbol, verdict
from symlti.analysis.explaining.determinant_notes import characteristic, determinant
from symlti.analysis.signals.forward_transform import free_symbol
from symlti.analysis.signals.signal_notes import note_digits, single
from symlti.analysis.time.finite_gramian import accumulated, integrand
from symlti.analysis.time.finite_gramian_notes import Pair, note_factor, note_total
from symlti.logic import execute, is_certain, unrecorded
from symlti.steps import (
    Term,
    check,
    det,
    eq,
    hstack,
    identity,
    named,
    note,
    obstacle,
    rank,
    show,
    statement,
    vstack,
    worked,
)
from symlti.systems.timebase import CONTINUOUS, TimeBase

_LONGEST_CHECKED = 100  # characters
_MOST_TERMS = 6  # of a sum that is added up as it stands
_MOST_STATES = 4  # beyond this nobody solves for the entries by hand, or needs the integral


def _label(pair: Pair) -> str:
    return "W_o" if pair.dual else "W_c"


def opening(given: Pair, A: Mat, B: Mat, backward: bool, start: sp.Expr, end: sp.Expr) -> Pair:
    """State the data and the definition. Return the pair (A, B) that runs forwards."""
    pair = replace(given, A=A, B=B)
    if not A.rows:
        note("The system has no state, so its Gramian is empty.")
        return pair
    note("The system has", given.data)
    if backward:
        discrete, (state, port) = given.timebase.discrete, given.data
        pair = replace(pair, letters="F" + ("G" if discrete else given.letters[1]))
        F, G = pair.data
        moved = port * F if given.dual else F * port
        note(
            "In this form time runs backwards, with",
            [
                eq(F, state.inv() if discrete else -state, F.value),
                *[eq(G, moved, G.value)][:discrete],
            ],
        )
    time = pair.running(start, end)
    definition = pair.total(pair.summand(time), time, start, end)
    kind = "observability" if pair.dual else "controllability"
    note("The @kind Gramian is", statement(_label(pair) + " = @W", W=definition), kind=kind)
    return pair


def finite(pair: Pair, start: sp.Expr, end: sp.Expr, result: sp.Matrix) -> None:
    if not pair.A.rows:
        return
    W = named(_label(pair), single(result))
    if pair.timebase.discrete and start == 0 and end.is_Integer and 0 < end <= _MOST_TERMS:
        _term_by_term(pair, int(end), W)
        return
    note_total(pair, W, pair.running(start, end), start, end)
    note_digits(W, result)
    with unrecorded():
        last, first = (integrand(pair.A, pair.B, pair.timebase, x) for x in (end, start))
    if not result.has(sp.RootSum) and len(str(result)) < _LONGEST_CHECKED:
        gap = single((last - first).applyfunc(sp.expand_mul))
        check(
            "Check by the Lyapunov equation. Its right side is the change in the @what from one "
            "end to the other.",
            worked(pair.change(W), gap),
            eq(show(single(last)) - single(first), gap),
            what="term" if pair.timebase.discrete else "integrand",
        )


def _term_by_term(pair: Pair, steps: int, W: Term) -> None:
    exact = algebra.hstack(*algebra.krylov_blocks(pair.A, pair.B, steps))
    R = named("R", exact.H if pair.dual else exact)
    note("Gather the factors of the terms in one matrix.", eq(R, _blocks(pair, steps), R.value))
    note("The sum is then one product.", worked(W, pair.outer(R), W.value))


def infinite(pair: Pair, result: Mat) -> None:
    A, W = pair.A, named(_label(pair), result)
    if not A.rows:
        return
    with unrecorded():
        is_plain = all(f.written_degree() == 1 for f, _ in factors(charpoly(A))) and A.rows <= 3
    stable, weight = stable_matrix(A, pair.timebase), pair.outer(pair.data[1])
    if is_plain or not is_certain(stable):
        if not is_certain(stable):
            note("Not every mode is stable. So see which of them appear in the Gramian.")
        note_total(pair, W, pair.running(), sp.S.Zero, sp.oo)
    else:
        _note_convergence(pair)
        _by_lyapunov(pair, result)
        note("So the Gramian is", W)
    if fits(result):
        Q = pair.B @ pair.B.H
        check("Check the Lyapunov equation.", worked(pair.change(W), -Q), worked(-weight, -Q))


def _note_convergence(pair: Pair) -> None:
    x, A = pair.timebase.variable, pair.data[0]
    if pair.letters[0] == "A":
        characteristic(pair.state)
    else:
        note(
            "Its characteristic polynomial is",
            eq(det(x * identity(pair.A.rows) - A), charpoly(pair.state).value),
        )
    verdict(
        stable_matrix(pair.A, pair.timebase),
        "Every root is @region, so the Gramian converges.",
        "Not every root is @region.",
        "Every root is @region, so that the Gramian converges, iff @test.",
        region=pair.timebase.region,
    )


def _by_lyapunov(pair: Pair, result: Mat) -> None:
    A, n, Q = pair.A, pair.A.rows, pair.B @ pair.B.H
    W, weight = named(_label(pair), result), pair.outer(pair.data[1])
    note("So it is the one solution of the Lyapunov equation", eq(pair.change(W), -weight, -Q))
    if n > _MOST_STATES or not pair.is_real or not fits(A, Q, result):
        note("That is a linear system in its entries, which elimination solves.")
        return
    places = [(i, j) for i in range(n) for j in range(i, n)]
    names = {(i, j): unused_symbol(f"w_{i + 1}{j + 1}", f"p_{i + 1}{j + 1}") for i, j in places}
    X, state = sp.Matrix(n, n, lambda i, j: names[min(i, j), max(i, j)]), A.to_sympy()
    left = state * X * state.T - X if pair.timebase.discrete else state * X + X * state.T
    left = left.applyfunc(lambda x: sp.collect(sp.expand(x), list(names.values()), sp.factor))
    values = {name: result[place].to_sympy() for place, name in names.items()}
    unknown = named(_label(pair), X)
    note("The Gramian is symmetric. Name its entries.", unknown, eq(pair.change(unknown), left))
    note(
        "Each entry on or above the diagonal gives one equation.",
        [eq(left[place], -Q[place], where=values) for place in places],
    )
    note("Solve them.", [eq(name, value, where=values) for name, value in values.items()])


def diverges(pair: Pair) -> None:
    note_factor(pair, pair.running())
    obstacle("This holds a mode that does not decay, so the Gramian grows without bound.")


def irreversible(given: Pair) -> None:
    note("The system has", given.data)
    sides = determinant(given.data[0], given.state, 0)
    obstacle("Time can run backwards only if $A$ has an inverse, but", eq(*sides))


def explain_gramian_test(A: Mat, B: Mat, timebase: TimeBase, dual: bool) -> None:
    """Leave the notes of the Gramian test, up to its conclusion. It assumes nothing.

    For observability, A and B are the transposes of the system's A and C.
    """
    if dual:
        A, B = A.H.T, B.H.T
    pair, n = Pair(A, B, timebase, dual, "AC" if dual else "AB"), A.rows
    if not n:
        return
    able = "observable" if dual else "reachable" if timebase.discrete else "controllable"
    h = sp.Integer(n) if timebase.discrete else free_symbol("t", "h")
    time = pair.running(h)
    note(
        "The system is @able iff its Gramian is nonsingular"
        + (
            " after $n = @n$ steps."
            if timebase.discrete
            else " for one horizon $@h > 0$, and then for all."
        ),
        statement(_label(pair) + " = @W", W=pair.total(pair.summand(time), time, sp.S.Zero, h)),
        able=able,
        n=n,
        h=h,
    )
    R = krylov(A, B)
    if timebase.discrete:
        exact = R @ R.H
        _term_by_term(pair, n, W := named(_label(pair), exact))
        sides = determinant(W, exact, algebra.det(exact))
        note("It is nonsingular iff its determinant is not zero.", eq(*sides))
        return
    if n <= _MOST_STATES:
        first, second = A.to_sympy(), B.to_sympy()

        def integrate() -> None:  # in a field of its own, so that it branches on nothing
            own = replace(pair, A=matrix(first), B=matrix(second))
            closed = accumulated(own.A, own.B, CONTINUOUS, h)
            if any(x.exp.is_negative and x.base.free_symbols for x in closed.atoms(sp.Pow)):
                note("These formulas are for the parameter values at which they are defined.")
            note_total(own, named(_label(pair), single(closed)), time, sp.S.Zero, h)

        execute(integrate)
    K = named(r"\mathcal{O}", R.H) if dual else named(r"\mathcal{C}", R)
    note(
        r"For a vector $v$, the number $v^{\mathsf{T}} @W v$ is the integral of the squared "
        "length of "
        + ("$C e^{A @t} v$" if dual else r"$v^{\mathsf{T}} e^{A @t} B$")
        + ". So it is zero iff that function and all its derivatives are zero at the start. By the "
        "Cayley–Hamilton theorem the first $n = @n$ suffice, so the Gramian has the rank of",
        eq(K, _blocks(pair, n), K.value) if 1 < n < _MOST_TERMS else K,
        W=named(_label(pair), R @ R.H),
        t=time,
        n=n,
    )
    if R.numeric is not None:
        note("Its rank is", eq(rank(K), algebra.rank(R)))
    elif R.cols == n:
        sides = determinant(K, R.H if dual else R, algebra.det(R))
        note("The rank is full iff the determinant is not zero.", eq(*sides))
    else:
        note("The rank is full iff this is not zero:", eq(det(pair.outer(K)), algebra.det(R @ R.H)))


def _blocks(pair: Pair, steps: int) -> Term:
    A, port = pair.data
    powers = [A, *[A**j for j in range(2, steps)]][: steps - 1]
    blocks = [port, *[port * power if pair.dual else power * port for power in powers]]
    return (vstack if pair.dual else hstack)(*blocks)
