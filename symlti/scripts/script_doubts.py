"""What a script leaves in doubt about its system. Each doubt is one warning."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.reading.evaluation.grids import Grid
from symlti.reading.grammar.source import shorten
from symlti.scripts.effects import mentioned
from symlti.scripts.script import Script
from symlti.scripts.system_values import SpaceValue
from symlti.systems.timebase import Period

_DISCRETE = "dlqr|dlqe|dlyap|dare|idare|dstep|dimpulse|dinitial|dlsim|dbode|dnyquist|ddcgain|dgram"
_SAMPLING = {"c2d", "c2dm", "expm", "lqrd"}
_SAY = "Say which with dt= or --dt"


class Doubts:
    def __init__(self, script: Script) -> None:
        self.script, self.variables = script, script.space.variables

    def remark(self, message: str, name: str) -> None:
        self.script.source.remark(message, self.variables[name].position)

    def others(self, chosen: str, names: list[str], position: int) -> None:
        if others := [shorten(name) for name in names if name != chosen]:
            listed = ", ".join(others[:12]) + (", ..." if len(others) > 12 else "")
            message = f"the system is taken from {chosen}. The file also has {listed}"
            self.script.source.remark(f"{message}: choose with name= or --system", position)

    def skipped(self) -> None:
        if self.script.undone is not None:
            message = "the system is the one before this clear, since it is not defined after it"
            self.script.source.remark(message, self.script.undone)
        if places := self.script.skipped:
            lines = list(dict.fromkeys(str(self.script.source.line(at)) for at in places))
            also = f" (as are the lines {', '.join(lines[1:12])})" if lines[1:] else ""
            message = (
                f"this is skipped{also}. It may set variables, but the system uses none of them"
            )
            self.script.source.remark(message, places[0])

    def late_values(self, symbols: set[sp.Symbol]) -> None:
        for name in sorted(map(str, symbols)):
            cell = self.variables.get(name)
            is_set = cell is not None and cell.value != Grid(1, 1, [sp.Symbol(name)])
            is_set &= bool(cell and (cell.compute or cell.value is not None))
            if is_set and name in self.script.space.undeclared and name not in ("s", "z"):
                self.remark(f"{name} is assigned after it is used, so it stays a parameter", name)

    def starts_with_a(self, name: str) -> bool:
        """Tell whether a variable is set by `ss(A, ...)`."""
        call = re.compile(r"[^=]*=\s*ss\s*\(\s*A\s*,")
        return bool(call.match(self.script.code, self.variables[name].position))

    def other_matrices(self, name: str, system: SpaceValue, peek: Callable[[str], Any]) -> None:
        differing = [
            letter
            for letter, matrix in zip("ABCD", system.matrices, strict=True)
            if letter in self.variables
            and self.variables[letter].function not in ("eig", "ctrb")
            and type(value := peek(letter)) is Grid
            and value != matrix
            and (letter == "A" or not value.is_scalar)
        ]
        if differing:
            listed = " and ".join(differing)
            self.remark(
                f"the system is taken from {name}, which has another {listed} than the file", name
            )

    def unused_dt(self, own: Period, given: Period | None) -> None:
        is_idle = "dt" in self.variables and not self.variables["dt"].readers
        if is_idle and own == 0 and given is None:
            self.remark("dt is not used, since the system is made without a period", "dt")

    def _uses_of_dt(self) -> list[set[str]]:
        """Return the names in each other statement that mentions dt."""
        own, texts = self.variables["dt"].position, self.script.written
        others = (texts(x) for x in self.script.statements if x.start != own)
        return [names for text in others if "dt" in text and "dt" in (names := mentioned(text))]

    def is_sampled_later(self, name: str) -> bool:
        """Tell whether dt is the period at which the script samples a continuous system."""
        uses = self._uses_of_dt()
        return not self.variables[name].uses_dt and any(names & _SAMPLING for names in uses)

    def time_step(self, name: str) -> None:
        if not self.variables[name].uses_dt and any("syms" not in x for x in self._uses_of_dt()):
            self.remark(f"dt makes the system discrete, but may be only a time step. {_SAY}", "dt")

    def discrete_functions(self, *names: str) -> None:
        pattern = rf"\b({_DISCRETE})\s*\(\s*(?:{'|'.join(map(re.escape, names))})\b"
        if call := re.search(pattern, self.script.code):
            message = (
                f"the system is taken as continuous, but {call[1]} is for discrete time. {_SAY}"
            )
            self.script.source.remark(message, call.start())
