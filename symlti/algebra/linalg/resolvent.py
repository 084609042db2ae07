"""det(sI - A) and C adj(sI - A) B, as polynomials. Nothing here asks.

Each row is cleared of its own denominators, which gives the pencil sE - F with E diagonal. Every
intermediate result is then a minor of that pencil: none outgrows the answer, and none needs a gcd.
Lists of coefficients begin with the highest power.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mat

from symlti.algebra.field.generators import VARIABLE, current
from symlti.algebra.field.ring import MPoly, from_coefficients, is_number, lcm_of
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.interpolation import MOST_VALUES, IntegerGrid
from symlti.algebra.linalg.mat import Mat, cleared
from symlti.runtime import checkpoint

Vector = list[MPoly]
SparseRow = list[tuple[int, MPoly]]
_SETTING_UP = 1500  # what a grid costs before its first point, in units of about a microsecond


@dataclass(frozen=True)
class Resolvent:
    """Entry (i, j) of C (sI - A)⁻¹ B is `numerators[i][j] / (scales[i] * determinant)`."""

    determinant: Vector  # det(sI - A) times a leading coefficient that is never zero
    numerators: list[list[Vector]]
    scales: Vector
    inputs: int

    def characteristic(self) -> Scalar:
        return Scalar.fraction(_in_s(self.determinant), self.determinant[0])

    def transfer(self) -> Mat:
        """Return C (sI - A)⁻¹ B."""
        return self._over(_in_s(self.determinant))

    def adjugate(self) -> Mat:
        """Return C adj(sI - A) B."""
        return self._over(self.determinant[0])

    def _over(self, p: MPoly) -> Mat:
        rows = zip(self.numerators, self.scales, strict=True)
        entries = [[Scalar.fraction(_in_s(q), p * scale) for q in row] for row, scale in rows]
        return Mat(entries, self.inputs)


def _in_s(coeffs: Vector) -> MPoly:
    return from_coefficients(coeffs[::-1], current().gen(VARIABLE))


def resolvent(A: Mat, B: Mat, C: Mat) -> Resolvent:
    """Return the parts of C (sI - A)⁻¹ B. With no inputs or outputs, it has the determinant."""
    if A.numeric is not None and B.numeric is not None and C.numeric is not None:
        (F, G, d), (H, scale) = _in_integers(A, B), C.numeric.numer_denom()
        constant = current().context.constant
        flat, scales = list(map(constant, _at_a_point(d, F, G, H))), [constant(scale)] * C.rows
    else:
        pencil, outputs = _Pencil.of(A, B), [cleared(row) for row in C.tolist()]
        rows, scales = [row for row, _ in outputs], [scale for _, scale in outputs]
        flat = pencil.on_a_grid(rows) or pencil.by_rows(rows)
    n, m = A.rows, B.cols
    entries = [flat[n + 1 + k :: C.rows * m] for k in range(C.rows * m)]
    numerators = [entries[i * m : (i + 1) * m] for i in range(C.rows)]
    return Resolvent(flat[: n + 1], numerators, scales, m)


def companion_basis(A: Mat, b: Mat) -> tuple[Mat, Scalar]:
    """Return [b  Ab + a₁b  A²b + a₁Ab + a₂b ...], and sⁿ + a₁sⁿ⁻¹ + ... = det(sI - A).

    It has the determinant of [b Ab ...]. Its columns are the coefficients of adj(sI - A) b, so an
    entry of A occurs in it to the first power only, where [b Ab ...] has the (n-1)th.
    """
    n = A.rows
    if A.numeric is not None and b.numeric is not None:
        F, G, d = _in_integers(A, b)
        flat = _at_a_point(d, F, G, Mat.eye(n).numeric.numer_denom()[0])
        p = Resolvent(list(map(current().context.constant, flat[: n + 1])), [], [], 0)
        return Mat.wrap(fmpq_mat(n, n, flat[n + 1 :]).transpose() / flat[0]), p.characteristic()
    parts = resolvent(A, b, Mat.eye(n))
    lead = parts.determinant[0]
    basis = Mat([Scalar.fraction(x, lead) for x in row[0]] for row in parts.numerators)
    return basis, parts.characteristic()


def _in_integers(A: Mat, B: Mat) -> tuple[Any, Any, Any]:
    """Return integer matrices F and G, and d, with A = F/d and B = G/d."""
    (F, first), (G, second) = A.numeric.numer_denom(), B.numeric.numer_denom()
    d = first.lcm(second)
    return F * (d // first), G * (d // second), d


def _at_a_point(d: Any, F: Any, G: Any, H: Any) -> list[Any]:
    """Return the coefficients of det(sd - F), and then those of H adj(sd - F) G, row by row."""
    n, p = F.nrows(), F.charpoly().coeffs()[::-1]
    flat, X = [c * d ** (n - k) for k, c in enumerate(p)], G
    for k in range(n if G.ncols() else 0):
        if k:
            checkpoint()
            X = F * X + G * p[k]
        flat += (H * X if d == 1 else H * X * d ** (n - 1 - k)).entries()
    return flat


@dataclass(frozen=True)
class _Pencil:
    """sE - F and G, which are sI - A and B with each row multiplied by an entry of E."""

    E: Vector
    F: list[Vector]
    G: list[Vector]

    @staticmethod
    def of(A: Mat, B: Mat) -> _Pencil:
        rows = [cleared([*a, *b]) for a, b in zip(A.tolist(), B.tolist(), strict=True)]
        F, G = [row[: A.rows] for row, _ in rows], [row[A.rows :] for row, _ in rows]
        return _Pencil([scale for _, scale in rows], F, G)

    def on_a_grid(self, H: list[Vector]) -> Vector | None:
        """Return what `_at_a_point` would, by interpolation, if that is the faster way."""
        n, m = len(self.E), len(self.G[0]) if self.G else 0
        by_rows = n * sum(map(bool, (p for row in self.F for p in row))) * (n + 4 * m) // 2
        if by_rows < _SETTING_UP or not all(map(is_number, self.E)):
            return None
        d = lcm_of(self.E, current().one)
        rows = [
            f + g if e == d else [p * (d / e) for p in f + g]
            for e, f, g in zip(self.E, self.F, self.G, strict=True)
        ]
        grid = IntegerGrid(rows + [row + [current().zero] * m for row in H])
        points, outputs = math.prod(grid.sizes), n * (1 + m * len(H))
        if points * (outputs + 10 * n + 100) > by_rows or points * outputs > MOST_VALUES:
            return None
        states, inputs, below = range(n), range(n, n + m), range(n, n + len(H))
        blocks = [(states, states), (states, inputs), (below, states)]
        step = d.leading_coefficient()
        return grid.interpolated(lambda *parts: _at_a_point(step, *parts), blocks)

    def by_rows(self, H: list[Vector]) -> Vector:
        """Return what `_at_a_point` would, in polynomial arithmetic that skips the zeros."""
        p = self._determinant()
        zero, rows = current().zero, list(map(_sparse, H))
        columns = [self._adjugate_times(list(b), p) for b in zip(*self.G, strict=True)]
        powers = zip(*columns, strict=True)
        return p + [_dot(row, x, zero) for block in powers for row in rows for x in block]

    def _determinant(self) -> Vector:
        """By Samuelson, a border c, r, se - f takes p to (se - f) p - r adj(sE - F) c."""
        zero, p = current().zero, [current().one]
        if any(self.G) and (found := _Pencil(self.E, self.F, [[]] * len(self.E)).on_a_grid([])):
            return [c * math.prod(self.E) / found[0] for c in found]  # fewer points than with G
        for k, (e, row) in enumerate(zip(self.E, self.F, strict=True)):
            r, c, f = _sparse(row[:k]), [above[k] for above in self.F[:k]], row[k]
            lower = [zero] * k
            if r and any(c):
                lower = [_dot(r, x, zero) for x in self._adjugate_times(c, p)]
            terms = zip([*p, zero], [zero, *p], [zero, zero, *lower], strict=True)
            p = [e * x - f * y - z for x, y, z in terms]
        return p

    def _adjugate_times(self, b: Vector, determinant: Vector) -> list[Vector]:
        """Return the coefficients of adj(sE - F) b, for a leading block with this determinant."""
        zero, size = current().zero, len(b)
        rows = [_sparse(row[:size]) for row in self.F[:size]]
        scales = [(i, e) for i, e in enumerate(self.E[:size]) if not e.is_one()]
        x, found = [zero] * size, []
        for p in determinant[:-1]:  # compare the powers of s in (sE - F) x = det(sE - F) b
            checkpoint()
            x = [_dot(row, x, p * c if p and c else zero) for row, c in zip(rows, b, strict=True)]
            for i, e in scales:
                x[i] = x[i] and x[i] / e
            found.append(x)
        return found


def _sparse(row: Sequence[MPoly]) -> SparseRow:
    return [(j, p) for j, p in enumerate(row) if p]


def _dot(row: SparseRow, x: Vector, total: MPoly) -> MPoly:
    for j, p in row:
        if x[j]:
            total = total + p * x[j] if total else p * x[j]
    return total
