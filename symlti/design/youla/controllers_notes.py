"""The derivations of coprime factors and of Youla's controller."""

from __future__ import annotations

from collections.abc import Sequence

from symlti.algebra import Mat, Poly, current, ratio
from symlti.design.placement.place_notes import characteristic, expansions, polynomial_name
from symlti.steps import (
    Term,
    boxed,
    check,
    eq,
    heading,
    identity,
    named,
    note,
    obstacle,
    show,
    vstack,
    worked,
)
from symlti.systems.exact import Plant
from symlti.systems.system_notes import listed, matrices

_LABELS = ("N", "M", "X", "Y", r"\tilde{N}", r"\tilde{M}")
_MOST_EQUATIONS = 8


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


def realized(system: Plant) -> None:
    note("The plant has the realization", listed(system))


def hidden_part(P: Plant, a: Poly, hidden: Poly) -> None:
    A = named("A", P.A)
    note(
        "Its state matrix has more modes than $P$ has poles. The factor @hidden cancels in $P$.",
        [A, eq(characteristic(A, P.n), show(a) * show(hidden))],
        hidden=hidden,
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
        "Choose a stable $g$, of the least degree that keeps the controller proper. We need "
        "polynomials $x$ and $y$, the first of lower degree than $a$, with",
        G,
        eq(top * first + bottom * second, F * G, f * g),
    )
    _matching(b, a, f * g, x, y)
    note("The solution is", [first, second])
    X, Y = named("X", ratio(x, g)), named("Y", ratio(y, g))
    note(
        "Dividing that equation by $fg$ gives $XN + YM = 1$, with",
        [eq(X, first / G, X.value), eq(Y, second / G, Y.value)],
    )


def _matching(b: Poly, a: Poly, right: Poly, x: Poly, y: Poly) -> None:
    """Note the linear equations for the coefficients of x and y."""
    n, size, s = a.written_degree(), right.written_degree() + 1, Poly.variable()
    columns = [b * s**i for i in range(n)] + [a * s**i for i in range(size - n)]
    weights = Mat([p.coeffs(size) for p in columns]).T
    if size > _MOST_EQUATIONS:
        note("Match the coefficients.")
        return
    values = x.coeffs(n) + y.coeffs(size - n)
    labels = [f"x_{{{i}}}" for i in range(n)] + [f"y_{{{i}}}" for i in range(size - n)]
    note(
        "Write $x_i$ and $y_i$ for their coefficients of the power $i$, and match the two sides "
        "from the constant term up.",
        eq(show(weights) * vstack(*map(named, labels, values)), Mat.column(right.coeffs())),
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
    check(
        "Check the ratio and the identity.",
        worked(_name("P", P, single) * M, N.value),
        worked(X * N + Y * M, 1 if single else Mat.eye(P.cols)),
    )


def free_parameter(Q: Mat) -> None:
    heading("The controller")
    note(
        "By Youla's theorem, each stabilizing controller comes from one stable, proper $Q$. Here",
        _name("Q", Q, Q.shape == (1, 1)),
    )


def improper_controller(Q: Mat, factors: Sequence[Mat], below: Mat, limit: Mat) -> None:
    single, (_, _, _, Y, N_left, _) = Q.shape == (1, 1), _names(factors)
    obstacle(
        "The controller divides by the function below. Its value at infinity is @limit, which has "
        "no inverse, so the controller would not be proper.",
        worked(Y - _name("Q", Q, single) * N_left, below),
        limit=limit,
    )


def controller(P: Mat, Q: Mat, factors: Sequence[Mat], C: Mat, sign: int) -> None:
    single = P.shape == (1, 1)
    _, _, X, Y, N_left, M_left = _names(factors)
    # With several loops the page has a matrix C already.
    labels = ("P", "Q", "C" if single else "C_Q")
    given, free, found = (_name(k, G, single) for k, G in zip(labels, (P, Q, C), strict=True))
    below, above = Y - free * N_left, X + free * M_left
    bottom, top = factors[3] - Q @ factors[4], factors[2] + Q @ factors[5]
    formulas = [
        right / left if single else left.inv() * right
        for left, right in ((below, above), (show(bottom), show(top)))
    ]
    note(
        "For the loop $u = @law y$ the controller is",
        boxed(eq(found, *[x if sign < 0 else -x for x in formulas], found.value)),
        law=-found if sign < 0 else found,
    )
    one = show(1) if single else identity(P.cols)
    difference = one + found * given if sign < 0 else one - found * given
    sensitivity, control = factors[1] @ bottom, factors[1] @ top * -sign
    S = named("S", one / difference if single else difference.inv())
    check(
        "Check. The four transfer functions of the loop are proper and have only stable poles, so "
        "it is internally stable.",
        [eq(S, S.value, sensitivity), eq(S * found, control)],
        [eq(given * S, P @ sensitivity), eq(given * S * found, P @ control)],
    )
