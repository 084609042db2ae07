"""State-space models from differential and difference equations."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, block, hstack, inverse_or_none, matrix, vstack
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public, reader
from symlti.modelling import ode_notes as notes
from symlti.modelling.equations import Equations, read_equations
from symlti.modelling.linear_model import LinearEquations, phase_model
from symlti.modelling.spellings import Signal
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix, read_timebase, square_matrix
from symlti.systems.models import StateSpace
from symlti.systems.signal_names import with_names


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
    outputs : names or formulas, optional
        Such as "x2" or "x1', F = k (x1 - x2)". By default they are y, y1, y2, ... if there are such
        unknowns, and otherwise all unknowns.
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
    >>> lt.tf(lt.from_ode("y'' + 3y' + 2y = u' + a*u")).expr
    (a + s)/((s + 1)*(s + 2))
    >>> model = lt.from_ode("m x'' + k x = F", outputs="x', T = k x")
    >>> model.states, model.outputs, model.C.tolist()
    (('x', "x'"), ("x'", 'T'), [[0, 1], [k, 0]])
    """
    base = None if dt is None else read_timebase(dt)
    discrete = None if base is None else base.discrete
    found = read_equations(equations, inputs, outputs, discrete, check=_coefficients)
    base = (base or read_timebase(bool(found.discrete))).adopt()
    rows = [_coefficients(found, left - right) for left, right in found.sides]
    rows += [_coefficients(found, formula, "outputs") for _, formula in found.outputs]
    values = iter(matrix(sp.Matrix([c for row in rows for c in row.values()])).flat())
    exact, count = [{term: next(values) for term in row} for row in rows], len(found.sides)
    take_assumptions(assume)
    linear = LinearEquations(
        exact[:count], exact[count:], found.unknowns, found.inputs, found.output_names(), base
    )
    if noting():
        notes.given_equations(linear)
    model = phase_model(linear)
    if noting():
        notes.phase_variables(linear, model)
        notes.transfer_check(linear, model.system)
    return with_names(
        model.system.to_system(),
        states=model.state_names(linear) or None,
        inputs=linear.inputs or None,
        outputs=linear.outputs,
    )


def _coefficients(
    found: Equations, expr: sp.Expr, what: str = "equations"
) -> dict[Signal, sp.Expr]:
    """Return the coefficient of each signal, in an expression that must be linear in them."""
    terms = found.terms(expr)
    row = {term: expr.diff(symbol) for symbol, term in terms.items()}
    for (name, _), c in row.items():
        if c.has(*terms):
            raise InputError(
                f"The {what} are not linear in {name}. linearize takes the same equations, with "
                "an operating point x0=, and equilibria finds those."
            )
        if varying := {str(x) for x in c.free_symbols} & found.signals.times - {"n"}:
            raise InputError(
                f"The coefficient {text(c)} of {name} depends on the time {min(varying)}."
            )
    rest = expr.xreplace(dict.fromkeys(terms, sp.S.Zero))
    if rest != 0 and what == "outputs":
        raise InputError(f"In the outputs, the term {text(rest)} holds no signal.")
    if rest != 0:
        raise InputError(
            f'The term {text(-rest)} holds no signal. Name the inputs, as in inputs="F", and write '
            "a product with a space or a star. A given forcing function goes into response."
        )
    return row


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
    if noting():
        notes.mechanical_equation(mass, damping, stiffness, force)
    if (inverse := inverse_or_none(mass)) is None:
        if noting():
            notes.singular_mass(mass)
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
