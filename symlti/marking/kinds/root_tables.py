"""Routh's and Jury's tables, and the counts of roots that they give."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from symlti.analysis.tables.routh_jury import RootCounts, RootTable
from symlti.errors import InputError
from symlti.marking import prose
from symlti.marking.claims import Unsettled
from symlti.marking.kinds.records import by_field, labels_of
from symlti.marking.registry import marks
from symlti.marking.task import Task, Wrong

_NAMES = ("stable", "on the boundary", "unstable")
_PLACES = (
    r"lhp|left|inside|within|(?<!un)stable(?= ?(?:$|[,;]|and|roots?|poles?))|negative real",
    r"boundary|imaginary|j ?(?:w|ω|\\?omega)|axis|on the (?:unit )?circle|marginal|zero real",
    r"rhp|right|outside|unstable|positive real|sign[- ]changes?|changes? (?:of|in) sign",
)
_ROW_LABEL = (
    r"[sz](?: ?\^ ?[({]?\d+[)}]?|[⁰¹²³⁴-⁹]|\d)?(?:\s*[:|│&=]\s*|\s+(?=[-\d(]|[^\W\d])|\s*,\s*)"
)


def _counts_in(text: str) -> tuple[dict[int, int], str]:
    """Return the counts that a text states, by their place in the triple, and the rest of it."""
    counts: dict[int, int] = {}
    rest = []
    for clause in prose.split(
        prose.with_digits(text),
        (
            rf"{prose.THEREFORE}|[,;\n]|\.\s|\band\b|\bwith(?= \d)|(?:(?<=HP)|(?<=axis)|"
            r"(?<=plane)|(?<=stable)) (?=\d+ [A-Za-z])|\bbecause\b|\bsince\b"
        ),
    ):
        numbers = re.findall(r"(?i)(?<![\w.^/-])(\d+|no|none|zero(?! real))(?![\w./])", clause)
        places = [
            i for i, words in enumerate(_PLACES) if re.search(rf"(?i)\b(?:{words})\b", clause)
        ]
        if (
            len(numbers) != 1
            or len(places) != 1
            or re.search(r"[<>≠≤≥]|(?i:\b(?:not|least|most|closed|or|if|for|pairs?)\b)", clause)
        ):
            rest.append(clause)
            continue
        count = int(numbers[0]) if numbers[0].isdigit() else 0
        if counts.setdefault(places[0], count) != count:
            raise InputError(
                f"The answer has two counts of the roots that are {_NAMES[places[0]]}."
            )
    return counts, ", ".join(rest)


def _same_counts(task: Task, key: tuple[int, ...], counts: dict[int, int]) -> None:
    task.attempt.said.append(sp.Matrix([counts.get(i, -1) for i in range(3)]))
    task.each(
        partial(task.equal, key[i], n, f"the count of the roots that are {_NAMES[i]}")
        for i, n in counts.items()
    )


@marks("root_counts", RootCounts)
def _root_counts(task: Task, key: tuple[int, ...], answer: Any) -> None:
    counts, rest = _counts_in(prose.unframed(answer)) if isinstance(answer, str) else ({}, "")
    if not counts:
        if len(triple := task.listed(answer, 3)) != 3:
            raise InputError(
                "Say where the roots are, as in '2 in the right half plane, 1 in the left'."
            )
        return task.compare(tuple(key), tuple(task.typed(triple)))
    if re.search(r"\d", rest) or prose.HEDGE.search(rest):
        raise InputError(f"'{rest[:40]}' is not understood. Write as in '2 stable, 1 unstable'.")
    _same_counts(task, key, counts)
    if re.search(r"(?i)\b(?:un)?stable\b", rest):
        task.compare(sum(key[1:]) == 0, rest)
    if len(counts) == 1 and sum(counts.values()) != sum(key) and (2 not in counts or key[1]):
        raise Unsettled(
            "The count is right, but the answer does not say where the other roots are."
        )
    return None


@marks(RootTable, everywhere=True)
def _table(task: Task, key: RootTable, answer: Any) -> None:
    """Take the table, its first column, the counts, or the condition, which needs no assumption."""
    generic = task.within(key.assuming)
    if isinstance(answer, (Mapping, RootTable)):
        parts = task.fields(answer, labels_of(key))
        return task.each(
            partial(by_field, task if x == "stable" else generic, key, x, y)
            for x, y in parts.items()
        )
    if isinstance(answer, (list, tuple, sp.MatrixBase)):
        rows = answer.tolist() if isinstance(answer, sp.MatrixBase) else answer
        return _same_rows(generic, key, [task.listed(row) for row in rows])
    if not isinstance(answer, str):
        return task.compare(key.stable, answer)
    lines, words = _lines_in(prose.unframed(answer))
    if lines:
        _same_rows(
            generic.with_names(sp.Symbol("epsilon")),
            key,
            [_row(generic, key, i, x) for i, x in enumerate(lines)],
        )
    triple: tuple[int, ...] = key.counts or ()
    counts, rest = _counts_in(words) if triple else ({}, words)
    if counts:
        _same_counts(task, triple, counts)
    if not (lines or counts) or re.search(r"(?i)stable|hurwitz|schur|\b(?:yes|no)\b|[<>≤≥]", rest):
        task.compare(key.stable, rest if counts else words)
    elif re.search(r"\d", rest):
        raise InputError(f"'{rest[:40]}' is not understood.")
    elif not lines and counts == {2: 0} and triple[1]:
        raise Unsettled(
            "The count is right, but the answer does not say that roots are on the boundary."
        )
    return None


def _lines_in(text: str) -> tuple[list[str], str]:
    """Return the rows of the table that a text holds, and its other words."""
    if (
        (
            column := re.search(
                (
                    r"(?i)(?:first|1st) col(?:umn)?(?: is|:| ?=)+\s*"
                    r"[\[(]?((?:(?!\.\s|\n[A-Za-z]{3}|"
                    r"[,;] ?[A-Za-z]{3}| so | ?=>)[^\]])+)\]?"
                ),
                text,
            )
        )
        and re.search(r"\d.*[,;\s].*\d", column[1])
        and not re.search("[A-Za-z]{4}", column[1])
    ):
        entries = prose.split(column[1], r"[,;\n]" if re.search(r"[,;\n]", column[1]) else " ")
        return entries, text[column.end() :].strip(" ,;.\n")
    table = re.sub(
        r"\\(?:begin|end)\{\w+\}(?:\{[lcr| ]*\})?|\\hline|(?m:^[-─|+: ]{3,}$)", "", text
    ).replace("\\\\", "\n")
    if grid := re.match(r"(?:[\w ]+[=:]\s*)?\[(.*[;\n].*|\[.*\])\](?![\w(])", table, re.S):
        table = re.sub(r"\]\s*,?\s*\[", "\n", grid[1]).strip("[]") + "\n" + table[grid.end() :]
    table = re.sub(r"(?<=[\w)]),? +(?=[sz](?:\^?\d|[⁰¹²³⁴-⁹]) ?[:|])", "\n", table)
    lines: list[str] = []
    words: list[str] = []
    for line in prose.split(table, r"[;\n]|\.\s"):
        row = re.sub(
            rf"^\|?\s*{_ROW_LABEL}", "", re.sub(r"(?i)^(?:routh|jury)[\w' ]*:\s*", "", line)
        ).strip("|[] ")
        is_row = row and not re.search(
            r"[<>≤≥≠=∈]|(?<![\\A-Za-z])(?!eps|sqrt|frac)[A-Za-z]{3}", row
        )
        (lines if is_row else words).append(row if is_row else line)
    words = [x for x in words if not re.fullmatch(r"(?i)(?:the )?(?:routh|jury)[\w' -]*:?", x)]
    is_table = len(lines) > 1 and not re.match(r"\(|\]", lines[0])
    return (lines, ", ".join(words).strip(" ,")) if is_table else ([], text)


def _row(task: Task, key: RootTable, index: int, text: str) -> list[sp.Expr]:
    text = re.sub(r"\s*[&|\t]\s*", ", ", text).strip(", ")
    length = len(_trimmed(key.rows[index])) if index < len(key.rows) else None
    return task.with_names(sp.Symbol("epsilon")).listed(
        text, length if not text.endswith(" 0") else None
    )


def _trimmed(row: Any) -> list[sp.Expr]:
    row = list(row)
    while len(row) > 1 and row[-1] == 0:
        row.pop()
    return row


def _same_rows(task: Task, key: RootTable, rows: list[list[sp.Expr]]) -> None:
    """A row may be scaled by a positive number, which then passes to every second row below."""
    mine = [_trimmed(row) for row in key.rows]
    theirs = [row[: len(_trimmed(task.typed(row)))] for row in rows]
    if all(len(row) == 1 for row in theirs):
        mine = [row[:1] for row in mine]

    def compare() -> None:
        if len(mine) != len(theirs):
            raise Wrong(f"the table has {len(mine)} rows, and the answer has {len(theirs)}")
        scales = [sp.S.One, sp.S.One]
        for index, (row, claim) in enumerate(zip(mine, theirs, strict=True)):
            label = f"the row of {key.variable}^{len(mine) - 1 - index}"
            width = max(len(row), len(claim))
            X, Y = (sp.Matrix([[*x, *[0] * (width - len(x))]]) for x in (row, claim))
            ratio = sp.cancel(task.typed(claim[0]) / row[0]) if row[0] != 0 else sp.S.One
            choices = [scales[-2], sp.S.One]
            # A lone number is a multiple of any other, and so shows nothing by being one.
            if (width > 1 or row[0].free_symbols) and ratio.is_Rational and ratio > 0:
                choices.append(ratio)
            elif index > 1 and (above := theirs[index - 1][0]).is_positive and above.is_Rational:
                choices.append(scales[-2] * above)  # not divided by the pivot
            scale = next((c for c in choices if task.fits(partial(task.equal, c * X, Y))), None)
            if (
                scale is None
                and (
                    ratio.free_symbols
                    or (ratio.is_positive and claim[0] in (1, -1, sp.numer(row[0])))
                )
                and (
                    not sp.cancel(Y[-1] - ratio * X[-1])
                    and sp.fraction(ratio)[1].is_number
                    and (
                        width > 1
                        or ratio.is_number
                        or sp.cancel(ratio / sp.denom(row[0])).is_number
                    )
                )
            ):
                raise Unsettled(f"In the answer {label} is scaled, or else has a slip.")
            if scale is None:
                task.equal(scales[-2] * X, Y, label if width > 1 else f"the entry in {label}")
            scales.append(scale)

    if wrong := task.failure(compare):
        if key.remarks or key.discrete:  # books differ on what to do at a zero, and on Jury's table
            raise Unsettled(
                f"The table differs from symlti's, as another method's may: {wrong.reason}."
            )
        raise wrong
