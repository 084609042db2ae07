"""The stabilizing solution of a Riccati equation, from the stable half of its spectrum.

The parameters are asked only whether the pair is controllable. Everything that is divided by is
then known not to be zero, so no question ever holds a square root.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from symlti.algebra import Mat, Scalar, block, charpoly, det, factors, hstack, krylov
from symlti.algebra.real.spectral_quotients import left_quotient, tidied
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.matrices.sylvester import one_sided
from symlti.design.optimal.problems import Quadratic
from symlti.design.optimal.spectra import (
    MOST_DEGREE,
    MOST_ROOTS,
    Half,
    all_parts,
    beyond_reach,
    from_half_plane,
    known_half,
    over_lead,
    stable_halves,
    whole_factor,
)
from symlti.logic import holds
from symlti.systems.spans import reachable_span

MOST_WITH_SEVERAL_INPUTS = 5  # then P is a quotient of determinants in the roots


@dataclass(frozen=True)
class Optimum:
    """The gain of u = -Kx, the solution, and the factors of the loop's polynomial.

    `divisors` hold square roots, are not zero, and may be the denominators of what follows from P.
    """

    K: Mat
    P: Mat
    halves: list[Half]
    divisors: tuple[Scalar, ...] = ()

    def tidy(self, M: Mat) -> Mat:
        return M.map(lambda x: tidied(x, self.divisors))


def _most_roots(problem: Quadratic) -> int:
    return MOST_ROOTS if problem.B.cols == 1 else MOST_WITH_SEVERAL_INPUTS


def require_within_reach(problem: Quadratic) -> None:
    """Refuse, before any costly work, a part that is too large whatever its spectrum is."""
    for states, inputs in problem.blocks():
        part = problem.part(states, inputs)
        is_rational = all(M.numeric is not None for M in (part.A, part.B, part.Q, part.R, part.N))
        if inputs and part.n > (MOST_DEGREE if is_rational else MOST_ROOTS):
            raise beyond_reach(f"{part.n} states are coupled", _most_roots(part))


def stabilizing_solution(problem: Quadratic) -> Optimum:
    """Return the solution of a problem that is known to have one."""
    n, m = problem.B.shape
    K, P = Mat.zeros(m, n), Mat.zeros(n, n)
    parts = []
    for states, inputs in problem.blocks():
        parts.append(found := _of_block(problem.part(states, inputs)))
        K += _placed(found.tidy(found.K), inputs, states, K.shape)
        P += _placed(found.tidy(found.P), states, states, P.shape)
    halves = [half for found in parts for half in found.halves]
    return Optimum(K, P, halves, tuple(x for found in parts for x in found.divisors))


def _placed(M: Mat, rows: list[int], cols: list[int], shape: tuple[int, int]) -> Mat:
    entries = {(i, j): M[a, b] for a, i in enumerate(rows) for b, j in enumerate(cols)}
    return Mat(
        [[entries.get((i, j), 0) for j in range(shape[1])] for i in range(shape[0])], shape[1]
    )


def _of_block(problem: Quadratic) -> Optimum:
    if not holds(reachable(problem.A, problem.B)):
        return _with_fixed_modes(problem)
    return _of_controllable(problem)


def _of_controllable(problem: Quadratic) -> Optimum:
    n, H = problem.n, problem.hamiltonian
    if not n:
        return Optimum(problem.B.T, problem.A, [])
    scale = None
    if problem.timebase.discrete:
        E, F = problem.pencil
        scale = det(F + E)
    halves = stable_halves(charpoly(H), scale, _most_roots(problem))
    if problem.B.cols == 1:
        return _with_one_input(problem, halves, scale)
    # g(H) [I; P] = 0. The block on the right is invertible, since the pair is controllable.
    top = whole_factor(halves).of_matrix(H, Mat.eye(2 * n)[:n, :])
    P = left_quotient(top[:, n:], -top[:, :n])
    P = Mat([[P[min(i, j), max(i, j)] for j in range(n)] for i in range(n)])
    return Optimum(problem.gain(P), P, halves)


def _with_one_input(problem: Quadratic, halves: list[Half], scale: Scalar | None) -> Optimum:
    """The gain places the poles. Given the gain, the equation is linear in P."""
    A, b, r, n = problem.A, problem.B, problem.R[0, 0], problem.n
    W = krylov(A, b)
    W_inv = left_quotient(W, Mat.eye(n))
    target = from_half_plane(whole_factor(halves), problem.timebase)
    lead = target.coeffs()[-1]
    k = target.of_matrix(A, W_inv[n - 1, :])  # Ackermann's formula gives K = k/lead
    # The weight S of the input is R, or in discrete time R + BᵀPB. It is c lead².
    c = r if scale is None else r * scale / 4**n
    excess = k.T @ k * c - problem.Q  # KᵀSK - Q
    first = k * (c * lead) - problem.N.T  # SK - Nᵀ
    if scale is None:
        # BᵀP is `first` and AᵀP + PA is `excess`, which gives P on b, Ab, ... in turn.
        images = [first.T]
        for column in W.columns()[:-1]:
            images.append(excess @ column - A.T @ images[-1])
        P = hstack(*images) @ W_inv
    else:
        # BᵀPA is `first` and AᵀPA - P is `excess`, which gives each diagonal of WᵀPW from its top.
        top, steps = [c * lead**2 - r, *(first @ W).flat()], W.T @ excess @ W

        def entry(i: int, j: int) -> Scalar:
            return (
                entry(j, i) if i > j else sum((steps[h, h + j - i] for h in range(i)), top[j - i])
            )

        P = W_inv.T @ Mat([[entry(i, j) for j in range(n)] for i in range(n)]) @ W_inv
    K = k * math.prod((over_lead(g, problem.timebase) for g in all_parts(halves)), start=1)
    if scale is not None and n == 1:  # the formula of the books is shorter there
        K = problem.gain(P)
    return Optimum(K, P, halves)


def _with_fixed_modes(problem: Quadratic) -> Optimum:
    """Solve for the controllable part. The other blocks of P then follow from linear equations."""
    span = reachable_span(problem.A, problem.B)
    V = hstack(span.echelon, span.complement())
    T, timebase = left_quotient(V, Mat.eye(problem.n)), problem.timebase
    A, Q, N = T @ problem.A @ V, V.T @ problem.Q @ V, V.T @ problem.N
    split = replace(problem, A=A, B=T @ problem.B, Q=Q, N=N)
    moved, fixed = list(range(span.dimension)), list(range(span.dimension, problem.n))
    inner = split.part(moved, list(range(problem.B.cols)))
    found = _of_controllable(inner)

    loop, rest = inner.A - inner.B @ found.K, A[fixed, fixed].reduced()
    drive = found.P @ A[moved, fixed]
    drive = loop.T @ drive if timebase.discrete else drive
    W, S = one_sided(loop.T, rest, drive + Q[moved, fixed] - found.K.T @ N[fixed, :].T, timebase)
    corner = left_quotient(W.T, S.T).T
    divisors = det(W), det(W) ** 2

    def with_last_block(X: Mat) -> Mat:
        return block([[found.P, corner], [corner.T, X]])

    P = with_last_block(Mat.zeros(*rest.shape))
    weight, terms = split.gain_terms(P)
    K = hstack(found.K, left_quotient(weight, terms[:, fixed]))
    W, S = one_sided(rest.T, rest, split.residual(P, K)[fixed, fixed], timebase)
    K, P = K @ T, T.T @ with_last_block(left_quotient(W.T, S.T).T) @ T
    halves = [known_half(f, power, timebase) for f, power in factors(charpoly(rest))]
    return Optimum(K, P, found.halves + halves, divisors)
