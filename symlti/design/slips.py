"""Gains and poles that were probably meant another way. Each call goes on as it was written."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, matrix
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.design.placement.targets import Target
from symlti.logic import is_certain
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import warn_once


def _is_stable(system: Plant, M: Mat) -> bool | None:
    """Answer only for numbers, where it costs nothing."""
    return None if M.numeric is None else bool(stable_matrix(M, system.timebase))


def warn_of_gain(poles: Any, target: Target, system: Plant) -> None:
    """Speak up if the poles of an observer have the shape of its gain, and the looks of one."""
    if target.listed is None or (target.count, system.C.rows) != (system.n, 1) or not system.n:
        return
    stable = stable_roots(target.poly, system.timebase)
    is_array = isinstance(poles, sp.MatrixBase) or getattr(poles, "ndim", 0) == 2
    is_column = poles.shape[1] == 1 if is_array else isinstance(poles, str) and ";" in poles
    as_gain = None
    if all(x.is_Rational for x in target.listed):
        as_gain = _is_stable(system, system.A - matrix(sp.Matrix(target.listed)) @ system.C)
    if is_certain(stable):  # good poles, unless they are also a good gain as observer_gain gives it
        is_suspect = is_array and is_column and (system.discrete if as_gain is None else as_gain)
    else:
        is_suspect = is_column or bool(as_gain)
    if is_suspect:
        warn_once(
            f"The observer gets {target}, since its second argument is the poles. If that is its "
            "gain, pass it as L=."
        )


def warn_of_poles(system: Plant, L: Mat, name: str) -> None:
    """Speak up if a gain makes the error grow, and its entries would be good poles."""
    if L.cols != 1 or _is_stable(system, system.A - L @ system.C) is not False:
        return
    if _is_stable(system, Mat.diagonal(L.flat())) and L != L * 0:
        warn_once(
            f"{name} is taken as the gain L, and A - LC is not stable. If those are the poles of "
            "the error, pass observer(sys, poles)."
        )


def fits_other_sign(system: Plant, K: Mat) -> bool:
    """Say whether a gain of u = -Kx fails to stabilize, and its negative would."""
    shift = system.B @ K
    return _is_stable(system, system.A - shift) is False and bool(
        _is_stable(system, system.A + shift)
    )


def other_sign(sign: int) -> str:
    law = "Kx" if sign < 0 else "-Kx"
    return f"With the other sign it is: if K is for u = {law}, pass sign={-sign}."


def warn_of_sign(system: Plant, K: Mat, sign: int) -> None:
    if fits_other_sign(system, K):
        warn_once(f"A {'-' if sign < 0 else '+'} BK is not stable. {other_sign(sign)}")
