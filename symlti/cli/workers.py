"""The order in which the questions about one problem go to the workers.

One worker takes them in order. When one runs long, the worker is left to it and the next question
goes to another.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlti.cli.topics import Answer, Request
from symlti.errors import LimitError
from symlti.marking.pool import Lost, Pool, Worker
from symlti.runtime import working

PATIENCE = 1.0  # the seconds that a question may keep the next one waiting
_MOST_WORKERS = 4  # each may need a gigabyte


class PatientPool(Pool):
    """A pool that starts another worker only for what a hard question holds back."""

    def __init__(self, questions: Sequence[Request]) -> None:
        super().__init__(questions, _MOST_WORKERS)
        self._questions = questions
        self._allowed = [PATIENCE] * len(questions)

    def answers(self, deadline: float) -> Iterator[tuple[int, Answer]]:
        """Yield the number and the answer of each question as it comes, until the deadline."""
        while True:
            with working("symlti"):  # whose display is erased before an answer is printed
                found = self.next_result(deadline)
            if found is None:
                return
            index, answer = found
            if isinstance(answer, Lost):
                answer = self._questions[index].failure(LimitError(answer.reason))
            yield index, answer

    def _hand_out(self) -> None:
        """With every worker busy, the latest to overrun goes to the back, and then gets longer."""
        busy = self._busy()
        # Patience keeps the order fixed. Once a second worker has started, that is lost anyway.
        patience = PATIENCE if len(self._workers) < 2 else PATIENCE / 5
        if not self._waiting or any(worker.seconds() <= patience for worker in busy):
            return
        if len(busy) == _MOST_WORKERS:
            late = [worker for worker, i in busy.items() if worker.seconds() > self._allowed[i]]
            if not late:
                return
            worker = min(late, key=Worker.seconds)
            self._allowed[busy[worker]] *= 5
            self._waiting.append(busy[worker])
            self._dismiss(worker)
        self._start_one()
