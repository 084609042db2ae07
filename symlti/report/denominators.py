"""The long denominator that runs through a whole derivation, which a book would name once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symlti.notation.boxes import SIGNS, Box, parse, source, trimmed, width

# A sum is worth a name if it is this many ems wide, and divides this many fractions.
_LEAST_WIDTH = 7.0
_LEAST_COUNT = 10
_VARIABLES = {"s", "z", "t", "k", r"\lambda", r"\omega"}


def running_denominator(formulas: Iterable[str]) -> str | None:
    """Return the LaTeX of the constant sum that is most worth a name, if any is."""
    counts = Counter(
        source(total)
        for formula in formulas
        if r"\frac" in formula
        for box in _all_boxes(parse(formula))
        if box.head == r"\frac"
        for total in _sums(box.parts[1])
        if width(total) >= _LEAST_WIDTH and not any(x.head in _VARIABLES for x in _all_boxes(total))
    )
    return next((total for total, n in counts.most_common(1) if n >= _LEAST_COUNT), None)


def _all_boxes(boxes: list[Box]) -> Iterator[Box]:
    for box in boxes:
        yield box
        for part in (*box.parts, *(cell for row in box.rows for cell in row)):
            yield from _all_boxes(part)


def _sums(boxes: list[Box]) -> list[list[Box]]:
    """Return the formula if it is a sum, and otherwise those of its factors that are."""
    if any(box.head in SIGNS for box in boxes):
        return [trimmed(boxes)]
    return [total for box in boxes if _is_factor(box) for total in _sums(box.parts[0])]


def _is_factor(box: Box) -> bool:
    return box.kind == "fence" and box.head == r"\left("


def with_name(boxes: list[Box], total: str, name: list[Box]) -> list[Box]:
    """Return the boxes with a name for the sum `total`, where that is alone or in parentheses."""
    if source(trimmed(boxes)) == total:
        return name
    renamed: list[Box] = []
    for box in boxes:
        parts = [with_name(part, total, name) for part in box.parts]
        rows = [[with_name(cell, total, name) for cell in row] for row in box.rows]
        if _is_factor(box) and parts[0] is name:
            renamed += name
        else:
            renamed.append(replace(box, parts=parts, rows=rows, _widths={}))
    return renamed
