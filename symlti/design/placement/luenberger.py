"""The gain for several inputs, block by block in Luenberger's form.

With the generators qᵢ of the chains, ξᵢ = qᵢx is a chain of μᵢ integrators. The feedback imposes
P(s) ξ = 0, for a polynomial matrix P whose determinant is the target.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from symlti.algebra import Mat, Poly, factors, inverse, vstack
from symlti.analysis.forms.indices import Chains


@dataclass(frozen=True)
class BlockDesign:
    """K = Γ⁻¹Φ on the inputs that have a chain. Each group of chains shares one polynomial."""

    chains: Chains
    generators: Mat
    groups: list[tuple[tuple[int, ...], Poly]]
    P: list[list[Poly]]
    Gamma: Mat
    Phi: Mat
    K: Mat


def with_total_degree(pieces: list[Poly], total: int) -> tuple[int, ...] | None:
    """Return the places of factors whose degrees add up to `total`, the earliest that will do."""
    found: dict[int, tuple[int, ...]] = {0: ()}
    for place, piece in enumerate(pieces):
        for reached, chosen in list(found.items()):
            found.setdefault(reached + piece.written_degree(), (*chosen, place))
    return found.get(total)


def shared_out(target: Poly, sizes: list[int]) -> list[tuple[tuple[int, ...], Poly]]:
    """Give each block a factor of its own degree, and join the blocks for which there is none.

    Factors are never split, so a real target gives real polynomials, and a rational one rational.
    """
    pieces = [f for f, power in factors(target) for _ in range(power)]
    pieces.sort(key=lambda f: -f.written_degree())  # linear factors can fill any gap, so save them
    waiting, groups = list(range(len(sizes))), []
    while waiting:
        options = [*combinations(waiting, 1), *combinations(waiting, 2), tuple(waiting)]
        group, chosen = next(
            (group, chosen)
            for group in options
            if (chosen := with_total_degree(pieces, sum(sizes[i] for i in group))) is not None
        )
        groups.append((group, math.prod((pieces[k] for k in chosen), start=Poly(1))))
        waiting = [i for i in waiting if i not in group]
        pieces = [f for k, f in enumerate(pieces) if k not in chosen]
    return sorted(groups, key=lambda pair: pair[0])


def _polynomial_matrix(
    groups: list[tuple[tuple[int, ...], Poly]], sizes: list[int]
) -> list[list[Poly]]:
    """In a group each chain drives the one before it, and the last carries the coefficients."""
    x = Poly.variable()
    P = [
        [x**size if i == j else Poly(0) for j in range(len(sizes))] for i, size in enumerate(sizes)
    ]
    for group, p in groups:
        for i, j in pairwise(group):
            P[i][j] = Poly(-1)
        coeffs = p.coeffs()
        for j in group:
            P[group[-1]][j] += Poly.from_coeffs(coeffs[: sizes[j]])
            coeffs = coeffs[sizes[j] :]
    return P


def block_design(chains: Chains, target: Poly) -> BlockDesign:
    """Return the design for chains that span the whole state space."""
    A, B, inputs = chains.A, chains.B, chains.inputs
    sizes, q = [chains.lengths[j] for j in inputs], chains.generators()
    groups = shared_out(target, sizes)
    P = _polynomial_matrix(groups, sizes)
    nothing = Mat.zeros(1, A.rows)
    Phi = vstack(*[sum((p.of_matrix(A, q[j, :]) for j, p in enumerate(r)), nothing) for r in P])
    # This is triangular with ones on its diagonal, so it adds no denominator.
    Gamma = chains.coordinates(q)[chains.ends, :] @ B[:, inputs]
    K = Mat.eye(B.cols)[:, inputs] @ inverse(Gamma) @ Phi
    return BlockDesign(chains, q, groups, P, Gamma, Phi, K)
