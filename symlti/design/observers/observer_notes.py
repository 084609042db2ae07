"""The derivations of observers, and of the separation property."""

from __future__ import annotations

from symlti.algebra import Mat, block as blocks, charpoly
from symlti.analysis.realization.coordinates import note_system
from symlti.design.placement.place_notes import characteristic, expansions
from symlti.steps import (
    block,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    partitioned,
    statement,
    vstack,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import listed, matrices


def rate_of(name: str, system: Plant) -> str:
    """Return LaTeX for the derivative of a signal, or for its next value."""
    return f"{name}^+" if system.discrete else rf"\dot{{{name}}}"


def full_order(system: Plant, L: Mat, found: Plant) -> None:
    if not system.n:
        return
    A, B, C, D = matrices(system).values()
    new, gain, estimate = matrices(found, "#_o"), named("L", L), rate_of(r"\hat{x}", system)
    with heading("The observer"):
        note(
            "Copy the plant, and correct the copy by the error in its output.",
            statement(estimate + r" = A\hat{x} + Bu + L(y - C\hat{x} - Du)"),
            [B, D],
        )
        note(
            r"Collect terms. The input is $(u, y)$, and the output is the state $\hat{x}$.",
            eq(new["A"], A - gain * C, new["A"].value),
            eq(new["B"], hstack(B - gain * D, gain), partitioned(new["B"], cols=[system.B.cols])),
            [eq(new["C"], identity(system.n), new["C"].value), eq(new["D"], 0)],
        )
        note(
            "Check that the state and the input drop out of the equation of the error.",
            eq(new["A"] + new["B"] * vstack(zero(system.B.cols, system.n), C), A),
            eq(new["B"] * vstack(identity(system.B.cols), D), B),
            statement(rate_of("e", system) + " = (A - LC)e"),
        )


def outputs_as_states(system: Plant, S: Mat, R: Mat, T_inv: Mat, new_A: Mat) -> None:
    note_system(system)
    p, old = S.rows, matrices(system)
    if not p or not R.rows:
        note("The outputs give @what of the state.", what="all" if p else "none")
        return
    measured = old["C"]
    if p < S.cols:
        note("The outputs are dependent. $S$ selects those that we use.", named("S", S))
        measured = named("S", S) * measured
    T = named("T", blocks([[S @ system.C], [R]]))
    back = named("T^{-1}", T_inv)
    note(
        "Take what is measured as the first states $z_1$, and complete them with $z_2 = Rx$.",
        eq(T, vstack(measured, named("R", R)), partitioned(T, [p])),
        eq(
            back,
            hstack(named("P", T_inv[:, :p]), named("Q", T_inv[:, p:])),
            partitioned(back, (), [p]),
        ),
    )
    halves = (slice(p), slice(p, None))
    names = [
        [named(f"A_{{{i}{j}}}", new_A[rows, cols]) for j, cols in enumerate(halves, 1)]
        for i, rows in enumerate(halves, 1)
    ]
    note(
        "Partition the state matrix.",
        eq(T * old["A"] * back, block(names), partitioned(new_A, [p], [p])),
    )
    note(
        "Only $z_2$ is unknown. It has the state matrix $A_{22}$, and shows in the equation of "
        "$z_1$ through $A_{12}$. While we find the gain, these two stand for $A$ and $C$."
    )


def reduced_order(
    system: Plant, S: Mat, R: Mat, T_inv: Mat, new_A: Mat, L: Mat, found: Plant
) -> None:
    if not system.n:
        return
    p, m, (A, _, C, D) = S.rows, system.B.cols, matrices(system).values()
    F, G, H = named("F", found.A), named("G", found.B[:, m:]), named("H", found.D[:, m:])
    M, Q, gain = named("M", R - L @ S @ system.C), named("Q", found.C), named("L", L)
    select = named("S", S)
    with heading("The observer"):
        if p and R.rows:
            A11, A12 = named("A_{11}", new_A[:p, :p]), named("A_{12}", new_A[:p, p:])
            A21, A22 = named("A_{21}", new_A[p:, :p]), named("A_{22}", new_A[p:, p:])
            drive, direct = F * gain + A21 - gain * A11, named("P", T_inv[:, :p]) + Q * gain
            measured = C
            if p < S.cols:
                drive, direct, measured = drive * select, direct * select, select * C
            note(
                r"Let $w$ estimate $Mx = z_2 - Lz_1$, so that we need only the present output.",
                eq(M, named("R", R) - gain * measured, M.value),
                eq(F, A22 - gain * A12, F.value),
                eq(G, drive, G.value),
                eq(H, direct, H.value),
            )
        if R.rows:
            note(
                "The observer is",
                statement(
                    rate_of("w", system)
                    + r" = Fw + MBu + G(y - Du), \quad \hat{x} = Qw + H(y - Du)"
                ),
                *([] if p else [[F, G, H], [M, Q]]),
            )
            note(
                "Check. By the first equation the error $w - Mx$ has the state matrix $F$, for "
                "any input. By the second, the estimate is right once that error is zero.",
                eq(M * A - F * M, G * C),
                eq(Q * M + H * C, identity(system.n)),
            )
        else:
            note(r"So $\hat{x} = H(y - Du)$, with no dynamics.", [H, D], eq(H * C, identity(p)))
        note("As a system with the input $(u, y)$, it is", listed(found, "#_o"))


def separation(system: Plant, found: Plant) -> None:
    note_system(system)
    n = system.n
    if not n:
        note("There is no state to feed back, so the compensator is zero.", listed(found, "#_c"))
        return
    A, B, C, D = matrices(system).values()
    K, L, Ac = named("K", found.C), named("L", found.B), named("A_c", found.A)
    note(
        r"Feed back the estimate of an observer: $u = -K\hat{x}$, where",
        statement(rate_of(r"\hat{x}", system) + r" = A\hat{x} + Bu + L(y - C\hat{x} - Du)"),
        [K, L],
    )
    note(
        r"Put in $u$. The compensator takes $y$ through $L$ and gives $K\hat{x}$, and the negative "
        "loop supplies the sign. Its state matrix is",
        eq(Ac, A - B * K - L * C + L * D * K, Ac.value),
    )
    BK, LC = system.B @ found.C, found.B @ system.C
    loop = named("A_{cl}", blocks([[system.A, -BK], [LC, system.A - BK - LC]]))
    T = named("T", block([[identity(n), zero(n, n)], [identity(n), -identity(n)]]))
    control, error = charpoly(system.A - BK), charpoly(system.A - LC)
    with heading("The separation property"):
        note(
            r"The loop has the state $(x, \hat{x})$ and the matrix",
            eq(loop, block([[A, -B * K], [L * C, A - B * K - L * C]]), partitioned(loop, [n], [n])),
        )
        note(
            r"Take the error $e = x - \hat{x}$ in place of the estimate. The matrix becomes block "
            "triangular.",
            T,
            eq(T * loop * T.inv(), block([[A - B * K, B * K], [zero(n, n), A - L * C]])),
        )
        note(
            "So the poles of the loop are those of the feedback and those of the observer, and "
            "each gain can be designed alone.",
            eq(characteristic(A - B * K, n), expansions(control)[0]),
            eq(characteristic(A - L * C, n), expansions(error)[0]),
            eq(characteristic(loop, 2 * n), expansions(control * error)[0]),
        )
