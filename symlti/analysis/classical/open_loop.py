"""A loop of unity negative feedback, as the three polynomials that its questions need."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, charpoly, det, inverse
from symlti.algebra.real.certified import (
    has_constant_coefficients,
    proved_counts,
    without_common_roots,
)
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.root_location import Counts, count_roots
from symlti.analysis.realization.minimal import least_denominator
from symlti.errors import InputError, NoSolutionError
from symlti.logic import (
    Condition,
    Formula,
    all_of,
    all_vanish,
    answer,
    both,
    either,
    is_branching,
    negation,
    unrecorded,
    zero,
)
from symlti.logic.calls.judge import this_run
from symlti.logic.formulas.region import Region
from symlti.notation import text
from symlti.steps import heading, silently
from symlti.systems.arguments import system_or_transfer, take_assumptions
from symlti.systems.exact import Plant, Transfer
from symlti.systems.models import TransferFunction
from symlti.systems.timebase import TimeBase

T = TypeVar("T")


@dataclass(frozen=True)
class OpenLoop:
    """L = num/den. The roots of `hidden` are modes that L does not show, and no gain moves."""

    num: Poly
    den: Poly
    hidden: Poly
    timebase: TimeBase

    @property
    def order(self) -> int:
        return max(len(self.num.coeffs()), len(self.den.coeffs())) - 1

    @property
    def gain(self) -> Scalar:
        return self.num.value * self.den.value.reciprocal()

    def closed(self, factor: Scalar | int = 1) -> Poly:
        """Return the polynomial of the closed loop, with L multiplied by `factor`."""
        return (self.den + self.num * factor) * self.hidden

    def is_posed(self, factor: Scalar | int = 1) -> Formula:
        """Return the formula that the closed loop has no pole at infinity."""
        closed = (self.den + self.num * factor).coeffs(self.order + 1)
        pairs = enumerate(self.den.coeffs())
        return all_of(either(negation(all_vanish(closed[k:])), zero(c)) for k, c in pairs)

    def stability(self, factor: Scalar | int = 1) -> Formula:
        """Return the formula that the closed loop is well posed and stable. Never asks."""
        return both(self.is_posed(factor), all_stable(self.closed(factor), self.timebase))

    def stable(self) -> Condition:
        found = answer(self.stability(), "stable", noun="the closed loop is")
        # Branches of a sweep may be joined. The record that holds this says where it is valid.
        return replace(found, assuming=sp.true) if is_branching() else found

    def in_lowest_terms(self) -> OpenLoop:
        """Ask whether a pole and a zero meet. If they do, that mode is hidden."""
        num, den = without_common_roots(self.num, self.den)
        if den.written_degree() == self.den.degree():
            return OpenLoop(num, den, self.hidden, self.timebase)
        return OpenLoop(num, den, self.hidden * (self.den.trimmed() // den), self.timebase)

    def to_system(self) -> TransferFunction:
        return Transfer(Mat([[self.gain]]), self.timebase).to_system()


def period_of(timebase: TimeBase) -> sp.Expr:
    """Return the time between samples, which is 1 if it is not stated."""
    return sp.sympify(1 if timebase.period is True else timebase.period)


def root_location(p: Poly, timebase: TimeBase) -> Counts:
    """As `count_roots`, by balls where the coefficients are irrational numbers."""
    stable = boundary = unstable = 0
    for f, power in written_factors(p):
        by_balls = not f.is_rational() and has_constant_coefficients(f)
        if by_balls and (found := proved_counts(f.trimmed(), timebase.discrete)):
            counts = (found[0], 0, found[1])
        else:
            counts = count_roots(f, timebase)
        stable, boundary, unstable = (
            total + count * power
            for total, count in zip((stable, boundary, unstable), counts, strict=True)
        )
    return stable, boundary, unstable


def all_stable(p: Poly, timebase: TimeBase) -> Formula:
    if p.value and has_constant_coefficients(p):
        return not any(root_location(p, timebase)[1:])
    return stable_roots(p, timebase)


def as_fraction_of_polynomials(x: Scalar) -> tuple[Poly, Poly]:
    """Return a numerator and a denominator, which is monic if its leading term is a number."""
    num, den = Poly.fraction(x)
    lead = den.coeffs()[-1]
    return (num * (1 / lead), den * (1 / lead)) if lead.is_constant() else (num, den)


def real_transfer(system: Plant | Transfer, name: str) -> Mat:
    G = (system.transfer() if isinstance(system, Plant) else system).G
    if 0 in G.shape:
        raise InputError(f"{name} has no {'output' if G.cols else 'input'}.")
    if not all(x.is_real() for x in G.flat()):
        raise InputError(f"{name} has complex coefficients, and this needs real ones.")
    return G


def modes_of(system: Plant | Transfer) -> Poly:
    """Return the polynomial of the poles, with the order that it has for generic parameters."""
    if isinstance(system, Plant):
        return charpoly(system.A)
    if system.G.shape == (1, 1):
        return as_fraction_of_polynomials(system.G[0, 0])[1]
    with unrecorded(), silently():
        return least_denominator(system)


def _loop_with(gain: Scalar, modes: Poly, timebase: TimeBase, *, closed: bool = False) -> OpenLoop:
    """Return the loop whose open modes, or closed ones, are the roots of `modes`."""
    num, den = as_fraction_of_polynomials(gain)
    if timebase.discrete and num.written_degree() > den.written_degree():
        raise InputError(
            f"L = {text(gain.to_sympy())} is not causal: it has more zeros than poles."
        )
    shown = den + num if closed else den
    with unrecorded():
        hidden = Poly(1) if modes == shown else Poly.fraction(modes.value / shown.value)[0]
    return OpenLoop(num, den, hidden if hidden.written_degree() else Poly(1), timebase)


@contextmanager
def _in_generic_order() -> Iterator[None]:
    """Read a loop outside the case of a sweep, so that K/(s - 1) keeps its pole at K = 0."""
    with this_run().back_in(Region(this_run().space)) if is_branching() else nullcontext():
        yield


def _square(L: Any) -> tuple[Plant | Transfer, Mat]:
    system = system_or_transfer(L, "L")
    G = real_transfer(system, "L")
    if G.rows != G.cols:
        raise InputError(
            f"L is {G.rows}×{G.cols}, and a loop needs as many outputs as inputs. Give the product "
            "of the plant and the controller, or one entry such as L[0, 0]."
        )
    return system, G


def combined_loop(L: Any, assume: Any) -> tuple[OpenLoop, int]:
    """Return the loop with the gain det(I + L) - 1, and the number of inputs of L."""
    take_assumptions(assume)
    with _in_generic_order():
        system, G = _square(L)
        gain = G[0, 0] if G.rows == 1 else det(Mat.eye(G.rows) + G) - 1
        return _loop_with(gain, modes_of(system), system.timebase), G.rows


def single_loops(L: Any, assume: Any) -> list[OpenLoop]:
    """Return each loop of L, opened while the others are closed."""
    take_assumptions(assume)
    with _in_generic_order():
        return _opened_in_turn(*_square(L))


def _opened_in_turn(system: Plant | Transfer, G: Mat) -> list[OpenLoop]:
    modes = modes_of(system)
    if G.rows == 1:
        return [_loop_with(G[0, 0], modes, system.timebase)]
    difference = Mat.eye(G.rows) + G
    with unrecorded():
        determinant = det(difference)
        sensitivity = None if determinant.is_zero() else inverse(difference)
        if sensitivity is None or any(sensitivity[k, k].is_zero() for k in range(G.rows)):
            raise NoSolutionError(
                "The loops cannot be closed: I + L, or a part of it, is singular."
            )
        gains = [1 / sensitivity[k, k] - 1 for k in range(G.rows)]
    closed = Poly.fraction(determinant * modes.value)[0]
    return [_loop_with(gain, closed, system.timebase, closed=True) for gain in gains]


def loop_by_loop(L: Any, assume: Any, compute: Callable[[OpenLoop], T]) -> T | list[T]:
    """Return the result for a single loop, or a list with one for each of several."""
    loops = single_loops(L, assume)
    if len(loops) == 1:
        return compute(loops[0])
    found = []
    for number, loop in enumerate(loops, 1):
        with heading("Loop @number, with the others closed", number=number):
            found.append(compute(loop))
    return found


def entry_by_entry(G: Mat, compute: Callable[[Scalar], T]) -> list[list[T]]:
    """Return the result for each entry of a transfer matrix. An obstacle names its entry."""

    def of_entry(row: int, column: int) -> T:
        with heading("From input @column to output @row", row=row + 1, column=column + 1):
            try:
                return compute(G[row, column])
            except NoSolutionError as error:
                raise NoSolutionError(
                    f"In the entry [{row}, {column}]: {error} Ask for the others by index, as in "
                    "sys[i, j]."
                ) from None

    return [[of_entry(row, column) for column in range(G.cols)] for row in range(G.rows)]
