"""What the derivations about whole systems share: their matrices and transfer function."""

from __future__ import annotations

from symlti.algebra import Mat, charpoly, current, resolvent_numerators
from symlti.steps import Equation, Term, eq, identity, named, show
from symlti.systems.exact import Plant

_MOST_ENTRIES, _MOST_TERMS = 48, 90


def matrices(system: Plant, label: str = "#") -> dict[str, Term]:
    """Return the matrices that a system has, each named by `label` with its letter for the #."""
    complete = system.given_B is not None and system.given_C is not None
    values = (system.A, system.given_B, system.given_C, system.D if complete else None)
    pairs = zip("ABCD", values, strict=True)
    return {x: named(label.replace("#", x), M) for x, M in pairs if M is not None}


def listed(system: Plant, label: str = "#") -> list[Term]:
    """Return the matrices to display on one line. A static gain has only D."""
    return [M for x, M in matrices(system, label).items() if system.n or x == "D"]


def transfer_name(G: Mat, label: str = "G") -> Term:
    return named(f"{label}(@x)", G[0, 0] if G.shape == (1, 1) else G, x=current().variable)


def transfer_formula(system: Plant, label: str = "#") -> Term:
    """Return C (sI - A)⁻¹ B + D."""
    A, B, C, D = matrices(system, label).values()
    return C * (system.timebase.variable * identity(system.n) - A).inv() * B + D if system.n else D


def is_short(*matrices: Mat) -> bool:
    """Say whether the matrices are short enough to be written a second time."""
    entries = [x for M in matrices for x in M.flat()]
    return len(entries) <= _MOST_ENTRIES and sum(x.size()[0] for x in entries) <= _MOST_TERMS


def transfer_working(system: Plant, *ending: object, label: str = "#") -> list[Equation]:
    """Return C (sI - A)⁻¹ B + D with its numbers, as far as they can be read, and then `ending`."""
    formula = transfer_formula(system, label)
    if not system.n or not is_short(system.A, system.B, system.C):
        return [eq(formula, *ending)]
    A, B, _, _ = matrices(system, label).values()
    x, p = system.timebase.variable, charpoly(system.A)
    driven = resolvent_numerators(system.A, system.B, Mat.eye(system.n))[0]
    if system.n == 1:
        numbers = 1 / show(p) * system.C * system.B
        return [eq(formula, numbers + system.D if any(system.D.flat()) else numbers, *ending)]
    inverse, numbers = (x * identity(system.n) - A).inv(), 1 / show(p) * system.C * driven
    return [
        eq(inverse * B, show(driven) / p),
        eq(formula, numbers + system.D if any(system.D.flat()) else numbers, *ending),
    ]
