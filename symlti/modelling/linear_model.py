"""From linear equations P(s) w = Q(s) u to a state-space model in phase variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, hstack, inverse_or_none, nullspace, vstack
from symlti.errors import NoSolutionError
from symlti.modelling.spellings import Signal, signal_name
from symlti.steps import obstacle
from symlti.systems.exact import Plant
from symlti.systems.timebase import TimeBase

Row = dict[Signal, Scalar]  # the coefficient of each derivative or sample


@dataclass(frozen=True)
class LinearEquations:
    """Each of `rows` adds up to zero, and each of `readings` to the output of that name."""

    rows: list[Row]
    readings: list[Row]
    unknowns: list[str]
    inputs: list[str]
    outputs: list[str]
    timebase: TimeBase

    def operators(self, rows: list[Row]) -> tuple[Mat, Mat]:
        """Return the polynomial matrices on the unknowns and on the inputs, with no delays."""
        names, x = [*self.unknowns, *self.inputs], Poly.variable().value
        lines = []
        for row in rows:
            earliest, entries = min([0, *(order for _, order in row)]), dict.fromkeys(names, x * 0)
            for (name, order), c in row.items():
                entries[name] += c * x ** (order - earliest)
            lines.append(entries.values())
        both = Mat(lines, len(names))
        return both[:, : len(self.unknowns)], both[:, len(self.unknowns) :]


@dataclass(frozen=True)
class PhaseModel:
    """A model of equations in the unknowns w, which are changed to v by w = `change` v.

    Each of the `states` is (j, i) for derivative i of v_j, less its row of `shift` times u.
    `highest` gives the derivatives of the `orders`, from the lower ones and the input.
    """

    system: Plant
    change: Mat
    orders: list[int]
    states: list[tuple[int, int]]
    highest: Mat
    shift: Mat

    def state_names(self, found: LinearEquations) -> list[str]:
        """Return the names of the states, if each is just a derivative of an unknown."""
        if self.change != Mat.eye(self.change.rows) or self.shift != self.shift * 0:
            return []
        return [signal_name(found.unknowns[j], i, found.timebase.discrete) for j, i in self.states]


def phase_model(found: LinearEquations, order: Sequence[int] = ()) -> PhaseModel:
    """Return the model. Its states are each unknown with its derivatives, or those in `order`."""
    P, driving = found.operators(found.rows)
    reading, direct = found.operators(found.readings)
    reduced, change, orders, inverse = _column_reduced(P)
    states = [(j, i) for j, count in enumerate(orders) for i in range(count)]
    states = [states[place] for place in order] or states
    highest = -inverse @ hstack(*[coefficient(reduced[:, j], i) for j, i in states], driving)
    A, B, C, D = _first_order(highest, states, reading @ change)
    shift, B, D = _without_input_derivatives(A, B, C, D + direct, found)
    system = (
        Plant(A, B, C, D, found.timebase)
        if found.inputs
        else Plant(A, None, C, None, found.timebase)
    )
    return PhaseModel(system, change, orders, states, highest, shift)


def coefficient(M: Mat, power: int) -> Mat:
    return M.map(lambda x: Poly(x).coeffs(power + 1)[power])


def _written_degree(M: Mat) -> int:
    return max((Poly(x).written_degree() for x in M.reduced().flat()), default=-1)


def _column_reduced(P: Mat) -> tuple[Mat, Mat, list[int], Mat]:
    """Change the unknowns until the equations can be solved for their highest derivatives.

    Return the new P, the change, each unknown's order, and the inverse of the leading coefficients.
    """
    change, x = Mat.eye(P.cols), Poly.variable().value
    while True:
        orders = [_order(column) for column in P.columns()]
        leading = hstack(*[coefficient(P[:, j], order) for j, order in enumerate(orders)])
        if (inverse := inverse_or_none(leading)) is not None:
            return P, change, orders, inverse
        v = nullspace(leading)[:, 0].flat()
        j = max((i for i in range(P.cols) if not v[i].is_zero()), key=orders.__getitem__)
        columns = Mat.eye(P.cols).columns()
        columns[j] = Mat.column(
            c / v[j] * x ** max(orders[j] - order, 0) for c, order in zip(v, orders, strict=True)
        )
        P, change = P @ hstack(*columns), change @ hstack(*columns)


def _order(column: Mat) -> int:
    for order in range(_written_degree(column), -1, -1):
        if not coefficient(column, order).is_zero():
            return order
    obstacle(
        "The determinant of the equations is zero: a combination of the unknowns drops out of "
        "them all, and is left free."
    )
    raise NoSolutionError("The equations are not independent, so they leave an unknown free.")


def _first_order(
    highest: Mat, states: list[tuple[int, int]], output: Mat
) -> tuple[Mat, Mat, Mat, Mat]:
    """Return A, B, C, D in phase variables. B and D may still differentiate the input."""
    n, x = len(states), Poly.variable().value
    eye = Mat.eye(highest.cols)

    def row(j: int, i: int) -> Mat:
        """Return derivative i of unknown j, in terms of the state and the input."""
        return eye[states.index((j, i)), :] if (j, i) in states else highest[j, :]

    law = vstack(eye[:0, :], *[row(j, i + 1) for j, i in states])
    slope = vstack(law, eye[n:, :] * x)
    derivative = vstack(*[row(j, 0) for j in range(highest.rows)])
    read = Mat.zeros(output.rows, eye.cols)
    for power in range(_written_degree(output) + 1):
        read, derivative = read + coefficient(output, power) @ derivative, derivative @ slope
    return law[:, :n], law[:, n:], read[:, :n], read[:, n:]


def _without_input_derivatives(
    A: Mat, B: Mat, C: Mat, D: Mat, found: LinearEquations
) -> tuple[Mat, Mat, Mat]:
    """Take S(d/dt) u off the state, so that no derivative is left in B. Return S, B and D."""
    x, S, rest = Poly.variable().value, Mat.zeros(*B.shape), Mat.zeros(*B.shape)
    for power in range(max(_written_degree(B), 0), -1, -1):
        S, rest = S * x + rest, A @ rest + coefficient(B, power)
    D = D + C @ S
    for name, row in zip(found.outputs, (D[i, :] for i in range(D.rows)), strict=True):
        if not (row - coefficient(row, 0)).is_zero():
            obstacle(
                "With $@x$ for @step, the transfer function to @y has the polynomial part @part. "
                "That of a state-space model is a constant, its matrix $D$.",
                part=row,
                y=sp.Symbol(name),
                x=found.timebase.variable,
                step="the step to the next sample" if found.timebase.discrete else "the derivative",
            )
            need = "future values" if found.timebase.discrete else "derivatives"
            raise NoSolutionError(
                f"There is no state-space model: {name} depends on {need} of the input, so the "
                "transfer function is not proper."
            )
    return S, rest, coefficient(D, 0)
