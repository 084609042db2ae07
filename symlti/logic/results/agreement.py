"""Whether two results are the same, throughout a set of parameter values."""

from __future__ import annotations

import dataclasses
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra.field.from_sympy import Converter
from symlti.errors import InputError, UndecidedError
from symlti.logic.calls.asking import assume, is_certain
from symlti.logic.calls.frame import execute
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.formula import all_of
from symlti.logic.results.points import parameters_in
from symlti.values import Value


def dissect(value: Any) -> tuple[object, list[sp.Expr]]:
    """Return a value's shape, and the expressions in it. `.assuming` is left out.

    A class may add to its shape through `_shape()`.
    """
    if isinstance(value, sp.Expr) and not value.is_Matrix:
        return "expression", [value]
    if isinstance(value, sp.MatrixBase):
        return value.shape, list(value)
    if isinstance(value, Value):
        names = [f.name for f in dataclasses.fields(value) if f.name != "assuming"]  # type: ignore[arg-type]
        shape, leaves = dissect([getattr(value, name) for name in names])
        return (type(value), getattr(value, "_shape", tuple)(), shape), leaves
    if isinstance(value, (tuple, list)):
        parts = [dissect(part) for part in value]
        return [shape for shape, _ in parts], [leaf for _, leaves in parts for leaf in leaves]
    return value, []


def extends(general: Any, special: Any, where: Boolean, parameters: tuple[sp.Expr, ...]) -> bool:
    """Say whether `general` is provably defined and equal to `special` wherever `where` holds."""
    (shape, mine), (other, theirs) = dissect(general), dissect(special)
    if shape != other:
        return False
    pairs = [(x, y) for x, y in zip(mine, theirs, strict=True) if x != y]
    if any(not set(parameters) & set(parameters_in(x, y)) and x.is_Rational for x, y in pairs):
        return False

    def compute() -> bool:
        assume(where)
        run = this_run()
        for x, y in pairs:
            with run.capturing() as theirs_defined:
                expected = Converter()(y)
            with run.capturing() as defined:
                found = Converter()(x)
            if run.field.imaginary is not None and not x.has(sp.I):
                return False  # equal perhaps, but cos(i*x) is not how one writes cosh(x)
            if found != expected or not is_certain(
                all_of(f for f in defined if f not in theirs_defined)
            ):
                return False
        return True

    try:
        return not pairs or execute(compute)
    except (InputError, UndecidedError, ZeroDivisionError):
        return False
