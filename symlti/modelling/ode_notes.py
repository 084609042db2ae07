"""The derivations of models from equations."""

from __future__ import annotations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly
from symlti.modelling.equations import Equations
from symlti.steps import block, det, eq, identity, named, note, show, statement, vstack, zero
from symlti.systems.exact import Plant
from symlti.systems.system_notes import listed, matrices, transfer_formula
from symlti.systems.timebase import TimeBase


def _collected(M: Mat) -> sp.Basic:
    entries = sp.Matrix(*M.shape, [Poly(x).to_sympy() for x in M.flat()])
    return entries[0] if M.shape == (1, 1) else entries


def given_equations(
    found: Equations,
    P: Mat,
    Q: Mat,
    change: Mat,
    orders: list[int],
    shift: Mat,
    system: Plant,
    picked: Mat,
) -> None:
    x, timebase = system.timebase.variable, system.timebase
    unknowns, inputs = (
        [sp.Symbol(name) for name in names] for names in (found.unknowns, found.inputs)
    )
    left, right = named("P(@x)", _collected(P), x=x), named("Q(@x)", _collected(Q), x=x)
    note(
        "Write $@x$ for @operator."
        + " The unknowns $@w$ form a column $w$." * (len(unknowns) > 1)
        + " The inputs $@u$ form a column $u$." * (len(inputs) > 1)
        + f" Then $P{'w' if unknowns[1:] else ' @w'} = "
        + ("Qu" if inputs[1:] else "Q @u" if inputs else "0")
        + "$, with",
        [left, right] if inputs else left,
        x=x,
        operator="the step to the next sample" if timebase.discrete else "the derivative",
        w=unknowns,
        u=inputs,
    )
    if change != Mat.eye(P.cols):
        U = named("U(@x)", _collected(change), x=x)
        note(
            "The equations cannot be solved for the highest terms as they stand. Change to new "
            "unknowns by $w = Uv$, where $U$ has a polynomial inverse.",
            [U, eq(left * U, _collected(P @ change))],
        )
        unknowns = [sp.Symbol(f"v_{j + 1}") for j in range(P.cols)]
    states = [
        statement(_written(i, timebase), w=name)
        for name, order in zip(unknowns, orders, strict=True)
        for i in range(order)
    ]
    if states:
        note(
            "Solve for the highest @term of each unknown, and take the lower ones as the state, "
            "in this order:",
            states,
            term="sample" if timebase.discrete else "derivative",
        )
    if shift != Mat.zeros(*shift.shape):
        note(
            "That leaves powers of $@x$ on the input. Take $Su$ off the state to remove them, "
            "from the highest power down.",
            named("S(@x)", _collected(shift), x=x),
            x=x,
        )
    shown = system if inputs else Plant(system.A, None, system.C, None, system.timebase)
    note(
        "With the output $@y$, the model is", listed(shown), y=[sp.Symbol(y) for y in found.outputs]
    )
    if inputs:
        solved = left.inv() * right
        solved = solved if picked == Mat.eye(P.cols) else show(picked) * solved
        note("Check the transfer function.", eq(transfer_formula(system), solved))
    elif states:
        from_state = x * identity(system.n) - matrices(system)["A"]
        scale = Poly(algebra.det(P)).lead()
        note("Check the characteristic polynomial.", eq(show(scale) * det(from_state), det(left)))


def _written(order: int, timebase: TimeBase) -> str:
    if timebase.discrete:
        return f"@w(k + {order})" if order else "@w(k)"
    return "@w" + "'" * order if order < 3 else f"{{@w}}^{{({order})}}"


def mechanical_system(
    mass: Mat, damping: Mat, stiffness: Mat, force: Mat, inverse: Mat, system: Plant
) -> None:
    M, D, K, F = map(named, "MDKF", (mass, damping, stiffness, force))
    n, x = mass.rows, system.timebase.variable
    note(r"The equation is $M \ddot{q} + D \dot{q} + Kq = Fu$, with", [M, D], [K, F])
    note(
        "Solve it for the acceleration.",
        statement(r"\ddot{q} = -M^{-1} K q - M^{-1} D \dot{q} + M^{-1} F u"),
        eq(M.inv(), inverse),
    )
    A, B = named("A", system.A), named("B", system.B)
    note(
        r"Take $q$ above $\dot{q}$ as the state.",
        eq(A, block([[zero(n, n), identity(n)], [-M.inv() * K, -M.inv() * D]]), A.value),
        eq(B, vstack(zero(n, force.cols), M.inv() * F), B.value),
    )
    note("The output is $y = Cx$, with", named("C", system.C))
    note(
        "Check the characteristic polynomial.",
        eq(det(M) * det(x * identity(2 * n) - A), det(x**2 * M + x * D + K)),
    )
