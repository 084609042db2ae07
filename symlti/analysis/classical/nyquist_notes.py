"""The derivation of Nyquist's criterion for a loop."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import sympy as sp

from symlti.algebra.real.certified import has_constant_coefficients
from symlti.analysis.classical import open_loop_notes as shared
from symlti.analysis.classical.boundary import OnBoundary
from symlti.analysis.classical.figure_display import formula, short
from symlti.analysis.classical.open_loop import OpenLoop, root_location
from symlti.analysis.classical.winding import Passage, passages
from symlti.analysis.explaining.case_notes import conclude
from symlti.errors import NoSolutionError
from symlti.logic import Condition, cases_of
from symlti.steps import boxed, eq, heading, named, note, silently, table


def counting_steps(
    loop: OpenLoop,
    inputs: int,
    count: Callable[[OpenLoop], int | NoSolutionError],
    stable: Condition,
) -> None:
    lead = "With several inputs, the loop gain stands for $\\det(I + L) - 1$, which is"
    L = shared.note_loop(loop, lead if inputs > 1 else "The loop gain is")
    note(
        "The contour runs anticlockwise round the unit circle, and outside any pole on it."
        if loop.timebase.discrete
        else "The contour runs up the imaginary axis, to the right of any pole on it, and back "
        "round the right half plane."
    )
    note(
        "By the argument principle, the closed loop has $Z = N + P$ unstable poles if the image of "
        "the contour goes $N$ times clockwise round $-1$, and the open loop has $P$ unstable poles."
    )
    shared.split_in_parts(L, OnBoundary.of(loop))
    is_fixed = has_constant_coefficients(loop.den, loop.hidden)

    def work() -> tuple[Any, ...]:
        poles = root_location(loop.den * loop.hidden, loop.timebase)[1:]
        turns = count(loop)
        return poles, turns, () if isinstance(turns, NoSolutionError) else _rows(loop, turns)

    with silently():
        cases = list(cases_of(work))  # what only the sketch asks must not split a sweep
    if is_fixed:
        _open_loop_poles(loop, *cases[0][1][0])
    for condition, (poles, turns, rows) in cases:
        title = {"test": condition.expr, "assuming": condition.expr}
        with heading("Case @test", **title) if len(cases) > 1 else nullcontext():
            if not is_fixed:
                _open_loop_poles(loop, *poles)
            _one_case(loop, poles[1], turns, rows)
    conclude(stable, "So the closed loop is")


def _open_loop_poles(loop: OpenLoop, edge: int, unstable: int) -> None:
    note(
        "The number of poles that the open loop has beyond the @boundary is",
        named("P", unstable),
        boundary=loop.timebase.boundary,
    )
    if edge:
        note(
            "Round a pole of order $m$ on the @boundary, the curve makes $m$ clockwise half turns "
            "far out.",
            boundary=loop.timebase.boundary,
            again="",
        )


def _one_case(loop: OpenLoop, unstable: int, turns: int | NoSolutionError, rows: Any) -> None:
    if isinstance(turns, NoSolutionError):
        p = (loop.den + loop.num).value.to_sympy(loop.timebase.variable)
        note(
            "The curve passes through $-1$, since $1 + L$ has a zero on the contour. So $N$ is not "
            "defined, and the closed loop is not stable. The numerator of $1 + L$ is",
            formula(shared.function("p", p), p),
        )
        return
    note(
        r"The half of the curve for $\omega < 0$ is the mirror image of that for $\omega > 0$. "
        "Count its crossings of the real axis to the left of $-1$: upwards is clockwise and counts "
        "$1$, downwards $-1$. The curve meets the real axis where $Y = 0$.",
        again="",
    )
    rows = [[short(x) if isinstance(x, sp.Expr) else x for x in row] for row in rows]
    note(
        "With the mirror images, that gives",
        table(rows, header=[sp.Symbol("omega"), "L", "crossings"]),
    )
    N, P = named("N", turns), named("P", unstable)
    note("So", [boxed(eq(N, turns)), eq(named("Z", turns + unstable), N + P, turns + unstable)])


def _rows(loop: OpenLoop, turns: int) -> tuple[tuple[Any, ...], ...]:
    """Return the frequency, the value and the crossings of each passage, held to the count."""
    curve = OnBoundary.of(loop.in_lowest_terms())
    rows = tuple(_row(curve, passage) for passage in passages(curve))
    if (found := sum(row[2] for row in rows)) != turns:
        raise RuntimeError(f"The crossings give N = {found}, and the roots {turns}.")
    return rows


def _row(curve: OnBoundary, passage: Passage) -> tuple[Any, ...]:
    spot = passage.spot
    if passage.half_turns:
        turns = "1 half turn" if passage.half_turns == 1 else f"{passage.half_turns} half turns"
        value: object = f"infinite, {turns}"
    else:
        value = spot.ratio(curve.real, curve.below)
    return curve.frequency(spot), value, passage.crossings * (1 if passage.is_end else 2)
