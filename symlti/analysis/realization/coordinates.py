"""Changes of coordinates, duality, and the record that every canonical form returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symlti.algebra import Mat, inverse_or_none
from symlti.analysis.explaining.determinant_notes import determinant, inversion
from symlti.errors import NoSolutionError
from symlti.hints import ConditionLike, MatrixLike
from symlti.logic import Result, public
from symlti.steps import (
    both_sides,
    boxed,
    check,
    eq,
    named,
    note,
    noting,
    obstacle,
    partitioned,
    statement,
    worked,
)
from symlti.systems.arguments import model, plant
from symlti.systems.exact import Plant, Transfer
from symlti.systems.matrix_arguments import exact_matrix
from symlti.systems.models import StateSpace, SystemLike, TransferFunction
from symlti.systems.system_notes import listed, matrices, transfer_name, transfer_working
from symlti.values import Lines


@dataclass(frozen=True, repr=False)
class CoordinateChange(Result):
    """A system in the coordinates z = Tx. It unpacks as `sys, T`.

    Attributes
    ----------
    sys : StateSpace
        (TAT⁻¹, TB, CT⁻¹, D).
    T, T_inv : sympy matrix
        The columns of `T_inv` are the new basis: it is the P of books that write x = Pz.
    assuming : sympy boolean
        Where `T` is invertible and `sys` has the form that was asked for.
    """

    sys: StateSpace
    T: sp.ImmutableMatrix
    T_inv: sp.ImmutableMatrix

    def __iter__(self) -> Iterator[Any]:
        return iter((self.sys, self.T))

    def _parts(self) -> list[tuple[str, Any]]:
        change = [("T", self.T), ("T_inv", self.T_inv)] if self.T.rows else []
        return [*self.sys._parts(), *change]


def frozen(M: Mat) -> sp.ImmutableMatrix:
    return M.to_sympy().as_immutable()


def changed(system: Plant, T: Mat, T_inv: Mat, A: Mat | None = None) -> Plant:
    """Return the system in the coordinates z = Tx. `A` is the new one, if it is known already."""
    if T.numeric is not None and Mat.eye(system.n) == T:
        return system
    B = None if system.given_B is None else T @ system.B
    C = None if system.given_C is None else system.C @ T_inv
    return Plant(T @ system.A @ T_inv if A is None else A, B, C, system.given_D, system.timebase)


def note_system(system: Plant) -> None:
    static = "The system has no states. It is the static gain" if listed(system) else ""
    words = "The system is" if system.n else static or "The system has no states."
    note(words, listed(system), again="")


def block_lines(sizes: Sequence[int]) -> list[int]:
    """Return the places of the lines between blocks of these sizes."""
    return sorted({sum(sizes[:k]) for k in range(len(sizes))} - {0, sum(sizes)})


def partition(label: str, sizes: Sequence[int]) -> Lines:
    """Return the lines in the matrix of this label, for a state in blocks of these sizes."""
    lines = block_lines(sizes)
    return lines if label in ("A", "B") else (), lines if label in ("A", "C") else ()


def note_change(
    system: Plant,
    new: Plant | StateSpace,
    T: Any,
    T_inv: Any,
    sizes: Sequence[int] = (),
    where: Mapping[sp.Symbol, sp.Expr] | None = None,
    is_answer: bool = False,
) -> None:
    """Note the new matrices, with lines between blocks of these sizes, and check them.

    `where` gives the values of the symbols that stand for long numbers in them. With
    `is_answer` they are boxed, though they are not written as the result has them.
    """
    if not system.n:
        return
    lines = block_lines(sizes)
    old, forth, back = matrices(system), named("T", T), named("T^{-1}", T_inv)
    hat = {x: named(rf"\hat{{{x}}}", getattr(new, x)) for x in old if x != "D"}
    products = {"A": forth * old["A"] * back}
    if "B" in old:
        products["B"] = forth * old["B"]
    if "C" in old:
        products["C"] = old["C"] * back
    displays: list[object] = []
    for x, product in products.items():
        value = partitioned(hat[x], lines * (x != "C"), lines * (x != "B"))
        shown = worked(hat[x], product, value, where=where)
        displays.append(boxed(shown) if is_answer else shown)
    note(
        "In the coordinates $z = Tx$, $D$ stays as it is, and"
        if "D" in old
        else "In the coordinates $z = Tx$,",
        *displays,
    )
    if isinstance(T, Mat):
        sides = both_sides(hat["A"] * forth, forth * old["A"], T @ system.A)
    else:
        # The eigenvectors are simpler than their inverse. Their roots stay out of the kernel.
        common = (system.A.to_sympy() * T_inv).applyfunc(sp.expand)
        sides = both_sides(old["A"] * back, back * hat["A"], common, where=where)
    check("Check: these two products must agree.", *sides)


@public("Change of coordinates")
def transform(sys: SystemLike, T: MatrixLike, *, assume: ConditionLike | None = None) -> StateSpace:
    """Return the system in the coordinates z = Tx: (TAT⁻¹, TB, CT⁻¹, D).

    Parameters
    ----------
    sys : system
    T : matrix
        For a book that writes x = Pz, it is the inverse of P.
    assume : text or sympy boolean, optional

    Raises
    ------
    InputError
        If `T` has the wrong size.
    NoSolutionError
        If `T` is singular.

    Examples
    --------
    >>> import symlti as lt
    >>> new = lt.transform(lt.ss("[0 1; 0 0]", "[0; 1]"), "[a 0; 0 1]")
    >>> new.A, new.assuming
    (Matrix([
    [0, a],
    [0, 0]]), Ne(a, 0))
    """
    system = plant(sys, assume=assume)
    forth = exact_matrix(T, "T", (system.n, system.n), "one row and one column for each state")
    if (back := inverse_or_none(forth)) is None:
        if noting():
            note("The new state is to be $z = Tx$, with", named("T", forth))
            obstacle(
                "The old state cannot be had back from it, because $T$ is singular:",
                eq(*determinant(named("T", forth), forth, 0)),
            )
        raise NoSolutionError("T is singular, so z = Tx is no change of coordinates.")
    new = changed(system, forth, back)
    if noting():
        note_system(system)
        if system.n:
            note(
                "Put $x = T^{-1}z$ into the equations. That needs the inverse.",
                named("T", forth),
                inversion(named("T", forth), forth, back),
            )
        note_change(system, new, forth, back)
    return new.to_system()


@public("Dual system")
def dual(sys: SystemLike, *, assume: ConditionLike | None = None) -> StateSpace | TransferFunction:
    """Return the dual system (Aᵀ, Cᵀ, Bᵀ, Dᵀ), or the transpose of a transfer function.

    It is reachable exactly where `sys` is observable, and the other way round.

    Examples
    --------
    >>> import symlti as lt
    >>> lt.dual(lt.ss("[0 a; 0 0]", "[0; 1]", "[1 0]")).A.tolist()
    [[0, 0], [a, 0]]
    """
    system = model(sys, assume=assume)
    if isinstance(system, Transfer):
        G, flipped = transfer_name(system.G), transfer_name(system.G.T, "G_d")
        note("The transfer function is", G)
        note("Duality exchanges inputs and outputs.", eq(flipped, G.T, flipped.value))
        return Transfer(system.G.T, system.timebase).to_system()
    new = system.dual()
    if noting():
        note_system(system)
        old, mirror = matrices(system), dict(zip("ABCD", "ACBD", strict=True))
        shown = [(x, M) for x, M in matrices(new, "#_d").items() if system.n or x == "D"]
        note(
            "Transpose, and exchange the roles of inputs and outputs.",
            *[eq(M, old[mirror[x]].T, M.value) for x, M in shown],
        )
        note(
            "The controllability matrix of each is the transposed observability matrix of the "
            "other.",
            statement(r"\mathcal{C}_d = \mathcal{O}^T, \quad \mathcal{O}_d = \mathcal{C}^T"),
        )
        if "D" in old:
            own = system.transfer().G
            check(
                "Check that the transfer function is transposed.",
                transfer_working(system, transfer_name(own).value)[-1],
                transfer_working(new, transfer_name(own.T).value, label="#_d")[-1],
            )
    return new.to_system()
