"""The derivations of the resolvent and of the minimal polynomial."""

from __future__ import annotations

import operator
from functools import reduce

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.signals.partial_fractions import Piece, expand, polynomials
from symlti.analysis.signals.signal_notes import note_resolvent
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    applied,
    at,
    boxed,
    check,
    derivative,
    det,
    eq,
    group,
    identity,
    named,
    note,
    rank,
    show,
    worked,
)


def inverse_and_fractions(A: Mat, F: Mat) -> None:
    x, n = current().variable, A.rows
    if not fits(F):
        note("The inverse of $@x I - A$ is its adjugate over its determinant.", x=x)
        return
    note("The matrix is", named("A", A))
    inverse = note_resolvent(A)
    if n == 1:
        return
    pieces = [part for piece in expand(F).pieces for part in piece.over_real_roots()]
    if len(pieces) == 1 and pieces[0].power == 1:
        return
    fractions = [(piece, power) for piece in pieces for power in range(piece.power, 0, -1)]
    if not fits(*(piece.numerators.T for piece in pieces)):
        return
    names = [named(f"R_{{{k}}}", _numerator(*pair, n)) for k, pair in enumerate(fractions, 1)]
    terms = (R / show(p.factor.to_sympy() ** j) for R, (p, j) in zip(names, fractions, strict=True))
    note(
        "Expand it in partial fractions, with matrices for numerators.",
        eq(inverse, reduce(operator.add, terms)),
    )
    for R, (piece, power) in zip(names, fractions, strict=True):
        _coefficient(R, piece, power, inverse)
    residues = [R for R, (p, j) in zip(names, fractions, strict=True) if j == 1]
    if len(residues) > 1 and all(piece.degree == 1 for piece in pieces):
        check(
            "Check that the residues add up to $I$, as the limit of $@x$ times the resolvent does.",
            worked(reduce(operator.add, residues), Mat.eye(n)),
            x=x,
        )


def _numerator(piece: Piece, power: int, n: int) -> Mat:
    flat = [p.value for p in polynomials(piece.numerator(power))]
    return Mat([flat[i * n : (i + 1) * n] for i in range(n)])


def _coefficient(R: Term, piece: Piece, power: int, inverse: Term) -> None:
    x, f = current().variable, piece.factor.to_sympy()
    if piece.degree > 1:
        note("Over a power of $@f$, compare coefficients entry by entry.", R, f=f)
        return
    order, pole = piece.power - power, (-piece.factor.coeffs()[0]).to_sympy()
    covered = show(f**piece.power) * inverse
    formula = at(derivative(group(covered), x, order) if order else covered, {x: pole})
    if order > 1:
        formula = show(1 / sp.factorial(order)) * formula
    words = "Differentiate for the next." if order else "Cover up the factor of the pole $@pole$."
    note(words, eq(R, formula, R.value), pole=pole)


def least_degree(A: Mat, m: Poly, result: sp.Expr) -> None:
    x, n, a = current().variable, A.rows, named("A", A)
    p, name = algebra.charpoly(A), named("m(@x)", result, x=x)
    note(
        "By Cayley and Hamilton, the minimal polynomial $@m$ divides the characteristic one. It "
        "has each eigenvalue for a root.",
        a if fits(A) else None,
        eq(det(x * identity(n) - a), p.value) if fits(p.coeffs()) else None,
        m=name,
    )
    with unrecorded():
        parts = algebra.factors(m)
    roots = [f.coeffs()[0] for f, _ in parts if f.written_degree() == 1]
    are_apart = m.is_rational() or (
        len(roots) == len(parts)
        and all((u - v).is_never_zero() for k, u in enumerate(roots) for v in roots[:k])
    )
    if m == p and are_apart and all(power == 1 for _, power in parts):
        note("No eigenvalue is repeated, so the two are the same.", boxed(name))
        return
    if not fits(A, A ** (m.written_degree() - 1), m.coeffs()):
        note("The first power of $A$ that depends on the lower ones gives", boxed(name))
        return
    if are_apart or len(roots) == len(parts):
        lower = [m // f for f, power in parts if power > 1 or not are_apart]
        lines = [eq(_of(q, a), q.of_matrix(A), "!=", 0) for q in lower]
        if lines:
            note("With one factor fewer, a product does not vanish at $A$.", *lines)
    else:
        _independent_powers(A, m.written_degree())
    if m != p:
        note(
            "But this one does."
            if m.written_degree() > len(parts) or not are_apart
            else "Try each factor once.",
            eq(_of(m, a), Mat.zeros(n, n)),
        )
    note("So", boxed(name))


def _of(p: Poly, a: Term) -> Term:
    """Return p(A) as the product of its factors."""
    x = current().variable
    with unrecorded():
        parts = [(applied(show(f.to_sympy()), x, a), power) for f, power in algebra.factors(p)]
    terms = [f if power == 1 else f**power for f, power in parts]
    return reduce(operator.mul, terms) if terms else applied(show(1), x, a)


def _independent_powers(A: Mat, count: int) -> None:
    rows = Mat([(A**k).flat() for k in range(count)])
    note(
        "Write the entries of each of the first @count powers $I, A, \\dots$ in a row. The rows "
        "are independent, so no polynomial of lower degree than @count vanishes at $A$.",
        eq(rank(show(rows)), count),
        count=count,
    )
