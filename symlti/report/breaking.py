"""Break a formula into lines that fit the page, at the places where a typesetter would."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from symlti.notation.boxes import (
    FUNCTIONS,
    LARGE_OPERATORS,
    RELATIONS,
    SIGNS,
    SPACES,
    TIMES,
    Box,
    column_widths,
    height,
    parse,
    row_heights,
    source,
    trimmed,
    width,
)
from symlti.report.abbreviation import MAX_HEIGHT, Abbreviations, inner_grid, runs, subgrid
from symlti.runtime import checkpoint

_STACKS = ("aligned", "gathered", "cases")
_INDENT = 1.3
_SHORT_SIDE = 3.0
_PUNCTUATION = (",", ";", ".")


@dataclass
class _Piece:
    """Boxes that stay on one line. `fresh` starts a line; `joint` leads a line that it starts."""

    boxes: list[Box]
    fresh: bool = False
    joint: str = ""


def fits_line(boxes: list[Box], room: float) -> bool:
    """Return whether the boxes can stand on one line."""
    return width(boxes) <= room and height(boxes) <= MAX_HEIGHT


def break_formula(boxes: list[Box], room: float, names: Abbreviations) -> list[list[str]]:
    """Return one display or more, each as lines with an `&` where they are to be aligned."""
    boxes = trimmed(boxes)
    if fits_line(boxes, room):
        return [[source(boxes)]]
    if len(members := _split(boxes, _at_wide_space)) > 1:
        return on_one_line([_unpunctuated(member) for member in members], room, names)
    if stack := next((box for box in boxes if box.environment in _STACKS), None):
        return [d for row in _unstacked(boxes, stack) for d in break_formula(row, room, names)]
    if len(boxes) == 1 and boxes[0].environment == "array" and (parts := _table(boxes[0], room)):
        return [display for part in parts for display in break_formula([part], room, names)]
    return [_lines(boxes, room, names)]


def on_one_line(members: list[list[Box]], room: float, names: Abbreviations) -> list[list[str]]:
    """Return the displays of several formulas, with as many on each line as fit."""
    displays: list[list[str]] = []
    for display in (d for member in members for d in break_formula(member, room, names)):
        single = displays and len(displays[-1]) == len(display) == 1
        if single and fits_line(parse(joined := rf"{displays[-1][0]}, \qquad {display[0]}"), room):
            displays[-1] = [joined]
        else:
            displays.append(display)
    return displays


def _unpunctuated(boxes: list[Box]) -> list[Box]:
    boxes = trimmed([box for box in boxes if box.head != r"\qquad"])
    return boxes[:-1] if boxes and boxes[-1].head == "," else boxes


def _unstacked(boxes: list[Box], stack: Box) -> list[list[Box]]:
    """Return the rows of a stack as formulas. What stands before a case is repeated with each."""
    position = next(i for i, box in enumerate(boxes) if box is stack)
    before, after = boxes[:position], boxes[position + 1 :]
    cases = stack.environment == "cases"
    rows: list[list[Box]] = []
    for row in filter(any, stack.rows):
        joined = list(before) if cases or not rows else []
        for number, cell in enumerate(row):
            joined += parse(r" \quad " if cases else " ") * bool(number) + cell
        rows.append(joined)
    return [*rows[:-1], rows[-1] + after] if rows else [before + after]


def _table(table: Box, room: float) -> list[Box]:
    """Return the parts of a table that is too tall, or has too many columns. Else return none."""
    columns = [min(size, 6.0) + 1.1 for size in column_widths(table)]
    row_runs, column_runs = runs(row_heights(table), MAX_HEIGHT), runs(columns, room - 4)
    parts = [subgrid(table, rows, cols) for rows in row_runs for cols in column_runs]
    return parts if len(parts) > 1 else []


def _lines(boxes: list[Box], room: float, names: Abbreviations) -> list[str]:
    first, *others = _split(boxes, _at_relation)
    is_chain = others and len(_split(boxes, _at_word)) == 1
    # A short left side stands out to the left, and the relations line up after it.
    lead = first if is_chain and width(first) <= room / 5 else []
    room -= width(lead)
    lines: list[list[Box]] = []
    filled = 0.0
    pieces = _Breaker(names).pieces(boxes[len(lead) :], room - _INDENT - 0.5)
    abbreviated = [box for piece in pieces for box in piece.boxes]
    for piece in [_Piece(abbreviated)] if fits_line(abbreviated, room - 0.5) else pieces:
        size = width([Box("token", " "), Box("group", "{", [[]], "}"), *piece.boxes])
        if lines and not piece.fresh and filled + size <= room:
            lines[-1] += piece.boxes
            filled += size
            continue
        start = trimmed(piece.boxes)
        outdented = not lines or (lead and start and start[0].head in RELATIONS)
        opening = parse("" if outdented else rf"\quad {{}}{piece.joint} ")
        lines.append(opening + start)
        filled = width(opening) + size
    written = [source(trimmed(line)) for line in lines]
    if len(written) == 1:
        return [source(lead) + written[0]]
    return [f"{source(lead)}&{written[0]}", *(f"&{line}" for line in written[1:])]


def _is_word(box: Box) -> bool:
    return box.kind == "text" or box.head == r"\quad"


def _at_wide_space(before: Box, box: Box) -> bool:
    return box.head == r"\qquad"


def _at_word(before: Box, box: Box) -> bool:
    spaced_word = box.kind == "text" and box.head.startswith(r"\text{ ")
    return spaced_word or box.head == r"\quad" or before.head in (",", ";")


def _at_relation(before: Box, box: Box) -> bool:
    return box.head in RELATIONS or (before.kind == "text" and before.head.endswith(" }"))


def _at_sign(before: Box, box: Box) -> bool:
    return box.head in SIGNS and before.head not in RELATIONS | SIGNS | TIMES


def _at_factor(before: Box, box: Box) -> bool:
    prefix = before.head in RELATIONS | SIGNS | TIMES and before.head != r"\xrightarrow"
    return not (prefix or box.head in _PUNCTUATION or box.head in SPACES)


_LEVELS = (_at_word, _at_relation, _at_sign, _at_factor)


def _split(boxes: list[Box], is_break: Callable[[Box, Box], bool]) -> list[list[Box]]:
    """Cut before each box where `is_break` holds of it and of the last thing that was printed."""
    chunks: list[list[Box]] = [[]]
    before = None
    for box in boxes:
        if not (box.is_blank or box.is_script):
            if before is not None and is_break(before, box):
                chunks.append([])
                before = None
            if box.head not in SPACES:
                before = box
        chunks[-1].append(box)
    return chunks


class _Breaker:
    def __init__(self, names: Abbreviations) -> None:
        self._names = names

    def pieces(self, boxes: list[Box], room: float, level: int = 0) -> list[_Piece]:
        """Cut the boxes at the best kind of place, and at the next best only where need be."""
        checkpoint()
        if fits_line(boxes, room):
            return [_Piece(boxes)]
        if level == len(_LEVELS):
            return self._open(boxes, room)
        pieces: list[_Piece] = []
        chunks, broken = _split(boxes, _LEVELS[level]), False
        for number, chunk in enumerate(chunks):
            inner = self.pieces(chunk, room, level + 1)
            if number and _LEVELS[level] is _at_factor:
                inner[0].joint = _joint(chunks[number - 1], chunk)
            elif number and _LEVELS[level] is not _at_sign:
                # What follows a broken side or clause must not look like a part of it.
                follows = broken and (_LEVELS[level] is _at_word or width(chunk) > _SHORT_SIDE)
                leads = len(inner) > 1 and width(chunks[number - 1]) > room / 3
                inner[0].fresh = follows or leads
            broken = len(inner) > 1
            pieces += inner
        return pieces

    def _open(self, boxes: list[Box], room: float) -> list[_Piece]:
        """Return the pieces of one factor that is too large, with its sign and its scripts."""
        boxes = [
            self._with_named_arguments(box, room / 3) if box.is_script and box.parts else box
            for box in boxes
        ]
        position = max(range(len(boxes)), key=lambda i: width([boxes[i]]) + height([boxes[i]]))
        before, box, after = boxes[:position], boxes[position], boxes[position + 1 :]
        room -= width(before) + width(after)
        pieces = [_Piece([box])] if fits_line([box], room) else list(self._inside(box, room))
        pieces[0].boxes = before + pieces[0].boxes
        pieces[-1].boxes = pieces[-1].boxes + after
        return pieces

    def _inside(self, box: Box, room: float) -> Iterator[_Piece]:
        grid = inner_grid(box)
        if grid is not None and grid.environment not in _STACKS and room >= 18:
            yield _Piece([self._names.shrink(box, room)])
        elif grid is not None or room < 12:
            yield _Piece(self._names.name([box]))
        elif box.kind == "fence":
            # The sizing commands \left and \right cannot span lines.
            size = r"\bigg" if height(box.parts[0]) > 2 else r"\big"
            left = Box("token", size + "l" + box.head.removeprefix(r"\left"))
            right = Box("token", size + "r" + box.tail.removeprefix(r"\right"))
            pieces = self.pieces(box.parts[0], room - 2.4)
            pieces[0].boxes = [left, *pieces[0].boxes]
            pieces[-1].boxes = [*pieces[-1].boxes, right]
            yield from pieces
        elif box.kind == "group":
            yield from self.pieces(box.parts[0], room)
        elif box.head in (r"\mathit", r"\mathrm"):
            for chunk in _split(box.parts[0], _at_factor):
                yield _Piece([Box("command", box.head, [chunk])])
        elif box.kind == "command":
            yield _Piece([self._with_named_arguments(box, room - 2)])
        elif box.kind == "text":
            command, words = box.head[:-1].split("{", 1)
            for word in _words(words):
                yield _Piece([Box("text", f"{command}{{{word}}}")])
        else:
            # A number longer than a line is set in groups of three digits.
            first = len(box.head) % 3 or 3
            yield _Piece(parse(box.head[:first]))
            for start in range(first, len(box.head), 3):
                yield _Piece(parse(r"\," + box.head[start : start + 3]))

    def _with_named_arguments(self, box: Box, room: float) -> Box:
        parts = [part if fits_line(part, room) else self._names.name(part) for part in box.parts]
        return replace(box, parts=parts, _widths={})


def _words(text: str) -> Iterator[str]:
    """Yield the words with their spaces, and a very long word in parts."""
    *spaced, last = text.split(" ")
    for word in filter(None, [*(word + " " for word in spaced), last]):
        yield from (word[start : start + 12] for start in range(0, len(word), 12))


def _joint(before: list[Box], after: list[Box]) -> str:
    """Return the sign for a product that is broken between these factors, if it is one."""
    left = next((b for b in reversed(before) if not (b.is_blank or b.is_script)), before[0])
    operator = left.head in FUNCTIONS | LARGE_OPERATORS | {r"\operatorname", r"\xrightarrow"}
    if operator or _is_word(left) or _is_word(after[0]) or after[0].head in TIMES:
        return ""
    return r"\times" if before[-1].is_blank or left.kind in ("fence", "grid") else ""
