"""Jobs in other processes, so that a hard one can neither hang the rest nor end them.

A process can be ended in the middle of a call into FLINT, which nothing else interrupts. And when
memory runs out FLINT aborts, which then costs only the job.
"""

from __future__ import annotations

import contextlib
import faulthandler
import io
import math
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import wait
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from symlti.runtime import checkpoint, progress_bar

P = TypeVar("P", bound="Pool")
Job = Callable[[], Any]

# Forking saves importing sympy again, but only Linux does it safely.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
MEMORY = 2**30  # the bytes that a worker may take on, where its time is limited
_TICK = 0.05
# Time is counted by the processor where the system can, so that a busy machine changes no mark.
_HAS_TIMER = hasattr(signal, "setitimer")
_BUSY_MACHINE = 10


class Lost(NamedTuple):
    """What stands for the result of a job that gave none."""

    reason: str


def _serve(connection: Any, jobs: Sequence[Job], seconds: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
    faulthandler.disable()
    sys.stderr = io.StringIO()  # and it shows the progress
    for stream in (1, 2):  # FLINT's last words are not for our output
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    is_timed = _HAS_TIMER and seconds < 1e6
    if is_timed:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
    _limit_memory(seconds < math.inf)
    connection.send(None)
    while True:
        job = jobs[connection.recv()]
        if is_timed:
            signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            connection.send([job()])
        except Exception as error:  # a fault of ours in one job must not cost the others
            connection.send([Lost(f"symlti failed with {error!r}.")])


def _limit_memory(is_capped: bool) -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with open("/proc/self/statm") as file:  # only Linux enforces the cap
            cap = int(file.read().split()[0]) * resource.getpagesize() + MEMORY
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if is_capped and (soft == resource.RLIM_INFINITY or cap < soft):
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


class Worker:
    """A process that is at work on job `index`, or idle."""

    def __init__(self, jobs: Sequence[Job], seconds: float) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, jobs, seconds), daemon=True)
        self._process.start()
        theirs.close()
        self.index: int | None = None
        self.has_started, self._since = False, 0.0

    def take(self, index: int) -> None:
        self.index, self._since = index, monotonic()
        with contextlib.suppress(OSError):  # if it has died, `receive` says so
            self.connection.send(index)

    def seconds(self) -> float:
        """Return the time spent on the job. Starting up does not count."""
        return monotonic() - self._since if self.has_started else 0.0

    def receive(self) -> list[Any] | None:
        """Return the result in a list, or None for the message that says that it has started."""
        message = self.connection.recv()
        if message is None:
            self.has_started, self._since = True, monotonic()
        else:
            self.index = None
        return message

    def end(self) -> bool:
        """End the process, and say whether its timer had done so already."""
        self._process.kill()
        self._process.join()
        self.connection.close()
        return _HAS_TIMER and self._process.exitcode == -signal.SIGPROF


class Pool:
    """Shares out jobs among `width` workers. Use it in a `with` statement, which ends them all.

    A job gets `seconds` of the processor's time.
    """

    def __init__(self, jobs: Sequence[Job], width: int, seconds: float = math.inf) -> None:
        self._jobs, self._width, self._seconds = jobs, width, seconds
        self._waiting = deque(range(len(jobs)))
        self._workers: list[Worker] = []

    def __enter__(self: P) -> P:
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._workers[:]:
            self._dismiss(worker)

    def next_result(self, deadline: float = math.inf) -> tuple[int, Any] | None:
        """Return the number and the result of the next job to end, if one does by the deadline."""
        while (self._waiting or self._busy()) and monotonic() < deadline:
            checkpoint()
            self._hand_out()
            ready = wait([worker.connection for worker in self._busy()], _TICK)
            for worker, index in self._busy().items():
                is_late = worker.seconds() > self._seconds * (_BUSY_MACHINE if _HAS_TIMER else 1)
                try:
                    if worker.connection in ready and (message := worker.receive()) is not None:
                        return index, message[0]
                    if not is_late:
                        continue
                except (EOFError, OSError):
                    pass
                if self._dismiss(worker) or is_late:
                    return index, Lost(f"The time limit of {self._seconds:g} s was reached.")
                if not worker.has_started:
                    advice = 'In a script, call symlti under if __name__ == "__main__".'
                    return index, Lost(f"Its process could not start. {advice}")
                return index, Lost("Its process was stopped, perhaps for lack of memory.")
        return None

    def _busy(self) -> dict[Worker, int]:
        return {worker: worker.index for worker in self._workers if worker.index is not None}

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy()) < self._width:
            self._start_one()

    def _start_one(self) -> None:
        if len(self._busy()) == len(self._workers):
            self._workers.append(Worker(self._jobs, self._seconds))
        idle = next(worker for worker in self._workers if worker.index is None)
        idle.take(self._waiting.popleft())

    def _dismiss(self, worker: Worker) -> bool:
        self._workers.remove(worker)
        return worker.end()


def results_of(jobs: Sequence[Job], label: str, seconds: float, width: int | None) -> list[Any]:
    """Return the result of each job, or its `Lost`, with a progress bar on the way."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    results: list[Any] = [None] * len(jobs)
    with Pool(jobs, width or min(cores or 1, 8), seconds) as pool:
        ending: Iterator[tuple[int, Any]] = iter(pool.next_result, None)
        for index, result in progress_bar(ending, total=len(jobs), desc=label, delay=0.5):
            results[index] = result
    return results
