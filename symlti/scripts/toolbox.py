"""The functions of MATLAB's toolboxes that a script may call, with MATLAB's conventions."""

from __future__ import annotations

import inspect
import operator
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from symlti.analysis.frequency.final_values import dcgain
from symlti.analysis.structure.controllability import rank
from symlti.analysis.time.delays import pade
from symlti.analysis.time.sampling import c2d
from symlti.analysis.time.transition import transition_matrix
from symlti.design.optimal.regulators import lqr
from symlti.design.placement.place import acker
from symlti.errors import AssumptionWarning
from symlti.reading.evaluation.builtins import integer
from symlti.reading.evaluation.grids import Grid, as_scalar
from symlti.reading.grammar.names import words
from symlti.reading.grammar.source import Fault, shorten
from symlti.scripts.system_values import (
    SpaceValue,
    TransferValue,
    grid_of,
    is_system_value,
    shared_period,
    variable_of,
)
from symlti.scripts.toolbox_conversions import OWN_STATES, ConversionCall, as_period, as_row
from symlti.systems.connections import append, feedback
from symlti.systems.timebase import Period
from symlti.variables import s

MAKE_SYSTEMS = words("feedback series parallel append minreal c2d pid pidstd pade filt ss2ss")
_METHODS = {"zoh": "zoh", "tustin": "tustin", "bilin": "tustin", "matched": "matched"}
_NEED_A_SYSTEM = words(
    "evalfr ssdata tfdata zpkdata pole zero ss2ss dcgain minreal feedback series parallel append"
)
_OTHERS = words(
    "tf2ss ss2tf zp2tf cloop c2dm expm ctrb obsv place acker lqr dlqr rank trace polyval sym2poly "
    "numden jacobian diff ord2 zp2ss tf2zp ss2zp zpkdata roots eig pole zero poly2sym deconv"
)
TOOLBOX = MAKE_SYSTEMS | _NEED_A_SYSTEM | _OTHERS


class Toolbox(ConversionCall):
    """One call. The method `_name` gives the results of the function `name`."""

    def results(self) -> list[Any]:
        name = self.node.text
        parts = [part for part in self.node.parts if part.kind != "string"]
        with_roots = 2 if name in ("zp2tf", "zp2ss") else 0
        values = [*map(self.space.stored, parts[:with_roots])]
        values += map(self.space.value, parts[with_roots:])
        method = getattr(self, "_" + name)
        try:
            inspect.signature(method).bind(*values)
        except TypeError:
            raise Fault(f"{name} with these arguments is not supported") from None
        takes_lists = name in MAKE_SYSTEMS and self.count == 2  # [num, den] = series(n1, d1, ...)
        if name in _NEED_A_SYSTEM and not (takes_lists or any(map(is_system_value, values))):
            raise Fault(f"{name} needs a system that the script defines")
        found = method(*values)
        return found if isinstance(found, list) else [found]

    # Connections

    def product(self, left: Grid, right: Grid) -> Grid:
        """Return `left * right`. MATLAB lists the states of the left factor first."""
        if not any(map(is_system_value, (left, right))):
            return self.math.product(left, right)
        if left.is_scalar and right.is_scalar and SpaceValue not in (type(left), type(right)):
            fraction = self.systems.fraction_product(*map(self.systems.fraction, (left, right)))
            return self.systems.ratio(*fraction, shared_period([left, right]))
        found = self._connect(operator.mul, left, right)
        if not (isinstance(found, SpaceValue) and isinstance(left, SpaceValue)):
            return found
        A, B, C, D = (M.to_sympy() for M in found.matrices)
        first = A.rows - left.matrices[0].rows
        order = [*range(first, A.rows), *range(first)]
        return SpaceValue.of(
            list(map(grid_of, (A[order, order], B[order, :], C[:, order], D))), found.dt
        )

    def total(self, a: Grid, b: Grid) -> Grid:
        if not any(map(is_system_value, (a, b))):
            return self.math.broadcast(self.math.add, [a, b])
        if a.is_scalar and b.is_scalar and SpaceValue not in (type(a), type(b)):
            fraction = self.systems.fraction_sum(*map(self.systems.fraction, (a, b)))
            return self.systems.ratio(*fraction, shared_period([a, b]))
        # MATLAB adds a scalar to every entry.
        a, b = (
            self.math.filled(y.rows, y.columns, x.entries[0])
            if type(x) is Grid and x.is_scalar
            else x
            for x, y in ((a, b), (b, a))
        )
        return self._connect(operator.add, a, b)

    def _connect(self, join: Callable[..., Any], *operands: Grid) -> Grid:
        """With a transfer function among them, the result is one: its states are not MATLAB's."""
        shared_period(operands)
        if any(isinstance(x, TransferValue) for x in operands):
            operands = tuple(map(self.systems.transfer, operands))
        return self.systems.call(join, *operands)

    def _series(self, a: Grid, b: Grid, *more: Grid) -> Grid | list[Grid]:
        if len(more) == 2 and self.count == 2:
            return self._as_lists(self.product(self._from_lists(*more), self._from_lists(a, b)))
        self._no_more(more)
        return self.product(b, a)

    def _parallel(self, a: Grid, b: Grid, *more: Grid) -> Grid | list[Grid]:
        if len(more) == 2 and self.count == 2:
            return self._as_lists(self.total(self._from_lists(a, b), self._from_lists(*more)))
        self._no_more(more)
        return self.total(a, b)

    def _no_more(self, more: tuple[Grid, ...]) -> None:
        if more:
            raise Fault(f"{self.node.text} of chosen inputs and outputs is not supported")

    def _append(self, first: Grid, *others: Grid) -> Grid:
        return self._connect(append, first, *others)

    def _feedback(self, a: Grid, b: Grid, *more: Grid) -> Grid | list[Grid]:
        if len(more) > 1 and self.count == 2:
            return self._as_lists(
                self._loop(self._from_lists(a, b), self._from_lists(*more[:2]), *more[2:])
            )
        self._no_more(more[1:])
        return self._loop(a, b, *more)

    def _cloop(self, num: Grid, den: Grid, sign: Grid | None = None) -> list[Grid]:
        return self._as_lists(self._loop(self._from_lists(num, den), as_scalar(1), sign))

    def _loop(self, a: Grid, b: Grid, given: Grid | None = None) -> Grid:
        sign: Any = -1 if given is None else integer(given, "the sign of a loop")
        if sign not in (-1, 1):
            raise Fault("the sign of a loop is -1 or 1")
        if SpaceValue in (type(a), type(b)) or not (a.is_scalar and b.is_scalar):
            return self._connect(lambda a, b: feedback(a, b, sign), a, b)
        (n, d), (m, e), times = (
            self.systems.fraction(a),
            self.systems.fraction(b),
            self.math.multiply,
        )
        den = self.math.add([times([d, e]), times([sp.Integer(-sign), n, m])])
        return self.systems.ratio(times([n, e]), den, shared_period([a, b]))

    # Controllers, delays and sampling

    def _pid(self, *given: Grid) -> Grid:
        if not 1 <= len(given) <= 5:
            raise Fault("pid takes Kp, and perhaps Ki, Kd, Tf and a period")
        Kp, Ki, Kd, Tf, Ts = [*map(self._scalar, given), *[sp.S.Zero] * (5 - len(given))]
        if self.words == ["ts"] and len(given) > 1 and self.node.parts[-2].kind == "string":
            self.words = []
            return self._pid(*given[:-1], *[as_scalar(0)] * (5 - len(given)), given[-1])
        if self.words:
            raise Fault("the options of pid are not supported")
        dt, math, one = as_period(Ts), self.math, sp.S.One
        if dt is True:
            raise Fault("pid needs a period")
        # Forward Euler is MATLAB's default for both the integral and the filter.
        rate = math.multiply([variable_of(dt) - 1, math.reciprocal(Ts)]) if dt else s
        terms = [
            (Ki, rate),
            (math.multiply([Kd, rate]), math.add([math.multiply([Tf, rate]), one])),
        ]
        total = (Kp, one)
        for term in terms:
            total = total if term[0] == 0 else self.systems.fraction_sum(total, term)
        return replace(self.systems.ratio(*total, dt), fraction=None if dt or Tf != 0 else total)

    def _pidstd(
        self, gain: Grid, Ti: Grid | None = None, Td: Grid | None = None, N: Grid | None = None
    ) -> Grid:
        math, Kp = self.math, self._scalar(gain)
        Ki = sp.S.Zero if Ti is None else math.multiply([Kp, math.reciprocal(self._scalar(Ti))])
        lead = sp.S.Zero if Td is None else self._scalar(Td)
        Tf = sp.S.Zero if N is None else math.multiply([lead, math.reciprocal(self._scalar(N))])
        return self._pid(*map(as_scalar, (Kp, Ki, math.multiply([Kp, lead]), Tf)))

    def _pade(self, delayed: Grid, order: Grid | None = None) -> Grid | list[Grid]:
        n = 1 if order is None else integer(order, "the order of pade")

        def approximant(delay: sp.Expr) -> Grid:
            return self.systems.call(lambda _: pade(delay, n), as_scalar(delay), effort=n * n / 4)

        if not is_system_value(delayed):
            return self._as_lists(approximant(self._scalar(delayed)))
        if isinstance(delayed, SpaceValue):
            return delayed

        def rational(entry: sp.Expr) -> sp.Expr:
            delays = {x: -x.exp / s for x in entry.atoms(sp.exp) if x.has(s)}
            return self.math.checked(
                entry.xreplace({x: approximant(T).entries[0] for x, T in delays.items()})
            )

        entries = self.math.each(rational, delayed).entries
        return TransferValue(delayed.rows, delayed.columns, entries, shared_period([delayed]))

    def _c2d(self, system: Grid, second: Grid, third: Grid | None = None) -> Grid | list[Grid]:
        if not is_system_value(system) and third is not None:  # [Ad, Bd] = c2d(A, B, Ts)
            outputs = [self.math.filled(1, system.rows), self.math.filled(1, second.columns)]
            return self._c2dm(system, second, *outputs, third)[:2]
        if not is_system_value(system):
            raise Fault("c2d needs a system that the script defines")
        method: Any = _METHODS.get(self.words[0] if self.words else "zoh")
        if method is None or third is not None or len(self.words) > 1:
            raise Fault(f"c2d with '{shorten((self.words or ['this'])[0])}' is not supported")
        period = self._scalar(second)
        if isinstance(system, SpaceValue) and method != "zoh":
            self.space.source.remark(OWN_STATES, self.node.position)
        return self.systems.call(lambda x: c2d(x, period, method), system, effort=8)

    def _c2dm(self, *given: Grid) -> list[Grid]:
        if len(given) == 3:
            sampled = self._c2d(self._from_lists(*given[:2]), given[2])
            return self._as_lists(sampled) if isinstance(sampled, Grid) else sampled
        if len(given) != 5:
            raise Fault("c2dm takes num, den and a period, or A, B, C, D and a period")
        self._matrices(*given)
        sampled = self._c2d(SpaceValue.of(given[:4], 0), given[4])
        assert isinstance(sampled, SpaceValue)
        return self._ssdata(sampled)[:4]

    def _expm(self, A: Grid) -> Grid:
        (M,) = self._matrices(A)
        return grid_of(self.systems.library([A], lambda: transition_matrix(M, 1), effort=8))

    def _evalfr(self, system: Grid, point: Grid) -> Grid:
        change = {variable_of(shared_period([system])): self._scalar(point)}
        G = self.systems.transfer(system)
        entries = [self.math.substitute(entry, change) for entry in G.entries]
        return Grid(G.rows, G.columns, entries)

    def _dcgain(self, system: Grid) -> Grid:
        def gain() -> sp.Matrix:
            with warnings.catch_warnings():  # the script asks for G(0), whether or not it is stable
                warnings.simplefilter("ignore", AssumptionWarning)
                return sp.Matrix([dcgain(self.systems.ours(system))])

        return grid_of(self.systems.library([system], gain))

    # State feedback

    def _ctrb(self, A: Grid, B: Grid | None = None) -> Grid:
        A, B = self._in_state_space(A).matrices[:2] if B is None else (A, B)
        self._matrices(A, B)
        blocks = [B]
        for _ in range(A.rows - 1):
            blocks.append(self.math.product(A, blocks[-1]))
        return self.math.beside(blocks)

    def _obsv(self, A: Grid, C: Grid | None = None) -> Grid:
        A, C = self._in_state_space(A).matrices[:3:2] if C is None else (A, C)
        self._matrices(A, C)
        return self._ctrb(A.transposed(), C.transposed()).transposed()

    def _acker(self, A: Grid, B: Grid, poles: Grid) -> Grid:
        if B.columns > 1:
            raise Fault(
                "with several inputs the gain is not unique, and MATLAB's is found in floats"
            )
        F, G, wanted = *self._matrices(A, B), self._list(poles)
        return grid_of(self.systems.library([A, B, poles], lambda: acker(F, G, wanted)))

    _place = _acker

    def _lqr(self, *given: Grid, dt: Period = 0) -> list[Grid]:
        if given and is_system_value(given[0]):
            system = self._in_state_space(given[0])
            given, dt = (*system.matrices[:2], *given[1:]), system.dt
        if len(given) not in (4, 5):
            raise Fault(f"{self.node.text} takes A, B, Q, R and perhaps N")
        A, B, Q, R, *N = self._matrices(*given)
        found = self.systems.library(
            given, lambda: lqr(A, B, Q, R, N=N[0] if N else None, dt=dt), 8
        )
        return [grid_of(found.K), grid_of(found.P), as_row(list(found.poles)).transposed()]

    def _dlqr(self, *given: Grid) -> list[Grid]:
        return self._lqr(*given, dt=True)

    # Matrices and symbols

    def _rank(self, A: Grid) -> Grid:
        (M,) = self._matrices(A)
        return as_scalar(self.systems.library([A], lambda: rank(M).value))

    def _trace(self, A: Grid) -> Grid:
        self._matrices(A)
        return as_scalar(self.math.add(A.entries[:: A.columns + 1][: min(A.rows, A.columns)]))

    def _polyval(self, p: Grid, x: Grid) -> Grid:
        written = self.systems.polynomial(self._list(p), 0)
        self._matrices(x)
        return self.math.each(lambda value: self.math.substitute(written, {s: value}), x)

    def _only_symbol(self, grid: Grid) -> sp.Symbol:
        symbols = self._matrices(grid)[0].free_symbols
        if len(symbols) > 1:
            raise Fault(f"{self.node.text} needs its variable to be named")
        return symbols.pop() if symbols else s

    def _sym2poly(self, p: Grid) -> Grid:
        return as_row(self.systems.coefficients(self._scalar(p), self._only_symbol(p)))

    def _poly2sym(self, p: Grid, x: Grid | None = None) -> Grid:
        return self._polyval(p, x or as_scalar(sp.Symbol("x")))

    def _deconv(self, dividend: Grid, divisor: Grid) -> list[Grid]:
        rest, by, math = list(self._list(dividend)), self._list(divisor), self.math
        scale, quotient = math.reciprocal(by[0] if by else sp.S.Zero), []
        for k in range(len(rest) - len(by) + 1):
            quotient.append(math.multiply([rest[k], scale]))
            for j, c in enumerate(by, k):
                rest[j] = math.add([rest[j], math.negate(math.multiply([quotient[-1], c]))])
        return [as_row(quotient or [sp.S.Zero]), as_row(rest)]

    def _numden(self, x: Grid) -> list[Grid]:
        value = self._scalar(x)
        self.math.expand(value)  # for the limit on size
        return list(map(as_scalar, sp.fraction(sp.cancel(value))))

    def _derivative(self, f: sp.Expr, x: sp.Expr) -> sp.Expr:
        if not x.is_Symbol or f.has(sp.Abs):
            raise Fault("a derivative needs a symbol, and a formula with no abs in it")
        self.math.spend(self.math.size(f).nodes * self.math.size(f).depth * 3)
        return self.math.checked(f.diff(x))

    def _jacobian(self, f: Grid, x: Grid) -> Grid:
        rows, columns = self._list(f), self._list(x)
        self.math.reserve(len(rows), len(columns))
        return Grid(
            len(rows), len(columns), [self._derivative(a, b) for a in rows for b in columns]
        )

    def _diff(self, f: Grid, x: Grid | None = None, order: Grid | None = None) -> Grid:
        if not self._matrices(f)[0].free_symbols and (x is None or self._scalar(x).is_number):
            raise Fault("diff of numbers, which takes differences, is not supported")
        if x is not None and order is None and self._scalar(x).is_Integer:
            x, order = None, x
        variable = self._only_symbol(f) if x is None else self._scalar(x)
        for _ in range(1 if order is None else integer(order, "the order of a derivative")):
            self.math.spend(1)
            f = self.math.each(lambda entry: self._derivative(entry, variable), f)
        return f
