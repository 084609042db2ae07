"""Series, parallel and feedback connections, and the operators on systems.

Two transfer functions give a transfer function. If either operand is in state space, so is the
result, and it keeps every state: those of the first system in the signal's path, then the other's.
"""

from __future__ import annotations

import operator
from typing import Any, Literal

from symlti.algebra import Mat, block, block_diagonal, hstack, inverse_or_none, vstack
from symlti.errors import InputError, LimitError, NoSolutionError
from symlti.logic import public
from symlti.steps import noting
from symlti.systems import connections_notes as notes
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.operands import (
    Operand,
    as_plant,
    described,
    loop_operands,
    operands,
    size,
    widened,
    with_gain,
)

_SIDES = ("the left operand", "the right operand")
_MOST_FACTORS = 500


def in_series(a: Operand, b: Operand, names: tuple[str, str] = ("a", "b")) -> Operand:
    """Return the system in which `a` drives `b`."""
    a = widened(a, size(b)[1], size(b)[1])
    b = widened(b, size(a)[0], size(a)[0])
    if size(a)[0] != size(b)[1]:
        raise InputError(
            f"The sizes do not fit: {names[0]} has {described(a)}, and {names[1]} has "
            f"{described(b)}. Each output of {names[0]} needs one input of {names[1]}."
        )
    if isinstance(a, Transfer) and isinstance(b, Transfer):
        result: Operand = Transfer(b.G @ a.G, a.timebase)
    else:
        a, b = as_plant(a), as_plant(b)
        A = block([[a.A, Mat.zeros(a.n, b.n)], [b.B @ a.C, b.A]])
        result = Plant(A, vstack(a.B, b.B @ a.D), hstack(b.D @ a.C, b.C), b.D @ a.D, a.timebase)
    if noting():
        notes.series_steps(a, b, result)
    return result


def in_parallel(a: Operand, b: Operand, names: tuple[str, str] = ("a", "b")) -> Operand:
    a = widened(a, *size(b))
    b = widened(b, *size(a))
    if size(a) != size(b):
        raise InputError(
            f"The sizes do not fit: {names[0]} has {described(a)}, and {names[1]} has "
            f"{described(b)}. A sum needs the same of each."
        )
    if isinstance(a, Transfer) and isinstance(b, Transfer):
        result: Operand = Transfer(a.G + b.G, a.timebase)
    else:
        a, b = as_plant(a), as_plant(b)
        A = block_diagonal(a.A, b.A)
        result = Plant(A, vstack(a.B, b.B), hstack(a.C, b.C), a.D + b.D, a.timebase)
    if noting():
        notes.parallel_steps(a, b, result)
    return result


def closed_loop(a: Plant, b: Plant, sign: int) -> Plant:
    """Return the system from r to the output y of `a`, whose input is u = r + sign * b(y)."""
    E = inverse_or_none(Mat.eye(a.B.cols) - b.D @ a.D * sign)
    if E is None:
        raise NoSolutionError(
            f"The loop is not well posed: I {'+' if sign < 0 else '-'} D₂D₁ is singular, so its "
            "equations do not determine the input."
        )
    # With x = (x₁, x₂): u = F x + E r, and y = C x + D r.
    F = E @ hstack(b.D @ a.C, b.C) * sign
    C, D = hstack(a.C, Mat.zeros(a.C.rows, b.n)) + a.D @ F, a.D @ E
    A = block_diagonal(a.A, b.A) + vstack(a.B @ F, b.B @ C)
    result = Plant(A, vstack(a.B @ E, b.B @ D), C, D, a.timebase)
    if noting():
        notes.state_loop(a, b, sign, E, F, result)
    return result


def _negated(x: Operand) -> Operand:
    return (
        Transfer(-x.G, x.timebase)
        if isinstance(x, Transfer)
        else Plant(x.A, x.B, -x.C, -x.D, x.timebase)
    )


def _inverted(x: Operand) -> Operand:
    if len(set(size(x))) > 1:
        raise InputError(f"A system with {described(x)} has no inverse. It must be square.")
    if isinstance(x, Transfer):
        if (G := inverse_or_none(x.G)) is None:
            raise NoSolutionError("The transfer function has no inverse: its determinant is zero.")
        return Transfer(G, x.timebase)
    if (D := inverse_or_none(x.D)) is None:
        raise NoSolutionError(
            "The system has no proper inverse, since D is singular. Convert it with tf first."
        )
    return Plant(x.A - x.B @ D @ x.C, x.B @ D, -D @ x.C, D, x.timebase)


@public("Series connection")
def series(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    """Return the system in which the output of `a` drives `b`. It is `b * a`.

    Parameters
    ----------
    a, b : system, number, matrix, expression or text
        A static gain fits any time base, and a scalar gain k stands for kI. If either is in state
        space, so is the result, with the states of `a` and then those of `b`.

    Raises
    ------
    InputError
        If the time bases or the sizes do not fit.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.series("K/s", lt.tf("1/(s + 1)"))
    G(s) = K/(s*(s + 1))
    """
    return in_series(*operands(a, b)).to_system()


@public("Parallel connection")
def parallel(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    """Return the system that gives one input to `a` and `b` and adds their outputs: `a + b`.

    The operands are as for `series`. So `1 + L` is I + L, where MATLAB adds 1 to every entry.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.parallel("K", lt.tf("1/s"))
    G(s) = (K*s + 1)/s
    """
    return in_parallel(*operands(a, b)).to_system()


@public("Feedback connection")
def feedback(
    a: SystemLike, b: SystemLike = 1, sign: Literal[-1, 1] = -1
) -> StateSpace | TransferFunction:
    """Return the closed loop a (I - sign·b a)⁻¹, with `a` forward and `b` in the return path.

    Parameters
    ----------
    a, b : system, number, matrix, expression or text
        As for `series`.
    sign : -1 or 1
        The loop is negative unless this is 1.

    Raises
    ------
    InputError
        If the time bases or the sizes do not fit.
    NoSolutionError
        If the equations of the loop have no unique solution.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.feedback(lt.tf("K/(s(s + 2))"))
    G(s) = K/(s^2 + 2*s + K)
    """
    forward, back = loop_operands(a, b, sign)
    if isinstance(forward, Plant) or isinstance(back, Plant):
        return closed_loop(as_plant(forward), as_plant(back), sign).to_system()
    difference = Mat.eye(back.G.rows) - back.G @ forward.G * sign
    if (sensitivity := inverse_or_none(difference)) is None:
        raise NoSolutionError(
            f"The loop is not well posed: det(I {'+' if sign < 0 else '-'} ba) is identically zero."
        )
    result = Transfer(forward.G @ sensitivity, forward.timebase)
    if noting():
        notes.transfer_loop(forward.G, back.G, sign, difference, result.G)
    return result.to_system()


@public("Sum")
def add(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    return in_parallel(*operands(a, b, _SIDES), _SIDES).to_system()


@public("Difference")
def subtract(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    left, right = operands(a, b, _SIDES)
    return in_parallel(left, _negated(right), _SIDES).to_system()


@public("Product")
def multiply(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    left, right = operands(a, b, _SIDES)
    return in_series(right, left, _SIDES[::-1]).to_system()


@public("Quotient")
def divide(a: SystemLike, b: SystemLike) -> StateSpace | TransferFunction:
    left, right = operands(a, b, _SIDES)
    return in_series(_inverted(right), left, _SIDES[::-1]).to_system()


@public("Power")
def power(a: SystemLike, exponent: Any) -> StateSpace | TransferFunction:
    try:
        count = operator.index(exponent)
    except TypeError:
        raise InputError(f"The power of a system is a whole number, not {exponent!r}.") from None
    base = system_or_transfer(a)
    outputs, inputs = size(base)
    if outputs != inputs:
        raise InputError(f"A system with {described(base)} has no powers. It must be square.")
    if abs(count) * (base.n if isinstance(base, Plant) else 1) > _MOST_FACTORS:
        raise LimitError(f"The power {count} would need more than {_MOST_FACTORS} states.")
    base = _inverted(base) if count < 0 else base
    if isinstance(base, Transfer):
        return Transfer(base.G ** abs(count), base.timebase).to_system()
    result = with_gain(base, Mat.eye(inputs) if base.n else base.D ** abs(count))
    for _ in range(abs(count) if base.n else 0):
        result = in_series(result, base)
    return result.to_system()
