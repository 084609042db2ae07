"""The derivations of feedforward gains and of integral action."""

from __future__ import annotations

from symlti import algebra
from symlti.algebra import Mat, inverse
from symlti.analysis.explaining.case_notes import verdict
from symlti.design.loop_notes import SignedGain, next_value, rate_of
from symlti.design.placement.place_notes import determinant_of
from symlti.logic import Formula, unrecorded
from symlti.steps import (
    Term,
    block,
    boxed,
    check,
    det,
    eq,
    hstack,
    identity,
    named,
    note,
    obstacle,
    partitioned,
    rank,
    show,
    statement,
    vstack,
    worked,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices


def _rest(system: Plant, rest: Mat) -> tuple[Term, ...]:
    """Return the matrix of the equations of rest: its name, its blocks and its entries."""
    A, B, C, D = matrices(system).values()
    name, n = named("S", rest), system.n
    if not n:
        return name, D, name.value
    drift = A - identity(n) if system.discrete else A
    return name, block([[drift, B], [C, D]]), partitioned(rest, [n], [n])


def disturbed_plant(system: Plant, E: Mat, F: Mat, kind: str) -> None:
    state, output = named("E", E), named("F", F)
    note(
        "A constant disturbance $w$, which is @kind, enters as below." + next_value(system),
        statement(rate_of("x", system) + r" = Ax + Bu + Ew, \qquad y = Cx + Du + Fw"),
        [state, output] if system.n else output,
        kind=kind,
    )


def equations_of_rest(system: Plant, rest: Mat, demand: Mat, signal: str) -> None:
    """Note what is wanted at rest, for the reference r or the disturbance w."""
    n, p, sides = system.n, system.C.rows, _rest(system, rest)
    X, U = f"X_{signal}", f"U_{signal}"
    if signal == "r":
        right = vstack(zero(n, p), identity(p)) if n else identity(p)
    else:
        E, F = named("E", -demand[:n, :]), named("F", -demand[n:, :])
        right = -(vstack(E, F) if n else F)
    note(
        "The state is at rest if its change is zero. That change, and the output, come from the "
        "state and the input through",
        eq(*sides),
        again="",
    )
    unknowns = vstack(named(X, 0), named(U, 0)) if n else named(U, 0)
    note(
        f"At rest under a constant ${signal}$, let $x = {X} {signal}$ and $u = {U} {signal}$. The "
        f"output must be ${'r' if signal == 'r' else 0}$. So",
        statement("@S @unknowns = @right", S=sides[0], unknowns=unknowns, right=right),
    )


def no_rest(rest: Mat, demand: Mat, reason: str) -> None:
    with unrecorded():
        found, more = algebra.rank(rest), algebra.rank(algebra.hstack(rest, demand))
    S = named("S", rest)
    obstacle(
        "The right side is not in the range of $S$, since it raises the rank. The cause is that "
        "@reason.",
        [
            eq(rank(S), found),
            eq(rank(partitioned(algebra.hstack(rest, demand), cols=[rest.cols])), more),
        ],
        reason=reason,
    )


def solution(system: Plant, gain: SignedGain, found: Mat, forward: Mat, signal: str) -> None:
    n, letter = system.n, "N" if signal == "r" else "M"
    X, U = named(f"X_{signal}", found[:n, :]), named(f"U_{signal}", found[n:, :])
    note("Solve these linear equations.", [X, U] if n else U)
    product = gain.name * X
    formula = (U + product if gain.sign < 0 else U - product) if n else U
    note(
        f"The control law $u = {gain.law}x + {letter}{signal}$ must give that input at that state.",
        worked(named(letter, forward), formula, forward),
    )


def loop_poles(system: Plant, gain: SignedGain, closed: Mat) -> None:
    A, B = (matrices(system)[x] for x in "AB")
    formula = gain.fed(A, B * gain.name)
    note("The feedback $u = " + gain.law + "x$ gives", gain.name, worked(formula, closed))
    note(
        "The loop comes to rest only if it is stable. Its polynomial is",
        determinant_of(formula, closed),
    )


def static_gain(system: Plant, gain: SignedGain, forward: Mat, demand: Mat, signal: str) -> None:
    """Check the final output of the loop. `demand` is the right side of the equations of rest."""
    n, (A, B, C, D) = system.n, matrices(system).values()
    name = named("N" if signal == "r" else "M", forward)
    state, output = B * name, D * name
    drive, direct = system.B @ forward, system.D @ forward
    wanted = demand[n:, :] if signal == "r" else demand[n:, :] * 0
    if signal == "w":
        state, output = state + named("E", -demand[:n, :]), output + named("F", -demand[n:, :])
        drive, direct = drive - demand[:n, :], direct - demand[n:, :]
    words = f"Check the static gain of the loop from ${signal}$ to $y$."
    if not n:
        check(words, worked(output, wanted))
        return
    closed, still = gain.fed(A, B * gain.name), Mat.eye(n) * int(system.discrete)
    drift = identity(n) - closed if system.discrete else -closed
    with unrecorded():
        settled = inverse(still - system.A + system.B @ gain.K)
    reading = C if system.D == system.D * 0 else gain.fed(C, D * gain.name)
    formula = reading * drift.inv() * state
    numbers = show(system.C - system.D @ gain.K) * show(settled) * show(drive)
    if direct != direct * 0 or reading is not C:
        formula, numbers = formula + output, numbers + show(direct)
    check(words, eq(formula, numbers, wanted))


def integrator(system: Plant, rest: Mat, larger: Plant) -> None:
    n, p = system.n, system.C.rows
    A, B, C, D = matrices(system).values()
    new = matrices(larger, "#_a")
    note(
        r"Add a state $\xi$ that @does the error between the reference $r$ and the output. At rest "
        "the error is zero, whatever constant disturbs the plant." + next_value(system),
        statement(rate_of(r"\xi", system) + " = " + r"\xi + " * system.discrete + "r - Cx - Du"),
        does="sums" if system.discrete else "integrates",
    )
    memory = identity(p) if system.discrete else zero(p, p)
    shapes = [
        eq(new["A"], block([[A, zero(n, p)], [-C, memory]]), partitioned(new["A"], [n], [n])),
        eq(new["B"], vstack(B, -D), partitioned(new["B"], [n])),
        [eq(new["C"], hstack(C, zero(p, p)), partitioned(new["C"], cols=[n])), new["D"]],
    ]
    note(
        r"With the state $(x, \xi)$, the matrices are",
        *map(boxed, shapes if n else [[*new.values()]]),
    )
    sides = _rest(system, rest)
    note(
        "The new modes, at @place, must be controllable. By the PBH test, that is so iff this "
        "matrix has full row rank, which is @full.",
        eq(*sides),
        place=int(system.discrete),
        full=n + p,
    )
    with unrecorded():
        is_square = rest.rows == rest.cols
        test = (
            eq(det(sides[0]), algebra.det(rest))
            if is_square
            else eq(rank(sides[0]), algebra.rank(rest))
        )
    note("" if is_square or rest.numeric is not None else "In general", test)


def controllable_integrator(test: Formula) -> None:
    verdict(test, "So the new modes are controllable.", "So the new modes are not controllable.")
