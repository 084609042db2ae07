"""The derivations of the specifications."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext

import sympy as sp

from symlti import algebra
from symlti.algebra import Poly, Scalar, cos_sin, current, pi
from symlti.algebra.real.certified import has_constant_coefficients
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.boundary import OnBoundary, arctangent, plain_sign
from symlti.analysis.classical.figure_display import formula, short
from symlti.analysis.classical.modes import modes_of_roots
from symlti.analysis.classical.open_loop import OpenLoop, all_stable
from symlti.analysis.classical.places import positive_places, without_scale
from symlti.analysis.classical.pole_regions import turned_both_ways
from symlti.analysis.explaining.case_notes import conclude, each_case, verdict
from symlti.analysis.realization.poles_zeros import zero_polynomial
from symlti.analysis.tables.routh_jury_notes import is_printable, stability_test
from symlti.analysis.time.response_notes import note_transfer
from symlti.logic import Condition, Formula, all_of, both, unrecorded
from symlti.steps import Term, at, det, eq, heading, named, note, silently, table
from symlti.systems.exact import Plant, Transfer
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase


def _polynomial(letter: str, p: Poly) -> tuple[Term, sp.Expr]:
    return shared.function(letter, p.to_sympy()), p.to_sympy()


def region_steps(
    p: Poly,
    timebase: TimeBase,
    changes: Sequence[tuple[str, Scalar, Poly, TimeBase]],
    zeta: Scalar | None,
    formulas: Sequence[Formula],
    result: Condition,
) -> None:
    x, (name, value) = current().variable, _polynomial("p", p)
    note("The poles are the roots of", formula(name, value))
    for (kind, bound, q, base), found in zip(changes, formulas, strict=False):
        with (
            heading("Decay" if kind == "decay" else "Radius")
            if len(formulas) > 1
            else nullcontext()
        ):
            limit = bound.to_sympy()
            if base.discrete:
                words, point = "Their moduli are below $@limit$ iff", limit * x
            else:
                words, point = "Their real parts are below $@edge$ iff", x - limit
            moved = named("p(@point)", at(name, {x: point}), point=point)
            note(
                words + " every root of $q$ lies @inside, where",
                eq(shared.function("q", q.to_sympy()), moved, q.to_sympy()),
                limit=limit,
                edge=-limit,
                inside=base.region,
            )
            stability_test(q, TimeBase(base.period, x), "q")
            verdict(found, "So this bound is met.", "So this bound is not met.")
    if zeta is not None:
        with heading("Damping") if len(formulas) > 1 else nullcontext():
            _damping(name, p, timebase, zeta)
            verdict(formulas[-1], "So the damping is enough.", "So the damping is not enough.")
    conclude(result, "So the poles are", all_of(formulas))


def _damping(name: Term, p: Poly, timebase: TimeBase, zeta: Scalar) -> None:
    x, bound = current().variable, named(r"\zeta_0", zeta.to_sympy())
    note("Every damping ratio must exceed", bound)
    if not zeta or (timebase.discrete and not all_stable(p, timebase)):
        note("A positive damping ratio is that of a pole @inside.", inside=timebase.region)
        stability_test(p, timebase)
    elif timebase.discrete:
        note(
            r"Read each pole as $z = e^{sT}$. For $T = 1$ that gives",
            shared.mode_table(modes_of_roots(p, DISCRETE)),
        )
    elif p.written_degree() == 2:
        c, b, a = (
            named(letter, k.to_sympy())
            for letter, k in zip(("c_0", "c_1", "c_2"), p.coeffs(), strict=True)
        )
        stability_test(p, timebase)
        excess = b**2 - 4 * a * c * bound**2
        note(
            r"A stable $c_2s^2 + c_1s + c_0$ has $\zeta^2 = c_1^2/(4c_0c_2)$, or else real "
            r"roots. So this "
            r"must be "
            "positive:",
            eq(excess, sp.factor(excess.meaning())),
        )
    else:
        q, turn = (
            turned_both_ways(p, zeta),
            sp.I * bound.meaning() / sp.sqrt(1 - bound.meaning() ** 2),
        )
        w, mirror = named("w", 1 + turn), named(r"\bar{w}", 1 - turn)
        sides = [
            named(f"p({label}@x)", at(name, {x: k * x}), x=x)
            for label, k in (("w", w), (r"\bar{w}", mirror))
        ]
        note(
            r"That is a wedge about the negative real axis. A root lies in it iff it stays in "
            r"the open "
            r"left half plane when it is turned either way by $\arcsin \zeta_0$, the angle of",
            w,
        )
        product = [shared.function("q", q.to_sympy()), sides[0] * sides[1]]
        note(
            "So every root of this polynomial must lie in the open left half plane:",
            eq(*product, q.to_sympy()) if is_printable(q) else eq(*product),
        )
        stability_test(q, CONTINUOUS, "q")


def margin_tests(
    found: Sequence[tuple[OpenLoop, Formula, Formula, Formula]],
    gain: Scalar | None,
    phase: Scalar | None,
    result: Condition,
) -> None:
    for number, (loop, stable, by_gain, by_phase) in enumerate(found, 1):
        title = "Loop @number, with the others closed"
        with heading(title, number=number) if len(found) > 1 else nullcontext():
            L = shared.note_loop(loop)
            shared.closed_loop_test(loop)
            verdict(stable, "So the closed loop is stable.", "So the closed loop is not stable.")
            if stable is False:
                continue
            curve = OnBoundary.of(loop)
            note("A stable loop becomes unstable only when a point of its curve is moved to $-1$.")
            shared.split_in_parts(L, curve)
            if gain is not None:
                _by_gain(curve, gain, both(stable, by_gain))
            if phase is not None:
                _by_phase(curve, phase, both(stable, by_phase))
    conclude(result, "So the loop is")


def _by_gain(curve: OnBoundary, gain: Scalar, kept: Formula) -> None:
    edge = (-gain.reciprocal()).to_sympy()
    note(
        "A factor between $1$ and $@gain$ does that iff $Y = 0$ at a frequency where $X$ is "
        "strictly "
        "between $-1$ and $@edge$.",
        gain=gain.to_sympy(),
        edge=edge,
    )
    if curve.imaginary.value and has_constant_coefficients(without_scale(curve.imaginary)[1]):
        with unrecorded():
            spots = [spot for spot in curve.real_spots() if spot.sign(curve.below)]
            rows = [[curve.frequency(x), x.ratio(curve.real, curve.below)] for x in spots]
        header = [sp.Symbol("omega"), sp.Symbol("X")]
        note("The curve is real at", table(map(shared.shortened_each, rows), header=header))
    verdict(
        kept,
        "So the stable loop has the gain margin.",
        "So the loop is not stable with that gain margin.",
        "So the loop is stable with that gain margin iff @test.",
    )


def _by_phase(curve: OnBoundary, phase: Scalar, kept: Formula) -> None:
    angle = phase.to_sympy()
    note(
        "A lag below @angle degrees does that iff $|L| = 1$ at a frequency where the angle from "
        "$-1$ "
        "to $L$ is at least 0 and below @angle degrees.",
        angle=angle,
    )
    r = shared.in_frequency(curve, curve.below - curve.above)
    note("The frequencies where $|L| = 1$ are the positive roots of", formula(named("r", r), r))
    if rows := _on_the_ray(curve, phase):
        note(
            "The angle is just @angle degrees at these frequencies, so the margin is met exactly "
            "when "
            "$|L| = 1$ at one of them:",
            table(map(shared.shortened_each, rows), header=[sp.Symbol("omega"), named("|L|", 0)]),
            angle=angle,
        )
    verdict(
        kept,
        "At each crossover the angle is enough, so the stable loop has the phase margin.",
        "So the loop is not stable with that phase margin.",
        "So the loop is stable with that phase margin iff @test.",
    )


def _on_the_ray(curve: OnBoundary, phase: Scalar) -> list[list[sp.Expr]]:
    """Return each frequency where -L has the angle, and |L| there, if no parameter moves it."""
    if not phase.is_constant() or not curve.real.value or not curve.imaginary.value:
        return []
    (cosine, sine), v = cos_sin(phase * pi() / 180), Poly.variable()
    scale = without_scale(curve.real)[0]
    X, Y = (Poly(p((v * v).value) * scale.reciprocal()) for p in (curve.real, curve.imaginary))
    below = Poly(curve.below((v * v).value))
    across, along = v * Y * cosine - X * sine, -X * cosine - v * Y * sine
    if not across.value or not has_constant_coefficients(X, Y, below) or not plain_sign(scale):
        return []
    places = [x for x in positive_places(across) if x.sign(along) == plain_sign(scale)]
    return [
        [
            2 * arctangent(x.value) / curve.period if curve.timebase.discrete else x.value,
            scale.to_sympy()
            * (short(x.ratio(along, below)) if not scale.is_constant() else x.ratio(along, below)),
        ]
        for x in places
    ]


def zero_steps(system: Plant | Transfer, p: Poly | None, result: Condition) -> None:
    timebase = system.timebase
    matrix = (system.transfer() if isinstance(system, Plant) else system).G
    G = note_transfer(system, matrix)
    note("It is minimum phase iff every finite zero lies @inside.", inside=timebase.region)

    def test() -> None:
        with silently():
            q = zero_polynomial(system) if p is None else p
        name, value = _polynomial("p", q)
        if matrix.rows == matrix.cols and (whole := algebra.det(matrix)) and q.value:
            below = shared.function("d", (q.value * whole.reciprocal()).to_sympy())
            note(
                "The zeros are the roots of $p$, and the poles those of $d$, in",
                eq(det(G) if matrix.rows > 1 else G, name / below),
                formula(name, value),
                formula(below, below.meaning()),
            )
        else:
            note("The zeros are the roots of", formula(name, value))
        stability_test(q, timebase)

    if p is None:
        each_case(test)
    else:
        test()
    conclude(result)
