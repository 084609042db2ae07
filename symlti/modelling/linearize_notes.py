"""The derivation of a linearization."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Scalar
from symlti.modelling.dynamics import Dynamics, Values, written
from symlti.modelling.linear_model import LinearEquations
from symlti.modelling.motions import Motion
from symlti.modelling.ode_notes import Writer, combination, equals
from symlti.steps import Term, at, boxed, det, eq, named, note, obstacle, show, statement
from symlti.systems.exact import Plant
from symlti.variables import k


def _column(entries: Iterable[sp.Expr]) -> sp.Matrix:
    return written(sp.Matrix(list(entries)))


def evaluated(formula: sp.Basic, values: Values) -> Term:
    """Return the formula with a bar that lists the values of the signals in it."""
    there = {written(x): value for x, value in values.items() if formula.has(x)}
    return at(written(formula), there) if there else show(formula)


def _letters(model: Dynamics) -> dict[str, Any]:
    """Return x, u and y for the columns of signals, in bold where a signal has that name."""
    names = {x.name for x in model.symbols}
    columns = {"x": model.states, "u": model.ports, "y": model.outputs.values()}
    letters = {}
    for letter, entries in columns.items():
        column = _column(entries)
        is_taken = letter in names and list(column) != [sp.Symbol(letter)]
        letters[letter] = named(rf"\mathbf{{{letter}}}" if is_taken else letter, column)
    return letters


def _in_time(model: Dynamics, side: sp.Expr) -> sp.Expr:
    """Return a side of an equation as it is printed: each sample with its time."""
    chains = (*model.unknowns, *model.inputs) if model.timebase.discrete else ()
    samples = {x: sp.Function(c[0].name)(k + i) for c in chains for i, x in enumerate(c)}
    return written(side.xreplace(samples))


def _has_own_output(model: Dynamics) -> bool:
    return list(model.outputs.values()) != model.states


def the_model(model: Dynamics, with_output: bool = True) -> None:
    if not model.explicit:
        inputs = ["", ", with the input @u,", ", with the inputs @u,"][min(2, len(model.inputs))]
        note(
            "The equations" + inputs + " are"
            if model.sides[1:]
            else "The equation" + inputs + " is",
            *[equals(_in_time(model, left), _in_time(model, right)) for left, right in model.sides],
            again="",
            u=list(map(written, model.ports)),
        )
        return
    letters, arguments = _letters(model), "(@x, @u)" if model.inputs else "(@x)"
    law = "@x(k+1)" if model.timebase.discrete else r"\dot{@x}"
    law = ("" if model.mass is None else "M ") + law + " = f" + arguments
    # A lone state x or input u needs no definition.
    columns = {"x": model.states, "u": model.ports}
    shown = [letters[v] for v, xs in columns.items() if [x.name for x in xs] not in ([], [v])]
    shown.append(named("f", _column(right for _, right in model.sides)))
    if model.mass is not None:
        shown.append(named("M", written(model.mass)))
    if with_output and _has_own_output(model):
        law += "$ and $@y = h" + arguments
        shown.append(named("h", _column(model.outputs.values())))
    note("The model is $" + law + "$, with", shown, again="", **letters)


def _listed(motion: Motion, given: Values | None = None) -> dict[sp.Symbol, sp.Expr]:
    values = motion.point.values | (given or {})
    return {written(x): values[x] for x in motion.point.listed}


def no_solution_there(
    model: Dynamics, motion: Motion, given: Values, gap: sp.Expr, value: Scalar
) -> None:
    rates = {x: v for x, v in motion.point.values.items() if x not in motion.point.listed}
    if motion.time is not None:
        words = "Put @point into the equations. The two sides of one of them differ."
    elif model.timebase.discrete:
        words = "At an equilibrium all the samples of a signal are equal. But at @point, this gap "
        words += "is not zero."
    else:
        words = "At an equilibrium every derivative is zero. But at @point, this is not zero."
    formula = gap.xreplace(rates) if model.explicit else gap
    obstacle(
        words,
        eq(evaluated(formula, motion.point.values), value, "!=", 0),
        point=_listed(motion, given if motion.time is None else None),
    )


def operating_point(model: Dynamics, motion: Motion) -> None:
    point, discrete = motion.point, model.timebase.discrete
    if motion.time is not None:
        words = "The motion @point is a solution, since the model gives its rate of change."
    elif discrete:
        words = "The point @point is an equilibrium, since the model stays there."
    else:
        words = "The point @point is an equilibrium, since the model holds there with no motion."
    values = [point.value(point.nearby(right)) for _, right in model.sides]
    if None in values:
        note("The point is @point.", point=_listed(motion))
    elif model.explicit:
        f = sp.Matrix([right for _, right in model.sides])
        start, letters = "({@x}_0, {@u}_0)" if model.inputs else "({@x}_0)", _letters(model)
        there = evaluated(f, point.values)
        found = Mat.column(x for x in values if x is not None)
        note(
            words + (" Call it $({@x}_0, {@u}_0)$." if model.inputs else " Call it ${@x}_0$."),
            eq(named("f" + start, there, **letters), there, found),
            point=_listed(motion),
            **letters,
        )
    else:
        note(
            words,
            *[
                eq(evaluated(left, point.values), evaluated(right, point.values), value)
                for (left, right), value in zip(model.sides, values, strict=True)
            ],
            point=_listed(motion),
        )


def time_varying(motion: Motion, formula: sp.Expr, symbol: sp.Dummy, slope: Scalar) -> None:
    obstacle(
        "A time-invariant model needs constant coefficients. But the derivative of one equation "
        "by @x changes along the motion.",
        eq(evaluated(formula.diff(symbol), motion.point.values), slope),
        x=written(symbol),
    )


def singular(model: Dynamics, leading: Mat) -> None:
    obstacle(
        "The equations cannot be solved for @highest at this point, since the matrix of their "
        "coefficients is singular.",
        eq(det(leading), 0),
        highest=[written(chain[-1]) for chain in model.unknowns],
    )


def _at_the_point(general: sp.Basic, motion: Motion) -> list[Term]:
    """Return the formula of a derivative, with the point to put in, if it has a value there."""
    values = motion.point.values
    is_defined = not general.xreplace(values).has(sp.nan, sp.zoo, sp.DiracDelta)
    return [evaluated(general, values)] if is_defined else []


_BY_LIMITS = " Where the formula has no value, take the limit of the difference quotient."


def jacobians(model: Dynamics, motion: Motion, F: Mat, inverse: Mat, system: Plant) -> None:
    has_input, has_mass = bool(model.inputs), model.mass is not None
    letters = _letters(model)
    rate = r"\delta @x(k+1)" if system.discrete else r"\delta \dot{@x}"
    note(
        r"Write $\delta @x = @x - {@x}_0$ for the deviation of the state, and so for the other "
        "signals. To first order,",
        statement(
            rate
            + (r" = A \, \delta @x + B \, \delta @u" if has_input else r" = A \, \delta @x")
            + r", \qquad \delta @y = C \, \delta @x"
            + r" + D \, \delta @u" * has_input,
            **letters,
        ),
        **letters,
    )
    f, name = sp.Matrix([right for _, right in model.sides]), "f"
    M = named("M_0^{-1}", inverse)
    if model.mass is not None:
        there = evaluated(model.mass, motion.point.values)
        note(
            r"Solve for the derivative with $M_0$, the value of $M$ at the point.",
            eq(M, there.inv(), inverse),
        )
        if motion.time is not None:
            rates = sp.Matrix([motion.point.values[chain[1]] for chain in model.unknowns])
            f, name = f - model.mass * rates, r"(f - M \dot{@x}_0)"
    parts = {"x": model.states, "u": model.ports}
    lines, by_limits = [], False
    h = sp.Matrix(list(model.outputs.values()))
    wanted = [("A", f, name, "x"), ("B", f, name, "u"), ("C", h, "h", "x"), ("D", h, "h", "u")]
    for letter, function, label, by in wanted:
        if not parts[by] or (label == "h" and not _has_own_output(model)):
            continue
        value = getattr(system, letter)
        bare = value if label == "h" else F[:, [model.symbols.index(x) for x in parts[by]]]
        formula = _at_the_point(function.jacobian(parts[by]), motion)
        by_limits |= not formula
        sides = [named(rf"\frac{{\partial {label}}}{{\partial @{by}}}", bare, **letters), *formula]
        if has_mass and label != "h":
            sides = [M * sides[0], M.value * (formula[0] if formula else show(bare))]
        lines.append(boxed(eq(named(letter, value), *sides, value)))
    note("The matrices are the Jacobians at the point." + _BY_LIMITS * by_limits, *lines)
    if not _has_own_output(model):
        outputs = {"C": system.C} | ({"D": system.D} if has_input else {})
        note("The output $@y$ is the state.", boxed(outputs), **letters)


def partial_derivatives(
    model: Dynamics, motion: Motion, rows: Mat, readings: Mat, linear: LinearEquations
) -> None:
    write, several = Writer(model.timebase.discrete, r"\delta "), len(model.sides) > 1
    gaps = [left - right for left, right in model.sides]
    note(
        r"Write $\delta$ for the deviation of a signal from its value there. A linear term keeps "
        "its form in the deviations. Any other is replaced by its partial derivatives at the "
        "point, times the deviations."
    )
    labels = [rf"\Phi_{{{i}}}" if several else r"\Phi" for i in range(1, len(gaps) + 1)]
    labels += [f"h_{{{i}}}" if readings.rows > 1 else "h" for i in range(1, readings.rows + 1)]
    formulas, slopes = [*gaps, *model.outputs.values()], rows.tolist() + readings.tolist()
    for place, (label, formula, row) in enumerate(zip(labels, formulas, slopes, strict=True)):
        lines, by_limits = [], False
        for x, slope in zip(model.symbols, row, strict=True):
            if (general := formula.diff(x)).has(*model.symbols):
                name = named(rf"\frac{{\partial {label}}}{{\partial @x}}", slope, x=written(x))
                lines.append(eq(name, *(sides := _at_the_point(general, motion)), slope))
                by_limits |= not sides
        if lines:
            lead = (
                "Bring all of " + ("equation @i" if several else "the equation") + " to the left."
            )
            note(
                (lead if place < len(gaps) else "An output is not linear.")
                + _BY_LIMITS * by_limits,
                named(label, written(formula)),
                lines,
                i=place + 1,
            )
    outputs = [
        equals(write.signal(name), combination(write.terms(row)))
        for (name, formula), row in zip(model.outputs.items(), linear.readings, strict=True)
        if formula not in model.symbols
    ]
    note(
        "So the deviations obey",
        *[write.equation(row, linear.unknowns) for row in linear.rows],
        *outputs,
    )
