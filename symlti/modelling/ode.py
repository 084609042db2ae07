"""State-space models from differential and difference equations."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    block,
    hstack,
    inverse_or_none,
    matrix,
    nullspace,
    vstack,
)
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public, reader
from symlti.modelling import ode_notes as notes
from symlti.modelling.equations import Equations, read_equations
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix, read_timebase, square_matrix
from symlti.systems.models import StateSpace


@public("State-space model of an equation")
def from_ode(
    equations: Any,
    inputs: Any = None,
    outputs: Any = None,
    dt: PeriodLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> StateSpace:
    r"""Return a state-space model of linear differential or difference equations.

    The state is each unknown followed by its derivatives, or its later samples, below the highest.
    The unknowns come in the order of their equations. Where an input is differentiated too,
    multiples of it are taken off those states. Nothing is cancelled, so the model has every
    solution of the equations.

    Parameters
    ----------
    equations : text, sympy `Eq`, or a list of them
        Text may write y'', y'(t), ÿ, \ddot{y}, y^(3), d^2y/dt^2 or diff(y, t, 2), or else y(k+2),
        y[k-1] or y_{k+1}. Semicolons or new lines separate equations.
    inputs : names, optional
        By default they are u, u1, u2, ..., and any signal that no equation is left to determine.
    outputs : names, optional
        By default they are y, y1, y2, ... if there are such unknowns, and otherwise all unknowns.
    dt : True or a period, optional
        For difference equations.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the equations are not linear with constant coefficients.
    NoSolutionError
        If they leave an unknown free, or an output needs derivatives of an input.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.from_ode("y'' + 3y' + 2y = u' + a*u"))
    G(s) = (s + a)/((s + 1)*(s + 2))
    """
    base = None if dt is None else read_timebase(dt)
    found = read_equations(equations, inputs, outputs, None if base is None else base.discrete)
    base = read_timebase(bool(found.discrete)) if base is None else base
    base.adopt()
    P, Q = _operators(found)
    take_assumptions(assume)
    picked = Mat.eye(P.cols)[[found.unknowns.index(name) for name in found.outputs], :]
    reduced, change, orders, inverse = _column_reduced(P)
    A, B, C, D = _first_order(reduced, Q, orders, inverse, picked @ change)
    shift, B, D = _without_input_derivatives(A, B, C, D, found)
    system = Plant(A, B, C, D, base)
    if noting():
        notes.given_equations(found, P, Q, change, orders, shift, system, picked)
    return (system if found.inputs else Plant(A, None, C, None, base)).to_system()


def _operators(found: Equations) -> tuple[Mat, Mat]:
    """Return the polynomial matrices of P y = Q u, with delays turned into advances."""
    names, x = [*found.unknowns, *found.inputs], Poly.variable().value
    values = iter(matrix(sp.Matrix([c for row in found.rows for c in row.values()])).flat())
    rows = []
    for row in found.rows:
        earliest, entries = min([0, *(order for _, order in row)]), dict.fromkeys(names, x * 0)
        for name, order in row:
            entries[name] += next(values) * x ** (order - earliest)
        rows.append(entries.values())
    both = Mat(rows)
    return both[:, : len(rows)], -both[:, len(rows) :]


def _coefficient(M: Mat, power: int) -> Mat:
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
        leading = hstack(*[_coefficient(P[:, j], order) for j, order in enumerate(orders)])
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
        if not _coefficient(column, order).is_zero():
            return order
    raise NoSolutionError("The equations are not independent, so they leave an unknown free.")


def _first_order(
    P: Mat, Q: Mat, orders: list[int], inverse: Mat, output: Mat
) -> tuple[Mat, Mat, Mat, Mat]:
    """Return A, B, C, D in phase variables. B and D may still differentiate the input."""
    states = [(j, i) for j, order in enumerate(orders) for i in range(order)]
    n, x = len(states), Poly.variable().value
    lower = hstack(Mat.zeros(P.rows, 0), *[_coefficient(P[:, j], i) for j, i in states])
    highest, eye = inverse @ hstack(-lower, Q), Mat.eye(n + Q.cols)

    def row(j: int, i: int) -> Mat:
        """Return derivative i of unknown j, in terms of the state and the input."""
        return eye[states.index((j, i)), :] if i < orders[j] else highest[j, :]

    law = vstack(eye[:0, :], *[row(j, i + 1) for j, i in states])
    slope = vstack(law, eye[n:, :] * x)
    derivative = vstack(*[row(j, 0) for j in range(P.cols)])
    read = Mat.zeros(output.rows, eye.cols)
    for power in range(_written_degree(output) + 1):
        read, derivative = read + _coefficient(output, power) @ derivative, derivative @ slope
    return law[:, :n], law[:, n:], read[:, :n], read[:, n:]


def _without_input_derivatives(
    A: Mat, B: Mat, C: Mat, D: Mat, found: Equations
) -> tuple[Mat, Mat, Mat]:
    """Take S(d/dt) u off the state, so that no derivative is left in B. Return S, B and D."""
    x, S, rest = Poly.variable().value, Mat.zeros(*B.shape), Mat.zeros(*B.shape)
    for power in range(max(_written_degree(B), 0), -1, -1):
        S, rest = S * x + rest, A @ rest + _coefficient(B, power)
    D = D + C @ S
    for name, row in zip(found.outputs, (D[i, :] for i in range(D.rows)), strict=True):
        if not (row - _coefficient(row, 0)).is_zero():
            need = "future values" if found.discrete else "derivatives"
            raise NoSolutionError(
                f"There is no state-space model: {name} depends on {need} of the input, so the "
                "transfer function is not proper."
            )
    return S, rest, _coefficient(D, 0)


@public("State-space model of a second-order system")
def second_order(
    M: MatrixLike,
    D: MatrixLike,
    K: MatrixLike,
    F: MatrixLike | None = None,
    C: MatrixLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the model of M q̈ + D q̇ + K q = F u, with the state (q, q̇).

    Parameters
    ----------
    M, D, K : matrix
        Mass, damping and stiffness. 0 or None stands for a zero `D` or `K`.
    F : matrix, optional
        By default each coordinate has a force of its own.
    C : matrix, optional
        The output, from q alone or from the whole state. By default it is q.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If `M` is singular. `from_ode` takes such equations.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.second_order("m", "c", "k", 1).A
    Matrix([
    [   0,    1],
    [-k/m, -c/m]])
    """
    mass = square_matrix(M, "M")
    n, why = mass.rows, "M has that many coordinates"
    damping, stiffness = _like_mass(D, "D", n), _like_mass(K, "K", n)
    force = Mat.eye(n) if F is None else exact_matrix(F, "F", (n, None), why)
    output = Mat.eye(n) if C is None else exact_matrix(C, "C")
    if output.cols not in (n, 2 * n):
        raise InputError(
            f"C has {output.cols} columns, and needs {n} for q, or {2 * n} for (q, q')."
        )
    take_assumptions(assume)
    if (inverse := inverse_or_none(mass)) is None:
        raise NoSolutionError(
            "M is singular, so (q, q') is not a state. from_ode takes such equations."
        )
    A = block([[Mat.zeros(n, n), Mat.eye(n)], [-inverse @ stiffness, -inverse @ damping]])
    B = vstack(Mat.zeros(n, force.cols), inverse @ force)
    system = Plant(A, B, hstack(output, Mat.zeros(output.rows, 2 * n - output.cols)))
    if noting():
        notes.mechanical_system(mass, damping, stiffness, force, inverse, system)
    return system.to_system()


def _like_mass(value: Any, name: str, n: int) -> Mat:
    given = reader().matrix(0 if value is None else value, name)
    if given.shape == (1, 1) and given[0] == 0:
        return Mat.zeros(n, n)
    return exact_matrix(given, name, (n, n), "that is the size of M")
