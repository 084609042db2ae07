"""The derivations of invariant subspaces, lost modes and decompositions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, islice

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, charpoly, hstack as beside, krylov
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.realization.coordinates import note_change, note_system, partition
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.analysis.realization.poles_zeros_notes import conclude_with_roots
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    boxed,
    check,
    det,
    eq,
    heading,
    hstack,
    identity,
    named,
    note,
    partitioned,
    statement,
    worked,
)
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.spans import Span
from symlti.systems.system_notes import listed, matrices, transfer_name, transfer_working


def _unchanged(system: Plant, sizes: Sequence[int] = ()) -> list[object]:
    """Return the answer where the coordinates stay."""
    shown = [
        eq(M, partitioned(M, *partition(x, sizes))) for x, M in matrices(system, r"\hat{#}").items()
    ]
    return [boxed(eq(named("T", Mat.eye(system.n)), identity(system.n))), boxed(shown)]


def rank_with_minor(view: View, span: Span) -> Term:
    """Note the Krylov matrix and its rank. Where that rests on parameters, show a minor for it."""
    W, r, whole = view.rank_step(span.dimension), span.dimension, krylov(view.A, view.B)
    if whole.numeric is None and span.free and r > 1 and fits(whole, terms=80):
        parts = (
            whole[span.pivots, list(columns)] for columns in combinations(range(whole.cols), r)
        )
        minors = [(M, algebra.det(M)) for M in islice(parts, 20)]
        minors = sorted((pair for pair in minors if pair[1].reduced()), key=lambda x: x[1].size())
        if minors:
            part, value = minors[0]
            note(
                "The rank is no lower where this minor is not zero.",
                eq(det(view.show(part)), value),
            )
    return W


def _basis(view: View, span: Span, label: str = "V") -> None:
    """Note the rank of the Krylov matrix, and a basis of its span if that is a proper one."""
    W = rank_with_minor(view, span)
    if span.free and span.dimension:
        V, whole = view.name(label, span.basis()), krylov(view.A, view.B)
        with unrecorded():
            weights = span.coordinates(whole)
        note(
            "Reduce its @columns to a simple basis of their span. Each is a combination of the "
            "@columns of $@V$.",
            V,
            eq(W, view.product(V.value, view.show(weights))) if fits(weights, terms=60) else None,
            V=V,
            **view.words,
        )


def _kernel(view: View, span: Span) -> None:
    W, N = rank_with_minor(view, span), named("N", span.annihilator().basis())
    if span.free:
        note(
            r"Solve $\mathcal{O}x = 0$. The solutions have dimension @k, and these columns span "
            "the unobservable subspace.",
            N,
            k=len(span.free),
        )
        check("Check.", worked(W * N, Mat.zeros(view.system.n * view.B.cols, len(span.free))))
    else:
        note("The rank is full, so only the zero state is unobservable.")


def _modes(kind: str, label: str, block: Mat, system: Plant) -> None:
    """Name the eigenvalues of a diagonal block."""
    x, name, p = system.timebase.variable, named(label, block), charpoly(block)
    found = roots_of(p)
    polynomial = eq(det(x * identity(block.rows) - name), p.value)
    is_whole = block.rows == system.n  # it stands just above
    note(
        "The block $@name$ holds the @kind @modes, at @found.",
        None if block.rows == 1 else polynomial if is_whole else [name, polynomial],
        name=name,
        kind=kind,
        modes="modes" if found[1:] else "mode",
        found=found,
    )


def subspace(view: View, span: Span) -> None:
    note_system(view.system)
    if not view.system.n:
        return
    if view.dual:
        note("A state gives no output iff it is in the kernel of the observability matrix.")
        _kernel(view, span)
        return
    note("The states that can be reached from 0 are the range of the controllability matrix.")
    _basis(view, span)
    if not span.free:
        note("The rank is full, so every state can be reached. The unit vectors are a basis.")
    elif not span.dimension:
        note("The input moves no state.")


def hidden_modes(view: View, span: Span, quotient: Mat, p: Poly, found: list[sp.Expr]) -> None:
    note_system(view.system)
    if not view.system.n:
        return
    note(
        "The un@able modes are the eigenvalues of the part of $A$ that the @ability matrix misses.",
        again="",
        **view.words,
    )
    W = rank_with_minor(view, span)
    if not span.free:
        note("The rank is full, so every mode is @able.", **view.words)
        return
    x, A = view.system.timebase.variable, named("A", view.system.A)
    L, rest = view.name("L", span.annihilator().echelon.T, "N"), view.name("A_u", quotient)
    note(
        "Take a basis of the @rows whose product with the matrix is zero.",
        L,
        worked(
            view.product(L, W), view.show(Mat.zeros(quotient.rows, view.system.n * view.B.cols))
        ),
        **view.words,
    )
    note(
        "Their span is invariant under $A$, which acts on it as the un@able block $A_u$.",
        worked(view.product(L, A), view.show(span.annihilator().echelon.T @ view.A)),
        [eq(view.product(L, A), view.product(rest, L)), rest],
        eq(det(x * identity(quotient.rows) - rest), p) if quotient.rows > 1 else None,
        **view.words,
    )
    conclude_with_roots("p_u", p, found, f"un{view.words['able']} modes")


_CONTROLLABLE_SHAPE = (
    r"\hat{A} = \begin{bmatrix} A_{11} & A_{12} \\ 0 & A_{22} \end{bmatrix}, "
    r"\quad \hat{B} = \begin{bmatrix} B_1 \\ 0 \end{bmatrix}"
)
_OBSERVABLE_SHAPE = (
    r"\hat{A} = \begin{bmatrix} A_{11} & 0 \\ A_{21} & A_{22} \end{bmatrix}, "
    r"\quad \hat{C} = \begin{bmatrix} C_1 & 0 \end{bmatrix}"
)


def two_parts(view: View, span: Span, T: Mat, T_inv: Mat, is_final: bool) -> None:
    system, r = view.system, span.dimension
    note_system(system)
    if not system.n:
        return
    note(
        "The span of the @columns of the @ability matrix is invariant under $A$. So coordinates "
        "$z = Tx$ that begin with a basis of it give the shape",
        statement(_OBSERVABLE_SHAPE if view.dual else _CONTROLLABLE_SHAPE),
        again="",
        **view.words,
    )
    _basis(view, span)
    if r in (0, system.n):
        note("So the whole state is @kind.", kind="un" * (not r) + view.words["able"])
        return
    mark = "" if is_final else "_0"
    forth, back = named("T" + mark, T), named("T" + mark + "^{-1}", T_inv)
    built, other = (forth, back) if view.dual else (back, forth)
    V, units = view.name("V", span.basis()), view.show(span.complement())
    if Mat.eye(system.n) == T and is_final:
        note("These are the first unit vectors.")
        return
    lines = [eq(built, view.beside(V, units), built.value), eq(other, other.value)]
    note(
        "Complete the basis with unit vectors, and invert.",
        [boxed(x) if is_final and x.sides[0] is forth else x for x in lines],
    )


def in_two_parts(view: View, new: Plant, T: Mat, T_inv: Mat, r: int) -> None:
    n, able = new.n, view.words["able"]
    if not n:
        return
    if Mat.eye(n) == T:
        note("So the system has the shape already.", *_unchanged(new, (r, n - r)))
    else:
        note_change(view.system, new, T, T_inv, (r, n - r), is_answer=True)
    if 0 < r < n:
        note(
            "The zero blocks cut the last @states off from the @port.",
            states="states" if n - r > 1 else "state",
            **view.words,
        )
        _modes(able, r"A_{11}", new.A[:r, :r], new)
    if r < n:
        _modes("un" + able, r"A_{22}" if r else r"\hat{A}", new.A[r:, r:], new)


_ROLES = {
    1: "Controllable and unobservable: a basis of the intersection of the two subspaces.",
    0: "Controllable and observable: what completes a basis of the controllable subspace.",
    3: "Neither: what completes a basis of the unobservable subspace.",
    2: "Uncontrollable and observable: unit vectors that complete a basis of the whole space.",
}
_KINDS = (
    "controllable and observable",
    "controllable but unobservable",
    "observable but uncontrollable",
    "uncontrollable and unobservable",
)
_SHAPE = (
    r"\hat{A} = \begin{bmatrix} A_{11} & 0 & A_{13} & 0 \\ A_{21} & A_{22} & A_{23} & A_{24} \\ "
    r"0 & 0 & A_{33} & 0 \\ 0 & 0 & A_{43} & A_{44} \end{bmatrix}, \quad "
    r"\hat{B} = \begin{bmatrix} B_1 \\ B_2 \\ 0 \\ 0 \end{bmatrix}, \quad "
    r"\hat{C} = \begin{bmatrix} C_1 & 0 & C_3 & 0 \end{bmatrix}"
)


def _intersection(system: Plant, reached: Span, seen: Span, size: int) -> None:
    if not (reached.free and reached.dimension and seen.free and seen.dimension):
        return
    whole, basis = krylov(system.A.T, system.C.T).T, reached.basis()
    note(
        r"A controllable state $Rv$ is unobservable iff $\mathcal{O}Rv = 0$. The solutions $v$ "
        "have dimension @size.",
        worked(named(r"\mathcal{O}", whole) * named("R", basis), whole @ basis),
        size=size,
    )


def four_parts(
    system: Plant, reached: Span, seen: Span, parts: list[Mat], new: Plant, T: Mat
) -> None:
    note_system(system)
    if not system.n:
        return
    note(
        "The controllable and the unobservable subspace are invariant under $A$. So coordinates "
        "$z = Tx$ with a basis that is adapted to both give this shape, in which a part may be "
        "empty.",
        statement(_SHAPE),
        again="",
    )
    with heading("The controllable subspace"):
        _basis(View(system), reached, "R")
        if reached.dimension in (0, system.n):
            note("So @which state is controllable.", which="no" if reached.free else "every")
    with heading("The unobservable subspace"):
        _kernel(View(system, dual=True), seen)
    sizes = [V.cols for V in parts]
    with heading("The new coordinates"):
        if sizes[0] == system.n:
            note(
                "The system is minimal: no mode is hidden, and the first part is the whole.",
                *_unchanged(system),
            )
            return
        _intersection(system, reached, seen, sizes[1])
        names = [named(f"V_{k}", V) for k, V in enumerate(parts, 1)]
        for k, role in _ROLES.items():
            if sizes[k]:
                note(role, names[k])
        T_inv = beside(*parts)
        present = [name for name, size in zip(names, sizes, strict=True) if size]
        note(
            "Set them side by side, and invert. The four parts have @sizes states.",
            [eq(named("T^{-1}", T_inv), hstack(*present), T_inv), boxed(named("T", T))],
            sizes=sizes,
        )
        note_change(system, new, T, T_inv, sizes, is_answer=True)
    with heading("The modes"):
        for k, kind in enumerate(_KINDS):
            if sizes[k]:
                states = slice(sum(sizes[:k]), sum(sizes[: k + 1]))
                _modes(kind, f"A_{{{k + 1}{k + 1}}}", new.A[states, states], system)
        _first_part(new, sizes[0])


def _first_part(new: Plant, size: int) -> None:
    first = slice(size)
    core = Plant(new.A[first, first], new.B[first, :], new.C[:, first], new.D, new.timebase)
    G, D = transfer_name(core.transfer().G), named("D", new.D)
    if not size:
        note("Every mode is hidden from the transfer function.", eq(G, D, G.value))
        return
    note(
        "Only the first part shows in the transfer function. The other modes are hidden. Its "
        "matrices are",
        listed(core, "#_{co}"),
    )
    note("They give", *transfer_working(core, G.value, label="#_{co}"))
