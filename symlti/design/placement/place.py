"""State feedback that places the poles, and the questions that go with it."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Poly, charpoly, fixed_polynomial
from symlti.analysis.criteria.reachability import fixed_modes_satisfy, reachable
from symlti.analysis.explaining.case_notes import conclude, each_case
from symlti.design.placement import place_notes as notes
from symlti.design.placement.gains import METHODS, PlacementMethod, placing_gain, split_pair
from symlti.design.placement.pairs import Pair
from symlti.design.placement.targets import (
    Target,
    implied_time_base,
    one_for_each_state,
    read_target,
    refuse_unpaired,
)
from symlti.design.plants import Sign, read_sign, signed
from symlti.errors import InputError
from symlti.hints import ConditionLike, MatrixLike, PeriodLike, PolesLike
from symlti.logic import (
    Condition,
    Formula,
    all_vanish,
    answer,
    decide,
    negation,
    public,
)
from symlti.steps import noting
from symlti.systems.arguments import after_matrices, plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import SystemLike


def posed(
    sys: Any, second: Any, poles: Any, dt: Any, assume: Any, *, dual: bool = False, sign: Any = -1
) -> tuple[Pair, Target]:
    """Read `(sys, poles)`, `(A, B, poles)` or, with `dual`, `(A, C, poles)`."""
    second, poles = after_matrices(sys, second, poles, "poles")
    B, C = (None, second) if dual else (second, None)
    system = plant(sys, B, C, dt=implied_time_base(sys, poles, dt), assume=assume)
    return Pair(system, dual, read_sign(sign)), read_target(poles, system.timebase)


@public("Pole placement by Ackermann's formula")
def acker(
    sys: SystemLike,
    B: MatrixLike | None = None,
    poles: PolesLike | None = None,
    *,
    sign: Sign = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return the row K that gives A - BK the wanted poles, for one input: K = eₙᵀ 𝒞⁻¹ φ(A).

    The feedback is u = -Kx. The gain is valid wherever it evaluates. The parameters and errors are
    those of `place`, which also takes several inputs and offers other derivations.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.acker("[0 a; 2 -1]", "[0; 1]", [-1, -2])
    Matrix([[2*(a + 1)/a, 2]])
    >>> lt.acker("[0 1; 0 0]", "[0; 1]", "s^2 + 2*zeta*w*s + w^2")
    Matrix([[w**2, 2*w*zeta]])
    """
    view, target = posed(sys, B, poles, dt, assume, sign=sign)
    if view.B.cols != 1:
        raise InputError(
            f"B has {view.B.cols} columns, and Ackermann's formula is for one input. Use place."
        )
    return signed(placing_gain(view, target), sign).to_sympy()


@public("Pole placement")
def place(
    sys: SystemLike,
    B: MatrixLike | None = None,
    poles: PolesLike | None = None,
    *,
    method: PlacementMethod = "ackermann",
    sign: Sign = -1,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> sp.Matrix:
    """Return a gain K that gives A - BK the wanted poles. The feedback is u = -Kx.

    The gain is real if the plant is, and valid wherever it evaluates. With several inputs there
    are many: this one gives each block of Luenberger's form its share of the poles. Where it does
    not evaluate another may exist, and `sweep` finds it.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    B : matrix, optional
        With a bare `A`. Call `place(sys, poles)` or `place(A, B, poles)`.
    poles : list, text or polynomial
        The poles, which may be repeated, complex or symbolic, or their polynomial in s or z. A list
        is never read as coefficients. If some modes are uncontrollable, either include them or
        give one pole for each of the others.
    method : "ackermann", "companion", "coefficients" or "one_block"
        For one input it chooses only the derivation. For several, "one_block" gives another gain:
        in the coordinates of `controllable_form`, the whole loop becomes one companion matrix.
    sign : -1 or 1
        With 1, the feedback is u = Kx, and the gain is for A + BK.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the number of poles is wrong, or a complex pole lacks its conjugate.
    NoSolutionError
        If an uncontrollable mode would have to move. The message names it.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.place("[0 1 0; 0 0 a; 0 0 0]", "[0 0; 1 0; 0 1]", "-1 ± i, -p").tolist()
    [[2, 2, a], [0, 0, p]]
    """
    one_of(method, "method", METHODS)
    view, target = posed(sys, B, poles, dt, assume, sign=sign)
    return signed(placing_gain(view, target, method), sign).to_sympy()


@public("Assignable poles")
def is_assignable(
    sys: SystemLike,
    B: MatrixLike | None = None,
    poles: PolesLike | None = None,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition under which `place` finds a gain for these poles.

    With one pole for each state, it is that they include every uncontrollable mode. With fewer, it
    is that there is one for each mode that can move. The parameters are those of `place`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_assignable(lt.ss("[a 0; 0 1]", "[0; 1]"), [-1, -2])
    assignable iff a = -2 or a = -1
    """
    view, target = posed(sys, B, poles, dt, assume)
    A, B, spare = view.A, view.B, view.system.n - target.count
    refuse_unpaired(target, A, B)
    full = reachable(A, B) if spare else False
    if spare < 0 or full is True:
        raise one_for_each_state(target, A.rows)

    def fits(fixed: Poly) -> Formula:
        if spare:
            return fixed.written_degree() == spare
        return all_vanish((target.poly % fixed).coeffs())

    if spare:
        formula = decide(lambda: fits(fixed_polynomial(A, B)), within=negation(full))
    else:
        formula = fixed_modes_satisfy(A, B, fits)
    result = answer(formula, "assignable", noun="the poles are")
    if noting():
        notes.assignable(view, target)
        each_case(lambda: notes.fixed_among(view, target, split_pair(view).fixed))
        conclude(result, "So the poles are")
    return result


@public("Checking the poles")
def has_poles(
    A: SystemLike,
    poles: PolesLike,
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> Condition:
    """Return the exact condition under which a matrix has just these eigenvalues.

    This checks someone's gain, since gains are not unique: pass `A - B*K`, or a system. `poles` is
    a list with multiplicity or a polynomial, as for `place`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.has_poles("[0 1; -2 -c]", [-1, -2])
    as wanted iff c = 3
    """
    system = plant(A, dt=implied_time_base(A, poles, dt), assume=assume)
    target = read_target(poles, system.timebase)
    if target.count != system.n:
        raise one_for_each_state(target, system.n)
    p = charpoly(system.A)
    result = answer(all_vanish((p - target.poly).coeffs()), "as wanted", noun="the poles are")
    if noting():
        notes.comparison(system.A, p, target.poly)
        conclude(result, "So the poles are")
    return result
