"""The value of a transfer function at a frequency, and its partial fractions."""

from __future__ import annotations

import contextlib
import dataclasses
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    current,
    exp,
    imaginary_unit,
    lowest_terms,
    ratio,
    scalar,
)
from symlti.algebra.field.text_values import with_text_read
from symlti.analysis.frequency import gain_notes, residues_notes
from symlti.analysis.frequency.phase import bode_phase, modulus, principal_angle
from symlti.analysis.signals.partial_fractions import expand, over_real_roots
from symlti.analysis.time.response_notes import note_transfer
from symlti.analysis.time.responses import transfer_matrix
from symlti.errors import InputError, NoSolutionError
from symlti.hints import ConditionLike, ExprLike, PeriodLike
from symlti.logic import execute, is_branching, public, reader, unrecorded
from symlti.logic.calls.frame import assuming
from symlti.logic.calls.generic import generically, require_nonzero
from symlti.logic.results.points import Point, substituted
from symlti.notation import text
from symlti.reading import Reader, symbols_in
from symlti.steps import noting
from symlti.systems.arguments import system_or_transfer, take_assumptions
from symlti.systems.exact import Transfer
from symlti.systems.models import SystemLike, TransferFunction
from symlti.values import stored_in


@stored_in("symlti.analysis.frequency")
@dataclasses.dataclass(frozen=True)
class _Origin:
    """Where gains came from. A complex number alone does not tell how often it has turned."""

    function: TransferFunction
    frequency: sp.Expr
    gains: tuple[sp.Expr, ...]
    changes: tuple[tuple[tuple[Any, ...], dict[str, Any]], ...] = ()

    def phase(self, index: int) -> sp.Expr:
        G = self.function

        def compute() -> sp.Expr:
            take_assumptions(G.assuming)
            angle = self.frequency * (1 if G.dt is True or not G.is_discrete else G.dt)
            return bode_phase(G.matrix[index], G.variable, angle, G._timebase)

        found = execute(compute, G.matrix, self.frequency)
        for args, kwargs in self.changes:
            found = found.subs(*args, **kwargs)
        return found


@stored_in("symlti.analysis.frequency")
class FrequencyResponse(sp.MutableDenseMatrix):
    """A sympy matrix of complex gains, which also gives their magnitudes and phases.

    Stored results name this class, so it stays importable from here.
    """

    _origin: _Origin | None = None

    @property
    def magnitude(self) -> sp.Matrix:
        """The absolute value of each entry, for real values of the symbols."""
        return sp.Matrix(self.rows, self.cols, [_polar(x, self._assuming(x))[0] for x in self])

    @property
    def phase(self) -> sp.Matrix:
        """The angle of each entry in radians: the sum of its factors' angles, as Bode adds them.

        It starts from 0 (-π for a negative gain) less π/2 for each integrator, and goes on without
        a jump, as in `bode`. It is always an angle of the gain, but may be whole turns away from
        the plot at a negative frequency, beyond the Nyquist frequency, where parameters change
        the sign that a factor has at frequency zero, or for an irreducible factor of degree 5 or
        more whose coefficients are not rational. `subs` keeps the turns; arithmetic loses them.
        """
        return sp.Matrix(self.rows, self.cols, [self._phase(i) for i in range(len(self))])

    def _assuming(self, gain: sp.Expr) -> Boolean:
        origin = self._origin
        is_known = origin is not None and not origin.changes and gain in origin.gains
        return origin.function.assuming if origin and is_known else sp.true

    def _phase(self, index: int) -> sp.Expr:
        gain, origin = self[index], self._origin
        known = origin is not None and origin.gains[index : index + 1] == (gain,)
        if origin and known and gain != 0 and not gain.has(sp.zoo, sp.nan):
            with contextlib.suppress(TypeError):  # a complex frequency was put into an inequality
                if not (found := origin.phase(index)).has(sp.nan, sp.I):
                    return found
        return _polar(gain)[1]

    def subs(self, *args: Any, **kwargs: Any) -> FrequencyResponse:
        """Put in values as sympy does, and keep the turns of the phase."""
        read = Reader(symbols_in(self)).expression
        args = with_text_read(args, lambda value: read(value, "the value"))
        return self._changed(super().subs(*args, **kwargs), args, kwargs)

    def _substituted(self, point: Point) -> FrequencyResponse:
        new = FrequencyResponse(substituted(sp.Matrix(self), point))
        return self._changed(new, (point,), {"simultaneous": True})

    def _changed(
        self, new: FrequencyResponse, args: tuple[Any, ...], kwargs: dict[str, Any]
    ) -> FrequencyResponse:
        if self._origin is not None and self._origin.gains == tuple(self):
            changes = (*self._origin.changes, (args, kwargs))
            new._origin = dataclasses.replace(self._origin, gains=tuple(new), changes=changes)
        return new


def _polar(gain: sp.Expr, assumed: Boolean = sp.true) -> tuple[sp.Expr, sp.Expr]:
    if gain.has(sp.Float, sp.zoo, sp.nan):
        return sp.Abs(gain), sp.arg(gain)

    def compute() -> tuple[sp.Expr, sp.Expr]:
        take_assumptions(assumed)
        size, angle, on_axis = sp.S.One, sp.S.Zero, Scalar.of(1)
        for factor in [gain] if gain.is_number else sp.Mul.make_args(gain):
            base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if all((x := scalar(base)).real_imag()):
                size, angle = size * modulus(x) ** power, angle + principal_angle(x) * power
            else:
                on_axis *= scalar(factor)
        return size * modulus(on_axis), angle + principal_angle(on_axis)

    return execute(compute, gain, assumed)


def value_at_point(G: Mat, point: Scalar, complaint: str) -> Mat:
    """Return G at a point, after cancellation. `complaint` begins the message for a pole."""

    def in_lowest_terms(x: Scalar) -> Scalar:
        if not Poly.fraction(x)[1](point).is_zero():
            return x
        x = ratio(*lowest_terms(x))
        if Poly.fraction(x)[1](point).is_zero():
            if noting():
                gain_notes.at_a_pole(x, point)
            place = f"{current().variable} = {text(point.to_sympy())}"
            raise NoSolutionError(f"{complaint}: the system has a pole at {place}.")
        return x

    def value(x: Scalar) -> Scalar:
        num, den = (p(point) for p in Poly.fraction(x))
        found = num * den.reciprocal()
        if point.is_constant() or found.is_constant():
            require_nonzero([den])  # it may have cancelled, as a does in a/(s + a) at s = 0
        return found

    return generically(lambda: G.map(in_lowest_terms)).map(value)


@public("Frequency response")
def frequency_response(
    sys: SystemLike, w: ExprLike | None = None, *, assume: ConditionLike | None = None
) -> FrequencyResponse:
    """Return G(iω), or G(e^{iωT}) in discrete time, as a matrix with `.magnitude` and `.phase`.

    An entry stays factored, unless it is a number. It is the gain that a sinusoid meets in the long
    run only if the system is stable: `steady_state` checks that.

    Parameters
    ----------
    sys : system, or a transfer function as text
    w : symbol, number or expression, optional
        The frequency, in radians for each unit of time; for `dt=True`, for each sample. By default
        it is the symbol `omega`.
    assume : text or sympy boolean, optional

    Raises
    ------
    NoSolutionError
        If the system has a pole at that frequency.

    Examples
    --------
    >>> import symlti as lt
    >>> gain = lt.frequency_response("1/(T*s + 1)", "w")
    >>> gain.magnitude, gain.phase
    (Matrix([[1/sqrt(T**2*w**2 + 1)]]), Matrix([[-atan(T*w)]]))
    """
    system = system_or_transfer(sys, assume=assume)
    G, omega = transfer_matrix(system), reader().expression("omega" if w is None else w, "w")
    function = Transfer(G, system.timebase).to_system()
    if w is None and omega in function.free_symbols:
        current().claim(omega, "the frequency (w= gives the frequency another name)")
    frequency = scalar(omega)
    if not frequency.is_real():
        raise InputError(f"The frequency w must be real, and is {text(omega)}.")
    point, written = imaginary_unit() * frequency, sp.I * omega
    if system.discrete:
        period = sp.sympify(1 if system.timebase.period is True else system.timebase.period)
        point, written = exp(point * scalar(period)), sp.exp(written * period)
    if noting():
        note_transfer(system, G)
    entries = [entry.xreplace({function.variable: written}) for entry in function.matrix]
    if w is not None:  # otherwise it is a function of ω, with no value at a pole
        values = value_at_point(G, point, "The frequency response is infinite").flat()
        pairs = zip(values, entries, strict=True)
        entries = [x.to_sympy() if x.is_constant() else entry for x, entry in pairs]
    result = FrequencyResponse(*G.shape, entries)
    function = dataclasses.replace(function, assuming=sp.true if is_branching() else assuming())
    result._origin = _Origin(function, omega, tuple(entries))
    if noting():
        with unrecorded():
            lowest = G.map(lambda x: ratio(*lowest_terms(x)))
        gain_notes.frequency_response(lowest, point, written, result)
    return result


@public("Partial fractions")
def partial_fractions(
    G: SystemLike, *, dt: PeriodLike | None = None, assume: ConditionLike | None = None
) -> sp.Matrix:
    """Return a transfer matrix with each entry written as a sum of partial fractions.

    Each denominator is a power of a monic factor. A quadratic splits if its roots are plainly
    real, and an irreducible cubic or beyond stays whole. An improper entry keeps its polynomial
    part. Where two poles meet the formula does not evaluate, and `sweep` gives the expansion there.

    Parameters
    ----------
    G : system, text, expression or matrix
    dt, assume : optional
        As for `tf`.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.partial_fractions("a/(s*(s + a))")
    Matrix([[-1/(a + s) + 1/s]])
    """
    system = system_or_transfer(G, "G", dt=dt, assume=assume)
    F = transfer_matrix(system)
    expansion = over_real_roots(expand(F))
    result = expansion.to_sympy()
    if noting():
        residues_notes.fractions(system, F, expansion, result)
    return result
