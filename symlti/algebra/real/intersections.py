"""The points that several plane curves have in common."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq_poly

from symlti.algebra.field.ring import MPoly, coefficients, from_coefficients
from symlti.algebra.real.isolation import Univariate, as_univariate, cuts_of, irreducible_factors
from symlti.runtime import checkpoint

_MOST_FIELD_DEGREE = 16  # modulo a longer polynomial, one inverse can take FLINT a minute


def common_points(polys: Sequence[MPoly], x: int, y: int) -> list[list[MPoly]] | None:
    """Return short systems whose real solutions together are those of `polys`, in x and y.

    Each has an irreducible polynomial in x first. None means that no resultant could isolate x.
    """
    first, *others = polys
    eliminant = fmpq_poly([]) if first.degrees()[y] else as_univariate(first, x)
    for p in others[:4] if eliminant.is_zero() else ():
        checkpoint()
        eliminant = eliminant.gcd(as_univariate(first.resultant(p, y) if p.degrees()[y] else p, x))
    if eliminant.is_zero():
        return None
    X, Y = first.context().gen(x), first.context().gen(y)
    systems = []
    for minimal in irreducible_factors(eliminant):
        if not cuts_of(minimal):
            continue
        if len(minimal) > _MOST_FIELD_DEGREE + 1:
            systems.append([from_coefficients(minimal, X), *polys])
            continue
        m = fmpq_poly(list(minimal))
        needed: list[MPoly] = []
        common: list[Univariate] = []
        for p in polys:
            smaller = _gcd(
                common, _trimmed([as_univariate(c, x) % m for c in coefficients(p, y)]), m
            )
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
