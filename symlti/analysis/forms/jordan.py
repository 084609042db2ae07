"""Jordan chains and modal coordinates, computed modulo the factors of det(sI - A).

For a factor f of degree d, a vector v₀ + v₁λ + ... in a root λ is the n×d matrix of its
coefficients, and multiplying it by λ is multiplying by the companion matrix of f on the right. So
one chain serves all d roots, and no root enters before `ModalBasis` writes the answer in sympy.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Root,
    charpoly,
    det,
    distinct_factors,
    hstack,
    inverse,
    krylov_blocks,
    nullspace,
    rank,
    tidy_columns,
)
from symlti.analysis.signals.eigenvalues import Eigenvalue, eigenvalues_of
from symlti.errors import UndecidedError
from symlti.logic import unrecorded
from symlti.notation import text
from symlti.systems.realization import companion

_LETTERS = {sp.re: "sigma", sp.im: "omega", Root: "lambda"}
_SMALL = 4  # up to this degree, it pays to search for the simplest multiple of an eigenvector


@dataclass(frozen=True)
class Mode:
    """A factor, its roots, and its Jordan chains. Each chain starts with its eigenvector."""

    factor: Poly
    eigenvalues: list[Eigenvalue]
    chains: list[list[Mat]]


@dataclass(frozen=True)
class ModalBasis:
    """The P with P⁻¹AP = J. It is `Q`, the coefficients of all chains, times powers of roots."""

    modes: list[Mode]
    Q: Mat
    Q_inv: Mat

    def _places(self) -> Iterator[tuple[Eigenvalue, list[slice]]]:
        """Yield each Jordan block: its eigenvalue, and the columns of Q for each of its vectors."""
        start = 0
        for mode in self.modes:
            d, chains = mode.factor.written_degree(), []
            for chain in mode.chains:
                chains.append([slice(start + k * d, start + k * d + d) for k in range(len(chain))])
                start += d * len(chain)
            yield from itertools.product(mode.eigenvalues, chains)

    def blocks(self) -> list[sp.Matrix]:
        """Return the diagonal blocks of J. A pair σ ± iω has [σ ω; -ω σ] for its eigenvalue."""
        found = []
        for eigenvalue, chain in self._places():
            cell = eigenvalue.cell()
            block = sp.diag(*[cell] * len(chain))
            for i in range(block.rows - cell.rows):
                block[i, i + cell.rows] = 1
            found.append(block)
        return found

    def J(self) -> sp.Matrix:
        return sp.diag(*self.blocks())

    def P(self, left: Mat | None = None) -> sp.Matrix:
        """Return P, whose columns are the chains, or `left @ P`."""
        M = self.Q if left is None else left @ self.Q
        parts = [root.columns(M[:, place]) for root, chain in self._places() for place in chain]
        return sp.Matrix.hstack(sp.zeros(M.rows, 0), *parts)

    def P_inv(self, right: Mat | None = None) -> sp.Matrix:
        """Return P⁻¹, or `P⁻¹ @ right`."""
        M = self.Q_inv if right is None else self.Q_inv @ right
        parts = [root.rows(M[place, :]) for root, chain in self._places() for place in chain]
        return sp.Matrix.vstack(sp.zeros(0, M.cols), *parts)


def modal_basis(A: Mat, real: bool = True) -> ModalBasis:
    """Return Jordan coordinates, with real blocks for complex pairs if `real` and A is real.

    It records only that P is invertible, and which roots are real.
    """
    with unrecorded():
        found = [(f, jordan_chains(A, f, power)) for f, power in distinct_factors(charpoly(A))]
    modes = [Mode(f, eigenvalues_of(f, real and A.is_real()), chains) for f, chains in found]
    vectors = [v for mode in modes for chain in mode.chains for v in chain]
    Q = hstack(Mat.zeros(A.rows, 0), *vectors)
    return ModalBasis(modes, Q, inverse(Q))


def root_names(J: sp.Matrix) -> dict[sp.Expr, sp.Symbol]:
    """Return a short name for each root in J that has no radicals, or for its two parts."""
    taken = {symbol.name for symbol in J.free_symbols}
    numbers = (k for k in itertools.count(1) if not {f"{x}{k}" for x in _LETTERS.values()} & taken)
    names, places = {}, {}
    for entry in J:
        bare = entry.as_coeff_Mul()[1]
        root = bare.args[0] if isinstance(bare, (sp.re, sp.im)) else bare
        if isinstance(root, (sp.CRootOf, Root)):
            if root not in places:
                places[root] = next(numbers)
            letter = _LETTERS.get(type(bare), _LETTERS[Root])
            names[bare] = sp.Symbol(f"{letter}{places[root]}")
    return names


def jordan_chains(A: Mat, f: Poly, power: int) -> list[list[Mat]]:
    """Return the chains, longest first, for a root of a factor that has this multiplicity."""
    d, N = f.written_degree(), f.of_matrix(A)
    kernels = [Mat.zeros(A.rows, 0)]
    while kernels[-1].cols < d * power and len(kernels) <= power:
        kernels.append(nullspace(N ** len(kernels)))
    chains, carried = [], kernels[0]
    for length in reversed(range(1, len(kernels))):
        missing = kernels[length].cols - kernels[length - 1].cols - carried.cols
        candidates = _candidates(A, f, kernels[length], length)
        while missing > 0:
            if (chain := next(candidates, None)) is None:
                raise UndecidedError(
                    f"The roots of {text(f.to_sympy())} have Jordan blocks of different sizes, "
                    "and it cannot be factored. Give the parameters values with .subs()."
                )
            known = hstack(kernels[length - 1], carried, chain[-1])
            if rank(known) == known.cols:
                chains.append(chain)
                carried, missing = hstack(carried, chain[-1]), missing - d
        carried = N @ carried
    return chains


def _candidates(A: Mat, f: Poly, kernel: Mat, length: int) -> Iterator[list[Mat]]:
    """Yield chains that start in `kernel`, the simplest first."""
    d, shift = f.written_degree(), companion(f)

    def chain_from(top: Mat) -> list[Mat]:
        chain = [top]
        while len(chain) < length:
            chain.insert(0, A @ chain[0] - chain[0] @ shift)
        return _tidied(chain)

    tops: Iterator[Mat] = (_component(A, f, v, length) for v in kernel.columns())
    if 1 < d <= _SMALL:
        scaled = [multiple for top in tops for multiple in _multiples(top, shift)]
        yield from sorted(map(chain_from, scaled), key=_length)
    elif d == 1 and length > 1:
        yield from sorted(map(chain_from, tops), key=_length)
    else:
        yield from map(chain_from, tops)
    # Where f splits at special values, a basis vector may belong to only some of its roots.
    for t in range(1, d * kernel.cols + 1):
        mixed = kernel @ Mat.column(t**k for k in range(kernel.cols))
        yield chain_from(_component(A, f, mixed, length))


def _component(A: Mat, f: Poly, v: Mat, length: int) -> Mat:
    """Apply (f(A)/(A - λ))**length, which removes from v what belongs to the other roots."""
    d, shift, coeffs = f.written_degree(), companion(f), f.coeffs()
    W = hstack(v, Mat.zeros(v.rows, d - 1))
    for _ in range(length):
        total = term = W
        for c in reversed(coeffs[1:-1]):
            term = term @ shift + W * c
            total = A @ total + term
        W = total
    return W


def _multiples(W: Mat, shift: Mat) -> Iterator[Mat]:
    """Yield the vector divided by each entry that is never zero, and then the vector itself."""
    for i in range(W.rows):
        product = hstack(*krylov_blocks(shift.T, W[i, :].T, W.cols)).T
        if det(product).is_never_zero():
            yield W @ inverse(product)
    yield W


def _tidied(chain: list[Mat]) -> list[Mat]:
    n, d = chain[0].shape
    entries = iter(tidy_columns(Mat.column(x for W in chain for x in W.flat())).flat())
    return [Mat([[next(entries) for _ in range(d)] for _ in range(n)]) for _ in chain]


def _length(chain: list[Mat]) -> tuple[int, int]:
    entries = [x for W in chain for x in W.flat() if x]
    height = sum(x.height() for x in entries)
    return sum(sum(x.size()) for x in entries), height
