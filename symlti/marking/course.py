"""`write_sheets` and `grade`: handing a sheet out to a class, and marking what comes back."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from symlti.errors import InputError, SymltiError, quoted
from symlti.marking import class_reports as reports
from symlti.marking.class_marks import Mark, Workload, keys_of, marks_of, version_of
from symlti.marking.class_reports import ClassMarks
from symlti.marking.files import as_csv, as_path, file_names, require_writable, write_all
from symlti.marking.pool import Lost
from symlti.marking.rosters import Roster, read_roster
from symlti.marking.sheets import Sheet, read_sheet
from symlti.reading import warn
from symlti.report.derivation import Derivation
from symlti.steps import Step
from symlti.systems.matrix_arguments import one_of

FileName = str | os.PathLike[str]
PageFormat = Literal["md", "tex", "pdf"]

ANSWER_SECONDS = 10.0
_MOST_VARIANTS = 5000  # of one question, that are tried
_PAGE_PATIENCE = 12


def _workload(timeout: Any, workers: Any) -> Workload:
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not timeout > 0:  # type: ignore[operator]
        raise InputError(f"timeout is a positive number of seconds, not {quoted(timeout)}.")
    if workers is not None and not (type(workers) is int and 0 < workers <= 60):
        raise InputError(f"workers is a whole number from 1 to 60, not {quoted(workers)}.")
    return Workload(float(timeout) if timeout < 1e9 else math.inf, workers)


def _all_made(load: Workload, jobs: Mapping[Any, Any], label: str, what: Any) -> dict[Any, Any]:
    """Return the result of each job by its key, or raise for the first that has none."""
    found = dict(zip(jobs, load.results(list(jobs.values()), label, _PAGE_PATIENCE), strict=True))
    for key, result in found.items():
        if isinstance(result, (Lost, SymltiError)):
            raise SymltiError(f"Cannot make {what(key)}: {getattr(result, 'reason', result)}")
    return found


def _statements(sheet: Sheet, roster: Roster, load: Workload) -> list[dict[str, tuple[Step, ...]]]:
    """Return the text and the data of each question, for each student."""
    jobs: dict[Any, Any] = {}
    own = []
    for student in roster.students:
        # A text may show values on which the answer does not depend.
        versions = {
            name: (
                name,
                str(student.variant) if "@" in x.text else version_of(sheet, name, student.variant),
            )
            for name, x in sheet.questions.items()
        }
        jobs |= {
            x: partial(reports.statement_of, sheet, x[0], student.variant)
            for x in versions.values()
        }
        own.append(versions)
    found = _all_made(load, jobs, "Stating", lambda version: f"the text of {version[0]}")
    return [{name: found[version] for name, version in versions.items()} for versions in own]


def write_sheets(
    sheet: FileName,
    roster: FileName,
    folder: FileName,
    *,
    format: PageFormat = "md",
    columns: Mapping[str, str | int] | None = None,
    encoding: str | None = None,
    timeout: float = ANSWER_SECONDS,
    workers: int | None = None,
) -> list[Path]:
    """Write each student's question page and solution page, and return the files.

    Every variant is tried first, and one that has no answer is refused. The pages go to
    `questions/` and `solutions/` in the folder, and who has which values to `variants.csv`.

    Parameters
    ----------
    sheet : path
        A TOML file, as the manual's page on marking describes it.
    roster : path
        A CSV file with a column that identifies the students.
    folder : path
    format : "md", "tex" or "pdf"
    columns, encoding, timeout, workers
        As for `grade`.

    Raises
    ------
    InputError
        If a file is at fault. The message names the place, and nothing is written.
    """
    load, target = _workload(timeout, workers), as_path(folder, "folder")
    one_of(format, "format", ("md", "tex", "pdf"))
    parsed = read_sheet(sheet)
    found = read_roster(roster, parsed, columns, encoding, with_answers=False)
    require_writable(target, [sheet, roster], is_folder=True)
    own = [
        [version_of(parsed, name, x.variant) for name in parsed.questions] for x in found.students
    ]
    used = [version for versions in own for version in versions]
    every = []
    for name in parsed.questions:
        variants = list(islice(parsed.every_variant(name), _MOST_VARIANTS + 1))
        if len(variants) > _MOST_VARIANTS:
            warn(
                f"{name} has over {_MOST_VARIANTS} variants, so only those of this class are tried."
            )
        else:
            every += [version_of(parsed, name, variant) for variant in variants]
    keys = keys_of(parsed, every + used, load)
    jobs = {version: partial(reports.worked, keys[version]) for version in used}
    works = _all_made(load, jobs, "Deriving", lambda version: f"the solution of {version[0]}")
    names = file_names([student.id for student in found.students])
    pages = {}
    for student, file, versions, stated in zip(
        found.students, names, own, _statements(parsed, found, load), strict=True
    ):
        asked = {
            reports.heading_of(parsed, name): Derivation("", None, steps)
            for name, steps in stated.items()
        }
        solved: dict[str, Derivation] = {}
        for (heading, part), version in zip(asked.items(), versions, strict=True):
            solved |= {heading: part, f"Solution of {version[0]}": works[version]}
        for kind, parts, what in (("questions", asked, ""), ("solutions", solved, "Solutions")):
            title = reports.title_of(parsed, student, what)
            pages[target / kind / f"{file}.{format}"] = partial(reports.page, parts, title, format)
    files = _all_made(load, pages, "Writing", str)
    rows = [
        (*x.cells, *map(str, x.variant.values()), file)
        for x, file in zip(found.students, names, strict=True)
    ]
    files[target / "variants.csv"] = as_csv([(*found.headers, *parsed.variants, "file"), *rows])
    write_all(files, [sheet, roster])
    return list(files)


def grade(
    sheet: FileName,
    answers: FileName,
    output: FileName | None = None,
    *,
    feedback: FileName | None = None,
    gradescope: FileName | None = None,
    format: PageFormat = "md",
    columns: Mapping[str, str | int] | None = None,
    encoding: str | None = None,
    timeout: float = ANSWER_SECONDS,
    workers: int | None = None,
) -> ClassMarks:
    """Mark a class, and return its marks, which display as a summary by question.

    An answer that has no single reading, or that takes too long, is left to the teacher.

    Parameters
    ----------
    sheet : path
        A TOML file, as the manual's page on marking describes it.
    answers : path
        A CSV file with a row for each student, as Moodle, Canvas or Google Forms export it.
    output : path, optional
        For the marks, as CSV. The summary goes beside it: `marks-summary.txt` for `marks.csv`.
    feedback : path, optional
        A folder for a page for each student, in the `format` "md", "tex" or "pdf".
    gradescope : path, optional
        A folder for each student's `results.json`, or that file itself if there is one student.
    columns : dict, optional
        The heading or the number of the column for "id", a variant or a question.
    encoding : str, optional
        Of the answers, if they are neither in Unicode nor in Windows-1252.
    timeout : float
        The processor's seconds for each answer.
    workers : int, optional
        How many processes mark. By default there is one for each core, up to 8.

    Raises
    ------
    InputError
        If a file is at fault. The message names the place, and nothing is written.
    """
    load, inputs = _workload(timeout, workers), [sheet, answers]
    one_of(format, "format", ("md", "tex", "pdf"))
    given = {"output": output, "feedback": feedback, "gradescope": gradescope}
    paths = {name: as_path(path, name) for name, path in given.items() if path is not None}
    parsed = read_sheet(sheet)
    roster = read_roster(answers, parsed, columns, encoding, with_answers=True)
    is_single = "gradescope" in paths and paths["gradescope"].suffix == ".json"
    if is_single and len(roster.students) > 1:
        raise InputError(
            f"A results.json is for one student, and {answers} has more. Name a folder."
        )
    for name, path in paths.items():
        require_writable(
            path, inputs, is_folder=name == "feedback" or (name == "gradescope" and not is_single)
        )
    marks, keys = marks_of(parsed, roster.students, load)
    _warn_of_other_ids(parsed, roster, marks)
    table = reports.table_of(parsed, roster, marks)
    names, files = file_names([student.id for student in roster.students]), {}
    if "output" in paths:
        files[paths["output"]] = as_csv([table.header, *table.rows])
        summary = paths["output"].with_name(f"{paths['output'].stem}-summary.txt")
        files[summary] = f"{table.summary}\n".encode(errors="replace")
    for file, own in zip(names, marks, strict=True) if "gradescope" in paths else ():
        path = paths["gradescope"] if is_single else paths["gradescope"] / file / "results.json"
        files[path] = reports.gradescope_results(parsed, own)
    if "feedback" in paths:
        pages = {}
        for student, file, own, stated in zip(
            roster.students, names, marks, _statements(parsed, roster, load), strict=True
        ):
            own_keys = {name: keys[version_of(parsed, name, student.variant)] for name in own}
            parts = reports.feedback_parts(parsed, student, own, stated, own_keys)
            title = reports.title_of(parsed, student, "Feedback")
            pages[paths["feedback"] / f"{file}.{format}"] = partial(
                reports.page, parts, title, format
            )
        files |= _all_made(load, pages, "Writing", str)
    write_all(files, inputs)
    return table


def _warn_of_other_ids(sheet: Sheet, roster: Roster, marks: Sequence[Mapping[str, Mark]]) -> None:
    """If sheets went out by one id and are marked by another, most answers fit another variant."""
    varying = [name for name in sheet.questions if sheet.names_in(name)]
    statuses = [own[name].status for own in marks for name in varying]
    wrong, right = statuses.count("wrong"), statuses.count("right") + statuses.count("rounded")
    if roster.drawn_from and wrong >= 10 and wrong > 2 * right:
        warn(
            f"Most answers are wrong. The variants follow from the column {roster.drawn_from}: "
            "check that it holds the ids by which the sheets were written."
        )
