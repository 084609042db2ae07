"""The derivations of an initial state, of a blocking input, and of a system from its response."""

from __future__ import annotations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, Scalar
from symlti.analysis.signals.forward_transform import Clock, transform_signal
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import of_time, propagator, single, slope_of
from symlti.logic import unrecorded
from symlti.steps import (
    block,
    check,
    derivative,
    det,
    eq,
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
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import listed, matrices, transfer_name

_MOST_BLOCKS = 5
_FREE = r"y_{\mathrm{zi}}"


def stacked_output(
    system: Plant, clock: Clock, O: Mat, data: Mat, free: Mat | None, forced: bool
) -> None:
    M, x, count = matrices(system), clock.symbol, O.rows // max(1, system.C.rows)
    A, C = M["A"], M["C"]
    note("The system has", listed(system) if forced else [A, C])
    opening = (
        "Take the response to the input, from rest, away from the output. What is left comes from "
        "the initial state $x_0$, and is $@motion x_0$."
        if forced
        else "With no input, the output comes from the initial state $x_0$, and is $@motion x_0$."
    )
    signal = y = None
    if free is not None:
        with unrecorded():
            signal = Inversion(clock.timebase, x)(free)
        y = of_time(_FREE if forced else "y", signal, clock)
    note(opening, y, motion=C * propagator(A, x, clock.timebase))
    if y is not None and signal is not None and not clock.discrete and 1 < count <= _MOST_BLOCKS:
        slopes = [single(slope_of(signal, x, j)) for j in range(1, count)]
        note("Differentiate it.", *[eq(derivative(y, x, j), M) for j, M in enumerate(slopes, 1)])
    blocks = [C * A**j if j > 1 else C * A if j else C for j in range(count)]
    name = named(r"\mathcal{O}", O)
    note(
        ("Its sample $j$" if clock.discrete else "At time $0$ its derivative of order $j$")
        + r" is $C A^j x_0$. Stack these for $j$ from $0$ to $@last$ in a column $Y$. Then "
        r"$\mathcal{O} x_0 = Y$, with",
        [eq(name, vstack(*blocks), O) if 1 < count <= _MOST_BLOCKS else name, named("Y", data)],
        last=count - 1,
    )


def unseen(O: Mat, vector: Mat) -> None:
    v = named("v", vector)
    obstacle(
        "Any multiple of the vector $v$ can be added to $x_0$, and the output does not show it.",
        [v, worked(named(r"\mathcal{O}", O) * v, Mat.zeros(O.rows, 1))],
    )


def initial_state(system: Plant, clock: Clock, O: Mat, x0: Mat, whole: bool, fits: bool) -> None:
    name, state = named(r"\mathcal{O}", O), named("x_0", x0)
    note(
        "The rank is full, so only one state can fit." if not fits else "The rank is full. Solve.",
        [eq(rank(name), system.n), state],
    )
    shown = worked(name * state, O @ x0)
    if whole:
        M = matrices(system)
        with unrecorded():
            signal = Inversion(clock.timebase, clock.symbol)(
                expanded_resolvent(system.A, x0, system.C)
            )
            row = Inversion(clock.timebase, clock.symbol)(
                expanded_resolvent(system.A, None, system.C)
            )
        motion = M["C"] * propagator(M["A"], clock.symbol, clock.timebase)
        numbers = [] if len(str(row)) > 300 else [show(row) * state.value]
        shown = eq(motion * state, *numbers, single(signal))
    if fits:
        check("Check that it gives the " + ("whole output." if whole else "samples."), shown)
    else:
        obstacle("But what that state gives is not what was seen.", shown)


def system_matrix(
    given: Plant | Transfer, system: Plant, clock: Clock, rate: Scalar, P: Mat
) -> None:
    A, B, C, D = matrices(system).values()
    if given is system:
        note("The system has", listed(system))
    pencil = block([[named(r"\lambda", rate) * identity(system.n) - A, -B], [C, D]])
    mode = named(r"\lambda^{@t}" if clock.discrete else r"e^{\lambda @t}", 1, t=clock.symbol)
    note(
        r"Let $\lambda = @rate$, and try $x = x_0 @mode$ and $u = u_0 @mode$. The state equation "
        "holds, with $y = 0$, iff $x_0$ above $u_0$ is in the kernel of the system matrix",
        eq(named("P", P), pencil, P),
        mode=mode,
        rate=rate,
    )


def no_zero(P: Mat, rate: Scalar) -> None:
    name = named("P", P)
    reason = eq(det(name), algebra.det(P), "!=", 0) if P.rows == P.cols else eq(rank(name), P.cols)
    obstacle("Its columns are independent, so $@rate$ is no zero.", reason, rate=rate)


def blocking(
    system: Plant, clock: Clock, P: Mat, v: Mat, start: Mat, motion: sp.Matrix, real: bool
) -> None:
    n, vector = system.n, named("v", v)
    note("Such a vector is", vector)
    check("Check it.", worked(named("P", P) * vector, Mat.zeros(P.rows, 1)))
    x, u = of_time("x", motion[:n, :], clock), of_time("u", motion[n:, :], clock)
    opening = "The system is real, so the real part of that motion is one too."
    note(opening if real else "So the motion is", [x, u] if n else [u])
    if n:
        note("It starts from", named("x(0)" if real else "x_0", start))


def transformed(signal: sp.MatrixBase, G: Mat, clock: Clock) -> None:
    """Note the transform of an impulse response, term by term."""
    time, x = clock.symbol, clock.timebase.variable
    note("The impulse response is", of_time("g", signal, clock))
    terms = (term for entry in signal for term in sp.Add.make_args(entry) if term != 0)
    lines = []
    for f in dict.fromkeys(term.as_independent(time, as_Add=False)[1] for term in terms):
        image = transform_signal(sp.Matrix([f]), clock, "g")[0, 0]
        image = image * Poly.variable().value if clock.discrete else image
        lines.append(statement(r"@f \;\leftrightarrow\; @image", f=f, image=image.to_sympy(x)))
    note("The transfer function is its transform. The table has", lines or None)
    note("Add the terms.", transfer_name(G))
