"""What is written for a class: the table of marks, its summary, and each student's pages."""

from __future__ import annotations

import inspect
import json
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import sympy as sp

import symlti
from symlti.errors import SymltiError
from symlti.marking.class_marks import FOR_THE_TEACHER, Mark, version_of
from symlti.marking.questions import Question, arguments_of
from symlti.marking.rosters import Roster, Student
from symlti.marking.sheets import Exercise, Sheet, Variant, described
from symlti.marking.web_text import tidied
from symlti.reading import Reader
from symlti.report.derivation import Derivation
from symlti.report.handouts import handout
from symlti.steps import Step, named, note, recording
from symlti.systems.arguments import is_system
from symlti.values import Value

_COMMONEST = 3
_LONGEST_QUOTE, _LONGEST_ON_A_PAGE = 70, 600


@dataclass(frozen=True, repr=False)
class ClassMarks(Value):
    """The marks of a class. It displays as its summary, and yields each student's row as a dict.

    Attributes
    ----------
    header : tuple of str
    rows : tuple of tuple of str
        As in the file of marks.
    summary : str
    """

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    summary: str

    def __iter__(self) -> Iterator[dict[str, str]]:
        return (dict(zip(self.header, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __str__(self) -> str:
        return self.summary


def _number(points: Decimal | None) -> str:
    return "" if points is None else f"{points.normalize():f}"


def _points(sheet: Sheet, marks: Mapping[str, Mark]) -> dict[str, Decimal | None]:
    return {name: mark.points(sheet.questions[name].points) for name, mark in marks.items()}


def _total(sheet: Sheet, marks: Mapping[str, Mark]) -> Decimal:
    return sum(filter(None, _points(sheet, marks).values()), Decimal(0))


def _most(sheet: Sheet) -> Decimal:
    return sum((x.points for x in sheet.questions.values()), Decimal(0))


def _one_line(answer: str, longest: int) -> str:
    with suppress(SymltiError):
        answer = tidied(answer) if re.search(r"</\w|&\w+;", answer) else answer
    line = " / ".join(" ".join(x.split()) for x in answer[: 9 * longest].splitlines() if x.strip())
    line = "".join(c if c.isprintable() else "?" for c in line)
    return line if len(line) <= longest else line[: longest - 3] + "..."


def table_of(sheet: Sheet, roster: Roster, marks: Sequence[Mapping[str, Mark]]) -> ClassMarks:
    header = [*roster.headers]
    header += [name + ending for name in sheet.questions for ending in ("", " status", " feedback")]
    rows = []
    for student, own in zip(roster.students, marks, strict=True):
        points = _points(sheet, own)
        cells = [
            x for name, m in own.items() for x in (_number(points[name]), m.status, m.feedback)
        ]
        rows.append((*student.cells, *cells, _number(_total(sheet, own))))
    return ClassMarks((*header, "total"), tuple(rows), "\n".join(_summary(sheet, roster, marks)))


def _summary(sheet: Sheet, roster: Roster, marks: Sequence[Mapping[str, Mark]]) -> Iterator[str]:
    count = len(marks)
    mean = round(sum(_total(sheet, own) for own in marks) / Decimal(count), 2)
    title = f"{sheet.title}: " if sheet.title else ""
    yield (
        f"{title}{count} student{'s' * (count != 1)}, mean {_number(mean)} of "
        f"{_number(_most(sheet))}"
    )
    if roster.drawn_from:
        yield f"Variants follow from the column {roster.drawn_from}."
    for name in sheet.questions:
        pairs = [(student, own[name]) for student, own in zip(roster.students, marks, strict=True)]
        counts = Counter(
            "rounded too far" if mark.status == "rounded" and mark.share < 1 else mark.status
            for _, mark in pairs
        )
        order = ("right", "rounded", "rounded too far", "wrong", "blank", *FOR_THE_TEACHER)
        yield ""
        yield f"{name}: " + ", ".join(
            f"{counts[x]} {x}" for x in order if counts[x] or x == "right"
        )
        groups = defaultdict(list)
        for student, mark in pairs:
            if mark.status == "wrong":
                groups[version_of(sheet, name, student.variant)[1], mark.likeness].append(
                    (student, mark)
                )
        for (values, _), group in sorted(groups.items(), key=lambda x: -len(x[1]))[:_COMMONEST]:
            student, mark = group[0]
            where = f" (for {described(dict(values))})" if values else ""
            yield f"  {len(group)} like {_one_line(student.answers[name], _LONGEST_QUOTE)}{where}"
            yield f"      {_one_line(mark.feedback, 3 * _LONGEST_QUOTE)}"
        for student, mark in pairs:
            if mark.status in FOR_THE_TEACHER:
                answer = _one_line(student.answers[name], _LONGEST_QUOTE)
                yield f"  for you to mark, {_one_line(student.id, _LONGEST_QUOTE)}: {answer}"


def gradescope_results(sheet: Sheet, marks: Mapping[str, Mark]) -> bytes:
    """Return a student's `results.json`. What is left to the teacher has no score."""
    tests = []
    for name, points in _points(sheet, marks).items():
        mark = marks[name]
        test = {"name": name, "output": _sentence(mark), "output_format": "text"}
        if points is not None:
            test |= {"score": float(points), "status": "passed" if mark.share == 1 else "failed"}  # type: ignore[dict-item]
        tests.append({**test, "max_score": float(sheet.questions[name].points)})
    return json.dumps({"score": float(_total(sheet, marks)), "tests": tests}, indent=2).encode()


def _sentence(mark: Mark) -> str:
    status = "Left to the teacher" if mark.status in FOR_THE_TEACHER else mark.status.capitalize()
    return f"{status}: {mark.feedback.rstrip('.')}." if mark.feedback else f"{status}."


def _typeset(value: Any) -> Any:
    """Return an argument as mathematics, or as it is if it is an option such as "zoh"."""
    if isinstance(value, str) and re.fullmatch(r"[a-z_]{3,}|[co]", value):
        return value
    for how in ("expressions", "vector", "condition") if isinstance(value, (str, list)) else ():
        with suppress(SymltiError):
            found = _with_decimals(getattr(Reader(), how)(value, ""), str(value))
            if (
                how == "expressions" and isinstance(value, list) and found.cols == 1
            ) or how == "vector":
                return sp.Tuple(*found)
            return found[0] if how == "expressions" and len(found) == 1 else found
    return value


def _with_decimals(thing: Any, written: str) -> Any:
    """Return what was read with the decimals that were written, and not their fractions."""
    decimals = {sp.Rational(x): sp.Float(x, len(x)) for x in re.findall(r"\d*\.\d+", written)}
    decimals = {sign * x: sign * y for x, y in decimals.items() for sign in (1, -1) if x.q > 1}
    return (
        [x.xreplace(decimals) for x in thing]
        if isinstance(thing, list)
        else thing.xreplace(decimals)
    )


def statement_of(sheet: Sheet, name: str, variant: Variant) -> tuple[Step, ...]:
    """Return the words and the data of a question. An earlier answer is named, not shown."""
    exercise = sheet.questions[name]
    f = getattr(symlti, exercise.ask)
    with recording() as steps:
        if exercise.text:
            values = {
                x: _typeset(str(variant[x])) if x in variant else sheet.posed(x, variant).result
                for x in re.findall(r"@(\w+)", exercise.text)
            }
            values = {x: y._value() if hasattr(y, "_value") else y for x, y in values.items()}
            note(" ".join(exercise.text.split()), **values)
        else:
            part = f" Give {exercise.part.replace('_', ' ')}." if exercise.part else ""
            note("@words", words=f"{f.title}{', in all cases' * exercise.all_cases}.{part}")
        if exercise.show:
            _state_data(sheet, exercise, variant)
    return tuple(steps)


def _state_data(sheet: Sheet, exercise: Exercise, variant: Variant) -> None:
    f = getattr(symlti, exercise.ask)
    written = arguments_of(f, exercise.args, exercise.kwargs)
    filled = arguments_of(f, *sheet.arguments(exercise.name, variant, {}))
    if written.get("poles", 0) is None and filled["poles"] is not None:
        written["poles"] = written.get("B") or written.get("C")
    row, words = [], {}
    defaults = inspect.signature(f).parameters
    for label, value in filled.items():
        if value is None or value is defaults[label].default or value == ():
            continue
        reference = re.fullmatch(r"@([^.]+).*", str(written[label]))
        shown = _typeset(value)
        if label == "sys" and not is_system(shown):
            label = "G" if {"s", "z"} & set(map(str, getattr(shown, "free_symbols", ()))) else "A"
        if reference and reference[1] in sheet.questions:
            note(
                "For @label, use your answer to @name.",
                label=label.replace("sys", "the system"),
                name=reference[1],
            )
        elif reference and f"@{reference[1]}" in exercise.text:
            continue
        elif is_system(shown):
            note("The system is" if label in ("sys", "G") else "@label is", shown, label=label)
        elif label == "assume":
            note("Assume @given.", given=Reader().condition(value, label))
        elif isinstance(shown, (sp.Expr, sp.MatrixBase)) and re.fullmatch(r"[A-Za-z]\d?|Ts", label):
            row.append(named("_".join(label), shown))
        else:
            words[label.capitalize()] = [*shown] if isinstance(shown, sp.Tuple) else shown
    if row:
        note("", row)
    for label, value in words.items():
        note("@label: @value", label=label, value=value)


def worked(key: Question) -> Derivation | SymltiError:
    try:
        return key.derivation
    except SymltiError as error:
        return error


def heading_of(sheet: Sheet, name: str) -> str:
    points = sheet.questions[name].points
    return f"{name} ({_number(points)} point{'s' * (points != 1)})"


def title_of(sheet: Sheet, student: Student, what: str = "") -> str:
    who = _one_line(", ".join(dict.fromkeys(filter(None, student.cells))), _LONGEST_QUOTE)
    return f"{', '.join(filter(None, [sheet.title, what])) or 'Questions'}: {who}"


def feedback_parts(
    sheet: Sheet,
    student: Student,
    marks: Mapping[str, Mark],
    statements: Mapping[str, tuple[Step, ...]],
    keys: Mapping[str, Question],
) -> dict[str, Derivation]:
    parts = {}
    for name, points in _points(sheet, marks).items():
        mark = marks[name]
        with recording() as steps:
            if mark.status != "blank":
                note(
                    "Your answer: @answer",
                    answer=_one_line(student.answers[name], _LONGEST_ON_A_PAGE),
                )
            note("@verdict", verdict=_one_line(_sentence(mark), _LONGEST_ON_A_PAGE))
            if mark.share < 1 and isinstance(key := keys[name]._key, SymltiError):
                note("There is no solution. @reason", reason=str(key))
            elif mark.share < 1:
                note("A right answer is @key.", key="none" if key == [] else key)
        earned = f"{_number(points) or '?'} of {_number(sheet.questions[name].points)}"
        parts[f"{name}: {earned}"] = Derivation("", None, (*statements[name], *steps))
    with recording() as steps:
        note(
            "@total of @most points.",
            total=_number(_total(sheet, marks)),
            most=_number(_most(sheet)),
        )
    return {**parts, "Total": Derivation("", None, tuple(steps))}


def page(parts: Mapping[str, Derivation], title: str, ending: str) -> bytes | SymltiError:
    """Return the bytes of a document in the format of a file ending."""
    try:
        with tempfile.TemporaryDirectory(prefix="symlti-") as folder:
            handout(parts, title).save(path := Path(folder, f"page.{ending}"))
            return path.read_bytes()
    except SymltiError as error:
        return SymltiError(re.sub(r"Cannot \w+ \S+: | The LaTeX is in .*", "", str(error)))
