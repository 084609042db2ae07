"""Reading times and signals, and the transform of a signal by formula.

A signal is a sum of polynomials times exponentials and sinusoids, and of impulses. Its transform
follows the convention of `signals`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, cos_sin, current, log, scalar
from symlti.analysis.explaining.case_notes import unused_symbol
from symlti.analysis.signals.inverse_transform import impulse, refuse_huge_power
from symlti.errors import InputError
from symlti.logic import reader
from symlti.logic.results.condition import problem_parameters
from symlti.notation import text
from symlti.runtime import checkpoint
from symlti.systems.matrix_arguments import warn_once
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase
from symlti.variables import k, t

_UNIT_SIGNALS = ("step", "ramp", "impulse")
_OTHER_SIGNALS = (
    "parabola", "parabolic", "pulse", "sine", "sinusoid", "cosine", "square", "noise", "zero",
    "none", "dirac", "heaviside", "unitstep", "unit_step",
)  # fmt: skip


@dataclass(frozen=True)
class Clock:
    """The symbol in which signals are written, and the time at which a result is wanted."""

    timebase: TimeBase
    symbol: sp.Symbol
    value: sp.Expr

    @property
    def discrete(self) -> bool:
        return self.timebase.discrete


def free_symbol(*names: str, beside: sp.Basic = sp.S.Zero) -> sp.Symbol:
    """Return the first of the names that no parameter has and `beside` does not hold."""
    taken = {str(x) for x in beside.free_symbols}
    plain = unused_symbol(*[name for name in names if name not in taken] or ["xi"])
    return reader().symbols.get(plain.name, plain)


def read_clock(
    time: Any, timebase: TimeBase, *signals: sp.Basic, name: str = "t", backwards: bool = False
) -> Clock:
    """Read the argument that gives the time, once the parameters are known."""
    usual = k if timebase.discrete else t
    usual = reader().symbols.get(usual.name, usual)
    value = usual if time is None else reader().expression(time, name)
    if not value.is_commutative:
        raise InputError(f"{name} is a time, and {text(value)} does not commute.")
    if value == usual:
        current().claim(usual, f"the time ({name}= gives the time another name)")
        return Clock(timebase, usual, usual)
    if value.is_number or value.has(sp.I):
        backwards = backwards and not timebase.discrete
        if not (value.is_integer if timebase.discrete else value.is_real) or (
            value < 0 and not backwards
        ):
            kind = "a whole number" if timebase.discrete else "a real number"
            raise InputError(
                f"{name} must be {kind}{' from 0 on' * (not backwards)}, and is {text(value)}."
            )
    symbol = free_symbol(usual.name, "n" if timebase.discrete else "tau")
    is_new = value.is_Symbol and unused_symbol(value.name).name == value.name
    if is_new and not any(signal.has(symbol) for signal in signals):
        symbol = value
    return Clock(timebase, symbol, value)


def read_signal(value: Any, name: str) -> sp.ImmutableMatrix:
    """Read a matrix of functions of time.

    Text may hold δ(t), δ'(t), δ(k - 2), steps such as u(t - 1), or cases: "t if t < 1, else 1".
    """
    read = reader().for_signals()
    if isinstance(value, (list, tuple)) and any(_cases(x, name) for x in value):
        return sp.ImmutableMatrix([read_signal(x, name) for x in value])
    if cases := _cases(value, name):
        pieces = [(read.expression(x, name), _when(test, name)) for test, x in cases]
        pieces.sort(key=lambda piece: piece[1] is sp.true)
        return sp.ImmutableMatrix([sp.Piecewise(*pieces, (0, True))])
    return read.expressions(value, name)


def _cases(value: Any, name: str) -> list[tuple[str | None, str]]:
    return reader().cases(value, name) if isinstance(value, str) else []


def _when(test: str | None, name: str) -> Any:
    return sp.true if test is None else reader().condition(test, name)


def with_unit_signals(signal: sp.ImmutableMatrix, name: str, base: TimeBase) -> sp.ImmutableMatrix:
    """Put in what the words step, ramp and impulse mean, unless they are parameters."""
    new = {x: str(x).lower() for x in _new_symbols(signal) if str(x) not in reader().symbols}
    if not set(new.values()) & set(_UNIT_SIGNALS):
        return signal
    discrete, dt = base.discrete, base.period
    time = free_symbol("k", "n") if discrete else free_symbol("t", "tau")
    if "ramp" in new.values() and discrete and dt is not True:
        raise InputError(
            f"In {name}, a ramp is ambiguous with a period: write {time} or {text(dt * time)}."
        )
    pulse = sp.KroneckerDelta(time, 0) if discrete else sp.DiracDelta(time)
    meanings = {"unit": sp.S.One, "step": sp.S.One, "ramp": time, "impulse": pulse}
    return signal.xreplace({x: meanings[word] for x, word in new.items() if word in meanings})


def _new_symbols(signal: sp.MatrixBase) -> list[sp.Symbol]:
    known = {str(x) for x in problem_parameters()}
    return sorted((x for x in signal.free_symbols if str(x) not in known), key=str)


def _refuse_slips(signal: sp.MatrixBase, clock: Clock, name: str) -> None:
    """Refuse a transform, another time, or a word, all of which would pass for constants."""
    time, is_timed = clock.symbol, signal.has(clock.symbol)
    own, other = ("z", "s") if clock.discrete else ("s", "z")
    for x in _new_symbols(signal):
        if x == time:
            continue
        word, powers = str(x), signal.atoms(sp.Pow)
        divides = any(power.exp.is_negative and power.base.has(x) for power in powers)
        if word == own or (word == other and divides):
            raise InputError(
                f"{name} is written in {word}, as a transform is. Give the function of {time}: "
                f"for example 1 for the step {'z/(z - 1)' if clock.discrete else '1/s'}."
            )
        counts = any(power.exp.has(x) for power in powers) or any(
            delta.has(x) for delta in signal.atoms(sp.KroneckerDelta)
        )
        is_time = word in ("t", "n") if clock.discrete else word in ("k", "n") and counts
        is_argument = word == "x" and any(f.has(x) for f in signal.atoms(sp.Function))
        if (is_argument or word == "delta") and not is_timed:
            example = f"sin({time})" if is_argument else f"δ({time})"
            warn_once(
                f"In {name}, {word} is taken as a constant parameter. "
                f"Write a function of {time}, such as {example}, for a signal that varies."
            )
        if is_time and not is_timed:
            base = "discrete" if clock.discrete else "continuous"
            raise InputError(
                f"{name} is written in {word}, but time is {base} and is called {time}. "
                f"Write it in {time}."
            )
        if word.lower() in (*_OTHER_SIGNALS, *_UNIT_SIGNALS) and word not in reader().symbols:
            raise InputError(
                f"{name} holds the word {word}. Write the signal as a function of {time}, such "
                f"as 1, {time}, sin(2*{time}) or δ({time})."
            )


def as_column(signal: sp.MatrixBase, name: str, count: int, what: str) -> sp.ImmutableMatrix:
    """Return a signal with one entry for each input or output. A lone 0 stands for them all."""
    if signal.shape == (1, 1) and signal[0] == 0:
        return sp.ImmutableMatrix.zeros(count, 1)
    if len(signal) != count or (count and 1 not in signal.shape):
        raise InputError(
            f"{name} is {signal.rows}×{signal.cols}, and the system has {count} "
            f"{what}{'s' * (count != 1)}. Give one function of time for each."
        )
    return sp.ImmutableMatrix(count, 1, list(signal))


def transform_signal(signal: sp.MatrixBase, clock: Clock, name: str) -> Mat:
    """Return the transform of each entry. `name` is the argument's, for messages."""
    _refuse_slips(signal, clock, name)
    table = _Table(clock.discrete, clock.symbol, name)
    return Mat([[table.transform(x) for x in row] for row in signal.tolist()], signal.cols)


@dataclass(frozen=True)
class _Wave:
    """amplitude(t) e^{rate t} cos(frequency t), or with the sine. In discrete time it is rateᵏ."""

    amplitude: Poly
    rate: Scalar
    frequency: Scalar
    sine: bool = False


@dataclass(frozen=True)
class _Table:
    discrete: bool
    time: sp.Symbol
    name: str

    def transform(self, x: sp.Expr) -> Scalar:
        special = (sp.DiracDelta, sp.KroneckerDelta, sp.RootSum)
        if not x.has(*special):
            return sum(map(self._of_wave, self._waves(x)), Scalar.of(0))
        if x.is_Add:
            return sum(map(self.transform, x.args), Scalar.of(0))
        rest, core = x.as_independent(*special, as_Add=False)
        if core.is_Add:
            return sum((self.transform(rest * term) for term in core.args), Scalar.of(0))
        if isinstance(core, sp.RootSum) and rest.is_polynomial(self.time):
            return self._of_root_sum(rest, core)
        if isinstance(core, sp.KroneckerDelta) and self.discrete:
            gap = core.args[0] - core.args[1]
            delay = self.time - gap * gap.coeff(self.time)
            if delay.is_Integer and delay >= 0:
                return scalar(rest.xreplace({self.time: delay})) * impulse(DISCRETE, int(delay))
        if isinstance(core, sp.DiracDelta) and not self.discrete and core.args[0] == self.time:
            order = int(core.args[1]) if len(core.args) > 1 else 0
            if not (order and rest.has(self.time)):
                return scalar(rest.xreplace({self.time: sp.S.Zero})) * impulse(CONTINUOUS, order)
        raise self._refusal(x)

    def _refusal(self, part: sp.Expr) -> InputError:
        x = self.time
        example = f"{x}*(1/2)^{x}*sin({x})" if self.discrete else f"{x}*exp(-{x})*sin(2*{x})"
        return InputError(
            f"{self.name} must be a sum of polynomials times exponentials and sinusoids, such as "
            f"{example}, and of impulses δ({x}). {text(part)} is not of that kind."
        )

    def _of_root_sum(self, weight: sp.Expr, total: sp.RootSum) -> Scalar:
        """The denominator is known, and the first values of the signal give the numerator."""
        (r,), body = total.fun.variables, total.fun.expr
        rest = sp.powsimp(body * (r**-self.time if self.discrete else sp.exp(-r * self.time)))
        if not (rest.is_polynomial(self.time) and rest.is_rational_function(r)):
            raise self._refusal(total)
        power = 1 + sp.degree(weight, self.time) + sp.degree(sp.numer(rest), self.time)
        den = Poly(scalar(total.poly.as_expr(), total.poly.gen)) ** int(power)
        x, signal, n = Poly.variable(), weight * total, den.written_degree()
        values = [
            signal.subs(self.time, i)
            if self.discrete
            else signal.diff(self.time, i).subs(self.time, 0)
            for i in range(n)
        ]
        series = Poly.from_coeffs([scalar(value) for value in reversed(values)])
        return (series * den // x**n).value * den.value.reciprocal()

    def _of_wave(self, wave: _Wave) -> Scalar:
        x = Poly.variable().value
        centre, offset = wave.rate, wave.frequency
        if self.discrete:
            centre, offset = (wave.rate * part for part in cos_sin(wave.frequency))
        above = offset if wave.sine else x - centre
        image, total = above * ((x - centre) ** 2 + offset**2).reciprocal(), Scalar.of(0)
        if not offset:
            image = Scalar.of(0) if wave.sine else (x - centre).reciprocal()
        for c in wave.amplitude.coeffs():
            checkpoint()
            total += image * c
            image = -_derivative(image * x if self.discrete else image)  # times the time
        return total

    def _plain(self, amplitude: Scalar | int, rate: Scalar | None = None) -> _Wave:
        still = Scalar.of(int(self.discrete))
        return _Wave(Poly(amplitude), still if rate is None else rate, Scalar.of(0))

    def _waves(self, x: sp.Expr) -> list[_Wave]:
        if x == self.time or not x.has(self.time):
            return [self._plain(scalar(x, self.time))]
        if x.is_Add:
            return _gathered([wave for term in x.args for wave in self._waves(term)])
        if x.is_Mul:
            return reduce(self._product, map(self._waves, x.args))
        if x.is_Pow and x.exp.is_Integer and x.exp > 0:
            return reduce(self._product, [self._waves(x.base)] * int(x.exp))
        if isinstance(x, (sp.cosh, sp.sinh)):
            return self._waves(x.rewrite(sp.exp))
        if isinstance(x, (sp.cos, sp.sin)):
            start, slope = map(scalar, self._line(x, x.args[0]))
            cosine, sine = cos_sin(start)
            weights = (cosine, -sine) if isinstance(x, sp.cos) else (sine, cosine)
            return _gathered(
                [
                    replace(self._plain(c), frequency=slope, sine=bool(i))
                    for i, c in enumerate(weights)
                ]
            )
        base, power = x.as_base_exp() if isinstance(x, sp.exp) else x.args if x.is_Pow else (x, x)
        if base.has(self.time):
            if not (x.is_Pow and base.is_Pow and power.is_Integer):
                raise self._refusal(x)
            return self._waves(base.base ** (base.exp * power))
        start, slope = self._line(x, power)
        refuse_huge_power(base, abs(start.as_coeff_Add()[0]) + abs(slope.as_coeff_Add()[0]))
        rate = scalar(base**slope) if self.discrete else scalar(slope)
        if not self.discrete and base is not sp.E:
            rate *= log(scalar(base))
        return [self._plain(scalar(base**start), rate)]

    def _line(self, whole: sp.Expr, argument: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        slope = argument.diff(self.time)
        if slope.has(self.time) or not argument.is_polynomial(self.time):
            raise self._refusal(whole)
        return argument.xreplace({self.time: sp.S.Zero}), slope

    def _product(self, left: list[_Wave], right: list[_Wave]) -> list[_Wave]:
        """Products of sinusoids become sums, at the sum and the difference of the frequencies."""
        found, half = [], 1 / Scalar.of(2)
        for a in left:
            checkpoint()
            for b in right:
                rate = a.rate * b.rate if self.discrete else a.rate + b.rate
                amplitude, sine = a.amplitude * b.amplitude * half, a.sine != b.sine
                at_sum = -1 if a.sine and b.sine else 1
                at_difference = -1 if b.sine and not a.sine else 1
                found.append(_Wave(amplitude * at_sum, rate, a.frequency + b.frequency, sine))
                found.append(
                    _Wave(amplitude * at_difference, rate, a.frequency - b.frequency, sine)
                )
        return _gathered(found)


def _gathered(waves: list[_Wave]) -> list[_Wave]:
    """Add up the waves that differ only in amplitude."""
    found: dict[tuple[str, str, bool], _Wave] = {}
    for wave in waves:
        if wave.frequency and wave.frequency.has_minus_sign():
            amplitude = -wave.amplitude if wave.sine else wave.amplitude
            wave = replace(wave, amplitude=amplitude, frequency=-wave.frequency)
        key = (repr(wave.rate), repr(wave.frequency), wave.sine)
        earlier = found[key].amplitude if key in found else Poly(0)
        found[key] = replace(wave, amplitude=wave.amplitude + earlier)
    return [wave for wave in found.values() if wave.amplitude.value]


def _derivative(x: Scalar) -> Scalar:
    num, den = Poly.fraction(x)
    return (num.derivative() * den - num * den.derivative()).value * (den.value**2).reciprocal()
