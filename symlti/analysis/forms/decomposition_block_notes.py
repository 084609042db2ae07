"""How the first part of a decomposition is put in its companion form."""

from __future__ import annotations

from symlti.algebra import Mat, block_diagonal, inverse
from symlti.analysis.forms.indices import Chains
from symlti.logic import unrecorded
from symlti.steps import (
    Term,
    boxed,
    diag,
    eq,
    identity,
    named,
    note,
    partitioned,
    show,
)
from symlti.systems.duality import View


def companion_block(
    view: View,
    part: View,
    layout: str,
    indices: tuple[int, ...],
    inner: Mat,
    before: tuple[Mat, Mat],
    after: tuple[Mat, Mat],
) -> None:
    """Note how `inner` puts the first part in its form. Each pair is a T and its inverse."""
    n, r, tag = view.system.n, part.system.n, "o" if view.dual else "c"
    A, B = part.name(f"A_{tag}", part.A), part.name(f"B_{tag}", part.B, f"C_{tag}")
    first, back = named("T_0", before[0]), named("T_0^{-1}", before[1])
    if r < n:
        whole = before[0] @ view.system.A @ before[1]
        note(
            "In these coordinates the first blocks are the @able part.",
            eq(first * named("A", view.system.A) * back, partitioned(whole, [r], [r])),
            [A, B],
            **view.words,
        )
    else:
        A, B = view.name("A", view.A), view.name("B", view.B, "C")
    chains, change = Chains(part.A, part.B, indices), named(f"T_{tag}", inner)
    W, several = part.name("W", chains.matrix()), len(indices) > 1

    def powers(k: int) -> list[Term]:
        return [A**k if k > 1 else A][:k]

    ports = [
        part.name(f"b_{{{j}}}", b, f"c_{{{j}}}") if several else B
        for j, b in enumerate(part.B.columns(), 1)
    ]
    kept = [
        view.product(*powers(k), b)
        for b, size in zip(ports, indices, strict=True)
        for k in range(size)
    ]
    note(
        "Take the independent @columns of its @ability matrix, and group them by @port. The "
        "@columns of $@B$ are $@ports$."
        if several
        else "Form its @ability matrix.",
        eq(W, view.beside(*kept), W.value),
        B=B,
        ports=ports,
        **view.words,
    )
    with unrecorded():
        whole = inverse(chains.matrix())
    is_reversed = layout in ("upper", "left")
    if (layout in ("lower", "upper")) != view.dual:
        qs = [
            part.name(f"q_{{{j + 1}}}" if several else "q", whole[end, :])
            for j, end in zip(chains.inputs, chains.ends, strict=True)
        ]
        orders = [range(indices[j])[:: -1 if is_reversed else 1] for j in chains.inputs]
        rows = [view.product(q, *powers(k)) for q, ks in zip(qs, orders, strict=True) for k in ks]
        note(
            "Take the last @row@each of its inverse, and multiply by $@A$ again and again.",
            [eq(W.inv(), view.show(whole)), *qs],
            eq(
                change.inv() if view.dual else change,
                view.above(*rows),
                part.show(inverse(inner).T if view.dual else inner),
            ),
            each=" of each group" * several,
            A=A,
            **view.words,
        )
    else:
        note(
            "These @columns@how are the new basis.",
            eq(change if view.dual else change.inv(), inner if view.dual else inverse(inner)),
            how=", in reverse order within each group," * is_reversed,
            **view.words,
        )
    T = named("T", after[0])
    note(
        "Change the first part alone in this way." if r < n else "So the change of coordinates is",
        boxed(
            eq(
                T,
                diag(change, identity(n - r)) * first,
                show(block_diagonal(inner, Mat.eye(n - r))) * first.value,
                T.value,
            )
            if r < n
            else eq(T, change, T.value)
        ),
        named("T^{-1}", after[1]),
    )
