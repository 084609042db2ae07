"""The gain for several inputs, in Luenberger's coordinates z = Tx.

There each state is driven by the next, and the inputs act only on the last row of each block. So
feedback can put any matrix with those other rows in place of A.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from symlti.algebra import Mat, Poly, factors, inverse, surely
from symlti.analysis.forms.indices import Chains

Groups = list[tuple[tuple[int, ...], Poly]]  # blocks that are joined, and their polynomial


@dataclass(frozen=True)
class BlockDesign:
    """A gain with T(A - BK)T⁻¹ = `wanted`. The rows of T begin each block with its generator."""

    chains: Chains
    generators: Mat
    T: Mat
    groups: Groups
    wanted: Mat
    K: Mat


def with_total_degree(pieces: list[Poly], total: int) -> tuple[int, ...] | None:
    """Return the places of factors whose degrees add up to `total`, the earliest that will do."""
    found: dict[int, tuple[int, ...]] = {0: ()}
    for place, piece in enumerate(pieces):
        for reached, chosen in list(found.items()):
            found.setdefault(reached + piece.written_degree(), (*chosen, place))
    return found.get(total)


def shared_out(target: Poly, sizes: list[int]) -> Groups:
    """Give each block a factor of its own degree, and join the blocks for which there is none.

    Factors are never split, so a real target gives real polynomials, and a rational one rational.
    """
    pieces = [f for f, power in factors(target) for _ in range(power)]
    pieces.sort(key=lambda f: -f.written_degree())  # linear factors can fill any gap, so save them
    waiting, groups = list(range(len(sizes))), []
    while waiting:
        options = [*combinations(waiting, 1), *combinations(waiting, 2), tuple(waiting)]
        fitting = (
            (group, chosen)
            for group in options
            if (chosen := with_total_degree(pieces, sum(sizes[i] for i in group))) is not None
        )
        group, chosen = surely(next(fitting, None))
        groups.append((group, math.prod((pieces[k] for k in chosen), start=Poly(1))))
        waiting = [i for i in waiting if i not in group]
        pieces = [f for k, f in enumerate(pieces) if k not in chosen]
    return sorted(groups, key=lambda pair: pair[0])


def _wanted_matrix(groups: Groups, sizes: list[int]) -> Mat:
    """Return the matrix that is a companion matrix on the states of each group."""
    n = sum(sizes)
    rows = [Mat.zeros(1, n).flat() for _ in range(n)]
    for group, p in groups:
        states = [sum(sizes[:j]) + k for j in group for k in range(sizes[j])]
        for state, following in pairwise(states):
            rows[state][following] += 1
        for state, c in zip(states, p.coeffs(), strict=False):
            rows[states[-1]][state] = -c
    return Mat(rows)


def block_design(chains: Chains, target: Poly, one_block: bool = False) -> BlockDesign:
    """Return the design for chains that span the whole state space."""
    A, B, inputs, ends = chains.A, chains.B, chains.inputs, chains.ends
    sizes, q = [chains.lengths[j] for j in inputs], chains.generators()
    groups = [(tuple(range(len(sizes))), target)] if one_block else shared_out(target, sizes)
    T, wanted = chains.coordinates(q), _wanted_matrix(groups, sizes)
    # The last rows of TB are triangular with ones on the diagonal, so they add no denominator.
    used = inverse(T[ends, :] @ B[:, inputs]) @ (T[ends, :] @ A - wanted[ends, :] @ T)
    return BlockDesign(chains, q, T, groups, wanted, Mat.eye(B.cols)[:, inputs] @ used)
