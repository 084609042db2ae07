"""The derivations of the stability questions."""

from __future__ import annotations

from contextlib import nullcontext
from itertools import combinations

import sympy as sp

from symlti import algebra
from symlti.algebra import Mat, Poly, Scalar, current, lowest_terms
from symlti.analysis.criteria.boundedness import marginal, real_form, without_boundary_repeats
from symlti.analysis.criteria.cancellation import (
    may_share_a_root,
    proper,
    stable_poles,
    written_factors,
)
from symlti.analysis.criteria.energy import Oscillator, oscillator
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.reachability import reachable
from symlti.analysis.explaining.case_notes import (
    Found,
    all_found,
    any_found,
    conclude,
    each_case,
    fits,
    verdict,
)
from symlti.analysis.explaining.determinant_notes import characteristic, determinant
from symlti.analysis.stability.unbounded_notes import unbounded_output
from symlti.analysis.structure import pbh_notes
from symlti.analysis.structure.controllability_notes import data, pair
from symlti.analysis.tables.routh_jury_notes import (
    factor_test,
    is_printable,
    linear_root,
    name,
    note_factors,
    spot_checks,
    stability_test,
    wrong_coefficient,
)
from symlti.logic import (
    Condition,
    Formula,
    all_of,
    all_vanish,
    any_of,
    both,
    either,
    is_possible,
    negation,
    shortened,
    zero,
)
from symlti.steps import (
    applied,
    det,
    eq,
    group,
    heading,
    identity,
    named,
    note,
    rank,
    show,
    statement,
)
from symlti.steps.measured import page_scale
from symlti.systems.duality import View
from symlti.systems.exact import Plant, Transfer
from symlti.systems.system_notes import transfer_name, transfer_working
from symlti.systems.timebase import TimeBase

_MOST_ENTRIES = 9


def polynomial_test(p: Poly, timebase: TimeBase, formula: Formula, result: Condition) -> None:
    note("Every root of this polynomial must lie @inside.", name(p), inside=timebase.region)
    found = stability_test(p, timebase)
    spot_checks(p, formula)
    conclude(result, "So the polynomial is", found)


def _by_energy(system: Plant, *, damped: bool = True) -> bool:
    """Note the proof by energy, and say whether there is one."""
    found = None if system.discrete else oscillator(system.A)
    if found is None or (damped and not found.damped):
        return False
    _energy(found)
    return True


def _energy(found: Oscillator) -> None:
    matrices = {"M": found.M, "R": found.D, "K": found.K}
    note(
        r"Let $q$ hold the states $@positions$. The others are their velocities. Scaling "
        r"their equations gives $M\ddot{q} + R\dot{q} + Kq = 0$, with symmetric matrices.",
        matrices,
        positions=[statement(f"x_{{{i + 1}}}") for i in found.positions],
    )
    for letter, X in matrices.items():
        if letter != "R" or found.damped:
            minors = [
                eq(named(rf"\Delta_{{{k}}}", det(X[:k, :k])), algebra.det(X[:k, :k]), ">", 0)
                for k in range(1, X.rows + 1)
            ]
            note(f"The leading minors of ${letter}$ are positive, so it is definite.", minors)
    note(
        "So the energy is a Lyapunov function:",
        statement(
            r"V = \frac{1}{2}\dot{q}^T M\dot{q} + \frac{1}{2}q^T Kq > 0, \qquad "
            r"\dot{V} = -\dot{q}^T R\dot{q} \leq 0."
        ),
    )
    if found.damped:
        note(r"It stays constant only if $\dot{q} = 0$, and then $q = 0$: every motion dies out.")
    else:
        note("It never grows, so every motion is bounded.")


def asymptotic(system: Plant, formula: Formula, result: Condition) -> None:
    data(system, "A")
    found: Found = True
    if not system.n:
        note("With no state there is no free motion.")
    elif not _by_energy(system):
        note(
            "Every free motion dies out iff every eigenvalue of $A$ lies @inside.",
            again="",
            inside=system.timebase.region,
        )
        p = characteristic(system.A, "p", factored=False)
        found = stability_test(p, system.timebase)
        spot_checks(p, formula)
    conclude(result, found=found)


def bounded(system: Plant, result: Condition) -> None:
    data(system, "A")
    if not system.n:
        note("With no state there is no free motion.")
    if not system.n or _by_energy(system, damped=False):
        conclude(result, found=True)
        return
    timebase, A = system.timebase, real_form(system.A)
    note(
        "Every free motion is bounded iff each eigenvalue lies @inside, or on its boundary and "
        "has as many independent eigenvectors as its multiplicity.",
        inside=timebase.region,
    )
    if A.rows > system.n:
        note("Take the real and imaginary parts of the state as new states.", {"A": A})
    p = characteristic(A, "p", factored=False)
    if is_printable(p) and _always_grows(p, timebase):
        conclude(result, found=False)
        return
    if is_printable(p) and (found := _by_sorting(A, p, timebase)) is not None:
        conclude(result, found=found)
        return
    with heading("Without eigenvalues on the boundary"):
        found = stability_test(p, timebase)
    if is_printable(p) and (stable := stable_roots(p, timebase)) is not True:
        with heading("With eigenvalues on the boundary"):
            mirrored = timebase.mirror_image(p)
            note(
                r"Reflecting the roots of $p$ in the boundary gives $\tilde{p}(@x) = "
                + ("@x^n p(1/@x)$" if timebase.discrete else "p(-@x)$")
                + ". A root on the boundary stays in its place, so it is a root of the greatest "
                r"common divisor $g$ of $p$ and $\tilde{p}$. Where $g = 1$, the test above "
                "decides.",
                name(mirrored, r"\tilde{p}"),
                x=system.timebase.variable,
            )
            within = both(negation(stable), may_share_a_root(mirrored, p))
            found = any_found(found, each_case(lambda: _on_boundary(A, p, timebase), within))
    conclude(result, found=found)


def _always_grows(p: Poly, timebase: TimeBase) -> bool:
    """Note a root outside the boundary at all parameter values, and say whether one is plain."""
    if not timebase.discrete and (odd := wrong_coefficient(p, {-1})):
        note(
            "A monic polynomial with no root in the right half plane is a product of real linear "
            "and quadratic factors with no negative coefficient, and so has none itself. But the "
            "coefficient of $@power$ is negative: some motion grows.",
            eq(odd[1], "<", 0),
            power=odd[0],
        )
        return True
    for f, _ in written_factors(p):
        if f.written_degree() == 1 and shortened(marginal(f, timebase)) is False:
            note_factors(p)
            note("The root $@r$ lies beyond the boundary: some motion grows.", r=linear_root(f))
            return True
    return False


def _by_sorting(A: Mat, p: Poly, timebase: TimeBase) -> Found:
    """Note the test if each factor is always stable or always on the boundary."""
    parts = written_factors(p)
    edge = [(f, k) for f, k in parts if shortened(stable_roots(f, timebase)) is not True]
    if not edge or any(
        f.written_degree() > 2
        or not _is_own_mirror(f, timebase)
        or shortened(marginal(f, timebase)) is not True
        for f, _ in edge
    ):
        return None
    if any(is_possible(may_share_a_root(f, g)) for (f, _), (g, _) in combinations(edge, 2)):
        return None
    q = p
    for f, power in note_factors(p):
        if shortened(stable_roots(f, timebase)) is True:
            factor_test(f, timebase)
            continue
        q = q // f.monic() ** (power - 1)
        note(
            "The root $@roots$ lies on the boundary."
            if f.written_degree() == 1
            else "The roots of $@f$ lie on the boundary: they are $@roots$.",
            f=f.monic() if f.is_rational() else f,
            roots=algebra.roots(f.monic()),
        )
    return _enough_eigenvectors(A, p, q)


def _is_own_mirror(f: Poly, timebase: TimeBase) -> bool:
    return timebase.mirror_image(f).value in (f.value, -f.value)


def _on_boundary(A: Mat, p: Poly, timebase: TimeBase) -> Found:
    g, q = timebase.mirror_image(p).gcd(p), without_boundary_repeats(p, timebase)
    rest = p // g
    inside: Found = True
    if rest.written_degree():
        G, H = name(g, "g"), name(rest, "h")
        note("Split off that divisor.", [eq(name(p), G * H), eq(G, g.value), H])
        inside = stability_test(rest, timebase, "h")
        if shortened(stable_roots(rest, timebase)) is False:
            note("Since $h$ has no root on the boundary, some motion grows.")
            return False
    else:
        note("Here the divisor is the whole of $p$.", eq(name(g, "g"), name(p), g.value))
    simple = q // rest
    if simple.written_degree() > 1:
        note(
            "The roots of $g$ come in mirror pairs, so one that is off the boundary makes some "
            "motion grow.",
            again="",
        )
    if simple.written_degree() > 2 and not timebase.discrete:
        test = simple + simple.derivative()
        note(
            "By the Hermite–Biehler theorem, the roots of $g$ are all on the axis iff $g$, with "
            "each root taken once, and its derivative add up to a stable polynomial $r$.",
            name(test, "r"),
        )
        stability_test(test, timebase, "r")
    on_it = verdict(
        marginal(simple, timebase),
        "Every root of $g$ is on the boundary.",
        "Not every root of $g$ is on the boundary.",
    )
    if shortened(marginal(q, timebase)) is False:
        return False
    return all_found([inside, on_it, _enough_eigenvectors(A, p, q)])


def _enough_eigenvectors(A: Mat, p: Poly, q: Poly) -> Formula:
    """`q` is `p` with each root on the boundary taken once."""
    if q.written_degree() == p.written_degree():
        note("Each root on the boundary is simple, so it has its eigenvector.")
        return True
    repeated = written_factors(p // q)
    if A.numeric is not None and all(f.written_degree() == 1 for f, _ in repeated):
        enough = all_of([_count_eigenvectors(A, f, power + 1) for f, power in repeated])
    else:
        x, value = current().variable, q.of_matrix(A)
        shown = [name(q, "q"), eq(applied(name(q, "q"), x, named("A", A)), value)]
        note(
            "A root on the boundary is repeated. Let $q$ be $p$ with each such root taken only "
            "once. They have enough eigenvectors iff $q(A) = 0$.",
            shown if fits(value) else None,
        )
        enough = all_vanish(value.flat())
    return verdict(
        enough,
        "There are enough eigenvectors.",
        "There are not enough eigenvectors: a Jordan block makes some motion grow.",
    )


def _count_eigenvectors(A: Mat, f: Poly, multiplicity: int) -> bool:
    M, root = f.monic().of_matrix(A), linear_root(f)
    shifted = named("A", A) - named(r"\lambda", root) * identity(A.rows)
    count = A.rows - algebra.rank(M)
    n = named("n", A.rows)
    note(
        r"The root $\lambda = @root$ has multiplicity @m. Count its independent eigenvectors:",
        eq(n - rank(shifted), *([show(A.rows) - rank(M)] if fits(M) else []), count),
        root=root,
        m=multiplicity,
    )
    return count == multiplicity


def bibo(system: Plant | Transfer, result: Condition) -> None:
    if isinstance(system, Plant):
        data(system, "ABCD")
        if _by_energy(system):
            conclude(result, "Every pole is an eigenvalue, so the system is", True)
            return
    G, timebase = (system.transfer() if isinstance(system, Plant) else system).G, system.timebase
    if 0 in G.shape or not fits(G):
        note("The transfer matrix is @what.", what="empty" if 0 in G.shape else "too long to print")
    else:
        function = transfer_name(G)
        note(
            "The transfer function is $@G$, with"
            if isinstance(system, Plant)
            else "The transfer function is",
            *(
                transfer_working(system, function.value, function)
                if isinstance(system, Plant)
                else [function]
            ),
            again="Take $@G$ from above.",
            G=transfer_name(G),
        )
    note(
        "Every bounded input gives a bounded output iff @each is proper and, in lowest terms, has "
        "all its poles @inside.",
        each="the function" if G.shape == (1, 1) else "each entry",
        inside=timebase.region,
    )
    if 0 in G.shape or not fits(G):
        conclude(result)
        return
    places = [(i, j) for i in range(G.rows) for j in range(G.cols) if G[i, j]]
    if len(places) > 1 and result.expr is sp.false:
        failing = (x for x in places if shortened(stable_poles([G[x]], timebase)) is False)
        if place := next(failing, None):
            places = [place]
            note("One entry is enough to fail the test.")
    found = []
    for i, j in places[:_MOST_ENTRIES]:
        titled = heading("Entry (@i, @j)", i=i + 1, j=j + 1) if G.shape != (1, 1) else nullcontext()
        with titled:
            found.append(_entry(G[i, j], timebase))
    if len(places) > _MOST_ENTRIES:
        note("The other entries are tested in the same way.")
        found.append(None)
    if (passes := all_found(found)) is not None:
        unbounded_output(G, shortened(passes), timebase)
    conclude(result, found=passes)


def _entry(x: Scalar, timebase: TimeBase) -> Found:
    num, den = Poly.fraction(x)
    num, den = num * page_scale(den), den * page_scale(den)
    if (finite := proper(x)) is not True:
        note("In a proper function, the numerator's degree is at most the denominator's.", again="")
        if verdict(finite, "This one is proper.", "This one is not proper.") is False:
            return False
    note("The poles are among the roots of the denominator,", eq(name(den, "d"), den.value))
    plain = stability_test(den, timebase, "d")
    if den.written_degree() < 1 or not is_printable(den) or stable_roots(den, timebase) is True:
        return all_found([finite, plain])
    within = any_of(
        both(negation(stable_roots(f, timebase)), either(zero(num.value), may_share_a_root(num, f)))
        for f, _ in written_factors(den)
    )
    verdict(
        within,
        "A root that is not stable may cancel against the numerator.",
        "A root that is not stable does not cancel against the numerator.",
        "A root that is not stable can cancel against the numerator only if @test.",
    )

    def cancelled() -> Formula:
        above, below = lowest_terms(x)
        if not above.value:
            note("Here the function is zero, so it has no pole.")
            return True
        note(
            "In lowest terms the function is",
            eq(x, algebra.ratio(above, below)) if _differs(x, below) else x,
        )
        return verdict(
            stable_roots(below, timebase),
            "Every pole that is left is stable.",
            "A pole that is not stable is left.",
        )

    return all_found([finite, any_found(plain, each_case(cancelled, within))])


def _differs(x: Scalar, below: Poly) -> bool:
    return Poly.fraction(x)[1].written_degree() != below.written_degree()


def fixed_modes(view: View, result: Condition) -> None:
    timebase = view.system.timebase
    pair(view)
    note(
        "@how moves every @able mode and no other. So each mode that is not @able must lie "
        "@inside already.",
        how="An observer gain" if view.dual else "State feedback",
        inside=timebase.region,
        **view.words,
    )

    def judge(fixed: Poly) -> Formula:
        return verdict(
            stable_roots(fixed, timebase),
            "Every lost mode lies @inside.",
            "A lost mode does not lie @inside.",
            inside=timebase.region,
        )

    found: Found = True
    if view.system.n and not _by_energy(view.system):
        found = pbh_notes.pbh_test(view, reachable(view.A, view.B), judge)
    conclude(result, found=found)


def _sylvester(p: Poly, q: Poly) -> Mat:
    m, n = p.written_degree(), q.written_degree()
    shifts = [(f, k) for f, count in ((p, n), (q, m)) for k in reversed(range(count))]
    return Mat((f * Poly.variable() ** k).coeffs(m + n)[::-1] for f, k in shifts)


def coprimeness(p: Poly, q: Poly, formula: Formula, result: Condition) -> None:
    note("The polynomials are", [name(p), name(q, "q")])
    if min(p.written_degree(), q.written_degree()) < 1:
        note("A constant has no root, unless it is zero, which has every root.")
    else:
        M = _sylvester(p, q)
        S, value = named("S", M), algebra.det(M)
        note(
            "Write the coefficients of each in shifted rows. By Sylvester's theorem the "
            "determinant, their resultant, is zero iff they have a common root or both leading "
            "coefficients are zero.",
            *([S, eq(*determinant(S, M, value))] if fits(M, [value]) else []),
        )
        formula = negation(zero(value))

    def divisor() -> bool:
        g = p.gcd(q)
        here = [name(Poly(f.value.reduced()), x) for f, x in ((p, "p"), (q, "q"))]
        note("Here the polynomials are", here, again="")
        if g.written_degree() > 0:
            splits = [
                eq(name(f, x), group(f // g) * group(g) if (f // g).value != 1 else g)
                for f, x in ((p, "p"), (q, "q"))
            ]
            note("They share the factor $@g$:", splits, g=g)
            return False
        note("They have no common root." if g.value else "Every number is a root of both.")
        return bool(g.value)

    found = any_found(formula, each_case(divisor, negation(formula)))
    conclude(result, "So the polynomials are", found)
