"""Systems of python-control, SciPy and `sympy.physics.control`, read as ours.

None of these libraries is imported to read a system: whoever holds one has imported it already.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from typing import Any

import sympy as sp

from symlti.algebra import matrix
from symlti.errors import InputError
from symlti.logic import reader
from symlti.systems.exact import Transfer
from symlti.systems.matrix_arguments import read_timebase, state_space
from symlti.systems.models import StateSpace, TransferFunction
from symlti.systems.signal_names import with_names

Ratio = tuple[sp.Expr, sp.Expr]
_DEFAULT_LABEL = re.compile(r".*[xuy]\[\d+\]")  # what python-control gives where the user did not


def from_foreign(value: Any, dt: object = None) -> StateSpace | TransferFunction:
    """Return another library's system as one of ours. `dt` counts if it leaves its own open."""
    if _is_a(value, "control", "StateSpace", "TransferFunction"):
        return _from_control(value, read_timebase(dt).period if value.dt is None else value.dt)
    if _is_a(value, "scipy.signal", "lti", "dlti"):
        period = (value.dt or True) if _is_a(value, "scipy.signal", "dlti") else 0
        if _is_a(value, "scipy.signal", "StateSpace"):
            return state_space(value.A, value.B, value.C, value.D, period)
        return _transfer([[ratio] for ratio in _scipy_outputs(value, _variable(period))], period)
    if type(value).__module__.startswith("sympy.physics.control"):
        return _from_sympy(value)
    raise InputError(
        f"Cannot convert a {type(value).__name__} of {type(value).__module__.partition('.')[0]}. "
        "Give a linear system in state-space, transfer-function or zero-pole-gain form."
    )


def _from_control(value: Any, dt: Any) -> StateSpace | TransferFunction:
    names = {"inputs": value.input_labels, "outputs": value.output_labels}
    system: StateSpace | TransferFunction
    if _is_a(value, "control", "StateSpace"):
        system, names["states"] = (
            state_space(value.A, value.B, value.C, value.D, dt),
            value.state_labels,
        )
    else:
        x = _variable(dt)
        rows = [
            [(_from_coeffs(n, x), _from_coeffs(d, x)) for n, d in zip(nums, dens, strict=True)]
            for nums, dens in zip(value.num, value.den, strict=True)
        ]
        system = _transfer(rows, dt)
    chosen = {k: x for k, x in names.items() if not all(map(_DEFAULT_LABEL.fullmatch, x))}
    return with_names(system, **chosen)


def _is_a(value: object, module: str, *classes: str) -> bool:
    home = sys.modules.get(module)
    return isinstance(value, tuple(getattr(home, name) for name in classes if hasattr(home, name)))


def _variable(dt: Any) -> sp.Symbol:
    return read_timebase(dt).variable


def _from_coeffs(coeffs: Any, x: sp.Symbol) -> sp.Expr:
    exact = reader().vector(coeffs, "the coefficients")
    return sp.Add(*[c * x**power for power, c in enumerate(reversed(exact))])


def _from_roots(roots: Any, x: sp.Symbol, name: str) -> sp.Expr:
    return sp.Mul(*[x - root for root in reader().vector(roots, name)])


def _scipy_outputs(value: Any, x: sp.Symbol) -> list[Ratio]:
    """SciPy has one input, and a row of the numerator or of the zeros for each output."""
    if _is_a(value, "scipy.signal", "TransferFunction"):
        den = _from_coeffs(value.den, x)
        return [(_from_coeffs(num, x), den) for num in _rows(value.num)]
    zeros, gains = _rows(value.zeros), list(reader().matrix(value.gain, "the gain"))
    if len(gains) not in (1, len(zeros)):
        raise InputError(f"The system has {len(gains)} gains, but zeros for {len(zeros)} outputs.")
    den = _from_roots(value.poles, x, "the poles")
    return [
        (gains[i % len(gains)] * _from_roots(row, x, "the zeros"), den)
        for i, row in enumerate(zeros)
    ]


def _rows(array: Any) -> list[Any]:
    return list(array) if array.ndim == 2 else [array]


def _transfer(rows: Sequence[Sequence[Ratio]], dt: Any) -> TransferFunction:
    entries = sp.ImmutableMatrix([[num / den for num, den in row] for row in rows])
    base = read_timebase(dt).adopt()
    return Transfer(matrix(reader().expressions(entries, "G"), base.variable), base).to_system()


def _from_sympy(value: Any) -> StateSpace | TransferFunction:
    """A connection is worked out first. A transfer function in z is discrete, as in text."""
    dt = getattr(value, "sampling_time", 0)
    if not hasattr(value, "state_matrix"):
        value = _worked_out(value)
    if hasattr(value, "state_matrix"):
        matrices = value.state_matrix, value.input_matrix, value.output_matrix
        return state_space(*matrices, value.feedforward_matrix, dt)
    dt = dt or value.var.name == "z"
    x = _variable(dt)
    if any(symbol.name == x.name for symbol in value.free_symbols - {value.var}):
        raise InputError(
            f"The system is written in {value.var}, which becomes {x} here, and it has a parameter "
            f"named {x} too. Rename the parameter."
        )

    def ratio(entry: Any) -> Ratio:
        num, den = (part.xreplace({value.var: x}) for part in (entry.num, entry.den))
        return reader().expression(num, "the numerator"), reader().expression(
            den, "the denominator"
        )

    if not hasattr(value, "shape"):
        return _transfer([[ratio(value)]], dt)
    rows, cols = value.shape
    return _transfer([[ratio(value[i, j]) for j in range(cols)] for i in range(rows)], dt)


def _worked_out(connection: Any) -> Any:
    try:
        return connection.doit()
    except (ValueError, TypeError, ZeroDivisionError) as error:
        raise InputError(
            f"sympy cannot work out this {type(connection).__name__}: {error}"
        ) from None
