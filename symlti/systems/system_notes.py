"""What the derivations about whole systems share: their matrices and transfer function."""

from __future__ import annotations

from symlti.algebra import Mat, current
from symlti.steps import Term, identity, named
from symlti.systems.exact import Plant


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
