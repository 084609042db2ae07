"""The derivation of Nyquist's criterion for a loop."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from symlti.algebra.real.certified import has_constant_coefficients
from symlti.analysis.classical import loop_notes as shared
from symlti.analysis.classical.boundary import OnBoundary
from symlti.analysis.classical.open_loop import OpenLoop, root_location
from symlti.analysis.classical.winding import Passage, passages
from symlti.analysis.classical.wording import formula, short
from symlti.analysis.explaining.case_notes import conclude, each_case
from symlti.errors import NoSolutionError
from symlti.logic import Condition
from symlti.steps import Term, boxed, eq, named, note, table


def counting_steps(
    loop: OpenLoop,
    inputs: int,
    count: Callable[[OpenLoop], int | NoSolutionError],
    stable: Condition,
) -> None:
    lead = "With several inputs, the loop gain stands for $\\det(I + L) - 1$, which is"
    L = shared.state_loop(loop, lead if inputs > 1 else "The loop gain is")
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
    if is_fixed:
        _open_loop_poles(loop)
    each_case(lambda: _one_case(L, loop, count(loop), is_fixed))
    conclude(stable, "So the closed loop is")


def _open_loop_poles(loop: OpenLoop) -> None:
    _, edge, unstable = root_location(loop.den * loop.hidden, loop.timebase)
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


def _one_case(L: Term, given: OpenLoop, turns: int | NoSolutionError, is_fixed: bool) -> None:
    unstable = root_location(given.den * given.hidden, given.timebase)[2]
    P = named("P", unstable)
    if not is_fixed:
        _open_loop_poles(given)
    loop = given.in_lowest_terms()
    if isinstance(turns, NoSolutionError):
        p = (loop.den + loop.num).value.to_sympy(loop.timebase.variable)
        note(
            "The curve passes through $-1$, since $1 + L$ has a zero on the contour. So $N$ is not "
            "defined, and the closed loop is not stable. The numerator of $1 + L$ is",
            formula(shared.function("p", p), p),
        )
        return
    curve = OnBoundary.of(loop)
    found = passages(curve)
    note(
        r"The half of the curve for $\omega < 0$ is the mirror image of that for $\omega > 0$. "
        "Count its crossings of the real axis to the left of $-1$: upwards is clockwise and counts "
        "$1$, downwards $-1$. The curve meets the real axis where $Y = 0$.",
        again="",
    )
    rows = [_row(curve, passage) for passage in found]
    note(
        "With the mirror images, that gives",
        table(rows, header=[sp.Symbol("omega"), "L", "crossings"]),
    )
    counts = [passage.crossings * (1 if passage.is_end else 2) for passage in found]
    if sum(counts) != turns:
        raise RuntimeError(f"The crossings give N = {sum(counts)}, and the roots {turns}.")
    N = named("N", turns)
    note("So", [boxed(eq(N, turns)), eq(named("Z", turns + unstable), N + P, turns + unstable)])


def _row(curve: OnBoundary, passage: Passage) -> list[object]:
    spot = passage.spot
    if passage.half_turns:
        turns = "1 half turn" if passage.half_turns == 1 else f"{passage.half_turns} half turns"
        value: object = f"infinite, {turns}"
    else:
        value = short(spot.ratio(curve.real, curve.below))
    return [short(curve.frequency(spot)), value, passage.crossings * (1 if passage.is_end else 2)]
