"""A title and steps as LaTeX, as Markdown and as text for a terminal."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from symlti.notation import latex_prose
from symlti.notation.boxes import height, parse
from symlti.notation.console import columns
from symlti.report.abbreviation import MAX_HEIGHT
from symlti.report.layout import Inline, Lines, Paragraph, lay_out
from symlti.steps import Step

# The width of a line in ems: in our document, in the narrowest standard article, and in a browser.
DOCUMENT_ROOM = 41.0
_FRAGMENT_ROOM = 32.5
_BROWSER_ROOM = 40.0
_TERMINAL_COLUMNS = 100
# TeX holds a whole alignment in memory, so a very long one is set in parts.
_LINES_AT_ONCE = 200
# A display of a few lines stays on one page if it is no taller than this many ems.
_KEPT_TOGETHER = 20.0

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[a4paper,margin=25mm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5\baselineskip}
\raggedbottom
"""
_SETTINGS = r"""\allowdisplaybreaks
\renewcommand{\arraystretch}{1.25}
\setlength{\rightskip}{0pt plus 1fil}
\setlength{\emergencystretch}{\linewidth}"""
_SECTIONS = ("section", "subsection", "subsubsection")


def latex_document(title: str, parts: Sequence[str], standalone: bool) -> str:
    """Return parts from `to_latex` under a title, if there is one, and whole if `standalone`."""
    top = rf"\begin{{center}}\LARGE\bfseries {_latex_run(title)}\end{{center}}" + "\n"
    body = top * bool(title) + "\n".join(parts)
    return f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n" if standalone else body


def to_latex(title: str, steps: Sequence[Step], standalone: bool) -> str:
    """Return a section that changes no setting, as wide as our own document if `standalone`."""
    lines = [r"\begingroup", _SETTINGS]
    if title:
        lines.append(rf"\section*{{\raggedright {_latex_run(title)}}}")
    previous: Paragraph | Lines | None = None
    for block in lay_out(steps, DOCUMENT_ROOM if standalone else _FRAGMENT_ROOM):
        if isinstance(block, Lines):
            if isinstance(previous, Lines):
                # TeX cannot turn the page between displays that follow one another directly.
                closer = r"\vspace{-\baselineskip}" if len(block.lines) > 1 else ""
                lines.append(rf"\par{closer}\noindent")
            lines += _latex_display(block.lines)
        elif block.level:
            section = _SECTIONS[min(block.level, 2)]
            words = "".join(map(_latex_run, block.runs))
            lines += ["", rf"\{section}*{{\raggedright\boldmath {words}}}"]
        else:
            lines += [""] * (not block.continues) + ["".join(map(_latex_run, block.runs))]
        previous = block
    return "\n".join([*lines, r"\par\endgroup", ""])


def _latex_run(run: str | Inline) -> str:
    if isinstance(run, Inline):
        return f"${run.latex}$"
    # A long word, such as the name of a file, may break anywhere.
    pieces = re.split(r"(\S{25,})", run)
    return "".join(
        r"\allowbreak{}".join(map(latex_prose, textwrap.wrap(piece, 8)))
        if number % 2
        else latex_prose(piece)
        for number, piece in enumerate(pieces)
    )


def _latex_display(lines: list[str]) -> list[str]:
    if len(lines) == 1:
        return [rf"\[ {lines[0]} \]"]
    parts = (
        lines[start : start + _LINES_AT_ONCE] for start in range(0, len(lines), _LINES_AT_ONCE)
    )
    return ["\\begin{align*}\n" + _joined_lines(part) + "\n\\end{align*}" for part in parts]


def _joined_lines(lines: list[str]) -> str:
    """Join the lines so that no page ends after the first, nor inside a short display."""
    short = len(lines) <= 4 and sum(height(parse(line)) for line in lines) <= _KEPT_TOGETHER
    ends = [r" \\*" if short or not number else r" \\" for number in range(len(lines) - 1)]
    if sum(height(parse(line)) for line in lines[:2]) > MAX_HEIGHT:
        ends[:1] = [r" \\"] * bool(ends)
    return "\n".join(line + end for line, end in zip(lines, [*ends, ""], strict=True))


def markdown_document(title: str, parts: Sequence[str]) -> str:
    return "\n".join([f"# {_markdown_run(title)}\n", *parts] if title else parts)


def to_markdown(title: str, steps: Sequence[Step]) -> str:
    """Return Markdown whose mathematics MathJax and KaTeX both take."""
    blocks = [f"## {_markdown_run(title)}"] if title else []
    for block in lay_out(steps, _BROWSER_ROOM):
        if isinstance(block, Paragraph):
            words = "".join(map(_markdown_run, block.runs))
            # What would start a list is only text here.
            words = re.sub(r"^(\d+(?=[.)] )|(?=[-+] ))", r"\1\\", words)
            blocks.append(f"{'#' * min(block.level + 2, 6)} {words}" if block.level else words)
        elif len(block.lines) == 1:
            blocks.append(f"$$\n{_markdown_math(block.lines[0])}\n$$")
        else:
            # MathJax refuses a formula that is too long.
            for start in range(0, len(block.lines), 12):
                body = "\n".join(
                    _markdown_math(rf"{x} \\") for x in block.lines[start : start + 12]
                )
                body = body.removesuffix(r"\cr").rstrip()
                blocks.append(f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$")
    return "\n\n".join(blocks) + "\n"


_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "\\": "&#92;", "$": r"<span>\$</span>"}
# GitHub reads mathematics as Markdown first, which eats a backslash before punctuation, and takes
# stars and angle brackets for its own. These spellings pass through it unchanged.
_SAFE_SPELLINGS = {
    "\\\\": r"\cr ", r"\,": r"\mkern3mu ", r"\:": r"\mkern4mu ", r"\;": r"\mkern5mu ", r"\!": "",
    r"\{": r"\lbrace ", r"\}": r"\rbrace ", r"\|": r"\Vert ", "<": r"\lt ", ">": r"\gt ",
    "*": r"\ast ", "](": "] (", r"\$": r"\mathrm{S}\mkern-7mu\vert ",
}  # fmt: skip
_UNSAFE = re.compile(r"\\text\{[^{}]*\}|\\operatorname\{\w+\}|\\.|[<>*]|\]\(|(?<![A-Za-z0-9])_")


def _markdown_run(run: str | Inline) -> str:
    if isinstance(run, Inline):
        return f"${_markdown_math(run.latex)}$"
    words = re.sub(r"\s+", " ", run)
    return re.sub(r"[\\`*_\[\]<>#|~&$]", lambda c: _ENTITIES.get(c[0], "\\" + c[0]), words)


def _markdown_math(formula: str) -> str:
    def respell(found: re.Match[str]) -> str:
        if found[0].startswith(r"\operatorname"):  # which GitHub does not allow
            return r"\mathop{\mathrm" + found[0].removeprefix(r"\operatorname") + r"}\nolimits "
        return " _ " if found[0] == "_" else _SAFE_SPELLINGS.get(found[0], found[0])

    # A browser spaces the rows of a matrix by itself.
    formula = re.sub(r"(?<=\\\\)\[[0-9.]+em\]", "", formula)
    return re.sub(r"^([-+]) ", r"\1", _UNSAFE.sub(respell, formula).strip())


def text_document(title: str, parts: Sequence[str]) -> str:
    return "\n\n\n".join([_underlined(title, "#"), *parts] if title else parts)


def to_text(title: str, steps: Sequence[Step]) -> str:
    """Return text for a terminal."""
    blocks = [_underlined(title, "=")] if title else []
    for step in steps:
        if step.level:
            blocks.append(_underlined(step.sentence(), "-" if step.level == 1 else "."))
        elif sentence := step.sentence():
            blocks.append(_filled(sentence, "", ""))
        for display in step.displays:
            lines = [row for line in str(display).split("\n") for row in _by_rows(line)]
            blocks.append("\n".join(_filled(line, " " * 4, " " * 12) for line in lines))
    return "\n\n".join(blocks)


def _by_rows(line: str) -> list[str]:
    """Return a line that is too long with each row of its matrices on a line of its own."""
    if columns(line) + 4 <= _TERMINAL_COLUMNS:
        return [line]
    return line.replace("; ", ";\n     ").split("\n")


def _underlined(words: str, rule: str) -> str:
    filled = _filled(words, "", "")
    return filled + "\n" + rule * max(map(columns, filled.split("\n")))


def _filled(line: str, first: str, later: str) -> str:
    if columns(first + line) <= _TERMINAL_COLUMNS:
        return (first + line).rstrip()
    return textwrap.fill(
        line,
        _TERMINAL_COLUMNS,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
