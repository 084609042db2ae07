"""Reading a system from its output: the initial state, a hidden motion, and the system itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    block,
    krylov_blocks,
    matrix,
    nullspace,
    rank,
    scalar,
    solve,
    surely,
    vstack,
)
from symlti.analysis.signals.forward_transform import (
    as_column,
    read_clock,
    read_signal,
)
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent, is_written, samples
from symlti.analysis.signals.signal_notes import single
from symlti.analysis.signals.switching import stages
from symlti.analysis.time import reconstruction_notes as notes
from symlti.analysis.time.responses import read_input
from symlti.analysis.time.steering import read_horizon
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike, MatrixLike, PeriodLike
from symlti.logic import Result, public, reader, unrecorded
from symlti.notation import text
from symlti.steps import (
    noting,
)
from symlti.systems.arguments import plant, system_or_transfer, take_assumptions
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import read_timebase
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.realization import realize
from symlti.systems.root_arguments import real_or_complex


@public("Initial state from the output")
def initial_state(
    sys: SystemLike,
    y: MatrixLike,
    horizon: ExprLike | None = None,
    u: MatrixLike = 0,
    *,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the initial state that gives the output `y`.

    It equals Wₒ(h)⁻¹ ∫₀ʰ e^{Aᵀt}Cᵀy dt for the free part of y, at any horizon h > 0.

    Parameters
    ----------
    sys : system
    y : text, expression, or a list with one for each output
        A function of time, as for the input of `response`. In discrete time it may be the samples
        instead, with a row for each output and a column for each step.
    horizon : number or expression, optional
        How long the output was watched. In discrete time only that many samples are used.
    u : text, expression or list, optional
        The input that was applied.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If no initial state gives this output, or more than one does.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.initial_state(lt.ss("[0 1; -1 0]", C="[1 0]"), "a*cos(t) + b*sin(t)", 1)
    Matrix([
    [a],
    [b]])
    """
    system = plant(sys, assume=assume)
    A, C, n = system.A, system.C, system.n
    length = None if horizon is None else read_horizon(horizon, system.timebase)
    output, source = read_signal(y, "y"), read_input(system, u)
    clock = read_clock(0, system.timebase)
    first, *later = stages(source, clock, "u")
    G = system.transfer().G if later or is_written(first.U) else None
    forced = Mat.zeros(C.rows, 1) if G is None else G @ first.U
    count = int(length) if system.discrete and length is not None else None
    stray: list[Mat] = []  # what switches on later, and is not due to the input
    if system.discrete and len(output) > C.rows and not output.has(clock.symbol):
        seen, free = _recorded(output, C.rows, count), None
        data = [a - b for a, b in zip(seen, samples(forced, len(seen)), strict=True)]
    else:
        whole, *switched = stages(as_column(output, "y", C.rows, "output"), clock, "y")
        free = whole.U - forced
        data = list(samples(free, count or n))
        rest = {part.delay: part.U for part in switched}
        for part in later:
            rest[part.delay] = rest.get(part.delay, Mat.zeros(C.rows, 1)) - surely(G) @ part.U
        stray = [
            M for delay, M in rest.items() if length is None or scalar(length - delay).sign() > 0
        ]
    O = vstack(Mat.zeros(0, n), *[M.T for M in krylov_blocks(A.T, C.T, len(data))])
    stacked, signal = vstack(Mat.zeros(0, 1), *data), free if count is None else None
    if noting() and n:
        notes.stacked_output(system, clock, O, stacked, free, G is not None)
    if rank(O) < n:
        unseen = nullspace(O)[:, 0]
        if noting():
            notes.unseen(O, unseen)
        raise NoSolutionError(
            "The output does not determine the initial state: any multiple of "
            f"{text(unseen.to_sympy())} can be added to it unseen"
            + (f" in {len(data)} sample{'s' * (len(data) > 1)}." if len(data) < n else ".")
        )
    with unrecorded():
        x0 = surely(solve(O, stacked) if O.rows == n else solve(O.H @ O, O.H @ stacked))
    miss = O @ x0 - stacked if signal is None else signal - expanded_resolvent(A, x0, C)
    fits = all(M.is_zero() for M in (miss, *stray))
    if noting() and n:
        notes.initial_state(system, clock, O, x0, signal is not None, fits)
    if not fits:
        raise NoSolutionError("No initial state gives this output, with this input.")
    return x0.to_sympy()


def _recorded(output: sp.MatrixBase, rows: int, count: int | None) -> list[Mat]:
    table = output.T if rows == 1 and output.cols == 1 else output
    if table.rows != rows or table.cols < (count or 0):
        raise InputError(
            f"y is {output.rows}×{output.cols}. The samples need a row for each of the {rows} "
            f"outputs, and a column for each {f'of the {count} steps' if count else 'step'}."
        )
    return matrix(table).columns()[:count]


@dataclass(frozen=True, repr=False)
class BlockingInput(Result):
    """An initial state and an input that keep the output at zero. It unpacks as `x0, u`.

    Attributes
    ----------
    x0 : sympy matrix
    u, x : sympy matrix
        The input and the state, as functions of time.
    zero : sympy expression
    """

    x0: sp.ImmutableMatrix
    u: sp.ImmutableMatrix
    x: sp.ImmutableMatrix
    zero: sp.Expr

    def __iter__(self) -> Iterator[sp.ImmutableMatrix]:
        return iter((self.x0, self.u))

    def _caption(self) -> str:
        return f"The zero at {text(self.zero)} keeps y = 0 for"

    def _parts(self) -> list[tuple[str, Any]]:
        return [("x0", self.x0), ("u", single(self.u))]


@public("Blocking input")
def blocking_input(
    sys: SystemLike,
    zero: ExprLike,
    t: ExprLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> BlockingInput:
    """Return the initial state x₀ and the input u₀e^{λt}, or u₀λᵏ, that keep the output at zero.

    They satisfy (λI - A)x₀ = Bu₀ and Cx₀ + Du₀ = 0. For a complex zero of a real system the result
    is the real part, a sinusoid.

    Parameters
    ----------
    sys : system, or a transfer function as text
        The state of a transfer function is that of `ss(sys)`.
    zero : number or expression
        The invariant zero λ. If parameters decide whether a square root in it is real, a plain
        call takes it to be, and `sweep` gives the other case too.
    t : symbol, number or expression, optional
        The time. By default it is `lt.t`, or `lt.k` in discrete time.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If no motion at that rate leaves the output at zero.

    Examples
    --------
    >>> import symlti as lt
    >>> x0, u = lt.blocking_input(lt.ss("[0 1; 0 0]", "[0; 1]", "[a 1]"), "-a")
    >>> x0.T, u
    (Matrix([[1, -a]]), Matrix([[a**2*exp(-a*t)]]))
    """
    given = system_or_transfer(sys, assume=assume)
    system = given if isinstance(given, Plant) else realize(given)
    rate = real_or_complex(reader().expression(zero, "zero"))
    n, clock = system.n, read_clock(t, system.timebase)
    P = block([[Mat.eye(n) * rate - system.A, -system.B], [system.C, system.D]])
    kernel = nullspace(P).columns()
    if noting():
        notes.system_matrix(given, system, clock, rate, P)
    if not kernel:
        if noting():
            notes.no_zero(P, rate)
        raise NoSolutionError(
            f"{text(rate.to_sympy())} is not a zero that can block an input: the columns of the "
            "system matrix are independent there. zeros(sys) lists the zeros."
        )
    v = max(kernel, key=lambda v: (is_written(v[:n, :]), is_written(v[n:, :])))
    F = v * (Poly.variable().value - rate).reciprocal()
    real = not rate.is_real() and all(M.is_real() for M in (system.A, system.B, system.C, system.D))
    if real:
        v = v if is_written(v.map(_real_part)) else v.map(lambda x: x.real_imag()[1])
        mirror = Poly.variable().value - rate.conjugate()
        below = (mirror * mirror.conjugate()).reciprocal()
        F = v.map(lambda x: _real_part(x * mirror) * below)
    start = (v.map(_real_part) if real else v)[:n, :]
    motion = Inversion(clock.timebase, clock.value, recorded=True)(F).as_immutable()
    if noting():
        notes.blocking(system, clock, P, v, start, Inversion(clock.timebase, clock.symbol)(F), real)
    x0 = start.to_sympy().as_immutable()
    return BlockingInput(x0, motion[n:, :], motion[:n, :], rate.to_sympy())


def _real_part(x: Scalar) -> Scalar:
    return x.real_imag()[0]


@public("Realization of an impulse response")
def from_impulse_response(
    g: MatrixLike, dt: PeriodLike | None = None, *, assume: ConditionLike | None = None
) -> StateSpace:
    """Return a minimal system whose impulse response is `g`.

    Parameters
    ----------
    g : text, expression or matrix
        Sums of polynomials times exponentials and sinusoids, and of impulses δ(t) or δ(k - j).
    dt : 0, True or a period, optional
        By default, time is discrete if `g` is written in `k` and not in `t`.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `g` is not of that kind. Then no system with finitely many states has it.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.from_impulse_response("t*exp(-a*t)"))
    G(s) = 1/(s + a)^2
    """
    signal = read_signal(g, "g")
    take_assumptions(assume)
    names = {str(x) for x in signal.free_symbols}
    base = read_timebase("k" in names and "t" not in names if dt is None else dt)
    base.adopt()
    clock = read_clock(None, base)
    first, *later = stages(signal, clock, "g")
    if later:
        raise InputError(
            f"g holds a delay of {text(later[0].delay)}, and no system with finitely many states "
            "has one. pade(T, n) approximates it."
        )
    F = first.U
    G = F * Poly.variable().value if clock.discrete else F
    if noting():
        notes.transformed(first.signal, G, clock)
    return realize(Transfer(G, base), explain=True).to_system()
