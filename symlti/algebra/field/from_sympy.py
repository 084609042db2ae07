"""From sympy into the kernel."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

import sympy as sp
from flint import acb, arb, fmpz_mpoly_ctx
from sympy.core.function import AppliedUndef

from symlti.algebra.field import transcendental as functions
from symlti.algebra.field.enclosures import BITS, complex_roots, integer_coefficients, precision
from symlti.algebra.field.folding import as_constant
from symlti.algebra.field.generators import VARIABLE, Kind, Plan, Restart, current
from symlti.algebra.field.generic_judge import standalone
from symlti.algebra.field.long_constants import Constant, ImpulseSample
from symlti.algebra.field.ring import MPoly, Rule, from_coefficients, lcm_of
from symlti.algebra.field.scalar import Scalar
from symlti.errors import InputError, UndecidedError
from symlti.runtime import checkpoint
from symlti.values import terms_in

_DELAY = (
    " For a delay exp(-T*s), put its approximant pade(T, n) in series. For the longest delay that "
    "a loop can stand, ask margins(L).delay_margin without the delay."
)
_MOST_UNFOLDED = 40  # terms of a `Constant` that is read as its formula
_FACTS = (
    ("positive", {1}),
    ("negative", {-1}),
    ("nonnegative", {0, 1}),
    ("nonpositive", {-1, 0}),
    ("nonzero", {-1, 1}),
)


def declare(symbols: Iterable[sp.Expr]) -> None:
    """Give the parameters their slots in the order of their names, not of first appearance."""
    field = current()
    new = sorted((x for x in symbols if x not in field.slots), key=_name_order)
    if not new:
        return
    if len(field.generators) + len(new) > field.plan.capacity:
        field.plan.reserve(len(field.generators) + len(new))
        raise Restart
    stated = {}
    for symbol in new:
        if symbol.is_real is False:
            raise InputError(f"Parameters are real, but {symbol} is declared not to be.")
        slot = field.add(symbol, Kind.PARAMETER, symbol)
        if signs := _declared_signs(symbol):
            stated[slot] = frozenset(signs)
    if stated:
        field.judge.introduce(stated)


def _declared_signs(symbol: sp.Expr) -> set[int] | None:
    # A symbol has all its facts from the start. To ask it for one that it lacks is slow.
    facts = symbol.assumptions0 if type(symbol) is sp.Symbol else None
    for fact, signs in _FACTS:
        if getattr(symbol, f"is_{fact}") if facts is None else facts.get(fact):
            return signs
    return None


def _name_order(symbol: sp.Expr) -> tuple[str, int, str]:
    name = str(getattr(symbol, "name", symbol))
    stem = name.rstrip("0123456789")
    return stem, len(name), name


class Converter:
    """Converts expressions, sharing their common parts.

    A symbol named as `variable` is s or z. One in `values` is replaced by its value.
    """

    def __init__(
        self, variable: sp.Symbol | None = None, values: Mapping[sp.Expr, sp.Expr] | None = None
    ) -> None:
        self.variable, self.values = variable, values or {}
        self._seen: dict[sp.Expr, Scalar] = {}
        self._numbers: dict[tuple[int, int], Scalar] = {}

    def declare(self, exprs: Iterable[sp.Basic]) -> None:
        symbols: set[sp.Expr] = set()
        constants: set[sp.Expr] = set()
        pending = list(terms_in(*exprs))
        while pending:
            x = pending.pop()
            if x.is_Symbol or isinstance(x, (AppliedUndef, sp.Derivative)):
                symbols.add(x)
            elif isinstance(x, Constant) and not _is_unfolded(x):
                constants.add(x)
            elif not isinstance(x, (sp.CRootOf, sp.RootSum)):
                pending.extend(terms_in(*x.args))
        declare(x for x in symbols if x not in self.values and not self._is_variable(x))
        if constants:  # to begin again once, and not for every eighth of them
            field = current()
            needed = len(field.generators) + len(constants - field.slots.keys())
            if needed > field.plan.capacity:
                field.plan.reserve(needed)
                raise Restart

    def _is_variable(self, x: sp.Expr) -> bool:
        return self.variable is not None and x.is_Symbol and x.name == self.variable.name

    def __call__(self, x: sp.Expr) -> Scalar:
        if x.is_Rational:
            key = x.p, x.q
            if key not in self._numbers:
                self._numbers[key] = Scalar(*map(current().context.constant, key))
            return self._numbers[key]
        found = self._seen.get(x)
        if found is None:
            found = self._seen[x] = self._convert(x)
        return found

    def _convert(self, x: sp.Expr) -> Scalar:
        if x in self.values:
            return Converter(self.variable)(self.values[x])
        if self._is_variable(x):
            return Scalar.generator(VARIABLE)
        if x.is_Symbol or isinstance(x, (AppliedUndef, sp.Derivative)):
            if x not in current().slots:
                declare([x])
            return Scalar.generator(current().slots[x])
        if x.is_Add:
            checkpoint()
            return _balanced(Scalar.__add__, [self(term) for term in x.args])
        if x.is_Mul:
            parts = [self(factor) for factor in x.args]
            if len(parts) <= 8 and all(len(y.num) == len(y.den) == 1 for y in parts):
                nums, dens = [y.num for y in parts], [y.den for y in parts]
                return Scalar.fraction(reduce(mul, nums), reduce(mul, dens))
            return _balanced(Scalar.__mul__, parts)
        if x.is_Pow:
            return self._power(x)
        if x in _CONSTANTS:
            return _CONSTANTS[x]()
        if isinstance(x, sp.CRootOf):
            return _algebraic_root(x)
        if hasattr(x, "exact_value"):  # a function of ours that is defined above this module
            return x.exact_value(*[self._argument(x, a) for a in x.args])
        if isinstance(x, Constant):
            return self._constant(x)
        if isinstance(x, ImpulseSample):
            time, *coefficients = (self._argument(x, part) for part in x.args[1:])
            return impulse_samples(coefficients, time)[int(x.args[0])]
        if _is_known_by_value(x):
            return _opaque(x)
        if hasattr(x, "_ball_") and x.is_number:  # a `Root`
            if x.is_real:
                return self._real_root(x)
            real, imaginary = (_opaque(part(x, evaluate=False)) for part in (sp.re, sp.im))
            return real + imaginary * functions.imaginary_unit()
        if x.is_Float:  # from `evalf`: it means what it prints
            return self(sp.Rational(str(x)))
        if type(x) in _FUNCTIONS:
            return _FUNCTIONS[type(x)](*[self._argument(x, a) for a in x.args])
        raise InputError(
            f"Cannot compute exactly with {x}. An entry may hold numbers, parameters, roots, abs, "
            "exp, log, and the trigonometric and hyperbolic functions."
        )

    def _constant(self, x: Constant) -> Scalar:
        """One number that was found in two ways gets one meaning, so that it can cancel."""
        field = current()
        if field.plan.unfolding:
            return self._unfolded(x)
        alike = field.constants.setdefault(str(x.evalf(20)), [])
        for other, value in alike:
            gap = Constant((x, other), ((1, (1, 0)), (-1, (0, 1))), ((1, (0, 0)),))
            if x == other or _unfolds_to_zero(gap):
                return value
        value = self._unfolded(x) if _is_unfolded(x) else _opaque(x)
        alike.append((x, value))
        return value

    def _unfolded(self, x: Constant) -> Scalar:
        bases = [self(base) for base in x.bases]

        def term(c: int, powers: tuple[int, ...]) -> Scalar:
            checkpoint()
            return reduce(
                mul, (y**e for y, e in zip(bases, powers, strict=True) if e), Scalar.of(c)
            )

        above, below = (
            _balanced(Scalar.__add__, [term(*pair) for pair in terms])
            for terms in (x.above, x.below)
        )
        return above * below.reciprocal()

    def _real_root(self, x: sp.Expr) -> Scalar:
        field = current()
        if x in field.slots or not field.plan.unfolding:
            return _opaque(x)
        coefficients = [self(c) for c in reversed(x.args[1:])]
        common, slot = lcm_of((c.den for c in coefficients), field.one), field.next_slot()
        equation = from_coefficients(
            [c.num * (common / c.den) for c in coefficients], field.gen(slot)
        )
        return _opaque(x, rule=Rule.solving(equation, slot))

    def _argument(self, whole: sp.Expr, part: sp.Expr) -> Scalar:
        value = self(part)
        if value.has_variable():
            is_delay = isinstance(whole, sp.exp) and str(self.variable) == "s"
            advice = _DELAY if is_delay else ""
            raise InputError(f"{whole} is not a rational function of {self.variable}.{advice}")
        return value

    def _power(self, x: sp.Pow) -> Scalar:
        if x.exp.is_Integer:
            base = self(x.base) if x.exp.p >= 0 else functions.reciprocal(self(x.base))
            return base if abs(x.exp.p) == 1 else base ** abs(x.exp.p)
        exponent = self._argument(x, x.exp)
        if not exponent.is_rational():
            return functions.exp(exponent * functions.log(self._argument(x, x.base)))
        power = exponent.as_fraction()
        if power.denominator == 1:
            base = self(x.base)
        else:
            base = functions.root(self._argument(x, x.base), power.denominator)
        return (base if power >= 0 else functions.reciprocal(base)) ** abs(power.numerator)


def scalar(x: sp.Expr | int, variable: sp.Symbol | None = None) -> Scalar:
    """Return the exact number for a sympy expression, taking as given that it is defined.

    A symbol is a parameter unless it is named as `variable`.
    """
    if isinstance(x, int):
        return Scalar.of(x)
    convert = Converter(variable)
    convert.declare([x])
    return convert(x)


def _balanced(combine: Callable[[Scalar, Scalar], Scalar], parts: list[Scalar]) -> Scalar:
    """Combine in pairs, so that a sum of n terms costs n log n and not n²."""
    while len(parts) > 1:
        pairs = [combine(a, b) for a, b in zip(parts[::2], parts[1::2], strict=False)]
        parts = pairs + parts[2 * len(pairs) :]
    return parts[0]


def _is_unfolded(x: Constant) -> bool:
    is_short = not x.sealed and len(x.above) + len(x.below) <= _MOST_UNFOLDED
    return is_short or current().plan.unfolding


def _is_known_by_value(x: sp.Expr) -> bool:
    """Say whether this is a figure of a step, or a part, modulus or angle at a complex root."""
    if isinstance(x, (sp.re, sp.im, sp.Abs, sp.arg)):
        inner = [part for part in x.atoms(sp.Function) if hasattr(part, "_ball_")]
        return bool(x.is_number) and any(part.is_real is False for part in inner)
    return getattr(x, "known_by_value", False) and x.is_number


def _opaque(x: sp.Expr, parts: Sequence[MPoly] = (), rule: Rule | None = None) -> Scalar:
    field = current()
    if x not in field.slots:
        field.add(x, Kind.OPAQUE, x, rule=rule, parts=parts)
        field.entangled, field.proves_zero = True, _proves_zero
    return Scalar.generator(field.slots[x])


def _proves_zero(p: MPoly) -> bool:
    field = current()
    return not field.plan.unfolding and _unfolds_to_zero(as_constant(p, field.one))


@lru_cache(maxsize=256)
def _unfolds_to_zero(x: Constant) -> bool:
    try:
        return standalone(lambda: not Converter()(x).reduced(), Plan(unfolding=True))
    except UndecidedError:
        return False


def impulse_samples(coefficients: Sequence[Scalar], time: Scalar) -> list[Scalar]:
    """Return the n numbers `ImpulseSample` of a polynomial of degree n, highest power first."""
    written = [x.to_sympy() for x in (time, *coefficients)]
    parts = [p for x in (time, *coefficients) for p in (x.num, x.den)]
    *first, last = (ImpulseSample(j, *written) for j in range(len(coefficients) - 1))
    found, field = [_opaque(x, parts) for x in first], current()
    # Their one relation is of high degree, and would slow everything but a proof.
    related = field.plan.unfolding and last not in field.slots
    related = related and all(c.is_rational() and c.den.is_one() for c in coefficients)
    return [
        *found,
        _opaque(last, parts, _liouville(coefficients, time, found) if related else None),
    ]


def _liouville(coefficients: Sequence[Scalar], time: Scalar, first: list[Scalar]) -> Rule:
    """Return det e^{AT} = e^{T trace A}, as a rule for the last sample, which has no slot yet.

    Modulo f, e^{xT} is the sum of h⁽ʲ⁾(T) times the quotient of f by xʲ⁺¹. The determinant is the
    product of its values at the roots of f, which is a resultant.
    """
    field, n = current(), len(first) + 1
    growth = functions.exp(-time * coefficients[1] * coefficients[0].reciprocal())
    slot, x = field.next_slot(), field.gen(VARIABLE)
    f = from_coefficients([c.num for c in reversed(coefficients)], x)
    samples = [*(h.num for h in first), field.gen(slot)]
    remainder = sum((h * (f // x ** (j + 1)) for j, h in enumerate(samples)), field.zero)
    scale = coefficients[0].num ** (n - 1)
    return Rule.solving(f.resultant(remainder, VARIABLE) * growth.den - growth.num * scale, slot)


def _algebraic_root(x: sp.CRootOf) -> Scalar:
    minimal = [int(c) for c in reversed(x.poly.all_coeffs())]
    if x.is_real:
        return functions.real_algebraic(x, minimal, x.index)
    # sympy's approximation only says which root the index means; the enclosure is FLINT's.
    real, imaginary = x.eval_approx(30).as_real_imag()
    with precision(BITS):
        near = acb(arb(str(real)), arb(str(imaginary)))
        roots = complex_roots(minimal)
        ball = min(roots, key=lambda r: abs(r - near).mid())
        height = abs(ball.imag)
    u, y = fmpz_mpoly_ctx.get(("u", "y"), "lex").gens()

    def image(other: MPoly) -> list[int]:
        f, g = (from_coefficients(minimal, v) for v in (u, other))
        return integer_coefficients(f.resultant(g, "u"), 1)

    # The real part is half the sum of two roots, and i times the other is half their difference.
    # The differences come in opposite pairs, so their polynomial has one parity.
    sums, differences = image(2 * y - u), image(u - 2 * y)
    turned = [c if k % 4 < 2 else -c for k, c in enumerate(differences)]
    side = 1 if ball.imag > 0 else -1
    return (
        functions.algebraic(sp.re(x), sums, ball.real)
        + functions.algebraic(side * sp.im(x), turned, height) * functions.imaginary_unit() * side
    )


def _ratio(top: Scalar, bottom: Scalar) -> Scalar:
    return top * functions.reciprocal(bottom)


def _magnitude(x: Scalar) -> Scalar:
    """Where all cases are wanted, the sign makes two of them, and no root is left to carry."""
    if current().judge.is_reading_a_case() and x.is_real():
        return x * x.sign()
    return functions.absolute(x)


def _cosh_sinh(x: Scalar) -> tuple[Scalar, Scalar]:
    forth, back = functions.exp(x), functions.exp(-x)
    return (forth + back) / 2, (forth - back) / 2


def _angle_of(y: Scalar, x: Scalar) -> Scalar:
    """Return atan2(y, x) by the half-angle formula, which fails only on the negative axis."""
    if x.known_signs() == {1}:
        return functions.atan(_ratio(y, x))
    return functions.atan(_ratio(y, functions.root(x * x + y * y) + x)) * 2


def _arcsine(x: Scalar) -> Scalar:
    return functions.atan(_ratio(x, functions.root(1 - x * x) + 1)) * 2


_CONSTANTS: dict[sp.Expr, Callable[[], Scalar]] = {
    sp.I: functions.imaginary_unit,
    sp.pi: functions.pi,
    sp.E: lambda: functions.exp(Scalar.of(1)),
    sp.GoldenRatio: lambda: (functions.root(Scalar.of(5)) + 1) / 2,
}
_FUNCTIONS: dict[type, Callable[..., Scalar]] = {
    sp.exp: functions.exp,
    sp.log: functions.log,
    sp.Abs: _magnitude,
    sp.cos: lambda x: functions.cos_sin(x)[0],
    sp.sin: lambda x: functions.cos_sin(x)[1],
    sp.tan: lambda x: _ratio(*functions.cos_sin(x)[::-1]),
    sp.cot: lambda x: _ratio(*functions.cos_sin(x)),
    sp.sec: lambda x: functions.reciprocal(functions.cos_sin(x)[0]),
    sp.csc: lambda x: functions.reciprocal(functions.cos_sin(x)[1]),
    sp.cosh: lambda x: _cosh_sinh(x)[0],
    sp.sinh: lambda x: _cosh_sinh(x)[1],
    sp.tanh: lambda x: _ratio(*_cosh_sinh(x)[::-1]),
    sp.atan: functions.atan,
    sp.atan2: _angle_of,
    sp.asin: _arcsine,
    sp.acos: lambda x: functions.pi() * Fraction(1, 2) - _arcsine(x),
    sp.re: lambda x: x.real_imag()[0],
    sp.im: lambda x: x.real_imag()[1],
    sp.conjugate: Scalar.conjugate,
}
