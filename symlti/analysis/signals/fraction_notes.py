"""The working of partial fractions, and the lines of the table of transforms that they need."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, current, square_root
from symlti.algebra.real.numerical_roots import numerical_roots
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.inverse_transform import polar_form
from symlti.analysis.signals.partial_fractions import Expansion, Piece, polynomials, reshaped
from symlti.logic import is_certain, negation, positive, unrecorded
from symlti.steps import Term, at, derivative, eq, group, named, note, show, statement

_MOST_FRACTIONS = 8  # that are found one by one on the way to a signal


def entries_of(columns: Mat, shape: tuple[int, int]) -> Any:
    """Return the polynomials with these columns of coefficients, as a matrix or a lone scalar."""
    M = reshaped(Mat([[p.value for p in polynomials(columns)]]), shape)
    return M[0, 0] if shape == (1, 1) else M


def is_one_fraction(expansion: Expansion) -> bool:
    if not expansion.pieces:
        return True
    first, *others = expansion.pieces
    lower = first.numerators[: -first.degree, :]
    return not (others or expansion.whole.rows or any(lower.flat()))


def is_short(expansion: Expansion) -> bool:
    count = sum(piece.power for piece in expansion.pieces)
    return count <= _MOST_FRACTIONS and fits(*[p.numerators for p in expansion.pieces], terms=60)


def note_fractions(name: Term, F: Mat, expansion: Expansion, tag: str = "") -> Term:
    """Note how the numerators are found, and return the sum of the fractions by their names.

    `tag` sets these names apart from those of another expansion on the page.
    """
    x, shape = current().variable, expansion.shape
    terms: list[Term] = []
    unknown: list[tuple[Piece, int, Term]] = []
    if expansion.whole.rows:
        terms.append(named("Q(@x)", entries_of(expansion.whole, shape), x=x))
        note("Long division gives the polynomial part", terms[0])
    for piece in expansion.pieces:
        for power in range(1, piece.power + 1):
            label = f"R_{{{tag}{',' * bool(tag)}{len(unknown) + 1}}}" + "(@x)" * (piece.degree > 1)
            R = named(label, entries_of(piece.numerator(power), shape), x=x)
            unknown.append((piece, power, R))
            terms.append(R / show(piece.factor.to_sympy() ** power))
    total = sum(terms[1:], terms[0])
    if not unknown:
        return total
    note(
        "Each factor of the denominator gets a fraction"
        + " for each of its powers" * any(piece.power > 1 for piece in expansion.pieces)
        + ", with a numerator of lower degree than the factor.",
        eq(name, total),
    )
    if covered := [_covered(name, F, *entry) for entry in unknown[::-1] if entry[0].degree == 1]:
        note(
            "To find a numerator, multiply by the @which and put in its root."
            + " Derivatives give the lower powers."
            * any(piece.power > 1 and piece.degree == 1 for piece in expansion.pieces),
            *covered[::-1],
            which="factor" if all(p.power == 1 for p in expansion.pieces) else "whole factor",
        )
    if rest := [R for piece, _, R in unknown if piece.degree > 1]:
        _compare_coefficients(name, F, expansion, unknown, rest)
    return total


def _covered(name: Term, F: Mat, piece: Piece, power: int, R: Term) -> Any:
    x, order, whole = current().variable, piece.power - power, piece.factor**piece.power
    rest = F * whole.value
    sides = [show(piece.factor.to_sympy() ** piece.power) * name]
    if F.shape == (1, 1) and rest[0, 0].has_variable():
        sides.append(show(rest[0, 0]))
    if order:
        sides = [derivative(group(side), x, order) for side in sides]
    sides = [at(side, {x: -piece.factor(0)}) for side in sides]
    return eq(R, *[side / math.factorial(order) if order > 1 else side for side in sides], R.value)


def _compare_coefficients(
    name: Term, F: Mat, expansion: Expansion, unknown: list[Any], rest: list[Term]
) -> None:
    if expansion.whole.rows and len(unknown) == 1:
        note("The remainder is", rest)
        return
    if F.shape != (1, 1) or expansion.whole.rows:
        note("For the others, clear the denominators, and compare coefficients. That gives", rest)
        return
    common = math.prod((p.factor**p.power for p in expansion.pieces), start=Poly(1))
    terms = []
    for piece, power, R in unknown:
        others = [p.factor.to_sympy() ** (p.power - power * (p is piece)) for p in expansion.pieces]
        rest_of_it = [show(x) for x in others if x != 1]
        terms.append(math.prod(rest_of_it, start=R))
    note("Multiply through by the denominator.", eq(show(Poly(F[0, 0] * common.value)), sum(terms)))
    note("Compare the coefficients of each power on the two sides. That gives", rest)


def note_pairs(expansion: Expansion, clock: Clock) -> None:
    """Quote those lines of the table of transforms that the expansion needs."""
    table, used, waves = _Z_PAIRS if clock.discrete else _LAPLACE_PAIRS, set(), []
    for piece in expansion.pieces:
        if piece.degree == 1 and clock.discrete and not piece.factor(0):
            used.add("impulse")
        elif piece.degree == 2 and piece.factor.value.is_real():
            c, b, _ = piece.factor.coeffs()
            square = b * b - c * 4
            if square.known_signs() <= {0, 1} or is_certain(negation(positive(-square))):
                used.add("simple" if b or clock.discrete else "hyperbolic")
            else:
                used.add("pair")
                waves.append(piece)
        else:
            used.add("simple" if piece.degree <= 2 else "roots")
        if piece.power > 1 and (piece.factor(0) or not clock.discrete or piece.degree > 1):
            used.add("repeated")
    if expansion.whole.rows and not clock.discrete:
        used.add("impulse")
    if used:
        lines = [statement(line, t=clock.symbol) for key, line in table.items() if key in used]
        note(
            "From the table of transforms," + " for an $f$ with simple roots," * ("roots" in used),
            *lines,
            again="",
        )
    for f in (piece.factor for piece in expansion.pieces if piece.degree > 2):
        if all(c.is_constant() for c in f.coeffs()):
            found = numerical_roots([c.to_sympy() for c in f.coeffs()[::-1]], 5)
            note("The roots of $@f$ are about $@found$.", f=f, found=found)
    for piece in waves:
        with unrecorded():
            _complete_the_square(piece, expansion.shape, clock)


def _complete_the_square(piece: Piece, shape: tuple[int, int], clock: Clock) -> None:
    f, x = piece.factor, current().variable
    centre = -f.coeffs()[1] / 2
    offset = square_root(f(centre))
    if clock.discrete:
        size, angle = polar_form(centre, offset)
        rho, theta = named(r"\rho", size), named(r"\theta", angle)
        root = centre.to_sympy() + sp.I * offset.to_sympy()
        polar = named(r"\rho e^{i \theta}", size.to_sympy() * sp.exp(sp.I * angle))
        note("One root of $@f$ is", [eq(show(root), polar), rho, theta], f=f, again="")
    else:
        sigma, omega = named(r"\sigma", centre), named(r"\omega", offset)
        square = show((x - centre.to_sympy()) ** 2) + show(f(centre))
        sides = [eq(show(f), square)] if centre else []
        opening = "Complete the square." if centre else "For $@f$,"
        note(opening, [*sides, sigma, omega], f=f, again="")
    if piece.power > 1:
        note(
            "Split a repeated quadratic over its two roots, and join the conjugate terms by "
            "Euler's formula.",
            again="",
        )
    elif shape == (1, 1):
        (p,) = polynomials(piece.numerators)
        alpha, beta = (
            named(r"\alpha", p.coeffs(2)[1]),
            named(r"\beta", p(centre) * offset.reciprocal()),
        )
        note(
            "Write its numerator as in the table.",
            [eq(show(p), alpha * show(x - centre.to_sympy()) + beta * show(offset)), alpha, beta],
        )


_LAPLACE_PAIRS = {
    "impulse": r"s^j \;\leftrightarrow\; \delta^{(j)}(@t)",
    "simple": r"\frac{1}{s - r} \;\leftrightarrow\; e^{r @t}",
    "repeated": r"\frac{1}{(s - r)^{j+1}} \;\leftrightarrow\; \frac{{@t}^j}{j!} e^{r @t}",
    "pair": r"\frac{\alpha (s - \sigma) + \beta \omega}{(s - \sigma)^2 + \omega^2} "
    r"\;\leftrightarrow\; e^{\sigma @t} (\alpha \cos(\omega @t) + \beta \sin(\omega @t))",
    "hyperbolic": r"\frac{\alpha s + \beta \omega}{s^2 - \omega^2} "
    r"\;\leftrightarrow\; \alpha \cosh(\omega @t) + \beta \sinh(\omega @t)",
    "roots": r"\frac{P(s)}{f(s)} \;\leftrightarrow\; \sum_{f(r) = 0} \frac{P(r)}{f'(r)} e^{r @t}",
}
_Z_PAIRS = {
    "impulse": r"z \cdot \frac{1}{z^{j+1}} \;\leftrightarrow\; \delta[@t - j]",
    "simple": r"z \cdot \frac{1}{z - r} \;\leftrightarrow\; r^{@t}",
    "repeated": r"z \cdot \frac{1}{(z - r)^{j+1}} \;\leftrightarrow\; \binom{@t}{j} r^{@t - j}",
    "pair": r"z \cdot \frac{\alpha (z - \rho \cos \theta) + \beta \rho \sin \theta}"
    r"{z^2 - 2 \rho z \cos \theta + \rho^2} "
    r"\;\leftrightarrow\; \rho^{@t} (\alpha \cos(\theta @t) + \beta \sin(\theta @t))",
    "roots": r"z \cdot \frac{P(z)}{f(z)} \;\leftrightarrow\; "
    r"\sum_{f(r) = 0} \frac{P(r)}{f'(r)} r^{@t}",
}
