"""Eigenvalues, eigenvectors and Jordan chains, as they are found by hand."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count, pairwise
from typing import Any

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat
from symlti.analysis.explaining.case_notes import fits, unused_symbol
from symlti.analysis.explaining.determinant_notes import characteristic
from symlti.analysis.forms.jordan import ModalBasis, Mode, root_names
from symlti.analysis.signals.eigenvalues import Eigenvalue
from symlti.notation import latex
from symlti.steps import (
    Equation,
    Term,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    partitioned,
    rank,
    row_operation,
    show,
)

_MOST_EQUATIONS = 6


def eigenvectors(A: Mat, basis: ModalBasis, letter: str = "P") -> Term:
    """Note how the columns of `basis.P()` are found, and return that matrix, named `letter`.

    A root that has no radicals is written by its name in `root_names(basis.J())`.
    """
    characteristic(A)
    names = root_names(basis.J())
    labels: list[str] = []
    numbers = count(1)
    for mode in basis.modes:
        if mode.factor.written_degree() > 2:
            with heading("The roots of @f", f=mode.factor):
                labels += _for_any_root(A, mode, names, numbers)
            continue
        for index, root in enumerate(mode.eigenvalues):
            is_pair = len(root.parts) > 1
            values = [root.value, root.parts[0] - sp.I * root.parts[-1]][: 1 + is_pair]
            with heading("The eigenvalue@s @values", s="s" * is_pair, values=values):
                mirrors = index and A.is_real() and root.value.is_real is False
                labels += _for_one_root(A, mode, root, numbers, bool(mirrors))
    P = basis.P().xreplace(names)
    columns = [named(label, P[:, j]) for j, label in enumerate(labels)]
    matrix = named(letter, P)
    heading("The basis")
    note(
        "Take these vectors as columns@how.",
        eq(matrix, hstack(*columns), P),
        how=", with the real and the imaginary part in place of a complex pair"
        * any("Re" in label for label in labels),
    )
    return matrix


def _labels(vector: str, root: Eigenvalue) -> list[str]:
    if len(root.parts) == 1:
        return [vector]
    return [rf"\operatorname{{{part}}} {vector}" for part in ("Re", "Im")]


def _for_one_root(
    A: Mat, mode: Mode, root: Eigenvalue, numbers: count[int], mirrors: bool
) -> list[str]:
    """Note the chains of an eigenvalue, and return the labels of the columns that they give."""
    chains = [
        [named(f"v_{{{next(numbers)}}}", _vector(root.columns(W))) for W in chain]
        for chain in mode.chains
    ]
    vectors = [v for chain in chains for v in chain]
    if mirrors:
        note("As $A$ is real, the conjugate eigenvalue has the conjugate vectors.", vectors)
    else:
        if len(root.parts) > 1:
            note("As $A$ is real, the second has the conjugate vectors of the first.", again="")
        _chains(A, root.value, chains, {})
    return [label for v in vectors for label in _labels(v.data[0], root)]


def _vector(parts: sp.Matrix) -> sp.Matrix:
    return parts if parts.cols == 1 else parts[:, 0] + sp.I * parts[:, 1]


def _for_any_root(
    A: Mat, mode: Mode, names: Mapping[sp.Expr, sp.Symbol], numbers: count[int]
) -> list[str]:
    root = unused_symbol("lambda", "mu", "nu")
    where = {root: mode.eigenvalues[0].value}
    f = mode.factor.to_sympy().xreplace({algebra.current().variable: root})
    note(
        "This factor does not split. Let $@root$ be any of its roots, so that one calculation "
        "serves them all. High powers of $@root$ are reduced by",
        eq(f, 0, where=where),
        root=root,
    )
    powers = sp.Matrix([root**k for k in range(mode.factor.written_degree())])
    chains = [
        [named(f"v_{{{next(numbers)}}}(@x)", W.to_sympy() * powers, x=root) for W in chain]
        for chain in mode.chains
    ]
    _chains(A, root, chains, where)
    labels = []
    for eigenvalue in mode.eigenvalues:
        value = eigenvalue.value.xreplace(names)
        shown = [(x, part) for part, x in names.items() if value.has(x)]
        digits = [eq(x, "~", sp.N(part, 5), where={x: part}) for x, part in shown if part.is_number]
        note(
            "One root is $@value$@pair@end",
            digits or None,
            value=value,
            pair=", and its conjugate is another" * (len(eigenvalue.parts) > 1),
            end=", where" if digits else ".",
        )
        for v in (v for chain in chains for v in chain):
            labels += _labels(v.data[0].replace("@x", latex(value)), eigenvalue)
    return labels


def _chains(A: Mat, value: sp.Expr, chains: list[list[Term]], where: dict[Any, Any]) -> None:
    n, lengths = A.rows, [len(chain) for chain in chains]
    M = A.to_sympy() - value * sp.eye(n)
    shifted = named("A", A) - named(r"\lambda", value) * identity(n)
    if where:
        shifted = named("A", A) - value * identity(n)
    note(
        r"An eigenvector $v$ solves $(A - @x I)v = 0$." + r" For $\lambda = @value$," * (not where),
        eq(shifted, M) if fits(A) else None,
        x=value if where else named(r"\lambda", value),
        value=value,
    )
    if sum(lengths) > 1:
        _block_sizes(shifted, n, lengths, where)
    firsts = [chain[0] for chain in chains]
    _solve(M, None, firsts, where)
    for chain in chains:
        for before, v in pairwise(chain):
            note(
                "The next vector of the chain of $@first$ solves",
                eq(shifted * v, before, where=where),
                first=chain[0],
            )
            _solve(M, before.meaning(), [v], where)


def _block_sizes(shifted: Term, n: int, lengths: list[int], where: dict[Any, Any]) -> None:
    ranks = [n - sum(min(k, size) for size in lengths) for k in range(1, lengths[0] + 1)]
    note(
        "The eigenvalue has multiplicity @m. The number of its independent eigenvectors, and so of "
        "its Jordan blocks, is",
        eq(named("n", n) - rank(shifted), show(n) - ranks[0], len(lengths), where=where),
        m=sum(lengths),
    )
    if len(lengths) > 1 and sum(lengths) > len(lengths) + 1:
        note(
            "Each fall in the rank of a power counts the blocks of at least that size.",
            [eq(rank(shifted**k), r, where=where) for k, r in enumerate(ranks[1:], 2)],
        )
    if lengths[0] > 1:
        several = len(lengths) > 1
        note("So @blocks @sizes.", sizes=lengths,
             blocks="the blocks have the sizes" if several else "the block has size")  # fmt: skip


def _solve(
    M: sp.Matrix, right: sp.Matrix | None, solutions: list[Term], where: dict[Any, Any]
) -> None:
    """Note how Mx = `right`, or Mx = 0, leads to the solutions."""
    n, x = M.rows, solutions[0].meaning()
    system = M if right is None else M.row_join(right)
    if M.is_zero_matrix:
        note("Every vector is a solution. Take", solutions)
        return
    if n > _MOST_EQUATIONS:
        note("Elimination gives", solutions)
        return
    free = []
    if right is None and len(solutions) == 1:
        entries = (i for i in range(n) if x[i] != 0)
        free = [min(entries, key=lambda i: (not x[i].is_Rational, len(str(x[i]))))]
    if n > 2 and not system.free_symbols and not system.has(sp.CRootOf):
        reduced, pivots = algebra.rref(algebra.matrix(system))
        free, lines = [j for j in range(n) if j not in pivots], [n] * (right is not None)
        if reduced.to_sympy() != system:
            before, after = (partitioned(X, cols=lines) for X in (system, reduced))
            note("Reduce the rows.", row_operation(before, "", after))
        system = reduced.to_sympy()
    rows = dict.fromkeys(tuple(row) for row in system.tolist() if any(row))
    note(
        "In the entries $x_i$ of the vector, that is",
        [_equation(row, x, where) for row in rows],
    )
    for number, v in enumerate(solutions):
        choice = [eq(named(f"x_{{{j + 1}}}", v.meaning()[j]), v.meaning()[j]) for j in free]
        if choice:
            note("Choose $@choice$. Then", v, choice=choice)
        else:
            note("Another solution is" if number else "One solution is", v)


def _equation(row: tuple[sp.Expr, ...], x: sp.Matrix, where: dict[Any, Any]) -> Equation:
    terms = [show(c) * named(f"x_{{{j + 1}}}", x[j]) for j, c in enumerate(row[: len(x)]) if c]
    return eq(sum(terms), row[-1] if len(row) > len(x) else 0, where=where)
