"""The derivations of feedforward gains and of integral action."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, charpoly
from symlti.analysis.criteria.reachability import full_row_rank
from symlti.analysis.realization.coordinates import note_system
from symlti.design.observers.observer_notes import rate_of
from symlti.design.placement.place_notes import characteristic, expansions
from symlti.logic import boolean
from symlti.steps import (
    Term,
    block,
    eq,
    hstack,
    identity,
    named,
    note,
    partitioned,
    rank,
    statement,
    vstack,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices


def _rest(system: Plant, rest: Mat) -> tuple[Term, ...]:
    """Return the matrix of the equations of rest: its name, its blocks and its entries."""
    A, B, C, D = matrices(system).values()
    name, n = named("S", rest), system.n
    if not n:
        return name, D
    drift = A - identity(n) if system.discrete else A
    return name, block([[drift, B], [C, D]]), partitioned(rest, [n], [n])


def _settles(system: Plant, K: Mat) -> None:
    note_system(system)
    if system.n:
        A, B = (matrices(system)[x] for x in "AB")
        gain, p = named("K", K), charpoly(system.A - system.B @ K)
        note(
            "Under constant signals the loop comes to rest if it is stable.",
            gain,
            eq(characteristic(A - B * gain, system.n), expansions(p)[0]),
        )
        note(
            "All the roots of this polynomial are stable."
            if p.is_rational()
            else "What follows holds where all the roots of this polynomial are stable."
        )


def _feedforward(system: Plant, K: Mat, rest: Mat, solution: Mat, demand: Term, gain: Term) -> None:
    n, sides = system.n, _rest(system, rest)
    X, U = named("X", solution[:n, :]), named("U", solution[n:, :])
    unknowns = vstack(X, U) if n else U
    note("The equations of rest are", eq(sides[0] * unknowns, demand), eq(*sides))
    note("Solve them.", [X, U] if n else U)
    note(
        "The control law must give that input at that state.",
        eq(gain, U + named("K", K) * X if n else U, gain.value),
    )


def _static_gain(system: Plant, K: Mat, state: Term, output: Term) -> Term:
    """Return the final output of the closed loop, for what drives its state and its output."""
    if not system.n:
        return output
    A, B, C, D = matrices(system).values()
    gain = named("K", K)
    drift = identity(system.n) - A + B * gain if system.discrete else B * gain - A
    return (C - D * gain) * drift.inv() * state + output


def reference(system: Plant, K: Mat, rest: Mat, solution: Mat, N: Mat) -> None:
    _settles(system, K)
    n, p, gain = system.n, system.C.rows, named("N", N)
    _, B, _, D = matrices(system).values()
    note("With $u = -Kx + Nr$, we want $y = r$ at rest. Let $x = Xr$ and $u = Ur$ there.")
    demand = vstack(zero(n, p), identity(p)) if n else identity(p)
    _feedforward(system, K, rest, solution, demand, gain)
    note(
        "Check the static gain from $r$ to $y$.",
        eq(_static_gain(system, K, B * gain, D * gain), identity(p)),
    )


def disturbance(system: Plant, K: Mat, rest: Mat, solution: Mat, M: Mat, E: Mat, F: Mat) -> None:
    _settles(system, K)
    _, B, _, D = matrices(system).values()
    gain, state, output = named("M", M), named("E", E), named("F", F)
    note(
        "A constant, measured disturbance enters as",
        statement(rate_of("x", system) + r" = Ax + Bu + Ew, \quad y = Cx + Du + Fw"),
        [state, output] if system.n else output,
    )
    note("With $u = -Kx + Mw$, we want $y = 0$ at rest. Let $x = Xw$ and $u = Uw$ there.")
    _feedforward(system, K, rest, solution, -(vstack(state, output) if system.n else output), gain)
    note(
        "Check the static gain from $w$ to $y$.",
        eq(_static_gain(system, K, B * gain + state, D * gain + output), zero(*F.shape)),
    )


def integrator(system: Plant, rest: Mat, larger: Plant) -> None:
    note_system(system)
    n, p = system.n, system.C.rows
    A, B, C, D = matrices(system).values()
    new = matrices(larger, "#_a")
    note(
        "Add a state that @does the error. At rest the error is zero, whatever constant disturbs "
        "the plant.",
        statement(rate_of(r"\xi", system) + " = " + r"\xi + " * system.discrete + "r - Cx - Du"),
        does="sums" if system.discrete else "integrates",
    )
    memory = identity(p) if system.discrete else zero(p, p)
    shapes = [
        eq(new["A"], block([[A, zero(n, p)], [-C, memory]]), partitioned(new["A"], [n], [n])),
        eq(new["B"], vstack(B, -D), partitioned(new["B"], [n])),
        eq(new["C"], hstack(C, zero(p, p)), partitioned(new["C"], cols=[n])),
    ]
    note(r"With the state $(x, \xi)$, the matrices are", *(shapes if n else [[*new.values()]]))
    sides = _rest(system, rest)
    note(
        "Check that the new modes, at @place, are controllable. By the PBH test this matrix must "
        "have full row rank: the plant must have no zero there.",
        eq(*sides),
        place=int(system.discrete),
    )
    test = boolean(full_row_rank(rest))
    note(
        "That holds:" if test is sp.true else "That holds iff @test, and then",
        eq(rank(sides[0]), n + p),
        test=test,
        assuming=test,
    )
