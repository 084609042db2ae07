"""The derivations that go through a Routh or Jury table."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current, factors, roots
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.root_location import count_roots
from symlti.analysis.explaining.case_notes import MOST_ROWS, each_case, fits, trial_points, verdict
from symlti.analysis.tables.table_rows import (
    Repair,
    Row,
    Table,
    epsilon,
    for_table,
    full_table,
    labels,
    leading_sign,
    plain_rows,
    written,
)
from symlti.logic import Formula, any_of, shortened, zero
from symlti.notation import is_negated
from symlti.steps import (
    Display,
    Term,
    at,
    derivative,
    eq,
    group,
    named,
    note,
    show,
    statement,
    table,
)
from symlti.systems.timebase import TimeBase


def name(p: Poly, letter: str = "p") -> Term:
    return named(letter + "(@x)", p, x=current().variable)


def is_printable(p: Poly) -> bool:
    return p.written_degree() <= MOST_ROWS and fits(p.coeffs(), terms=120)


def _display(rows: list[Row], degree: int, timebase: TimeBase) -> Display:
    shown, names = [written(row) for row in rows], labels(degree)[: len(rows)]
    if not timebase.discrete:
        return table(shown, names)
    lines = [line for row in shown for line in (row, row[::-1])][:-1]
    return table(lines, [x for label in names for x in (label, None)][:-1])


def rule(timebase: TimeBase) -> None:
    if timebase.discrete:
        note(
            "Jury's table starts from the coefficients, highest power first, with a positive "
            r"leading one. Under each row $u_0, \dots, u_m$ write it reversed. Subtracting the "
            "multiple of that which clears the last entry gives the next row:",
            statement(r"v_j = \frac{u_0 u_j - u_m u_{m-j}}{u_0}, \quad j = 0, \dots, m - 1."),
            again="",
        )
    else:
        note(
            "The first two rows of Routh's table take the coefficients in turn, highest power "
            r"first. Below two rows $u_1, u_2, \dots$ and $v_1, v_2, \dots$ comes the row",
            statement(r"\frac{v_1 u_{j+1} - u_1 v_{j+1}}{v_1}, \quad j = 1, 2, \dots"),
            again="",
        )


def _times(x: Scalar, y: Scalar) -> Term:
    return (group(x) if is_negated(x.to_sympy()) else show(x)) * y


def _sample_entry(rows: list[Row], timebase: TimeBase) -> None:
    if len(rows) < 3 - timebase.discrete:
        return
    if timebase.discrete:
        pivot, last = rows[0][0], rows[0][-1]
        cross, found = _times(pivot, pivot) - _times(last, last), rows[1][0]
    else:
        (u1, u2), (pivot, v2) = ([*row, Scalar.of(0)][:2] for row in rows[:2])
        cross, found = _times(pivot, u2) - _times(u1, v2), rows[2][0]
    note("The first new entry is", eq(cross / pivot, found), again="")


def _repair(repair: Repair, timebase: TimeBase) -> None:
    x = timebase.variable
    place: dict[str, Any] = {
        "row": named("@x^{@k}", x**repair.degree, x=x, k=repair.degree),
        "e": epsilon(),
        "x": x,
    }
    if repair.kind == "zero row":
        assert repair.auxiliary is not None
        auxiliary = name(repair.auxiliary, "h")
        note(
            "Row $@row$ is zero. The row above it@scaled is then an auxiliary "
            "polynomial, whose roots are symmetric about the @boundary and include all those on "
            "it. Its derivative takes the place of the zero row.",
            [auxiliary, eq(derivative(auxiliary, x), repair.auxiliary.derivative())],
            boundary=timebase.boundary,
            scaled=", made monic," * timebase.discrete,
            **place,
        )
    elif timebase.discrete:
        assert repair.auxiliary is not None
        shared = repair.auxiliary.written_degree() > 0
        note(
            "Row $@row$ would start with 0. So change the row above it, @found, by a "
            "small $@e > 0$, which takes no root across the circle. "
            + (
                "Add $@e$ times the coefficients of $@g$, the factor that it shares with its "
                "reverse, so that this factor stays."
                if shared
                else "Add $@e$ to its first entry."
            ),
            found=written(repair.found),
            g=repair.auxiliary,
            **place,
        )
    elif repair.kind == "epsilon":
        note(
            "Row $@row$ comes out as @found. Put a small $@e > 0$ for its leading zero, "
            "and read the signs below it in the limit.",
            found=written(repair.found),
            **place,
        )
    else:
        note(
            "Row $@row$ comes out as @found, where a small number for its leading zero "
            "could miscount. With $k$ leading zeros, add $(-1)^k$ times the row moved $k$ places "
            "to the left. That multiplies it by $1 + (-@x^2)^k$, which is positive on the axis.",
            found=written(repair.found),
            **place,
        )


def whole_table(p: Poly, found: Table, timebase: TimeBase, *, sample: bool = True) -> None:
    """Note a table with its repairs and, if its signs are known, what they say."""
    n = p.written_degree()
    if sample:
        _sample_entry(plain_rows(p, timebase), timebase)
    for repair in found.repairs:
        _repair(repair, timebase)
    note("The table is", _display(found.rows, n, timebase))
    if all(c.is_constant() for c in p.coeffs()):
        signs = [leading_sign(row[0]) for row in found.rows]
        stable, boundary, unstable = count_roots(p, timebase)
        note(
            "The first column has the signs @signs. Each @what is a root @where, so there @are "
            "@unstable. "
            + "The auxiliary polynomial has @boundary on the boundary. " * bool(boundary)
            + "That leaves @stable @inside.",
            are="is" if unstable == 1 else "are",
            signs=["+" if sign > 0 else "−" for sign in signs],
            what="minus sign" if timebase.discrete else "change of sign",
            where="outside the unit circle" if timebase.discrete else "in the right half plane",
            inside=timebase.region,
            stable=stable,
            boundary=boundary,
            unstable=unstable or "none",
        )
    else:
        _criterion(timebase)


def counting(p: Poly, timebase: TimeBase) -> None:
    """Note how the table counts the roots, at the special parameter values too."""
    if not p.value.is_real():
        p = p * p.value.conjugate()
        note("Multiply by the conjugate polynomial, which doubles each count.", name(p, "q"))
    if not is_printable(p):
        note("The table is too long to print. It is worked in exact arithmetic.")
        return

    def special() -> None:
        q = p.trimmed()
        if not q.value:
            note("The polynomial is zero, so every number is a root.")
            return
        note("Here the polynomial is", name(q), again="")
        q = for_table(q, timebase)
        whole_table(q, full_table(q, timebase), timebase, sample=not is_general)

    rule(timebase)
    rows = plain_rows(for_table(p, timebase), timebase) if p.value else []
    broken = any_of(zero(x) for x in [*p.coeffs()[-1:], *(row[0] for row in rows)])
    is_general = broken is not True and not all(c.is_constant() for c in p.coeffs())
    if is_general:
        _sample_entry(rows, timebase)
        note(
            "Where no entry of the first column is zero, no root is on the boundary, and its "
            "@what count the unstable roots.",
            _display(rows, p.written_degree(), timebase),
            what="negative entries" if timebase.discrete else "changes of sign",
        )
        each_case(special, broken)
    else:
        each_case(special)


def stability_test(p: Poly, timebase: TimeBase, letter: str = "p") -> None:
    """Note why all the roots of `p`, which goes by this letter, are stable or not, or when."""
    if not p.value:
        note("The polynomial is zero, so every number is a root.")
    elif not is_printable(p):
        _in_brief(p, timebase)
    elif p.coeffs()[-1].is_never_zero():
        _by_factors(p, timebase, letter)
    else:
        note("The leading coefficient may vanish, and the degree then drops.")
        each_case(lambda: _of_true_degree(p.trimmed(), timebase, letter))


def _of_true_degree(p: Poly, timebase: TimeBase, letter: str) -> None:
    if p.value:
        note("Here the polynomial is", name(p, letter))
        _by_factors(p, timebase, letter)
    else:
        stability_test(p, timebase)


def _in_brief(p: Poly, timebase: TimeBase) -> None:
    note(
        "The polynomial has degree @n, and its table is too long to print. The signs of its first "
        "column are found in exact arithmetic.",
        n=p.written_degree(),
    )
    if p.is_rational() and p.written_degree() <= 3 * MOST_ROWS:
        stable, boundary, unstable = count_roots(p, timebase)
        note(
            "They give @a stable roots, @b on the boundary and @c unstable.",
            a=stable,
            b=boundary,
            c=unstable,
        )


def note_factors(p: Poly, letter: str = "p") -> list[tuple[Poly, int]]:
    """Note `p` in factors if it has several, and return them with positive leading terms."""
    parts = written_factors(p)
    if len(parts) > 1 or any(power > 1 for _, power in parts):
        note("In factors,", eq(name(p, letter), p.value), again="")
    return [(-f if f.coeffs()[-1].known_signs() == {-1} else f, power) for f, power in parts]


def _by_factors(p: Poly, timebase: TimeBase, letter: str) -> None:
    parts = [f for f, _ in note_factors(p, letter)]
    if not parts:
        note("A constant other than zero has no roots, so none is unstable.")
    # One factor that always fails settles the question.
    failing = [f for f in parts if shortened(stable_roots(f, timebase)) is False]
    for f in sorted(failing, key=Poly.written_degree)[:1] or parts:
        is_whole = f.written_degree() == p.written_degree()
        factor_test(f, timebase, name(p, letter) if is_whole else None)


def factor_test(f: Poly, timebase: TimeBase, title: Term | None = None) -> None:
    """Note the test of one factor. `title` names a polynomial that has the same roots."""
    coeffs, formula = f.coeffs(), stable_roots(f, timebase)
    if len(coeffs) == 2:
        verdict(
            formula,
            "The root $@root$ lies @inside.",
            "The root $@root$ does not lie @inside.",
            "The root $@root$ lies @inside iff @test.",
            root=linear_root(f),
            inside=timebase.region,
        )
        return
    if title is None:
        title = name(f, "f")
        note("Take the factor", title)
    _one_factor(f, timebase)
    verdict(
        formula,
        "So all the roots of $@f$ are stable.",
        "So not all the roots of $@f$ are stable.",
        "So all the roots of $@f$ are stable iff @test.",
        f=title,
    )


def linear_root(f: Poly) -> Scalar:
    constant, slope = f.coeffs()
    return -constant * slope.reciprocal()


def _one_factor(f: Poly, timebase: TimeBase) -> None:
    coeffs, x = f.coeffs(), timebase.variable
    if not f.value.is_real():
        real = f * f.value.conjugate()
        note(
            "Its roots are stable iff those of its product with its conjugate are.", name(real, "q")
        )
        _one_factor(real, timebase)
    elif len(coeffs) == 3 and timebase.discrete:
        monic = f * coeffs[2].reciprocal()
        q = name(monic, "q")
        note(
            "By Jury's test, a monic quadratic $q$ is stable iff $q(1) > 0$, $q(-1) > 0$ and "
            "$q(0) < 1$.",
            q,
            [eq(named("q(@v)", at(q, {x: v}), v=v), monic(v)) for v in (1, -1, 0)],
        )
    elif len(coeffs) == 3:
        note(
            "A quadratic is stable iff its coefficients have one sign, and none is zero. Here they "
            "are @coeffs.",
            coeffs=coeffs[::-1],
        )
    elif not timebase.discrete and (odd := wrong_coefficient(f, {-1, 0})):
        note(
            "The coefficients of a stable polynomial all have one sign, and none is zero. That of "
            "$@power$ breaks this rule: it is $@c$.",
            power=odd[0],
            c=odd[1],
        )
    else:
        _first_column(for_table(f, timebase), timebase)


def wrong_coefficient(f: Poly, signs: set[int]) -> tuple[Term, Scalar] | None:
    """Return a power whose coefficient, over the leading one, always has one of these signs."""
    coeffs, x = f.coeffs(), current().variable
    for k in reversed(range(len(coeffs) - 1)):
        if (coeffs[k] * coeffs[-1]).known_signs() <= signs:
            return named("@x^{@k}", x**k, x=x, k=k), coeffs[k]
    return None


def _first_column(f: Poly, timebase: TimeBase) -> None:
    rows = plain_rows(f, timebase)
    rule(timebase)
    if not fits([x for row in rows for x in row]):
        note("The table is too long to print.")
        return
    _sample_entry(rows, timebase)
    note(
        "The whole table is",
        _display(rows, f.written_degree(), timebase),
        again="@whose table of this polynomial stands above.",
        whose="Jury's" if timebase.discrete else "Routh's",
    )
    _criterion(timebase)


def _criterion(timebase: TimeBase) -> None:
    note(
        "The roots are all stable iff the entries of the first column are all @alike. A zero "
        "there fails the test, whatever would follow it.",
        alike="positive" if timebase.discrete else "of one sign",
        again="",
    )


def spot_checks(p: Poly, formula: Formula) -> None:
    """Note the roots at a point where the formula holds, and at one where it fails."""
    if not p.value or not is_printable(p):
        return
    if p.is_rational() and p.written_degree() > 0:
        note("Check: the roots are @roots.", roots=readable_roots(p))
    for point, coeffs in trial_points(formula, Mat([p.coeffs()])):
        if (there := Poly.from_coeffs(coeffs.flat())).written_degree() > 0:
            note(
                "Check: at @point the roots are @roots, since",
                eq(name(p), there, where=point),
                point=point,
                roots=readable_roots(there),
            )


def readable_roots(p: Poly) -> list[sp.Expr]:
    """Return the roots of a rational polynomial, to three digits unless they are short."""
    found = []
    for f, power in factors(p):
        if f.written_degree() < 2 or (f.written_degree() == 2 and len(str(f.to_sympy())) < 24):
            found += roots(f) * power
        else:
            rough = sp.Poly([c.to_sympy() for c in f.coeffs()[::-1]], sp.Dummy()).nroots(30, 500)
            found += [root.evalf(3) for root in rough] * power
    return found
