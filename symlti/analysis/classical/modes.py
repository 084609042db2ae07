"""The natural frequency and the damping ratio of each root of a polynomial."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Poly, Root
from symlti.analysis.classical.boundary import angle_in_degrees, plain_sign
from symlti.analysis.classical.figure_display import Phrase, about
from symlti.analysis.classical.open_loop import period_of
from symlti.analysis.classical.places import (
    RootPlace,
    centre_and_square,
    conjugate_point,
    places_of,
    tidy_square_root,
)
from symlti.notation import latex
from symlti.systems.timebase import TimeBase
from symlti.values import Value

Mode = tuple[sp.Expr, sp.Expr, sp.Expr | None]


@dataclass(frozen=True, repr=False)
class StoredModes(Value):
    """The triples in a pickle. From a plain list, sympy would evaluate them anew."""

    modes: tuple[Mode, ...]

    def __iter__(self) -> Iterator[Mode]:
        return iter(self.modes)


class ModeList(list[Mode]):
    """Triples (pole, ωₙ, ζ), which display as a table.

    Stored results name this class, so it stays importable from here.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return ModeList, (StoredModes(tuple(self)),)

    def __repr__(self) -> str:
        rows = [("pole", "ωₙ", "ζ"), *([str(_cell(x)) for x in mode] for mode in self)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _latex_(self) -> str:
        rows = r" \\ ".join(" & ".join(latex(_cell(x)) for x in mode) for mode in self)
        head = r"\text{pole} & \omega_n & \zeta \\ \hline"
        return rf"\begin{{array}}{{l|l|l}} {head} {rows} \end{{array}}"

    def _latex(self, printer: Any) -> str:
        return self._latex_()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


def _cell(x: sp.Expr | None) -> Phrase:
    return Phrase.of(["none"] if x is None else about(x))


def modes_of_roots(p: Poly, timebase: TimeBase) -> ModeList:
    """Return the triple of each root, with multiplicity. Of a pair, the upper root is first."""
    modes = ModeList()
    for place in places_of(p):
        figures = _sampled(place, timebase) if timebase.discrete else _continuous(place)
        poles = (
            [place.value] if place.is_real else [place.value, conjugate_point(place.value, True)]
        )
        modes += [(pole, *figures) for pole in poles] * place.power
    return modes


def _size_and_real_part(place: RootPlace) -> tuple[sp.Expr, sp.Expr]:
    if place.degree == 2:
        size = tidy_square_root(place.factor.coeffs()[0].to_sympy())
        return size, centre_and_square(place.factor)[0].to_sympy()
    return sp.Abs(place.value, evaluate=False), sp.re(place.value, evaluate=False)


def _continuous(place: RootPlace) -> tuple[sp.Expr, sp.Expr | None]:
    if place.is_real:
        side = place.sign(Poly.variable(), prefer=-1)
        return side * place.value, sp.Integer(-side) if side else None
    size, real = _size_and_real_part(place)
    ratios = [-real / size]
    if place.degree == 2 and (sign := plain_sign(centre := centre_and_square(place.factor)[0])):
        ratios.append(
            -sign * tidy_square_root((centre * centre / place.factor.coeffs()[0]).to_sympy())
        )
    return size, min(ratios, key=sp.count_ops)


def _sampled(place: RootPlace, timebase: TimeBase) -> tuple[sp.Expr, sp.Expr | None]:
    """With z = r exp(iθ), sT is log(r) + iθ."""
    x, period = Poly.variable(), period_of(timebase)
    if place.is_real:
        side = place.sign(x)
        if not side:
            return sp.oo, sp.S.One
        decay, turn = -logarithm(side * place.value), sp.pi
        if side > 0:
            inside = place.sign(1 - x)
            return inside * decay / period, sp.Integer(inside) if inside else None
    elif place.degree == 2:
        centre, square = centre_and_square(place.factor)
        decay = -logarithm(place.factor.coeffs()[0].to_sympy()) / 2
        height = tidy_square_root((-square).to_sympy())
        turn = angle_in_degrees(height, centre.to_sympy(), 1, plain_sign(centre)) * sp.pi / 180
    else:
        decay = -logarithm(_size_and_real_part(place)[0])
        turn = sp.arg(place.value, evaluate=False)
    size = tidy_square_root(decay**2 + turn**2) if decay else turn
    return size / period, decay / size


def logarithm(x: sp.Expr) -> sp.Expr:
    """Parameters are real, which sympy does not know of log(exp(-aT))."""
    return x.args[0] if isinstance(x, sp.exp) else sp.log(x, evaluate=not x.has(Root, sp.CRootOf))
