"""Sampling by matched poles and zeros: each goes from r to e^{rT}."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly, factors, lowest_terms, matrix, scalar
from symlti.algebra.field.abbreviating import abbreviated
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.time import sampling_notes as notes
from symlti.errors import InputError, NoSolutionError
from symlti.logic.calls.judge import this_run
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.realization import companion
from symlti.systems.timebase import CONTINUOUS


def matched(G: Mat, period: sp.Expr, strictly_proper: bool) -> Mat:
    """Return each entry with its poles and zeros mapped, and its gain at low frequency kept.

    The zeros at infinity go to z = -1, but for one if the result is to stay `strictly_proper`.
    """
    rows = [
        [_entry(G, (i, j), period, strictly_proper) for j in range(G.cols)] for i in range(G.rows)
    ]
    return Mat(rows, G.cols)


def _entry(G: Mat, place: tuple[int, int], period: sp.Expr, strictly_proper: bool) -> Scalar:
    if G[place].is_zero():
        return Scalar.of(0)
    (zeros, num), (poles, den) = map(_without_origin, lowest_terms(G[place]))
    x, order = Poly.variable(), zeros - poles
    extra = max(0, den.degree() - num.degree() - order - strictly_proper)
    above, below = _mapped(num, period) * (x + 1) ** extra, _mapped(den, period)
    for p, image in ((num, above), (den, below)):
        if _is_aliased(p, image):
            notes.aliased(p, period)
            raise NoSolutionError(
                f"A root of {text(p.to_sympy())} goes to z = 1, so no gain can match. Choose "
                "another period."
            )
    # Near z = 1, s is (z - 1)/T.
    origin = ((x - 1).value * scalar(period).reciprocal()) ** abs(order)
    gain = num(0) * below(1) * (den(0) * above(1)).reciprocal()
    top, bottom = abbreviated([above.value * gain, below.value])
    result = top * bottom.reciprocal() * (origin if order >= 0 else origin.reciprocal())
    if noting():
        notes.matched_entry(G, place, period, (num, den), (above, below), order, extra, result)
    return result


def _without_origin(p: Poly) -> tuple[int, Poly]:
    """Return the number of roots at 0, and what is left of the polynomial."""
    count = next(j for j, c in enumerate(p.coeffs()) if not c.is_zero())
    return count, Poly.from_coeffs(p.coeffs()[count:]).trimmed()


def _is_aliased(p: Poly, image: Poly) -> bool:
    """Only a root on the imaginary axis can go to z = 1."""
    return any(f.written_degree() > 1 for f, _ in factors(p)) and image(1).is_zero()


def _mapped(p: Poly, period: sp.Expr) -> Poly:
    """Return the monic polynomial with the root e^{rT} for each root r of p."""
    inversion, parts = Inversion(CONTINUOUS, period, recorded=True, explicit=True), []
    for f, power in factors(p):
        motion = inversion(expanded_resolvent(companion(f)))
        refuse_sums(motion)
        with this_run().capturing():  # their denominators cancel
            parts.append(charpoly(matrix(motion)) ** power)
    return math.prod(parts, start=Poly(1))


def refuse_sums(motion: sp.MatrixBase) -> None:
    if motion.has(sp.RootSum):
        raise InputError(
            "The sampled transfer function needs the roots of a factor of degree 3 or more that "
            "holds parameters. Give them values, or hold the state-space model: c2d(ss(sys), Ts)."
        )
