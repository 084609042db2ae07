"""What the code from `sympy.lambdify` calls for a root, or for a sum over roots."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from symlti.algebra.field.balls import as_sympy, root_balls, sharpened

_BITS = 53


def code_for_call(function: Callable[..., Any], parts: list[str], printer: Any) -> str:
    """Return a call of a function of this module, which `lambdify` then imports."""
    return f"{printer._module_format(f'{__name__}.{function.__name__}')}({', '.join(parts)})"


def code_for_sum(total: sp.RootSum, printer: Any) -> str:
    root = sp.Symbol("_root")
    summand = f"lambda {root}: {printer._print(total.fun(root))}"
    parts = [summand, *map(printer._print, total.poly.all_coeffs())]
    real = not total.fun.has(sp.I) and not total.poly.as_expr().has(sp.I)
    return code_for_call(float_sum_over_roots, parts, printer) + ".real" * real


def float_root(index: int, *coefficients: Any) -> Any:
    """Return one root. Coefficients that are arrays give an array of roots."""
    root = _float_roots(coefficients)[index]
    is_complex = root.imag.any() if hasattr(root, "any") else root.imag
    return root if is_complex else root.real


def float_sum_over_roots(summand: Callable[[Any], Any], *coefficients: Any) -> Any:
    return sum(map(summand, _float_roots(coefficients)))


def _float_roots(coefficients: tuple[Any, ...]) -> Any:
    if not any(getattr(c, "ndim", 0) for c in coefficients):
        return _at_a_point(*coefficients)
    import numpy as np

    return np.vectorize(_at_a_point, otypes=[complex] * (len(coefficients) - 1))(*coefficients)


def _at_a_point(*coefficients: Any) -> tuple[complex, ...]:
    numbers = [sp.sympify(complex(c)) for c in coefficients]
    if numbers[0] == 0 or not all(c.is_finite for c in numbers):
        return (complex("nan"),) * (len(numbers) - 1)
    balls = sharpened(lambda: root_balls(numbers), _BITS)
    return tuple(complex(as_sympy(ball, _BITS)) for ball in balls)
