"""The exact formula that every free motion is bounded."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from symlti.algebra import Mat, Poly, Scalar, block, charpoly, charpoly_blocks, deflate, det
from symlti.algebra.linalg.sparsity import diagonal_blocks
from symlti.analysis.criteria.cancellation import may_share_a_root, written_factors
from symlti.analysis.criteria.energy import oscillator
from symlti.analysis.criteria.hurwitz import hurwitz_matrix, stable_roots
from symlti.logic import (
    Formula,
    all_of,
    all_vanish,
    any_of,
    both,
    decide,
    either,
    has_sign,
    negation,
    nonzero,
    shortened,
    zero,
)
from symlti.logic.formulas.formula import NONNEGATIVE, POSITIVE
from symlti.systems.timebase import CONTINUOUS, TimeBase


def bounded_motion(A: Mat, timebase: TimeBase) -> Formula:
    """Return the formula that no eigenvalue is unstable, and those on the boundary are semisimple.

    Only where a root on the boundary may be repeated does the matrix itself matter.
    """
    A = real_form(A)
    if not timebase.discrete and oscillator(A):
        return True
    if A.numeric is None:
        blocks = diagonal_blocks([[bool(x) for x in row] for row in A.tolist()])
        small = [A[part, part] for part in blocks if len(part) <= 2 < A.rows]
        if any(bounded_motion(part, timebase) is False for part in small):
            return False
    pieces = [pair for p in charpoly_blocks(A) for pair in written_factors(p)]
    hopeful = shortened(all_of(_one_signed(timebase.to_half_plane(f.coeffs())) for f, _ in pieces))
    if hopeful is False:
        return False
    if A.numeric is not None:
        minimal = Poly.from_coeffs(A.numeric.minpoly().coeffs())
        return all_of(
            marginal(f, timebase) if power == 1 else stable_roots(f, timebase)
            for f, power in written_factors(minimal)
        )
    tested = [(f, power, stable_roots(f, timebase)) for f, power in pieces]
    tested = [piece for piece in tested if piece[2] is not True]
    each = all_of(marginal(f, timebase) if power == 1 else stable for f, power, stable in tested)
    apart = all_of(
        either(first, second, negation(may_share_a_root(f, g)))
        for (f, _, first), (g, _, second) in combinations(tested, 2)
    )
    simple = both(each, apart)
    if simple is True:
        return True
    doubtful = negation(apart)
    if not _is_plainly_cyclic(A):
        repeated = any_of(
            both(negation(stable), power > 1 or may_share_a_root(f.derivative(), f))
            for f, power, stable in tested
        )
        doubtful = either(doubtful, repeated)
    within = shortened(both(hopeful, doubtful))
    return either(simple, decide(lambda: _semisimple_test(A, timebase), within))


def real_form(A: Mat) -> Mat:
    """Return the real matrix that moves the real and imaginary parts of the state."""
    if A.is_real():
        return A
    real, imaginary = A.map(lambda x: x.real_imag()[0]), A.map(lambda x: x.real_imag()[1])
    return block([[real, -imaginary], [imaginary, real]])


def _is_plainly_cyclic(A: Mat) -> bool:
    """True proves that each eigenvalue has one eigenvector, at every parameter value."""
    ends = [Mat.eye(A.rows)[:, j] for j in (0, -1)]
    return any(not deflate(M, end)[0].rows for M in (A, A.T) for end in ends)


def _semisimple_test(A: Mat, timebase: TimeBase) -> Formula:
    q = without_boundary_repeats(charpoly(A), timebase)
    return shortened(both(all_vanish(q.of_matrix(A).flat()), marginal(q, timebase)))


def without_boundary_repeats(p: Poly, timebase: TimeBase) -> Poly:
    """Return a monic `p` with each root that is also one of its mirror image taken only once."""
    symmetric = timebase.mirror_image(p).gcd(p)
    return p // symmetric.derivative().gcd(symmetric)


def _one_signed(coeffs: list[Scalar]) -> Formula:
    """What every polynomial with no root in the open right half plane satisfies."""
    gauge = coeffs[-1] if coeffs[-1].is_never_zero() else sum(coeffs, Scalar.of(0))
    return all_of(has_sign([c, gauge], NONNEGATIVE) for c in reversed(coeffs))


def marginal(p: Poly, timebase: TimeBase) -> Formula:
    """Return the formula that a real `p` has no unstable root, and no repeated one on the boundary.

    Its degree must not drop. Never asks.
    """
    coeffs = timebase.to_half_plane(p.coeffs())
    on_axis = either(stable_roots(p, timebase), both(nonzero(coeffs[-1]), _has_zero_row(coeffs)))
    if not timebase.discrete or (at_minus_one := zero(coeffs[-1])) is False:
        return on_axis
    rest = coeffs[:-1]  # the root z = -1 has gone to infinity
    others = either(stable_roots(Poly.from_coeffs(rest), CONTINUOUS), _has_zero_row(rest))
    return either(on_axis, both(at_minus_one, nonzero(rest[-1]), others))


def _has_zero_row(coeffs: list[Scalar]) -> Formula:
    """The Routh table keeps its sign down to a zero row, and the auxiliary polynomial g has only
    simple roots on the axis. The latter is so exactly if g + g' is Hurwitz.

    The rows are taken as minors of the Hurwitz matrix, so that nothing is divided.
    """
    n, H, lead = len(coeffs) - 1, hurwitz_matrix(coeffs), coeffs[-1]

    def row(k: int) -> Iterator[Scalar]:
        if not k:
            return iter(coeffs[::-2])
        return (det(H[:k, [*range(k - 1), k - 1 + j]]) for j in range((n - k) // 2 + 1))

    options, so_far = [], _one_signed(coeffs)
    for k in range(1, n + 1):
        if so_far is False:
            break
        if (vanishes := both(so_far, all_vanish(row(k)))) is not False:
            g = spread(list(row(k - 1)), n - k + 1)
            options.append(both(vanishes, stable_roots(g + g.derivative(), CONTINUOUS)))
        so_far = both(so_far, has_sign([next(row(k)), *[lead] * (k % 2)], POSITIVE))
    return any_of(options)


def spread(row: list[Scalar], degree: int) -> Poly:
    """Return the polynomial that a row of the Routh table stands for."""
    s = Poly.variable()
    return sum((s ** (degree - 2 * j) * c for j, c in enumerate(row)), Poly(0))
