"""The derivation of a gain for several inputs, or of an observer gain for several outputs."""

from __future__ import annotations

from symlti.algebra import Mat, inverse, krylov
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.forms.indices import note_selection
from symlti.analysis.realization.coordinates import block_lines
from symlti.design.placement.luenberger import BlockDesign
from symlti.design.placement.pairs import Pair
from symlti.design.placement.place_notes import expansions
from symlti.steps import Term, eq, group, note, partitioned, worked


def several_inputs(view: Pair, design: BlockDesign) -> None:
    chains = design.chains
    if not fits(krylov(view.A, view.B), design.K):
        note(
            "The @ability indices are @sizes. In Luenberger's coordinates the gain sets the last "
            "@row of each block. The matrices on the way are too long to print.",
            sizes=list(chains.lengths),
            **view.words,
        )
        return
    T_inv = inverse(design.T)
    forth, back = view.name("T", design.T, "T^{-1}"), view.name("T^{-1}", T_inv, "T")
    _coordinates(view, design, forth, back)
    lines = block_lines(chains.lengths)
    (A, B), new_A, new_B = view.matrices, design.T @ view.A @ T_inv, design.T @ view.B
    hat_A, hat_B = view.name(r"\hat{A}", new_A), view.name(r"\hat{B}", new_B, r"\hat{C}")
    hat_K = view.gain(design.K @ T_inv, r"\hat{K}", r"\hat{L}")
    note(
        "In these coordinates the system has Luenberger's form, with a block for each group.",
        worked(hat_A, view.product(forth, A, back), partitioned(hat_A, lines, lines)),
        worked(
            hat_B,
            view.product(forth, B),
            partitioned(hat_B, cols=lines) if view.dual else partitioned(hat_B, lines),
        ),
    )
    places = [end + 1 for end in chains.ends]
    note(
        "Only the last @row of each block of $@B$ is not zero. So with a gain $@K$, the matrix "
        "$@closed$ differs from $@A$ only in the @which @places, and those can be anything.",
        A=hat_A,
        B=hat_B,
        K=hat_K,
        closed=view.closed(hat_K, hat_A, hat_B),
        which=view.words["rows" if places[1:] else "row"],
        places=places,
        **view.words,
    )
    _choice(view, design, lines)
    _last_rows(view, design, new_A, new_B, hat_K)
    gain = view.gain(design.K)
    note("Go back to the first coordinates.", worked(gain, view.product(hat_K, forth), gain.value))


def _coordinates(view: Pair, design: BlockDesign, forth: Term, back: Term) -> None:
    chains = design.chains
    W = note_selection(view, chains.lengths, "power", "W")
    qs = [view.name(f"q_{{{j + 1}}}", design.generators[i, :]) for i, j in enumerate(chains.inputs)]
    note(
        "Invert it, and take the last @row of each group: @which @places.",
        eq(W.inv(), view.show(inverse(chains.matrix()))),
        qs,
        which=view.words["rows" if qs[1:] else "row"],
        places=[end + 1 for end in chains.ends],
        **view.words,
    )
    stacked = [
        view.product(q, *view.powers(k))
        for q, j in zip(qs, chains.inputs, strict=True)
        for k in range(chains.lengths[j])
    ]
    note(
        "Multiply each by $@A$ until it fills as many @rows as its group has. That gives the "
        "change of coordinates.",
        eq(forth, view.above(*stacked), forth.value),
        back,
        A=view.matrices[0],
        **view.words,
    )


def _choice(view: Pair, design: BlockDesign, lines: list[int]) -> None:
    wanted = view.name("A_{d}", design.wanted)
    shown = eq(wanted, partitioned(wanted, lines, lines))
    if len(design.groups) == 1:
        note(
            "Choose them so that the whole is the companion matrix of $@phi$. Its last @row holds "
            "the coefficients with their signs changed, from the lowest power up.",
            shown,
            phi=view.polynomial(design.groups[0][1]),
            **view.words,
        )
        return
    shares = [
        eq(view.polynomial(p, rf"\varphi_{{{i}}}"), *expansions(p))
        for i, (_, p) in enumerate(design.groups, 1)
    ]
    note(
        "Split the wanted polynomial into real factors whose degrees are the sizes of the blocks.",
        shares,
    )
    for i, (blocks, p) in enumerate(design.groups, 1):
        if blocks[1:]:
            note(
                "The blocks @blocks have no such factors of their own. So they count as one, with "
                "$@phi$.",
                blocks=[j + 1 for j in blocks],
                phi=view.polynomial(p, rf"\varphi_{{{i}}}"),
            )
    note(
        "Make each diagonal block the companion matrix of its factor, and the rest zero. The last "
        "@row of a companion matrix holds the coefficients with their signs changed, from the "
        "lowest power up.",
        shown,
        **view.words,
    )


def _last_rows(view: Pair, design: BlockDesign, new_A: Mat, new_B: Mat, hat_K: Term) -> None:
    ends, inputs = design.chains.ends, design.chains.inputs
    present = view.name(r"\Phi", new_A[ends, :])
    wanted = view.name(r"\Phi_{d}", design.wanted[ends, :])
    reach = view.name(r"\Gamma", new_B[ends, inputs])
    note(
        "Keep just those @rows of $@A$, $@wanted$ and $@B$.",
        [present, wanted, reach],
        A=view.name(r"\hat{A}", new_A),
        wanted=view.name("A_{d}", design.wanted),
        B=view.name(r"\hat{B}", new_B, r"\hat{C}"),
        **view.words,
    )
    gap = present - wanted if view.sign < 0 else wanted - present
    formula = view.product(reach.inv(), group(gap))
    difference = (new_A - design.wanted)[ends, :] * -view.sign
    numbers = view.product(view.show(inverse(new_B[ends, inputs])), view.show(difference))
    if len(inputs) == view.B.cols:
        note(
            "Solve $@closed = @wanted$ for the gain.",
            eq(hat_K, formula, numbers, hat_K.value),
            closed=view.closed(hat_K, present, reach),
            wanted=wanted,
        )
        return
    note(
        "An @port with the index 0 is not needed. It was left out of $@reach$, and its @row of the "
        "gain is zero. The other @rows are",
        eq(formula, numbers, view.show(inverse(new_B[ends, inputs]) @ difference)),
        reach=reach,
        **view.words,
    )
    note("So the gain is", hat_K)
