"""The arguments of the command."""

from __future__ import annotations

import argparse
import math
import os
import re
import sys
from typing import NoReturn

from symlti import __version__
from symlti.cli.topics import PROPERTIES, Topic
from symlti.errors import InputError
from symlti.marking.files import as_path, require_writable
from symlti.marking.marker import read_digits
from symlti.reading.grammar.source import MAX_TEXT
from symlti.scripts.encodings import decode
from symlti.scripts.problems import read_file, read_problem
from symlti.scripts.selection import Problem

DEFAULT_SECONDS = 20.0

_EPILOG = """examples:
  symlti "A = [0 a; 0 0]; B = [0; 1]"
  symlti plant.m -o solution.pdf
  symlti plant.m --check controllable="a != 0"

for a class (each has its own --help):
  symlti sheet hw.toml roster.csv -o FOLDER
  symlti grade hw.toml answers.csv -o marks.csv

exit status: 0 done, 1 a wrong answer, 2 bad input, 3 something was left undecided"""


class OptionParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")


def parse_options(arguments: list[str] | None) -> argparse.Namespace:
    parser = OptionParser(
        prog="symlti",
        description="Print each property of a linear system, with the exact condition for it.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a MATLAB script, its text, or - for standard input")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write the worked solution to a .tex, .md or .pdf file",
    )
    add(
        "--check",
        metavar="PROPERTY=ANSWER",
        action="append",
        default=[],
        help="say only whether an answer is right; may be repeated",
    )
    add("--digits", metavar="N", type=int, help="with --check, accept rounding to N digits or more")
    add(
        "--assume",
        metavar="CONDITION",
        action="append",
        default=[],
        help='take a condition such as "a > 0" as given; may be repeated',
    )
    add(
        "--timeout",
        metavar="SECONDS",
        default=DEFAULT_SECONDS,
        help=f"leave what is not found by then (default {DEFAULT_SECONDS:g}; inf waits for all)",
    )
    add("--system", metavar="NAME", help="the variable that holds the system, if there are several")
    add("--dt", metavar="PERIOD", help="the time base: 0, true, or a sampling period")
    add("--full", action="store_true", help="do not shorten long formulas and derivations")
    add("--json", action="store_true", help="print one JSON object, for scripts")
    add("--version", action="version", version=f"symlti {__version__}")
    # argparse would replace our messages with its own, so the values are read afterwards.
    settings = parser.parse_args(arguments)
    settings.timeout = seconds_in(settings.timeout)
    read_digits(settings.digits)
    settings.check = list(map(_claim, settings.check))
    if settings.output is not None:
        _require_writable(settings.output, settings.problem)
    return settings


def seconds_in(words: str | float) -> float:
    try:
        seconds = float(words)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise InputError(f"--timeout is a positive number of seconds or inf, not {words!r}.")
    return seconds


def _require_writable(name: str, problem: str) -> None:
    """Refuse now what would otherwise fail after all the work."""
    path = as_path(name, "The output")
    if path.suffix.lower() not in (".tex", ".md", ".pdf"):
        raise InputError(f"Cannot save as '{name}': the name must end in .tex, .md or .pdf.")
    # /dev/stdin is the file of `symlti - -o p.md < p.md`.
    require_writable(path, ["/dev/stdin" if problem == "-" else problem])


def _claim(words: str) -> tuple[Topic, str]:
    name, _, answer = words.partition("=")
    key = re.sub(r"[-\s]+", "_", name.strip().lower()).removeprefix("is_")
    known = {topic.key: topic for topic in PROPERTIES}
    if key not in known:
        raise InputError(
            f'--check takes a property and an answer, as in controllable="a != 0", and {name!r} '
            f"is no property. They are {', '.join(known)}."
        )
    if not answer.strip():
        raise InputError(f'--check {name} needs an answer, as in {key}="a != 0" or {key}=always.')
    return known[key], answer


def read(
    argument: str, system: str | None = None, period: str | None = None
) -> tuple[Problem, str]:
    """Return the problem that the argument stands for, and the name of its file if it has one."""
    dt = (
        None
        if period is None
        else {"true": True, "-1": True, "false": 0}.get(period.lower(), period)
    )
    if argument == "-":
        data = sys.stdin.buffer.read(4 * MAX_TEXT + 5) if sys.stdin else b""
        return read_problem(decode(data), "standard input", system, dt), ""
    # A script assigns something, and does not end as the name of a file does.
    is_text = "=" in argument and not re.fullmatch(r"[^\n;%\[]*\.(m|txt)", argument, re.IGNORECASE)
    if os.path.exists(argument) or not (is_text or re.search(r"[\n\[]|^\s*$", argument)):
        return read_file(argument, system, dt), os.path.basename(argument)
    return read_problem(argument, "", system, dt), ""
