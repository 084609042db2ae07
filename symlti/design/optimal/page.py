"""The letters of a page about a Riccati equation, once its solution is known."""

from __future__ import annotations

from functools import cached_property

from symlti.design.optimal.letters import Letters
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.riccati import Optimum
from symlti.design.optimal.spectra_notes import Numbers
from symlti.steps import Term


class Page(Letters):
    """The letters, with the solution. `only_P` says that the gain is no part of the answer."""

    def __init__(self, problem: Quadratic, found: Optimum, sign: int, only_P: bool) -> None:
        super().__init__(problem, sign)
        self.found, self.only_P = found, only_P
        self.numbers = Numbers(found.halves, problem.timebase)

    @cached_property
    def P(self) -> Term:
        return self.numbers.named("P", self.found.P)

    @cached_property
    def K(self) -> Term:
        return self.numbers.named(self.gain_letter, self.own_gain(self.found.K))
