"""symlti leaves the user's process as it was: its Ctrl-C, its Z3, its threads."""

import subprocess
import sys
import threading

import pytest

import symlti as lt

NEEDS_Z3 = "lt.is_stable('[-a -b; 1 -c]', assume='a^2+b^2+c^2 = 7 and a*b*c = 1').example()"


def run(code):
    done = subprocess.run(
        [sys.executable, "-c", f"import symlti as lt\n{code}"], capture_output=True, text=True
    )
    assert done.returncode == 0 and not done.stderr, done.stderr


def test_settings_of_z3_leak_in_neither_direction():
    run(f"""
import z3
before = z3.get_param('rlimit'), z3.get_param('timeout')
z3.set_param('pp.decimal', True)
point = {NEEDS_Z3}
assert (point['a'] * point['b'] * point['c']).equals(1)
assert before == (z3.get_param('rlimit'), z3.get_param('timeout'))""")


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
def test_ctrl_c_arrives_during_z3_and_after_it():
    run(f"""
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
main = threading.get_ident()
def interrupted(delay, work):
    try:
        threading.Timer(delay, signal.pthread_kill, (main, signal.SIGINT)).start()
        work()
    except KeyboardInterrupt:
        return True
def loop():
    for _ in range(300):
        {NEEDS_Z3}
{NEEDS_Z3}
assert all(interrupted(0.01 + k / 200, loop) for k in range(15))
{NEEDS_Z3}
assert interrupted(0.05, lambda: os.read(os.pipe()[0], 1))""")


def test_a_progress_bar_leaves_no_thread_and_fixes_no_start_method():
    run("""
import io, multiprocessing, sys, threading
from symlti.runtime import progress_bar
sys.stderr = io.StringIO()
progress_bar(desc='working', disable=False).close()
assert 'working' in sys.stderr.getvalue() and threading.active_count() == 1
sys.stderr = sys.__stderr__
multiprocessing.set_start_method('spawn')""")


def test_a_time_limit_holds_where_no_thread_can_start(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with pytest.raises(lt.LimitError), lt.time_limit(0.01):
        while True:
            lt.is_stable("[0 1; -k -c]")
