"""The routes through the loop's polynomial: the Hamiltonian matrix and the symmetric root locus."""

from __future__ import annotations

import math

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, Scalar, resolvent_numerators, tidy_columns
from symlti.algebra.real.spectral import even_polynomial
from symlti.algebra.real.spectral_quotients import tidied
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.explaining.case_notes import fits, unused_symbol
from symlti.design.optimal.page import Page
from symlti.design.optimal.spectra import all_parts, loop_factor, whole_factor
from symlti.design.optimal.spectra_notes import factorization, in_w, substitution
from symlti.logic import is_certain
from symlti.steps import (
    Term,
    adj,
    applied,
    block,
    det,
    eq,
    group,
    identity,
    named,
    note,
    show,
    vstack,
    zero,
)


def _even_sides(page: Page, sign: int = 1) -> list[sp.Expr]:
    """Return g(s) g(-s) times a sign, multiplied out and then, if that differs, in its factors."""
    numbers, halves = page.numbers, page.found.halves
    parts = [(even_polynomial(half.magnitude), half.power) for half in halves]
    whole = math.prod((p**power for p, power in parts), start=Poly(sign))
    sides = [numbers.in_half_plane(whole)]
    if sum(power for _, power in parts) > 1:
        sides.append(sp.Mul(sign, *[numbers.in_half_plane(p) ** power for p, power in parts]))
    return sides if fits(whole.coeffs()) else sides[-1:]


def _hamiltonian(page: Page) -> Term:
    problem, n = page.problem, page.problem.n
    A, At, Q, reach = page.bare_A, page.bare_At, page.bare_Q, page.B * page.R.inv() * page.Bt
    H = named("H", problem.hamiltonian)
    numbers = [H.value] if fits(problem.hamiltonian) else []
    if not page.discrete:
        note("Form the Hamiltonian matrix.", eq(H, block([[A, -reach], [-Q, -At]]), *numbers))
        return H
    E, F = map(named, "EF", problem.pencil)
    note(
        "The poles of the loop are the stable roots of $\\det(zE - F)$, where",
        eq(E, block([[identity(n), reach], [zero(n, n), At]]), *[E.value][: len(numbers)]),
        eq(F, block([[A, zero(n, n)], [-Q, identity(n)]]), *[F.value][: len(numbers)]),
    )
    substitution(page.numbers)
    note(
        "It turns that pair into one Hamiltonian matrix, with the same eigenvectors, and needs no "
        "inverse of $A$.",
        eq(H, group(F + E).inv() * group(F - E), *numbers),
    )
    return H


def by_hamiltonian(page: Page) -> Term | None:
    """Note the stable invariant subspace, and return the formula for P if it has one."""
    numbers, n, H = page.numbers, page.problem.n, _hamiltonian(page)
    note(
        "Its characteristic polynomial is",
        eq(det(show(numbers.variable) * identity(2 * n) - H), *_even_sides(page, (-1) ** n)),
    )
    g = factorization(numbers, page.found.halves)
    parts = all_parts(page.found.halves)
    if (
        n <= 3
        and all(p.written_degree() == 1 for p in parts)
        and (found := _by_eigenvectors(page, H))
    ):
        return found
    whole = whole_factor(page.found.halves).of_matrix(page.problem.hamiltonian)
    is_controllable = is_certain(reachable(page.problem.A, page.problem.B))
    rows = whole[:n, :] if is_controllable else whole
    left, right = (
        numbers.named(rf"\Gamma_{k}", M) for k, M in ((1, rows[:, :n]), (2, rows[:, n:]))
    )
    note(
        "The columns of $@basis$ span the stable invariant subspace of $H$, which is the kernel of "
        "$@gH$. Split @rows of $@gH$ into a left half and a right half.",
        *numbers.value(left, rows[:, :n]),
        *numbers.value(right, rows[:, n:]),
        basis=vstack(identity(n), page.P),
        gH=applied(g, numbers.variable, H),
        rows="the upper half" if is_controllable else "the columns",
    )
    note("That leaves linear equations for $P$.", numbers.eq(left + right * page.P, 0))
    return -right.inv() * left if is_controllable else None


def _by_eigenvectors(page: Page, H: Term) -> Term | None:
    """Where the stable eigenvalues are real and plainly distinct, take a vector for each."""
    problem, numbers, n = page.problem, page.numbers, page.problem.n
    values = [-p.coeffs()[0] for p in all_parts(page.found.halves)]
    if not all((x - y).is_never_zero() for k, x in enumerate(values) for y in values[:k]):
        return None
    basis = algebra.vstack(Mat.eye(n), page.found.P)
    motion, vectors = problem.hamiltonian[:n, :] @ basis, []
    for k in range(n):
        others = Poly.from_roots(values[:k] + values[k + 1 :]).of_matrix(motion)
        pivots = [(x, c) for c in others.columns() for x in c.flat() if x.is_never_zero()]
        if not pivots:
            return None
        vector = basis @ pivots[0][1] * pivots[0][0].reciprocal()
        vectors.append(tidy_columns(vector) if vector.numeric is not None else vector.map(tidied))
    X = algebra.hstack(*vectors)
    if not fits(X, terms=60):
        return None
    names = [named(f"v_{k + 1}" if n > 1 else "v", v) for k, v in enumerate(vectors)]
    note(
        r"For each stable eigenvalue $\lambda$, solve $(H - \lambda I)v = 0$.",
        *[[name, eq(H * name, show(x) * name)] for name, x in zip(names, values, strict=True)],
    )
    upper, lower = named("X_1", X[:n, :]), named("X_2", X[n:, :])
    note(
        "These span the stable invariant subspace, as the columns of $@basis$ do. Put their upper "
        "halves in $X_1$ and their lower halves in $X_2$.",
        [upper, lower],
        basis=vstack(identity(n), numbers.named("P", page.found.P)),
    )
    return lower * upper.inv()


def loop_polynomial(page: Page) -> Poly:
    parts = all_parts(page.found.halves)
    return math.prod((loop_factor(g, page.problem.timebase) for g in parts), start=Poly(1))


def by_root_locus(page: Page) -> None:
    """Note the loop's polynomial and the equations for the gain, for one input."""
    problem, numbers, n = page.problem, page.numbers, page.problem.n
    x, v = problem.timebase.variable, Poly.variable().value
    image, turned = ("1/z", v.reciprocal()) if page.discrete else ("-s", -v)
    above, below = resolvent_numerators(problem.A, problem.B, Mat.eye(n))
    mirror = above.map(lambda entry: Poly(entry)(turned))
    a, b = named(f"a({x})", below), named(f"b({x})", above)
    a_, b_ = named(f"a({image})", below(turned)), named(f"b({image})", mirror)
    pencil = show(x) * identity(n) - page.A
    note(
        "From the @port to the state, the transfer function is $b/a$, where",
        eq(a, det(pencil), below),
        eq(b, adj(pencil) * page.B, above),
        port="input of the dual system" if page.dual else "input",
    )
    formula = a_ * page.R * a + b_.T * page.Q * b
    value = (mirror.T @ problem.Q @ above + problem.R * (below.value * below(turned)))[0, 0]
    if page.crossed:
        formula += b_.T * page.N * a + a_ * page.N.T * b
        value += (mirror.T @ problem.N * below.value + problem.N.T @ above * below(turned))[0, 0]
    p = named(f"p({x})", value)
    words = "By the return difference identity, the poles of the loop are the stable roots of"
    if page.discrete:
        note(words, eq(p, formula, value))
        substitution(numbers)
        w = numbers.variable
        lead = _lead_in_half_plane(value)
        note(
            "Then",
            eq(group(1 - w**2) ** n * in_w(numbers, p), show(lead) * group(_even_sides(page)[-1])),
        )
    else:
        sides = _even_sides(page)
        r = problem.R[0, 0]
        note(
            words, eq(p, formula, *(sides if r == 1 else [show(r) * group(side) for side in sides]))
        )
    factorization(numbers, page.found.halves)
    target = loop_polynomial(page)
    if page.discrete:
        note(
            "Put $@w = (z - 1)/(z + 1)$ in it, clear the denominator, and make the result monic.",
            *numbers.value(numbers.named(r"\varphi(z)", target), target),
            w=numbers.variable,
        )
    _matching(page, above, below, target)


def _lead_in_half_plane(p: Scalar) -> Scalar:
    """Return p(-1): (1 - w²)ⁿ p is that multiple of g(w) g(-w)."""
    above, below = Poly.fraction(p)
    return above(-1) * below(-1).reciprocal()


def _matching(page: Page, above: Mat, below: Poly, target: Poly) -> None:
    numbers, n, x = page.numbers, page.problem.n, page.problem.timebase.variable
    letter = page.gain_letter.lower()
    unknowns = [unused_symbol(f"{letter}_{j + 1}", f"kappa_{j + 1}") for j in range(n)]
    gain = page.own_gain(page.found.K).to_sympy()
    values = dict(zip(unknowns, gain, strict=True))
    sign = 1 if page.dual else -page.sign
    columns = [Poly(entry * sign).coeffs(n) for entry in above.flat()]
    written = [
        c.to_sympy()
        + sp.Add(*[column[k].to_sympy() * u for column, u in zip(columns, unknowns, strict=True)])
        for k, c in enumerate(below.coeffs()[:-1])
    ]
    pattern = named(page.gain_letter, sp.Matrix(*gain.shape, unknowns))
    closed = det(show(x) * identity(n) - group(page.loop(pattern)))
    note(
        "With one @port, the gain is the only one that gives the loop these poles. Write",
        pattern,
        port="output" if page.dual else "input",
    )
    note("Then", eq(closed, x**n + sp.Add(*[c * x**k for k, c in enumerate(written)])))
    pairs = reversed(list(zip(written, target.coeffs(), strict=False)))
    lines = [line for left, c in pairs for line in numbers.value(left, c, where=values)[:1]]
    note("Compare the coefficients.", *lines)
