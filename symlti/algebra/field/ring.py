"""Integer polynomials in several variables, as FLINT keeps them.

Variables are numbered slots. Nothing here knows what a slot stands for.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any, TypeAlias, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from symlti.runtime import checkpoint

T = TypeVar("T")
MPoly: TypeAlias = fmpz_mpoly
Rational: TypeAlias = fmpq
Integer: TypeAlias = int | fmpz
_MOST_INVERTED = 8  # the degree of an equation; beyond it an inverse is longer than the fraction


class Contradiction(ZeroDivisionError):
    """What the answers so far make nonzero is zero, so no parameter values give those answers.

    The judge enters a branch unless it can prove it empty. This is how the work there ends.
    """


def surely(value: T | None) -> T:
    """Return a solution that the answers so far say there is."""
    if value is None:
        raise Contradiction
    return value


def rational(numerator: int | fmpz, denominator: int | fmpz = 1) -> Rational:
    return fmpq(numerator, denominator)


def is_number(p: MPoly) -> bool:
    """Say what `p.is_constant()` does, without its pass over every term."""
    return not p or p.is_one() or (len(p) == 1 and p.is_constant())


def has_variable(p: MPoly) -> bool:
    """Say whether `p` holds the variable of slot 0. In lexical order its first term then does."""
    return bool(p and p.monomial(0)[0])


def has_odd_degree(p: MPoly) -> bool:
    """Say whether `p` has odd degree in one of its variables. It then takes every sign."""
    return bool(p) and any(degree % 2 for degree in p.degrees() if degree)


class _Long:
    """A long polynomial as a key: its text would take longer than most work with it."""

    def __init__(self, p: MPoly) -> None:
        self.p = p

    def __hash__(self) -> int:
        return hash((len(self.p), self.p.leading_coefficient()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Long) and self.p == other.p


def key_of(p: MPoly) -> Hashable:
    """Return something that can be hashed, and that is equal only for equal polynomials."""
    return str(p) if len(p) < 16 else _Long(p)


def slots_of(p: MPoly) -> list[int]:
    """Return the variables that occur in `p`."""
    return [slot for slot, degree in enumerate(p.degrees()) if degree] if p else []


def coefficients(p: MPoly, slot: int) -> list[MPoly]:
    """Return the coefficients of `p` in one variable, lowest power first."""
    x = p.context().gen(slot)
    found = []
    while p:
        p, low = divmod(p, x)
        found.append(low)
    return found


def integer_content(p: MPoly) -> fmpz:
    return p.content()  # type: ignore[attr-defined]  # the stubs lack it


def product_of(factors: Iterable[MPoly]) -> MPoly:
    """Return the product of one or more polynomials."""
    return reduce(mul, factors)


def from_coefficients(parts: Sequence[MPoly | fmpz | int], x: MPoly) -> MPoly:
    total = x * 0
    for part in reversed(parts):
        total = total * x + part
    return total


def split(p: MPoly, slots: Sequence[int]) -> dict[tuple[int, ...], MPoly]:
    """Return the nonzero coefficients of `p` by their powers of the given variables."""
    parts: dict[tuple[int, ...], MPoly] = {(): p} if p else {}
    for slot in slots:
        parts = {
            (*powers, power): c
            for powers, part in parts.items()
            for power, c in enumerate(coefficients(part, slot))
            if c
        }
    return parts


def gcd_of(polys: Iterable[MPoly]) -> MPoly:
    """Return the gcd of at least one polynomial, short ones first so that it ends early."""
    ordered = sorted(polys, key=len)
    common = ordered[0] * 0
    for p in filter(None, ordered):
        common = common.gcd(p)
        if common.is_one():
            break
    return common


def lcm_of(polys: Iterable[MPoly], one: MPoly) -> MPoly:
    common = one
    for p in polys:
        if not p.is_one() and p != common:
            common = common * (p / common.gcd(p))
    return common


def cancelled(num: MPoly, den: MPoly) -> tuple[MPoly, MPoly]:
    """Return the fraction in lowest terms, with a positive leading coefficient below."""
    if len(num) > 300 and 1 < len(den) < 40:  # then trying each factor is faster than a gcd
        for f, power in _factors(den)[1]:
            with suppress(DomainError):
                for _ in range(power):
                    num, den = num / f, den / f
        common: MPoly | fmpz = integer_content(num).gcd(integer_content(den))
    else:
        common = num.gcd(den)
    if den.leading_coefficient() < 0:
        common = -common
    return (num, den) if common == 1 else (num / common, den / common)


def factorize(p: MPoly) -> tuple[int, list[tuple[MPoly, int]]]:
    """Return the integer content of `p` and its irreducible factors, in a fixed order."""
    if is_number(p):
        return (int(p.leading_coefficient()) if p else 0), []
    checkpoint()
    content, pairs = _factors(p)
    if len(pairs) == 1:
        return content, pairs
    sizes = [(f.total_degree(), len(f)) for f, _ in pairs]
    keys = [(k, sizes.count(k) > 1 and str(f)) for k, (f, _) in zip(sizes, pairs, strict=True)]
    return content, [pairs[k] for k in sorted(range(len(pairs)), key=keys.__getitem__)]


def _factors(p: MPoly) -> tuple[int, list[tuple[MPoly, int]]]:
    if is_number(p):
        return int(p.leading_coefficient()), []
    powers = [(int(e), slot) for slot, e in enumerate(p.degrees()) if e]
    if len(p) == 1:
        return int(p.leading_coefficient()), [(p.context().gen(slot), e) for e, slot in powers]
    degree, slot = min(powers)
    if degree == 1 or len(powers) > 1:
        # Most polynomials are irreducible but for a gcd, which costs far less than factoring.
        parts = coefficients(p, slot)
        if degree == 1 or _has_an_irreducible_image(parts):
            common = gcd_of(parts) if p.leading_coefficient() > 0 else -gcd_of(parts)
            if common.is_one():
                return 1, [(p, 1)]
            number, rest = _factors(common)
            return number, [*rest, (p / common, 1)]
    try:
        content: Integer
        content, found = p.factor()
    except OverflowError:
        # python-flint cannot sort factors with large coefficients over ZZ; over QQ it can.
        content, found = _factor_over_rationals(p)
    return int(content), [(f, int(power)) for f, power in found]


def _has_an_irreducible_image(parts: Sequence[MPoly]) -> bool:
    """True proves that the polynomial with these coefficients has one factor in their variable."""
    point = [k * k + 3 * k + 7 for k in range(parts[0].context().nvars())]
    found = fmpz_poly([c(*point) for c in parts]).factor()[1]
    return len(found) == 1 and found[0][0].degree() == len(parts) - 1


def _factor_over_rationals(p: MPoly) -> tuple[int, list[tuple[MPoly, int]]]:
    content, found = over_rationals(p).factor()
    build = p.context().from_dict
    return int(content.p), [(build({m: c.p for m, c in f.terms()}), e) for f, e in found]


def over_rationals(p: MPoly) -> Any:
    """Return `p` as a polynomial that can be evaluated at fractions."""
    from flint import fmpq_mpoly, fmpq_mpoly_ctx

    return fmpq_mpoly(p, fmpq_mpoly_ctx.from_context(p.context()))


@dataclass(frozen=True)
class Rule:
    """The equation `lead * x**degree = tail`, used to lower the powers of the variable x.

    `lead` does not hold x and is never zero where the rule is in force. `tail` holds the
    coefficients of the lower powers.
    """

    slot: int
    lead: MPoly
    tail: tuple[MPoly, ...]

    @classmethod
    def solving(cls, p: MPoly, slot: int) -> Rule:
        """Return the rule that says `p = 0`."""
        *lower, lead = coefficients(p, slot)
        if lead.leading_coefficient() < 0:
            return cls(slot, -lead, tuple(lower))
        return cls(slot, lead, tuple(-c for c in lower))

    @property
    def degree(self) -> int:
        return len(self.tail)

    def equation(self) -> MPoly:
        x = self.lead.context().gen(self.slot)
        return self.lead * x**self.degree - from_coefficients(self.tail, x)

    def inverse_of(self, p: MPoly) -> tuple[MPoly, MPoly] | None:
        """Return 1/p over an integer, if `p` and a short equation hold x alone and are coprime."""
        if self.degree > _MOST_INVERTED or not all(
            c.is_constant() for c in (self.lead, *self.tail)
        ):
            return None
        f, m = (
            fmpq_poly([c.leading_coefficient() if c else 0 for c in coefficients(q, self.slot)])
            for q in (p, self.equation())
        )
        common, inverse, _ = f.xgcd(m)
        if common.degree():
            return None
        x = p.context().gen(self.slot)
        return from_coefficients(inverse.numer().coeffs(), x), x**0 * inverse.denom()

    def apply(self, p: MPoly) -> tuple[MPoly, int]:
        """Return `(q, k)` with `p = q / lead**k` and the degree of `q` in x lowered."""
        parts = coefficients(p, self.slot)
        scaled = 0
        while len(parts) > self.degree:
            top = parts.pop()
            if not top:
                continue
            if not self.lead.is_one():
                parts = [part * self.lead for part in parts]
                scaled += 1
            for power, c in enumerate(self.tail, len(parts) - self.degree):
                if c:
                    parts[power] = parts[power] + top * c
        return from_coefficients(parts, p.context().gen(self.slot)), scaled


def rewrite(num: MPoly, den: MPoly, rules: Sequence[Rule]) -> tuple[MPoly, MPoly]:
    """Return a fraction equal to `num / den` under the rules, applying each in turn."""
    if not rules:
        return num, den
    above, below = num.degrees(), den.degrees()
    for rule in rules:
        if above[rule.slot] < rule.degree and below[rule.slot] < rule.degree:
            continue
        (num, i), (den, j) = rule.apply(num), rule.apply(den)
        if i > j:
            den = den * rule.lead ** (i - j)
        elif j > i:
            num = num * rule.lead ** (j - i)
        above, below = num.degrees(), den.degrees()
    return num, den


def linear_basis(polys: Sequence[MPoly]) -> list[MPoly]:
    """Return a basis of the rational span of `polys`, with high powers eliminated."""
    # For a few dozen polynomials or fewer, this is faster than the rref of their coefficients.
    home = polys[0].context()
    graded = fmpz_mpoly_ctx.get(home.names(), "deglex")
    basis: list[tuple[tuple[int, ...], MPoly]] = []  # each with its leading monomial
    for poly in polys:
        checkpoint()
        p = poly.project_to_context(graded)
        for lead, q in basis:
            p = _without_term(p, lead, q)
        if p:
            lead = tuple(map(int, p.monomial(0)))
            p = (p if p.leading_coefficient() > 0 else -p).primitive()[1]
            basis = [*((other, _without_term(q, lead, p)) for other, q in basis), (lead, p)]
    basis.sort(key=lambda pair: (sum(pair[0]), pair[0]), reverse=True)
    return [p.project_to_context(home) for _, p in basis]


def _without_term(p: MPoly, lead: tuple[int, ...], q: MPoly) -> MPoly:
    """Return the primitive combination of `p` and `q` that lacks the leading monomial of `q`."""
    c = p[lead]
    return (p * q.leading_coefficient() - q * c).primitive()[1] if c else p
