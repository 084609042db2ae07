"""Series, parallel and feedback connections, and the operators on systems.

Two transfer functions give a transfer function. If either operand is in state space, so is the
result, and it keeps every state: those of the first system in the signal's path, then the other's.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any, Literal

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    block,
    block_diagonal,
    hstack,
    inverse_or_none,
    lowest_terms,
    vstack,
)
from symlti.errors import InputError, LimitError, NoSolutionError, quoted
from symlti.logic import public, reader
from symlti.notation import text
from symlti.steps import diag, eq, heading, note, noting
from symlti.systems import connections_notes as notes
from symlti.systems.arguments import system_or_transfer, transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.operands import (
    Operand,
    all_operands,
    as_plant,
    described,
    loop_operands,
    operands,
    size,
    widened,
    with_gain,
)
from symlti.systems.root_arguments import real_or_complex
from symlti.systems.system_notes import matrices, transfer_name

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
        if noting():
            notes.ill_posed(a, b, sign)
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
def series(a: SystemLike, b: SystemLike, *more: SystemLike) -> StateSpace | TransferFunction:
    """Return the system in which the output of `a` drives `b`, and so on. It is `b * a`.

    Parameters
    ----------
    a, b, *more : system, number, matrix, expression or text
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
    return _joined(in_series, (a, b, *more))


@public("Parallel connection")
def parallel(a: SystemLike, b: SystemLike, *more: SystemLike) -> StateSpace | TransferFunction:
    """Return the system that gives one input to `a` and `b` and adds their outputs: `a + b`.

    The operands are as for `series`. So `1 + L` is I + L, where MATLAB adds 1 to every entry.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.parallel("K", lt.tf("1/s"))
    G(s) = (K*s + 1)/s
    """
    return _joined(in_parallel, (a, b, *more))


@public("Systems side by side")
def append(*systems: SystemLike) -> StateSpace | TransferFunction:
    """Return the systems side by side and unconnected: G = diag(G₁, G₂, …).

    The inputs, outputs and states are those of the first, then those of the second, and so on. The
    operands are as for `series`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.append("1/s", "K")
    G(s) = [1/s  0]
           [  0  K]
    """
    if not systems:
        raise InputError("append needs at least one system.")
    return _joined(_side_by_side, systems)


def _side_by_side(a: Operand, b: Operand, names: tuple[str, str]) -> Operand:
    if isinstance(a, Transfer) and isinstance(b, Transfer):
        result: Operand = Transfer(block_diagonal(a.G, b.G), a.timebase)
    else:
        a, b = as_plant(a), as_plant(b)
        A, B, C, D = (block_diagonal(getattr(a, x), getattr(b, x)) for x in "ABCD")
        result = Plant(A, B, C, D, a.timebase)
    if noting():
        _note_side_by_side(a, b, result)
    return result


def _note_side_by_side(a: Operand, b: Operand, result: Operand) -> None:
    notes.two_systems(a, b)
    note("Stack their inputs, and stack their outputs. Neither system acts on the other.")
    if isinstance(a, Plant) and isinstance(b, Plant) and isinstance(result, Plant):
        first, second = matrices(a, "#_1"), matrices(b, "#_2")
        shown = [
            eq(M, diag(first[x], second[x]), M.value) if x == "D" or a.n * b.n else M
            for x, M in matrices(result).items()
        ]
    else:
        parts = [x.G for x in (a, b, result) if isinstance(x, Transfer)]
        G1, G2, G = map(transfer_name, parts, ("G_1", "G_2", "G"))
        shown = [eq(G, diag(G1, G2), G.value)]
    note("So each has a block of its own on the diagonal.", *shown)


def _joined(join: Callable[..., Operand], systems: Sequence[Any]) -> StateSpace | TransferFunction:
    """Connect the first two, then that with the third, and so on."""
    names = ["a", "b"] if len(systems) == 2 else [f"system {k + 1}" for k in range(len(systems))]
    whole, *others = all_operands(systems, names)
    for k, other in enumerate(others):
        if len(others) > 1:
            heading("Adding system @number", number=k + 2)
        whole = join(whole, other, (names[0] if k == 0 else "the part before it", names[k + 1]))
    return whole.to_system()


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
        if noting():
            notes.ill_posed(forward, back, sign)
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
        raise InputError(
            f"The power of a system is a whole number, not {quoted(exponent)}."
        ) from None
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


@public("Value at a point")
def value_at(sys: Any, x: Any) -> sp.Expr | sp.Matrix:
    system, point = transfer(sys), reader().expression(x, "the point")
    at = real_or_complex(point)

    def value(entry: Scalar) -> Scalar:
        num, den = Poly.fraction(entry)
        if den(at).is_zero():
            num, den = lowest_terms(entry)
        if den(at).is_zero():
            raise NoSolutionError(f"{text(point)} is a pole, so the system has no value there.")
        return num(at) / den(at)

    found = system.G.map(value).to_sympy()
    return found[0, 0] if found.shape == (1, 1) else found
