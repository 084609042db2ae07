"""Finding the system among the variables that a script leaves behind."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.names import GLUED
from symlti.reading.grammar.source import Fault, shorten
from symlti.reading.relations import relation
from symlti.scripts.constructors import Model, S, Z
from symlti.scripts.script import Script
from symlti.scripts.workspace import Unknown


@dataclass(frozen=True)
class Problem:
    """What a problem file defines: `A` and perhaps `B`, `C` and `D`, or else `G`.

    `G` is in the plain symbol s, or z if `dt` is not 0. `dt` is 0, True or a period.
    """

    A: sp.ImmutableMatrix | None = None
    B: sp.ImmutableMatrix | None = None
    C: sp.ImmutableMatrix | None = None
    D: sp.ImmutableMatrix | None = None
    G: sp.ImmutableMatrix | None = None
    dt: Any = 0
    poles: list[sp.Expr] | None = None
    assuming: Boolean = sp.true


class Selection:
    """Chooses among `sys`, `A` and `G`, and refuses a system that needs an unknown variable."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self.space = script.space
        self.used: set[str] = set()

    def problem(self) -> Problem:
        problem = self.system()
        poles = self.space.variables.get("poles")
        # Poles that could not be computed, as in `poles = eig(A)`, ask for nothing.
        if isinstance(poles, Grid):
            if min(poles.rows, poles.columns) > 1:
                raise Fault("poles must be a row or a column", self.script.positions["poles"])
            problem = replace(problem, poles=list(poles.entries))
            self.used.add("poles")
        if self.script.lost_assumption:
            raise self.refusal("the assumptions", self.script.lost_assumption)
        parts = [problem.A, problem.B, problem.C, problem.D, problem.G, problem.dt]
        symbols: set[sp.Symbol] = set()
        for part in [*parts, *(problem.poles or ())]:
            for entry in set(part.values()) if isinstance(part, sp.MatrixBase) else [part]:
                symbols |= getattr(entry, "free_symbols", set())
        if problem.G is None and symbols & self.space.periods.keys():
            raise Fault("the matrices of the system hold a transfer function")
        self.remark_on_late_values(symbols)
        return replace(problem, assuming=self.assumptions(symbols, problem.G is not None))

    def refusal(self, what: str, unknown: Unknown) -> Fault:
        """Return the fault that made a part of the system unknown."""
        cause = unknown.cause
        line = self.script.source.line(unknown.position)
        verb = "depend" if what.endswith("assumptions") else "depends"
        is_own = what in self.script.positions and self.script.code.startswith(
            what, unknown.position
        )
        if is_own and "not run" not in cause.message:
            return cause
        return type(cause)(f"{cause.message}, and {what} {verb} on line {line}", cause.position)

    def known(self, name: str) -> Grid | None:
        """Return a variable that the system needs, if the script has it."""
        value = self.space.variables.get(name)
        if isinstance(value, Unknown):
            raise self.refusal(name, value)
        if name in self.space.models:
            raise Fault(f"{name} must be a matrix, not a system", self.script.positions[name])
        self.used.add(name)
        # `syms C` makes a parameter, such as a capacitance. It defines no matrix.
        is_parameter = value is not None and value.entries == [sp.Symbol(name)]
        return None if is_parameter else value

    def remark(self, message: str, name: str) -> None:
        self.script.source.remark(message, self.script.positions[name])

    def system(self) -> Problem:
        variables, models = self.space.variables, self.space.models
        if (name := self.model_name()) is not None:
            return self.from_model(name, models[name])
        has_a = "A" in variables and (isinstance(variables["A"], Unknown) or self.known("A"))
        if has_a and not (self.is_mere_constant() and "G" in variables):
            if isinstance(G := variables.get("G"), Grid) and self.is_transfer(G):
                self.remark("the system is taken from A, so G is not used", "G")
            return self.from_matrices([self.known(name) for name in "ABCD"], self.dt())
        return self.from_transfer(self.transfer_name())

    def is_mere_constant(self) -> bool:
        """Tell whether A is a number like the area in `G = 1/(A*s + 1)`, not a system."""
        A, G = self.space.variables["A"], self.space.variables.get("G")
        if not (isinstance(A, Grid) and A.is_scalar):
            return False
        if isinstance(G, Grid) and self.is_transfer(G):
            if "B" in self.space.variables:
                self.remark("the system is taken from G, and A and B as constants", "G")
            return True
        return isinstance(G, Unknown) and "B" not in self.space.variables

    def model_name(self) -> str | None:
        """Return the variable that holds the system, if `ss` made it."""
        variables, models = self.space.variables, self.space.models
        A = variables.get("A")
        matching = [name for name, model in models.items() if model.matrices[0] == A]
        if "sys" in models:
            if A is not None and "sys" not in matching:
                self.remark("the system is taken from sys, whose A is not the variable A", "sys")
            return "sys"
        for name in sorted(self.script.made_from_a):
            if isinstance(unknown := variables.get(name), Unknown) and (
                name == "sys" or not matching
            ):
                raise self.refusal(name, unknown)
        is_defined = A is not None or "G" in variables
        if "G" in models and (A is None or "G" in matching):
            return "G"
        candidates = matching if is_defined else list(models)
        if any(models[name] != models[candidates[0]] for name in candidates):
            raise self.several(candidates)
        return candidates[0] if candidates else None

    def several(self, names: list[str]) -> Fault:
        listed = ", ".join(map(shorten, names[:6]))
        return Fault(f"there are several systems ({listed}). Name the one that you mean sys")

    def from_model(self, name: str, model: Model) -> Problem:
        for letter, matrix in zip("BCD", model.matrices[1:], strict=True):
            value = self.space.variables.get(letter)
            if isinstance(value, Grid) and value != matrix and not value.is_scalar:
                message = f"the system is taken from {name}, whose {letter} is not the variable"
                self.remark(f"{message} {letter}", name)
        self.remark_on_unused_dt(model.dt)
        self.used = {name}
        return self.from_matrices(list(model.matrices), model.dt)

    def from_matrices(self, grids: list[Grid | None], dt: Any) -> Problem:
        A, B, C, D = (
            grid.to_sympy() if grid and (grid.rows or grid.columns or index == 0) else None
            for index, grid in enumerate(grids)
        )
        return Problem(A, B, C, D, dt=0 if dt == 0 else dt)

    def dt(self) -> Any:
        grid = self.known("dt")
        if grid is None:
            return sp.Symbol("dt") if "dt" in self.space.variables else 0
        position = self.script.positions["dt"]
        if not grid.is_scalar:
            raise Fault(f"dt must be one value, not a {grid.shape} matrix", position)
        if self.script.dt_is_a_step:
            message = "dt makes the system discrete. If it is only a time step, rename it"
            self.remark(message, "dt")
        try:
            return self.space.period(grid.entries[0])
        except Fault as fault:
            raise Fault(fault.message, position) from None

    def remark_on_unused_dt(self, dt: Any) -> None:
        if "dt" in self.space.variables and dt == 0:
            self.remark("dt is not used, since the system is made without a period", "dt")

    def is_transfer(self, grid: Grid) -> bool:
        variables = (S, Z, *self.space.periods)
        self.space.math.spend(len(grid.entries) / 20 + len(variables))
        return any(not x.is_Atom and x.has(*variables) for x in set(grid.entries))

    def transfer_name(self) -> str:
        variables = self.space.variables
        for name in ("G", "sys"):
            if name in variables and self.known(name) is not None:
                return name
        names = [n for n, x in variables.items() if isinstance(x, Grid) and self.is_transfer(x)]
        if len(names) > 1:
            raise self.several(names)
        if names:
            return names[0]
        unknowns = [x for x in [self.space.outside, *variables.values()] if isinstance(x, Unknown)]
        if unknowns:
            cause = unknowns[0].cause
            raise type(cause)(f"{cause.message}, and no other line defines A or G", cause.position)
        raise Fault("it defines no system. Assign to A and B, or to G")

    def from_transfer(self, name: str) -> Problem:
        grid, position = self.known(name), self.script.positions[name]
        assert grid is not None
        self.used = {name}
        symbols = set().union(*(entry.free_symbols for entry in set(grid.entries)))
        clocks = [z for z in self.space.periods if z in symbols]
        if len(clocks) > 1 or (clocks and symbols & {S, Z}):
            raise Fault(f"{shorten(name)} mixes different time bases", position)
        if clocks:
            math, dt = self.space.math, self.space.periods[clocks[0]]
            grid = math.each(lambda entry: math.substitute(entry, {clocks[0]: Z}), grid)
        elif S in symbols and self.space.has_continuous_tf:
            self.remark_on_unused_dt(dt := 0)
        else:
            dt = self.dt()
            if dt == 0 and Z in symbols and S not in symbols:
                dt = True
            elif dt != 0 and S in symbols and Z not in symbols:
                raise Fault(f"{shorten(name)} is in s, but dt makes it discrete: use z", position)
        for symbol in sorted(map(str, symbols)):
            glued = GLUED.fullmatch(symbol)
            if glued and symbol in self.space.undeclared and glued[2] == ("s" if dt == 0 else "z"):
                advice = f"write {glued[1]}*{glued[2]} for the product, or declare it with syms"
                self.remark(f"{symbol} is read as one parameter; {advice}", name)
        return Problem(G=grid.to_sympy(), dt=0 if dt == 0 else dt)

    def remark_on_late_values(self, symbols: set[sp.Symbol]) -> None:
        for symbol in sorted(symbols, key=str):
            value = self.space.variables.get(symbol.name)
            is_set = isinstance(value, Grid) and value.entries != [symbol]
            if is_set and symbol.name in self.space.undeclared and symbol not in (S, Z):
                message = f"{symbol} is assigned after it is used, so it stays a parameter"
                self.remark(message, symbol.name)

    def assumptions(self, symbols: set[sp.Symbol], is_transfer: bool) -> Boolean:
        """Return the assumptions that bear on `symbols`, directly or through one another."""
        conditions = self.script.assumptions + [
            relation(determinant, "≠", sp.S.Zero)
            for name in self.used
            for determinant in self.space.divisors.get(name, ())
            # The determinant of sI - A is a denominator of G, and says nothing of the parameters.
            if not (is_transfer and determinant.has(S, Z, *self.space.periods))
        ]
        kept = [condition for condition in conditions if not condition.free_symbols]
        mentions: dict[sp.Symbol, list[Boolean]] = {}
        for condition in conditions:
            for symbol in condition.free_symbols:
                mentions.setdefault(symbol, []).append(condition)
        seen: set[Boolean] = set()
        pending = list(symbols)
        for name in self.used:
            pending += [x for d in self.space.divisors.get(name, ()) for x in d.free_symbols]
        while pending:
            for condition in mentions.pop(pending.pop(), ()):
                if condition not in seen:
                    seen.add(condition)
                    pending += condition.free_symbols
        return sp.And(*kept, *seen)
