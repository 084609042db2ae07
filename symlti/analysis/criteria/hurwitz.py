"""The exact formula that a polynomial has all its roots in the open stable region."""

from __future__ import annotations

from symlti.algebra import Mat, Poly, Scalar, charpoly_blocks, det
from symlti.algebra.field import ring
from symlti.algebra.field.abbreviating import abbreviated
from symlti.algebra.real.spectral_balls import is_plainly_stable
from symlti.analysis.criteria.energy import dissipates
from symlti.logic import Formula, all_of, all_vanish, any_of, both, has_sign, nonzero
from symlti.logic.calls.asking import written_as
from symlti.logic.formulas.formula import POSITIVE, length, parameters_of
from symlti.systems.timebase import TimeBase


def stable_roots(p: Poly, timebase: TimeBase, *, may_drop: bool = True) -> Formula:
    """Return the formula that `p` is not zero and has no root outside the open stable region.

    The degree may drop at special parameter values, unless it is known not to. Never asks.
    """
    num = p.value.reduced().num
    if not num:
        return False
    factors = [Scalar(f, num**0) for f, _ in ring.factorize(num)[1]]
    if not may_drop:
        moving = (Poly(f) for f in factors if f.has_variable())
        return all_of(_stable_factor(f, timebase, may_drop) for f in moving)
    return all_of(
        _stable_factor(Poly(f), timebase) if f.has_variable() else nonzero(f) for f in factors
    )


def stable_matrix(A: Mat, timebase: TimeBase) -> Formula:
    """Return the formula that every eigenvalue of `A` is in the open stable region."""
    if dissipates(A, timebase) or is_plainly_stable(A, timebase.discrete):
        return True
    return all_of(stable_roots(p, timebase) for p in charpoly_blocks(A))


def _stable_factor(p: Poly, timebase: TimeBase, may_drop: bool = True) -> Formula:
    if not p.value.is_real():
        p = p * p.value.conjugate()  # the mirrored roots are stable exactly if these are
    coeffs = p.coeffs()
    if not may_drop:
        return _left_half_plane(timebase.to_half_plane(coeffs), coeffs[-1])
    options = []
    for degree in reversed(range(len(coeffs))):
        dropped = all_vanish(coeffs[degree + 1 :])
        if dropped is False:
            break
        kept = coeffs[: degree + 1]
        test = _left_half_plane(timebase.to_half_plane(kept), kept[-1])
        options.append(both(dropped, nonzero(kept[-1]), test))
    return any_of(options)


def hurwitz_matrix(coeffs: list[Scalar]) -> Mat:
    n = len(coeffs) - 1
    index = [[n - 2 * j + i - 1 for j in range(n)] for i in range(n)]
    return Mat([[coeffs[k] if 0 <= k <= n else 0 for k in row] for row in index])


def _left_half_plane(coeffs: list[Scalar], lead: Scalar) -> Formula:
    """Liénard and Chipart: every coefficient, and every second Hurwitz determinant, is positive.

    Signs are taken relative to `lead`, the leading coefficient before any change of variable.
    """
    n = len(coeffs) - 1
    each = [has_sign([c, lead], POSITIVE) for c in coeffs]
    if (signs := all_of(each)) is False or n < 3:
        return signs
    if len(parameters_of(signs)) > 2:
        # Every second coefficient is enough, and with so many parameters no search would see it.
        ends = [each[0], each[n], each[n - 1] if n % 2 == 0 else True]
        signs = min((all_of([*ends, *each[start::2]]) for start in (0, 1)), key=length)
    if n < 5:
        written_as(lambda: _as_in_a_book(coeffs[::-1]))
    short = abbreviated(coeffs)
    sizes = range(3 - n % 2, n, 2)
    tests = (has_sign([_hurwitz_minor(short[::-1], k), *[lead] * (k % 2)], POSITIVE) for k in sizes)
    return both(signs, all_of(tests))


def _hurwitz_minor(a: list[Scalar], size: int) -> Scalar:
    """Return Δ of that size, highest power first, as a minor of Hermite's matrix half as large.

    That is the Bezoutian of the even and the odd part. Its first row has a factor that is left out.
    """
    a = a + [Scalar.of(0)] * (2 * size)

    def entry(i: int, j: int) -> Scalar:
        terms = (a[k] * a[i + j - k - 1] * (-1) ** (i - k - 1) for k in range(min(i, j)))
        return a[j] if i == 1 else sum(terms, Scalar.of(0))

    places = range(2 - size % 2, size + 1, 2)
    return det(Mat([entry(i, j) for j in places] for i in places))


def _as_in_a_book(a: list[Scalar]) -> list[list[Scalar]]:
    """Return the minors of a cubic or a quartic, highest power first, as sums of products."""
    second = [a[1] * a[2], -a[0] * a[3]]
    if len(a) == 4:
        return [second]
    last, parts = -(a[1] ** 2) * a[4], [x * a[3] for x in second]
    return [second, [*parts, last], [parts[0] + parts[1], last]]
