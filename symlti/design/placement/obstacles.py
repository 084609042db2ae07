"""The words in which an error names the modes that are in the way."""

from __future__ import annotations

import math

from symlti.algebra import Poly, factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.logic import is_possible
from symlti.notation import text
from symlti.systems.duality import View
from symlti.systems.timebase import TimeBase


def hidden_from(view: View) -> str:
    return "unobservable" if view.dual else "uncontrollable"


def modes_are(p: Poly) -> str:
    """Return the start of a sentence about the roots of `p`."""
    modes = [text(x) for x in roots_of(p)]
    if len(modes) == 1:
        return f"the mode at {modes[0]} is"
    return f"the modes at {', '.join(modes)} are"


def unstable_modes(p: Poly, timebase: TimeBase, also: str = "") -> str:
    """Return a clause about a polynomial that is not stable, without its stable factors."""
    bad = [f for f, _ in factors(p) if not is_possible(stable_roots(f, timebase))]
    each = bool(bad) and all(f.written_degree() == 1 for f in bad)
    subject = modes_are(math.prod(bad, start=Poly(1)) if bad else p)
    return f"{subject} {f'{also} and ' if also else ''}not {'' if each else 'all '}stable"
