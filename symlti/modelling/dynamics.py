"""A nonlinear model, read from its right sides or from its equations, and points in it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.errors import InputError
from symlti.hints import MatrixLike
from symlti.modelling.equations import (
    Equations,
    entries_of,
    is_equations,
    listed_names,
    output_name,
    read_equations,
)
from symlti.modelling.spellings import StandIns, model_reader, names_in, plain_name, signal_name
from symlti.notation import text
from symlti.reading import Reader
from symlti.systems.matrix_arguments import read_timebase
from symlti.systems.timebase import TimeBase

Chain = list[sp.Dummy]  # a signal, and its derivatives or its later samples up to the highest
Values = dict[sp.Dummy, sp.Expr]
PointLike = MatrixLike | Mapping[Any, Any]


@dataclass(frozen=True)
class Dynamics:
    """Equations in real symbols, which bear the names of the user's signals.

    An `explicit` model was given as ẋ = f(x, u), or with a `mass` matrix on the left.
    """

    sides: list[tuple[sp.Expr, sp.Expr]]
    unknowns: list[Chain]
    inputs: list[Chain]
    states: list[sp.Dummy]
    outputs: dict[str, sp.Expr]
    timebase: TimeBase
    explicit: bool = False
    mass: sp.MatrixBase | None = None

    @property
    def symbols(self) -> list[sp.Dummy]:
        return [x for chain in (*self.unknowns, *self.inputs) for x in chain]

    @property
    def ports(self) -> list[sp.Dummy]:
        """The inputs themselves, without their derivatives."""
        return [chain[0] for chain in self.inputs]

    def along(self, paths: Values, time: sp.Symbol | None = None) -> Values:
        """Return the value of each symbol, when each signal follows its path. None is at rest."""

        def term(path: sp.Expr, order: int) -> sp.Expr:
            if self.timebase.discrete:
                return path if time is None else path.subs(time, time + order)
            return path if not order else sp.S.Zero if time is None else path.diff(time, order)

        chains = (chain for chain in (*self.unknowns, *self.inputs) if chain[0] in paths)
        return {x: term(paths[chain[0]], i) for chain in chains for i, x in enumerate(chain)}


def written(expr: Any) -> Any:
    """Return an expression of a model in ordinary symbols, for a page or a result."""
    return expr.xreplace({x: sp.Symbol(x.name) for x in expr.atoms(sp.Dummy)})


def read_dynamics(
    f: Any, x: Any, u: Any, h: Any, mass: Any, dt: Any, parameters: set[str] | None
) -> Dynamics:
    """Take either form of a model.

    In equations with no input, a name that is a term by itself is the input, unless it is among
    the `parameters`. With None there, it stays a parameter.
    """
    if not is_equations(f):
        if x is None:
            raise InputError(
                'x is missing. List the states, as in x="q, w", or give whole equations, such as '
                "\"q'' + sin(q) = u\"."
            )
        return _from_right_sides(f, x, u, h, mass, read_timebase(dt).adopt())
    if mass is not None:
        raise InputError("mass goes with right sides. Whole equations hold their own masses.")
    base = read_timebase(dt)
    guess = parameters is not None and "u" not in names_in(f)
    found = read_equations(
        f,
        u,
        h,
        base.discrete or None,
        may_be_input=lambda name: guess and name not in (parameters or ()),
        keyword="u",
    )
    model = _from_equations(found, base if base.discrete else read_timebase(bool(found.discrete)))
    model.timebase.adopt()
    return model if x is None else _in_order(model, x)


def _from_right_sides(f: Any, x: Any, u: Any, h: Any, mass: Any, base: TimeBase) -> Dynamics:
    read = model_reader(names_in(*(v for v in (x, u) if _holds_text(v))), f, h, mass)
    states, inputs = _variables(read, x, "x"), _variables(read, u, "u")
    symbols = {name: sp.Dummy(_label(name), real=True) for name in (*states, *inputs)}
    if len(symbols) < len(states) + len(inputs):
        raise InputError("x and u must list each state and each input once.")

    def own(expr: sp.MatrixBase, name: str) -> sp.MatrixBase:
        for slope in expr.atoms(sp.Derivative):
            if slope not in symbols and slope.has(*symbols):
                raise InputError(
                    f"{name} holds {text(slope)}, which is neither a state nor an input. List it "
                    "in x, or solve the equations for it."
                )
        return expr.xreplace(symbols)

    motion, n = own(_column(read, f, "f"), "f"), len(states)
    if motion.rows != n or not n:
        raise InputError(
            f"f has {motion.rows} entries and x has {n}. Give one equation for each state."
        )
    formulas = own(_column(read, states if h is None else h, "h"), "h")
    inertia = None if mass is None else own(read.matrix(mass, "mass"), "mass")
    if inertia is not None and (inertia.shape != (n, n) or base.discrete):
        raise InputError(
            f"mass is {inertia.rows}×{inertia.cols}. It must be {n}×{n}, in continuous time."
        )
    own_states = [symbols[name] for name in states]
    rates = [sp.Dummy(signal_name(x.name, 1, base.discrete), real=True) for x in own_states]
    left = rates if inertia is None else inertia * sp.Matrix(rates)
    outputs: dict[str, sp.Expr] = {}
    for i, formula in enumerate(formulas, 1):
        is_signal = formula in symbols.values() and formula.name not in outputs
        taken = {*outputs, *(x.name for x in symbols.values())}
        outputs[formula.name if is_signal else output_name(i, len(formulas), taken)] = formula
    return Dynamics(
        sides=list(zip(left, motion, strict=True)),
        unknowns=[list(pair) for pair in zip(own_states, rates, strict=True)],
        inputs=[[symbols[name]] for name in inputs],
        states=own_states,
        outputs=outputs,
        timebase=base,
        explicit=True,
        mass=inertia,
    )


def _holds_text(value: Any) -> bool:
    return any(isinstance(entry, str) for entry in entries_of(value))


def _label(variable: sp.Expr) -> str:
    if isinstance(variable, sp.Derivative):
        return _label(variable.expr) + "'" * variable.derivative_count
    return str(variable.name)


def _column(read: Reader, value: Any, name: str) -> sp.ImmutableMatrix:
    entries = read.expressions(value, name)
    if min(entries.shape) > 1:
        raise InputError(f"{name} is {entries.rows}×{entries.cols}, and must be a list.")
    return sp.ImmutableMatrix(len(entries), 1, list(entries))


def _variables(read: Reader, value: Any, name: str) -> list[sp.Expr]:
    found = [] if value is None else read.vector(listed_names(value) or value, name)
    for entry in found:
        inner = entry.expr if isinstance(entry, sp.Derivative) else entry
        if not isinstance(inner, (sp.Symbol, AppliedUndef)):
            raise InputError(f"{name} must list symbols, and {text(entry)} is not one.")
    return found


def _from_equations(found: Equations, base: TimeBase) -> Dynamics:
    chains: dict[str, Chain] = {name: [] for name in (*found.unknowns, *found.inputs)}

    def symbol(name: str, order: int) -> sp.Dummy:
        chain = chains[name]
        while len(chain) <= order:
            chain.append(sp.Dummy(signal_name(name, len(chain), base.discrete), real=True))
        return chain[order]

    sides = []
    for left, right in found.sides:
        if varying := {str(x) for x in (left - right).free_symbols} & found.signals.times - {"n"}:
            raise InputError(
                f"The equations depend on the time {min(varying)}. Give a forcing function a "
                "name, as an input."
            )
        terms = found.terms(left, right)
        earliest = min([0, *(order for _, order in terms.values())])
        change = {x: symbol(name, order - earliest) for x, (name, order) in terms.items()}
        sides.append((left.xreplace(change), right.xreplace(change)))
    for _, formula in found.outputs:
        for signal, order in found.terms(formula).values():
            if signal in found.unknowns and order >= len(chains[signal]):
                raise InputError(
                    f"The output holds {signal_name(signal, order, base.discrete)}, which is "
                    "beyond the order of the equations."
                )
    formulas = [
        formula.xreplace({x: symbol(*term) for x, term in found.terms(formula).items()})
        for _, formula in found.outputs
    ]
    unknowns = [chains[name] for name in found.unknowns]
    return Dynamics(
        sides=sides,
        unknowns=unknowns,
        inputs=[chains[name] for name in found.inputs],
        states=[x for chain in unknowns for x in chain[:-1]],
        outputs=dict(zip(found.output_names(), formulas, strict=True)),
        timebase=base,
    )


def _in_order(model: Dynamics, x: Any) -> Dynamics:
    """Put the states in the order of x, which lists all of them or just the unknowns."""
    listed = [_symbol_of(model, key, "x") for key in listed_names(x) or entries_of(x)]
    chains = {chain[0]: chain[:-1] for chain in model.unknowns}
    if all(first in chains for first in listed):
        listed = [state for first in listed for state in chains[first]]
    if len(listed) != len(model.states) or set(listed) != set(model.states):
        names = ", ".join(state.name for state in model.states)
        raise InputError(f"x must list each state of the equations once. They are {names}.")
    return replace(model, states=listed)


def _name_of(model: Dynamics, key: Any) -> str:
    signals, discrete = StandIns(), model.timebase.discrete
    if isinstance(key, str):
        signals.marked(key, discrete)
    elif isinstance(key, (AppliedUndef, sp.Derivative)):
        key = signals.from_sympy(key)
        signals.terms = {x: term for x, term in signals.terms.items() if x == key}
    if len(signals.terms) == 1:
        return signal_name(*next(iter(signals.terms.values())), discrete)
    return plain_name(str(key).strip())


def _by_name(model: Dynamics) -> dict[str, sp.Dummy]:
    plain = [chain[0] for chain in model.unknowns]
    return {plain_name(x.name): x for x in (*model.states, *plain, *model.ports)}


def _symbol_of(model: Dynamics, key: Any, argument: str) -> sp.Dummy:
    known = _by_name(model)
    if (name := _name_of(model, key)) not in known:
        raise InputError(
            f"{argument} names {name}, which is no state or input. Those are {', '.join(known)}. "
            "To give a parameter a value, write it into the model, or use .subs on the result."
        )
    return known[name]


def read_values(model: Dynamics, value: Any, name: str, symbols: list[sp.Dummy]) -> Values:
    """Take a value for each of the symbols, 0 for all, or some of them by name."""
    read = model_reader((), value)
    if isinstance(value, str):
        pairs = [entry.split("=") for entry in entries_of(value)]
        if pairs and all(len(x) == 2 and _name_of(model, x[0]) in _by_name(model) for x in pairs):
            value = {pair[0]: pair[1] for pair in pairs}
    if isinstance(value, Mapping):
        return {
            _symbol_of(model, key, name): read.expression(entry, f"{key} in {name}")
            for key, entry in value.items()
        }
    positions = [x for x in symbols if any(x == chain[0] for chain in model.unknowns)]
    is_scalar = isinstance(value, str) and not set(value) & set("[,;")
    if is_scalar and 1 in (len(symbols), len(positions)) and _is_one_value(value, len(symbols)):
        found = [read.expression(value, name)]  # in which a space multiplies
    else:
        found = read.vector(0 if value is None else value, name)
    if found == [0]:
        return dict.fromkeys(symbols, sp.S.Zero)
    if len(found) != len(symbols) and (len(found) != len(positions) or not found):
        what = "state" if name == "x0" else "input"
        listed = f" ({', '.join(x.name for x in symbols)})" * bool(symbols)
        raise InputError(
            f"{name} has {len(found)} entries, and needs {len(symbols)}: one for each "
            f"{what}{listed}."
        )
    return dict(zip(symbols if len(found) == len(symbols) else positions, found, strict=True))


def _is_one_value(source: str, count: int) -> bool:
    """Tell `m g/k`, the one position of a second-order equation, from its state `pi 0`."""
    return count == 1 or len(source.split()) != count or not source.split()[-1].isdigit()
