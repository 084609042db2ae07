"""Pages as a Typst document, for a PDF where there is no TeX. It imports no package."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symlti.report.formats import DOCUMENT_ROOM
from symlti.report.layout import Inline, Lines, lay_out
from symlti.report.typst_math import DEFINITIONS, string, typst_math
from symlti.steps import Step

_PREAMBLE = """#set page(paper: "a4", margin: 25mm, numbering: "1")
#set text(font: "New Computer Modern", size: 11pt)
#set par(spacing: 1.1em)
#show heading: set block(above: 1.5em, below: 1em)
#show heading.where(level: 1): set text(size: 14.4pt)
#show heading.where(level: 2): set text(size: 12pt)
"""


def typst_document(title: str, parts: Sequence[str]) -> str:
    """Return a whole document: a title, if there is one, over parts from `to_typst`."""
    top = [f'#align(center, text(size: 17pt, weight: "bold")[{_run(title)}])'] if title else []
    return "\n\n".join([_PREAMBLE + DEFINITIONS, *top, *parts]) + "\n"


def to_typst(title: str, steps: Sequence[Step]) -> str:
    """Return a section of a document."""
    blocks = [f"#heading(level: 1)[{_run(title)}]"] if title else []
    laid_out = list(lay_out(steps, DOCUMENT_ROOM))
    for block, following in zip(laid_out, [*laid_out[1:], None], strict=False):
        if isinstance(block, Lines):
            body = " \\\n  ".join(map(typst_math, block.lines))
            # A long display may run over the end of a page.
            loose = "#show math.equation: set block(breakable: true)\n" * (len(block.lines) > 4)
            blocks.append(f"#[{loose}$ {body} $]")
            continue
        words = "".join(map(_run, block.runs))
        if block.level:
            blocks.append(f"#heading(level: {min(block.level, 2) + 1})[{words}]")
        elif isinstance(following, Lines):
            blocks.append(f"#block(sticky: true)[{words}]")  # no page ends before a display
        else:
            blocks.append(words)
    return "\n\n".join(blocks)


def _run(run: str | Inline) -> str:
    if isinstance(run, Inline):
        return f"${typst_math(run.latex)}$"
    # A long word, such as the name of a file, may break anywhere.
    words = re.sub(r"\S{25,}", lambda word: "\u200b".join(word[0]), re.sub(r"\s+", " ", run))
    return "#" + string(re.sub(r"(?<=\w)'", "’", words)) + ";"
