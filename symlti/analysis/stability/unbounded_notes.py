"""A bounded input whose output is not bounded, for a system that fails the BIBO test."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current, factors, lowest_terms, roots
from symlti.analysis.criteria.boundedness import marginal
from symlti.analysis.criteria.cancellation import proper
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.explaining.case_notes import at_a_point, fits, unused_symbol
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.tables.routh_jury_notes import readable_roots
from symlti.logic import Formula, negation, shortened
from symlti.steps import eq, has_parts, heading, named, note, statement
from symlti.systems.system_notes import transfer_name
from symlti.systems.timebase import TimeBase


def unbounded_output(G: Mat, stable: Formula, timebase: TimeBase) -> None:
    """Note such an input, at simple parameter values where `stable` fails."""
    if (found := at_a_point(negation(stable), G)) is None:
        return
    point, there = found
    for i in range(G.rows):
        for j in range(G.cols):
            x = there[i, j]
            f = _worst_factor(x, timebase) if x.is_real() else None
            if f is None and proper(x) is not False:
                continue
            if has_parts() or point:
                heading("A bounded input with an unbounded output")
            if point:
                shown = transfer_name(there) if fits(there, terms=40) else None
                note("The test fails at @point, for example.", shown, point=point)
            if G.shape != (1, 1):
                note("Drive input @j alone, and watch output @i.", i=i + 1, j=j + 1)
            if f is None:
                _improper(timebase)
            else:
                _excite(x, f, timebase, "G" if G.shape == (1, 1) else f"G_{{{i + 1}{j + 1}}}")
            return


def _worst_factor(x: Scalar, timebase: TimeBase) -> Poly | None:
    """Return a factor with a pole that grows by itself if there is one, or else on the boundary."""
    if not x or (timebase.discrete and proper(x) is False):
        return None
    failing = [
        (shortened(marginal(f, timebase)) is True and power == 1, f.written_degree(), k, f)
        for k, (f, power) in enumerate(factors(lowest_terms(x)[1]))
        if shortened(stable_roots(f, timebase)) is False
    ]
    return min(failing)[-1] if failing else None


def _improper(timebase: TimeBase) -> None:
    if timebase.discrete:
        note("The output would depend on later inputs, so the system is not even causal.")
    else:
        note(
            "The output holds a derivative of the input. This input is bounded, and its "
            "derivatives are not:",
            statement(r"u(t) = \sin t^2, \qquad \dot{u}(t) = 2t \cos t^2"),
        )


def _excite(x: Scalar, f: Poly, timebase: TimeBase, label: str) -> None:
    variable = Poly.variable()
    is_simple = bool((lowest_terms(x)[1] // f % f).value)
    resonates = is_simple and shortened(marginal(f, timebase)) is True
    source = f if resonates else variable - int(timebase.discrete)
    # The mean of the modes of `source`: a step, a cosine, or an alternating sign.
    U = source.derivative().value / source.value / source.written_degree()
    time = unused_symbol(*(("k", "j") if timebase.discrete else ("t", "tau")))
    invert = Inversion(timebase, time)
    moment = "[@t]" if timebase.discrete else "(@t)"
    u = named("u" + moment, invert(Mat([[U]]))[0], t=time)
    shift, s = (variable.value if timebase.discrete else 1), current().variable
    G, drive, Y = (
        named(f"{letter}(@s)", value, s=s)
        for letter, value in ((label, x), ("U", U * shift), ("Y", x * U * shift))
    )
    note(
        "Excite a pole on the boundary at its own frequency, with the bounded input"
        if resonates
        else "Take the unit step, which is bounded:",
        [u, drive],
    )
    note("From rest, the output has the transform", eq(Y, G * drive, Y.value))
    rest = Poly.fraction(x * U)[1]
    if fits([x], terms=24) and all(g.written_degree() < 3 for g, _ in factors(rest)):
        y = invert(Mat([[x * U]]))[0]
        if not y.has(sp.DiracDelta) and y.count_ops() < 60:
            note("Transform back. The output grows without bound:", named("y" + moment, y, t=time))
            return
    note(
        "The pole is now repeated, so the output has a term that grows in proportion to the time."
        if resonates
        else "It keeps the poles @poles, whose terms in the output include one that grows without "
        "bound.",
        poles=readable_roots(f) if f.is_rational() else roots(f),
    )
