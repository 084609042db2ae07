"""The derivations of stabilizing and deadbeat gains."""

from __future__ import annotations

from symlti.algebra import Mat, Poly
from symlti.design.placement.gains import Split
from symlti.design.placement.place_notes import expansions, given_pair, polynomial_name, wanted
from symlti.steps import eq, heading, hstack, named, note, zero
from symlti.systems.duality import View
from symlti.systems.system_notes import matrices


def choice(view: View, parts: Split, present: Poly, moved: int, target: Poly) -> None:
    discrete, zeros = view.system.discrete, Mat.zeros(view.B.cols, view.system.n)
    if parts.span.free:
        note("What cannot be moved must be stable already, and we go on only where it is.")
    if not parts.span.dimension:
        return
    note(
        "The modes that can be moved are the roots of",
        eq(polynomial_name(present, "p"), *expansions(present)),
    )
    if not moved:
        note("They are stable already, so the gain can be zero.", view.name("K", zeros, "L"))
        return
    note(
        "Keep the factors that are known to be stable, and put the other poles at @place.",
        eq(polynomial_name(target), *expansions(target)),
        place=0 if discrete else -1,
    )


def nilpotent(view: View) -> None:
    given_pair(view)
    if view.system.n:
        note("Every state comes to rest in finitely many steps iff all the poles are zero.")
        wanted(Poly.variable() ** view.system.n)


def layers(view: View, found: list[tuple[Mat, Mat]], V: Mat, U: Mat, K: Mat) -> None:
    A, B = (matrices(view.system)[x] for x in "AB")
    states = [named(f"V_{{{k}}}", layer) for k, (layer, _) in enumerate(found, 1)]
    inputs = [named(f"U_{{{k}}}", layer) for k, (_, layer) in enumerate(found, 1)]
    with heading("The fewest steps"):
        for k, (state, push, (Vk, Uk)) in enumerate(zip(states, inputs, found, strict=True), 1):
            note(
                "Add the states that one step takes into the span of the earlier ones. They need "
                "@k steps."
                if k > 1
                else "Find a basis of the states that one step can take to zero, with the inputs "
                "$-U_1$ that do it.",
                [state, push],
                eq(A * state - B * push, view.A @ Vk - view.B @ Uk),
                k=k,
            )
        gain = named("K", K)
        note(
            "Together they are a basis. The gain gives each of them its input.",
            eq(
                gain,
                hstack(*inputs) * hstack(*states).inv(),
                named("U", U).value * named("V", V).value.inv(),
                gain.value,
            ),
        )


def settles(view: View, K: Mat) -> None:
    n = view.system.n
    if not n:
        return
    A, B = (matrices(view.system)[x] for x in "AB")
    gain, closed = named("K", K), view.A - view.B @ K
    steps = next((k for k in range(1, n) if closed**k == Mat.zeros(n, n)), n)
    with heading("Check"):
        note(
            "Every state is at rest after @steps.",
            eq(A - B * gain, closed),
            *[eq((A - B * gain) ** steps, zero(n, n))][: steps - 1],
            steps="one step" if steps == 1 else f"{steps} steps",
        )
