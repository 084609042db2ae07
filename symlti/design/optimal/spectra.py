"""The stable half of a spectrum that is symmetric about the boundary.

The work is done in the half plane. In discrete time its variable is w = (z - 1)/(z + 1).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Poly, Scalar, factors
from symlti.algebra.real.spectral import even_polynomial, squared_magnitude, stable_factors
from symlti.algebra.real.spectral_quotients import tidied
from symlti.algebra.roots import numbered_roots
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.errors import LimitError
from symlti.logic import unrecorded
from symlti.logic.calls.judge import this_run
from symlti.systems.timebase import CONTINUOUS, TimeBase

# Each irrational stable root may double the degree of the numbers, and the terms that they have.
MOST_ROOTS = 8
MOST_DEGREE = 12  # of a polynomial that is factored in the hope that fewer roots are irrational


@dataclass(frozen=True)
class Half:
    """A factor φ(-s²) = g(s) g(-s) of the spectrum, with its power. `parts` multiply to g."""

    magnitude: Poly
    parts: list[Poly]
    power: int = 1

    @property
    def g(self) -> Poly:
        return math.prod(self.parts, start=Poly(1))


def beyond_reach(what: str, most: int) -> LimitError:
    return LimitError(
        f"{what}, and an exact solution is practical up to {most}: each one doubles the degree of "
        "its numbers. For decimals, convert the system with to_control() and use python-control."
    )


def stable_halves(p: Poly, scale: Scalar | None = None, most: int = MOST_ROOTS) -> list[Half]:
    """Split an even polynomial of true degree that has no imaginary root. Never asks.

    `scale` is positive. Where it or its square is a denominator, that is kept out of the roots.
    """
    found = []
    with unrecorded(), this_run().capturing():  # the radicands are positive, with no assumption
        for f, power in factors(squared_magnitude(p)):
            if (g := _given_half(f)) is None and f.written_degree() > most:
                raise beyond_reach(f"{f.written_degree()} poles belong to one factor", most)
            found.append(Half(f, stable_factors(f, scale) if g is None else [g], power))
    count = sum(g.written_degree() for half in found for g in half.parts if not g.is_rational())
    if count > most:
        raise beyond_reach(f"{count} poles are irrational", most)
    return found


def _given_half(magnitude: Poly) -> Poly | None:
    """Return g if it needs no root at all, as for modes that are stable and cost nothing."""
    if (n := magnitude.written_degree()) < 3:
        return None
    halves = (g for g, _ in factors(even_polynomial(magnitude)) if g.written_degree() == n)
    return next((g for g in halves if stable_roots(g, CONTINUOUS) is True), None)


def known_half(stable: Poly, power: int, timebase: TimeBase) -> Half:
    """Return the half for a polynomial in s or z that is known to be stable."""
    c = timebase.to_half_plane(stable.coeffs())
    g = Poly.from_coeffs(c) * c[-1].reciprocal()
    return Half(squared_magnitude(g * CONTINUOUS.mirror_image(g)), [g], power)


def all_parts(halves: list[Half]) -> list[Poly]:
    return [g for half in halves for g in half.parts * half.power]


def whole_factor(halves: list[Half]) -> Poly:
    return math.prod(all_parts(halves), start=Poly(1))


def from_half_plane(g: Poly, timebase: TimeBase) -> Poly:
    """Return the polynomial in s or z with those roots. In z its leading coefficient is g(1)."""
    if not timebase.discrete:
        return g
    z, n = Poly.variable(), g.written_degree()
    return sum(((z - 1) ** k * (z + 1) ** (n - k) * c for k, c in enumerate(g.coeffs())), Poly(0))


def over_lead(g: Poly, timebase: TimeBase) -> Scalar:
    """Return the number that makes `from_half_plane(g)` monic.

    In discrete time that is 1/g(1). The product g(1) g(-1) holds no root, so it is the better
    denominator where it cannot be zero.
    """
    if not timebase.discrete:
        return Scalar.of(1)
    norm = (g(1) * g(-1)).reduced()
    return g(-1) * norm.reciprocal() if norm and norm.is_constant() else g(1).reciprocal()


def loop_factor(g: Poly, timebase: TimeBase) -> Poly:
    """Return the monic polynomial in s or z with the roots that `g` has in the half plane."""
    *lower, _ = from_half_plane(g, timebase).coeffs()
    scale = over_lead(g, timebase)
    return Poly.from_coeffs([*(tidied(x * scale) for x in lower), 1])


def stable_poles(halves: list[Half], timebase: TimeBase) -> tuple[sp.Expr, ...]:
    found = []
    with unrecorded(), this_run().capturing():
        for half in halves:
            for g in half.parts:
                found += numbered_roots(loop_factor(g, timebase)) * half.power
    return tuple(found)
