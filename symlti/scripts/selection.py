"""Finding the system among the variables that a script leaves behind."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.names import GLUED, words
from symlti.reading.grammar.source import Fault, shorten
from symlti.reading.relations import relation
from symlti.scripts.cells import Cell, Dependence, Unknown
from symlti.scripts.containers import CellArray, Container
from symlti.scripts.effects import why_not
from symlti.scripts.script import Script
from symlti.scripts.script_doubts import Doubts
from symlti.scripts.system_values import (
    DELAY,
    SpaceValue,
    TransferValue,
    has_delay,
    is_system_value,
)
from symlti.scripts.toolbox_conversions import as_period
from symlti.systems.timebase import Period
from symlti.variables import s, z

# Other letters for A, B, C and D. Besides these, any suffix will do, as in A1, B1, C1.
_NOTATIONS = [tuple(x.split()) for x in ("F G H J", "G H C D", "Phi Gamma C D", "a b c d")]
_PLANTS = [name.lower() for name in ("plant", "P", "Gp", "G", "Gs", "P_motor", "sys", "H")]
_LIKE_A_PLANT = re.compile("(?i:.*plant.*)|P_.+|G_[pP]")
_LIKE_A_CONTROLLER = re.compile("[CKDRU].?|[CK]_.+|G_?c|(?i:.*(?:contr|ctrl|comp|lead|lag|pid).*)")
_VARIABLE = re.compile(r"""\w+\s*=\s*(?:tf|zpk)\s*\(\s*['"][sz]['"][^()]*\)[ \t]*(?:[;,\n]|$)""")
_CLOSED = re.compile(r"sys\s*=\s*ss\s*\(\s*\(?A\s*[-+]\s*B\s*\*")
_CELL = re.compile(r"(\w+)\{[0-9]{1,6}(?:, ?[0-9]{1,6})?\}")
# A call that shows which letters go with A, as ctrb(A, b) or ss2tf(A, b, c, d).
_WITH_A = re.compile(
    r"\b(?:(?:ss2tf|ss2zp|step|impulse|lsim|initial|bode)\s*\(\s*A\s*,\s*(\w+)\s*,\s*(\w+)\s*,\s*(\w+)"
    r"|(?:ctrb|place|acker|d?lqr)\s*\(\s*A\s*,\s*(\w+))\s*[,)]"
)
# After `[V, D] = eig(A)` or `C = ctrb(A, B)`, the letter no longer names a part of the system.
_REUSING = words("eig eigs jordan svd schur qr lu ctrb obsv det rank poly text pidtune")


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
    """Chooses the system, and refuses one that needs an unknown variable.

    `name` and `dt` are the user's word, where the script leaves a doubt.
    """

    def __init__(self, script: Script, name: str | None = None, dt: Period | None = None) -> None:
        self.script, self.name, self.given_dt = script, name, dt
        self.space, self.variables = script.space, script.space.variables
        self.doubts = Doubts(script)
        self.used: list[Cell] = []
        self.chosen = ""

    def problem(self) -> Problem:
        if self.script.cleared and not self.has_a_candidate():
            self.script.undo_clear()
            return Selection(self.script, self.name, self.given_dt).problem()
        problem = self.unnamed() if self.name is None else self.named(self.name)
        # Poles that could not be computed, as in `poles = eig(A)`, ask for nothing.
        is_found = self.variables.get("poles", Cell(0)).function in ("eig", "roots", "pole")
        if not is_found and type(poles := self.peek("poles")) is Grid:
            if min(poles.rows, poles.columns) > 1:
                raise Fault("poles must be a row or a column", self.variables["poles"].position)
            problem = replace(problem, poles=list(poles.entries))
            self.used.append(self.variables["poles"])
        if self.script.declared.lost:
            raise self.refusal("the assumptions", self.script.declared.lost)
        parts = [problem.A, problem.B, problem.C, problem.D, problem.G, problem.dt]
        symbols: set[sp.Symbol] = set()
        for part in [*parts, *(problem.poles or ())]:
            for entry in set(part.values()) if isinstance(part, sp.MatrixBase) else [part]:
                symbols |= getattr(entry, "free_symbols", set())
        self.doubts.late_values(symbols)
        self.doubts.skipped()
        if self.name is None:
            self.doubts.others(self.chosen, self.system_names(), self.used[0].position)
        return replace(problem, assuming=self.assumptions(symbols, problem.G is not None))

    def has_a_candidate(self) -> bool:
        """Tell whether anything since the last `clear` may be the system."""
        if self.name is not None:
            return self.name.partition("{")[0] in self.variables
        is_named = any(re.match("A|[aFG]$|Phi$|sys$|(?i:num)", x) for x in self.variables)
        return bool(is_named or self.system_names() or self.script.shown or self.space.outside)

    def refusal(self, what: str, unknown: Unknown) -> Fault:
        """Return the fault that made a part of the system unknown."""
        cause = unknown.cause
        line = self.script.source.line(unknown.position)
        verb = "depend" if what.endswith("assumptions") else "depends"
        if self.script.code.startswith(what, unknown.position) and "not run" not in cause.message:
            return cause
        return type(cause)(f"{cause.message}, and {what} {verb} on line {line}", cause.position)

    def cell(self, name: str) -> Cell | None:
        """Return a variable as it was before its letter was used for something else."""
        cell = self.variables.get(name)
        is_letter = name in ("B", "C", "D") and name != self.name and "A" in self.variables
        while cell and is_letter and (cell.function in _REUSING or cell.is_system):
            if cell.is_system and not isinstance(
                self.space.force(cell), (Unknown, TransferValue, SpaceValue)
            ):
                break
            cell = cell.previous
        return cell

    def peek(self, name: str) -> Any:
        """Return the value of a variable, which may be unknown. `syms C` defines no matrix."""
        cell = self.cell(name)
        value = None if cell is None else self.space.force(cell)
        if cell and isinstance(value, CellArray) and name != "poles":
            value = self.first_in(value, cell.position)
        if cell and isinstance(value, Container):
            value = Unknown(
                Fault(value.misuse(shorten(name)).message, cell.position), cell.position
            )
        return None if type(value) is Grid and value.entries == [sp.Symbol(name)] else value

    def first_in(self, array: CellArray, position: int) -> Any:
        """Return the first cell that is filled."""
        item = next((array.items[int(k)] for k in array.places.entries if k), array)
        if isinstance(item, Dependence):
            return item.unknown
        return Unknown(item, position) if isinstance(item, Fault) else item

    def known(self, name: str) -> Grid | None:
        """Return a variable that the system needs, if the script has it."""
        if isinstance(value := self.peek(name), Unknown):
            raise self.refusal(name, value)
        if value is not None and (cell := self.cell(name)):
            self.used.append(cell)
            if isinstance(cell.value, CellArray) and len(cell.value.places.entries) > 1:
                advice = f'choose another as with name="{name}{{2}}"'
                self.doubts.remark(
                    f"{name} is a cell array, and its first entry is taken: {advice}", name
                )
        return value

    def system_names(self) -> list[str]:
        """Return the variables that look like systems, in the order of the file."""
        found = [(x.position, name) for name, x in self.variables.items() if x.is_system]
        return [
            name
            for at, name in sorted(found)
            if name not in ("s", "z")
            and self.variables[name].function != "@"
            and not _VARIABLE.match(self.script.code, at)
        ]

    def is_system(self, name: str) -> bool:
        value = self.peek(name)
        if not isinstance(value, Grid) or is_system_value(value):
            return is_system_value(value) and value.entries not in ([s], [z])
        self.space.math.spend(len(value.entries) / 20)
        return any(not x.is_Atom and x.has(s, z) for x in set(value.entries))

    def named(self, name: str) -> Problem:
        if (indexed := _CELL.fullmatch(name)) and indexed[1] in self.variables:
            self.variables[name] = self.script.content_of(name)
        if name in ("A", *[x[0] for x in self.notations()]) and not self.is_system(name):
            return self.from_letters(
                next((x for x in self.notations() if x[0] == name), tuple("ABCD"))
            )
        if self.peek(name) is None:
            listed = ", ".join(self.system_names()) or "none by name"
            raise Fault(f"it has no variable {shorten(name)}. Its systems are: {listed}")
        return self.from_variable(name)

    def unnamed(self) -> Problem:
        try:
            return self.system()
        except Fault as fault:
            if fault.message == DELAY:  # the script may have approximated it
                for name in self.system_names():
                    if self.variables[name].function == "pade" and self.is_system(name):
                        self.used = []
                        return self.from_variable(name)
            others = [x for x in self.system_names() if x != self.chosen and self.is_system(x)]
            if others:
                listed = ", ".join(map(shorten, others[:12]))
                fault.message += f". The file also has {listed}: choose with name= or --system"
            raise

    def system(self) -> Problem:
        if (name := self.state_space_name()) is not None:
            return self.from_variable(name)
        if self.peek("A") is not None and not self.is_other_than_a_system("A"):
            return self.from_letters(tuple("ABCD"))
        for name in ("G", "sys"):
            if isinstance(self.peek(name), Unknown) and self.variables[name].is_system:
                if plant := self.plant_of(name):
                    return self.from_variable(plant)
                self.known(name)
            if self.is_system(name):
                return self.from_variable(name)
        names = sorted(self.system_names(), key=self.likelihood)
        if found := next((name for name in names if self.is_system(name)), None):
            # A plant that could not be read is not replaced by the controller after it.
            for name in names[: names.index(found)]:
                if name.lower() in _PLANTS:
                    self.known(name)
            return self.from_variable(found)
        return self.without_a_system_variable(names)

    def plant_of(self, name: str) -> str | None:
        """Return the plant of a loop that cannot be read, as when `rlocfind` gave its gain."""
        cell = self.variables[name]
        sources = _sources(cell) if cell.is_derived else set()
        names = [x for x in self.system_names() if self.variables[x] in sources]
        plain = [x for x in names if not any(self.likelihood(x)[:2])]
        first = min(plain, key=self.likelihood, default=None)
        return first if first and self.is_system(first) else None

    def likelihood(self, name: str) -> tuple[bool, bool, int]:
        """The plant is written down and not derived, and is often called so."""
        cell = self.variables[name]
        is_controller = cell.function in ("pid", "pidstd") or _LIKE_A_CONTROLLER.fullmatch(name)
        rank = 5 if _LIKE_A_PLANT.fullmatch(name) else len(_PLANTS)
        rank = _PLANTS.index(name.lower()) if name.lower() in _PLANTS[:5] else rank
        return cell.is_derived, bool(is_controller), rank

    def state_space_name(self) -> str | None:
        """Return the variable that holds the system, if `ss` made it from matrices."""
        made = [x for x in self.system_names() if self.variables[x].function == "ss"]
        made = [x for x in made if not self.variables[x].is_derived or self.doubts.starts_with_a(x)]
        history = _history(self.variables.get("sys"))
        was_made = "sys" in made or any(x.function == "ss" and not x.is_derived for x in history)
        if was_made and isinstance(self.peek("sys"), Unknown):
            # As in ss(A - B*K, B, C, D) with a gain that cannot be had: the plant is still there.
            is_loop = _CLOSED.match(self.script.code, self.variables["sys"].position)
            if not (is_loop and isinstance(self.peek("A"), Grid)):
                return "sys"
        elif was_made and self.is_system("sys"):
            return "sys"
        A = self.peek("A")
        if A is None and "G" in self.variables:
            return "G" if "G" in made else None
        if not isinstance(A, Grid):
            return min(made, key=self.likelihood, default=None) if A is None else None
        own = [x for x in made if "A" in self.variables[x].scope]
        values = {x: self.peek(x) for x in made if x in own or not self.variables[x].is_derived}
        matching = [
            x for x, v in values.items() if isinstance(v, SpaceValue) and v.matrices[0] == A
        ]
        failed = [x for x in own if isinstance(values[x], Unknown) and self.doubts.starts_with_a(x)]
        return "G" if "G" in matching else next(iter(matching or failed), None)

    def is_other_than_a_system(self, name: str) -> bool:
        """Tell whether A is an area, a list of coefficients or the like, beside a system."""
        A, others = self.peek(name), [x for x in self.system_names() if x != name]
        if self.is_system(name):
            return is_system_value(A) or (
                not any(x in self.variables for x in "BC") and A.is_scalar
            )
        if isinstance(A, Unknown):
            return "B" not in self.variables and any(map(self.is_system, others))
        if not A.is_scalar:
            return A.rows != A.columns and (bool(others) or self.has_lists())
        if "G" in others and self.is_system("G"):
            return True
        is_whole = "B" in self.variables and "C" in self.variables
        return not is_whole and (bool(others) or self.has_lists() or any(self.notations()))

    def has_lists(self) -> bool:
        return "num" in self.variables and "den" in self.variables

    def notations(self) -> Iterator[tuple[str, ...]]:
        """Yield the other names that a square matrix and an input matrix for it go by."""
        suffixes = [name[1:] for name in self.variables if name[0] == "A" and name[1:]]
        for names in [*_NOTATIONS, *(tuple(x + suffix for x in "ABCD") for suffix in suffixes)]:
            if names[0] in self.variables and names[1] in self.variables:
                A, B = self.peek(names[0]), self.peek(names[1])
                fit = type(A) is type(B) is Grid and A.rows == A.columns == B.rows > 1
                if fit and not self.is_system(names[0]):
                    yield names

    def without_a_system_variable(self, names: list[str]) -> Problem:
        if notation := next(self.notations(), None):
            return self.from_letters(notation)
        for cell in self.script.shown:
            if is_system_value(self.space.force(cell)):
                self.variables["ans"] = cell
                return self.from_variable("ans")
        for num in [name for name in self.variables if name.lower().startswith("num")]:
            ending = num[3:].replace("erator", "ominator")
            if (den := {"num": "den", "Num": "Den"}.get(num[:3], "DEN") + ending) in self.variables:
                return self.from_lists(num, den)
        for name in ["G", "sys", "A", *names]:
            if (
                (value := self.known(name)) is not None
                and name != "A"
                and (name not in names or is_system_value(value))
            ):
                return self.from_variable(name)
        raise self.no_system()

    def no_system(self) -> Fault:
        causes = [self.space.outside, *map(self.space.force, self.script.shown)]
        if call := re.search(r"\b(sim|linmod|open_system|load_system)\s*\(", self.script.code):
            return Fault(
                f"it defines no system, and {why_not('sim').partition(': ')[2]}", call.start()
            )
        if cause := next((x.cause for x in causes if isinstance(x, Unknown)), None):
            return type(cause)(f"{cause.message}, and no other line defines A or G", cause.position)
        return Fault("it defines no system. Assign to A and B, or to G")

    def from_variable(self, name: str) -> Problem:
        value, position = self.known(name), self.variables[name].position
        assert value is not None
        self.chosen = name
        if isinstance(value, SpaceValue):
            self.doubts.other_matrices(name, value, self.peek)
            self.doubts.unused_dt(value.dt, self.given_dt)
            if self.given_dt is None and value.dt == 0:
                self.doubts.discrete_functions(name, "A")
            dt = value.dt if self.given_dt is None else self.given_dt
            return self.from_matrices(list(value.matrices), dt)
        if has_delay(value):
            raise Fault(DELAY, position)
        symbols = set().union(*(entry.free_symbols for entry in set(value.entries)))
        if isinstance(value, TransferValue) and (value.dt != 0 or s in symbols):
            self.doubts.unused_dt(dt := value.dt, self.given_dt)
            dt = self.given_dt if self.given_dt is not None else dt
        else:
            dt = self.dt(name)
            dt = (
                True
                if dt == 0 and z in symbols and s not in symbols and self.given_dt is None
                else dt
            )
        if dt != 0 and s in symbols:
            mixed = (
                "mixes different time bases"
                if z in symbols
                else "is in s, but dt makes it discrete: use z"
            )
            if z not in symbols or isinstance(value, TransferValue):
                raise Fault(f"{shorten(name)} {mixed}", position)
        for symbol in sorted(map(str, symbols)):
            glued = GLUED.fullmatch(symbol)
            if glued and symbol in self.space.undeclared and glued[2] == ("s" if dt == 0 else "z"):
                advice = f"write {glued[1]}*{glued[2]} for the product, or declare it with syms"
                self.doubts.remark(f"{symbol} is read as one parameter; {advice}", name)
        return Problem(G=value.to_sympy(), dt=dt)

    def from_lists(self, *names: str) -> Problem:
        if any(isinstance(self.space.force(self.variables[x]), CellArray) for x in names):
            self.variables["ans"] = self.script.transfer_of(*names)
            return self.from_variable("ans")
        lists = [self.known(name) for name in names]
        if not all(type(x) is Grid and min(x.rows, x.columns) == 1 for x in lists):
            raise self.no_system()
        systems = self.space.systems
        dt = systems.period_of(lists[1]) if self.given_dt is None else self.given_dt
        if self.given_dt is None and dt == 0:
            self.doubts.discrete_functions(*names)
        num, den = (systems.polynomial(x.entries, dt) for x in lists if x)
        self.chosen = "/".join(names)
        return Problem(G=systems.ratio(num, den, dt).to_sympy(), dt=dt)

    def letters_with_a(self) -> tuple[str, ...]:
        """Return the names of A, B, C and D, with "" for a part that is missing."""
        names, A = list("ABCD"), self.peek("A")
        if type(A) is not Grid or A.rows < 2:
            return tuple(names)
        for k in (1, 2):  # a friction B or a capacitance C that A is made of
            is_scalar = type(value := self.peek(names[k])) is Grid and value.is_scalar
            if is_scalar and self.variables[names[k]] in _sources(self.variables["A"]):
                names[k] = ""
        if names[1] not in self.variables:
            for call in _WITH_A.finditer(self.script.code):
                for k, name in enumerate(filter(None, call.groups()), 1):
                    value = self.peek(name) if names[k] not in self.variables else None
                    if type(value) is Grid and (
                        k == 3 or (value.rows, value.columns)[k - 1] == A.rows
                    ):
                        names[k] = name
        return tuple(names)

    def from_letters(self, names: tuple[str, ...]) -> Problem:
        names = self.letters_with_a() if names == tuple("ABCD") else names
        grids = [self.known(name) for name in names]
        for name, grid in zip(names, grids, strict=True):
            if is_system_value(grid):
                raise Fault(f"{name} must be a matrix, not a system", self.variables[name].position)
        self.chosen = ", ".join(name for name, grid in zip(names, grids, strict=True) if grid)
        dt = self.dt(names[0])
        if names[0] != "A" and self.name is None:
            time = (
                ""
                if self.given_dt is not None or dt != 0
                else ", in continuous time unless you give dt"
            )
            self.doubts.remark(
                f"{self.chosen} are taken as the matrices of the system{time}", names[0]
            )
        elif dt == 0 and self.given_dt is None:
            self.doubts.discrete_functions(names[0])
        return self.from_matrices(grids, dt)

    def from_matrices(self, grids: list[Grid | None], dt: Period) -> Problem:
        A, B, C, D = (
            grid.to_sympy() if grid and (grid.rows or grid.columns or index == 0) else None
            for index, grid in enumerate(grids)
        )
        return Problem(A, B, C, D, dt=dt)

    def dt(self, name: str) -> Period:
        """Return the period of a system that does not carry one."""
        if self.given_dt is not None:
            return self.given_dt
        if self.variables[name].function == "tf2ss":  # its lists may also make a discrete tf
            lists = _sources(self.variables[name])
            for cell in self.variables.values():
                if cell.function == "tf" and len(lists.intersection(cell.needs)) > 1:
                    self.space.force(cell)
            direct = {x for call in self.variables[name].needs for x in call.needs}
            periods = {self.space.systems.period_of(x.value) for x in direct} - {0}
            if len(periods) == 1:
                return periods.pop()
        if (own := self.space.systems.period_of(self.peek(name))) != 0:
            return own
        if "dt" not in self.variables or self.doubts.is_sampled_later(name):
            return 0
        self.doubts.time_step(name)
        if (grid := self.known("dt")) is None:
            return sp.Symbol("dt")
        try:
            if type(grid) is not Grid or not grid.is_scalar:
                raise Fault(f"dt must be one value, not a {grid.shape} matrix")
            return as_period(grid.entries[0])
        except Fault as fault:
            raise Fault(fault.message, self.variables["dt"].position) from None

    def assumptions(self, symbols: set[sp.Symbol], is_transfer: bool) -> Boolean:
        """Return the assumptions that bear on `symbols`, directly or through one another."""
        divisors = set().union(*(cell.divisors for cell in self.used))
        conditions = self.script.declared.conditions + [
            relation(determinant, "≠", sp.S.Zero)
            for determinant in divisors
            # The determinant of sI - A is a denominator of G, and says nothing of the parameters.
            if not (determinant.has(s, z) and (is_transfer or not symbols & {s, z}))
        ]
        kept = [condition for condition in conditions if not condition.free_symbols]
        mentions: dict[sp.Symbol, list[Boolean]] = {}
        for condition in conditions:
            for symbol in condition.free_symbols:
                mentions.setdefault(symbol, []).append(condition)
        seen: set[Boolean] = set()
        pending = [*symbols, *(x for d in divisors for x in d.free_symbols)]
        while pending:
            for condition in mentions.pop(pending.pop(), ()):
                if condition not in seen:
                    seen.add(condition)
                    pending += condition.free_symbols
        return sp.And(*kept, *seen)


def _sources(cell: Cell) -> set[Cell]:
    """Return the cells that one is computed from, directly or not."""
    found: set[Cell] = set()
    pending = [cell]
    while pending:
        new = set(pending.pop().needs) - found
        found |= new
        pending += new
    return found


def _history(cell: Cell | None) -> Iterator[Cell]:
    while cell is not None:
        yield cell
        cell = cell.previous
