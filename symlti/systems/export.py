"""Our matrices and transfer functions, as systems of python-control and of sympy."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import sympy as sp

from symlti.errors import InputError, SymltiError
from symlti.logic.results.points import name_of, parameters_in
from symlti.notation import text
from symlti.systems.timebase import TimeBase
from symlti.variables import s

Matrices = Sequence[sp.ImmutableMatrix | None]  # A, B, C and D
Names = dict[str, list[str]]  # of the states, inputs and outputs that have any


def control_state_space(matrices: Matrices, base: TimeBase, names: Names) -> Any:
    control = _python_control(parameters_in(*matrices, base.period))
    import numpy as np

    complete = _all_four(matrices, "python-control")
    arrays = [np.reshape([_float(x) for x in M], M.shape) for M in complete]
    return control.ss(*arrays, _float_period(base), **names)


def control_transfer(G: sp.ImmutableMatrix, base: TimeBase, names: Names) -> Any:
    x = base.variable
    control = _python_control([p for p in parameters_in(G, base.period) if p != x])
    fractions = [[_monic(entry, x) for entry in row] for row in G.tolist()]
    nums, dens = ([[pair[part] for pair in row] for row in fractions] for part in (0, 1))
    return control.tf(nums, dens, _float_period(base), **names)


def _monic(entry: sp.Expr, x: sp.Symbol) -> list[list[float]]:
    """Scale before rounding: the whole numbers of an exact fraction may be beyond any float."""
    num, den = (sp.Poly(part, x).all_coeffs() for part in entry.as_numer_denom())
    return [[_float(c / den[0]) for c in part] for part in (num, den)]


def _python_control(parameters: Sequence[sp.Expr]) -> Any:
    """Return the library, for a system that it can hold."""
    if names := [name_of(x) for x in parameters]:
        raise InputError(
            f"python-control holds only numbers, and the system depends on {', '.join(names)}. "
            f"Give values first, as in .subs({names[0]}=1)."
        )
    try:
        import control
    except ImportError as error:
        raise SymltiError("to_control needs python-control: pip install control") from error
    return control


def _float_period(base: TimeBase) -> float:
    return _float(base.period) if isinstance(base.period, sp.Expr) else base.period


def _float(number: sp.Expr) -> float:
    real, imaginary = number.evalf(30).as_real_imag()
    if abs(imaginary) > abs(real) * 1e-25:
        raise InputError(f"python-control holds only real numbers, and {text(number)} is not one.")
    if abs(real) > sys.float_info.max:
        raise InputError(f"python-control holds floats, and {real:.3e} is too large for one.")
    return float(real)


def sympy_state_space(matrices: Matrices, base: TimeBase) -> Any:
    control = _sympy_control(base, ".A, .B, .C and .D")
    return control.StateSpace(*_all_four(matrices, "sympy.physics.control"))


def sympy_transfer(G: sp.ImmutableMatrix, base: TimeBase) -> Any:
    control = _sympy_control(base, ".matrix")
    rows = [[control.TransferFunction(*x.as_numer_denom(), s) for x in row] for row in G.tolist()]
    return rows[0][0] if G.shape == (1, 1) else control.TransferFunctionMatrix(rows)


def _sympy_control(base: TimeBase, instead: str) -> Any:
    from sympy.physics import control

    if base.discrete:
        raise InputError(
            f"to_sympy takes only continuous time, and this system is discrete. Use {instead}."
        )
    return control


def _all_four(matrices: Matrices, library: str) -> list[sp.ImmutableMatrix]:
    if missing := [name for name, M in zip("BC", matrices[1:3], strict=True) if M is None]:
        raise InputError(
            f"{library} needs B and C, and the system was given no {' or '.join(missing)}."
        )
    return list(matrices)
