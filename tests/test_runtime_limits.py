"""Time limits and the progress display."""

import asyncio
import contextvars
import gc
import io
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp

import symlti as lt
from symlti import runtime
from symlti.errors import InputError, LimitError
from symlti.runtime import checkpoint, seconds_left, time_limit, working


def endless():
    """Run sympy for a minute, never reaching a checkpoint, and swallow errors as sympy does."""
    end = time.monotonic() + 60
    while time.monotonic() < end:
        try:
            sp.Poly(sp.Dummy() + 1).pow(9).as_expr()
        except ValueError:
            continue


def test_a_checkpoint_raises_past_the_deadline_and_not_after_the_block():
    with pytest.raises(LimitError, match="0 s"), time_limit(0):
        checkpoint()
    checkpoint()
    assert seconds_left() is None


def test_the_earliest_deadline_counts():
    with time_limit(1000):
        with time_limit(5000), time_limit(None):
            assert seconds_left() <= 1000
        with pytest.raises(LimitError), time_limit(0):
            checkpoint()
        checkpoint()
        assert 100 < seconds_left() <= 1000


def test_work_without_checkpoints_is_interrupted_in_any_thread():
    def limited():
        with pytest.raises(LimitError, match=r"0\.01 s"), time_limit(0.01):
            endless()
        return seconds_left()

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(limited).result() is None
    assert limited() is None


def test_a_public_call_turns_the_interruption_into_an_error_that_can_be_caught():
    with time_limit(0.1), pytest.raises(LimitError), working("call"):
        endless()


def test_a_limit_never_fires_after_its_block(monkeypatch):
    monkeypatch.setattr(runtime, "_GRACE", 0)
    for _ in range(200):
        try:
            with time_limit(0.0001):
                time.sleep(0.0001)
        except LimitError:
            pass
        time.sleep(0.0005)
    for thread in threading.enumerate():
        if thread.name == "time_limit":
            thread.join(60)
            assert not thread.is_alive()
    assert seconds_left() is None


def test_a_limit_leaves_other_threads_and_copied_contexts_alone():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        with time_limit(1000):
            assert pool.submit(seconds_left).result() is None
            copied = contextvars.copy_context()
    assert copied.run(seconds_left) is None


def test_a_waiting_task_does_not_interrupt_another():
    async def main():
        done = asyncio.Event()

        async def limited():
            with time_limit(0):
                await done.wait()
                endless()

        task = asyncio.create_task(limited())
        await asyncio.sleep(0.2)
        done.set()
        with pytest.raises(LimitError):
            await task

    asyncio.run(main())


@pytest.mark.parametrize("seconds", [-1, "3", float("nan"), True, [1], sp.Symbol("a")])
def test_a_limit_is_a_number_of_seconds(seconds):
    with pytest.raises(InputError, match="number of seconds"):
        time_limit(seconds)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_in_a_terminal_and_is_erased(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    with working("quick"):
        checkpoint()
    monkeypatch.setattr(runtime, "PROGRESS_DELAY", 0)
    with pytest.raises(KeyboardInterrupt), working("outer"), working("inner"):
        checkpoint()
        raise KeyboardInterrupt
    checkpoint()
    shown = stream.getvalue()
    assert "quick" not in shown and "inner" not in shown
    assert "outer" in shown if terminal else shown == ""
    assert shown.rstrip("\r").rpartition("\r")[2].strip() == ""


@pytest.mark.parametrize("threshold", [0, 700, 10**6])
def test_a_call_leaves_the_garbage_collector_as_it_was(threshold):
    before = gc.get_threshold()
    gc.set_threshold(threshold, 11, 12)
    try:
        lt.is_stable("[0 1; -k -c]")
        with pytest.raises(lt.InputError):
            lt.is_stable("[1 2 3; 4 5]")
        assert gc.get_threshold() == (threshold, 11, 12)
    finally:
        gc.set_threshold(*before)
