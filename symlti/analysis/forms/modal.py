"""The modal form: diagonal or Jordan, with real blocks for complex pairs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import sympy as sp

from symlti.algebra import Mat, Root, charpoly, current
from symlti.analysis.forms.jordan import ModalBasis, Mode, modal_basis
from symlti.analysis.realization.coordinates import (
    CoordinateChange,
    frozen,
    note_change,
    note_system,
)
from symlti.analysis.signals.eigenvalues import Eigenvalue
from symlti.hints import ConditionLike, PeriodLike
from symlti.logic import public
from symlti.steps import Term, det, eq, heading, identity, named, note, noting, rank, show
from symlti.systems.arguments import plant
from symlti.systems.exact import Plant
from symlti.systems.matrix_arguments import one_of
from symlti.systems.models import StateSpace, SystemLike

_LETTERS = {sp.re: "sigma", sp.im: "omega", Root: "lambda"}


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
        names = self._root_names()
        parts = [(label, M.xreplace(names)) for label, M in super()._parts()]
        return parts + [(symbol.name, value) for value, symbol in names.items()]

    def _root_names(self) -> dict[sp.Expr, sp.Symbol]:
        """Return a short name for each root that has no radicals, or for its two parts."""
        taken = {symbol.name for symbol in self.free_symbols}
        numbers = (k for k in count(1) if not {f"{x}{k}" for x in _LETTERS.values()} & taken)
        names, places = {}, {}
        for entry in self.sys.A:
            bare = entry.as_coeff_Mul()[1]
            root = bare.args[0] if isinstance(bare, (sp.re, sp.im)) else bare
            if isinstance(root, (sp.CRootOf, Root)):
                if root not in places:
                    places[root] = next(numbers)
                letter = _LETTERS.get(type(bare), _LETTERS[Root])
                names[bare] = sp.Symbol(f"{letter}{places[root]}")
        return names


@public("Modal form")
def modal_form(
    sys: SystemLike,
    real: bool = True,
    *,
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
    dt : 0, True or a period, optional
        With a bare matrix.
    assume : text or sympy boolean, optional

    Examples
    --------
    >>> import symlti as lt
    >>> form = lt.modal_form("[-1 1; 0 a]")
    >>> form.sys.A.tolist(), form.assuming
    ([[-1, 0], [0, a]], Ne(a, -1))
    """
    one_of(real, "real", (True, False))
    system = plant(sys, dt=dt, assume=assume)
    basis = modal_basis(system.A, real)
    B = None if system.given_B is None else basis.P_inv(system.B).as_immutable()
    C = None if system.given_C is None else basis.P(system.C).as_immutable()
    D = None if B is None or C is None else frozen(system.D)
    new = StateSpace(basis.J().as_immutable(), B, C, D, system.timebase.period)
    sizes = tuple(block.rows for block in basis.blocks())
    form = ModalForm(new, basis.P_inv().as_immutable(), basis.P().as_immutable(), sizes)
    if noting():
        note_system(system)
        if system.n:
            _explain(system, basis, form)
    return form


def _explain(system: Plant, basis: ModalBasis, form: ModalForm) -> None:
    x, A = system.timebase.variable, named("A", system.A)
    note(
        "Factor the characteristic polynomial.",
        eq(det(x * identity(system.n) - A), charpoly(system.A).value),
    )
    names = form._root_names()
    for mode in basis.modes:
        with heading("The factor @f", f=mode.factor):
            if mode.factor.written_degree() > 2:
                _explain_modulo(A, mode, names)
            else:
                for eigenvalue in mode.eigenvalues:
                    _explain_root(system.A, mode, eigenvalue)
    with heading("The new coordinates"):
        T, T_inv = form.T.xreplace(names), form.T_inv.xreplace(names)
        short = {x: M.xreplace(names) for x, M in form.sys._parts()}
        pairs = any(len(e.parts) > 1 for mode in basis.modes for e in mode.eigenvalues)
        note(
            "Take these vectors as the columns of $T^{-1}$@how, and invert.",
            named("T^{-1}", T_inv),
            named("T", T),
            how=", with the real and the imaginary part in place of a complex pair" * pairs,
        )
        where = {symbol: value for value, symbol in names.items()}
        note_change(system, replace(form.sys, **short), T, T_inv, form.sizes, where)


def _chain_equations(shifted: Term, vectors: list[sp.Matrix], where: dict[Any, Any]) -> list[Any]:
    names = [named(f"v_{{{k}}}" if len(vectors) > 1 else "v", v) for k, v in enumerate(vectors, 1)]
    images = [show(0), *names]
    return [
        [eq(shifted * v, image, where=where), v] for v, image in zip(names, images, strict=False)
    ]


def _explain_root(A: Mat, mode: Mode, eigenvalue: Eigenvalue) -> None:
    n, value = mode.chains[0][0].rows, named(r"\lambda", eigenvalue.value)
    shifted, lengths = named("A", A) - value * identity(n), [len(chain) for chain in mode.chains]
    note(
        "Take the eigenvalue@pair",
        value,
        eq(shifted, A.to_sympy() - eigenvalue.value * sp.eye(n)),
        pair=", which speaks for its conjugate too," * (len(eigenvalue.parts) > 1),
    )
    if sum(lengths) > 1:
        ranks = [
            eq(rank(shifted**k if k > 1 else shifted), n - sum(min(k, size) for size in lengths))
            for k in range(1, lengths[0] + 1)
        ]
        note(
            "It is repeated. Each fall in rank counts the Jordan blocks of at least that size, so "
            + ("their sizes are" if lengths[1:] else "there is one block, of size")
            + " @lengths.",
            ranks,
            lengths=lengths,
        )
    for chain in mode.chains:
        parts = [eigenvalue.columns(W) for W in chain]
        vectors = [v if v.cols == 1 else v[:, 0] + sp.I * v[:, 1] for v in parts]
        note(
            "An eigenvector is" if len(chain) == 1 else "A chain of generalized eigenvectors is",
            *_chain_equations(shifted, vectors, {}),
        )


def _explain_modulo(A: Term, mode: Mode, names: dict[sp.Expr, sp.Symbol]) -> None:
    n, d = mode.chains[0][0].shape
    taken = {str(generator.expr) for generator in current().generators}
    root = sp.Symbol(next(name for name in ("lambda", "mu", "nu", "lambda_r") if name not in taken))
    values = [eigenvalue.value for eigenvalue in mode.eigenvalues]
    note(
        "It does not split. Let $@root$ be any of its roots, and reduce every power of it by the "
        "equation that it satisfies. Then one calculation serves all the roots.",
        eq(mode.factor.to_sympy().xreplace({current().variable: root}), 0, where={root: values[0]}),
        root=root,
    )
    powers = sp.Matrix([root**k for k in range(d)])
    for chain in mode.chains:
        vectors = [W.to_sympy() * powers for W in chain]
        note(
            "An eigenvector is" if len(chain) == 1 else "A chain of generalized eigenvectors is",
            *_chain_equations(A - root * identity(n), vectors, {root: values[0]}),
        )
    definitions = []
    for value, symbol in names.items():
        if any(part.as_coeff_Mul()[1] == value for e in mode.eigenvalues for part in e.parts):
            digits = ["~", sp.N(value, 5)] if value.is_number else []
            definitions.append(eq(symbol, value, *digits, where={symbol: value}))
    note("Name the roots, and put them in.", *definitions)
