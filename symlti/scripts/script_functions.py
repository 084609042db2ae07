"""The plain functions that only scripts may call: rounding, sums and the like."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS, Function, flat, integer
from symlti.reading.evaluation.grids import Grid, GridArithmetic, as_scalar
from symlti.reading.grammar.source import Fault
from symlti.variables import s


def _on_fractions(function: Callable[..., sp.Expr], count: int = 1) -> Function:
    def apply(numbers: Sequence[sp.Expr]) -> sp.Expr:
        if not all(x.is_Rational for x in numbers):
            raise Fault("rounding and comparing need rational numbers")
        return function(*numbers)

    return Function(lambda math, *grids: math.broadcast(apply, grids), count, count)


def _extreme(choose: Callable[..., sp.Expr]) -> Function:
    of_two = _on_fractions(choose, 2).run

    def run(math: GridArithmetic, *grids: Grid) -> Grid:
        first, *others = (
            grids if grids[1:] else [*map(as_scalar, flat(grids[0], "the list"))] or grids
        )
        for other in others:
            first = of_two(math, first, other)
        return first

    return Function(run, 1, 2)


def _poly(math: GridArithmetic, grid: Grid) -> Grid:
    """Of a square matrix, its characteristic polynomial."""
    if grid.rows != grid.columns or grid.rows < 2:
        return BUILTINS["poly"].run(math, grid)
    x, n = sp.Dummy(s.name), grid.rows
    pencil = [
        math.add([x * int(k % (n + 1) == 0), math.negate(a)]) for k, a in enumerate(grid.entries)
    ]
    p = math.expand(math.determinant(Grid(n, n, pencil)))
    return Grid(1, n + 1, [p.coeff(x, k) for k in range(n, -1, -1)])


def _linspace(math: GridArithmetic, start: Grid, stop: Grid, count: Grid | None = None) -> Grid:
    n = 100 if count is None else integer(count, "the number of points")
    if not (start.is_scalar and stop.is_scalar and n > 1):
        raise Fault("linspace takes two ends and a number of points")
    math.reserve(1, n)
    ends = [start.entries[0], stop.entries[0]]
    weights = [(sp.Rational(n - 1 - k, n - 1), sp.Rational(k, n - 1)) for k in range(n)]
    return Grid(
        1, n, [math.add(list(map(math.multiply, zip(w, ends, strict=True)))) for w in weights]
    )


IN_SCRIPTS = {
    "linspace": Function(_linspace, 2, 3),
    "floor": _on_fractions(sp.floor),
    "ceil": _on_fractions(sp.ceiling),
    "round": _on_fractions(lambda x: sp.sign(x) * sp.floor(abs(x) + sp.S.Half)),
    "sign": _on_fractions(sp.sign),
    "mod": _on_fractions(lambda x, y: x % y if y else x, 2),
    "max": _extreme(max),
    "min": _extreme(min),
    "sum": Function(lambda math, x: as_scalar(math.add(flat(x, "what is summed")))),
    "prod": Function(lambda math, x: as_scalar(math.multiply(flat(x, "what is multiplied")))),
    "isempty": Function(lambda math, x: as_scalar(int(not x.entries))),
    "poly": Function(_poly),
    **dict.fromkeys(("vpa", "collect"), Function(lambda math, x, *_: x, 1, 2)),
}
