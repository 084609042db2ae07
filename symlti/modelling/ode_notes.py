"""The derivations of models from linear equations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, Scalar
from symlti.logic.results.condition import problem_parameters
from symlti.modelling.linear_model import LinearEquations, PhaseModel, Row
from symlti.modelling.spellings import Signal, signal_name
from symlti.steps import (
    Statement,
    Term,
    block,
    boxed,
    check,
    det,
    eq,
    identity,
    named,
    note,
    obstacle,
    show,
    statement,
    vstack,
    worked,
    zero,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import listed, matrices, transfer_working


@dataclass(frozen=True)
class Writer:
    """Writes linear equations in signals. `prefix` is LaTeX before each, such as a δ."""

    discrete: bool
    prefix: str = ""

    def signal(self, name: str, order: int = 0) -> Term:
        symbol = sp.Symbol(signal_name(name, 0 if self.discrete else order, False))
        time = f"(k{order:+})" if order else "(k)"
        return named(self.prefix + "@w" + time * self.discrete, symbol, w=symbol)

    def terms(self, row: Row) -> list[tuple[Scalar, Term]]:
        return [(c, self.signal(*signal)) for signal, c in row.items()]

    def equation(self, row: Row, unknowns: list[str]) -> Statement:
        """Put the unknowns on the left, from the highest derivative down."""
        ordered = sorted(row.items(), key=lambda item: -item[0][1])
        left = {signal: c for signal, c in ordered if signal[0] in unknowns}
        right = {signal: -c for signal, c in ordered if signal not in left}
        return equals(combination(self.terms(left)), combination(self.terms(right)))


def combination(terms: Iterable[tuple[Scalar, Term]]) -> Term:
    total = None
    for c, term in terms:
        if c:
            size = -c if c.has_minus_sign() else c
            part = term if size == 1 else show(size) * term
            part = -part if c.has_minus_sign() else part
            total = part if total is None else total + part
    return show(0) if total is None else total


def equals(left: object, right: object) -> Statement:
    return statement("@left = @right", left=left, right=right)


def _collected(M: Mat) -> sp.Basic:
    entries = sp.Matrix(*M.shape, [Poly(x).to_sympy() for x in M.flat()])
    return entries[0] if M.shape == (1, 1) else entries


def _applied(row: Mat, names: list[str]) -> Row:
    """Return the terms of a row of polynomials in the derivative, applied to these signals."""
    pairs = zip(names, row.flat(), strict=True)
    return {(name, i): c for name, p in pairs for i, c in enumerate(Poly(p).coeffs()) if c}


def given_equations(found: LinearEquations) -> None:
    write = Writer(found.timebase.discrete)
    inputs = ["", ", with the input @u,", ", with the inputs @u,"][min(2, len(found.inputs))]
    note(
        "The equations" + inputs + " are" if found.rows[1:] else "The equation" + inputs + " is",
        *[write.equation(row, found.unknowns) for row in found.rows],
        u=[sp.Symbol(name) for name in found.inputs],
    )


def _free_letter(found: LinearEquations, *letters: str) -> str:
    names = (*found.unknowns, *found.inputs, *found.outputs, *map(str, problem_parameters()))
    taken = {name.rstrip("_0123456789'") for name in names}
    return next((x for x in letters if x not in taken), "state")


def _changed_unknowns(found: LinearEquations, change: Mat, write: Writer) -> list[str]:
    letter, P = _free_letter(found, "v", "q", "eta"), found.operators(found.rows)
    names = [f"{letter}_{j + 1}" for j in range(change.cols)]
    rows = algebra.hstack(P[0] @ change, P[1])
    note(
        "The highest terms are not independent, so the equations cannot be solved for them. "
        "Change to the unknowns @names, by",
        [
            equals(write.signal(old), combination(write.terms(_applied(change[i, :], names))))
            for i, old in enumerate(found.unknowns)
        ],
        names=[sp.Symbol(name) for name in names],
    )
    note(
        "Then the dependent terms cancel.",
        *[
            write.equation(_applied(rows[i, :], [*names, *found.inputs]), names)
            for i in range(rows.rows)
        ],
    )
    return names


def phase_variables(found: LinearEquations, model: PhaseModel, prefix: str = "") -> None:
    system, discrete, n = model.system, found.timebase.discrete, model.system.n
    write, unknowns = Writer(discrete, prefix), found.unknowns
    if model.change != Mat.eye(len(unknowns)):
        unknowns = _changed_unknowns(found, model.change, write)
    lower: list[Signal] = [(unknowns[j], i) for j, i in model.states]
    solved = []
    for j, (name, order) in enumerate(zip(unknowns, model.orders, strict=True)):
        row = dict(zip(lower, model.highest[j, :n].flat(), strict=True))
        row |= _applied(model.highest[j, n:], found.inputs)
        solved.append(equals(write.signal(name, order), combination(write.terms(row))))
    word = "latest sample" if discrete else "highest derivative"
    is_delayed = any(order < 0 for row in found.rows for _, order in row)
    note(
        "Shift the time so that no sample is earlier than $k$. " * is_delayed
        + "Solve for the @word@each.",
        *solved,
        word=word,
        each=" of each unknown" * (len(solved) > 1),
    )
    is_shifted = model.shift != model.shift * 0
    if is_shifted or any(order for _, order in lower):
        letter, own = _free_letter(found, "x", "w", "xi"), Writer(discrete)
        names = [f"{letter}_{i}" for i in range(1, n + 1)]
        definitions = [
            write.terms({signal: Scalar.of(1)} | _applied(-model.shift[i, :], found.inputs))
            for i, signal in enumerate(lower)
        ]
        note(
            "Take the @lower as the state"
            + ", less the multiples of the input that make its @higher cancel" * is_shifted
            + ".",
            [
                equals(own.signal(name), combination(terms))
                for name, terms in zip(names, definitions, strict=True)
            ],
            lower="earlier samples" if discrete else "lower derivatives",
            higher="later samples" if discrete else "derivatives",
        )
        _first_order_equations(found, system, names, own, write)
    else:
        if n:
            note("So the state is $@state$.", state=[write.signal(name) for name, _ in lower])
        _first_order_equations(found, system, [name for name, _ in lower], write, write, False)
    note("Read off the matrices.", boxed(listed(system)))


def _first_order_equations(
    found: LinearEquations,
    system: Plant,
    names: list[str],
    own: Writer,
    write: Writer,
    is_new: bool = True,
) -> None:
    signals = [*map(own.signal, names), *map(write.signal, found.inputs)]
    law, reading = system.A, system.C
    if found.inputs:
        law, reading = algebra.hstack(law, system.B), algebra.hstack(reading, system.D)

    def right(row: list[Scalar]) -> Term:
        return combination(zip(row, signals, strict=True))

    if is_new:
        note(
            "@step each, and put in the equation.",
            *[
                equals(own.signal(name, 1), right(row))
                for name, row in zip(names, law.tolist(), strict=True)
            ],
            step="Advance" if own.discrete else "Differentiate",
        )
    outputs = list(zip(map(write.signal, found.outputs), reading.tolist(), strict=True))
    if not is_new and set(found.outputs) <= set(names):
        note("The output is $@y$.", y=[y for y, _ in outputs])
    else:
        note("The output is", [equals(y, right(row)) for y, row in outputs])


def transfer_check(found: LinearEquations, system: Plant) -> None:
    x, (P, driving) = found.timebase.variable, found.operators(found.rows)
    left, operator = show(_collected(P)), "a step ahead" if system.discrete else "a derivative"
    if found.inputs and system.n:
        reading, direct = found.operators(found.readings)
        right, G = show(_collected(-driving)), system.transfer().G
        solved = right / left if G.shape == P.shape == (1, 1) else left.inv() * right
        solved = solved if reading == Mat.eye(P.cols) else show(_collected(reading)) * solved
        solved = solved if direct == direct * 0 else solved + show(_collected(direct))
        check(
            "Check. The transfer function of the model is the one that the equations give, with "
            "$@x$ for @operator.",
            *transfer_working(system, G),
            eq(solved, G),
            x=x,
            operator=operator,
        )
    elif system.n:
        p, whole = algebra.charpoly(system.A), Poly(algebra.det(P))
        check(
            "Check. With $@x$ for @operator, the equations give the polynomial @whole. Made "
            "monic, that is the characteristic polynomial of the model.",
            worked(det(x * identity(system.n) - matrices(system)["A"]), p),
            whole=whole,
            x=x,
            operator=operator,
        )


def mechanical_equation(mass: Mat, damping: Mat, stiffness: Mat, force: Mat) -> None:
    note(
        r"The equation is $M \ddot{q} + D_q \dot{q} + Kq = Fu$, with the coordinates $q$ and",
        dict(zip(("M", "D_q", "K", "F"), (mass, damping, stiffness, force), strict=True)),
    )


def singular_mass(mass: Mat) -> None:
    obstacle(
        r"The equation cannot be solved for $\ddot{q}$, since $M$ has no inverse.",
        worked(det(named("M", mass)), 0),
    )


def mechanical_system(
    mass: Mat, damping: Mat, stiffness: Mat, force: Mat, inverse: Mat, system: Plant
) -> None:
    M, D, K, F = map(named, ("M", "D_q", "K", "F"), (mass, damping, stiffness, force))
    n, x = mass.rows, system.timebase.variable
    note(
        "Solve it for the acceleration.",
        statement(r"\ddot{q} = -M^{-1} K q - M^{-1} D_q \dot{q} + M^{-1} F u"),
        eq(M.inv(), inverse),
    )
    A, B = named("A", system.A), named("B", system.B)
    note(
        r"Take $q$ above $\dot{q}$ as the state $x$.",
        eq(A, block([[zero(n, n), identity(n)], [-M.inv() * K, -M.inv() * D]]), A.value),
        eq(B, vstack(zero(n, force.cols), M.inv() * F), B.value),
    )
    note("The output is $y = Cx$, with", named("C", system.C))
    pencil = mass * Poly.variable().value ** 2 + damping * Poly.variable().value + stiffness
    p = Poly(algebra.det(pencil))
    check(
        "Check that the model and the equation have the same characteristic polynomial.",
        eq(
            det(M) * det(x * identity(2 * n) - A),
            show(algebra.det(mass)) * show(algebra.charpoly(system.A)),
            p,
        ),
        eq(det(x**2 * M + x * D + K), det(_collected(pencil)) if n > 1 else show(p), p),
    )
