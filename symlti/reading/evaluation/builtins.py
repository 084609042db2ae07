"""The functions that text may call. They mean what they mean in MATLAB."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from symlti.reading.evaluation.grids import Grid, GridArithmetic, as_scalar
from symlti.reading.grammar.names import words
from symlti.reading.grammar.source import Excess, Fault

_MAX_ROOT_DEGREE = 60
_HALF = sp.Rational(1, 2)


class Function(NamedTuple):
    """`run` takes the arithmetic and then from `least` to `most` grids."""

    run: Callable[..., Grid]
    least: int = 1
    most: int = 1


def integer(grid: Grid, what: str) -> int:
    """Return the one integer in `grid`."""
    if not (grid.is_scalar and grid.entries and grid.entries[0].is_Integer):
        raise Fault(f"{what} must be an integer")
    return int(grid.entries[0])


def flat(grid: Grid, what: str) -> list[sp.Expr]:
    """Return the entries of a row or column."""
    if min(grid.rows, grid.columns) > 1:
        raise Fault(f"{what} must be a row or a column, not a {grid.shape} matrix")
    return grid.entries


def _shape(*sizes: Grid) -> tuple[int, int]:
    counts = [max(0, integer(as_scalar(x), "a size")) for size in sizes for x in size.entries[:3]]
    if len(counts) not in (1, 2):
        raise Fault("a matrix has two sizes")
    return counts[0], counts[-1]


def _diag(math: GridArithmetic, grid: Grid, offset: Grid | None = None) -> Grid:
    k = integer(offset, "the number of a diagonal") if offset else 0
    top, left = max(0, -k), max(0, k)
    if min(grid.rows, grid.columns) > 1:
        count = max(0, min(grid.rows - top, grid.columns - left))
        math.reserve(count, 1)
        start = top * grid.columns + left
        return Grid(count, 1, [grid.entries[start + i * (grid.columns + 1)] for i in range(count)])
    n = len(grid.entries) + abs(k)
    result = math.filled(n, n)
    for i, entry in enumerate(grid.entries):
        result.entries[(top + i) * n + left + i] = entry
    return result


def _listed_diag(math: GridArithmetic, *grids: Grid) -> Grid:
    """Read `diag(1, 2)` as a book writes it. In MATLAB the 2 would number a diagonal."""
    is_matlab = len(grids) == 1 or (
        len(grids) == 2 and grids[1].is_scalar and grids[0].rows != grids[0].columns
    )
    return _diag(math, *grids) if is_matlab else _blkdiag(math, *grids)


def _blkdiag(math: GridArithmetic, *blocks: Grid) -> Grid:
    result = math.filled(sum(b.rows for b in blocks), sum(b.columns for b in blocks))
    corner = 0
    for block in blocks:
        for i in range(block.rows):
            start = corner + i * result.columns
            result.entries[start : start + block.columns] = block.row(i)
        corner += block.rows * result.columns + block.columns
    return result


def _kron(math: GridArithmetic, left: Grid, right: Grid) -> Grid:
    math.reserve(left.rows * right.rows, left.columns * right.columns)
    if not (left.entries and right.entries):
        return Grid(left.rows * right.rows, left.columns * right.columns, [])
    rows = [[math.product(as_scalar(x), right) for x in left.row(i)] for i in range(left.rows)]
    return math.stacked([math.beside(row) for row in rows])


def _repmat(math: GridArithmetic, grid: Grid, *sizes: Grid) -> Grid:
    return _kron(math, math.filled(*_shape(*sizes), sp.S.One), grid)


def _fliplr(math: GridArithmetic, grid: Grid) -> Grid:
    math.reserve(grid.rows, grid.columns)
    return Grid(grid.rows, grid.columns, [x for i in range(grid.rows) for x in grid.row(i)[::-1]])


def _flipud(math: GridArithmetic, grid: Grid) -> Grid:
    return Grid(grid.rows, grid.columns, _fliplr(math, grid).entries[::-1])


def _size(math: GridArithmetic, grid: Grid, dimension: Grid | None = None) -> Grid:
    if dimension is None:
        return Grid(1, 2, [sp.Integer(grid.rows), sp.Integer(grid.columns)])
    which = integer(dimension, "a dimension")
    if which not in (1, 2):
        raise Fault("a dimension is 1 or 2")
    return as_scalar(grid.rows if which == 1 else grid.columns)


def _conv(math: GridArithmetic, left: Grid, right: Grid) -> Grid:
    p, q = flat(left, "a polynomial"), flat(right, "a polynomial")
    if not (p and q):
        raise Fault("a polynomial needs a coefficient")
    math.spend(len(p) * len(q))
    terms: list[list[sp.Expr]] = [[] for _ in range(len(p) + len(q) - 1)]
    for i, x in enumerate(p):
        for j, y in enumerate(q):
            terms[i + j].append(math.multiply([x, y]))
    row = Grid(1, len(terms), [math.add(products) for products in terms])
    return row.transposed() if (left if len(p) > len(q) else right).rows > 1 else row


def _poly(math: GridArithmetic, roots: Grid) -> Grid:
    result = as_scalar(1)
    for root in flat(roots, "the roots given to poly"):
        result = _conv(math, result, Grid(1, 2, [sp.S.One, math.negate(root)]))
        if not root.is_Rational:
            result = math.each(lambda x: math.expand(x) if x.is_number else x, result)
    return result


def _root(math: GridArithmetic, argument: Grid, number: Grid) -> Grid:
    """`root(p, n)` is the root of the polynomial p with index n; `root(8, 3)` is a radical."""
    n = integer(number, "the index of a root")
    if not argument.is_scalar:
        raise Fault("root needs a polynomial, not a matrix")
    value = argument.entries[0]
    if value.is_number and n > 0:
        return as_scalar(math.power(value, sp.Rational(1, n)))
    size = math.size(value)
    if size.degree > _MAX_ROOT_DEGREE or size.bits > 2000:
        raise Excess(f"the polynomial is over the limit on size or of degree {_MAX_ROOT_DEGREE}")
    math.spend(size.degree**2 * (20 + size.bits / 4))
    symbols = list(value.free_symbols)
    is_plain = len(symbols) == 1 and size.atoms == frozenset(symbols) and not size.functions
    if not (is_plain and value.is_polynomial(*symbols)):
        raise Fault("root needs a polynomial in one variable with rational coefficients")
    polynomial = sp.Poly(value.xreplace({symbols[0]: sp.Symbol("x")}), sp.Symbol("x"))
    if not 0 <= n < polynomial.degree():
        raise Fault("the index of a root counts from 0 and is less than the degree")
    return as_scalar(sp.CRootOf(polynomial, n))


def conjugate(math: GridArithmetic, grid: Grid) -> Grid:
    """Return the complex conjugate, given that parameters are real."""

    def mirrored(x: sp.Expr) -> sp.Expr:
        # A number such as sqrt(1 - sqrt(5)) or asin(2) is complex with no i in sight.
        inner = [y for y in x.atoms(sp.Pow, sp.Function) if y.is_number and not y.has(sp.I)]
        if hidden := [y for y in inner if y.is_extended_real is False]:
            math.spend(200 * sum(math.size(y).nodes for y in hidden))
            parts = {y: y.as_real_imag() for y in hidden}
            if any(part.has(sp.re, sp.im, sp.arg) for pair in parts.values() for part in pair):
                raise Fault("the real and imaginary parts of this number have no formula")
            x = math.checked(x.xreplace({y: real + sp.I * im for y, (real, im) in parts.items()}))
        return math.substitute(x, {sp.I: -sp.I}) if x.has(sp.I) else x

    return math.each(lambda x: x if x.is_Rational or x.is_Symbol else mirrored(x), grid)


def _part(math: GridArithmetic, grid: Grid, imaginary: bool) -> Grid:
    def part(pair: Sequence[sp.Expr]) -> sp.Expr:
        total = math.add([pair[0], math.negate(pair[1]) if imaginary else pair[1]])
        return math.expand(math.multiply([-sp.I / 2 if imaginary else _HALF, total]))

    mirror = conjugate(math, grid)
    return math.broadcast(part, [conjugate(math, mirror), mirror])


def _entrywise(function: Callable[..., sp.Expr], unit: sp.Expr = sp.S.One) -> Function:
    def run(math: GridArithmetic, grid: Grid) -> Grid:
        return math.each(lambda x: math.apply(function, math.multiply([unit, x])), grid)

    return Function(run)


def _scaled(factor: sp.Expr) -> Function:
    return Function(lambda math, grid: math.product(as_scalar(factor), grid))


def _log10(math: GridArithmetic, grid: Grid) -> Grid:
    return math.product(as_scalar(1 / sp.log(10)), _entrywise(sp.log).run(math, grid))


def _of_two(function: Callable[[GridArithmetic, sp.Expr, sp.Expr], sp.Expr]) -> Function:
    def run(math: GridArithmetic, *grids: Grid) -> Grid:
        return math.broadcast(lambda pair: function(math, *pair), grids)

    return Function(run, 2, 2)


def _binomial(math: GridArithmetic, n: sp.Expr, j: sp.Expr) -> sp.Expr:
    if not (j.is_Integer and 0 <= j <= _MAX_ROOT_DEGREE):
        raise Fault(f"the lower index of a binomial is a whole number up to {_MAX_ROOT_DEGREE}")
    factors = [math.add([n, sp.Integer(-i)]) for i in range(j)]
    return math.multiply([1 / sp.factorial(j), *factors])


def _atan2(math: GridArithmetic, y: sp.Expr, x: sp.Expr) -> sp.Expr:
    math.apply(sp.atan, x)  # for the limits on an argument
    if x.has(sp.I) or y.has(sp.I) or x == y == 0:
        raise Fault("atan2 needs a real point other than the origin")
    return math.apply(lambda rise: sp.atan2(rise, x), y)


def _pulse(math: GridArithmetic, i: sp.Expr, j: sp.Expr) -> sp.Expr:
    return math.apply(lambda gap: sp.KroneckerDelta(i, j), math.add([i, math.negate(j)]))


def _dirac(math: GridArithmetic, time: Grid, order: Grid | None = None) -> Grid:
    n = 0 if order is None else integer(order, "the order of an impulse")
    if not (time.is_scalar and not time.entries[0].is_number and 0 <= n <= _MAX_ROOT_DEGREE):
        raise Fault("an impulse is written δ(t), δ'(t) or DiracDelta(t, 2)")
    return as_scalar(sp.DiracDelta(time.entries[0], *[n][:n]))


_SAME = Function(lambda math, grid: grid)
_DEGREE = sp.Mul(sp.Rational(1, 180), sp.pi)

BUILTINS: dict[str, Function] = {
    **{
        name: _entrywise(getattr(sp, name.replace("arc", "a")))
        for name in words("sin cos tan cot sec csc sinh cosh tanh exp log ln")
        | words("asin acos atan arcsin arccos arctan")
    },
    **{name + "d": _entrywise(getattr(sp, name), _DEGREE) for name in ("sin", "cos", "tan")},
    **dict.fromkeys(("abs", "Abs"), _entrywise(sp.Abs)),
    **dict.fromkeys(("Matrix", "ImmutableMatrix", "array", "matrix"), _SAME),
    **dict.fromkeys(("double", "simplify", "expand", "full", "sym"), _SAME),
    **dict.fromkeys(("root", "CRootOf"), Function(_root, 2, 2)),
    **dict.fromkeys(("real", "re"), Function(partial(_part, imaginary=False))),
    **dict.fromkeys(("imag", "im"), Function(partial(_part, imaginary=True))),
    "conj": Function(conjugate),
    "sqrt": Function(lambda math, grid: math.each(lambda x: math.power(x, _HALF), grid)),
    "log10": Function(_log10),
    "deg2rad": _scaled(_DEGREE),
    "rad2deg": Function(lambda math, grid: math.product(as_scalar(1 / _DEGREE), grid)),
    "eye": Function(lambda math, *sizes: math.identity(*_shape(*sizes)), 1, 2),
    "zeros": Function(lambda math, *sizes: math.filled(*_shape(*sizes)), 1, 2),
    "ones": Function(lambda math, *sizes: math.filled(*_shape(*sizes), sp.S.One), 1, 2),
    "diag": Function(_diag, 1, 2),
    "blkdiag": Function(_blkdiag, 1, 500),
    "horzcat": Function(lambda math, *blocks: math.beside(blocks), 1, 500),
    "vertcat": Function(lambda math, *blocks: math.stacked(blocks), 1, 500),
    "kron": Function(_kron, 2, 2),
    "repmat": Function(_repmat, 2, 3),
    "fliplr": Function(_fliplr),
    "flipud": Function(_flipud),
    "transpose": Function(GridArithmetic.transpose),
    "inv": Function(GridArithmetic.inverse),
    "det": Function(lambda math, grid: as_scalar(math.determinant(grid))),
    "size": Function(_size, 1, 2),
    "length": Function(
        lambda _, grid: as_scalar(max(grid.rows, grid.columns) if grid.entries else 0)
    ),
    "numel": Function(lambda _, grid: as_scalar(len(grid.entries))),
    "conv": Function(_conv, 2, 2),
    "poly": Function(_poly),
}

# Text that is no script is also written as books and sympy print it.
IN_TEXT = BUILTINS | {
    "diag": Function(_listed_diag, 1, 500),
    "Rational": _of_two(lambda math, p, q: math.multiply([p, math.reciprocal(q)])),
    "pow": _of_two(GridArithmetic.power),
    "atan2": _of_two(_atan2),
    **dict.fromkeys(("binomial", "nchoosek"), _of_two(_binomial)),
}
IN_SIGNALS = IN_TEXT | {"KroneckerDelta": _of_two(_pulse), "DiracDelta": Function(_dirac, 1, 2)}
