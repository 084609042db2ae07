"""The plain functions that only scripts may call: rounding, sums and the like."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from symlti.reading.evaluation.builtins import BUILTINS, IN_TEXT, Function, flat, integer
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


def _in_degrees(name: str) -> Function:
    angle = IN_TEXT[name]
    return angle._replace(run=lambda math, *x: BUILTINS["rad2deg"].run(math, angle.run(math, *x)))


def _logarithm(base: int, factor: int = 1) -> Function:
    scale = as_scalar(factor / sp.log(base))
    return Function(lambda math, x: math.product(scale, BUILTINS["log"].run(math, x)))


def _from_decibels(math: GridArithmetic, grid: Grid) -> Grid:
    return math.each(lambda x: math.power(sp.Integer(10), x / 20), grid)


def _norm(math: GridArithmetic, vector: Grid) -> Grid:
    mirror = BUILTINS["conj"].run(math, vector).entries
    squares = zip(flat(vector, "what norm is given"), mirror, strict=True)
    total = math.expand(math.add(list(map(math.multiply, squares))))
    return as_scalar(math.power(total, sp.S.Half))


def _mean(math: GridArithmetic, grid: Grid) -> Grid:
    total = math.add(flat(grid, "what is averaged"))
    return as_scalar(math.multiply([total, math.reciprocal(sp.Integer(len(grid.entries)))]))


def _factorial(math: GridArithmetic, n: Grid) -> Grid:
    if not 0 <= (count := integer(n, "what factorial is given")) <= 170:
        raise Fault("factorial takes a number from 0 to 170")
    return as_scalar(sp.factorial(count))


def _nthroot(math: GridArithmetic, x: Grid, degree: Grid) -> Grid:
    n = integer(degree, "the degree of a root")
    if n < 1 or not all(v.is_nonnegative or (n % 2 and v.is_negative) for v in x.entries):
        raise Fault("nthroot needs a number with a real root")
    return math.each(lambda v: sp.sign(v) * math.power(abs(v), sp.Rational(1, n)), x)


def _cat(math: GridArithmetic, dimension: Grid, *blocks: Grid) -> Grid:
    if (which := integer(dimension, "a dimension")) not in (1, 2):
        raise Fault("a dimension is 1 or 2")
    return math.stacked(blocks) if which == 1 else math.beside(blocks)


def _reshape(math: GridArithmetic, grid: Grid, *sizes: Grid) -> Grid:
    shape = [integer(as_scalar(x), "a size") for size in sizes for x in size.entries[:3]]
    if len(sizes) == 2 and len(shape) == 1 and shape[0] > 0:  # [] stands for the size that fits
        shape.insert(int(bool(sizes[0].entries)), len(grid.entries) // shape[0])
    if len(shape) != 2 or min(shape) < 1 or shape[0] * shape[1] != len(grid.entries):
        raise Fault("reshape needs two sizes that keep the number of entries")
    return math.transpose(Grid(shape[1], shape[0], math.transpose(grid).entries))


def _polyder(math: GridArithmetic, p: Grid) -> Grid:
    n = len(flat(p, "a polynomial")) - 1
    terms = [math.multiply([sp.Integer(n - k), c]) for k, c in enumerate(p.entries[:-1])]
    while terms and terms[0] == 0:
        del terms[0]
    return Grid(1, len(terms), terms) if terms else as_scalar(0)


def _compan(math: GridArithmetic, p: Grid) -> Grid:
    if (n := len(flat(p, "a polynomial")) - 1) < 1:
        raise Fault("compan needs a polynomial of degree 1 or more")
    scale = math.negate(math.reciprocal(p.entries[0]))
    first = [math.multiply([scale, c]) for c in p.entries[1:]]
    return Grid(n, n, first + math.identity(n - 1, n).entries)


IN_SCRIPTS = {
    **{name + "d": _in_degrees(name) for name in ("asin", "acos", "atan", "atan2")},
    "atan2": IN_TEXT["atan2"],
    "power": IN_TEXT["pow"],
    "log2": _logarithm(2),
    "mag2db": _logarithm(10, 20),
    "db2mag": Function(_from_decibels),
    "nthroot": Function(_nthroot, 2, 2),
    "cat": Function(_cat, 2, 500),
    "norm": Function(_norm),
    "mean": Function(_mean),
    "factorial": Function(_factorial),
    "reshape": Function(_reshape, 2, 3),
    "flip": Function(lambda math, x: BUILTINS["fliplr" if x.rows == 1 else "flipud"].run(math, x)),
    "polyder": Function(_polyder),
    "compan": Function(_compan),
    "fix": _on_fractions(lambda x: sp.Integer(int(x))),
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
