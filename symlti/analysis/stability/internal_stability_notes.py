"""The derivations of well-posedness and of internal stability, from 1 + C(s) P(s) = 0."""

from __future__ import annotations

from collections.abc import Sequence

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.explaining.case_notes import verdict
from symlti.analysis.tables.routh_jury_notes import name
from symlti.logic import Formula
from symlti.steps import det, eq, identity, named, note, statement
from symlti.systems.connections_notes import with_sign
from symlti.systems.exact import Plant
from symlti.systems.operands import Operand
from symlti.systems.system_notes import listed, transfer_formula, transfer_name


def loop(P: Operand, C: Operand, sign: int) -> None:
    for x, role, letter in ((P, "plant", "P"), (C, "controller", "C")):
        if isinstance(x, Plant):
            G, label = transfer_name(x.transfer().G, letter), f"#_{letter.lower()}"
            note("The @role is", listed(x, label), role=role)
            formula = transfer_formula(x, label)
            note(
                "Its transfer function is",
                eq(G, formula, G.value),
            )
        else:
            note("The @role is", transfer_name(x.G, letter), role=role)
    if sign > 0:
        note("The feedback is positive.")


def well_posed(D1: Mat, D2: Mat, sign: int, difference: Mat) -> None:
    single = D1.shape == (1, 1)
    P, C = (named(rf"{x}(\infty)", D[0, 0] if single else D) for x, D in (("P", D1), ("C", D2)))
    formula = (
        with_sign(named("1", 1), -sign, C * P)
        if single
        else det(with_sign(identity(D1.cols), -sign, C * P))
    )
    note(
        "The loop is well posed if both systems are proper and its equations can be solved at "
        "infinite frequency. So the last of these must not vanish:",
        [P, C],
        eq(formula, algebra.det(difference)),
    )


def always_well_posed(sign: int, shape: tuple[int, int]) -> None:
    one = "1" if shape == (1, 1) else "I"
    note(
        f"The loop is well posed, since ${one} {'-' if sign > 0 else '+'} CP$ has a proper inverse."
    )


def posed_verdict(posed: Formula) -> None:
    verdict(
        posed,
        "The loop is well posed.",
        "The loop is not well posed.",
        "It is well posed iff @test.",
    )


def with_derivative(posed: Formula) -> None:
    note(
        "The loop is well posed unless the highest powers of its two terms cancel in that "
        "polynomial, for then it would amplify high frequencies without bound."
    )
    posed_verdict(posed)


def characteristic_polynomial(
    pair: Sequence[Operand], gains: Sequence[Mat], sign: int, own: Sequence[Poly], modes: Poly
) -> None:
    x, minus = current().variable, "-" if sign > 0 else "+"
    P, C = (transfer_name(G, letter) for G, letter in zip(gains, "PC", strict=True))
    dP, dC = (name(p, f"d_{letter}") for p, letter in zip(own, "PC", strict=True))
    hidden = any(isinstance(block, Plant) and block.n for block in pair)
    states = (
        " A system in state space has $\\det(@x I - A)$ there, with all its modes."
        if hidden
        else ""
    )
    if gains[0].shape == (1, 1):
        nP, nC = (
            name(Poly(G[0, 0] * p.value), f"n_{letter}")
            for G, p, letter in zip(gains, own, "PC", strict=True)
        )
        note(
            "The characteristic equation of the loop is",
            statement(f"1 {minus} C(@x) P(@x) = 0", x=x),
        )
        note(
            "Write each system as a numerator over its denominator." + states,
            [nP, dP],
            [nC, dC],
            x=x,
        )
        note(
            "Multiply by both denominators, and cancel nothing. The loop's modes are the roots of",
            eq(name(modes), with_sign(dP * dC, -sign, nP * nC), modes),
        )
        return
    note(
        "The poles of each system are the roots of the least common denominator of its minors."
        + states,
        [dP, dC],
        x=x,
    )
    difference = det(with_sign(identity(gains[0].cols), -sign, C * P))
    note("The modes of the loop are the roots of", eq(name(modes), dP * dC * difference, modes))
