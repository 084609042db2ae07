"""The modal form: diagonal or Jordan, with real blocks for complex pairs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symlti.analysis.forms import modal_notes as notes
from symlti.analysis.forms.jordan import modal_basis, root_names
from symlti.analysis.realization.coordinates import (
    CoordinateChange,
    frozen,
)
from symlti.hints import ConditionLike, MatrixLike, PeriodLike
from symlti.logic import public
from symlti.steps import noting
from symlti.systems.arguments import is_system, plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import StateSpace, SystemLike


@dataclass(frozen=True, repr=False)
class ModalForm(CoordinateChange):
    """A system in diagonal or Jordan form. It unpacks as `sys, T`.

    Attributes
    ----------
    sys, T, T_inv, assuming
        As in `CoordinateChange`. The columns of `T_inv` are the generalized eigenvectors, or
        their real and imaginary parts.
    sizes : tuple of int
        The sizes of the diagonal blocks.
    """

    sizes: tuple[int, ...]

    def _caption(self) -> str:
        pairs = not self.sys.A.is_upper
        return "Modal form, z = Tx" + ": a pair σ ± iω has the block [σ ω; -ω σ]" * pairs

    def _parts(self) -> list[tuple[str, Any]]:
        # Without parameters, the display gives such roots as decimals.
        names = root_names(self.sys.A) if self.sys.A.free_symbols else {}
        parts = [(label, M.xreplace(names)) for label, M in super()._parts()]
        return parts + [(symbol.name, value) for value, symbol in names.items()]


@public("Modal form")
def modal_form(
    sys: SystemLike,
    real: bool | MatrixLike = True,
    *,
    B: MatrixLike | None = None,
    C: MatrixLike | None = None,
    dt: PeriodLike | None = None,
    assume: ConditionLike | None = None,
) -> ModalForm:
    """Return the diagonal or Jordan form, with the T of z = Tx.

    Jordan blocks have their ones above the diagonal. Eigenvalues are radicals up to degree 2, and
    `CRootOf` beyond. Where it depends on the parameters whether they are real, a plain call takes
    them to be, and `sweep` gives the other cases.

    Parameters
    ----------
    sys : system or matrix
        A system, or the matrix `A`.
    real : bool
        Give a complex pair σ ± iω of a real A the block [σ ω; -ω σ].
    B, C : matrix, optional
        With a bare `A`. As in the other forms, `modal_form(A, B)` will do.
    dt : 0, True or a period, optional
        With bare matrices.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.modal_form("[-1 1; 0 a]")
    >>> form.sys.A.tolist(), form.assuming
    ([[-1, 0], [0, a]], Ne(a, -1))
    """
    if not (isinstance(real, bool) or real is None or is_system(sys)) and B is None:
        B, real = real, True
    one_of(real, "real", (True, False))
    system = plant(sys, B, C, dt=dt, assume=assume)
    basis = modal_basis(system.A, real is True)
    new_B = None if system.given_B is None else basis.P_inv(system.B).as_immutable()
    new_C = None if system.given_C is None else basis.P(system.C).as_immutable()
    D = None if new_B is None or new_C is None else frozen(system.D)
    new = StateSpace(basis.J().as_immutable(), new_B, new_C, D, system.timebase.period)
    sizes = tuple(block.rows for block in basis.blocks())
    form = ModalForm(new, basis.P_inv().as_immutable(), basis.P().as_immutable(), sizes)
    if noting():
        notes.modal_coordinates(system, basis, form, sizes)
    return form
