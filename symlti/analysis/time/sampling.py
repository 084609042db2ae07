"""From continuous time to discrete time."""

from __future__ import annotations

import math
from typing import Any, Literal

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    current,
    factors,
    hstack,
    inverse_or_none,
    matrix,
    scalar,
)
from symlti.algebra.field.abbreviating import abbreviated
from symlti.algebra.field.long_constants import Constant, ImpulseSample
from symlti.algebra.standalone import standalone
from symlti.analysis.signals.forward_transform import Clock, free_symbol
from symlti.analysis.signals.inverse_transform import Inversion, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import note_inversion, note_resolvent, single
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike
from symlti.logic import public, reader
from symlti.logic.calls.generic import generically, require_nonzero
from symlti.logic.calls.judge import this_run
from symlti.notation import text
from symlti.steps import Term, at, eq, exp, identity, integral, named, note, noting, show, statement
from symlti.systems.arguments import system_or_transfer
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import one_of, read_timebase
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.realization import realize
from symlti.systems.system_notes import listed, matrices, transfer_formula, transfer_name
from symlti.systems.timebase import CONTINUOUS, TimeBase
from symlti.variables import s, z

# How much of each step the rule takes from its end: s becomes (z - 1)/(T (weight z + 1 - weight)).
_WEIGHTS = {"tustin": sp.S.Half, "euler": sp.S.Zero, "backward_euler": sp.S.One}


@public("Sampling")
def c2d(
    sys: SystemLike,
    Ts: ExprLike,
    method: Literal["zoh", "tustin", "euler", "backward_euler"] = "zoh",
    *,
    assume: ConditionLike | None = None,
) -> Any:
    """Return the system sampled with period `Ts`, of the same kind as `sys`.

    A zero-order hold gives e^{AT} and ∫₀ᵀ e^{At}dt B exactly, also for a singular A. "tustin" puts
    s = (2/T)(z - 1)/(z + 1), "euler" s = (z - 1)/T, and "backward_euler" s = (z - 1)/(Tz).

    Parameters
    ----------
    sys : system, or a transfer function as text
    Ts : number, symbol or expression
        It is taken to be positive.
    method : "zoh", "tustin", "euler" or "backward_euler"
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
    one_of(method, "method", ("zoh", *_WEIGHTS))
    system = system_or_transfer(sys, assume=assume)
    if system.discrete:
        raise InputError("sys is in discrete time already, and c2d samples a continuous one.")
    if (period := reader().expression(Ts, "Ts")).is_number and not period.is_positive:
        raise InputError(f"The period Ts must be positive, and is {text(period)}.")
    read_timebase(period)
    if method == "zoh":
        return (
            _held(system, period) if isinstance(system, Plant) else _held_transfer(system, period)
        )
    if isinstance(system, Plant):
        return _by_rule(system, period, _WEIGHTS[method])
    return _substituted(system, period, _WEIGHTS[method])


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
    if noting() and n:
        _explain_hold(system, F, result)
    elif noting():
        note(
            "The system has no states, and sampling does not change a static gain.", listed(system)
        )
    return result


def _tidy(entry: sp.Expr) -> sp.Expr:
    """Write (1 - exp(-aT))/a over one denominator. Sines and roots read best as they are."""
    if entry.has(Constant) and entry.is_number:
        return standalone(lambda: scalar(entry).to_sympy())
    if entry.has(ImpulseSample, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.RootSum, sp.CRootOf):
        return entry
    return min(entry, standalone(lambda: scalar(entry).to_sympy()), key=sp.count_ops)


def _held_transfer(system: Transfer, period: sp.Expr) -> TransferFunction:
    """The result is continuous in the coefficients while no pole escapes to infinity.

    So it holds wherever it is defined, also where the realization on the way is not minimal.
    """
    realization = generically(lambda: realize(system))
    _require_degrees(system.G)
    held = _held(realization, period, recorded=False)
    if held.A.has(sp.RootSum):
        raise InputError(
            "The sampled transfer function needs the roots of a factor of degree 3 or more that "
            "holds parameters. Give them values, or sample the state-space model ss(sys)."
        )
    with this_run().capturing():  # most of their denominators cancel
        A, B, C, D = map(matrix, (held.A, held.B, held.C, held.D))
    sampled = Plant(A, B, C, D, TimeBase(period).adopt())
    G = sampled.transfer().G
    _require_degrees(G)
    transfer = Transfer(G.map(_shortened), sampled.timebase)
    if noting():
        name = transfer_name(transfer.G, "G_d")
        formula = transfer_formula(sampled, "#_d")
        note(
            "With $C_d = C$ and $D_d = D$, it has the transfer function",
            eq(name, formula, name.value),
        )
    return transfer.to_system()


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


def _explain_hold(system: Plant, F: Mat, result: StateSpace) -> None:
    x, T, M = free_symbol("t", "tau"), sp.sympify(result.dt), matrices(system)
    span = T if T.is_Symbol else named("T", T)
    note(
        "A zero-order hold keeps the input constant for one period $@T$. Solve the state equation "
        "from one sample to the next. The output equation does not change.",
        statement(r"x_{k+1} = e^{A @T} x_k + \int_0^{@T} e^{A @t} \, d@t \; B \, u_k", t=x, T=span),
        again="",
        T=span,
    )
    note("The matrices are" if T.is_Symbol else "The period is $T = @T$, and", listed(system), T=T)
    note("The transition matrix $\\Phi$ is the inverse transform of $(sI - A)^{-1}$.", again="")
    Phi = note_inversion(note_resolvent(system.A), F, r"\Phi", Clock(CONTINUOUS, x, x))
    A = named("A_d", single(result.A))
    note("Put in the period.", eq(A, exp(M["A"] * T), A.value))
    if result.B is not None:
        B = named("B_d", single(result.B))
        note("Integrate term by term.", eq(B, integral(Phi * M["B"], x, 0, T), B.value))
        note(
            "Check by an identity that holds even if $A$ is singular.",
            eq(M["A"] * B, (A - identity(system.n)) * M["B"]),
        )


def _image_of_s(period: sp.Expr, weight: sp.Rational) -> sp.Expr:
    return sp.Mul(weight.q, z - 1, 1 / period, 1 / (weight.p * z + weight.q - weight.p))


def _substituted(system: Transfer, period: sp.Expr, weight: sp.Rational) -> TransferFunction:
    before = named("G(s)", single(system.G.to_sympy(s))) if noting() else None
    image = _image_of_s(period, weight)
    point = scalar(image, z)

    def entry(x: Scalar) -> Scalar:
        num, den = Poly.fraction(x)
        return num(point) * den(point).reciprocal()

    result = Transfer(system.G.map(entry), TimeBase(period)).to_system()
    if before is not None:
        _note_rule(image, weight)
        note("The transfer function is", before)
        after = named("G_d(z)", single(result.matrix))
        note("Substitute, and clear the fractions.", eq(after, at(before, {s: image}), after.value))
    return result


def _note_rule(image: sp.Expr, weight: sp.Rational) -> None:
    rule = {0: "its value at the start", 1: "its value at the end"}.get(
        weight, "the trapezoidal rule"
    )
    note(
        "Integrate the derivative over each period by @rule. For the transforms, that puts",
        statement("s = @image", image=image),
        rule=rule,
    )


def _by_rule(system: Plant, period: sp.Expr, weight: sp.Rational) -> StateSpace:
    T, late, eye = scalar(period), scalar(weight * period), Mat.eye(system.n)
    M = inverse_or_none(eye - system.A * late)
    if M is None:
        raise NoSolutionError(
            f"The rule sends the eigenvalue {text(1 / (weight * period))} to infinity. "
            "Choose another period."
        )
    B = None if system.given_B is None else M @ system.B * T
    C = None if system.given_C is None else system.C @ M
    D = None if B is None or C is None else system.D + C @ system.B * late
    sampled = Plant(M @ (eye + system.A * (T - late)), B, C, D, TimeBase(period))
    if noting() and system.n:
        _explain_rule(system, sampled, M, weight)
    return sampled.to_system()


def _explain_rule(system: Plant, sampled: Plant, inverse: Mat, weight: sp.Rational) -> None:
    T, old, new = sp.sympify(sampled.timebase.period), matrices(system), matrices(sampled, "#_d")
    image, eye, M = _image_of_s(T, weight), identity(system.n), named("M", inverse)
    _note_rule(image, weight)
    note("The system has", listed(system))
    formulas: dict[str, Term] = {
        "A": eye + show(T * (1 - weight)) * old["A"] if weight < 1 else eye
    }
    formulas |= {x: old[x] for x in "BCD" if x in old}
    if weight:
        note(
            "The next state appears on both sides. Solve for it with",
            eq(M, (eye - show(T * weight) * old["A"]).inv(), inverse),
        )
        formulas["A"] = M * formulas["A"] if weight < 1 else M
        formulas |= {x: M * old[x] if x == "B" else old[x] * M for x in "BC" if x in old}
        if "D" in old:
            formulas["D"] = old["D"] + show(T * weight) * old["C"] * M * old["B"]
    if "B" in old:
        formulas["B"] = show(T) * formulas["B"]
    note("The sampled system has", *[eq(new[x], formulas[x], new[x].value) for x in new])
    if "D" in old:
        before = transfer_formula(system)
        current().claim(z, "the variable of a transfer function")
        sampled.timebase.adopt()
        after = transfer_formula(sampled, "#_d")
        note("Check the transfer function.", eq(after, at(before, {s: image})))
