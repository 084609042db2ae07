"""The points at which a nonlinear model can rest, and the inputs that hold it there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import Result, public
from symlti.modelling import equilibria_notes as notes
from symlti.modelling.dynamics import Dynamics, PointLike, Values, read_dynamics, read_values
from symlti.modelling.open_equations import Problem, tidied
from symlti.modelling.real_solutions import real_solutions
from symlti.modelling.spellings import names_in
from symlti.notation import latex, latex_stack, text
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions


@dataclass(frozen=True, repr=False)
class Equilibria(Result):
    """Infinitely many equilibria, as columns with free symbols. It iterates over those columns.

    Attributes
    ----------
    points : tuple of sympy matrices
    free : tuple of tuples of sympy symbols
        For each column, the symbols that run through the reals, or through the integers if they are
        declared so. An isolated point has none.
    where : tuple of sympy booleans
        For each column, what its free symbols must satisfy.
    names : tuple of str
        The states, or the inputs, that a column lists.
    assuming : sympy boolean
    """

    points: tuple[sp.ImmutableMatrix, ...]
    free: tuple[tuple[sp.Symbol, ...], ...]
    where: tuple[Boolean, ...]
    names: tuple[str, ...]

    def __iter__(self) -> Iterator[sp.ImmutableMatrix]:
        return iter(self.points)

    def __getitem__(self, index: int) -> sp.ImmutableMatrix:
        return self.points[index]

    def _described(self, write: Any, words: Any) -> list[str]:
        def listed(entries: Any) -> str:
            joined = ", ".join(map(write, entries))
            return f"({joined})" if len(self.names) > 1 else joined

        lines = []
        for point, free, where in zip(self.points, self.free, self.where, strict=True):
            line = f"{listed(map(sp.Symbol, self.names))} = {listed(point)}"
            lead = "for every"
            for kind in ("real", "integer"):
                if symbols := [x for x in free if bool(x.is_integer) == (kind == "integer")]:
                    line += words(f" {lead} {kind} ") + ", ".join(map(write, symbols))
                    lead = "and every"
            lines.append(line + ("" if where is sp.true else words(" with ") + write(where)))
        if self.assuming is not sp.true:
            lines.append(words("assuming ") + write(self.assuming))
        return lines

    def __str__(self) -> str:
        return "\n".join(self._described(text, str))

    def _latex_(self) -> str:
        return latex_stack(self._described(latex, lambda words: rf"\text{{{words}}}"))


@public("Equilibria")
def equilibria(
    f: MatrixLike | sp.Eq | list[sp.Eq],
    x: MatrixLike | None = None,
    u: MatrixLike | None = None,
    u0: PointLike = 0,
    *,
    x0: PointLike | None = None,
    dt: PeriodLike = 0,
    assume: ConditionLike | None = None,
) -> list[sp.Matrix] | Equilibria:
    """Return all real x with f(x, u0) = 0, or with f(x, u0) = x in discrete time, as columns.

    The list is empty if there is none. A continuum or a periodic family comes as a record that
    describes it. If the number of equilibria depends on the parameters, an `AssumptionWarning` says
    for which values the list holds, and `sweep` gives every case.

    Parameters
    ----------
    f, x, u, dt
        The model, as for `linearize`: right sides with their states and inputs, or equations.
    u0 : vector or dict
        The constant input.
    x0 : vector or dict, optional
        Ask instead for the inputs that hold this state, as a list of columns. States that a dict
        leaves out are solved for.
    assume : text or sympy boolean, optional

    Raises
    ------
    UndecidedError
        If an equation has no solution in closed form, as x = cos x has none.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.sweep(lt.equilibria, "a - x^2", "x").at(a=4)
    [Matrix([[-2]]), Matrix([[2]])]
    >>> lt.equilibria("q'' + sin(q) = u")
    (q, q') = (2*pi*n, 0) for every integer n
    (q, q') = (2*pi*n + pi, 0) for every integer n
    >>> lt.equilibria("q'' + g*sin(q) = u", x0={"q": "pi/6"})
    [Matrix([[g/2]])]
    """
    has_input = not (isinstance(u0, int) and u0 == 0)
    parameters = names_in(x0, u0, assume) if has_input or x0 is not None else None
    model = read_dynamics(f, x, u, None, None, dt, parameters)
    given = read_values(model, u0, "u0", model.ports)
    if x0 is None:
        given, wanted = dict.fromkeys(model.ports, sp.S.Zero) | given, model.states
    elif has_input or not model.ports:
        raise InputError(
            "With x0, equilibria finds the input that holds it. So name the inputs, as in "
            'u="F", and leave u0 out.'
        )
    else:
        given, wanted = read_values(model, x0, "x0", model.states), model.ports
    take_assumptions(assume)
    equations, unknowns, known = _at_rest(model, given)
    if sp.Tuple(*equations, *known.values()).has(sp.I):
        raise InputError(
            "Equilibria are real, but the model or the point holds the imaginary unit. If i is a "
            "current, name it among the states or the inputs."
        )
    if noting():
        notes.at_rest(model, given, [e.xreplace(known) for e in equations])
    solutions = real_solutions(equations, unknowns, known)
    families = list(dict.fromkeys(_family(model, x, wanted) for x in solutions))
    families.sort(key=lambda family: _reading_order(family[0]))
    result: list[sp.Matrix] | Equilibria = [point.as_mutable() for point, *_ in families]
    if any(free for _, free, _ in families):
        points, free, where = zip(*families, strict=True)
        result = Equilibria(points, free, where, tuple(x.name for x in wanted))
    if noting():
        notes.conclusion(model, wanted, result, solutions)
    return result


def _at_rest(model: Dynamics, given: Values) -> tuple[list[sp.Expr], list[sp.Dummy], Values]:
    """Return what must be zero when no signal changes, the signals, and the values of some."""
    signals = [chain[0] for chain in (*model.unknowns, *model.inputs)]
    still = model.along({x: x for x in signals})
    equations = [(right - left if model.explicit else left - right) for left, right in model.sides]
    equations += [x - value for x, value in given.items() if x not in signals]
    known = {x: value for x, value in given.items() if x in signals}
    return [e.xreplace(still) for e in equations], signals, known


def _family(
    model: Dynamics, solution: Problem, wanted: list[sp.Dummy]
) -> tuple[sp.ImmutableMatrix, tuple[sp.Symbol, ...], Boolean]:
    """Return the column, its free symbols, and what they must satisfy."""
    values = model.along(solution.values)
    point = sp.ImmutableMatrix(len(wanted), 1, [tidied(values[x]) for x in wanted])
    symbols = point.atoms(sp.Dummy)
    tests = [r for r in solution.restrictions if symbols]
    symbols = symbols.union(*(expr.atoms(sp.Dummy) for _, expr in tests))
    taken = {x.name for x in point.free_symbols - symbols}
    own = {}
    for x in sorted(symbols, key=lambda x: x.dummy_index):
        name = x.name + "_e" * (x.name in taken)
        own[x] = sp.Symbol(name, integer=True) if x.is_integer else sp.Symbol(name)
    where = sp.And(*[relation(expr.xreplace(own), 0) for relation, expr in tests])
    return point.xreplace(own), tuple(own.values()), where


def _reading_order(point: sp.MatrixBase) -> list[float]:
    """Numbers go from left to right, and the rest stay as they were found."""
    return [0.0, *map(float, point)] if all(x.is_number for x in point) else [1.0]
