"""The derivations of poles and zeros."""

from __future__ import annotations

import math

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.realization.coordinates import note_system
from symlti.logic import unrecorded
from symlti.steps import block, det, eq, identity, named, note, rank, show
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import matrices, transfer_name

_MOST_MINORS = 24


def conclude_with_roots(label: str, p: Poly, found: list[sp.Expr], noun: str) -> None:
    """Note a polynomial in factors, and its roots."""
    x = current().variable
    if not found:
        one = eq(named(f"{label}(@x)", p, x=x), 1)
        words = "The monic polynomial of the @noun has no roots, so there are none."
        note(words, one, noun=noun, found=found)
        return
    name = named(f"{label}(@x)", p, x=x)
    product = sp.Mul(*[x - root for root in found])
    note("The monic polynomial of the @noun is", eq(name, p, product), noun=noun, again="")
    if len(found) == 1:
        note("So the only @noun is @found.", noun=noun.removesuffix("s"), found=found)
        return
    note("So the @noun, with multiplicity, are @found.", noun=noun, found=found)


def _list_minors(M: Mat, order: int) -> None:
    if math.comb(M.rows, order) * math.comb(M.cols, order) <= _MOST_MINORS:
        values = [x.to_sympy() for x in algebra.minors(M, order) if x.reduced()]
        shown = [show(x) for x in dict.fromkeys(values)]
        if shown:
            note("The minors of order @k, without zeros and repeats, are", shown, k=order)


def _pole_minors(G: Mat, p: Poly) -> None:
    x = current().variable
    if G.shape == (1, 1):
        with unrecorded():
            num = algebra.lowest_terms(G[0, 0])[0]
        name = transfer_name(G)
        note("Write the function in lowest terms.", eq(name, show(num) / show(p)))
        return
    note(
        "The pole polynomial is the least common denominator of all the minors, of every order.",
        transfer_name(G),
    )
    for order in range(1, min(G.shape) + 1):
        _list_minors(G, order)
    note("Their least common denominator is", named("p(@x)", p.value, x=x))
    if G.rows == G.cols:
        cleared = show(p.value) * det(transfer_name(G))
        note("Check that it clears the determinant.", eq(cleared, p.value * algebra.det(G)))


def pole_steps(system: Plant | Transfer, p: Poly, found: list[sp.Expr]) -> None:
    if isinstance(system, Transfer):
        _pole_minors(system.G, p)
    elif system.n:
        x, A = system.timebase.variable, named("A", system.A)
        pencil = Mat.eye(system.n) * Poly.variable().value - system.A
        note("The poles of a state-space system are the eigenvalues of $A$.", A)
        note("Expand the determinant.", eq(det(x * identity(system.n) - A), det(pencil), p))
    conclude_with_roots("p", p, found, "poles")


def invariant_zeros(system: Plant, pencil: Mat, p: Poly, found: list[sp.Expr]) -> None:
    x = system.timebase.variable
    note_system(system)
    A, B, C, D = matrices(system).values()
    P = named("P(@x)", pencil, x=x)
    formula = block([[x * identity(system.n) - A, -B], [C, D]]) if system.n else D
    with unrecorded():
        order = algebra.rank(pencil)
    note(
        "The invariant zeros are where the system matrix falls below its normal rank.",
        eq(P, formula, pencil),
        eq(rank(P), order),
    )
    if order == pencil.rows == pencil.cols:
        note(
            "It is square, so that is where its determinant vanishes.",
            eq(det(P), algebra.det(pencil)),
        )
    else:
        note("That is where all minors of order @k vanish. Let $n$ be their monic gcd.", k=order)
        _list_minors(pencil, order)
    conclude_with_roots("n", p, found, "zeros")


def transmission_zeros(G: Mat, denominator: Poly, p: Poly, found: list[sp.Expr]) -> None:
    _pole_minors(G, denominator)
    order = algebra.rank(G)
    if G.shape != (1, 1) and order:
        name = transfer_name(G)
        note("The zeros are where the matrix falls below its normal rank.", eq(rank(name), order))
        tops = [(x * denominator.value).to_sympy() for x in algebra.minors(G, order) if x.reduced()]
        note(
            "Write the minors of order @k over $p$. The zero polynomial "
            "$n$ is the monic gcd of their numerators, which are",
            [show(x) for x in dict.fromkeys(tops)],
            k=order,
        )
    conclude_with_roots("n", p, found, "zeros")
