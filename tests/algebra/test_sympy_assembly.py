"""Expressions that are put together directly are the ones that sympy's constructors give."""

import sympy as sp
from hypothesis import given, strategies as st

import symlti as lt
from symlti.algebra import Poly, scalar
from symlti.algebra.field import sympy_fast_path as assembly
from symlti.algebra.field.to_sympy import expanded
from symlti.algebra.standalone import standalone

SYMBOLS = [*sp.symbols("b a10 a2 B"), sp.Symbol("m", positive=True)]
coefficients = st.builds(
    sp.Rational, st.integers(-4, 4).filter(bool), st.sampled_from([1, 1, 2, 3])
)
tables = st.dictionaries(st.tuples(*[st.integers(0, 2)] * 5), coefficients, min_size=1, max_size=4)


def summed(table, symbols=SYMBOLS):
    return sp.Add(*[sp.Mul(c, *map(pow, symbols, powers)) for powers, c in table.items()])


def rebuilt(expr):
    return expr.func(*map(rebuilt, expr.args)) if expr.args else expr


def test_this_sympy_takes_the_direct_route():
    assert assembly.order_is_known()


@given(tables)
def test_a_polynomial_is_the_sum_that_sympy_builds(table):
    def built():
        x = scalar(summed(table))
        return expanded(x.num, int(x.den.leading_coefficient()))

    assert standalone(built) == summed(table)


@given(tables, st.sampled_from([sp.Dummy("root"), sp.Symbol("c")]))
def test_the_variable_may_be_any_symbol(table, x):
    value = summed(table, [x, *SYMBOLS[1:]])

    def built():
        p = scalar(value, x)
        return expanded(p.num, int(p.den.leading_coefficient()), x), Poly(p).to_sympy(x)

    plain, collected = standalone(built)
    assert plain == value == sp.expand(collected)
    assert rebuilt(collected) == collected


def test_a_coefficient_may_have_more_digits_than_python_reads():
    value = 10**5000 * SYMBOLS[0] / 7 - 1
    assert standalone(lambda: expanded(scalar(value).num, 7)) == value


@given(tables, tables, tables, st.integers(-2, 2))
def test_a_fraction_is_canonical_and_keeps_its_value(first, second, third, power):
    symbols = [lt.s, *SYMBOLS[1:]]
    value = summed(first, symbols) * summed(second) ** power / summed(third, symbols)
    found = standalone(lambda: scalar(value, lt.s).to_sympy(lt.s))
    assert rebuilt(found) == found
    point = dict(zip([lt.s, *SYMBOLS], [101, 103, 107, 109, 113, 127], strict=True))
    assert found.xreplace(point) == value.xreplace(point)


def test_a_condition_is_the_boolean_that_sympy_builds():
    found = lt.is_hurwitz("a*s^2 + b*s + c").expr
    again = sp.Or(*[part.func(*part.args) for part in found.args])
    assert found == again and hash(found) == hash(again) and found.args == again.args


def test_a_rational_matrix_is_an_ordinary_one():
    for entries in ([[0, 1], [2, 3]], [[0, sp.Rational(1, 2)], [2, 3]]):
        found = lt.ctrb(entries, sp.eye(2))[:, 2:]
        assert type(found) is sp.Matrix and found == sp.Matrix(entries)
        assert found.values() == sp.Matrix(entries).values()
