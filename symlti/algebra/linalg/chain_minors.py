"""The minors of [B AB ...] that decide its rank when there are several inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator

from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import MPoly
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.determinants import det
from symlti.algebra.linalg.mat import Mat, primitive
from symlti.algebra.linalg.resolvent import resolvent
from symlti.runtime import checkpoint

Lengths = tuple[int, ...]  # of the chain that is taken from each input
Minors = dict[int, MPoly]  # of some columns, by the set of rows as bits
_MOST_EXPANDED = 8  # states; the number of smaller minors doubles with each


def selection_minors(A: Mat, B: Mat) -> Iterator[Scalar]:
    """Yield the minors of the chains b, Ab, ..., taken from each input up to some length.

    If the pair is reachable, a greedy choice of columns is such a selection. So these few minors
    vanish together exactly where all do. The most even selections come first.
    """
    chains = _Chains(A, B)
    for longest in range(1, A.rows + 1):
        for lengths in _compositions(A.rows, B.cols, longest):
            if longest in lengths:
                yield chains.minor(lengths)


def _compositions(total: int, parts: int, most: int) -> Iterator[Lengths]:
    if total > parts * most:
        return
    if not parts:
        yield ()
        return
    for first in range(min(total, most), -1, -1):
        yield from ((first, *rest) for rest in _compositions(total - first, parts - 1, most))


class _Chains:
    """The coefficients of adj(sI - A) B, which have the minors of b, Ab, ... and are shorter."""

    def __init__(self, A: Mat, B: Mat) -> None:
        self._parts = resolvent(A, B, Mat.eye(A.rows))
        self._columns: dict[tuple[int, int], tuple[Scalar, list[MPoly]]] = {}
        self._minors: dict[Lengths, Minors] = {(0,) * B.cols: {0: current().one}}

    def _column(self, j: int, k: int) -> tuple[Scalar, list[MPoly]]:
        if (j, k) not in self._columns:
            lead = self._parts.determinant[0]
            entries = [Scalar.fraction(row[j][k], lead) for row in self._parts.numerators]
            self._columns[j, k] = primitive(entries)
        return self._columns[j, k]

    def minor(self, lengths: Lengths) -> Scalar:
        places = [(j, k) for j, length in enumerate(lengths) for k in range(length)]
        scales, columns = zip(*(self._column(*place) for place in places), strict=True)
        one = current().one
        if len(places) > _MOST_EXPANDED:
            value = det(Mat([Scalar(p, one) for p in column] for column in columns))
        else:
            value = Scalar.fraction(sum(self._expanded(lengths).values(), one * 0), one)
        return (value * math.prod(scales, start=Scalar.of(1))).reduced()

    def _expanded(self, lengths: Lengths) -> Minors:
        """Return the full minors of a selection.

        Laplace's expansion along the end of a chain multiplies only by short entries, and the
        smaller minors serve many selections. So a chain is chosen for which they are at hand.
        """
        if lengths not in self._minors:
            cut = {j: (*lengths[:j], n - 1, *lengths[j + 1 :]) for j, n in enumerate(lengths) if n}
            j = max(cut, key=lambda j: (cut[j] in self._minors, lengths[j], j))
            sign = (-1) ** sum(lengths[j + 1 :])
            column = [(i, sign * p) for i, p in enumerate(self._column(j, lengths[j] - 1)[1]) if p]
            found: Minors = {}
            for rows, minor in self._expanded(cut[j]).items():
                checkpoint()
                for i, p in column:
                    if not rows >> i & 1:
                        term = minor * (-p if (rows >> i).bit_count() % 2 else p)
                        key = rows | 1 << i
                        found[key] = found[key] + term if key in found else term
            self._minors[lengths] = {rows: minor for rows, minor in found.items() if minor}
        return self._minors[lengths]
