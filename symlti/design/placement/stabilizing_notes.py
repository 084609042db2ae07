"""The derivations of stabilizing and deadbeat gains."""

from __future__ import annotations

from symlti.algebra import Mat, Poly
from symlti.design.placement.gains import Split
from symlti.design.placement.pairs import Pair
from symlti.design.placement.place_notes import determinant_of, expansions, given_pair, wanted
from symlti.steps import check, eq, heading, hstack, named, note, show, worked


def choice(view: Pair, parts: Split, present: Poly, moved: int, target: Poly) -> None:
    zeros, part = Mat.zeros(view.B.cols, view.system.n), parts.part
    if parts.span.dimension:
        note(
            "The poles of the @able part are the roots of"
            if parts.span.free
            else "With no feedback the poles are the roots of",
            determinant_of(part.matrices[0], part.system.A, present),
            **view.words,
        )
    if not moved:
        note("Every mode is stable already, so the gain can be zero.", view.gain(zeros))
        return
    note(
        "Keep the factors that are known to be stable, and put the other poles at @place."
        if moved < parts.span.dimension
        else "Any stable poles will do. Put them all at @place.",
        eq(part.polynomial(target), *expansions(target)),
        place=0 if view.system.discrete else -1,
    )


def nilpotent(view: Pair) -> None:
    given_pair(view)
    if view.system.n:
        note("Every state comes to rest in finitely many steps iff all the poles are zero.")
        target = Poly.variable() ** view.system.n
        wanted(view.polynomial(target), target)


def layers(view: Pair, found: list[tuple[Mat, Mat]], V: Mat, U: Mat, K: Mat) -> None:
    A, B = view.matrices
    states = [named(f"V_{{{k}}}", layer) for k, (layer, _) in enumerate(found, 1)]
    inputs = [named(f"U_{{{k}}}", -layer) for k, (_, layer) in enumerate(found, 1)]
    with heading("The fewest steps"):
        for k, (state, push, (Vk, Uk)) in enumerate(zip(states, inputs, found, strict=True), 1):
            note(
                "Add the states $@V$ that one step, with the inputs $@U$, takes into the span of "
                "the earlier ones. They need @k steps."
                if k > 1
                else "Find a basis $@V$ of the states that one step can take to zero, with the "
                "inputs $@U$ that do it.",
                [state, push],
                worked(A * state + B * push, view.A @ Vk - view.B @ Uk),
                k=k,
                V=state,
                U=push,
            )
        gain = view.gain(K)
        formulas = [hstack(*inputs) * hstack(*states).inv(), show(-U) * show(V).inv()]
        note(
            "Together they are a basis. The gain gives each of them its input.",
            eq(gain, *[-x if view.sign < 0 else x for x in formulas], gain.value),
        )


def at_rest(view: Pair, K: Mat) -> None:
    n = view.system.n
    if not n:
        return
    formula, closed, nothing = view.closed(view.gain(K)), view.A - view.B @ K, Mat.zeros(n, n)
    steps = next((k for k in range(1, n) if closed**k == nothing), n)
    check(
        "Check that every state is at rest after @steps.",
        worked(formula, closed),
        [eq(formula**k, closed**k) for k in range(2, steps + 1)] or None,
        steps="one step" if steps == 1 else f"{steps} steps",
    )
