"""What the derivations of pole placement share. Transposed, they are those of observers."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, current, hstack, vstack
from symlti.analysis.explaining.case_notes import fits, verdict
from symlti.analysis.forms.decomposition_notes import rank_with_minor
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.design.placement.pairs import Pair
from symlti.design.placement.targets import Target, counted
from symlti.logic import all_vanish
from symlti.steps import (
    Equation,
    Term,
    check,
    det,
    eq,
    identity,
    named,
    note,
    obstacle,
    partitioned,
    show,
    worked,
)
from symlti.systems.spans import Span

SHORT = 100  # terms in a matrix that a derivation can do without


def polynomial_name(p: Poly, label: str = r"\varphi") -> Term:
    return named(f"{label}(@x)", p, x=current().variable)


def characteristic(M: Term, size: int) -> Term:
    x = current().variable
    return show(x) - M if size == 1 else det(x * identity(size) - M)


def expansions(p: Poly) -> list[sp.Expr]:
    """Return the polynomial factored and multiplied out, or only once if those are the same."""
    return list(dict.fromkeys([p.value.to_sympy(current().variable), p.to_sympy()]))


def determinant_of(name: Term, M: Mat, p: Poly | None = None) -> Equation:
    """Return det(sI - M) with its entries, multiplied out, and factored."""
    p = charpoly(M) if p is None else p
    pencil = Mat.eye(M.rows) * Poly.variable().value - M
    entries = [det(pencil.to_sympy(current().variable))] if 1 < M.rows <= 4 else []
    entries = entries if fits(M, terms=SHORT // 2) else []
    return eq(characteristic(name, M.rows), *entries, *expansions(p)[::-1])


def given_pair(view: Pair) -> None:
    (A, B), gain = view.matrices, view.gain(Mat.zeros(view.B.cols, view.system.n))
    if not view.system.n:
        note("The system has no states, so there is no pole to move and the gain is empty.")
    elif view.dual:
        note(
            "The error of an observer with the gain $@L$ has the state matrix $@closed$. So "
            "choosing $@L$ is state feedback, transposed. Here",
            [A, B],
            again="The error of an observer with the gain $@L$ has the state matrix $@closed$."
            * bool(view.tag),
            L=gain,
            closed=view.closed(gain),
        )
    else:
        words = "The feedback $u = @law x$ gives the state matrix $@closed$"
        law, closed = -gain if view.sign < 0 else gain, view.closed(gain)
        note(words + ", where", [A, B], again=words + ".", law=law, closed=closed)


def wanted(name: Term, p: Poly) -> None:
    note("The wanted characteristic polynomial is", eq(name, *expansions(p)), again="")


def wanted_poles(view: Pair, target: Target) -> None:
    if target.listed and target.count > 1:
        note(
            "The wanted poles @poles are the roots of",
            eq(view.polynomial(target.poly), *expansions(target.poly)),
            poles=list(target.listed),
            again="",
        )
    elif view.system.n or target.count:
        wanted(view.polynomial(target.poly), target.poly)


def unmoved_modes(view: Pair, span: Span, part: Pair, fixed: Poly) -> None:
    n, r, (A, B), rest = view.system.n, span.dimension, view.matrices, view.A
    rank_with_minor(view, span)
    if r:
        basis = hstack(span.echelon, span.complement())
        T = vstack(Mat.eye(n)[span.pivots, :], span.annihilator().echelon.T)
        forth, back = view.name("T", T, "T^{-1}"), view.name("T^{-1}", basis, "T")
        inputs, new = view.show(T @ view.B), T @ view.A @ basis
        note(
            "The rank is not full. Take a basis of the span of its @columns, and complete it with "
            "unit vectors, as the @columns of $@back$.",
            [back, forth],
            back=back,
            **view.words,
        )
        note(
            "In these coordinates the zero blocks cut the last @states off from the @port.",
            worked(view.product(forth, A, back), partitioned(view.show(new), [r], [r])),
            worked(
                view.product(forth, B),
                partitioned(inputs, cols=[r]) if view.dual else partitioned(inputs, [r]),
            ),
            states="state" if n - r == 1 else "states",
            **view.words,
        )
        rest = new[r:, r:]
        A = view.name("A_{u}", rest)
        note(
            "The first blocks are the @able part, and the last diagonal block is the rest.",
            [*part.matrices, A],
            **view.words,
        )
    note(
        "No gain moves the un@able @modes at @roots.",
        eq(view.polynomial(fixed, "p_{u}"), characteristic(A, n - r), *expansions(fixed)[::-1]),
        modes="mode" if n - r == 1 else "modes",
        roots=roots_of(fixed),
        **view.words,
    )


def _division(view: Pair, target: Poly, fixed: Poly) -> list[Equation]:
    quotient, rest = divmod(target, fixed)
    whole = show(quotient) * view.polynomial(fixed, "p_{u}")
    return [eq(view.polynomial(target), whole + show(rest) if rest.value else whole)]


def not_among(view: Pair, target: Target, fixed: Poly) -> None:
    n, stay = view.system.n, fixed.written_degree()
    if target.count == n:
        obstacle(
            "So $@p$ must divide the wanted one. But the division leaves the remainder @rest.",
            *_division(view, target.poly, fixed),
            p=view.polynomial(fixed, "p_{u}"),
            rest=target.poly % fixed,
        )
        return
    if not stay:
        view.rank_step(n)
    obstacle(
        "So a gain sets @free, but the list has @count.",
        free=counted(n - stay, "pole"),
        count=target.count,
    )


def movable_part(part: Pair, target: Poly) -> None:
    note(
        "The poles that are left to place on the @able part are the roots of",
        eq(part.polynomial(target), *expansions(target)),
        again="",
        **part.words,
    )


def whole_gain(view: Pair, part: Pair, span: Span, K: Mat) -> None:
    inner, gain = part.gain(K[:, span.pivots]), view.gain(K)
    picks = view.show(Mat.eye(view.system.n)[span.pivots, :])
    note(
        "That gain is for the first block of the new coordinates. Multiply by the first @rows of "
        "$@T$ to get the gain for the whole state.",
        worked(gain, view.product(inner, picks), gain.value),
        T=named(view.label("T^{-1}" if view.dual else "T"), 0),
        **view.words,
    )


def closed_loop_check(view: Pair, K: Mat, closed: Poly) -> None:
    if not view.system.n:
        return
    formula, loop = view.closed(view.gain(K)), view.A - view.B @ K
    check(
        "Check that the gain gives the poles that it should.",
        worked(formula, view.show(loop)) if fits(loop, terms=SHORT) else None,
        determinant_of(formula, loop.T if view.dual else loop, closed) if loop.rows > 1 else None,
    )


def assignable(view: Pair, target: Target) -> None:
    given_pair(view)
    wanted_poles(view, target)
    note("Feedback moves the @able modes to any places, and the others not at all.", **view.words)


def fixed_among(view: Pair, target: Target, fixed: Poly) -> None:
    """Note whether the target allows for the modes that stay, which are noted already."""
    n, stay = view.system.n, fixed.written_degree()
    if n and not stay:
        view.rank_step(n)
    if target.count < n or not stay:
        verdict(
            target.count == n - stay,
            "So a gain sets @free, as many as the list has.",
            "So a gain sets @free, and not @count.",
            free=counted(n - stay, "pole"),
            count=target.count,
        )
        return
    rest = target.poly % fixed
    note(
        "So $@p$ must divide the wanted one. The division leaves the remainder @rest.",
        *_division(view, target.poly, fixed),
        p=view.polynomial(fixed, "p_{u}"),
        rest=rest,
    )
    verdict(
        all_vanish(rest.coeffs()),
        "The list holds the modes that stay.",
        "The list does not hold the modes that stay.",
    )


def comparison(A: Mat, p: Poly, target: Poly) -> None:
    name, phi = named("A", A), polynomial_name(target)
    wanted(phi, target)
    if A.rows:
        note("That of the matrix is", name, determinant_of(name, A, p))
        note(
            "The roots agree, with their multiplicities, iff every coefficient of the difference "
            "is zero.",
            eq(characteristic(name, A.rows) - phi, p - target),
        )
