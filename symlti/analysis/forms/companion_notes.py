"""The derivations of the companion, Luenberger and Brunovský forms."""

from __future__ import annotations

from itertools import accumulate

from symlti.algebra import Mat, charpoly, inverse
from symlti.analysis.explaining.determinant_notes import characteristic, inversion
from symlti.analysis.forms.indices import Chains, note_selection
from symlti.analysis.realization.coordinates import block_lines, note_change, note_system
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    eq,
    heading,
    named,
    note,
    partitioned,
    worked,
)
from symlti.systems.duality import View
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices


def basis(view: View, chains: Chains, order: str, layout: str, T: Mat, T_inv: Mat) -> None:
    """Note how T is found, before any reversal. `layout` is that of `view.A`."""
    system, single = view.system, view.B.cols == 1
    note_system(system)
    if not system.n:
        return
    p = charpoly(view.A)
    if single:
        characteristic(system.A, factored=False)
    M = view.rank_step(system.n) if single else note_selection(view, chains.lengths, order)
    mark = "_0" * (layout in ("upper", "left"))
    forth = view.name(f"T{mark}", T, f"T{mark}^{{-1}}")
    back = view.name(f"T{mark}^{{-1}}", T_inv, f"T{mark}")
    if layout in ("right", "left"):
        note(
            "These @columns are the new basis: $A$ shifts each to the next, and takes the last of "
            "a chain to a combination of them.",
            eq(back, M),
            eq(forth, M.inv(), forth.value),
            **view.words,
        )
    elif not single:
        _from_generators(view, chains, M, forth)
        note("Invert.", back)
    else:
        with heading("From the last @row of the inverse", **view.words):
            _from_generators(view, chains, M, forth)
        with heading("From the coefficients, with no inverse"):
            coeffs, n = p.coeffs(2 * system.n), system.n
            H = named("H", Mat([coeffs[k + 1 : k + 1 + n] for k in range(n)]))
            note(
                "The inverse needs no elimination. Write the coefficients of the characteristic "
                "polynomial, from that of $@x$ up to the leading 1, in the first row of $H$. Move "
                "each next row one place to the left: that is a Toeplitz matrix, mirrored.",
                H,
                x=system.timebase.variable,
            )
            note(
                "It is the inverse of the @ability matrix of the form, and so gives the same "
                "change of coordinates from the other side.",
                worked(back, view.product(M, H), back.value),
                **view.words,
            )


def _from_generators(view: View, chains: Chains, M: Term, forth: Term) -> None:
    with unrecorded():
        whole = inverse(chains.matrix())
    labels = [f"q_{{{j + 1}}}" if view.B.cols > 1 else "q" for j in chains.inputs]
    qs = [view.name(label, whole[end, :]) for label, end in zip(labels, chains.ends, strict=True)]
    note(
        "Invert it, and take the last @row@each.",
        inversion(
            M, chains.matrix().T if view.dual else chains.matrix(), whole.T if view.dual else whole
        ),
        qs,
        each=" of each group" * (len(qs) > 1),
        **view.words,
    )
    rows = [
        view.product(q, *view.powers(k))
        for q, j in zip(qs, chains.inputs, strict=True)
        for k in range(chains.lengths[j])
    ]
    note(
        "Multiply by $A$ again and again, to fill the @rows.",
        eq(forth, view.above(*rows), forth.value),
        **view.words,
    )


def result(
    system: Plant, new: Plant, T: Mat, T_inv: Mat, chains: Chains, layout: str, place: str
) -> None:
    if not system.n:
        return
    several = len(chains.inputs) > 1
    with heading("The form, with the coefficients in the @place", place=place):
        if layout in ("upper", "left"):
            note(
                "This layout numbers the states@within in reverse.",
                [named("T", T), named("T^{-1}", T_inv)],
                within=" of each block" * several,
            )
        note_change(system, new, T, T_inv, chains.lengths)


def brunovsky_feedback(
    system: Plant,
    new: Plant,
    T: Mat,
    T_inv: Mat,
    gains: Mat,
    drifts: Mat,
    N: Mat,
    lengths: tuple[int, ...],
    sign: int,
) -> None:
    A, B = (matrices(system)[x] for x in "AB")
    indices = sorted(lengths, reverse=True)
    forth, back, lines = named("T", T), named("T^{-1}", T_inv), block_lines(indices)
    gain, drift, change = named(r"\Gamma", gains), named(r"\Phi", drifts), named("N", N)
    K = named("K", N @ drifts * -sign)
    last = named("L", T[[end - 1 for end in accumulate(filter(None, indices))], :])
    is_whole = sum(map(bool, indices)) == N.rows
    with heading("The feedback"):
        if indices != list(lengths):
            note(
                "Put the longest chains first, in the rows of $T$. They have the lengths @indices.",
                [forth, back],
                indices=indices,
            )
        note(
            "In $z = Tx$ the states form chains, one for each index. Within a chain, each state is "
            "driven by the next alone. Let $L$ hold the row of $T$ that ends each chain. Then "
            r"those last states are driven by $\Phi x + \Gamma u$."
            + " An input with no chain adds a zero row and a unit row."
            * (not is_whole),
            last,
            [eq(drift, last * A, drifts), eq(gain, last * B, gains)] if is_whole else [drift, gain],
        )
        note(
            r"Call $v = \Phi x + \Gamma u$ the new input. Then $u = @law x + Nv$, with",
            eq(change, gain.inv(), N),
            worked(K, change * drift if sign < 0 else -(change * drift), K.value),
            law=-K if sign < 0 else K,
        )
    with heading("The form"):
        closed = named("A - BK" if sign < 0 else "A + BK", system.A - system.B @ N @ drifts)
        note("The feedback gives", eq(A - B * K if sign < 0 else A + B * K, closed.value))
        hat = matrices(new, r"\hat{#}")
        shown = [
            worked(hat["A"], forth * closed * back, partitioned(new.A, lines, lines)),
            worked(hat["B"], forth * B * change, partitioned(new.B, rows=lines)),
        ]
        if system.given_C is not None:
            C, D = (matrices(system)[x] for x in "CD")
            output = C - D * K if sign < 0 else C + D * K
            shown += [eq(hat["C"], output * back, new.C), eq(hat["D"], D * change, new.D)]
        note("In the new coordinates only the chains are left.", *shown)
