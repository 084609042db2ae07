"""Run the command: read the problem, print each answer as it comes, and write the solution."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import json
import os
import sys
import traceback
import warnings
from time import monotonic
from typing import Any, TextIO

import sympy as sp

from symlti.cli import classes, options
from symlti.cli.solution import Part, is_derived, worked_solution
from symlti.cli.topics import Answer, Request, System, topics_for
from symlti.cli.workers import PatientPool
from symlti.errors import InputError, LimitError, SymltiError
from symlti.logic.results.points import name_of
from symlti.notation import assumptions_text, for_console, text
from symlti.reading import Reader, symbols_in
from symlti.runtime import time_limit
from symlti.scripts.loading import system_of
from symlti.scripts.selection import Problem

WRONG, BAD_INPUT, UNDECIDED = 1, 2, 3
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports those signals
_DERIVATION = "the derivation for "
_LONGEST_LINE = 800
_SHORTENED_LINE = 300


def main(arguments: list[str] | None = None) -> int:
    """Run `symlti` with the given arguments, or those of the process. Return the exit status."""
    try:
        return _reporting_errors(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _give_up(sys.stdout)
        return PIPE_CLOSED
    except (OSError, MemoryError) as error:  # a full disk, or no more processes
        _give_up(sys.stdout)
        try:
            _Console().complain(f"Cannot go on: {getattr(error, 'strerror', None) or repr(error)}.")
        except OSError:
            _give_up(sys.stderr)
        return BAD_INPUT
    except Exception:  # Python's own status, 1, would say that an answer is wrong
        traceback.print_exc()
        return UNDECIDED


def _give_up(stream: TextIO) -> None:
    """Python flushes the stream once more on its way out, which would fail again."""
    with contextlib.suppress(OSError, ValueError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _reporting_errors(arguments: list[str] | None) -> int:
    started, console = monotonic(), _Console()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: console.warn(str(message))
            words = sys.argv[1:] if arguments is None else arguments
            if classes.is_meant(words):
                console.full = True
                for line in classes.run(words):
                    console.say(line)
                return 0
            settings = options.parse_options(words)
            console.quiet, console.full = settings.json, settings.full
            return _run(settings, console, started + settings.timeout)
    except SymltiError as error:
        console.complain(str(error))
        if console.quiet:
            print(json.dumps({"error": str(error)}), flush=True)
        expired = isinstance(error, LimitError) and "time limit" in str(error)
        return UNDECIDED if expired else BAD_INPUT


class _Console:
    """Answers go to standard output, unless JSON does, and the rest to standard error."""

    def __init__(self) -> None:
        self.quiet = self.full = False
        self.warnings: list[str] = []

    def say(self, line: str) -> None:
        if len(line) > _LONGEST_LINE and not self.full:
            start = line[:_SHORTENED_LINE].rsplit(" ", 1)[0]
            line = f"{start} ... [{len(line):,} characters; --full prints them all]"
        if not self.quiet:
            self._write(line, sys.stdout)

    def complain(self, message: str) -> None:
        self._write(f"symlti: {message}", sys.stderr)

    def warn(self, message: str) -> None:
        line = " ".join(message.split())
        if line not in self.warnings:
            self.warnings.append(line)
            self.complain(f"warning: {line}")

    def report(self, answer: Answer) -> None:
        if answer.status == "error":
            self.complain(answer.text)
        else:
            self.say(answer.text)
        for message in answer.warnings:
            self.warn(message)

    @staticmethod
    def _write(line: str, stream: TextIO) -> None:
        if stream is not None:  # it may have been closed
            print(for_console(line, stream), file=stream, flush=True)


def _run(settings: argparse.Namespace, console: _Console, deadline: float) -> int:
    with time_limit(None if settings.problem == "-" else settings.timeout):
        problem, name = options.read(settings.problem, settings.system, settings.dt)
    if settings.problem == "-":  # the time that it took to type does not count
        deadline = monotonic() + settings.timeout
    with time_limit(settings.timeout):
        system = system_of(_with_assumptions(problem, settings.assume))
    checks = [
        Request(topic, system, claim=claim, digits=settings.digits)
        for topic, claim in settings.check
    ]
    topics = topics_for(system, problem.poles) if settings.output or not checks else []
    plain = [Request(topic, system, problem.poles) for topic in topics]
    shown = checks or plain
    if not checks:
        console.say(system._caption() or f"Transfer function in {system._timebase}")
        if system.assuming is not sp.true:
            console.say(f"assuming {assumptions_text(system.assuming)}")
    answers = _ask([*checks, *plain], deadline, console, len(shown))
    pairs = zip([*checks, *plain], answers, strict=True)
    statuses = [answer and answer.status for q, answer in pairs if not q.topic.is_extra]
    left = [q.label for q, answer in zip([*checks, *plain], answers, strict=True) if not answer]
    if settings.output:
        parts = _derive(plain, answers[len(checks) :], settings)
        left += _save(name, system, parts, settings, console)
        statuses += [x.work.status for x in parts if x.work is not None and not x.topic.is_extra]
    if left:
        console.complain(
            f"Not finished within {settings.timeout:g} s: {', '.join(dict.fromkeys(left))}. "
            "To wait, give a larger --timeout, or --timeout inf."
        )
    if settings.json:
        print(json.dumps(_as_json(system, shown, answers, console), indent=2), flush=True)
    if "error" in statuses or "wrong" in statuses:
        return BAD_INPUT if "error" in statuses else WRONG
    extras = {f"{words}{x.label}" for x in topics if x.is_extra for words in ("", _DERIVATION)}
    return UNDECIDED if set(left) - extras or "undecided" in statuses else 0


def _with_assumptions(problem: Problem, assumptions: list[str]) -> Problem:
    """Read `--assume` in the problem's own symbols. A name that it lacks is a slip."""
    if not assumptions:
        return problem
    symbols = symbols_in([getattr(problem, f.name) for f in dataclasses.fields(problem)])
    added = Reader(symbols).condition(assumptions, "--assume")
    if strangers := sorted(x.name for x in added.free_symbols if x.name not in symbols):
        raise InputError(f"--assume uses {', '.join(strangers)}, which the problem does not have.")
    return dataclasses.replace(problem, assuming=sp.And(problem.assuming, added))


def _ask(
    questions: list[Request], deadline: float, console: _Console | None = None, shown: int = 0
) -> list[Answer | None]:
    """Return the answers that come in time, and print those to the first `shown` questions."""
    answers: list[Answer | None] = [None] * len(questions)
    with PatientPool(questions) as pool:
        for index, answer in pool.answers(deadline):
            answers[index] = answer
            if console is not None and (index < shown or answer.status == "error"):
                console.report(answer)
    return answers


def _derive(
    questions: list[Request], answers: list[Answer | None], settings: argparse.Namespace
) -> list[Part]:
    """Derive what has been answered, with the time limit starting afresh."""
    worked = [
        dataclasses.replace(question, worked=True, full=settings.full)
        for question, answer in zip(questions, answers, strict=True)
        if answer and answer.status == "ok" and is_derived(question.topic, question.system)
    ]
    found = _ask(worked, monotonic() + settings.timeout)
    works = {question.topic: work for question, work in zip(worked, found, strict=True)}
    return [Part(q.topic, x, works.get(q.topic)) for q, x in zip(questions, answers, strict=True)]


def _save(
    name: str, system: System, parts: list[Part], settings: argparse.Namespace, console: _Console
) -> list[str]:
    """Write the solution, and return the derivations that the time did not allow."""
    with time_limit(max(settings.timeout, options.DEFAULT_SECONDS)):
        worked_solution(name, system, parts, settings.full).save(settings.output)
    console.say(f"wrote {settings.output}")
    works = [(part.topic.label, part.work) for part in parts if part.work is not None]
    if cut := [label for label, work in works if work.status == "too long"]:
        console.warn(f"The solution has only the result for: {', '.join(cut)}. --full has it all.")
    for _, work in works:
        if work.status not in ("ok", "too long"):
            console.warn(work.text)
    return [
        _DERIVATION + topic.label
        for topic, answer, work in parts
        if answer and answer.status == "ok" and is_derived(topic, system) and work is None
    ]


def _as_json(
    system: System, questions: list[Request], answers: list[Answer | None], console: _Console
) -> dict[str, Any]:
    entries = []
    for question, found in zip(questions, answers, strict=False):
        answer = found or Answer("timeout", f"{question.label}: not finished")
        entries.append(
            (question.topic.key, {"status": answer.status, "text": answer.text, **answer.details})
        )
    checking = questions[0].claim is not None
    return {
        "discrete": system.is_discrete,
        "parameters": [name_of(x) for x in system.parameters],
        "assuming": text(system.assuming),
        "results": {} if checking else dict(entries),
        "checks": [{"property": key, **entry} for key, entry in entries if checking],
        "warnings": console.warnings,
    }
