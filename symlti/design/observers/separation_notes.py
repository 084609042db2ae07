"""The derivations of the loop with an observer in it, and of the separation property."""

from __future__ import annotations

from symlti.algebra import Mat, block as blocks, charpoly, inverse, solve
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.realization.coordinates import note_system
from symlti.design.loop_notes import SignedGain, next_value, rate_of, signal_equation
from symlti.design.observers.estimators import Estimator
from symlti.design.placement.place_notes import characteristic, determinant_of, expansions
from symlti.design.plants import with_feedback
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    block,
    boxed,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    partitioned,
    statement,
    vstack,
    worked,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import listed, matrices, transfer_name


def _state(system: Plant, observer: Estimator) -> str:
    return r"\hat{x}" if observer.is_full_observer_of(system) else "w"


def _names(observer: Estimator) -> dict[str, Term]:
    return {x: named(x, getattr(observer, x)) for x in "FJGQVH"}


def _tracked(system: Plant, observer: Estimator) -> Mat | None:
    """Return the M for which the observer's state tends to Mx, if it is one for this plant."""
    F, G, H = observer.F, observer.G, observer.H
    with unrecorded():
        M = solve(observer.Q, Mat.eye(system.n) - H @ system.C)
    if M is None or observer.V != -H @ system.D:
        return None
    fits_state = M @ system.A - F @ M == G @ system.C
    return M if fits_state and M @ system.B == observer.J + G @ system.D else None


def the_parts(system: Plant, gain: SignedGain, observer: Estimator, N: Mat | None = None) -> None:
    note_system(system)
    if not system.n:
        return
    note(
        r"Feed back the estimate $\hat{x}$ of the state: $u = " + gain.law + r"\hat{x}"
        + " + Nr" * (N is not None)
        + "$, with",
        gain.name if N is None else [gain.name, named("N", N)],
    )  # fmt: skip
    if observer.is_full_observer_of(system):
        note(
            "The estimate comes from the observer below." + next_value(system),
            [
                statement(rate_of(r"\hat{x}", system) + r" = A\hat{x} + Bu + L(y - C\hat{x} - Du)"),
                named("L", observer.G),
            ],
        )
        return
    x = _names(observer)
    note(
        "The estimate comes from an observer with the state $w$." + next_value(system),
        [
            statement(rate_of("w", system) + " = Fw + Ju + Gy"),
            statement(r"\hat{x} = Qw + Vu + Hy"),
        ],
        [x[name] for name in "FJG"] if observer.F.rows else None,
        [x[name] for name in ("QVH" if observer.F.rows else "VH")],
    )


def compensator(system: Plant, gain: SignedGain, observer: Estimator, found: Plant) -> None:
    """`found` is the system from y to u."""
    if not system.n:
        note("There is no state to feed back, so the compensator is zero.")
        return
    state, (A, B, C, D) = _state(system, observer), matrices(system).values()
    if observer.is_full_observer_of(system):
        K, L = gain.name, named("L", observer.G)
        formula = gain.fed(A, B * K) - L * C
        formula = formula if system.D == system.D * 0 else formula + gain.opposed(L * D * K)
        note("Put $u$ into the observer. Its state matrix becomes", worked(formula, found.A))
    else:
        law = signal_equation("u", (found.C, "w"), (found.D, "y"))
        note("Put the estimate into the control law, and solve for $u$.", law)
    flip = -1 if gain.sign < 0 else 1
    lines = [signal_equation(rate_of(state, system), (found.A, state), (found.B, "y"))]
    output = signal_equation(
        "-u" if flip < 0 else "u", (found.C * flip, state), (found.D * flip, "y")
    )
    note(
        "With that in the observer, the compensator for a @kind feedback loop is",
        boxed([*lines[: found.n], output]),
        kind="negative" if flip < 0 else "positive",
    )


def the_loop(
    system: Plant, gain: SignedGain, observer: Estimator, loop: Plant, N: Mat | None = None
) -> None:
    """Note the matrices of the loop: only its state matrix if it has no input."""
    n, (A, B, C, D), K = system.n, matrices(system).values(), gain.name
    if not n:
        note("There is no state to feed back, so the loop is", listed(loop, "#_{cl}"))
        return
    new, state = matrices(loop, "#_{cl}"), _state(system, observer)
    formulas: dict[str, list[Term]] = {x: [] for x in "ABCD"}
    if observer.is_full_observer_of(system):
        L, BK = named("L", observer.G), B * K
        rows = [[A, gain.fed(None, BK)], [L * C, gain.fed(A, BK) - L * C]]
        forward = named("N", N if N is not None else 0)
        formulas = {
            "A": [block(rows)],
            "B": [vstack(B * forward, B * forward)],
            "C": [hstack(C, gain.fed(None, D * K))],
            "D": [D * forward],
        }
        lead = "Put $u$ and $y = Cx + Du$ into the plant and the observer. "
    else:
        lead = ""
        _control_law(system, gain, observer, N)
    lines = [n] if loop.n > n else []
    cuts = {"A": (lines, lines), "B": (lines, ()), "C": ((), lines), "D": ((), ())}
    shown = [eq(M, *formulas[x], partitioned(M, *cuts[x])) for x, M in new.items()]
    note(
        lead
        + "With the state $(x, "
        + state
        + ")$, the loop has the matri"
        + ("x" if N is None else "ces"),
        *(shown[:1] if N is None else map(boxed, shown)),
    )


def _control_law(system: Plant, gain: SignedGain, observer: Estimator, N: Mat | None) -> None:
    direct = observer.V + observer.H @ system.D
    estimate = (observer.H @ system.C, "x"), (observer.Q, "w"), (direct, "u")
    drive = (
        (observer.G @ system.C, "x"),
        (observer.F, "w"),
        (observer.J + observer.G @ system.D, "u"),
    )
    note(
        "Put $y = Cx + Du$ into the observer.",
        signal_equation(rate_of("w", system), *drive) if observer.F.rows else None,
        signal_equation(r"\hat{x}", *estimate),
    )
    with unrecorded():
        solved = inverse(Mat.eye(direct.cols) + gain.K @ direct)
    law = [(-solved @ gain.K @ M, signal) for M, signal in estimate[:2]]
    note(
        "Put this estimate into the control law, and that into the plant and the observer.",
        signal_equation("u", *law, *([] if N is None else [(solved @ N, "r")])),
    )


def separation(
    system: Plant, gain: SignedGain, observer: Estimator, loop: Plant, N: Mat | None = None
) -> None:
    n, order = system.n, observer.F.rows
    if not n:
        return
    whole = named("A_{cl}", loop.A)
    if (M := _tracked(system, observer)) is None:
        note(
            "The observer is not one for this plant, so its error depends on the state and the "
            "separation property does not apply. The poles of the loop are the roots of",
            determinant_of(whole, loop.A),
        )
        return
    (A, B, C, _), is_full = matrices(system).values(), observer.is_full_observer_of(system)
    closed, direct = gain.fed(A, B * gain.name), with_feedback(system, gain.K, N)
    x = _names(observer)
    error = A - named("L", observer.G) * C if is_full else x["F"]
    coupling = gain.opposed(B * gain.name if is_full else B * gain.name * x["Q"])
    values = blocks([[Mat.eye(n), Mat.zeros(n, order)], [M, -Mat.eye(order)]])
    T, tracked = named("T", values), identity(n) if is_full else named("M", M)
    with heading("The separation property"):
        if not order:
            note(r"The estimate is exact, so $A_{cl} = @closed$.", closed=closed)
        else:
            if not is_full:
                note(
                    "The state $w$ tends to $Mx$, where $M$ is the matrix that makes the estimate "
                    "exact.",
                    [tracked, worked(x["Q"] * tracked + x["H"] * C, Mat.eye(n))],
                )
            note(
                "Take the error $e = @error$ as a state, in place of $@state$. This $T$ is its own "
                "inverse, and makes the state matrix block triangular.",
                eq(T, block([[identity(n), zero(n, order)], [tracked, -identity(order)]])),
                eq(
                    T * whole * T,
                    block([[closed, coupling], [zero(order, n), error]]),
                    partitioned(values @ loop.A @ values, [n], [n]),
                ),
                error=named(r"x - \hat{x}" if is_full else "Mx - w", 0),
                state=named(_state(system, observer), 0),
            )
            _poles(closed, direct.A, error, observer.F, whole)
    if N is not None:
        with heading("The transfer function"):
            _transfer(system, gain, direct, loop, T if order else None, values, N)


def _poles(closed: Term, A: Mat, error: Term, F: Mat, whole: Term) -> None:
    words = (
        "So the poles of the loop are those of the state feedback and those of the observer, and "
        "each gain can be designed alone."
    )
    if not fits(A, F):
        note(words)
        return
    control, estimation = charpoly(A), charpoly(F)
    note(
        words,
        determinant_of(closed, A, control),
        determinant_of(error, F, estimation),
        eq(characteristic(whole, A.rows + F.rows), expansions(control * estimation)[0]),
    )


def _transfer(
    system: Plant, gain: SignedGain, direct: Plant, loop: Plant, T: Term | None, values: Mat, N: Mat
) -> None:
    n, (A, B, C, D), K, forward = system.n, matrices(system).values(), gain.name, named("N", N)
    if T is not None:
        note(
            "The reference does not drive the error. So from rest $e$ stays zero, and the "
            "estimate is $x$ itself.",
            eq(
                T * named("B_{cl}", loop.B),
                vstack(B * forward, zero(loop.n - n, N.cols)),
                partitioned(values @ loop.B, [n]),
            ),
        )
    resolvent = (system.timebase.variable * identity(n) - gain.fed(A, B * K)).inv()
    formula = C * resolvent * B * forward
    if system.D != system.D * 0:
        formula = gain.fed(C, D * K) * resolvent * B * forward + D * forward
    G = transfer_name(direct.transfer().G, "G_{cl}") if fits(direct.A) else None
    note(
        "So the observer drops out. The transfer function from $r$ to $y$ is that of the state "
        "feedback.",
        formula if G is None else eq(G, formula, G.value),
    )
