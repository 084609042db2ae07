"""The steps that the derivations of this chapter share."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from symlti.algebra import Poly, Scalar, current
from symlti.algebra.real.certified import has_constant_coefficients
from symlti.analysis.classical.boundary import FarEnd, OnBoundary, Spot
from symlti.analysis.classical.figure_display import (
    Phrase,
    about,
    evaluated_equation,
    formula,
    fraction,
    short,
)
from symlti.analysis.classical.modes import Mode
from symlti.analysis.classical.open_loop import OpenLoop
from symlti.analysis.classical.places import without_scale
from symlti.analysis.explaining.case_notes import unused_symbol, verdict
from symlti.analysis.tables.routh_jury_notes import stability_test
from symlti.steps import Display, Equation, Term, at, eq, named, note, show, statement, table
from symlti.steps.measured import has_decimal_data

_X = sp.Dummy("x")


def function(letter: str, value: sp.Expr) -> Term:
    return named(letter + "(@x)", value, x=current().variable)


def note_loop(loop: OpenLoop, lead: str = "The loop gain is", letter: str = "L") -> Term:
    """State the transfer function and any hidden modes, and return its name."""
    value = fraction(loop.num, loop.den, current().variable)
    L = function(letter, value)
    note(lead, formula(L, value))
    if loop.hidden.written_degree() > 0:
        hidden = loop.hidden.to_sympy()
        note(
            "It does not show the modes at the roots of $h$, which the feedback leaves in place.",
            formula(function("h", hidden), hidden),
        )
    return L


def axis_symbol(curve: OnBoundary) -> sp.Symbol:
    return unused_symbol("v", "nu") if curve.timebase.discrete else unused_symbol("omega", "Omega")


def in_frequency(curve: OnBoundary, num: Poly, den: Poly | None = None) -> sp.Expr:
    """Return a function of x = v² as one of v."""
    square = (Poly.variable() ** 2).value
    if den is None:
        found = tidy_polynomial(Poly(num(square))).to_sympy(_X)
    else:
        found = fraction(Poly(num(square)), Poly(den(square)), _X)
    return found.xreplace({_X: axis_symbol(curve)})


def tidy_polynomial(p: Poly) -> Poly:
    """Return a polynomial whose roots alone matter: monic, if its coefficients are long."""
    if not p.value or not has_constant_coefficients(p):
        return p
    if has_decimal_data():
        return p.monic()
    whole = without_scale(p)[1]
    whole = whole * whole.lead().sign()
    return whole if whole.is_rational() and whole.lead().as_fraction() < 100 else p.monic()


def put_frequency(curve: OnBoundary) -> None:
    v = axis_symbol(curve)
    if not curve.timebase.discrete:
        note("On the imaginary axis, $s = i@v$.", v=v, again="")
        return
    note(
        r"On the unit circle, $z = e^{i\omega T}$ with the period $T = @period$. In terms of "
        r"$@v = \tan(\omega T/2)$, which goes from $0$ to $\infty$ as $\omega$ goes to the Nyquist "
        r"frequency $\pi/T$, that is",
        statement(r"z = \frac{1 + i@v}{1 - i@v}", v=v),
        v=v,
        period=curve.period,
        again="",
    )


def split_in_parts(L: Term, curve: OnBoundary) -> None:
    """Show the real and imaginary parts on the boundary."""
    put_frequency(curve)
    v = axis_symbol(curve)
    real = in_frequency(curve, curve.real, curve.below)
    imaginary = v * in_frequency(curve, curve.imaginary, curve.below)
    point = (1 + sp.I * v) / (1 - sp.I * v) if curve.timebase.discrete else sp.I * v
    X, Y = named("X", real), named("Y", imaginary)
    note(
        "Multiply above and below by the conjugate of the denominator. That gives the real part "
        "$X$ and the imaginary part $Y$:",
        eq(named("L", at(L, {current().variable: point})), X + show(sp.I) * Y),
        formula(X, real),
        formula(Y, imaginary),
    )


def frequency_of(curve: OnBoundary, spot: Spot, label: str = r"\omega") -> list[Equation]:
    """Return the displays of a frequency. In discrete time, v comes first."""
    value = curve.frequency(spot)
    if value == sp.oo:
        return [statement(label + r" = \infty")]  # type: ignore[list-item]
    displays = [evaluated_equation(named(label, value), value)]
    if curve.timebase.discrete and not isinstance(spot, FarEnd) and value != 0:
        v = spot.square_root()
        displays.insert(0, evaluated_equation(named("@v", v, v=axis_symbol(curve)), v))
    return displays


def value_there(L: Term, curve: OnBoundary, spot: Spot, name: str = "L") -> Term:
    """Return the name of L at a frequency, which means L with that point put in."""
    if isinstance(spot, FarEnd) and not curve.timebase.discrete:
        return named(name, spot.ratio(curve.real, curve.below))
    return named(name, at(L, {current().variable: curve.point(spot)}))


def closed_loop_test(loop: OpenLoop, factor: Scalar | int = 1) -> None:
    p = loop.closed(factor)
    note(
        "The poles of the closed loop are the roots of its characteristic polynomial, which must "
        "all lie @inside.",
        formula(function("p", p.to_sympy()), p.to_sympy()),
        inside=loop.timebase.region,
    )
    stability_test(p, loop.timebase)
    if (posed := loop.is_posed(factor)) is not True:
        verdict(
            posed,
            "Its leading coefficient stays, so the loop is well posed.",
            "Its leading term cancels, so the loop is not well posed.",
            "The loop is well posed iff @test, where the leading term stays.",
        )


def mode_table(modes: Sequence[Mode]) -> Display:
    def cell(x: sp.Expr | None) -> object:
        return "none" if x is None else Phrase.of(about(x)) if x.is_number else x

    rows = [map(cell, mode) for mode in modes]
    return table(rows, header=["pole", named(r"\omega_n", 0), named(r"\zeta", 0)])


def shortened_each(values: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [short(x) for x in values]
