"""From continuous time to discrete time."""

from __future__ import annotations

import math
from itertools import islice
from typing import Any, Literal

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    factors,
    hstack,
    inverse_or_none,
    matrix,
    pi,
    scalar,
)
from symlti.algebra.field.abbreviating import abbreviated
from symlti.algebra.field.long_constants import Constant, ImpulseSample
from symlti.algebra.standalone import standalone
from symlti.analysis.signals.inverse_transform import Inversion, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.time import sampling_notes as notes
from symlti.analysis.time.matching import matched, refuse_sums
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import all_of, assume as take_as_given, is_possible, positive, public, reader
from symlti.logic.calls.generic import generically, require_nonzero
from symlti.logic.calls.judge import this_run
from symlti.notation import text
from symlti.steps import (
    note,
    noting,
    silently,
)
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of, read_timebase
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.realization import is_proper, realize
from symlti.systems.signal_names import named_like
from symlti.systems.system_notes import listed
from symlti.systems.timebase import CONTINUOUS, TimeBase
from symlti.variables import s, z

# How much of each step the rule takes from its end: s becomes (z - 1)/(T (weight z + 1 - weight)).
_WEIGHTS = {"tustin": sp.S.Half, "euler": sp.S.Zero, "backward_euler": sp.S.One}


@public("Sampling")
def c2d(
    sys: SystemLike,
    Ts: ExprLike,
    method: Literal["zoh", "tustin", "euler", "backward_euler", "matched"] = "zoh",
    *,
    prewarp: ExprLike | None = None,
    strictly_proper: bool = True,
    assume: ConditionLike | None = None,
) -> Any:
    """Return the system sampled with period `Ts`, of the same kind as `sys`.

    A zero-order hold gives e^{AT} and ∫₀ᵀ e^{At}dt B exactly, also for a singular A. "tustin" puts
    s = (2/T)(z - 1)/(z + 1), "euler" s = (z - 1)/T, and "backward_euler" s = (z - 1)/(Tz).
    "matched" sends each pole and zero r to e^{rT}, and keeps the gain at low frequency. It works on
    each entry of the transfer matrix, so a state-space system comes back in new coordinates.

    Parameters
    ----------
    sys : system, or a transfer function as text
    Ts : number, symbol or expression
        It is taken to be positive.
    method : "zoh", "tustin", "euler", "backward_euler" or "matched"
    prewarp : number, symbol or expression, optional
        For "tustin": the frequency ω₀ at which the two frequency responses are to agree. Then
        ω₀/tan(ω₀T/2) stands for 2/T. It is taken to lie between 0 and π/T.
    strictly_proper : bool
        For "matched": one zero at infinity stays there, as in MATLAB, and the others go to z = -1.
        With False they all do.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the rule sends an eigenvalue to infinity, or a hold is asked of an improper system.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.c2d(lt.ss("[0 1; 0 0]", "[0; 1]"), "T").B
    Matrix([
    [T**2/2],
    [     T]])
    """
    one_of(method, "method", ("zoh", *_WEIGHTS, "matched"))
    one_of(strictly_proper, "strictly_proper", (True, False))
    if prewarp is not None and method != "tustin":
        raise InputError(f'prewarp= goes with the method "tustin", not with "{method}".')
    if not strictly_proper and method != "matched":
        raise InputError(f'strictly_proper= goes with the method "matched", not with "{method}".')
    system = system_or_transfer(sys, assume=assume)
    if system.discrete:
        raise InputError("sys is in discrete time already, and c2d samples a continuous one.")
    if (period := reader().expression(Ts, "Ts")).is_number and not period.is_positive:
        raise InputError(f"The period Ts must be positive, and is {text(period)}.")
    read_timebase(period)
    result: StateSpace | TransferFunction
    if method == "matched":
        G = system.transfer().G if isinstance(system, Plant) else system.G
        sampled = Transfer(matched(G, period, strictly_proper), TimeBase(period).adopt())
        return named_like(
            (realize(sampled) if isinstance(system, Plant) else sampled).to_system(), sys
        )
    if method == "zoh":
        result = (
            _held(system, period) if isinstance(system, Plant) else _held_transfer(system, period)
        )
    else:
        weight, frequency = _WEIGHTS[method], _read_frequency(prewarp, period)
        span = period if frequency is None else 2 * sp.tan(frequency * period / 2) / frequency
        if noting():
            notes.rule(period, span, _image_of_s(span, weight), weight, frequency)
        if isinstance(system, Plant):
            result = _by_rule(system, period, span, weight)
        else:
            result = _substituted(system, period, _image_of_s(span, weight))
    return named_like(result, sys, states=True)


def _read_frequency(prewarp: ExprLike | None, period: sp.Expr) -> sp.Expr | None:
    if prewarp is None or (frequency := reader().expression(prewarp, "prewarp")) == 0:
        return None
    angle = scalar(frequency * period)
    if not angle.is_real() or not is_possible(all_of([positive(angle), positive(pi() - angle)])):
        raise InputError(
            f"prewarp is {text(frequency)}, and must lie between 0 and the Nyquist frequency "
            f"{text(sp.pi / period)}."
        )
    take_as_given(sp.Gt(frequency, 0, evaluate=False))
    take_as_given(sp.Lt(frequency * period, sp.pi, evaluate=False))
    return frequency


def _held(system: Plant, period: sp.Expr, *, recorded: bool = True) -> StateSpace:
    n, B = system.n, Mat.zeros(system.n, 0) if system.given_B is None else system.B
    F = expanded_resolvent(system.A)
    both = Inversion(CONTINUOUS, period, recorded, explicit=True)(
        hstack(F, F @ B * step(CONTINUOUS))
    )
    both = both.applyfunc(_tidy).as_immutable()
    plain = system.to_system()
    held = None if system.given_B is None else both[:, n:]
    result = StateSpace(both[:, :n], held, plain.C, plain.D, period)
    if noting():
        notes.hold(system, result)
    return result


_LONGEST_TIDIED = 300  # nodes. Factoring a longer entry can take minutes


def _tidy(entry: sp.Expr) -> sp.Expr:
    """Write (1 - exp(-aT))/a over one denominator. Sines and roots read best as they are."""
    if entry.has(Constant) and entry.is_number:
        return standalone(lambda: scalar(entry).to_sympy())
    if entry.has(ImpulseSample, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.RootSum, sp.CRootOf):
        return entry
    if next(islice(sp.preorder_traversal(entry), _LONGEST_TIDIED, None), None) is not None:
        return entry
    return min(entry, standalone(lambda: scalar(entry).to_sympy()), key=sp.count_ops)


def _held_transfer(system: Transfer, period: sp.Expr) -> TransferFunction:
    """The result is continuous in the coefficients while no pole escapes to infinity.

    So it holds wherever it is defined, also where the realization on the way is not minimal.
    """
    if noting() and not generically(lambda: all(map(is_proper, system.G.flat()))):
        notes.improper(system.G)
    with silently():
        realization = generically(lambda: realize(system))
        _require_degrees(system.G)
        held = _held(realization, period, recorded=False)
    refuse_sums(held.A)
    with this_run().capturing():  # most of their denominators cancel
        A, B, C, D = map(matrix, (held.A, held.B, held.C, held.D))
    sampled = Plant(A, B, C, D, TimeBase(period))
    G = sampled.transfer().G
    _require_degrees(G)
    result = Transfer(G.map(_shortened), sampled.timebase).to_system()
    if noting():
        CONTINUOUS.adopt()
        if not notes.held_transfer(system.G, period, result.matrix):
            notes.realized(system.G)
            notes.hold(realization, held, is_answer=False)
            notes.held_realization(sampled, result.matrix)
    return result


def _shortened(x: Scalar) -> Scalar:
    """Return a rational function with one constant for each long coefficient of its factors."""
    num, den = Poly.fraction(x)
    if not (num.value and den.coeffs()[-1].is_constant()):
        return x
    parts = [(num * den.coeffs()[-1].reciprocal(), 1), *((f, -n) for f, n in factors(den))]
    short = abbreviated([p.value for p, _ in parts])
    powers = (p.reciprocal() ** -n for p, (_, n) in zip(short[1:], parts[1:], strict=True))
    return math.prod(powers, start=short[0])


def _require_degrees(G: Mat) -> None:
    """Record that no denominator loses its leading term."""
    require_nonzero(Poly.fraction(x)[1].coeffs()[-1] for x in G.reduced().flat())


def _image_of_s(period: sp.Expr, weight: sp.Rational) -> sp.Expr:
    return sp.Mul(weight.q, z - 1, 1 / period, 1 / (weight.p * z + weight.q - weight.p))


def _substituted(system: Transfer, period: sp.Expr, image: sp.Expr) -> TransferFunction:
    before, point = system.G.to_sympy(s) if noting() else None, scalar(image, z)

    def entry(x: Scalar) -> Scalar:
        num, den = Poly.fraction(x)
        return num(point) * den(point).reciprocal()

    result = Transfer(system.G.map(entry), TimeBase(period)).to_system()
    if before is not None:
        notes.substituted(before, image, result.matrix)
    return result


def _by_rule(system: Plant, period: sp.Expr, span: sp.Expr, weight: sp.Rational) -> StateSpace:
    """Integrate with the step `span`. Prewarping makes that longer than the period."""
    T, late, eye = scalar(span), scalar(weight * span), Mat.eye(system.n)
    if noting():
        note("The system has", listed(system))
    M = inverse_or_none(eye - system.A * late)
    if M is None:
        if noting():
            notes.singular_rule(system, weight * span)
        raise NoSolutionError(
            f"The rule sends the eigenvalue {text(1 / (weight * span))} to infinity. "
            "Choose another period."
        )
    B = None if system.given_B is None else M @ system.B * T
    C = None if system.given_C is None else system.C @ M
    D = None if B is None or C is None else system.D + C @ system.B * late
    sampled = Plant(M @ (eye + system.A * (T - late)), B, C, D, TimeBase(period))
    if noting() and system.n:
        notes.by_rule(system, sampled, M, span, weight)
    return sampled.to_system()
