"""Routh and Jury tables, and the count of stable, boundary and unstable roots."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

import sympy as sp

from symlti.algebra import Poly, current, scalar
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.root_location import Counts, count_roots
from symlti.analysis.explaining.case_notes import conclude, explaining
from symlti.analysis.tables import counting_notes, routh_jury_notes as notes
from symlti.analysis.tables.table_rows import Repair, epsilon, for_table, full_table, written
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, PeriodLike, PolyLike
from symlti.logic import Cases, Condition, Result, answer, cases_of, execute, public
from symlti.logic.calls.judge import this_run
from symlti.logic.results.points import Point, parameters_in, with_fields_substituted
from symlti.notation import (
    assumptions_latex,
    assumptions_text,
    latex,
    latex_lines,
    latex_words,
    lettering,
    text,
)
from symlti.steps import Display, note, noting, table
from symlti.steps.measured import decimals_if, is_measured
from symlti.systems.arguments import lone_polynomial, take_assumptions
from symlti.systems.matrix_arguments import read_timebase
from symlti.systems.timebase import TimeBase
from symlti.values import stored_in

_NO_COUNT = "The polynomial is zero, so every number is a root."


@stored_in("symlti.analysis.tables")
class RootCounts(tuple[int, ...]):
    """The triple of stable, boundary and unstable roots, which displays what each number is."""

    def __repr__(self) -> str:
        return "{} stable, {} on the boundary, {} unstable".format(*self)

    def _latex_(self) -> str:
        return latex_words(repr(self))


@dataclass(frozen=True, repr=False)
class RootTable(Result):
    """What the tables of Routh and Jury share."""

    polynomial: sp.Expr
    variable: sp.Symbol
    rows: tuple[tuple[sp.Expr, ...], ...]
    remarks: tuple[str, ...]
    stable: Condition
    counts: Counts | None

    discrete: ClassVar[bool]

    @property
    def first_column(self) -> tuple[sp.Expr, ...]:
        """The entries whose signs decide."""
        return tuple(row[0] for row in self.rows)

    def _substituted(self, point: Point) -> RootTable:
        if self.variable in point:
            raise InputError(f"{self.variable} is no parameter. Put it into .polynomial.")
        new = with_fields_substituted(self, point)
        if new.counts is not None or set(parameters_in(new.polynomial)) - {new.variable}:
            return new
        counts = execute(
            lambda: count_roots(Poly(scalar(new.polynomial, new.variable)), TimeBase(new.discrete))
        )
        return replace(new, counts=counts)

    def _grid(self) -> Display:
        return table(self.rows, [self.variable**k for k in reversed(range(len(self.rows)))])

    def _sentences(self) -> list[str]:
        if self.counts is None:
            return list(self.remarks)
        return [*self.remarks, f"roots: {RootCounts(self.counts)}"]

    def _parts(self) -> list[tuple[str, Any]]:
        return [("stable", self.stable)]  # a derivation has worked out the table when it says this

    def __str__(self) -> str:
        with decimals_if(is_measured(self.polynomial)):
            return self._as_text()

    def _latex_(self) -> str:
        with decimals_if(is_measured(self.polynomial)):
            return self._typeset()

    def _as_text(self) -> str:
        with lettering({}):
            grid = str(self._grid())
        lines = [self._caption(), grid, *self._sentences(), self.stable._statement()]
        if self.assuming is not sp.true:
            lines.append(f"the table assumes {assumptions_text(self.assuming)}")
        return "\n".join(lines)

    def _typeset(self) -> str:
        lines = [latex_words(self._caption()), latex(self._grid())]
        lines += [line for words in self._sentences() for line in latex_lines(words)]
        lines.append(self.stable._latex_statement())
        if self.assuming is not sp.true:
            lines.append(rf"\text{{the table assumes }} {assumptions_latex(self.assuming)}")
        return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


@dataclass(frozen=True, repr=False)
class RouthTable(RootTable):
    """Routh's table. Each change of sign in the first column is a root in the right half plane.

    Attributes
    ----------
    polynomial, variable : sympy expression
    rows : tuple of tuples
        From the highest power down, with nothing scaled. They may hold a small positive `epsilon`.
    remarks : tuple of str
        What was done about each zero pivot or zero row.
    stable : Condition
        As from `is_hurwitz`. It is exact also where the table does not hold.
    counts : tuple or None
        The numbers of stable, boundary and unstable roots, if there are no parameters.
    assuming : sympy boolean
        The user's assumptions, and that no other entry of the first column is zero.
    """

    discrete = False

    def _caption(self) -> str:
        return "Routh table: each change of sign in the first column is an unstable root"


@dataclass(frozen=True, repr=False)
class JuryTable(RootTable):
    """Jury's table. Each negative entry of the first column is a root outside the unit circle.

    The attributes are those of `RouthTable`. The reversed rows are not stored.
    """

    discrete = True

    def _caption(self) -> str:
        return "Jury table: each negative entry of the first column is an unstable root"


R = TypeVar("R", bound=RootTable)


def _remark(repair: Repair, timebase: TimeBase) -> str:
    with lettering({}):
        x, small = text(timebase.variable), text(epsilon())
    start = f"row {x}^{repair.degree}"
    if repair.kind == "zero row":
        return f"{start} was zero: it is the derivative of the row above"
    if repair.kind == "shift":
        return f"{start} began with zero: it was added to itself, moved left"
    if timebase.discrete:
        return f"{start} began with zero: the row above it is changed by a small {small} > 0"
    return f"{start} began with zero: that is replaced by a small {small} > 0"


def _nonzero_polynomial(p: Any, usual: TimeBase) -> tuple[Poly, TimeBase]:
    exact, timebase = lone_polynomial(p, usual)
    if not exact.value and this_run().needs() is True:  # on a branch of sweep, it is one case
        raise InputError("p is zero. It must have a coefficient that is not.")
    return exact, timebase


def _table(kind: type[R], p: Any, assume: Any) -> R:
    take_assumptions(assume)
    given, timebase = _nonzero_polynomial(p, TimeBase(kind.discrete))
    if not given.value.is_real():
        raise InputError(
            f"The table needs real coefficients, and p = {text(given.to_sympy())} has complex "
            "ones. root_counts, is_hurwitz and is_schur take those."
        )
    formula = stable_roots(given, timebase)
    stable = answer(formula, "Schur" if timebase.discrete else "Hurwitz", noun="the polynomial is")
    exact = given.trimmed()
    if not exact.value:
        raise NoSolutionError(_NO_COUNT)
    start = for_table(exact, timebase)
    found = full_table(start, timebase)
    if noting():
        note("The polynomial is", notes.name(exact))
        shown = counting_notes.whole_table(notes.table_start(exact, timebase), found, timebase)
        notes.spot_checks(exact, formula)
        conclude(stable, "So the polynomial is", shown)
    constant = all(c.is_constant() for c in exact.coeffs())
    return kind(
        exact.to_sympy(),
        current().variable,
        tuple(map(written, found.rows)),
        tuple(_remark(repair, timebase) for repair in found.repairs),
        stable,
        count_roots(exact, timebase) if constant else None,
    )


@public("Routh table")
def routh(p: PolyLike, *, assume: ConditionLike | None = None) -> RouthTable:
    """Return Routh's table of a real polynomial, with the condition that it is Hurwitz.

    A zero row becomes the derivative of the auxiliary polynomial above it. A zero pivot becomes a
    small positive `epsilon`. Where that could miscount (the rows have a common factor, or hold an
    `epsilon` already), the row is multiplied by 1 + (-s²)ᵏ. `sweep` gives the tables at the
    parameter values where a pivot vanishes.

    Parameters
    ----------
    p : polynomial
        Text, an expression, or the coefficients from the highest power down.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `p` is zero or has complex coefficients.

    Examples
    --------
    >>> import symlti as lt
    >>> table = lt.routh("s^3 + 3s^2 + 2s + K")
    >>> table.first_column
    (1, 3, 2 - K/3, K)
    >>> table.stable
    Hurwitz iff 0 < K < 6
    """
    return _table(RouthTable, p, assume)


@public("Jury table")
def jury(p: PolyLike, *, assume: ConditionLike | None = None) -> JuryTable:
    """Return Jury's table of a real polynomial, with the condition that it is Schur.

    From a row a₀ … aₘ, highest power first, the next is aⱼ - (aₘ/a₀) aₘ₋ⱼ. The polynomial is made
    monic unless the sign of its leading coefficient is known. A zero row becomes the derivative of
    the row above, and at a zero pivot that row is changed by a small `epsilon`. The parameters
    are those of `routh`.

    Examples
    --------
    >>> import symlti as lt
    >>> table = lt.jury("2z^2 + K z + 1")
    >>> table.rows[1]
    (3/2, K/2)
    >>> table.stable
    Schur iff -3 < K < 3
    """
    return _table(JuryTable, p, assume)


@public("Location of the roots")
def root_counts(
    p: PolyLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> Cases[Counts]:
    """Return the numbers of (stable, boundary, unstable) roots, with multiplicity, as `Cases`.

    The boundary is the imaginary axis, or the unit circle for a polynomial in `z`. The degree may
    drop. Where `p` is the zero polynomial, the value is a `NoSolutionError`.

    Parameters
    ----------
    p : polynomial
        Text, an expression, or the coefficients from the highest power down. They may be complex.
    dt : 0, True or a period, optional
        Chooses the boundary, whatever the variable is called.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> lt.root_counts("s^2 + a*s + 1")
    ⎧ 2 stable, 0 on the boundary, 0 unstable  if a > 0
    ⎨ 0 stable, 0 on the boundary, 2 unstable  if a < 0
    ⎩ 0 stable, 2 on the boundary, 0 unstable  if a = 0
    >>> lt.root_counts("s^2 - 1") == (1, 0, 1)
    True
    """
    take_assumptions(assume)
    exact, timebase = _nonzero_polynomial(p, read_timebase(dt))
    if dt is None:
        timebase = TimeBase(timebase.variable.name == "z", timebase.variable)

    def count() -> Any:
        if exact.is_zero():
            return NoSolutionError(_NO_COUNT)
        return RootCounts(count_roots(exact, timebase))

    cases = cases_of(count)
    if explaining(cases):
        note(
            "A root is stable if it lies @inside. The polynomial is",
            notes.name(exact),
            inside=timebase.region,
        )
        counting_notes.counting(exact, timebase)
        conclude(cases, "So the roots are")
    return cases
