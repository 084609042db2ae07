"""Building systems: `ss`, `tf` and `zpk`."""

from __future__ import annotations

from typing import Any

from symlti.algebra import Mat, Poly, scalar
from symlti.algebra.field.transcendental import reciprocal
from symlti.errors import InputError, quoted
from symlti.hints import ConditionLike, ExprLike, MatrixLike, PeriodLike, PolyLike
from symlti.logic import is_branching, public, reader
from symlti.steps import noting
from symlti.systems import building_notes as notes
from symlti.systems.arguments import (
    admit,
    is_system,
    model,
    own_system,
    polynomial,
    take_assumptions,
    transfer,
)
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import read_timebase, state_space
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.realization import realize
from symlti.systems.root_arguments import conjugates_joined, real_or_complex
from symlti.systems.signal_names import NamesLike, named_like, with_names
from symlti.systems.timebase import DISCRETE
from symlti.variables import z


@public("State-space model")
def ss(
    A: SystemLike,
    B: MatrixLike | None = None,
    C: MatrixLike | None = None,
    D: MatrixLike | None = None,
    dt: PeriodLike = 0,
    *,
    assume: ConditionLike | None = None,
    states: NamesLike | None = None,
    inputs: NamesLike | None = None,
    outputs: NamesLike | None = None,
) -> StateSpace:
    """Return the system ẋ = Ax + Bu, y = Cx + Du, or x(k+1) = Ax + Bu in discrete time.

    Parameters
    ----------
    A, B, C, D : matrix
        Sympy or numpy matrices, lists, or text. `B` and `C` may be left out, and `D` is then zero.
        In place of them all: a transfer function, which gets a minimal realization, or a system
        of python-control, SciPy or `sympy.physics.control`.
    dt : 0, True or a period
    assume : text or sympy boolean, optional
        What is known about the parameters.
    states, inputs, outputs : text or list, optional
        Names, as in "x, v". They are displayed, and `sys["y", "u"]` indexes by them.

    Raises
    ------
    InputError
        If a matrix cannot be read, or the shapes do not fit.
    NoSolutionError
        If a transfer function is not proper.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.ss("[-1/T]", "[1/T]", "[1]")
    State space in continuous time: 1 state, 1 input, 1 output
    A = [-1/T]
    B = [1/T]
    C = [1]
    D = [0]
    assuming T ≠ 0
    """
    system = _state_space(A, B, C, D, dt, assume)
    return with_names(system, states=states, inputs=inputs, outputs=outputs)


def _state_space(A: Any, B: Any, C: Any, D: Any, dt: Any, assume: Any) -> StateSpace:
    if is_system(A):
        if any(M is not None for M in (B, C, D)):
            raise InputError("The first argument is a whole system, so give no B, C or D.")
        system, base = own_system(A, dt), dt if read_timebase(dt).discrete else None
    else:
        system, base = state_space(A, B, C, D, dt), None
    if isinstance(system, StateSpace) and base is None and not (noting() or is_branching()):
        admit(system, assume)
        return system
    exact = model(system, dt=base, assume=assume)
    if isinstance(exact, Transfer):
        return named_like(realize(exact, explain=True).to_system(), system)
    if noting():
        notes.state_equations(exact)
    if isinstance(system, StateSpace) and not is_branching():
        return system
    return named_like(exact.to_system(), system, states=True)


@public("Transfer function")
def tf(
    G: SystemLike,
    den: PolyLike | None = None,
    dt: PeriodLike | None = None,
    *,
    assume: ConditionLike | None = None,
) -> TransferFunction:
    """Return a transfer function in lowest terms: G(s) = C (sI - A)⁻¹ B + D for a system.

    Parameters
    ----------
    G : system, text, expression or matrix
        In `s`, or in `z` for discrete time. With `den`, it is the numerator. A nested list may
        hold systems with one input and one output.
    den : polynomial, optional
        Text, an expression, or the coefficients from the highest power down.
    dt : 0, True or a period, optional
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf(lt.ss("[0 1; -2 -3]", "[0; 1]", "[a 1]"))
    G(s) = (s + a)/((s + 1)*(s + 2))
    >>> lt.tf("K", [1, 2, 0])
    G(s) = K/(s*(s + 2))
    """
    if den is not None:
        return _from_fraction(G, den, dt, assume)
    G = own_system(G, dt) if is_system(G) else G
    exact = (model if is_system(G) else transfer)(G, dt=dt, assume=assume)
    result = (exact.transfer() if isinstance(exact, Plant) else exact).to_system()
    if noting() and isinstance(exact, Plant):
        notes.transfer_of_system(exact, result)
    elif noting():
        notes.given_function(result, None if is_system(G) else reader().expressions(G, "G"))
    return named_like(result, G)


def _from_fraction(num: Any, den: Any, dt: Any, assume: Any) -> TransferFunction:
    take_assumptions(assume)
    base = read_timebase(dt)
    variable = base.variable
    below, written = polynomial(den, "den", variable)
    above, written = polynomial(num, "num", written)
    if written != variable and (dt is not None or written != z):
        raise InputError(
            f"The polynomials are written in {written}, but dt={quoted(dt)} asks for {variable}."
        )
    if not below.value:
        raise InputError("den is zero.")
    result = Transfer(
        Mat([[above.value * reciprocal(below.value)]]),
        base if base.discrete or written != z else DISCRETE,
    ).to_system()
    if noting():
        notes.given_fraction(result, above, below)
    return result


@public("Transfer function from its zeros and poles")
def zpk(
    zeros: MatrixLike,
    poles: MatrixLike,
    gain: ExprLike = 1,
    dt: PeriodLike = 0,
    *,
    assume: ConditionLike | None = None,
) -> TransferFunction:
    """Return the transfer function gain · (s - z₁)(s - z₂)… / ((s - p₁)(s - p₂)…).

    Parameters
    ----------
    zeros, poles : list or text
        In text, `-1 ± 2i` stands for a pair. `[]` is none.
    gain : expression
    dt : 0, True or a period
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.zpk([-1], "0, -a ± i", "K")
    G(s) = K*(s + 1)/(s*(s^2 + 2*a*s + a^2 + 1))
    """
    take_assumptions(assume)
    base = read_timebase(dt).adopt()
    above = _with_roots(zeros, "zeros") * scalar(reader().expression(gain, "gain"))
    below = _with_roots(poles, "poles")
    result = Transfer(Mat([[above.value * below.value.reciprocal()]]), base).to_system()
    if noting():
        notes.given_fraction(result, above, below)
    return result


def _with_roots(roots: MatrixLike, name: str) -> Poly:
    joined, others = conjugates_joined(reader().vector(roots, name))
    product = Poly.from_roots([real_or_complex(root) for root in others])
    for coefficients in joined:
        product *= Poly.from_coeffs([scalar(c) for c in reversed(coefficients)])
    return product
