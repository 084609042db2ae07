"""The derivations of a steady state and of a DC gain."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly, current, exp, factors, imaginary_unit, roots, scalar
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.explaining.case_notes import verdict
from symlti.analysis.frequency.gain_notes import Gain, note_polar, note_rectangular, place_index
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.fraction_notes import (
    is_one_fraction,
    is_short,
    note_fractions,
    note_pairs,
)
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import Expansion, expand, is_written, over_real_roots
from symlti.analysis.signals.signal_notes import (
    note_digits,
    note_moment,
    of_time,
    of_variable,
    single,
)
from symlti.analysis.signals.switching import Stage
from symlti.analysis.time.response_notes import (
    note_input,
    note_multiple,
    note_stages,
    stage_heading,
)
from symlti.logic import Formula, all_of, is_certain, unrecorded
from symlti.notation.decimals import in_decimals
from symlti.steps import Term, at, eq, heading, named, note, show, statement
from symlti.systems.timebase import TimeBase

_STEADY = r"y_{\mathrm{ss}}"
_MOST_GAINS = 6


def note_stability(denominators: list[Poly], timebase: TimeBase) -> Formula:
    """Name the poles, and say whether they are stable."""
    with unrecorded():
        found = {str(f): f for den in denominators for f, _ in factors(den)}.values()
        listed = [x for f in found if _has_plain_roots(f) for x in _readable_roots(f)]
    if not found:
        note("It has no pole that matters here, and so no transient of its own.")
        return True
    others = [f.value.numerator() for f in found if not _has_plain_roots(f)]
    rough = any(x.has(sp.Float) for x in listed)
    note(
        ("Its pole is " if len(listed) == 1 and not others else "Its poles are ")
        + ("about " * rough + "$@listed$") * bool(listed)
        + ", and " * bool(listed and others)
        + "the roots of $@others$" * bool(others)
        + ".",
        listed=listed,
        others=others,
    )
    return verdict(
        all_of(stable_roots(f, timebase) for f in found),
        "Every pole is @region, so the transient decays.",
        "Not every pole is @region, so a mode of the system may last.",
        "Every pole is @region, and so the transient decays, iff @test.",
        region=timebase.region,
    )


def _has_plain_roots(f: Poly) -> bool:
    return f.written_degree() == 1 or all(c.is_constant() for c in f.coeffs())


def _readable_roots(f: Poly) -> list[sp.Expr]:
    return [x if f.written_degree() < 3 and len(str(x)) < 30 else in_decimals(x) for x in roots(f)]


def dc_gain(name: Term, G: Mat, point: int, result: sp.Matrix) -> None:
    x = current().variable
    sides: list[Term] = []
    if G.shape == (1, 1):
        num, den = (p(point) for p in Poly.fraction(G[0, 0]))
        if den and den != 1 and (num.to_sympy(), den.to_sympy()) != sp.fraction(result[0]):
            sides = [show(num) / show(den)]
    note(
        "By the final value theorem, the step response of a stable system tends to the value at "
        "$@x = @point$.",
        eq(named("G(@point)", at(name, {x: point}), point=point), *sides, single(result)),
        x=x,
        point=point,
    )


@dataclass(frozen=True)
class _Sinusoid:
    """A term `amplitude * wave(angle)` of one input. A constant has no wave."""

    column: int
    amplitude: sp.Expr
    wave: type | None
    angle: sp.Expr


def _sinusoids(u: sp.MatrixBase, time: sp.Symbol) -> list[_Sinusoid] | None:
    found = []
    for column, entry in enumerate(u):
        for term in sp.Add.make_args(entry) if entry != 0 else ():
            amplitude, wave = term.as_independent(time, as_Add=False)
            if isinstance(wave, (sp.sin, sp.cos)) and not term.has(sp.I):
                found.append(_Sinusoid(column, amplitude, type(wave), wave.args[0]))
            elif wave == 1:
                found.append(_Sinusoid(column, amplitude, None, sp.S.Zero))
            else:
                return None
    return found


def steady_state(
    name: Term,
    G: Mat,
    denominators: list[Poly],
    u: sp.MatrixBase,
    stages: list[Stage],
    lasting: list[Expansion],
    clock: Clock,
    signal: sp.Matrix,
    result: sp.Matrix,
) -> None:
    y, waves = of_time(_STEADY, signal, clock), _sinusoids(u, clock.symbol)
    stable = is_certain(note_stability(denominators, clock.timebase))
    is_real = G.is_real() and all(x.is_real() for stage in stages for x in stage.U.flat())
    if stable and is_real and waves and len(waves) * G.rows <= _MOST_GAINS:
        _by_gains(G, u, waves, clock, y)
    elif len(stages) == 1:
        _by_fractions(name, G, stages[0], lasting[0], clock, y)
    else:
        note_stages(u, stages, clock)
        parts = []
        earlier: dict[int, Term] = {}
        for number, (stage, found) in enumerate(zip(stages, lasting, strict=True)):
            if is_written(stage.U):
                part = of_time(
                    f"y_{{{number}}}", Inversion(clock.timebase, clock.symbol).of(found), clock
                )
                with stage_heading(stage):
                    if not note_multiple(stages, number, earlier, part):
                        _by_fractions(name, G, stage, found, clock, part, f"_{{{number}}}")
                earlier[number] = part
                since = clock.symbol - stage.delay
                parts.append(named(f"y_{{{number}}}(@t)", at(part, {clock.symbol: since}), t=since))
        heading("The steady state")
        note(
            "After the last switch, the parts add up, each with its delay.",
            eq(y, sum(parts), y.value),
        )
    note_digits(y, signal)
    note_moment(y, clock, result)


def _by_gains(G: Mat, u: sp.MatrixBase, waves: list[_Sinusoid], clock: Clock, y: Term) -> None:
    time, rest = clock.symbol, int(clock.discrete)
    note("The input is", of_time("u", u, clock))
    if any(wave.wave for wave in waves):
        where = r"e^{i \omega}" if clock.discrete else r"i \omega"
        note(
            r"What is left of a sinusoid is one of the same frequency $\omega$, scaled by the gain "
            r"$M$ and shifted by the phase $\varphi$. The same holds for a cosine.",
            statement(
                r"\sin(\omega @t) \;\longrightarrow\; M \sin(\omega @t + \varphi), \qquad "
                rf"G({where}) = M e^{{i \varphi}}",
                t=time,
            ),
        )
    outputs: list[list[sp.Expr]] = [[] for _ in range(G.rows)]
    known: dict[tuple[int, int, sp.Expr], tuple[sp.Expr, sp.Expr]] = {}
    pairs = [(row, wave) for wave in waves for row in range(G.rows) if G[row, wave.column]]
    count = len({(row, w.column, w.angle.diff(time)) for row, w in pairs if w.wave})
    for row, wave in pairs:
        index, omega = place_index(G.shape, row, wave.column), wave.angle.diff(time)
        point = imaginary_unit() * scalar(omega)
        written = sp.exp(sp.I * omega) if clock.discrete else sp.I * omega
        gain = Gain(G[row, wave.column], exp(point) if clock.discrete else point, written, index)
        if wave.wave is None:
            num, den = gain.sides()
            value = (num * den.reciprocal()).to_sympy()
            note("A constant is multiplied by the gain at $@x = @point$.", eq(gain.name, value),
                 x=current().variable, point=rest, again="")  # fmt: skip
            outputs[row].append(wave.amplitude * value)
            continue
        if (key := (row, wave.column, omega)) not in known:
            tag = str(sum(M != 0 for M, _ in known.values()) + 1) * (count > 1)
            known[key] = _note_gain(gain, tag)
        size, angle = known[key]
        outputs[row].append(wave.amplitude * size * wave.wave(wave.angle + angle, evaluate=False))
    shifted = single(sp.Matrix([sp.Add(*terms) for terms in outputs]))
    if not any(M != 0 for M, _ in known.values()):
        note("So the steady state is", y)
        return
    if len(waves) == len(known) == G.rows == 1:
        size, angle = known[0, waves[0].column, waves[0].angle.diff(time)]
        note(
            "So the output has the amplitude $@amplitude$, and is shifted by $@angle$.",
            amplitude=waves[0].amplitude * size,
            angle=angle,
        )
    note(
        "The steady state is as follows. The addition formulas give its second form.",
        eq(y, shifted, y.value),
    )


def _note_gain(gain: Gain, tag: str) -> tuple[sp.Expr, sp.Expr]:
    note_rectangular(gain)
    if not gain.sides()[0]:
        note("The gain is zero, so this frequency does not reach the output.")
        return sp.S.Zero, sp.S.Zero
    M, phi = note_polar(gain, tag)
    return M.meaning(), phi.meaning()


def _by_fractions(
    name: Term, G: Mat, stage: Stage, lasting: Expansion, clock: Clock, y: Term, tag: str = ""
) -> None:
    F, x = G @ stage.U, clock.timebase.variable
    source, image = note_input(stage, clock, tag), of_variable("Y" + tag, F, clock.timebase)
    note("From rest, the transforms multiply.", eq(image, name * source, image.value))
    divided = image / x if clock.discrete else image
    with unrecorded():
        whole = over_real_roots(expand(F))
    if clock.discrete:
        note(
            "Divide by $z$, since each entry of the table has that factor.", eq(divided, single(F))
        )
    if not is_one_fraction(whole):
        if F.shape == (1, 1) and is_short(whole):
            note_fractions(divided, F, whole, tag.strip("_{}"))
        note("In partial fractions,", eq(divided, single(whole.to_sympy())))
    if not lasting.pieces:
        note(
            "Every pole of it is @region, so all of the response decays.",
            y,
            region=clock.timebase.region,
        )
        return
    kept = named(
        r"Y_{\mathrm{ss}" + f",{tag[2:-1]}" * bool(tag) + "}(@x)",
        single(lasting.to_sympy() * (x if clock.discrete else 1)),
        x=x,
    )
    note(
        "A fraction whose pole is @region decays. Keep the others.",
        eq(kept / x if clock.discrete else kept, single(lasting.to_sympy())),
        region=clock.timebase.region,
    )
    note_pairs(lasting, clock)
    for piece in lasting.pieces:
        if piece.keeps is not None:
            note(
                "Of the roots of $@f$, which are about $@found$, keep only those that are "
                "not @region.",
                f=piece.factor,
                found=in_decimals(roots(piece.factor)),
                region=clock.timebase.region,
            )
    note("Transform back, term by term.", y)
