"""Time `lqr` on full plants with three-digit entries, and compare its solution with SciPy's.

Run `python -m benchmarks.riccati`. Times are seconds of CPU, each for one call on a new plant.
"""

import random
import time

import numpy as np
import scipy.linalg
import sympy as sp

import symlti as lt

SIZES = [(2, 1), (3, 1), (4, 1), (6, 1), (8, 1), (3, 2), (4, 2), (5, 2), (9, 1), (6, 2), (40, 1)]


def random_plant(states, inputs, discrete):
    chance = random.Random(f"{states} {inputs} {discrete}")

    def matrix(rows, cols):
        return sp.Matrix(rows, cols, lambda i, j: sp.Rational(chance.randint(-999, 999), 1000))

    A, B, C = matrix(states, states), matrix(states, inputs), matrix(inputs, states)
    return lt.ss(A, B, C, dt=discrete)


def timed(f, *args):
    """Return the result, or the refusal, and the time as it is printed."""
    start = time.process_time()
    try:
        result = f(*args)
    except lt.LimitError as refusal:
        result = refusal
    return result, f"{time.process_time() - start:.2f}"


def lqg_is_stable(plant, K):
    return bool(lt.is_stable(lt.observer_loop(plant, K, lt.lqe(plant, 1, 1).L)))


def measure(states, inputs, discrete):
    plant = random_plant(states, inputs, discrete)
    design, solving = timed(lt.lqr, plant, 1, 1)
    if isinstance(design, lt.LimitError):
        return f"refused in {solving}", "", "", ""
    solve = scipy.linalg.solve_discrete_are if discrete else scipy.linalg.solve_continuous_are
    A, B, P = (np.array(M.evalf(), dtype=float) for M in (plant.A, plant.B, design.P))
    gap = abs(P - solve(A, B, np.eye(states), np.eye(inputs))).max() / abs(P).max()
    closing = ""
    if (states, inputs, discrete) != (5, 2, True):  # that loop takes minutes
        stable, closing = timed(lqg_is_stable, plant, design.K)
        assert stable
    return solving, timed(str, design)[1], closing, f"{gap:.0e}"


def main():
    lqg_is_stable(lt.ss(0, 1, 1), lt.lqr(0, 1, 1, 1).K)  # load the modules
    print("| States | Inputs | Time | `lqr` | Display | LQG loop, stable | P against SciPy |")
    print("|---" * 7 + "|")
    for states, inputs in SIZES:
        for discrete in (False, True):
            row = states, inputs, "discrete" if discrete else "continuous"
            print(
                "|", " | ".join(map(str, row + measure(states, inputs, discrete))), "|", flush=True
            )


if __name__ == "__main__":
    main()
