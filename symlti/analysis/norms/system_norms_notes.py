"""The working for the norms: a Gramian for H2, and the peak of the gain for H∞."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly, factors
from symlti.algebra.roots import numbered_roots
from symlti.analysis.criteria.hurwitz import stable_matrix
from symlti.analysis.equations.lyapunov import solve_lyapunov
from symlti.analysis.explaining.case_notes import conclude, each_case, fits, unused_symbol, verdict
from symlti.analysis.norms.peak_gain import ends_below, gain_determinant, is_positive_at, value_of
from symlti.logic import (
    Condition,
    Formula,
    boolean,
    is_certain,
    is_possible,
    nonnegative,
    positive,
    unrecorded,
)
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import Atom
from symlti.logic.quantifiers import bound_variable
from symlti.logic.quantifiers.extreme_notes import extreme_values
from symlti.logic.quantifiers.interval_ends import holds_slot, interval_of
from symlti.logic.quantifiers.suprema import Supremum
from symlti.steps import Term, at, boxed, eq, named, note, statement, trace, worked
from symlti.steps.measured import page_scale
from symlti.systems.exact import Plant, Transfer
from symlti.systems.realization import companion_system, polynomial_part
from symlti.systems.timebase import TimeBase
from symlti.variables import s

_H2, _PEAK = r"\|G\|_2", r"\|G\|_\infty"


def _transfer(system: Plant | Transfer) -> Mat:
    G = (system.transfer() if isinstance(system, Plant) else system).G
    variable = system.timebase.variable
    if fits(G):
        note("The transfer function is", named("G(@v)", G.to_sympy(variable), v=variable))
    return G


def stability(system: Plant | Transfer, is_stable: bool) -> None:
    _transfer(system)
    verdict(
        is_stable,
        "It is proper, and every pole lies @region.",
        "It is not proper with every pole @region, so no finite number bounds its norm.",
        region=system.timebase.region,
    )


def bounded(
    system: Plant | Transfer, stable: Formula, below: Callable[[], Any], result: Condition
) -> None:
    _transfer(system)
    if isinstance(system, Plant) and fits([(p := charpoly(system.A)).value]):
        variable = system.timebase.variable
        note("The modes are the roots of", named("p(@v)", p.to_sympy(variable), v=variable))
    verdict(stable, "The system is stable.", "The system is not stable.")
    each_case(below, within=stable)
    conclude(result)


def direct_term(D: Mat) -> None:
    note(
        "The direct term is not zero. The impulse response then holds an impulse, whose energy is "
        "infinite.",
        named(r"G(\infty)", D),
    )


def gramians(system: Plant | Transfer, G: Mat, energy: Scalar) -> None:
    timebase = system.timebase
    if timebase.discrete:
        law = statement(r"APA^{T} - P + BB^{T} = 0")
    else:
        law = statement(r"AP + PA^{T} + BB^{T} = 0")
    note(
        r"The square of $\|G\|_2$ is the energy of the impulse response. It follows from the "
        "controllability Gramian $P$ of a stable realization, which solves",
        law,
    )
    if isinstance(system, Plant) and is_certain(stable_matrix(system.A, timebase)):
        _gramian(system, timebase, _H2 + "^2", "Here")
        return
    entries = [(i, j, x) for i, row in enumerate(G.tolist(), 1) for j, x in enumerate(row, 1) if x]
    terms = []
    for i, j, x in entries:
        num, den = Poly.fraction(x)
        scale = den.coeffs()[-1].reciprocal()
        label = _H2 + "^2" if G.shape == (1, 1) else rf"\|G_{{{i}{j}}}\|_2^2"
        if G.shape != (1, 1):
            note("Take the entry in row @i and column @j.", i=i, j=j)
        part = companion_system([num * scale], den * scale)
        terms.append(_gramian(part, timebase, label, "In controllable form,"))
    if G.shape != (1, 1) and terms:
        note("Add up the entries.", eq(named(_H2 + "^2", energy), sum(terms[1:], terms[0]), energy))


def _gramian(system: Plant, timebase: TimeBase, label: str, lead: str) -> Term:
    with unrecorded():
        gramian = solve_lyapunov(system.A, system.B @ system.B.T, timebase)
    output = system.C @ gramian @ system.C.T + system.D @ system.D.T
    value = sum((output[k, k] for k in range(output.rows)), Scalar.of(0))
    name = named(label, value)
    if not system.n or not fits(gramian):
        note("This gives", name)
        return name
    A, B, C, D, P = map(named, "ABCDP", (system.A, system.B, system.C, system.D, gramian))
    has_direct = any(system.D.flat())
    note("@lead", [A, B, C, D] if has_direct else [A, B, C], lead=lead)
    note("The equation is linear in the entries of $P$, and gives", P)
    formula = C * P * C.T + D * D.T if has_direct else C * P * C.T
    note("Then", worked(name, formula if output.rows == 1 else trace(formula), value))
    return name


def root_of_energy(energy: Scalar, value: sp.Expr) -> None:
    square = named(_H2 + "^2", energy)
    note("Take the square root.", boxed(eq(named(_H2, square**sp.S.Half), value)))


def energy_below(energy: Scalar, gamma: Scalar, formula: Formula) -> None:
    verdict(
        formula,
        "This is below the square of @gamma.",
        "This is not below the square of a positive @gamma.",
        gamma=gamma,
    )


def _to_the_axis(G: Mat, continuous: Mat, timebase: TimeBase) -> None:
    if timebase.discrete and fits(G, continuous):
        old = named("G", G.to_sympy(timebase.variable))
        note(
            "The map $z = (1 + s)/(1 - s)$ takes the imaginary axis, with its point at infinity, "
            "onto the unit circle. So from here on let $G$ be",
            eq(at(old, {timebase.variable: (1 + s) / (1 - s)}), continuous.to_sympy(s)),
        )


def _squared_gain(G: Mat, x: sp.Symbol) -> tuple[Scalar, Term]:
    """Note |G(iω)|² for one input or one output."""
    square = -gain_determinant(G, Scalar.of(0))
    num, den = Poly.fraction(square)
    M = named("M", square.to_sympy(x))
    if (scale := page_scale(den)) != 1:
        M = named("M", sp.expand((num * scale).to_sympy(x)) / sp.expand((den * scale).to_sympy(x)))
    words = r"|G(i\omega)|^2" if G.shape == (1, 1) else r"\sum_k |G_k(i\omega)|^2"
    note(
        r"With $@x = \omega^2$, the square of the gain at the frequency $\omega$ is",
        eq(named("M", M.value), named(words, M.value), M.value),
        x=x,
    )
    return square, M


def _singular_values(G: Mat, x: sp.Symbol, y: Scalar) -> None:
    determinant = gain_determinant(G, y)
    product = "G G^{*}" if G.cols > G.rows else "G^{*} G"
    note(
        r"Write $@x = \omega^2$. A singular value of $G(i\omega)$ has the square @y exactly where "
        "this is zero:",
        named(rf"\det(@y I - {product})", determinant.to_sympy(x), y=y),
        x=x,
        y=y,
    )


def peak(
    G: Mat, continuous: Mat, timebase: TimeBase, square: Supremum | None, value: sp.Expr
) -> None:
    _to_the_axis(G, continuous, timebase)
    x, y = unused_symbol("x", "u"), unused_symbol("y", "v")
    if not fits(continuous, terms=120):
        is_shown = False
    elif min(G.shape) == 1:
        is_shown = _candidates(*_squared_gain(continuous, x), x)
    else:
        with bound_variable(y) as (_, unknown):
            _singular_values(continuous, x, unknown)
        note(
            "At the peak, that happens at $@x = 0$, in the limit of large @x, or at a double root "
            "in @x, where the discriminant is zero.",
            x=x,
        )
        is_shown = False
    words = "The largest of these values has the square root"
    if not is_shown and square and fits(square.coeffs):
        equation = named("q(@y)", Poly.from_coeffs(square.coeffs).to_sympy(y), y=y)
        note("Exactly, the largest square @y that is reached is a root of", equation, y=y)
        words = "That root has the square root"
    elif not is_shown:
        words = "The largest square that is reached has the root"
    name = named(_PEAK, value)
    is_irrational = value.is_number and not value.is_Rational
    note(words, boxed(eq(name, value, "~", value.evalf(5)) if is_irrational else name))


def _candidates(square: Scalar, M: Term, x: sp.Symbol) -> bool:
    """Note the gain at the ends and at the stationary points. Say whether all were shown."""
    num, den = Poly.fraction(square)
    slope = (num.derivative() * den - num * den.derivative()) * page_scale(den) ** 2
    far = named(r"M(\infty)", (num // den).value)
    note("At the two ends,", [eq(named("M(0)", at(M, {x: 0})), value_of(square, 0)), far])
    if not slope.value.has_variable():
        note("Its derivative is zero nowhere, or everywhere, so there is no peak in between.")
        return True
    note("A peak in between is at a positive zero of $M'$, whose numerator is", slope.to_sympy(x))
    is_shown = True
    with unrecorded():
        parts = [f for f, _ in factors(slope)] if _is_plain(slope) else []
    for f in parts:
        if f.written_degree() == 1:
            _stationary(square, M, x, -f.coeffs()[0])
            continue
        places = [r for r in numbered_roots(f) if r.is_real and r.evalf(30) > 0]
        for place in places:
            near = sp.Float(place.evalf(8), 5)
            gain = sp.Float(square.to_sympy(x).xreplace({x: place.evalf(60)}), 5)
            note(
                r"At $@x \approx @near$,",
                eq(named("M", at(M, {x: place})), "~", gain),
                x=x,
                near=near,
            )
        is_shown = is_shown and (not places or f.written_degree() < 3)
    return is_shown and bool(parts)


def _is_plain(slope: Poly) -> bool:
    """Say whether its zeros can be listed without a new case."""
    coeffs = slope.coeffs()
    if all(c.is_constant() for c in coeffs):
        return slope.is_rational() or len(coeffs) == 2
    return len(coeffs) == 2 and coeffs[1].is_never_zero()


def _stationary(square: Scalar, M: Term, x: sp.Symbol, place: Scalar) -> None:
    inside = positive(place)
    if not is_possible(inside):
        note("The zero $@x = @place$ is not positive.", x=x, place=place)
        return
    value = eq(
        named("M(@place)", at(M, {x: place.to_sympy()}), place=place), value_of(square, place)
    )
    test = boolean(inside)
    text = "The zero $@x = @place$ is positive" + ("." if test is sp.true else " if @test.")
    note(text + " There", value, x=x, place=place, test=test, assuming=test)


def never_meets(
    G: Mat, continuous: Mat, timebase: TimeBase, gamma: Scalar, formula: Formula
) -> None:
    _to_the_axis(G, continuous, timebase)
    far = ends_below(continuous, gamma)
    note("At high frequencies $G$ tends to", named(r"G(\infty)", polynomial_part(continuous)))
    verdict(far, "Its gain is below @gamma.", "Its gain is not below @gamma.", gamma=gamma)
    if not is_possible(far):
        return
    x = unused_symbol("x", "u")
    if fits(continuous, terms=120):
        if min(G.shape) == 1:
            _squared_gain(continuous, x)
            note(
                r"So we need $M < @y$ for every $@x \geq 0$. The denominator of $M$ is positive, "
                "and can be cleared.",
                x=x,
                y=gamma**2,
            )
        else:
            _singular_values(continuous, x, gamma**2)
            note(
                "Singular values are continuous, so they all stay below the bound iff this is "
                r"positive for every $@x \geq 0$. Its denominator can be cleared.",
                x=x,
            )
        with bound_variable(x) as (slot, unknown):
            test = is_positive_at(gain_determinant(continuous, gamma**2), unknown)
            if isinstance(test, Atom) and holds_slot(test, slot):
                axis, region = nonnegative(unknown), this_run().region
                half_line, _ = interval_of(region, [axis], slot)
                extreme_values(test, [half_line], region.where(axis), least=True)
    verdict(
        formula,
        "So the gain is below @gamma at every frequency.",
        "So the gain is not below @gamma at every frequency.",
        gamma=gamma,
    )
