"""Every public function is right at special parameter values, plainly and under `sweep`.

For a long run, with tests/support on the PYTHONPATH: python THIS_FILE SECONDS [FUNCTION ...]
"""

import inspect
import itertools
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


class TooSlow(BaseException):
    pass


def stop(*_):
    raise TooSlow


if __name__ == "__main__":
    signal.signal(signal.SIGVTALRM, stop)
    end, counts = time.monotonic() + float(sys.argv[1]), Counter()
    first = int(time.time()) % 10**6 * 1000
    names = sys.argv[2:] or list(ARGUMENTS)
    for seed, name in itertools.product(range(first, first + 10**4), names):
        if time.monotonic() > end:
            break
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 10)
            faults = list(disagreements(name, seed))
            kind = "wrong" if faults else "agreed"
        except TooSlow:
            kind, faults = "slow", [f"{name} {seed}: over 10 s of processor time"]
        except lt.SymltiError as error:
            kind, faults = type(error).__name__, [f"{name} {seed}: {error}"]
        except Exception:
            kind, faults = "crashed", [f"{name} {seed}: {traceback.format_exc(-3)}"]
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        counts[kind] += 1
        for fault in faults[:1]:
            print(kind, " ".join(fault.split()), flush=True)
    print(dict(counts))
