"""What a system must look like to be in a given form, where the form is not unique."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate, pairwise

import sympy as sp

from symlti.analysis.forms.companion import CanonicalForm
from symlti.analysis.forms.decompositions import Decomposition
from symlti.analysis.forms.modal import ModalForm
from symlti.analysis.realization.coordinates import CoordinateChange
from symlti.systems.models import StateSpace

Agree = Callable[[sp.MatrixBase, sp.MatrixBase], bool]

# For each block, whether the input may reach it, and whether the output may see it.
_BLOCKS = {
    "controllable": [(True, True), (False, True)],
    "observable": [(True, True), (True, False)],
    "kalman": [(True, True), (True, False), (False, True), (False, False)],
}


def in_shape(form: CoordinateChange, system: StateSpace, agree: Agree) -> dict[str, sp.MatrixBase]:
    """Return, by name, the matrices that a system similar to `form.sys` has if it is in form."""
    if isinstance(form, ModalForm):
        return {"A": _reordered(form, system.A, agree)}
    if isinstance(form, Decomposition):
        return _with_zero_blocks(form, system)
    names = "AB"
    if isinstance(form, CanonicalForm) and form.kind == "observable":
        names = "AC"
    return {name: getattr(form.sys, name) for name in names}


def _reordered(form: ModalForm, A: sp.MatrixBase, agree: Agree) -> sp.MatrixBase:
    """Return the blocks in the order that A has them, each transposed if A has it so."""
    spans = pairwise([0, *accumulate(form.sizes)])
    left = sorted((form.sys.A[i:j, i:j] for i, j in spans), key=lambda block: -block.rows)
    placed: list[sp.MatrixBase] = []
    while left:
        at = sum(block.rows for block in placed)
        fitting = (
            (index, X)
            for index, block in enumerate(left)
            for X in (block, block.T)
            if agree(X, A[at : at + X.rows, at : at + X.rows])
        )
        index, block = next(fitting, (0, left[0]))
        placed.append(block)
        del left[index]
    return sp.diag(*placed)


def _with_zero_blocks(form: Decomposition, system: StateSpace) -> dict[str, sp.MatrixBase]:
    blocks = zip(_BLOCKS[form.kind], form.sizes, strict=True)
    states = [flags for flags, size in blocks for _ in range(size)]
    reached, seen = ([state[which] for state in states] for which in (0, 1))
    rules: dict[str, Callable[[int, int], bool]] = {
        "A": lambda i, j: reached[i] >= reached[j] and seen[j] >= seen[i],
        "B": lambda i, j: reached[i],
        "C": lambda i, j: seen[j],
    }
    found = {}
    for name, is_free in rules.items():
        if (M := getattr(system, name)) is not None:
            entries = [M[i, j] * int(is_free(i, j)) for i in range(M.rows) for j in range(M.cols)]
            found[name] = sp.Matrix(M.rows, M.cols, entries)
    return found


def is_other_layout(form: CoordinateChange, system: StateSpace) -> bool:
    """Say whether a system is in the form as another book lays it out."""
    A, n = system.A.applyfunc(sp.expand), system.A.rows
    if isinstance(form, ModalForm):  # complex where the key is real, or the other way round
        outside = [A[i, j] for i in range(n) for j in range(n) if abs(i - j) > 1]
        is_turning = all(A[i, i + 1] == -A[i + 1, i] for i in range(n - 1))
        is_modal = is_turning and all(
            A[i, i] == A[i + 1, i + 1] for i in range(n - 1) if A[i, i + 1]
        )
        return A.has(sp.I) != form.sys.A.has(sp.I) and is_modal and not any(outside)
    is_dual = getattr(form, "kind", "") == "observable"
    A, B = (A.T, system.C and system.C.T) if is_dual else (A, system.B)
    if B is not None and B.cols > 1:
        return False
    B = B and B.applyfunc(sp.expand)
    for M, b in ((A, B), (A[::-1, ::-1], B and B[::-1, :])):
        if M[:-1, :] == sp.eye(n)[1:, :] and b in (None, sp.eye(n)[:, -1]):
            return True
        if M[:, :-1] == sp.eye(n)[:, 1:] and b in (None, sp.eye(n)[:, 0]):
            return True
    return False
