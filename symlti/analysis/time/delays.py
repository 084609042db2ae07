"""Rational approximations of a time delay."""

from __future__ import annotations

import math
import numbers

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, scalar
from symlti.analysis.time import delays_notes as notes
from symlti.errors import InputError, LimitError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import assume as take_as_given, public, reader
from symlti.notation import text
from symlti.steps import noting
from symlti.systems.arguments import take_assumptions
from symlti.systems.exact import Transfer
from symlti.systems.models import TransferFunction
from symlti.systems.timebase import CONTINUOUS

_HIGHEST_ORDER = 200


@public("Padé approximation")
def pade(
    T: ExprLike, n: int = 1, numdeg: int | None = None, *, assume: ConditionLike | None = None
) -> TransferFunction:
    """Return the Padé approximant of the delay e^{-sT}, as a transfer function.

    Its power series agrees with that of e^{-sT} up to the power `n + numdeg` of s.

    Parameters
    ----------
    T : number, symbol or expression
        The delay. One with a parameter is taken to be positive.
    n : int
        The degree of the denominator.
    numdeg : int, optional
        The degree of the numerator. By default it is `n`, which gives gain 1 at every frequency.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the delay is negative, or `numdeg` exceeds `n`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.pade("T", 1)
    G(s) = -(T*s - 2)/(T*s + 2)
    assuming T > 0
    """
    n = _degree(n, "n")
    m = n if numdeg is None else _degree(numdeg, "numdeg")
    if m > n:
        raise InputError(f"numdeg is {m}, and must be at most n = {n}, or G would be improper.")
    take_assumptions(assume)
    written = reader().expression(T, "T")
    if any(str(x) in ("s", "z") for x in written.free_symbols):
        raise InputError(f"T is {text(written)}. Give the delay alone: 2 for exp(-2*s).")
    delay = scalar(written)
    if not delay.is_real() or (delay and 1 not in delay.known_signs()):
        raise InputError(f"The delay T must be real and not negative, and is {text(written)}.")
    if delay:
        take_as_given(sp.Gt(written, 0, evaluate=False))
    above, below = _weights(m, n), _weights(n, m)
    x = Poly.variable().value * delay
    G = Poly.from_coeffs(above)(-x) * Poly.from_coeffs(below)(x).reciprocal()
    result = Transfer(Mat([[G]]), CONTINUOUS).to_system()
    if noting():
        notes.explain(written, above, below, result)
    return result


def _weights(own: int, other: int) -> list[Scalar]:
    """Return the coefficients, lowest first, of one side of the approximant of eˣ."""
    return [Scalar.of(math.comb(own, j)) / math.perm(own + other, j) for j in range(own + 1)]


def _degree(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 0:
        raise InputError(f"{name} is a degree: a whole number from 0 on, such as 2.")
    if int(value) > _HIGHEST_ORDER:
        raise LimitError(f"{name} may be at most {_HIGHEST_ORDER}.")
    return int(value)
