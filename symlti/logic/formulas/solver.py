"""Z3, for deciding whether a formula has a real solution. The only importer of z3.

The budget counts Z3's own steps, so it runs out at the same place on every machine. A polynomial
that is too large, or on which the budget ran out, is from then on shown to Z3 as a fresh unknown.
That keeps "impossible" a proof, and marks a solution as unconfirmed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
    """One Z3 context for one call, so that no answer depends on earlier calls."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.patient = False
        self._context: Any = None
        self._hard: set[Factor] = set()
        self._texts: dict[Factor, str] = {}

    def be_patient(self) -> None:
        """Spend more from now on, also on what was given up."""
        self.patient = True
        self._hard.clear()

    def _is_hidden(self, factor: Factor) -> bool:
        if factor in self._hard:
            return True
        if factor.degree == 1 or len(factor.poly) == 1:
            return False
        work = len(factor.poly) * factor.degree * max(len(factor.slots) - 1, 1)
        if self.patient:
            return work > 40_000
        return work > 250 or (factor.degree > 4 and len(factor.poly) > 3)

    def solve(self, goal: Formula, wanted: Sequence[Factor]) -> Witness | None:
        """Return a solution that knows the signs of `wanted`, or None if there is none."""
        factors = list(dict.fromkeys([*factors_of(goal), *wanted]))
        while True:
            shown = [f for f in factors if not self._is_hidden(f)]
            slots = sorted(self.field.closure([s for f in shown for s in f.slots]))
            answer = self._ask(self._script(goal, factors, slots))
            if answer in ("sat", "unsat"):
                return self._witness(wanted, shown == factors, slots) if answer == "sat" else None
            nonlinear = [f for f in shown if f.degree > 1 or not f.plain]
            if not nonlinear:
                raise GaveUp
            self._hard.add(max(nonlinear, key=lambda f: (f.size, f.number)))

    def _script(self, goal: Formula, factors: list[Factor], slots: list[int]) -> str:
        budget = BUDGET * (PATIENCE if self.patient else 1)
        left = seconds_left()
        guard = _GUARD_SECONDS * (4 if self.patient else 1)
        seconds = guard if left is None else max(min(left, guard), 0.001)
        lines = [f"(reset)(set-option :rlimit {budget})(set-option :timeout {int(seconds * 1000)})"]
        lines += [f"(declare-const x{slot} Real)" for slot in slots]
        for f in factors:
            if self._is_hidden(f):
                lines.append(f"(declare-const p{f.number} Real)")
                continue
            if f not in self._texts:
                self._texts[f] = smt_polynomial(f.poly)
            lines.append(f"(define-fun p{f.number} () Real {self._texts[f]})")
        lines += [f"(assert {fact})" for fact in (*axioms(self.field, slots), _text(goal))]
        return "\n".join([*lines, "(check-sat-using qfnra-nlsat)"])

    def _ask(self, script: str) -> str:
        import z3

        checkpoint()
        if self._context is None:
            self._context = z3.Context()
        try:
            answer = str(z3.Z3_eval_smtlib2_string(self._context.ref(), script)).strip()
        except z3.Z3Exception as error:
            self._context, answer = None, str(error)
        if "interrupted from keyboard" in answer:
            raise KeyboardInterrupt
        checkpoint()
        return answer

    def _values(self, terms: list[str]) -> list[Any]:
        if not terms:
            return []
        answer = self._ask(f"(get-value ({' '.join(terms)}))")
        if not answer.startswith("(("):
            raise GaveUp
        return [pair[1] for pair in _parse(answer)]

    def _witness(self, factors: Sequence[Factor], whole: bool, slots: list[int]) -> Witness:
        kinds = {slot: self.field.generators[slot].kind for slot in slots}
        tests = self._values([f"({op} p{f.number} 0)" for f in factors for op in "><"])
        signs = {
            f: (tests[2 * k] == "true") - (tests[2 * k + 1] == "true")
            for k, f in enumerate(factors)
        }
        parameters = [slot for slot in slots if kinds[slot] is Kind.PARAMETER]
        raw = dict(zip(parameters, self._values([f"x{s}" for s in parameters]), strict=True))
        real = whole and all(kind in ALGEBRAIC_KINDS for kind in kinds.values())
        return Witness(signs.get, real, lambda: {slot: _number(x) for slot, x in raw.items()})


def _text(formula: Formula) -> str:
    if isinstance(formula, bool):
        return str(formula).lower()
    if isinstance(formula, Atom):
        product = " ".join(f"p{f.number}" for f in formula.factors)
        return f"({_RELATIONS[formula.signs]} (* 1.0 {product}) 0)"
    return f"({'and' if formula.every else 'or'} {' '.join(map(_text, formula.parts))})"


def _parse(text: str) -> list[Any]:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def _number(tree: Any) -> sp.Expr:
    """Read a value of a model: a fraction, or `(root-obj polynomial k)` counted from 1."""
    if isinstance(tree, str):
        return sp.Symbol("x") if tree == "x" else sp.Rational(tree)
    operator, *parts = tree[0], *map(_number, tree[1:])
    if operator == "root-obj":
        return sp.Poly(parts[0]).real_roots()[int(parts[1]) - 1]
    if operator == "-":
        return -parts[0] if len(parts) == 1 else parts[0] - sp.Add(*parts[1:])
    if operator == "/":
        return parts[0] / parts[1]
    return {"+": sp.Add, "*": sp.Mul, "^": sp.Pow}[operator](*parts)
