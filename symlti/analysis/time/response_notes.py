"""The derivations of responses in time."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import Mat, Poly, current
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import (
    Expansion,
    is_written,
    polynomials,
    reshaped,
    samples,
)
from symlti.analysis.signals.signal_notes import (
    advanced,
    note_inversion,
    note_moment,
    note_resolvent,
    of_time,
    of_variable,
    single,
    value_at,
)
from symlti.steps import Term, at, derivative, eq, group, heading, named, note, show, statement
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import listed, matrices, transfer_formula, transfer_name
from symlti.systems.timebase import CONTINUOUS


def note_transfer(system: Plant | Transfer, G: Mat) -> Term:
    """State the transfer function, and return its name."""
    name = transfer_name(G)
    if isinstance(system, Transfer):
        note("The transfer function is", name)
    else:
        note("The system has the matrices", listed(system))
        note("Its transfer function is", eq(name, transfer_formula(system), name.value))
    return name


def note_input(signal: sp.MatrixBase, U: Mat, clock: Clock) -> Term:
    image = of_variable("U", U, clock.timebase)
    note("The input and its transform are", [of_time("u", signal, clock), image])
    return image


def unit_response(
    system: Plant | Transfer, G: Mat, F: Mat, clock: Clock, is_step: bool, result: sp.Matrix
) -> None:
    name, x = note_transfer(system, G), system.timebase.variable
    image = of_variable("Y", F, clock.timebase)
    several = " Column $j$ belongs to input $j$." * (G.cols > 1)
    if is_step:
        unit = x / (x - 1) if clock.discrete else 1 / x
        sentence = "The system starts from rest, and a unit step has the transform $@unit$."
        note(sentence + several, eq(image, name * unit, image.value), unit=unit)
    else:
        sentence = "The system starts from rest, and a unit impulse has the transform $1$."
        note(sentence + several, eq(image, name))
    y = note_inversion(image, F, "y", clock)
    _check_start(y, image, F, clock)
    note_moment(y, clock, result)


def _check_start(y: Term, image: Term, F: Mat, clock: Clock) -> None:
    if clock.discrete:
        first = [eq(value_at(y, clock, i), single(M)) for i, M in enumerate(samples(F, 3))]
        note("Check the first samples against long division of the transform.", first)
    elif not Inversion(CONTINUOUS, clock.symbol).expansion(F).whole.rows:
        x = clock.timebase.variable
        limit = named(r"\lim_{s \to \infty} s Y(s)", at(x * image, {x: sp.oo}))
        start = single(next(samples(F, 1)))
        note("Check by the initial value theorem.", eq(value_at(y, clock, 0), limit, start))


def response_steps(
    system: Plant | Transfer,
    start: Mat,
    signal: sp.MatrixBase,
    U: Mat,
    X: Mat | None,
    Y: Mat | None,
    clock: Clock,
    result: sp.MatrixBase | None,
) -> None:
    if isinstance(system, Plant) and system.n and X is not None:
        last = _state_response(system, start, signal, U, X, Y, clock)
    elif Y is not None:
        G = system.G if isinstance(system, Transfer) else system.D
        name, F = note_transfer(system, G), Y[:, 1]
        image, source = of_variable("Y", F, clock.timebase), note_input(signal, U, clock)
        note("From rest, the transforms multiply.", eq(image, name * source, image.value))
        last = note_inversion(image, F, "y", clock)
        _check_start(last, image, F, clock)
    if result is not None and len(result):
        note_moment(last, clock, result)


def _state_response(
    system: Plant, start: Mat, signal: sp.MatrixBase, U: Mat, X: Mat, Y: Mat | None, clock: Clock
) -> Term:
    M, x0, timebase = matrices(system), named("x_0", start), clock.timebase
    theorem = "X(z) = z (zI - A)^{-1} x_0" if timebase.discrete else "X(s) = (sI - A)^{-1} x_0"
    note(
        "Transform the state equation. The state is the sum of a zero-input part, which comes from "
        "the initial state, and a zero-state part, which comes from the input.",
        statement(theorem + " + (@x I - A)^{-1} B U(@x)", x=system.timebase.variable),
    )
    note("The data are", [*listed(system), x0])
    inverse, parts = note_resolvent(system.A), []
    if is_written(start):
        with heading("Zero-input part"):
            image = of_variable(r"X_{\mathrm{zi}}", X[:, 0], timebase)
            formula = system.timebase.variable * inverse * x0 if timebase.discrete else inverse * x0
            note("Multiply by the initial state.", eq(image, formula, image.value))
            parts.append(note_inversion(image, X[:, 0], r"x_{\mathrm{zi}}", clock))
    if is_written(U):
        with heading("Zero-state part"):
            source = note_input(signal, U, clock)
            image = of_variable(r"X_{\mathrm{zs}}", X[:, 1], timebase)
            note("Multiply by the input.", eq(image, inverse * M["B"] * source, image.value))
            parts.append(note_inversion(image, X[:, 1], r"x_{\mathrm{zs}}", clock))
    with heading("The whole response"):
        invert, both = Inversion(timebase, clock.symbol), Mat.column([1, 1])
        x, u = of_time("x", invert(X @ both), clock), of_time("u", signal, clock)
        note("The state is", eq(x, *([sum(parts)] if parts else []), x.value))
        if Y is not None:
            y = of_time("y", invert(Y @ both), clock)
            direct = is_written(U) and is_written(system.D)
            note("The output is", eq(y, M["C"] * x + M["D"] * u if direct else M["C"] * x, y.value))
            if len(parts) == 2 and Y.rows:
                free, forced = (
                    of_time(rf"y_{{\mathrm{{{tag}}}}}", invert(Y[:, j]), clock)
                    for j, tag in enumerate(("zi", "zs"))
                )
                note("It has the same two parts.", eq(y, free + forced), free, forced)
        law = M["A"] * x + M["B"] * u if is_written(U) else M["A"] * x
        checks = [eq(advanced(x, clock), law)]
        if not signal.has(sp.DiracDelta):  # an impulse moves the state at once
            checks.append(eq(value_at(x, clock, 0), x0))
        note(
            "Check the state equation" + " and the initial state" * (len(checks) - 1) + ".", *checks
        )
    return x


def explain_fractions(G: Term, expansion: Expansion, result: sp.Matrix) -> None:
    def shown(columns: Mat) -> Mat | Poly:
        entries = polynomials(columns)
        return single(reshaped(Mat([[p.value for p in entries]]), expansion.shape))

    x, fractions = current().variable, []
    if expansion.whole.rows:
        note("Long division gives the polynomial part.", named("Q", shown(expansion.whole)))
    if expansion.pieces:
        note(
            "Factor the denominator. Each factor gets a fraction, with a numerator of lower degree"
            + ", and a repeated one gets one for each of its powers"
            * any(piece.power > 1 for piece in expansion.pieces)
            + ".",
            [show(piece.factor.to_sympy() ** piece.power) for piece in expansion.pieces],
        )
    for number, piece in enumerate(expansion.pieces, 1):
        f, m = piece.factor.to_sympy(), piece.power
        lines = []
        for power in range(m, 0, -1):
            label = f"R_{{{number}}}" if m == 1 else f"R_{{{number},{power}}}"
            R, order = named(label, shown(piece.numerator(power))), m - power
            fractions.append(R / show(f**power))
            covered = show(f**m) * G
            covered = derivative(group(covered), x, order) if order else covered
            rule = at(covered, {x: -piece.factor(0)})
            rule = rule / math.factorial(order) if order > 1 else rule
            lines.append(eq(R, rule, R.value) if piece.degree == 1 else R)
        if piece.degree == 1:
            how = "Cover up $@f$, and put in its root." + " Derivatives give the lower powers." * (
                m > 1
            )
        else:
            how = "For $@f$, clear the denominators and match the remainders on division by it."
        note(how, *lines, f=f**m)
    if expansion.shape == (1, 1) or not fractions:
        note("Adding the fractions gives the function back.", eq(G, single(result)))
        return
    whole = [named("Q", shown(expansion.whole))] if expansion.whole.rows else []
    note("So the expansion is", eq(G, sum([*whole, *fractions])))
    note("Entry by entry, that is", eq(G, result), again="")
