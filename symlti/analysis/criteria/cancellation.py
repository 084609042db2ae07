"""The exact formulas for common roots, and for stability once they have been cancelled."""

from __future__ import annotations

import math
from collections.abc import Sequence

from symlti.algebra import Poly, Scalar
from symlti.algebra.field import ring
from symlti.algebra.linalg.polynomial import resultant_factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.logic import (
    Formula,
    all_of,
    all_vanish,
    any_of,
    both,
    decide,
    either,
    is_possible,
    negation,
    shortened,
    zero,
)
from symlti.systems.exact import Transfer
from symlti.systems.timebase import TimeBase


def written_factors(p: Poly) -> list[tuple[Poly, int]]:
    """Return the factors that hold the variable, with their powers. Never asks."""
    num = p.value.reduced().num
    found = [(Scalar(f, num**0), power) for f, power in ring.factorize(num)[1]] if num else []
    return [(Poly(f), power) for f, power in found if f.has_variable()]


def may_share_a_root(p: Poly, q: Poly) -> Formula:
    """Return the formula that the resultant is zero, for a `q` that holds the variable.

    It holds wherever there is a common root, and else only where both leading coefficients vanish.
    """
    above, below = p.value.reduced().num, q.value.reduced().num
    if not above:
        return True
    return any_of(zero(Scalar.fraction(r, r**0)) for r in resultant_factors(above, below))


def coprime(p: Poly, q: Poly) -> Formula:
    """Return the formula that two polynomials have no common root. Zero has every root."""
    if q.written_degree() < 1:
        p, q = q, p
    if q.written_degree() < 1:
        return negation(all_vanish([p.value, q.value]))
    apart = negation(either(may_share_a_root(p, q), zero(q.value)))
    dropped = all_vanish([*p.coeffs()[-1:], q.coeffs()[-1]])
    doubtful = either(dropped, zero(q.value))
    return either(apart, decide(lambda: coprime_trimmed(p, q), within=doubtful))


def coprime_trimmed(p: Poly, q: Poly) -> Formula:
    """As `coprime`, asking for the degrees, so that the resultant decides."""
    p, q = sorted((p.trimmed(), q.trimmed()), key=Poly.written_degree)
    if q.written_degree() < 1:
        return q.written_degree() == 0
    return negation(may_share_a_root(p, q))


def proper(x: Scalar) -> Formula:
    """Return the formula that a rational function is finite at infinity."""
    num, den = (part.coeffs() for part in Poly.fraction(x))
    return all_of(either(negation(all_vanish(den[k:])), zero(c)) for k, c in enumerate(num))


def stable_poles(entries: Sequence[Scalar], timebase: TimeBase) -> Formula:
    """Return the formula that every pole that does not cancel is in the open stable region."""
    fractions, plain, hopeful = [], [], []
    for num, den in map(Poly.fraction, entries):
        tested = [(f, power, stable_roots(f, timebase)) for f, power in written_factors(den)]
        # A factor that is always stable need not be cancelled, and cannot cancel an unstable one.
        doubtful = [(f, power, stable) for f, power, stable in tested if stable is not True]
        if not doubtful:
            continue
        above = math.prod(
            (f**power for f, power in written_factors(num) if not plainly_stable(f, timebase)),
            start=Poly(1),
        )
        below = math.prod((f**power for f, power, _ in doubtful), start=Poly(1))
        absent = zero(num.value)
        fractions.append((absent, above, below))
        plain.append(either(absent, all_of(stable for *_, stable in doubtful)))
        shared = all_of(either(stable, may_share_a_root(above, f)) for f, _, stable in doubtful)
        hopeful.append(either(absent, shared))
        if hopeful[-1] is False:
            return False
    if all(above.written_degree() < 1 for _, above, _ in fractions):
        return all_of(plain)

    def cancelled() -> Formula:
        formula: Formula = True
        for (absent, above, below), stable in zip(fractions, plain, strict=True):
            if is_possible(negation(stable)):
                left = (stable_roots(f, timebase, may_drop=False) for f in above.cancel(below)[2])
                formula = both(formula, either(absent, all_of(left)))
            if not is_possible(formula):
                return False
        return formula

    without = shortened(all_of(plain))
    within = shortened(both(*hopeful, negation(without)))
    return either(without, decide(lambda: shortened(cancelled()), within))


def plainly_stable(p: Poly, timebase: TimeBase) -> bool:
    """Say whether `p` is stable at all parameter values, as far as that is cheap to see."""
    if (
        not timebase.discrete
        and p.value.is_real()
        and any(len(c.known_signs()) > 1 for c in p.coeffs())
    ):
        return False
    return stable_roots(p, timebase) is True


def bibo_stable(transfer: Transfer) -> Formula:
    """Return the formula that every entry is proper and has only stable poles."""
    entries = [x for x in transfer.G.flat() if x]
    finite = all_of(map(proper, entries))
    return finite and both(finite, stable_poles(entries, transfer.timebase))
