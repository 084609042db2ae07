"""Minimal realizations, of a transfer matrix and of a state-space system."""

from __future__ import annotations

from contextlib import nullcontext
from functools import reduce

from symlti.algebra import (
    Mat,
    Poly,
    Scalar,
    block_diagonal,
    factors,
    hstack,
    independent_columns,
    lowest_terms,
    vstack,
)
from symlti.errors import NoSolutionError
from symlti.logic import unrecorded
from symlti.logic.calls.generic import require_defined, require_reachable
from symlti.notation import text
from symlti.steps import noting, silently
from symlti.systems import realization_notes as notes
from symlti.systems.exact import Plant, Transfer
from symlti.systems.spans import Span, reachable_span, restricted, span_of


def companion(p: Poly) -> Mat:
    """Return the matrix with ones above the diagonal and the monic `p` in its last row."""
    *lower, _ = p.coeffs()
    n = len(lower)
    return Mat([[-lower[j] if i == n - 1 else int(j == i + 1) for j in range(n)] for i in range(n)])


def companion_system(numerators: list[Poly], den: Poly) -> Plant:
    """Return the controllable form of a column of proper fractions over one monic denominator."""
    n = den.written_degree()
    divided = [divmod(num, den) for num in numerators]
    B = Mat.column(int(i == n - 1) for i in range(n))
    C = Mat([rest.coeffs(n)[:n] for _, rest in divided], n)
    return Plant(companion(den), B, C, Mat.column(whole.value for whole, _ in divided))


def is_proper(x: Scalar) -> bool:
    """Ask whether a rational function is finite at infinity."""
    num, den = Poly.fraction(x)
    most = den.degree()
    return num.written_degree() <= most or num.degree() <= most


def refuse_improper(G: Mat, complaint: str = "G has no realization", advice: str = "") -> None:
    for i, row in enumerate(G.tolist()):
        for j, x in enumerate(row):
            if not is_proper(x):
                if noting():
                    notes.improper(*lowest_terms(x))
                raise NoSolutionError(
                    f"{complaint}: entry ({i + 1}, {j + 1}), {text(x.to_sympy())}, is not proper."
                    + advice
                )


def polynomial_part(G: Mat) -> Mat:
    """Return what is left of G without its strictly proper part: G(∞), if G is proper."""
    return G.map(lambda x: Poly.__floordiv__(*Poly.fraction(x)).value)


def over_common_denominator(entries: list[Scalar]) -> tuple[list[Poly], Poly]:
    """Return the numerators over the least common denominator, and that, which is monic."""
    fractions = [lowest_terms(x) for x in entries]
    common = reduce(Poly.lcm, [den for _, den in fractions], Poly(1))
    return [num * (common // den) for num, den in fractions], common


def realize(system: Transfer, *, explain: bool = False) -> Plant:
    """Return a realization, and record exactly where it is defined and minimal.

    One input gives the controllable companion form, and one output the observable one. Otherwise
    it is Gilbert's diagonal form if the poles are simple and rational. A derivation gets the
    result alone, unless `explain` asks for the work.
    """
    G = system.G
    refuse_improper(G)
    if G.shape == (1, 1):
        found = by_columns(G, explain)
    else:
        with unrecorded():
            found = _realize_matrix(G, explain)
        require_minimal(found)
    found = Plant(found.A, found.B, found.C, found.D, system.timebase)
    if noting():
        (notes.minimal_result if explain else notes.in_brief)(found, G)
    return found


def require_minimal(system: Plant) -> None:
    require_defined(system.A, system.B, system.C, system.D)
    require_reachable(system.A, system.B)
    require_reachable(system.A.T, system.C.T)


def _realize_matrix(G: Mat, explain: bool) -> Plant:
    if 0 in G.shape:
        return Plant(Mat.zeros(0, 0), Mat.zeros(0, G.cols), Mat.zeros(G.rows, 0), G)
    if G.cols == 1:
        return by_columns(G, explain)
    if G.rows == 1:
        observable = by_columns(G.T).dual()
        if explain and noting():
            notes.one_output(G, observable)
        return observable
    if (diagonal := _gilbert(G, explain)) is not None:
        return diagonal
    reachable = by_columns(G, explain)
    with nullcontext() if explain else silently():
        return reduced_by(reachable, reachable_span(reachable.A.T, reachable.C.T), dual=True)


def by_columns(G: Mat, explain: bool = False) -> Plant:
    """Realize each column in companion form, side by side. The result is reachable."""
    fractions = [over_common_denominator(column) for column in G.T.tolist()]
    parts = [companion_system(*fraction) for fraction in fractions]
    whole = Plant(
        block_diagonal(*[part.A for part in parts]),
        block_diagonal(*[part.B for part in parts]),
        hstack(Mat.zeros(G.rows, 0), *[part.C for part in parts]),
        hstack(Mat.zeros(G.rows, 0), *[part.D for part in parts]),
    )
    if explain and noting():
        notes.column_by_column(G, [den for _, den in fractions], parts, whole)
    return whole


def _gilbert(G: Mat, explain: bool) -> Plant | None:
    """Give each pole as many states as the rank of its residue."""
    numerators, den = over_common_denominator(G.flat())
    if not den.is_rational() or not den.written_degree():
        return None
    split = factors(den)
    if any(f.written_degree() * power > 1 for f, power in split):
        return None
    modes = []
    for f, _ in split:
        pole = -f(0)
        values = [num(pole) / den.derivative()(pole) for num in numerators]
        residue = Mat(values[i : i + G.cols] for i in range(0, len(values), G.cols))
        rows = span_of(residue.T[:, independent_columns(residue.T)])
        modes.append((pole, rows.basis().T, rows.coordinates(residue.T).T))
    D = polynomial_part(G)
    if explain and noting():
        notes.residues(G, D, modes)
    A = Mat.diagonal([pole for pole, B, _ in modes for _ in range(B.rows)])
    return Plant(A, vstack(*[B for _, B, _ in modes]), hstack(*[C for *_, C in modes]), D)


def reduced_by(
    system: Plant, span: Span, *, dual: bool, labels: tuple[str, str] = notes.BY_COLUMNS
) -> Plant:
    """Return the reachable part of a system, or with `dual` the observable part, from its span."""
    pair = system.dual() if dual else system
    part = restricted(pair, span)
    part = part.dual() if dual else part
    if noting() and system.n:
        notes.reduction(system, span, part, dual, labels)
    return part
