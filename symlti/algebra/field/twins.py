"""Twins of the sympy classes whose objects `sympy.lambdify` cannot evaluate on arrays.

A twin has the name, the hash and the equality of its original, so a result that holds one is the
same expression. Only the code for it differs. Stored results name these classes, so they stay
importable from here.
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra.field.balls import approximation
from symlti.sympy_internals import verbatim


class _Twin:
    __slots__ = ()
    args: tuple[Any, ...]

    @property
    def func(self) -> type:
        return type(self).__bases__[1]

    def __eq__(self: Any, other: Any) -> bool:
        if not isinstance(other, self.func):
            return False
        return bool(self._hashable_content() == other._hashable_content())

    def __hash__(self) -> int:
        return sp.Basic.__hash__(self)


class ComplexRootOf(_Twin, sp.CRootOf):
    """FLINT also finds the digits of a complex root hundreds of times faster."""

    __slots__ = ()

    def _eval_evalf(self, prec: int, **options: Any) -> sp.Expr:
        return approximation(self, prec)

    def _pythoncode(self, printer: Any) -> str:
        value = complex(self)
        return f"({value if value.imag else value.real!r})"

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        return f"({printer._print(self.evalf(60))})"


class KroneckerDelta(_Twin, sp.KroneckerDelta):
    """sympy writes an `if`, which takes no array."""

    def _pythoncode(self, printer: Any) -> str:
        return "(1*({} == {}))".format(*map(printer._print, self.args[:2]))

    _numpycode = _pythoncode


class Pow(_Twin, sp.Pow):
    """sympy holds (1/2)ᵏ as 2⁻ᵏ, and numpy refuses that for an array of integers."""

    __slots__ = ()

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(self.base)} + 0.0)**({printer._print(self.exp)})"

    _numpycode = _pythoncode


class Mul(_Twin, sp.Mul):
    """sympy multiplies a product out anew before it writes it, and would lose a twin `Pow`."""

    __slots__ = ()

    def _pythoncode(self, printer: Any) -> str:
        return "*".join(f"({printer._print(for_arrays(factor))})" for factor in self.args)

    _numpycode = _pythoncode


def for_arrays(x: sp.Expr) -> sp.Expr:
    """Return a sequence in closed form with twins for its pulses and its powers of integers."""
    if x.is_Add or x.is_Mul:
        parts = [for_arrays(part) for part in x.args]
        if x.is_Mul and any(isinstance(part, Pow) for part in parts):
            return Mul(*parts, evaluate=False)
        return verbatim(x.func, parts)
    if x.is_Pow and x.base.is_Integer and not x.exp.is_number:
        return Pow(*x.args, evaluate=False)
    return verbatim(KroneckerDelta, x.args) if isinstance(x, sp.KroneckerDelta) else x
