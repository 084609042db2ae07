"""The records of an optimal regulator and of a Kalman gain."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Root
from symlti.algebra.real.spectral import SpectralCoefficient
from symlti.design.optimal.naming import CoefficientNames
from symlti.logic import Result
from symlti.notation import latex, latex_stack, text
from symlti.notation.decimals import in_decimals
from symlti.notation.expressions import Naming, naming

_LONGEST = 400  # characters of a polynomial that is still written out


@dataclass(frozen=True, repr=False)
class _QuadraticDesign(Result):
    """Its display calls the coefficients of a spectral factor g₁, g₂, ..., and then defines g."""

    def _poles(self, poles: tuple[sp.Expr, ...], loop: str) -> tuple[str, Any]:
        if not any(pole.has(Root) for pole in poles):
            return "poles", list(poles)
        if any(pole.free_symbols for pole in poles):
            return "poles", f"the eigenvalues of {loop}"
        return "rounded poles", in_decimals(list(poles))

    def _with_names(self, display: Callable[[], str], typeset: bool) -> str:
        parts = [x for _, part in self._parts() if not isinstance(part, str) for x in part]
        names = CoefficientNames(parts, map(str, self.free_symbols))
        if not names.values or naming.get() is not None:
            return display()
        write = latex if typeset else text
        token = naming.set(Naming(names={x: write(name) for name, x in names.values.items()}))
        try:
            lines = [display()]
        finally:
            naming.reset(token)
        for c, letter in names.letters.items():
            own = {name: x for name, x in names.values.items() if x.args[1:] == c}
            if any(write(name) in lines[0] for name in own):
                lines += _definition(letter, own, typeset)
        return latex_stack(lines) if typeset else "\n".join(lines)

    def __str__(self) -> str:
        return self._with_names(super().__str__, typeset=False)

    def _latex_(self) -> str:
        return self._with_names(super()._latex_, typeset=True)


def _definition(letter: str, own: dict[sp.Symbol, SpectralCoefficient], typeset: bool) -> list[str]:
    """Return the lines that say of which polynomial the names are the coefficients."""
    write, first = latex if typeset else text, next(iter(own.values()))
    x = first.variable()
    terms = [name * x**k for k, name in enumerate([sp.Symbol(f"{letter}_0"), *own, 1])]
    product, near = first.polynomial(), r"\approx" if typeset else "≈"
    is_rounded = first.is_number and len(text(product)) > _LONGEST
    g, space = f"{letter}({write(x)})", r"\quad " if typeset else "      "
    words = (
        (r"\text{where }", r"\text{ is stable, and}") if typeset else ("where ", " is stable, and")
    )
    right = f"{near} {write(in_decimals(product, 6))}" if is_rounded else f"= {write(product)}"
    lines = [
        f"{words[0]}{g} = {write(sp.Add(*terms))}{words[1]}",
        f"{space}{g} {letter}(-{write(x)}) {right}",
    ]
    if first.is_number:
        digits = (f"{write(name)} {near} {write(in_decimals(c))}" for name, c in own.items())
        lines.append(space + (r",\; " if typeset else ", ").join(digits))
    return lines


@dataclass(frozen=True, repr=False)
class OptimalGain(_QuadraticDesign):
    """A linear-quadratic regulator. It unpacks as `K, P, poles`.

    Attributes
    ----------
    K : sympy matrix
        The gain of u = -Kx, or of u = Kx if `sign` is 1.
    P : sympy matrix
        The stabilizing solution of the Riccati equation. The least cost from x is xᵀPx.
    poles : tuple
        Those of the loop.
    """

    K: sp.ImmutableMatrix
    P: sp.ImmutableMatrix
    poles: tuple[sp.Expr, ...]
    sign: int = -1

    def __iter__(self) -> Iterator[Any]:
        return iter((self.K, self.P, self.poles))

    def _caption(self) -> str:
        return f"Optimal feedback u = {'-' if self.sign < 0 else ''}Kx"

    def _parts(self) -> list[tuple[str, Any]]:
        loop = "A - BK" if self.sign < 0 else "A + BK"
        return [("K", self.K), ("P", self.P), self._poles(self.poles, loop)]


@dataclass(frozen=True, repr=False)
class KalmanGain(_QuadraticDesign):
    """The steady Kalman filter. It unpacks as `L, P, poles`.

    Attributes
    ----------
    L : sympy matrix
        The gain of the observer.
    P : sympy matrix
        The covariance of its error.
    poles : tuple
        The eigenvalues of A - LC.
    """

    L: sp.ImmutableMatrix
    P: sp.ImmutableMatrix
    poles: tuple[sp.Expr, ...]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.L, self.P, self.poles))

    def _caption(self) -> str:
        return "Kalman gain, with the covariance P of the error"

    def _parts(self) -> list[tuple[str, Any]]:
        return [("L", self.L), ("P", self.P), self._poles(self.poles, "A - LC")]
