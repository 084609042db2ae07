"""The partial fractions of a response that do not decay."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

import sympy as sp

from symlti.algebra import Mat, Poly, factors, scalar
from symlti.algebra.field.balls import approximation
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.signals.partial_fractions import Expansion, Piece, expand, over_monic
from symlti.errors import NoSolutionError, UndecidedError
from symlti.logic import holds, is_certain, unrecorded
from symlti.notation import text
from symlti.steps import obstacle
from symlti.systems.timebase import TimeBase

_BITS = 30


def lasting_fractions(F: Mat, timebase: TimeBase) -> Expansion:
    """Return the fractions of F that do not decay. A plain call has each decay if it can."""
    with unrecorded():
        modes = [f for f, _ in factors(over_monic(F)[1])]
    for f in modes:
        holds(stable_roots(f, timebase))
    found = expand(F, lambda f: not is_certain(stable_roots(f, timebase)))
    pieces = [part for piece in found.pieces for part in _not_decaying(piece, timebase)]
    return dataclasses.replace(found, pieces=pieces)


def _not_decaying(piece: Piece, timebase: TimeBase) -> Iterator[Piece]:
    """Yield what lasts of the fractions of one factor. Some of its roots may be stable."""
    f = piece.factor
    if holds(stable_roots(f, timebase)):
        return
    if piece.degree == 2 and f.value.is_real():
        square = -f(-f.coeffs()[1] / 2)
        if 1 in square.known_signs() and square.sign(prefer=-1) > 0:
            for part in piece.over_real_roots(known=True):
                yield from _not_decaying(part, timebase)
            return
    if piece.degree == 1 or (piece.degree == 2 and f.value.is_real()):
        yield piece
    elif all(c.is_constant() and c.is_real() for c in f.coeffs()):
        yield dataclasses.replace(piece, keeps=lambda root: not _decays(root, f, timebase))
    elif holds(stable_roots(timebase.mirror_image(f), timebase)):
        yield piece
    else:
        obstacle("The parameters decide which roots of $@f$ decay, and they have no radicals.", f=f)
        raise NoSolutionError(
            f"There is no one formula for the steady state: the roots of {text(f.to_sympy())} are "
            f"not all {timebase.region}, and the parameters decide which. Give them values."
        )


def _decays(root: sp.Expr, f: Poly, timebase: TimeBase) -> bool:
    """A ball decides, unless the root is on the boundary. That takes exact arithmetic."""
    real, imaginary = sp.re(root, evaluate=False), sp.im(root, evaluate=False)
    margin = real**2 + imaginary**2 - 1 if timebase.discrete else real
    if (rough := approximation(margin, _BITS)) != 0:
        return bool(rough < 0)
    if not f.is_rational():
        raise UndecidedError(f"Cannot decide whether {text(root)} is on the {timebase.boundary}.")
    x, y = scalar(root).real_imag()
    return (x * x + y * y - 1 if timebase.discrete else x).sign() < 0
