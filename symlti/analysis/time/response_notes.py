"""The derivations of responses in time."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import is_written, samples
from symlti.analysis.signals.signal_notes import (
    advanced,
    note_digits,
    note_inversion,
    note_moment,
    note_resolvent,
    of_time,
    of_variable,
    signed_sum,
    single,
    slope_of,
    value_at,
)
from symlti.analysis.signals.switching import Stage
from symlti.logic import unrecorded
from symlti.steps import Term, at, check, eq, group, heading, named, note, show, statement, worked
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import listed, matrices, transfer_name, transfer_working

_MOST_LISTED = 12  # samples of an input
_LONGEST_CHECKED = 500  # characters of a signal whose derivative is written out


def note_transfer(system: Plant | Transfer, G: Mat) -> Term:
    """State the transfer function, and return its name."""
    name = transfer_name(G)
    if isinstance(system, Transfer):
        note("The transfer function is", name)
        return name
    note("The system has the matrices", listed(system))
    working = transfer_working(system, name.value)
    note("Its transfer function is", *working[:-1], eq(name, *working[-1].sides))
    return name


def note_input(stage: Stage, clock: Clock, tag: str = "") -> Term:
    """State an input with its transform, and return the name of that."""
    u, image = (
        of_time("u" + tag, stage.signal, clock),
        of_variable("U" + tag, stage.U, clock.timebase),
    )
    poles = [Poly.fraction(x)[1].coeffs() for x in stage.U.flat() if x]
    count = max((len(coeffs) - 1 for coeffs in poles), default=0)
    if not clock.discrete or not 1 < count <= _MOST_LISTED or any(any(c[:-1]) for c in poles):
        note("The input and its transform are", [u, image])
        return image
    values = [single(M) for M in samples(stage.U, count)]
    z = clock.timebase.variable
    terms = [show(x) * named("z^{@j}", z**-j, j=-j) if j else show(x) for j, x in enumerate(values)]
    note("The input has the samples", [eq(value_at(u, clock, j), x) for j, x in enumerate(values)])
    note("It is zero after them. So its transform is", eq(image, sum(terms), image.value))
    return image


def note_stages(signal: sp.MatrixBase, stages: list[Stage], clock: Clock) -> None:
    """Write an input that switches as a sum of delayed ones."""
    time, u = clock.symbol, of_time("u", signal, clock)
    parts = {
        j: of_time(f"u_{{{j}}}", x.signal, clock) for j, x in enumerate(stages) if is_written(x.U)
    }
    note("The input is", u)
    note(
        "Write it as a sum of inputs that are switched on one after another. Here $@step$ is the "
        "unit step, and each part counts the time from its own start.",
        eq(u, sum(delayed(part, stages[j].delay, clock) for j, part in parts.items())),
        list(parts.values()),
        step=sp.Heaviside(time, 1),
    )
    note(
        "The system is linear and does not change with time. So the responses to the parts add, "
        "each with the same delay as its input."
    )


def delayed(signal: Term, delay: sp.Expr, clock: Clock) -> Term:
    since = clock.symbol - delay
    return signal if delay == 0 else value_at(signal, clock, since) * sp.Heaviside(since, 1)


def note_multiple(stages: list[Stage], number: int, responses: dict[int, Term], own: Term) -> bool:
    """If an input is a multiple of an earlier one, say that its response is too."""
    U = stages[number].U
    for j, earlier in responses.items():
        place = next(i for i in range(U.rows) if stages[j].U[i, 0])
        c = U[place, 0] * stages[j].U[place, 0].reciprocal()
        if not c.has_variable() and stages[j].U * c == U:
            scaled = -earlier if c == -1 else earlier if c == 1 else show(c) * earlier
            note(
                "The part $u_{@i}$ is $@c$ times $u_{@j}$, and so is its response.",
                eq(own, scaled, own.value),
                i=number,
                j=j,
                c=c,
            )
            return True
    return False


def stage_heading(stage: Stage) -> AbstractContextManager[Any]:
    return heading("The part that starts at time @delay", delay=stage.delay)


def _from_rest(name: Term, stage: Stage, F: Mat, clock: Clock, tag: str = "") -> Term:
    source, image = note_input(stage, clock, tag), of_variable("Y" + tag, F, clock.timebase)
    note("From rest, the transforms multiply.", eq(image, name * source, image.value))
    return _note_output(image, F, clock, tag)


def _note_output(image: Term, F: Mat, clock: Clock, tag: str = "") -> Term:
    value = Inversion(clock.timebase, clock.symbol)(F)
    y = of_time("y" + tag, value, clock)
    note_inversion(image, F, y, clock, tag=tag.strip("_{}"))
    note_digits(y, value)
    if not tag and not value.has(sp.DiracDelta, sp.RootSum):
        _check_start(y, value, image, F, clock)
    return y


def unit_response(
    system: Plant | Transfer, name: Term, F: Mat, clock: Clock, is_step: bool, result: sp.Matrix
) -> None:
    x, image = system.timebase.variable, of_variable("Y", F, clock.timebase)
    several = " Column $j$ belongs to input $j$." * (F.cols > 1)
    if is_step:
        unit = x / (x - 1) if clock.discrete else 1 / x
        sentence = "The system starts from rest, and a unit step has the transform $@unit$."
        note(sentence + several, eq(image, name * unit, image.value), unit=unit)
    else:
        sentence = "The system starts from rest, and a unit impulse has the transform $1$."
        note(sentence + several, eq(image, name))
    note_moment(_note_output(image, F, clock), clock, result)


def _at_moment(signal: Term, value: sp.MatrixBase, clock: Clock, moment: int, total: Any) -> Any:
    """Return the equation that puts a moment into a formula, term by term."""
    terms = sp.Add.make_args(value[0]) if value.shape == (1, 1) else ()
    numbers = [x for term in terms if (x := term.subs(clock.symbol, moment)) != 0]
    middle = [signed_sum(numbers)] if len(numbers) > 1 else []
    if terms and not middle:
        middle = [at(group(value[0]), {clock.symbol: moment})]
    return eq(value_at(signal, clock, moment), *middle, total)


def _check_start(y: Term, value: sp.Matrix, image: Term, F: Mat, clock: Clock) -> None:
    x = clock.timebase.variable
    if clock.discrete:
        first = [single(M.to_sympy()) for M in samples(F, 3)]
        series = r"Y(z) = @a + @b \cdot z^{-1} + @c \cdot z^{-2} + \cdots"
        check(
            "Check against long division, whose coefficients are the samples.",
            statement(series, **dict(zip("abc", first, strict=True))),
            [_at_moment(y, value, clock, j, total) for j, total in enumerate(first)],
        )
        return
    limit = named(r"\lim_{s \to \infty} s Y(s)", at(x * image, {x: sp.oo}))
    scaled = single(F * Poly.variable().value)
    written = at(group(scaled), {x: sp.oo})
    start = single(next(samples(F, 1)))
    check(
        "Check by the initial value theorem.",
        [_at_moment(y, value, clock, 0, start), eq(limit, *[written][: F.shape == (1, 1)], start)],
    )


def of_transfer(
    name: Term, signal: sp.MatrixBase, stages: list[Stage], Y: list[Mat], clock: Clock, y: sp.Matrix
) -> Term:
    """Note the response of a system without a state. `Y` has the transform for each stage."""
    if len(stages) == 1:
        return _from_rest(name, stages[0], Y[0], clock)
    note_stages(signal, stages, clock)
    found: dict[int, Term] = {}
    for number, (stage, F) in enumerate(zip(stages, Y, strict=True)):
        if is_written(stage.U):
            tag = f"_{{{number}}}"
            part = of_time("y" + tag, Inversion(clock.timebase, clock.symbol)(F), clock)
            with stage_heading(stage):
                if not note_multiple(stages, number, found, part):
                    _from_rest(name, stage, F, clock, tag)
            found[number] = part
    parts = [delayed(part, stages[j].delay, clock) for j, part in found.items()]
    heading("The whole response")
    total = of_time("y", y, clock)
    note("Add the parts.", eq(total, sum(parts), total.value))
    return total


def of_state(
    system: Plant,
    start: Mat,
    signal: sp.MatrixBase,
    stages: list[Stage],
    transforms: list[Mat],
    clock: Clock,
    motion: sp.Matrix,
) -> Term:
    """Note the response of a state-space system.

    `transforms` has that of the zero-input state, and then one for each stage. `motion` has the
    state above the output, and columns for the whole, the zero-input and the zero-state part.
    """
    M, x0, base, n = matrices(system), named("x_0", start), clock.timebase, system.n
    driven, free = any(is_written(stage.U) for stage in stages), is_written(start)
    theorem = "X(z) = z (zI - A)^{-1} x_0" if base.discrete else "X(s) = (sI - A)^{-1} x_0"
    note("The system and its initial state are", [*listed(system), x0])
    note(
        "Transform the state equation. The state is the sum of a zero-input part, which comes from "
        "the initial state, and a zero-state part, which comes from the input."
        if driven
        else "Transform the state equation. There is no input, so",
        statement(theorem + " + (@x I - A)^{-1} B U(@x)" * driven, x=base.variable),
    )
    inverse, parts, both = note_resolvent(system.A), [], free and driven

    def invert(label: str, F: Mat, formula: Term, words: str, tag: str = "") -> Term:
        image = of_variable("X" + label, F, base)
        note(words, eq(image, formula, image.value))
        part = of_time("x" + label, Inversion(base, clock.symbol)(F), clock)
        note_inversion(image, F, part, clock, tag=tag)
        return part

    if free:
        if both:
            heading("Zero-input part")
        formula = base.variable * inverse * x0 if base.discrete else inverse * x0
        label = r"_{\mathrm{zi}}" * both
        parts.append(
            invert(label, transforms[0], formula, "Multiply by the initial state.", "zi" * both)
        )
    elif driven:
        note("The initial state is zero, so only the second part is left.")
    if both:
        heading("Zero-state part")
    if len(stages) > 1:
        note_stages(signal, stages, clock)
    found: dict[int, Term] = {}
    for number, (stage, F) in enumerate(zip(stages, transforms[1:], strict=True)):
        if is_written(stage.U):
            tag = str(number) * (len(stages) > 1)
            label = rf"_{{\mathrm{{zs}},{tag}}}" if tag else r"_{\mathrm{zs}}" * both
            part = of_time("x" + label, Inversion(base, clock.symbol)(F), clock)
            if not note_multiple(stages, number, found, part):
                formula = inverse * M["B"] * note_input(stage, clock, f"_{{{tag}}}" * bool(tag))
                invert(label, F, formula, "Multiply by the input.", tag)
            found[number] = part
    parts += [delayed(part, stages[j].delay, clock) for j, part in found.items()]
    if both:
        heading("The whole response")
    x, u = of_time("x", motion[:n, 0], clock), of_time("u", signal, clock)
    if both or len(stages) > 1 or not parts:
        note("The state is", eq(x, *([sum(parts)] if parts else []), x.value))
    if motion.rows > n:
        y = of_time("y", motion[n:, 0], clock)
        direct = driven and is_written(system.D)
        note("The output is", eq(y, M["C"] * x + M["D"] * u if direct else M["C"] * x, y.value))
        if both:
            first, second = (
                of_time(rf"y_{{\mathrm{{{tag}}}}}", motion[n:, j], clock)
                for j, tag in enumerate(("zi", "zs"), 1)
            )
            note("Its zero-input and zero-state parts are", first, second)
    note_digits(*((y, motion[n:, 0]) if motion.rows > n else (x, motion[:, 0])))
    if len(stages) == 1 and not signal.has(sp.DiracDelta) and not motion.has(sp.RootSum):
        _check_state(system, x, motion[:n, 0], u if driven else None, transforms, clock)
    return x


def _check_state(
    system: Plant, x: Term, value: sp.Matrix, u: Term | None, transforms: list[Mat], clock: Clock
) -> None:
    M = matrices(system)
    with unrecorded():
        first, second = (single(X) for X in samples(transforms[0] + transforms[1], 2))
    start = _at_moment(x, value, clock, 0, first)
    if clock.discrete or len(str(value)) > _LONGEST_CHECKED:
        law = M["A"] * named("x_0", first)
        if u is not None:
            law += M["B"] * named(u.data[0], u.meaning().subs(clock.symbol, 0), time=0)
        slope = named(r"\dot{x}(0)", at(advanced(x, clock), {clock.symbol: 0}))
        after = _at_moment(x, value, clock, 1, second) if clock.discrete else eq(slope, second)
        check(
            "Check the formula against the state equation at the start.",
            [start, after],
            worked(law, second),
        )
        return
    slope = single(slope_of(value, clock.symbol))
    law = M["A"] * x if u is None else M["A"] * x + M["B"] * u
    check(
        "Check the initial state, and the two sides of the state equation.",
        start,
        eq(advanced(x, clock), slope),
        worked(law, slope),
    )
