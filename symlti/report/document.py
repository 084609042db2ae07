"""What a derivation and a handout share: the formats in which they are written and saved."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from symlti.errors import InputError, SymltiError
from symlti.notation import lettering
from symlti.steps import Step
from symlti.steps.measured import decimals_if
from symlti.values import Value


class Section(NamedTuple):
    """Steps under a heading, and the letters that they use in place of the usual ones."""

    heading: str
    steps: Sequence[Step]
    spelling: dict[str, str]
    decimals: bool = False


class Document(Value):
    """Worked solutions that display themselves in a notebook and a terminal, and can be saved.

    The typesetters are imported on first use, to keep `import symlti` quick.
    """

    def _contents(self) -> tuple[str, list[Section]]:
        """Return the title that stands over all the sections, if any, and the sections."""
        raise NotImplementedError

    def _titled(self, title: str) -> Document:
        raise NotImplementedError

    def _written(self, write: Callable[[str, Sequence[Step]], str]) -> tuple[str, list[str]]:
        title, sections = self._contents()
        parts = []
        for section in sections:
            with lettering(section.spelling), decimals_if(section.decimals):
                parts.append(write(section.heading, section.steps))
        return title, parts

    def latex(self, standalone: bool = False) -> str:
        """Return a fragment that needs only amsmath and amssymb, or a whole document."""
        from symlti.report.formats import latex_document, to_latex

        title, parts = self._written(lambda heading, steps: to_latex(heading, steps, standalone))
        return latex_document(title, parts, standalone)

    def markdown(self) -> str:
        """Return Markdown that renders in Jupyter and on GitHub."""
        from symlti.report.formats import markdown_document, to_markdown

        return markdown_document(*self._written(to_markdown))

    def _typst(self) -> str:
        from symlti.report.typst_pages import to_typst, typst_document

        return typst_document(*self._written(to_typst))

    def save(self, path: str | os.PathLike[str], title: str | None = None) -> None:
        """Write a `.tex` (a whole document), `.md` or `.pdf` file, under `title` if one is given.

        A PDF is made by pdflatex, lualatex or xelatex if one is on the PATH, and otherwise by the
        `typst` package, which `pip install "symlti[pdf]"` brings. With neither, the LaTeX is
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
        work = self if title is None else self._titled(read_title(title))
        try:
            if ending == ".pdf":
                write_pdf(target, lambda: work.latex(standalone=True), work._typst)
            else:
                content = work.markdown() if ending == ".md" else work.latex(standalone=True)
                write_file(target, content.encode(errors="replace"))
        except OSError as error:
            raise SymltiError(f"Cannot write {target}: {error.strerror or error}.") from error

    def __str__(self) -> str:
        from symlti.report.formats import text_document, to_text

        return text_document(*self._written(to_text))

    def _repr_markdown_(self) -> str:
        return self.markdown()


def read_title(title: object) -> str:
    """Return a title that the user has given, on one line."""
    if not isinstance(title, str):
        raise InputError(f"The title must be text, not a {type(title).__name__}.")
    return " ".join(title.split())
