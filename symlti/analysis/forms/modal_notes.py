"""The derivation of the modal form."""

from __future__ import annotations

from dataclasses import replace

from symlti.analysis.forms.eigenvector_notes import eigenvectors
from symlti.analysis.forms.jordan import ModalBasis, root_names
from symlti.analysis.realization.coordinates import CoordinateChange, note_change, note_system
from symlti.steps import boxed, eq, named, note, show, statement
from symlti.systems.exact import Plant

_SHORT = 80  # characters of a matrix that is written again to be inverted


def modal_coordinates(
    system: Plant, basis: ModalBasis, form: CoordinateChange, sizes: tuple[int, ...]
) -> None:
    note_system(system)
    if not system.n:
        return
    back = eigenvectors(system.A, basis, "T^{-1}")
    names = root_names(form.sys.A)
    where = {symbol: value for value, symbol in names.items()}
    T = form.T.xreplace(names)
    note(
        "The new state is $z = Tx$. Invert to get",
        boxed(eq(named("T", T), show(back.meaning()).inv(), T, where=where))
        if len(str(back.meaning())) < _SHORT
        else boxed(named("T", T)),
    )
    if names and not form.T.free_symbols:
        rough = [
            eq(named(label, exact), "~", exact.evalf(5, chop=True))
            for label, exact in (("T^{-1}", form.T_inv), ("T", form.T))
        ]
        note("In decimals,", *rough)
    if not form.sys.A.is_upper:
        note(
            r"For a pair $\sigma \pm i\omega$, the real and imaginary parts of "
            r"$Av = (\sigma + i\omega)v$ give the real block",
            statement(r"\begin{bmatrix} \sigma & \omega \\ -\omega & \sigma \end{bmatrix}"),
        )
    short = replace(form.sys, **{x: M.xreplace(names) for x, M in form.sys._parts()})
    note_change(system, short, T, back.meaning(), sizes, where, is_answer=True)
    if names and not form.sys.free_symbols:
        rough = [
            eq(named(rf"\hat{{{label}}}", exact), "~", exact.evalf(5, chop=True))
            for label, exact in form.sys._parts()
            if label != "D"
        ]
        note("In decimals, the modal form is", *rough)
