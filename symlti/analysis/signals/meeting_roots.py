"""What `sweep` gives where the roots of a long factor meet: one case, with the transform in it.

On the discriminant of a cubic with several parameters, the explicit formula needs a tower of
algebraic numbers, splits again and again, and runs to megabytes. The transform is short, is right
on the whole of that set, and turns into the closed form as soon as the parameters have values.
"""

from __future__ import annotations

from itertools import combinations

from symlti.algebra import Mat, Poly, Scalar, factors
from symlti.algebra.field.scalar import branch_equations
from symlti.analysis.signals.partial_fractions import over_monic
from symlti.logic import all_of, holds, nonzero
from symlti.runtime import checkpoint

# The explicit formula is still worked out for a small problem, on an equation as simple as this.
_MOST_WORK = 27  # entries times poles
_MOST_TERMS = 4
_HIGHEST_DEGREE = 3


def roots_meet_intricately(F: Mat) -> bool:
    """Ask whether two poles of F meet on a set that is hard to compute on."""
    while True:
        den = over_monic(F)[1]
        found = [f for f, _ in factors(den)]
        moving = [f.written_degree() for f in found if not all(c.is_constant() for c in f.coeffs())]
        is_small = F.rows * F.cols * den.written_degree() <= _MOST_WORK
        is_long = max(moving, default=0) > 2
        if not moving or (is_small and not is_long):
            return False
        if not is_small and not all(map(_is_simple, branch_equations())):
            return True
        equations = _where_roots_meet(found)
        simple = [x for x in equations if (is_small or not is_long) and _is_simple(x)]
        if not holds(all_of(nonzero(x) for x in equations if not any(x is y for y in simple))):
            return True
        if not is_long or not any(x.is_zero() for x in simple):
            return False
        before, F = F, F.reduced()
        if [*map(repr, F.flat())] == [*map(repr, before.flat())]:
            return True


def _where_roots_meet(found: list[Poly]) -> list[Scalar]:
    pairs = [
        *((f, f.derivative()) for f in found if f.written_degree() > 1),
        *combinations(found, 2),
    ]
    equations: dict[str, Scalar] = {}
    for f, g in pairs:
        checkpoint()
        for x, _ in f.value.resultant(g.value).reduced().numerator().factored():
            if not x.is_constant():
                equations[repr(x)] = x
    return list(equations.values())


def _is_simple(equation: Scalar) -> bool:
    terms, degree = equation.size()
    return terms <= _MOST_TERMS and degree <= _HIGHEST_DEGREE
