"""Systems as values in a script, and MATLAB's arithmetic on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import sympy as sp

from symlti.errors import LimitError, SymltiError
from symlti.reading.evaluation.builtins import flat
from symlti.reading.evaluation.grids import Grid, GridArithmetic, as_scalar
from symlti.reading.grammar.source import Excess, Fault
from symlti.runtime import checkpoint
from symlti.scripts.containers import Roots
from symlti.systems.building import ss, tf
from symlti.systems.models import StateSpace, TransferFunction
from symlti.systems.timebase import Period, TimeBase
from symlti.variables import s, z

T = TypeVar("T")
Fraction: TypeAlias = tuple[sp.Expr, sp.Expr]
DELAY = "the system has a delay, which is not rational. Approximate it with pade"


@dataclass
class TransferValue(Grid):
    """A transfer matrix, whose entries are in s or z.

    With one entry, `fraction` is MATLAB's numerator and denominator, in which nothing cancels.
    """

    dt: Period = 0
    fraction: Fraction | None = None


@dataclass
class SpaceValue(Grid):
    """A state-space system. It has the shape of its transfer matrix, and no entries."""

    matrices: tuple[Grid, ...] = ()
    dt: Period = 0

    @staticmethod
    def of(matrices: Sequence[Grid], dt: Period) -> SpaceValue:
        return SpaceValue(matrices[2].rows, matrices[1].columns, [], tuple(matrices), dt)


def is_system_value(value: object) -> bool:
    return isinstance(value, (TransferValue, SpaceValue))


def variable_of(dt: Period) -> sp.Symbol:
    return TimeBase(dt).variable


def grid_of(M: sp.MatrixBase) -> Grid:
    return Grid(M.rows, M.cols, list(M))


def has_delay(grid: Grid) -> bool:
    return any(x.has(s) for entry in set(grid.entries) for x in entry.atoms(sp.exp))


def shared_period(values: Sequence[Grid]) -> Period:
    """A continuous gain fits any time base, and a period that is left open fits any period."""
    bases = {
        TimeBase(x.dt)
        for x in values
        if isinstance(x, (TransferValue, SpaceValue)) and (x.dt != 0 or not _is_static(x))
    }
    periods = [base.period for base in bases if base.period is not True]
    if len(periods) > 1 or len({base.discrete for base in bases}) > 1:
        raise Fault("this mixes different time bases")
    return periods[0] if periods else True if bases else 0


def _is_static(x: Grid) -> bool:
    if isinstance(x, SpaceValue):
        return not x.matrices[0].rows
    return not any(entry.has(s) for entry in set(x.entries))


class SystemArithmetic:
    """Conversions and connections, within the limit on work of one script."""

    def __init__(self, math: GridArithmetic) -> None:
        self.math = math
        self._sampled: dict[int, tuple[Grid, Period]] = {}

    def sampled(self, part: Grid, dt: Period) -> Grid:
        """Note that this very matrix or list is the A or the denominator of a system."""
        if dt != 0:
            self._sampled[id(part)] = part, dt
        return part

    def period_of(self, part: object) -> Period:
        return self._sampled[id(part)][1] if id(part) in self._sampled else 0

    def library(self, values: Sequence[Grid], compute: Callable[[], T], effort: float = 1) -> T:
        """Call our own functions, once the size of their arguments shows that they are quick."""
        grids = [M for x in values for M in (x.matrices if isinstance(x, SpaceValue) else (x,))]
        sizes = [self.math.size(entry) for M in grids for entry in M.entries]
        order = max([1, *(M.rows for M in grids), *(size.degree for size in sizes)])
        atoms = [frozenset(range(32)) if size.atoms is None else size.atoms for size in sizes]
        symbols = len(frozenset().union(*atoms) - {s, z})
        length = sum(min(size.terms, 3 * size.nodes) * (1 + size.bits / 200) for size in sizes)
        self.math.spend(effort * (100 + length * order * min(order, 4) ** min(symbols / 2, 4) / 4))
        try:
            return compute()
        except SymltiError as error:
            checkpoint()  # the user's own time limit is no fault of this line
            kind = Excess if isinstance(error, LimitError) else Fault
            raise kind(str(error)[:1].lower() + str(error)[1:].rstrip(".")) from None

    def ours(self, x: Grid) -> StateSpace | TransferFunction:
        if isinstance(x, SpaceValue):
            A, B, C, D = (M.to_sympy() for M in x.matrices)
            return ss(A, B, C, D, x.dt)
        if has_delay(x):
            raise Fault(DELAY)
        return tf(x.to_sympy(), dt=x.dt if isinstance(x, TransferValue) else None)

    def call(self, function: Callable[..., Any], *systems: Grid, effort: float = 1) -> Grid:
        """Apply one of our functions to systems, and return the system that it gives."""
        result = self.library(systems, lambda: function(*map(self.ours, systems)), effort)
        if isinstance(result, StateSpace):
            return SpaceValue.of([grid_of(getattr(result, x)) for x in "ABCD"], result.dt)
        rows, columns = result.shape
        return TransferValue(rows, columns, list(map(self.math.checked, result.matrix)), result.dt)

    def ratio(self, num: sp.Expr, den: sp.Expr, dt: Period) -> TransferValue:
        entry = self.math.multiply([num, self.math.reciprocal(den)])
        return TransferValue(1, 1, [entry], dt, (num, den))

    def polynomial(self, coefficients: Sequence[sp.Expr], dt: Period) -> sp.Expr:
        math, x = self.math, variable_of(dt)
        powers = enumerate(coefficients[::-1])
        return math.add([math.multiply([c, math.power(x, sp.Integer(k))]) for k, c in powers])

    def with_roots(self, roots: object, dt: Period) -> sp.Expr:
        """Return the monic polynomial with these roots."""
        if isinstance(roots, Roots):
            return self.polynomial(roots.coefficients, dt)
        if type(roots) is not Grid:
            raise Fault("expected a list of roots")
        math, x = self.math, variable_of(dt)
        return math.multiply([math.add([x, math.negate(r)]) for r in flat(roots, "the roots")])

    def in_delays(self, num: list[sp.Expr], den: list[sp.Expr], dt: Period) -> TransferValue:
        """Return the ratio of two polynomials in 1/z, whose lists begin with the constant."""
        length = max(len(num), len(den))
        top, bottom = (self.polynomial(p + [sp.S.Zero] * (length - len(p)), dt) for p in (num, den))
        return self.ratio(top, bottom, dt)

    def transfer(self, x: Grid) -> TransferValue:
        if isinstance(x, SpaceValue):
            x = self.call(tf, x)
        return x if isinstance(x, TransferValue) else TransferValue(x.rows, x.columns, x.entries)

    def fraction(self, x: Grid) -> Fraction:
        """Return MATLAB's numerator and denominator of a system with one input and one output."""
        if not x.is_scalar:
            raise Fault("this needs a system with one input and one output")
        if isinstance(x, TransferValue) and x.fraction:
            return x.fraction
        if not is_system_value(x):
            return x.entries[0], sp.S.One
        variable = variable_of(shared_period([x]))
        num, den = self.transfer(x).entries[0].as_numer_denom()
        if isinstance(x, SpaceValue):
            A = x.matrices[0]
            pencil = self.math.product(as_scalar(variable), self.math.identity(A.rows, A.rows))
            negated = self.math.each(self.math.negate, A)
            modes = self.math.determinant(self.math.broadcast(self.math.add, [pencil, negated]))
            top = self.library([x], lambda: tf(num * modes / den, dt=x.dt).expr)
            return top, modes
        lead = self.coefficients(den, variable)[0]
        return num / lead, den / lead

    def coefficients(self, p: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
        """Return those of a polynomial, from the highest power down."""
        if not p.is_polynomial(variable):
            raise Fault(DELAY if has_delay(as_scalar(p)) else "this is not a polynomial")
        terms: dict[int, list[sp.Expr]] = {}
        for term in sp.Add.make_args(self.math.expand(p)):
            c, power = term.as_coeff_exponent(variable)
            terms.setdefault(int(power), []).append(c)
        self.math.reserve(1, max(terms) + 1)
        return [self.math.add(terms.get(k, [sp.S.Zero])) for k in range(max(terms), -1, -1)]

    def lists(self, x: Grid) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """Return the coefficients of the numerator and the denominator, at equal length."""
        variable = variable_of(shared_period([x]))
        num, den = (self.coefficients(p, variable) for p in self.fraction(x))
        length = max(len(num), len(den))
        return [sp.S.Zero] * (length - len(num)) + num, [sp.S.Zero] * (length - len(den)) + den

    def companion(self, nums: Sequence[list[sp.Expr]], den: list[sp.Expr]) -> list[Grid]:
        """Return MATLAB's `tf2ss`: the coefficients are in the first row, and B is e₁."""
        math = self.math
        den = den[next((k for k, c in enumerate(den) if c != 0), len(den)) :]
        if not den or any(c != 0 for num in nums for c in num[: -len(den)]):
            raise Fault("this transfer function is not proper, so it has no state-space form")
        n, scale = len(den) - 1, math.reciprocal(den[0])
        first = [math.multiply([sp.S.NegativeOne, c, scale]) for c in den[1:]]
        rows = [
            [math.multiply([c, scale]) for c in ([sp.S.Zero] * n + num)[-n - 1 :]] for num in nums
        ]
        A = Grid(n, n, first + math.identity(max(n - 1, 0), n).entries)
        C = [
            math.add([c, math.multiply([row[0], a])])
            for row in rows
            for c, a in zip(row[1:], first, strict=True)
        ]
        D = Grid(len(rows), 1, [row[0] for row in rows])
        return [A, math.identity(n, 1), Grid(len(rows), n, C), D]

    def space(self, x: Grid) -> SpaceValue:
        if isinstance(x, SpaceValue):
            return x
        if x.is_scalar:
            num, den = self.lists(x)
            return SpaceValue.of(self.companion([num], den), shared_period([x]))
        found = self.call(ss, self.transfer(x))
        assert isinstance(found, SpaceValue)
        return found

    def fraction_sum(self, a: Fraction, b: Fraction) -> Fraction:
        add, times = self.math.add, self.math.multiply
        if a[1] == b[1]:
            return add([a[0], b[0]]), a[1]
        return add([times([a[0], b[1]]), times([b[0], a[1]])]), times([a[1], b[1]])

    def fraction_product(self, a: Fraction, b: Fraction) -> Fraction:
        return self.math.multiply([a[0], b[0]]), self.math.multiply([a[1], b[1]])
