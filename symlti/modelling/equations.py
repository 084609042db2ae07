"""Differential and difference equations: their sides, and which signals are the unknowns."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symlti.errors import InputError, quoted
from symlti.modelling.spellings import Signal, StandIns, model_reader, plain_name, signal_name
from symlti.notation import natural_key

_USUAL_INPUT, _USUAL_OUTPUT = re.compile(r"u(_?\d+|_\w+)?"), re.compile(r"y(_?\d+|_\w+)?")
_NAMES = re.compile(r"[\s,;\[\]]*(?:\\?[^\W\d][\w{}]*(?:[\s,;\[\]]+|$))*")

Sides = list[tuple[sp.Expr, sp.Expr]]


@dataclass
class Equations:
    """Equations in plain symbols, each of which stands for a derivative or a sample of a signal."""

    sides: Sides
    signals: StandIns
    unknowns: list[str]
    inputs: list[str]
    outputs: list[tuple[str, sp.Expr]]  # the name, which may be empty, and the formula
    discrete: bool | None

    def terms(self, *exprs: sp.Expr) -> dict[sp.Symbol, Signal]:
        """Return the stand-ins that occur in the expressions."""
        symbols = sp.Tuple(*exprs).free_symbols
        return {x: term for x, term in self.signals.terms.items() if x in symbols}

    def output_names(self) -> list[str]:
        """Return the names that were given. A signal keeps its own, and a formula gets a y."""
        names: list[str] = []
        taken = {*self.signals.names, *(name for name, _ in self.outputs)}
        for i, (name, formula) in enumerate(self.outputs, 1):
            if not name and formula in self.signals.terms:
                name = signal_name(*self.signals.terms[formula], self.discrete)
            if not name or name in names:
                name = output_name(i, len(self.outputs), taken)
            names.append(name)
        return names


def output_name(number: int, count: int, taken: Collection[str]) -> str:
    """Return y, or y1, y2, ... for several, unless a signal has that name."""
    names = (f"{stem}{number}" if count > 1 else stem for stem in ("y", "h", "out"))
    return next((name for name in names if name not in taken), f"output{number}")


def is_equations(value: Any) -> bool:
    """Say whether this is one equation or a list of them, and not a list of right sides."""
    members = value if isinstance(value, (list, tuple)) else [value]
    return any(isinstance(x, sp.Eq) or (isinstance(x, str) and "=" in x) for x in members)


def read_equations(
    given: Any,
    inputs: Any,
    outputs: Any,
    discrete: bool | None,
    *,
    may_be_input: Callable[[str], bool] = lambda name: True,
    check: Callable[[Equations, sp.Expr], object] = lambda found, expr: None,
    keyword: str = "inputs",
) -> Equations:
    """Read one equation or several, and sort their signals into unknowns and inputs.

    Unless the inputs are named, a name that is a term by itself is one if `may_be_input` agrees.
    `check` may refuse an equation before it is counted. `keyword` is how the caller names inputs.
    """
    try:
        return _read(given, inputs, outputs, discrete, may_be_input, check, keyword)
    except InputError:
        # Between signals a space parts two outputs. After a parameter, as in "k x", it multiplies.
        if len(listed_names(outputs) or ()) > 1 and len(entries_of(outputs)) == 1:
            with suppress(InputError):
                return _read(given, inputs, [outputs], discrete, may_be_input, check, keyword)
        raise


def _read(
    given: Any,
    inputs: Any,
    outputs: Any,
    discrete: bool | None,
    may_be_input: Callable[[str], bool],
    check: Callable[[Equations, sp.Expr], object],
    keyword: str,
) -> Equations:
    signals, named_inputs = StandIns(), read_names(inputs, keyword)
    wanted = _output_formulas(outputs)
    named_outputs = [plain_name(x) for _, x in wanted if isinstance(x, str) and _is_name(x)]
    named = [*(named_inputs or ()), *named_outputs]
    sides = _sides(given, signals, discrete, named)
    if len(signals.kinds) > 1 or (discrete is not None and signals.kinds - {discrete}):
        raise InputError(
            "The equations and dt must all be in one time base: derivatives such as y' in "
            "continuous time, or samples such as y(k + 1) in discrete time."
        )
    found = Equations(sides, signals, [], [], [], next(iter(signals.kinds), discrete))
    _mark_bare_signals(found, named, usual_inputs=named_inputs is None)
    if named_inputs is None:
        found.sides = [_with_forcing(found, *pair, may_be_input) for pair in found.sides]
    for left, right in found.sides:
        check(found, left - right)
    rows = [found.terms(left - right).values() for left, right in found.sides]
    present = [name for name in signals.names if any(x == name for row in rows for x, _ in row)]
    for name in named:
        if name not in present:
            raise InputError(f"{name} is named as a signal, but it is not in the equations.")
    if named_inputs is None:
        named_inputs = _guess_inputs(found.sides, signals, present, named_outputs, keyword)
    # Each unknown takes the place of the first equation that holds its highest term.
    terms = sorted((-order, i, name) for i, row in enumerate(rows) for name, order in row)
    places = {name: (i, natural_key(name)) for _, i, name in reversed(terms)}
    found.inputs = named_inputs
    found.unknowns = sorted(set(present) - set(named_inputs), key=places.__getitem__)
    if len(found.unknowns) != len(rows):
        raise InputError(
            f"There must be one equation for each unknown, and there are {len(rows)} for "
            f"{', '.join(found.unknowns) or 'none'}. Say which signals are given, as in "
            f'{keyword}="F".'
        )
    usual = [name for name in found.unknowns if _USUAL_OUTPUT.fullmatch(name)]
    wanted = wanted or [("", name) for name in usual or found.unknowns]
    found.outputs = [_output(found, name, formula) for name, formula in wanted]
    return found


def _mark_bare_signals(found: Equations, named: list[str], usual_inputs: bool) -> None:
    """Give a stand-in to each signal that is written with no derivative and no time."""
    signals = found.signals
    alone = [left for left, _ in found.sides if left.is_Symbol and left not in signals.terms]
    known = {*signals.names, *named, *(plain_name(x.name) for x in alone)}
    bare = {
        symbol: signals.stand_in(symbol.name, 0)
        for symbol in sorted(sp.Tuple(*found.sides).free_symbols - set(signals.terms), key=str)
        if plain_name(symbol.name) in known
        or _USUAL_OUTPUT.fullmatch(symbol.name)
        or (usual_inputs and _USUAL_INPUT.fullmatch(symbol.name))
    }
    found.sides = [(left.xreplace(bare), right.xreplace(bare)) for left, right in found.sides]


def _with_forcing(
    found: Equations, left: sp.Expr, right: sp.Expr, may_be_input: Callable[[str], bool]
) -> tuple[sp.Expr, sp.Expr]:
    """Take the F of m x'' + k x = F for a signal: all that is left over, and nowhere else."""
    rest, others = (left - right).as_independent(*found.signals.terms, as_Add=True)
    lone = rest.as_coeff_Mul()[1]
    is_new = lone.is_Symbol and not others.has(lone) and lone.name not in found.signals.times
    if not (is_new and may_be_input(lone.name)):
        return left, right
    change = {lone: found.signals.stand_in(lone.name, 0)}
    return left.xreplace(change), right.xreplace(change)


def _sides(given: Any, signals: StandIns, discrete: bool | None, named: list[str]) -> Sides:
    members = list(given) if isinstance(given, (list, tuple, sp.MatrixBase)) else [given]
    pairs: list[tuple[Any, Any]] = []
    for member in members:
        if isinstance(member, str):
            pairs += map(_halves, _lines(signals.marked(member, discrete)))
        elif isinstance(member, (sp.Eq, sp.Expr)):
            both = member.args if isinstance(member, sp.Eq) else (member, sp.S.Zero)
            pairs.append((signals.from_sympy(both[0]), signals.from_sympy(both[1])))
        else:
            raise InputError(
                "An equation is text such as \"y'' + 2y = u\", or a sympy Eq, not a value of type "
                f"{type(member).__name__}."
            )
    if not pairs:
        raise InputError("There are no equations: the argument is empty.")
    read = model_reader([*signals.names, *named], pairs).expression
    return [
        (
            read(left, f"the left side of equation {i}"),
            read(right, f"the right side of equation {i}"),
        )
        for i, (left, right) in enumerate(pairs, 1)
    ]


def _lines(source: str) -> list[str]:
    lines = re.split(r"[;\n]|\\\\|,(?=[^,=]*=)", source.replace("$", "").replace("&", ""))
    return [line for line in lines if line.strip()]


def _halves(line: str) -> tuple[str, str]:
    halves = re.split("==?", line)
    if len(halves) != 2:
        raise InputError(f"Each equation needs one equals sign, and one has {len(halves) - 1}.")
    return halves[0], halves[1]


def _is_name(written: str) -> bool:
    return _NAMES.fullmatch(written) is not None and len(_listed(written)) == 1


def _listed(written: str) -> list[str]:
    return re.findall(r"[^\s,;\[\]]+", written)


def listed_names(value: Any) -> list[str] | None:
    """Return the names in text that is nothing but a list of them."""
    if isinstance(value, str) and _NAMES.fullmatch(value):
        return list(map(plain_name, _listed(value)))
    return None


def entries_of(value: Any) -> list[Any]:
    """Return the members of a list, or the parts of text between its outer commas."""
    if not isinstance(value, str):
        return list(value) if isinstance(value, (list, tuple, sp.MatrixBase)) else [value]
    body = value.strip()
    body = body[1:-1] if body[:1] == "[" and body[-1:] == "]" else body
    parts, depth = [""], 0
    for letter in body:
        depth += (letter in "([{") - (letter in ")]}")
        if letter in ",;\n" and not depth:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts if part.strip()]


def read_names(value: Any, argument: str) -> list[str] | None:
    if value is None:
        return None
    members = _listed(value) if isinstance(value, str) else entries_of(value)
    names = [x if isinstance(x, str) else getattr(x, "name", None) for x in members]
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise InputError(
            f"{argument} must list different names of signals, and is {quoted(value)}."
        )
    return [plain_name(str(name)) for name in names]


def _output_formulas(outputs: Any) -> list[tuple[str, Any]]:
    """Return the name of each output, if it is given one as in `e = x1 - x2`, and its formula."""
    found = []
    for member in [] if outputs is None else listed_names(outputs) or entries_of(outputs):
        if isinstance(member, str):
            name, _, formula = member.rpartition("=")
            found.append((plain_name(name.strip()), formula.strip()))
        elif isinstance(member, sp.Expr):
            is_signal = member.is_Symbol or (
                isinstance(member, AppliedUndef) and member.args[0].is_Symbol
            )
            found.append(("", member.name if is_signal else member))
        else:
            raise InputError(
                "An output is the name of a signal, or a formula in the signals, and not a value "
                f"of type {type(member).__name__}."
            )
    return found


def _output(found: Equations, name: str, formula: Any) -> tuple[str, sp.Expr]:
    signals, known = found.signals, [*found.unknowns, *found.inputs]
    if isinstance(formula, str) and _is_name(formula):
        return name, signals.stand_in(formula, 0)
    if isinstance(formula, str):
        marked = signals.marked(formula, bool(found.discrete))
    else:
        marked = signals.from_sympy(formula)
    expr = model_reader(known, marked).expression(marked, f"the output {formula}")
    bare = [x for x in expr.free_symbols - set(signals.terms) if plain_name(x.name) in known]
    expr = expr.xreplace({x: signals.stand_in(x.name, 0) for x in bare})
    terms = found.terms(expr).values()
    if strangers := sorted({x for x, _ in terms} - set(known)):
        raise InputError(f"The output {formula} holds {strangers[0]}, which is in no equation.")
    if not terms:
        raise InputError(f"The output {formula} holds none of the signals {', '.join(known)}.")
    if signals.kinds - {bool(found.discrete)}:
        raise InputError(f"The output {formula} is not in the time base of the equations.")
    if any(order < 0 for _, order in terms):
        raise InputError(
            f"The output {formula} looks back in time. Give it a name and an equation of its own, "
            "so that the model gets a state for the delay."
        )
    return name, expr


def _guess_inputs(
    sides: Sides, signals: StandIns, present: list[str], outputs: list[str], keyword: str
) -> list[str]:
    """Take u as an input, and so any signal that the left sides leave over."""
    for name, other in permutations(present, 2):
        if name[1:].isalpha() and name[1:] in (other, other[1:]):
            raise InputError(
                f"{name} and {other} may be two signals, or products. Write a product with a space "
                f"or a star, or name the inputs with {keyword}=."
            )
    unknowns = [name for name in present if not _USUAL_INPUT.fullmatch(name) or name in outputs]
    if len(unknowns) != len(sides):
        unknowns = list(outputs)
        for left, right in sides:
            on_left = [term for symbol, term in signals.terms.items() if left.has(symbol)]
            everywhere = [term for symbol, term in signals.terms.items() if right.has(symbol)]
            ranked = sorted(on_left or everywhere, key=lambda term: -term[1])
            unknowns += [name for name, _ in ranked if name not in unknowns][:1] * (
                not ranked or ranked[0][0] not in outputs
            )
    return sorted((name for name in present if name not in unknowns), key=natural_key)
