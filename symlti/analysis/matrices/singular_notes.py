"""The derivations of singular values and of the singular value decomposition."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, charpoly
from symlti.analysis.explaining.case_notes import fits, unused_symbol
from symlti.analysis.matrices.gram_spectrum import Level
from symlti.notation import text
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Equation,
    Term,
    boxed,
    check,
    det,
    eq,
    heading,
    identity,
    named,
    note,
    show,
    worked,
)

_MOST_CHARACTERS = 60  # of an exact entry, where decimals can stand in for it


def _turned(name: Term, M: Mat) -> Term:
    return name.T if M.is_real() else name.H


def _gram(M: Mat) -> Term:
    name = named("M", M)
    return _turned(name, M) * name if M.rows >= M.cols else name * _turned(name, M)


def _is(*sides: object) -> Equation:
    """Return the equation, with decimals for a last side that is long and has no parameters."""
    *formulas, value = sides
    assert isinstance(value, (sp.Expr, sp.MatrixBase))
    entries = list(value) if isinstance(value, sp.MatrixBase) else [value]
    if value.free_symbols or max(len(text(x)) for x in entries) <= _MOST_CHARACTERS:
        return eq(*formulas, value)
    return eq(*formulas, "~", in_decimals(value, 5))


def values(M: Mat, gram: Mat, levels: list[Level], *, are_the_answer: bool) -> None:
    x, p = unused_symbol("lambda", "mu"), charpoly(gram)
    note(
        "The singular values are the square roots of the eigenvalues of $@gram$@why.",
        named("M", M) if fits(M) else None,
        eq(_gram(M), gram) if fits(gram) else None,
        gram=_gram(M),
        why=", which is the smaller of the two products" if M.rows < M.cols else "",
    )
    if gram.rows > 1:
        note(
            "Its characteristic polynomial is",
            eq(det(x * identity(gram.rows) - _gram(M)), p.value.to_sympy(x)),
        )
    names = [named(f"{{@x}}_{{{k}}}", level.eigenvalue, x=x) for k, level in enumerate(levels, 1)]
    note(
        "In falling order, the eigenvalues are" if gram.rows > 1 else "The eigenvalue is",
        *[_is(name, level.eigenvalue) for name, level in zip(names, levels, strict=True)],
    )
    lines = [
        _is(named(rf"\sigma_{{{k}}}", level.singular_value), level.singular_value)
        for k, level in enumerate(levels, 1)
    ]
    note("Take the square roots.", *(map(boxed, lines) if are_the_answer else lines))


def vectors(
    M: Mat,
    pairs: list[tuple[Level, Mat]],
    kernels: list[list[Mat]],
    U: sp.ImmutableMatrix,
    S: sp.ImmutableMatrix,
    V: sp.ImmutableMatrix,
) -> None:
    name = named("M", M)
    sides = [("v", V, name), ("u", U, _turned(name, M))]
    (first, inner, onward), (second, outer, back) = sides if M.rows >= M.cols else sides[::-1]
    heading("The singular vectors")
    for k, (level, v) in enumerate(pairs):
        direction = sp.Matrix([level.put_in(x) for x in v.flat()])
        w = named(f"w_{{{k + 1}}}", direction)
        unit = named(f"{first}_{{{k + 1}}}", inner[:, k])
        sigma = named(rf"\sigma_{{{k + 1}}}", level.singular_value)
        note(
            "Take an eigenvector of $@gram$ for $@sigma^2$@also, and divide it by its length.",
            [_is(w, direction), eq(_gram(M) * w, sigma**2 * w)],
            _is(unit, inner[:, k]),
            gram=_gram(M),
            sigma=sigma,
            also=", orthogonal to those before it" if k and pairs[k - 1][0] is level else "",
        )
        image = named(f"{second}_{{{k + 1}}}", outer[:, k])
        note("Its partner is", _is(image, onward * unit / sigma, outer[:, k]))
    for letter, whole, operator, basis in (
        (first, inner, onward, kernels[0]),
        (second, outer, back, kernels[1]),
    ):
        if basis:
            places = range(len(pairs), whole.cols)
            note(
                "Complete the $@letter$ with an orthonormal basis of the kernel of $@operator$.",
                [_is(named(f"{letter}_{{{k + 1}}}", whole[:, k]), whole[:, k]) for k in places],
                letter=sp.Symbol(f"{letter}_k"),
                operator=operator,
            )
    heading("The decomposition")
    left, middle, right = named("U", U), named("S", S), named("V", V)
    lines = [boxed(_is(term, value)) for term, value in ((left, U), (middle, S), (right, V))]
    note("The vectors are the columns of $U$ and $V$, and $S$ has the singular values.", *lines)
    check("Check that the product is $M$.", worked(left * middle * _turned(right, M), show(M)))
