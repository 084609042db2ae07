"""Hold the answers that turn on lost or repeated modes to linear algebra in 120 digits.

    python -m tools.compare_on_strata [--first 0] [--systems 40] [--limit 10]

The points lie where the answer changes: Newton's method takes random starts onto the surfaces,
curves and points that the polynomials of the answers define. Nothing of symlti's decides there.
"""

from __future__ import annotations

import argparse
import itertools
import random
import sys
import warnings
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import sympy as sp
from mpmath import mp

import symlti as lt
from benchmarks.homework import CALLS, random_system

Point = dict[sp.Symbol, Any]
_DIGITS = 120
_TINY = 1e-50
_SMALL = 1e-14  # a triple eigenvalue or a double zero keeps a fraction of the digits


def value(x: Any, point: Point) -> tuple[Any, Any]:
    """Return the value of an expression, and the size of the terms that it was summed from."""
    if x.is_Add or x.is_Mul:
        values, sizes = zip(*(value(part, point) for part in x.args), strict=True)
        join = mp.fsum if x.is_Add else mp.fprod
        return join(values), join(sizes)
    if x.is_Pow and x.exp.is_Integer:
        base, size = value(x.base, point)
        return base ** int(x.exp), (size if x.exp > 0 else abs(base)) ** int(x.exp)
    number = point[x] if x.is_Symbol else _constant(x)
    return number, abs(number) + x.is_Symbol


@cache
def _constant(x: sp.Expr) -> Any:
    return mp.mpf(x.p) / x.q if x.is_Rational else mp.mpf(str(sp.N(x, _DIGITS)))


def holds(statement: Any, point: Point) -> bool:
    if isinstance(statement, (sp.And, sp.Or)):
        join = all if isinstance(statement, sp.And) else any
        return join(holds(part, point) for part in statement.args)
    if not statement.is_Relational:
        return bool(statement)
    (left, first), (right, second) = (value(side, point) for side in statement.args)
    sign = 0 if abs(left - right) <= _TINY * (first + second) else mp.sign(left - right)
    return bool(type(statement)(int(sign), 0))


def numbers(M: Any, point: Point) -> Any:
    return mp.matrix([[value(x, point)[0] for x in row] for row in M.tolist()])


def span(columns: list[Any]) -> list[Any]:
    """Return an orthonormal basis."""
    basis: list[Any] = []
    for v in columns:
        for u in basis * 2:
            v = v - u * (u.H * v)[0]
        if mp.norm(v) > 1e-35:
            basis.append(v / mp.norm(v))
    return basis


def reached(A: Any, B: Any) -> list[Any]:
    return span([A**k * B[:, j] for k in range(A.rows) for j in range(B.cols)])


def on(A: Any, basis: list[Any]) -> Any:
    return mp.matrix([[(u.T * A * v)[0] for v in basis] for u in basis]) if basis else None


def modes(A: Any) -> list[Any]:
    return [] if A is None else [A[0]] if A.rows == 1 else mp.eig(A, right=False)


def facts(plant: Any, point: Point) -> dict[str, Any]:
    """Return what the calls should say at a point."""
    A, B, C = (numbers(M, point) for M in (plant.A, plant.B, plant.C))
    units = [mp.eye(A.rows)[:, j] for j in range(A.rows)]
    moved, seen = reached(A, B), reached(A.T, C.T)
    both = span([sum((u * (u.T * v)[0] for u in moved), 0 * v) for v in seen])
    fixed = modes(on(A, span(moved + units)[len(moved) :]))

    def growth(x: Any) -> Any:
        return abs(x) - 1 if plant.is_discrete else mp.re(x)

    def is_bounded(x: Any) -> bool:
        if abs(growth(x)) > _SMALL:
            return growth(x) < 0
        sizes = mp.svd_c(A - x * mp.eye(A.rows), compute_uv=False)
        return sum(size < _SMALL for size in sizes) == sum(abs(x - y) < _SMALL for y in every)

    every, only_moved, only_seen = modes(A), len(moved) - len(both), len(seen) - len(both)
    return {
        "is_controllable": all(plant.is_discrete and abs(x) < _SMALL for x in fixed),
        "is_stabilizable": all(growth(x) < -_SMALL for x in fixed),
        "is_bibo_stable": all(growth(x) < -_SMALL for x in modes(on(A, both))),
        "is_lyapunov_stable": all(map(is_bounded, every)),
        "mcmillan_degree": len(both),
        "sweep(minreal)": len(both),
        "sweep(kalman_decomposition)": (len(both), only_moved, only_seen),
        "sweep(place)": fixed,
    }


def is_right(name: str, result: Any, expected: Any, plant: Any, point: Point) -> bool:
    if isinstance(result, lt.Condition):
        return holds(result.expr, point) == expected
    found = [part for condition, part in result if holds(condition.expr, point)]
    if len(found) != 1 or name == "mcmillan_degree":
        return found == [expected]
    part, (A, B, C) = found[0], (numbers(M, point) for M in (plant.A, plant.B, plant.C))
    if name == "sweep(place)":
        left = list(range(1, A.rows + 1))
        for x in expected if isinstance(part, Exception) else modes(A - B * numbers(part, point)):
            if abs(x + (k := int(mp.nint(-mp.re(x))))) > _SMALL or k not in left:
                return isinstance(part, Exception)
            left.remove(k)
        return not left and not isinstance(part, Exception)
    if name == "sweep(minreal)":
        if part.A.rows != expected or not expected:
            return bool(part.A.rows == expected)
        F, G, H = (numbers(M, point) for M in (part.A, part.B, part.C))
        return all(mp.norm(C * A**k * B - H * F**k * G) < _SMALL for k in range(2 * A.rows))
    T, P, F, G, H = (
        numbers(M, point) for M in (part.T, part.T_inv, part.sys.A, part.sys.B, part.sys.C)
    )
    kinds = [kind for kind, size in enumerate(part.sizes) for _ in range(size)]
    places = itertools.product(enumerate(kinds), repeat=2)
    zeros = [F[i, j] for (i, x), (j, y) in places if (x > 1 >= y) or (y % 2 and not x % 2)]
    errors = (T * P - mp.eye(A.rows), T * A - F * T, T * B - G, C * P - H, mp.matrix([0, *zeros]))
    return part.sizes[:3] == expected and all(mp.norm(error) < _SMALL for error in errors)


def _systems_of_equations(statement: Any) -> Iterator[tuple[sp.Expr, ...]]:
    for part in sp.preorder_traversal(statement):
        if isinstance(part, (sp.And, sp.Or)):
            kind = sp.Eq if isinstance(part, sp.And) else sp.Ne
            yield tuple(x.lhs - x.rhs for x in part.args if isinstance(x, kind))
        elif getattr(part, "is_Relational", False):
            yield (part.lhs - part.rhs,)


def _solution(equations: tuple[sp.Expr, ...], point: Point) -> Point | None:
    """Take steps of least length, which also suits equations that are too few or too many."""
    tiny = mp.mpf(10) ** (-_DIGITS // 2)
    for _ in range(30):
        errors, sizes = zip(*(value(x, point) for x in equations), strict=True)
        if all(abs(x) <= 1e8 * tiny**2 * size for x, size in zip(errors, sizes, strict=True)):
            return point if all(abs(x) < 100 for x in point.values()) else None
        moved = [{**point, name: point[name] + tiny} for name in point]
        J = mp.matrix(
            [
                [(value(x, p)[0] - e) / tiny for p in moved]
                for x, e in zip(equations, errors, strict=True)
            ]
        )
        damping = tiny * (1 + mp.norm(J) ** 2) * mp.eye(len(point))
        step = mp.inverse(J.T * J + damping) * J.T * mp.matrix(errors)
        point = {name: x - step[k] for k, (name, x) in enumerate(point.items())}
    return None


def special_points(results: list[Any], names: list[sp.Symbol], rng: random.Random) -> list[Point]:
    conditions = [
        c for x in results for c in ([x] if isinstance(x, lt.Condition) else [c for c, _ in x])
    ]
    systems = list(dict.fromkeys(x for c in conditions for x in _systems_of_equations(c.expr) if x))
    rng.shuffle(systems)
    several, single = ([x for x in systems if (len(x) > 1) == kind] for kind in (True, False))
    chosen = several[:14] + single[:8] + [x + y for x, y in itertools.pairwise(single[:8])]
    found = [_solution(x, {name: mp.mpf(rng.uniform(-3, 3)) for name in names}) for x in chosen]
    whole = [{name: mp.mpf(rng.randint(-2, 2)) for name in names} for _ in range(6)]
    return [point for point in found if point is not None] + whole


def compare(plant: Any, seed: int, limit: float) -> tuple[int, list[str]]:
    """Return the number of comparisons, and a line for each that failed."""
    names, results, failures = list(plant.parameters), {}, []
    for name in facts(plant, dict.fromkeys(names, mp.one)):
        try:
            with lt.time_limit(limit):
                results[name] = CALLS[name](plant)
        except lt.LimitError:
            print(f"seed {seed}, {name}: not within the limit", flush=True)
    points = special_points(list(results.values()), names, random.Random(seed))
    for point, expected in zip(points, map(partial(facts, plant), points), strict=True):
        for name, result in results.items():
            try:
                right = is_right(name, result, expected[name], plant, point)
            except ZeroDivisionError:
                right = False
            if not right:
                place = ", ".join(f"{x} = {mp.nstr(point[x], 20)}" for x in names)
                failures.append(f"seed {seed}, {name}: wrong at {place}")
    return len(points) * len(results), failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--first", type=int, default=0, help="the seed of the first system")
    parser.add_argument("--systems", type=int, default=40)
    parser.add_argument("--limit", type=float, default=10, help="seconds for one call")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    total = wrong = 0
    for seed in range(options.first, options.first + options.systems):
        with mp.workdps(_DIGITS):
            count, failures = compare(random_system(seed), seed, options.limit)
        total, wrong = total + count, wrong + len(failures)
        for line in failures:
            print(line, flush=True)
    print(f"{total} comparisons, {wrong} wrong")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
