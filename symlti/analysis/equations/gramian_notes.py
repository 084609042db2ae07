"""The derivations of Gramians, and of the Gramian test for controllability and observability."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, charpoly, krylov, matrix
from symlti.analysis.criteria.hurwitz import stable_matrix
from symlti.analysis.equations import lyapunov_notes
from symlti.analysis.signals.forward_transform import Clock, free_symbol
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import (
    advanced,
    note_moment,
    of_time,
    propagator,
    value_at,
)
from symlti.analysis.time.finite_gramian import accumulated
from symlti.logic import execute, is_certain, unrecorded
from symlti.steps import (
    Term,
    det,
    eq,
    hstack,
    identity,
    integral,
    named,
    note,
    rank,
    summation,
    vstack,
    zero,
)
from symlti.systems.timebase import CONTINUOUS, TimeBase

_MOST_TERMS = 6  # of a sum that is added up as it stands
_MOST_STATES = 4  # beyond this the test does not write out the integral, which it does not need


@dataclass(frozen=True)
class _Pair:
    """Writes an argument about (A, B) as it stands, or about the (A, C) of which it is the dual."""

    A: Mat
    B: Mat
    timebase: TimeBase
    dual: bool

    def star(self, term: Term) -> Term:
        return term.T if self.A.is_real() and self.B.is_real() else term.H

    @property
    def data(self) -> list[Term]:
        if self.dual:
            return [named("A", self.A.H), named("C", self.B.H)]
        return [named("A", self.A), named("B", self.B)]

    @property
    def label(self) -> str:
        return "W_o" if self.dual else "W_c"

    def outer(self, term: Term) -> Term:
        return self.star(term) * term if self.dual else term * self.star(term)

    def factor(self, time: sp.Symbol) -> Term:
        A, port = self.data
        motion = propagator(A, time, self.timebase)
        return port * motion if self.dual else motion * port

    def definition(self, horizon: sp.Expr, time: sp.Symbol) -> Term:
        A, port = self.data
        there, back = (propagator(M, time, self.timebase) for M in (A, self.star(A)))
        product = back * self.outer(port) * there if self.dual else there * self.outer(port) * back
        if self.timebase.discrete:
            return summation(product, time, 0, horizon - 1)
        return integral(product, time, 0, horizon)

    def law(self, W: Term) -> Term:
        """Return the rate of change of the Gramian, or its next value."""
        A, port = self.data
        left, right = (self.star(A), A) if self.dual else (A, self.star(A))
        return (left * W * right if self.timebase.discrete else left * W + W * right) + self.outer(
            port
        )

    def running(self, beside: sp.Basic = sp.S.Zero) -> sp.Symbol:
        return free_symbol(
            *(("j", "l") if self.timebase.discrete else ("tau", "sigma")), beside=beside
        )


def _term_by_term(pair: _Pair, steps: int, result: sp.Matrix) -> None:
    W, (A, port) = named(pair.label + "(@h)", result, h=steps), pair.data
    definition = pair.definition(sp.Integer(steps), pair.running())
    note("The Gramian over the horizon @h is", eq(W, definition), h=steps)
    note("Here", pair.data)
    powers = [A, *[A**j for j in range(2, steps)]][: steps - 1]
    factors = [port, *[port * power if pair.dual else power * port for power in powers]]
    R, exact = (
        (vstack if pair.dual else hstack)(*factors),
        algebra.hstack(*algebra.krylov_blocks(pair.A, pair.B, steps)),
    )
    name = named("R", exact.H if pair.dual else exact)
    note("Gather the factors of the terms in one matrix.", eq(name, R, name.value))
    note("The sum is then one product.", eq(W, pair.outer(name), result))


def finite(A: Mat, B: Mat, clock: Clock, result: sp.Matrix, dual: bool) -> None:
    pair, x = _Pair(A, B, clock.timebase, dual), clock.symbol
    if not A.rows:
        note("The system has no state, so its Gramian is empty.")
        return
    if clock.discrete and clock.value.is_Integer and 0 < clock.value <= _MOST_TERMS:
        _term_by_term(pair, int(clock.value), result)
        return
    with unrecorded():
        closed = result if clock.value == x else accumulated(A, B, clock.timebase, x)
    W, running = of_time(pair.label, closed, clock), pair.running(x)
    note("The Gramian over the horizon $@t$ is", eq(W, pair.definition(x, running)), t=x)
    note("Here", pair.data)
    with unrecorded():
        F = expanded_resolvent(A.H, None, B.H) if dual else expanded_resolvent(A, B)
        motion = Inversion(clock.timebase, running)(F)
    note("From the transition matrix,", eq(pair.factor(running), motion))
    verb = "Sum" if clock.discrete else "Integrate"
    note(
        "Multiply it by its transpose. Each entry of the product is a sum of polynomials times "
        "exponentials and sinusoids. @verb them term by term.",
        W,
        verb=verb,
    )
    note(
        "Check the Lyapunov equation in time, and the start from zero.",
        eq(advanced(W, clock), pair.law(W)),
        eq(value_at(W, clock, 0), zero(A.rows, A.rows)),
    )
    note_moment(W, clock, result)


def infinite(A: Mat, B: Mat, W: Mat, timebase: TimeBase, dual: bool) -> None:
    pair = _Pair(A, B, timebase, dual)
    if not A.rows:
        note("The system has no state, so its Gramian is empty.")
        return
    name, x = named(pair.label, W), timebase.variable
    note("The Gramian is", eq(name, pair.definition(sp.oo, pair.running())))
    note("Here", pair.data)
    stable = is_certain(stable_matrix(A, timebase))
    reason = (
        "It converges, since all the roots of the characteristic polynomial are stable."
        if stable
        else "It converges, since those roots of the characteristic polynomial that appear in it "
        "are stable."
    )
    own = pair.data[0]
    note(reason, eq(det(x * identity(A.rows) - own), charpoly(A.H if dual else A).value))
    balance = eq(pair.law(name), name if timebase.discrete else zero(A.rows, A.rows))
    note("So it satisfies the Lyapunov equation", balance)
    if stable:
        note(
            "To solve it, write $X$ for the Gramian and $Q$ for $@source$."
            + " In this part $A$ stands for the transpose of the system's matrix." * dual,
            source=pair.outer(pair.data[1]),
        )
        lyapunov_notes.equations(A, B @ B.H, timebase)
        lyapunov_notes.solution(A, B @ B.H, W, timebase)
    else:
        note("Solve it on the subspace of those modes, outside which the Gramian is zero.")
    note("So the Gramian is", name)


def explain_gramian_test(A: Mat, B: Mat, timebase: TimeBase, dual: bool) -> None:
    """Leave the notes of the Gramian test, up to its conclusion. It assumes nothing.

    For observability, A and B are the transposes of the system's A and C.
    """
    if dual:
        A, B = A.H.T, B.H.T
    pair, n = _Pair(A, B, timebase, dual), A.rows
    if not n:
        return
    able = "observable" if dual else "reachable" if timebase.discrete else "controllable"
    h = sp.Integer(n) if timebase.discrete else free_symbol("t", "h")
    definition = pair.definition(h, pair.running(h))
    W = named(pair.label + "(@h)", definition, h=h)
    note(
        "The system is @able iff its Gramian is nonsingular"
        + (
            " after $n = @n$ steps."
            if timebase.discrete
            else " for one horizon $@h > 0$, and then for all."
        ),
        eq(W, definition),
        able=able,
        n=n,
        h=h,
    )
    R = krylov(A, B)
    if timebase.discrete:
        exact = R @ R.H
        note("Add up the terms.", eq(W, exact))
        note("It is nonsingular iff its determinant is not zero.", eq(det(W), algebra.det(exact)))
        return
    if n <= _MOST_STATES:
        first, second = A.to_sympy(), B.to_sympy()
        closed = execute(lambda: accumulated(matrix(first), matrix(second), CONTINUOUS, h))
        caveat = " The formula is for the parameter values where it evaluates."
        note("Integrate term by term." + caveat * bool(closed.free_symbols - {h}), eq(W, closed))
    K = named(r"\mathcal{O}", R.H) if dual else named(r"\mathcal{C}", R)
    note(
        r"The form $v^{\mathsf{T}} W v$ is the integral of the squared length of "
        + ("$C e^{A t} v$" if dual else r"$v^{\mathsf{T}} e^{A t} B$")
        + ". So it is zero iff that function and all its derivatives are zero at the start. By the "
        "Cayley–Hamilton theorem the first $n$ suffice, so the Gramian has the rank of",
        K,
    )
    if R.numeric is not None:
        note("Its rank is", eq(rank(K), algebra.rank(R)))
    elif R.cols == n:
        note("The rank is full iff the determinant is not zero.", eq(det(K), algebra.det(R)))
    else:
        note("The rank is full iff this is not zero:", eq(det(pair.outer(K)), algebra.det(R @ R.H)))
