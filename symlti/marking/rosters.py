"""The students of a class and their answers, from a file as a course system exports it."""

from __future__ import annotations

import csv
import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from symlti.errors import InputError, SymltiError, quoted
from symlti.marking.files import read_text
from symlti.marking.sheets import Sheet, Variant, described, plain_id
from symlti.marking.web_text import is_blank, tidied
from symlti.reading import Reader, warn

# The columns that identify a student, by what they hold. The first that is filled in is the id.
_IDENTIFYING = (
    r"id",
    r"(?:your )?(?:(?:student|candidate|matric\w*|registration|university|id) ?"
    r"(?:id|number|no|nr|id number)|sid|matrikel(?:nummer|nr))",
    r"sis (?:user )?id|user ?id|uid|net ?id",
    r"(?:sis )?login(?: id)?|user ?name|user",
    r"(?:your |student )?e ?mail(?: ?address| adresse)?",
    r"student|candidate",
    (
        r"(?:your |full |student )?name|(?:first|given|last|family) ?name|surname|forename|"
        r"vorname|nachname"
    ),
)
_BOOKKEEPING = (
    r"timestamp|(?:total )?score|section.*|submitted|attempt|n (?:in)?correct|state|status|"
    r"started.*|"
    r"completed|time taken|duration|grade.*|group|class|date|.* (?:score|feedback|status|"
    r"points)|[\d ]*"
)
_FOOTER = (
    r"(?i)#.*|(?:grand |overall |group )?(?:total|average|mean|count|sum)s?\b.*|points possible|"
    r"(?:exported|generated|printed|source|end of|page \d)\b.*"
)
_CANVAS = r"\d+: "
_HEADER_WITHIN = 50


class Student(NamedTuple):
    id: str
    cells: tuple[str, ...]  # those that identify the student
    variant: Variant
    answers: dict[str, str]


class Roster(NamedTuple):
    headers: tuple[str, ...]  # of the cells that identify a student
    students: list[Student]
    drawn_from: str | None  # the column from which variants follow, if any do


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Layout(NamedTuple):
    """The places of the columns."""

    ids: list[list[int]]  # by the kinds of `_IDENTIFYING`
    variants: dict[str, int]
    questions: dict[str, int]
    by_order: bool


def _words(header: str) -> str:
    plain = unicodedata.normalize("NFKC", re.sub(r"<[^<>]*>|\\[A-Za-z]+|@", " ", header)).casefold()
    return " ".join(re.findall(r"[^\W_]+", plain))


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    limit = csv.field_size_limit(2**31 - 1)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        line = 1
        for cells in reader:
            cells = [x.strip().strip("\ufeff\u200b") for x in cells]
            if any(cells):
                yield _Row(line, cells)
            line = reader.line_num + 1
    finally:
        csv.field_size_limit(limit)


def _chosen(header: Sequence[str], columns: Mapping[str, str | int]) -> dict[str, int]:
    """Return the places of the columns that the user has named, by heading or by number."""
    found = {}
    for name, column in columns.items():
        places = [i for i, x in enumerate(header) if x == column]
        places = places or [i for i, x in enumerate(header) if _words(x) == _words(str(column))]
        if isinstance(column, int) or (not places and column.isdigit()):
            places = [int(column) - 1] if 0 < int(column) <= len(header) else []
        if len(places) == 1:
            found[name] = places[0]
    return found


def _layout(
    header: Sequence[str], sheet: Sheet, columns: Mapping[str, str | int], with_answers: bool
) -> _Layout:
    chosen = _chosen(header, columns)
    titles = [re.sub(f"^{_CANVAS}", "", x) for x in header]
    words = [_words(x) for x in titles]
    free = [i for i in range(len(header)) if header[i] and i not in chosen.values()]

    def take(name: str, found: dict[str, int], places: list[int], of_several: bool = False) -> None:
        if (
            name not in found
            and name not in columns
            and (len(places) == 1 or (places and of_several))
        ):
            found[name] = places[0]
            free.remove(places[0])

    variants = {x: chosen[x] for x in sheet.variants if x in chosen}
    for fold in (str, _words):
        for name in sheet.variants:
            take(name, variants, [i for i in free if fold(titles[i]) == fold(name)])
    ids = [[i for i in free if re.fullmatch(kind, words[i])] for kind in _IDENTIFYING]
    free = [i for i in free if not any(i in places for places in ids)]
    ids = [[chosen["id"]], *ids] if "id" in chosen else ids
    asked = sheet.questions if with_answers else {}
    questions = {x: chosen[x] for x in asked if x in chosen}
    if canvas := [i for i in free if re.match(_CANVAS, header[i])]:
        free = canvas
    for name in asked:
        take(name, questions, [i for i in free if words[i] == _words(name)])
    free = [i for i in free if not re.fullmatch(_BOOKKEEPING, words[i]) or canvas]
    for number, name in enumerate(asked, 1):
        take(
            name,
            questions,
            [
                i
                for i in free
                if re.fullmatch(f"(?:response|answer|antwort|réponse|respuesta) {number}", words[i])
            ],
        )
    for name in asked:
        take(name, questions, [i for i in free if words[i].startswith(_words(name) + " ")])
    texts = {name: _words(exercise.text) for name, exercise in asked.items()}
    for name, own in texts.items():
        alike = [x for x in texts if texts[x] == own and x not in questions]
        places = [i for i in free if own and words[i] == own]
        take(name, questions, places, of_several=len(places) == len(alike))
    for name, own in texts.items():
        take(
            name,
            questions,
            [
                i
                for i in free
                if own and (own in words[i] or (len(words[i]) > 20 and words[i] in own))
            ],
        )
    for number, name in enumerate(asked, 1):
        take(
            name,
            questions,
            [i for i in free if re.fullmatch(f"(?:q|question|problem) ?{number}", words[i])],
        )
    left = [name for name in asked if name not in questions and name not in columns]
    # Where nothing is named as on the sheet, only the order is left to go by.
    by_order = (
        bool(left)
        and len(left) == len(free)
        and bool(canvas or len(left) == len(asked))
        and any(ids)
    )
    if by_order:
        questions |= dict(zip(left, free, strict=True))
    return _Layout(ids, variants, questions, by_order)


def _table(
    text: str, sheet: Sheet, columns: Mapping[str, str | int], with_answers: bool
) -> tuple[str, list[_Row], _Layout]:
    """Return the separator, and the rows from the header on: the row in which most is found."""
    best, most = ("", [], _Layout([], {}, {}, False)), (-1, 0)  # type: ignore[var-annotated]
    for delimiter in ",;\t|":
        rows = list(_rows(text, delimiter))
        for start, row in enumerate(rows[:_HEADER_WITHIN]):
            layout = _layout(row.cells, sheet, columns, with_answers)
            count = 2 * any(layout.ids) + len(layout.variants) + len(layout.questions)
            if (score := (count, sum(map(bool, row.cells)) if not count else 0)) > most:
                best, most = (delimiter, rows[start:], layout), score
    return best


def read_roster(
    path: str | os.PathLike[str],
    sheet: Sheet,
    columns: Mapping[str, str | int] | None,
    encoding: str | None,
    with_answers: bool,
) -> Roster:
    """Read a class. Of a student who appears twice, the last attempt that has an answer counts."""
    columns = _columns(columns, sheet)
    text = re.sub(r"\r+\n?", "\n", read_text(path, "CSV", encoding))
    delimiter, rows, layout = _table(text, sheet, columns, with_answers)
    if not rows:
        raise InputError(f"{path} is empty.")
    (line, header), *rows = rows
    _require_columns(f"{path}, line {line}", header, layout, sheet, columns, with_answers)
    _require_closed_quotes(path, text, delimiter)
    rows = _student_rows(path, header, rows, layout)
    shown = sorted({i for places in layout.ids for i in places})
    filled = [
        x for x in layout.ids if x and 2 * sum(bool(row.cells[x[0]]) for row in rows) >= len(rows)
    ]
    key = (filled or [x for x in layout.ids if x])[0]
    is_name = re.fullmatch(_IDENTIFYING[-1], _words(header[key[0]]))
    key = (
        sorted(key, key=lambda i: not re.search("(?i)first|given|fore|vor", header[i]))
        if is_name
        else key[:1]
    )
    attempt = next((i for i, x in enumerate(header) if _words(x) == "attempt"), None)
    is_canvas = any(re.match(_CANVAS, x) for x in header)
    students: dict[str, tuple[tuple[bool, int], int, Student]] = {}
    is_drawn = False
    for line, cells in rows:
        student = " ".join(cells[i] for i in key).strip()
        variant = _variant(
            f"{path}, line {line}", sheet, {x: cells[i] for x, i in layout.variants.items()}
        )
        if not student and (variant is None or not any(cells[i] for i in shown)):
            raise InputError(
                f"In {path}, line {line}: the column {header[key[0]]} is empty, so the "
                "student is not known."
            )
        is_drawn |= variant is None
        student = student or " ".join(cells[i] for i in shown).strip()
        answers = {name: cells[i] for name, i in layout.questions.items()}
        if is_canvas:  # it puts a backslash before each comma
            answers = {
                name: x if re.search(r"\\[A-Za-z]", x) else x.replace("\\,", ",")
                for name, x in answers.items()
            }
        own = Student(
            student,
            tuple(cells[i] for i in shown),
            sheet.variant_of(student) if variant is None else variant,
            answers,
        )
        number = (
            int(cells[attempt][:9]) if attempt is not None and cells[attempt].isdecimal() else 0
        )
        entry = ((not all(map(is_blank, answers.values())), number), line, own)
        earlier = students.setdefault(plain_id(student), entry)
        students[plain_id(student)] = max(earlier, entry, key=lambda x: x[:2])
        if earlier[2] != own:
            counted = students[plain_id(student)][1]
            warn(
                f"In {path}, {quoted(student)} is on lines {earlier[1]} and {line}. Line "
                f"{counted} counts."
            )
    if not students:
        raise InputError(f"{path} has no students below its header.")
    drawn_from = " and ".join(header[i] for i in key) if is_drawn else None
    return Roster(tuple(header[i] for i in shown), [x for *_, x in students.values()], drawn_from)


def _columns(columns: Any, sheet: Sheet) -> dict[str, str | int]:
    if columns is not None and not (
        isinstance(columns, Mapping) and all(isinstance(x, (str, int)) for x in columns.values())
    ):
        raise InputError(
            f'columns is a dict such as {{"Q1": "Response 2"}}, not {quoted(columns)}.'
        )
    known = ["id", *sheet.variants, *sheet.questions]
    for name in columns or ():
        if name not in known:
            raise InputError(
                f"A column can be given for {', '.join(known)}, but not for {quoted(name)}."
            )
    return {**({"id": sheet.id_column} if sheet.id_column else {}), **(columns or {})}


def _require_columns(
    place: str,
    header: Sequence[str],
    layout: _Layout,
    sheet: Sheet,
    columns: Mapping[str, str | int],
    with_answers: bool,
) -> None:
    missing = (
        ["id"]
        if not any(layout.ids) or ("id" in columns and "id" not in _chosen(header, columns))
        else []
    )
    missing += [
        x for x in sheet.variants if x not in layout.variants and (layout.variants or x in columns)
    ]
    missing += [x for x in sheet.questions if with_answers and x not in layout.questions]
    if missing:
        listed = ", ".join(quoted(x[:40]) for x in header[:30] if x)
        raise InputError(
            f"In {place}: no single column is found for {', '.join(missing)}. The columns are "
            f"{listed}. "
            f"Name it by its heading or its number, as in --column {missing[0]}=3, or "
            f'columns={{"{missing[0]}": 3}}.'
        )
    if layout.by_order:
        pairs = ", ".join(
            f"{name} from {quoted(header[i][:40])}" for name, i in layout.questions.items()
        )
        warn(f"In {place}, the columns are taken in their order: {pairs}.")


def _require_closed_quotes(path: object, text: str, delimiter: str) -> None:
    """A quote that is never closed would swallow the rows below it."""
    cell = rf'(?:^|(?<=[{delimiter}\n])) *"(?:[^"]*"")*[^"]*("[ ]*(?=[{delimiter}\n]|\Z))?'
    for found in re.finditer(cell, text):
        if not found[1] and "\n" in found[0].rstrip():
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"In {path}, line {line}: a cell begins with a quote that is not closed."
            )


def _student_rows(path: object, header: list[str], rows: list[_Row], layout: _Layout) -> list[_Row]:
    """Return the rows at full length, without repeated headers, averages and closing notes."""
    usual = max(
        [len(header), *(length for length, _ in Counter(len(x.cells) for x in rows).most_common(1))]
    )
    found = []
    for line, cells in rows:
        if len(cells) > usual or any(cells[len(header) :]):
            raise InputError(
                f"In {path}, line {line}: there are {len(cells)} cells, and the header has "
                f"{len(header)}. An answer that holds the separator needs quotes around it."
            )
        is_note = len(cells) == 1 < len(header) and not re.fullmatch(r"\w\S*", cells[0])
        cells = cells + [""] * (len(header) - len(cells))
        first = next(cell for cell in cells if cell)
        is_empty = not any(
            cells[i] for places in [*layout.ids, layout.questions.values()] for i in places
        )
        names = [cells[i] for places in layout.ids for i in places if cells[i]]
        is_footer = (
            re.fullmatch(_FOOTER, first) and len(names) < 2 and not re.fullmatch(r"#\w+", first)
        )
        if not (is_note or is_empty or is_footer or cells[: len(header)] == header):
            found.append(_Row(line, cells))
    return found


def _variant(place: str, sheet: Sheet, cells: Mapping[str, str]) -> Variant | None:
    """Return the variant that a row states, or None if it must follow from the id."""
    if sheet.variants and all(map(is_blank, cells.values())):
        return None
    variant = {}
    for name, values in sheet.variants.items():
        alike = [x for x in values if str(x) == cells[name]]
        with suppress(SymltiError):
            number = (
                None
                if alike
                else Reader().expression(tidied(cells[name]).lstrip("'").replace(",", "."), name)
            )
            alike = alike or [x for x in values if Reader().expression(str(x), name) == number]
        if not alike:
            raise InputError(
                f"In {place}: {name} is {quoted(cells[name])}, and the sheet has only "
                f"{', '.join(map(str, values))}."
            )
        variant[name] = alike[0]
    if not sheet.allows(variant):
        raise InputError(f"In {place}: {described(variant)} does not meet the sheet's `require`.")
    return variant
