"""The span of B, AB, A²B, ...: where it is everything, and what it leaves out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flint import nmod_mat

from symlti.algebra.field.generators import VARIABLE
from symlti.algebra.field.ring import Contradiction, coefficients, gcd_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.chain_minors import selection_minors
from symlti.algebra.linalg.determinants import det_factors
from symlti.algebra.linalg.linear_equations import rref
from symlti.algebra.linalg.mat import Mat, hstack
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.linalg.ranks import independent_columns
from symlti.algebra.linalg.resolvent import companion_basis, resolvent
from symlti.algebra.linalg.spectrum import charpoly
from symlti.runtime import checkpoint

_PRIME = 2**61 - 1


def krylov_blocks(A: Mat, B: Mat, count: int) -> list[Mat]:
    """Return B, AB, ..., A**(count-1) B."""
    blocks = [B][:count]
    while len(blocks) < count:
        checkpoint()
        blocks.append(A @ blocks[-1])
    return blocks


def krylov(A: Mat, B: Mat) -> Mat:
    """Return [B  AB  ...  A**(n-1) B]."""
    return hstack(Mat.zeros(A.rows, 0), *krylov_blocks(A, B, A.rows))


def _spans_modulo_a_prime(A: Mat, B: Mat) -> bool:
    """True proves that a rational pair is reachable. False proves nothing."""
    step, block = (nmod_mat(M.numeric.transpose().numer_denom()[0], _PRIME) for M in (A, B))
    entries = []
    for _ in range(A.rows):
        entries += block.entries()
        block = block * step
    return bool(nmod_mat(A.rows * B.cols, A.rows, entries, _PRIME).rank() == A.rows)


def _without_zero_columns(B: Mat) -> Mat:
    return B[:, [j for j, column in enumerate(B.T.tolist()) if any(column)]]


def _peel(A: Mat, B: Mat, i: int, j: int) -> tuple[Mat, Mat]:
    """Remove the state that input j drives through B[i, j] ≠ 0. It is an input to the others."""
    rest = [k for k in range(A.rows) if k != i]
    others = [k for k in range(B.cols) if k != j]
    if any(B[rest, j].flat()):
        direction = B[:, j] / B[i, j]
        moved = hstack(A[:, rest], B[:, others], A @ direction)
        moved = moved[rest, :] - direction[rest, :] @ moved[i, :]
        return moved[:, : len(rest)], _without_zero_columns(moved[:, len(rest) :])
    return A[rest, rest], _without_zero_columns(hstack(B[rest, others], A[rest, i]))


def _safe_pivot(B: Mat) -> tuple[int, int] | None:
    """Return the entry of B that is never zero and causes the least fill, if there is one."""
    counts = [sum(map(bool, column)) for column in B.T.tolist()]
    if B.cols == 1 and counts[0] > 1:
        return None  # one determinant is cheaper than elimination with fill
    entries = [
        (counts[j], x.size(), i, j)
        for i, row in enumerate(B.tolist())
        for j, x in enumerate(row)
        if x
    ]
    return next(((i, j) for *_, i, j in sorted(entries) if B[i, j].is_never_zero()), None)


def deflate(A: Mat, B: Mat) -> tuple[Mat, Mat]:
    """Return a smaller pair with the same uncontrollable modes at every parameter value."""
    A, B = A.reduced(), _without_zero_columns(B.reduced())
    while (A.numeric is None or B.numeric is None) and (pivot := _safe_pivot(B)):
        A, B = _peel(A, B, *pivot)
    return A, B


def reachability_clauses(A: Mat, B: Mat) -> Iterator[Iterable[Scalar]]:
    """Yield groups of numbers: the pair is reachable iff no group is all zero. Never asks."""
    if A.rows and A.numeric is not None and B.numeric is not None and _spans_modulo_a_prime(A, B):
        return
    A, B = deflate(A, B)
    while B.cols == 1 and len(driven := [i for i in range(A.rows) if B[i, 0]]) == 1:
        yield [B[driven[0], 0]]
        A, B = deflate(*_peel(A, B, driven[0], 0))
    if not A.rows:
        return
    if A.numeric is not None and B.numeric is not None:
        yield [Scalar.of(int(krylov(A, B).numeric.rank() == A.rows))]
    elif B.cols == 1:
        yield from ([factor] for factor in det_factors(companion_basis(A, B)[0]))
    else:
        yield selection_minors(A, B)


def reachable_basis(A: Mat, B: Mat) -> Mat:
    """Return the first independent columns of [B AB ...]."""
    basis = frontier = B[:, independent_columns(B)]
    while frontier.cols and basis.cols < A.rows:
        both = hstack(basis, A @ frontier)
        chosen = independent_columns(both)
        basis, frontier = both[:, chosen], both[:, [j for j in chosen if j >= basis.cols]]
    return basis


def fixed_polynomial(A: Mat, B: Mat) -> Poly:
    """Return the monic polynomial whose roots are the uncontrollable modes."""
    if A.rows and A.numeric is not None and B.numeric is not None and _spans_modulo_a_prime(A, B):
        return Poly(1)
    A, B = deflate(A, B)
    V = reachable_basis(A, B)
    if V.cols == A.rows:
        return Poly(1)
    # On the quotient by the reachable subspace, the coordinates without a pivot are a basis.
    echelon, pivots = rref(V.T)
    if len(pivots) < V.cols:
        raise Contradiction
    rest = [i for i in range(A.rows) if i not in pivots]
    return charpoly(A[rest, rest] - echelon[:, rest].T @ A[pivots, rest])


def plainly_fixed(A: Mat, B: Mat) -> Poly:
    """Return a monic divisor of `fixed_polynomial` that shows in the entries. Never asks.

    With one input, the uncontrollable modes are the common roots of the maximal minors of
    [sI - A  b], which are det(sI - A) and the entries of adj(sI - A) b.
    """
    A, B = deflate(A, B)
    if B.cols != 1:
        return Poly(1)
    parts = resolvent(A, B, Mat.eye(A.rows))
    common = gcd_of(x.num for x in (parts.characteristic(), *parts.adjugate().flat()))
    return Poly(Scalar.fraction(common, coefficients(common, VARIABLE)[-1]))


def resolvent_numerators(A: Mat, B: Mat, C: Mat) -> tuple[Mat, Poly]:
    """Return N and p = det(sI - A) with C (sI - A)⁻¹ B = N / p."""
    parts = resolvent(A, B, C)
    return parts.adjugate(), Poly(parts.characteristic())
