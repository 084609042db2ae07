"""The derivation of a spectral factor."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Poly, Scalar
from symlti.algebra.real.spectral import squared_magnitude
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.design.optimal.spectra import Half
from symlti.design.optimal.spectra_notes import Numbers, factorization, in_w, substitution
from symlti.steps import Term, at, check, eq, group, named, note, obstacle, statement
from symlti.systems.timebase import TimeBase


def _spectrum(p: Scalar, timebase: TimeBase) -> Term:
    above, below = Poly.fraction(p)
    x = timebase.variable
    if not any(below.coeffs()[:-1]):  # a polynomial, perhaps also in 1/z
        shift, scale = below.written_degree(), below.coeffs()[-1].reciprocal()
        terms = [(c * scale).to_sympy() * x ** (k - shift) for k, c in enumerate(above.coeffs())]
        return named("p(@x)", sp.Add(*terms), x=x)
    return named("p(@x)", p, x=x)


def problem(p: Scalar, timebase: TimeBase) -> None:
    x = timebase.variable
    note(
        "We seek $g$, with its @roots @region, such that",
        [
            statement("g(@x) g(@image) = p(@x)", x=x, image=1 / x if timebase.discrete else -x),
            _spectrum(p, timebase),
        ],
        roots="zeros and poles" if any(Poly.fraction(p)[1].coeffs()[:-1]) else "roots",
        region=timebase.region,
    )
    note(
        "On the @boundary that product is $|g|^2$. So there is such a $g$ iff $p$ is positive and "
        "finite all along it.",
        boundary=timebase.boundary,
    )


def zero_throughout() -> None:
    obstacle("But $p$ is zero.")


def root_at_minus_one(p: Scalar, excess: int) -> None:
    part = Poly.fraction(p)[excess > 0].to_sympy()
    obstacle(
        "But its @part vanishes at $z = -1$.",
        eq(at(part, {sp.Symbol("z"): -1}), 0),
        part="denominator" if excess > 0 else "numerator",
    )


def root_on_the_boundary(even: Poly, kind: str, timebase: TimeBase) -> None:
    omega = unused_symbol("omega", "nu")
    if timebase.discrete:
        point = statement(r"z = \frac{1 + i@omega}{1 - i@omega}", omega=omega)
    else:
        point = statement("@x = i@omega", x=timebase.variable, omega=omega)
    magnitude = squared_magnitude(even)(Poly.variable().value ** 2)
    note("For real $@omega$, its points are", point, omega=omega)
    obstacle(
        "But $p$ has a @kind there, since this polynomial has a real root:",
        statement("@p = 0", p=magnitude.to_sympy(omega)),
        kind=kind,
    )


def negative(p: Scalar, timebase: TimeBase) -> None:
    point, (above, below) = int(timebase.discrete), Poly.fraction(p)
    there = named(
        "p(@point)", at(_spectrum(p, timebase).value, {timebase.variable: point}), point=point
    )
    obstacle(
        "But it is negative there.", eq(there, above(point) * below(point).reciprocal(), "<", 0)
    )


def solution(
    p: Scalar,
    even: Scalar,
    gain: Scalar,
    zeros: list[Half],
    poles: list[Half],
    g: sp.Expr,
    timebase: TimeBase,
) -> None:
    x, spectrum = timebase.variable, _spectrum(p, timebase)
    is_plain = not timebase.discrete and not poles and gain == 1
    numbers = Numbers(zeros + poles, timebase, "g" if is_plain else "b")
    if timebase.discrete:
        substitution(numbers)
        note("Then", eq(in_w(numbers, spectrum), numbers.in_half_plane(even)))
    elif sum(half.power for half in zeros + poles) > 1 and spectrum.value.meaning() != p.to_sympy():
        note("Factor it.", eq(spectrum, p))
    formula = numbers.named("k", gain).value
    for halves, part in ((zeros, "numerator"), (poles, "denominator")):
        if not halves:
            continue
        if poles:
            note("Take the @part.", part=part)
        numbers.letter = numbers.letter if halves is zeros else "a"
        factor = factorization(numbers, halves, is_answer=is_plain)
        if halves is poles:
            formula = formula / factor
        elif gain == 1:
            formula = factor
        else:
            formula *= factor
    name = numbers.named(f"g({sp.latex(x)})", g)
    if timebase.discrete and poles:
        note(
            r"The factor takes the square root of the constant. Put $@w = (z - 1)/(z + 1)$ in",
            statement("@formula", formula=formula),
            w=numbers.variable,
        )
        is_polynomial = g.is_polynomial(x)
        note(
            "A power of $z$ does not change $g(z) g(1/z)$, so clear the denominator."
            if is_polynomial
            else "That gives",
            *numbers.value(name, g, is_answer=True),
        )
    elif not is_plain:
        sides = [formula] if zeros or poles else []
        note(
            "The factor takes the square root of the constant.",
            *numbers.value(name, *sides, g, is_answer=True),
        )
    mirror = numbers.names(g).subs(x, 1 / x if timebase.discrete else -x)
    if numbers.is_short(g):
        check(
            "Check by multiplying out.",
            numbers.eq(group(numbers.names(g)) * group(mirror), spectrum.value),
        )
