"""How the stable factor of an even polynomial is found, and how long numbers are shown."""

from __future__ import annotations

from itertools import chain, islice
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar
from symlti.algebra.field.balls import approximation
from symlti.algebra.real.spectral import SpectralCoefficient, even_polynomial
from symlti.algebra.real.spectral_balls import cross_terms
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.design.optimal.naming import CoefficientNames
from symlti.design.optimal.spectra import Half, whole_factor
from symlti.logic.results.condition import problem_parameters
from symlti.notation import text
from symlti.notation.decimals import in_decimals, needs_decimals
from symlti.steps import Equation, Term, at, boxed, eq, group, named, note, show, statement
from symlti.systems.timebase import TimeBase

# Characters across an exact value: where decimals can stand in for it, and where they cannot.
_MOST_CHARACTERS, _MOST_WITH_PARAMETERS = 200, 2500
_ONE_LINE = 80


def _decimals(value: Any) -> Any:
    """Return five digits. Balls share the work on each root, which sympy's `evalf` repeats."""
    if isinstance(value, sp.MatrixBase):
        value = value.applyfunc(lambda x: approximation(x, 100) if x.is_number else x)
    return in_decimals(value, 5)


class Numbers:
    """Writes values that hold the coefficients of some halves, by name or in decimals."""

    def __init__(self, halves: list[Half], timebase: TimeBase, letter: str = "g") -> None:
        self.halves, self.timebase = halves, timebase
        self.variable = unused_symbol("w", "v") if timebase.discrete else timebase.variable
        self.letter = letter  # of the whole factor in the half plane
        is_whole = len(halves) == 1 and halves[0].power == 1
        letters = letter * is_whole + "hfcd".replace(letter, "")
        things = [half.g.to_sympy(self.variable) for half in halves]
        self.names = CoefficientNames(things, map(str, problem_parameters()), letters)

    def exact(self, x: Any) -> Any:
        if isinstance(x, Mat):
            return x.to_sympy().as_immutable()
        return x.to_sympy() if isinstance(x, (Poly, Scalar)) else x

    def named(self, label: str, x: Any) -> Term:
        return named(label, self.names(self.exact(x)))

    def eq(self, *sides: Any, where: dict[sp.Symbol, sp.Expr] | None = None) -> Equation:
        written = [
            x if isinstance(x, (Term, str, int)) else self.names(self.exact(x)) for x in sides
        ]
        return eq(*written, where=self.names.values | (where or {}))

    def _width(self, x: Any) -> int:
        """Return about how many characters a line of this value takes."""
        value = self.exact(x)
        entries = value if isinstance(value, sp.MatrixBase) else [value]
        parts = chain.from_iterable(map(sp.preorder_traversal, map(self.names, entries)))
        if next(islice(parts, _MOST_WITH_PARAMETERS, None), None) is not None:
            return _MOST_WITH_PARAMETERS + 1  # with no need to write it out
        value = self.names(value)
        if not isinstance(value, sp.MatrixBase):
            return len(text(value))
        return sum(max(len(text(entry)) + 2 for entry in value[:, j]) for j in range(value.cols))

    def is_short(self, x: Any) -> bool:
        most = _MOST_CHARACTERS if self.has_digits(self.exact(x)) else _MOST_WITH_PARAMETERS
        return self._width(x) <= most

    def has_digits(self, value: sp.Basic) -> bool:
        return value.free_symbols <= {self.variable, self.timebase.variable}

    def value(
        self, *sides: Any, where: dict[sp.Symbol, sp.Expr] | None = None, is_answer: bool = False
    ) -> list[Any]:
        """Return lines that end in the last side: exact if it is short, and in decimals if it can.

        An answer is boxed, and is given exactly at a greater length than the working is.
        """
        *formulas, last = sides
        last = self.exact(last)
        width, has_digits = self._width(last), self.has_digits(last)
        is_exact = self.is_short(last) and (is_answer or not has_digits or width <= _ONE_LINE)
        entries = list(last) if isinstance(last, sp.MatrixBase) else [last]
        is_rough = has_digits and (not is_exact or any(map(needs_decimals, entries)))
        rough = ["~", _decimals(last)] if is_rough else []
        if not is_exact:
            lines = [self.eq(*formulas, *rough, where=where)] if rough else []
        elif rough and width > _ONE_LINE // 2:
            lines = [
                self.eq(*formulas, last, where=where),
                self.eq(formulas[0], *rough, where=where),
            ]
        else:
            lines = [self.eq(*formulas, last, *rough, where=where)]
        return [boxed(lines[0]), *lines[1:]] if is_answer and lines else lines

    def in_half_plane(self, p: Poly | Scalar) -> sp.Expr:
        return p.to_sympy(self.variable)


def factorization(numbers: Numbers, halves: list[Half], *, is_answer: bool = False) -> Term:
    """Note the stable factor of each half, and return the name of their product."""
    x = numbers.variable
    label = f"{numbers.letter}({sp.latex(x)})"
    whole = numbers.in_half_plane(whole_factor(halves))
    g = numbers.named(label, whole)
    note(
        "The roots come in opposite pairs. Those on the left make a stable monic polynomial $@g$, "
        "and their mirror images the rest.@how",
        g=g,
        how=" Take each factor by itself." if len(halves) > 1 or halves[0].power > 1 else "",
    )
    plain = [half for half in halves if _splits_at_sight(half)]
    if plain:
        lines = [_split(numbers, half) for half in plain]
        note("On the right, the first factor is the stable one.", *lines)
    for half in halves:
        if not _splits_at_sight(half):
            _of_half(numbers, half)
    product = sp.Mul(*[numbers.in_half_plane(half.g) ** half.power for half in halves])
    words = "Multiply the stable factors." if product != whole else "So"
    if product != whole and numbers.is_short(product) and not is_answer:
        note(words, numbers.eq(g, product))
    else:
        note(words, *numbers.value(g, whole, is_answer=is_answer))
    return g


def _splits_at_sight(half: Half) -> bool:
    """Say whether the stable factor needs no equations for its coefficients."""
    if half.g.written_degree() == 1 or half.g.is_rational():
        return True
    return half.g.written_degree() > 2 and not half.g.to_sympy().has(SpectralCoefficient)


def _split(numbers: Numbers, half: Half) -> Equation:
    mirror = Poly(half.g(-Poly.variable().value))
    even, g, image = map(numbers.in_half_plane, (even_polynomial(half.magnitude), half.g, mirror))
    return eq(even, group(g) * group(image))


def _of_half(numbers: Numbers, half: Half) -> None:
    x, g = numbers.variable, half.g.coeffs()
    n, even = len(g) - 1, numbers.in_half_plane(even_polynomial(half.magnitude))
    atoms = numbers.in_half_plane(half.g).atoms(SpectralCoefficient)
    letter = numbers.names.letters[min(atoms, key=str).args[1:]] if atoms else _letter(numbers)
    unknowns = [*(sp.Symbol(f"{letter}_{k}") for k in range(n)), sp.S.One]
    values = {u: c.to_sympy() for u, c in zip(unknowns[:-1], g, strict=False)}
    pattern = sp.Add(*[u * x**k for k, u in enumerate(unknowns)])
    equations = [
        eq(unknowns[k] ** 2 - cross_terms(unknowns, k), c, where=values)
        for k, c in enumerate(half.magnitude.coeffs()[:-1])
    ]
    note("Write", eq(even, group(pattern) * group(pattern.subs(x, -x)), where=values))
    note("Compare the coefficients.", *equations)
    if not atoms:
        note(
            "A stable polynomial has positive coefficients, so take the positive roots.",
            [eq(u, value, where=values) for u, value in values.items()],
        )
        return
    note(
        "A stable polynomial has positive coefficients, so the first equation gives",
        eq(unknowns[0], values[unknowns[0]], where=values),
    )
    _sum_of_roots(half, unknowns, values)
    digits = [
        eq(u, "~", in_decimals(values[u], 5), where=values)
        for u in unknowns[1:-1]
        if values[u].is_number
    ]
    note(
        "Exactly one solution of these equations is stable. From here on, the names @names "
        "stand for it.",
        digits or None,
        names=unknowns[1:-1],
    )


def _letter(numbers: Numbers) -> str:
    taken = {str(x).rstrip("0123456789").rstrip("_") for x in problem_parameters()}
    taken |= set(numbers.names.letters.values())
    is_whole = len(numbers.halves) == 1 and numbers.halves[0].power == 1
    options = [*numbers.letter * is_whole, *"cdefmn", "gamma"]
    return next(x for x in options if x not in taken)


def _sum_of_roots(half: Half, unknowns: list[sp.Expr], values: dict[sp.Symbol, sp.Expr]) -> None:
    """For a cubic, one more line leaves a single unknown."""
    if len(unknowns) != 4:
        return
    _, c1, c2, _ = (c.to_sympy() for c in half.magnitude.coeffs())
    top, lowest = unknowns[2], values[unknowns[0]]
    note(
        "Eliminate $@middle$. Then $@top$, which is minus the sum of the stable roots, is the "
        "largest real root of",
        eq((top**2 - c2) ** 2 - 8 * lowest * top, 4 * c1, where=values),
        middle=unknowns[1],
        top=top,
    )


def substitution(numbers: Numbers) -> None:
    note(
        "A change of variable takes the inside of the unit circle to the left half plane, and "
        "$1/z$ to $-@w$.",
        statement(r"z = \frac{1 + @w}{1 - @w}", w=numbers.variable),
        w=numbers.variable,
    )


def in_w(numbers: Numbers, function_of_z: Term) -> Term:
    w = numbers.variable
    image = at(function_of_z, {numbers.timebase.variable: show((1 + w) / (1 - w))})
    return named(r"p\left(\frac{1 + @w}{1 - @w}\right)", image, w=w)
