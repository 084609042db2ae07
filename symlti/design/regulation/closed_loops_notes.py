"""The derivation of the loop under state feedback."""

from __future__ import annotations

from symlti.algebra import Mat
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.realization.coordinates import note_system
from symlti.design.loop_notes import SignedGain
from symlti.design.placement.place_notes import determinant_of
from symlti.steps import boxed, eq, named, note, worked
from symlti.systems.exact import Plant
from symlti.systems.system_notes import matrices, transfer_working


def loop_matrices(system: Plant, gain: SignedGain, N: Mat, loop: Plant) -> list[object]:
    """Return the equations for the four matrices of the loop under u = ±Kx + Nr."""
    (A, B, C, D), K, forward = matrices(system).values(), gain.name, named("N", N)
    formulas = {
        "A": gain.fed(A, B * K),
        "B": B * forward,
        "C": gain.fed(C, D * K),
        "D": D * forward,
    }
    new = matrices(loop, "#_{cl}")
    lines: list[object] = [worked(new[x], formulas[x], new[x].value) for x in "AB" if system.n]
    if system.n and system.D == system.D * 0:
        return [*lines, [eq(new["C"], C, new["C"].value), new["D"]]]
    return lines + [worked(new[x], formulas[x], new[x].value) for x in ("CD" if system.n else "D")]


def state_feedback(system: Plant, gain: SignedGain, N: Mat, loop: Plant) -> None:
    note_system(system)
    note(
        "The control law is $u = " + gain.law + "x + Nr$, with the reference $r$ and",
        [gain.name, named("N", N)] if system.n else named("N", N),
    )
    note(
        "Put it into the equations of the plant. The loop from $r$ to $y$ has the matrices",
        *map(boxed, loop_matrices(system, gain, N, loop)),
    )
    if system.n and fits(loop.A):
        G = loop.transfer().G
        note("Its poles are the roots of", determinant_of(named("A_{cl}", loop.A), loop.A))
        note("Its transfer function is", *transfer_working(loop, G, label="#_{cl}"))
