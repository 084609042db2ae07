"""The phase of a rational function, added up factor by factor as in a Bode plot.

Each real factor is scaled to be positive at frequency zero, so that its angle starts from 0, and
that angle is then followed without a jump. What is scaled out is the gain: 0, or -π if negative.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symlti.algebra import Poly, Scalar, absolute, cos_sin, imaginary_unit, scalar
from symlti.logic import Formula, all_of, boolean, negative, nonnegative, positive, zero
from symlti.systems.timebase import TimeBase

_U = sp.Dummy("u")


def modulus(x: Scalar) -> sp.Expr:
    """Return the absolute value, as the root of a sum of squares."""
    real, imaginary = x.real_imag()
    if not (real and imaginary):
        return absolute(real + imaginary).to_sympy()
    forms = (real.to_sympy() ** 2 + imaginary.to_sympy() ** 2, (real**2 + imaginary**2).to_sympy())
    return sp.sqrt(min(forms[::-1], key=sp.count_ops))


def principal_angle(x: Scalar) -> sp.Expr:
    """Return the angle between -π and π."""
    real, imaginary = x.real_imag()
    if real.known_signs() == {1} or (not imaginary and -1 not in real.known_signs()):
        return sp.atan((imaginary * real.reciprocal()).to_sympy()) if imaginary else sp.S.Zero
    return sp.atan2(imaginary.to_sympy(), real.to_sympy())


def bode_phase(
    entry: sp.Expr, variable: sp.Symbol, frequency: sp.Expr, timebase: TimeBase
) -> sp.Expr:
    """Return the phase at s = iω, or at z = e^{iω}."""
    axis, gain, phase = _Axis(frequency, timebase.discrete), Scalar.of(1), sp.S.Zero
    for factor, power in _factors(entry, variable):
        if not factor.has_variable():
            gain *= factor**power if power > 0 else factor.reciprocal() ** -power
            continue
        f = Poly(factor)
        start = f(int(timebase.discrete))
        if not start or (timebase.discrete and start.known_signs() >= {-1, 1}):
            start = f.coeffs()[-1]  # z - a is written for |a| < 1
        if start.is_real() and _looks_negative(start):
            f, gain = -f, gain * (-1) ** abs(power)
        phase += axis.phase(f, power)
    if not gain.is_real():
        return phase + principal_angle(gain)
    signs = gain.known_signs() - {0}
    return phase - (sp.pi if signs == {-1} else principal_angle(gain))


def _factors(entry: sp.Expr, variable: sp.Symbol) -> Iterator[tuple[Scalar, int]]:
    for part in sp.Mul.make_args(entry):
        base, power = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
        yield from ((f, int(power) * e) for f, e in scalar(base, variable).factored())


def _looks_negative(x: Scalar) -> bool:
    signs = x.known_signs() - {0}
    return signs == {-1} if len(signs) == 1 else bool(x.to_sympy().could_extract_minus_sign())


@dataclass(frozen=True)
class _Axis:
    """The imaginary axis, or the unit circle, up to a frequency."""

    frequency: sp.Expr
    discrete: bool

    def phase(self, f: Poly, power: int) -> sp.Expr:
        """Return the phase of a power of an irreducible polynomial."""
        if f == Poly.variable():
            if self.discrete:
                return power * self.frequency
            if power % 2 == 0 or -1 not in scalar(self.frequency).known_signs():
                return power * sp.pi / 2
        if f.written_degree() == 1 or not f.value.is_real():
            return power * principal_angle(f(self._point()))
        turns = [(angle, boolean(reached)) for angle, reached in self._turns(f)]
        steps = [sp.Piecewise((angle, reached), (0, True)) for angle, reached in turns]
        return power * sp.Add(self._wrapped(f), *steps)

    def _point(self) -> Scalar:
        omega = scalar(self.frequency)
        real, imaginary = cos_sin(omega) if self.discrete else (Scalar.of(0), omega)
        return real + imaginary * imaginary_unit()

    def _wrapped(self, f: Poly) -> sp.Expr:
        """On the circle, z to half the degree is taken out. What is left turns as on the axis."""
        point, degree = self._point(), f.written_degree()
        if not self.discrete:
            return principal_angle(f(point))
        if degree == 2:
            return self.frequency + principal_angle(f(point) * point.conjugate())
        waves = [
            (c.to_sympy(), (k - sp.Rational(degree, 2)) * self.frequency)
            for k, c in enumerate(f.coeffs())
        ]
        imaginary, real = (sp.Add(*[c * wave(x) for c, x in waves]) for wave in (sp.sin, sp.cos))
        return degree * self.frequency / 2 + sp.atan2(imaginary, real)

    def _turns(self, f: Poly) -> Iterator[tuple[sp.Expr, Formula]]:
        """Yield each whole turn that the principal angle loses, and where it has been lost.

        With v = ω, or tan(ω/2) on the circle, the value is a positive multiple of
        real(v²) + iv imaginary(v²). A turn is lost where that crosses the negative real axis.
        """
        x, degree, omega = Poly.variable(), f.written_degree(), scalar(self.frequency)
        above, below = omega * omega, Scalar.of(1)  # v² as a fraction
        if self.discrete:
            terms = ((x + 1) ** k * (1 - x) ** (degree - k) * c for k, c in enumerate(f.coeffs()))
            f, cosine = sum(terms, Poly(0)), cos_sin(omega)[0]
            above, below = 1 - cosine, cosine + 1
        signed = [c * (-1) ** (k // 2) for k, c in enumerate(f.coeffs(max(degree + 1, 4)))]
        real, imaginary = Poly.from_coeffs(signed[::2]), Poly.from_coeffs(signed[1::2])
        for u, way, when in _crossings(real, imaginary):
            beyond = above - below * u
            passed = positive(beyond) if way > 0 else nonnegative(beyond)
            yield 2 * sp.pi * way, all_of([when, passed])
        if self.discrete and degree % 2 == 0 and imaginary.value:  # it may end on that axis
            ends = [negative(signed[degree]), negative(imaginary.coeffs()[-1]), zero(below)]
            if all(c.is_constant() for c in signed):
                yield -2 * sp.pi, all_of(ends)


def _crossings(real: Poly, imaginary: Poly) -> Iterator[tuple[Scalar, int, Formula]]:
    """Yield the v² of each crossing, its way round, and the condition that there is one."""
    if not imaginary.value:  # a root on the boundary counts as just stable
        for u in _positive_roots(real)[1::2]:
            yield u, 1, True
    elif imaginary.written_degree() == 1:
        start, slope = imaginary.coeffs()
        u = -start * slope.reciprocal()
        yield u, 1, all_of([positive(start), negative(slope), nonnegative(-real(u))])
        yield u, -1, all_of([negative(start), positive(slope), negative(real(u))])
    elif roots := _positive_roots(imaginary):
        first = next(c for c in imaginary.coeffs() if c).sign()
        for u, way in zip(roots, itertools.cycle((first, -first))):
            yield u, way, negative(real(u))


def _positive_roots(p: Poly) -> list[Scalar]:
    """Return where a polynomial changes sign, from left to right, if its coefficients tell."""
    if not p.is_rational():
        return []
    roots = sp.Poly(p.to_sympy(_U), _U).real_roots(multiple=False)
    return [x for root, times in roots if times % 2 and (x := scalar(root)).sign() > 0]
