"""The numerical value of a displayed term, by mpmath alone. It owes nothing to the kernel."""

from functools import cache, reduce
from math import comb

import numpy as np
import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

DIGITS = 160
NEGLIGIBLE = mp.mpf(10) ** -24
# A key of the point under a rank, which jumps: there `at` must not step aside.
EXACTLY = " exactly"
FUNCTIONS = {"Abs": abs, "conjugate": mp.conj, "DiracDelta": lambda *_: mp.zero}
FUNCTIONS["KroneckerDelta"] = lambda i, j: mp.mpf(abs(i - j) < NEGLIGIBLE)
for name in "exp log sin cos tan sinh cosh atan atan2 re im arg sign binomial factorial".split():  # noqa: SIM905
    FUNCTIONS[name] = getattr(mp, name)


def number(expr, point):
    """Return the value of a sympy scalar at a point, which maps names to mpmath numbers."""
    if expr.is_Symbol:
        return point[expr.name]
    if expr.is_Rational:
        return mp.mpf(expr.p) / expr.q
    if expr.is_Add:
        return mp.fsum(number(arg, point) for arg in expr.args)
    if expr.is_Mul:
        return mp.fprod(number(arg, point) for arg in expr.args)
    if expr.is_Pow:
        return number(expr.base, point) ** number(expr.exp, point)
    if isinstance(expr, sp.Poly):
        return number(expr.as_expr(), point)
    if isinstance(expr, sp.CRootOf):
        return _root(expr)
    if isinstance(expr, sp.RootSum):
        roots = _roots([number(c, point) for c in expr.poly.all_coeffs()])
        name = expr.fun.variables[0].name
        return mp.fsum(number(expr.fun.expr, {**point, name: root}) for root in roots)
    if expr.func.__name__ in FUNCTIONS:
        return FUNCTIONS[expr.func.__name__](*(number(arg, point) for arg in expr.args))
    if expr.has(AppliedUndef):
        concrete = expr.replace(lambda x: isinstance(x, AppliedUndef), _some_function)
        return number(concrete.doit(), point)
    values = {x: _to_sympy(point[x.name]) for x in expr.free_symbols}
    return expr.subs(values).doit()._to_mpmath(mp.prec, allow_ints=False)


def _to_sympy(value):
    return sp.Integer(int(mp.re(value))) if mp.isint(value) else sp.sympify(value)


def _some_function(call):
    offset = sum(map(ord, call.func.__name__))
    return sp.sin(offset + sp.Add(*call.args)) + 2


def _roots(coefficients):
    return mp.polyroots(coefficients, maxsteps=500, extraprec=mp.prec)


@cache
def _root(root):
    near = root.eval_approx(12, return_mpmath=True)
    with mp.workdps(DIGITS):
        roots = _roots([number(c, {}) for c in root.poly.all_coeffs()])
    return min(roots, key=lambda candidate: abs(candidate - near))


def matrix(value):
    return value if isinstance(value, np.ndarray) else np.array([[value]], dtype=object)


def scalar(value):
    assert matrix(value).shape == (1, 1), "a scalar is needed here, not a matrix"
    return matrix(value)[0, 0]


def size(value):
    return max(map(abs, matrix(value).flat), default=mp.zero)


def _filled(rows, cols, entry):
    entries = [entry(i, j) for i in range(rows) for j in range(cols)]
    return np.array(entries, dtype=object).reshape(rows, cols)


def _eye(n):
    return _filled(n, n, lambda i, j: mp.mpf(i == j))


def _eliminate(value, columns=None):
    """Return the reduced matrix, its rank and the signed product of its pivots."""
    work, found, product = matrix(value).copy(), 0, mp.one
    threshold = max(size(work), 1) * mp.mpf(10) ** (-mp.dps // 2)
    for j in range(work.shape[1] if columns is None else columns):
        best = max(range(found, len(work)), key=lambda i, j=j: abs(work[i, j]), default=None)
        if best is None or abs(work[best, j]) <= threshold:
            continue
        work[[found, best]] = work[[best, found]]
        product *= work[found, j] * (1 if best == found else -1)
        work[found] = work[found] / work[found, j]
        for i in range(len(work)):
            if i != found:
                work[i] = work[i] - work[found] * work[i, j]
        found += 1
    return work, found, product


def rank(value):
    return _eliminate(value)[1]


def _order(value):
    rows, cols = matrix(value).shape
    assert rows == cols, f"a square matrix is needed here, not a {rows}×{cols} one"
    return rows


def _det(value):
    _, found, product = _eliminate(value)
    return product if found == _order(value) else mp.zero


def _adjugate(value):
    def cofactor(i, j):
        return (-1) ** (i + j) * _det(np.delete(np.delete(matrix(value), j, 0), i, 1))

    return _filled(_order(value), _order(value), cofactor)


def _power(base, exponent):
    exponent = scalar(exponent)
    if not isinstance(base, np.ndarray):
        return base**exponent
    assert mp.isint(exponent), "a matrix needs a whole exponent"
    n, count = _order(base), int(mp.re(exponent))
    if count < 0:
        reduced, found, _ = _eliminate(np.hstack([base, _eye(n)]), n)
        assert found == n, "a singular matrix is inverted"
        base = reduced[:, n:]
    return np.linalg.matrix_power(base, abs(count)) if count and n else _eye(n)


def _exp(value):
    if not isinstance(value, np.ndarray):
        return mp.exp(value)
    halvings = max(0, int(mp.log(size(value) * len(value) + 1, 2))) + mp.dps // 8
    step, total = value / mp.mpf(2) ** halvings, _eye(_order(value))
    term, count = total, 0
    while size(term) > mp.eps:
        count += 1
        term = term @ step / count
        total = total + term
    return reduce(lambda x, _: x @ x, range(halvings), total)


def _add(left, right):
    shapes = matrix(left).shape, matrix(right).shape
    assert shapes[0] == shapes[1], f"the shapes {shapes} cannot be added"
    return matrix(left) + matrix(right) if isinstance(right, np.ndarray) else left + right


def _multiply(left, right):
    if not isinstance(left, np.ndarray):
        return right * left
    if not isinstance(right, np.ndarray):
        return left * right
    if left.shape[1] != right.shape[0] and (1, 1) in (left.shape, right.shape):
        return left * right
    assert left.shape[1] == right.shape[0], f"{left.shape} and {right.shape} cannot be multiplied"
    return left @ right + mp.zero


def _block(rows):
    def extent(parts, axis):
        return next((x.shape[axis] for x in parts if isinstance(x, np.ndarray)), 1)

    def spread(part, height, width):
        if isinstance(part, np.ndarray) or part != 0:
            return matrix(part)
        return _filled(height, width, lambda i, j: mp.zero)

    widths = [extent(column, 1) for column in zip(*rows, strict=True)]
    return np.block(
        [[spread(x, extent(row, 0), w) for x, w in zip(row, widths, strict=True)] for row in rows]
    )


def _diag(*parts):
    indices = range(len(parts))
    return _block([[matrix(parts[i]) if i == j else 0 for j in indices] for i in indices])


OPERATIONS = {
    "named": lambda x: x,
    "group": lambda x: x,
    "neg": lambda x: -x,
    "add": lambda *xs: reduce(_add, xs),
    "mul": lambda *xs: reduce(_multiply, xs),
    "div": lambda x, y: x * (1 / scalar(y)),
    "pow": _power,
    "transpose": lambda x: matrix(x).T,
    "adjoint": lambda x: matrix(x).T.conj(),
    "det": _det,
    "rank": lambda x: mp.mpf(rank(x)),
    "trace": lambda x: mp.fsum(matrix(x).diagonal()),
    "adj": _adjugate,
    "diag": _diag,
    "exp": _exp,
}


def subterms(term):
    yield term
    for arg in term.args:
        yield from subterms(arg)


def evaluate(term, point):
    """Return an mpmath number, or a numpy array of them."""
    op, data = term.op, term.data
    if op == "rank":
        point = point | {EXACTLY: mp.one}
    if op in OPERATIONS:
        return OPERATIONS[op](*(evaluate(arg, point) for arg in term.args))
    if op == "value" and isinstance(data[0], sp.MatrixBase):
        return _filled(*data[0].shape, lambda i, j: number(data[0][i, j], point))
    if op == "value":
        return number(sp.sympify(data[0], strict=True), point)
    if op == "identity":
        return _eye(*data)
    if op == "zero":
        return _filled(*data, lambda i, j: mp.zero)
    if op == "entry":
        return evaluate(term.args[0], point)[data]
    if op == "block":
        parts = [evaluate(arg, point) for arg in term.args]
        return _block([parts[i : i + data[0]] for i in range(0, len(parts), data[0])])
    if op == "at":
        return _at(term, point)
    if op == "applied":
        argument = matrix(evaluate(term.args[1], point))
        total = _eye(len(argument)) * mp.zero
        for coefficient in sp.Poly(term.args[0].meaning(), data[0]).all_coeffs():
            total = total @ argument + _eye(len(argument)) * number(coefficient, point)
        return total

    def function(x):
        return evaluate(term.args[0], {**point, data[0].name: x})

    if op == "derivative":
        return _derivative(function, point[data[0].name], data[1])
    limits = [scalar(evaluate(arg, point)) for arg in term.args[1:]]
    return {"integral": _integral, "sum": _sum}[op](function, *limits)


def _at(term, point):
    body = term.args[0]
    parts = list(subterms(body))
    jumps = any(
        part.op in ("rank", "sum")
        or (part.op == "value" and sp.sympify(part.data[0]).has(sp.KroneckerDelta))
        or (part.op == "pow" and part.args[1].free_symbols)
        for part in parts
    )
    # A step aside turns a 0/0 into its limit, and changes nothing else that is continuous.
    aside = 0 if jumps or EXACTLY in point else NEGLIGIBLE / 10**6
    values = [scalar(evaluate(arg, point)) for arg in term.args[1:]]
    values = [mp.sign(x) / aside if aside and mp.isinf(x) else x + aside for x in values]
    return evaluate(body, point | {x.name: v for x, v in zip(term.data, values, strict=True)})


def _derivative(function, x, order):
    h = mp.mpf(10) ** -min(16, mp.dps // 3)
    samples = (
        function(x + (mp.mpf(order) / 2 - i) * h) * ((-1) ** i * comb(order, i))
        for i in range(order + 1)
    )
    return reduce(_add, samples) * h**-order


def _integral(function, lower, upper):
    """Integrate to about 12 digits, by Gauss's rule on panels that double in length."""
    rule = list(zip(*np.polynomial.legendre.leggauss(20), strict=True))
    with mp.workdps(24):
        total, start, length = function(lower) * mp.zero, lower, mp.one / 4
        direction = 1 if upper >= lower else -1
        for _ in range(40):
            end = upper if abs(upper - start) <= length else start + direction * length
            half = (end - start) / 2
            samples = (function(start + half * (1 + float(x))) * float(w) for x, w in rule)
            panel = reduce(_add, samples) * half
            total, start, length = total + panel, end, 2 * length
            if end == upper or (mp.isinf(upper) and length > 8 and size(panel) < 1e-13):
                return total
    raise AssertionError("the integral does not converge")


def _sum(function, lower, upper):
    indices = range(int(lower), int(lower) + 3000 if mp.isinf(upper) else int(upper) + 1)
    total, quiet = None, 0
    for index in indices:
        term = function(mp.mpf(index))
        total = term if total is None else _add(total, term)
        quiet = quiet + 1 if size(term) < 1e-16 else 0
        if mp.isinf(upper) and quiet > 10:
            return total
    assert not mp.isinf(upper), "the sum does not converge"
    return function(lower) * mp.zero if total is None else total
