"""Time limits and the progress display of long work.

Loops in the kernel call `checkpoint`, which enforces the limit and redraws the display. Code that
never calls it, such as sympy's, is interrupted by a watchdog thread. Nothing interrupts a single
call into compiled code: the limit takes effect when that call returns.
"""

from __future__ import annotations

import gc
import math
import sys
import threading
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from inspect import CO_COROUTINE
from time import monotonic
from types import FrameType
from typing import Any

from symlti.errors import InputError, LimitError, quoted

__all__ = ["checkpoint", "progress_bar", "seconds_left", "time_limit", "working"]

PROGRESS_DELAY = 2.0
_REDRAW_INTERVAL = 0.2
# The watchdog waits this long past the deadline, so that a checkpoint usually comes first.
_GRACE = 0.05
_RETRY_INTERVAL = 0.02
_REPEAT_INTERVAL = 0.5
# An exception thrown into these would leave a lock held, a module half made or a block half left.
_FRAGILE_MODULES = frozenset({__name__, "threading", "importlib._bootstrap"})
_FRAGILE_FUNCTIONS = frozenset({"__enter__", "__exit__", "__del__", "from_param"})

# New objects between two searches for cycles. A result is a great many objects with no cycle, and
# at Python's own threshold a third of the time goes into looking through them again and again.
_PATIENCE = 100_000

_limit: ContextVar[time_limit | None] = ContextVar("symlti_limit", default=None)
_work: ContextVar[working | None] = ContextVar("symlti_work", default=None)


class _Expired(BaseException):
    """What the watchdog throws. A LimitError would be swallowed by sympy's `except ValueError`."""


class time_limit:
    """Raise `LimitError` if the block takes more than `seconds`.

    Limits nest, and the earliest deadline counts. A limit belongs to the thread or task that set
    it. A single call into FLINT runs to its end before the limit takes effect.

    Parameters
    ----------
    seconds : float or None
        The time allowed, by the wall clock. `None` adds no limit.

    Examples
    --------
    >>> import symlti as lt
    >>> with lt.time_limit(0.01):
    ...     while True:
    ...         _ = lt.is_stable("[0 1; -k -c]")
    Traceback (most recent call last):
    symlti.errors.LimitError: The time limit of 0.01 s was reached.
    """

    def __init__(self, seconds: float | None) -> None:
        if seconds is None:
            seconds = math.inf
        try:
            self._seconds = math.nan if isinstance(seconds, (bool, str)) else float(seconds)
        except (TypeError, OverflowError):
            self._seconds = math.nan
        if not self._seconds >= 0:
            raise InputError(
                f"A time limit is a number of seconds, 0 or more, not {quoted(seconds)}."
            )
        self._deadline = math.inf
        self._watchdog: _Watchdog | None = None
        self._open = False

    def __enter__(self) -> None:
        if self._open:
            raise InputError("This time limit is in use. Call time_limit once for each block.")
        self._open = True
        self._deadline = monotonic() + self._seconds
        self._outer = _limit.get()
        if self._deadline < _deadline():
            _limit.set(self)
        if self._seconds < threading.TIMEOUT_MAX / 2:
            self._watchdog = _Watchdog(self._seconds + _GRACE, sys._getframe(1))

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        watchdog, self._watchdog = self._watchdog, None
        if watchdog is not None:
            watchdog.stop()
        expired = _expiry() if isinstance(error, _Expired) else None
        # A task started inside the block has a copy of the context, and may outlive the block.
        self._deadline = math.inf
        self._open = False
        _limit.set(self._outer)
        if expired is not None:
            raise expired from None


class _Watchdog:
    """A thread that throws `_Expired` into the thread that made it, until it is stopped."""

    def __init__(self, delay: float, owner: FrameType) -> None:
        self._target = threading.get_ident()
        # While a coroutine is suspended, its thread runs other tasks that have no such limit.
        self._coroutine = owner if owner.f_code.co_flags & CO_COROUTINE else None
        self._base = owner
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        thread = threading.Thread(target=self._watch, args=(delay,), name="time_limit", daemon=True)
        with suppress(
            RuntimeError
        ):  # Pyodide has no threads; the checkpoints still watch the clock
            thread.start()

    def stop(self) -> None:
        """Return once nothing more can be thrown, and nothing thrown is still on its way."""
        while True:
            try:
                with self._lock:
                    self._stopped.set()
                return
            except _Expired:
                continue

    def _watch(self, delay: float) -> None:
        while not self._stopped.wait(delay):
            import ctypes

            throw = ctypes.pythonapi.PyThreadState_SetAsyncExc
            arguments = ctypes.c_ulong(self._target), ctypes.py_object(_Expired)
            with self._lock:
                delay = _RETRY_INTERVAL
                if not self._stopped.is_set() and self._can_interrupt():
                    throw(*arguments)
                    delay = _REPEAT_INTERVAL

    def _can_interrupt(self) -> bool:
        frame = sys._current_frames().get(self._target)
        while frame is not None and frame is not self._base:
            module = frame.f_globals.get("__name__")
            if module == "threading" and frame.f_code.co_name == "run":
                break  # the bottom of a thread's stack
            if module in _FRAGILE_MODULES or frame.f_code.co_name in _FRAGILE_FUNCTIONS:
                return False
            frame = frame.f_back
        return self._coroutine is None or frame is self._coroutine


class working:
    """Mark a public call: if it is the outermost and runs long, show `label` and the time taken.

    The display appears only in a terminal or a notebook, and is erased when the call ends.
    Until then the garbage collector runs less often.
    """

    __slots__ = ("_bar", "_due", "_label", "_outermost", "_start", "_threshold")

    def __init__(self, label: str) -> None:
        self._label = label
        self._bar: Any = None

    def __enter__(self) -> None:
        checkpoint()
        self._outermost = _work.get() is None
        if self._outermost:
            self._start = monotonic()
            self._due = self._start + PROGRESS_DELAY
            _work.set(self)
            self._threshold = gc.get_threshold()[0]
            if 0 < self._threshold < _PATIENCE:
                gc.set_threshold(_PATIENCE)

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._outermost:
            _work.set(None)
            if 0 < self._threshold < _PATIENCE == gc.get_threshold()[0]:
                gc.set_threshold(self._threshold)
            if self._bar is not None:
                self._bar.close()
                self._bar = None
        if isinstance(error, _Expired):
            raise _expiry() from None

    def _draw(self, now: float) -> None:
        if self._bar is None and not _someone_is_watching():
            self._due = math.inf
            return
        self._due = now + _REDRAW_INTERVAL
        line = f"{self._label}: working, {now - self._start:.0f} s"
        if self._bar is None:
            self._bar = progress_bar(desc=line, bar_format="{desc}")
        else:
            self._bar.set_description_str(line)


def progress_bar(*args: Any, **options: Any) -> Any:
    """Return a tqdm bar that shows only in a terminal or a notebook, and leaves nothing behind."""
    options = {"leave": False, "disable": not _someone_is_watching(), **options}
    return _bar_class()(*args, file=sys.stderr, **options)


@cache
def _bar_class() -> Any:
    """tqdm's own starts a thread that stays, and its lock fixes multiprocessing's start method."""
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0

    Bar.set_lock(threading.RLock())
    return Bar


def checkpoint() -> None:
    """Raise `LimitError` if the time is up, and keep the progress display moving."""
    limit = _limit.get()
    if limit is not None and monotonic() >= limit._deadline:
        raise _expiry()
    work = _work.get()
    if work is not None and (now := monotonic()) >= work._due:
        work._draw(now)


def seconds_left() -> float | None:
    """Return the time until the earliest deadline, or `None` if there is no limit."""
    deadline = _deadline()
    return None if deadline == math.inf else max(0.0, deadline - monotonic())


def _deadline() -> float:
    limit = _limit.get()
    return math.inf if limit is None else limit._deadline


def _expiry() -> LimitError:
    limit = _limit.get()
    amount = "" if limit is None else f" of {limit._seconds:g} s"
    return LimitError(f"The time limit{amount} was reached.")


def _someone_is_watching() -> bool:
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # no stream, or a closed one
        return False
