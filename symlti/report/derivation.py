"""A worked solution: a result with the steps that lead to it.

The typesetter is imported on first use, to keep `import symlti` quick.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.errors import InputError, SymltiError
from symlti.notation import (
    assumptions_latex,
    assumptions_text,
    lettering,
    spelling_for,
)
from symlti.report.answer_box import boxed_in_place, with_answer
from symlti.report.repeats import without_repeats
from symlti.steps import Step
from symlti.values import Value


@dataclass(frozen=True, repr=False)
class Derivation(Value):
    """A result and the steps that lead to it. It displays itself in a notebook and a terminal.

    The page has the title, the assumptions, the steps and last the result, unless that is `None`
    or the steps have given it.

    Attributes
    ----------
    title : str
        Plain text.
    result
        What the plain call returns.
    steps : tuple of Step
        The prose and the displays, which hold sympy objects.
    assuming : sympy boolean
        The condition on the parameters under which the steps hold.
    parameters : tuple of sympy symbols
        The page keeps its own letters apart from these.
    """

    title: str
    result: Any = field(hash=False)
    steps: tuple[Step, ...] = ()
    assuming: Boolean = sp.true
    parameters: tuple[sp.Expr, ...] = ()

    def latex(self, standalone: bool = False) -> str:
        """Return a fragment that needs only amsmath and amssymb, or a whole document."""
        from symlti.report.formats import to_latex

        with self._lettered() as page:
            return to_latex(self.title, page, standalone)

    def markdown(self) -> str:
        """Return Markdown that renders in Jupyter and on GitHub."""
        from symlti.report.formats import to_markdown

        with self._lettered() as page:
            return to_markdown(self.title, page)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the derivation to a `.tex` (a whole document), `.md` or `.pdf` file.

        A PDF needs pdflatex, lualatex or xelatex on the PATH. If there is none, the LaTeX is
        written beside it. A save that fails leaves an existing file as it was.

        Raises
        ------
        InputError
            If the name has another ending.
        SymltiError
            If the file cannot be written, or the PDF cannot be made.
        """
        from symlti.report.saving import write_file, write_pdf

        if not isinstance(path, (str, os.PathLike)) or "\0" in str(path):
            raise InputError(f"The path must be the name of a file, not {path!r}.")
        target = Path(os.path.expanduser(path))
        ending = target.suffix.lower()
        if ending not in (".tex", ".md", ".pdf"):
            raise InputError(f"Cannot save as '{path}': the name must end in .tex, .md or .pdf.")
        document = self.markdown() if ending == ".md" else self.latex(standalone=True)
        try:
            if ending == ".pdf":
                write_pdf(target, document)
            else:
                write_file(target, document.encode(errors="replace"))
        except OSError as error:
            raise SymltiError(f"Cannot write {target}: {error.strerror or error}.") from error

    def __str__(self) -> str:
        from symlti.report.formats import to_text

        with self._lettered() as page:
            return to_text(self.title, page)

    def _repr_markdown_(self) -> str:
        return self.markdown()

    @contextmanager
    def _lettered(self) -> Iterator[list[Step]]:
        """Give the steps to print, while our letters are kept apart from the parameters."""
        page, spelling = without_repeats(full_page(self)), {}
        if self.parameters:
            formulas = [formula for step in page for formula in step.templates()]
            others = {str(x) for step in page for x in step.free_symbols}
            spelling = spelling_for(formulas, map(str, self.parameters), others)
        if bold := [letter for letter, new in spelling.items() if "mathbf" in new]:
            words = "the parameter of that name" if len(bold) == 1 else "the parameters"
            notice = f"The bold ${', '.join(bold)}$ must not be taken for {words}."
            page.insert(int(self.assuming != sp.true), Step(notice))
        with lettering(spelling):
            yield page


def full_page(work: Derivation) -> list[Step]:
    """Return the steps as they are printed: after the assumptions, and with the answer boxed."""
    steps = with_answer(_without_empty_parts(work.steps), work.result, work.assuming)
    if work.assuming != sp.true:
        assumed = (("assumed", _Assumptions(work.assuming)),)
        steps.insert(0, Step("Throughout, assume @assumed.", values=assumed))
    return steps


def states_result(work: Derivation) -> bool:
    """Say whether the steps give the result, so that the page need not add it."""
    return boxed_in_place(work.steps, work.result, work.assuming) is not None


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
