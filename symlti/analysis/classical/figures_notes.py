"""The derivations of damping ratios, bandwidths and error constants."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

import sympy as sp

from symlti.algebra import Poly, current
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.boundary import FarEnd, OnBoundary, Spot
from symlti.analysis.classical.figure_display import (
    evaluated_equation,
    formula,
    fraction,
    is_long_number,
    short,
)
from symlti.analysis.classical.locus_points import sum_of_roots
from symlti.analysis.classical.modes import ModeList
from symlti.analysis.classical.open_loop import OpenLoop, period_of
from symlti.analysis.explaining.case_notes import verdict
from symlti.steps import at, boxed, check, eq, named, note, obstacle, show, statement
from symlti.systems.timebase import TimeBase


def damping_steps(p: Poly, timebase: TimeBase, modes: ModeList) -> None:
    value = fraction(p, Poly(1), current().variable)
    name = shared.function("p", value)
    note("The poles are the roots of", formula(name, value))
    if timebase.discrete:
        period = period_of(timebase)
        note(
            r"A pole $z = re^{i\theta}$ is the sample of a pole $s = (\ln r + i\theta)/T$, with "
            r"the "
            "period $T = @period$.",
            period=period,
        )
    note(
        "The natural frequency of a pole is its distance from the origin, and its damping ratio is "
        "the cosine of its angle from the negative real axis:",
        statement(r"\omega_n = |s|, \qquad \zeta = -\frac{\operatorname{Re} s}{|s|}"),
    )
    note("That gives", boxed(shared.mode_table(modes)))
    if not modes:
        return
    total = sum_of_roots(p).to_sympy()
    if timebase.discrete:
        label, terms = r"\sum z", [show(short(pole)) for pole, *_ in modes]
    else:
        label, total = r"\sum \zeta\omega_n", -total
        terms = [show(short(ratio or sp.S.Zero)) * show(short(size)) for _, size, ratio in modes]
    relation = (
        "~" if any(is_long_number(x) for mode in modes for x in mode if x is not None) else "="
    )
    check(
        "Check against the sum of the roots, which the second coefficient of $p$ gives:",
        eq(named(label, total), relation, reduce(add, terms), relation, short(total)),
    )


def no_bandwidth(loop: OpenLoop, is_infinite: bool) -> None:
    shared.note_loop(loop, "The transfer function is", "G")
    x, rest = current().variable, int(loop.timebase.discrete)
    p = (loop.den if is_infinite else loop.num).to_sympy()
    obstacle(
        "The bandwidth is measured from the gain at frequency zero, which is at $@x = @rest$. But "
        "that is a @kind of $G$:",
        eq(at(p, {x: rest}), 0),
        x=x,
        rest=rest,
        kind="pole" if is_infinite else "zero",
    )


def bandwidth_steps(
    loop: OpenLoop, curve: OnBoundary, spots: Sequence[Spot], result: sp.Expr
) -> None:
    G = shared.note_loop(loop, "The transfer function is", "G")
    x, rest = current().variable, int(loop.timebase.discrete)
    gain = loop.num(rest) / loop.den(rest)
    start = named("G_0", at(G, {x: rest}))
    note("Its gain at frequency zero is", evaluated_equation(start, gain.to_sympy()))
    shared.put_frequency(curve)
    size = shared.in_frequency(curve, curve.above, curve.below)
    name = named("|G/G_0|^2", size)
    note("There the squared magnitude, relative to that, is", formula(name, size))
    q = shared.in_frequency(curve, curve.below - curve.above * 2)
    note("It is $1/2$ at the roots of", formula(named("q", q), q))
    if not spots:
        note(
            "No root is positive, so the gain never falls so far.",
            boxed(statement(r"\omega_b = \infty")),
        )
        return
    *working, answer = shared.frequency_of(curve, spots[0], r"\omega_b")
    note("The first frequency at which that happens is the bandwidth,", [*working, boxed(answer)])
    if not isinstance(spots[0], FarEnd):
        there = at(name, {shared.axis_symbol(curve): spots[0].square_root()})
        check("Check the magnitude there:", eq(named("|G/G_0|^2", there), sp.S.Half))


def constant_steps(loop: OpenLoop, poles: int, result: Any) -> None:
    L = shared.note_loop(loop)
    x, timebase = current().variable, loop.timebase
    rest, period = int(timebase.discrete), period_of(timebase)
    note(
        "The type is the number of its poles at $@x = @rest$, which is @count.",
        x=x,
        rest=rest,
        count=boxed(result.type),
    )
    factor = (x - 1) / period if timebase.discrete else x
    displays: list[Any] = []
    for power, letter in enumerate("pva"):
        value = (result.position, result.velocity, result.acceleration)[power]
        scaled = show(factor**power) * L if power else L
        if value.has(sp.oo, -sp.oo):
            source = f"K_{letter} = " + r"\lim_{@x \to @rest} @term = @value"
            displays.append(statement(source, x=x, rest=rest, term=scaled, value=value))
        else:
            limit = named(
                r"\lim_{@x \to @rest} @term", at(scaled, {x: rest}), x=x, rest=rest, term=scaled
            )
            displays.append(evaluated_equation(named(f"K_{letter}", value), limit, value))
    note("The position, velocity and acceleration constants are", *map(boxed, displays))
    shared.closed_loop_test(loop)
    verdict(
        loop.stability(),
        "So the closed loop is stable, and the final value theorem applies.",
        "So the closed loop is not stable, and the errors do not settle.",
        "So the closed loop is stable iff @test. Only there does the final value theorem apply.",
    )
    if result.stable.expr is not sp.false:
        note(
            "The final errors for the inputs $1$, $t$ and $t^2/2$ are then",
            statement(
                r"\frac{1}{1 + K_p} = @step, \qquad \frac{1}{K_v} = @ramp, \qquad "
                r"\frac{1}{K_a} = @parabola",
                **dict(
                    zip(
                        ("step", "ramp", "parabola"),
                        shared.shortened_each(result.errors),
                        strict=True,
                    )
                ),
            ),
        )
