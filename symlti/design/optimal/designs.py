"""The records of an optimal regulator and of a Kalman gain."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.logic import Result


@dataclass(frozen=True, repr=False)
class OptimalGain(Result):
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
        return [("K", self.K), ("P", self.P), ("poles", list(self.poles))]


@dataclass(frozen=True, repr=False)
class KalmanGain(Result):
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
        return [("L", self.L), ("P", self.P), ("poles", list(self.poles))]
