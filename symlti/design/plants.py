"""The plant of a design with inputs and outputs: reading it, and closing a loop around it.

Inside this package every state gain is that of u = -Kx. A user's `sign=1` turns it on the way in
and on the way out.
"""

from __future__ import annotations

from typing import Any, Literal

from symlti.algebra import Mat
from symlti.errors import InputError
from symlti.systems.arguments import is_system, plant
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import exact_matrix, one_of

Sign = Literal[-1, 1]


def whole_system(sys: Any, assume: Any) -> Plant:
    """Take a system that has both B and C."""
    if not is_system(sys):
        raise InputError(
            f"sys must be a system, not a {type(sys).__name__}. Use ss(A, B, C) or tf(G)."
        )
    system = plant(sys, assume=assume)
    return Plant(system.A, system.B, system.C, system.D, system.timebase)


def read_sign(sign: Any) -> int:
    one_of(sign, "sign", (-1, 1))
    return int(sign)


def signed(K: Mat, sign: int) -> Mat:
    """Turn the gain of u = -Kx into that of u = sign·Kx, or back."""
    return K if sign < 0 else -K


def feedback_gain(system: Plant, K: Any, sign: Any = -1) -> Mat:
    """Take the gain of u = sign·Kx, and return that of u = -Kx."""
    shape, why = (system.B.cols, system.n), "one row for each input and one column for each state"
    return signed(exact_matrix(K, "K", shape, why), read_sign(sign))


def feedforward_gain(system: Plant, N: Any) -> Mat:
    """Take the N of u = ... + Nr. A number stands for that multiple of the identity."""
    given, inputs = exact_matrix(N, "N"), system.B.cols
    if given.shape == (1, 1):
        return Mat.eye(inputs) * given[0, 0]
    return exact_matrix(N, "N", (inputs, None), "one for each input")


def disturbance_matrices(system: Plant, E: Any, F: Any) -> tuple[Mat, Mat]:
    """Take the ways of w into the state and into the output. Either may be a plain 0."""

    def is_absent(M: Any, name: str) -> bool:
        return M is None or exact_matrix(M, name) == Mat.zeros(1, 1)

    outputs = system.C.rows
    if is_absent(E, "E") and not is_absent(F, "F"):
        into_output = exact_matrix(F, "F", (outputs, None), "one for each output")
        return Mat.zeros(system.n, into_output.cols), into_output
    into_state = exact_matrix(E, "E", (system.n, None), "one for each state")
    if is_absent(F, "F"):
        return into_state, Mat.zeros(outputs, into_state.cols)
    why = "one row for each output and one column for each column of E"
    return into_state, exact_matrix(F, "F", (outputs, into_state.cols), why)


def with_feedback(system: Plant, K: Mat, N: Mat | None = None) -> Plant:
    """Return the system from v to y under u = -Kx + Nv."""
    B, D = (system.B, system.D) if N is None else (system.B @ N, system.D @ N)
    return Plant(system.A - system.B @ K, B, system.C - system.D @ K, D, system.timebase)
