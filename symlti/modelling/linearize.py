"""Linearization about an equilibrium or a steady motion."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, inverse_or_none
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public
from symlti.modelling import linearize_notes as notes, ode_notes
from symlti.modelling.dynamics import Dynamics, PointLike, read_dynamics, read_values
from symlti.modelling.linear_model import LinearEquations, Row, phase_model
from symlti.modelling.motions import Motion, first_gap, motion_through, no_motion
from symlti.modelling.spellings import names_in
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import warn_of_time, warn_once
from symlti.systems.models import StateSpace
from symlti.systems.signal_names import with_names


@public("Linearization")
def linearize(
    f: MatrixLike | sp.Eq | list[sp.Eq],
    x: MatrixLike | None = None,
    u: MatrixLike | None = None,
    x0: PointLike = 0,
    u0: PointLike = 0,
    h: MatrixLike | None = None,
    *,
    mass: MatrixLike | None = None,
    dt: PeriodLike = 0,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the linearization of ẋ = f(x, u), y = h(x, u) about the equilibrium (x0, u0).

    Its state, input and output are the deviations from their values there, and keep their names.
    The model may also be given as equations, and the point may be a steady motion: a solution
    along which the Jacobians are constant.

    Parameters
    ----------
    f : list, matrix or text
        The right sides. From `sympy.physics.mechanics`, `rhs()` or `forcing_full`. Or else whole
        equations, which are written, and get their state, as for `from_ode`.
    x, u : list, matrix or text
        The states and the inputs: symbols, or `dynamicsymbols` and their derivatives. Equations
        need `x` only to change the order, and `u` only if their inputs are not plain to see.
    x0, u0 : vector or dict
        The equilibrium. What is left out is 0. For a motion, write them as functions of t, or of k.
        A point that moves at a constant speed stands for that motion, with a warning.
    h : list, matrix or text, optional
        The outputs. By default they are the states, or for equations those of `from_ode`.
    mass : matrix, optional
        The M of M(x, u) ẋ = f(x, u), such as `mass_matrix_full`.
    dt : 0, True or a period
        In discrete time the model is x(k+1) = f(x, u).
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the point is no equilibrium or steady motion, or the model has no derivative there.
    UndecidedError
        If the formula for a derivative does not evaluate there, and its existence stays open.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.linearize("[w; u - g*sin(q)]", "q, w", "u", "[pi; 0]", 0).A
    Matrix([
    [0, 1],
    [g, 0]])
    >>> upright = lt.linearize("y'' + g/l*sin(y) = u", x0={"y": "pi"})
    >>> upright.states, upright.A.tolist()
    (('y', "y'"), [[0, 1], [g/l, 0]])
    """
    model = read_dynamics(f, x, u, h, mass, dt, parameters=names_in(x0, u0, assume))
    given = read_values(model, u0, "u0", model.ports) | read_values(model, x0, "x0", model.states)
    take_assumptions(assume)
    motion = motion_through(model, given)
    if noting():
        notes.the_model(model)
    if gap := first_gap(model, motion, given):
        if noting():
            notes.no_solution_there(model, motion, given, *gap[1:])
        raise no_motion(motion, given, gap[0], gap[2])
    if noting():
        notes.operating_point(model, motion)
    rows, readings = _jacobians(model, motion)
    system, states = (_explicit if model.explicit else _implicit)(model, motion, rows, readings)
    inputs = [x.name for x in model.ports]
    result = with_names(
        system.to_system(),
        states=states or None,
        inputs=inputs or None,
        outputs=list(model.outputs),
    )
    warn_of_time(A=result.A, B=result.B, C=result.C, D=result.D)
    if motion.is_implied:
        warn_once(
            f"The point is no equilibrium, so the model is linearized about the steady motion "
            f"{motion.point}. Write {motion.time} into x0 to say that this is meant."
        )
    return result


def _jacobians(model: Dynamics, motion: Motion) -> tuple[Mat, Mat]:
    """Differentiate each left side less its right side, and each output, by all the symbols."""
    point = motion.point

    def gradients(exprs: list[sp.Expr], name: str) -> Mat:
        rows = [point.expansion(expr, name.format(i))[1:] for i, expr in enumerate(exprs, 1)]
        return Mat(rows, len(point.values))

    left, right = ([pair[i] for pair in model.sides] for i in (0, 1))
    names = ["The left side of equation {}", "The right side of equation {}", "Output {}"]
    if model.explicit:
        names = ["Row {} of the mass matrix", "Entry {} of f", "Entry {} of h"]
    if model.mass is not None and motion.time is None:  # at rest, only its value matters
        there = {x: point.values[x] for x in (*model.states, *model.ports)}
        left = [side.xreplace(there) for side in left]
    rows = -gradients(right, names[1]) + gradients(left, names[0])
    readings = gradients(list(model.outputs.values()), names[2])
    formulas = [*(a - b for a, b in model.sides), *model.outputs.values()]
    for formula, row in zip(formulas, rows.tolist() + readings.tolist(), strict=True):
        for symbol, slope in zip(model.symbols, row, strict=True):
            if not motion.is_constant(slope):
                if noting():
                    notes.time_varying(motion, formula, symbol, slope)
                raise NoSolutionError(
                    f"The linearization about {point} is not time-invariant: a coefficient of "
                    f"{symbol.name} is {text(slope.to_sympy())}. Choose coordinates that move "
                    "with the system."
                )
    return rows, readings


def _leading_inverse(model: Dynamics, motion: Motion, rows: Mat) -> Mat:
    """Return the inverse of the matrix by which the highest derivatives enter."""
    leading = rows[:, [model.symbols.index(chain[-1]) for chain in model.unknowns]]
    if (inverse := inverse_or_none(leading)) is None:
        if noting():
            notes.singular(model, leading)
        highest = ", ".join(chain[-1].name for chain in model.unknowns)
        raise NoSolutionError(
            f"The mass matrix has no inverse at {motion.point}."
            if model.explicit
            else f"At {motion.point} the equations cannot be solved for {highest}."
        )
    return inverse


def _explicit(model: Dynamics, motion: Motion, rows: Mat, H: Mat) -> tuple[Plant, list[str]]:
    states, inputs = ([model.symbols.index(x) for x in xs] for xs in (model.states, model.ports))
    inverse, F = _leading_inverse(model, motion, rows), -rows
    B, D = (inverse @ F[:, inputs], H[:, inputs]) if inputs else (None, None)
    system = Plant(inverse @ F[:, states], B, H[:, states], D, model.timebase)
    if noting():
        notes.jacobians(model, motion, F, inverse, system)
    return system, [x.name for x in model.states]


def _implicit(model: Dynamics, motion: Motion, rows: Mat, readings: Mat) -> tuple[Plant, list[str]]:
    """The deviations obey linear equations in the same derivatives, and those give the state."""
    chains = [*model.unknowns, *model.inputs]
    terms = [(chain[0].name, order) for chain in chains for order in range(len(chain))]

    def by_term(M: Mat) -> list[Row]:
        return [{x: c for x, c in zip(terms, row, strict=True) if c} for row in M.tolist()]

    unknowns, inputs = ([c[0].name for c in part] for part in (model.unknowns, model.inputs))
    linear = LinearEquations(
        by_term(rows), by_term(readings), unknowns, inputs, list(model.outputs), model.timebase
    )
    if noting():
        notes.partial_derivatives(model, motion, rows, readings, linear)
    _leading_inverse(model, motion, rows)
    natural = [x for chain in model.unknowns for x in chain[:-1]]
    found = phase_model(linear, order=[natural.index(x) for x in model.states])
    if noting():
        ode_notes.phase_variables(linear, found, prefix=r"\delta ")
    return found.system, found.state_names(linear)
