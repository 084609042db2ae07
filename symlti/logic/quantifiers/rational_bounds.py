"""Writing a bound such as K < 1 + sqrt(2) again with integer polynomials.

A condition is printed with its bounds solved. Eliminating with them would make every sample point
irrational, and would carry the roots into every polynomial of the answer.
"""

from __future__ import annotations

from symlti.algebra.field.generators import ALGEBRAIC_KINDS
from symlti.algebra.field.ring import from_coefficients
from symlti.algebra.real.cad import Decomposition
from symlti.algebra.real.constant_base import constants_among, place_of_constants
from symlti.algebra.real.isolation import Cut, ordered_cuts, simplest_between
from symlti.logic.formulas.formula import (
    POSITIVE,
    Atom,
    Formula,
    Signs,
    any_of,
    atoms,
    both,
    either,
    factors_of,
    negation,
    parameters_of,
    rebuilt,
)
from symlti.logic.formulas.space import Space


def with_rational_bounds(space: Space, formula: Formula) -> Formula:
    """Return an equivalent without algebraic numbers, if each is in an atom of one parameter."""
    generators = space.field.generators
    irrational = [atom for atom in atoms(formula) if not all(f.plain for f in atom.factors)]
    slots = space.field.closure([slot for f in factors_of(*irrational) for slot in f.slots])
    terms = [generators[slot] for slot in slots - parameters_of(formula)]
    if not all(term.constant and term.kind in ALGEBRAIC_KINDS for term in terms) or any(
        len(atom.factors) > 1 or len(parameters_of(atom)) != 1 for atom in irrational
    ):
        return formula
    return rebuilt(formula, lambda atom: _by_cuts(space, atom) if atom in irrational else atom)


def _by_cuts(space: Space, atom: Atom) -> Formula:
    (factor,), field = atom.factors, space.field
    (slot,), constants = factor.parameters, constants_among(field, factor.slots)
    line = Decomposition([factor.poly], [*constants, slot], fixed=len(constants))
    cells = line.stack(place_of_constants(field, line, len(constants)))
    # Each cell begins where the next of these becomes true: x ≥ cut, then x > cut.
    begun: list[Formula] = [True]
    for cell in cells[1::2]:
        begun += [_beyond(space, slot, cell.x.cut, signs) for signs in (POSITIVE | {0}, POSITIVE)]
    begun.append(False)
    inside = [k for k, cell in enumerate(cells) if cell.signs[0] in atom.signs]
    firsts, lasts = ([k for k in inside if k + step not in inside] for step in (-1, 1))
    return any_of(
        both(begun[i], negation(begun[j + 1])) for i, j in zip(firsts, lasts, strict=True)
    )


def _beyond(space: Space, slot: int, cut: Cut, signs: Signs) -> Formula:
    """Return x > cut, or x ≥ cut: its polynomial decides between the roots on either side."""
    x, cuts = space.field.gen(slot), ordered_cuts([cut.minimal])
    k, rises = cut.index, (len(cuts) - cut.index) % 2
    formula = space.atom(from_coefficients(cut.minimal, x) * (1 if rises else -1), signs)
    if k > 0:
        low = simplest_between(cuts[k - 1].high, cuts[k].low)
        formula = both(formula, space.atom(x * low.q - low.p, POSITIVE))
    if k < len(cuts) - 1:
        high = simplest_between(cuts[k].high, cuts[k + 1].low)
        formula = either(formula, space.atom(x * high.q - high.p, POSITIVE))
    return formula
