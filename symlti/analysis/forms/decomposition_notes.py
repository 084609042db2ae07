"""The derivations of invariant subspaces, lost modes and decompositions."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, hstack as beside
from symlti.analysis.realization.coordinates import note_change, note_system
from symlti.analysis.realization.poles_zeros_notes import conclude_with_roots
from symlti.steps import Equation, det, eq, heading, hstack, identity, named, note, rank, statement
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.spans import Span
from symlti.systems.system_notes import listed, transfer_formula, transfer_name


def _unchanged(system: Plant) -> Equation:
    return eq(named("T", Mat.eye(system.n)), identity(system.n), Mat.eye(system.n))


def _basis(view: View, span: Span, label: str = "V") -> None:
    """Note the rank of the Krylov matrix, and a basis of its span if that is a proper one."""
    W = view.rank_step(span.dimension)
    if span.free and span.dimension:
        V = view.name(label, span.basis())
        note(
            "Reduce its @columns to a simple basis of their span. Joining the basis to them "
            "does not raise the rank.",
            V,
            eq(rank(view.beside(W, V)), rank(V), span.dimension),
            **view.words,
        )


def _kernel(view: View, span: Span) -> None:
    W, N = view.rank_step(span.dimension), named("N", span.annihilator().basis())
    if span.free:
        note(
            r"Solve $\mathcal{O}x = 0$. The solutions have dimension @k, and these columns span "
            "the unobservable subspace.",
            N,
            eq(W * N, 0),
            k=len(span.free),
        )
    else:
        note("The rank is full, so only the zero state is unobservable.")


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
    W = view.rank_step(span.dimension)
    if not span.free:
        note("The rank is full, so every mode is @able.", **view.words)
        return
    x, A = view.system.timebase.variable, named("A", view.system.A)
    L, rest = view.name("L", span.annihilator().echelon.T, "N"), view.name("A_u", quotient)
    note(
        "Take a basis of the @rows that annihilate the matrix.",
        L,
        eq(view.product(L, W), 0),
        **view.words,
    )
    note(
        "Their span is invariant under $A$, which acts on it as the un@able block $A_u$.",
        eq(view.product(L, A), view.product(rest, L)),
        rest,
        eq(det(x * identity(quotient.rows) - rest), p),
        **view.words,
    )
    conclude_with_roots("p_u", p, found, f"un{view.words['able']} modes")


_CONTROLLABLE_SHAPE = (
    r"\hat{A} = \begin{bmatrix} \hat{A}_{11} & \hat{A}_{12} \\ 0 & \hat{A}_{22} \end{bmatrix}, "
    r"\quad \hat{B} = \begin{bmatrix} \hat{B}_1 \\ 0 \end{bmatrix}"
)
_OBSERVABLE_SHAPE = (
    r"\hat{A} = \begin{bmatrix} \hat{A}_{11} & 0 \\ \hat{A}_{21} & \hat{A}_{22} \end{bmatrix}, "
    r"\quad \hat{C} = \begin{bmatrix} \hat{C}_1 & 0 \end{bmatrix}"
)


def two_parts(view: View, span: Span, new: Plant, T: Mat, T_inv: Mat) -> None:
    system, r = view.system, span.dimension
    note_system(system)
    if not system.n:
        return
    note(
        "By Kalman's theorem, the span of the @columns of the @ability matrix is invariant under "
        "$A$. So coordinates $z = Tx$ that begin with a basis of it give the shape",
        statement(_OBSERVABLE_SHAPE if view.dual else _CONTROLLABLE_SHAPE),
        again="",
        **view.words,
    )
    _basis(view, span)
    if r in (0, system.n):
        kind = "un" * (not r) + view.words["able"]
        note("The whole state is @kind, so the coordinates stay.", _unchanged(system), kind=kind)
        return
    forth, back = named("T", T), named("T^{-1}", T_inv)
    built, other = (forth, back) if view.dual else (back, forth)
    V, units = view.name("V", span.basis()), view.show(span.complement())
    note(
        "Complete the basis with unit vectors, and invert.",
        eq(built, view.beside(V, units), built.value),
        other,
    )
    note_change(system, new, T, T_inv, (r, system.n - r))
    good = View(new, view.dual)
    note(
        "The zero blocks cut the last states off from the @port. The @able part is the first, "
        "and the eigenvalues of the other block are the un@able modes.",
        [
            view.name(r"\hat{A}_{11}", good.A[:r, :r]),
            view.name(r"\hat{B}_1", good.B[:r, :], r"\hat{C}_1"),
            view.name(r"\hat{A}_{22}", good.A[r:, r:]),
        ],
        **view.words,
    )


_ROLES = {
    1: "Controllable and unobservable: a basis of the intersection of the two subspaces.",
    0: "Controllable and observable: what completes a basis of the controllable subspace.",
    3: "Neither: what completes a basis of the unobservable subspace.",
    2: "Uncontrollable and observable: unit vectors that complete a basis of the whole space.",
}
_SHAPE = (
    r"\hat{A} = \begin{bmatrix} A_{11} & 0 & A_{13} & 0 \\ A_{21} & A_{22} & A_{23} & A_{24} \\ "
    r"0 & 0 & A_{33} & 0 \\ 0 & 0 & A_{43} & A_{44} \end{bmatrix}, \quad "
    r"\hat{B} = \begin{bmatrix} B_1 \\ B_2 \\ 0 \\ 0 \end{bmatrix}, \quad "
    r"\hat{C} = \begin{bmatrix} C_1 & 0 & C_3 & 0 \end{bmatrix}"
)


def four_parts(
    system: Plant, reached: Span, seen: Span, parts: list[Mat], new: Plant, T: Mat
) -> None:
    note_system(system)
    if not system.n:
        return
    note(
        "The controllable and the unobservable subspace are invariant under $A$. So a basis that "
        "is adapted to both gives this shape, in which a part may be empty.",
        statement(_SHAPE),
        again="",
    )
    with heading("The controllable subspace"):
        _basis(View(system), reached, "R")
    with heading("The unobservable subspace"):
        _kernel(View(system, dual=True), seen)
    sizes = [V.cols for V in parts]
    with heading("The new coordinates"):
        if sizes[0] == system.n:
            note("The system is minimal: the first part is the whole of it.", _unchanged(system))
            return
        names = [named(f"V_{k}", V) for k, V in enumerate(parts, 1)]
        for k, role in _ROLES.items():
            if sizes[k]:
                note(role, names[k])
        T_inv = beside(*parts)
        present = [name for name, size in zip(names, sizes, strict=True) if size]
        note(
            "Set them side by side, and invert. The four parts have @sizes states.",
            eq(named("T^{-1}", T_inv), hstack(*present), T_inv),
            named("T", T),
            sizes=sizes,
        )
        note_change(system, new, T, T_inv, sizes)
        first = slice(sizes[0])
        core = Plant(new.A[first, first], new.B[first, :], new.C[:, first], new.D)
        G = transfer_name(core.transfer().G)
        note(
            "The first part alone carries the transfer function.",
            listed(core, "#_{co}"),
            eq(transfer_formula(system), transfer_formula(core, "#_{co}"), G.value),
        )
