"""Building systems: `ss`, `tf` and `load`."""

from __future__ import annotations

import os
from typing import Any

from symlti.algebra import Mat, current
from symlti.algebra.functions import reciprocal
from symlti.errors import InputError
from symlti.logic import is_branching, public, reader
from symlti.reading import Problem, read_file
from symlti.steps import noting
from symlti.systems import building_notes as notes
from symlti.systems.arguments import (
    admit,
    is_system,
    model,
    own_system,
    polynomial,
    state_space,
    take_assumptions,
    time_base,
    transfer,
)
from symlti.systems.models import StateSpace, TransferFunction
from symlti.systems.plant import Plant, Transfer, is_discrete, use_time_base
from symlti.systems.realization import realize
from symlti.variables import z


@public("State-space model")
def ss(
    A: Any, B: Any = None, C: Any = None, D: Any = None, dt: Any = 0, *, assume: Any = None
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
def tf(G: Any, den: Any = None, dt: Any = None, *, assume: Any = None) -> TransferFunction:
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
    base = time_base(dt)
    variable = use_time_base(base)
    below = polynomial(den, "den", variable=variable)
    above = polynomial(num, "num", variable=current().variable)
    written = current().variable
    if written != variable and (dt is not None or written != z):
        raise InputError(
            f"The polynomials are written in {written}, but dt={dt} asks for {variable}."
        )
    if not below.value:
        raise InputError("den is zero.")
    result = Transfer(
        Mat([[above.value * reciprocal(below.value)]]),
        base if is_discrete(base) or written != z else True,
    ).to_system()
    if noting():
        notes.given_fraction(result, above, below)
    return result


def system_of(problem: Problem) -> StateSpace | TransferFunction:
    """Return the system that a problem defines."""
    if problem.A is None:
        return tf(problem.G, dt=problem.dt, assume=problem.assuming)
    return ss(problem.A, problem.B, problem.C, problem.D, problem.dt, assume=problem.assuming)


def load(path: str | os.PathLike[str]) -> StateSpace | TransferFunction:
    """Return the system that a problem file defines: a MATLAB script that sets A, B, C, D or G.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the line and column.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import symlti as lt
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cart.m")
    ...     _ = path.write_text("syms m positive; A = [0 1; 0 0]; B = [0; 1/m];")
    ...     lt.is_controllable(lt.load(path))
    always controllable, assuming m > 0
    """
    return system_of(read_file(path))
