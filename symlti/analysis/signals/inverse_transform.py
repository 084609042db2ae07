"""From a transform back to a function of time, in the real form that a book prints.

In discrete time "the transform" is Σ x(k) z⁻ᵏ⁻¹, the z-transform over z. Then both time bases
share every formula: (xI - A)⁻¹ is the transform of the transition matrix, and 1/(x - r)ʲ⁺¹ that of
tʲ/j! eʳᵗ or of C(k, j) rᵏ⁻ʲ.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    cos_sin,
    current,
    det,
    pi,
    ratio,
    root,
    scalar,
    square_root,
)
from symlti.algebra.field.from_sympy import impulse_samples
from symlti.algebra.field.generators import Kind
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.field.twins import for_arrays
from symlti.analysis.signals.eigenvalues import eigenvalues_of
from symlti.analysis.signals.meeting_roots import roots_meet_intricately
from symlti.analysis.signals.partial_fractions import (
    Expansion,
    Piece,
    coefficient_columns,
    expand,
    polynomials,
    samples,
)
from symlti.analysis.signals.root_sums import ROOT, root_sum
from symlti.errors import LimitError, NoSolutionError
from symlti.logic import execute, is_branching, unrecorded
from symlti.logic.calls.generic import require_defined, require_nonzero
from symlti.runtime import checkpoint
from symlti.steps import noting, obstacle, silently
from symlti.systems.realization import companion
from symlti.systems.timebase import CONTINUOUS, DISCRETE, TimeBase
from symlti.variables import s, z

MOST_SAMPLES = 1000  # a later sample is taken from the closed form
_MOST_BITS = 1 << 22
_MOST_MULTIPLES = 12
_MOST_FACTORED = 6
_MOST_TIDIED = 40  # terms of a residue; a longer one is not searched for numbers to take out
_FINEST_TURN = 60


def step(timebase: TimeBase) -> Scalar:
    """Return the transform of the unit step. Multiplying by it integrates, or sums."""
    return (Poly.variable().value - int(timebase.discrete)).reciprocal()


def impulse(timebase: TimeBase, order: int = 0) -> Scalar:
    """Return the transform of a derivative of δ(t), or of the pulse at k = `order`."""
    x = Poly.variable().value
    return (x ** (order + 1)).reciprocal() if timebase.discrete else x**order


@dataclass(frozen=True)
class Inversion:
    """Writes transforms as functions of `time`.

    A formula holds wherever it evaluates. With `recorded`, the call also assumes that it does,
    as a record must. With `explicit`, which is for continuous time, a factor without parameters
    gives no sum over its roots, so that the kernel can read the result again.
    """

    timebase: TimeBase
    time: sp.Expr
    recorded: bool = False
    explicit: bool = False

    def __call__(self, F: Mat) -> sp.Matrix:
        if self.time.is_number:  # a pole that escapes to infinity may leave no trace in one value
            require_nonzero(Poly.fraction(x)[1].coeffs()[-1] for x in F.reduced().flat())
        if self.timebase.discrete and self.time.is_Integer and self.time <= MOST_SAMPLES:
            self._refuse_advance(F)
            *_, last = samples(F, int(self.time) + 1)
            self._need(last)
            return last.to_sympy()
        if is_branching() and not (noting() or self.explicit) and roots_meet_intricately(F):
            if self.timebase.discrete:
                self._refuse_advance(F)
            return sp.Matrix(*F.shape, [*map(self._left_as_it_is, F.reduced().flat())])
        return self.of(self.expansion(F))

    def _left_as_it_is(self, x: Scalar) -> sp.Expr:
        num, den = (sp.Tuple(*[c.to_sympy() for c in p.coeffs()[::-1]]) for p in Poly.fraction(x))
        return InverseTransform(num, den, self.time, int(self.timebase.discrete))

    def expansion(self, F: Mat) -> Expansion:
        found = expand(F)
        if self.timebase.discrete:
            self._refuse_advance(F)
            with unrecorded():  # rᵏ⁻ʲ fails at r = 0, where the factor splits further
                at_origin = [p.factor(0).is_zero() for p in found.pieces if p.power > 1]
            if any(at_origin):
                return expand(F)
        return found

    def of(self, expansion: Expansion) -> sp.Matrix:
        terms: list[list[sp.Expr]] = [[] for _ in range(expansion.whole.cols)]
        rows = [
            self._times(expansion.whole[order, :], sp.DiracDelta(self.time, *[order][:order]))
            for order in range(0 if self.timebase.discrete else expansion.whole.rows)
        ]
        for piece in expansion.pieces:
            self._need(Mat([piece.factor.coeffs()]))
            if self.recorded and self.timebase.discrete and piece.power > 1 and piece.factor(0):
                require_nonzero([piece.factor(0)])
            rows += {1: self._linear, 2: self._quadratic}.get(piece.degree, self._beyond)(piece)
        for row in rows:
            for entry, term in zip(terms, row, strict=True):
                entry.append(term)
        sums = [sp.Add(*entry) for entry in terms]
        return sp.Matrix(
            *expansion.shape, [*map(for_arrays, sums)] if self.timebase.discrete else sums
        )

    def _refuse_advance(self, F: Mat) -> None:
        for num, den in map(Poly.fraction, F.flat()):
            if num.written_degree() >= den.written_degree() and num.degree() >= den.degree():
                obstacle(
                    "In the transform of the output, $@Y$, the numerator has the higher degree. So "
                    "the output would begin before the input does.",
                    Y=(num * Poly.variable()).value * den.value.reciprocal(),
                )
                raise NoSolutionError(
                    "The system is not causal: its transfer function is not proper, so the "
                    "response would begin before the input does."
                )

    def _need(self, M: Mat) -> None:
        if self.recorded:
            require_defined(M)

    def _times(self, row: Mat, *functions: sp.Expr) -> list[sp.Expr]:
        self._need(row)
        return [sp.Mul(*_signed(c), *functions) if c != 0 else c for c in row.to_sympy()]

    def _secular(self, j: int) -> list[sp.Expr]:
        """Return the factors of tʲ/j!, or of the binomial coefficient."""
        factors = [self.time - i * self.timebase.discrete for i in range(j)]
        return [*factors, sp.Rational(1, math.factorial(j))]

    def _growth(self, r: sp.Expr, j: int) -> sp.Expr:
        if not self.timebase.discrete:
            for term in sp.Add.make_args(r * self.time):  # sympy writes exp(n log 2) as 2ⁿ
                count, rest = term.as_coeff_Mul()
                if isinstance(rest, sp.log):
                    refuse_huge_power(rest.args[0], count)
            return sp.exp(r * self.time)
        refuse_huge_power(r, self.time)
        return sp.exp(r.exp * (self.time - j)) if isinstance(r, sp.exp) else r ** (self.time - j)

    def _mode(self, row: Mat, r: Scalar, j: int) -> list[sp.Expr]:
        if self.timebase.discrete and not r.reduced():
            return self._times(row, sp.KroneckerDelta(self.time, j))
        # Where it brings no new denominator, c k rᵏ⁻¹ is written with rᵏ: that holds at r = 0 too.
        if self.timebase.discrete and (r.is_rational() or (j and _divides(r**j, row))):
            return self._times(
                row * (r**j).reciprocal(), *self._secular(j), self._growth(r.to_sympy(), 0)
            )
        return self._times(row, *self._secular(j), self._growth(r.to_sympy(), j))

    def _linear(self, piece: Piece) -> Iterator[list[sp.Expr]]:
        for j, row in enumerate(piece.residues()):
            yield self._mode(row, -piece.factor(0), j)

    def _quadratic(self, piece: Piece) -> Iterator[list[sp.Expr]]:
        """The roots are centre ± offset, and a residue is even ± odd/offset."""
        centre = -piece.factor.coeffs()[1] / 2
        square = -piece.factor(centre)
        parts = [(R[0, :] + R[1, :] * centre, R[1, :] * square) for R in piece.residues()]
        oscillates = centre.is_real() and square.is_real() and _is_negative(square)
        offset = square_root(-square if oscillates else square)
        parts = [(even, odd * offset.reciprocal()) for even, odd in parts]
        if oscillates:
            size, angle = (
                polar_form(centre, offset)
                if self.timebase.discrete
                else (centre, offset.to_sympy())
            )
        for j, (even, odd) in enumerate(parts):
            if oscillates:
                phase = angle * (self.time - j * self.timebase.discrete)
                envelope = [*self._secular(j), self._growth(size.to_sympy(), j)]
                yield self._times(even * 2, *envelope, sp.cos(phase))
                yield self._times(odd * 2, *envelope, sp.sin(phase))
            elif self.timebase.discrete or centre:
                yield self._mode(even + odd, centre + offset, j)
                yield self._mode(even - odd, centre - offset, j)
            else:
                phase = offset.to_sympy() * self.time
                yield self._times(even * 2, *self._secular(j), sp.cosh(phase))
                yield self._times(odd * 2, *self._secular(j), sp.sinh(phase))

    def _beyond(self, piece: Piece) -> Iterator[list[sp.Expr]]:
        f = piece.factor
        if piece.keeps is not None:
            yield from self._root_by_root(piece)
            return
        if self.explicit and all(c.is_constant() and c.is_real() for c in f.coeffs()):
            # Roots in opposite pairs make identities among the samples that the kernel cannot see.
            is_even = f.is_rational() and not any(f.coeffs()[1::2])
            yield from self._root_by_root(piece) if is_even else self._in_samples(piece)
            return
        if self.recorded and not f.is_rational():
            require_nonzero([det(f.derivative().of_matrix(companion(f)))])
        whole = Poly(f.value.numerator())
        if piece.power == 1:  # Heaviside's P(r)/f'(r) is far shorter than its remainder modulo f
            residues, below = [piece.numerators * whole.lead()], whole.derivative().to_sympy(ROOT)
        else:
            residues, below = piece.residues(), sp.S.One
        polynomial = whole.to_sympy(ROOT)
        for j, R in enumerate(residues):
            self._need(R)
            mode, row = sp.Mul(self._growth(ROOT, j), 1 / below), []
            for p in polynomials(R):
                checkpoint()
                outside, inside = _in_root(p)
                row.append(sp.Mul(outside, *self._secular(j), root_sum(polynomial, inside * mode)))
            yield row

    def _in_samples(self, piece: Piece) -> Iterator[list[sp.Expr]]:
        """The sum of R(r) e^{rT} is that of P(r) e^{rT}/f'(r), where P is R f' modulo f."""
        f = Poly(piece.factor.value.numerator())
        basis = Mat([impulse_samples(f.coeffs()[::-1], scalar(self.time))])
        for j, R in enumerate(piece.residues()):
            P = [p * f.derivative() % piece.factor for p in polynomials(R)]
            yield self._times(basis @ coefficient_columns(P, piece.degree), *self._secular(j))

    def _root_by_root(self, piece: Piece) -> Iterator[list[sp.Expr]]:
        for eigenvalue in eigenvalues_of(piece.factor, real=True):
            if piece.keeps is not None and not piece.keeps(eigenvalue.value):
                continue
            size, *angle = eigenvalue.parts
            if angle and self.timebase.discrete:
                length = sp.sqrt(size**2 + angle[0] ** 2)
                size, angle = length, [sp.acos(size / length, evaluate=False)]
            for j, R in enumerate(piece.residues()):
                since = self.time - j * self.timebase.discrete
                waves = [w for x in angle for w in (sp.cos(x * since), -sp.sin(x * since))]
                weights = eigenvalue.columns(R.T * len(eigenvalue.parts))
                envelope = sp.Mul(*self._secular(j), self._growth(size, j))
                for i, wave in enumerate(waves or [sp.S.One]):
                    yield [c * envelope * wave for c in weights[:, i]]


class InverseTransform(sp.Function):
    """`InverseTransform(num, den, time, discrete)` is the signal with the transform num/den.

    Those are tuples of coefficients, the highest first. It becomes the closed form once they hold
    no parameters. Stored results name this class, so it stays importable from here.
    """

    is_commutative = True

    @classmethod
    def eval(cls, num: sp.Tuple, den: sp.Tuple, time: sp.Expr, discrete: sp.Integer) -> Any:
        if not any(c != 0 for c in den) or sp.Tuple(num, den).has(sp.nan, sp.zoo):
            return sp.nan
        if not any(c != 0 for c in num):
            return sp.S.Zero
        if num.free_symbols or den.free_symbols:
            return None

        def compute() -> sp.Expr:
            above, below = (Poly.from_coeffs([*map(scalar, p[::-1])]) for p in (num, den))
            return Inversion(DISCRETE if discrete else CONTINUOUS, time)(
                Mat([[ratio(above, below)]])
            )[0]

        with silently():
            return execute(compute)

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _image(self) -> sp.Expr:
        x = z if self.args[3] else s
        num, den = (sp.Add(*[c * x**j for j, c in enumerate(p[::-1])]) for p in self.args[:2])
        return num * x ** self.args[3] / den

    def _sympystr(self, printer: Any) -> str:
        name = "iztrans" if self.args[3] else "ilaplace"
        return f"{name}({printer._print(self._image())}, {printer._print(self.args[2])})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        image, time = map(printer._print, (self._image(), self.args[2]))
        written = rf"\mathcal{{{'LZ'[self.args[3]]}}}^{{-1}} \left\{{ {image} \right\}}({time})"
        return written if exp is None else rf"\left({written}\right)^{{{exp}}}"


def refuse_huge_power(base: sp.Expr, power: sp.Expr) -> None:
    """sympy multiplies out a power of a fraction at once, and cannot be interrupted in that."""
    numbers = [x.as_base_exp()[0] for x in sp.Mul.make_args(base)]
    bits = sum(math.log2(abs(x.p) * x.q) for x in numbers if x.is_Rational and x)
    count = abs(power.as_coeff_Add()[0])
    if bits and count > _MOST_BITS / bits:
        raise LimitError(
            "An exact power in the result would have more than a million digits. Leave the time "
            "as a symbol, and ask sympy for digits: .evalf(subs={k: ...})."
        )


def _signed(c: sp.Expr) -> tuple[sp.Expr, ...]:
    """Return the factors of a coefficient, with -(a + 1) for -a - 1."""
    negative = c.is_Add and all(term.as_coeff_Mul()[0] < 0 for term in c.args)
    return (sp.S.NegativeOne, -c) if negative else (c,)


def _divides(factor: Scalar, row: Mat) -> bool:
    quotients = (x * factor.reciprocal() * x.denominator() for x in row.flat())
    return not factor.is_constant() and all(x.denominator().is_rational() for x in quotients)


def _in_root(p: Poly) -> tuple[sp.Expr, sp.Expr]:
    """Return a polynomial in a root as a constant, and the factors that hold the root."""
    if p.is_rational() and p.written_degree() > _MOST_FACTORED:
        return sp.S.One, expanded(p.value.num, int(p.value.den.leading_coefficient()), ROOT)
    if len(p.value.num) > _MOST_TIDIED:
        scale = p.value.signed_content()
        content, primitive = sp.Integer(scale), (p.value / scale).to_sympy(ROOT)
    else:
        content, primitive = p.value.to_sympy(ROOT).as_content_primitive()
    outside, inside = primitive.as_independent(ROOT, as_Add=False)
    *sign, inside = _signed(inside)
    return sp.Mul(content, outside, *sign), inside


def _is_negative(square: Scalar) -> bool:
    """Ask for the sign of a discriminant. One that merely touches zero is not worth a record."""
    signs = square.known_signs() - {0}
    return signs == {-1} if len(signs) == 1 else square.sign(prefer=-1) < 0


def polar_form(real: Scalar, imaginary: Scalar) -> tuple[Scalar, sp.Expr]:
    """Return a real ρ of either sign and a θ with ρ e^{iθ} = real + i imaginary."""
    if not real:
        return imaginary, sp.pi / 2
    for angle in _known_angles(real, imaginary):
        cosine, sine = cos_sin(angle)
        if imaginary * cosine == real * sine:
            return real * cosine + imaginary * sine, angle.to_sympy()
    size = root(real * real + imaginary * imaginary)
    return size, sp.atan2(imaginary.to_sympy(), real.to_sympy())


def _known_angles(real: Scalar, imaginary: Scalar) -> Iterator[Scalar]:
    """Yield guesses, each to be checked exactly: the angles of the problem, and parts of a turn."""
    field = current()
    for generator in list(field.generators):
        if generator.kind is Kind.SIN and generator.argument is not None:
            unit = Scalar(*generator.argument)
            for multiple in range(1, _MOST_MULTIPLES + 1):
                yield from (unit * multiple, -unit * multiple)
    if "pi" in field.slots and real.is_constant() and imaginary.is_constant():
        turn = float(sp.atan2(imaginary.to_sympy().evalf(), real.to_sympy().evalf())) / math.pi
        guess = Fraction(turn).limit_denominator(_FINEST_TURN)
        if math.isclose(turn, guess):
            yield pi() * guess
