"""The plant of a design with inputs and outputs: reading it, and closing a loop around it."""

from __future__ import annotations

from typing import Any

from symlti.algebra import Mat
from symlti.errors import InputError
from symlti.systems.arguments import is_system, plant
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix


def whole_system(sys: Any, assume: Any) -> Plant:
    """Take a system that has both B and C."""
    if not is_system(sys):
        raise InputError(
            f"sys must be a system, not a {type(sys).__name__}. Use ss(A, B, C) or tf(G)."
        )
    system = plant(sys, assume=assume)
    return Plant(system.A, system.B, system.C, system.D, system.timebase)


def feedback_gain(system: Plant, K: Any) -> Mat:
    shape = (system.B.cols, system.n)
    return exact_matrix(K, "K", shape, "one row for each input and one column for each state")


def with_feedback(system: Plant, K: Mat, N: Mat | None = None) -> Plant:
    """Return the system from v to y under u = -Kx + Nv."""
    B, D = (system.B, system.D) if N is None else (system.B @ N, system.D @ N)
    return Plant(system.A - system.B @ K, B, system.C - system.D @ K, D, system.timebase)
