"""The derivations of poles and zeros."""

from __future__ import annotations

import math

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current, ratio
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.explaining.determinant_notes import characteristic, determinant
from symlti.analysis.realization.coordinates import note_system
from symlti.analysis.tables.routh_jury_notes import readable_roots
from symlti.logic import unrecorded
from symlti.steps import (
    block,
    boxed,
    eq,
    identity,
    named,
    note,
    rank,
    show,
    statement,
    times,
)
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import matrices, transfer_name

_MOST_MINORS = 24


def conclude_with_roots(
    label: str, p: Poly, found: list[sp.Expr], noun: str, is_shown: bool = False
) -> None:
    """Note the roots of a monic polynomial, and that itself unless it `is_shown` in factors."""
    if not found:
        note("No root is left, so there are @none.", none=boxed(f"no {noun}"))
        return
    if not is_shown:
        name = named(f"{label}(@x)", p, x=current().variable)
        note("The @noun are the roots of", eq(name, p.value), noun=noun, again="")
    for f, _ in written_factors(p):
        if f.written_degree() == 2 and f.coeffs()[1] and fits(f.coeffs(), terms=12):
            c, b, a = (x.to_sympy() for x in f.coeffs())
            note(
                "By the quadratic formula, the roots of $@f$ are",
                statement(
                    r"\frac{@first \pm \sqrt{@square}}{@twice}",
                    first=-b,
                    square=show(b) ** 2 - times(sp.Integer(4), a) * c,
                    twice=2 * a,
                ),
                f=f,
            )
    if p.is_rational() and any(x.has(sp.CRootOf) for x in found):
        note(
            "A factor of degree three or more does not split, so find its roots numerically. The "
            "@noun, with multiplicity, are about @roots.",
            noun=noun,
            roots=boxed(readable_roots(p)),
        )
        return
    if len(found) == 1:
        note("So the only @noun is @found.", noun=noun.removesuffix("s"), found=boxed(found))
    else:
        note("So the @noun, with multiplicity, are @found.", noun=noun, found=boxed(found))
    if p.is_rational() and any(not part.is_Rational for x in found for part in _parts(x)):
        note("In decimals, that is @roots.", roots=readable_roots(p))


def _parts(root: sp.Expr) -> tuple[sp.Expr, ...]:
    return (root,) if root.has(sp.CRootOf) else root.as_real_imag()


def _list_minors(M: Mat, order: int) -> None:
    if order == M.rows == M.cols > 1:
        whole = eq(*determinant(show(M), M, algebra.det(M)))
        note("The only minor of order @k is", whole, k=order)
    elif math.comb(M.rows, order) * math.comb(M.cols, order) <= _MOST_MINORS:
        values = [x.to_sympy() for x in algebra.minors(M, order) if x.reduced()]
        shown = [show(x) for x in dict.fromkeys(values)]
        if shown:
            note("The minors of order @k, without zeros and repeats, are", shown, k=order)


def pole_minors(G: Mat, p: Poly) -> None:
    x = current().variable
    if G.shape == (1, 1):
        with unrecorded():
            num = algebra.lowest_terms(G[0, 0])[0]
        name = transfer_name(G)
        note("Write the function in lowest terms.", eq(name, ratio(num, p)))
        return
    note(
        "The pole polynomial is the least common denominator of all the minors, of every order.",
        transfer_name(G),
    )
    for order in range(1, min(G.shape) + 1):
        _list_minors(G, order)
    note("Their least common denominator is", named("p(@x)", p.value, x=x))


def pole_steps(system: Plant | Transfer, p: Poly, found: list[sp.Expr]) -> None:
    if isinstance(system, Transfer):
        pole_minors(system.G, p)
    elif system.n:
        note("The poles of a state-space system are the eigenvalues of", named("A", system.A))
        characteristic(system.A)
    is_shown = not isinstance(system, Transfer) or system.G.shape != (1, 1)
    conclude_with_roots("p", p, found, "poles", is_shown)


def invariant_zeros(system: Plant, pencil: Mat, p: Poly, found: list[sp.Expr]) -> None:
    x = system.timebase.variable
    note_system(system)
    A, B, C, D = matrices(system).values()
    P = named("P(@x)", pencil, x=x)
    formula = block([[x * identity(system.n) - A, -B], [C, D]]) if system.n else D
    with unrecorded():
        order = algebra.rank(pencil)
    note(
        "The invariant zeros are where the system matrix falls below its normal rank, which is its "
        "rank at all but finitely many points.",
        eq(P, formula, pencil),
        eq(rank(P), order),
    )
    if order == pencil.rows == pencil.cols:
        note(
            "It is square, so that is where its determinant vanishes.",
            eq(*determinant(P, pencil, algebra.det(pencil))),
        )
    else:
        note(
            "That is at the roots of the greatest common divisor of the minors of order @k.",
            k=order,
        )
        _list_minors(pencil, order)
    conclude_with_roots("n", p, found, "zeros")


def transmission_zeros(G: Mat, denominator: Poly, p: Poly, found: list[sp.Expr]) -> None:
    pole_minors(G, denominator)
    order = algebra.rank(G)
    if G.shape != (1, 1) and order:
        name = transfer_name(G)
        note("The zeros are where the matrix falls below its normal rank.", eq(rank(name), order))
        tops = [(x * denominator.value).to_sympy() for x in algebra.minors(G, order) if x.reduced()]
        note(
            "Write the minors of order @k over $p$. The zero polynomial "
            "$n$ is the greatest common divisor of their numerators, which are",
            [show(x) for x in dict.fromkeys(tops)],
            k=order,
        )
    conclude_with_roots("n", p, found, "zeros")
