"""`symlti sheet` and `symlti grade`."""

from __future__ import annotations

import os
from collections.abc import Iterator

from symlti.cli.options import OptionParser, seconds_in
from symlti.errors import InputError


def is_meant(words: list[str]) -> bool:
    """Say whether the command is for a class. A problem's file may be named `sheet`, too."""
    if words[:1] not in (["sheet"], ["grade"]):
        return False
    return not os.path.isfile(words[0]) or (len(words) > 1 and not words[1].startswith("-"))


def _parser(command: str) -> OptionParser:
    is_grading = command == "grade"
    parser = OptionParser(
        prog=f"symlti {command}",
        description="Mark a class's answers to a sheet."
        if is_grading
        else "Write each student's question page and solution page.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("sheet", metavar="SHEET", help="a TOML file of questions")
    add(
        "students",
        metavar="ANSWERS" if is_grading else "ROSTER",
        help="a CSV file, with a row for each student",
    )
    if is_grading:
        add(
            "-o",
            "--output",
            metavar="FILE",
            help="write the marks as CSV, and the summary beside them",
        )
        add("--feedback", metavar="FOLDER", help="write a page for each student")
        add("--gradescope", metavar="FOLDER", help="write a results.json for each student")
    else:
        add("-o", "--output", metavar="FOLDER", required=True, help="where the pages go")
    add("--format", choices=("md", "tex", "pdf"), default="md", help="of the pages (default md)")
    add(
        "--column",
        metavar="NAME=HEADING",
        action="append",
        default=[],
        help="the column for id, a variant or a question, by heading or number; may be repeated",
    )
    add("--encoding", help="of the CSV file, if it is neither Unicode nor Windows-1252")
    add("--timeout", metavar="SECONDS", help="of processor time for each answer (default 10)")
    add("--workers", metavar="N", type=int, help="processes to use (default: one for each core)")
    return parser


def run(words: list[str]) -> Iterator[str]:
    """Run the command, and yield the lines to print."""
    # Imported here, so that `symlti PROBLEM` does not pay for it.
    from symlti.marking.course import ANSWER_SECONDS, grade, write_sheets

    given = _parser(words[0]).parse_args(words[1:])
    if not all("=" in column for column in given.column):
        raise InputError('--column takes a name and a heading, as in --column Q1="Response 2".')
    files = given.sheet, given.students, given.output
    options = {
        "format": given.format,
        "columns": dict(column.split("=", 1) for column in given.column),
        "encoding": given.encoding,
        "timeout": ANSWER_SECONDS if given.timeout is None else seconds_in(given.timeout),
        "workers": given.workers,
    }
    if words[0] == "sheet":
        count = len(write_sheets(*files, **options)) // 2
        yield (
            f"wrote the questions and the solutions for {count} student{'s' * (count != 1)} to "
            f"{given.output}"
        )
        return
    marks = grade(*files, feedback=given.feedback, gradescope=given.gradescope, **options)
    yield from marks.summary.splitlines()
    if written := [x for x in (given.output, given.feedback, given.gradescope) if x]:
        yield f"\nwrote {', '.join(written)}"
