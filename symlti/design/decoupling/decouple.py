"""Decoupling by static state feedback, after Falb and Wolovich."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, solve, vstack
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.reachability import full_row_rank
from symlti.analysis.explaining.case_notes import conclude, each_case
from symlti.analysis.realization.coordinates import frozen, note_system
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.design.decoupling import decouple_notes as notes
from symlti.design.loop_notes import SignedGain
from symlti.design.placement.luenberger import shared_out
from symlti.design.placement.targets import (
    Target,
    counted,
    is_polynomial,
    miscount,
    read_target,
    refuse_unpaired,
    target_of,
)
from symlti.design.plants import Sign, read_sign, signed, whole_system, with_feedback
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, PolesLike
from symlti.logic import Condition, Formula, Result, answer, boolean, decide, public
from symlti.logic.calls.generic import generically, require_defined
from symlti.steps import noting, obstacle
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import StateSpace, SystemLike, TransferFunction


@dataclass(frozen=True, repr=False)
class Decoupling(Result):
    """A feedback u = -Kx + Nv under which each new input moves only its own output.

    Attributes
    ----------
    K, N : sympy matrix
    sys : StateSpace
        The closed loop (A - BK, BN, C - DK, DN), with all the states of the plant.
    G : TransferFunction
        Its transfer matrix, which is diagonal.
    relative_degrees : tuple of int
        The number of poles in each entry of the diagonal.
    hidden_modes : tuple of sympy expressions
        The other poles of the loop, which cancel in `G`.
    hidden_stable : Condition
        Where, within `assuming`, those are all stable. Elsewhere the state can grow unseen.
    sign : -1 or 1
        With 1, the feedback is u = Kx + Nv.
    assuming : sympy boolean
    """

    K: sp.ImmutableMatrix
    N: sp.ImmutableMatrix
    sys: StateSpace
    G: TransferFunction
    relative_degrees: tuple[int, ...]
    hidden_modes: tuple[sp.Expr, ...]
    hidden_stable: Condition
    sign: int = -1

    def _caption(self) -> str:
        degrees = self.relative_degrees
        counted = f"degree {degrees[0]}" if len(degrees) == 1 else f"degrees {degrees}"
        return f"Decoupling by u = {'-' * (self.sign < 0)}Kx + Nv: relative {counted}"

    def _parts(self) -> list[tuple[str, Any]]:
        parts: list[tuple[str, Any]] = [("K", self.K), ("N", self.N), ("G", self.G._value())]
        if not self.hidden_modes:
            return parts
        parts.append(("hidden modes", list(self.hidden_modes)))
        test = self.hidden_stable.expr
        if test is sp.true:
            return [*parts, ("note", "the hidden modes are stable")]
        if test is sp.false:
            return [*parts, ("warning", "the loop hides an unstable mode")]
        return [*parts, ("the loop hides an unstable mode unless", Condition(test))]


def leading_rows(system: Plant) -> tuple[list[int | None], Mat]:
    """Return the relative degrees, and the first row of D, CB, CAB, ... that is not zero for each.

    An output that no input reaches has the degree None and a zero row.
    """
    degrees: list[int | None] = []
    rows = []
    for i in range(system.C.rows):
        degree, row, c = 0, system.D[i, :], system.C[i, :]
        while (silent := row.is_zero()) and degree < system.n:
            degree, row, c = degree + 1, c @ system.B, c @ system.A
        degrees.append(None if silent else degree)
        rows.append(row * 0 if silent else row)
    return degrees, vstack(system.D[:0, :], *rows)


@public("Decouplability")
def is_decouplable(sys: SystemLike, *, assume: ConditionLike | None = None) -> Condition:
    """Return the exact condition under which some u = -Kx + Nv makes the transfer matrix diagonal.

    It is that the decoupling matrix has full row rank. Its row i is the first of dᵢ, cᵢB, cᵢAB, ...
    that is not zero, and which one that is may change with the parameters. With more inputs than
    outputs this is the condition for a regular feedback, one that gives up no input.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.is_decouplable(lt.ss("[0 0 0; 0 0 0; 0 1 0]", "[1 0; 0 1; 0 0]", "[1 0 0; a 0 1]"))
    decouplable iff a = 0
    """
    system = whole_system(sys, assume)

    def test() -> Formula:
        return full_row_rank(leading_rows(system)[1])

    result = answer(decide(test), "decouplable")
    if noting():
        note_system(system)
        notes.falb_wolovich()
        each_case(lambda: notes.rank_verdict(system, *leading_rows(system)))
        conclude(result)
    return result


def _read_poles(poles: Any, system: Plant) -> Target | list[Target] | None:
    """Take poles for the whole diagonal, or a list with those of each output."""
    if poles is None:
        return None
    nested = isinstance(poles, (list, tuple)) and any(
        isinstance(part, (list, tuple, sp.MatrixBase)) or is_polynomial(part) for part in poles
    )
    if not nested:
        target = read_target(poles, system.timebase)
        refuse_unpaired(target, system.A, system.B, system.C, system.D)
        return target
    if len(poles) != system.C.rows:
        raise InputError(
            f"poles has {counted(len(poles), 'part')} but the system has "
            f"{counted(system.C.rows, 'output')}. Give a list or a polynomial for each output."
        )
    targets = [read_target(part, system.timebase, f"poles[{i}]") for i, part in enumerate(poles)]
    for target in targets:
        refuse_unpaired(target, system.A, system.B, system.C, system.D)
    return targets


def _diagonal(wanted: Target | list[Target] | None, degrees: list[int]) -> list[Poly]:
    """Return the denominator of each entry of the diagonal."""
    if wanted is None:
        return [Poly.variable() ** degree for degree in degrees]
    counts = [t.count for t in wanted] if isinstance(wanted, list) else [wanted.count]
    if counts != (degrees if isinstance(wanted, list) else [sum(degrees)]):
        raise miscount(
            f"The relative degrees are {', '.join(map(str, degrees))}, so the diagonal takes "
            f"{' + '.join(map(str, degrees))} poles, not {' + '.join(map(str, counts))}."
        )
    if isinstance(wanted, list):
        return [target.poly for target in wanted]
    if wanted.listed is not None:
        starts = [sum(degrees[:i]) for i in range(len(degrees))]
        runs = [wanted.listed[k : k + d] for k, d in zip(starts, degrees, strict=True)]
        in_order = [target_of(list(run)).poly for run in runs]
        if all(p.value.is_real() for p in in_order) or not wanted.poly.value.is_real():
            return in_order
    groups = shared_out(wanted.poly, degrees)
    if len(groups) < len(degrees):
        raise miscount(
            f"Cannot share out {wanted} among outputs with the relative degrees "
            f"{', '.join(map(str, degrees))}: a complex pair, or any irreducible factor, must stay "
            "on one output. Give a list or a polynomial for each output."
        )
    return [p for _, p in groups]


def _decoupling_matrix(system: Plant) -> tuple[list[int], Mat, Mat]:
    """Return the relative degrees, the decoupling matrix and a right inverse of it."""
    found, E = leading_rows(system)
    if noting():
        notes.rank_test(system, found, E)
    if None in found:
        obstacle("With a row of zeros, the rank is not full.")
        raise NoSolutionError(
            f"The system cannot be decoupled: no input reaches output {found.index(None) + 1}."
        )
    degrees = [degree or 0 for degree in found]
    if (N := solve(E, Mat.eye(E.rows))) is None:
        obstacle("So the rank is not full.")
        reason = (
            f"it has {counted(E.rows, 'output')} and only {counted(E.cols, 'input')}"
            if E.cols < E.rows
            else f"for the relative degrees {', '.join(map(str, degrees))}, the rows of the "
            "decoupling matrix are dependent"
        )
        raise NoSolutionError(f"The system cannot be decoupled by state feedback: {reason}.")
    return degrees, E, N


@public("Decoupling")
def decouple(
    sys: SystemLike,
    poles: PolesLike | None = None,
    *,
    sign: Sign = -1,
    assume: ConditionLike | None = None,
) -> Decoupling:
    """Return the feedback u = -Kx + Nv that makes the transfer matrix diag(1/φ₁, ..., 1/φₚ).

    The degree of the monic φᵢ is the relative degree of output i. The loop's other poles cancel
    against the zeros of the plant. The result lists them, and says if one is not stable.

    Parameters
    ----------
    sys : system
    poles : list or polynomial, optional
        A list with the poles or the polynomial of each output, as in `[[-1, -2], [-3]]`, or all the
        poles in one list, which the outputs take in order. By default they are all 0: integrators,
        or delays in discrete time.
    sign : -1 or 1
        With 1, the feedback is u = Kx + Nv.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If the poles do not fit the relative degrees.
    NoSolutionError
        If the rows of the decoupling matrix are dependent.

    Examples
    --------
    >>> import symlti as lt
    >>> design = lt.decouple(lt.ss("[0 1; 0 0]", "[0; 1]", "[a 1]"), [-2])
    >>> design.K.tolist(), design.hidden_modes, design.hidden_stable
    ([[2*a, a + 2]], (-a,), stable iff a > 0)
    """
    system = whole_system(sys, assume)
    wanted = _read_poles(poles, system)
    read_sign(sign)
    if noting():
        note_system(system)
        notes.falb_wolovich(sign)
    degrees, E, N = generically(lambda: _decoupling_matrix(system))
    diagonal = _diagonal(wanted, degrees)
    rows = [p.of_matrix(system.A, system.C[i, :]) for i, p in enumerate(diagonal)]
    F = vstack(system.C[:0, :], *rows)
    K = N @ F
    require_defined(N, K)
    closed = with_feedback(system, K, N)
    hidden = charpoly(closed.A) // math.prod(diagonal, start=Poly(1))
    modes, G = roots_of(hidden), Mat.diagonal([1 / p.value for p in diagonal])
    stable = stable_roots(hidden, system.timebase)
    if noting():
        notes.decoupling_law(system, diagonal, SignedGain(K, sign), E, F, N, closed, G)
        notes.hidden_modes(closed, modes, stable)
    loop, transfer = closed.to_system(), Transfer(G, system.timebase).to_system()
    test = Condition(boolean(stable), subject="stable", noun="the hidden modes are")
    gains = frozen(signed(K, sign)), frozen(N)
    return Decoupling(*gains, loop, transfer, tuple(degrees), tuple(modes), test, sign)
