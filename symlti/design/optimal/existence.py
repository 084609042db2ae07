"""Whether a Riccati equation has a stabilizing solution, and what stands in its way."""

from __future__ import annotations

import math

from symlti.algebra import Poly, factors, fixed_polynomial
from symlti.analysis.criteria.root_location import count_roots
from symlti.design.optimal import existence_notes as notes
from symlti.design.optimal.problems import Quadratic, off_boundary
from symlti.design.placement.obstacles import modes_are, unstable_modes
from symlti.errors import NoSolutionError
from symlti.logic import holds, is_possible
from symlti.steps import noting


def require_solution(problem: Quadratic) -> None:
    """Ask for the two conditions, and name the modes that fail one."""
    timebase = problem.timebase
    if not holds(problem.stabilizable()):
        hidden = "unobservable" if problem.dual else "uncontrollable"
        reason = unstable_modes(fixed_polynomial(problem.A, problem.B), timebase, hidden)
        if noting():
            notes.not_stabilizable(problem)
    elif not holds(problem.sees_the_boundary()):
        A, _, Q = problem.uncrossed
        reason = _on_the_boundary(fixed_polynomial(A.T, Q), problem)
        if noting():
            notes.hidden_on_the_boundary(problem)
    else:
        return
    raise NoSolutionError(f"There is no stabilizing solution: {reason}.")


def _on_the_boundary(modes: Poly, problem: Quadratic) -> str:
    bad = [f for f, _ in factors(modes) if not is_possible(off_boundary(f, problem.timebase))]
    bad = bad or [modes]
    subject = modes_are(math.prod(bad, start=Poly(1)))
    hidden = "not driven by the noise" if problem.dual else "hidden from the cost"
    if problem.has_cross_term:
        subject = f"once the cross term is removed, {subject}"
    if all(count_roots(f, problem.timebase)[1] == f.written_degree() for f in bad):
        return f"{subject} on the {problem.timebase.boundary} and {hidden}"
    return f"{subject} {hidden}, and some lie on the {problem.timebase.boundary}"
