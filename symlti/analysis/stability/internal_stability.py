"""Whether a feedback loop is well posed, and whether it is internally stable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti import algebra
from symlti.algebra import Mat, Poly, charpoly, current, inverse_or_none
from symlti.algebra.linalg.cancelling import cancelling_factors
from symlti.analysis.criteria.hurwitz import stable_matrix, stable_roots
from symlti.analysis.explaining.case_notes import Found, conclude, each_case, explaining, fits
from symlti.analysis.realization.minimal import least_denominator
from symlti.analysis.stability import internal_stability_notes as notes
from symlti.analysis.tables.routh_jury_notes import stability_test
from symlti.hints import ConditionLike
from symlti.logic import (
    Condition,
    Formula,
    answer,
    both,
    decide,
    is_certain,
    nonzero,
    public,
    shortened,
    unrecorded,
)
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.region import Region
from symlti.logic.results.quantified import with_polynomial
from symlti.steps import note, noting
from symlti.steps.measured import page_scale
from symlti.systems.arguments import is_system, take_assumptions
from symlti.systems.connections import closed_loop
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike
from symlti.systems.operands import Operand, as_plant, loop_operands, static_gain
from symlti.systems.realization import is_proper, polynomial_part, refuse_improper


def _loop(P: Any, C: Any, sign: Any, *, ideal: bool = False) -> tuple[Operand, Operand]:
    """Read the two blocks. With `ideal`, a continuous controller may differentiate."""
    pair = loop_operands(P, C, sign, ("P", "C"))
    for letter, x in zip("P" if ideal and not pair[0].discrete else "PC", pair, strict=False):
        if isinstance(x, Transfer):
            advice = " is_internally_stable takes an ideal derivative in C."
            with unrecorded():
                complaint = f"A well-posed loop needs a proper {letter}"
                refuse_improper(x.G, complaint, "" if x.discrete else advice)
    return pair


def _is_proper(x: Operand) -> bool:
    return isinstance(x, Plant) or all(map(is_proper, x.G.flat()))


def _transfer_matrix(x: Operand) -> Mat:
    return x.transfer().G if isinstance(x, Plant) else x.G


def _direct(x: Operand) -> Mat:
    return x.D if isinstance(x, Plant) else polynomial_part(x.G)


def _return_difference(P: Operand, C: Operand, sign: int) -> Mat:
    loop = _direct(C) @ _direct(P)
    return Mat.eye(loop.rows) - loop * sign


def _well_posed(P: Operand, C: Operand, sign: int) -> Formula:
    """Return the formula on the current branch. A degree may drop there, so this asks."""
    proper = _is_proper(P) and _is_proper(C)
    return proper and nonzero(algebra.det(_return_difference(P, C, sign)))


def _is_solvable(P: Operand, C: Operand, sign: int) -> Formula:
    """As `_well_posed`. With an ideal derivative in C, (I ∓ CP)⁻¹ must exist and be proper."""
    if P.discrete or _is_proper(C) or not _is_proper(P):
        return _well_posed(P, C, sign)
    sensitivity = inverse_or_none(_difference(P, C, sign))
    return sensitivity is not None and all(map(is_proper, sensitivity.flat()))


def _difference(P: Operand, C: Operand, sign: int) -> Mat:
    loop = _transfer_matrix(C) @ _transfer_matrix(P)
    return Mat.eye(loop.rows) - loop * sign


def _own_modes(x: Operand) -> Poly:
    """Return the polynomial of a block by itself. For a transfer function this asks."""
    if isinstance(x, Plant):
        return charpoly(x.A)
    return least_denominator(x)


def _generic_modes(x: Operand, given: Any) -> Poly:
    """As `_own_modes`, for generic parameter values, and with no parameter in a denominator."""
    if isinstance(x, Plant):
        return charpoly(x.A)
    # Only an identity, such as √2² = 2, can hide a common factor, and `tf` has looked for those.
    if x.G.shape == (1, 1) and (is_system(given) or not current().identities):
        return Poly.fraction(x.G[0, 0])[1]
    return Poly(least_denominator(x).value.numerator())


def _loop_modes(P: Operand, C: Operand, sign: int, own: Sequence[Poly]) -> Poly:
    """Return the polynomial of the closed loop: those of the blocks times det(I ∓ CP)."""
    num, den = Poly.fraction(algebra.det(_difference(P, C, sign)) * own[0].value * own[1].value)
    return num // den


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
    take_assumptions(assume)
    pair = _loop(P, C, sign)
    result = answer(decide(lambda: _well_posed(*pair, sign)), "well posed")
    if noting():
        notes.loop(*pair, sign)
        _note_well_posed(*pair, sign)
        conclude(result, "Counting any values at which a degree drops, the loop is")
    return result


@public("Internal stability")
def is_internally_stable(
    P: SystemLike,
    C: SystemLike,
    sign: Literal[-1, 1] = -1,
    *,
    cancel: bool = False,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition for a loop to be well posed, with every one of its modes stable.

    The modes are the roots of den(P) den(C) + num(P) num(C). That counts a pole which cancels
    between `P` and `C`, and the hidden modes of a state-space system. Each block keeps the order
    that it has for generic parameter values: a PI controller has its integrator at Ki = 0 too.

    Parameters
    ----------
    P, C : system, number, matrix, expression or text
        The plant and the controller, which in continuous time may be an ideal PD or PID.
    sign : -1 or 1
        The loop is negative unless this is 1.
    cancel : bool
        Bring each transfer function to lowest terms anew at each parameter value.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If `P`, or a discrete `C`, is not proper for generic parameter values.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_internally_stable("1/(s + 1)", "Kp + Ki/s")
    internally stable iff Ki > 0 and Kp > -1
    """
    one_of(cancel, "cancel", (False, True))
    run = this_run()
    with run.back_in(Region(run.space)):  # no case or assumption may cancel a factor yet
        pair = _loop(P, C, sign, ideal=True)
        own = [_generic_modes(x, given) for x, given in zip(pair, (P, C), strict=True)]
        by_matrix = all(isinstance(x, Plant) or static_gain(x) is not None for x in pair)
        modes = None if by_matrix or cancel else _loop_modes(*pair, sign, own)
        caveat = None if cancel else _where_a_block_cancels(pair, own)
    take_assumptions(assume)

    def stable() -> Formula:
        if by_matrix:  # where the energy of the states may show it
            loop = closed_loop(as_plant(pair[0]), as_plant(pair[1]), sign)
            return stable_matrix(loop.A, loop.timebase)
        p = _loop_modes(*pair, sign, [_own_modes(x) for x in pair])
        return stable_roots(p, pair[0].timebase)

    posed = shortened(decide(lambda: _is_solvable(*pair, sign)))
    if modes is None:
        formula = decide(stable, within=posed)
    else:
        formula = both(posed, stable_roots(modes, pair[0].timebase))
    result = replace(answer(formula, "internally stable"), caveat=caveat)
    if modes is not None and not pair[0].discrete and posed is True:
        result = with_polynomial(result, modes)
    if explaining(result):
        notes.loop(*pair, sign)
        if cancel:
            note("Each transfer function is first brought to its lowest terms.")
            found = each_case(lambda: _note_modes(*pair, sign, [_own_modes(x) for x in pair]))
        else:
            found = _note_modes(*pair, sign, own)
        conclude(result, "So the loop is", found)
    return result


def _where_a_block_cancels(
    pair: Sequence[Operand], own: Sequence[Poly]
) -> tuple[Boolean, str] | None:
    """Return where `cancel` may matter, for a verdict to point out."""
    equations = []
    for x, modes in zip(pair, own, strict=True):
        if isinstance(x, Transfer) and modes.value.has_variable():
            short = [entry for entry in x.G.flat() if fits([entry], terms=60)]
            factors = [f for entry in short for f in cancelling_factors(entry)]
            equations += [sp.Eq(f.to_sympy(), 0, evaluate=False) for f in factors]
    words = (
        "there a pole of one block cancels, but its mode is still in the loop "
        "(cancel=True leaves it out)"
    )
    return (sp.Or(*equations), words) if equations else None


def _note_well_posed(P: Operand, C: Operand, sign: int) -> None:
    with unrecorded():
        notes.well_posed(_direct(P), _direct(C), sign, _return_difference(P, C, sign))


def _note_modes(P: Operand, C: Operand, sign: int, own: Sequence[Poly]) -> Found:
    gains = [_transfer_matrix(x) for x in (P, C)]
    own = [p * page_scale(p) for p in own]
    with unrecorded():
        modes, is_ideal = _loop_modes(P, C, sign, own), not _is_proper(C)
    notes.characteristic_polynomial((P, C), gains, sign, own, modes)
    if is_certain(posed := decide(lambda: _is_solvable(P, C, sign))):
        notes.always_well_posed(sign, gains[0].shape)
    elif is_ideal:
        notes.with_derivative(posed)
    else:
        _note_well_posed(P, C, sign)
        notes.posed_verdict(posed)
    return each_case(lambda: stability_test(modes, P.timebase), within=posed)
