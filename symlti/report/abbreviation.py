"""Names for what cannot be broken across lines: entries, blocks, numerators, exponents."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from symlti.notation import latex_matrix
from symlti.notation.boxes import Box, column_widths, height, parse, row_heights, source, width
from symlti.report.denominators import running_denominator, with_name

# No box may be taller than this many ems, which the page of a plain article holds.
MAX_HEIGHT = 44.0
# An entry no wider than this is never replaced by a name.
_SHORT_ENTRY = 5.5
_LETTERS = [*"wvhpqfgcdur", r"\xi", r"\eta", r"\mu", r"\nu", r"\rho", r"\sigma", r"\chi"]


class Abbreviations:
    """Gives out the names of one document, and collects their definitions."""

    def __init__(self, formulas: Sequence[str]) -> None:
        used = set()
        for formula in formulas:
            bare = re.sub(
                r"\\(?:begin|end|text|operatorname)\{[^{}]*\}(?:\{[clr|]+\})?", "", formula
            )
            used.update(re.findall(r"\\[A-Za-z]+|[A-Za-z]", bare))
        letters = [letter for letter in _LETTERS if letter not in used]
        if len(letters) < 6:
            letters += [rf"\mathsf{{{letter}}}" for letter in "wvhpqfgcdur"]
        self._part_letter = letters.pop(1)
        self._denominator_letter = next((x for x in (r"\Delta", r"\Gamma") if x not in used), "")
        self._denominator = running_denominator(formulas) if self._denominator_letter else None
        # Each matrix has a letter, and each round through the letters has its own mark.
        self._letters = (x + f"^{{({n})}}" * (n > 1) for n in count(1) for x in letters)
        # What comes again keeps its names.
        self._matrices: dict[str, Box] = {}
        self._known: dict[str, list[Box]] = {}
        self._entries: dict[str, list[Box]] = {}
        self.definitions: list[list[Box]] = []
        self.recalled = False
        self.reminded = False

    def name(self, boxes: list[Box]) -> list[Box]:
        """Return a name for a part of a formula."""
        written = source(boxes)
        if written in self._known:
            self.recalled = True
        else:
            name = f"{self._part_letter}_{{{len(self._known) + 1}}}"
            self._known[written] = self._define(name, boxes)
        return self._known[written]

    def with_named_denominator(self, formula: str) -> str:
        """Return a formula with one letter for the denominator that runs through the document."""
        if self._denominator is None:
            return formula
        boxes = parse(formula)
        shorter = source(with_name(boxes, self._denominator, parse(self._denominator_letter)))
        return formula if shorter == source(boxes) else shorter

    def denominator(self) -> str:
        """Return the definition of that letter."""
        return f"{self._denominator_letter} = {self._denominator}"

    def _define(self, name: str, boxes: list[Box]) -> list[Box]:
        self.definitions.append([*parse(f"{name} = "), *boxes])
        return parse(name)

    def shrink(self, box: Box, room: float) -> Box:
        """Return a grid, or a grid in brackets, that is no wider than `room` and fits a page."""
        written = source([box])
        if written in self._matrices and width([self._matrices[written]]) <= room:
            self.recalled = True
            return self._matrices[written]
        grid = inner_grid(box)
        assert grid is not None
        excess = width([box]) - width([grid])
        longest = _longest_entry(grid, room - excess)
        if longest is None or height([box]) > MAX_HEIGHT:
            shrunk = self._in_blocks(box, grid, next(self._letters), room - excess)
        else:
            shrunk = _with_grid(box, self._with_named_entries(grid, longest))
        self._matrices[written] = shrunk
        return shrunk

    def _with_named_entries(self, grid: Box, longest: float) -> Box:
        names, letter = self._entries, ""
        rows = [list(row) for row in grid.rows]
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if width(cell, False) > longest:
                    rule = cell[:2] if cell[0].head == r"\hline" else []
                    entry = cell[len(rule) :]
                    if (written := source(entry)) in names:
                        self.recalled = True
                    else:
                        letter = letter or next(self._letters)
                        index = _index(i, j, len(rows), max(map(len, rows)))
                        names[written] = self._define(f"{letter}_{{{index}}}", entry)
                    row[j] = rule + names[written]
        return replace(grid, rows=rows, _widths={})

    def _in_blocks(self, box: Box, grid: Box, letter: str, room: float) -> Box:
        """Return the matrix of the names of its blocks, each of which fits."""
        sizes = [min(size, room / 2) + 1.1 for size in column_widths(grid)]
        column_runs = runs(sizes, room - 6)
        row_runs = runs(row_heights(grid), MAX_HEIGHT / 2 if height([box]) > MAX_HEIGHT else 1e9)
        # A name takes room too, so a huge matrix is cut into blocks that are cut again.
        column_runs, row_runs = _at_most(column_runs, int(room / 4.5)), _at_most(row_runs, 12)
        bold = rf"\mathbf{{{letter[0].upper()}}}{letter[1:]}" if letter[0].isalpha() else letter
        cells: list[list[str]] = [[] for _ in row_runs]
        for i, rows in enumerate(row_runs):
            for j, columns in enumerate(column_runs):
                name = f"{bold}_{{{_index(i, j, len(row_runs), len(column_runs))}}}"
                self._define(name, [_with_grid(box, subgrid(grid, rows, columns))])
                cells[i].append(name)
        return parse(latex_matrix(cells))[0]


def inner_grid(box: Box) -> Box | None:
    """Return the grid that the box is, or that is all there is between its brackets."""
    if box.kind == "fence":
        solid = [part for part in box.parts[0] if not part.is_blank]
        return solid[0] if len(solid) == 1 and solid[0].kind == "grid" else None
    return box if box.kind == "grid" else None


def _with_grid(box: Box, grid: Box) -> Box:
    return grid if box.kind == "grid" else Box("fence", box.head, [[grid]], box.tail)


def _index(i: int, j: int, rows: int, columns: int) -> str:
    if 1 in (rows, columns):
        return str(i + j + 1)
    return f"{i + 1}{',' * (max(rows, columns) > 9)}{j + 1}"


def _longest_entry(grid: Box, room: float) -> float | None:
    """Return the width above which entries must be named for the grid to fit, if that is enough."""
    columns = column_widths(grid)
    frame = width([grid]) - sum(columns)
    name = 2.9 if max(len(columns), len(grid.rows)) > 9 else 1.8
    cells = [
        [width(row[j], False) for row in grid.rows if j < len(row)] for j in range(len(columns))
    ]
    longest = min(max(columns), room)
    while longest >= _SHORT_ENTRY:
        kept = (max(size if size <= longest else name + 1 for size in column) for column in cells)
        if frame + sum(kept) <= room:
            return longest
        longest -= 0.5
    return None


def runs(sizes: Sequence[float], room: float) -> list[range]:
    """Cut a sequence into as few runs as fit the room, of about equal size."""

    def cut(limit: float) -> list[range]:
        starts, filled = [0], 0.0
        for position, size in enumerate(sizes):
            if filled and filled + size > limit:
                starts.append(position)
                filled = 0.0
            filled += size
        return [range(*ends) for ends in zip(starts, [*starts[1:], len(sizes)], strict=True)]

    fewest = cut(room)
    even = cut(min(room, sum(sizes) / len(fewest) + max(sizes) / 2))
    return even if len(even) == len(fewest) else fewest


def _at_most(pieces: list[range], most: int) -> list[range]:
    step = -(-len(pieces) // most)
    groups = (pieces[start : start + step] for start in range(0, len(pieces), step))
    return [range(group[0].start, group[-1].stop) for group in groups]


def subgrid(grid: Box, rows: range, columns: range) -> Box:
    """Return a block of a grid, with the partition lines that cross it."""
    head = grid.head
    if grid.environment == "array":
        layout = re.findall(r"\|?[clr]", head.removeprefix(r"\begin{array}"))
        head = rf"\begin{{array}}{{{''.join(layout[columns.start : columns.stop])}}}"
    block = []
    for row in grid.rows[rows.start : rows.stop]:
        cells = row[columns.start : columns.stop] or [[]]
        if columns.start and row[0] and row[0][0].head == r"\hline":
            cells[0] = [*parse(r"\hline "), *cells[0]]
        block.append(cells)
    return Box("grid", head, tail=grid.tail, rows=block)
