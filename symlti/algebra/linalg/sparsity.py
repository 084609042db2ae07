"""The blocks that the zeros of a matrix give for free."""

from __future__ import annotations

from collections.abc import Sequence


def diagonal_blocks(pattern: Sequence[Sequence[bool]]) -> list[list[int]]:
    """Return the index sets of the diagonal blocks, under one permutation of rows and columns.

    That makes the matrix block lower triangular: no row reaches into a later block.
    """
    n = len(pattern)
    reach = [sum(1 << j for j in range(n) if row[j] or i == j) for i, row in enumerate(pattern)]
    for k in range(n):
        for i in range(n):
            if reach[i] >> k & 1:
                reach[i] |= reach[k]
    blocks: dict[int, list[int]] = {}
    for i in range(n):
        blocks.setdefault(reach[i], []).append(i)
    return [blocks[reached] for reached in sorted(blocks)]


def nonzero_diagonal(pattern: Sequence[Sequence[bool]]) -> list[int] | None:
    """Return an order of the rows with no zero on the diagonal, or None if there is none."""
    owner: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        options = [j for j, filled in enumerate(pattern[row]) if filled]
        for j in sorted(options, key=owner.__contains__):
            if j not in tried:
                tried.add(j)
                if j not in owner or place(owner[j], tried):
                    owner[j] = row
                    return True
        return False

    if not all(place(row, set()) for row in range(len(pattern))):
        return None
    return [owner[j] for j in range(len(pattern))]


def parity(order: Sequence[int]) -> int:
    """Return the sign of a permutation."""
    inversions = sum(a > b for i, a in enumerate(order) for b in order[i + 1 :])
    return -1 if inversions % 2 else 1


def separate_blocks(pattern: Sequence[Sequence[bool]]) -> list[tuple[list[int], list[int]]]:
    """Return the rows and columns of blocks that hold every nonzero entry, and share neither."""
    blocks: list[tuple[list[int], set[int]]] = []
    for i, row in enumerate(pattern):
        if columns := {j for j, entry in enumerate(row) if entry}:
            met = [block for block in blocks if block[1] & columns]
            blocks = [block for block in blocks if not block[1] & columns]
            rows = [i, *(k for block in met for k in block[0])]
            blocks.append((rows, columns.union(*(block[1] for block in met))))
    return sorted((sorted(rows), sorted(columns)) for rows, columns in blocks)
