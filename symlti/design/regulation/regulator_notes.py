"""The parts of the regulator's derivation that are its own."""

from __future__ import annotations

from symlti import algebra
from symlti.algebra import Mat
from symlti.analysis.explaining.case_notes import fits
from symlti.design.loop_notes import SignedGain, rate_of, signal_equation
from symlti.design.observers.estimators import Estimator
from symlti.logic import unrecorded
from symlti.steps import (
    block,
    boxed,
    check,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    obstacle,
    partitioned,
    rank,
    show,
    vstack,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices


def plan(sign: int) -> None:
    note(
        "The output is to follow a constant reference $r$. First design the control law $u = "
        + ("-" if sign < 0 else "")
        + "Kx + Nr + Mw$ as if $x$ and $w$ were measured. Then put in their estimates."
    )


def _ways_in(system: Plant, larger: Plant) -> tuple[object, object]:
    n = system.n
    return named("E", larger.A[:n, n:]), named("F", larger.C[:, n:])


def larger_plant(system: Plant, larger: Plant) -> None:
    n, count, new = system.n, larger.n - system.n, matrices(larger, "#_a")
    (A, B, C, _), (E, F) = matrices(system).values(), _ways_in(system, larger)
    memory = identity(count) if system.discrete else zero(count, count)
    shapes = [
        eq(new["A"], block([[A, E], [zero(count, n), memory]]), partitioned(new["A"], [n], [n])),
        [
            eq(new["B"], vstack(B, zero(count, system.B.cols)), partitioned(new["B"], [n])),
            eq(new["C"], hstack(C, F), partitioned(new["C"], cols=[n])),
        ],
    ]
    note(
        "A constant obeys $" + rate_of("w", system) + (" = w" if system.discrete else " = 0")
        + "$. So count $w$ among the states, and observe $x_a = (x, w)$.",
        *(shapes if n else [[new[x] for x in "ABC"]]),
    )  # fmt: skip


def invisible(system: Plant, at_rest: Mat) -> None:
    with unrecorded():
        found = algebra.rank(at_rest)
    obstacle(
        "By the PBH test, the modes at @place are observable iff the columns of $@shifted$ above "
        "$C_a$ are independent. They are not, so no observer can find both $x$ and $w$. Without "
        "its zero rows that matrix has",
        eq(rank(at_rest), found, "<", at_rest.cols),
        place=int(system.discrete),
        shifted=named("A_a - I" if system.discrete else "A_a", 0),
    )


def whole_loop(
    system: Plant, gain: SignedGain, N: Mat, M: Mat, observer: Estimator, loop: Plant
) -> None:
    K, n, state = gain.K, system.n, r"\hat{x}_a"
    rate = r"\hat{x}_a^+" if system.discrete else r"\dot{\hat{x}}_a"
    with heading("The controller"):
        note("The gains are", boxed([gain.name, *map(named, "NML", (N, M, observer.G))]))
        note(
            r"The observer has the state matrix $A_a - LC_a$, and takes $u$ through $B_a - LD$ and "
            r"$y$ through $L$. Its state $\hat{x}_a = (\hat{x}, \hat{w})$ goes into the control "
            "law.",
            signal_equation(rate, (observer.F, state), (observer.J, "u"), (observer.G, "y")),
            signal_equation("u", (-K, r"\hat{x}"), (N, "r"), (M, r"\hat{w}")),
        )
        if not fits(loop.A, terms=150) or loop.n > 8:
            return
        new = matrices(loop, "#_{cl}")
        note(
            r"Put both into the plant. With the state $(x, \hat{x}_a)$ and the input $(r, w)$, the "
            "loop is",
            [
                eq(new["A"], partitioned(new["A"], [n], [n])),
                eq(new["B"], partitioned(new["B"], [n])),
            ],
            [eq(new["C"], partitioned(new["C"], cols=[n])), new["D"]],
        )
        still = Mat.eye(loop.n) * int(system.discrete)
        with unrecorded():
            rest = algebra.inverse(still - loop.A) @ loop.B
        drift = identity(loop.n) - new["A"] if system.discrete else -new["A"]
        check(
            "Check. The static gain is the identity from $r$, and zero from $w$.",
            eq(
                new["C"] * drift.inv() * new["B"] + new["D"],
                new["C"].value * show(rest) + new["D"].value,
                partitioned(loop.C @ rest + loop.D, cols=[N.cols]),
            ),
        )
