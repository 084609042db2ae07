"""A condition prints as a book's does, and what it prints is the same set."""

from itertools import product

import pytest
import sympy as sp
from hypothesis import given, strategies as st

import symlti as lt

a, b, K = sp.symbols("a b K")
GRID = [dict(zip("abK", x, strict=True)) for x in product([-2, 0, 1, 3], repeat=3)]
BOOST = ("[0, -(1-D)/L; (1-D)/C, -1/(R*C)]", "[V/(L*(1-D)); -V/(R*C*(1-D)^2)]", "[0 1]")
SHAFT = ("[-d/J d/J -c/J; d/M -d/M c/M; 1 -1 0]", "[1/J; 0; 0]", "[1 0 0]")

atoms = st.sampled_from([a, b, K, a + b, 1 - a, K + 2, a - b, sp.S(3)])
terms = st.lists(atoms, min_size=1, max_size=3).map(sp.prod)
sums = st.lists(terms, min_size=1, max_size=2).map(sum)
relations = st.builds(
    lambda kind, left, right: kind(sp.expand(left - right), 0),
    st.sampled_from([sp.Lt, sp.Le, sp.Gt, sp.Eq, sp.Ne]),
    sums,
    sums,
)
booleans = st.builds(
    lambda kind, x, y: kind(x, y), st.sampled_from([sp.And, sp.Or]), relations, relations
)
EVERYWHERE = lt.is_stable(sp.Matrix([-1 - a**2 - b**2 - K**2]))


def claim(condition):
    return str(condition).split(" iff ")[-1].split(", assuming")[0]


@given(booleans)
def test_what_is_printed_reads_back_as_the_same_set(statement):
    condition = EVERYWHERE & statement
    again = EVERYWHERE & claim(condition).split(" (sqrt")[0]
    for point in GRID:
        assert condition.at(point) == again.at(point) == bool(statement.subs(point))


@pytest.mark.filterwarnings("ignore:.*has no formula")
@given(booleans, st.sampled_from("abK"))
def test_solving_keeps_the_set(statement, name):
    solved = (EVERYWHERE & statement).solve(name)
    assert all(solved.at(point) == bool(statement.subs(point)) for point in GRID)


@given(sums, sums, relations)
def test_a_proof_of_a_sign_is_never_wrong(first, second, fact):
    statement = sp.And(
        sp.expand(first**2 * (b + 3) - first * second + second**2) <= 0, fact, b > -2
    )
    condition = EVERYWHERE & statement
    assert all(condition.at(point) == bool(statement.subs(point)) for point in GRID)


@pytest.mark.parametrize(
    ("plant", "controller", "given", "book"),
    [
        ("1/((s+a)(s+b)(s+c))", "K", "a, b, c, K > 0", "K < (a + b)*(a + c)*(b + c)"),
        ("c/(s^2 - p^2)", "K(s+a)/(s+b)", "c, p, a, b > 0", "a < b and K > b*p^2/(a*c)"),
        (
            "1/(s((J s + b)(L s + R) + 1))",
            "K",
            "J, b, L, R, K > 0",
            "K < (J*R + L*b)*(R*b + 1)/(J*L)",
        ),
        ("V/(L C s^2 + L s/R + 1)", "Kp + Ki/s", "V, L, C, R > 0", "0 < Ki < (Kp*V + 1)/(C*R*V)"),
        (
            lt.ss(*BOOST),
            "Ki/s",
            "L, C, R, V > 0, 0 < D < 1",
            "0 < Ki < R*(1 - D)^4/(V*(L + C*R^2*(1 - D)^2))",
        ),
        (
            lt.ss(*BOOST),
            "Ki/s",
            "L, C, R, V, Ki > 0, 0 < D < 1",
            "Ki*V*(L + C*R^2*(1 - D)^2) < R*(1 - D)^4",
        ),
    ],
)
def test_a_loop_is_as_short_as_in_a_book(plant, controller, given, book):
    stable = lt.is_internally_stable(plant, controller, assume=given)
    assert stable.check(book) and len(claim(stable)) <= 1.1 * len(book)


def test_squares_and_positive_terms_show_that_it_always_holds():
    drive = lt.ss(*SHAFT, assume="J, M, c > 0, d >= 0")
    assert lt.is_internally_stable(drive, "Kp + Ki/s", assume="Kp, Ki > 0").expr is sp.true


def test_a_furuta_pendulum_has_no_empty_case():
    arm = lt.second_order("[J0+m*r^2, -m*r*l; -m*r*l, J+m*l^2]", "[b1 0; 0 b2]", "[0 0; 0 -m*g*l]")
    assert lt.root_counts(lt.charpoly(arm), assume="J0, J, m, r, l, g, b1, b2 > 0") == (2, 1, 1)


def test_no_side_is_negated_without_need():
    stable = lt.is_hurwitz("s + C*R^2*(L1 + L2) - L1*L2", assume="C, R > 0")
    assert "-" not in claim(stable)


def test_a_solved_quadratic_has_whole_numbers_under_its_root():
    solved = lt.is_hurwitz("s + 1.3 - 0.7 a - 1.1 K^2 + K").solve("K")
    radicands = [x.base for x in solved.expr.atoms(sp.Pow) if x.exp == sp.S.Half]
    assert radicands and all(c.is_Integer for x in radicands for c in x.atoms(sp.Number))


def test_a_large_bound_keeps_its_whole_digits():
    assert "K < 40589 (" in str(lt.is_hurwitz("s + 24683920000 - 608143 K"))


def test_a_critical_speed():
    stable = lt.is_hurwitz("s + c^2 - m*v^2*(f - r)", assume="c, m, v > 0")
    assert claim(stable.solve("v")) == "f ≤ r or (f > r and v < c*sqrt(1/(m*(f - r))))"
    with pytest.raises(lt.InputError, match="w is no parameter"):
        stable.solve("w")
    with pytest.warns(UserWarning, match="no formula for a"):
        lt.is_hurwitz("s + a^3 + a b + 1").solve("a")


@pytest.mark.parametrize(
    ("polynomial", "expected"),
    [
        ("s + (a - sqrt(2))(a^2 - 2)", sp.Interval.open(-sp.sqrt(2), sp.oo) - {sp.sqrt(2)}),
        ("(s + a^2 - 2)(s + a + sqrt(2))(s + 9 - a^2)", sp.Interval.open(sp.sqrt(2), 3)),
        ("s + a^2 - 2 pi a + pi^2", sp.Reals - {sp.pi}),
        ("s + exp(-1) - a^2", sp.Interval.open(-sp.exp(-sp.S.Half), sp.exp(-sp.S.Half))),
    ],
)
def test_one_parameter_is_solved_whatever_the_constants(polynomial, expected):
    assert lt.is_hurwitz(polynomial).as_set() == expected


def test_a_sampled_loop_shows_its_true_limit_and_no_other():
    stable = lt.is_internally_stable(lt.c2d("1/(s(s + 1)(s + 2))", 0.1), "K")
    assert claim(stable).startswith("0 < K < 5.232 (rounded")
    assert stable.at(K="5.23154") and not stable.at(K="5.23155")


def test_sampling_keeps_the_bound_that_the_dc_gain_gives():
    plant = lt.c2d("2.3/((12.5s + 1)(4.2s + 1))", 0.5)
    assert claim(lt.is_internally_stable(plant, "K")).startswith("-10/23 < K < 29.85")


def test_the_roots_of_one_polynomial_are_decimals_and_it_is_written_once():
    shown = str(lt.is_hurwitz("s + K^3 - 3K + 1"))
    assert shown == (
        "Hurwitz iff -1.879 < K < 0.3473 or K > 1.532 "
        "(rounded: -1.879, 0.3473, 1.532 are roots of K^3 - 3*K + 1)"
    )


def test_close_bounds_get_the_digits_that_part_them():
    assert "1.0000001 < K < 1.0000002" in str(
        lt.is_hurwitz("(s + K - 1.0000001)(s + 1.0000002 - K)")
    )


def test_a_huge_polynomial_is_named_with_its_size():
    huge = sp.expand((a + 2 * b + 3 * K + 1) ** 11 + a)
    condition = lt.is_hurwitz(lt.s + huge)
    assert (
        claim(condition)
        == "p_1 > 0, where p_1 is a polynomial in K, a, b with 364 terms (see .expr)"
    )
    assert condition.at(a=0, b=0, K=0) and "364" in condition._repr_latex_()
