"""Minimal realizations, companion realizations, and the degrees of a system."""

from __future__ import annotations

import dataclasses
from typing import Any, Literal, get_args

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    all_zero,
    charpoly,
    independent_columns,
    minors,
    rank,
    reachable_basis,
)
from symlti.algebra.linalg.mat import cleared
from symlti.analysis.criteria.common_roots import common_factor
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.realization import minimal_notes as notes
from symlti.analysis.realization.coordinates import changed, note_system
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, PeriodLike, PolyLike
from symlti.logic import Cases, cases_of, holds, public, unrecorded
from symlti.logic.results.condition import problem_parameters
from symlti.notation import text
from symlti.steps import heading, note, noting, silently
from symlti.systems import realization_notes
from symlti.systems.arguments import is_system, polynomial, system_or_transfer, take_assumptions
from symlti.systems.building import tf
from symlti.systems.duality import View
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import StateSpace, SystemLike
from symlti.systems.realization import (
    companion_system,
    polynomial_part,
    realize,
    reduced_by,
    require_minimal,
)
from symlti.systems.spans import Span, reachable_span, span_of
from symlti.systems.system_notes import transfer_name

Layout = Literal["lower", "upper", "right", "left"]
LAYOUTS = get_args(Layout)
_MOST_CHANNELS = 6  # inputs and outputs together


def minimal_part(system: Plant) -> Plant:
    """Return the reachable and observable part, and record where it is defined and minimal."""
    if noting():
        note_system(system)
    part, span, reduced = system, Span.whole(system.n), False
    label = "#"
    for dual in (False, True):
        view, new = View(part, dual), "#_r" if dual else "#_c"
        with heading("The @able part", **view.words):
            if not reduced and holds(reachable(view.A, view.B)):
                if noting() and part.n:
                    realization_notes.nothing_goes(view)
                continue
            with unrecorded():
                span = _seen_within(system, span) if reduced else reachable_span(view.A, view.B)
                part, reduced = reduced_by(part, span, dual=dual, labels=(label, new)), True
                label = new
    if reduced:
        require_minimal(part)
    if noting():
        with heading("Conclusion"):
            realization_notes.minimal_result(part, system.transfer().G, label)
    return part


def _reached(A: Mat, B: Mat) -> Mat:
    return Mat.eye(A.rows) if holds(reachable(A, B)) else reachable_basis(A, B)


def _seen_within(system: Plant, reached: Span) -> Span:
    """Return the span of the rows C, CA, ... on the reachable part.

    They are taken from the whole system, whose entries are far shorter than those of the part.
    """
    seen = _reached(system.A.T, system.C.T)
    if seen.cols == system.n:
        return Span.whole(reached.dimension)
    rows = reached.basis().T @ seen
    return span_of(rows[:, independent_columns(rows)])


def _hankel_rank(system: Plant) -> int:
    """Return the least order. It needs no coordinates, and so no case for each choice of them."""
    reached, seen = _reached(system.A, system.B), _reached(system.A.T, system.C.T)
    if system.n in (reached.cols, seen.cols):
        return min(reached.cols, seen.cols)
    return rank(seen.T @ reached)


@public("Minimal realization")
def minreal(sys: SystemLike, *, assume: ConditionLike | None = None) -> StateSpace:
    """Return a state-space system with the same transfer function and the fewest states.

    A minimal system comes back as it is. Otherwise the unreachable part goes, and then the
    unobservable part. The result assumes that it is defined and minimal.

    Parameters
    ----------
    sys : system, or a transfer function as text, an expression or a matrix
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If a transfer function is not proper.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.minreal(lt.ss("[-1 0; 0 -2]", "[1; 0]", "[a 1]"))
    State space in continuous time: 1 state, 1 input, 1 output
    A = [-1]
    B = [1]
    C = [a]
    D = [0]
    assuming a ≠ 0
    """
    system = system_or_transfer(sys, assume=assume)
    if isinstance(system, Transfer):
        if noting() and not is_system(sys):
            tf(sys)  # which shows what cancels
        return realize(system, explain=True).to_system()
    return minimal_part(system).to_system()


@public("Companion realization")
def tf2ss(
    num: PolyLike,
    den: PolyLike,
    layout: Layout = "lower",
    *,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> StateSpace:
    """Return the companion realization of num/den, with nothing cancelled.

    Parameters
    ----------
    num, den : polynomial
        Text, an expression, or the coefficients from the highest power down.
    layout : "lower", "upper", "right" or "left"
        Where A holds the coefficients of `den`. The first two are controllable, with B = eₙ and
        B = e₁. The others are their duals, and observable. MATLAB's is "upper".
    dt : 0, True or a period, optional
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If `num` has a higher degree than `den`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.tf2ss("s + a", "(s + 1)(s + 2)")
    State space in continuous time: 2 states, 1 input, 1 output
    A = [ 0   1]
        [-2  -3]
    B = [0]
        [1]
    C = [a  1]
    D = [0]
    """
    one_of(layout, "layout", LAYOUTS)
    if den is None:
        raise InputError("den is missing. For a whole transfer function, use ss.")
    take_assumptions(assume)
    with silently():
        read = tf(num, den, dt)
    read._timebase.adopt()
    above, below = (polynomial(p, "p", read.variable)[0] for p in (num, den))
    n = below.degree()
    if above.written_degree() > n and above.degree() > n:
        if noting():
            realization_notes.improper(above, below)
        raise NoSolutionError(
            f"num/den has no realization: it is not proper, since {text(above.to_sympy())} has a "
            f"higher degree than {text(below.to_sympy())}."
        )
    monic, scaled = below.monic(), above * below.lead().inverse()
    lower = system = dataclasses.replace(companion_system([scaled], monic), timebase=read._timebase)
    if layout in ("upper", "left"):
        flip = Mat.eye(n)[::-1, :]
        system = changed(system, flip, flip)
    if layout in ("right", "left"):
        system = system.dual()
    if noting():
        notes.companion_layout(above, below, lower, system, layout)
    return system.to_system()


def finite_part(system: Transfer) -> Plant:
    """Return a minimal realization of the strictly proper part, which has the finite poles."""
    return realize(Transfer(system.G - polynomial_part(system.G), system.timebase))


def least_denominator(system: Transfer) -> Poly:
    """Return the least common denominator of all the minors, which has the poles.

    A realization has it too, but its elimination asks about pivots that do not matter.
    """
    G = system.G
    if G.numeric is not None or not problem_parameters() or sum(G.shape) > _MOST_CHANNELS:
        return charpoly(finite_part(system).A)
    every = [x for order in range(1, min(G.shape) + 1) for x in minors(G, order)]
    above, below = cleared(Mat([[1, *every]]).reduced().flat())
    polys = [Poly(Scalar(p, below**0)) for p in above]
    return (polys[0] // common_factor(polys)).monic()


def _order(system: Plant | Transfer) -> int:
    if isinstance(system, Plant):
        return minimal_part(system).n if noting() else _hankel_rank(system)
    whole = polynomial_part(system.G)
    if not any(x.has_variable() for x in whole.flat()):
        with silently():
            p = least_denominator(system)
        if noting():
            notes.degree_of_poles(system.G, p)
        return p.written_degree()
    note(
        "The function is not proper. Count the poles of its strictly proper part, and then those "
        "at infinity, which are the poles at 0 of its polynomial part $P$ taken at $1/@x$.",
        transfer_name(whole, "P"),
        x=system.timebase.variable,
    )
    mirrored = whole.map(lambda x: Poly(x)(1 / Poly.variable().value))
    return finite_part(system).n + realize(Transfer(mirrored, system.timebase)).n


@public("McMillan degree")
def mcmillan_degree(sys: SystemLike, *, assume: ConditionLike | None = None) -> Cases[int]:
    """Return the order of a minimal realization at every parameter value, as `Cases`.

    It is the number of poles of the transfer function. Those at infinity count, if it is improper.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.mcmillan_degree("[1/(s+1) 1/(s+1); 1/(s+1) a/(s+1)]")
    ⎧ 2  if a ≠ 1
    ⎩ 1  if a = 1
    """
    system = system_or_transfer(sys, assume=assume)
    note("The McMillan degree is the number of states of a minimal realization.")
    return cases_of(lambda: _order(system), explain=True)


def _degree_in_state_space(system: Plant, i: int) -> int | sp.Expr:
    row, degree = system.C[i, :], 0
    found = not system.D[i, :].is_zero()
    while not found and degree < system.n:
        found, row, degree = not (row @ system.B).is_zero(), row @ system.A, degree + 1
    if noting():
        notes.first_coefficient(system, i, degree if found else None)
    return degree if found else sp.oo


def _degree_of_row(G: Mat, i: int) -> int | sp.Expr:
    row = G[i, :]
    pairs = [Poly.fraction(x) for x in row.flat() if x]
    gaps = [(num, den.degree()) for num, den in pairs]
    least = min((top - num.written_degree() for num, top in gaps), default=0)
    for degree in range(least, max((top for _, top in gaps), default=-1) + 1):
        leads = [num.coeffs(top - degree + 1)[top - degree] for num, top in gaps if top >= degree]
        if not all_zero(leads):
            if noting():
                notes.excess(G, i, degree)
            return degree
    if noting():
        notes.excess(G, i, None)
    return sp.oo


@public("Relative degree")
def relative_degree(sys: SystemLike, *, assume: ConditionLike | None = None) -> Cases[Any]:
    """Return the relative degree at every parameter value: a tuple by output if there are several.

    It is the place of the first term of D, CB, CAB, ... that is not zero, counted from 0, or the
    degree of the denominator less that of the numerator. It is `sympy.oo` where no input reaches
    the output.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.relative_degree("(a*s + 1)/(s^2 + 1)")
    ⎧ 1  if a ≠ 0
    ⎩ 2  if a = 0
    """
    system = system_or_transfer(sys, assume=assume)
    if noting():
        notes.meaning_of_relative_degree(system)

    def degrees() -> Any:
        if isinstance(system, Plant):
            found = [_degree_in_state_space(system, i) for i in range(system.C.rows)]
        else:
            found = [_degree_of_row(system.G, i) for i in range(system.G.rows)]
        return found[0] if len(found) == 1 else tuple(found)

    return cases_of(degrees, explain=True)
