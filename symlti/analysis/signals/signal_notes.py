"""What the derivations about signals share: tables of transforms, and the way back to time."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, current, resolvent_numerators, roots
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import Expansion, expanded_resolvent
from symlti.logic import is_certain, negation, positive, unrecorded
from symlti.notation import text
from symlti.steps import Term, adj, at, derivative, det, eq, exp, identity, named, note, statement
from symlti.systems.timebase import TimeBase


def single(M: Any) -> Any:
    """Return a 1×1 matrix as its entry, and any other as it is."""
    return M[0, 0] if M.shape == (1, 1) else M


def of_time(label: str, value: sp.MatrixBase, clock: Clock) -> Term:
    return named(f"{label}(@time)", single(value), time=clock.symbol)


def of_variable(label: str, F: Mat, timebase: TimeBase) -> Term:
    """Name a transform as a book has it: in discrete time, ours is the z-transform over z."""
    shown = F * Poly.variable().value if timebase.discrete else F
    return named(f"{label}(@x)", single(shown), x=timebase.variable)


def propagator(A: Term, time: Any, timebase: TimeBase) -> Term:
    return A**time if timebase.discrete else exp(A * time)


def advanced(signal: Term, clock: Clock) -> Term:
    """Return the left side of a state equation: the derivative, or the next sample."""
    x = clock.symbol
    if not clock.discrete:
        return derivative(signal, x)
    return value_at(signal, clock, x + 1)


def value_at(signal: Term, clock: Clock, time: Any) -> Term:
    """Return a signal that `of_time` has named, at another time."""
    return named(signal.data[0], at(signal, {clock.symbol: time}), time=time)


def note_resolvent(A: Mat) -> Term:
    """Invert the characteristic matrix, and return the term for its inverse."""
    x, eye = current().variable, Mat.eye(A.rows)
    pencil = x * identity(A.rows) - named("A", A)
    note(
        "Form the characteristic matrix, and factor its determinant.",
        eq(pencil, eye.to_sympy() * x - A.to_sympy()),
        eq(det(pencil), charpoly(A).value),
        again="",
    )
    note(
        "The inverse is the adjugate over the determinant. Cancel common factors.",
        eq(adj(pencil), resolvent_numerators(A, eye, eye)[0]),
        eq(pencil.inv(), single(expanded_resolvent(A))),
        again="The inverse of the characteristic matrix stands above.",
    )
    return pencil.inv()


def note_inversion(image: Term, F: Mat, label: str, clock: Clock, shifted: bool = False) -> Term:
    """Go from the transform F, which is written as `image`, to the signal, and return that.

    In discrete time `image` is the z-transform, unless it is `shifted`: already divided by z.
    """
    inversion = Inversion(clock.timebase, clock.symbol)
    expansion = inversion.expansion(F)
    split = single(expansion.to_sympy())
    if clock.discrete and not shifted:
        note(
            "Divide by $z$, and expand in partial fractions.",
            eq(image / clock.timebase.variable, split),
        )
    elif text(split) != text(single(F.to_sympy())):
        note(
            "Expand in partial fractions.",
            eq(image, split),
            again="Its partial fractions stand above.",
        )
    signal = of_time(label, inversion.of(expansion), clock)
    note_pairs(expansion, clock)
    note("Transform back, term by term.", signal)
    return signal


def note_pairs(expansion: Expansion, clock: Clock) -> None:
    """Quote those lines of the table of transforms that the expansion needs."""
    table, used = _Z_PAIRS if clock.discrete else _LAPLACE_PAIRS, set()
    for piece in expansion.pieces:
        if piece.degree == 1 and clock.discrete and not piece.factor(0):
            used.add("impulse")
        elif piece.degree == 2 and piece.factor.value.is_real():
            c, b, _ = piece.factor.coeffs()
            square = b * b - c * 4
            if square.known_signs() <= {0, 1} or is_certain(negation(positive(-square))):
                used.add("simple" if b or clock.discrete else "hyperbolic")
                if b or clock.discrete:
                    _note_real_roots(piece.factor)
            else:
                used.add("pair")
        else:
            used.add("simple" if piece.degree <= 2 else "roots")
        if piece.power > 1 and (piece.factor(0) or not clock.discrete or piece.degree > 1):
            used.add("repeated")
    if expansion.whole.rows and not clock.discrete:
        used.add("impulse")
    if used:
        lines = [statement(line, t=clock.symbol) for key, line in table.items() if key in used]
        note("The table of transforms has", *lines, again="")


def _note_real_roots(f: Poly) -> None:
    with unrecorded():
        found = roots(f)
    note(
        "The quadratic $@f$ has the real roots $@found$. Split its fraction further, with one "
        "denominator for each root.",
        f=f,
        found=found,
        again="",
    )


def note_moment(signal: Term, clock: Clock, value: sp.MatrixBase) -> None:
    """Put in the time that was asked for, if it is not the variable itself."""
    if clock.value != clock.symbol:
        note(
            "At the time that was asked for,",
            eq(value_at(signal, clock, clock.value), single(value)),
        )


_LAPLACE_PAIRS = {
    "impulse": r"s^j \;\leftrightarrow\; \delta^{(j)}(@t)",
    "simple": r"\frac{1}{s - r} \;\leftrightarrow\; e^{r @t}",
    "repeated": r"\frac{1}{(s - r)^{j+1}} \;\leftrightarrow\; \frac{{@t}^j}{j!} e^{r @t}",
    "pair": r"\frac{\alpha (s - \sigma) + \beta \omega}{(s - \sigma)^2 + \omega^2} "
    r"\;\leftrightarrow\; e^{\sigma @t} (\alpha \cos(\omega @t) + \beta \sin(\omega @t))",
    "hyperbolic": r"\frac{\alpha s + \beta \omega}{s^2 - \omega^2} "
    r"\;\leftrightarrow\; \alpha \cosh(\omega @t) + \beta \sinh(\omega @t)",
    "roots": r"\frac{P(s)}{f(s)} \;\leftrightarrow\; \sum_{f(r) = 0} \frac{P(r)}{f'(r)} e^{r @t}",
}
_Z_PAIRS = {
    "impulse": r"z \cdot \frac{1}{z^{j+1}} \;\leftrightarrow\; \delta(@t - j)",
    "simple": r"z \cdot \frac{1}{z - r} \;\leftrightarrow\; r^{@t}",
    "repeated": r"z \cdot \frac{1}{(z - r)^{j+1}} \;\leftrightarrow\; \binom{@t}{j} r^{@t - j}",
    "pair": r"z \cdot \frac{\alpha (z - \rho \cos \theta) + \beta \rho \sin \theta}"
    r"{z^2 - 2 \rho z \cos \theta + \rho^2} "
    r"\;\leftrightarrow\; \rho^{@t} (\alpha \cos(\theta @t) + \beta \sin(\theta @t))",
    "roots": r"z \cdot \frac{P(z)}{f(z)} \;\leftrightarrow\; "
    r"\sum_{f(r) = 0} \frac{P(r)}{f'(r)} r^{@t}",
}
