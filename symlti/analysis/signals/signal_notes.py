"""What the derivations about signals share: tables of transforms, and the way back to time."""

from __future__ import annotations

from functools import reduce
from operator import add
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Root, charpoly, current, resolvent_numerators
from symlti.algebra.field.long_constants import Constant
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.explaining.determinant_notes import expansion as expansion_of_determinant
from symlti.analysis.signals.forward_transform import Clock
from symlti.analysis.signals.fraction_notes import (
    is_one_fraction,
    is_short,
    note_fractions,
    note_pairs,
)
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import Expansion, expanded_resolvent, over_real_roots
from symlti.logic import unrecorded
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Equation,
    Term,
    adj,
    at,
    derivative,
    det,
    eq,
    exp,
    identity,
    named,
    note,
    show,
)
from symlti.systems.timebase import TimeBase

_DIGITS = 5


def single(M: Any) -> Any:
    """Return a 1×1 matrix as its entry, and any other as it is."""
    return M[0, 0] if M.shape == (1, 1) else M


def signed_sum(numbers: list[sp.Expr]) -> Term:
    """Return a sum that is not added up, with a - b for a + (-b)."""
    return reduce(add, (-show(-x) if x.could_extract_minus_sign() else show(x) for x in numbers))


def slope_of(signal: sp.MatrixBase, time: sp.Symbol, order: int = 1) -> sp.Matrix:
    """Return the derivative of a sum of modes, as another one."""

    def entry(x: sp.Expr) -> sp.Expr:
        weights: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(x):
            weight, mode = term.as_independent(time, as_Add=False)
            for part in sp.Add.make_args(sp.expand_mul(mode.diff(time, order))):
                more, new = part.as_independent(time, as_Add=False)
                weights[new] = weights.get(new, sp.S.Zero) + weight * more
        return sp.Add(*[sp.factor(weight) * mode for mode, weight in weights.items()])

    return signal.applyfunc(entry)


def of_time(label: str, value: sp.MatrixBase, clock: Clock) -> Term:
    moment = "[@time]" if clock.discrete else "(@time)"
    return named(label + moment, single(value), time=clock.symbol)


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


def note_resolvent(A: Mat, letter: str = "A") -> Term:
    """Invert the characteristic matrix, and return the term for its inverse."""
    x, eye = current().variable, Mat.eye(A.rows)
    pencil, written = x * identity(A.rows) - named(letter, A), eye.to_sympy() * x - A.to_sympy()
    if A.rows == 1:
        note("Here", eq(pencil.inv(), single(expanded_resolvent(A))), again="")
        return pencil.inv()
    middle = expansion_of_determinant(written) if A.rows < 4 and fits(A, terms=40) else None
    note(
        "Form the characteristic matrix, and factor its determinant.",
        eq(pencil, written),
        eq(
            det(pencil),
            *[middle][: middle is not None and not written.is_lower and not written.is_upper],
            charpoly(A).value,
        ),
        again="",
    )
    note(
        "The inverse is the adjugate, the transposed matrix of cofactors, over the determinant.",
        eq(adj(pencil), resolvent_numerators(A, eye, eye)[0]),
        eq(pencil.inv(), expanded_resolvent(A)),
        again="The inverse of the characteristic matrix stands above.",
    )
    return pencil.inv()


def note_inversion(
    image: Term, F: Mat, signal: object, clock: Clock, shifted: bool = False, tag: str = ""
) -> None:
    """Go from the transform F, which is written as `image`, to the signal.

    In discrete time `image` is the z-transform, unless it is `shifted`: already divided by z.
    """
    expansion = Inversion(clock.timebase, clock.symbol).expansion(F)
    with unrecorded():
        split = over_real_roots(expansion)
    if clock.discrete and not shifted:
        image = image / clock.timebase.variable
        note("Divide by $z$, since each entry of the table has that factor.", eq(image, single(F)))
    if not is_one_fraction(split) and text(split.to_sympy()) != text(F.to_sympy()):
        is_scalar = F.shape == (1, 1)
        if is_scalar and is_short(split):
            note_fractions(image, F, split, tag)
        note(
            "So in partial fractions," if is_scalar else "Expand each entry in partial fractions.",
            eq(image, single(split.to_sympy())),
            again="Its partial fractions stand above.",
        )
    note_pairs(expansion if not clock.discrete and _is_hyperbolic(expansion) else split, clock)
    note("Transform back, term by term.", signal)


def _is_hyperbolic(expansion: Expansion) -> bool:
    return any(p.degree == 2 and not p.factor.coeffs()[1] for p in expansion.pieces)


def note_motion(A: Mat, clock: Clock, letter: str = "A") -> Term:
    """Find e^{At}, or Aᵏ, by the transform, and return its term."""
    F, power = expanded_resolvent(A), propagator(named(letter, A), clock.symbol, clock.timebase)
    value = stated(power, Inversion(clock.timebase, clock.symbol)(F))
    if A.rows == 1 or A.to_sympy().is_diagonal():
        note(
            "Each state moves on its own:" if A.rows > 1 else "The state moves with",
            value,
        )
        return power
    x = clock.timebase.variable
    note(
        "The matrix $@power$ is the inverse transform of $@image$.",
        power=power,
        image=(x * identity(A.rows) - named(letter, A)).inv()
        if not clock.discrete
        else x * (x * identity(A.rows) - named(letter, A)).inv(),
    )
    note_inversion(note_resolvent(A, letter), F, value, clock, shifted=True)
    return power


def has_only_digits(value: sp.Basic | sp.MatrixBase) -> bool:
    """Say whether a signal holds roots that have no radicals, but are numbers."""
    roots = value.atoms(sp.RootSum, sp.CRootOf, Root, Constant)
    polynomials = (x.poly if isinstance(x, sp.RootSum) else x for x in roots)
    return bool(roots) and not any(x.free_symbols for x in polynomials)


def stated(name: Term, value: sp.MatrixBase) -> Equation:
    """Return the equation for a result on the way, in decimals if its roots have no radicals."""
    if has_only_digits(value):
        return eq(name, "~", single(in_decimals(value, _DIGITS)))
    return eq(name, single(value))


def note_digits(name: Term, value: sp.MatrixBase) -> None:
    """Give the decimals of an answer that holds roots without radicals."""
    if has_only_digits(value):
        note("In decimals,", stated(name, value))


def note_moment(signal: Term, clock: Clock, value: sp.MatrixBase) -> None:
    """Put in the time that was asked for, if it is not the variable itself."""
    if clock.value != clock.symbol:
        note(
            "At the time that was asked for,",
            eq(value_at(signal, clock, clock.value), single(value)),
        )
