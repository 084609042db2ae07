"""The formula that a polynomial of any degree has a root in an interval.

The roots are counted by the signs of the Hankel determinants of their power sums, which are the
leading coefficients of the Sturm–Habicht sequence. No determinant need be nonzero. See Basu,
Pollack and Roy, *Algorithms in Real Algebraic Geometry*, sections 4.2 and 4.3.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack

from symlti.algebra import Mat, Scalar, det
from symlti.algebra.field.ring import MPoly, coefficients, from_coefficients
from symlti.algebra.real.algebraic_points import Budget
from symlti.logic.formulas.formula import (
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Signs,
    all_of,
    any_of,
    both,
    either,
    rebuilt,
)
from symlti.logic.formulas.region import Region
from symlti.logic.quantifiers.binding import bound_variable
from symlti.logic.quantifiers.cell_walk import by_cells
from symlti.logic.quantifiers.interval_ends import (
    Interval,
    cleared_value,
    holds_slot,
    interval_of,
    polynomial_of,
)

_MOST_GENERAL = 3  # the degree up to which a decomposition solves the general case at once
_MOST_DEGREE = 6  # the formula grows as 3 to the degree


def by_coefficients(
    region: Region, parts: Sequence[Formula], slot: int, budget: Budget, *, counting: bool
) -> Formula | None:
    """Eliminate a variable that has bounds and is in one more atom, whatever the coefficients.

    With `counting` false, only the short formula of a low degree is tried.
    """
    interval, rest = interval_of(region, parts, slot)
    own = [part for part in rest if holds_slot(part, slot)]
    if len(own) != 1 or not isinstance(atom := own[0], Atom):
        return None
    p = polynomial_of(atom)
    degree = p.degrees()[slot]
    if degree > _MOST_GENERAL and not (counting and 0 in atom.signs and degree <= _MOST_DEGREE):
        return None
    ends = [end for end in interval.ends if end.closed]
    options = [region.atom(cleared_value(p, slot, e.top, e.bottom), atom.signs) for e in ends]
    if not interval.ends:
        options.append(region.atom(coefficients(p, slot)[0], atom.signs))
    for q in _on_the_positive_axis(p, interval):
        coeffs = coefficients(q, slot)
        if degree <= _MOST_GENERAL:
            options.append(_from_the_general_case(region, coeffs, atom.signs, budget))
            continue
        # With no root, it has one sign throughout: that of its lowest coefficient that is not zero.
        found: Formula = True
        for c in reversed(coeffs):
            found = either(region.atom(c, atom.signs - ZERO), both(region.atom(c, ZERO), found))
        options += [found, _has_positive_root(region, coeffs, budget)]
    others = all_of(part for part in rest if part != atom)
    return both(others, interval.is_inhabited(region), any_of(options))


def _from_the_general_case(
    region: Region, coeffs: list[MPoly], signs: Signs, budget: Budget
) -> Formula:
    """Solve the problem on x > 0 with a letter for each coefficient, and then put them in."""
    space, field = region.space, region.space.field
    with ExitStack() as lent:
        x, *letters = (lent.enter_context(bound_variable())[0] for _ in range(len(coeffs) + 1))
        known = [region.known_signs(c) for c in coeffs]
        parts = [field.gen(k) * any(own) for k, own in zip(letters, known, strict=True)]
        facts = [space.atom(part, own) for part, own in zip(parts, known, strict=True)]
        claim = space.atom(from_coefficients(parts, field.gen(x)), signs)
        inside = both(space.atom(field.gen(x), POSITIVE), claim)
        general = by_cells(Region(space, facts), inside, frozenset({x}), budget)
    values = dict(zip(letters, coeffs, strict=True))
    point = [values.get(k, field.gen(k)) for k in range(field.plan.capacity)]
    return rebuilt(
        general, lambda atom: region.atom(polynomial_of(atom).compose(*point), atom.signs)
    )


def _on_the_positive_axis(p: MPoly, interval: Interval) -> list[MPoly]:
    """Return polynomials that take, for x > 0, the signs that `p` takes inside the interval."""
    slot, low, high = interval
    x = p.context().gen(slot)
    if low is not None and high is not None:
        top = low.top * high.bottom + x * high.top * low.bottom
        return [cleared_value(p, slot, top, low.bottom * high.bottom * (1 + x))]
    if end := low or high:
        return [cleared_value(p, slot, end.top + (x if low else -x), end.bottom)]
    return [p, cleared_value(p, slot, -x, x**0)]


def _has_positive_root(region: Region, coeffs: list[MPoly], budget: Budget) -> Formula:
    """Each degree that the polynomial may drop to is a case of its own."""
    signs = frozenset().union(*map(region.known_signs, coeffs))
    if len(coeffs) < 2 or signs <= NONNEGATIVE or signs <= NONPOSITIVE:
        return False
    options = []
    vanishing: Formula = True
    while len(coeffs) > 1 and vanishing is not False:
        if (case := both(vanishing, region.atom(coeffs[-1], NONZERO))) is not False:
            options.append(both(case, _with_true_degree(region, coeffs, budget)))
        vanishing, coeffs = both(vanishing, region.atom(coeffs[-1], ZERO)), coeffs[:-1]
    return any_of(options)


def _with_true_degree(region: Region, coeffs: list[MPoly], budget: Budget) -> Formula:
    """Add up 1 + sign(x) over the distinct real roots x. Only a positive one takes it past 1."""
    n, one = len(coeffs) - 1, region.space.field.one
    budget.spend(3**n * 30 + sum(map(len, coeffs)) ** min(n, 4) // 20)
    lead = Scalar.fraction(one, coeffs[-1])
    monic = [Scalar.fraction(c, one) * lead for c in reversed(coeffs)]
    sums = [Scalar.of(n)]
    for k in range(1, 2 * n):  # Newton's identities
        earlier = sum((monic[j] * sums[k - j] for j in range(1, min(k, n + 1))), Scalar.of(0))
        sums.append(-earlier - (monic[k] * k if k <= n else 0))
    real, excess = (_signatures(region, sums[shift:], n) for shift in (0, 1))
    return any_of(
        both(real[r], any_of(excess[e] for e in excess if r + e > 1 and e <= r)) for r in real
    )


def _signatures(region: Region, sums: list[Scalar], n: int) -> dict[int, Formula]:
    """Return the formula for each signature of a Hankel matrix, by Frobenius's rule."""
    minors = (det(Mat([sums[i : i + k] for i in range(k)])) for k in range(1, n + 1))
    # By the last sign that was not zero, the number of zeros since, and the signature so far:
    states: dict[tuple[int, int, int], Formula] = {(1, 0, 0): True}
    for minor in minors:
        p = minor.num * minor.den
        after: dict[tuple[int, int, int], Formula] = {}
        for (last, zeros, total), path in states.items():
            for sign in (1, -1, 0):
                step = 0 if zeros % 2 else last * sign * (-1) ** (zeros // 2)
                state = (sign, 0, total + step) if sign else (last, zeros + 1, total)
                here = both(path, region.atom(p, frozenset({sign})))
                after[state] = either(after.get(state, False), here)
        states = {state: path for state, path in after.items() if path is not False}
    found: dict[int, Formula] = {}
    for (_, _, total), path in states.items():
        found[total] = either(found.get(total, False), path)
    return found
