"""The figures of a step response as exact numbers, which evaluate to any precision.

They are found from the relative error e = y/y(∞) - 1, whose transform is a stable fraction.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, ClassVar

import sympy as sp
from flint import acb, acb_poly, arb

from symlti.algebra.field.balls import (
    Ball,
    approximation,
    precision,
    root_balls,
    working_bits,
)
from symlti.algebra.field.from_sympy import scalar
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.real.certified import coefficient_balls, separate_factors, without_common_roots
from symlti.algebra.real.certified_transient import (
    DecayingTerm,
    TooCoarse,
    Transient,
    principal_part,
    weight_of,
)
from symlti.algebra.standalone import standalone
from symlti.errors import LimitError, NoSolutionError, UndecidedError
from symlti.runtime import checkpoint

_MOST_SAMPLES = 200_000


class StepFigure(sp.Function):
    """A figure of the step response of num/den, a stable system whose final value is 1.

    The arguments are a level, 1 in discrete time or else 0, and then the coefficients of num and
    of den, equally many and the highest power first. A discrete time is a number of samples.
    Stored results name the subclasses, so they stay importable from here.
    """

    word: ClassVar[str]
    is_extended_nonnegative = True
    known_by_value = True  # the kernel knows no identity for it, and takes its balls

    @classmethod
    def of(cls, num: Poly, den: Poly, discrete: bool, level: sp.Expr = sp.S.Zero) -> sp.Expr:
        scale = den.coeffs()[-1].reciprocal()
        length = den.written_degree() + 1
        coeffs = [(c * scale).to_sympy() for p in (num, den) for c in p.coeffs(length)[::-1]]
        return cls(level, int(discrete), *coeffs)

    @classmethod
    def eval(cls, level: sp.Expr, discrete: sp.Integer, *coeffs: sp.Expr) -> sp.Expr | None:
        """Give 0, ∞ and a number of samples as they are."""
        if not all(x.is_number for x in (level, *coeffs)):
            return None
        found = _figure(cls.word, level, bool(discrete), coeffs, 128)
        return found if isinstance(found, sp.Expr) else None

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        raise NotImplementedError

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        raise NotImplementedError

    def _ball_(self) -> Ball:
        return acb(
            _figure(self.word, self.args[0], bool(self.args[1]), self.args[2:], working_bits())
        )

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return None if self.free_symbols else approximation(self, prec)

    def _pythoncode(self, printer: Any) -> str:
        function = printer._module_format(f"{__name__}.{float_figure.__name__}")
        return f"{function}({self.word!r}, {', '.join(map(printer._print, self.args))})"

    _numpycode = _mpmathcode = _pythoncode

    def _shown(self) -> list[sp.Expr]:
        level, discrete, *coeffs = self.args
        x, half = sp.Symbol("z" if discrete else "s"), len(coeffs) // 2
        num, den = (
            sp.Add(*[c * x**k for k, c in enumerate(reversed(part))])
            for part in (coeffs[:half], coeffs[half:])
        )
        return [num / den, level] if level else [num / den]

    def _sympystr(self, printer: Any) -> str:
        return f"{self.word}({', '.join(map(printer._print, self._shown()))})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name, inside = (
            self.word.replace("_", r"\ "),
            r",\ ".join(map(printer._print, self._shown())),
        )
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"\mathrm{{{name}}}\left({inside}\right){power}"


class TimeToReach(StepFigure):
    """The first time at which y is at the level or above it."""

    word = "time_to_reach"

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        target = level - 1
        if (curve.first - target).sign() >= 0:
            return sp.S.Zero
        if target:
            return next(curve.crossings(_ball(target), curve.horizon(-_ball(target))))
        top = curve.summit(arb(0))
        return sp.oo if top is None else next(curve.crossings(arb(0), top[0].upper()))

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        target = level - 1
        for k in samples.times():
            if samples.compare(k, target) >= 0:
                return sp.Integer(k)
            if not target and samples.stays_below(k, arb(0), 1):
                break
        return sp.oo


class TimeToSettle(StepFigure):
    """The time from which on y is within the level of 1."""

    word = "time_to_settle"

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        end = curve.horizon(_ball(level))
        searches = (
            curve.crossings(_ball(x), end, backwards=True, starts_there=(curve.first - x).is_zero())
            for x in (level, -level)
        )
        last = [next(search, None) for search in searches]
        times = [time for time in last if time is not None]
        return times[0].max(times[-1]) if times else sp.S.Zero

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        band = _ball(level)
        end = next(k for k in samples.times() if samples.is_within(k, band))
        for k in range(end, -1, -1):
            if samples.compare(k, level) > 0 or samples.compare(k, -level) < 0:
                return sp.Integer(k + 1)
        return sp.S.Zero


class TimeOfPeak(StepFigure):
    """The first time at which y is greatest, or ∞ if it stays below 1."""

    word = "time_of_peak"

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        top = curve.summit(curve.start[0].max(arb(0)))
        return top[0] if top else sp.S.Zero if curve.start[0] >= 0 else sp.oo

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        k = samples.summit(1, 0)
        return sp.oo if k is None else sp.Integer(k)


class PeakExcess(StepFigure):
    """How far y gets above 1, or 0."""

    word = "peak_excess"

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        floor = curve.start[0].max(arb(0))
        top = curve.summit(floor)
        return top[1] if top else sp.S.Zero if floor == 0 else floor

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        k = samples.summit(1, 0)
        return sp.S.Zero if k is None or not samples.compare(k, Scalar.of(0)) else samples.value(k)


class DipBelowZero(StepFigure):
    """How far y gets below 0, or 0."""

    word = "dip_below_zero"

    @staticmethod
    def of_curve(curve: ErrorCurve, level: Scalar) -> Ball | sp.Expr:
        floor = (-curve.start[0]).max(arb(1))
        top = curve.summit(floor, -1)
        return top[1] - 1 if top else sp.S.Zero if floor == 1 else floor - 1

    @staticmethod
    def of_samples(samples: Samples, level: Scalar) -> Ball | sp.Expr:
        k = samples.summit(-1, 1)
        if k is None or not samples.compare(k, Scalar.of(-1)):
            return sp.S.Zero
        return -samples.value(k) - 1


_KINDS = {kind.word: kind for kind in StepFigure.__subclasses__()}


def float_figure(word: str, *arguments: Any) -> Any:
    """Return a figure for the code from `sympy.lambdify`. Arrays give an array."""
    if any(getattr(x, "ndim", 0) for x in arguments):
        import numpy as np

        return np.vectorize(partial(float_figure, word), otypes=[float])(*arguments)
    level, discrete, *coeffs = (sp.Rational(f"{float(x):.15g}") for x in arguments)
    half = len(coeffs) // 2  # rounding must leave the final value 1
    coeffs[half - 1] += (
        sum(coeffs[half:]) - sum(coeffs[:half]) if discrete else coeffs[-1] - coeffs[half - 1]
    )
    return float(_KINDS[word](level, discrete, *coeffs))


def _ball(x: Scalar) -> Ball:
    return coefficient_balls(Poly(x))[0] if x else arb(0)


@lru_cache(maxsize=256)
def _figure(
    word: str, level: sp.Expr, discrete: bool, coeffs: tuple[sp.Expr, ...], bits: int
) -> Ball | sp.Expr:
    kind = _KINDS[word]

    def compute() -> Ball | sp.Expr:
        numbers, half = [scalar(c) for c in coeffs], len(coeffs) // 2
        num, den = without_common_roots(
            Poly.from_coeffs(numbers[:half][::-1]), Poly.from_coeffs(numbers[half:][::-1])
        )
        # The transform of e is this over den; in discrete time, z times that.
        error = (num - den) // (Poly.variable() - int(discrete))
        terms = _terms(error, den, discrete)
        if discrete:
            return kind.of_samples(Samples(error, den, terms), scalar(level))
        return kind.of_curve(ErrorCurve(error, den, terms), scalar(level)) if terms else sp.S.Zero

    for work in (bits, 4 * bits):
        try:
            with precision(work):
                return standalone(compute)
        except TooCoarse:
            continue
    raise UndecidedError(
        "The step response touches a level, or comes nearer to it than hundreds of digits can "
        "tell, so its figures cannot be certified. Change a coefficient or a level slightly."
    )


def _series(num: Poly, den: Poly) -> Iterator[Scalar]:
    """Yield the coefficients of 1/x, 1/x², ... in a strictly proper fraction over a monic one."""
    n = den.written_degree()
    lower, rest = den.coeffs()[:n], num.coeffs(n)
    while True:
        checkpoint()
        top = rest[-1] if n else Scalar.of(0)
        yield top
        rest = [a - top * c for a, c in zip([Scalar.of(0), *rest], lower, strict=False)]


def _terms(error: Poly, den: Poly, discrete: bool) -> list[DecayingTerm]:
    roots = [
        (root, power, f)
        for f, power in separate_factors(den)
        for root in root_balls([c.to_sympy() for c in reversed(f.coeffs())])
    ]
    above, places = acb_poly(coefficient_balls(error)), [(root, power) for root, power, _ in roots]
    found = []
    for index, (root, _, f) in enumerate(roots):
        if root.imag < 0 or (discrete and f == Poly.variable()):
            continue
        rate = root.log() if discrete else root
        if not rate.real < 0:
            raise NoSolutionError("The system is not stable, so its step response has no figures.")
        weight = weight_of(principal_part(above, places, index), root, discrete)
        found.append((DecayingTerm(rate, weight * (1 if root.imag.is_zero() else 2)), f))
    real = [pair for pair in found if not pair[0].oscillates]
    if not real:
        return [term for term, _ in found]
    lead, line = max(real, key=lambda pair: pair[0].rate.real.mid())

    def behind(term: DecayingTerm, f: Poly) -> Ball:
        gap = term.rate.real - lead.rate.real
        is_level = term is lead or (gap.contains(0) and _is_mirrored(f, line, discrete))
        return arb(0) if is_level else gap

    return [replace(term, behind=behind(term, f)) for term, f in found]


def _is_mirrored(f: Poly, line: Poly, discrete: bool) -> bool:
    """Say whether the roots of `f` are symmetric about the line, or circle, through that of `line`.

    Then a root that is alone near its mirror image is that image, and decays at just that rate.
    """
    if line.written_degree() > 1:
        return discrete and f == line == Poly(line(-Poly.variable().value))
    r, x = -line.coeffs()[0], Poly.variable().value
    image = Poly.fraction(f(r * r / x if discrete else 2 * r - x))[0]
    return (image.monic() - f).is_zero()


class ErrorCurve(Transient):
    """The function e(t), with its exact `first` value."""

    def __init__(self, error: Poly, den: Poly, terms: Sequence[DecayingTerm]) -> None:
        start = list(itertools.islice(_series(error, den), den.written_degree() + 3))
        super().__init__(terms, [arb(0) if x.is_zero() else _ball(x) for x in start])
        self.first = start[0]


class Samples:
    """The sequence e[k]: in balls, and exactly where they leave a doubt."""

    def __init__(self, error: Poly, den: Poly, terms: Sequence[DecayingTerm]) -> None:
        self.curve, self._more = Transient(terms), _series(error, den)
        self._exact: list[Scalar] = []
        self._is_rational = error.is_rational() and den.is_rational()
        # Poles at z = 0 add only to the first samples.
        self.first = next(k for k, c in enumerate(den.coeffs()) if not c.is_zero())

    def times(self) -> Iterator[int]:
        for k in range(_MOST_SAMPLES):
            checkpoint()
            yield k
        raise LimitError(f"The response takes more than {_MOST_SAMPLES} samples to settle.")

    def _scalar(self, k: int) -> Scalar:
        self._exact += itertools.islice(self._more, max(k + 1 - len(self._exact), 0))
        return self._exact[k]

    def value(self, k: int) -> Ball | sp.Expr:
        """Return a rational sample as it is. Any other would be a formula of thousands of terms."""
        return self._scalar(k).to_sympy() if self._is_rational else self.ball(k)

    def ball(self, k: int) -> Ball:
        return _ball(self._scalar(k)) if k < self.first else self.curve.at(arb(k))

    def compare(self, k: int, level: Scalar) -> int:
        gap = self.ball(k) - _ball(level)
        return 1 if gap > 0 else -1 if gap < 0 else (self._scalar(k) - level).sign()

    def is_within(self, k: int, size: Ball) -> bool:
        """Say whether the size is provably below a positive one from k on."""
        return k > self.first and self.curve.beyond(arb(k)) < size

    def stays_below(self, k: int, height: Ball, way: int) -> bool:
        """Say whether `way` times each sample from k on is provably at most a height ≥ 0."""
        if k <= self.first:
            return False
        return self.curve.beyond(arb(k)) <= height or self.curve.lasting_sign(arb(k)) == -way

    def summit(self, way: int, floor: int) -> int | None:
        """Return the first k at which `way` times e is greatest, if it reaches the floor."""
        best, height = None, arb(floor)
        for k in self.times():
            own = way * self.ball(k)
            if own.overlaps(height):
                rival = Scalar.of(way * floor) if best is None else self._scalar(best)
                is_higher = way * self.compare(k, rival) > (-1 if best is None else 0)
            else:
                is_higher = own > height
            if is_higher:
                best, height = k, own.max(arb(floor))
            if self.stays_below(k + 1, height.lower().max(arb(floor)), way):
                break
        return best
