"""Steps laid out for a page of a given width: headings, paragraphs and displays that all fit."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symlti.notation.boxes import Box, height, parse, source, trimmed, width
from symlti.report.abbreviation import MAX_HEIGHT, Abbreviations, runs as even_runs
from symlti.report.breaking import break_formula, fits_line, on_one_line
from symlti.steps import Step

# Mathematics in a sentence is displayed if it is taller than this, or takes this much of a line.
_INLINE_HEIGHT = 3.1
_INLINE_SHARE = 0.7


class Inline(NamedTuple):
    """Mathematics within a sentence."""

    latex: str


class Paragraph(NamedTuple):
    """Plain text with mathematics in it. It is a heading if `level` is not 0."""

    runs: list[str | Inline]
    level: int = 0
    continues: bool = False


class Lines(NamedTuple):
    """A display. If it has several lines, each has an `&` where they are aligned."""

    lines: list[str]


def lay_out(steps: Sequence[Step], room: float) -> Iterator[Paragraph | Lines]:
    """Yield the blocks of the steps, for a line of `room` ems."""
    prose = [[r if isinstance(r, str) else Inline(r[0]) for r in step.prose()] for step in steps]
    displays = [[display._latex_() for display in step.displays] for step in steps]
    inline = [run.latex for runs in prose for run in runs if isinstance(run, Inline)]
    names = Abbreviations(inline + [formula for formulas in displays for formula in formulas])
    short, defined = names.with_named_denominator, False
    for step, runs, formulas in zip(steps, prose, displays, strict=True):
        shorter = [r if isinstance(r, str) else Inline(short(r.latex)) for r in runs]
        named = list(map(short, formulas))
        if not defined and (shorter, named) != (runs, formulas):
            yield Paragraph(["For short, write"])
            yield from _display(names.denominator(), room, names)
            defined = True
        names.reminded &= not step.level
        yield from _prose(shorter, step.level, room, names)
        for formula in named:
            yield from _display(formula, room, names)


def _prose(
    runs: list[str | Inline], level: int, room: float, names: Abbreviations
) -> Iterator[Paragraph | Lines]:
    paragraph = Paragraph([], level)
    for run in runs:
        if isinstance(run, Inline) and _is_too_large(run, room / (1.15 if level else 1)):
            if paragraph.runs:
                yield paragraph
            yield from _display(run.latex, room, names)
            paragraph = Paragraph([], continues=True)
            continue
        if isinstance(run, str) and not paragraph.runs:
            # The display has ended the clause, and no line starts with its punctuation.
            run = re.sub(r"^[\s.,;:]*" if paragraph.continues else r"^\s*", "", run)
        if run and run != Inline(""):
            paragraph.runs.append(run)
    if paragraph.runs:
        yield paragraph


def _is_too_large(run: Inline, room: float) -> bool:
    boxes = parse(run.latex)
    return width(boxes, False) > _INLINE_SHARE * room or height(boxes, False) > _INLINE_HEIGHT


def _display(formula: str, room: float, names: Abbreviations) -> Iterator[Paragraph | Lines]:
    if not formula.strip():
        return
    names.recalled = False
    boxes = parse(formula)
    enlarged = list(map(_with_large_fractions, boxes))
    if fits_line(enlarged, room):
        yield Lines([source(trimmed(enlarged))])
    elif fits_line(boxes, room) or all(fits_line([x], 0.7 * room) for x in boxes if _is_frame(x)):
        yield from map(Lines, break_formula(boxes, room, names))
    else:
        yield from _framed(boxes, room, names)
    if names.recalled and not names.definitions and not names.reminded:
        names.reminded = True
        yield Paragraph(["with the abbreviations defined above."], continues=True)
    word = "where"
    while names.definitions:
        definitions, names.definitions = names.definitions, []
        yield Paragraph([word], continues=True)
        yield from map(Lines, on_one_line(definitions, room, names))
        word = "and"


def _is_frame(box: Box) -> bool:
    return box.head == r"\boxed"


def _framed(boxes: list[Box], room: float, names: Abbreviations) -> Iterator[Lines]:
    """Break a formula whose answer is too long for a line, and draw the box around all of it."""
    bare = [x for box in boxes for x in (box.parts[0] if _is_frame(box) else [box])]
    rows = [line for lines in break_formula(bare, room - 2, names) for line in _aligned(lines)]
    # A box cannot run over the end of a page.
    for part in even_runs([height(parse(row)) + 0.6 for row in rows], MAX_HEIGHT):
        body = r" \\ ".join(rows[part.start : part.stop])
        yield Lines([rf"\boxed{{\begin{{aligned}} {body} \end{{aligned}}}}"])


def _aligned(lines: list[str]) -> list[str]:
    """Return the lines of a display flush left, so that they can share a box with others."""
    if len(lines) == 1:
        return [f"&{lines[0]}"]
    lead, first = lines[0].split("&", 1)
    return [f"&{lead}{first}", *(rf"&\quad {{}}{line[1:]}" for line in lines[1:])]


def _with_large_fractions(box: Box) -> Box:
    """Return the box with full-size fractions in each matrix that has a fraction with letters."""
    if box.kind == "fence" or _is_frame(box):
        return Box(box.kind, box.head, [list(map(_with_large_fractions, box.parts[0]))], box.tail)
    fractions = (x for row in box.rows for cell in row for x in cell if x.head == r"\frac")
    if all(source(part).isdigit() for fraction in fractions for part in fraction.parts):
        return box

    def enlarge(x: Box) -> Box:
        return Box("command", r"\dfrac", x.parts) if x.head == r"\frac" else x

    rows = [[list(map(enlarge, cell)) for cell in row] for row in box.rows]
    return Box("grid", box.head, tail=box.tail, rows=rows)
