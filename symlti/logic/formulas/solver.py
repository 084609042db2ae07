"""Z3, for deciding whether a formula has a real solution. The only importer of z3.

The budget counts Z3's own steps, so it runs out at the same place on every machine. A polynomial
that is too large, or on which the budget ran out, is from then on shown to Z3 as a fresh unknown.
That keeps "impossible" a proof, and marks a solution as unconfirmed.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

import sympy as sp

from symlti.algebra.field.generators import ALGEBRAIC_KINDS, Field, Kind
from symlti.logic.formulas import formula as formulas
from symlti.logic.formulas.axioms import axioms, smt_polynomial
from symlti.logic.formulas.formula import Atom, Factor, Formula, factors_of
from symlti.runtime import checkpoint, seconds_left

BUDGET = 150_000  # steps for one question while shortening
PATIENCE = 40  # times that, when a verdict hangs on the answer
_GUARD_SECONDS = 3.0  # a last guard, for the parts of Z3 that count no steps
_MOST_BITS = 3000  # of a coefficient, times the degree: Z3 counts no steps for long arithmetic
# A context is freed only when the next is made, since that is where Ctrl-C is held back.
_latest = threading.local()
_Value = tuple[list[int], int]
_RELATIONS = {
    formulas.NEGATIVE: "<",
    formulas.ZERO: "=",
    formulas.POSITIVE: ">",
    formulas.NONZERO: "distinct",
    formulas.NONNEGATIVE: ">=",
    formulas.NONPOSITIVE: "<=",
}


class GaveUp(Exception):
    """The solver could not say."""


@dataclass
class Witness:
    """A solution. If it is not `real`, it solves only a relaxation of the formula."""

    sign: Callable[[Factor], int | None]
    real: bool
    values: Callable[[], dict[int, sp.Expr]] = field(default=dict)


class Solver:
    """The questions of one call. They share a Z3 context, so none depends on an earlier call."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.patient = False
        self._name = object()  # by which its context is known
        self._hard: set[Factor] = set()
        self._texts: dict[Factor, str] = {}

    def be_patient(self) -> None:
        """Spend more from now on, also on what was given up."""
        self.patient = True
        self._hard.clear()

    def _is_hidden(self, factor: Factor, is_linear_problem: bool) -> bool:
        if factor in self._hard:
            return True
        if is_linear_problem or len(factor.poly) == 1:
            return False
        if factor.bits * factor.degree > _MOST_BITS:
            return True
        if factor.degree == 1:
            return False
        work = len(factor.poly) * factor.degree * max(len(factor.slots) - 1, 1)
        if self.patient:
            return work > 40_000
        return work > 250 or (factor.degree > 4 and len(factor.poly) > 3)

    def solve(self, goal: Formula, wanted: Sequence[Factor]) -> Witness | None:
        """Return a solution that knows the signs of `wanted`, or None if there is none."""
        factors = list(dict.fromkeys([*factors_of(goal), *wanted]))
        is_linear = all(f.plain and f.degree == 1 for f in factors)
        while True:
            shown = [f for f in factors if not self._is_hidden(f, is_linear)]
            slots = sorted(self.field.closure([s for f in shown for s in f.slots]))
            kinds = {slot: self.field.generators[slot].kind for slot in slots}
            parameters = [slot for slot in slots if kinds[slot] is Kind.PARAMETER]
            script = self._script(goal, factors, shown, slots)
            checkpoint()
            with _ctrl_c_deferred():
                answer, signs, values = self._ask(script, wanted, parameters)
            checkpoint()
            if answer == "unsat":
                return None
            if answer == "sat":
                real = shown == factors and all(kind in ALGEBRAIC_KINDS for kind in kinds.values())
                return Witness(signs.get, real, partial(_numbers, values))
            nonlinear = [f for f in shown if f.degree > 1 or not f.plain]
            if not nonlinear:
                raise GaveUp
            self._hard.add(max(nonlinear, key=lambda f: (f.size, f.number)))

    def _script(
        self, goal: Formula, factors: list[Factor], shown: list[Factor], slots: list[int]
    ) -> str:
        lines = [f"(declare-const x{slot} Real)" for slot in slots]
        for f in factors:
            if f not in shown:
                lines.append(f"(declare-const p{f.number} Real)")
                continue
            if f not in self._texts:
                self._texts[f] = smt_polynomial(f.poly)
            lines.append(f"(define-fun p{f.number} () Real {self._texts[f]})")
        lines += [f"(assert {fact})" for fact in (*axioms(self.field, slots), _text(goal))]
        return "\n".join(lines)

    def _ask(
        self, script: str, wanted: Sequence[Factor], parameters: list[int]
    ) -> tuple[str, dict[Factor, int], dict[int, _Value]]:
        """Return Z3's answer and what its model says. No object of Z3's gets out of here."""
        import z3

        if getattr(_latest, "name", None) is not self._name:
            _latest.name, _latest.context = self._name, z3.Context()
        left = seconds_left()
        guard = _GUARD_SECONDS * (4 if self.patient else 1)
        seconds = guard if left is None else max(min(left, guard), 0.001)
        # These settings belong to this solver. Global ones would reach the user's own Z3.
        solver = z3.Tactic("qfnra-nlsat", _latest.context).solver()
        budget = BUDGET * (PATIENCE if self.patient else 1)
        solver.set(rlimit=budget, timeout=int(seconds * 1000), ctrl_c=False, model=True)
        # The tests of the wanted signs are read with the question, and then kept out of it.
        tests = [f"(assert ({op} p{f.number} 0))" for f in wanted for op in "><"]
        try:
            parts = list(z3.parse_smt2_string("".join([script, *tests]), ctx=_latest.context))
            split = len(parts) - len(tests)
            solver.add(parts[:split])
            if (answer := str(solver.check())) != "sat":
                return answer, {}, {}
            model = solver.model()
            holds = [z3.is_true(model.eval(test, True)) for test in parts[split:]]
            values = {
                slot: _value(model.eval(z3.Real(f"x{slot}", _latest.context), True))
                for slot in parameters
            }
        except z3.Z3Exception:
            _latest.name = None
            return "unknown", {}, {}
        return answer, {f: holds[2 * k] - holds[2 * k + 1] for k, f in enumerate(wanted)}, values


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends: Python drops one that lands in a Z3 destructor."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    received: list[tuple[Any, ...]] = []
    signal.signal(signal.SIGINT, lambda *arguments: received.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(*received[0])


def _text(formula: Formula) -> str:
    if isinstance(formula, bool):
        return str(formula).lower()
    if isinstance(formula, Atom):
        product = " ".join(f"p{f.number}" for f in formula.factors)
        return f"({_RELATIONS[formula.signs]} (* 1.0 {product}) 0)"
    return f"({'and' if formula.every else 'or'} {' '.join(map(_text, formula.parts))})"


def _value(number: Any) -> _Value:
    """Return one of Z3's numbers as a polynomial, lowest power first, and which real root it is."""
    if hasattr(number, "poly"):
        return [_integer(c.numerator()) for c in number.poly()], number.index() - 1
    return [-_integer(number.numerator()), _integer(number.denominator())], 0


def _integer(number: Any) -> int:
    return int(Decimal(number.as_string()))  # `int` alone refuses more than 4300 digits


def _numbers(values: dict[int, _Value]) -> dict[int, sp.Expr]:
    return {
        slot: sp.Poly(coefficients[::-1], sp.Symbol("x")).real_roots()[index]
        if len(coefficients) > 2
        else sp.Rational(-coefficients[0], coefficients[1])
        for slot, (coefficients, index) in values.items()
    }
