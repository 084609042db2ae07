"""The greatest common divisor of several polynomials, with no accident of their order."""

from __future__ import annotations

from functools import reduce

from symlti.algebra import Mat, Poly, Scalar, hstack
from symlti.algebra.field import ring
from symlti.analysis.criteria.reachability import reachable
from symlti.logic import Formula, all_vanish, any_of, both, holds, nonzero


def no_common_root(polys: list[Poly]) -> Formula:
    """Return the formula that no number is a root of them all. Degrees may drop. Never asks."""
    listed = sorted(filter(None, (p.coeffs() for p in polys)), key=_cost)
    if not listed:
        return False
    first, *others = listed
    options = []
    for degree in reversed(range(-1, len(first))):
        dropped = all_vanish(first[degree + 1 :])
        if dropped is False:
            break
        if degree < 0:
            options.append(both(dropped, no_common_root([Poly.from_coeffs(c) for c in others])))
        elif first[degree]:
            test = _misses_every_root(first[: degree + 1], others)
            options.append(both(dropped, nonzero(first[degree]), test))
    return any_of(options)


def _cost(coeffs: list[Scalar]) -> tuple[bool, int]:
    return not coeffs[-1].is_never_zero(), len(coeffs)


def _misses_every_root(first: list[Scalar], others: list[list[Scalar]]) -> Formula:
    """The others generate all remainders modulo the first, which is a question of reachability.

    With c the leading coefficient, A multiplies a remainder by cs, so that nothing is divided.
    """
    *lower, lead = first
    n = len(lower)
    if not n:
        return True
    A = Mat([[lead * int(i == j + 1) for j in range(n - 1)] + [-lower[i]] for i in range(n)])
    columns = [Mat.zeros(n, 0)]
    for coeffs in others:
        total = Mat.zeros(n, 1)
        for k, c in enumerate(reversed(coeffs)):
            total = A @ total + Mat.eye(n)[:, 0] * (c * lead**k)
        columns.append(total)
    return reachable(A, hstack(*columns))


def common_factor(polys: list[Poly]) -> Poly:
    """Return the monic gcd of polynomials that are not all zero."""
    numerators = [p.value.reduced().num for p in polys]
    written = ring.gcd_of(numerators)
    one = written**0
    rest = [Poly(Scalar(p / written, one)) for p in numerators]
    factor = Poly(Scalar(written, one)).monic()
    if holds(no_common_root(rest)):
        return factor
    return factor * reduce(lambda g, p: p.gcd(g), sorted(rest, key=Poly.written_degree), Poly(0))
