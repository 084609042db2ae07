"""The toolbox's functions that give a system in another form, with MATLAB's conventions."""

from __future__ import annotations

from typing import Any, Protocol

import sympy as sp

from symlti.analysis.realization.minimal import minreal
from symlti.reading.evaluation.builtins import flat, integer
from symlti.reading.evaluation.grids import Grid, GridArithmetic, as_scalar
from symlti.reading.grammar.source import Fault, Source
from symlti.reading.grammar.syntax import Node
from symlti.scripts.containers import Roots
from symlti.scripts.script_functions import IN_SCRIPTS
from symlti.scripts.system_values import (
    SpaceValue,
    SystemArithmetic,
    TransferValue,
    is_system_value,
    shared_period,
)
from symlti.systems.timebase import Period

OWN_STATES = "the states of this realization may be ordered or scaled otherwise than in MATLAB"


def as_period(value: sp.Expr) -> Period:
    """Return a sampling period: 0, True for MATLAB's unspecified -1, or its value."""
    if (value.is_negative and value != -1) or value.has(sp.I):
        raise Fault("a sampling period must be positive")
    return True if value == -1 else 0 if value == 0 else value


def as_row(entries: list[sp.Expr]) -> Grid:
    return Grid(1, len(entries), entries)


class Variables(Protocol):
    source: Source
    math: GridArithmetic
    systems: SystemArithmetic

    def value(self, node: Node) -> Grid: ...
    def stored(self, node: Node) -> Any: ...


class ConversionCall:
    """One call, and the checks of its arguments. The method `_name` is the function `name`."""

    def __init__(self, space: Variables, node: Node, count: int = 1) -> None:
        self.space, self.node, self.count = space, node, count
        self.math, self.systems = space.math, space.systems
        self.words = [part.text.lower() for part in node.parts if part.kind == "string"]

    def _matrices(self, *values: Grid) -> list[sp.ImmutableMatrix]:
        if any(map(is_system_value, values)):
            raise Fault(f"{self.node.text} expected a matrix but found a system")
        return [x.to_sympy() for x in values]

    def _scalar(self, value: Grid) -> sp.Expr:
        if self._matrices(value)[0].shape != (1, 1):
            raise Fault(f"{self.node.text} expected one value but found a {value.shape} matrix")
        return value.entries[0]

    def _list(self, value: Grid) -> list[sp.Expr]:
        self._matrices(value)
        return flat(value, f"a list given to {self.node.text}")

    def _from_lists(self, num: Grid, den: Grid) -> TransferValue:
        top, bottom = (self.systems.polynomial(self._list(x), 0) for x in (num, den))
        return self.systems.ratio(top, bottom, 0)

    def _as_lists(self, system: Grid) -> list[Grid]:
        num, den = map(as_row, self.systems.lists(system))
        return [num, self.systems.sampled(den, shared_period([system]))]

    def _in_state_space(self, system: Grid) -> SpaceValue:
        if not is_system_value(system):
            raise Fault(f"{self.node.text} needs a system that the script defines")
        if isinstance(system, TransferValue):
            self.space.source.remark(OWN_STATES, self.node.position)
        return self.systems.space(system)

    def _tf2ss(self, num: Grid, den: Grid) -> list[Grid]:
        self._matrices(num)
        A, *others = self.systems.companion([num.row(i) for i in range(num.rows)], self._list(den))
        return [self.systems.sampled(A, self.systems.period_of(den)), *others]

    def _ss2tf(self, A: Grid, B: Grid, C: Grid, D: Grid, input: Grid | None = None) -> list[Grid]:
        self._matrices(A, B, C, D)
        j = 0 if input is None else integer(input, "the number of the input") - 1
        D = self.math.filled(C.rows, B.columns) if D.entries == [0] else D
        if not 0 <= j < B.columns or (D.rows, D.columns) != (C.rows, B.columns) or not C.rows:
            raise Fault("the sizes given to ss2tf do not fit")
        b = Grid(B.rows, 1, B.column(j))
        outputs = [[A, b, as_row(C.row(i)), as_scalar(D.row(i)[j])] for i in range(C.rows)]
        lists = [self._as_lists(SpaceValue.of(matrices, 0)) for matrices in outputs]
        den = self.systems.sampled(lists[0][1], self.systems.period_of(A))
        return [self.math.stacked([num for num, _ in lists]), den]

    def _zp2tf(self, zeros: object, poles: object, gain: Grid) -> list[Grid]:
        num, den = (self.systems.with_roots(roots, 0) for roots in (zeros, poles))
        num = self.math.multiply([self._scalar(gain), num])
        return self._as_lists(self.systems.ratio(num, den, 0))

    def _zp2ss(self, zeros: object, poles: object, gain: Grid) -> list[Grid]:
        self.space.source.remark(OWN_STATES, self.node.position)
        return self._tf2ss(*self._zp2tf(zeros, poles, gain))

    def _tf2zp(self, num: Grid, den: Grid) -> list[Any]:
        gain = self.math.multiply([self._lead(num), self.math.reciprocal(self._lead(den))])
        return [self._roots(num), self._roots(den), as_scalar(gain)]

    def _ss2zp(self, A: Grid, B: Grid, C: Grid, D: Grid, input: Grid | None = None) -> list[Any]:
        return self._tf2zp(*self._ss2tf(A, B, C, D, input))

    def _zpkdata(self, system: Grid) -> list[Any]:
        return [*self._tf2zp(*self._as_lists(system)), self._period(system)]

    def _lead(self, p: Grid) -> sp.Expr:
        return next((c for c in self._list(p) if c != 0), sp.S.Zero)

    def _roots(self, p: Grid) -> Roots:
        if (lead := self._lead(p)) == 0:
            return Roots([sp.S.One])
        scale, rest = self.math.reciprocal(lead), p.entries[p.entries.index(lead) :]
        return Roots([self.math.multiply([c, scale]) for c in rest])

    def _pole(self, system: Grid) -> Roots:
        if isinstance(system, SpaceValue):
            return self._eig(system.matrices[0])
        return self._roots(self._as_lists(system)[1])

    def _zero(self, system: Grid) -> Roots:
        return self._roots(self._as_lists(system)[0])

    def _eig(self, A: Grid) -> Roots:
        if is_system_value(A):
            return self._pole(A)
        if self.count > 1 or A.rows != A.columns:
            raise Fault("eig needs a square matrix, and MATLAB finds its eigenvectors in floats")
        return Roots(IN_SCRIPTS["poly"].run(self.math, A).entries)

    def _ss2ss(self, system: Grid, T: Grid) -> Grid:
        if not isinstance(system, SpaceValue) or is_system_value(T):
            raise Fault("ss2ss takes a state-space system and a matrix")
        (A, B, C, D), times, back = system.matrices, self.math.product, self.math.inverse(T)
        return SpaceValue.of([times(T, times(A, back)), times(T, B), times(C, back), D], system.dt)

    def _filt(self, num: Grid, den: Grid, period: Grid | None = None) -> Grid:
        dt = True if period is None else as_period(self._scalar(period))
        return self.systems.in_delays(self._list(num), self._list(den), dt or True)

    def _ord2(self, frequency: Grid, damping: Grid) -> list[Grid]:
        if self.count != 2:
            raise Fault("ord2 is supported with two results")
        w, times = self._scalar(frequency), self.math.multiply
        return [
            as_scalar(1),
            as_row([sp.S.One, times([sp.S(2), self._scalar(damping), w]), times([w, w])]),
        ]

    def _ssdata(self, system: Grid) -> list[Grid]:
        A, *others = self._in_state_space(system).matrices
        return [self.systems.sampled(A, shared_period([system])), *others, self._period(system)]

    def _tfdata(self, system: Grid) -> list[Grid]:
        return [*self._as_lists(system), self._period(system)]

    def _period(self, system: Grid) -> Grid:
        dt = shared_period([system])
        return as_scalar(-1 if dt is True else dt)

    def _minreal(self, system: Grid, tolerance: Grid | None = None, _: Grid | None = None) -> Grid:
        if tolerance is not None and tolerance.entries:
            raise Fault("minreal with a tolerance cancels what is not equal, and is not supported")
        if isinstance(system, SpaceValue):
            smaller = self.systems.call(minreal, system)
            assert isinstance(smaller, SpaceValue)
            if smaller.matrices[0].rows == system.matrices[0].rows:
                return system
            self.space.source.remark(OWN_STATES, self.node.position)
            return smaller
        return self.systems.call(lambda G: G, self.systems.transfer(system))
