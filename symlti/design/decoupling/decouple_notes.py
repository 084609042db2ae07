"""The derivation of a decoupling feedback, and of the test for one."""

from __future__ import annotations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly
from symlti.analysis.criteria.reachability import full_row_rank
from symlti.analysis.explaining.case_notes import verdict
from symlti.design.loop_notes import SignedGain
from symlti.design.placement.place_notes import determinant_of, polynomial_name
from symlti.design.regulation.closed_loops_notes import loop_matrices
from symlti.logic import Formula
from symlti.steps import (
    Term,
    applied,
    boxed,
    check,
    det,
    eq,
    heading,
    named,
    note,
    rank,
    vstack,
    worked,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices, transfer_working


def falb_wolovich(sign: int = -1) -> None:
    note(
        "Write $c_i$ and $d_i$ for the rows of $C$ and $D$. The relative degree of output $i$ "
        r"counts the zero rows at the start of $d_i, c_i B, c_i A B, \dots$, and the next row is "
        "row $i$ of the decoupling matrix $E$. By the theorem of Falb and Wolovich, a feedback "
        "$u = " + "-" * (sign < 0) + "Kx + Nv$ with new inputs $v$ can decouple the system iff $E$ "
        "has full row rank.",
        again="",
    )


def _output(system: Plant, i: int) -> Term:
    return named(f"c_{{{i + 1}}}", system.C[i, :])


def decoupling_matrix(system: Plant, degrees: list[int | None], E: Mat) -> Term:
    A, B = (matrices(system)[x] for x in "AB")
    leading = []
    for i, degree in enumerate(degrees):
        c, row = _output(system, i), system.C[i, :]
        terms = [(named(f"d_{{{i + 1}}}", system.D[i, :]), system.D[i, :])]
        for k in range(system.n if degree is None else degree):
            terms.append((c * A**k * B if k > 1 else c * A * B if k else c * B, row @ system.B))
            row = row @ system.A
        leading.append(terms[-1][0])
        if len(terms) > 1 and Mat.zeros(*E.shape) == system.D:
            del terms[0]
        note(
            "No input reaches output @i."
            if degree is None
            else "Output @i has the relative degree @degree.",
            [worked(term, value) for term, value in terms],
            i=i + 1,
            degree=degree or 0,
        )
    name = named("E", E)
    if leading:
        note(
            "So the decoupling matrix is",
            eq(name, vstack(*leading) if leading[1:] else leading[0], name.value),
        )
    return name


def rank_test(system: Plant, degrees: list[int | None], E: Mat) -> None:
    name = decoupling_matrix(system, degrees, E)
    if E.rows == E.cols > 0:
        note("Its rank is full iff its determinant is not zero.", eq(det(name), algebra.det(E)))
    elif E.rows:
        note("Full row rank is @rows.", eq(rank(name), algebra.rank(E)), rows=E.rows)


def rank_verdict(system: Plant, degrees: list[int | None], E: Mat) -> None:
    rank_test(system, degrees, E)
    verdict(full_row_rank(E), "So the rank is full.", "So the rank is not full.")


def decoupling_law(
    system: Plant,
    diagonal: list[Poly],
    gain: SignedGain,
    E: Mat,
    F: Mat,
    N: Mat,
    closed: Plant,
    G: Mat,
) -> None:
    if not diagonal:
        return
    x, A = system.timebase.variable, named("A", system.A)
    phis = [polynomial_name(p, rf"\varphi_{{{i}}}") for i, p in enumerate(diagonal, 1)]
    matrix, drift, change = named("E", E), named("F", F), named("N", N)
    with heading("The feedback"):
        note("Each output gets a polynomial of its relative degree, for its poles.", phis)
        if system.n:
            rows = [_output(system, i) * applied(phi, x, A) for i, phi in enumerate(phis)]
            note(
                "Read $@x$ as @step. The input first shows in the highest term of each "
                r"$\varphi_i(@x) y_i$, so these signals are the entries of $Fx + Eu$, where",
                eq(drift, vstack(*rows) if rows[1:] else rows[0], drift.value),
                step="the step to the next sample" if system.discrete else "the derivative",
                x=x,
            )
        square = E.rows == E.cols
        note(
            "Set them equal to $v$, and solve for $u$"
            + ("." if square else ", with a right inverse $N$ of $E$."),
            boxed(eq(change, matrix.inv(), N) if square else change),
            None if square else worked(matrix * change, Mat.eye(E.rows)),
            boxed(worked(gain.name, gain.opposed(change * drift), gain.name.value))
            if system.n
            else None,
        )
    with heading("The loop"):
        note("The closed loop is", *loop_matrices(system, gain, N, closed))
        check(
            "Check that its transfer matrix is diagonal.",
            *transfer_working(closed, G, label="#_{cl}"),
        )


def hidden_modes(closed: Plant, modes: list[sp.Expr], stable: Formula) -> None:
    if not modes:
        note("The relative degrees add up to the number of states, so no mode is hidden.")
        return
    note(
        "The loop has more poles than the diagonal shows. It hides those at @modes.",
        determinant_of(named("A_{cl}", closed.A), closed.A),
        modes=modes,
    )
    verdict(
        stable,
        "What it hides is stable.",
        "What it hides is not stable: the state need not settle when the outputs do.",
        "What it hides is stable iff @test.",
    )
