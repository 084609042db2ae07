"""The real zeros of an ideal that has finitely many, in clusters of conjugate points.

The values of a polynomial at the zeros are the eigenvalues of multiplication by it (Stickelberger).
See Cox, Little and O'Shea, *Using Algebraic Geometry*, section 2.4.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

from flint import fmpq_mat

from symlti.algebra.field.enclosures import precision
from symlti.algebra.field.ring import MPoly, from_coefficients
from symlti.algebra.linalg.ideals import Ideal, TooCostly
from symlti.algebra.real.algebraic_points import (
    FIRST_BITS,
    Budget,
    Layered,
    Place,
    PlainRoot,
    sign_of,
)
from symlti.algebra.real.isolation import Coefficients, cuts_of, irreducible_factors

_MOST_ZEROS = 48


class Cluster:
    """Conjugate points, some of them real. What vanishes at one vanishes at all.

    `ideal` holds all that does, and the linear `form` takes a different value at each point.
    """

    def __init__(self, ideal: Ideal, form: MPoly, minimal: Coefficients) -> None:
        self.ideal, self._form, self._minimal = ideal, form, minimal
        self.size = len(minimal) - 1

    @cached_property
    def places(self) -> list[Place]:
        """The real points, with their coordinates in the order of the ideal's slots."""
        axes = []
        for x in map(self._form.context().gen, self.ideal.slots):
            minimal = self._minimal if x == self._form else _values(self.ideal, x)[0]
            axes.append([PlainRoot(cut) for cut in cuts_of(minimal)])
        candidates = []
        for coordinates in product(*axes):
            candidates.append(Place(Budget()))
            for value in coordinates:
                candidates[-1] = candidates[-1].at(value)
        tests = [Layered(p, self.ideal.slots) for p in sorted(self.ideal.basis, key=len)]
        bits = FIRST_BITS
        while len(candidates) > len(cuts_of(self._minimal)):
            candidates = [x for x in candidates if not any(_plain_sign(x, p, bits) for p in tests)]
            bits *= 4
        return candidates

    def signs(self, p: MPoly) -> list[int]:
        """Return the sign of `p` at each of `places`."""
        f = Layered(p, self.ideal.slots)
        seen = [_plain_sign(place, f, FIRST_BITS) for place in self.places]
        if not any(seen) and p in self.ideal:
            return seen
        return [sign or place.sign(f) for sign, place in zip(seen, self.places, strict=True)]

    def is_plainly_nonzero(self, p: MPoly) -> bool:
        return bool(_plain_sign(self.places[0], Layered(p, self.ideal.slots), FIRST_BITS))

    def solved(self) -> list[MPoly]:
        """Return an equation in one variable, and the others as polynomials in it, if they are."""
        if len(self._form) > 1:
            return self.ideal.basis
        n, step = self.size, self.ideal.multiplication_by(self._form)
        powers = [fmpq_mat(n, 1, [int(i == 0) for i in range(n)])]
        while len(powers) < n:
            powers.append(step * powers[-1])
        change = fmpq_mat(n, n, [x for v in powers for x in v.entries()]).transpose()
        equations = [from_coefficients(self._minimal, self._form)]
        for x in map(self._form.context().gen, self.ideal.slots):
            if x != self._form:
                weights, den = change.solve(
                    self.ideal.multiplication_by(x) * powers[0]
                ).numer_denom()
                equations.append(x * den - from_coefficients(weights.entries(), self._form))
        return equations


def _plain_sign(place: Place, f: Layered, bits: int) -> int:
    """Return the sign if this precision shows it, and else 0."""
    with precision(bits):
        return sign_of(place.enclosure(f, bits))


def _values(ideal: Ideal, p: MPoly) -> list[Coefficients]:
    """Return the minimal polynomials of the values that `p` takes at the zeros."""
    return irreducible_factors(ideal.multiplication_by(p).charpoly())


def clusters(ideal: Ideal, tried: int = 0) -> Iterator[Cluster]:
    """Yield those with a real point, for an ideal with no free slot. Raises `TooCostly`."""
    size = len(ideal.standard_monomials)
    if size > _MOST_ZEROS:
        raise TooCostly
    variables = [ideal.basis[0].context().gen(slot) for slot in ideal.slots]
    # Once each variable has an irreducible equation, no zero is repeated. Then all but finitely
    # many forms tell the zeros apart.
    weight = tried - len(variables) + 1
    form = (
        variables[tried] if weight < 1 else from_coefficients(variables, variables[0] ** 0 * weight)
    )
    for minimal in filter(cuts_of, _values(ideal, form)):
        is_whole = len(minimal) == size + 1
        part = ideal if is_whole else ideal.plus([from_coefficients(minimal, form)])
        if len(part.standard_monomials) == len(minimal) - 1:
            yield Cluster(part, form, minimal)
        else:
            yield from clusters(part, tried + 1)
