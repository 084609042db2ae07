"""The roots of a real polynomial, as places at which other polynomials have signs and values.

No root enters the field. At a root of a quadratic a value is a + b√Δ, whose sign follows from
those of a, b and a² - b²Δ. Beyond that degree, balls decide for numbers. With parameters, a root
is singled out by the signs of the derivatives there: Thom's lemma, as in Basu, Pollack and Roy,
"Algorithms in Real Algebraic Geometry".
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise

import sympy as sp

from symlti.algebra import Poly, Root, Scalar, scalar
from symlti.algebra.real.certified import (
    has_constant_coefficients,
    primitive_part,
    proved_sign,
    proved_sign_at,
    real_root_bounds,
    real_value_at,
    separate_factors,
    square_root_of,
)
from symlti.analysis.criteria.cancellation import written_factors
from symlti.errors import UndecidedError
from symlti.logic import (
    Formula,
    all_of,
    both,
    either,
    has_sign,
    holds,
    negation,
    negative,
    nonnegative,
    positive,
    zero,
)
from symlti.logic.quantifiers import exists_between

Marks = tuple[tuple[Poly, frozenset[int]], ...]  # polynomials, and the signs that they may have
_X = sp.Dummy("x")


@dataclass(frozen=True, eq=False)
class RootPlace:
    """One root of a monic `factor`, and its multiplicity `power`.

    Of a quadratic it is the upper root if `side` is 1. Of a longer factor it is the one real root
    that has the `marks`. Of a conjugate pair it is the upper one.
    """

    factor: Poly
    value: sp.Expr
    power: int = 1
    is_real: bool = True
    side: int = 1
    marks: Marks = ()

    @property
    def degree(self) -> int:
        return self.factor.written_degree()

    def sign(self, q: Poly, prefer: int = 1) -> int:
        """Ask for the sign of `q` at a real root. A plain call takes `prefer` if it can."""
        if self.degree == 1:
            return q(-self.factor.coeffs()[0]).sign(prefer)
        if not q.value:
            return 0
        if not q.value.has_variable():
            return q.value.sign(prefer)
        if has_constant_coefficients(self.factor):
            if has_constant_coefficients(q):
                return proved_sign_at(q, self.value) or self._zero_of(q)
            scale, shape = without_scale(q)
            if has_constant_coefficients(shape):
                sign = self.sign(shape)
                return sign and sign * scale.sign(prefer * sign)
        if not holds(negation(self.has_sign(q, 0))):
            return 0
        return prefer if holds(self.has_sign(q, prefer)) else -prefer

    def is_root_of(self, q: Poly) -> bool:
        """Ask whether `q` is zero at a real root, and nothing about its sign."""
        if self.degree == 1:
            return q(-self.factor.coeffs()[0]).is_zero()
        scale, shape = without_scale(q) if q.value else (q.value, q)
        if scale.is_zero():
            return True
        if has_constant_coefficients(self.factor, shape):
            return not self.sign(shape)
        return not holds(negation(self.has_sign(shape, 0)))

    def _zero_of(self, q: Poly) -> int:
        """Prove that `q` is zero here, where no ball has told it from zero."""
        if proved_sign_at(self.factor // (q % self.factor).gcd(self.factor), self.value):
            return 0  # the root is not one of the cofactor's, so it is a common one
        raise UndecidedError("A number is zero to hundreds of digits, and no identity proves it.")

    def has_sign(self, q: Poly, sign: int) -> Formula:
        """Return the formula that `q` has this sign at a real root."""
        if self.degree == 1:
            return has_sign([q(-self.factor.coeffs()[0])], frozenset({sign}))
        if self.degree > 2:
            return _has_root(self.factor, (*self.marks, (q, frozenset({sign}))))
        a, b = (x * (sign or 1) for x in self.surd(q, Poly(1)))
        norm = a * a - b * b * centre_and_square(self.factor)[1]
        if not sign:
            return both(zero(norm), nonnegative(-a * b))
        return either(
            both(positive(a), either(positive(norm), positive(b))),
            both(positive(b), negative(norm)),
        )

    def surd(self, num: Poly, den: Poly) -> tuple[Scalar, Scalar]:
        """Return a and b with num/den = a + b√Δ at this root of a quadratic, centre ± √Δ."""
        centre, square = centre_and_square(self.factor)
        (a, b), (c, d) = (
            (r(centre), r.coeffs(2)[1] * self.side) for r in (num % self.factor, den % self.factor)
        )
        norm = c * c - d * d * square
        if norm.is_zero():  # den vanishes at the other root, so √Δ is c/d
            return (a + b * c / d) / (c * 2), Scalar.of(0)
        return (a * c - b * d * square) / norm, (b * c - a * d) / norm

    def ratio(self, num: Poly, den: Poly) -> sp.Expr:
        """Return num/den here, in its simplest exact form. `den` must not be zero here."""
        if self.degree == 1:
            root = -self.factor.coeffs()[0]
            return (num(root) / den(root)).to_sympy()
        if not num.value:
            return sp.S.Zero
        (above, top), (below, bottom) = without_scale(num), without_scale(den)
        scale = above / below
        number = Fraction(scale.signed_content(), scale.denominator().signed_content())
        top, scale = top * number, scale / number
        if self.degree == 2 and (self.factor.is_rational() or not self.value.is_number):
            a, b = self.surd(top, bottom)
            value = a.to_sympy() + b.to_sympy() * self._offset()
            return scale.to_sympy() * (value if value.is_number else sp.factor_terms(value))
        if self.is_real and all(p.is_rational() for p in (top, bottom, self.factor)):
            return scale.to_sympy() * real_value_at(top, bottom, self.factor, self.value)
        return self.written(num, den)

    def written(self, num: Poly, den: Poly) -> sp.Expr:
        """Return num/den with the root put in as it stands."""
        return (num.value / den.value).to_sympy(_X).xreplace({_X: self.value})

    def _offset(self) -> sp.Expr:
        square = centre_and_square(self.factor)[1]
        return (
            tidy_square_root(square.to_sympy())
            if self.is_real
            else sp.I * tidy_square_root((-square).to_sympy())
        )

    def square_root(self) -> sp.Expr:
        """Return the square root of a root that is not negative."""
        if isinstance(self.value, sp.CRootOf):
            return square_root_of(self.factor, self.value)
        if self.value.is_Pow and isinstance(self.value.base, Root):
            return self.value.base
        return tidy_square_root(self.value)


def conjugate_point(point: sp.Expr, is_complex: bool | None = None) -> sp.Expr:
    """Return the conjugate of a point of this module that is real, or the upper of its pair."""
    if isinstance(point, Root) and (is_complex or point.is_real is False):
        return Root(point.args[0] - 1, *point.args[1:], evaluate=False)
    return point.xreplace({sp.I: -sp.I})


def without_scale(q: Poly) -> tuple[Scalar, Poly]:
    """Split a polynomial that is not zero into a factor free of the variable, and the rest."""
    shape = primitive_part(q)
    return q.value * shape.value.reciprocal(), shape


def centre_and_square(f: Poly) -> tuple[Scalar, Scalar]:
    """Return m and Δ for a monic quadratic with the roots m ± √Δ."""
    constant, slope, _ = f.coeffs()
    return -slope / 2, slope * slope / 4 - constant


def tidy_square_root(x: sp.Expr) -> sp.Expr:
    """Return the square root of what is not negative, with its square factors taken out."""
    if x.is_number:
        return sp.sqrt(x, evaluate=not x.has(Root))
    number, rest = sp.factor_terms(x).as_coeff_Mul()
    outside, inside = sp.sqrt(abs(number)), sp.S.One if number > 0 else sp.S.NegativeOne
    for factor in sp.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        signs = scalar(base).known_signs() if base.is_Symbol and power.is_even else {-1, 1}
        if signs >= {-1, 1}:
            inside *= factor
        else:
            outside *= (-base if -1 in signs else base) ** (power / 2)
    if sp.numer(inside) == 1:
        return outside / sp.sqrt(sp.denom(inside))
    # 1 - ζ² reads better under a root than (1 - ζ)(1 + ζ).
    return outside * sp.sqrt(min(inside.expand(power_base=False), inside, key=sp.count_ops))


def _has_root(f: Poly, marks: Marks) -> Formula:
    def claim(x: Scalar) -> Formula:
        return both(zero(f(x)), all_of(has_sign([q(x)], signs) for q, signs in marks))

    return exists_between(claim, None, None)


def places_of(p: Poly) -> list[RootPlace]:
    """Return the real roots of `p` and the upper root of each conjugate pair, in no order."""
    return [
        replace(place, power=power) for f, power in separate_factors(p) for place in _of_factor(f)
    ]


def _of_factor(f: Poly) -> list[RootPlace]:
    n = f.written_degree()
    if n == 1:
        return [_rational_place(-f.coeffs()[0])]
    if n == 2:
        if centre_and_square(f)[1].sign(prefer=-1) < 0:
            return [_of_quadratic(f, 1, is_real=False)]
        return [_of_quadratic(f, side) for side in (-1, 1)]
    coeffs = [c.to_sympy() for c in reversed(f.coeffs())]
    found = [
        RootPlace(
            f,
            sp.CRootOf(sp.Poly(coeffs, sp.Symbol("x")), k) if f.is_rational() else Root(k, *coeffs),
            marks=marks,
        )
        for k, (marks, _) in enumerate(_marked_roots(f, ()))
    ]
    # sympy would take seconds to number the complex roots in its own way.
    upper = [Root(k, *coeffs, evaluate=False) for k in range(len(found) + 1, n, 2)]
    return found + [RootPlace(f, root, is_real=False) for root in upper]


def _rational_place(x: Scalar) -> RootPlace:
    return RootPlace(Poly.variable() - x, x.to_sympy())


def origin() -> RootPlace:
    return _rational_place(Scalar.of(0))


def _of_quadratic(f: Poly, side: int, is_real: bool = True) -> RootPlace:
    place = RootPlace(f, sp.S.Zero, is_real=is_real, side=side)
    return replace(place, value=centre_and_square(f)[0].to_sympy() + side * place._offset())


def _marked_roots(f: Poly, within: Marks) -> list[tuple[Marks, int]]:
    """Return the marks and the multiplicity of each real root that has the marks `within`."""
    x, closed = Poly.variable(), frozenset({0, 1})
    if has_constant_coefficients(f):
        return [(((x - a, closed), (b - x, closed)), 1) for a, b in real_root_bounds(f)]
    slopes = [f.derivative()]
    if not holds(_has_root(f, within)):
        return []
    for way in (1, -1):  # between two roots where it rises, there is one where it does not
        if holds(negation(_has_root(f, (*within, (slopes[0] * way, frozenset({-1, 0})))))):
            return [(within, 1)]
    while slopes[-1].written_degree() > 1:
        slopes.append(slopes[-1].derivative())
    if len(slopes) == 2:  # the bend of a cubic tells its outer roots apart, and the slope the rest
        kinds = (
            (1, {-1}, 1),
            (0, {-1}, 2),
            (-1, {-1, 0, 1}, 1),
            (0, {0}, 3),
            (0, {1}, 2),
            (1, {1}, 1),
        )
        options = [
            ((*within, (slopes[0], frozenset({slope})), (slopes[1], frozenset(bends))), power)
            for slope, bends, power in kinds
        ]
        return [(marks, power) for marks, power in options if _is_taken(f, marks, usual=power == 1)]
    # Where its derivative keeps one sign, a polynomial takes its signs from left to right in order.
    groups: list[tuple[Marks, int, int]] = [(within, 1, 1)]
    for slope in reversed(slopes):
        groups = [
            (finer, sign, 1 if sign else power + 1)
            for marks, rising, power in groups
            for sign in ((-1, 0, 1) if rising >= 0 else (1, 0, -1))
            if _is_taken(f, finer := (*marks, (slope, frozenset({sign}))), usual=sign != 0)
        ]
    return [(marks, power) for marks, _, power in groups]


def _is_taken(f: Poly, marks: Marks, usual: bool) -> bool:
    return holds(_has_root(f, marks)) if usual else not holds(negation(_has_root(f, marks)))


def positive_places(p: Poly) -> list[RootPlace]:
    """Return the distinct positive roots of a polynomial that is not zero, from left to right."""
    x = Poly.variable()
    found: list[RootPlace] = []
    for f, _ in written_factors(p):
        if _sign_changes(f) == 0:
            continue
        if has_constant_coefficients(f):
            found += [place for place in places_of(f) if place.is_real and place.sign(x) > 0]
        else:
            found += _positive_with_parameters(f.monic())
    return ordered(found)


def _sign_changes(f: Poly) -> int | None:
    """Return Descartes' bound on the number of positive roots, if it is plainly 0 or 1."""
    signs = [c.known_signs() for c in f.coeffs()]
    for way in (1, -1):
        own = [{way * sign for sign in known} for known in signs]
        if all(known <= {0, 1} for known in own) and {1} in own:
            return 0
        for k in range(1, len(own) - 1):
            lower, upper = own[:k], own[k + 1 :]
            falls = all(known <= {-1, 0} for known in lower) and {-1} in lower
            if falls and all(known <= {0, 1} for known in upper) and {1} in upper:
                return 1
    return None


def _positive_with_parameters(f: Poly) -> list[RootPlace]:
    x, n = Poly.variable(), f.written_degree()
    if n < 1:
        return []
    start = f.coeffs()[0].sign(prefer=-1)
    if not start:
        return positive_places(f // x)
    if n == 1:
        return [_rational_place(-f.coeffs()[0])] if start < 0 else []
    if n == 2:
        centre, square = centre_and_square(f)
        if start < 0:
            return [_of_quadratic(f, 1)]
        if not holds(both(positive(centre), nonnegative(square))):
            return []
        return (
            [_of_quadratic(f, k) for k in (-1, 1)] if square.sign() else [_rational_place(centre)]
        )
    within = ((x, frozenset({1})),)
    changes = _sign_changes(f)
    if changes == 0:
        return []
    marked = [(within, 1)] if changes == 1 else _marked_roots(f, within)
    # The real roots of f(x²) are the square roots of these, after as many negative ones.
    coeffs = [c.to_sympy() for c in reversed(Poly(f((x * x).value)).coeffs())]
    index, found = sum(power for _, power in marked), []
    for marks, power in marked:
        found.append(RootPlace(f, Root(index, *coeffs) ** 2, marks=marks))
        index += power
    return found


def ordered(places: Sequence[RootPlace]) -> list[RootPlace]:
    """Return real roots from left to right, each once. Those of one factor come in order."""
    rank = {place: k for k, place in enumerate(places)}

    def compare(a: RootPlace, b: RootPlace) -> int:
        return rank[a] - rank[b] if a.factor == b.factor else _compare(a, b)

    found = sorted(places, key=cmp_to_key(compare))
    return found[:1] + [b for a, b in pairwise(found) if compare(a, b)]


def _compare(a: RootPlace, b: RootPlace) -> int:
    if a.value.is_number and b.value.is_number and (sign := proved_sign(a.value - b.value)):
        return sign
    if a.degree < b.degree:
        return -_compare(b, a)
    slopes = [b.factor]
    while slopes[-1].written_degree() > 1:
        slopes.append(slopes[-1].derivative())
    rising = 1
    for slope in reversed(slopes):
        theirs = 0 if slope is b.factor else b.sign(slope)
        if (mine := a.sign(slope, prefer=-1)) != theirs:
            return int(math.copysign(1, mine - theirs)) * rising
        rising = mine
    return 0
