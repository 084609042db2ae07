"""Building systems: `ss`, `tf` and `load`."""

from __future__ import annotations

from typing import Any

from symlti.algebra import Mat
from symlti.algebra.field.transcendental import reciprocal
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike, PolyLike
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
    if is_system(A):
        if any(M is not None for M in (B, C, D)):
            raise InputError("The first argument is a whole system, so give no B, C or D.")
        system, base = own_system(A), dt or None
    else:
        system, base = state_space(A, B, C, D, dt), None
    if isinstance(system, StateSpace) and base is None and not (noting() or is_branching()):
        admit(system, assume)
        return system
    exact = model(system, dt=base, assume=assume)
    if isinstance(exact, Transfer):
        return realize(exact, explain=True).to_system()
    if noting():
        notes.state_equations(exact)
    return system if isinstance(system, StateSpace) and not is_branching() else exact.to_system()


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
        In `s`, or in `z` for discrete time. With `den`, it is the numerator.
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
    exact = (model if is_system(G) else transfer)(G, dt=dt, assume=assume)
    result = (exact.transfer() if isinstance(exact, Plant) else exact).to_system()
    if noting() and isinstance(exact, Plant):
        notes.transfer_of_system(exact, result)
    elif noting():
        notes.given_function(result, None if is_system(G) else reader().expressions(G, "G"))
    return result


def _from_fraction(num: Any, den: Any, dt: Any, assume: Any) -> TransferFunction:
    take_assumptions(assume)
    base = read_timebase(dt)
    variable = base.variable
    below, written = polynomial(den, "den", variable)
    above, written = polynomial(num, "num", written)
    if written != variable and (dt is not None or written != z):
        raise InputError(
            f"The polynomials are written in {written}, but dt={dt} asks for {variable}."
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
