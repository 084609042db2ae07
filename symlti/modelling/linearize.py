"""Linearization about an equilibrium."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.algebra import Mat, Scalar, inverse_or_none, matrix, scalar
from symlti.errors import InputError, LimitError, NoSolutionError, UndecidedError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public, reader
from symlti.modelling.singular_points import along, evaluated_at, gradient_by_growth
from symlti.notation import text
from symlti.steps import at, eq, named, note, noting, statement
from symlti.systems.arguments import take_assumptions
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import read_timebase, warn_of_time
from symlti.systems.models import StateSpace
from symlti.systems.system_notes import listed

_MOST_KINKS = 8


@dataclass(frozen=True)
class _Point:
    """The operating point, by real symbols that stand for the user's states and inputs."""

    symbols: dict[sp.Expr, sp.Dummy]
    values: dict[sp.Dummy, sp.Expr]

    def __str__(self) -> str:
        return ", ".join(f"{text(x)} = {text(self.values[d])}" for x, d in self.symbols.items())

    def read(self, expr: sp.MatrixBase, name: str) -> sp.MatrixBase:
        for slope in expr.atoms(sp.Derivative):
            if slope not in self.symbols and slope.has(*self.symbols):
                raise InputError(
                    f"{name} holds {text(slope)}, which is neither a state nor an input. List it "
                    "in x, or solve the equations for it."
                )
        return expr.xreplace(self.symbols)

    def written(self, expr: sp.MatrixBase) -> sp.MatrixBase:
        """Return an expression in plain symbols with the user's names, for a derivation."""
        return expr.xreplace({d: sp.Symbol(d.name) for d in self.values})

    def value(self, expr: sp.Expr) -> Scalar | None:
        return evaluated_at(expr, self.values)

    def nearby(self, expr: sp.Expr) -> sp.Expr:
        """Return a function through abs and sign, without the pieces that lie elsewhere."""
        expr, settled = _with_signs(expr), {}
        for jump in sorted(expr.atoms(sp.sign), key=sp.default_sort_key):
            if not jump.args[0].has(sp.sign) and (x := self.value(jump.args[0])) is not None:
                side, *others = x.known_signs() or {0}
                settled[jump] = sp.Integer(side) if side and not others else jump
        return expr.xreplace(settled)

    def expansion(self, expr: sp.Expr, name: str) -> list[Scalar]:
        """Return the value and the partial derivatives. At a kink, sides that agree suffice."""
        expr = self.nearby(expr)
        sides = self._sides(expr)
        if all(self.value(side) is None for side in sides):
            raise NoSolutionError(f"{name} is not defined at {self}.")
        found = []
        for variable in [None, *self.values]:
            first, *others = (self.value(f.diff(variable) if variable else f) for f in sides)
            if first is None or any(x is None or not (x - first).is_zero() for x in others):
                return gradient_by_growth(expr, self.values) or self._by_rays(expr, name)
            found.append(first)
        return found

    def _by_rays(self, expr: sp.Expr, name: str) -> list[Scalar]:
        """Look along the axes and the diagonals for a proof that there is no derivative."""
        names = {d: x for x, d in self.symbols.items() if expr.has(d)}
        lines = [{d: 1} for d in names]
        lines += [{d: 1, e: way} for d, e in itertools.combinations(names, 2) for way in (1, -1)]
        limits: list[Scalar] = []
        slopes: dict[sp.Dummy, Scalar] = {}

        def refusal(how: str) -> NoSolutionError:
            return NoSolutionError(f"{name} {how} at {self}, so there is no linearization.")

        for line in lines:
            both = (along(expr, self.values, {d: k * line[d] for d in line}) for k in (1, -1))
            rays = [ray for ray in both if ray is not None]
            limits += [ray.limit for ray in rays]
            if any(not (ray.limit - limits[0]).is_zero() for ray in rays):
                raise refusal("is not continuous")
            axis, *others = line
            none = "has no derivative" + ("" if others else f" in {text(names[axis])}")
            finite = [ray.slope for ray in rays if ray.slope is not None]
            bent = len(finite) == 2 and not (finite[0] + finite[1]).is_zero()
            if bent or len(finite) < len(rays):
                raise refusal(none)
            if len(finite) == 2 and not others:
                slopes[axis] = finite[0]
            elif len(finite) == 2 and all(d in slopes for d in line):
                linear = slopes[axis] + slopes[others[0]] * line[others[0]]
                if not (finite[0] - linear).is_zero():
                    raise refusal(none)
        if len(names) == len(slopes) == 1:  # in one variable, the two rays are all there is
            return [limits[0], *(slopes.get(d, Scalar.of(0)) for d in self.values)]
        raise UndecidedError(
            f"Cannot decide whether {name[0].lower()}{name[1:]} has a derivative at {self}: the "
            "formula for it does not evaluate there. Write it in a simpler form."
        )

    def _sides(self, expr: sp.Expr) -> list[sp.Expr]:
        kinks = [
            kink
            for kink in sorted(expr.atoms(sp.Abs, sp.sign), key=sp.default_sort_key)
            if kink.has(*self.values)
            and (x := self.value(kink.args[0])) is not None
            and x.is_zero()
        ]
        arguments = list(dict.fromkeys(kink.args[0] for kink in kinks))
        if len(arguments) > _MOST_KINKS:
            raise LimitError(f"More than {_MOST_KINKS} kinks meet at {self}.")
        sides = []
        for signs in itertools.product((1, -1), repeat=len(arguments)):
            chosen, side = dict(zip(arguments, signs, strict=True)), expr
            for kink in sorted(kinks, key=sp.count_ops, reverse=True):
                g = kink.args[0]
                side = side.xreplace(
                    {kink: chosen[g] * (g if isinstance(kink, sp.Abs) else sp.S.One)}
                )
            sides.append(side)
        return sides


def _with_signs(expr: sp.Expr) -> sp.Expr:
    """Write every function with a kink or a jump through abs and sign."""

    def extreme(side: int) -> Any:
        return lambda *xs: reduce(lambda a, b: (a + b + side * sp.Abs(a - b)) / 2, xs)

    def indicator(test: sp.Basic) -> sp.Expr:
        if isinstance(test, (sp.And, sp.Or)):
            parts = [indicator(part) for part in test.args]
            return (
                sp.Mul(*parts) if isinstance(test, sp.And) else 1 - sp.Mul(*[1 - p for p in parts])
            )
        if not hasattr(test, "gts"):
            raise InputError(f"A Piecewise needs inequalities to be linearized, not {text(test)}.")
        return (1 + sp.sign(test.gts - test.lts)) / 2

    def pieces(*pairs: Any) -> sp.Expr:
        total = sp.nan
        for value, test in reversed(pairs):
            total = value if test is sp.true else total + (value - total) * indicator(test)
        return total

    expr = expr.replace(sp.Max, extreme(1)).replace(sp.Min, extreme(-1))
    return expr.replace(sp.Heaviside, lambda g, *_: (1 + sp.sign(g)) / 2).replace(
        sp.Piecewise, pieces
    )


@public("Linearization")
def linearize(
    f: MatrixLike,
    x: MatrixLike,
    u: MatrixLike | None = None,
    x0: MatrixLike = 0,
    u0: MatrixLike = 0,
    h: MatrixLike | None = None,
    *,
    mass: MatrixLike | None = None,
    dt: PeriodLike = 0,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the linearization of ẋ = f(x, u), y = h(x, u) about the equilibrium (x0, u0).

    Its state, input and output are the deviations from their values there.

    Parameters
    ----------
    f : list, matrix or text
        The right sides. From `sympy.physics.mechanics`, `rhs()` or `forcing_full`.
    x, u : list, matrix or text
        The states and the inputs: symbols, or `dynamicsymbols` and their derivatives.
    x0, u0 : vector
        The equilibrium. By default it is the origin.
    h : list, matrix or text, optional
        The outputs. By default they are the states.
    mass : matrix, optional
        The M of M(x, u) ẋ = f(x, u), such as `mass_matrix_full`.
    dt : 0, True or a period
        In discrete time the model is x(k+1) = f(x, u).
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the point is no equilibrium, or `f` or `h` has no derivative there.
    UndecidedError
        If the formula for a derivative does not evaluate there, and its existence stays open.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.linearize("[w; u - g*sin(q)]", "q, w", "u", "[pi; 0]", 0).A
    Matrix([
    [0, 1],
    [g, 0]])
    """
    base, read = read_timebase(dt), reader()
    base.adopt()
    states, inputs = _variables(x, "x"), _variables(u, "u")
    n, names = len(states), [*states, *inputs]
    if len(set(names)) < len(names):
        raise InputError("x and u must list each state and each input once.")
    values = [*_values(x0, "x0", n, "state"), *_values(u0, "u0", len(inputs), "input")]
    symbols = {name: sp.Dummy(_label(name), real=True) for name in names}
    point = _Point(symbols, dict(zip(symbols.values(), values, strict=True)))
    motion = point.read(_column(f, "f"), "f")
    if motion.rows != n or not n:
        raise InputError(
            f"f has {motion.rows} entries and x has {n}. Give one equation for each state."
        )
    output = point.read(_column(states if h is None else h, "h"), "h")
    inertia = None if mass is None else point.read(read.matrix(mass, "mass"), "mass")
    if inertia is not None and (inertia.shape != (n, n) or base.discrete):
        raise InputError(
            f"mass is {inertia.rows}×{inertia.cols}. It must be {n}×{n}, in continuous time."
        )
    take_assumptions(assume)
    drift = motion - sp.Matrix(values[:n]) if base.discrete else motion
    for i, entry in enumerate(drift, 1):
        if (rest := _drift(point, point.nearby(entry))) is not None and not rest.is_zero():
            raise NoSolutionError(
                f"{point} is no equilibrium: entry {i} of f{' - x' * base.discrete} is "
                f"{text(rest.to_sympy())} there, and not 0."
            )
    F, H = (
        Mat(
            [point.expansion(entry, f"Entry {i} of {name}")[1:] for i, entry in enumerate(M, 1)],
            len(names),
        )
        for name, M in (("f", motion), ("h", output))
    )
    inverse = Mat.eye(n) if inertia is None else _inverse_mass(inertia, point)
    B, D = (inverse @ F[:, n:], H[:, n:]) if inputs else (None, None)
    system = Plant(inverse @ F[:, :n], B, H[:, :n], D, base)
    if noting():
        _explain(point, motion, output, (F, H), None if inertia is None else inverse, system)
    result = system.to_system()
    warn_of_time(A=result.A, B=result.B, C=result.C, D=result.D)
    return result


def _drift(point: _Point, entry: sp.Expr) -> Scalar | None:
    """Return an entry at the point. Where the point has sqrt(q²), a plain call takes q > 0."""
    if rest := point.value(entry):
        for kink in sorted(rest.to_sympy().atoms(sp.Abs), key=sp.default_sort_key):
            scalar(kink.args[0]).sign()
            rest = point.value(entry)
    return rest


def _label(variable: sp.Expr) -> str:
    if isinstance(variable, sp.Derivative):
        return _label(variable.expr) + "_" + "d" * (variable.derivative_count - 1) + "dot"
    return str(variable.name)


def _column(value: Any, name: str) -> sp.ImmutableMatrix:
    entries = reader().expressions(value, name)
    if min(entries.shape) > 1:
        raise InputError(f"{name} is {entries.rows}×{entries.cols}, and must be a list.")
    return sp.ImmutableMatrix(len(entries), 1, list(entries))


def _variables(value: Any, name: str) -> list[sp.Expr]:
    found = [] if value is None else reader().vector(value, name)
    for entry in found:
        inner = entry.expr if isinstance(entry, sp.Derivative) else entry
        if not isinstance(inner, (sp.Symbol, AppliedUndef)):
            raise InputError(f"{name} must list symbols, and {text(entry)} is not one.")
    return found


def _values(value: Any, name: str, count: int, what: str) -> list[sp.Expr]:
    if count == 1 and isinstance(value, str) and not set(value) & set("[,;"):
        return [reader().expression(value, name)]  # one scalar, in which a space multiplies
    found = reader().vector(0 if value is None else value, name)
    if found != [0] and len(found) != count:
        raise InputError(
            f"{name} has {len(found)} entries, and needs {count}: one for each {what}."
        )
    return found * count if found == [0] else found


def _inverse_mass(inertia: sp.MatrixBase, point: _Point) -> Mat:
    there = inertia.xreplace(point.values)
    inverse = None if there.has(sp.zoo, sp.nan) else inverse_or_none(matrix(there))
    if inverse is None:
        raise NoSolutionError(f"The mass matrix has no inverse at {point}.")
    return inverse


def _explain(
    point: _Point,
    motion: sp.MatrixBase,
    output: sp.MatrixBase,
    jacobians: tuple[Mat, Mat],
    inverse: Mat | None,
    system: Plant,
) -> None:
    n, variables = system.n, list(point.values)
    there = {sp.Symbol(d.name): value for d, value in point.values.items()}
    f, h = named("f", point.written(motion)), named("h", point.written(output))
    law = "x_{k+1}" if system.discrete else r"\dot{x}" if inverse is None else r"M \dot{x}"
    note(f"The model is ${law} = f(x, u)$ and $y = h(x, u)$, with", [f, h])
    rest = sp.Matrix(list(there.values())[:n]) if system.discrete else sp.zeros(n, 1)
    note("The point @point is an equilibrium.", eq(at(f, there), rest), point=there)
    note(
        "Expand to first order in the deviations from it.",
        statement(
            r"f(x_0 + \delta x, u_0 + \delta u) \approx f(x_0, u_0) + "
            r"\frac{\partial f}{\partial x} \delta x + \frac{\partial f}{\partial u} \delta u"
        ),
    )
    for name, function, values in zip("fh", (motion, output), jacobians, strict=True):
        lines: list[object] = []
        singular = False
        for letter, part in (("x", slice(n)), ("u", slice(n, None))):
            if variables[part]:
                general = point.written(function.jacobian(variables[part]))
                label = rf"\frac{{\partial {name}}}{{\partial {letter}}}"
                term = named(label, general)
                if general.xreplace(there).has(sp.nan, sp.zoo):
                    singular = True
                    lines += [term, named(rf"\left. {label} \right|_0", values[:, part])]
                else:
                    lines += [term, eq(at(term, there), values[:, part])][: 1 + general.has(*there)]
        limit = " Where the formula has no value, take the limit of the difference quotient."
        note(f"Differentiate ${name}$, and put in the point." + limit * singular, *lines)
    if inverse is not None:
        note(
            r"At rest $\dot{x} = 0$, so $M$ enters only by its value. Multiply by its inverse.",
            named("M^{-1}", inverse),
        )
    note("So the deviations obey the linear model with", listed(system))
