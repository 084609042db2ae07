"""The signs that polynomials take on the real line and in the plane: cylindrical decomposition."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import sympy as sp
from flint import arb_poly, fmpq, fmpq_poly, fmpz_poly

from symlti.algebra.field.enclosures import ends, integer_coefficients, precision, real_roots
from symlti.algebra.field.ring import (
    MPoly,
    Rational,
    coefficients,
    from_coefficients,
    over_rationals,
)
from symlti.runtime import checkpoint

Univariate: TypeAlias = Any  # flint.fmpq_poly
Coefficients: TypeAlias = tuple[int, ...]  # of an irreducible polynomial, lowest power first
SignVector: TypeAlias = tuple[int, ...]
_MOST_FIELD_DEGREE = 16  # modulo a longer polynomial, one inverse can take FLINT a minute


@dataclass(frozen=True)
class Cut:
    """The real root number `index`, from the left, of `minimal`. It lies in [low, high]."""

    minimal: Coefficients
    index: int
    low: Rational
    high: Rational

    def to_sympy(self) -> sp.Expr:
        if len(self.minimal) == 2:
            return sp.Rational(-self.minimal[0], self.minimal[1])
        if len(self.minimal) == 3:
            c, b, a = self.minimal
            offset = sp.sqrt(b * b - 4 * a * c) / abs(2 * a)
            return sp.Rational(-b, 2 * a) + (offset if self.index else -offset)
        return sp.CRootOf(sp.Poly(self.minimal[::-1], sp.Symbol("x")), self.index)


def rational_cut(x: Rational) -> Cut:
    return Cut((-int(x.p), int(x.q)), 0, x, x)


@lru_cache(maxsize=2048)
def _balls(minimal: Coefficients, bits: int) -> list[Any]:
    checkpoint()
    return real_roots(minimal, bits)


def _cuts_of(minimal: Coefficients, bits: int) -> list[Cut]:
    if len(minimal) == 2:
        root = fmpq(-minimal[0], minimal[1])
        return [Cut(minimal, 0, root, root)]
    return [Cut(minimal, k, *ends(ball)) for k, ball in enumerate(_balls(minimal, bits))]


def ordered_cuts(minimals: Iterable[Coefficients]) -> list[Cut]:
    """Return the real roots of distinct irreducible polynomials, with disjoint bounds."""
    bits = dict.fromkeys(minimals, 64)
    while True:
        cuts = sorted((c for m in bits for c in _cuts_of(m, bits[m])), key=lambda cut: cut.low)
        close = {c.minimal for pair in pairwise(cuts) if pair[0].high >= pair[1].low for c in pair}
        if not close:
            return cuts
        for minimal in close:
            bits[minimal] *= 4


def simplest_between(low: Rational | None, high: Rational | None) -> Rational:
    """Return the fraction of least denominator, then least size, in an open interval."""
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    if low is None or low < 0:
        assert high is not None
        return -simplest_between(-high, None if low is None else -low)
    wholes = []
    while high is not None and (whole := low.floor()) + 1 >= high:
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def _between(cuts: Sequence[Cut]) -> list[Rational]:
    lows, highs = [None, *(cut.high for cut in cuts)], [*(cut.low for cut in cuts), None]
    return [simplest_between(low, high) for low, high in zip(lows, highs, strict=True)]


def _irreducible(p: Univariate) -> list[Coefficients]:
    if p.degree() < 1:
        return []
    checkpoint()
    return [tuple(map(int, f.coeffs())) for f, _ in p.numer().factor()[1]]


def _sign(x: Any) -> int:
    return 1 if x > 0 else -1 if x < 0 else 0


def _univariate(p: MPoly, slot: int) -> Univariate:
    return fmpq_poly(integer_coefficients(p, slot) if p else [])


def line_cells(polys: Sequence[Univariate]) -> Iterator[tuple[Cut, SignVector]]:
    """Yield a point of each cell of the line, with the signs there."""
    factors = [_irreducible(p) for p in polys]
    cuts = ordered_cuts(dict.fromkeys(m for own in factors for m in own))
    for k, x in enumerate(_between(cuts)):
        signs = tuple(_sign(p(x)) for p in polys)
        yield rational_cut(x), signs
        if k < len(cuts):
            pairs = zip(signs, factors, strict=True)
            yield cuts[k], tuple(0 if cuts[k].minimal in own else sign for sign, own in pairs)


def slice_cells(
    polys: Sequence[MPoly], axis: int, fixed: dict[int, Rational]
) -> Iterator[tuple[Cut, SignVector]]:
    """Yield the cells of the line along one variable, the others being `fixed`."""
    sliced = []
    for p in polys:
        q = over_rationals(p).subs(fixed)
        coeffs = [fmpq(0)] * (max(int(q.degrees()[axis]), 0) + 1)
        for powers, c in q.terms():
            coeffs[powers[axis]] = c
        sliced.append(fmpq_poly(coeffs))
    return line_cells(sliced)


class Plane:
    """The cells of irreducible polynomials in two variables, each column worked out on demand."""

    def __init__(self, polys: Sequence[MPoly], x: int, y: int) -> None:
        self.polys, self.x, self.y = polys, x, y
        self._parts = [[_univariate(c, x) for c in coefficients(p, y)] for p in polys]
        self._sources: dict[Coefficients, list[frozenset[int]]] = {}
        curves = [k for k, parts in enumerate(self._parts) if len(parts) > 1]
        for k, parts in enumerate(self._parts):
            self._project(parts[-1], k)
            if len(parts) > 2:
                self._project(_univariate(polys[k].discriminant(y), x), k)
        for i, j in combinations(curves, 2):
            self._project(_univariate(polys[i].resultant(polys[j], y), x), i, j)
        self._cuts = ordered_cuts(self._sources)
        self._sectors = [rational_cut(value) for value in _between(self._cuts)]
        self._columns: dict[tuple[Coefficients, int], list[tuple[Cut, SignVector]]] = {}

    def _project(self, p: Univariate, *sources: int) -> None:
        for minimal in _irreducible(p):
            self._sources.setdefault(minimal, []).append(frozenset(sources))

    def cells(
        self, closed: frozenset[int], viable: Callable[[frozenset[int]], bool]
    ) -> Iterator[tuple[Cut, Cut, SignVector]]:
        """Yield enough cells to decide a formula in which only the polynomials `closed` may be 0.

        A solution on one smooth curve, or on none, can slide into an open column. So the only
        single columns to visit are where the curves of `closed` meet, turn or stand upright, and
        `viable` says whether the formula could hold with no others than those at zero.
        """
        curves = {k for k in closed if len(self._parts[k]) > 1}

        def matters(cut: Cut) -> bool:
            met = frozenset().union(*(s for s in self._sources[cut.minimal] if s <= closed))
            return bool(met) and viable(met if met <= curves else met | curves)

        special = sorted(filter(matters, self._cuts), key=lambda cut: len(cut.minimal))
        for x in self._sectors + special:
            key = (x.minimal, x.index)
            if key not in self._columns:
                checkpoint()
                self._columns[key] = list(self._column(x))
            yield from ((x, y, signs) for y, signs in self._columns[key])

    def _column(self, x: Cut) -> Iterator[tuple[Cut, SignVector]]:
        if len(x.minimal) == 2:
            yield from line_cells([fmpq_poly([c(x.low) for c in parts]) for parts in self._parts])
            return
        # Over an irrational x, the roots of each polynomial are among those of its norm.
        # A candidate is a root exactly if the square-free part changes sign across it.
        m = fmpq_poly(list(x.minimal))
        reduced = [_trimmed([c % m for c in parts]) for parts in self._parts]
        singular = {k for s in self._sources[x.minimal] if len(s) == 1 for k in s}
        simple = [_square_free(f, m) if k in singular else f for k, f in enumerate(reduced)]
        norms = (self._norm(p, x) for p, f in zip(self.polys, reduced, strict=True) if len(f) > 1)
        cuts = ordered_cuts(dict.fromkeys(f for norm in norms for f in _irreducible(norm)))
        samples = _between(cuts)
        signs = [tuple(_sign_at(f, x, y) for f in reduced) for y in samples]
        turns = [
            [own[k] if g is reduced[k] else _sign_at(g, x, y) for k, g in enumerate(simple)]
            for y, own in zip(samples, signs, strict=True)
        ]
        for k, y in enumerate(samples):
            yield rational_cut(y), signs[k]
            if k < len(cuts):
                sides = zip(signs[k], turns[k], turns[k + 1], strict=True)
                yield cuts[k], tuple(sign * (below == above) for sign, below, above in sides)

    def _norm(self, p: MPoly, x: Cut) -> Univariate:
        variable = p.context().gen(self.x)
        minimal = sum((c * variable**k for k, c in enumerate(x.minimal)), p * 0)
        return _univariate(p.resultant(minimal, self.x) if p.degrees()[self.x] > 0 else p, self.y)


def common_points(polys: Sequence[MPoly], x: int, y: int) -> list[list[MPoly]] | None:
    """Return short systems whose real solutions together are those of `polys`, in x and y.

    Each has an irreducible polynomial in x first. None means that no resultant could isolate x.
    """
    first, *others = polys
    eliminant = fmpq_poly([]) if first.degrees()[y] else _univariate(first, x)
    for p in others[:4] if eliminant.is_zero() else ():
        checkpoint()
        eliminant = eliminant.gcd(_univariate(first.resultant(p, y) if p.degrees()[y] else p, x))
    if eliminant.is_zero():
        return None
    X, Y = first.context().gen(x), first.context().gen(y)
    systems = []
    for minimal in _irreducible(eliminant):
        if not _cuts_of(minimal, 64):
            continue
        if len(minimal) > _MOST_FIELD_DEGREE + 1:
            systems.append([from_coefficients(minimal, X), *polys])
            continue
        m = fmpq_poly(list(minimal))
        needed: list[MPoly] = []
        common: list[Univariate] = []
        for p in polys:
            smaller = _gcd(common, _trimmed([_univariate(c, x) % m for c in coefficients(p, y)]), m)
            if len(smaller) != len(common):
                common, needed = smaller, [*needed, p]
            if len(common) == 1:
                break
        else:
            if common:
                monic = [c * common[-1].xgcd(m)[1] % m for c in common]
                scale = math.lcm(*(int(c.denom()) for c in monic))
                parts = [from_coefficients((c * scale).numer().coeffs(), X) for c in monic]
                needed = min([from_coefficients(parts, Y)], needed, key=lambda ps: len(str(ps)))
            systems.append([from_coefficients(minimal, X), *needed])
    return systems


def _trimmed(f: list[Univariate]) -> list[Univariate]:
    while f and f[-1].is_zero():
        f.pop()
    return f


def _divide(
    f: list[Univariate], g: list[Univariate], m: Univariate
) -> tuple[list[Univariate], list[Univariate]]:
    """Divide polynomials whose coefficients are taken modulo the irreducible `m`."""
    checkpoint()
    inverse, rest, quotient = g[-1].xgcd(m)[1], list(f), []
    while len(rest) >= len(g):
        quotient.append(rest.pop() * inverse % m)
        for k, c in enumerate(g[:-1], len(rest) - len(g) + 1):
            rest[k] = (rest[k] - quotient[-1] * c) % m
    return quotient[::-1], _trimmed(rest)


def _gcd(f: list[Univariate], g: list[Univariate], m: Univariate) -> list[Univariate]:
    while g:
        f, g = g, _divide(f, g, m)[1]
    return f


def _square_free(f: list[Univariate], m: Univariate) -> list[Univariate]:
    common = _gcd(f, [c * k for k, c in enumerate(f)][1:], m)
    return _divide(f, common, m)[0] if len(common) > 1 else f


def _sign_at(f: list[Univariate], x: Cut, y: Rational) -> int:
    value = fmpq_poly([])
    for c in reversed(f):
        value = value * y + c
    if value.is_zero():
        return 0
    integers: fmpz_poly = value.numer()
    bits = 64
    while True:  # its degree is below that of x, so it is not zero there
        root = _balls(x.minimal, bits)[x.index]
        with precision(bits):
            if sign := _sign(arb_poly(integers)(root)):
                return sign
        bits *= 4
