"""Answer questions in other processes, so that a hard one neither holds back the rest nor hangs.

One worker takes the questions in order. When one runs long, the worker is left to it and the next
question goes to another. A process can be ended in the middle of a call into FLINT, which nothing
else interrupts.
"""

from __future__ import annotations

import contextlib
import io
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from multiprocessing.connection import wait
from time import monotonic
from typing import Any

from symlti.cli.topics import Answer, Task, lost
from symlti.runtime import checkpoint, working

# Forking saves importing sympy again, but only Linux does it safely.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
PATIENCE = 1.0  # the seconds that a question may keep the next one waiting
_MOST_WORKERS = 4  # each may need a gigabyte
_TICK = 0.05


def _serve(connection: Any, questions: Sequence[Task]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
    sys.stderr = io.StringIO()  # and it shows the progress
    threading.Thread(target=_end_with_parent, daemon=True).start()
    connection.send(None)
    while True:
        question = questions[connection.recv()]
        try:
            connection.send(question())
        except Exception as error:  # a fault of ours in one answer must not cost the others
            words = f"{question.label}: undecided. symlti failed with {error!r}."
            connection.send(Answer("undecided", words))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


class _Worker:
    """A process that is at work on question `index`, or idle."""

    def __init__(self, questions: Sequence[Task]) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, questions), daemon=True)
        self._process.start()
        theirs.close()
        self.index: int | None = None
        self._ready, self._since = False, 0.0

    def take(self, index: int) -> None:
        self.index, self._since = index, monotonic()
        with contextlib.suppress(OSError):  # if it has died, `receive` says so
            self.connection.send(index)

    def seconds(self) -> float:
        """Return the time spent on the question. Starting up does not count."""
        return monotonic() - self._since if self._ready else 0.0

    def receive(self) -> Answer | None:
        """Return the answer, or None for the first message, which says that it has started."""
        answer = self.connection.recv()
        if answer is None:
            self._ready, self._since = True, monotonic()
        else:
            self.index = None
        return answer

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


class Pool:
    """Shares out the questions. Use it in a `with` statement, which ends every worker."""

    def __init__(self, questions: Sequence[Task]) -> None:
        self._questions = questions
        self._waiting = deque(range(len(questions)))
        self._allowed = [PATIENCE] * len(questions)
        self._workers: list[_Worker] = []

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._workers[:]:
            self._dismiss(worker)

    def answers(self, deadline: float) -> Iterator[tuple[int, Answer]]:
        """Yield the number and the answer of each question as it comes, until the deadline."""
        while (self._waiting or self._busy()) and monotonic() < deadline:
            with working("symlti"):  # whose display is erased before an answer is printed
                found = self._next(deadline)
            if found is not None:
                yield found

    def _busy(self) -> dict[_Worker, int]:
        return {worker: worker.index for worker in self._workers if worker.index is not None}

    def _next(self, deadline: float) -> tuple[int, Answer] | None:
        while monotonic() < deadline:
            checkpoint()
            # Patience keeps the order fixed. Once a second worker has started, that is lost anyway.
            patience = PATIENCE if len(self._workers) < 2 else PATIENCE / 5
            if self._waiting and all(worker.seconds() > patience for worker in self._busy()):
                self._start_one()
            ready = wait([worker.connection for worker in self._busy()], _TICK)
            for worker, index in self._busy().items():
                try:
                    if worker.connection in ready and (answer := worker.receive()) is not None:
                        return index, answer
                except (EOFError, OSError):
                    self._dismiss(worker)
                    return index, lost(self._questions[index])
        return None

    def _start_one(self) -> None:
        """With every worker busy, the latest to overrun goes to the back, and then gets longer."""
        busy = self._busy()
        if len(busy) == _MOST_WORKERS:
            late = [worker for worker, i in busy.items() if worker.seconds() > self._allowed[i]]
            if not late:
                return
            worker = min(late, key=_Worker.seconds)
            self._allowed[busy[worker]] *= 5
            self._waiting.append(busy[worker])
            self._dismiss(worker)
        if len(self._busy()) == len(self._workers):
            self._workers.append(_Worker(self._questions))
        idle = next(worker for worker in self._workers if worker.index is None)
        idle.take(self._waiting.popleft())

    def _dismiss(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        worker.end()
