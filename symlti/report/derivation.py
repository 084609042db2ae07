"""A worked solution: a result with the steps that lead to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.notation import (
    assumptions_latex,
    assumptions_text,
    spelling_for,
)
from symlti.report.answer_box import with_answer
from symlti.report.document import Document, Section
from symlti.report.repeats import without_repeats
from symlti.steps import Equation, Step
from symlti.steps.displays import unboxed
from symlti.steps.measured import decimals_if, is_in_digits
from symlti.values import Value


@dataclass(frozen=True, repr=False)
class Derivation(Document):
    """A result and the steps that lead to it. It displays itself in a notebook and a terminal.

    The page has the title, the assumptions and the steps, with the result in a box. It has
    `.latex()`, `.markdown()` and `.save(path, title=None)`.

    Attributes
    ----------
    title : str
        Plain text.
    result
        What the plain call returns, or the `NoSolutionError` that it raises.
    steps : tuple of Step
        The prose and the displays, which hold sympy objects.
    assuming : sympy boolean
        The condition on the parameters under which the steps hold.
    parameters : tuple of sympy symbols
        The page keeps its own letters apart from these.
    decimals : bool
        Whether the page writes its numbers as decimals, as it does if the data are decimals.
    """

    title: str
    result: Any = field(hash=False)
    steps: tuple[Step, ...] = ()
    assuming: Boolean = sp.true
    parameters: tuple[sp.Expr, ...] = ()
    decimals: bool = False

    def _contents(self) -> tuple[str, list[Section]]:
        """Give the steps to print, with our letters kept apart from the parameters."""
        page, spelling = full_page(self), {}
        if self.decimals:
            with decimals_if(True):
                page = list(map(_rounded_once, page))
        if self.parameters:
            formulas = [formula for step in page for formula in step.templates()]
            others = {str(x) for step in page for x in step.free_symbols}
            spelling = spelling_for(formulas, map(str, self.parameters), others)
        if bold := [letter for letter, new in spelling.items() if "mathbf" in new]:
            words = "the parameter of that name" if len(bold) == 1 else "the parameters"
            notice = f"The bold ${', '.join(bold)}$ must not be taken for {words}."
            page.insert(int(self.assuming != sp.true), Step(notice))
        return "", [Section(self.title, page, spelling, self.decimals)]

    def _titled(self, title: str) -> Derivation:
        return replace(self, title=title)


def full_page(work: Derivation) -> list[Step]:
    """Return the steps as they are printed: after the assumptions, and with the answer boxed."""
    steps = with_answer(
        _without_empty_parts(without_repeats(work.steps)), work.result, work.assuming
    )
    if work.assuming != sp.true:
        assumed = (("assumed", _Assumptions(work.assuming)),)
        steps.insert(0, Step("Throughout, assume @assumed.", values=assumed))
    return steps


def _rounded_once(step: Step) -> Step:
    """Leave out `P ≈ ...` below a `P = ...` that is in decimals already."""
    kept = list(step.displays[:1])
    for above, display in pairwise(step.displays):
        exact = unboxed(above)
        if not (
            isinstance(exact, Equation)
            and isinstance(display, Equation)
            and display.relations == ("~",)
            and display.sides[0] == exact.sides[0]
            and is_in_digits(exact.sides[-1])
        ):
            kept.append(display)
    return replace(step, displays=tuple(kept))


def _without_empty_parts(steps: Sequence[Step]) -> list[Step]:
    """Leave out each heading that has nothing under it, and a conclusion that is the only part."""
    kept: list[Step] = []
    for step in reversed(steps):
        if not step.level or (kept and not 0 < kept[-1].level <= step.level):
            kept.append(step)
    if [step.text for step in kept if step.level] == ["Conclusion"]:
        kept = [step for step in kept if not step.level]
    return kept[::-1]


@dataclass(frozen=True, repr=False)
class _Assumptions(Value):
    condition: Boolean

    def __str__(self) -> str:
        return assumptions_text(self.condition)

    def _latex_(self) -> str:
        return assumptions_latex(self.condition)
