"""The exact formulas for common roots, and for stability once they have been cancelled."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import compress

from symlti.algebra import Poly, Scalar
from symlti.algebra.field import ring
from symlti.algebra.linalg.polynomial import resultant_factors
from symlti.algebra.linalg.subresultants import candidates
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.reachability import is_long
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
    nonzero,
    shortened,
    zero,
)
from symlti.logic.calls.judge import one_budget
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
    lossless = [not timebase.discrete and _is_lossless(x) for x in entries]
    silent = all_vanish(compress(entries, lossless))
    others = [x for x, is_lossless in zip(entries, lossless, strict=True) if not is_lossless]
    return silent and both(silent, _stable_or_cancelled(others, timebase))


def _is_lossless(x: Scalar) -> bool:
    """Say whether this is strictly proper, and even or odd in s, as without damping.

    Its poles then come in pairs ±λ, whatever cancels. So it is stable only where it is zero.
    """
    num, den = (part.coeffs() for part in Poly.fraction(x))
    has_parity = all(not any(c[::2]) or not any(c[1::2]) for c in (num, den))
    return has_parity and len(num) < len(den) and den[-1].is_never_zero()


def _stable_or_cancelled(entries: Sequence[Scalar], timebase: TimeBase) -> Formula:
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
    if is_long(both(*hopeful)) and all(
        below.coeffs()[-1].is_never_zero() for *_, below in fractions
    ):
        return all_of(
            either(stable, both(hope, _once_cancelled(above, below, timebase)))
            for (_, above, below), stable, hope in zip(fractions, plain, hopeful, strict=True)
        )

    def cancelled() -> Formula:
        formula: Formula = True
        for (absent, above, below), stable in zip(fractions, plain, strict=True):
            if is_possible(negation(stable)):
                left = (stable_roots(f, timebase, may_drop=False) for f in above.cancel(below)[2])
                formula = both(formula, either(absent, all_of(left)))
            if not is_possible(formula):
                return False
        return formula

    with one_budget():
        without = shortened(all_of(plain))
        within = shortened(both(*hopeful, negation(without)))
        return either(without, decide(lambda: shortened(cancelled()), within))


def _once_cancelled(above: Poly, below: Poly, timebase: TimeBase) -> Formula:
    """Return the formula that there is a common root, and the rest of `below` is stable."""
    options: list[Formula] = []
    lower: list[Formula] = []
    for found in candidates(above.value.num, below.value.num):
        principal, left = (Scalar.fraction(p, p**0) for p in (found.principal, found.below))
        if ring.has_variable(found.common):
            test = stable_roots(Poly(left), timebase, may_drop=False)
            options.append(both(all_of(lower), nonzero(principal), test))
        lower.append(zero(principal))
    return any_of(options)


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
