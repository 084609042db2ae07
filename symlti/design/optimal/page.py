"""The letters of a page about a Riccati equation, once its solution is known."""

from __future__ import annotations

from symlti.design.optimal.letters import Letters
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.riccati import Optimum
from symlti.design.optimal.spectra_notes import Numbers


class Page(Letters):
    """The letters, with the solution. `only_P` says that the gain is no part of the answer."""

    def __init__(self, problem: Quadratic, found: Optimum, sign: int, only_P: bool) -> None:
        super().__init__(problem, sign)
        self.found, self.only_P = found, only_P
        self.numbers = Numbers(found.halves, problem.timebase)
        self.exact_K, self.exact_P = map(self.numbers.exact, (self.own_gain(found.K), found.P))
        self.K = self.numbers.named(self.gain_letter, self.exact_K)
        self.P = self.numbers.named("P", self.exact_P)
