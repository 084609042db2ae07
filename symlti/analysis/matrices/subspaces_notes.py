"""The derivation of the four subspaces."""

from __future__ import annotations

from symlti.algebra import Mat, rref
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.explaining.rank_notes import by_row_operations
from symlti.logic import unrecorded
from symlti.steps import Term, boxed, check, eq, heading, named, note, rank, row_operation, worked


def by_reduction(M: Mat, span: Mat, kernel: Mat, rows: Mat, left: Mat) -> None:
    name = named("M", M)
    note("The matrix is", name if M.flat() and fits(M) else None)
    if M.numeric is not None and span.cols and min(M.shape) > 1:
        by_row_operations(M, name)
    else:
        note("Its rank is", eq(rank(name), span.cols))
    heading("Range and kernel")
    _one_side(M, name, named("U", span), named("N", kernel), (span, kernel), ("range", "kernel"))
    heading("Row space and left kernel")
    turned = name.T if M.is_real() else name.H
    note("These are the range and the kernel of $@turned$.", turned=turned)
    words = ("row space", "left kernel")
    _one_side(M.H, turned, named("V", rows), named("W", left), (rows, left), words)


def _one_side(
    M: Mat, name: Term, U: Term, N: Term, bases: tuple[Mat, Mat], words: tuple[str, str]
) -> None:
    (span, kernel), (image, null) = bases, words
    if span.cols and (kernel.cols or span.cols < M.rows):
        with unrecorded():
            reduced = rref(M)[0]
        if reduced != M and fits(M, reduced):
            note(
                "Go on to the reduced echelon form of $@name$.",
                row_operation(M, r"\text{reduce}", reduced),
                name=name,
            )
    if not span.cols:
        note("The @image is @none.", image=image, none=boxed("only 0"))
    elif span.cols == M.rows:
        note(
            "Every row has a pivot, so the @image is the whole space. A basis is",
            boxed(U),
            image=image,
        )
    else:
        note(
            "The columns of $@name$ in which the pivots lie are a basis of the @image.",
            boxed(U),
            name=name,
            image=image,
        )
    if not kernel.cols:
        note("Every column has a pivot, so the @null is @none.", null=null, none=boxed("only 0"))
        return
    note(
        "Each column without a pivot is a free unknown of $@name x = 0$. Taking one at a time, and "
        "clearing fractions, gives a basis of the @null.",
        boxed(N),
        name=name,
        null=null,
    )
    if M.rows and fits(M, kernel):
        check("Check by multiplying.", worked(name * N, M @ kernel))
