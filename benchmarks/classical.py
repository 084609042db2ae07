"""Time the first course on sixth-order plants with measured decimals.

Run `python -m benchmarks.classical`.
A time is the processor time of the call and of printing its result.
Every plant is new to the process, so no cache serves it.
"""

from __future__ import annotations

import argparse
import statistics
import time

import numpy as np
import sympy as sp

import symlti as lt

K = sp.Symbol("K")
TASKS = {
    "root_locus": lambda G: lt.root_locus(G),
    "margins": lambda G: lt.margins(G),
    "nyquist": lambda G: lt.nyquist(G),
    "step_info": lambda G: lt.step_info(G),
    "damping": lambda G: lt.damping(G),
    "bandwidth": lambda G: lt.bandwidth(G),
    "error_constants": lambda G: lt.error_constants(G),
    "is_minimum_phase": lambda G: lt.is_minimum_phase(G),
    "has_poles_in": lambda G: lt.has_poles_in(G, decay=0.1, radius=5),
    "has_margins": lambda G: lt.has_margins(G, gain=2, phase=45),
}
WITH_A_GAIN = {
    "margins, with K": lambda G: lt.margins(K * G, assume="K > 0"),
    "nyquist, with K": lambda G: lt.nyquist(K * G),
    "has_poles_in, with K": lambda G: lt.has_poles_in(lt.feedback(K * G), decay=0.1, damping=0.2),
    "has_margins, with K": lambda G: lt.has_margins(K * G, gain=2, phase=45),
}


def plant(chance: np.random.Generator, order: int = 6) -> lt.TransferFunction:
    """Return a stable plant with two zeros, rounded to four digits so that it does not factor."""
    sizes, ratios = (
        10 ** chance.uniform(-0.3, 0.8, order // 2),
        chance.uniform(0.3, 1.4, order // 2),
    )
    den = np.ones(1)
    for size, ratio in zip(sizes, ratios, strict=True):
        den = np.polymul(den, [1, 2 * ratio * size, size**2])
    num = np.poly(-(10 ** chance.uniform(0, 1, 2)))
    num *= chance.uniform(1, 3) * den[-1] / num[-1]
    return lt.tf(*([sp.Rational(f"{c:.4g}") for c in p] for p in (num, den)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=10)
    parser.add_argument("--sampled", action="store_true", help="sample each plant with c2d first")
    options = parser.parse_args()
    chance = np.random.default_rng(0)
    print("| Task | Median, s | Worst, s |\n|---|---|---|")
    for name, task in (TASKS if options.sampled else TASKS | WITH_A_GAIN).items():
        str(task(plant(chance, order=2)))  # the imports
        times = []
        for _ in range(options.plants):
            G = lt.c2d(plant(chance), "1/10") if options.sampled else plant(chance)
            start = time.process_time()
            str(task(G))
            times.append(time.process_time() - start)
        print(f"| {name} | {statistics.median(times):.2f} | {max(times):.2f} |", flush=True)


if __name__ == "__main__":
    main()
