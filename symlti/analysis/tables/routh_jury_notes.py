"""The test of a polynomial for stability: by its factors, or by a Routh or Jury table."""

from __future__ import annotations

from typing import Any

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current, factors, roots
from symlti.analysis.criteria.cancellation import written_factors
from symlti.analysis.criteria.hurwitz import stable_roots
from symlti.analysis.criteria.root_location import count_roots
from symlti.analysis.explaining.case_notes import (
    MOST_ROWS,
    Found,
    all_found,
    each_case,
    fits,
    trial_points,
    verdict,
)
from symlti.analysis.tables.table_rows import (
    Row,
    for_table,
    labels,
    plain_rows,
    written,
)
from symlti.logic import (
    Formula,
    all_of,
    has_sign,
    positive,
    shortened,
)
from symlti.logic.formulas.formula import POSITIVE
from symlti.steps import (
    Display,
    Statement,
    Term,
    at,
    check,
    eq,
    named,
    note,
    statement,
    table,
    times,
)
from symlti.systems.timebase import TimeBase

_MOST_WORKED = 6  # entries of a table


def name(p: Poly, letter: str = "p") -> Term:
    return named(letter + "(@x)", p, x=current().variable)


def is_printable(p: Poly) -> bool:
    return p.written_degree() <= MOST_ROWS and fits(p.coeffs(), terms=120)


def table_display(rows: list[Row], degree: int, timebase: TimeBase) -> Display:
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
            r"first. Below two rows $u_1, u_2, \dots$ and $v_1, v_2, \dots$, with 0 for a missing "
            "entry, comes the row",
            statement(r"\frac{v_1 u_{j+1} - u_1 v_{j+1}}{v_1}, \quad j = 1, 2, \dots"),
            again="",
        )


def _times(x: Scalar, y: Scalar) -> Term:
    return times(x.to_sympy(), y.to_sympy())


def power_label(k: int) -> Term:
    x = current().variable
    return named("@x^{@k}", x**k, x=x, k=k)


def new_entries(rows: list[Row], degree: int, timebase: TimeBase) -> None:
    """Work the entries of the first few rows that the rule gives. `rows` has had no repair."""
    zero, left = Scalar.of(0), _MOST_WORKED
    for i in range(2 - timebase.discrete, len(rows)):
        if timebase.discrete:
            u = rows[i - 1]
            pivot = u[0]
            crosses = [_times(u[0], u[j]) - _times(u[-1], u[-1 - j]) for j in range(len(u) - 1)]
        else:
            u, v = rows[i - 2], [*rows[i - 1], zero]
            pivot = v[0]
            crosses = [_times(v[0], u[j]) - _times(u[0], v[j]) for j in range(1, len(u))]
        left -= len(crosses)
        if left < 0 or (i == degree > 2 and not timebase.discrete) or not fits(rows[i], terms=16):
            return
        worked = [eq(cross / pivot, x) for cross, x in zip(crosses, rows[i], strict=True)]
        note("Row $@row$:", worked, row=power_label(degree - i), again="")


def stability_test(p: Poly, timebase: TimeBase, letter: str = "p") -> Found:
    """Note when all the roots of `p`, which goes by this letter, are stable, and return that."""
    if not p.value:
        note("The polynomial is zero, so every number is a root.")
        return False
    if not is_printable(p):
        _in_brief(p, timebase)
        return None
    if p.coeffs()[-1].is_never_zero():
        return _by_factors(p, timebase, letter)
    note("The leading coefficient may vanish, and the degree then drops.")
    return each_case(lambda: _of_true_degree(p.trimmed(), timebase, letter))


def _of_true_degree(p: Poly, timebase: TimeBase, letter: str) -> Found:
    if not p.value:
        return stability_test(p, timebase)
    note("Here the polynomial is", name(p, letter), again="")
    return _by_factors(p, timebase, letter)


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


def _by_factors(p: Poly, timebase: TimeBase, letter: str) -> Found:
    parts = [f for f, _ in note_factors(p, letter)]
    if not parts:
        note("A constant other than zero has no roots, so none is unstable.")
    if len(parts) == 1 and parts[0].written_degree() == p.written_degree():
        return factor_test(p, timebase, name(p, letter))
    # One factor that always fails settles the question.
    failing = [f for f in parts if shortened(stable_roots(f, timebase)) is False]
    tested = sorted(failing, key=Poly.written_degree)[:1] or parts
    return all_found([factor_test(f, timebase) for f in tested])


def factor_test(f: Poly, timebase: TimeBase, title: Term | None = None) -> Found:
    """Note the test of one factor, which has the name `title` if it has been shown."""
    if f.written_degree() == 1:
        return verdict(
            stable_roots(f, timebase),
            "The root $@root$ lies @inside.",
            "The root $@root$ does not lie @inside.",
            root=linear_root(f),
            inside=timebase.region,
        )
    if title is None:
        title = name(f, "f")
        note("Take the factor", title)
    return _one_factor(f, timebase, title)


def linear_root(f: Poly) -> Scalar:
    constant, slope = f.coeffs()
    return -constant * slope.reciprocal()


def _one_factor(f: Poly, timebase: TimeBase, title: Term) -> Found:
    coeffs = f.coeffs()
    if not f.value.is_real():
        real = f * f.value.conjugate()
        note(
            "Its roots are stable iff those of its product with its conjugate are.", name(real, "q")
        )
        return _one_factor(real, timebase, name(real, "q"))
    if len(coeffs) == 3 and timebase.discrete:
        return _quadratic_in_the_circle(f, title)
    if len(coeffs) == 3:
        note(
            "A quadratic is stable iff its coefficients have one sign, and none is zero.", again=""
        )
        return _one_sign(coeffs[::-1], "coefficient")
    if not timebase.discrete and (odd := wrong_coefficient(f, {-1, 0})):
        note("The coefficients of a stable polynomial all have one sign, and none is zero.")
        return verdict(
            has_sign([odd[1], coeffs[-1]], POSITIVE),
            "That of $@power$ is $@c$, which keeps this rule.",
            "That of $@power$ is $@c$, which does not keep this rule.",
            power=odd[0],
            c=odd[1],
        )
    return _first_column(f, timebase)


def _quadratic_in_the_circle(f: Poly, title: Term) -> Formula:
    monic = f * f.coeffs()[2].reciprocal()
    if monic != f:
        title = name(monic, "r")
        note("Divide by the leading coefficient.", title)
    x, letter = current().variable, title.data[0].removesuffix("(@x)")
    values = [named(f"{letter}({v})", at(title, {x: v})) for v in (1, -1, 0)]
    note(
        "By Jury's test, a monic quadratic is stable iff $@a > 0$, $@b > 0$ and $@c < 1$. Here",
        [eq(value, monic(v)) for value, v in zip(values, (1, -1, 0), strict=True)],
        a=values[0],
        b=values[1],
        c=values[2],
    )
    tests = [positive(monic(1)), positive(monic(-1)), positive(1 - monic(0))]
    if all(isinstance(shortened(test), bool) for test in tests):
        return verdict(all_of(tests), "All three hold.", "They do not all hold.")
    return all_of(
        [
            verdict(test, "The @which holds.", "The @which does not hold.", which=which)
            for test, which in zip(tests, ("first", "second", "third"), strict=True)
        ]
    )


def _one_sign(numbers: list[Scalar], what: str) -> Formula:
    """Note when all the numbers have one sign. The first is not zero."""
    # Any one that is never zero, and of known sign, says which sign is needed.
    lead = next((x for x in numbers if x.known_signs() in ({1}, {-1})), numbers[0])
    tests = [shortened(has_sign([x, lead], POSITIVE)) for x in numbers]
    signs = lead.known_signs()
    alike = "positive" if signs == {1} else "negative" if signs == {-1} else "of the leading sign"
    if all(test is True for test in tests):
        return verdict(
            all_of(tests),
            "Here @numbers are all @alike.",
            "Here @numbers are not all @alike.",
            numbers=numbers,
            alike=alike,
        )
    pairs = list(dict.fromkeys((x.to_sympy(), t) for x, t in zip(numbers, tests, strict=True)))
    doubtful = [x for x in pairs if x[1] is False][:1]
    if doubtful:
        note("Here they are @numbers.", numbers=numbers)
    else:
        doubtful = [x for x in pairs if x[1] is not True]
        relation = {1: "@x > 0", -1: "@x < 0"}.get(sum(signs), r"@lead \cdot @x > 0")
        needs = [statement(relation, x=x, lead=lead) for x, _ in doubtful]
        note("One @what is $@lead$, so the test needs", needs, what=what, lead=lead)
    words: dict[str, Any] = {"what": what, "alike": alike}
    return all_of(
        [
            test
            if x.is_Symbol and signs == {1} and test is not False
            else verdict(
                test, "The @what $@x$ is @alike.", "The @what $@x$ is not @alike.", x=x, **words
            )
            for x, test in doubtful
        ]
    )


def wrong_coefficient(f: Poly, signs: set[int]) -> tuple[Term, Scalar] | None:
    """Return a power whose coefficient, over the leading one, always has one of these signs."""
    coeffs = f.coeffs()
    for k in reversed(range(len(coeffs) - 1)):
        if (coeffs[k] * coeffs[-1]).known_signs() <= signs:
            return power_label(k), coeffs[k]
    return None


def table_start(p: Poly, timebase: TimeBase) -> Poly:
    """Note the rule of the table, and return the multiple of `p` from which it starts."""
    rule(timebase)
    start = for_table(p, timebase)
    if start != p:
        note("For a positive leading coefficient, take this multiple, with the same roots:", start)
    return start


def _first_column(p: Poly, timebase: TimeBase) -> Found:
    f = table_start(p, timebase)
    rows = plain_rows(f, timebase)
    if not fits([x for row in rows for x in row]):
        note("The table is too long to print.")
        return None
    new_entries(rows, f.written_degree(), timebase)
    note(
        "The table is",
        table_display(rows, f.written_degree(), timebase),
        again="@whose table of this polynomial stands above.",
        whose="Jury's" if timebase.discrete else "Routh's",
    )
    return column_test(rows, timebase)


def column_test(rows: list[Row], timebase: TimeBase) -> Found:
    note(
        "The roots are all stable iff the entries of the first column are all @alike. A zero "
        "there fails the test, whatever would follow it.",
        alike="positive" if timebase.discrete else "of one sign",
        again="",
    )
    column = [row[0] for row in rows]
    return _one_sign(column, "entry") if fits(column, terms=60) else None


def spot_checks(p: Poly, formula: Formula) -> None:
    """Note the roots at a point where the formula holds, and at one where it fails."""
    if not p.value or not is_printable(p):
        return
    if p.is_rational() and any(f.written_degree() > 1 for f, _ in factors(p)):
        check("Check: the roots are @roots.", roots=readable_roots(p))
    for point, coeffs in trial_points(formula, Mat([p.coeffs()])):
        if (there := Poly.from_coeffs(coeffs.flat())).written_degree() > 0:
            values: dict[str, Any] = {"point": point, "p": there, "roots": readable_roots(there)}
            check("Check at @point: the roots of $@p$ are @roots.", **values)


def readable_roots(p: Poly) -> list[sp.Expr | Statement]:
    """Return the roots of a rational polynomial, to three digits unless they are short."""
    found: list[sp.Expr | Statement] = []
    for f, power in factors(p):
        values = roots(f) if f.written_degree() < 3 else []
        if not values or not all(part.is_Rational for x in values for part in x.as_real_imag()):
            rough = sp.Poly([c.to_sympy() for c in f.coeffs()[::-1]], sp.Dummy()).nroots(30, 500)
            values = [root.evalf(3) for root in rough]
        for real, imaginary in (x.as_real_imag() for x in values * power):
            if imaginary > 0:
                pair = r"@a \pm @b" if real else r"\pm @b"
                found.append(statement(pair, a=real, b=imaginary * sp.I))
            elif not imaginary:
                found.append(real)
    return found
