"""Characteristic and minimal polynomials, and their factors."""

from __future__ import annotations

import math

from symlti.algebra.field import ring
from symlti.algebra.field.generators import VARIABLE, Kind, current
from symlti.algebra.field.scalar import Scalar
from symlti.algebra.linalg.mat import Mat
from symlti.algebra.linalg.polynomial import Poly
from symlti.algebra.linalg.resolvent import resolvent
from symlti.algebra.linalg.sparsity import diagonal_blocks

Factors = list[tuple[Poly, int]]


def charpoly(A: Mat) -> Poly:
    """Return det(sI - A). Never asks."""
    return math.prod(charpoly_blocks(A), start=Poly(1))


def charpoly_blocks(A: Mat) -> list[Poly]:
    """Return the characteristic polynomials of the diagonal blocks that the zeros of A give."""
    if A.numeric is None:
        blocks = diagonal_blocks([[bool(x) for x in row] for row in A.tolist()])
        if len(blocks) > 1:
            return [p for indices in blocks for p in charpoly_blocks(A[indices, indices])]
    return [Poly(resolvent(A, Mat.zeros(A.rows, 0), Mat.zeros(0, A.rows)).characteristic())]


def factors(p: Poly) -> Factors:
    """Return monic factors with their powers, as far as they can be seen to split.

    Only the degree is asked, so two factors may still meet at special parameter values.
    """
    one = current().one
    found = [
        (part, power)
        for f, power in ring.factorize(p.trimmed().value.num)[1]
        if f.degrees()[VARIABLE] > 0
        for part in _split_by_norm(Poly(Scalar(f, one)).monic())
    ]
    return sorted(found, key=lambda pair: _reading_order(pair[0]))


def _reading_order(f: Poly) -> tuple[int, bool, list[ring.Rational]]:
    """Low degrees first, and rational roots from right to left: s, s + 1, s + 2."""
    values = [c.as_rational() for c in reversed(f.coeffs())] if f.is_rational() else []
    return f.written_degree(), not values, values


def _split_by_norm(f: Poly) -> list[Poly]:
    """Split a factor whose coefficients hold roots or i, through the factors of its norm."""
    field = current()
    if f.written_degree() < 2 or not field.rules:
        return [f]
    norm = f.value.num
    if any(field.generators[slot].kind is Kind.SPECTRAL for slot in ring.slots_of(norm)):
        return [f]  # the norm would be of enormous degree
    for rule in field.identities:
        generator = field.generators[rule.slot]
        if generator.kind is not Kind.ALGEBRAIC and norm.degrees()[rule.slot] > 0:
            norm = norm.resultant(rule.equation(), rule.slot)
    pieces = [g for g, _ in ring.factorize(norm)[1] if g.degrees()[VARIABLE] > 0]
    if len(pieces) < 2 and all(g.degrees()[VARIABLE] >= f.written_degree() for g in pieces):
        return [f]
    parts = []
    for g in pieces:
        while f.written_degree() > 0 and (part := _written_gcd(f, Poly(Scalar(g, field.one)))):
            parts.append(part)
            f = f // part
    return parts + ([f] if f.written_degree() > 0 else [])


def _written_gcd(f: Poly, g: Poly) -> Poly | None:
    """Return a proper common factor that Euclid finds without an open question, if any."""
    while g.value.reduced():
        if not g.coeffs()[-1].is_never_zero():
            return None
        f, g = g.monic(), f % g
    return f if f.written_degree() > 0 else None


def distinct_factors(p: Poly) -> Factors:
    """Return monic factors with their powers, asking that they have no repeated or common root."""
    pending = factors(p)
    if all(f.is_rational() for f, _ in pending):
        return pending
    done: Factors = []
    while pending:
        f, power = pending.pop(0)
        if f.written_degree() < 1:
            continue
        if f.written_degree() > 1 and (g := f.derivative().gcd(f)).written_degree() > 0:
            pending += [(g, power), (f // g, power)]
            continue
        for k, (h, other) in enumerate(done):
            if (g := f.gcd(h)).written_degree() > 0:
                del done[k]
                pending += [(g, power + other), (f // g, power), (h // g, other)]
                break
        else:
            done.append((f, power))
    return sorted(done, key=lambda pair: _reading_order(pair[0]))


def minimal_factors(A: Mat) -> Factors:
    """Return the distinct factors of the minimal polynomial, with their powers.

    The powers are lowered only where the product is zero as written: at special parameter
    values the true minimal polynomial may be a proper divisor, and this one still annihilates A.
    """
    if A.numeric is not None:
        return factors(Poly.from_coeffs(A.numeric.minpoly().coeffs()))
    powers = factors(charpoly(A))
    for k, (f, power) in enumerate(powers):
        if power > 1:
            others = math.prod((g**e for i, (g, e) in enumerate(powers) if i != k), start=Poly(1))
            value, step, needed = others.of_matrix(A), f.of_matrix(A), 0
            while needed < power and value != Mat.zeros(*A.shape):
                value, needed = value @ step, needed + 1
            powers[k] = (f, needed)
    return distinct_factors(math.prod((f**e for f, e in powers), start=Poly(1)))
