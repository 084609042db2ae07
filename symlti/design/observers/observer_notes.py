"""The derivations of full and reduced observers."""

from __future__ import annotations

from symlti.algebra import Mat, vstack as stacked
from symlti.analysis.realization.coordinates import note_system
from symlti.design.loop_notes import next_value, rate_of, signal_equation
from symlti.design.observers.estimators import Estimator
from symlti.design.placement.place_notes import determinant_of
from symlti.steps import (
    Term,
    both_sides,
    boxed,
    check,
    eq,
    heading,
    hstack,
    named,
    note,
    partitioned,
    statement,
    vstack,
    worked,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices


def _has_feedthrough(system: Plant) -> bool:
    return system.D != system.D * 0


def full_order(system: Plant) -> None:
    note_system(system)
    if system.n:
        note(
            r"The observer copies the plant, and corrects its estimate $\hat{x}$ by the error in "
            "the output, with a gain $L$." + next_value(system),
            statement(
                rate_of(r"\hat{x}", system)
                + r" = A\hat{x} + Bu + L(y - C\hat{x}"
                + " - Du" * _has_feedthrough(system)
                + ")"
            ),
        )
        note(
            r"Subtract this from the equation of the plant. The input drops out, and the error "
            r"$e = x - \hat{x}$ obeys",
            statement(rate_of("e", system) + " = (A - LC)e"),
        )


def given_gain(formula: Term, gain: Term, error: Mat) -> None:
    if error.rows:
        note("The gain is given.", gain)
        note("So the error has the poles that are the roots of", determinant_of(formula, error))


def full_equation(system: Plant, found: Estimator) -> None:
    if not system.n:
        return
    if _has_feedthrough(system):
        B, D = (matrices(system)[x] for x in "BD")
        note("The input enters through", worked(B - named("L", found.G) * D, found.J))
    terms = (found.F, r"\hat{x}"), (found.J, "u"), (found.G, "y")
    note(
        r"Collect the terms in $\hat{x}$, $u$ and $y$. The observer is",
        boxed(signal_equation(rate_of(r"\hat{x}", system), *terms)),
    )


def _blocks(system: Plant, T: Mat, new_A: Mat, p: int) -> dict[str, Term]:
    halves, new_B = {"1": slice(p), "2": slice(p, None)}, T @ system.B
    names = {
        f"A{i}{j}": named(f"A_{{{i}{j}}}", new_A[rows, cols])
        for i, rows in halves.items()
        for j, cols in halves.items()
    }
    return names | {f"B{i}": named(f"B_{i}", new_B[rows, :]) for i, rows in halves.items()}


def _measured(system: Plant, S: Mat) -> str:
    """Return LaTeX for the part of the output that depends on the state alone."""
    if S.rows < S.cols:
        return "S(y - Du)" if _has_feedthrough(system) else "Sy"
    return "y - Du" if _has_feedthrough(system) else "y"


def outputs_as_states(system: Plant, S: Mat, R: Mat, T_inv: Mat, new_A: Mat) -> None:
    note_system(system)
    p, old = S.rows, matrices(system)
    if not p or not R.rows:
        note("The outputs give @what of the state.", what="all" if p else "none")
        if R.rows:
            note("So all of it must be estimated, and its state matrix is", named("A_{22}", new_A))
        return
    measured = old["C"]
    if p < S.cols:
        note("The outputs are dependent. $S$ selects those that we use.", named("S", S))
        measured = named("S", S) * measured
    whole = stacked(S @ system.C, R)
    T, back = named("T", whole), named("T^{-1}", T_inv)
    P, Q = named("P", T_inv[:, :p]), named("Q", T_inv[:, p:])
    note(
        "What is measured needs no estimate. So take $z_1 = " + _measured(system, S) + "$ as the "
        "first states, and complete them with $z_2 = Rx$, for unit rows $R$ that make $T$ "
        "invertible. Then $x = Pz_1 + Qz_2$.",
        [
            eq(T, vstack(measured, named("R", R)), partitioned(T, [p])),
            eq(back, hstack(P, Q), partitioned(back, (), [p])),
        ],
    )
    names = _blocks(system, whole, new_A, p)
    written = eq if whole == Mat.eye(system.n) else worked
    note(
        "Change to these coordinates, and name the blocks.",
        written(T * old["A"] * back, partitioned(new_A, [p], [p])),
        written(T * old["B"], partitioned(whole @ system.B, [p])),
        [names[x] for x in ("A11", "A12", "A21", "A22")],
        [names["B1"], names["B2"]],
    )
    first, second = (rate_of("z", system) + f"_{i}" for i in (1, 2))
    note(
        "The equations become the two below." + next_value(system) + " In the first, all is known "
        "but $A_{12}z_2$. So it serves as an output equation for the unknown state $z_2$.",
        [
            statement(first + " = A_{11}z_1 + A_{12}z_2 + B_1u"),
            statement(second + " = A_{21}z_1 + A_{22}z_2 + B_2u"),
        ],
    )


def reduced_order(
    system: Plant, S: Mat, R: Mat, T_inv: Mat, new_A: Mat, L: Mat, found: Estimator
) -> None:
    if not system.n:
        return
    p = S.rows
    with heading("The observer"):
        if p and R.rows:
            _without_derivative(system, S, R, T_inv, new_A, L)
        state = (found.F, "w"), (found.J, "u"), (found.G, "y")
        lines = [signal_equation(rate_of("w", system), *state)] if R.rows else []
        lines.append(signal_equation(r"\hat{x}", (found.Q, "w"), (found.V, "u"), (found.H, "y")))
        note(
            "With $z_1 = " + _measured(system, S) + "$, the observer is"
            if p and R.rows
            else r"So the observer, with the estimate $\hat{x}$ of $x$, is",
            *map(boxed, lines),
        )
        if p and R.rows:
            _tracking_check(system, S, R, L, found)
        elif p:
            check("Check.", worked(named("H", found.H).value * matrices(system)["C"], Mat.eye(p)))


def _without_derivative(system: Plant, S: Mat, R: Mat, T_inv: Mat, new_A: Mat, L: Mat) -> None:
    p, gain = S.rows, named("L", L)
    T = stacked(S @ system.C, R)
    x, new_B = _blocks(system, T, new_A, p), T @ system.B
    known = rate_of("z", system) + "_1"
    note(
        r"The estimate $\hat{z}_2$ copies the second equation, and is corrected by the error in "
        "the first.",
        statement(
            rate_of(r"\hat{z}", system)
            + r"_2 = A_{21}z_1 + A_{22}\hat{z}_2 + B_2u + L("
            + known
            + r" - A_{11}z_1 - A_{12}\hat{z}_2 - B_1u)"
        ),
    )
    values = new_A[p:, p:] - L @ new_A[:p, p:]
    F = named("F", values)
    drive = values @ L + new_A[p:, :p] - L @ new_A[:p, :p]
    direct, inputs = T_inv[:, :p] + T_inv[:, p:] @ L, new_B[p:, :] - L @ new_B[:p, :]
    P, Q = named("P", T_inv[:, :p]), named("Q", T_inv[:, p:])
    note(
        "That needs $" + known + r"$, which is not measured. It drops out if we take "
        r"$w = \hat{z}_2 - Lz_1$ as the state. Then the estimate of $x$ is $Pz_1 + Q\hat{z}_2$, or",
        [
            statement(rate_of("w", system) + " = Fw + Gz_1 + Ju"),
            statement(r"\hat{x} = Qw + Hz_1"),
        ],
    )
    note(
        "The matrices are",
        worked(F, x["A22"] - gain * x["A12"], values),
        worked(named("G", drive), F * gain + x["A21"] - gain * x["A11"], drive),
        worked(named("J", inputs), x["B2"] - gain * x["B1"], inputs),
        worked(named("H", direct), P + Q * gain, direct),
    )


def _tracking_check(system: Plant, S: Mat, R: Mat, L: Mat, found: Estimator) -> None:
    A, C = (matrices(system)[x] for x in "AC")
    C = named("S", S) * C if S.rows < S.cols else C
    values = R - L @ S @ system.C
    M, F, Q = named("M", values), named("F", found.F), named("Q", found.Q)
    G, H = named("G", found.G @ S.T), named("H", found.H @ S.T)
    check(
        "Check. The state $w$ should tend to $Mx$. The error $Mx - w$ has the state matrix $F$ if "
        "the next two products agree.",
        worked(M, named("R", R) - named("L", L) * C, values),
        *both_sides(M * A - F * M, G * C, found.G @ system.C),
    )
    check("Once $w = Mx$, the estimate is $x$ itself.", worked(Q * M + H * C, Mat.eye(system.n)))
