"""The modes that are in the way of a design, in the words of an error or of a page."""

from __future__ import annotations

import math

from symlti.algebra import Poly, factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.explaining.case_notes import verdict
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.logic import Formula, holds, is_branching, is_possible
from symlti.notation import text
from symlti.steps import noting, obstacle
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


def settles(p: Poly, timebase: TimeBase, subject: str) -> bool:
    """Ask whether all the roots are stable, of a polynomial that a page has just shown."""
    stable = stable_roots(p, timebase)
    is_open = noting() and not is_branching() and is_possible(stable)
    if is_open:  # before it is taken as given
        _verdict(p, timebase, subject, stable)
    is_stable = holds(stable)
    if noting() and not is_open:
        _verdict(p, timebase, subject, is_stable)
    if not is_stable:
        obstacle("The design needs it to be stable.")
    return is_stable


def _verdict(p: Poly, timebase: TimeBase, subject: str, stable: Formula) -> None:
    is_short = all(f.written_degree() <= 2 for f, _ in factors(p))
    roots = list(dict.fromkeys(roots_of(p))) if is_short else []
    if len(roots) == 1:
        verdict(
            stable,
            "The root @roots lies @region, so @subject is stable.",
            "The root @roots does not lie @region, so @subject is not stable.",
            "The root @roots lies @region iff @test. We go on where it does, so that @subject is "
            "stable.",
            roots=roots,
            region=timebase.region,
            subject=subject,
        )
        return
    verdict(
        stable,
        "The roots @roots all lie @region, so @subject is stable.",
        "The roots @roots do not all lie @region, so @subject is not stable.",
        "The roots @roots all lie @region iff @test. We go on where they do, so that @subject is "
        "stable.",
        roots=roots or "of this polynomial",
        region=timebase.region,
        subject=subject,
    )
