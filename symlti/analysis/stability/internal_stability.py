"""Whether a feedback loop is well posed, and whether it is internally stable."""

from __future__ import annotations

from typing import Any, Literal

from symlti import algebra
from symlti.algebra import Mat, Poly, charpoly, current
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.analysis.explaining.case_notes import conclude, each_case, fits
from symlti.analysis.realization.minimal import least_denominator
from symlti.analysis.tables.routh_jury_notes import name, stability_test
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike
from symlti.logic import (
    Condition,
    Formula,
    answer,
    decide,
    holds,
    nonzero,
    public,
    unrecorded,
)
from symlti.steps import det, eq, identity, named, note, noting, silently
from symlti.systems import connections_notes as connection_notes
from symlti.systems.arguments import take_assumptions
from symlti.systems.connections import closed_loop
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import SystemLike
from symlti.systems.operands import Operand, as_plant, loop_operands
from symlti.systems.realization import is_proper, polynomial_part, refuse_improper

_SOURCES = (
    "a minimal realization of each transfer function",
    "all the states of the state-space system and a minimal realization of the other",
    "all the states of both systems",
)
_IDEAL = " For the poles of a loop with an ideal derivative, ask is_stable(feedback(series(C, P)))."


def _loop(P: Any, C: Any, sign: Any, assume: Any) -> tuple[Operand, Operand]:
    take_assumptions(assume)
    pair = loop_operands(P, C, sign, ("P", "C"))
    for letter, x in zip("PC", pair, strict=True):
        if isinstance(x, Transfer):
            with unrecorded():
                refuse_improper(x.G, f"A well-posed loop needs a proper {letter}", _IDEAL)
    return pair


def _direct(x: Operand) -> Mat:
    return x.D if isinstance(x, Plant) else polynomial_part(x.G)


def _return_difference(P: Operand, C: Operand, sign: int) -> Mat:
    loop = _direct(C) @ _direct(P)
    return Mat.eye(loop.rows) - loop * sign


def _well_posed(P: Operand, C: Operand, sign: int) -> Formula:
    """Return the formula on the current branch. A degree may drop there, so this asks."""
    entries = [g for x in (P, C) if isinstance(x, Transfer) for g in x.G.flat()]
    return all(map(is_proper, entries)) and nonzero(algebra.det(_return_difference(P, C, sign)))


def _closed(P: Operand, C: Operand, sign: int) -> Mat | None:
    """Return the state matrix of the loop, or None on a branch where it is not well posed."""
    try:
        with silently():
            return closed_loop(as_plant(P), as_plant(C), sign).A
    except NoSolutionError:
        return None


def _modes(P: Operand, C: Operand, sign: int) -> Poly:
    """Return the loop's polynomial without a realization: the open loop's times det(I ∓ CP)."""
    G, K = (x.transfer().G if isinstance(x, Plant) else x.G for x in (P, C))
    num, den = Poly.fraction(algebra.det(Mat.eye(K.rows) - K @ G * sign))
    for x in (P, C):
        num *= charpoly(x.A) if isinstance(x, Plant) else least_denominator(x)
    return num // den


def _note_well_posed(P: Operand, C: Operand, sign: int) -> None:
    connection_notes.two_systems(P, C)
    connection_notes.loop_equations(sign)
    with unrecorded():
        D1, D2 = named("D_1", _direct(P)), named("D_2", _direct(C))
        difference = _return_difference(P, C, sign)
    formula = connection_notes.with_sign(identity(difference.rows), -sign, D2 * D1)
    note(
        "The loop is well posed if both systems are proper and its equations can be solved at "
        "infinite frequency, where the gains are $D_1$ and $D_2$. So this must not vanish:",
        [D1, D2],
        eq(det(formula), algebra.det(difference)),
    )


@public("Well-posedness")
def is_well_posed(
    P: SystemLike, C: SystemLike, sign: Literal[-1, 1] = -1, *, assume: ConditionLike | None = None
) -> Condition:
    """Return the exact condition for `feedback(P, C, sign)` to have det(I - sign·C(∞)P(∞)) ≠ 0.

    Then every signal in the loop is a proper function of every input to it.

    Parameters
    ----------
    P, C : system, number, matrix, expression or text
        The plant and the controller.
    sign : -1 or 1
        The loop is negative unless this is 1.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If `P` or `C` is not proper for generic parameter values.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_well_posed("(s - 1)/(s + 2)", "K")
    well posed iff K ≠ -1
    """
    pair = _loop(P, C, sign, assume)
    result = answer(decide(lambda: _well_posed(*pair, sign)), "well posed")
    if noting():
        _note_well_posed(*pair, sign)
        conclude(result, "Counting any values at which a degree drops, the loop is")
    return result


@public("Internal stability")
def is_internally_stable(
    P: SystemLike, C: SystemLike, sign: Literal[-1, 1] = -1, *, assume: ConditionLike | None = None
) -> Condition:
    """Return the exact condition for a loop to be well posed, with every one of its modes stable.

    That counts a pole which cancels between `P` and `C`, and the hidden modes of a state-space
    system. A transfer function has only the poles of its lowest terms, at each parameter value.
    The parameters and errors are those of `is_well_posed`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_internally_stable("1/(s - a)", "(s - a)/(s + 1)")
    internally stable iff a < 0
    """
    pair = _loop(P, C, sign, assume)

    def stable() -> Formula:
        if any(isinstance(x, Transfer) and min(x.G.shape) > 1 for x in pair):
            posed = holds(_well_posed(*pair, sign))
            return posed and stable_roots(_modes(*pair, sign), pair[0].timebase)
        A = _closed(*pair, sign)
        return A is not None and stable_matrix(A, pair[0].timebase)

    result = answer(decide(stable), "internally stable")
    if noting():
        _note_well_posed(*pair, sign)
        _note_modes(*pair, sign)
        conclude(result, "So the loop is")
    return result


def _note_modes(P: Operand, C: Operand, sign: int) -> None:
    x = current().variable
    note(
        "It is internally stable if, besides, its state matrix has every eigenvalue @region. Build "
        "that from @source, with nothing cancelled between the two.",
        source=_SOURCES[isinstance(P, Plant) + isinstance(C, Plant)],
        region="inside the unit circle" if P.discrete else "in the open left half plane",
    )

    def case() -> None:
        if (A := _closed(P, C, sign)) is None:
            note("Here the loop is not well posed.")
        elif not A.rows:
            note("The loop has no state.")
        else:
            state, p = named("A_{cl}", A), charpoly(A)
            if fits(A):
                note(
                    "The state matrix and its characteristic polynomial are",
                    state,
                    eq(name(p), det(x * identity(A.rows) - state), p),
                )
            stability_test(p, P.timebase)

    each_case(case)
