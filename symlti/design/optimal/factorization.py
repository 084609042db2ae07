"""Spectral factorization of a polynomial, or of a rational spectrum."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Poly, Scalar, lowest_terms, ratio, root
from symlti.algebra.real.spectral_quotients import tidied
from symlti.design.optimal import factorization_notes as notes
from symlti.design.optimal.problems import off_boundary
from symlti.design.optimal.spectra import from_half_plane, stable_halves, whole_factor
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, PeriodLike, PolyLike
from symlti.logic import holds, positive, public, reader, zero
from symlti.logic.calls.judge import this_run
from symlti.steps import noting, obstacle
from symlti.systems.arguments import is_system, lone_polynomial, take_assumptions, transfer
from symlti.systems.matrix_arguments import read_timebase
from symlti.systems.timebase import CONTINUOUS, TimeBase


def read_spectrum(p: Any, dt: Any, assume: Any) -> tuple[Scalar, TimeBase]:
    """Take a function of s or z, or coefficients. A polynomial in z is centred on its middle."""
    if isinstance(p, sp.Poly) or (not is_system(p) and len(reader().expressions(p, "p")) > 1):
        take_assumptions(assume)
        polynomial, usual = lone_polynomial(p, read_timebase(dt))
        is_discrete = usual.discrete or (dt is None and usual.variable.name == "z")
        value, timebase = polynomial.value, TimeBase(is_discrete, usual.variable)
    else:
        given = transfer(p, "p", dt=dt, assume=assume)
        if given.G.shape != (1, 1):
            raise InputError(f"p is {given.G.rows}×{given.G.cols}, and must be a scalar.")
        value, timebase = given.G[0, 0], given.timebase
    if not value.is_real():
        raise InputError("p must have real coefficients.")
    above, below = Poly.fraction(value)
    if timebase.discrete and below.written_degree() < 1:
        value *= Poly.variable().value.reciprocal() ** max(above.written_degree() // 2, 0)
    return value, timebase


def _at(p: Scalar, x: Scalar) -> Scalar:
    above, below = Poly.fraction(p)
    return ratio(Poly(above(x)), Poly(below(x)))


def mirrored(p: Scalar, timebase: TimeBase) -> Scalar:
    """Return p(-s), or p(1/z)."""
    x = Poly.variable().value
    return _at(p, x.reciprocal() if timebase.discrete else -x)


def _require_symmetry(p: Scalar, timebase: TimeBase) -> None:
    x, is_whole = timebase.variable, this_run().needs() is True
    if not holds(zero(p - mirrored(p, timebase))):
        image = f"1/{x}" if timebase.discrete else f"-{x}"
        message = f"p({x}) differs from p({image}), so it is no product g({x}) g({image})."
        if is_whole:
            raise InputError(message)
        obstacle("A product of a factor and its mirror image is symmetric, and $p$ is not.")
        raise NoSolutionError(message)


def _refusal(reason: str, timebase: TimeBase) -> NoSolutionError:
    return NoSolutionError(
        f"There is no stable spectral factor: p {reason} on the {timebase.boundary}."
    )


@public("Spectral factorization")
def spectral_factor(
    p: PolyLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> sp.Expr:
    """Return the stable g with g(s) g(-s) = p(s), or in discrete time g(z) g(1/z) = p(z).

    Its leading coefficient is positive. A rational `p` gives a stable g of minimum phase. In
    discrete time `p` may be written in z and 1/z, or multiplied by a power of z to a polynomial.

    Parameters
    ----------
    p : polynomial, or text or an expression in s or z
    dt, assume : optional
        As for `ss`. What is written in z is discrete.

    Raises
    ------
    InputError
        If `p` is not its own mirror image.
    NoSolutionError
        If `p` is not positive all along the imaginary axis, or the unit circle.
    LimitError
        If more than 8 of the stable roots are irrational.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.spectral_factor("s^4 + w^4", assume="w > 0")
    s**2 + sqrt(2)*s*w + w**2
    """
    value, timebase = read_spectrum(p, dt, assume)
    if noting():
        notes.problem(value, timebase)
    _require_symmetry(value, timebase)
    if value.is_zero():
        notes.zero_throughout()
        raise _refusal("is zero", timebase)
    x = Poly.variable().value
    value = (value + mirrored(value, timebase)) / 2
    even = _at(value, (1 + x) * (1 - x).reciprocal()) if timebase.discrete else value
    above, below = lowest_terms(even)
    excess = above.degree() - below.degree()
    if timebase.discrete and excess:
        notes.root_at_minus_one(value, excess)
        raise _refusal(f"has a {'pole' if excess > 0 else 'zero'} at z = -1,", timebase)
    for part, kind in ((above.monic(), "zero"), (below, "pole")):
        if not holds(off_boundary(part, CONTINUOUS)):
            if noting():
                notes.root_on_the_boundary(part, kind, timebase)
            raise _refusal(f"has a {kind}", timebase)
    square = above.lead() * (-1 if excess % 4 else 1)
    if not holds(positive(square)):
        if noting():
            notes.negative(value, timebase)
        raise _refusal("is negative", timebase)
    with this_run().capturing():
        gain = root(square)
    zeros, poles = stable_halves(above, gain), stable_halves(below)
    top, bottom = (from_half_plane(whole_factor(part), timebase) for part in (zeros, poles))
    scale = gain * bottom.coeffs()[-1].reciprocal()
    top = Poly.from_coeffs([tidied(c * scale) for c in top.coeffs()])
    bottom = Poly.from_coeffs(
        [tidied(c * bottom.coeffs()[-1].reciprocal()) for c in bottom.coeffs()]
    )
    if timebase.discrete and not any(bottom.coeffs()[:-1]):  # a power of z changes nothing
        bottom = Poly(1)
    result = top.to_sympy() / bottom.to_sympy()
    if noting():
        notes.solution(value, even, gain, zeros, poles, result, timebase)
    return result
