"""The derivations of coprime factors and of Youla's controller."""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra import Mat, Poly, current, ratio
from symlti.design.placement.place_notes import expansions, polynomial_name
from symlti.steps import Term, eq, heading, identity, named, note, show
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices

_LABELS = ("N", "M", "X", "Y", r"\tilde{N}", r"\tilde{M}")


def _name(label: str, G: Mat, single: bool) -> Term:
    return named(label, G[0, 0] if single else G)


def _names(factors: Sequence[Mat]) -> list[Term]:
    """With one loop the left factors are the right ones, and go by their names."""
    single = factors[0].shape == (1, 1)
    labels = (*_LABELS[:4], "N", "M") if single else _LABELS
    return [_name(label, G, single) for label, G in zip(labels, factors, strict=False)]


def plant_fraction(P: Mat) -> None:
    note(
        "Write the plant as a ratio of stable, proper functions $N$ and $M$. They are coprime if "
        "stable, proper $X$ and $Y$ make $XN + YM$ the identity.",
        _name("P", P, P.shape == (1, 1)),
    )


def stable_plant(P: Mat) -> None:
    factors = [P, Mat.eye(P.cols), Mat.zeros(P.cols, P.rows), Mat.eye(P.cols)]
    note("The plant is stable, so it is its own numerator.", _names(factors))
    if P.shape != (1, 1):
        left = [named(_LABELS[4], P), named(_LABELS[5], Mat.eye(P.rows))]
        note("So it is on the left, too.", left)


def by_polynomials(b: Poly, a: Poly, f: Poly, g: Poly, x: Poly, y: Poly) -> None:
    top, bottom, first, second = (
        polynomial_name(p, k) for p, k in zip((b, a, x, y), "baxy", strict=True)
    )
    variable = current().variable
    F, G = (named(f"{k}(@x)", expansions(p)[0], x=variable) for p, k in ((f, "f"), (g, "g")))
    N, M = named("N", ratio(b, f)), named("M", ratio(a, f))
    note(
        "Divide its numerator and its denominator by a stable polynomial of the same degree.",
        [top, bottom, F],
        [eq(N, top / F, N.value), eq(M, bottom / F, M.value)],
    )
    note(
        "Choose a stable $g$, of the least degree that keeps the controller proper, and solve this "
        "equation by matching coefficients. One solution has $x$ of lower degree than $a$.",
        G,
        eq(top * first + bottom * second, F * G, f * g),
        [first, second],
    )
    X, Y = named("X", ratio(x, g)), named("Y", ratio(y, g))
    note(
        "Dividing that equation by $fg$ gives $XN + YM = 1$, with",
        [eq(X, first / G, X.value), eq(Y, second / G, Y.value)],
    )


def by_state_space(system: Plant, K: Mat, L: Mat, factors: Sequence[Mat]) -> None:
    A, B, C, D = matrices(system).values()
    gain, correction, x = named("K", K), named("L", L), system.timebase.variable
    loop = (x * identity(system.n) - A + B * gain).inv()
    error = (x * identity(system.n) - A + correction * C).inv()
    inputs, outputs, drive = identity(K.rows), identity(L.cols), B - correction * D
    formulas = [
        (C - D * gain) * loop * B + D,
        inputs - gain * loop * B,
        gain * error * correction,
        inputs + gain * error * drive,
        C * error * drive + D,
        outputs - C * error * correction,
    ]
    lines = [eq(G, formula, G.value) for G, formula in zip(_names(factors), formulas, strict=True)]
    with heading("The factors"):
        note("Under $u = -Kx + v$, the output is $Nv$ and the input is $Mv$.", *lines[:2])
        note("The observer recovers $v$ as $Xy + Yu$.", *lines[2:4])
        note(r"Its error in the output, $\tilde{M}y - \tilde{N}u$, gives left factors.", *lines[4:])


def bezout_identity(P: Mat, *factors: Mat) -> None:
    single = P.shape == (1, 1)
    N, M, X, Y = _names(factors)
    note(
        "Check the ratio and the identity.",
        [eq(_name("P", P, single) * M, N), eq(X * N + Y * M, 1 if single else identity(P.cols))],
    )


def controller(P: Mat, Q: Mat, factors: Sequence[Mat], C: Mat) -> None:
    single = P.shape == (1, 1)
    N, M, X, Y, N_left, M_left = _names(factors)
    given, free, found = (_name(k, G, single) for k, G in zip("PQC", (P, Q, C), strict=True))
    below, above = Y - free * N_left, X + free * M_left
    one = show(1) if single else identity(P.cols)
    with heading("The controller"):
        note(
            "By Youla's theorem the controllers that stabilize the negative loop are these, for "
            "stable, proper $Q$.",
            free,
            eq(found, above / below if single else below.inv() * above, found.value),
        )
        S = named("S", one / (one + found * given) if single else (one + found * given).inv())
        note(
            "Check. The four transfer functions of the loop are products of stable ones, so it is "
            "internally stable.",
            eq(S, S.value, M * below),
            [eq(S * found, M * above), eq(given * S, N * below), eq(given * S * found, N * above)],
        )
