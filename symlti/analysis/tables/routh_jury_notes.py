"""The derivations that go through a Routh or Jury table."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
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
from symlti.logic import (
    Formula,
    all_of,
    any_of,
    boolean,
    explore,
    has_sign,
    is_possible,
    negation,
    positive,
    shortened,
    zero,
)
from symlti.logic.formulas.formula import POSITIVE
from symlti.steps import (
    Display,
    Statement,
    Term,
    at,
    check,
    derivative,
    eq,
    named,
    note,
    statement,
    table,
    times,
)
from symlti.systems.timebase import TimeBase

_MOST_WORKED = 6  # entries of a table
_MOST_PATTERNS = 8  # of signs in its first column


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
            r"first. Below two rows $u_1, u_2, \dots$ and $v_1, v_2, \dots$, with 0 for a missing "
            "entry, comes the row",
            statement(r"\frac{v_1 u_{j+1} - u_1 v_{j+1}}{v_1}, \quad j = 1, 2, \dots"),
            again="",
        )


def _times(x: Scalar, y: Scalar) -> Term:
    return times(x.to_sympy(), y.to_sympy())


def _power(k: int) -> Term:
    x = current().variable
    return named("@x^{@k}", x**k, x=x, k=k)


def _new_entries(rows: list[Row], degree: int, timebase: TimeBase) -> None:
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
        note("Row $@row$:", worked, row=_power(degree - i), again="")


def _repair(repair: Repair, timebase: TimeBase) -> None:
    x = timebase.variable
    place: dict[str, Any] = {
        "row": _power(repair.degree),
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


def whole_table(p: Poly, found: Table, timebase: TimeBase, *, sample: bool = True) -> Found:
    """Note a table with its repairs, and return what its signs say: whether `p` is stable."""
    n = p.written_degree()
    if sample:
        _new_entries(plain_rows(p, timebase), n, timebase)
    for repair in found.repairs:
        _repair(repair, timebase)
    note("The table is", _display(found.rows, n, timebase))
    if all(c.is_constant() for c in p.coeffs()):
        return _count(p, found, timebase)
    if found.repairs:
        return verdict(
            not found.repairs,
            "The first column came out whole.",
            "A zero came out in the first column, so not all the roots are stable.",
        )
    return _column_test(found.rows, timebase)


def _unstable(signs: Sequence[int], timebase: TimeBase) -> int:
    """Return the number of unstable roots that the signs of the first column give."""
    if timebase.discrete:
        return sum(sign < 0 for sign in signs)
    return sum(a != b for a, b in pairwise(signs))


def _marks(signs: Sequence[int]) -> Statement:
    return statement(r",\; ".join("{+}" if sign > 0 else "{-}" for sign in signs))


def _count(p: Poly, found: Table, timebase: TimeBase) -> bool:
    signs = [leading_sign(row[0]) for row in found.rows]
    unstable, boundary = _unstable(signs, timebase), 0
    note(
        "The first column has the signs $@signs$. Each @what counts a root @where, so there @are "
        "@unstable.",
        are="is" if unstable == 1 else "are",
        signs=_marks(signs),
        what="minus sign" if timebase.discrete else "change of sign",
        where="outside the unit circle" if timebase.discrete else "in the right half plane",
        unstable=unstable or "none",
    )
    if first := next((x for x in found.repairs if x.kind == "zero row"), None):
        order = first.degree + 1
        mirrored = _unstable(signs[-order - 1 :], timebase) if not timebase.discrete else None
        boundary = count_roots(p, timebase)[1] if mirrored is None else order - 2 * mirrored
        note(
            "The auxiliary polynomial of degree @order has @boundary of its roots on the "
            "@edge@others.",
            order=order,
            boundary=boundary or "none",
            edge=timebase.boundary,
            others=": the others come in mirror pairs, with one unstable root in each"
            * (boundary < order),
        )
    counts = (p.written_degree() - boundary - unstable, boundary, unstable)
    assert counts == tuple(count_roots(p, timebase)), "the table and the count differ"
    if counts[0] < p.written_degree():
        note("That leaves @stable @inside.", stable=counts[0] or "none", inside=timebase.region)
    return counts[0] == p.written_degree()


def _sign_patterns(rows: list[Row], within: Formula, timebase: TimeBase) -> None:
    """Note the signs of the first column on each range of the parameters."""
    column = [row[0] for row in rows]
    if not fits(column, terms=40):
        return
    ranges: dict[tuple[int, ...], list[Formula]] = {}
    for path, signs in explore(lambda: tuple(x.sign() for x in column), within):
        if is_possible(path):
            ranges.setdefault(signs, []).append(path)
    if 0 < len(ranges) <= _MOST_PATTERNS:
        lines = [
            [boolean(any_of(paths)), _marks(signs), _unstable(signs, timebase)]
            for signs, paths in ranges.items()
        ]
        note("Its signs are", table(lines, header=["where", "first column", "unstable roots"]))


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
        _new_entries(rows, p.written_degree(), timebase)
        note(
            "Where no entry of the first column is zero, no root is on the boundary, and its "
            "@what count the unstable roots.",
            _display(rows, p.written_degree(), timebase),
            what="negative entries" if timebase.discrete else "changes of sign",
        )
        _sign_patterns(rows, negation(broken), timebase)
        each_case(special, broken)
    else:
        each_case(special)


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
            return _power(k), coeffs[k]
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
    _new_entries(rows, f.written_degree(), timebase)
    note(
        "The table is",
        _display(rows, f.written_degree(), timebase),
        again="@whose table of this polynomial stands above.",
        whose="Jury's" if timebase.discrete else "Routh's",
    )
    return _column_test(rows, timebase)


def _column_test(rows: list[Row], timebase: TimeBase) -> Found:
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
