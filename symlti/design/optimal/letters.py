"""The letters of a page about a Riccati equation, for a regulator or, transposed, a filter."""

from __future__ import annotations

from symlti.algebra import Mat
from symlti.design.optimal.problems import Quadratic
from symlti.steps import Term, group, named


class Letters:
    """Terms for the matrices of the regulator's formulas. In a filter's, `A` is written Aᵀ."""

    def __init__(self, problem: Quadratic, sign: int = -1) -> None:
        self.problem, self.sign, self.dual = problem, sign, problem.dual
        self.discrete, self.crossed = problem.timebase.discrete, problem.has_cross_term
        self.A, self.At = self.pair("A", "A", problem.A)
        self.B, self.Bt = self.pair("B", "C", problem.B)
        self.Q, self.R = named("W" if self.dual else "Q", problem.Q), named("R", problem.R)
        self.N = named("M" if self.dual else "N", problem.N)
        self.bare_A, self.bare_At, self.bare_Q = self.A, self.At, self.Q
        if self.crossed:
            A, _, Q = problem.uncrossed
            self.bare_A, self.bare_At = self.pair(r"\bar{A}", r"\bar{A}", A)
            self.bare_Q = named(r"\bar{W}" if self.dual else r"\bar{Q}", Q)

    def pair(self, label: str, dual_label: str, M: Mat) -> tuple[Term, Term]:
        """Return the terms for M and for its transpose."""
        if self.dual:
            name = named(dual_label, M.T)
            return name.T, name
        return named(label, M), named(label, M).T

    def motion(self, P: Term) -> Term:
        return self.At * P * self.A - P if self.discrete else self.At * P + P * self.A

    def weight(self, P: Term) -> Term:
        return group(self.R + self.Bt * P * self.B) if self.discrete else self.R

    def row(self, P: Term) -> Term:
        """Return BᵀP + Nᵀ, or in discrete time BᵀPA + Nᵀ."""
        product = self.Bt * P * self.A if self.discrete else self.Bt * P
        return group(product + self.N.T) if self.crossed else product

    def column(self, P: Term) -> Term:
        product = self.At * P * self.B if self.discrete else P * self.B
        return group(product + self.N) if self.crossed else product

    def quadratic(self, P: Term) -> Term:
        return self.column(P) * self.weight(P).inv() * self.row(P)

    def gain(self, P: Term) -> Term:
        if self.dual:
            return self.column(P) * self.weight(P).inv()
        formula = self.weight(P).inv() * self.row(P)
        return formula if self.sign < 0 else -formula

    def own_gain(self, K: Mat) -> Mat:
        """Return the user's gain, given that of u = -Kx."""
        return K.T if self.dual else K * -self.sign

    @property
    def gain_letter(self) -> str:
        return "L" if self.dual else "K"

    def loop(self, K: Term) -> Term:
        if self.dual:
            return self.At - K * self.Bt
        return self.A - self.B * K if self.sign < 0 else self.A + self.B * K
