"""Every public function is right at special parameter values, plainly and under `sweep`.

For a long run, with tests/support on the PYTHONPATH: python THIS_FILE SECONDS [FUNCTION ...]
"""

import inspect
import itertools
import os
import signal
import sys
import time
import traceback
from collections import Counter

import pytest
from special_values import ARGUMENTS, disagreements

import symlti as lt

# These read, draw, judge or run the others.
TOOLS = "bode check derive evalf grade handout latex load plot question sweep write_sheets"


def test_every_public_function_has_its_arguments():
    functions = {name for name in lt.__all__ if inspect.isfunction(getattr(lt, name))}
    assert functions - set(TOOLS.split()) == set(ARGUMENTS)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_parameters_and_numbers_agree(name):
    assert not list(disagreements(name, seed=0, most_points=3))


def outcome(name, seed):
    try:
        faults = list(disagreements(name, seed))
        return ("wrong", faults[0]) if faults else ("agreed", "")
    except lt.SymltiError as error:
        return type(error).__name__, f"{name} {seed}: {error}"
    except Exception:
        return "crashed", f"{name} {seed}: {traceback.format_exc(-3)}"


def in_a_process(name, seed):
    """Only a process can be stopped inside FLINT. Its timer counts processor time."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        signal.setitimer(signal.ITIMER_VIRTUAL, 10)
        kind, words = outcome(name, seed)
        os.write(writing, f"{kind} {' '.join(words.split())}"[:4000].encode())
        os._exit(0)
    os.close(writing)
    os.waitpid(child, 0)
    with open(reading, encoding="utf-8") as pipe:
        return pipe.read() or f"slow {name} {seed}: over 10 s"


if __name__ == "__main__":
    end, counts = time.monotonic() + float(sys.argv[1]), Counter()
    first = int(time.time()) % 10**6 * 1000
    names = sys.argv[2:] or list(ARGUMENTS)
    for name in ARGUMENTS:
        getattr(lt, name)  # imported once, for all the processes
    for seed, name in itertools.product(range(first, first + 10**4), names):
        if time.monotonic() > end:
            break
        line = in_a_process(name, seed)
        counts[kind := line.split()[0]] += 1
        if kind != "agreed":
            print(line, flush=True)
    print(dict(counts))
