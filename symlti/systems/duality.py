"""The two sides of duality: one argument serves controllability and observability."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import reduce

from symlti import algebra
from symlti.algebra import Mat, krylov
from symlti.steps import Term, det, eq, hstack, named, note, rank, show, vstack
from symlti.systems.exact import Plant

_MOST_BLOCKS = 5  # beyond this, [B AB ...] is written with dots
_SMALL = 80  # terms in a matrix whose determinant is worth printing


@dataclass(frozen=True)
class View:
    """Writes an argument about columns and inputs as it stands, or about rows and outputs.

    The algorithms work on `pair`, and the notes show each of its matrices transposed back.
    """

    system: Plant
    dual: bool = False

    @property
    def pair(self) -> Plant:
        return self.system.dual() if self.dual else self.system

    @property
    def A(self) -> Mat:
        return self.system.A.T if self.dual else self.system.A

    @property
    def B(self) -> Mat:
        return self.system.C.T if self.dual else self.system.B

    @property
    def words(self) -> dict[str, str]:
        """The placeholders for a sentence that serves both sides."""
        keys = ("able", "ability", "column", "columns", "row", "rows", "port")
        direct = ("controllable", "controllability", "column", "columns", "row", "rows", "input")
        mirror = ("observable", "observability", "row", "rows", "column", "columns", "output")
        if self.system.discrete:
            direct = ("reachable", *direct[1:])
        return dict(zip(keys, mirror if self.dual else direct, strict=True))

    def name(self, label: str, M: Mat, dual_label: str | None = None) -> Term:
        return named(dual_label or label, M.T) if self.dual else named(label, M)

    def show(self, M: Mat) -> Term:
        return show(M.T if self.dual else M)

    def product(self, *terms: Term) -> Term:
        return reduce(operator.mul, terms[::-1] if self.dual else terms)

    def beside(self, *terms: Term) -> Term:
        return (vstack if self.dual else hstack)(*terms)

    def above(self, *terms: Term) -> Term:
        return (hstack if self.dual else vstack)(*terms)

    def powers(self, k: int) -> list[Term]:
        """Return Aᵏ as the factors of a product: none for k = 0."""
        A = self.name("A", self.A)
        return [A**k if k > 1 else A][:k]

    def rank_step(self, found: int) -> Term:
        """Note the controllability or observability matrix and its rank, and return its name.

        A full rank that depends on parameters comes with the determinant that shows it.
        """
        n, B = self.system.n, self.name("B", self.B, "C")
        M = krylov(self.A, self.B)
        W = self.name(r"\mathcal{C}", M, r"\mathcal{O}")
        blocks = self.beside(*[self.product(*self.powers(k), B) for k in range(n)])
        sides = [blocks] if n <= _MOST_BLOCKS else []
        note(
            "Form the @ability matrix, and find its rank.",
            eq(W, *sides, W.value),
            again="Take the @ability matrix from above, and find its rank.",
            **self.words,
        )
        terms = (x.size()[0] for x in M.flat())
        if M.numeric is None and found == M.cols == n and sum(terms) <= _SMALL:
            note("", eq(det(W), algebra.det(M), "!=", 0))
        note("", eq(rank(W), found))
        return W
