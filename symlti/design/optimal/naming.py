"""Short names for the coefficients of a spectral factor that square roots do not give."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import sympy as sp

from symlti.algebra.real.spectral import SpectralCoefficient


class CoefficientNames:
    """Writes g₁, g₂, ... for the coefficients in some expressions. Each factor has a letter."""

    def __init__(
        self, things: Iterable[sp.Basic], taken: Iterable[str] = (), letters: str = "ghfcd"
    ) -> None:
        things = list(things)
        used = {*taken, *(str(x) for thing in things for x in thing.free_symbols)}
        used = {name.rstrip("0123456789").rstrip("_") for name in used}
        spare = (x * size for size in count(1) for x in letters if x * size not in used)
        atoms = set().union(*(thing.atoms(SpectralCoefficient) for thing in things))
        spectra = sorted({x.args[1:] for x in atoms}, key=sp.default_sort_key)
        self.letters: dict[Sequence[sp.Expr], str] = dict(zip(spectra, spare, strict=False))
        self.values = {
            sp.Symbol(f"{letter}_{k}"): SpectralCoefficient(k, *c, evaluate=False)
            for c, letter in self.letters.items()
            for k in range(1, len(c))
        }
        self._symbols = {value: symbol for symbol, value in self.values.items()}

    def __call__(self, x: Any) -> Any:
        return x.xreplace(self._symbols) if self._symbols else x
