"""The derivations of pole placement, for state feedback and, transposed, for observers."""

from __future__ import annotations

import math

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, charpoly, current, hstack, inverse, krylov, vstack
from symlti.analysis.explaining.case_notes import fits
from symlti.analysis.forms.indices import note_selection
from symlti.analysis.realization.coordinates import block_lines
from symlti.analysis.realization.poles_zeros import roots_of
from symlti.design.placement.luenberger import BlockDesign
from symlti.design.placement.targets import Target
from symlti.logic.results.condition import problem_parameters
from symlti.steps import (
    Term,
    applied,
    det,
    eq,
    heading,
    identity,
    named,
    note,
    partitioned,
    show,
    statement,
)
from symlti.systems.duality import View
from symlti.systems.realization import companion
from symlti.systems.spans import Span

_SHORT = 100  # terms in a matrix that a derivation can do without


def polynomial_name(p: Poly, label: str = r"\varphi") -> Term:
    return named(f"{label}(@x)", p, x=current().variable)


def characteristic(M: Term, size: int) -> Term:
    return det(current().variable * identity(size) - M)


def expansions(p: Poly) -> list[sp.Expr]:
    """Return the polynomial factored and multiplied out, or only once if those are the same."""
    return list(dict.fromkeys([p.value.to_sympy(current().variable), p.to_sympy()]))


def _pair(view: View) -> tuple[Term, Term]:
    return view.name("A", view.A), view.name("B", view.B, "C")


def _gain(view: View, K: Mat) -> Term:
    return view.name("K", K, "L")


def _closed(view: View, K: Term) -> Term:
    A, B = _pair(view)
    return A - view.product(B, K)


def given_pair(view: View) -> None:
    if not view.system.n:
        note("The system has no states, so there is no pole to move and the gain is empty.")
    elif view.dual:
        note(
            r"The error $e = x - \hat{x}$ of an observer with the gain $L$ has the state matrix "
            "$A - LC$. Choosing $L$ is state feedback, transposed. Here",
            list(_pair(view)),
            again="The error of an observer with the gain $L$ has the state matrix $A - LC$.",
        )
    else:
        words = "The feedback $u = -Kx$ gives the state matrix $A - BK$"
        note(f"{words}, where", list(_pair(view)), again=f"{words}.")


def wanted(p: Poly) -> None:
    note(
        "The wanted characteristic polynomial is", eq(polynomial_name(p), *expansions(p)), again=""
    )


def problem(view: View, target: Target) -> None:
    given_pair(view)
    if not (view.system.n or target.count):
        return
    if target.listed and target.count > 1:
        note(
            "The poles @poles are the roots of",
            eq(polynomial_name(target.poly), *expansions(target.poly)),
            poles=list(target.listed),
            again="",
        )
    else:
        wanted(target.poly)


def one_state(view: View, target: Poly, K: Mat) -> None:
    B, gain, pole = _pair(view)[1], _gain(view, K), Mat([[-target(0)]])
    note(
        "With one state, the closed loop is a number, which must be the pole.",
        eq(_closed(view, gain), pole),
        eq(view.product(B, gain), view.A - pole),
    )
    note("So the gain is" if K.rows == 1 else "One gain that does this is", gain)


def one_input(view: View, target: Poly, K: Mat, method: str) -> None:
    if view.system.n == 1:
        one_state(view, target, K)
        return
    if not fits(krylov(view.A, view.B), K):
        formula = r"L = \varphi(A) \mathcal{O}^{-1} e_n"
        note(
            "The @ability matrix has full rank, and Ackermann's formula gives the gain. The "
            "matrices on the way are too long to print.",
            statement(formula if view.dual else r"K = e_n^T \mathcal{C}^{-1} \varphi(A)"),
            **view.words,
        )
        return
    W = view.rank_step(view.system.n)
    determinant = algebra.det(krylov(view.A, view.B))
    if not determinant.is_constant():
        note("", eq(det(W), determinant, "!=", 0), again="")
    note(
        "The rank is full, so exactly one gain gives these poles."
        if determinant.is_never_zero()
        else "Where the determinant is not zero, exactly one gain gives these poles.",
    )
    {"ackermann": _ackermann, "companion": _companion, "coefficients": _coefficients}[method](
        view, W, target, K
    )


def _ackermann(view: View, W: Term, target: Poly, K: Mat) -> None:
    n, x, A = view.system.n, view.system.timebase.variable, view.name("A", view.A)
    whole = inverse(krylov(view.A, view.B))
    q, phi = view.name("q", whole[-1, :]), polynomial_name(target)
    note(
        r"Ackermann's formula is $@gain = @formula$, where $q$ is the last @row of $@inverse$.",
        *[eq(W.inv(), view.show(whole))] * fits(whole, terms=_SHORT),
        eq(q, view.product(view.show(Mat.eye(n)[-1, :]), W.inv()), q.value),
        gain=_gain(view, K),
        formula=view.product(q, applied(phi, x, A)),
        inverse=W.inv(),
        **view.words,
    )
    if fits(value := target.of_matrix(view.A), terms=_SHORT) and not _is_unwieldy(value):
        note(
            "Put $A$ into the wanted polynomial.",
            eq(applied(phi, x, A), applied(phi.value, x, A), view.show(value)),
        )
        worked = view.product(q.value, view.show(value))
    else:
        powers = [view.product(q, *view.powers(k)) for k in range(n + 1)]
        rows = algebra.krylov_blocks(view.A.T, whole[-1, :].T, n + 1)
        note(
            r"Multiply $q$ by $A$ again and again. That is shorter than forming $\varphi(A)$.",
            [eq(power, view.show(row.T)) for power, row in zip(powers[1:], rows[1:], strict=True)],
        )
        pairs = reversed(list(zip(target.coeffs(), powers, strict=True)))
        worked = show(sum(power if c == 1 else show(c) * power for c, power in pairs if c))
    formula = view.product(q, applied(phi, x, A))
    note("So the gain is", eq(_gain(view, K), formula, worked, view.show(K)))
    if _is_unwieldy(K):
        rounded = K.to_sympy().evalf(5)
        note("In decimals,", eq(_gain(view, K), "~", rounded.T if view.dual else rounded))


def _is_unwieldy(M: Mat) -> bool:
    """Say whether a matrix of numbers has fractions that are too long to tell their size."""
    return M.numeric is not None and any(x.q > 1 and abs(x.p) * x.q > 10**12 for x in M.to_sympy())


def _companion(view: View, W: Term, target: Poly, K: Mat) -> None:
    n, p, (A, B) = view.system.n, charpoly(view.A), _pair(view)
    coeffs = p.coeffs(2 * n)
    toeplitz = Mat([coeffs[k + 1 : k + 1 + n] for k in range(n)])
    basis = krylov(view.A, view.B) @ toeplitz
    H, back = named("H", toeplitz), view.name("T^{-1}", basis, "T")
    forth = view.name("T", inverse(basis), "T^{-1}")
    note("The characteristic polynomial of the plant is", eq(characteristic(A, n), p))
    note(
        "Its coefficients $a_1, \\dots, a_{n-1}, 1$ fill the triangular matrix $H$, which gives "
        "the coordinates $z = Tx$ of the companion form.",
        H,
        eq(back, view.product(W, H), back.value),
        forth,
    )
    note(
        "There the coefficients stand in the last @row, which is all that the gain changes.",
        [
            eq(view.product(forth, A, back), view.show(companion(p))),
            eq(view.product(forth, B), view.show(Mat.eye(n)[:, -1])),
        ],
        **view.words,
    )
    new, old = Mat([target.coeffs()[:n]]), Mat([coeffs[:n]])
    hat = view.name(r"\hat{K}", new - old, r"\hat{L}")
    note(
        "So the gain in those coordinates is the wanted coefficients less the present ones, from "
        "the lowest power up.",
        eq(hat, view.show(new) - view.show(old), hat.value),
    )
    note("Go back to the state $x$.", eq(_gain(view, K), view.product(hat, forth), view.show(K)))


def _unknowns(view: View) -> list[sp.Symbol]:
    """Return names for the entries of the gain that no parameter has."""
    taken = {str(x).replace("_", "") for x in problem_parameters()}
    letters = ["l" if view.dual else "k", "g", "f", "kappa"]
    numbers = range(1, view.system.n + 1)
    letter = next((x for x in letters if all(f"{x}{i}" not in taken for i in numbers)), "gain")
    return [sp.Symbol(f"{letter}_{i}") for i in numbers]


def _coefficients(view: View, W: Term, target: Poly, K: Mat) -> None:
    n, x, unknowns = view.system.n, view.system.timebase.variable, _unknowns(view)
    # det(sI - A + bK) = det(sI - A) + K adj(sI - A) b, which is linear in K.
    adjugate, p = algebra.resolvent_numerators(view.A, view.B, Mat.eye(n))
    weights = Mat([Poly(entry).coeffs(n) for entry in adjugate.flat()]).T.to_sympy()
    row = sp.Matrix([unknowns])
    sides = list(weights * row.T + Mat.column(p.coeffs()[:n]).to_sympy())
    closed = view.A.to_sympy() - view.B.to_sympy() * row
    gain = named("L", row.T) if view.dual else named("K", row)
    note(
        "Leave the entries of the gain unknown.",
        gain,
        eq(_closed(view, gain), closed.T if view.dual else closed),
    )
    note(
        "The coefficients of the characteristic polynomial are linear in them.",
        eq(
            characteristic(_closed(view, gain), n),
            sum((show(sides[k] * x**k) for k in reversed(range(n)) if sides[k]), show(x**n)),
        ),
    )
    solution = dict(zip(unknowns, K.to_sympy(), strict=True))
    note(
        r"Match them with those of $\varphi(@x)$, from the highest power down.",
        *[eq(sides[k], target.coeffs()[k], where=solution) for k in reversed(range(n))],
        x=x,
    )
    note("Solve these linear equations.", eq(gain, view.show(K), where=solution))


def several_inputs(view: View, design: BlockDesign) -> None:
    chains, words, x = design.chains, view.words, view.system.timebase.variable
    A, B = _pair(view)
    sizes = [chains.lengths[j] for j in chains.inputs]
    if view.system.n == 1:
        one_state(view, design.P[0][0], design.K)
        return
    if not fits(krylov(view.A, view.B), design.K):
        note(
            "The @ability indices are @sizes. Each block of Luenberger's form gets its share of "
            "the poles. The matrices on the way are too long to print.",
            sizes=list(chains.lengths),
            **words,
        )
        return
    M = note_selection(view, chains.lengths, "power")
    qs = [view.name(f"q_{{{j + 1}}}", design.generators[i, :]) for i, j in enumerate(chains.inputs)]
    note(
        "Invert it, and take the last @row of each group.",
        eq(M.inv(), view.show(inverse(chains.matrix()))),
        qs,
        **words,
    )
    _share(design)
    rows = [
        sum(
            view.product(q, applied(named(f"p_{{{i}{j}}}(@x)", p, x=x), x, A))
            for j, (q, p) in enumerate(zip(qs, row, strict=True), 1)
            if p.value
        )
        for i, row in enumerate(design.P, 1)
    ]
    Gamma, Phi = view.name(r"\Gamma", design.Gamma), view.name(r"\Phi", design.Phi)
    used = B
    if len(sizes) < view.B.cols:
        used = view.name(r"\bar{B}", view.B[:, chains.inputs], r"\bar{C}")
        note("An @port with the index 0 is not needed. The others have the matrix", used, **words)
    lasts = [view.product(q, *view.powers(k - 1), used) for q, k in zip(qs, sizes, strict=True)]
    note(
        "As in Ackermann's formula, put $A$ into the polynomials. The @ports reach the ends of "
        r"the chains through $\Gamma$.",
        eq(Phi, view.above(*map(show, rows)), Phi.value),
        eq(Gamma, view.above(*lasts), Gamma.value),
        ports=words["port"] + "s",
    )
    spread = [view.show(Mat.eye(view.B.cols)[:, chains.inputs])] * (used is not B)
    gain = _gain(view, design.K)
    note("The gain is", eq(gain, view.product(*spread, Gamma.inv(), Phi), gain.value))
    T, lines = chains.coordinates(design.generators), block_lines(sizes)
    T_inv = inverse(T)
    forth, back = view.name("T", T, "T^{-1}"), view.name("T^{-1}", T_inv, "T")
    blocks = view.show(T @ (view.A - view.B @ design.K) @ T_inv)
    stacked = [
        view.product(q, *view.powers(k))
        for q, size in zip(qs, sizes, strict=True)
        for k in range(size)
    ]
    note(
        "Luenberger's coordinates $z = Tx$ show the companion blocks that it makes.",
        eq(forth, view.above(*stacked), forth.value),
        eq(view.product(forth, _closed(view, gain), back), partitioned(blocks, lines, lines)),
    )


def _share(design: BlockDesign) -> None:
    entries = sp.Matrix([[p.to_sympy() for p in row] for row in design.P])
    P = named("P(@x)", entries, x=current().variable)
    joined = any(len(group) > 1 for group, _ in design.groups)
    product = math.prod((p for _, p in design.groups), start=Poly(1))
    note(
        "Each of these starts a chain, as long as its index. Share out the factors of the wanted "
        "polynomial, so that each chain gets one of that degree@rest. Write them as the entries "
        "$p_{ij}$ of a matrix.",
        P,
        eq(det(P), expansions(product)[0]),
        rest="; chains for which there is none are joined end to end, and share one" * joined,
    )


def unmoved_modes(view: View, span: Span, fixed: Poly) -> None:
    n, r, A = view.system.n, span.dimension, view.name("A", view.A)
    view.rank_step(r)
    if r:
        basis = hstack(span.echelon, span.complement())
        T = vstack(Mat.eye(n)[span.pivots, :], span.annihilator().echelon.T)
        forth, back = view.name("T", T, "T^{-1}"), view.name("T^{-1}", basis, "T")
        inputs = view.show(T @ view.B)
        note(
            "The rank is not full. Complete a basis of the span of the @columns with unit vectors. "
            "In the coordinates $z = Tx$ the gain cannot change the second diagonal block.",
            [back, forth],
            eq(view.product(forth, A, back), partitioned(view.show(T @ view.A @ basis), [r], [r])),
            eq(
                view.product(forth, _pair(view)[1]),
                partitioned(inputs, cols=[r]) if view.dual else partitioned(inputs, [r]),
            ),
            **view.words,
        )
        A = view.name("A_{22}", (T @ view.A @ basis)[r:, r:])
    note(
        "No gain moves the @modes at @roots.",
        eq(characteristic(A, n - r), *expansions(fixed)),
        modes="mode" if n - r == 1 else "modes",
        roots=roots_of(fixed),
    )


def movable_part(part: View, target: Poly) -> None:
    note(
        "In this part the letters stand for the first blocks, and for the polynomial of the poles "
        "that are left to place.",
        list(_pair(part)),
    )
    note("", eq(polynomial_name(target), *expansions(target)), again="")


def whole_gain(view: View, span: Span, K: Mat) -> None:
    picks = Mat.eye(view.system.n)[span.pivots, :]
    note(
        "That gain acts on the first block of $z$. For the whole state $x$ it is",
        eq(
            _gain(view, K),
            view.product(view.show(K[:, span.pivots]), view.show(picks)),
            view.show(K),
        ),
    )


def closed_loop_check(view: View, K: Mat, closed: Poly) -> None:
    if not view.system.n:
        return
    gain, loop = _gain(view, K), view.A - view.B @ K
    with heading("Check"):
        note(
            "The gain gives the characteristic polynomial that it should.",
            *[eq(_closed(view, gain), view.show(loop))]
            * (loop.rows > 1 and fits(loop, terms=_SHORT)),
            eq(characteristic(_closed(view, gain), view.system.n), expansions(closed)[0]),
        )


def assignable(view: View, target: Target) -> None:
    problem(view, target)
    note("Feedback moves the @able modes to any places, and the others not at all.", **view.words)


def fixed_among(view: View, target: Target, fixed: Poly) -> None:
    """Note whether the target allows for the modes that stay, which are noted already."""
    n, stay = view.system.n, fixed.written_degree()
    if n and not stay:
        view.rank_step(n)
    if target.count < n or not stay:
        note(
            "Of the modes, @free can move. The list has @count.", free=n - stay, count=target.count
        )
        return
    quotient, rest = divmod(target.poly, fixed)
    note(
        "The list holds them iff their polynomial divides the wanted one: the remainder is zero.",
        eq(polynomial_name(target.poly), show(quotient) * show(fixed) + polynomial_name(rest, "r")),
        polynomial_name(rest, "r"),
    )


def comparison(A: Mat, p: Poly, target: Poly) -> None:
    name, phi = named("A", A), polynomial_name(target)
    wanted(target)
    if A.rows:
        note("That of the matrix is", name, eq(characteristic(name, A.rows), p))
        note(
            "The roots agree, with their multiplicities, iff every coefficient of the difference "
            "is zero.",
            eq(characteristic(name, A.rows) - phi, p - target),
        )
