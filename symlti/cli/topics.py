"""The questions that the command asks of a problem, and how each answer is put into words."""

from __future__ import annotations

import dataclasses
import warnings
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

import symlti
from symlti.errors import InputError, NoSolutionError, SymltiError
from symlti.logic import Cases, Condition
from symlti.logic.results.points import name_of
from symlti.marking.marker import Outcome
from symlti.notation import assumptions_text, text
from symlti.notation.decimals import in_decimals, needs_decimals
from symlti.report.derivation import Derivation
from symlti.systems.models import StateSpace, TransferFunction
from symlti.values import Record

System = StateSpace | TransferFunction

# A part of the worked solution with more LaTeX than this, some ten pages, is cut to its result.
_LONGEST_DERIVATION = 30_000
_LONGEST_EXACT = 24  # characters of a number that is printed beside its decimals


@dataclass(frozen=True)
class Topic:
    """One public function, with what to call its answer and which matrices it needs."""

    label: str
    function: str
    needs: str = ""
    discrete_only: bool = False
    is_extra: bool = False  # if it cannot be had, the command has still done its work

    @property
    def key(self) -> str:
        return self.label.lower().replace(" ", "_")

    @property
    def title(self) -> str:
        return "Stabilizing gains" if self == _LOOP else getattr(symlti, self.function).title

    def applies_to(self, system: StateSpace) -> bool:
        given = all(getattr(system, name) is not None for name in self.needs)
        return given and (system.is_discrete or not self.discrete_only)


_BIBO = Topic("BIBO stable", "is_bibo_stable", "BC")
_TRANSFER = Topic("transfer function", "tf", "BC")
_GAIN = Topic("gain", "place")
_ROOTS = Topic("poles", "poles", is_extra=True), Topic("zeros", "zeros", is_extra=True)
_MARGINS = Topic("margins", "margins", is_extra=True)
_LOOP = Topic("stabilizing gains", "is_internally_stable", is_extra=True)
PROPERTIES = (
    Topic("controllable", "is_controllable", "B"),
    Topic("reachable", "is_reachable", "B", discrete_only=True),
    Topic("observable", "is_observable", "C"),
    Topic("constructable", "is_constructable", "C", discrete_only=True),
    Topic("output controllable", "is_output_controllable", "BC"),
    Topic("minimal", "is_minimal", "BC"),
    Topic("stable", "is_stable"),
    Topic("Lyapunov stable", "is_lyapunov_stable"),
    _BIBO,
    Topic("stabilizable", "is_stabilizable", "B"),
    Topic("detectable", "is_detectable", "C"),
)


def topics_for(system: System, poles: list[sp.Expr] | None) -> list[Topic]:
    """A transfer function has no states, so a gain comes with the realization that it is for."""
    if isinstance(system, TransferFunction):
        design = [Topic("realization", "ss"), _GAIN] if poles is not None else []
        loop = [] if len(system.matrix) > 1 else [_LOOP] if system.parameters else [_MARGINS, _LOOP]
        degree = Topic("McMillan degree", "mcmillan_degree")
        return [_TRANSFER, _BIBO, degree, *design, *_ROOTS, *loop]
    if poles is not None and system.B is None:
        raise InputError("The problem has poles to place, but no input matrix B.")
    formulas = [Topic("characteristic polynomial", "charpoly"), _TRANSFER]
    found = [topic for topic in (*PROPERTIES, *formulas) if topic.applies_to(system)]
    return found + [_GAIN] * (poles is not None)


@dataclass(frozen=True)
class Answer:
    """What came of a question. `status` is ok, wrong, no solution, error, undecided or timeout."""

    status: str
    text: str
    details: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    value: Any = None


@dataclass(frozen=True)
class Request:
    """A topic for a system. With `claim` it checks an answer, and if `worked` it derives one."""

    topic: Topic
    system: System
    poles: list[sp.Expr] | None = None
    claim: str | None = None
    worked: bool = False
    full: bool = False
    digits: int | None = None

    @property
    def label(self) -> str:
        return f"the derivation for {self.topic.label}" if self.worked else self.topic.label

    def __call__(self) -> Answer:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                answer = self._answer()
            except SymltiError as error:
                answer = self.failure(error)
        return dataclasses.replace(answer, warnings=tuple(str(w.message) for w in caught))

    def failure(self, error: SymltiError) -> Answer:
        if isinstance(error, InputError) and not self.topic.is_extra:
            return Answer("error", f"{self.label}: {error}")
        status = "no solution" if isinstance(error, NoSolutionError) else "undecided"
        return Answer(status, f"{self.label}: {status}. {error}", value=error)

    def _answer(self) -> Answer:
        function = getattr(symlti, self.topic.function)
        further = {_GAIN: [self.poles], _LOOP: [self._free_gain()]}
        arguments = self.system, *further.get(self.topic, ())
        if self.worked:
            return self._checked_for_length(symlti.derive(function, *arguments))
        if self.claim is not None:
            return self._verdict(
                symlti.question(function, *arguments)._outcome(self.claim, self.digits)
            )
        value = function(*arguments)
        if isinstance(value, Condition):
            value = dataclasses.replace(value, aside=None)  # reachability has a line of its own
        words, details = self._described(value)
        assuming = getattr(value, "assuming", self.system.assuming)
        if assuming != self.system.assuming:
            words += f", assuming {assumptions_text(assuming)}"
        return Answer("ok", words, {**details, "assuming": text(assuming)}, value=value)

    def _free_gain(self) -> sp.Symbol:
        taken = set(map(name_of, self.system.parameters))
        names = ("K", "Kc", *(f"K{n}" for n in range(len(taken))))
        return sp.Symbol(next(name for name in names if name not in taken))

    def _checked_for_length(self, work: Derivation) -> Answer:
        if self.full or (len(str(work)) < _LONGEST_DERIVATION > len(work.latex())):
            return Answer("ok", "", value=work)
        return Answer("too long", "")

    def _verdict(self, outcome: Outcome) -> Answer:
        if outcome.error is not None:
            raise outcome.error
        verdict = outcome.verdict
        point = verdict.counterexample
        details = {
            "answer": self.claim,
            "right": verdict.right,
            "verdict": verdict.status,
            "counterexample": None if point is None else {x: text(v) for x, v in point.items()},
        }
        return Answer("ok" if verdict else "wrong", f"{self.label}: {verdict}", details)

    def _described(self, value: Any) -> tuple[str, dict[str, Any]]:
        """Return the line for a person, without the assumptions, and the fields for a script."""
        if isinstance(value, Condition):
            constant = value.expr in (sp.true, sp.false)
            holds = bool(value.expr) if constant else None
            words = value._statement()
            if self.topic == _LOOP:
                words = f"the loop with a gain {self._free_gain()} is {words}"
            return words, {"condition": text(value.expr), "holds": holds}
        if isinstance(value, Cases):
            cases = [{"value": x, "condition": text(c.expr)} for c, x in value]
            listed = [f"{x} if {c._statement()}" if len(value) > 1 else str(x) for c, x in value]
            return f"{self.label}: {'; '.join(listed)}", {"cases": cases}
        if self.topic in _ROOTS:
            words = ", ".join(map(_with_digits, value)) or "none"
            return f"{self.label}: {words}", {"value": [text(x) for x in value]}
        if self.topic == _MARGINS:
            names = ("gain_margin", "phase_margin", "delay_margin")
            gain, phase, delay = (_with_digits(getattr(value, name)) for name in names)
            words = f"gain margin: {gain}; phase margin: {phase} degrees; delay margin: {delay}"
            words += "" if value.stable else "; the unity loop is not stable"
            return words, {name: text(getattr(value, name)) for name in names}
        if isinstance(value, Record):
            parts = [(name, text(part)) for name, part in value._parts()]
        else:
            parts = [("K" if self.topic == _GAIN else "", text(value))]
        words = "; ".join(f"{name} = {part}" if name else part for name, part in parts)
        label = "gain for u = -Kx" if self.topic == _GAIN else self.label
        return f"{label}: {words}", {"value": parts[0][1] if len(parts) == 1 else words}


def _with_digits(x: sp.Expr) -> str:
    if not x.is_number or not needs_decimals(x):
        return text(x)
    exact = f"{text(x)} " if len(text(x)) <= _LONGEST_EXACT and not x.has(sp.CRootOf) else ""
    return f"{exact}≈ {text(in_decimals(x))}"
