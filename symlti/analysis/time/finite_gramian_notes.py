"""The working of a Gramian as an integral or a sum: the motion, the integrand, and the total."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Mat, Poly
from symlti.analysis.signals.forward_transform import Clock, free_symbol, transform_signal
from symlti.analysis.signals.inverse_transform import Inversion, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import (
    has_only_digits,
    note_motion,
    propagator,
    single,
    stated,
)
from symlti.analysis.time.finite_gramian import integrand
from symlti.logic import unrecorded
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.steps import Term, eq, integral, named, note, show, summation
from symlti.systems.timebase import TimeBase

_MOST_INTEGRALS = 9  # that are quoted one by one


@dataclass(frozen=True)
class Pair:
    """Writes an argument about (A, B) as it stands, or about the (A, C) of which it is the dual.

    `letters` names the two matrices.
    """

    A: Mat
    B: Mat
    timebase: TimeBase
    dual: bool = False
    letters: str = "AB"

    @property
    def is_real(self) -> bool:
        return self.A.is_real() and self.B.is_real()

    def star(self, term: Term) -> Term:
        return term.T if self.is_real else term.H

    @property
    def state(self) -> Mat:
        return self.A.H if self.dual else self.A

    @property
    def data(self) -> list[Term]:
        port = self.B.H if self.dual else self.B
        return [named(self.letters[0], self.state), named(self.letters[1], port)]

    def outer(self, term: Term) -> Term:
        return self.star(term) * term if self.dual else term * self.star(term)

    def factor(self, time: sp.Expr) -> Term:
        A, port = self.data
        motion = propagator(A, time, self.timebase)
        return port * motion if self.dual else motion * port

    def summand(self, time: sp.Expr) -> Term:
        A, port = self.data
        there, back = (propagator(M, time, self.timebase) for M in (A, self.star(A)))
        return back * self.outer(port) * there if self.dual else there * self.outer(port) * back

    def total(self, term: object, time: sp.Symbol, start: sp.Expr, end: sp.Expr) -> Term:
        if self.timebase.discrete:
            return summation(term, time, start, end - 1)
        return integral(term, time, start, end)

    def change(self, W: Term) -> Term:
        """Return the left side of the Lyapunov equation."""
        A = self.data[0]
        left, right = (self.star(A), A) if self.dual else (A, self.star(A))
        return left * W * right - W if self.timebase.discrete else left * W + W * right

    def running(self, *beside: sp.Basic) -> sp.Symbol:
        names = ("k", "l", "m") if self.timebase.discrete else ("tau", "sigma")
        return free_symbol(*names, beside=sp.Tuple(*beside))


def note_factor(pair: Pair, time: sp.Symbol) -> sp.Matrix:
    """Find e^{At}B, or Ce^{At}, from the transition matrix, and return it."""
    clock, port = Clock(pair.timebase, time, time), pair.data[1]
    with unrecorded():
        note_motion(pair.state, clock, pair.letters[0])
        F = (
            expanded_resolvent(pair.A.H, None, pair.B.H)
            if pair.dual
            else expanded_resolvent(pair.A, pair.B)
        )
        factor = Inversion(pair.timebase, time)(F)
    note("Multiply by $@port$.", stated(pair.factor(time), factor), port=port)
    return factor


def note_total(pair: Pair, W: Term, time: sp.Symbol, start: sp.Expr, end: sp.Expr) -> None:
    """Work from the transition matrix to the Gramian W between two times."""
    factor, discrete = note_factor(pair, time), pair.timebase.discrete
    with unrecorded():
        product = integrand(pair.A, pair.B, pair.timebase, time)
    note(
        "The @what is the product of that with its @mirror."
        + " Products of sinusoids are written as sums." * factor.has(sp.sin, sp.cos),
        stated(pair.summand(time), product)
        if factor.has(sp.RootSum)
        else eq(pair.summand(time), *_numbers(pair, factor), single(product)),
        what="term of the sum" if discrete else "integrand",
        mirror="transpose" if pair.is_real else "conjugate transpose",
    )
    parts = (term for entry in product for term in sp.Add.make_args(entry) if term != 0)
    modes = (sp.powdenest(term.as_independent(time, as_Add=False)[1]) for term in parts)
    functions = {text(f): f for f in modes}.values()
    if 0 < len(functions) <= _MOST_INTEGRALS and not product.has(sp.RootSum) and len(product) > 1:
        with unrecorded():
            lines = [
                eq(pair.total(f, time, start, end), _total_of(f, pair.timebase, time, start, end))
                for f in sorted(functions, key=sp.default_sort_key)
            ]
        note("For the single terms,", lines)
    summand = pair.summand(time) if has_only_digits(product) else single(product)
    note(
        "Every mode in it decays, so it converges. " * (end is sp.oo)
        + ("Sum" if discrete else "Integrate")
        + (" entry by entry." if len(product) > 1 else " it."),
        eq(W, pair.total(summand, time, start, end), W.value),
    )
    value = W.meaning()
    if not value.free_symbols and value.has(sp.Function) and not has_only_digits(product):
        note("In decimals,", eq(W, "~", in_decimals(value, 5)))


def _numbers(pair: Pair, factor: sp.Matrix) -> list[Term]:
    if len(factor) == 1 or not pair.is_real or len(str(factor)) > 200:
        return []
    return [show(factor.T) * factor if pair.dual else show(factor) * factor.T]


def _total_of(
    f: sp.Expr, timebase: TimeBase, time: sp.Symbol, start: sp.Expr, end: sp.Expr
) -> sp.Expr:
    F = transform_signal(sp.Matrix([f]), Clock(timebase, time, time), "the integrand")
    before = Inversion(timebase, start)(F * step(timebase))[0] if start != 0 else 0
    if end is sp.oo:
        num, den = Poly.fraction(F[0, 0])
        rest = int(timebase.discrete)
        return (num(rest) * den(rest).reciprocal()).to_sympy() - before
    return Inversion(timebase, end)(F * step(timebase))[0] - before
