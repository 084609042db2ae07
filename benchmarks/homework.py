"""Processor time on random problems of homework size: 2 to 5 states and 1 to 3 parameters.

    python -m benchmarks.homework [--first 0] [--systems 40] [--cap 10]

Each call is timed with the display of its result, in a child process that is ended at the cap.
"""

from __future__ import annotations

import argparse
import gc
import multiprocessing
import random
import signal
import statistics
import time
import warnings
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import symlti as lt

_NUMBERS = {0: 7, 1: 2, -1: 2, 2: 1, -2: 1, -3: 1}  # the entries, with their weights
_FORMS = {"{}": 2, "-{}": 1, "{}+1": 1, "2*{}": 1}
_QUESTIONS = (
    "is_controllable",
    "is_observable",
    "is_minimal",
    "is_stable",
    "is_lyapunov_stable",
    "is_stabilizable",
    "is_bibo_stable",
    "mcmillan_degree",
    "modal_form",
)


def _placed(plant: Any) -> Any:
    return lt.sweep(lt.place, plant, [-k for k in range(1, plant.A.rows + 1)])


CALLS: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(lt, name) for name in _QUESTIONS},
    **{
        f"sweep({name})": partial(lt.sweep, getattr(lt, name))
        for name in ("minreal", "kalman_decomposition", "transition_matrix")
    },
    "sweep(place)": _placed,
}


class Timing(NamedTuple):
    seconds: float
    characters: int | None  # None if there is no answer


def random_system(seed: int) -> Any:
    """Return a sparse system with small integer entries, a few of which hold a parameter."""
    rng = random.Random(seed)

    def draw(weights: dict[Any, int]) -> Any:
        return rng.choices(list(weights), list(weights.values()))[0]

    states, inputs, outputs = rng.randint(2, 5), draw({1: 2, 2: 1}), draw({1: 2, 2: 1})
    shapes = {"A": (states, states), "B": (states, inputs), "C": (outputs, states)}
    rows = {
        name: [[str(draw(_NUMBERS)) for _ in range(width)] for _ in range(height)]
        for name, (height, width) in shapes.items()
    }
    rng.choice(rows["B"])[0] = rows["C"][0][rng.randrange(states)] = "1"
    parameters = ["a", "b", "c"][: rng.randint(1, 3)] + ["a"] * rng.randint(0, 1)
    for parameter in parameters:
        row = rng.choice(rows[draw({"A": 3, "B": 1, "C": 1})])
        row[rng.randrange(len(row))] = draw(_FORMS).format(parameter)
    texts = (f"[{'; '.join(map(', '.join, matrix))}]" for matrix in rows.values())
    return lt.ss(*texts, dt=draw({0: 2, True: 1}))


def _child(call: Callable[[], Any], cap: float, parent: Connection) -> None:
    signal.setitimer(signal.ITIMER_PROF, cap)
    start = time.process_time()
    characters = len(str(call()))
    parent.send(Timing(time.process_time() - start, characters))


def timed(call: Callable[[], Any], cap: float) -> Timing:
    """Make one call in a copy of this process, so that it finds the modules loaded."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(call, cap, theirs))
    child.start()
    child.join()
    return ours.recv() if ours.poll() else Timing(cap, None)


def table(timings: dict[str, list[Timing]]) -> str:
    """Return the figures in Markdown, by call and for all together."""
    lines = ["| Call | Median | Over 1 s | Unanswered | Slowest |", "|---|--:|--:|--:|--:|"]
    every = [timing for own in timings.values() for timing in own]
    rows = {f"`{name}`": own for name, own in timings.items()} | {f"all {len(every)}": every}
    for name, own in rows.items():
        seconds = [timing.seconds for timing in own]
        slow, lost = sum(x > 1 for x in seconds), sum(x.characters is None for x in own)
        median = 1000 * statistics.median(seconds)
        lines.append(f"| {name} | {median:.0f} ms | {slow} | {lost} | {max(seconds):.1f} s |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--first", type=int, default=0, help="the seed of the first system")
    parser.add_argument("--systems", type=int, default=40)
    parser.add_argument("--cap", type=float, default=10, help="seconds for one call")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for call in CALLS.values():
        str(call(lt.ss("[0 a; c b]", "[0; 1]", "[1 1]")))
    gc.freeze()
    timings: dict[str, list[Timing]] = {name: [] for name in CALLS}
    for seed in range(options.first, options.first + options.systems):
        plant = random_system(seed)
        for name, call in CALLS.items():
            timings[name].append(timing := timed(partial(call, plant), options.cap))
            if timing.seconds > 1:
                print(f"seed {seed}, {name}: {timing.seconds:.1f} s", flush=True)
    print(table(timings))


if __name__ == "__main__":
    main()
