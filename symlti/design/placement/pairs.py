"""The pair (A, B) or (A, C) that a gain is designed for, with the letters that it has on a page."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from symlti.algebra import Mat, Poly, current
from symlti.design.plants import signed
from symlti.steps import Term, named
from symlti.systems.duality import View
from symlti.systems.exact import Plant

_LABEL = re.compile(r"(?P<stem>[^_^(]+)(?:_\{?(?P<index>[\w,]+)\}?)?(?P<rest>.*)")


def _tagged(label: str, tag: str) -> str:
    """Return the label with one more subscript: T^{-1} becomes T_{c}^{-1}."""
    if not tag or (found := _LABEL.fullmatch(label)) is None:
        return label
    index = tag if found["index"] is None else f"{found['index']},{tag}"
    return f"{found['stem']}_{{{index}}}{found['rest']}"


@dataclass(frozen=True)
class Pair(View):
    """A view whose page may hold several designs, so that no letter may serve two of them.

    `letters` replaces the labels A, B, C, K and L, and `tag` is a subscript on all others. `sign`
    is that of u = ±Kx on the page: the algorithms always find the gain of u = -Kx.
    """

    sign: int = -1
    letters: tuple[tuple[str, str], ...] = ()
    tag: str = ""

    def label(self, label: str) -> str:
        return dict(self.letters).get(label) or _tagged(label, self.tag)

    def name(self, label: str, M: Mat, dual_label: str | None = None) -> Term:
        return super().name(self.label(label), M, self.label(dual_label or label))

    def polynomial(self, p: Poly, label: str = r"\varphi") -> Term:
        return named(self.label(label) + "(@x)", p, x=current().variable)

    @property
    def matrices(self) -> tuple[Term, Term]:
        return self.name("A", self.A), self.name("B", self.B, "C")

    def gain(self, K: Mat, label: str = "K", dual_label: str = "L") -> Term:
        return self.name(label, signed(K, self.sign), dual_label)

    def turned(self, formula: Term) -> Term:
        """Return the formula for the gain on the page, from that for u = -Kx."""
        return formula if self.sign < 0 else -formula

    def closed(self, gain: Term, A: Term | None = None, B: Term | None = None) -> Term:
        """Return A - BK, A + BK or A - LC."""
        A, B = (self.matrices[i] if M is None else M for i, M in enumerate((A, B)))
        return A - self.product(B, gain) if self.sign < 0 else A + self.product(B, gain)

    def part(self, A: Mat, B: Mat) -> Pair:
        """Return the pair on the controllable or the observable part."""
        tag, system = "o" if self.dual else "c", Plant(A, B, timebase=self.system.timebase)
        letters = tuple((x, _tagged(self.label(x), tag)) for x in "ABCKL")
        system = system.dual() if self.dual else system
        return replace(self, system=system, letters=letters, tag=self.tag + tag)
