"""The four routes to the transition matrix that courses teach."""

from __future__ import annotations

import math

import sympy as sp

from symlti.algebra import (
    Mat,
    Poly,
    current,
    distinct_factors,
    krylov_blocks,
    minimal_factors,
    roots,
)
from symlti.analysis.explaining.determinant_notes import characteristic
from symlti.analysis.forms.eigenvector_notes import eigenvectors
from symlti.analysis.forms.jordan import modal_basis, root_names
from symlti.analysis.signals.forward_transform import Clock, free_symbol
from symlti.analysis.signals.inverse_transform import Inversion
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import (
    advanced,
    note_digits,
    note_inversion,
    note_moment,
    note_resolvent,
    of_time,
    propagator,
    single,
    slope_of,
    value_at,
)
from symlti.logic import unrecorded
from symlti.notation import text
from symlti.steps import (
    Term,
    applied,
    at,
    check,
    eq,
    heading,
    identity,
    named,
    note,
    show,
    statement,
    summation,
    worked,
    zero,
)
from symlti.systems.timebase import DISCRETE

_LONGEST_SLOPE = 600  # characters


def explain(A: Mat, clock: Clock, method: str, result: sp.Matrix) -> None:
    if not A.rows:
        note("The system has no state, so its transition matrix is empty.")
        return
    name, x = named("A", A), clock.symbol
    law = r"\Phi[@t + 1] = A \Phi[@t]" if clock.discrete else r"\dot{\Phi}(@t) = A \Phi(@t)"
    closed = result if clock.value == x else Inversion(clock.timebase, x)(expanded_resolvent(A))
    Phi = of_time(r"\Phi", closed, clock)
    note(
        "The transition matrix $@Phi = @power$ is the solution of",
        statement(law + r", \qquad @start = I", t=x, start=value_at(Phi, clock, 0)),
        again="",
        Phi=Phi,
        power=propagator(name, x, clock.timebase),
    )
    note("The state matrix is", name, again="")
    routes = {"laplace": _laplace, "cayley_hamilton": _cayley_hamilton, "jordan": _jordan}
    routes.get(method, _series)(A, clock, Phi)
    note_digits(Phi, closed)
    if A.rows > 1 and not closed.has(sp.RootSum):
        _check(A, clock, Phi, closed)
    note_moment(Phi, clock, result)


def _check(A: Mat, clock: Clock, Phi: Term, closed: sp.Matrix) -> None:
    x, name = clock.symbol, named("A", A)
    start = eq(value_at(Phi, clock, 0), Mat.eye(A.rows))
    if clock.discrete:
        check(
            "Check the formula at the first steps, where it must give $I$, $A$ and $A^2$.",
            [start, eq(value_at(Phi, clock, 1), A)],
            [eq(value_at(Phi, clock, 2), A @ A), worked(name * name, A @ A)],
        )
        return
    slope = slope_of(closed, x)
    check(
        "Check the formula at the start, where it must be $I$, and its slope must be $A$.",
        eq(advanced(Phi, clock), slope) if len(str(slope)) <= _LONGEST_SLOPE else None,
        [start, eq(named(r"\dot{\Phi}(0)", at(advanced(Phi, clock), {x: 0})), A)],
    )


def _laplace(A: Mat, clock: Clock, Phi: Term) -> None:
    if clock.discrete:
        theorem = r"A^{@t} = \mathcal{Z}^{-1} \left\{ z (zI - A)^{-1} \right\}"
    else:
        theorem = r"e^{A @t} = \mathcal{L}^{-1} \left\{ (sI - A)^{-1} \right\}"
    note("Transform the equation and solve it.", statement(theorem, t=clock.symbol), again="")
    note_inversion(note_resolvent(A), expanded_resolvent(A), Phi, clock, shifted=True)


def _note_minimal(A: Mat) -> Poly:
    with unrecorded():
        m = math.prod((f**power for f, power in minimal_factors(A)), start=Poly(1))
    x = current().variable
    name, p = named("m(@x)", m, x=x), characteristic(A)
    note(
        "By the Cayley–Hamilton theorem, $A$ satisfies its characteristic polynomial."
        + (" Call that" if p == m else " Not all of its factors are needed for that. Keep only"),
        eq(name, *[m.value][: text(m.value.to_sympy()) != text(m.to_sympy())], m),
        eq(
            applied(name, x, named("A", A)),
            applied(name.value, x, named("A", A)),
            zero(A.rows, A.rows),
        ),
    )
    return m


def _weights(m: Poly, clock: Clock) -> list[Term]:
    """Return the coefficients of e^{xt}, or of xᵏ, modulo m. Their transforms are m's tails."""
    x, scale = Poly.variable(), m.value.reciprocal()
    F = Mat.column((m // x ** (j + 1)).value * scale for j in range(m.written_degree()))
    found = Inversion(clock.timebase, clock.symbol)(F)
    return [named(rf"\alpha_{{{j}}}", value) for j, value in enumerate(found)]


def _note_combination(A: Mat, alphas: list[Term], Phi: Term) -> None:
    name = named("A", A)
    powers = [identity(A.rows), name, *[name**j for j in range(2, len(alphas))]]
    note(
        "Put the weights in.",
        eq(
            Phi, sum(alpha * power for alpha, power in zip(alphas, powers, strict=False)), Phi.value
        ),
    )


def _note_powers(A: Mat, count: int) -> None:
    name, blocks = named("A", A), krylov_blocks(A, Mat.eye(A.rows), count)
    if count > 2:
        note("The powers of $A$ are", *[eq(name**j, blocks[j]) for j in range(2, count)])


def _cayley_hamilton(A: Mat, clock: Clock, Phi: Term) -> None:
    m, x = _note_minimal(A), clock.symbol
    alphas, r = _weights(m, clock), free_symbol("lambda", "mu", beside=x)
    mode = r**x if clock.discrete else sp.exp(r * x)
    equations = []
    with unrecorded():
        split = distinct_factors(m)
    for f, power in split:
        for j in range(power):
            slopes = [(r**i).diff(r, j) for i in range(len(alphas))]
            for value in roots(f) if f.written_degree() <= 2 else [r]:
                weights = [slope.subs(r, value) for slope in slopes]
                pairs = [(c, alpha) for c, alpha in zip(weights, alphas, strict=True) if c != 0]
                left = sum(alpha if c == 1 else show(c) * alpha for c, alpha in pairs)
                right = sp.ff(x, j) * value ** (x - j) if clock.discrete else mode.diff(r, j)
                if clock.discrete and value == 0:
                    right = math.factorial(j) * sp.KroneckerDelta(x, j)
                where = {r: roots(f)[0]} if value == r else None
                equations.append(eq(left, right.subs(r, value), where=where))
    note(
        r"So $\Phi$ is a polynomial in $A$ of degree below @degree, with weights $\alpha_j(@t)$. "
        "It agrees with $@mode$ at each root $@r$ of $m$, and at a repeated root so do the "
        "derivatives in $@r$.",
        *equations,
        degree=len(alphas),
        t=x,
        mode=mode,
        r=r,
    )
    note("Solve for the weights.", *alphas)
    _note_powers(A, len(alphas))
    _note_combination(A, alphas, Phi)


def _series(A: Mat, clock: Clock, Phi: Term) -> None:
    name, x, j = named("A", A), clock.symbol, free_symbol("j", "l", beside=clock.symbol)
    if not clock.discrete:
        series = r"e^{A @t} = I + A @t + \frac{A^2 {@t}^2}{2!} + \frac{A^3 {@t}^3}{3!} + \cdots"
        note("The exponential is defined by its series.", statement(series, t=x), again="")
    m = _note_minimal(A)
    d, variable = m.written_degree(), clock.timebase.variable
    _note_powers(A, d + 1)
    rest = Poly.variable() ** d - m
    if not rest.value and not clock.discrete:
        terms = [identity(A.rows), name * x]
        terms += [name**i * show(x**i / math.factorial(i)) for i in range(2, d)]
        note(
            "Every power from $A^{@d}$ on is zero, so the series stops.",
            eq(Phi, sum(terms[:d]), Phi.value),
            d=d,
        )
        return
    lower = applied(rest, variable, name) if rest.value else zero(A.rows, A.rows)
    note("So each higher power is a combination of the lower ones, by", eq(name**d, lower))
    steps = _weights(m, Clock(DISCRETE, x if clock.discrete else j, j))
    if clock.discrete:
        note(
            r"Write $A^{@t} = \sum_i \alpha_i A^i$. The weights obey that recurrence:", *steps, t=x
        )
        _note_combination(A, steps, Phi)
        return
    counts = [named(f"c_{{{i}}}(@j)", c.value, j=j) for i, c in enumerate(steps)]
    note(r"Write $A^{@j} = \sum_i c_i(@j) A^i$. The weights obey that recurrence:", *counts, j=j)
    alphas = _weights(m, clock)
    sums = [summation(c * show(x**j / sp.factorial(j)), j, 0, sp.oo) for c in counts]
    note(
        "Collect the series by powers of $A$. What multiplies each is a known scalar series.",
        *[eq(alpha, total, alpha.value) for alpha, total in zip(alphas, sums, strict=True)],
    )
    _note_combination(A, alphas, Phi)


def _jordan(A: Mat, clock: Clock, Phi: Term) -> None:
    name, x = named("A", A), clock.symbol
    with unrecorded():  # the result needs neither this basis nor its assumptions
        basis = modal_basis(A, real=False)
        note("Change to a basis of eigenvectors, in which each mode moves on its own.")
        P = eigenvectors(A, basis, "P")
    names = root_names(basis.J())
    where = {symbol: root for root, symbol in names.items()}
    J = named("J", basis.J().xreplace(names))
    note(
        "In this basis $A$ becomes the Jordan matrix $J$.",
        eq(P.inv(), basis.P_inv().xreplace(names), where=where),
        eq(J, P.inv() * name * P, J.value, where=where),
    )
    heading("The transition matrix")
    blocks = [_block_motion(M[0, 0].xreplace(names), M.rows, clock) for M in basis.blocks()]
    motion, motions = propagator(J, x, clock.timebase), sp.diag(*blocks)
    rule = r"e^{(\lambda I + N) @t} = e^{\lambda @t} "
    rule += r"\left( I + N @t + \frac{N^2 {@t}^2}{2!} + \cdots \right)"
    if clock.discrete:
        rule = r"(\lambda I + N)^{@t} = \lambda^{@t} I + \binom{@t}{1} \lambda^{@t - 1} N + \cdots"
    note(
        r"A Jordan block is $\lambda I + N$, where $N$ is nilpotent and commutes with $\lambda I$. "
        "So the expansion of each block has finitely many terms."
        if any(block.rows > 1 for block in blocks)
        else "$J$ is diagonal, so each of its entries moves on its own.",
        statement(rule, t=x) if any(block.rows > 1 for block in blocks) else None,
        eq(motion, single(motions), where=where),
    )
    product = P.value * show(motions) * show(basis.P_inv())
    note(
        "Go back to the original coordinates"
        + ", and join conjugate terms by Euler's formula" * (A.is_real() and motions.has(sp.I))
        + ".",
        eq(Phi, P * motion * P.inv(), *([] if names else [product]), Phi.value, where=where),
    )


def _block_motion(r: sp.Expr, size: int, clock: Clock) -> sp.Matrix:
    x = clock.symbol

    def entry(j: int) -> sp.Expr:
        if not clock.discrete:
            return x**j / math.factorial(j) * sp.exp(r * x)
        return sp.KroneckerDelta(x, j) if r == 0 else sp.binomial(x, j) * r ** (x - j)

    return sp.Matrix(size, size, lambda i, j: entry(int(j - i)) if j >= i else 0)
