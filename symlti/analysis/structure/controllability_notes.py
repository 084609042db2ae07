"""The derivations of controllability, observability and minimality, and of their matrices."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from operator import add

from symlti import algebra
from symlti.algebra import Mat, Poly, current
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.explaining import rank_notes
from symlti.analysis.explaining.case_notes import (
    MOST_ROWS,
    Found,
    all_found,
    any_found,
    conclude,
    each_case,
    fits,
    trial_points,
    verdict,
)
from symlti.analysis.structure import pbh_notes
from symlti.analysis.tables.routh_jury_notes import linear_root
from symlti.logic import Cases, Condition, Formula, all_vanish, negation, shortened
from symlti.steps import (
    RowOperation,
    Term,
    boxed,
    check,
    det,
    eq,
    expansion,
    group,
    heading,
    hstack,
    identity,
    named,
    note,
    rank,
    recording,
    replay,
    show,
    statement,
    trace,
)
from symlti.systems.duality import View
from symlti.systems.exact import Plant

_MOST_BLOCKS = 5  # beyond this, [B AB ...] is not spelled out
_FEW_TERMS = 50  # a matrix with more is not shown twice, in blocks and then whole
_MOST_WORK = 4000  # terms of a matrix that is still worth computing for its determinant


def data(system: Plant, letters: str) -> None:
    """Note the matrices that a question is about."""
    shown = {x: getattr(system, x) for x in letters}
    note(
        "The system is in @time time, and its order is $n = @n$.",
        shown if system.n and fits(*shown.values()) else None,
        time="discrete" if system.discrete else "continuous",
        n=system.n,
        again="",
    )


def pair(view: View) -> None:
    data(view.system, "AC" if view.dual else "AB")


def _definition(view: View) -> str:
    if view.dual:
        return r"\mathcal{O} = \begin{bmatrix} C \\ CA \\ \vdots \\ CA^{n-1} \end{bmatrix}"
    return r"\mathcal{C} = \begin{bmatrix} B & AB & \cdots & A^{n-1}B \end{bmatrix}"


def _blocks(view: View) -> list[Mat] | None:
    """Return B, AB, ..., or None if they grow beyond any use on paper."""
    blocks = [view.B]
    while len(blocks) < view.system.n:
        if blocks[-1].numeric is None and not fits(blocks[-1].flat(), terms=_MOST_WORK // 4):
            return None
        blocks.append(view.A @ blocks[-1])
    return blocks


def _krylov(view: View) -> tuple[Term, Mat] | None:
    """Note the blocks one by one and then together, as far as they can be printed."""
    blocks = _blocks(view)
    if blocks is None:
        note("The entries of the @ability matrix are too long to print.", **view.words)
        return None
    M = algebra.hstack(*blocks)
    W, B = view.name(r"\mathcal{C}", M, r"\mathcal{O}"), view.name("B", view.B, "C")
    terms = [view.product(*view.powers(k), B) for k in range(len(blocks))]
    if not fits(M):
        note("The @ability matrix is too large to print.", **view.words)
    elif len(blocks) > _MOST_BLOCKS:
        note("Each block is $A$ applied to the one before.", W)
    elif len(blocks) < 2:
        note("With one state, that is", eq(W, B, W.value))
    elif not fits(M, terms=_FEW_TERMS):
        note("Each block is $A$ applied to the one before.", eq(W, view.beside(*terms), W.value))
    else:
        A = view.show(view.A)
        products = [
            eq(term, view.product(A, view.show(before)), view.show(X))
            for term, (before, X) in zip(terms[1:], pairwise(blocks), strict=True)
        ]
        note("Multiply by $A$, one block at a time.", *products)
        note("Put the blocks together.", eq(W, view.beside(*terms), W.value))
    return W, M


def krylov_matrix(view: View) -> None:
    pair(view)
    if not view.system.n:
        return
    note(
        "By the Cayley–Hamilton theorem, powers of $A$ beyond $A^{n-1}$ add nothing. So the "
        "@ability matrix is",
        statement(_definition(view)),
        **view.words,
    )
    _krylov(view)


def characteristic_polynomial(A: Mat, p: Poly) -> None:
    x, n, state = current().variable, A.rows, named("A", A)
    if not n:
        note("There are no states, and the determinant of an empty matrix is 1.")
        return
    pencil, result = x * identity(n) - state, named("p(@x)", p, x=x)
    written = Mat.eye(n).to_sympy() * x - A.to_sympy() if fits(A) else None
    steps = [] if written is None or (first := expansion(written)) is None else [first]
    if written is not None:
        note("The matrix is", state, again="")
        note("The eigenvalues of $A$ are where this matrix is singular:", eq(pencil, written))
    note(
        "Expand its determinant, and collect the powers of $@x$.",
        eq(result, det(pencil), *steps, p),
        x=x,
    )
    if n > 1 and written is not None:
        diagonal = reduce(add, (show(A[i, i]) for i in range(n)))
        check(
            "Check: the second coefficient is minus the trace.",
            eq(-trace(state), -group(diagonal), p.coeffs()[-2]),
        )


def rank_cases(M: Mat, cases: Cases[int]) -> None:
    name = named("M", M)
    if 0 in M.shape:
        note("The matrix is empty.")
    elif fits(M):
        note("The matrix is", name)
        with recording() as steps:
            rank_notes.by_row_operations(M, name)
        if any(isinstance(x, RowOperation) for step in steps for x in step.displays):
            note("Row operations keep the rank. In echelon form it is the number of pivots.")
        if M.numeric is not None:
            replay(steps[:-1])
            words = "Count the pivots." if steps[1:] else "It is in echelon form already."
            note("@words", boxed(eq(rank(name), cases.generic)), words=words)
            return
        replay(steps)
    else:
        note(
            "The matrix is @rows×@cols. Its echelon form, found in exact arithmetic, is "
            "too long to print. Its pivots are counted.",
            rows=M.rows,
            cols=M.cols,
        )
    conclude(cases, "So the rank is")


def _rank_test(view: View, formula: Formula) -> Found:
    note(
        "By Kalman's test, the system is @able iff this matrix has rank $n$:",
        statement(_definition(view)),
        again="Apply Kalman's test.",
        **view.words,
    )
    if (built := _krylov(view)) is None:
        return None
    W, M = built
    found: Found = None
    if M.numeric is not None and not fits(M):
        full = M.rows if formula is True else algebra.rank(M)
        note("Elimination in exact arithmetic gives", eq(rank(W), full))
    elif M.rows <= MOST_ROWS + 2 and fits(M.flat(), terms=_MOST_WORK):
        found = rank_notes.row_rank_test(M, W, formula, transposed=view.dual)
        _spot_checks(formula, M, W, view.show)
    return found


def _spot_checks(formula: Formula, M: Mat, name: Term, orient: Callable[[Mat], Term]) -> None:
    # A large matrix whose rank is the same everywhere is not worth printing again.
    if fits(M) and (M.rows * M.cols <= 20 or not isinstance(shortened(formula), bool)):
        for point, there in trial_points(formula, M):
            found = eq(rank(name), rank(orient(there)), algebra.rank(there), where=point)
            check("Check at @point:", found, point=point)


def full_rank(
    view: View, formula: Formula, method: str, judge: pbh_notes.Judge | None = None
) -> Found:
    """Note the test of reachability, or its dual, by one of the three methods."""
    if not view.system.n:
        note("There are no states, so there is nothing to test.")
        return True
    if method == "pbh":
        return pbh_notes.pbh_test(view, formula, judge)
    if method == "gramian":
        from symlti.analysis.equations.gramian_notes import explain_gramian_test

        explain_gramian_test(view.A, view.B, view.system.timebase, view.dual)
        return None
    return _rank_test(view, formula)


def rank_question(view: View, formula: Formula, method: str, result: Condition) -> None:
    pair(view)
    conclude(result, found=full_rank(view, formula, method))


def _is_it(view: View, formula: Formula, found: Found) -> Formula:
    return verdict(
        formula if found is None else found,
        "So the system is @able.",
        "So the system is not @able.",
        **view.words,
    )


def to_origin(view: View, result: Condition, method: str) -> None:
    pair(view)
    if view.dual:
        note(
            "In discrete time, past outputs fix $x(0)$ up to the kernel of the observability "
            "matrix, and $x(n)$ is $A^n x(0)$ plus what the inputs give. So the system is "
            "constructable iff",
            statement(r"\ker \mathcal{O} \subseteq \ker A^n."),
        )
    else:
        note(
            r"In discrete time, $x(n)$ is $A^n x(0)$ plus any vector in the range of the "
            "controllability matrix. So every state can be steered to the origin iff",
            statement(r"\operatorname{range} A^n \subseteq \operatorname{range} \mathcal{C}."),
        )
    note(
        "That is, every mode that is not @able must be at 0, and so die in $n$ steps.", **view.words
    )

    def judge(fixed: Poly) -> Formula:
        return verdict(
            all_vanish(fixed.coeffs()[:-1]),
            "Every lost mode is at 0.",
            "A lost mode is not at 0.",
        )

    def compare() -> Formula:
        fixed, n = algebra.fixed_polynomial(view.A, view.B), view.system.n
        M, power = algebra.krylov(view.A, view.B), view.A**n
        W, A = view.name(r"\mathcal{C}", M, r"\mathcal{O}"), view.name("A", view.A)
        if fits(M, power):
            note("The matrices to compare are", [W, eq(A**n, view.show(power))])
        note(
            "The inclusion holds iff joining $A^n$ to the @ability matrix does not raise its rank.",
            [
                eq(rank(W), n - fixed.written_degree()),
                eq(rank(view.beside(W, A**n)), algebra.rank(algebra.hstack(M, power))),
            ],
            **view.words,
        )
        is_single = fixed.written_degree() == 1
        note(
            "The lost mode, which is not @able, is at $@fixed$."
            if is_single
            else "The lost modes, which are not @able, are the roots of $@fixed$.",
            fixed=linear_root(fixed) if is_single else fixed.value,
            **view.words,
        )
        return judge(fixed)

    formula = reachable(view.A, view.B)
    found = full_rank(view, formula, method, judge)
    if method != "pbh":
        found = any_found(_is_it(view, formula, found), each_case(compare, negation(formula)))
    conclude(result, found=found)


def output_rank(system: Plant, formula: Formula, result: Condition) -> None:
    data(system, "ABCD")
    note(
        "The outputs that can be reached are $Cx + Du$, with $x$ in the range of the "
        "controllability matrix. They are all of them iff the rows of this matrix are independent:",
        statement(r"P = \begin{bmatrix} CB & CAB & \cdots & CA^{n-1}B & D \end{bmatrix}"),
    )
    view = View(system)
    blocks = _blocks(view)
    M = (
        None
        if blocks is None
        else algebra.hstack(*[system.C @ X for X in blocks[: system.n]], system.D)
    )
    found: Found = None
    if M is None or not fits(M):
        note("The matrix is too long to print.")
    elif 0 not in M.shape:
        B, C, D, P = named("B", system.B), named("C", system.C), named("D", system.D), named("P", M)
        terms = [view.product(C, *view.powers(k), B) for k in range(system.n)]
        spelled = [hstack(*terms, D)] * (system.n <= _MOST_BLOCKS)
        note("Multiply out.", eq(P, *spelled, M))
        found = rank_notes.row_rank_test(M, P, formula)
        _spot_checks(formula, M, P, show)
    conclude(result, found=found)


def minimality(system: Plant, formulas: list[Formula], result: Condition, method: str) -> None:
    data(system, "ABC")
    note(
        "By Kalman's theorem, no system with fewer states has the same transfer function iff this "
        "one is both @able and observable.",
        **View(system).words,
    )
    found = []
    for dual, formula in zip((False, True), formulas, strict=True):
        view = View(system, dual)
        with heading("@title", title=view.words["able"].capitalize()[:-2] + "ility"):
            found.append(_is_it(view, formula, full_rank(view, formula, method)))
    conclude(result, "Both must hold, so the system is", all_found(found))
