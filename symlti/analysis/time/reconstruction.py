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
    solve,
    vstack,
)
from symlti.analysis.signals.forward_transform import (
    Clock,
    as_column,
    read_clock,
    read_signal,
    transform_signal,
)
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent, is_written, samples
from symlti.analysis.signals.signal_notes import advanced, of_time, propagator, single
from symlti.analysis.time.responses import read_input
from symlti.analysis.time.steering import read_horizon
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike, MatrixLike, PeriodLike
from symlti.logic import Result, public, reader, unrecorded
from symlti.notation import text
from symlti.steps import (
    block as block_term,
    eq,
    identity,
    named,
    note,
    noting,
    rank as rank_term,
    statement,
    vstack as above,
    zero as zeros,
)
from symlti.systems.arguments import plant, take_assumptions
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import read_timebase
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.realization import realize
from symlti.systems.root_arguments import real_or_complex
from symlti.systems.system_notes import listed, matrices, transfer_name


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
    U = transform_signal(source, clock, "u")
    forced = system.transfer().G @ U if is_written(U) else Mat.zeros(C.rows, 1)
    count = int(length) if system.discrete and length is not None else None
    if system.discrete and len(output) > C.rows and not output.has(clock.symbol):
        seen, free = _recorded(output, C.rows, count), None
        data = [a - b for a, b in zip(seen, samples(forced, len(seen)), strict=True)]
    else:
        free = transform_signal(as_column(output, "y", C.rows, "output"), clock, "y") - forced
        data = list(samples(free, count or n))
    O = vstack(Mat.zeros(0, n), *[M.T for M in krylov_blocks(A.T, C.T, len(data))])
    if rank(O) < n:
        raise NoSolutionError(
            "The output does not determine the initial state: any multiple of "
            f"{text(nullspace(O)[:, 0].to_sympy())} can be added to it unseen"
            + (f" in {len(data)} sample{'s' * (len(data) > 1)}." if len(data) < n else ".")
        )
    stacked = vstack(Mat.zeros(0, 1), *data)
    with unrecorded():
        x0 = solve(O, stacked) if O.rows == n else solve(O.H @ O, O.H @ stacked)
    assert x0 is not None
    whole = free is not None and count is None
    if not (
        free - expanded_resolvent(A, x0, C) if free is not None and whole else O @ x0 - stacked
    ).is_zero():
        raise NoSolutionError("No initial state gives this output, with this input.")
    if noting() and n:
        _explain_initial_state(
            system, clock, O, stacked, x0, free if whole else None, is_written(U)
        )
    return x0.to_sympy()


def _recorded(output: sp.MatrixBase, rows: int, count: int | None) -> list[Mat]:
    table = output.T if rows == 1 and output.cols == 1 else output
    if table.rows != rows or table.cols < (count or 0):
        raise InputError(
            f"y is {output.rows}×{output.cols}. The samples need a row for each of the {rows} "
            f"outputs, and a column for each {f'of the {count} steps' if count else 'step'}."
        )
    return matrix(table).columns()[:count]


def _explain_initial_state(
    system: Plant, clock: Clock, O: Mat, data: Mat, x0: Mat, free: Mat | None, forced: bool
) -> None:
    M, x = matrices(system), clock.symbol
    A, C, state = M["A"], M["C"], named("x_0", x0)
    note("The system has", [A, C])
    motion = C * propagator(A, x, clock.timebase) * state
    sentence = "Take the zero-state response away from the output. What is left"
    note((sentence if forced else "With no input, the output") + " is $y(@t) = @y$.", t=x, y=motion)
    count = O.rows // system.C.rows
    blocks = [C * A**j if j > 1 else C * A if j else C for j in range(count)]
    name, Y = named(r"\mathcal{O}", O), named("Y", data)
    note(
        ("Its sample $j$" if clock.discrete else "At the start its derivative of order $j$")
        + r" is $C A^j x_0$. Stack the first @count in $Y$: then $\mathcal{O} x_0 = Y$, with",
        [eq(name, *[above(*blocks)][: 1 < count < 6], O), Y],
        count=count,
    )
    note("The rank is full, so there is one solution.", eq(rank_term(name), system.n), state)
    if free is None:
        note("Check that it gives the samples.", eq(name * state, Y))
        return
    with unrecorded():
        signal = Inversion(clock.timebase, x)(free)
    note("Check that it gives the whole output.", eq(motion, single(signal)))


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
    sys : system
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
    system = plant(sys, assume=assume)
    rate = real_or_complex(reader().expression(zero, "zero"))
    n, clock = system.n, read_clock(t, system.timebase)
    P = block([[Mat.eye(n) * rate - system.A, -system.B], [system.C, system.D]])
    kernel = nullspace(P).columns()
    if not kernel:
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
        _explain_blocking(
            system, clock, rate, P, v, Inversion(clock.timebase, clock.symbol)(F), real
        )
    x0 = start.to_sympy().as_immutable()
    return BlockingInput(x0, motion[n:, :], motion[:n, :], rate.to_sympy())


def _real_part(x: Scalar) -> Scalar:
    return x.real_imag()[0]


def _explain_blocking(
    system: Plant, clock: Clock, rate: Scalar, P: Mat, v: Mat, motion: sp.Matrix, real: bool
) -> None:
    A, B, C, D = matrices(system).values()
    n, mode = system.n, r"\lambda^{@t}" if clock.discrete else r"e^{\lambda @t}"
    note("The system has", listed(system))
    pencil = block_term([[named(r"\lambda", rate) * identity(n) - A, -B], [C, D]])
    name, vector = named("P", P), named("v", v)
    note(
        f"Try $x = x_0 {mode}$ and $u = u_0 {mode}$. The state equation holds, with $y = 0$, iff "
        r"$x_0$ above $u_0$ is in the kernel of the system matrix at $\lambda = @rate$.",
        eq(name, pencil, P),
        t=clock.symbol,
        rate=rate,
    )
    note("Such a vector is", [vector, eq(name * vector, zeros(P.rows, 1))])
    x, u = of_time("x", motion[:n, :], clock), of_time("u", motion[n:, :], clock)
    opening = "The system is real, so the real part of that motion is one too."
    note(opening if real else "So the motion is", *([x, u] if n else [u]))
    if n:
        note("It starts from", named("x_0", motion[:n, :].subs(clock.symbol, 0)))
    silent = eq(C * x + D * u if n else D * u, zeros(system.C.rows, 1))
    note("Check the equations.", *[eq(advanced(x, clock), A * x + B * u)][:n], silent)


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
    F = transform_signal(signal, clock, "g")
    G = F * Poly.variable().value if clock.discrete else F
    if noting():
        pair = r"@t^j r^{@t} \;\leftrightarrow\; \left(-z \frac{d}{dz}\right)^j \frac{z}{z - r}"
        if not clock.discrete:
            pair = r"@t^j e^{r @t} \;\leftrightarrow\; \frac{j!}{(s - r)^{j+1}}"
        note("The impulse response is", of_time("g", signal, clock))
        note(
            "The transfer function is its transform. Take it term by term, with a sinusoid as two "
            "exponentials.",
            statement(pair, t=clock.symbol),
            transfer_name(G),
        )
    return realize(Transfer(G, base), explain=True).to_system()
