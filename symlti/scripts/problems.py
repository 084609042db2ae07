"""Problem files, and what they define."""

from __future__ import annotations

import os

from symlti.errors import InputError, LimitError, quoted
from symlti.hints import PeriodLike
from symlti.logic import execute
from symlti.reading.grammar.source import MAX_TEXT, Source, shorten
from symlti.scripts.encodings import decode
from symlti.scripts.script import Script
from symlti.scripts.selection import Problem, Selection
from symlti.systems.matrix_arguments import read_timebase


def read_file(
    path: str | os.PathLike[str], system: str | None = None, dt: PeriodLike | None = None
) -> Problem:
    """Return the problem in the script at `path`."""
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"Expected the path of a problem file but found {type(path).__name__}.")
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            data = file.read(4 * MAX_TEXT + 5)  # a character takes up to four bytes
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {shorten(name, 200)}: {reason}.") from None
    if len(data) > 4 * MAX_TEXT + 4:
        raise LimitError(f"Cannot read {name}: the text is longer than the limit of 1 MB.")
    try:
        text = decode(data)
    except InputError as error:
        raise InputError(f"Cannot read {name}. {error}") from None
    return read_problem(text, name, system, dt)


def read_problem(
    text: str, source: str = "", system: str | None = None, dt: PeriodLike | None = None
) -> Problem:
    """Return the problem in a MATLAB script. `source` names the script in messages.

    >>> problem = read_problem("syms m positive; A = [0 1; 0 0]; B = [0 1/m]'")
    >>> problem.B.T, problem.assuming
    (Matrix([[0, 1/m]]), m > 0)
    """
    if system is not None and not isinstance(system, str):
        raise InputError(f"name is that of a variable in the file, not {quoted(system)}.")
    period = None if dt is None else execute(lambda: read_timebase(dt).period, dt)
    script = Source(text, source or "the problem")
    with script.reporting():
        return Selection(Script(script), system, period).problem()
