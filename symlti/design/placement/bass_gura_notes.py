"""The three derivations of a gain for one input, or of an observer gain for one output."""

from __future__ import annotations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, charpoly, inverse, krylov
from symlti.analysis.explaining.case_notes import fits
from symlti.design.placement.pairs import Pair
from symlti.design.placement.place_notes import SHORT, characteristic, determinant_of
from symlti.design.plants import signed
from symlti.logic.results.condition import problem_parameters
from symlti.steps import Term, applied, det, eq, named, note, show, worked
from symlti.systems.realization import companion


def one_state(view: Pair, target: Poly, K: Mat) -> None:
    (A, B), gain, pole = view.matrices, view.gain(K), Mat([[-target(0)]])
    note(
        "With one state, $@closed$ is a number, which must be the pole.",
        eq(view.closed(gain, A.value, B.value), pole),
        closed=view.closed(gain),
    )
    note("So the gain is" if K.rows == 1 else "One gain that does this is", gain)


def one_input(view: Pair, target: Poly, K: Mat, method: str) -> None:
    if view.system.n == 1:
        one_state(view, target, K)
        return
    if not fits(krylov(view.A, view.B), K):
        note(
            "The @ability matrix has full rank, and Ackermann's formula gives the gain. The "
            "matrices on the way are too long to print.",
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
    routes = {"ackermann": _ackermann, "coefficients": _coefficients}
    routes.get(method, _companion)(view, W, target, K)


def _ackermann(view: Pair, W: Term, target: Poly, K: Mat) -> None:
    n, x, A = view.system.n, view.system.timebase.variable, view.name("A", view.A)
    whole = inverse(krylov(view.A, view.B))
    q, phi = view.name("q", whole[-1, :]), view.polynomial(target)
    note(
        r"Ackermann's formula is $@gain = @formula$, where $@q$ is the last @row of $@inverse$.",
        [eq(W.inv(), view.show(whole)), q] if fits(whole, terms=SHORT) else q,
        q=q,
        gain=view.gain(K),
        formula=view.turned(view.product(q, applied(phi, x, A))),
        inverse=W.inv(),
        **view.words,
    )
    if fits(value := target.of_matrix(view.A), terms=SHORT) and not _is_unwieldy(value):
        note(
            "Put $@A$ into the wanted polynomial.",
            [eq(A**k, view.show(view.A**k)) for k in range(2, n + 1)],
            eq(applied(phi, x, A), applied(phi.value, x, A), view.show(value)),
            A=A,
        )
        numbers = view.product(q.value, view.show(value))
    else:
        powers = [view.product(q, *view.powers(k)) for k in range(n + 1)]
        rows = algebra.krylov_blocks(view.A.T, whole[-1, :].T, n + 1)
        note(
            "Multiply $@q$ by $@A$ again and again. That is shorter than forming $@whole$.",
            [eq(power, view.show(row.T)) for power, row in zip(powers[1:], rows[1:], strict=True)],
            q=q,
            A=A,
            whole=applied(phi, x, A),
        )
        pairs = reversed(list(zip(target.coeffs(), powers, strict=True)))
        numbers = show(sum(power if c == 1 else show(c) * power for c, power in pairs if c))
    formula, gain = view.product(q, applied(phi, x, A)), view.gain(K)
    note("So the gain is", eq(gain, view.turned(formula), view.turned(numbers), gain.value))
    if _is_unwieldy(K):
        rounded = signed(K, view.sign).to_sympy().evalf(5)
        note("In decimals,", eq(view.gain(K), "~", rounded.T if view.dual else rounded))


def _is_unwieldy(M: Mat) -> bool:
    """Say whether a matrix of numbers has fractions that are too long to tell their size."""
    return M.numeric is not None and any(x.q > 1 and abs(x.p) * x.q > 10**12 for x in M.to_sympy())


def _companion(view: Pair, W: Term, target: Poly, K: Mat) -> None:
    n, p, (A, B) = view.system.n, charpoly(view.A), view.matrices
    coeffs = p.coeffs(2 * n)
    toeplitz = Mat([coeffs[k + 1 : k + 1 + n] for k in range(n)])
    basis = krylov(view.A, view.B) @ toeplitz
    H, back = view.name("H", toeplitz), view.name("T^{-1}", basis, "T")
    forth = view.name("T", inverse(basis), "T^{-1}")
    note("The characteristic polynomial of the plant is", determinant_of(A, view.system.A, p))
    note(
        "Its coefficients, from that of $@x$ up to the leading 1, are the first row of $@H$. Each "
        "further row is shifted left by one. That gives the coordinates of the companion form.",
        H,
        worked(back, view.product(W, H), back.value),
        forth,
        H=H,
        x=view.system.timebase.variable,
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
    hat, gain = view.gain(new - old, r"\hat{K}", r"\hat{L}"), view.gain(K)
    first, second = (new, old) if view.sign < 0 else (old, new)
    note(
        "So the gain in those coordinates is the @first coefficients less the @second ones, from "
        "the lowest power up.",
        eq(hat, view.show(first) - view.show(second), hat.value),
        first="wanted" if view.sign < 0 else "present",
        second="present" if view.sign < 0 else "wanted",
    )
    note("Go back to the first coordinates.", worked(gain, view.product(hat, forth), gain.value))


def _unknowns(view: Pair) -> list[sp.Symbol]:
    """Return names for the entries of the gain that no parameter has."""
    taken = {str(x).replace("_", "") for x in problem_parameters()}
    letters = ["l" if view.dual else "k", "g", "f", "kappa"]
    numbers = range(1, view.system.n + 1)
    letter = next((x for x in letters if all(f"{x}{i}" not in taken for i in numbers)), "gain")
    return [sp.Symbol(f"{letter}_{i}") for i in numbers]


def _coefficients(view: Pair, W: Term, target: Poly, K: Mat) -> None:
    n, x, unknowns = view.system.n, view.system.timebase.variable, _unknowns(view)
    # det(sI - A + bK) = det(sI - A) + K adj(sI - A) b, which is linear in K.
    adjugate, p = algebra.resolvent_numerators(view.A, view.B, Mat.eye(n))
    weights = Mat([Poly(entry).coeffs(n) for entry in adjugate.flat()]).T.to_sympy()
    row = sp.Matrix([unknowns])
    sides = list(weights * row.T * -view.sign + Mat.column(p.coeffs()[:n]).to_sympy())
    closed = view.A.to_sympy() + view.B.to_sympy() * row * view.sign
    gain = named(view.label("L"), row.T) if view.dual else named(view.label("K"), row)
    note(
        "Leave the entries of the gain unknown.",
        gain,
        eq(view.closed(gain), closed.T if view.dual else closed),
    )
    note(
        "The coefficients of the characteristic polynomial are linear in them.",
        eq(
            characteristic(view.closed(gain), n),
            sum((show(sides[k] * x**k) for k in reversed(range(n)) if sides[k]), show(x**n)),
        ),
    )
    solution = dict(zip(unknowns, signed(K, view.sign).to_sympy(), strict=True))
    note(
        "Match them with those of $@phi$, from the highest power down.",
        *[eq(sides[k], target.coeffs()[k], where=solution) for k in reversed(range(n))],
        phi=view.polynomial(target),
    )
    note("Solve these linear equations.", eq(gain, view.gain(K).value, where=solution))
