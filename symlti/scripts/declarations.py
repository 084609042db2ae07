"""What `syms` and `assume` say of the parameters."""

from __future__ import annotations

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.reading.grammar.source import Fault, Source, shorten
from symlti.reading.relations import relation
from symlti.scripts.cells import Unknown

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": "≥", "nonpositive": "≤", "nonzero": "≠"}
SETS = frozenset((*_SIGNS, "real", "integer", "rational", "clear"))


class Declarations:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.conditions: list[Boolean] = []
        self.lost: Unknown | None = None  # a statement that may have assumed something
        self._symbols: set[sp.Symbol] = set()

    def copied(self) -> Declarations:
        other = Declarations(self.source)
        other.conditions, other._symbols = list(self.conditions), set(self._symbols)
        other.lost = self.lost
        return other

    def add(self, condition: Boolean) -> None:
        self.conditions += sp.And.make_args(condition)
        self._symbols |= condition.free_symbols

    def restrict(self, values: list[sp.Expr], sets: list[str], position: int) -> None:
        for word in sets:
            if word == "clear" and self._symbols.intersection(values):
                self.conditions = [x for x in self.conditions if not x.has(*values)]
                self._symbols.difference_update(values)
            elif word in _SIGNS:
                for value in values:
                    self.add(relation(value, _SIGNS[word], sp.S.Zero))
            elif word in ("integer", "rational"):
                self.source.remark(
                    f"'{word}' is not used: results hold for all real values", position
                )
            elif word not in SETS:
                raise Fault(f"the set '{shorten(word)}' is not supported")

    def remark_if_assumed(self, symbols: set[sp.Symbol], position: int) -> None:
        if again := self._symbols & symbols:
            self.source.remark(
                f"the earlier assumptions on {min(map(str, again))} are kept, although MATLAB's "
                "assume drops them. Write assumeAlso to keep them in both",
                position,
            )
