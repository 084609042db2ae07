"""Partial fractions: over the real factors of the denominator, or pole by pole."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, det, scalar
from symlti.algebra.roots import numbered_roots
from symlti.analysis.frequency import residues_notes as notes
from symlti.analysis.signals.partial_fractions import Piece, expand, polynomials
from symlti.analysis.signals.root_sums import ROOT
from symlti.analysis.time.responses import transfer_matrix
from symlti.hints import ConditionLike, PeriodLike
from symlti.logic import public
from symlti.logic.calls.generic import require_nonzero
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer
from symlti.systems.models import SystemLike
from symlti.systems.realization import companion


@public("Residues")
def residues(
    G: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> list[tuple[sp.Expr, int, Any]]:
    """Return the triples (pole, power, coefficient) of the fractions coefficient/(s - pole)^power.

    They add up to G, less its polynomial part, which `partial_fractions` shows. Complex poles are
    listed one by one, and a coefficient that is zero is left out. With several inputs or outputs
    each coefficient is a matrix. Where two poles meet the formulas do not evaluate, and `sweep`
    gives the triples there.

    Parameters
    ----------
    G : system, text, expression or matrix
    dt, assume : optional
        As for `tf`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.residues("1/(s^2*(s + a))")
    [(0, 1, -1/a**2), (0, 2, 1/a), (-a, 1, a**(-2))]
    """
    system = system_or_transfer(G, "G", dt=dt, assume=assume)
    F = transfer_matrix(system)
    expansion = expand(F)
    found = [
        (pole, power, entries[0] if F.shape == (1, 1) else sp.ImmutableMatrix(*F.shape, entries))
        for piece in expansion.pieces
        for pole, power, entries in _pole_by_pole(piece)
    ]
    if noting():
        notes.residues(system, F, expansion, found)
    return found


def _pole_by_pole(piece: Piece) -> Iterator[tuple[sp.Expr, int, list[sp.Expr]]]:
    f = piece.factor
    if piece.degree > 2:
        require_nonzero([det(f.derivative().of_matrix(companion(f)))])
    rows = [(j + 1, R) for j, R in enumerate(piece.residues()) if not R.is_zero()]
    for pole in numbered_roots(f):
        for power, R in rows:
            if piece.degree > 2 and piece.power == 1:  # far shorter than its remainder modulo f
                slope = _at(f.derivative(), pole)
                yield pole, power, [_at(p, pole) / slope for p in polynomials(piece.numerators)]
            else:
                yield pole, power, _at_root(R, f, pole)


def _at(p: Poly, root: sp.Expr) -> sp.Expr:
    return p.to_sympy(ROOT).xreplace({ROOT: root})


def _at_root(R: Mat, f: Poly, root: sp.Expr) -> list[sp.Expr]:
    """Return polynomials at a root of f. For a quadratic, in terms of its centre and its offset."""
    if R.rows != 2:
        return [_at(p, root) for p in polynomials(R)]
    centre = -f.coeffs()[1] / 2
    if all(x.is_constant() for x in f.coeffs()):
        return list((R[0, :] + R[1, :] * scalar(root)).to_sympy())
    offset, even, odd = root - centre.to_sympy(), R[0, :] + R[1, :] * centre, R[1, :] * -f(centre)
    return [a + b / offset for a, b in zip(even.to_sympy(), odd.to_sympy(), strict=True)]
